//! Curves and surfaces of roots, and points that only lie beside one.

use multizero::scalar::Scalar;
use multizero::{Analyzer, Auto, Error, Number, Polynomial, System};

use crate::support::*;

fn auto() -> Analyzer<Auto, Fast> {
    Analyzer::new()
}

/// The dimension that is reported, once the refined point is seen to be a root near `at`.
fn dimension(system: &System, at: &[Number]) -> Option<usize> {
    let Err(Error::NotIsolated { point: Some(point), dimension, .. }) =
        auto().structure(system, at)
    else {
        panic!("no set of roots at {at:?}");
    };
    assert!(point.iter().zip(at).all(|(x, start)| (x - start).magnitude() < 1e-3));
    assert!(system.equations().iter().all(|f| f.evaluate(&point).magnitude() < 1e-12));
    dimension
}

#[test]
fn a_set_of_roots_gives_its_dimension_and_a_refined_point() {
    for (equations, at, expected) in [
        ("x^2 - y; z^2", "1, 1, 1e-8", 1),
        ("(x^2 + y^2 - 1)*x; (x^2 + y^2 - 1)*(y + 2)", "0.60001, 0.80002", 1),
        ("(x^2 - y^3)*(x + 1); (x^2 - y^3)*(y + 2)", "1e-9, 2e-9", 1),
        ("(x*y - z)*(x - 5); (x*y - z)*y; (x*y - z)^2*z", "2, 1.5, 3.00001", 2),
    ] {
        assert_eq!(dimension(&system(equations), &point(at)), Some(expected), "{equations}");
    }
}

fn cyclic_8() -> System {
    let window = |length: usize, first: usize| -> Polynomial {
        let factors = (0..length).map(|k| Polynomial::<Number>::variable((first + k) % 8));
        factors.reduce(|a, b| a * b).unwrap()
    };
    let sum = |length| (0..8).map(|first| window(length, first)).reduce(|a, b| a + b).unwrap();
    let product = window(8, 0) - Polynomial::constant(1.into());
    System::new(names(8), (1..8).map(sum).chain([product])).unwrap()
}

#[test]
fn cyclic_8_has_curves_and_isolated_roots() {
    let (system, mut random) = (cyclic_8(), Random(8));
    // Backelin's curve: (a, 1/a), turned by i three times.
    for a in ["2/3", "1/2 + i", "1"] {
        let a = point(a).remove(0);
        let mut root = vec![Number::from(1) / a.clone(), a];
        (0..6).for_each(|k| root.push(&root[k] * &Number::i()));
        assert_eq!(dimension(&system, &random.near(&root, -9)), Some(1));
    }
    let isolated = point("1, 1, 1, 1, 1, 1, -3 + sqrt(8), -3 - sqrt(8)");
    let rough: Vec<_> = isolated.iter().map(|x| x.rounded(7)).collect();
    assert_eq!(auto().certify(&system, &rough).unwrap().multiplicity(), 1);
}

#[test]
fn a_proof_names_the_point_that_it_holds_for() {
    let lines = system("(x - 1)*(x - 2); (x - 1)*y^3");
    let Err(Error::NotIsolated { proved, message, .. }) = auto().structure(&lines, &point("1, 7"))
    else {
        panic!("(1, 7) lies on a line of roots");
    };
    assert!(proved && message.contains("(1, 7)"), "{message}");
    // The line is the nearest root here too, but nothing is proved of this point.
    let beside = auto().structure(&lines, &point("1.0000001, 7"));
    assert!(matches!(beside, Err(Error::NotIsolated { proved: false, .. })), "{beside:?}");
}

#[test]
fn a_smooth_point_beside_a_singular_one_is_smooth() {
    let lines = system("(x - 1/4)*(y - 1/4)*((x - 1/4)^2 + 5*(y - 1/4)^2)");
    assert_eq!(auto().milnor(&lines, &point("0.2500001, 0.25")).unwrap().milnor, 0);
    let curve = system("(x - 0.2)*((x - 0.2)^2 + (y - 0.51)^9)");
    assert_eq!(auto().branches(&curve, &point("0.2, 0.5")).unwrap().half_branches, 2);
}

#[test]
fn a_vast_multiplicity_is_refused_for_its_size_and_not_for_the_time() {
    let powers: String = (1..=8).map(|k| format!("x{k}^9 + x{}^10;", k % 8 + 1)).collect();
    let refusal = auto().structure(&system(&powers), &[0.0; 8]);
    assert!(
        matches!(&refusal, Err(Error::Limit(message)) if message.contains("multiplicity limit")),
        "{refusal:?}"
    );
}
