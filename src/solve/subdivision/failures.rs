//! Where analyses have failed, and which cells can never be excluded.

use std::cell::LazyCell;

use super::groups::Group;
use super::open_cells::OpenCells;
use super::strategy::{Obstacle, Queue, SearchCell};
use crate::kernel::{UndefinedCall, around, meet, tripled, width};
use crate::runtime::Gather;
use crate::scalar::{Enclosure, Interval, Number, RANK_BITS};
use crate::solve::unresolved::{Cause, Reason};
use crate::system::System;

/// This many failed starts in a group count as much as one root that cannot be isolated.
const TRIES: usize = 3;
/// Pairs (number of cells, steps for each variable). Hopeless cells are given up once they reach both numbers of some
/// pair. Until then, subdivision may still separate a nearby root from them.
const GIVE_UP_THRESHOLDS: [(usize, usize); 3] = [(Queue::LARGEST_ROUND / 2, 3), (2048, 6), (1, 48)];

const MOVING_POLE: &str = "the tolerance or an interval coefficient may move a pole or a cut here";

/// How much a failure implies about the cells around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Severity {
    /// A better start may succeed.
    OfTheStart,
    /// There may be a root that cannot be isolated, or a higher precision may show that there is none.
    Doubtful,
    /// No precision and no better start would help.
    Final,
}

pub(super) struct Failure {
    at: Vec<Interval>,
    pub severity: Severity,
    reason: Reason,
}

#[derive(Default)]
pub(super) struct Failures(Vec<Failure>);

/// The decision on one cell.
#[derive(Clone, Default)]
pub(super) struct CellVerdict {
    pub is_hopeless: bool,
    /// Why it is given up, if it is.
    pub end: Option<Reason>,
}

/// The real parts of a point, rounded outward to floats.
pub(super) fn enclosed(point: &[Number]) -> Vec<Interval> {
    point.iter().map(|x| around(&x.ranges()[0])).gather()
}

fn is_at_end(cells: usize, depth: usize) -> bool {
    GIVE_UP_THRESHOLDS.iter().any(|end| cells >= end.0 && depth >= end.1)
}

/// Whether each side spans only a few floats. Poles and cuts are found in floats, so that smaller cells would look the same.
fn is_below_floats(bounds: &[Interval]) -> bool {
    const FEW_FLOATS: f64 = 4.0 * f64::EPSILON;
    bounds.iter().all(|side| width(side) <= FEW_FLOATS * side.lo().abs())
}

/// Where interval coefficients put a pole or a cut on a single point, no subdivision separates the cell from it.
fn has_no_value_at_middle(system: &System, bounds: &[Interval]) -> bool {
    system
        .evaluate(&bounds.iter().map(|side| Interval::from(side.midpoint())).gather::<Vec<_>>())
        .is_err()
}

pub(super) fn flaw_of(cell: &SearchCell) -> Option<UndefinedCall> {
    if let Some(Obstacle::NotAnalytic(flaw)) = cell.obstacle { Some(flaw) } else { None }
}

impl Failures {
    pub fn add(&mut self, point: &[Number], severity: Severity, reason: Reason) {
        self.0.push(Failure { at: enclosed(point), severity, reason });
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    fn near(&self, group: &Group, cells: &OpenCells) -> Vec<&Failure> {
        let surroundings = tripled(&group.hull);
        let is_near = |failure: &&Failure| {
            meet(&failure.at, &surroundings)
                && group.members.iter().any(|&i| meet(&failure.at, &tripled(&cells.bounds[i])))
        };
        self.0.iter().filter(is_near).gather()
    }

    /// The most severe failure in a group; `None` if it has only a few failed starts.
    pub fn within(&self, group: &Group, cells: &OpenCells) -> Option<&Failure> {
        let near = self.near(group, cells);
        let worst = near.iter().copied().max_by_key(|failure| failure.severity);
        worst.filter(|failure| failure.severity > Severity::OfTheStart || near.len() >= TRIES)
    }

    /// A verdict for each open cell. `system` is the one that the cells are tested with. If it `is_family`, messages
    /// leave out its intervals, which the user has not written.
    pub fn verdicts(
        &self,
        cells: &OpenCells,
        system: &System,
        is_family: bool,
    ) -> Vec<CellVerdict> {
        let shown =
            LazyCell::new(|| if is_family { system.typical_member() } else { system.clone() });
        let mut verdicts = vec![CellVerdict::default(); cells.all.len()];
        let singular = cells.all.iter().filter_map(flaw_of).count();
        let may_move_poles = system.has_intervals() && !system.is_polynomial();
        for group in &cells.groups {
            let of_group = self.of_group(group, cells, system);
            for &i in &group.members {
                let (cell, mut verdict) = (&cells.all[i], of_group.clone());
                if let Some(flaw) = flaw_of(cell).filter(|flaw| {
                    flaw.is_everywhere
                        || is_below_floats(&cells.bounds[i])
                        || is_at_end(singular, cells.depth(cell))
                }) {
                    verdict.end =
                        Some(Reason::new(Cause::NotAnalytic, shown.flaw(flaw.atom, "here")));
                } else if may_move_poles
                    && is_at_end(group.members.len(), cells.depth(cell))
                    && has_no_value_at_middle(system, &cells.bounds[i])
                {
                    verdict.end = Some(Reason::new(Cause::NotAnalytic, MOVING_POLE));
                } else if cell.obstacle == Some(Obstacle::Indivisible) {
                    verdict
                        .end
                        .get_or_insert_with(|| self.why_errors_dominate(group, cells, system));
                }
                verdicts[i] = verdict;
            }
        }
        verdicts
    }

    fn of_group(&self, group: &Group, cells: &OpenCells, system: &System) -> CellVerdict {
        let failure = self.within(group, cells);
        let is_hopeless = failure.is_some_and(|failure| failure.severity == Severity::Final);
        let is_dominated_by_errors =
            cells.members(group).any(|cell| cell.obstacle == Some(Obstacle::DominatedByErrors));
        let depth = cells.members(group).map(|cell| cells.depth(cell)).min().unwrap_or(0);
        // A few cells cost little, and a higher precision may yet exclude them.
        let may_close =
            !is_hopeless && !is_dominated_by_errors && !group.is_large() && depth < RANK_BITS;
        let end = match failure {
            _ if may_close || !is_at_end(group.members.len(), depth) => None,
            Some(failure) => Some(failure.reason.clone()),
            None => is_dominated_by_errors.then(|| self.why_errors_dominate(group, cells, system)),
        };
        CellVerdict { is_hopeless, end }
    }

    /// Why the equations cannot be told from zero on a group. No precision excludes the cells around a root, so if a
    /// limit prevented the proof of a root there, that limit is the cause.
    fn why_errors_dominate(&self, group: &Group, cells: &OpenCells, system: &System) -> Reason {
        let mut reasons = self.near(group, cells).into_iter().map(|failure| &failure.reason);
        match reasons.find(|reason| reason.cause == Cause::Limit) {
            Some(limit) => limit.clone(),
            None if system.has_intervals() => Reason::of_wide_coefficients(),
            None => Reason::new(
                Cause::Precision,
                "the equations cannot be told from zero in the highest precision",
            ),
        }
    }
}
