//! A system with its coefficients enclosed in each precision of the paving.

use std::sync::OnceLock;

use super::cell::{Arithmetic, around};
use crate::runtime::Gather;
use crate::scalar::{
    Ball, DoubleDouble, FloatBall, Interval, Long, RANK_BITS, Scalar, convert, with_bits,
};
use crate::system::{System, count_of_monomials};

/// A series is cut at the fourth order while that has at most this many terms, and else at the second.
const FEW_TERMS: usize = 150;

/// The precision of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Floats,
    DoubleDoubles,
    Long,
    Longest,
}

impl Tier {
    pub const ALL: [Self; 4] = [Self::Floats, Self::DoubleDoubles, Self::Long, Self::Longest];

    pub fn next(self) -> Option<Self> {
        Self::ALL.get(self as usize + 1).copied()
    }

    pub fn bits(self) -> usize {
        let [floats, pairs] = [f64::significand_bits(), DoubleDouble::significand_bits()];
        [floats, pairs, RANK_BITS / 2, RANK_BITS][self as usize]
    }

    /// About the nanoseconds of a product and a sum: of plain numbers, and of enclosures.
    pub fn costs(self) -> [f64; 2] {
        [[0.5, 5.0], [6.0, 60.0], [120.0, 400.0], [200.0, 550.0]][self as usize]
    }
}

/// Work that is written once, for the enclosures of any tier.
pub(super) trait InTier {
    type Output;
    fn run<E: Arithmetic>(self, equations: &Equations, coefficients: &[E]) -> Self::Output;
}

pub(crate) struct Equations {
    pub system: System,
    /// Unbounded where a coefficient overflows.
    pub(crate) intervals: Vec<Interval>,
    /// For polynomials. A function of a wide ball would come out far wider than that of an interval.
    float_balls: Option<Vec<FloatBall>>,
    balls: OnceLock<Option<Vec<Ball<DoubleDouble>>>>,
    long_balls: [OnceLock<Option<Vec<Ball<Long>>>>; 2],
    pub(crate) has_intervals: bool,
    /// Whether they are polynomials with most terms of their shifts. Their ranges then add nothing to their models.
    pub(crate) is_dense: bool,
    /// Where series are cut.
    pub(crate) order: usize,
}

impl Equations {
    /// The coefficients must be real.
    pub fn new(system: &System) -> Self {
        assert!(system.is_real(), "a box is searched for real equations only");
        let intervals: Vec<Interval> =
            system.coefficients().map(|value| around(&value.ranges()[0])).gather();
        let is_small = count_of_monomials(system.variables().len(), 4) <= FEW_TERMS;
        let order = system.affordable_order(if is_small { 4 } else { 2 }, usize::MAX);
        let float_balls =
            system.is_polynomial().then(|| intervals.iter().map(|&value| value.into()).gather());
        let is_dense = system.is_polynomial()
            && system.expansion(1).is_ok_and(|shift| 3 * intervals.len() > 2 * shift.terms());
        let (balls, long_balls) = Default::default();
        Self {
            system: system.clone(),
            intervals,
            float_balls,
            is_dense,
            balls,
            long_balls,
            has_intervals: system.has_intervals(),
            order,
        }
    }

    /// `None` if the tier cannot hold a coefficient.
    pub(crate) fn run<J: InTier>(&self, tier: Tier, job: J) -> Option<J::Output> {
        match tier {
            Tier::Floats => Some(match &self.float_balls {
                Some(coefficients) => job.run(self, coefficients),
                None => job.run(self, &self.intervals),
            }),
            Tier::DoubleDoubles => Some(job.run(self, self.enclosed(&self.balls)?)),
            Tier::Long | Tier::Longest => with_bits(tier.bits(), || {
                let cache = &self.long_balls[usize::from(tier == Tier::Longest)];
                Some(job.run(self, self.enclosed(cache)?))
            }),
        }
    }

    fn enclosed<'a, E: Scalar>(&self, cache: &'a OnceLock<Option<Vec<E>>>) -> Option<&'a [E]> {
        cache.get_or_init(|| convert(self.system.coefficients()).ok()).as_deref()
    }

    /// About the nanoseconds of a model with series to this order.
    pub(crate) fn cost(&self, tier: Tier, order: usize) -> f64 {
        /// An elementary function's enclosure takes about this many operations.
        const CALL: usize = 1500;
        let Ok(expansion) = self.system.expansion(order) else { return f64::INFINITY };
        let calls = CALL * self.system.program().calls().count();
        let combinations =
            (expansion.variables() + 4) * (self.intervals.len() + expansion.monomials().len());
        (expansion.steps() + calls + combinations) as f64 * tier.costs()[1]
    }
}
