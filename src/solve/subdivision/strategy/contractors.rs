//! The contractors: the ways to narrow a cell after constraint propagation.

use super::cell_state::LEAST_WIDTH;
use super::costs::work_of_model;
use super::multipliers::LeastSquares;
use super::step::Step;
use super::{schedule, simplex};
use crate::kernel::{Contraction, Enclosures, Equations, ExclusionRegion, NoRoot, Relaxation};
use crate::precision::{F64_BITS, LONG_BITS};
use crate::runtime::{Gather, is_stopped};

/// A way to narrow or exclude a cell.
pub(super) trait Contractor: Sync {
    /// The work of one run, before any has been counted.
    fn estimated_work(&self, equations: &Equations) -> f64;

    /// Returns the work that it has done, or `None` if it does not apply to this cell.
    fn contract(&self, step: &mut Step) -> Option<usize>;
}

impl Step<'_, '_> {
    /// Runs tests on what propagation has found, and returns their work.
    fn counted(
        &mut self,
        tests: &mut dyn FnMut(&mut Enclosures) -> Result<(), NoRoot>,
    ) -> Option<usize> {
        let before = self.rest.enclosures()?.work();
        self.rest.contract(tests);
        Some(self.rest.enclosures()?.work() - before)
    }
}

/// The least and the greatest value of each variable on a linear relaxation.
pub(super) struct LinearProgram;

impl Contractor for LinearProgram {
    fn estimated_work(&self, equations: &Equations) -> f64 {
        /// About this many pivots are taken for each row.
        const PIVOTS: f64 = 4.0;
        let (rows, columns) = equations.graph().shape();
        (8 * equations.graph().work()) as f64
            + PIVOTS * (rows * simplex::work_of_pivot(rows, columns)) as f64
    }

    fn contract(&self, step: &mut Step) -> Option<usize> {
        step.counted(&mut |enclosures| {
            let wanted: Vec<bool> =
                (0..enclosures.sides().len()).map(|k| !enclosures.is_resolved(k)).gather();
            enclosures.relax(&mut |relaxation| simplex::narrow(relaxation, &wanted))
        })
    }
}

/// An interval Newton step on a linear relaxation, in sparse arithmetic.
pub(super) struct GaussianElimination;

impl Contractor for GaussianElimination {
    fn estimated_work(&self, equations: &Equations) -> f64 {
        /// Where more than one entry in this many is not zero, a linear program costs no more, and gives better bounds.
        const SPARSITY: usize = 4;
        let entries: usize = equations.graph().incidence().iter().map(Vec::len).sum();
        let is_sparse = SPARSITY * entries <= equations.graph().variables().pow(2);
        if is_sparse { (16 * equations.graph().work()) as f64 } else { f64::INFINITY }
    }

    fn contract(&self, step: &mut Step) -> Option<usize> {
        step.counted(&mut |enclosures| enclosures.relax(&mut Relaxation::eliminate))
    }
}

/// The test that the equations are injective from the cell to the nearest known root. It settles a monotone system at once.
pub(super) struct Injectivity;

impl Contractor for Injectivity {
    fn estimated_work(&self, equations: &Equations) -> f64 {
        (12 * equations.graph().work()) as f64
    }

    fn contract(&self, step: &mut Step) -> Option<usize> {
        let (bounds, whole) = (step.rest.cell().bounds(), &step.strategy.whole);
        let distance = |region: &ExclusionRegion| -> f64 {
            let gaps = region
                .bounds
                .iter()
                .zip(&bounds)
                .map(|(root, side)| (side.lo() - root.hi()).max(root.lo() - side.hi()));
            gaps.zip(whole).map(|(gap, whole)| gap.max(0.0) / whole).sum()
        };
        let simple =
            step.rest.regions().iter().enumerate().filter(|(_, region)| region.is_simple());
        let (nearest, _) =
            simple.map(|(i, region)| (i, distance(region))).min_by(|a, b| a.1.total_cmp(&b.1))?;
        step.rest.exclude_by_slopes(nearest);
        let search = step.rest.regions().len() * bounds.len();
        Some(search + self.estimated_work(step.strategy.equations) as usize)
    }
}

