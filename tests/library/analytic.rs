//! Each job on equations that are not polynomial, from text and from code.

use multizero::expression::{Analytic, Expression};
use multizero::formats::{Format, Problem, draw_branches, write_problem};
use multizero::linalg::Builtin;
use multizero::scalar::{Complex, DoubleDouble, Float, Interval};
use multizero::{
    Analyzer, Claim, Error, Evaluator, Method, Polynomial, System, newton, rump_search, rump_test,
};

use crate::support::*;

/// The claim, once the report verifies and a claim below `exact` has its count.
fn claim(text: &str, near: &str, hilbert: &[usize]) -> Claim {
    let root = Analyzer::auto().certify(&system(text), &point(near));
    let root = root.unwrap_or_else(|error| panic!("{text}: {error}"));
    let certificate = verified(&report_of(&root)).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(certificate.hilbert(), hilbert, "{text}");
    let count = certificate.isolation().map(|isolation| isolation.count());
    assert!(certificate.claim() == Claim::Exact || count == Some(hilbert.iter().sum()), "{text}");
    certificate.claim()
}

#[test]
fn simple_roots_and_exact_taylor_coefficients_get_exact() {
    for (text, near, hilbert) in [
        ("x - 9/10*sin(x) - 1", "1.862", &[1][..]),
        ("log(x) + 20", "2e-9", &[1]),
        ("exp(x) + 2", "0.693 + 3.14*i", &[1]),
        ("sin(x) - [0.49, 0.51]", "0.52", &[1]),
        ("tan(x) - x", "0.001", &[1; 3]),
        ("sin(1000*x)^12", "1e-6", &[1; 12]),
        ("x^(1/3) - 2 - (x - 8)/12", "8.001", &[1; 2]),
        ("sqrt(x) - sqrt(2)*(x + 2)/4", "2.001", &[1; 2]),
        ("sin(x^2 - 2)^2/(x + 1)", "1.4142", &[1; 2]),
        ("(x - 1)^2*(x + 2)^5000", "1.0001", &[1; 2]),
        ("sinh(x)^2 - y^3; atan(x*y)", "0.001, 0.001", &[1, 2, 1, 1]),
    ] {
        assert_eq!(claim(text, near, hilbert), Claim::Exact, "{text}");
    }
}

#[test]
fn other_multiple_roots_get_their_count() {
    for (text, near, hilbert) in [
        ("x^x - exp(-exp(-1))", "0.368", &[1; 2][..]),
        ("sin(x)^3", "1002.168", &[1; 3]),
        ("(exp(x) - 10^400)^2", "921.034", &[1; 2]),
        ("(log(x) - 3*i)^3", "-0.99 + 0.1411*i", &[1; 3]),
        ("x*exp(x) + 0.367879441171442", "-1.0001", &[1; 2]),
        ("(exp(x + y) - 2)^2; (sin(x - y) - 1/2)^2", "0.6084, 0.0848", &[1, 2, 1]),
    ] {
        assert_eq!(claim(text, near, hilbert), Claim::Nearby, "{text}");
    }
}

#[test]
fn every_precision_claim_and_method_takes_them() {
    let (arm, near) = example("arm");
    let weakest = floats().strongest_claim(Claim::Deflated).certify(&arm, &near).unwrap();
    assert_eq!(verified(&report_of(&weakest)).unwrap().isolation().unwrap().count(), 2);
    let in_dd = Analyzer::<Complex<DoubleDouble>, Fast>::new().method(Method::Macaulay);
    assert_eq!(in_dd.structure(&arm, &near).unwrap().multiplicity(), 2);
    let long = Analyzer::<Float<300>, Builtin>::new().certify(&arm, &near).unwrap();
    assert!(*long.certificate().perturbation() < "1e-80".parse().unwrap());
    assert_eq!(exact().structure(&system("1/x + x - 2"), &[1.001]).unwrap().multiplicity(), 2);
    assert!(matches!(exact().structure(&arm, &near), Err(Error::Undecided { .. })));
    let boxed = Analyzer::auto().certify(&system("(1/x - 2)^2"), &[Interval::new(-1.0, 1.0)]);
    assert_eq!(boxed.unwrap().real_point(), Some(vec![0.5]));
}

