//! From the ends of one homotopy's paths to proved roots, and to sets of roots.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use log::debug;

use super::approximation::Approximation;
use crate::runtime::{Control, Gather, Limits, Progress, Workers};
use crate::scalar::Scalar;
use crate::search::SMALL;
use crate::solve::catalog::{Catalog, in_words};
use crate::solve::census::{Paths, RootSet};
use crate::solve::homotopy::{Care, End, Homotopy, clusters, spread, track};
use crate::solve::known::Known;
use crate::solve::unresolved::Reason;
use crate::system::System;
use crate::{Error, Result};

/// The paths that are tracked between two reports of progress.
const BATCH: usize = 128;
/// Ends of one kind are no longer analysed after this many failures, since each failure is slow.
const TRIES: usize = 3;
/// Once a set is known, the search for one of another dimension gets one of this many parts of an attempt's work.
const SHARE_FOR_MORE_SETS: u64 = 10;

/// What has become of a path.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Root,
    Diverged,
    Set,
    Extraneous,
    Unresolved,
}

/// What the analysis of an end has shown.
enum Finding {
    /// A root, which is `None` if it is known already.
    Root(Option<Box<Known>>),
    Extraneous,
    Failure(Error),
}

pub(super) struct Ends<'a> {
    homotopy: &'a Homotopy,
    workers: &'a Workers<'a>,
    ends: Vec<End>,
    fates: Vec<Fate>,
    /// Why the first end of the last pass that could not be analysed has failed.
    pub failure: Option<Reason>,
    /// One for each dimension that an end has shown.
    pub sets: Vec<RootSet>,
}

impl<'a> Ends<'a> {
    pub fn new(homotopy: &'a Homotopy, workers: &'a Workers) -> Self {
        let ends = (0..homotopy.paths()).map(|_| End::Lost).gather();
        Self {
            homotopy,
            workers,
            ends,
            fates: vec![Fate::Unresolved; homotopy.paths()],
            failure: None,
            sets: Vec::new(),
        }
    }

    pub fn unresolved(&self) -> Vec<usize> {
        (0..self.fates.len()).filter(|&path| self.fates[path] == Fate::Unresolved).gather()
    }

    /// The paths that may lead to a missing root: all but those that have a regular end of their own.
    pub fn in_any_doubt(&self) -> Vec<usize> {
        (0..self.fates.len())
            .filter(|&path| self.fates[path] == Fate::Unresolved || !self.is_regular(path))
            .gather()
    }

    /// Whether a path has broken off, or has jumped to another.
    pub fn has_lost_paths(&self) -> bool {
        let has_jumped = |cluster: &Vec<usize>| cluster.len() > 1 && self.is_regular(cluster[0]);
        self.ends.iter().any(|end| matches!(end, End::Lost))
            || clusters(&self.ends).iter().any(has_jumped)
    }

    pub fn paths(&self) -> Paths {
        let count = |fate| self.fates.iter().filter(|&&own| own == fate).count();
        Paths {
            to_roots: count(Fate::Root),
            diverged: count(Fate::Diverged),
            to_sets: count(Fate::Set),
            extraneous: count(Fate::Extraneous),
            unresolved: count(Fate::Unresolved),
        }
    }

    fn is_regular(&self, path: usize) -> bool {
        matches!(self.ends[path], End::Regular { .. })
    }

