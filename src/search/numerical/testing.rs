//! What the unit tests of the search share.

use super::assemble::unscaled;
use super::findings::Found;
use super::solver::Solver;
use crate::linalg::Dense;
use crate::local::{Ranks, Reach, Structure};
use crate::runtime::Control;
use crate::scalar::Arithmetic;
use crate::system::{Scaled, Units};

/// Runs a test on the system in `f64`, in the units that it is written in.
pub(super) fn with_solver<R>(text: &str, at: &[f64], test: impl FnOnce(&Solver<f64>) -> R) -> R {
    let (system, limits) = (text.parse::<crate::System>().unwrap(), crate::Limits::default());
    let (units, point) = (Units::none(&system), system.coordinates(at).unwrap());
    let roundings = vec![f64::EPSILON; system.equation_count()];
    let scaled =
        &Scaled::plain(Arithmetic::fixed(), &system, (units, 0), &point, &roundings).unwrap();
    let backend = Dense::of::<crate::linalg::Builtin>();
    test(&Solver { backend, scaled, control: &Control::new(&limits) })
}

/// The structure that the threshold gives at the point, refined.
pub(super) fn found(text: &str, at: &[f64], threshold: f64) -> Found<f64> {
    with_solver(text, at, |solver| {
        let plan = solver.integrate(at, Ranks::Below(threshold), Reach::UNBOUNDED).unwrap().plan;
        let refined = solver.refine(at, &plan, 2, &|_| true).unwrap().unwrap();
        let dual = solver.review(&refined.point, &plan).unwrap();
        Found::new(refined, dual, false)
    })
}

/// The double root that is found in `f64` near the point.
pub(crate) fn double_root(text: &str, near: f64) -> Structure<f64> {
    let found = Found { accuracy: 1e-15, ..found(text, &[near], 0.1) };
    assert_eq!(found.dual.hilbert(), [1, 1]);
    with_solver(text, &[near], |solver| unscaled(solver, found).unwrap())
}
