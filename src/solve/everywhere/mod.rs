//! All complex roots of polynomials or their quotients. Paths propose the roots, the pipeline proves each, and a bound on
//! their number proves that none is missing.
//!
//! | file | job |
//! | --- | --- |
//! | `bounds` | which upper bounds are computed, and how much each may cost |
//! | `approximation` | the point at which paths end, and numerical tests there |
//! | `ends` | from the ends of paths to proved roots and to sets of roots |
//! | `quotient_ring`, `eliminant` | the roots that the paths have missed, from an exact Gröbner basis |
//! | `slices` | a point on a set of roots at which no path has ended |

mod approximation;
mod bounds;
mod eliminant;
mod ends;
mod quotient_ring;
mod slices;

use log::debug;

use super::Query;
use super::catalog::Catalog;
use super::census::{Census, Paths, RootSet};
use super::doubts::{SearchNotes, is_sensitive};
use super::homotopy::{Care, Homotopy};
use super::solution::Findings;
use super::unresolved::{Cause, Reason};
use crate::kernel::{RootCounter, RootList, Standard};
use crate::precision::{DD_BITS, F64_BITS, LONG_BITS};
use crate::runtime::{Control, Gather, Workers};
use crate::scalar::RANK_BITS;
use crate::{Error, Result};
use approximation::Approximation;
use bounds::{Bounds, homotopy_to};
use eliminant::roots_of;
use ends::{Ends, Fate};

pub(crate) use bounds::bound_of_kind;

/// The first pass tracks all paths. Each later one tracks those whose ends are still in doubt.
const PASSES: [Care; 3] = [
    Care { contraction: 0.02, bits_to_diverge: F64_BITS, most_bits: DD_BITS },
    Care { contraction: 0.002, bits_to_diverge: DD_BITS, most_bits: LONG_BITS },
    Care { contraction: 0.0005, bits_to_diverge: RANK_BITS, most_bits: RANK_BITS },
];
/// If roots are missing after this many passes, they are sought by elimination. The next pass would cost more.
const PASSES_BEFORE_ELIMINATION: usize = 2;
/// An earlier elimination gets one of this many parts of the work, since the paths may yet give the roots.
const SHARE_FOR_EARLY_ELIMINATION: usize = 16;
/// The homotopies that are tried while roots are known to be missing.
const HOMOTOPIES: u64 = 3;

/// The query's system must be algebraic. If it has sides, only the roots that may lie in them are listed.
pub(super) fn everywhere(query: Query) -> Result<Findings> {
    let Query { system, sides, workers, .. } = query;
    let counter = workers.run(|control| RootCounter::new(system, control))?;
    let mut search = Search {
        catalog: Catalog::new(query, RootList::new(query.listed_system()))?,
        bounds: Bounds::new(&counter, system.variables().len()),
        workers,
        paths: None,
        sets: Vec::new(),
        failure: None,
        elimination: EliminationState::NotTried,
    };
    // A system with too many paths is refused, but a later limit leaves a partial list.
    let first = search.homotopy(0)?;
    let stop = search
        .run(first)
        .err()
        .map(|error| Reason::of_search(error, workers.keeps_partial))
        .transpose()?;

    let (is_complete, is_stopped) = (search.is_complete(), stop.is_some());
    let reason = (!is_complete).then(|| stop.unwrap_or_else(|| search.why_incomplete()));
    let Search { catalog, bounds, paths, mut sets, .. } = search;
    let unresolved = reason.map(|reason| reason.for_box(query.whole_region()));
    sets.retain(|_| !is_complete);
    sets.sort_by_key(|set| set.dimension);
    sets.dedup_by_key(|set| set.dimension);
    let point_on_set = sets.first().filter(|_| !is_stopped).map(|set| set.point.clone());
    Ok(Findings {
        notes: SearchNotes { is_sensitive: is_sensitive(&catalog), point_on_set, steps: 0 },
        roots: catalog.into_listed(is_complete),
        unresolved: unresolved.into_iter().gather(),
        is_complete,
        census: Census { bound: bounds.best().map(|bound| bound.get()), paths, sets },
        ..Findings::none(system, sides)
    })
}

#[derive(PartialEq)]
enum EliminationState {
    NotTried,
    /// It has failed with one of this many parts of the work.
    Failed(usize),
    /// Each root has been analysed from a start that no path can better.
    Done,
}

