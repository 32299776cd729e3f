use multizero::scalar::{Complex, DoubleDouble};
use multizero::{Analyzer, Claim, Error};
use serde_json::json;

use crate::support::*;

#[test]
fn algebraic_roots_are_exact_in_their_fields() {
    let cases = [
        ("(x^2 - 2)^2", "1.414", 2, 2),
        ("(7*x^3 - 2*x - 1)^3", "0.6973", 3, 3),
        ("(x^7 - 1)^2", "0.6235 + 0.7818*i", 2, 6),
        ("(x^2 - i)^2; y - 1/3", "0.707 + 0.707*i, 0.333", 2, 4),
        ("(x^2 - sqrt(3))^2", "1.316", 2, 4),
        ("(x^2 - 2)^2; (y^2 + 3)^2", "1.414, 1.732*i", 4, 4),
        ("(x^2 - 2)^2; (x + y)^2; z", "1.414, -1.414, 0.0001", 4, 2),
        ("x^2 - 2; x^4 - 4", "1.414", 1, 2),
        ("(x^16 - x - 1)^2; y - x^5 + x/3", "1.04575, 0.90208", 2, 16),
    ];
    for (text, near, multiplicity, degree) in cases {
        let root = Analyzer::auto().certify(&system(text), &point(near)).unwrap();
        let certificate = verified(&report_of(&root)).unwrap();
        assert_eq!((certificate.claim(), certificate.multiplicity()), (Claim::Exact, multiplicity));
        assert_eq!(certificate.algebraic_point().unwrap().polynomial().degree(), degree, "{text}");
        assert_eq!(certificate.point(), root.reported_point());
    }
}

#[test]
fn named_precisions_and_digits_reach_them_too() {
    let system = system("(x^2 - 2)^3");
    let in_dd = Analyzer::<Complex<DoubleDouble>>::new().certify(&system, &[1.414]).unwrap();
    assert!(in_dd.certificate().algebraic_point().is_some());
    for digits in [2, 300] {
        let root = floats().digits(digits).certify(&system, &[1.414]).unwrap();
        let [lo, hi, ..] = verified(&report_of(&root)).unwrap().bounds().remove(0);
        assert_eq!(root.certificate().claim(), Claim::Exact);
        assert!(&lo * &lo < 2.into() && &hi * &hi > 2.into());
        assert_eq!(multizero::Number::from(hi - lo), power_of_ten(1 - digits as i64));
    }
}

#[test]
fn a_cluster_and_rounded_input_are_not_exact() {
    let cluster = floats().certify(&system("(x^2 - 2)^2 - 1/10^100"), &[1.414]).unwrap();
    let rounded =
        Analyzer::auto().certify(&system("(x^2 - 2.00000000000001)^2"), &[1.414]).unwrap();
    let tolerated = floats().tolerance(1e-3).certify(&system("(x^2 - 2)^2"), &[1.414]).unwrap();
    for certificate in [cluster.certificate(), rounded.certificate(), tolerated.certificate()] {
        assert_eq!(
            (certificate.claim(), certificate.isolation().unwrap().count()),
            (Claim::Nearby, 2)
        );
    }
}

#[test]
fn a_witness_stands_only_at_its_own_root_and_with_principal_square_roots() {
    let root = Analyzer::auto().certify(&system("(x^2 - sqrt(3))^2"), &[1.316]).unwrap();
    let changes = [
        ("/equations/0", json!("(x^2 - sqrt(3))^3"), "multiplicity"),
        ("/equations/0", json!("(x^2 + sqrt(3))^2"), "not exactly a root"),
        ("/roots/0/certificate/witness/generator", json!(["-1.32", "-1.31", "0", "0"]), "box"),
        ("/roots/0/certificate/witness/generator", json!(["-2", "2", "0", "0"]), "just one root"),
        ("/roots/0/certificate/witness/square_roots/0/1/2", json!("-1"), "wrong sign"),
        ("/roots/0/certificate/witness/square_roots", json!([]), "does not lie in the field"),
    ];
    for (path, value, reason) in changes {
        let mut report = report_of(&root);
        *report.pointer_mut(path).unwrap() = value;
        let outcome = verified(&report);
        assert!(
            matches!(&outcome, Err(Error::Rejected(why)) if why.contains(reason)),
            "{path}: {outcome:?}"
        );
    }
}