#[test]
fn constants_have_as_many_digits_as_are_asked_for() {
    let root =
        Analyzer::auto().digits(400).certify(&system("log(x) - x/exp(1)"), &[2.7179]).unwrap();
    let e = (1..250).rev().fold(fraction(1, 1), |sum, k| sum / k.into() + 1.into());
    assert!(multizero::scalar::Scalar::log2_magnitude(&(&root.reported_point()[0] - &e)) < -1320.0);
}

#[test]
fn a_deflation_reads_back_and_has_a_simple_root() {
    let (arm, near) = example("arm");
    let deflation = Analyzer::auto().deflate(&arm, &near).unwrap();
    for deflated in [deflation.system().unwrap(), deflation.perturbed_system().unwrap()] {
        let mut start = near.clone();
        start.resize(deflated.variables().len(), 0.into());
        let root = floats().certify(&system(&deflated.to_string()), &start).unwrap();
        assert!(root.multiplicity() == 1 && (root.point()[0] - 2.4f64.atan()).abs() < 1e-14);
        let problem = Problem::new(deflated, Vec::new(), None).unwrap();
        for format in [Format::Phcpack, Format::Bertini] {
            assert!(
                write_problem(&problem, format).unwrap_err().to_string().contains("(shoulder)`")
            );
        }
    }
    let root = newton(&deflation.evaluator::<f64>().unwrap(), &[1.2, 0.02]).nth(4).unwrap();
    assert!(root[1].abs() < 1e-15);
}

#[test]
fn rumps_test_never_passes_across_a_pole() {
    let evaluator = Evaluator::<Interval>::new(&system("x + 1/10^9*tan(x + 3/2)")).unwrap();
    assert!(rump_test(&evaluator, &[Interval::new(-0.1, 0.1)]).is_none());
    assert!(rump_search(&evaluator, &[-1.41e-8]).is_some());
}

#[test]
fn degree_branches_and_milnor_numbers_follow_from_the_series() {
    let auto = Analyzer::auto();
    let degree = auto.degree(&system("sin(x)^2 - sinh(y)^2; tan(x*y)"), &[1e-3, 1e-3]).unwrap();
    assert_eq!((degree.degree, degree.site.is_proved()), (2, true));
    let degree = auto.degree(&system("sin(x)^3"), &[3.1417]).unwrap();
    assert_eq!((degree.degree, degree.site.is_proved()), (-1, false));
    for (text, near, count) in [
        ("cos(x) - cos(y)", "0.001, 0.002", 4),
        ("cos(x) + cos(y)", "3.1416, 0.001", 4),
        ("cos(x) + cos(y) - 2", "0, 0", 0),
        ("exp(x) - y", "0.5, 1.6487", 2),
    ] {
        let branches = auto.branches(&system(text), &point(near)).unwrap();
        let picture = draw_branches(&system(text), &branches).unwrap();
        assert_eq!(
            [branches.half_branches, picture.matches("class=\"branch\"").count()],
            [count; 2],
            "{text}"
        );
    }
    let cusp = auto.milnor(&system("sin(x)^2 - log(y)^3"), &[3.1417, 1.0001]).unwrap();
    assert_eq!((cusp.milnor, cusp.tjurina), (2, 2));
}

#[test]
fn a_set_of_roots_is_told_from_a_deep_root() {
    for (text, near, expected) in [
        ("sin(x - y); exp(x) - exp(y)", "0.5, 0.5001", 1),
        ("sin(x + y + z); exp(x + y + z) - 1; tan(x - y*z)", "0, 0, 0", 1),
        ("sin(2*x) - 2*sin(x)*cos(x)", "0.3", 1),
        ("sin(x + y)*y; sin(x + y)*(sin(x + y) - y^2)", "3.14159, 0.000001", 1),
    ] {
        let error = Analyzer::auto().structure(&system(text), &point(near)).unwrap_err();
        assert!(
            matches!(error, Error::NotIsolated { dimension, proved: false, .. } if dimension == Some(expected)),
            "{text}: {error}"
        );
    }
    let deep = Analyzer::auto().structure(&system("x^2*sin(y); y - z^2; z + sin(x^100)"), &[0; 3]);
    assert_eq!(deep.unwrap().multiplicity(), 202);
}

