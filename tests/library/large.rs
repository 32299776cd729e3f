//! Large multiplicities, depths and numbers of variables, and tables that wait until they are read.

use multizero::{Analyzer, Claim, Error, Limits, Monomial, Number, Polynomial, System};

use crate::support::{Random, exact, floats, names, offsets, report_of, system, verified};

/// Dense forms of one degree in the offsets from a point, and a term of the next degree.
fn dense(random: &mut Random, root: &[Number], degree: u32) -> System {
    let [x, y] = &offsets(root)[..] else { panic!("two variables") };
    let mut equation = || {
        let term =
            |k| x.pow(k) * y.pow(degree - k) * Polynomial::constant(random.between(-9, 9).into());
        (0..=degree).map(term).fold(x.pow(degree + 1), |sum, term| sum + term)
    };
    System::new(names(2), [equation(), equation()]).unwrap()
}

fn chain(n: usize, equation: impl Fn(usize) -> String) -> System {
    let equations: Vec<String> = (1..=n).map(equation).collect();
    system(&format!("variables: {}\n{}", names(n).join(", "), equations.join(";")))
}

#[test]
fn a_regular_cone_is_proved_without_its_table() {
    let system = dense(&mut Random(1), &[0.into(), 0.into()], 40);
    let root = floats().certify(&system, &[0.0; 2]).unwrap();
    let hilbert: Vec<usize> = (1..=40).chain((1..40).rev()).collect();
    assert_eq!((root.hilbert(), root.certificate().claim()), (hilbert.clone(), Claim::Exact));
    assert!(!root.is_ring_ready());
    let mut report = report_of(&root);
    assert_eq!(verified(&report).unwrap().hilbert(), hilbert);
    report["roots"][0]["multiplicity"] = 1599.into();
    assert!(matches!(verified(&report), Err(Error::Rejected(_))));
}

#[test]
fn a_deep_root_is_proved_without_its_table() {
    let system =
        chain(11, |k| if k < 11 { format!("x{k}^2 - x{}", k + 1) } else { "x11^2".into() });
    let root = Analyzer::auto().certify(&system, &[0.0; 11]).unwrap();
    assert_eq!((root.multiplicity(), root.depth(), root.breadth()), (2048, 2047, 1));
    assert_eq!((root.certificate().claim(), root.is_ring_ready()), (Claim::Exact, false));
    assert_eq!(verified(&report_of(&root)).unwrap().multiplicity(), 2048);
}

#[test]
fn shapes_agree_with_integration_in_fractions() {
    let mut random = Random(7);
    for _ in 0..40 {
        let mut equation = |k| {
            let power = Polynomial::variable(k).pow(random.between(3, 5) as u32);
            let rest = random.polynomial(3);
            let is_kept = |term: &(&Monomial, &Number)| term.0.degree() >= 2;
            power
                + rest
                    .terms()
                    .filter(is_kept)
                    .map(|(m, c)| (m.clone(), c.clone()))
                    .collect::<Polynomial>()
        };
        let system = System::new(names(3), [0, 1, 2].map(&mut equation)).unwrap();
        let expected = exact().structure(&system, &[0.0; 3]).unwrap();
        let found = floats().structure(&system, &[0.0; 3]).unwrap();
        assert_eq!(found.hilbert(), expected.hilbert(), "{system}");
        assert_eq!(found.try_ring().unwrap().basis().len(), expected.multiplicity(), "{system}");
    }
}

#[test]
fn a_table_is_computed_when_it_is_read_and_then_kept() {
    let system = dense(&mut Random(2), &[0.into(), 0.into()], 17);
    let root = floats().structure(&system, &[0.0; 2]).unwrap();
    assert_eq!((root.basis().len(), root.is_ring_ready()), (289, false));

    let mut limits = Limits::default();
    limits.multiplicity = 100;
    assert!(matches!(floats().limits(limits).ring(&root), Err(Error::Limit(_))));
    assert!(!root.is_ring_ready());

    assert_eq!(
        (root.try_ring().unwrap().basis().len(), root.try_ring().unwrap().socle().len()),
        (289, 1)
    );
    assert!(root.is_ring_ready());
    assert_eq!(root.orders().len(), root.depth() + 1);
}

#[test]
fn a_large_root_at_fractions_is_found_from_beside_it() {
    let mut random = Random(3);
    let root = [random.fraction(), random.fraction()];
    let system = dense(&mut random, &root, 12);
    let found = Analyzer::auto().certify(&system, &random.near(&root, -10)).unwrap();
    assert_eq!((found.multiplicity(), found.certificate().claim()), (144, Claim::Exact));
    assert_eq!(found.certificate().point(), root);
}

#[test]
fn a_simple_root_beside_a_large_one_is_not_taken_for_it() {
    let system = system("x^8*(x - 1/10^9); y^8*(y - 1/10^9)");
    let found = Analyzer::auto().certify(&system, &[1.000_001e-9; 2]).unwrap();
    assert_eq!(found.multiplicity(), 1);
}

#[test]
fn a_banded_simple_root_is_proved_and_verified() {
    let n = 1500;
    let system = chain(n, |k| {
        if k == 1 { "x1^2 - 2".into() } else { format!("x{k}^2 + x{k} - x{} - 2", k - 1) }
    });
    let root = floats().certify(&system, &vec![1.414_213_4; n]).unwrap();
    let certificate = verified(&report_of(&root)).unwrap();
    assert_eq!((certificate.multiplicity(), certificate.claim()), (1, Claim::Exact));
    for side in certificate.intervals() {
        assert!(side.re.lo() < 2f64.sqrt() && 2f64.sqrt() < side.re.hi());
        assert!(side.re.hi() - side.re.lo() < 1e-12);
    }
}
