//! The rounds of a search in a box. Each takes one step on all open cells, looks for roots among
//! those that are left, and gives up those that will never close.

use std::sync::Arc;

use log::debug;

use super::Findings;
use super::catalog::{Analyse, Catalog, Known, in_words, reason_of};
use super::descent::Descent;
use super::groups::{Group, groups};
use super::leftovers::Leftovers;
use super::starts::{Start, share};
use crate::certify::Certificate;
use crate::control::Control;
use crate::crew::Crew;
use crate::gather::Gather;
use crate::paving::{
    Equations, Flaw, Obstacle, Paving, Piece, Position, ROUND, Tier, Zone, around, meet, tripled,
    width,
};
use crate::poly::System;
use crate::scalar::{Interval, Number, Range, convert};
use crate::watch::Progress;
use crate::{Error, Result};

/// Newton's method costs about as much as ten steps on a cell, and runs from one cell in this many.
const CELLS_PER_DESCENT: usize = 48;
/// Newton's method on this many cells is worth a thread.
const DESCENTS_AT_ONCE: usize = 4;
/// The starts of a round that are analysed before any failure is known.
const FIRST_BATCH: usize = 4;
/// This many failed analyses in a group make it hopeless. A curve of roots counts for all of them.
const FAILURES: usize = 3;
/// Hopeless cells are given up at the first of these that they reach: so many cells, after so many steps
/// for each variable. Until then, a root beside them can still come apart.
const ENDS: [(usize, usize); 3] = [(ROUND / 2, 3), (2048, 6), (1, 48)];
/// A group of this many cells costs too much to wait for a good start.
const CROWD: usize = 64;
/// The middle of a group is a start too once the group is this share of the box.
const SMALL_GROUP: f64 = 1.0 / 256.0;

/// A place where an analysis has failed.
struct Failure {
    at: Vec<Interval>,
    weight: usize,
    /// Whether no precision and no nearer start would help.
    is_final: bool,
    reason: String,
}

pub(super) struct Hunt<'a> {
    paving: Paving<'a>,
    catalog: Catalog<'a>,
    sides: &'a [Range],
    crew: &'a Crew<'a>,
    coefficients: Option<Vec<f64>>,
    /// The length of the list that is being verified, if one is.
    given: Option<usize>,
    round: usize,
    /// The starts as the cells gave them, and as they were analysed.
    seen: Vec<Start>,
    analysed: Vec<Start>,
    failures: Vec<Failure>,
    leftovers: Leftovers,
}

/// The open cells of one round.
struct Scene {
    bounds: Vec<Vec<Interval>>,
    groups: Vec<Group>,
}

