//! One step on an open cell: it is excluded, narrowed, cut in two, or given a higher precision.
//!
//! This file only chooses. Each test and each cut is made by the kernel's [`RemainingCells`].

use std::sync::OnceLock;

use super::multipliers::{Diagnosis, LeastSquares};
use crate::kernel::{
    Cell, Contraction, Equations, OpenCell, RemainingCells, UndefinedCall, branch_point,
};
use crate::precision::{DD_BITS, F64_BITS, LONG_BITS, next_level};
use crate::runtime::Gather;
use crate::scalar::{Interval, Range, max_magnitude};
use crate::system::{System, count_of_monomials};

/// A side is cut at this share of its width. Roots often lie at simple fractions, and one on a cut keeps two cells
/// open.
const CUT: f64 = 0.4921;
/// A cell is not cut if narrowing has reduced the side that would be cut to this share of its width.
const HALVED: f64 = 0.5;
/// Nor is it cut if any side has shrunk to this share, since its next model will be very different.
const COLLAPSED: f64 = 1.0 / 16.0;
/// Below this curvature the equations are as good as linear, and only errors can stop the narrowing.
const LOW_CURVATURE: f64 = 1.0 / 1024.0;
/// From this curvature on, the Jacobian varies by its own size on the cell, and cannot be proved nonsingular.
const HIGH_CURVATURE: f64 = 1.0;
/// Narrowing keeps each side above this share of the widest one, so that powers of it do not underflow.
const THINNEST: f64 = 1e-18;
/// After this many cuts of each side, an overflow is no longer due only to the width of the box.
const CUTS_BEFORE_LONG_FLOATS: usize = 12;
/// A step in long floats that takes up to this many nanoseconds is never postponed.
const CHEAP_STEP: f64 = 5e5;
/// No side is narrowed or cut below this width, since its rounding errors would underflow.
const LEAST_WIDTH: f64 = 1e-280;
/// A series is truncated at the fourth order if that has at most this many terms, and else at the second.
const FEW_TERMS: usize = 150;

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
    /// The curvature of the last model, summed over the variables.
    curvature: f64,
    /// For each side, the steps since it last became much narrower.
    ages: Vec<u32>,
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
            curvature: 0.0,
            ages: vec![0; sides],
        }
    }

    /// The state one step later.
    pub fn next(&self) -> Self {
        let ages = self.ages.iter().map(|age| age + 1).gather();
        Self { depth: self.depth + 1, obstacle: None, ages, ..*self }
    }

    fn after_cut(mut self, rest: &mut RemainingCells, side: Option<usize>) -> Self {
        match side.filter(|&k| rest.cut(k, CUT)) {
            Some(k) => (self.ages[k], self.weight) = (0, self.weight / 2.0),
            None => self.obstacle = Some(Obstacle::Indivisible),
        }
        self
    }

    /// Cuts the side that is widest as a share of the box, whose widths are `whole`.
    pub fn after_cutting_widest(self, rest: &mut RemainingCells, whole: &[f64]) -> Self {
        let widths = rest.cell().widths();
        let side = self.side_to_cut(&widths, &|k| widths[k] / whole[k]);
        self.after_cut(rest, side)
    }

    /// The side with the highest score. The score grows with a side's age, so that every side is cut eventually.
    fn side_to_cut(&self, widths: &[f64], score: &dyn Fn(usize) -> f64) -> Option<usize> {
        let urgency = |k: usize| score(k) * f64::from(1 + self.ages[k]).powi(2);
        (0..widths.len())
            .filter(|&k| widths[k] > LEAST_WIDTH)
            .max_by(|&a, &b| urgency(a).total_cmp(&urgency(b)))
    }
}

/// A real system, prepared for the tests on cells. `rounding_error` is as in [`Equations::new`].
pub(super) fn equations_of(system: &System, rounding_error: f64) -> Equations {
    let is_small = count_of_monomials(system.variables().len(), 4) <= FEW_TERMS;
    Equations::new(
        system,
        system.affordable_order(if is_small { 4 } else { 2 }, usize::MAX),
        rounding_error,
    )
}

/// The bits from which on the rounding errors are small beside the intervals in each equation that has some.
fn useful_bits(system: &System, coefficients: &[Interval]) -> f64 {
    /// A Taylor shift and a combination of equations may lose this many bits.
    const GUARD_BITS: f64 = 10.0;
    let (mut rest, mut most) = (coefficients, 0.0f64);
    for polynomial in system.polynomials() {
        let own = rest.split_off(..polynomial.terms().len()).unwrap_or_default();
        if polynomial.terms().any(|term| term.1.is_wide()) {
            let widest = polynomial.terms().map(|term| term.1.spread()).fold(0.0, f64::max);
            most = most.max((max_magnitude(own) / widest).log2() + GUARD_BITS);
        }
    }
    if system.has_intervals() { most } else { f64::INFINITY }
}

/// The widths of a box. Sides of cells are compared as shares of these, and a side of width zero has the share 0.
pub(super) fn widths_of(sides: &[Range]) -> Vec<f64> {
    Cell::new(sides).widths().into_iter().map(|width| width.max(f64::MIN_POSITIVE)).gather()
}

/// What all steps on one real box share.
pub(super) struct Stepper<'a> {
    pub equations: &'a Equations,
    /// The widths of the whole box.
    pub whole: Vec<f64>,
    /// Whether the equations are dense polynomials, which have most of the terms of their Taylor shifts. Interval
    /// evaluation then adds nothing to the tests on the model.
    is_dense: bool,
    /// See [`useful_bits`]. Few searches ask for them.
    useful_bits: OnceLock<f64>,
}

