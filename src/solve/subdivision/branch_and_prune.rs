//! The rounds of a search in a box. Each takes one step on all open cells, looks for roots among
//! those that are left, and gives up those that will never close.

use std::collections::BTreeMap;
use std::sync::Arc;

use log::debug;

use super::failures::{Failures, Gravity, enclosed};
use super::groups::Group;
use super::newton::Descent;
use super::open_cells::OpenCells;
use super::sampling::Scouting;
use super::starts::Start;
use super::unresolved_boxes::Leftovers;
use crate::kernel::{Certificate, Equations, Paving, Position, meet};
use crate::runtime::{Gather, Progress, Workers};
use crate::scalar::{Range, convert};
use crate::solve::catalog::{Analyse, Catalog, Known, in_words};
use crate::solve::solution::Findings;
use crate::solve::unresolved::{Cause, Reason};
use crate::system::System;
use crate::{Error, Result};

/// The starts of a round that are analysed before any failure is known.
const FIRST_BATCH: usize = 4;

pub(crate) struct BranchAndPrune<'a> {
    catalog: Catalog<'a>,
    sides: &'a [Range],
    workers: &'a Workers<'a>,
    /// The length of the list that is being verified, if one is.
    given: Option<usize>,
    /// The starts as the cells gave them, and as they were analysed.
    seen: Vec<Start>,
    analysed: Vec<Start>,
    failures: Failures,
    leftovers: Leftovers,
}