impl Hunt<'_> {
    /// The roots of the square system in the box. If there is a `guard`, only those that it has too.
    /// If roots are `given`, the search ends at the first other one.
    pub fn run(
        square: &System,
        guard: Option<&System>,
        sides: &[Range],
        given: Option<&[&Certificate]>,
        analyse: Analyse,
        crew: &Crew,
    ) -> Result<Findings> {
        let square = &square.as_written()?;
        let (own, all) = crew.run(|_| {
            guard.unwrap_or(square).expansion(1)?;
            Ok((Arc::new(Equations::new(square)), guard.map(Equations::new)))
        })?;
        let region = Some((sides, Arc::clone(&own)));
        let mut catalog = Catalog { system: square, region, guard, analyse, roots: Vec::new() };
        catalog.roots = given.unwrap_or_default().iter().map(|root| catalog.given(root)).gather();
        let mut hunt = Hunt {
            paving: Paving::new(all.as_ref().unwrap_or(&own), sides),
            given: given.map(|_| catalog.listed()),
            catalog,
            sides,
            crew,
            coefficients: convert(square.coefficients()).ok(),
            round: 0,
            seen: Vec::new(),
            analysed: Vec::new(),
            failures: Vec::new(),
            leftovers: Leftovers::default(),
        };
        match hunt.rounds() {
            Ok(()) => {}
            Err(Error::Limit(reason)) => hunt
                .leftovers
                .add(&reason, hunt.paving.pieces().map(|piece| piece.cell.bounds()).gather()),
            Err(error) => return Err(error),
        }
        Ok(hunt.findings())
    }

    fn rounds(&mut self) -> Result<()> {
        while !self.paving.open().is_empty() {
            self.paving.advance(&self.catalog.zones(), self.crew)?;
            let bounds: Vec<Vec<Interval>> =
                self.paving.open().iter().map(|piece| piece.cell.bounds()).gather();
            let scene = Scene { groups: groups(&bounds), bounds };
            debug!(
                "round {}: {} cells in {} groups",
                self.round,
                scene.bounds.len(),
                scene.groups.len()
            );
            let starts = self.new_starts(&scene)?;
            self.examine(&starts)?;
            self.enlarge_zones(&scene)?;
            self.give_up_the_hopeless(&scene);
            self.round += 1;
            let (open, boxes) =
                self.paving.pieces().fold((0.0, 0), |sum, piece| (sum.0 + piece.weight, sum.1 + 1));
            self.crew.report(Progress::Solving {
                done: 1.0 - open,
                boxes,
                roots: self.catalog.listed(),
            })?;
        }
        Ok(())
    }

    fn findings(self) -> Findings {
        let Self { catalog, leftovers, sides, paving, .. } = self;
        // The root of a nearby system is of interest only where the input's own are unknown.
        let is_listed = |known: &Known| match known.zone {
            Some(_) => known.position != Position::Outside,
            None => leftovers.meets(&enclosed(known.found.certificate.point())),
        };
        Findings {
            system: catalog.system.clone(),
            sides: Some(sides.to_vec()),
            roots: catalog.roots.into_iter().filter(is_listed).gather(),
            is_complete: paving.is_complete(),
            unresolved: leftovers.into_boxes(sides),
        }
    }

    fn members<'s>(&'s self, group: &'s Group) -> impl Iterator<Item = &'s Piece> {
        group.members.iter().map(|&i| &self.paving.open()[i])
    }

    /// The steps for each variable that the group's first cell has behind it.
    fn depth(&self, group: &Group) -> usize {
        self.members(group).map(|piece| piece.depth).min().unwrap_or(0) / self.sides.len()
    }

    fn is_urgent(&self, group: &Group) -> bool {
        group.members.len() >= CROWD || self.members(group).any(|piece| piece.tier == Tier::Longest)
    }

    /// The weightiest failure in a group that has too many.
    fn fatal_failure(&self, group: &Group, scene: &Scene) -> Option<&Failure> {
        let surroundings = tripled(&group.hull);
        let is_near = |failure: &&Failure| {
            meet(&failure.at, &surroundings)
                && group.members.iter().any(|&i| meet(&failure.at, &tripled(&scene.bounds[i])))
        };
        let near: Vec<&Failure> = self.failures.iter().filter(is_near).gather();
        let weight: usize = near.iter().map(|failure| failure.weight).sum();
        near.into_iter()
            .max_by_key(|failure| (failure.is_final, failure.weight))
            .filter(|_| weight >= FAILURES)
    }

    fn new_starts(&self, scene: &Scene) -> Result<Vec<Start>> {
        let (zones, mut descents, mut middles) = (self.catalog.zones(), Vec::new(), Vec::new());
        let (open, whole) = (self.paving.open(), self.paving.whole());
        let is_searched = |group: &&Group| match self.fatal_failure(group, scene) {
            Some(failure) => !failure.is_final && group.members.len() < CROWD,
            None => true,
        };
        for group in scene.groups.iter().filter(is_searched) {
            let is_analytic =
                |piece: &&Piece| !matches!(piece.obstacle, Some(Obstacle::Singular(_)));
            let pieces: Vec<&Piece> = self.members(group).filter(is_analytic).gather();
            // The golden ratio spreads the choices of successive rounds evenly.
            let turn =
                (self.round as f64 * 0.618).fract() * pieces.len().min(CELLS_PER_DESCENT) as f64;
            descents.extend(
                pieces
                    .iter()
                    .skip(turn as usize)
                    .step_by(CELLS_PER_DESCENT)
                    .map(|&piece| (piece, group)),
            );
            let is_small =
                share(&group.hull.iter().map(width).gather::<Vec<_>>(), whole) <= SMALL_GROUP;
            if is_small && pieces.len() == group.members.len() {
                middles.push(group);
            }
        }
        let (system, coefficients) = (self.catalog.system, self.coefficients.as_deref());
        let descend = |&(piece, group): &(&Piece, &Group)| {
            let surroundings = tripled(&group.hull);
            let near: Vec<&Zone> =
                zones.iter().copied().filter(|zone| meet(&zone.reach, &surroundings)).gather();
            let (descent, is_urgent) =
                (Descent { system, coefficients, zones: &near }, self.is_urgent(group));
            // A root outside the box matters only if it keeps cells open.
            Start::from_cell(descent, piece, group, whole, is_urgent)
                .filter(|start| is_urgent || start.may_lie_in(self.sides))
        };
        let batches: Vec<_> = descents.chunks(DESCENTS_AT_ONCE).gather();
        let rests = self
            .crew
            .map(&batches, &|batch, _| batch.iter().filter_map(descend).gather::<Vec<_>>())?;
        let rests: Vec<Start> = rests.into_iter().flatten().gather();
        middles.retain(|group| !rests.iter().any(|start| meet(&start.bounds, &group.hull)));
        let middles = middles
            .into_iter()
            .filter_map(|group| Start::amid(group, open, whole, self.is_urgent(group)));
        Ok(self.novel(rests.into_iter().chain(middles), &self.seen))
    }

    /// The starts that repeat no earlier one, and lead to no known root.
    fn novel(&self, candidates: impl Iterator<Item = Start>, earlier: &[Start]) -> Vec<Start> {
        let (zones, mut starts) = (self.catalog.zones(), Vec::new());
        for start in candidates {
            let is_known = zones.iter().any(|zone| start.leads_to(zone));
            if !is_known && !earlier.iter().chain(&starts).any(|old| start.repeats(old)) {
                starts.push(start);
            }
        }
        starts
    }

    /// Starts on one curve all fail, and slowly, so they go in batches that begin small.
    fn examine(&mut self, starts: &[Start]) -> Result<()> {
        let (mut rest, mut size, failures) = (starts, FIRST_BATCH, self.failures.len());
        while !rest.is_empty() && self.failures.len() == failures {
            let batch = rest.split_off(..size.min(rest.len())).unwrap_or_default();
            let sharpen = |start: &Start, control: &Control| {
                start.sharpened(self.catalog.system, self.paving.whole(), control)
            };
            let sharp =
                self.novel(self.crew.map(batch, &sharpen)?.into_iter().flatten(), &self.analysed);
            let outcomes = self
                .crew
                .map(&sharp, &|start, control| self.catalog.examine(&start.point, control))?;
            for (start, outcome) in sharp.iter().zip(outcomes) {
                self.note(start, outcome)?;
            }
            self.seen.extend_from_slice(batch);
            self.analysed.extend(sharp);
            size *= 2;
        }
        Ok(())
    }

    fn note(&mut self, start: &Start, outcome: Result<Option<Known>>) -> Result<()> {
        match outcome {
            Ok(None) => {}
            Ok(Some(known)) => self.note_root(known)?,
            Err(error) => {
                debug!("the start {} fails: {error}", in_words(&start.point));
                let is_final = matches!(error, Error::NotIsolated { .. });
                let (at, weight) = (enclosed(&start.point), if is_final { FAILURES } else { 1 });
                if !matches!(error, Error::NotARoot(_)) {
                    self.failures.push(Failure { at, weight, is_final, reason: reason_of(&error) });
                }
            }
        }
        match self.given.is_some_and(|given| self.catalog.listed() > given) {
            true => Err(Error::Limit("the list lacks a root".into())),
            false => Ok(()),
        }
    }

    fn note_root(&mut self, known: Known) -> Result<()> {
        // A list that is being verified is refuted by a real root only, and the paving may yet exclude any other.
        let may_be_unreal =
            known.position != Position::Outside && !known.found.certificate.is_real();
        if self.given.is_some() && may_be_unreal {
            let at = enclosed(known.found.certificate.point());
            let reason = format!(
                "the list may lack a root near {}",
                in_words(known.found.certificate.point())
            );
            self.failures.push(Failure { at, weight: FAILURES, is_final: false, reason });
            return Ok(());
        }
        if let Some(known) =
            self.catalog.add(known, self.crew.limits)?.filter(|known| !known.is_isolated())
        {
            let (at, is_final) = (enclosed(known.found.certificate.point()), known.zone.is_some());
            let reason = "the roots near a multiple root could not be counted".into();
            self.failures.push(Failure { at, weight: FAILURES, is_final, reason });
        }
        Ok(())
    }

    /// A multiple root gets a dearer count once a round on the cells beside its zone costs as much.
    fn enlarge_zones(&mut self, scene: &Scene) -> Result<()> {
        let cost =
            |group: &Group| self.members(group).map(|piece| self.paving.cost_of(piece)).sum();
        let costs: Vec<f64> = scene.groups.iter().map(cost).gather();
        let is_crowded = |known: &Known| {
            let (work, zone) = (known.next_count()?, known.zone.as_ref()?);
            let mut dear = scene.groups.iter().zip(&costs).filter(|(_, cost)| **cost >= work);
            dear.find(|(group, _)| {
                group.members.iter().any(|&i| meet(&scene.bounds[i], &zone.reach))
            })
        };
        let roots = &self.catalog.roots;
        let crowded: Vec<usize> =
            (0..roots.len()).filter(|&i| is_crowded(&roots[i]).is_some()).gather();
        let larger =
            self.crew.map(&crowded, &|&root, control| self.catalog.enlarged(root, control))?;
        crowded
            .into_iter()
            .zip(larger)
            .for_each(|(root, larger)| self.catalog.note_count(root, larger));
        Ok(())
    }

    fn give_up_the_hopeless(&mut self, scene: &Scene) {
        let mut reasons: Vec<Option<String>> = vec![None; scene.bounds.len()];
        let is_at_end =
            |cells: usize, depth: usize| ENDS.iter().any(|end| cells >= end.0 && depth >= end.1);
        for group in &scene.groups {
            let failure = self.fatal_failure(group, scene);
            let is_final = failure.is_some_and(|failure| failure.is_final);
            let failure = failure.map(|failure| failure.reason.clone());
            group.members.iter().for_each(|&i| self.paving.set_hopeless(i, is_final));
            let is_blurred =
                self.members(group).any(|piece| piece.obstacle == Some(Obstacle::Blurred));
            let reason = failure.or_else(|| is_blurred.then(|| self.blur().into()));
            let cells = group.members.len();
            // A few cells cost little, and a higher precision may yet close them.
            let may_close = !is_final
                && !is_blurred
                && cells < CROWD
                && self.depth(group) < Tier::Longest.bits();
            if reason.is_some() && !may_close && is_at_end(cells, self.depth(group)) {
                group.members.iter().for_each(|&i| reasons[i].clone_from(&reason));
            }
        }
        let open = self.paving.open();
        let singular = open
            .iter()
            .filter(|piece| matches!(piece.obstacle, Some(Obstacle::Singular(_))))
            .count();
        for (piece, reason) in open.iter().zip(&mut reasons) {
            match piece.obstacle {
                Some(Obstacle::Singular(Flaw { atom, is_everywhere }))
                    if is_everywhere || is_at_end(singular, piece.depth / self.sides.len()) =>
                {
                    *reason = Some(self.paving.system().flaw(atom, "here"))
                }
                Some(Obstacle::Indivisible) => _ = reason.get_or_insert_with(|| self.blur().into()),
                _ => {}
            }
        }
        let mut distinct: Vec<&String> = reasons.iter().flatten().gather();
        distinct.sort();
        distinct.dedup();
        for reason in distinct {
            let cells =
                scene.bounds.iter().zip(&reasons).filter(|pair| pair.1.as_ref() == Some(reason));
            self.leftovers.add(reason, cells.map(|pair| pair.0.clone()).gather());
        }
        self.paving.give_up(&reasons.iter().map(Option::is_some).gather::<Vec<_>>());
    }

    fn blur(&self) -> &'static str {
        match self.catalog.system.has_intervals() {
            true => "the intervals among the coefficients are too wide to tell the roots apart",
            false => "the equations cannot be told from zero in the highest precision",
        }
    }
}

/// Floats around the real parts.
fn enclosed(point: &[Number]) -> Vec<Interval> {
    point.iter().map(|x| around(&x.ranges()[0])).gather()
}
