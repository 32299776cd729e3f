//! The subdivision of a box, with the cells that are still open: neither excluded nor given up.

use super::cell::{Cell, hull, meet};
use super::region::{ExclusionRegion, tripled};
use super::remaining::{Domain, RemainingCells};
use crate::Result;
use crate::kernel::list::RootList;
use crate::runtime::{Control, Gather, Workers, interrupt, is_stopped};
use crate::scalar::{Interval, Range};

/// Up to this many known roots, a step sees them all, and not only those nearby.
const FEW_ROOTS: usize = 8;

/// A cell, with the state `S` that the caller uses to choose its next step. It dereferences to that state.
#[derive(Clone, Debug)]
pub(crate) struct OpenCell<S> {
    cell: Cell,
    state: S,
}

/// One step on a cell: it runs tests on the remainder, and gives the state of what is left.
pub(crate) type CellStep<'a, S> =
    &'a (dyn Fn(&OpenCell<S>, &mut RemainingCells) -> Option<S> + Sync);

impl<S> std::ops::Deref for OpenCell<S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.state
    }
}

impl<S: Clone> OpenCell<S> {
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// Runs a step. The resulting cells hold all roots of this one, except the known roots of the `regions`. They keep
    /// this cell's state if the step returns none.
    pub fn after(
        &self,
        step: CellStep<S>,
        domain: Domain,
        regions: &[&ExclusionRegion],
    ) -> Vec<Self> {
        let mut remainder = RemainingCells::new(domain, regions, &self.cell);
        let state = step(self, &mut remainder);
        let state = state.as_ref().unwrap_or(&self.state);
        remainder.into_cells().into_iter().map(|cell| Self { cell, state: state.clone() }).gather()
    }
}

/// A subdivision of a box. Its invariant holds whatever steps it is given: each root in the box is in the list of known
/// roots, or lies in an open cell, or in a cell that was given up.
pub(crate) struct Paving<'a, S> {
    domain: Domain<'a>,
    /// Neighbours in the list are mostly neighbours in space.
    open: Vec<OpenCell<S>>,
    /// A round works on at most `round` cells. The others wait on a stack, which bounds the memory.
    waiting: Vec<Vec<OpenCell<S>>>,
    round: usize,
    has_gaps: bool,
}

impl<'a, S: Clone + Send + Sync> Paving<'a, S> {
    /// The sides must lie within the range of floats.
    pub fn new(domain: Domain<'a>, sides: &[Range], state: S, round: usize) -> Self {
        let open = vec![OpenCell { cell: Cell::new(sides), state }];
        Self { domain, open, waiting: Vec::new(), round, has_gaps: false }
    }

    /// The cells of the next round; none once the work has ended.
    pub fn open(&self) -> &[OpenCell<S>] {
        &self.open
    }

    /// Mutable access to the states of those cells.
    pub fn states_mut(&mut self) -> impl Iterator<Item = &mut S> {
        self.open.iter_mut().map(|open| &mut open.state)
    }

    /// The cells of the next round, and those that wait.
    pub fn cells(&self) -> impl Iterator<Item = &OpenCell<S>> {
        self.open.iter().chain(self.waiting.iter().rev().flatten())
    }

    /// Whether the box is proved to hold no roots but those of the list that was given.
    pub fn is_complete(&self) -> bool {
        !self.has_gaps && self.cells().next().is_none()
    }

    /// Ends the work on the marked cells. The paving is then never complete.
    pub fn give_up(&mut self, marks: &[bool]) {
        let mut marks = marks.iter();
        self.has_gaps |= marks.clone().any(|&mark| mark);
        self.open.retain(|_| marks.next() != Some(&true));
        self.refill();
    }

    /// One step on each open cell, where a step takes about `cost` units of work and a thread takes `batch` cells at once.
    /// The list must be of this system, or of one with all its roots.
    ///
    /// Fails if the call is stopped, and then changes nothing.
    pub fn advance(
        &mut self,
        step: CellStep<S>,
        known: &RootList,
        (cost, batch): (usize, usize),
        workers: &Workers,
    ) -> Result<()> {
        let (domain, regions) = (self.domain, known.regions());
        let step_on_batch = |cells: &&[OpenCell<S>], _: &Control| {
            let bounds: Vec<Vec<Interval>> = cells.iter().map(|open| open.cell.bounds()).gather();
            let surroundings = tripled(&hull(&bounds));
            let near: Vec<&ExclusionRegion> = regions
                .iter()
                .copied()
                .filter(|region| {
                    regions.len() <= FEW_ROOTS || meet(&region.exclusion_bounds, &surroundings)
                })
                .gather();
            let mut next = Vec::new();
            for open in cells.iter().take_while(|_| !is_stopped(cost)) {
                next.extend(open.after(step, domain, &near));
            }
            next
        };
        let batches: Vec<&[OpenCell<S>]> = self.open.chunks(batch).gather();
        self.open = workers.map(&batches, &step_on_batch)?.into_iter().flatten().gather();
        self.refill();
        Ok(())
    }

    /// One step on the oldest open cell, on this thread and with no known roots. Returns that cell unless it is excluded.
    ///
    /// Fails if the call is stopped, and then changes nothing.
    pub fn advance_oldest(&mut self, step: CellStep<S>) -> Result<Option<Cell>> {
        let Some(oldest) = self.open.first() else { return Ok(None) };
        let next = oldest.after(step, self.domain, &[]);
        interrupt::check()?;
        let (cell, is_excluded) = (self.open.remove(0).cell, next.is_empty());
        self.open.extend(next);
        self.refill();
        Ok((!is_excluded).then_some(cell))
    }

    fn refill(&mut self) {
        if self.open.len() > self.round {
            self.waiting.push(self.open.split_off(self.open.len() / 2));
        } else if self.open.is_empty() {
            self.open = self.waiting.pop().unwrap_or_default();
        }
    }
}
