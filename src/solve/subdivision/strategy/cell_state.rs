//! What a cell carries from one step to the next.

use crate::kernel::{OpenCell, RemainingCells, UndefinedCall};
use crate::precision::F64_BITS;
use crate::runtime::Gather;

/// A side is cut at this share of its width. Roots often lie at simple fractions, and one on a cut keeps two cells
/// open.
const CUT: f64 = 0.4921;
/// No side is narrowed or cut below this width, since its rounding errors would underflow.
pub(super) const LEAST_WIDTH: f64 = 1e-280;

pub(crate) type SearchCell = OpenCell<CellState>;

/// The state from which the next step on a cell is chosen.
#[derive(Clone, Debug)]
pub(crate) struct CellState {
    /// Its level of precision.
    pub bits: usize,
    /// The steps that led to it.
    pub depth: usize,
    /// Its share of the subdivision, which each cut halves.
    pub weight: f64,
    pub obstacle: Option<Obstacle>,
    /// Whether it seems to hold roots that cannot be told apart, so that more precision would not help.
    pub is_hopeless: bool,
    /// Whether all sides are as narrow as the contractors in `f64` make them. It then most likely holds a root.
    pub is_resolved: bool,
    /// The curvature of the last step's Taylor model, summed over the variables.
    pub(super) curvature: Option<f64>,
    /// For each side, the steps since it last became much narrower.
    pub(super) ages: Vec<u32>,
    /// The first block of variables that was open at the last step.
    pub(super) block: Option<usize>,
}

/// Why the last step on a cell could do little but cut it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// A function call has a pole or a branch cut on the cell.
    NotAnalytic(UndefinedCall),
    /// Errors dominate the equations even in the highest precision that is tried.
    DominatedByErrors,
    /// No side can be cut.
    Indivisible,
}

impl CellState {
    /// The state of the whole box, which has this many sides.
    pub fn new(sides: usize) -> Self {
        Self {
            bits: F64_BITS,
            depth: 0,
            weight: 1.0,
            obstacle: None,
            is_hopeless: false,
            is_resolved: false,
            curvature: None,
            ages: vec![0; sides],
            block: None,
        }
    }

    /// The state one step later.
    pub fn next(&self) -> Self {
        let ages = self.ages.iter().map(|age| age + 1).gather();
        Self { depth: self.depth + 1, obstacle: None, ages, ..*self }
    }

    pub(super) fn after_cut(mut self, rest: &mut RemainingCells, side: Option<usize>) -> Self {
        match side.filter(|&k| rest.cut(k, CUT)) {
            Some(k) => (self.ages[k], self.weight) = (0, self.weight / 2.0),
            None => self.obstacle = Some(Obstacle::Indivisible),
        }
        self
    }

    /// Cuts the side that is widest as a share of the box, whose widths are `whole`.
    pub fn after_cutting_widest(self, rest: &mut RemainingCells, whole: &[f64]) -> Self {
        let widths = rest.cell().widths();
        let side = self.side_to_cut(&widths, &|k| widths[k] / whole[k], 1.0);
        self.after_cut(rest, side)
    }

    /// The side with the highest score. The score grows with a side's age, so that every side is cut eventually. It has
    /// grown fourfold after `patience` steps.
    pub(super) fn side_to_cut(
        &self,
        widths: &[f64],
        score: &dyn Fn(usize) -> f64,
        patience: f64,
    ) -> Option<usize> {
        let urgency = |k: usize| (k, score(k) * (patience + f64::from(self.ages[k])).powi(2));
        let sides = (0..widths.len()).filter(|&k| widths[k] > LEAST_WIDTH);
        Some(sides.map(urgency).max_by(|a, b| a.1.total_cmp(&b.1))?.0)
    }
}
