//! Large roots that are not generic, in fractions and in number fields.

use multizero::{
    Analyzer, Claim, Error, Limits, Monomial, Number, Polynomial, ProofRoute, StructureRoute,
    System,
};

use crate::support::{
    Random, cases, disguise, exact, names, offsets, point, report_of, system, verified,
};

/// The gradient of u⁹ + v¹⁴ + u⁵v⁸, whose multiplicity is 8·13.
fn brieskorn(u: &str, v: &str) -> System {
    system(&format!("variables: x, y\n9*{u}^8 + 5*{u}^4*{v}^8; 14*{v}^13 + 8*{u}^5*{v}^7"))
}

#[test]
fn a_special_cone_has_the_hilbert_function_of_integration() {
    let mut random = Random(31);
    for _ in 0..cases("MULTIZERO_SPECIAL_CASES", 25) {
        let n = random.between(2, 3) as usize;
        let mut equation = |k| {
            let mut exponents = vec![0; n];
            (0..random.between(2, 5)).for_each(|_| exponents[random.index(n)] += 1);
            let term =
                Polynomial::from_iter([(Monomial::from_exponents(&exponents), random.fraction())]);
            Polynomial::variable(k).pow(random.between(2, 7 - n as i64) as u32)
                + term * Polynomial::variable(k)
                + Polynomial::variable((k + 1) % n).pow(2) * Polynomial::variable(random.index(n))
        };
        let plain = System::new(names(n), Vec::from_iter((0..n).map(&mut equation))).unwrap();
        let Ok(expected) = exact().structure(&plain, &vec![0.0; n]) else { continue };

        let root = Vec::from_iter((0..n).map(|_| random.fraction()));
        let coordinates = disguise(&mut random, &offsets(&root));
        let moved = Vec::from_iter(plain.equations().iter().map(|f| f.substitute(&coordinates)));
        let system = System::new(names(n), random.mixed(&moved)).unwrap();
        let found = Analyzer::auto().certify(&system, &root).unwrap();
        let certificate = verified(&report_of(&found)).unwrap();
        assert_eq!(
            (certificate.hilbert(), certificate.route()),
            (expected.hilbert(), ProofRoute::Bounds),
            "{plain}"
        );
    }
}

#[test]
fn a_semiquasihomogeneous_root_in_general_coordinates_needs_no_table() {
    let [u, v, w] = ["(x + 2*y - z)", "(3*x - y + 2*z)", "(x + y + 3*z)"];
    let system = system(&format!(
        "5*{u}^4 + 3*{u}^2*{v}^4; 7*{v}^6 + 4*{u}^3*{v}^3 + 4*{v}^3*{w}^5; 9*{w}^8 + 5*{v}^4*{w}^4"
    ));
    let root = Analyzer::auto().certify(&system, &[0.0; 3]).unwrap();
    assert_eq!((root.multiplicity(), root.certificate().route()), (4 * 6 * 8, ProofRoute::Bounds));
    assert!(!root.is_ring_ready());

    // Another Hilbert function with the same sum is rejected.
    let (mut report, mut hilbert) = (report_of(&root), root.hilbert());
    assert_eq!(verified(&report).unwrap().hilbert(), hilbert);
    (hilbert[6], hilbert[7]) = (hilbert[6] - 1, hilbert[7] + 1);
    report["roots"][0]["hilbert"] = hilbert.into();
    assert!(matches!(verified(&report), Err(Error::Rejected(_))));
}

#[test]
fn tangent_branches_meet_to_the_sum_of_their_contacts() {
    let (mut random, [x, y]) = (Random(5), [0, 1].map(Polynomial::variable));
    let mut branch = |last: i64| {
        let parting = random.between(4, 8);
        Vec::from_iter(
            (1..9).map(|j| if j < parting { j - 3 } else { random.between(-3, 3) }).chain([last]),
        )
    };
    let curves = [0, 1].map(|last| [(); 6].map(|()| branch(last)));
    let contact =
        |a: &Vec<i64>, b: &Vec<i64>| 1 + a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let expected: usize =
        curves[0].iter().flat_map(|a| curves[1].iter().map(move |b| contact(a, b))).sum();
    // Either variable may be the one that the branches are graphs over.
    for (x, y) in [(&x, &y), (&y, &x)] {
        let graph = |branch: &Vec<i64>| {
            branch.iter().zip(1..).fold(y.clone(), |sum, (&c, j)| sum - x.pow(j) * c)
        };
        let product = |curve: &[Vec<i64>; 6]| curve.iter().map(graph).reduce(|a, b| a * b).unwrap();
        let system = System::new(names(2), curves.iter().map(product)).unwrap();
        for start in [[0.0; 2], [7e-13, -4e-13]] {
            let root = Analyzer::auto().certify(&system, &start).unwrap();
            assert_eq!((root.multiplicity(), root.is_ring_ready()), (expected, false));
            assert_eq!(verified(&report_of(&root)).unwrap().multiplicity(), expected);
        }
    }
}