impl BranchAndPrune<'_> {
    /// The roots of the square system in the box. If there is a `guard`, only those that it has too.
    /// If roots are `given`, the search ends at the first other one.
    pub fn run(
        square: &System,
        guard: Option<&System>,
        sides: &[Range],
        given: Option<&[&Certificate]>,
        analyse: Analyse,
        workers: &Workers,
    ) -> Result<Findings> {
        let square = &square.as_written()?;
        let (own, all) = workers.run(|_| {
            guard.unwrap_or(square).expansion(1)?;
            Ok((Arc::new(Equations::new(square)), guard.map(Equations::new)))
        })?;
        let region = Some((sides, Arc::clone(&own)));
        let mut catalog = Catalog { system: square, region, guard, analyse, roots: Vec::new() };
        catalog.roots = given.unwrap_or_default().iter().map(|root| catalog.given(root)).gather();
        let (seen, analysed, failures, leftovers) = Default::default();
        let given = given.map(|_| catalog.listed());
        let mut search =
            BranchAndPrune { catalog, sides, workers, given, seen, analysed, failures, leftovers };
        let mut paving = Paving::new(all.as_ref().unwrap_or(&own), sides);
        if let Err(error) = search.rounds(&mut paving) {
            let open = paving.pieces().map(|piece| piece.cell.bounds()).gather();
            search.leftovers.add(&Reason::of_search(error, workers.keeps_partial)?, open);
        }
        Ok(search.findings(paving.is_complete()))
    }

    fn rounds(&mut self, paving: &mut Paving) -> Result<()> {
        let (system, mut round) = (self.catalog.system, 0);
        let coefficients: Option<Vec<f64>> = convert(system.coefficients()).ok();
        while !paving.open().is_empty() {
            let regions = self.catalog.regions();
            paving.advance(&regions, self.workers)?;
            let cells = &OpenCells::of(paving);
            debug!("round {round}: {} cells in {} groups", cells.pieces.len(), cells.groups.len());
            let descent =
                Descent { system, coefficients: coefficients.as_deref(), regions: &regions };
            let scouting = Scouting { cells, sides: self.sides, descent, failures: &self.failures };
            let starts = self.novel(scouting.starts(round, self.workers)?, &self.seen);
            self.examine(&starts, cells.whole)?;
            self.enlarge_zones(cells, paving)?;
            let (hopeless, ended) = self.judge(cells, paving.system());
            paving.set_hopeless(&hopeless);
            paving.give_up(&ended);
            let (open, boxes) =
                (paving.pieces().map(|piece| piece.weight).sum::<f64>(), paving.pieces().count());
            self.workers.report(Progress::Solving {
                done: 1.0 - open,
                boxes,
                roots: self.catalog.listed(),
            })?;
            round += 1;
        }
        Ok(())
    }

    fn findings(self, is_complete: bool) -> Findings {
        let Self { catalog, leftovers, sides, .. } = self;
        // The root of a nearby system is of interest only where the input's own are unknown.
        let is_listed = |known: &Known| match known.region {
            Some(_) => known.position != Position::Outside,
            None => leftovers.meets(&enclosed(known.found.certificate.point())),
        };
        Findings {
            system: catalog.system.clone(),
            sides: Some(sides.to_vec()),
            roots: catalog.roots.into_iter().filter(is_listed).gather(),
            is_complete,
            is_singular_locus: catalog.guard.is_some(),
            unresolved: leftovers.into_boxes(sides),
        }
    }

    /// The starts that repeat no earlier one, and lead to no known root.
    fn novel(&self, candidates: Vec<Start>, earlier: &[Start]) -> Vec<Start> {
        let (regions, mut starts) = (self.catalog.regions(), Vec::new());
        for start in candidates {
            let is_known = regions.iter().any(|region| start.leads_to(region));
            if !is_known && !earlier.iter().chain(&starts).any(|old| start.repeats(old)) {
                starts.push(start);
            }
        }
        starts
    }

    /// Starts on one curve all fail, and slowly, so they go in batches that begin small.
    fn examine(&mut self, starts: &[Start], whole: &[f64]) -> Result<()> {
        let (mut rest, mut size, failures) = (starts, FIRST_BATCH, self.failures.count());
        while !rest.is_empty() && self.failures.count() == failures {
            let batch = rest.split_off(..size.min(rest.len())).unwrap_or_default();
            let sharp = self.workers.map(batch, &|start, control| {
                start.sharpened(self.catalog.system, whole, control)
            })?;
            let sharp = self.novel(sharp.into_iter().flatten().gather(), &self.analysed);
            let outcomes = self
                .workers
                .map(&sharp, &|start, control| self.catalog.examine(&start.point, control))?;
            for (start, outcome) in sharp.iter().zip(outcomes) {
                match outcome {
                    Ok(None) => {}
                    Ok(Some(known)) => self.note_root(known)?,
                    Err(error) => self.note_failure(start, &error),
                }
            }
            self.seen.extend_from_slice(batch);
            self.analysed.extend(sharp);
            size *= 2;
        }
        Ok(())
    }

    fn note_failure(&mut self, start: &Start, error: &Error) {
        debug!("the start {} fails: {error}", in_words(&start.point));
        match error {
            Error::NotARoot(_) => {}
            Error::NotIsolated { .. } => {
                self.failures.add(&start.point, Gravity::Final, Reason::of_start(error))
            }
            _ => self.failures.add(&start.point, Gravity::OfTheStart, Reason::of_start(error)),
        }
    }

    fn note_root(&mut self, known: Known) -> Result<()> {
        let certificate = &known.found.certificate;
        // A list that is being verified is refuted by a real root only, and the paving may yet exclude any other.
        if self.given.is_some() && known.position != Position::Outside && !certificate.is_real() {
            let reason = format!("the list may lack a root near {}", in_words(certificate.point()));
            self.failures.add(
                certificate.point(),
                Gravity::Doubtful,
                Reason::new(Cause::Undecided, reason),
            );
        } else if let Some(known) =
            self.catalog.add(known, self.workers.limits)?.filter(|known| !known.is_isolated())
        {
            let gravity = if known.region.is_some() { Gravity::Final } else { Gravity::Doubtful };
            let reason = Reason::new(
                Cause::Undecided,
                "the roots near a multiple root could not be counted",
            );
            self.failures.add(known.found.certificate.point(), gravity, reason);
        }
        match self.given.is_some_and(|given| self.catalog.listed() > given) {
            true => Err(Error::Limit("the list lacks a root".into())),
            false => Ok(()),
        }
    }

    /// A multiple root gets a dearer count once a round on the cells beside its zone costs as much.
    fn enlarge_zones(&mut self, cells: &OpenCells, paving: &Paving) -> Result<()> {
        let cost =
            |group: &Group| group.members.iter().map(|&i| paving.cost_of(&cells.pieces[i])).sum();
        let costs: Vec<f64> = cells.groups.iter().map(cost).gather();
        let crowd_at = |known: &Known| {
            let (work, region) = (known.next_count()?, known.region.as_ref()?);
            let mut dear = cells.groups.iter().zip(&costs).filter(|(_, cost)| **cost >= work);
            dear.find(|(group, _)| {
                group.members.iter().any(|&i| meet(&cells.bounds[i], &region.reach))
            })
        };
        let roots = &self.catalog.roots;
        let crowded: Vec<usize> =
            (0..roots.len()).filter(|&i| crowd_at(&roots[i]).is_some()).gather();
        let counts =
            self.workers.map(&crowded, &|&root, control| self.catalog.enlarged(root, control))?;
        for (root, larger) in crowded.into_iter().zip(counts) {
            self.catalog.note_count(root, larger);
        }
        Ok(())
    }

    /// For each piece whether it is hopeless, and whether it has now gone to the leftovers.
    fn judge(&mut self, cells: &OpenCells, system: &System) -> (Vec<bool>, Vec<bool>) {
        let (prospects, mut by_reason) =
            (self.failures.prospects(cells, system), BTreeMap::<_, Vec<_>>::new());
        for (prospect, bounds) in prospects.iter().zip(&cells.bounds) {
            if let Some(reason) = &prospect.end {
                by_reason.entry(reason).or_default().push(bounds.clone());
            }
        }
        for (reason, boxes) in by_reason {
            self.leftovers.add(reason, boxes);
        }
        prospects.iter().map(|prospect| (prospect.is_hopeless, prospect.end.is_some())).unzip()
    }
}