    /// Tracks these paths, and adds the roots at their ends. Returns the clusters of paths that end at a point whose dual
    /// space is larger than they explain. An isolated root takes as many paths as its multiplicity, so these most likely end
    /// on a set of roots.
    pub fn resolve(
        &mut self,
        due: &[usize],
        care: Care,
        catalog: &mut Catalog,
    ) -> Result<Vec<Vec<usize>>> {
        self.failure = None;
        let mut done = 0;
        for batch in due.chunks(BATCH) {
            self.track_batch(batch, care, catalog)?;
            done += batch.len();
            self.workers.report(Progress::Tracking {
                done,
                paths: due.len(),
                roots: catalog.listed(),
            })?;
        }
        let mut singular = Vec::new();
        for cluster in clusters(&self.ends) {
            match (self.is_regular(cluster[0]), cluster.len()) {
                (true, 1) => {}
                // One of these paths has jumped, and has left its own root behind.
                (true, _) => self.set_fate(&cluster, Fate::Unresolved),
                _ if cluster.iter().all(|&path| self.fates[path] != Fate::Unresolved) => {}
                _ => singular.push(cluster),
            }
        }
        // The test for a set is slow at a large root. It is made there only if a small cluster has shown a set.
        let (small, large): (Vec<_>, Vec<_>) =
            singular.into_iter().partition(|cluster| cluster.len() <= SMALL);
        let mut outgrown = Vec::new();
        for batch in small.chunks(BATCH).chain(large.chunks(BATCH)) {
            let is_tested = batch[0].len() <= SMALL || !outgrown.is_empty();
            let examine = |cluster: &Vec<usize>, control: &Control| {
                let end = self.singular_end(cluster, catalog.system, control);
                (!(is_tested && end.outgrows(cluster.len(), catalog, control)))
                    .then(|| analyse(&end, catalog, control))
            };
            for (cluster, finding) in batch.iter().zip(self.workers.map(batch, &examine)?) {
                match finding {
                    Some(finding) => self.note(cluster, finding, catalog)?,
                    None => outgrown.push(cluster.clone()),
                }
            }
        }
        Ok(outgrown)
    }

    /// Regular ends are proved at once, so that a search that is stopped keeps them.
    fn track_batch(&mut self, batch: &[usize], care: Care, catalog: &mut Catalog) -> Result<()> {
        let (homotopy, system) = (self.homotopy, catalog.system);
        let follow = |&path: &usize, control: &Control| -> Result<(End, Option<Approximation>)> {
            let end = track(homotopy, path, care, catalog.certifier.backends)?;
            let root = matches!(end, End::Regular { .. }).then(|| {
                let root = Approximation::of([&end], homotopy, system);
                if root.may_be_rational() { root.in_fractions(system, control) } else { root }
            });
            Ok((end, root))
        };
        let mut regular = Vec::new();
        for (&path, outcome) in batch.iter().zip(self.workers.map(batch, &follow)?) {
            let (end, root) = outcome?;
            self.fates[path] =
                if matches!(end, End::Diverged) { Fate::Diverged } else { Fate::Unresolved };
            self.ends[path] = end;
            regular.extend(root.map(|root| (path, root)));
        }
        // Of two conjugate roots one comes in each half, and the second is then known already.
        let (first, second): (Vec<_>, Vec<_>) =
            regular.into_iter().partition(|(_, root)| root.is_above_axis());
        for half in [first, second] {
            let examine = |(_, root): &(usize, Approximation), control: &Control| {
                if root.is_known(catalog) {
                    Finding::Root(None)
                } else {
                    analyse(root, catalog, control)
                }
            };
            for ((path, _), finding) in half.iter().zip(self.workers.map(&half, &examine)?) {
                self.note(&[*path], finding, catalog)?;
            }
        }
        Ok(())
    }

    fn approximation(&self, cluster: &[usize], system: &System) -> Approximation {
        Approximation::of(cluster.iter().map(|&path| &self.ends[path]), self.homotopy, system)
    }

    /// The end of a cluster, in fractions if it is such a root.
    fn singular_end(&self, cluster: &[usize], system: &System, control: &Control) -> Approximation {
        let end = self.approximation(cluster, system).in_fractions(system, control);
        debug!("{} path(s) end near {}", cluster.len(), in_words(&end.point));
        end
    }