#[test]
fn a_large_root_is_proved_at_square_roots_and_from_beside_them() {
    for (u, root, rough) in [
        ("(x^2 - 2 + 2*y)", "sqrt(2), 0", "1.414213562, 1e-10"),
        ("(x + 2*y - sqrt(3))", "sqrt(3), 0", "1.732050808, -1e-10"),
        ("(x^2 + 1 + y)", "i, 0", "1e-10 + i, 1e-10"),
    ] {
        let system = brieskorn(u, "y");
        let [given, found] =
            [root, rough].map(|start| Analyzer::auto().certify(&system, &point(start)).unwrap());
        assert_eq!(given.exact_point(), Some(&point(root)[..]));
        for root in [&given, &found] {
            assert_eq!((root.multiplicity(), root.is_ring_ready()), (104, false), "{u}");
            assert_eq!(verified(&report_of(root)).unwrap().hilbert(), given.hilbert());
            assert_eq!(root.try_ring().unwrap().socle().len(), 1);
        }
        approx::assert_abs_diff_eq!(*given, *found, epsilon = 1e-15);
    }
}

#[test]
fn a_large_root_in_a_cubic_field_gets_its_digits() {
    let system = brieskorn("(x^3 - 2)", "(y - x)");
    let root = Analyzer::auto().digits(200).certify(&system, &[1.259_921_05; 2]).unwrap();
    assert_eq!((root.route(), root.multiplicity()), (StructureRoute::RoundedToAlgebraic, 104));
    assert_eq!(
        root.certificate().algebraic_point().unwrap().polynomial().to_text(&["t"]),
        "-2 + t^3"
    );
    let x = root.reported_point().remove(0);
    let defect = &(&(&x * &x) * &x) - &Number::from(2);
    assert!(defect.to_f64().unwrap().abs() < 1e-198);
    assert_eq!(verified(&report_of(&root)).unwrap().claim(), Claim::Exact);
    assert_eq!((root.exact_point(), root.to_f64().unwrap().exact_point()), (None, None));
}

#[test]
fn a_sketch_of_the_commutators_gives_a_ring_in_which_the_equations_vanish() {
    let (mut random, n) = (Random(8), 7);
    let mut equation = || {
        let [a, b, c, d] = [(); 4].map(|()| {
            (0..n).fold(Polynomial::zero(), |sum, k| {
                sum + Polynomial::variable(k) * random.between(-3, 3)
            })
        });
        &a * &b + &c * &d + Polynomial::variable(random.index(n)).pow(3)
    };
    let system = System::new(names(n), Vec::from_iter((0..n).map(|_| equation()))).unwrap();
    let root = Analyzer::<f64>::new().structure(&system, &vec![0.0; n]).unwrap();
    let ring = root.try_ring().unwrap();
    assert!(root.multiplicity() == 128 && root.orders().iter().all(|order| order.rows < 200));
    for equation in system.equations() {
        assert!(ring.normal_form(equation).unwrap().iter().all(|value| value.abs() < 1e-7));
    }
    assert_eq!(ring.socle().len(), 1);
}

#[test]
fn a_rounded_double_root_of_a_banded_system_is_proved_without_a_dense_matrix() {
    let n = 400;
    let rest = (2..=n).map(|k| format!("x{k}^2 + x{k} - x{} - 2", k - 1));
    let equations =
        Vec::from_iter(["x1^2 - 2.8284271247461903*x1 + 2".into()].into_iter().chain(rest));
    let system = system(&format!("variables: {}\n{}", names(n).join(", "), equations.join(";")));
    let mut limits = Limits::default();
    limits.memory_bytes = 1 << 20;
    let root = Analyzer::auto()
        .limits(limits)
        .certify(&system, &vec![std::f64::consts::SQRT_2; n])
        .unwrap();
    assert_eq!((root.multiplicity(), root.certificate().claim()), (2, Claim::Nearby));
    assert_eq!(verified(&report_of(&root)).unwrap().multiplicity(), 2);
}
