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
