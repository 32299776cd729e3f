//! A real system with its coefficients enclosed at each level of precision.

use std::sync::OnceLock;

use super::cell::around;
use crate::precision::{F64_BITS, InEnclosures, Job, LONG_BITS, run_real};
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Ball, DoubleDouble, Enclosure, FloatBall, Interval, Long, Precision, Scalar,
};
use crate::system::System;

/// The enclosures in which cells are tested.
pub(crate) trait CellEnclosure: Enclosure<Point: Precision> {
    /// The system's coefficients; `None` if the type cannot hold one.
    fn coefficients(equations: &Equations, arithmetic: Arithmetic<Self>) -> Option<&[Self]>;

    #[inline]
    fn of(value: f64) -> Self {
        Self::from_point(&Self::Point::from_f64(value))
    }

    fn to_interval(&self) -> Interval {
        let middle = self.midpoint().real_f64();
        Interval::from(middle)
            + Interval::symmetric((self.clone() - Self::of(middle)).upper_bound())
    }
}

impl CellEnclosure for Interval {
    fn coefficients(equations: &Equations, _: Arithmetic<Self>) -> Option<&[Self]> {
        Some(&equations.intervals)
    }

    #[inline]
    fn to_interval(&self) -> Interval {
        *self
    }
}

impl CellEnclosure for FloatBall {
    fn coefficients(equations: &Equations, _: Arithmetic<Self>) -> Option<&[Self]> {
        equations.float_balls.as_deref()
    }

    #[inline]
    fn to_interval(&self) -> Interval {
        (*self).into()
    }
}

impl CellEnclosure for Ball<DoubleDouble> {
    fn coefficients(equations: &Equations, arithmetic: Arithmetic<Self>) -> Option<&[Self]> {
        equations.enclosed(&equations.balls, arithmetic)
    }
}

impl CellEnclosure for Ball<Long> {
    fn coefficients(equations: &Equations, arithmetic: Arithmetic<Self>) -> Option<&[Self]> {
        equations
            .enclosed(&equations.long_balls[usize::from(arithmetic.bits() > LONG_BITS)], arithmetic)
    }
}

pub(crate) struct Equations {
    system: System,
    /// The order at which series are truncated. Any order is sound.
    order: usize,
    /// Unbounded where a coefficient overflows.
    intervals: Vec<Interval>,
    /// Only for polynomial systems. An elementary function of a wide ball is enclosed far less tightly than one of an
    /// interval.
    float_balls: Option<Vec<FloatBall>>,
    balls: OnceLock<Option<Vec<Ball<DoubleDouble>>>>,
    /// For the two levels of long floats.
    long_balls: [OnceLock<Option<Vec<Ball<Long>>>>; 2],
}

impl Equations {
    /// The coefficients must be real.
    ///
    /// In `f64` each is widened by the relative `rounding_error`, so a test that passes there holds whichever way the input
    /// was rounded. The higher precisions take the coefficients as they are.
    pub fn new(system: &System, order: usize, rounding_error: f64) -> Self {
        assert!(system.is_real(), "a box is searched for real equations only");
        let mut intervals: Vec<Interval> =
            system.coefficients().map(|value| around(&value.as_ranges(0)[0])).gather();
        if rounding_error > 0.0 {
            for value in &mut intervals {
                *value += Interval::symmetric(rounding_error * value.upper_bound());
            }
        }
        let float_balls =
            system.is_polynomial().then(|| intervals.iter().map(|&value| value.into()).gather());
        let (balls, long_balls) = Default::default();
        Self { system: system.clone(), order, intervals, float_balls, balls, long_balls }
    }

    #[inline]
    pub fn system(&self) -> &System {
        &self.system
    }

    #[inline]
    pub fn order(&self) -> usize {
        self.order
    }

    #[inline]
    pub fn intervals(&self) -> &[Interval] {
        &self.intervals
    }

    /// Runs a test in the enclosure type of the precision level with these bits.
    pub(super) fn run<J, R>(&self, bits: usize, test: J) -> R
    where
        J: Job<FloatBall, Output = R>
            + Job<Interval, Output = R>
            + Job<Ball<DoubleDouble>, Output = R>
            + Job<Ball<Long>, Output = R>,
    {
        if bits == F64_BITS && self.float_balls.is_some() {
            return Job::<FloatBall>::run(test, Arithmetic::fixed());
        }
        run_real(bits, InEnclosures(test))
    }

    fn enclosed<'a, E: Scalar>(
        &self,
        cache: &'a OnceLock<Option<Vec<E>>>,
        arithmetic: Arithmetic<E>,
    ) -> Option<&'a [E]> {
        cache.get_or_init(|| arithmetic.convert(self.system.coefficients()).ok()).as_deref()
    }
}
