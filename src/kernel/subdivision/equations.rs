//! A real system with its coefficients enclosed at each level of precision.

use std::sync::OnceLock;

use super::cell::around;
use crate::kernel::propagation::{Graph, GraphOptions};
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
    /// The input, which may have exponential factors.
    input: System,
    /// The equations of the Taylor models.
    system: System,
    /// The same in the form that suits propagation, and its graph with the inequalities.
    collected: System,
    graph: Graph,
    /// The equations without their denominators, if they have any.
    cleared: OnceLock<Option<(System, Graph)>>,
    rounding_error: f64,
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
    ///
    /// `order` chooses that of the series, for the equations without their exponential factors.
    pub fn new(input: &System, options: GraphOptions, order: fn(&System) -> usize) -> Self {
        let rounding_error = options.rounding_error;
        assert!(input.is_real(), "a box is searched for real equations only");
        let system = input.without_exponential_factors();
        let collected = system.as_typed().with_collected_terms();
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
        Self {
            input: input.clone(),
            order: order(&system),
            system,
            graph: Graph::new(&collected, options),
            collected,
            cleared: OnceLock::new(),
            rounding_error,
            intervals,
            float_balls,
            balls,
            long_balls,
        }
    }

    pub fn input(&self) -> &System {
        &self.input
    }

    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The system whose atoms the graph's undefined calls name.
    pub fn system_of_graph(&self) -> &System {
        &self.collected
    }

    pub(super) fn without_denominators(&self) -> Option<&(System, Graph)> {
        (!self.graph.keeps_poles).then_some(())?;
        let with_graph = |cleared: System| {
            let options =
                GraphOptions { rounding_error: self.rounding_error, ..GraphOptions::default() };
            let graph = Graph::new(&cleared.with_collected_terms(), options);
            (cleared, graph)
        };
        self.cleared.get_or_init(|| self.collected.without_denominators().map(with_graph)).as_ref()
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
