//! Findings that a cheap argument would refute, limits on every path, and calls that are easy to get wrong.

use std::ops::ControlFlow;

use multizero::formats::draw_solution;
use multizero::scalar::Interval;
use multizero::{Analyzer, Cause, Error, Limits, Progress};

use crate::support::*;

fn limited(change: fn(&mut Limits)) -> Analyzer {
    let mut limits = Limits::default();
    change(&mut limits);
    Analyzer::auto().limits(limits)
}

#[test]
fn units_do_not_change_the_answer() {
    for exponent in [-280, -150, 108, 250] {
        for (text, multiplicity) in
            [("x - c; y^2 - 4", 1), ("(x/c)^2 + y - 3; x/c + y^2/8 - 3/2", 3)]
        {
            let system = system(&format!("c := 1e{exponent}; {text}"));
            let root =
                Analyzer::auto().certify(&system, &point(&format!("1.001e{exponent}, 1.998")));
            assert_eq!(root.map(|root| root.multiplicity()), Ok(multiplicity), "{system}");
        }
    }
}

#[test]
fn a_flat_power_of_one_polynomial_is_found_from_afar() {
    for power in [40, 64] {
        let root = Analyzer::auto()
            .structure(&system(&format!("(x - 1)^{power}*(x + 3)")), &[0.95])
            .unwrap();
        assert_eq!((root.multiplicity(), root.exact_point()), (power, Some(&[1.into()][..])));
    }
}

#[test]
fn too_few_equations_are_not_isolated() {
    for text in ["x^2 + y^2 - 1", "x^2 + y^2 - 1; x - x"] {
        let error = Analyzer::auto().certify(&system(text), &[0.6, 0.8]).unwrap_err();
        assert!(
            matches!(error, Error::NotIsolated { proved: true, dimension: Some(1), .. }),
            "{error:?}"
        );
    }
}

#[test]
fn a_line_is_found_where_the_slices_have_small_units_of_their_own() {
    let error = Analyzer::auto().certify(&system("y^2*z - x^2; x; y*z; y^2"), &[2e-8, -1e-8, 3e-8]);
    assert!(matches!(error, Err(Error::NotIsolated { dimension: Some(1), .. })));
}

#[test]
fn a_cancelled_pole_is_no_root() {
    let pole = system("x + 1/(x - 2) = 2 + 1/(x - 2)");
    let solution = Analyzer::auto().solve(&pole, &[0..=5]).unwrap();
    assert!(solution.roots().is_empty() && solution.unresolved()[0].cause == Cause::NotAnalytic);
    let closed = Analyzer::auto().exclude_poles(true).solve(&pole, &[0..=5]).unwrap();
    assert!(closed.roots().is_empty() && closed.is_complete());
    assert!(Analyzer::auto().certify(&pole, &[2.001]).is_err());
    let cut = Analyzer::auto().solve(&system("x^2 - 1 + log(x) - log(x)"), &[-2..=2]).unwrap();
    assert_eq!(Vec::from_iter(cut.roots().iter().map(|root| root.real_point())), [Some(vec![1.0])]);
}

#[test]
fn sides_are_ranges_pairs_or_intervals_and_never_single_numbers() {
    let (analyzer, system) = (Analyzer::auto(), system("x^2 - 1/4; y - x"));
    let counts = [
        analyzer.solve(&system, &[0.0..=1.0, 0.0..=1.0]),
        analyzer.solve(&system, &[0..1, 0..1]),
        analyzer.solve(&system, &vec![(0.0, 1.0); 2]),
        analyzer.solve(&system, &[[0, 1], [0, 1]]),
        analyzer.solve(&system, &[Interval::from(0.5); 2]),
    ];
    assert_eq!(counts.map(|solution| solution.unwrap().roots().len()), [1; 5]);
    let refused = [
        analyzer.solve(&system, &[0.0, 1.0]).err(),
        analyzer.solve(&system, &[(1.0, 0.0), (0.0, 1.0)]).err(),
        analyzer.solve(&system, &[0.0..f64::NAN, 0.0..1.0]).err(),
        analyzer.certify(&system, &[(0.0, 1.0), (0.0, 1.0)]).err(),
    ];
    assert!(refused.iter().all(|error| matches!(error, Some(Error::Invalid(_)))), "{refused:?}");
}

#[test]
fn a_cancelled_search_can_keep_its_roots() {
    let after_a_root = |progress| match progress {
        Progress::Solving { roots: 1.., .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let analyzer = Analyzer::auto().keep_partial(true).observer(after_a_root);
    let solution = analyzer.solve(&system("sin(x^2)"), &[1..=30]).unwrap();
    assert!(!solution.roots().is_empty() && !solution.is_complete());
    assert!(solution.unresolved().iter().all(|rest| rest.cause == Cause::Cancelled));
}

#[test]
fn a_limit_is_named_as_the_cause() {
    let analyzer = limited(|limits| limits.memory_bytes = 100);
    let solution = analyzer.solve(&system("(x - 1)^3*(x^2 + 1)"), &[-4..=4]).unwrap();
    assert_eq!(Vec::from_iter(solution.unresolved().iter().map(|rest| rest.cause)), [Cause::Limit]);
}

#[test]
fn results_keep_the_limits_of_their_call() {
    let deflation =
        limited(|limits| limits.terms = 20).deflate(&system("x^4; y^4"), &[0, 0]).unwrap();
    assert!(
        deflation.system().is_ok() && matches!(deflation.perturbed_system(), Err(Error::Limit(_)))
    );

    let structure =
        limited(|limits| limits.memory_bytes = 100).structure(&system("x^9; y^9"), &[0, 0]);
    assert!(matches!(structure.and_then(|found| found.try_ring().map(drop)), Err(Error::Limit(_))));
}

#[test]
fn a_picture_is_drawn_of_dense_curves() {
    let solution =
        Analyzer::auto().solve(&system("(x + y + 1)^30 - 2; x - y"), &[0..=1, 0..=1]).unwrap();
    assert_eq!(draw_solution(&solution).unwrap().matches("class=\"curve\" d=\"M").count(), 2);
}

#[test]
fn a_wide_deflation_takes_no_square_matrix() {
    let deflation = Analyzer::auto().deflate(&system("x^70; y^70"), &[0, 0]).unwrap();
    assert_eq!(deflation.system().unwrap(), system("70*x; 70*y"));
}