impl<'a> Stepper<'a> {
    pub fn new(equations: &'a Equations, sides: &[Range]) -> Self {
        let (system, terms) = (equations.system(), equations.intervals().len());
        let is_dense = system.is_polynomial()
            && system.expansion(1).is_ok_and(|shift| 3 * terms > 2 * shift.terms());
        Self { equations, whole: widths_of(sides), is_dense, useful_bits: OnceLock::new() }
    }

    /// Tries the cheap tests first, then narrows the cell, and cuts it if that gains little.
    /// Returns the state of what is left, unless nothing is.
    pub fn step(&self, cell: &SearchCell, rest: &mut RemainingCells) -> Option<CellState> {
        let system = self.equations.system();
        // The curvature is no guide with more equations than variables, since they are never all nearly linear.
        let may_be_injective = cell.curvature < HIGH_CURVATURE || !system.is_square();
        rest.exclude_beside_roots(may_be_injective.then_some(cell.bits));
        let flaw = if rest.is_empty() || self.is_dense { None } else { rest.exclude_by_ranges() };
        if rest.is_empty() {
            return None;
        }
        let flaw = match flaw {
            Some(flaw) => Some(flaw),
            None => match self.narrow(cell, rest) {
                Contraction::Excluded => return None,
                Contraction::Narrowed(diagnosis) => {
                    return Some(self.after_narrowing(cell, rest, &diagnosis));
                }
                Contraction::NoModel => {
                    branch_point(system, self.equations.intervals(), rest.bounds())
                }
            },
        };
        let next = CellState { obstacle: flaw.map(Obstacle::NotAnalytic), ..cell.next() };
        Some(next.after_cutting_widest(rest, &self.whole))
    }

    fn narrow(&self, cell: &SearchCell, rest: &mut RemainingCells) -> Contraction<Diagnosis> {
        let widths = cell.cell().widths();
        let widest = widths.iter().copied().fold(0.0, f64::max);
        let share =
            widths.iter().zip(&self.whole).map(|(own, whole)| own / whole).fold(0.0, f64::max);
        let least = |whole: &f64| (THINNEST * widest.min(share * whole)).max(LEAST_WIDTH);
        let least: Vec<f64> = self.whole.iter().map(least).gather();
        // Long floats do not overflow. Where they are expensive, it is cheaper to bisect a wide cell first.
        let is_worth_long_floats = || {
            cell.depth >= CUTS_BEFORE_LONG_FLOATS * self.whole.len()
                || self.cost(LONG_BITS) <= CHEAP_STEP
        };
        match rest.narrow::<LeastSquares>(cell.bits, &least) {
            Contraction::NoModel if cell.bits < LONG_BITS && is_worth_long_floats() => {
                rest.narrow::<LeastSquares>(LONG_BITS, &least)
            }
            contraction => contraction,
        }
    }

    /// Leaves the cell as it is if narrowing has gained much. Otherwise cuts it, or raises its precision if errors are to blame.
    fn after_narrowing(
        &self,
        old: &SearchCell,
        rest: &mut RemainingCells,
        diagnosis: &Diagnosis,
    ) -> CellState {
        let (mut state, widths) = (old.next(), rest.cell().widths());
        let side = state.side_to_cut(&widths, &|k| diagnosis.curvatures[k]);
        state.curvature =
            if diagnosis.is_dominated_by_errors { 0.0 } else { diagnosis.curvatures.iter().sum() };
        let mut has_progress = false;
        for (k, (new, old)) in widths.into_iter().zip(old.cell().widths()).enumerate() {
            if new < HALVED * old {
                state.ages[k] = 0;
                has_progress |= side == Some(k) || new < COLLAPSED * old;
            }
        }
        if state.bits > F64_BITS {
            rest.recenter();
        }
        let is_straight = diagnosis.curvatures.iter().all(|&curvature| curvature < LOW_CURVATURE);
        if has_progress {
            return state;
        } else if !diagnosis.is_dominated_by_errors && !is_straight {
            return state.after_cut(rest, side);
        }
        let useful = || useful_bits(self.equations.system(), self.equations.intervals());
        let may_gain =
            !state.is_hopeless && (state.bits as f64) < *self.useful_bits.get_or_init(useful);
        match next_level(state.bits).filter(|_| may_gain) {
            Some(bits) => {
                rest.recenter();
                CellState { bits, ..state }
            }
            None => CellState { obstacle: Some(Obstacle::DominatedByErrors), ..state }
                .after_cutting_widest(rest, &self.whole),
        }
    }

    /// The estimated work of a step at this precision level.
    pub fn cost(&self, bits: usize) -> f64 {
        self.cost_of_model(bits, self.equations.order())
    }

    /// The estimated work of a model with series to this order.
    pub fn cost_of_model(&self, bits: usize, order: usize) -> f64 {
        /// An elementary function's enclosure takes about this many operations.
        const CALL: usize = 1500;
        let (system, terms) = (self.equations.system(), self.equations.intervals().len());
        let Ok(expansion) = system.expansion(order) else { return f64::INFINITY };
        let calls = CALL * system.program().calls().count();
        let combinations = (expansion.variables() + 4) * (terms + expansion.monomials().len());
        (expansion.steps() + calls + combinations) as f64 * operation_costs(bits)[1]
    }
}

/// The estimated work of a product and a sum at a precision level: for plain numbers, and for enclosures.
pub(super) fn operation_costs(bits: usize) -> [f64; 2] {
    match bits {
        F64_BITS => [0.5, 5.0],
        DD_BITS => [6.0, 60.0],
        LONG_BITS => [120.0, 400.0],
        _ => [200.0, 550.0],
    }
}
