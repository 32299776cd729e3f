//! The proof that a box holds no real roots but known ones.
//!
//! A [`Paving`] keeps one promise: each real root in its box is one of a zone's own, or lies in an
//! open piece, or in a box that was given up. Whoever drives it only adds zones and gives up pieces.
//!
//! | file | job |
//! | --- | --- |
//! | `cell`, `equations` | parts of the box, and the precisions |
//! | `ranges`, `model`, `narrowing` | the tests that exclude and narrow a cell |
//! | `region` | the tests that leave a cell to a known root |
//! | `piece` | one step on one cell |
//! | `multipliers`, `effort` | which combinations and cofactors are tried; nothing of these is believed |

mod cell;
mod contraction;
mod equations;
mod model;
pub(crate) mod ranges;
mod region;

pub(crate) use cell::{Arithmetic, Cell, around, exactly, hull, intersection, meet, width};
pub(crate) use contraction::{CofactorTest, Narrowed, Narrowing, order_for};
pub(crate) use equations::{Equations, Tier};
pub(crate) use model::Model;
pub(crate) use ranges::{Flaw, branch_point, of_equations};
pub(crate) use region::{ExclusionRegion, Position, are_all_roots, first_repeat, tripled};

use crate::Result;
use crate::runtime::{Control, Gather, Workers, is_stopped};
use crate::scalar::{Interval, Range};
use crate::solve::{Effort, Piece, Stepper, step_cost};
use crate::system::System;

/// A round works on this many pieces at most. The others wait on a stack, which bounds the memory.
pub(crate) const ROUND: usize = 1 << 15;
/// The nanoseconds of work that a thread takes at once: several times what starting it costs.
const GRAIN: f64 = 3e5;

pub(crate) struct Paving<'a> {
    equations: &'a Equations,
    whole: Vec<f64>,
    /// Neighbours in the list are mostly neighbours in space.
    open: Vec<Piece>,
    waiting: Vec<Vec<Piece>>,
    has_gaps: bool,
}

impl<'a> Paving<'a> {
    /// The sides must lie within the range of floats.
    pub fn new(equations: &'a Equations, sides: &[Range]) -> Self {
        let cell = Cell::new(sides);
        // Sides are compared by their shares of these, and a flat one has the share 0.
        let whole = cell.widths().into_iter().map(|width| width.max(f64::MIN_POSITIVE)).gather();
        Self {
            equations,
            whole,
            open: vec![Piece::new(cell)],
            waiting: Vec::new(),
            has_gaps: false,
        }
    }

    /// The pieces of the next round; none once the work has ended.
    pub fn open(&self) -> &[Piece] {
        &self.open
    }

    pub fn system(&self) -> &System {
        &self.equations.system
    }

    /// The widths of the box.
    pub fn whole(&self) -> &[f64] {
        &self.whole
    }

    /// The pieces of the next round, and those that wait.
    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.open.iter().chain(self.waiting.iter().flatten())
    }

    /// Whether the box is proved to hold no real roots but those of the zones that were given.
    pub fn is_complete(&self) -> bool {
        !self.has_gaps && self.pieces().next().is_none()
    }

    /// About the nanoseconds of a step on the piece.
    pub fn cost_of(&self, piece: &Piece) -> f64 {
        self.equations.cost(piece.tier, self.equations.order)
    }

    /// Spares the marked pieces, and no others, a higher precision and cofactors.
    pub fn set_hopeless(&mut self, marks: &[bool]) {
        self.open.iter_mut().zip(marks).for_each(|(piece, &mark)| piece.is_hopeless = mark);
    }

    /// Ends the work on the marked pieces. The paving is then never complete.
    pub fn give_up(&mut self, marks: &[bool]) {
        let mut marks = marks.iter();
        self.has_gaps |= marks.clone().any(|&mark| mark);
        self.open.retain(|_| marks.next() != Some(&true));
        self.refill();
    }

    /// One step on each open piece. The zones must be of this system, or of one with all its roots.
    ///
    /// Fails if the call is stopped, and then changes nothing.
    pub fn advance(&mut self, regions: &[&ExclusionRegion], workers: &Workers) -> Result<()> {
        let stepper = Stepper { equations: self.equations, whole: &self.whole, regions };
        let effort = Effort::choose(&stepper, &self.open, workers)?;
        let highest = self.open.iter().map(|piece| piece.tier).max().unwrap_or(Tier::Floats);
        let cost = step_cost(&stepper, highest) + effort.as_ref().map_or(0.0, |effort| effort.cost);
        let step_on_all = |pieces: &&[Piece], _: &Control| {
            let bounds: Vec<Vec<Interval>> =
                pieces.iter().map(|piece| piece.cell.bounds()).gather();
            let surroundings = tripled(&hull(&bounds));
            let near: Vec<&ExclusionRegion> = regions
                .iter()
                .copied()
                .filter(|region| meet(&region.reach, &surroundings))
                .gather();
            let (stepper, mut next) = (Stepper { regions: &near, ..stepper }, Vec::new());
            for piece in pieces.iter().take_while(|_| !is_stopped(cost as usize)) {
                let parts = stepper.step(piece);
                if !parts.is_empty()
                    && !effort.as_ref().is_some_and(|effort| effort.excludes(&stepper, piece))
                {
                    next.extend(parts);
                }
            }
            next
        };
        let shares: Vec<&[Piece]> = self.open.chunks(1 + (GRAIN / cost) as usize).gather();
        self.open = workers.map(&shares, &step_on_all)?.into_iter().flatten().gather();
        self.refill();
        Ok(())
    }

    fn refill(&mut self) {
        if self.open.len() > ROUND {
            self.waiting.push(self.open.split_off(self.open.len() / 2));
        } else if self.open.is_empty() {
            self.open = self.waiting.pop().unwrap_or_default();
        }
    }
}
