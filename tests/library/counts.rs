use multizero::{Analyzer, Claim, Error, Polynomial, System};
use serde_json::json;

use crate::support::*;

#[test]
fn a_square_system_gets_its_count_under_each_weaker_claim() {
    for name in ["cmbs1", "ojika1", "dz2", "caprasse"] {
        let (system, point) = example(name);
        for claim in [Claim::Nearby, Claim::Deflated] {
            let root = Analyzer::auto().strongest_claim(claim).certify(&system, &point).unwrap();
            let certificate = verified(&report_of(&root)).unwrap();
            assert_eq!(certificate.isolation().unwrap().count(), root.multiplicity(), "{name}");
            assert_eq!(certificate.isolation(), root.certificate().isolation());
        }
        assert!(
            Analyzer::auto().certify(&system, &point).unwrap().certificate().isolation().is_none()
        );
    }
}

#[test]
fn only_a_count_that_was_asked_for_can_fail() {
    let (system, analyzer) = (system("x^2; y^2; x*y"), floats().strongest_claim(Claim::Nearby));
    assert_eq!(analyzer.certify(&system, &[0.0, 0.0]).unwrap().isolation_failure(), None);
    let asked = analyzer.isolate(true).certify(&system, &[0.0, 0.0]).unwrap();
    assert!(asked.isolation_failure().unwrap().contains("square"));
}

#[test]
fn a_triple_root_in_many_variables_is_counted_in_one() {
    let x = Polynomial::variable;
    let chain = (0..59).map(|k| x(k).pow(2) + x(k) - x(k + 1));
    let system = System::new(names(60), chain.chain([x(59).pow(3)])).unwrap();
    let report = report_of(&floats().isolate(true).certify(&system, &[0.0; 60]).unwrap());
    assert_eq!(report["roots"][0]["isolation"]["regular"].as_array().unwrap().len(), 59);
    assert_eq!(verified(&report).unwrap().isolation().unwrap().count(), 3);
}

#[test]
fn each_radius_comes_near_the_next_root() {
    let system = system("x^3*(x - 1/1000); y^2*(y - 50); z*(z - 3)");
    let root = Analyzer::auto().isolate(true).certify(&system, &[0.0; 3]).unwrap();
    let radii = root.certificate().isolation().unwrap().radii();
    for (radius, distance) in radii.iter().zip([1e-3, 50.0, 3.0]) {
        assert!((0.6..1.0).contains(&(radius.to_f64() / distance)), "{radius}");
    }
}

#[test]
fn each_part_of_a_count_under_deflated_is_checked() {
    let analyzer = floats().strongest_claim(Claim::Deflated);
    let report = report_of(&analyzer.certify(&system("x^2*(x - 1)"), &[0.0]).unwrap());
    let first = report["roots"][0]["isolation"]["splitting"]["points"][0].clone();
    let changes = [
        ("/roots/0/isolation/splitting/points/1", first, "may be one"),
        ("/roots/0/isolation/splitting/points/1", json!(["1"]), "outside"),
        ("/roots/0/isolation/splitting/values/0", json!("1"), "too large"),
        ("/roots/0/isolation/splitting", json!(null), "no roots"),
        ("/roots/0/isolation/radii/0", json!("1.01"), "remainder"),
        ("/roots/0/isolation/smallest_radii/0", json!("-1"), "do not rise"),
        ("/roots/0/isolation/order", json!(1), "order"),
    ];
    for (path, value, reason) in changes {
        let mut forged = report.clone();
        *forged.pointer_mut(path).unwrap() = value;
        let outcome = verified(&forged);
        assert!(
            matches!(&outcome, Err(Error::Rejected(why)) if why.contains(reason)),
            "{path}: {outcome:?}"
        );
    }
}
