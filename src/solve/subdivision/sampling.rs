//! Which open cells are searched for a start.

use super::failures::{Failures, Severity, flaw_of};
use super::groups::Group;
use super::newton::LocalNewton;
use super::open_cells::OpenCells;
use super::starts::{Start, share};
use super::strategy::SearchCell;
use crate::Result;
use crate::kernel::{ExclusionRegion, meet, simplest_point, tripled, width};
use crate::precision::F64_BITS;
use crate::runtime::{Gather, Workers};
use crate::scalar::Range;
use crate::system::System;

/// Newton's method costs about as much as ten steps on a cell, and runs from one cell in this many.
const CELLS_PER_START: usize = 48;
/// A round with fewer cells than this does not always have a start.
const LEAST_PERIOD: usize = 8;
/// So many cells that touch suggest a root that the contractors cannot close in on.
const CLUSTER: usize = 3;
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
    /// The systems within the tolerance or the interval coefficients, if there are any.
    pub family: Option<&'a System>,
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
        let samples = self.samples(round);
        let batches: Vec<&[Sample]> = samples.chunks(STARTS_AT_ONCE).gather();
        let found = workers.map(&batches, &|batch, _| {
            batch.iter().filter_map(|sample| self.start_of(sample)).gather::<Vec<_>>()
        })?;
        let mut starts: Vec<Start> = found.into_iter().flatten().gather();
        let needs_center = |own: &&[Sample]| {
            let Sample { group, keeps_failing, .. } = own[0];
            !keeps_failing
                && !starts.iter().any(|start| meet(&start.bounds, &group.hull))
                && self.cells.members(group).all(|cell| flaw_of(cell).is_none())
                && (self.is_small(group) || own.iter().any(|sample| self.may_be_root(sample.cell)))
        };
        let by_group = samples.chunk_by(|a, b| std::ptr::eq(a.group, b.group));
        let center = |own: &[Sample]| Start::at_group_center(own[0].group, self.cells);
        let centers: Vec<Start> = by_group.filter(needs_center).filter_map(center).gather();
        starts.extend(centers);
        starts.extend(self.cells.groups.iter().filter_map(|group| self.at_branch_point(group)));
        Ok(starts)
    }

    /// The simplest point of a cell that reaches the end of a radical, if that is a root.
    fn at_branch_point(&self, group: &Group) -> Option<Start> {
        let cell = self.cells.members(group).find(|cell| {
            flaw_of(cell).is_some_and(|call| call.is_radical && !call.is_everywhere)
        })?;
        let point = simplest_point(&cell.cell().bounds());
        self.newton
            .system
            .has_root_at_branch_point(&point)
            .then(|| Start::exactly_at(point, self.cells.whole))?
    }

    /// Every so many cells, and those that are resolved. A group that has none of these gets one sample if it is a cluster,
    /// or if `f64` has not been enough for it.
    fn samples(&self, round: usize) -> Vec<Sample<'_>> {
        let (cells, mut samples) = (self.cells, Vec::new());
        let period = cells.all.len().clamp(LEAST_PERIOD, CELLS_PER_START);
        let mut countdown = ((round as f64 * GOLDEN_RATIO).fract() * period as f64) as usize;
        for group in &cells.groups {
            let members = || cells.members(group).filter(|cell| flaw_of(cell).is_none());
            let (first, mut chosen) = (countdown, Vec::new());
            for cell in members() {
                let is_new_candidate =
                    cell.is_resolved && cell.bits == F64_BITS && !group.is_large();
                chosen.extend((countdown == 0 || is_new_candidate).then_some(cell));
                countdown = countdown.checked_sub(1).unwrap_or(CELLS_PER_START - 1);
            }
            if chosen.is_empty() {
                let is_due = |cell: &&SearchCell| {
                    group.members.len() >= CLUSTER
                        || cell.bits > F64_BITS
                        || cell.obstacle.is_some()
                };
                let count = members().filter(is_due).count();
                chosen.extend(members().filter(is_due).nth(first % count.max(1)));
            }
            let failure = chosen.first().and_then(|_| self.failures.within(group, cells));
            let keeps_failing = failure
                .is_some_and(|failure| failure.severity == Severity::Final || group.is_large());
            samples.extend(chosen.into_iter().map(|cell| Sample { cell, group, keeps_failing }));
        }
        samples
    }

    fn is_small(&self, group: &Group) -> bool {
        share(&group.hull.iter().map(width).gather::<Vec<_>>(), self.cells.whole) <= SMALL_GROUP
    }

    /// Whether the middle of a cell may be a root of some system of the family. Such cells cannot be excluded, so
    /// their group may never shrink to [`SMALL_GROUP`]. If the input has no real root there, as where two measured curves
    /// just miss, Newton's method gives no start either.
    fn may_be_root(&self, cell: &SearchCell) -> bool {
        self.family.is_some_and(|family| family.may_vanish_at(&cell.cell().middle()))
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