/// Propagation on slices of the sides, in the order of their smears, for as long as that gains enough.
pub(super) struct Shaving;

impl Shaving {
    /// More slices refute more, at a cost that grows less than their number.
    const SLICES: usize = 6;
    /// A side that gains less than this has failed.
    const LEAST_GAIN: f64 = 0.05;
    /// Shaving ends once this many sides in a row have failed.
    const PATIENCE: usize = 2;
    /// One more may fail for every so many sides, since the order says less in a large system.
    const SIDES_PER_FAILURE: usize = 8;

    /// Shaves one side, and again while that halves it. Returns the gain on all sides.
    fn shave(enclosures: &mut Enclosures, k: usize) -> Result<f64, NoRoot> {
        let mut total = 0.0;
        while !enclosures.is_resolved(k) && !is_stopped(0) {
            let before = enclosures.sides()[k].width();
            total += enclosures.shave(k, Self::SLICES)?;
            if enclosures.sides()[k].width() > before / 2.0 {
                break;
            }
        }
        Ok(schedule::gain_of_ratio((-total).exp2()))
    }
}

impl Contractor for Shaving {
    fn estimated_work(&self, equations: &Equations) -> f64 {
        (2 * Self::SLICES * Self::PATIENCE * equations.graph().work()) as f64
    }

    fn contract(&self, step: &mut Step) -> Option<usize> {
        let order = step.strategy.bisection.order(step);
        step.counted(&mut |enclosures| {
            let patience = Self::PATIENCE + order.len() / Self::SIDES_PER_FAILURE;
            let mut failures = 0;
            for &k in &order {
                if failures < patience && !enclosures.is_resolved(k) {
                    let has_failed = Self::shave(enclosures, k)? < Self::LEAST_GAIN;
                    failures = if has_failed { failures + 1 } else { 0 };
                }
            }
            Ok(())
        })
    }
}

/// Combinations of the equations' Taylor models, in which terms of every degree can cancel. It alone runs in every precision.
pub(super) struct TaylorModel;

impl TaylorModel {
    /// Each side is kept above this share of the widest one, so that powers of it do not underflow.
    const THINNEST: f64 = 1e-18;
    /// After this many cuts of each side, an overflow is no longer due only to the width of the box.
    const CUTS_BEFORE_LONG_FLOATS: usize = 12;
    /// A model in long floats that takes up to this many nanoseconds is never postponed.
    const CHEAP: f64 = 5e5;

    fn least_widths(step: &Step) -> Vec<f64> {
        let (widths, whole) = (step.rest.cell().widths(), &step.strategy.whole);
        let widest = widths.iter().copied().fold(0.0, f64::max);
        let share = widths.iter().zip(whole).map(|(own, whole)| own / whole).fold(0.0, f64::max);
        whole
            .iter()
            .map(|whole| (Self::THINNEST * widest.min(share * whole)).max(LEAST_WIDTH))
            .gather()
    }
}

impl Contractor for TaylorModel {
    fn estimated_work(&self, equations: &Equations) -> f64 {
        work_of_model(equations, F64_BITS, equations.order())
    }

    fn contract(&self, step: &mut Step) -> Option<usize> {
        step.calls.are_analytic.then_some(())?;
        let (cell, equations, least) =
            (step.cell, step.strategy.equations, Self::least_widths(step));
        let work_in = |bits: usize| work_of_model(equations, bits, equations.order());
        let (mut work, mut outcome) =
            (work_in(cell.bits), step.rest.narrow::<LeastSquares>(cell.bits, &least));
        // Long floats do not overflow. Where they are expensive, it is cheaper to bisect a wide cell first.
        if matches!(outcome, Contraction::NoModel)
            && cell.bits < LONG_BITS
            && (cell.depth >= Self::CUTS_BEFORE_LONG_FLOATS * least.len()
                || work_in(LONG_BITS) <= Self::CHEAP)
        {
            (work, outcome) =
                (work + work_in(LONG_BITS), step.rest.narrow::<LeastSquares>(LONG_BITS, &least));
        }
        if let Contraction::Narrowed(diagnosis) = outcome {
            step.diagnosis = Some(diagnosis);
        }
        Some(work as usize)
    }
}
