//! One step on an open cell: it is excluded, narrowed, cut in two, or given a higher precision.

use super::contractors::{Contractor, GaussianElimination, Injectivity, TaylorModel};
use super::costs::useful_bits;
use super::multipliers::Diagnosis;
use super::{CellState, Obstacle, SearchCell, Strategy, schedule};
use crate::kernel::{Calls, RemainingCells};
use crate::precision::{F64_BITS, next_level};

/// A cell is not cut if the contractors have reduced the side that would be cut to this share of its width.
const HALVED: f64 = 0.5;
/// Nor is it cut if any side has shrunk to this share, since its next model will be very different.
const COLLAPSED: f64 = 1.0 / 16.0;
/// Below this curvature the equations are as good as linear, and only errors can stop the narrowing.
const LOW_CURVATURE: f64 = 1.0 / 1024.0;
/// From this curvature on, the Jacobian varies by its own size on the cell, and cannot be proved nonsingular.
const HIGH_CURVATURE: f64 = 1.0;

/// One step on a cell, as far as it has come.
pub(super) struct Step<'a, 'b> {
    pub strategy: &'a Strategy<'a>,
    pub cell: &'a SearchCell,
    pub rest: &'a mut RemainingCells<'b>,
    pub calls: Calls,
    /// What a Taylor model has found, if one was made.
    pub diagnosis: Option<Diagnosis>,
}

impl Strategy<'_> {
    /// One step on a cell. Returns the state of what is left, unless nothing is.
    pub fn step(&self, cell: &SearchCell, rest: &mut RemainingCells) -> Option<CellState> {
        // The curvature is no guide with more equations than variables, since they are never all nearly linear.
        let is_square = self.equations.system().is_square();
        let may_be_injective =
            cell.curvature.is_some_and(|curvature| curvature < HIGH_CURVATURE || !is_square);
        rest.exclude_beside_roots(may_be_injective.then_some(cell.bits));
        if rest.is_empty() {
            return None;
        }
        let calls = rest.propagate();
        let work = rest.enclosures().map_or(0, |enclosures| enclosures.work());
        let state = calls
            .and_then(|calls| Step { strategy: self, cell, rest, calls, diagnosis: None }.run());
        self.schedule.note_step(rest.count(), work);
        state
    }
}

impl Step<'_, '_> {
    /// The rest of a step, after constraint propagation.
    fn run(mut self) -> Option<CellState> {
        let propagated = self.rest.cell().widths();
        // Only a Taylor model can tell whether a cell needs more precision, so the schedule has no say on the last two.
        match (self.cell.bits, self.cell.is_resolved) {
            (F64_BITS, false) => self.run_scheduled(),
            (F64_BITS, true) => self.run_all(&[&Injectivity, &GaussianElimination, &TaylorModel]),
            _ => self.run_all(&[&TaylorModel]),
        }
        (!self.rest.is_empty()).then(|| self.conclude(&propagated))
    }

    fn run_scheduled(&mut self) {
        let Strategy { contractors, schedule, .. } = self.strategy;
        for number in schedule.due_on(self.cell.cell()) {
            if self.rest.is_empty() || self.is_resolved() || self.needs_precision() {
                break;
            }
            let before = self.rest.cell().widths();
            let Some(work) = contractors[number].contract(self) else { continue };
            let is_settled = self.rest.is_empty() || self.needs_precision();
            let gain =
                if is_settled { 1.0 } else { schedule::gain(&before, &self.rest.cell().widths()) };
            schedule.note_run(number, gain, work);
        }
    }

    fn run_all(&mut self, contractors: &[&dyn Contractor]) {
        for contractor in contractors {
            if !self.rest.is_empty() {
                contractor.contract(self);
            }
        }
    }

    /// Whether all sides are as narrow as the contractors in `f64` make them.
    fn is_resolved(&mut self) -> bool {
        let sides = self.strategy.whole.len();
        self.rest
            .enclosures()
            .is_some_and(|enclosures| (0..sides).all(|k| enclosures.is_resolved(k)))
    }

    /// Whether the Taylor model shows that errors stop the narrowing, so that a cut would not help.
    fn needs_precision(&self) -> bool {
        self.diagnosis.as_ref().is_some_and(|diagnosis| {
            let curvature = diagnosis.curvatures.iter().copied().fold(0.0, f64::max);
            // In `f64`, one side may be narrowed down to its errors while others are still wide.
            let has_wide_sides = self.cell.bits == F64_BITS && curvature >= HIGH_CURVATURE;
            curvature < LOW_CURVATURE || (diagnosis.is_dominated_by_errors && !has_wide_sides)
        })
    }

    /// Leaves the cell as it is if it has shrunk much from these widths. Otherwise cuts it, or raises its precision.
    fn conclude(mut self, before: &[f64]) -> CellState {
        let (strategy, mut state) = (self.strategy, self.cell.next());
        state.obstacle = self.calls.undefined.map(Obstacle::NotAnalytic);
        state.is_resolved = self.is_resolved();
        state.curvature =
            self.diagnosis.as_ref().map(|diagnosis| match diagnosis.is_dominated_by_errors {
                true => 0.0,
                false => diagnosis.curvatures.iter().sum(),
            });
        let widths = self.rest.cell().widths();
        // A cell that has just been resolved waits for Newton's method to find its root.
        let mut has_progress = state.is_resolved && !self.cell.is_resolved;
        let side = strategy.bisection.side(&mut self, &mut state);
        for (k, old) in self.cell.cell().widths().into_iter().enumerate() {
            if widths[k] < HALVED * old {
                state.ages[k] = 0;
            }
            let enough = if side == Some(k) { HALVED } else { COLLAPSED };
            has_progress |= widths[k] < enough * before[k];
        }
        if state.bits > F64_BITS {
            self.rest.recenter();
        }
        if has_progress {
            return state;
        } else if !self.needs_precision() {
            return state.after_cut(self.rest, side);
        }
        let useful = || useful_bits(strategy.equations);
        let may_gain =
            !state.is_hopeless && (state.bits as f64) < *strategy.useful_bits.get_or_init(useful);
        match next_level(state.bits).filter(|_| may_gain) {
            Some(bits) => {
                self.rest.recenter();
                CellState { bits, ..state }
            }
            None => CellState { obstacle: Some(Obstacle::DominatedByErrors), ..state }
                .after_cutting_widest(self.rest, &strategy.whole),
        }
    }
}
