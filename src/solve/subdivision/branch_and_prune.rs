//! The rounds of a search in a box. Each takes one step on all open cells, looks for roots among
//! those that are left, and gives up those that can never be excluded.

use std::collections::BTreeMap;
use std::sync::Arc;

use log::debug;

use super::failures::{Failures, Severity, enclosed};
use super::groups::Group;
use super::newton::LocalNewton;
use super::open_cells::OpenCells;
use super::sampling::Sampling;
use super::starts::Start;
use super::strategy::{CellState, CofactorStrategy, SearchCell, Strategy, equations_of};
use super::unresolved_boxes::{UnresolvedBoxes, share_of_volume};
use crate::kernel::{Equations, GraphOptions, Paving, Position, RemainingCells, RootList, meet};
use crate::precision::F64_BITS;
use crate::runtime::{Gather, Progress, Workers};
use crate::scalar::{Range, convert};
use crate::solve::Query;
use crate::solve::catalog::{Catalog, in_words};
use crate::solve::doubts::{SearchNotes, is_sensitive};
use crate::solve::known::Known;
use crate::solve::solution::Findings;
use crate::solve::unresolved::{Cause, Reason};
use crate::system::{Condition, System};
use crate::{Error, Result};

/// The starts of a round that are analysed before any failure is known.
const FIRST_BATCH: usize = 4;
/// The work in one batch of cells for a thread: several times the cost of starting the thread.
const WORK_OF_A_BATCH: f64 = 3e5;

pub(crate) struct BranchAndPrune<'a> {
    catalog: Catalog<'a>,
    sides: &'a [Range],
    workers: &'a Workers<'a>,
    /// If a list is being verified, the number of roots above which it is refuted. Any root may still fail an inequality.
    given: Option<usize>,
    /// The starting points as they came from the cells, and as they were analysed after refinement.
    seen: Vec<Start>,
    analysed: Vec<Start>,
    failures: Failures,
    unresolved: UnresolvedBoxes,
    most_steps: usize,
    ends_at_set: bool,
    notes: SearchNotes,
}

/// The equations of the list, and those that cells are tested with if a guard or inequalities make them others.
fn prepared(query: Query) -> (Arc<Equations>, Option<Equations>) {
    let Query { guard, conditions, keeps_poles, rounding_error, .. } = query;
    let options = GraphOptions { conditions: &[], rounding_error, keeps_poles };
    let has_more = guard.is_some() || conditions.iter().any(Condition::is_ordering);
    let all = has_more
        .then(|| equations_of(query.tested_system(), GraphOptions { conditions, ..options }));
    (Arc::new(equations_of(query.listed_system(), options)), all)
}

