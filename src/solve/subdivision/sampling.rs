//! Which open cells are searched for a start.

use super::failures::{Failures, Severity, flaw_of};
use super::groups::Group;
use super::newton::LocalNewton;
use super::open_cells::OpenCells;
use super::starts::{Start, share};
use super::step::SearchCell;
use crate::Result;
use crate::kernel::{ExclusionRegion, meet, tripled, width};
use crate::precision::F64_BITS;
use crate::runtime::{Gather, Workers};
use crate::scalar::Range;

/// Newton's method costs about as much as ten steps on a cell, and runs from one cell in this many.
const CELLS_PER_START: usize = 48;
/// Newton's method on this many cells is worth a thread.
const STARTS_AT_ONCE: usize = 4;
/// The middle of a group is a start too once the group is this share of the box.
const SMALL_GROUP: f64 = 1.0 / 256.0;
/// Its multiples spread the choices of successive rounds evenly.
const GOLDEN_RATIO: f64 = 0.618;

pub(super) struct Sampling<'a> {
    pub cells: &'a OpenCells<'a>,
    pub sides: &'a [Range],
    /// It has the exclusion regions of all known roots.
    pub newton: LocalNewton<'a>,
    pub failures: &'a Failures,
}

/// A cell from which Newton's method runs.
struct Sample<'a> {
    cell: &'a SearchCell,
    group: &'a Group,
    /// Whether analyses keep failing in the group, so that only a simple root is worth another.
    keeps_failing: bool,
}

impl Sampling<'_> {
    pub fn starts(&self, round: usize, workers: &Workers) -> Result<Vec<Start>> {
        let (cells, mut samples, mut small) = (self.cells, Vec::new(), Vec::new());
        for group in &cells.groups {
            let failure = self.failures.within(group, cells);
            let keeps_failing = failure
                .is_some_and(|failure| failure.severity == Severity::Final || group.is_large());
            let members: Vec<&SearchCell> =
                cells.members(group).filter(|cell| flaw_of(cell).is_none()).gather();
            let first =
                (round as f64 * GOLDEN_RATIO).fract() * members.len().min(CELLS_PER_START) as f64;
            let chosen = members.iter().skip(first as usize).step_by(CELLS_PER_START);
            samples.extend(chosen.map(|cell| Sample { cell, group, keeps_failing }));
            let size = share(&group.hull.iter().map(width).gather::<Vec<_>>(), cells.whole);
            if size <= SMALL_GROUP && !keeps_failing && members.len() == group.members.len() {
                small.push(group);
            }
        }
        let batches: Vec<&[Sample]> = samples.chunks(STARTS_AT_ONCE).gather();
        let found = workers.map(&batches, &|batch, _| {
            batch.iter().filter_map(|sample| self.start_of(sample)).gather::<Vec<_>>()
        })?;
        let mut starts: Vec<Start> = found.into_iter().flatten().gather();
        small.retain(|group| !starts.iter().any(|start| meet(&start.bounds, &group.hull)));
        starts.extend(small.into_iter().filter_map(|group| Start::at_group_center(group, cells)));
        Ok(starts)
    }

    fn start_of(&self, &Sample { cell, group, keeps_failing }: &Sample) -> Option<Start> {
        let surroundings = tripled(&group.hull);
        let near: Vec<&ExclusionRegion> = self
            .newton
            .regions
            .iter()
            .copied()
            .filter(|region| meet(&region.exclusion_bounds, &surroundings))
            .gather();
        // From a cell around a known root, Newton's method would most likely find that one again.
        let bounds = cell.cell().bounds();
        if cell.bits == F64_BITS && near.iter().any(|region| meet(&region.bounds, &bounds)) {
            return None;
        }
        let start = Start::from_cell(
            LocalNewton { regions: &near, ..self.newton },
            cell,
            group,
            self.cells,
        )?;
        // A root outside the box matters only if it keeps cells open.
        let matters = start.may_lie_in(self.sides) || self.cells.is_urgent(group);
        (matters && (!keeps_failing || start.is_simple)).then_some(start)
    }
}