#[test]
fn an_equation_that_fades_or_overflows_gets_no_root_and_no_curve() {
    for (text, near) in [("exp(-x^2)", 30.0), ("x*exp(-1/x)", 1e-3)] {
        let error = Analyzer::auto().structure(&system(text), &[near]).unwrap_err();
        assert!(matches!(error, Error::Undecided { .. } | Error::NotARoot(_)), "{text}: {error}");
    }
    let loose = Analyzer::auto().tolerance(1e-9);
    let error = loose.structure(&system("(x - 1)^2*(x + 2)^5000"), &[1.000001]).unwrap_err();
    assert!(error.to_string().contains("overflows"), "{error}");
}

#[test]
fn a_part_of_a_deep_root_is_not_taken_for_a_cluster() {
    let deep = system("(exp(x + y + z) - 2)^14; y; z");
    let root = Analyzer::auto().structure(&deep, &point("0.693147, 1e-6, 1e-6")).unwrap();
    assert_eq!(root.multiplicity(), 14);
}

#[test]
fn a_point_too_rough_for_a_deep_root_is_not_called_far_from_any() {
    let deep = system(
        "u := x - sqrt(2); v := y - log(2); (tanh(v) - (exp(u + v) - 1)^4)/(3 + u); tanh(v)^3",
    );
    match Analyzer::auto().structure(&deep, &[1.4138203285441056, 0.6935800386391756]) {
        Ok(root) => assert_eq!(root.multiplicity(), 12),
        Err(error) => assert!(matches!(error, Error::Undecided { .. }), "{error}"),
    }
}

#[test]
fn a_tolerance_admits_no_structure_without_a_gap() {
    let cusp = system("sin(x + 2*y - 10)^2 - sin(y - 3)^3; sin(x + 2*y - 10)*sin(y - 3)");
    let root = Analyzer::auto().tolerance(3e-3).structure(&cusp, &[4.001, 3.001]).unwrap();
    assert_eq!(root.multiplicity(), 5);
}

#[test]
fn a_pole_or_a_cut_is_named() {
    let failure =
        |text: &str, near: f64| Analyzer::auto().certify(&system(text), &[near]).unwrap_err();
    assert_eq!(
        failure("sin(x)/x - 1", 0.0),
        Error::Invalid("`1/x` has a pole at the point".into())
    );
    assert!(
        failure("sqrt(x) + 1", -1.0)
            .to_string()
            .contains("`sqrt(x)` has its branch point or its cut")
    );
    assert!(failure("x*log(x)", 1e-3).to_string().contains("`log(x)`"));
}

fn evaluated<N: Analytic>(polynomial: &Polynomial, x: &[N]) -> N {
    polynomial.terms().fold(N::constant(0), |sum, (monomial, value)| {
        let powers = monomial.powers().map(|(k, exponent)| x[k].powi(exponent as i32));
        sum + powers.fold(N::constant(value.clone()), N::mul)
    })
}

#[test]
fn a_polynomial_gives_one_answer_as_text_as_code_and_inside_calls() {
    for seed in 0..12 {
        let mut random = Random(seed);
        let root = [random.fraction(), random.fraction()];
        let [u, v] = <[Polynomial; 2]>::try_from(offsets(&root)).unwrap();
        let (a, b) = (random.between(1, 4) as u32, random.between(2, 3) as u32);
        let rest = random.polynomial(2) * u.pow(a) * &v;
        let equations = random.mixed(&[u.pow(a) + rest, v.pow(b) - u.pow(a) * &v]);
        let plain = System::new(names(2), equations.clone()).unwrap();
        let as_code =
            |x: &[Expression]| equations.iter().map(|f| evaluated(f, x)).collect::<Vec<_>>();
        assert_eq!(System::from_function(names(2), as_code).unwrap(), plain);

        // These are the variables again, by way of calls that nothing simplifies.
        let hidden = |x: &[Expression]| {
            as_code(&[(&x[0] + 20).ln().exp() - 20, 1 / (1 / (&x[1] + 20)) - 20])
        };
        let hidden = System::from_function(names(2), hidden).unwrap();
        assert!(
            !hidden.is_polynomial()
                && hidden.equations().is_empty()
                && hidden.equation_count() == 2
        );
        let near = random.near(&root, -6);
        let [plain, written, traced] = [plain, system(&hidden.to_string()), hidden]
            .map(|system| Analyzer::auto().certify(&system, &near).unwrap().to_f64().unwrap());
        for other in [written, traced] {
            assert_eq!(other.hilbert(), plain.hilbert(), "seed {seed}");
            let mut pairs = other.point().iter().zip(plain.point());
            assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-11), "seed {seed}");
        }
    }
}
