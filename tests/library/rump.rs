use multizero::scalar::{Ball, Complex, DoubleDouble, Enclosure, Interval, Scalar};
use multizero::{
    Analyzer, Claim, Evaluator, Number, SquareSystem, newton, rump_search, rump_test, try_newton,
    try_rump_search, try_rump_test,
};

use crate::support::*;

fn passes(equations: &str, sides: [(f64, f64); 2]) -> bool {
    rump_test(
        &Evaluator::new(&system(equations)).unwrap(),
        &sides.map(|(lo, hi)| Interval::new(lo, hi)),
    )
    .is_some()
}

#[test]
fn passes_on_one_root_and_fails_on_none_or_two() {
    let circle = "x^2 + y^2 - 25; x*y - 12";
    assert!(passes(circle, [(2.9, 3.05), (3.95, 4.1)]));
    assert!(!passes(circle, [(3.2, 3.3), (3.95, 4.1)]));
    assert!(!passes(circle, [(2.9, 4.2), (2.8, 4.1)]));
    assert!(!passes("x^2 - 1e-20; y", [(-2e-10, 3e-10), (-1.0, 1.0)]));
    assert!(!passes("x^2; y", [(-1e-9, 2e-9), (-1.0, 1.0)]));
    assert!(!passes("x; y", [(f64::NEG_INFINITY, 1.0), (f64::NAN, 1.0)]));
}

#[test]
fn finds_a_box_around_a_complex_root() {
    let evaluator = Evaluator::<Complex<Interval>>::new(&system("x^2 + 2; y - x - 1")).unwrap();
    let inclusion =
        rump_search(&evaluator, &[Complex::new(1e-7, 1.414), Complex::new(1.0, 1.415)]).unwrap();
    assert!(inclusion.root[1].hull().unwrap().contains(&"1 + sqrt(2)*i".parse().unwrap()));
    assert!(rump_search(&evaluator, &[Complex::new(0.0, 0.0); 2]).is_none());
}

#[test]
fn double_double_boxes_are_narrow() {
    let evaluator = Evaluator::<Ball<DoubleDouble>>::new(&system("3*x - 1")).unwrap();
    assert!(
        rump_search(&evaluator, &[DoubleDouble::from(1.0) / 3.0.into()]).unwrap().root[0].radius()
            < 1e-30
    );
    let (system, root) = example("dz3");
    let root = Analyzer::<DoubleDouble, Fast>::new()
        .strongest_claim(Claim::Deflated)
        .certify(&system, &Random(1).near(&root, -6))
        .unwrap();
    assert!(root.certificate().bounds().iter().all(|[lo, hi, ..]| (hi - lo).to_f64() < 1e-27));
}

#[test]
fn a_certificate_holds_for_every_system_in_the_intervals() {
    let root = floats().isolate(true).certify(&system("x^2 - [1.01, 1.03]"), &[1.0]).unwrap();
    let [lo, hi, ..] = root.certificate().bounds().remove(0).map(Number::from);
    assert_eq!(root.certificate().claim(), Claim::Exact);
    assert!(
        Number::interval(&lo, &hi).unwrap().contains(&"[sqrt(1.01), sqrt(1.03)]".parse().unwrap())
    );
    assert_eq!(root.certificate().isolation().unwrap().count(), 1);

    let root =
        floats().isolate(true).certify(&system("x^2 + [-1e-6, 2e-6]; y - x"), &[0.0, 0.0]).unwrap();
    let certificate = root.certificate();
    assert_eq!((certificate.claim(), certificate.isolation().unwrap().count()), (Claim::Nearby, 2));
    assert!(
        certificate.perturbation().to_f64() >= 2e-6
            && certificate.isolation().unwrap().smallest_radius().to_f64() > 2e-6f64.sqrt()
    );
}

/// x = 1, with this many values and rows, and its derivative in this column.
struct Misshapen(usize, usize, usize);

impl<S: Scalar> SquareSystem<S> for Misshapen {
    fn dimension(&self) -> usize {
        1
    }
    fn values(&self, point: &[S]) -> Vec<S> {
        vec![point[0].clone() - S::one(); self.0]
    }
    fn jacobian(&self, _: &[S]) -> Vec<Vec<(usize, S)>> {
        vec![vec![(self.2, S::one())]; self.1]
    }
}

#[test]
fn output_of_the_wrong_size_is_an_error() {
    let side = [Interval::new(0.0, 3.0)];
    assert!(try_rump_test(&Misshapen(1, 1, 0), &side).unwrap().is_some());
    for (system, cause) in [
        (Misshapen(0, 1, 0), "number of values is 0"),
        (Misshapen(1, 2, 0), "Jacobian's rows is 2"),
        (Misshapen(1, 1, 4), "the column 4"),
    ] {
        let iterates: Vec<_> = try_newton(&system, &[2.0]).collect();
        let [Err(error)] = &iterates[..] else { panic!("{iterates:?}") };
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(try_rump_test(&system, &side).as_ref(), Err(error));
        assert_eq!(try_rump_search::<Interval>(&system, &[1.0]).as_ref(), Err(error));
        assert!(newton(&system, &[2.0]).next().is_none() && rump_test(&system, &side).is_none());
    }
    assert!(try_rump_test::<Interval>(&Misshapen(1, 1, 0), &[]).is_err());
}