#[test]
fn a_polynomial_with_factors_proves_nothing_where_its_roots_differ() {
    // At t = √2 the root is triple, and at t = √3 it is double.
    let root = Analyzer::auto().certify(&system("(x^2 - 2)^2*(x^2 - 3)^2"), &[1.414]).unwrap();
    let mut report = report_of(&root);
    report["roots"][0]["certificate"]["witness"]["polynomial"] = json!(["6", "0", "-5", "0", "1"]);
    assert_eq!(verified(&report).unwrap().multiplicity(), 2);
    report["equations"][0] = json!("(x^2 - 2)^3*(x^2 - 3)^2");
    assert!(verified(&report).unwrap_err().to_string().contains("shares a factor"));
}

#[test]
fn a_zero_divisor_ends_no_series_and_leads_no_equation() {
    // Each claim is true at t = 0, and is made for t = 1.
    for (equations, hilbert) in [
        (&["x^2*(x - 1)^5", "y"][..], &[1, 1][..]),
        (&["(x - 1)*y^2", "x*(x - 1)"], &[1, 1]),
        (&["x*y^2 + y^7", "y^2 + y^3", "x^3*(x - 1)^4"], &[1, 2, 2, 1]),
    ] {
        let witness = json!({
            "kind": "algebraic", "polynomial": ["0", "-1", "1"], "generator": ["0.99", "1.01", "0", "0"],
            "coordinates": [["0", "1"], ["0"]],
        });
        let sides = [["0.999999", "1.000001", "0", "0"], ["-1e-6", "1e-6", "0", "0"]];
        let root = json!({
            "status": "ok", "multiplicity": hilbert.iter().sum::<usize>(), "hilbert": hilbert, "point": [["1", "0"], ["0", "0"]],
            "certificate": {"claim": "exact", "perturbation": "0", "box": sides, "witness": witness},
        });
        let report =
            json!({"format": 1, "variables": ["x", "y"], "equations": equations, "roots": [root]});
        assert!(matches!(verified(&report), Err(Error::Rejected(_))), "{equations:?}");
    }
}

#[test]
fn geometry_is_proved_at_real_algebraic_points() {
    let auto = Analyzer::auto();
    // The map is z ↦ z² in (x² − 2, y), and the first of these falls at −√2.
    let square = system("(x^2 - 2)^2 - y^2; 2*(x^2 - 2)*y");
    for (x, expected) in [(1.414, 2), (-1.414, -2)] {
        let degree = auto.degree(&square, &[x, 1e-4]).unwrap();
        assert_eq!((degree.degree, degree.site.is_proved()), (expected, true));
    }
    // The sign of x decides between a node and an isolated point.
    let curve = system("(y - x)^2 - x*(x^2 - 2)^2");
    for (x, expected) in [(1.414, 4), (-1.414, 0)] {
        let branches = auto.branches(&curve, &[x, x]).unwrap();
        assert_eq!((branches.half_branches, branches.site.is_proved()), (expected, true));
    }
    let numbers = auto.milnor(&system("(x^3 - 2)^2 + (y - x)^5"), &[1.26, 1.26]).unwrap();
    assert_eq!((numbers.milnor, numbers.tjurina, numbers.site.is_proved()), (4, 4, true));
    assert!(!floats().degree(&square, &[1.414, 0.0]).unwrap().site.is_proved());
}

#[test]
fn a_proved_number_belongs_to_the_point_that_is_given_with_it() {
    let (auto, beside) = (Analyzer::auto(), point("sqrt(2) + 1e-20, 0"));
    let curve = system("y^2 - (x - sqrt(2))^2*(x - sqrt(2) - 1/10^20)^3");
    let numbers = auto.milnor(&curve, &beside).unwrap();
    assert_eq!(
        (numbers.milnor, numbers.site.point(), numbers.site.is_proved()),
        (2, &beside[..], true)
    );
    let line = system("sqrt(2)*(x - 1)^2*(x - 1 - 1/10^20)");
    let degree = auto.degree(&line, &point("1 + 1e-20")).unwrap();
    assert_eq!((degree.degree, degree.site.is_proved()), (1, true));
}
