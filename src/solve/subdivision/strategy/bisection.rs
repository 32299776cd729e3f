//! Which side of a cell is cut.

use super::CellState;
use super::blocks::blocks_of_variables;
use super::step::Step;
use crate::kernel::{Enclosures, Graph};
use crate::precision::F64_BITS;
use crate::runtime::Gather;
use crate::scalar::QuickInterval;

/// A variable counts this much less if an earlier block is still open.
const LATER_BLOCK: f64 = 1.0 / 256.0;
/// A block is open while a side has this many times its least width. The errors of earlier blocks may keep it above that.
const OPEN: f64 = 4096.0;
/// After this many steps without a cut, a side counts four times as much.
const PATIENCE: f64 = 32.0;

/// A rule for bisection.
pub(super) trait Bisection: Sync {
    /// The side to cut; `None` if all are too narrow.
    fn side(&self, step: &mut Step, state: &mut CellState) -> Option<usize>;

    /// All sides, the most promising first.
    fn order(&self, step: &mut Step) -> Vec<usize>;
}

/// The side along which the equations bend most, in the first block of variables that is open.
pub(super) struct MostBentSide {
    /// The block of each variable.
    blocks: Vec<usize>,
}

impl MostBentSide {
    pub fn new(graph: &Graph) -> Self {
        Self { blocks: blocks_of_variables(&graph.incidence(), graph.variables()) }
    }

    fn first_open_block(&self, step: &mut Step) -> Option<usize> {
        let enclosures = step.rest.enclosures()?;
        (0..self.blocks.len())
            .filter(|&k| enclosures.excess(k) > OPEN)
            .map(|k| self.blocks[k])
            .min()
    }
}

impl Bisection for MostBentSide {
    fn side(&self, step: &mut Step, state: &mut CellState) -> Option<usize> {
        let (widths, first) = (step.rest.cell().widths(), self.first_open_block(step));
        if std::mem::replace(&mut state.block, first) != first {
            state.ages.fill(0);
        }
        // Propagation knows nothing of a cell that is narrower than its floats, nor of an equation at a pole.
        let is_narrow = step.cell.bits > F64_BITS || state.is_resolved;
        let (scores, patience) = match &step.diagnosis {
            Some(diagnosis) => {
                (diagnosis.curvatures.clone(), if is_narrow { 1.0 } else { PATIENCE })
            }
            None if is_narrow || step.calls.undefined.is_some() => {
                return state.side_to_cut(&widths, &|k| widths[k] / step.strategy.whole[k], 1.0);
            }
            None => (smears(step.rest.enclosures()?), PATIENCE),
        };
        let weight = |k: usize| {
            if first.is_some_and(|first| self.blocks[k] > first) { LATER_BLOCK } else { 1.0 }
        };
        state.side_to_cut(&widths, &|k| weight(k) * scores[k], patience)
    }

    fn order(&self, step: &mut Step) -> Vec<usize> {
        let smears = step.rest.enclosures().map(smears).unwrap_or_default();
        let mut order = Vec::from_iter(0..smears.len());
        order.sort_by(|&a, &b| {
            self.blocks[a].cmp(&self.blocks[b]).then(smears[b].total_cmp(&smears[a]))
        });
        order
    }
}

/// For each variable, the sum over the equations of the share of the range that is due to the width of its slope. An
/// equation that is nearly linear on the cell adds little, since the contractors deal with it.
fn smears(enclosures: &mut Enclosures) -> Vec<f64> {
    /// Stands for an unbounded slope or width, and leaves room for their product.
    const VAST: f64 = 1e150;
    /// The score of a side in which all equations are linear, so that its age can count.
    const LEAST: f64 = 1e-9;
    let width = |(k, side): (usize, &QuickInterval)| {
        if enclosures.is_resolved(k) { 0.0 } else { side.width().min(VAST) }
    };
    let widths: Vec<f64> = enclosures.sides().iter().enumerate().map(width).gather();
    let mut sums: Vec<f64> =
        widths.iter().map(|&width| if width > 0.0 { LEAST } else { 0.0 }).gather();
    enclosures.for_each_gradient(|row| {
        let range: f64 =
            row.iter().map(|&(k, slope)| slope.magnitude().min(VAST) * widths[k]).sum();
        for &(k, slope) in row.iter().filter(|_| range > 0.0) {
            sums[k] += slope.width().min(VAST) * widths[k] / range;
        }
    });
    sums
}
