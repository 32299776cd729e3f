//! Newton's method for finding starting points. It runs in the precision of a cell, until it is close to a root.

use crate::Result;
use crate::deflate::{BestIterate, best_iterate, newton_step};
use crate::kernel::ExclusionRegion;
use crate::precision::{F64_BITS, Job, LONG_BITS, run_real};
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Ball, Enclosure, Interval, Long, Number, Precision, Scalar, difference,
    exact_values, max_magnitude, times_power_of_two,
};
use crate::search::{GAP, LAST_PATIENCE};
use crate::system::System;

/// The iteration has settled once a step is this share of the scales.
const SETTLED: f64 = 1e-6;
/// A step of this share is accepted if the steps still shrink after many iterations, or if rounding errors explain it.
const NEARLY_SETTLED: f64 = 1.0 / 16.0;
/// An iterate this many scales away is on its way to some other root.
const MOST_DISTANCE: f64 = 2.0;
/// Steps that shrink by this factor indicate a simple root, and the iteration continues to full precision.
const QUICK: f64 = 1.0 / 8.0;

#[derive(Clone, Copy)]
pub(super) struct LocalNewton<'a> {
    pub system: &'a System,
    /// The system's coefficients in `f64`, if that can hold them.
    pub coefficients: Option<&'a [f64]>,
    /// An iteration in `f64` ends when it enters one of these, since it has found a known root.
    pub regions: &'a [&'a ExclusionRegion],
}

/// Where the iteration has settled.
pub(super) struct Settled {
    pub point: Vec<Number>,
    /// For each variable, how far off the root may be.
    pub doubts: Vec<f64>,
    /// Whether it converged as it does to a simple root.
    pub is_quick: bool,
}

struct Run<'a> {
    newton: LocalNewton<'a>,
    start: &'a [Number],
    scales: &'a [f64],
}

impl LocalNewton<'_> {
    /// `None` if it does not settle. `scales` are the lengths by which steps are measured.
    pub fn from(self, start: &[Number], scales: &[f64], bits: usize) -> Option<Settled> {
        let run = |bits: usize| run_real(bits, Run { newton: self, start, scales });
        match self.coefficients.filter(|_| bits == F64_BITS) {
            Some(coefficients) => {
                Run { newton: self, start, scales }.with(Arithmetic::fixed(), coefficients)
            }
            // Long floats hold any coefficient.
            None => run(bits).or_else(|_| run(bits.max(LONG_BITS))),
        }
        .ok()?
    }
}

impl<T: Precision> Job<T> for Run<'_> {
    type Output = Result<Option<Settled>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        self.with(arithmetic, &arithmetic.convert(self.newton.system.coefficients())?)
    }
}

impl Run<'_> {
    #[inline(never)]
    fn with<T: Precision>(
        &self,
        arithmetic: Arithmetic<T>,
        coefficients: &[T],
    ) -> Result<Option<Settled>> {
        let (system, start) = (self.newton.system, arithmetic.convert(self.start)?);
        let (mut steps, mut is_lost) = (Vec::<f64>::new(), false);
        let mut is_over = |point: &[T], step: f64| {
            is_lost = self.length(&difference(point, &start)) > MOST_DISTANCE
                || (arithmetic.bits() == F64_BITS && self.is_in_a_region(point));
            let is_slow = steps.last().is_some_and(|last| step >= QUICK * last);
            steps.push(step);
            is_lost || (is_slow && step <= SETTLED) || step <= arithmetic.epsilon()
        };
        let rest = best_iterate(
            system,
            coefficients,
            start.clone(),
            LAST_PATIENCE,
            &|step| self.length(step),
            &mut is_over,
        )?;
        let Some(BestIterate { point, step }) = rest else { return Ok(None) };
        let least = self.length(&step);
        let is_last = steps.last() == Some(&least);
        if least > NEARLY_SETTLED || (is_lost && is_last) {
            return Ok(None);
        }
        let exact = exact_values(&point)?;
        let (noise_step, rank) = self.noise_step(arithmetic, coefficients, &point, &exact)?;
        let is_going_on = is_last && least < QUICK * steps[0];
        if least > SETTLED.max(self.length(&noise_step)) && !is_going_on
            || (least == 0.0 && self.has_underflowed(&exact))
        {
            return Ok(None);
        }
        let is_quadratic =
            |run: &[f64]| run[1] < QUICK * run[0] && run[2] < QUICK * run[1] && run[2] <= SETTLED;
        // From a start that is accurate already, there are too few steps to show their rate.
        let error =
            |k: usize| noise_step[k].magnitude() + arithmetic.epsilon() * point[k].magnitude();
        let is_within_errors =
            least <= self.length(&(0..point.len()).map(error).gather::<Vec<_>>()) / QUICK;
        let is_quick = rank == point.len()
            && self.length(&noise_step) <= SETTLED
            && (steps.windows(3).any(is_quadratic) || is_within_errors);
        let doubt = |k: usize| {
            let noise_step = noise_step[k].magnitude().min(self.scales[k] / GAP);
            GAP * (step[k].magnitude() + noise_step + arithmetic.epsilon() * point[k].magnitude())
        };
        Ok(Some(Settled { doubts: (0..point.len()).map(doubt).gather(), point: exact, is_quick }))
    }

    fn length<T: Scalar>(&self, step: &[T]) -> f64 {
        let shares = step.iter().zip(self.scales).map(|(x, scale)| x.magnitude() / scale);
        max_magnitude(&shares.gather::<Vec<_>>())
    }

    /// A Newton step of the size that rounding errors in the equations could cause, and the Jacobian's rank. A smaller
    /// step is no evidence of convergence.
    #[inline(never)]
    fn noise_step<T: Precision>(
        &self,
        arithmetic: Arithmetic<T>,
        coefficients: &[T],
        point: &[T],
        exact: &[Number],
    ) -> Result<(Vec<T>, usize)> {
        let system = self.newton.system;
        // Unequal weights keep the errors from cancelling.
        let error = |(value, k): (T::Enclosure, u32)| {
            let radius = value.clone() - Enclosure::from_point(&value.midpoint());
            let size = radius.log2_magnitude().clamp(f64::from(i16::MIN), f64::from(i16::MAX));
            times_power_of_two(T::from_f64(f64::from(k).cos()), size as i64)
        };
        let errors: Vec<T> = system
            .evaluate(&arithmetic.cast().convert(exact)?)?
            .into_iter()
            .zip(0..)
            .map(error)
            .gather();
        Ok(newton_step(&errors, &system.linear_part(coefficients, point)?.jacobian(), point.len()))
    }

    fn is_in_a_region<T: Precision>(&self, point: &[T]) -> bool {
        let is_inside =
            |(side, x): (&Interval, &T)| side.lo() < x.real_f64() && x.real_f64() < side.hi();
        self.newton
            .regions
            .iter()
            .any(|region| region.exclusion_bounds.iter().zip(point).all(is_inside))
    }

    /// Whether the equations vanish only because an exponential has underflowed. Long floats show that, as they do not
    /// underflow.
    fn has_underflowed(&self, point: &[Number]) -> bool {
        let system = self.newton.system;
        let values =
            || system.evaluate(&Arithmetic::<Ball<Long>>::with_bits(F64_BITS).convert(point)?);
        !system.is_polynomial()
            && values().is_ok_and(|values| values.iter().any(Ball::excludes_zero))
    }
}
