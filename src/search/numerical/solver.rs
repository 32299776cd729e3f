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

    /// The relative error that rank decisions assume.
    #[inline]
    pub fn epsilon(&self) -> f64 {
        self.arithmetic().epsilon()
    }

    /// The defects (residuals of the integration) at the point with this plan, order by order.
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

    /// For each order, the largest change of a defect up to that order when the coefficients are perturbed by their
    /// errors. This measures the errors that an order inherits from the lower ones.
    pub fn inherited_noise(
        &self,
        point: &[T],
        plan: &Plan,
        defects: &[Vec<T>],
    ) -> Result<Vec<f64>> {
        let perturbed = Solver { scaled: &self.scaled.jittered(0, 1.0), ..*self };
        let (mut noise, mut levels) = (0f64, Vec::new());
        for (ours, theirs) in defects.iter().zip(perturbed.defects(point, plan)?) {
            noise = noise.max(distance(ours, &theirs));
            levels.push(noise);
        }
        Ok(levels)
    }
}
