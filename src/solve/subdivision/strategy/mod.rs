//! What is done to one open cell: contractors narrow or exclude it, and then it is cut in two or gets a higher precision.
//!
//! These files only choose. Each test and each cut is made by the kernel's `RemainingCells`.
//!
//! | file | decides |
//! | --- | --- |
//! | `step` | the course of one step. Read it after [`Strategy::new`] |
//! | `contractors` | how each kind of test is applied |
//! | `simplex`, `multipliers` | the combinations of a linear relaxation, and of a Taylor model |
//! | `schedule` | which contractors are worth their work |
//! | `bisection`, `blocks` | which side is cut |
//! | `cofactors` | when a whole round is tested by cofactors |
//! | `cell_state`, `costs` | what a cell carries from step to step, and what a Taylor model costs |

mod bisection;
mod blocks;
mod cell_state;
mod cofactors;
mod contractors;
mod costs;
mod multipliers;
mod schedule;
mod simplex;
mod step;

use std::sync::OnceLock;

use crate::kernel::{Cell, Domain, Equations, GraphOptions, Paving, Resolution};
use crate::precision::F64_BITS;
use crate::runtime::Gather;
use crate::scalar::Range;
use crate::system::{System, count_of_monomials};
use bisection::{Bisection, MostBentSide};
use contractors::{
    Contractor, GaussianElimination, Injectivity, LinearProgram, Shaving, TaylorModel,
};
use costs::work_of_model;
use schedule::Schedule;

pub(super) use cell_state::{CellState, Obstacle, SearchCell};
pub(super) use cofactors::CofactorStrategy;

/// Near zero, a variable is resolved as if its size were this share of its unit.
const SHARE_OF_THE_UNIT: f64 = 1.0 / 1024.0;
/// A series is truncated at the fourth order if that has at most this many terms, and else at the second.
const FEW_TERMS: usize = 150;

/// The order of the cells: breadth first within a round, so that all roots turn up early, and depth first among rounds.
#[derive(Clone, Copy)]
pub(super) struct Queue {
    /// The most cells in one round.
    pub round: usize,
}

impl Queue {
    /// A round never has more cells.
    pub const LARGEST_ROUND: usize = 1 << 15;

    /// With rounds whose cells have about a million sides at most, which bounds the memory.
    pub fn for_sides(sides: usize) -> Self {
        Self { round: Self::LARGEST_ROUND.min(2 + (1 << 20) / sides) }
    }
}

/// The parts of a search in one real box.
pub(super) struct Strategy<'a> {
    pub equations: &'a Equations,
    /// The widths of the whole box.
    pub whole: Vec<f64>,
    resolution: Resolution,
    /// They follow constraint propagation, at first in this order.
    contractors: Vec<&'a dyn Contractor>,
    schedule: Schedule,
    bisection: Box<dyn Bisection>,
    pub queue: Queue,
    /// See [`costs::useful_bits`]. Few searches ask for them.
    useful_bits: OnceLock<f64>,
}

/// A real system, prepared for the tests on cells.
pub(super) fn equations_of(system: &System, options: GraphOptions) -> Equations {
    let order = |system: &System| {
        let is_small = count_of_monomials(system.variables().len(), 4) <= FEW_TERMS;
        system.affordable_order(if is_small { 4 } else { 2 }, usize::MAX)
    };
    Equations::new(system, options, order)
}

/// The widths of a box. Sides of cells are compared as shares of these, and a side of width zero has the share 0.
pub(super) fn widths_of(sides: &[Range]) -> Vec<f64> {
    Cell::new(sides).widths().into_iter().map(|width| width.max(f64::MIN_POSITIVE)).gather()
}

impl<'a> Strategy<'a> {
    /// The default strategy.
    pub fn new(equations: &'a Equations, sides: &[Range]) -> Self {
        let contractors: Vec<&dyn Contractor> =
            vec![&Injectivity, &GaussianElimination, &LinearProgram, &Shaving, &TaylorModel];
        let bisection = Box::new(MostBentSide::new(equations.graph()));
        Self::of_parts(equations, sides, contractors, bisection, Queue::for_sides(sides.len()))
    }

    fn of_parts(
        equations: &'a Equations,
        sides: &[Range],
        contractors: Vec<&'a dyn Contractor>,
        bisection: Box<dyn Bisection>,
        queue: Queue,
    ) -> Self {
        let (whole, units) = (widths_of(sides), equations.input().balance());
        let least_size =
            |(whole, log2_unit): (&f64, &f64)| SHARE_OF_THE_UNIT * whole.min(log2_unit.exp2());
        let resolution = Resolution(whole.iter().zip(units).map(least_size).gather());
        let estimates: Vec<f64> =
            contractors.iter().map(|contractor| contractor.estimated_work(equations)).gather();
        let schedule = Schedule::new(equations.graph().work(), &estimates);
        Self {
            equations,
            whole,
            resolution,
            contractors,
            schedule,
            bisection,
            queue,
            useful_bits: OnceLock::new(),
        }
    }

    pub fn domain(&self) -> Domain<'_> {
        Domain::Real(self.equations, &self.resolution)
    }

    /// The box as one open cell.
    pub fn paving(&self, sides: &[Range]) -> Paving<'_, CellState> {
        Paving::new(self.domain(), sides, CellState::new(sides.len()), self.queue.round)
    }

    /// Takes stock of the steps since the last call, and chooses the contractors for this many cells.
    pub fn plan(&self, cells: usize) {
        self.schedule.plan_for(cells);
    }

    /// The estimated work of a step at this precision level.
    pub fn cost(&self, bits: usize) -> f64 {
        match bits {
            F64_BITS => self.schedule.work_of_a_step(),
            _ => work_of_model(self.equations, bits, self.equations.order()),
        }
    }
}
