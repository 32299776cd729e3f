//! One scaled system with a backend: what every step of a search works on.

use crate::Result;
use crate::linalg::Dense;
use crate::local::{Dual, Plan, Ranks, Reach, integrate};
use crate::runtime::Control;
use crate::scalar::{Arithmetic, Precision, distance};
use crate::system::Scaled;

pub(crate) struct Solver<'a, T> {
    pub backend: Dense<T>,
    pub scaled: &'a Scaled<'a, T>,
    pub control: &'a Control<'a>,
}

impl<T: Precision> Solver<'_, T> {
    #[inline]
    pub fn arithmetic(&self) -> Arithmetic<T> {
        self.backend.arithmetic
    }

    /// The relative error that rank decisions reckon with.
    #[inline]
    pub fn epsilon(&self) -> f64 {
        self.arithmetic().epsilon()
    }

    /// The defects that the plan leaves at the point, order by order.
    pub fn defects(&self, point: &[T], plan: &Plan) -> Result<Vec<Vec<T>>> {
        Ok(self.integrate(point, Ranks::Replay(plan), Reach::UNBOUNDED)?.defects)
    }

    /// The plan's dual space at the point, with every gap measured.
    pub fn review(&self, point: &[T], plan: &Plan) -> Result<Dual<T>> {
        self.integrate(point, Ranks::Review(plan), Reach::UNBOUNDED)
    }

    #[inline(never)]
    pub fn integrate(&self, point: &[T], ranks: Ranks, reach: Reach) -> Result<Dual<T>> {
        integrate(
            self.backend,
            &self.scaled.germ(point, ranks.order())?,
            ranks,
            reach,
            self.control,
        )
    }

    /// Each order inherits the errors of those before. A run with other roundings measures that:
    /// the largest change of a defect, up to each order.
    pub fn inherited_noise(
        &self,
        point: &[T],
        plan: &Plan,
        defects: &[Vec<T>],
    ) -> Result<Vec<f64>> {
        let twin = Solver { scaled: &self.scaled.jittered(0, 1.0), ..*self };
        let (mut noise, mut levels) = (0f64, Vec::new());
        for (ours, theirs) in defects.iter().zip(twin.defects(point, plan)?) {
            noise = noise.max(distance(ours, &theirs));
            levels.push(noise);
        }
        Ok(levels)
    }
}

/// Runs a test on the system in `f64`, in the units that it is written in.
#[cfg(test)]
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
#[cfg(test)]
pub(super) fn found(text: &str, at: &[f64], threshold: f64) -> Found<f64> {
    with_solver(text, at, |solver| {
        let plan = solver.integrate(at, Ranks::Below(threshold), Reach::UNBOUNDED).unwrap().plan;
        let refined = solver.refine(at, &plan, 2, &|_| true).unwrap().unwrap();
        let dual = solver.review(&refined.point, &plan).unwrap();
        Found::new(refined, dual, false)
    })
}

/// The double root that `f64` sees near the point.
#[cfg(test)]
pub(crate) fn double_root(text: &str, near: f64) -> Structure<f64> {
    let found = Found { accuracy: 1e-15, ..found(text, &[near], 0.1) };
    assert_eq!(found.dual.hilbert(), [1, 1]);
    with_solver(text, &[near], |solver| unscaled(solver, found).unwrap())
}
