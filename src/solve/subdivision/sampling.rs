//! Which open cells are searched for a start.

use super::failures::{Failures, Gravity, flaw_of};
use super::groups::Group;
use super::newton::Descent;
use super::open_cells::OpenCells;
use super::starts::{Start, share};
use super::step::Piece;
use crate::Result;
use crate::kernel::{ExclusionRegion, meet, tripled, width};
use crate::runtime::{Gather, Workers};
use crate::scalar::Range;

/// Newton's method costs about as much as ten steps on a cell, and runs from one cell in this many.
const CELLS_PER_DESCENT: usize = 48;
/// Newton's method on this many cells is worth a thread.
const DESCENTS_AT_ONCE: usize = 4;
/// The middle of a group is a start too once the group is this share of the box.
const SMALL_GROUP: f64 = 1.0 / 256.0;
/// Its multiples spread the choices of successive rounds evenly.
const GOLDEN_RATIO: f64 = 0.618;

pub(super) struct Scouting<'a> {
    pub cells: &'a OpenCells<'a>,
    pub sides: &'a [Range],
    /// With all known zones.
    pub descent: Descent<'a>,
    pub failures: &'a Failures,
}

/// A cell from which Newton's method runs.
struct Sortie<'a> {
    piece: &'a Piece,
    group: &'a Group,
    /// Whether analyses keep failing in the group, so that only a simple root is worth another.
    is_spoilt: bool,
}

impl Scouting<'_> {
    pub fn starts(&self, round: usize, workers: &Workers) -> Result<Vec<Start>> {
        let (cells, mut sorties, mut small) = (self.cells, Vec::new(), Vec::new());
        for group in &cells.groups {
            let failure = self.failures.within(group, cells);
            let is_spoilt = failure
                .is_some_and(|failure| failure.gravity == Gravity::Final || group.is_crowd());
            let pieces: Vec<&Piece> =
                cells.members(group).filter(|piece| flaw_of(piece).is_none()).gather();
            let first =
                (round as f64 * GOLDEN_RATIO).fract() * pieces.len().min(CELLS_PER_DESCENT) as f64;
            let chosen = pieces.iter().skip(first as usize).step_by(CELLS_PER_DESCENT);
            sorties.extend(chosen.map(|piece| Sortie { piece, group, is_spoilt }));
            let size = share(&group.hull.iter().map(width).gather::<Vec<_>>(), cells.whole);
            if size <= SMALL_GROUP && !is_spoilt && pieces.len() == group.members.len() {
                small.push(group);
            }
        }
        let batches: Vec<&[Sortie]> = sorties.chunks(DESCENTS_AT_ONCE).gather();
        let rests = workers.map(&batches, &|batch, _| {
            batch.iter().filter_map(|sortie| self.start_of(sortie)).gather::<Vec<_>>()
        })?;
        let mut starts: Vec<Start> = rests.into_iter().flatten().gather();
        small.retain(|group| !starts.iter().any(|start| meet(&start.bounds, &group.hull)));
        starts.extend(small.into_iter().filter_map(|group| Start::amid(group, cells)));
        Ok(starts)
    }

    fn start_of(&self, &Sortie { piece, group, is_spoilt }: &Sortie) -> Option<Start> {
        let surroundings = tripled(&group.hull);
        let near: Vec<&ExclusionRegion> = self
            .descent
            .regions
            .iter()
            .copied()
            .filter(|region| meet(&region.reach, &surroundings))
            .gather();
        let start =
            Start::from_cell(Descent { regions: &near, ..self.descent }, piece, group, self.cells)?;
        // A root outside the box matters only if it keeps cells open.
        let matters = start.may_lie_in(self.sides) || self.cells.is_urgent(group);
        (matters && (!is_spoilt || start.is_simple)).then_some(start)
    }
}