impl BranchAndPrune<'_> {
    /// The roots of the query's square system in these bounded sides. If roots are given, the search ends at the first
    /// other one.
    pub fn run(query: Query, sides: &[Range]) -> Result<Findings> {
        let Query { conditions, given, workers, most_steps, ends_at_set, .. } = query;
        workers.run(|_| query.tested_system().expansion(1).map(drop))?;
        let (own, all) = match workers.run(|_| Ok(prepared(query))) {
            Ok(equations) => equations,
            Err(error) => {
                let whole = Query { sides: Some(sides), ..query }.whole_region();
                let unresolved =
                    vec![Reason::of_search(error, workers.keeps_partial)?.for_box(whole)];
                return Ok(Findings {
                    unresolved,
                    unsettled_share: Some(1.0),
                    ..Findings::none(query.system, Some(sides))
                });
            }
        };
        let list = RootList::for_paving(Arc::clone(&own));
        let catalog = Catalog::new(Query { sides: Some(sides), ..query }, list)?;
        let mut search = BranchAndPrune {
            given: given.map(|_| if conditions.is_empty() { catalog.listed() } else { usize::MAX }),
            catalog,
            sides,
            workers,
            seen: Vec::new(),
            analysed: Vec::new(),
            failures: Failures::default(),
            unresolved: UnresolvedBoxes::default(),
            most_steps,
            ends_at_set,
            notes: SearchNotes::default(),
        };

        let strategy = Strategy::new(all.as_ref().unwrap_or(&own), sides);
        let mut paving = strategy.paving(sides);
        if let Err(error) = search.rounds(&mut paving, &strategy) {
            let open = paving.cells().map(|open| open.cell().bounds()).gather();
            search.unresolved.add(&Reason::of_search(error, workers.keeps_partial)?, open);
        }
        Ok(search.findings(paving.is_complete()))
    }

    fn rounds(&mut self, paving: &mut Paving<CellState>, strategy: &Strategy) -> Result<()> {
        let (system, mut round) = (self.catalog.system, 0);
        let coefficients: Option<Vec<f64>> = convert(system.coefficients()).ok();
        while !paving.open().is_empty() {
            self.notes.steps += paving.open().len();
            if self.notes.steps > self.most_steps {
                return Err(Error::Limit("the search has used up its steps".into()));
            }

            // Prune: exclude, narrow or cut each open cell.
            self.prune(paving, strategy)?;
            let cells = &OpenCells::new(paving.open(), &strategy.whole);
            self.notes.is_sensitive |= cells.all.iter().any(|cell| cell.bits > F64_BITS);
            debug!("round {round}: {} cells in {} groups", cells.all.len(), cells.groups.len());

            // Look for new roots among the cells that are left, and certify them.
            let regions = &self.catalog.list.regions();
            let newton = LocalNewton { system, coefficients: coefficients.as_deref(), regions };
            let family = self.catalog.family.or(system.has_intervals().then_some(system));
            let sampling =
                Sampling { cells, sides: self.sides, newton, failures: &self.failures, family };
            let starts = self.novel(sampling.starts(round, self.workers)?, &self.seen);
            self.examine(&starts, cells.whole)?;
            if self.ends_at_set && self.notes.point_on_set.is_some() {
                return Err(Error::undecided("the search has ended at a set of roots"));
            }
            self.enlarge_regions(cells, strategy)?;

            // Mark the cells that a higher precision would not help as hopeless, and give up those
            // that have been subdivided long enough.
            let (hopeless, ended) = self.give_up_cells(cells, strategy.equations.system_of_graph());
            for (state, is_hopeless) in paving.states_mut().zip(hopeless) {
                state.is_hopeless = is_hopeless;
            }
            paving.give_up(&ended);

            let done = 1.0 - paving.cells().map(|cell| cell.weight).sum::<f64>();
            let (boxes, roots) = (paving.cells().count(), self.catalog.listed());
            self.workers.report(Progress::Solving { done, boxes, roots })?;
            round += 1;
        }
        Ok(())
    }

    /// One step on each open cell, and a test by cofactors where that pays.
    fn prune(&self, paving: &mut Paving<CellState>, strategy: &Strategy) -> Result<()> {
        let list = &self.catalog.list;
        strategy.plan(paving.open().len());
        let cofactors =
            CofactorStrategy::choose(strategy, paving.open(), &list.regions(), self.workers)?;
        let step = |cell: &SearchCell, rest: &mut RemainingCells| {
            let state = strategy.step(cell, rest);
            if let Some(cofactors) = &cofactors {
                cofactors.test(cell, rest);
            }
            state
        };
        let highest = paving.open().iter().map(|cell| cell.bits).max().unwrap_or(F64_BITS);
        let cost =
            strategy.cost(highest) + cofactors.as_ref().map_or(0.0, |cofactors| cofactors.cost);
        paving.advance(
            &step,
            list,
            (cost as usize, 1 + (WORK_OF_A_BATCH / cost) as usize),
            self.workers,
        )
    }

    fn findings(self, is_complete: bool) -> Findings {
        let Self { catalog, unresolved, sides, mut notes, .. } = self;
        notes.is_sensitive |= is_sensitive(&catalog);
        // The root of a nearby system is listed only inside an unresolved box, where the input's own roots are unknown.
        let is_listed = |known: &Known| match known.region() {
            Some(_) => known.position != Position::Outside,
            None => unresolved.meets(&enclosed(known.found.certificate.point())),
        };
        let roots = catalog.roots.into_iter().filter(is_listed).gather();
        let unresolved = unresolved.into_boxes(sides);
        Findings {
            roots,
            is_complete,
            unsettled_share: Some(share_of_volume(&unresolved, sides)),
            unresolved,
            notes,
            ..Findings::none(catalog.system, Some(sides))
        }
    }

    /// The starts that repeat no earlier one, and lead to no known root.
    fn novel(&self, candidates: Vec<Start>, earlier: &[Start]) -> Vec<Start> {
        let (regions, mut starts) = (self.catalog.list.regions(), Vec::new());
        for start in candidates {
            let is_known = regions.iter().any(|region| start.leads_to(region));
            if !is_known && !earlier.iter().chain(&starts).any(|old| start.repeats(old)) {
                starts.push(start);
            }
        }
        starts
    }

    /// Analyses the starts in batches of doubling size, and stops after a batch with a failure. On a curve of roots
    /// every start fails, and each failure is slow.
    fn examine(&mut self, starts: &[Start], whole: &[f64]) -> Result<()> {
        let (mut rest, mut size, failures) = (starts, FIRST_BATCH, self.failures.count());
        while !rest.is_empty() && self.failures.count() == failures {
            let batch = rest.split_off(..size.min(rest.len())).unwrap_or_default();
            let sharp = self.workers.map(batch, &|start, control| {
                start.sharpened(self.catalog.system, self.catalog.family, whole, control)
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
            Error::NotIsolated { point, .. } => {
                self.notes
                    .point_on_set
                    .get_or_insert_with(|| point.as_ref().unwrap_or(&start.point).clone());
                self.failures.add(&start.point, Severity::Final, Reason::of_start(error))
            }
            _ => self.failures.add(&start.point, Severity::OfTheStart, Reason::of_start(error)),
        }
    }

    fn note_root(&mut self, known: Known) -> Result<()> {
        let (certificate, has_family) = (&known.found.certificate, self.catalog.family.is_some());
        // Only a real root refutes a list that is being verified. If this one is not proved to be real, the subdivision
        // may still exclude its cells. Under a tolerance, the catalog has already tried to exclude them.
        let may_be_excluded = !has_family && !certificate.is_real();
        if self.given.is_some() && known.position != Position::Outside && may_be_excluded {
            let reason = format!("the list may lack a root near {}", in_words(certificate.point()));
            self.failures.add(
                certificate.point(),
                Severity::Doubtful,
                Reason::new(Cause::Undecided, reason),
            );
        } else if let Some(known) =
            self.catalog.add(known, self.workers.limits)?.filter(|known| !known.is_isolated())
        {
            let severity =
                if known.region().is_some() { Severity::Final } else { Severity::Doubtful };
            let reason = match has_family {
                true => Reason::of_wide_coefficients(),
                false => Reason::new(
                    Cause::Undecided,
                    "the roots near a multiple root could not be counted",
                ),
            };
            self.failures.add(known.found.certificate.point(), severity, reason);
        }
        match self.given.is_some_and(|given| self.catalog.listed() > given) {
            true => Err(Error::Limit("the list lacks a root".into())),
            false => Ok(()),
        }
    }

    /// Retries the count of a multiple root with a larger budget, to enlarge its isolating polydisc,
    /// once a round on the neighbouring cells costs as much as that retry.
    fn enlarge_regions(&mut self, cells: &OpenCells, strategy: &Strategy) -> Result<()> {
        let cost =
            |group: &Group| group.members.iter().map(|&i| strategy.cost(cells.all[i].bits)).sum();
        let costs: Vec<f64> = cells.groups.iter().map(cost).gather();
        let costly_group_at = |known: &Known| {
            let (work, region) = (known.next_count()?, known.region()?);
            let mut costly = cells.groups.iter().zip(&costs).filter(|(_, cost)| **cost >= work);
            costly.find(|(group, _)| {
                group.members.iter().any(|&i| meet(&cells.bounds[i], &region.exclusion_bounds))
            })
        };
        let roots = &self.catalog.roots;
        let due: Vec<usize> =
            (0..roots.len()).filter(|&i| costly_group_at(&roots[i]).is_some()).gather();
        let counts =
            self.workers.map(&due, &|&root, control| self.catalog.enlarged(root, control))?;
        for (root, larger) in due.into_iter().zip(counts) {
            self.catalog.note_count(root, larger);
        }
        Ok(())
    }

    /// For each cell, whether it is hopeless, and whether it is given up. The latter are added to the unresolved boxes.
    fn give_up_cells(&mut self, cells: &OpenCells, system: &System) -> (Vec<bool>, Vec<bool>) {
        let verdicts = self.failures.verdicts(cells, system, self.catalog.family.is_some());
        let mut by_reason = BTreeMap::<_, Vec<_>>::new();
        for (verdict, bounds) in verdicts.iter().zip(&cells.bounds) {
            if let Some(reason) = &verdict.end {
                by_reason.entry(reason).or_default().push(bounds.clone());
            }
        }
        for (reason, boxes) in by_reason {
            self.unresolved.add(reason, boxes);
        }
        verdicts.iter().map(|verdict| (verdict.is_hopeless, verdict.end.is_some())).unzip()
    }
}
