//! Which open cells are searched for a start.

use super::descent::Descent;
use super::failures::{Failures, Gravity, flaw_of};
use super::groups::Group;
use super::scene::Scene;
use super::starts::{Start, share};
use crate::Result;
use crate::crew::Crew;
use crate::gather::Gather;
use crate::paving::{Piece, Zone, meet, tripled, width};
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
    pub scene: &'a Scene<'a>,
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
    pub fn starts(&self, round: usize, crew: &Crew) -> Result<Vec<Start>> {
        let (scene, mut sorties, mut small) = (self.scene, Vec::new(), Vec::new());
        for group in &scene.groups {
            let failure = self.failures.within(group, scene);
            let is_spoilt = failure
                .is_some_and(|failure| failure.gravity == Gravity::Final || group.is_crowd());
            let pieces: Vec<&Piece> =
                scene.members(group).filter(|piece| flaw_of(piece).is_none()).gather();
            let first =
                (round as f64 * GOLDEN_RATIO).fract() * pieces.len().min(CELLS_PER_DESCENT) as f64;
            let chosen = pieces.iter().skip(first as usize).step_by(CELLS_PER_DESCENT);
            sorties.extend(chosen.map(|piece| Sortie { piece, group, is_spoilt }));
            let size = share(&group.hull.iter().map(width).gather::<Vec<_>>(), scene.whole);
            if size <= SMALL_GROUP && !is_spoilt && pieces.len() == group.members.len() {
                small.push(group);
            }
        }
        let batches: Vec<&[Sortie]> = sorties.chunks(DESCENTS_AT_ONCE).gather();
        let rests = crew.map(&batches, &|batch, _| {
            batch.iter().filter_map(|sortie| self.start_of(sortie)).gather::<Vec<_>>()
        })?;
        let mut starts: Vec<Start> = rests.into_iter().flatten().gather();
        small.retain(|group| !starts.iter().any(|start| meet(&start.bounds, &group.hull)));
        starts.extend(small.into_iter().filter_map(|group| Start::amid(group, scene)));
        Ok(starts)
    }

    fn start_of(&self, &Sortie { piece, group, is_spoilt }: &Sortie) -> Option<Start> {
        let surroundings = tripled(&group.hull);
        let near: Vec<&Zone> = self
            .descent
            .zones
            .iter()
            .copied()
            .filter(|zone| meet(&zone.reach, &surroundings))
            .gather();
        let start =
            Start::from_cell(Descent { zones: &near, ..self.descent }, piece, group, self.scene)?;
        // A root outside the box matters only if it keeps cells open.
        let matters = start.may_lie_in(self.sides) || self.scene.is_urgent(group);
        (matters && (!is_spoilt || start.is_simple)).then_some(start)
    }
}