    /// Finds the dimension of the sets on which these clusters end. That is slow, so once one cluster is found to end on a
    /// set, the others with the same rank of the Jacobian are taken to as well.
    ///
    /// If the roots are known to be finitely many, a dual space has grown only for lack of precision. The analysis then
    /// keeps the usual limit on the multiplicity, since reaching a lower one would end it in the first precision.
    pub fn find_sets(
        &mut self,
        mut clusters: Vec<Vec<usize>>,
        are_roots_finite: bool,
        catalog: &mut Catalog,
    ) -> Result<()> {
        let (system, backends) = (catalog.system, catalog.certifier.backends);
        // Few paths end at a smooth point of a set, where the analysis is easiest.
        clusters.sort_by_key(Vec::len);
        let ranks = self.workers.map(&clusters, &|cluster, _| {
            self.approximation(cluster, system).rank(system, backends)
        })?;
        let mut by_rank: BTreeMap<Reverse<Option<usize>>, Vec<Vec<usize>>> = BTreeMap::new();
        for (cluster, rank) in clusters.into_iter().zip(ranks) {
            by_rank.entry(Reverse(rank)).or_default().push(cluster);
        }
        for alike in by_rank.into_values() {
            let mut failures = 0;
            for (i, cluster) in alike.iter().enumerate() {
                let has_set = !self.sets.is_empty();
                let finding = self.workers.run(|control| {
                    let most = if are_roots_finite { usize::MAX } else { cluster.len().max(SMALL) };
                    let limits = Limits {
                        multiplicity: most.min(control.limits.multiplicity),
                        ..control.limits.clone()
                    };
                    let budget = Control::new(&limits).for_share_of_attempt(if has_set {
                        SHARE_FOR_MORE_SETS
                    } else {
                        1
                    });
                    Ok(analyse(&self.singular_end(cluster, system, control), catalog, &budget))
                })?;
                match finding {
                    // The search for the dimension often fails at a singular point of a set.
                    Finding::Failure(Error::Limit(_) | Error::Undecided { .. }) if has_set => {
                        self.set_fate(cluster, Fate::Set)
                    }
                    finding => self.note(cluster, finding, catalog)?,
                }
                failures += usize::from(self.fates[cluster[0]] == Fate::Unresolved);
                if self.fates[cluster[0]] == Fate::Set {
                    self.set_fate(&alike[i..].concat(), Fate::Set);
                    break;
                } else if failures == TRIES {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The known roots at which the paths of a cluster may end, with their multiplicities.
    fn roots_at(&self, cluster: &[usize], catalog: &Catalog) -> usize {
        let end = self.approximation(cluster, catalog.system);
        let share = spread(cluster.iter().map(|&path| &self.ends[path]));
        let size = |k: usize| end.point[k].magnitude().max(self.homotopy.unit(k).to_f64());
        catalog.count_near(&end.point, &|k| share * size(k))
    }

    pub fn set_fate(&mut self, cluster: &[usize], fate: Fate) {
        cluster.iter().for_each(|&path| self.fates[path] = fate);
    }

    fn note(&mut self, cluster: &[usize], finding: Finding, catalog: &mut Catalog) -> Result<()> {
        let fate = match finding {
            Finding::Root(known) => {
                let multiplicity =
                    known.as_ref().map_or(0, |known| known.found.certificate.multiplicity());
                if let Some(known) = known {
                    if known.region().is_none() {
                        let is_wide = catalog.system.has_intervals() || catalog.family.is_some();
                        self.failure.get_or_insert_with(|| {
                            match is_wide && catalog.system.is_square() {
                                true => Reason::of_wide_coefficients(),
                                false => Reason::of_nearby_root(known.found.certificate.point()),
                            }
                        });
                    }
                    catalog.add_with_conjugate(*known, self.workers.limits)?;
                }
                // Where more paths end than the roots explain, another root lies very near. The combinations of surplus
                // equations may have a higher multiplicity than the system.
                let is_explained = cluster.len() <= multiplicity.max(1)
                    || !catalog.system.is_square()
                    || self.roots_at(cluster, catalog) >= cluster.len();
                if is_explained { Fate::Root } else { Fate::Unresolved }
            }
            Finding::Extraneous => Fate::Extraneous,
            Finding::Failure(Error::NotIsolated { point, dimension: Some(dimension), .. }) => {
                if self.sets.iter().all(|set| set.dimension != dimension) {
                    let point =
                        point.unwrap_or_else(|| self.approximation(cluster, catalog.system).point);
                    self.sets.push(RootSet::through(&point, dimension));
                }
                Fate::Set
            }
            Finding::Failure(error) => {
                debug!("the end of {} path(s) cannot be analysed: {error}", cluster.len());
                self.failure.get_or_insert_with(|| Reason::of_start(&error));
                Fate::Unresolved
            }
        };
        self.set_fate(cluster, fate);
        Ok(())
    }
}

fn analyse(end: &Approximation, catalog: &Catalog, control: &Control) -> Finding {
    let has_surplus = !catalog.system.is_square();
    if has_surplus && end.misses(catalog.system) {
        return Finding::Extraneous;
    }
    match catalog.examine(&end.point, control) {
        Ok(known) => Finding::Root(known.map(Box::new)),
        Err(Error::NotARoot(_)) if has_surplus => Finding::Extraneous,
        Err(error) => Finding::Failure(error),
    }
}
