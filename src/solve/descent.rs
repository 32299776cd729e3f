//! Newton's method as a scout: it runs until a root is in sight, in the precision of a cell.

use crate::Result;
use crate::gather::Gather;
use crate::linalg::Dense;
use crate::paving::{Tier, Zone};
use crate::poly::System;
use crate::scalar::{
    Ball, Enclosure, Interval, Long, Number, convert, epsilon, exact_values, max_magnitude,
};
use crate::search::{GAP, Job, Ladder, Rung, least_step};

/// It has settled once a step is this share of the scales.
const SETTLED: f64 = 1e-6;
/// A step of this share will do if the steps still shrink after many, or the equations vanish within their errors.
const NEARLY_SETTLED: f64 = 1.0 / 16.0;
/// An iterate this many scales away is on its way to some other root.
const ASTRAY: f64 = 2.0;
/// Steps that shrink by this factor converge to a simple root, and go on to the last digit.
const QUICK: f64 = 1.0 / 8.0;

#[derive(Clone, Copy)]
pub(super) struct Descent<'a> {
    pub system: &'a System,
    /// The system's, in floats, if these hold them.
    pub coefficients: Option<&'a [f64]>,
    /// Floats that reach one of these have found nothing new.
    pub zones: &'a [&'a Zone],
}

/// Where it has come to rest.
pub(super) struct Rest {
    pub point: Vec<Number>,
    /// For each variable, how far off the root may be.
    pub doubts: Vec<f64>,
    /// Whether it converged as it does to a simple root.
    pub is_quick: bool,
}

struct Run<'a> {
    descent: Descent<'a>,
    start: &'a [Number],
    scales: &'a [f64],
}

impl Descent<'_> {
    /// `None` if it does not settle. `scales` are the lengths by which steps are measured.
    pub fn from(self, start: &[Number], scales: &[f64], tier: Tier) -> Option<Rest> {
        let run = |tier: Tier| {
            Ladder::builtin().run(tier.bits(), true, Run { descent: self, start, scales })
        };
        match self.coefficients.filter(|_| tier == Tier::Floats) {
            Some(coefficients) => Run { descent: self, start, scales }.with(coefficients),
            // Long floats hold any coefficient.
            None => run(tier).or_else(|_| run(tier.max(Tier::Long))),
        }
        .ok()?
    }
}

impl Job for Run<'_> {
    type Output = Option<Rest>;

    fn run<T: Rung>(self, _: Dense<T>) -> Result<Option<Rest>> {
        self.with(&convert::<T>(self.descent.system.coefficients())?)
    }
}

impl Run<'_> {
    #[inline(never)]
    fn with<T: Rung>(&self, coefficients: &[T]) -> Result<Option<Rest>> {
        let start = convert::<T>(self.start)?;
        let length = |step: &[T]| {
            max_magnitude(
                &step
                    .iter()
                    .zip(self.scales)
                    .map(|(x, scale)| x.magnitude() / scale)
                    .gather::<Vec<_>>(),
            )
        };
        let (mut steps, mut is_lost) = (vec![f64::INFINITY], false);
        let mut is_over = |point: &[T], step: f64| {
            let offset: Vec<T> =
                point.iter().zip(&start).map(|(x, from)| x.clone() - from.clone()).gather();
            is_lost = length(&offset) > ASTRAY || self.is_in_a_zone(point);
            let is_slow = step >= QUICK * steps[steps.len() - 1];
            steps.push(step);
            is_lost || (is_slow && step <= SETTLED) || step <= epsilon::<T>()
        };
        let rest =
            least_step(self.descent.system, coefficients, start.clone(), &length, &mut is_over)?;
        let Some((point, step)) = rest else { return Ok(None) };
        let (least, best) =
            (length(&step), steps.iter().position(|&other| other == length(&step)).unwrap_or(0));
        let exact = exact_values(&point)?;
        let is_last = best + 1 == steps.len();
        let is_going_on = is_last && steps.get(1).is_some_and(|first| least < QUICK * first);
        let has_settled = least <= SETTLED
            || (least <= NEARLY_SETTLED
                && (is_going_on || self.is_in_noise::<T::Enclosure>(&exact)));
        // An exponential that underflows is zero in floats, and not in long ones.
        let has_faded = least == 0.0
            && !self.descent.system.is_polynomial()
            && !self.is_in_noise::<Ball<Long>>(&exact);
        if !has_settled || has_faded || (is_lost && is_last) {
            return Ok(None);
        }
        // Two quick steps in a row are no accident of rounding.
        let is_quick = steps[1..=best.max(1)]
            .windows(3)
            .any(|run| run[1] < QUICK * run[0] && run[2] < QUICK * run[1] && run[2] <= SETTLED);
        // Among rounding errors the least step is a lucky one, and the one before it says more.
        let luck = if is_quick || best < 2 || least == 0.0 { 1.0 } else { steps[best - 1] / least };
        let doubt =
            |(x, step): (&T, &T)| GAP * (luck * step.magnitude() + epsilon::<T>() * x.magnitude());
        Ok(Some(Rest {
            point: exact,
            doubts: point.iter().zip(&step).map(doubt).gather(),
            is_quick,
        }))
    }

    fn is_in_a_zone<T: Rung>(&self, point: &[T]) -> bool {
        let is_inside =
            |(side, x): (&Interval, &T)| side.lo() < x.real_f64() && x.real_f64() < side.hi();
        T::significand_bits() == Tier::Floats.bits()
            && self.descent.zones.iter().any(|zone| zone.reach.iter().zip(point).all(is_inside))
    }

    /// Whether every equation vanishes within its rounding errors.
    fn is_in_noise<E: Enclosure>(&self, point: &[Number]) -> bool {
        let values = convert::<E>(point).and_then(|point| self.descent.system.evaluate(&point));
        let has_zero = |value: &E| value.hull().is_some_and(|hull| hull.contains(&0.into()));
        values.is_ok_and(|values| values.iter().all(has_zero))
    }
}
