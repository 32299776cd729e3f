//! What goes into one computation of a dual space, and what comes out.

use crate::local::order::Order;
use crate::local::table::Table;
use crate::scalar::Scalar;

/// Every discrete choice made in one run. Repeating them at other points makes the result a smooth
/// function of the point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub jacobian_pivots: Vec<(usize, usize)>,
    pub(super) layer_pivots: Vec<Vec<(usize, usize)>>,
    pub(super) chosen: Vec<Vec<usize>>,
    /// The number of random combinations that stand for the commutators, if any do.
    pub(super) sketch: Option<usize>,
}

impl Plan {
    pub fn simple(jacobian_pivots: Vec<(usize, usize)>) -> Self {
        Self { jacobian_pivots, ..Self::default() }
    }
}

/// Where the number of new elements at each order comes from.
#[derive(Clone, Copy)]
pub(crate) enum Ranks<'a> {
    /// Singular values up to this count as zero.
    Below(f64),
    Hilbert(&'a [usize]),
    /// Repeat the plan, with no singular values and no last, empty order.
    Replay(&'a Plan),
    /// Repeat the plan, and measure every gap.
    Review(&'a Plan),
}

impl<'a> Ranks<'a> {
    pub(super) fn plan(self) -> Option<&'a Plan> {
        if let Self::Replay(plan) | Self::Review(plan) = self { Some(plan) } else { None }
    }

    /// The order of the Taylor coefficients that a run is known to read.
    pub fn order(self) -> usize {
        match self {
            Self::Below(_) => 1,
            Self::Hilbert(hilbert) => hilbert.len(),
            Self::Replay(plan) => plan.chosen.len().max(1),
            Self::Review(plan) => plan.chosen.len() + 1,
        }
    }
}

/// A run stops, incomplete, once its multiplicity exceeds the multiplicity bound or it reaches the depth bound.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub multiplicity: usize,
    pub depth: usize,
    /// Whether it also stops when the next Taylor coefficients would be expensive to compute.
    pub is_brief: bool,
}

impl Reach {
    pub const UNBOUNDED: Self = Self::multiplicity(usize::MAX);

    pub const fn multiplicity(multiplicity: usize) -> Self {
        Self { multiplicity, depth: usize::MAX, is_brief: false }
    }

    pub const fn brief(multiplicity: usize) -> Self {
        Self { is_brief: true, ..Self::multiplicity(multiplicity) }
    }

    pub fn is_passed_by<T: Scalar>(&self, table: &Table<T>) -> bool {
        table.multiplicity() > self.multiplicity || table.staircase.depth() >= self.depth
    }
}

/// A dual space, with the evidence for it.
#[derive(Clone, Debug)]
pub(crate) struct Dual<T> {
    pub table: Table<T>,
    pub orders: Vec<Order>,
    /// Whether an order with no new element was reached.
    pub is_complete: bool,
    /// Whether a run with `is_brief` set stopped because further Taylor coefficients were too expensive.
    pub is_cut_short: bool,
    pub plan: Plan,
    /// For each order from 0, the residuals of its elements in conditions (i) and (ii).
    pub defects: Vec<Vec<T>>,
}

impl<T: Scalar> Dual<T> {
    pub fn from_table(table: Table<T>) -> Self {
        Self {
            table,
            orders: Vec::new(),
            is_complete: false,
            is_cut_short: false,
            plan: Plan::default(),
            defects: Vec::new(),
        }
    }

    /// The same results, with the table in another scalar or other units.
    pub fn with_table<U>(self, table: Table<U>) -> Dual<U> {
        Dual {
            table,
            orders: self.orders,
            is_complete: self.is_complete,
            is_cut_short: self.is_cut_short,
            plan: self.plan,
            defects: Vec::new(),
        }
    }

    pub fn hilbert(&self) -> Vec<usize> {
        self.table.staircase.hilbert()
    }

    pub fn smallest_kept(&self) -> f64 {
        self.orders.iter().filter_map(|order| order.kept).fold(f64::INFINITY, f64::min)
    }

    pub fn largest_dropped(&self) -> f64 {
        self.orders.iter().filter_map(|order| order.dropped).fold(0.0, f64::max)
    }
}