struct Search<'a> {
    catalog: Catalog<'a>,
    bounds: Bounds<'a>,
    workers: &'a Workers<'a>,
    /// Those of the last homotopy.
    paths: Option<Paths>,
    sets: Vec<RootSet>,
    /// Why a root could not be analysed.
    failure: Option<Reason>,
    elimination: EliminationState,
}

impl Search<'_> {
    fn is_complete(&self) -> bool {
        self.bounds.best().is_some_and(|bound| self.catalog.list.meets(bound))
    }

    /// Whether more paths would find nothing new.
    fn is_settled(&self) -> bool {
        self.is_complete() || self.elimination == EliminationState::Done
    }

    /// `None` if the system can have no isolated root.
    fn homotopy(&mut self, seed: u64) -> Result<Option<Homotopy>> {
        let form = self.bounds.counter.form();
        if form.equation_count() < form.variables().len() || self.is_settled() {
            return Ok(None);
        }
        let square = form.squared()?;
        self.workers.run(|control| {
            homotopy_to(&square, seed, control, &mut |cells| self.bounds.add_cells(cells))
        })
    }

    fn run(&mut self, first: Option<Homotopy>) -> Result<()> {
        let mut homotopy = first;
        for seed in 1..=HOMOTOPIES {
            let Some(current) = homotopy else { break };
            let known = self.catalog.roots.len();
            let mut ends = Ends::new(&current, self.workers);
            self.paths = Some(ends.paths());
            let outcome = self.follow(&mut ends);
            self.paths = Some(ends.paths());
            // A failure from the accurate start of an elimination is the better reason.
            if self.elimination != EliminationState::Done || self.failure.is_none() {
                self.failure = ends.failure.take();
            }
            self.sets.append(&mut ends.sets);
            outcome?;
            // Another homotopy finds the roots that a jump has lost, but not those that could not be analysed.
            let has_gained = seed == 1 || self.catalog.roots.len() > known;
            let may_gain = has_gained
                && (ends.has_lost_paths() || (self.lacks_roots() && self.failure.is_none()));
            homotopy = if may_gain && seed < HOMOTOPIES { self.homotopy(seed)? } else { None };
        }
        self.bound_by_ideal()?;
        self.eliminate(1)?;
        self.name_largest_set()
    }

    /// Tracks the paths of one homotopy, with more care while their ends are in doubt.
    fn follow(&mut self, ends: &mut Ends) -> Result<()> {
        let mut due = ends.unresolved();
        for (care, pass) in PASSES.into_iter().zip(1..) {
            let outgrown = ends.resolve(&due, care, &mut self.catalog)?;
            if !outgrown.is_empty() {
                self.bound_by_ideal()?;
                // If the roots are finitely many all the same, these ends lie on what is almost a set of roots.
                self.eliminate(SHARE_FOR_EARLY_ELIMINATION)?;
            }
            match self.bounds.modular_count {
                // A slice gives a point on a curve more quickly.
                Some(Standard::Dimension(1)) => ends.set_fate(&outgrown.concat(), Fate::Set),
                _ if self.is_settled() => {}
                count => {
                    let are_roots_finite = matches!(count, Some(Standard::Finite(_)));
                    ends.find_sets(outgrown, are_roots_finite, &mut self.catalog)?
                }
            }
            debug!("{}. The proved roots count {}", ends.paths(), self.catalog.list.count());
            due = ends.unresolved();
            if !self.is_complete() && (due.is_empty() || self.bounds.is_ideal_due()) {
                self.bound_by_ideal()?;
            }
            if pass == PASSES_BEFORE_ELIMINATION {
                self.eliminate(1)?;
            }
            if self.lacks_roots() && self.bounds.missing(self.catalog.list.count()) > due.len() {
                due = ends.in_any_doubt();
            }
            if self.is_settled() || due.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Whether a count modulo a prime shows more roots than are found.
    fn lacks_roots(&self) -> bool {
        self.bounds.missing(
            self.catalog.roots.iter().map(|known| known.found.certificate.multiplicity()).sum(),
        ) > 0
    }

    /// Seeks the roots that are known to be missing in the quotient ring, with one of so many parts of the work.
    /// Exact arithmetic is slow, but it is not misled where a slight change of the system has a curve of roots.
    fn eliminate(&mut self, parts: usize) -> Result<()> {
        let is_new = match self.elimination {
            EliminationState::NotTried => true,
            EliminationState::Failed(earlier) => parts < earlier,
            EliminationState::Done => false,
        };
        if !is_new || !self.lacks_roots() {
            return Ok(());
        }
        let (system, paths) = (self.catalog.system, self.paths.map_or(0, |paths| paths.total()));
        let mut roots = self.workers.run(|control| {
            let Some(ring) = self.bounds.quotient_ring(paths, parts, control)? else {
                return Ok(Vec::new());
            };
            let budget = control.for_share_of_attempt(parts as u64);
            let roots =
                control.attempt_within(&budget, |budget| roots_of(&ring, system, budget))?;
            Ok(roots.unwrap_or_default())
        })?;
        debug!("elimination gives {} roots", roots.len());
        self.elimination =
            if roots.is_empty() { EliminationState::Failed(parts) } else { EliminationState::Done };
        // With square roots among the coefficients, the ring also has the roots of the conjugate systems.
        roots.retain(|root| !root.is_known(&self.catalog) && !root.misses(system));
        let examine = |root: &Approximation, control: &Control| {
            self.catalog.examine(&root.clone().in_fractions(system, control).point, control)
        };
        for outcome in self.workers.map(&roots, &examine)? {
            match outcome {
                Ok(None) => {}
                Ok(Some(known)) => _ = self.catalog.add(known, self.workers.limits)?,
                // The input's roots are finitely many, but those of a system within a tolerance need not be.
                Err(Error::NotIsolated {
                    point: Some(point), dimension: Some(dimension), ..
                }) if self.catalog.family.is_some() => {
                    self.sets.push(RootSet::through(&point, dimension));
                }
                Err(Error::NotIsolated { .. }) => {
                    let text = "a root is too flat for the precision";
                    self.failure = Some(Reason::new(Cause::Precision, text));
                }
                Err(error) => self.failure = Some(Reason::of_start(&error)),
            }
        }
        self.bound_by_ideal()
    }

    fn bound_by_ideal(&mut self) -> Result<()> {
        if self.is_complete() {
            return Ok(());
        }
        let (found, paths) =
            (self.catalog.list.count(), self.paths.map_or(0, |paths| paths.total()));
        self.workers.run(|control| self.bounds.add_ideal(found, paths, control))
    }

    /// Finds a point on a set of the highest dimension, if that is known and no path has ended there.
    fn name_largest_set(&mut self) -> Result<()> {
        let form = self.bounds.counter.form();
        let dimension = match self.bounds.modular_count {
            Some(Standard::Dimension(dimension)) => dimension,
            Some(Standard::Finite(_)) => {
                // The input has no set of roots, but a system within a tolerance still may.
                if self.catalog.family.is_none() {
                    self.sets.clear();
                }
                0
            }
            None => form.variables().len().saturating_sub(form.equation_count()),
        };
        if dimension > 0 && self.sets.iter().all(|set| set.dimension != dimension) {
            let variables = self.catalog.system.variables().len();
            let point = slices::point_on_set(
                form,
                dimension,
                self.catalog.certifier.backends,
                self.workers,
            )?;
            self.sets.extend(
                point.map(|point| RootSet { dimension, point: point[..variables].to_vec() }),
            );
        }
        Ok(())
    }

    fn why_incomplete(&self) -> Reason {
        if !self.sets.is_empty()
            || matches!(self.bounds.modular_count, Some(Standard::Dimension(_)))
        {
            let text = match self.catalog.sides {
                None => "some roots seem to form a curve or a larger set",
                Some(_) => {
                    "some complex roots seem to form a curve or a larger set, which may have real points; \
                     a bounded box is searched for real roots alone"
                }
            };
            return Reason::new(Cause::NotIsolated, text);
        }
        let found = self.catalog.list.count();
        let shortfall = match self.bounds.best() {
            Some(bound) => {
                format!("the proved roots count {found}, which is below {}", bound.get())
            }
            None => "no bound on the number of roots is proved".into(),
        };
        let shortfall = match self.bounds.modular_count {
            Some(Standard::Finite(count)) => {
                format!("{shortfall}; modulo a prime the count is {count}")
            }
            _ => shortfall,
        };
        match (&self.failure, self.bounds.obstacle) {
            (Some(failure), _) => {
                Reason::new(failure.cause, format!("{shortfall}; {}", failure.text))
            }
            (None, Some(obstacle)) => {
                Reason::new(Cause::BoundNotMet, format!("{shortfall}; {obstacle}"))
            }
            (None, None) => Reason::new(Cause::BoundNotMet, shortfall),
        }
    }
}
