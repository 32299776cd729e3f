//! The roots that are known, each once, with their exclusion regions.

use std::sync::Arc;

use log::debug;

use super::Query;
use super::certifier::{Certified, Certifier};
use super::known::{Known, WORK_OF_COUNTS};
use crate::kernel::{Certificate, Position, ProvedRoot, RootList, around, meet};
use crate::prove::counted_within;
use crate::runtime::{Control, Gather, Limits};
use crate::scalar::{Enclosure, Interval, Number, Range, Scalar};
use crate::system::System;
use crate::{Error, Result};

pub(super) struct Catalog<'a> {
    pub system: &'a System,
    /// Under a tolerance, all systems within it. The list is then about these.
    pub family: Option<&'a System>,
    /// The box; `None` in the complex plane.
    pub sides: Option<&'a [Range]>,
    /// A root counts as outside if one of these equations cannot vanish there.
    pub guard: Option<&'a System>,
    pub certifier: Certifier<'a>,
    /// See [`Query::rounding_error`].
    pub rounding_error: f64,
    pub roots: Vec<Known>,
    /// The subset of `roots` that is proved to consist of distinct roots of the input, or of its family.
    pub list: RootList,
}

impl<'a> Catalog<'a> {
    /// The catalog of a query's system, with the roots that the query gives.
    pub fn new(query: Query<'a>, list: RootList) -> Result<Self> {
        let Query { system, family, sides, guard, certifier, rounding_error, given, .. } = query;
        let mut catalog = Self {
            system,
            family,
            sides,
            guard,
            certifier,
            rounding_error,
            roots: Vec::new(),
            list,
        };
        given.unwrap_or_default().iter().try_for_each(|root| catalog.add_given(root))?;
        Ok(catalog)
    }

    /// The root near a start; `None` if it is known.
    pub fn examine(&self, start: &[Number], control: &Control) -> Result<Option<Known>> {
        match self.family {
            Some(family) => self.examine_cluster(family, start, control),
            None => self.examine_root(start, control),
        }
    }

    /// Adds a root that was proved before. Its polydisc stays as it is stated.
    fn add_given(&mut self, certificate: &Certificate) -> Result<()> {
        let for_family = self.family.map(|_| certificate.clone());
        let found = Certified { for_family, ..Certified::bare(certificate.clone()) };
        let known = Known { counts: WORK_OF_COUNTS.len(), is_given: true, ..self.placed(found) };
        if known.entry.as_ref().is_none_or(|entry| self.list.add(entry).is_err()) {
            return Err(Error::Rejected(
                "the given roots are not distinct roots of the input".into(),
            ));
        }
        self.roots.push(known);
        Ok(())
    }

    /// The root with its entry and its position.
    pub fn placed(&self, found: Certified) -> Known {
        let listed = if self.family.is_some() {
            found.for_family.as_ref()
        } else {
            Some(&found.certificate)
        };
        let entry = listed.and_then(|certificate| self.list.entry_for(certificate));
        let fails_guard = || {
            let roots = listed.and_then(Certificate::root_enclosure);
            self.guard.zip(roots).is_some_and(|(guard, roots)| guard.has_no_root_in(&roots))
        };
        let position = match (self.sides, entry.as_deref().map(ProvedRoot::region)) {
            (None, _) if fails_guard() => Position::Outside,
            (None, _) => Position::Inside,
            (Some(_), Some(region)) if self.guard.is_some_and(|guard| region.misses(guard)) => {
                Position::Outside
            }
            (Some(sides), Some(region)) => region.position(sides),
            (Some(sides), None) if self.list.is_for_paving() => {
                // Under a tolerance the input's own root may be enclosed, although those of the family are not.
                let own = RootList::new(self.system).entry_for(&found.certificate);
                let is_inside =
                    own.is_some_and(|own| own.region().position(sides) == Position::Inside);
                if is_inside { Position::Inside } else { Position::OnTheEdge }
            }
            (Some(sides), None) => position_of_point(found.certificate.point(), sides),
        };
        Known { found, entry, position, counts: 1, is_given: false }
    }

    /// Whether the root is known.
    pub fn has(&self, new: &Known) -> bool {
        match &new.entry {
            Some(entry) => self.list.find(entry).is_some() && !self.may_merge(entry),
            None => self.roots.iter().any(|old| old.is_near(new, self.certifier.tolerance)),
        }
    }

    /// Whether the entry is a cluster around earlier ones. Under a tolerance, some roots of a cluster may be proved on their
    /// own before the others turn out not to be.
    fn may_merge(&self, entry: &ProvedRoot) -> bool {
        let is_given = |member: &Arc<ProvedRoot>| {
            self.roots.iter().any(|known| known.is_given && known.has_entry(member))
        };
        self.family.is_some()
            && self.list.members_of(entry).is_some_and(|members| !members.iter().any(is_given))
    }

    /// Adds a root, unless it is known.
    pub fn add(&mut self, new: Known, limits: &Limits) -> Result<Option<&Known>> {
        if self.has(&new) {
            return Ok(None);
        } else if new.position != Position::Outside && self.listed() >= limits.roots {
            return Err(Error::Limit(format!(
                "there are more than the limit of {} roots",
                limits.roots
            )));
        }
        let certificate = &new.found.certificate;
        debug!(
            "a root of multiplicity {} at {}",
            certificate.multiplicity(),
            in_words(certificate.point())
        );
        if let Some(entry) = &new.entry
            && self.list.add(entry).is_err()
        {
            // It meets earlier entries and is not known, so it is a cluster around them.
            let Some(members) = self.list.merge(entry) else { return Ok(None) };
            self.roots.retain(|old| !members.iter().any(|member| old.has_entry(member)));
        }
        self.roots
            .retain(|old| old.entry.is_some() || !old.is_near(&new, self.certifier.tolerance));
        self.roots.push(new);
        Ok(self.roots.last())
    }

    /// Adds a root, and its conjugate if that needs no proof of its own.
    pub fn add_with_conjugate(&mut self, new: Known, limits: &Limits) -> Result<()> {
        let certifier = self.certifier;
        let complex = self.add(new, limits)?.filter(|known| !known.found.certificate.is_real());
        match complex.and_then(|known| certifier.conjugate(&known.found)) {
            Some(conjugate) => self.add(self.placed(conjugate), limits).map(drop),
            None => Ok(()),
        }
    }

    /// The known roots that may be within a distance of each coordinate of a point, counted with their multiplicities.
    pub fn count_near(&self, point: &[Number], distance: &dyn Fn(usize) -> f64) -> usize {
        let side =
            |(k, x): (usize, &Number)| around(&x.ranges()[0]) + Interval::symmetric(distance(k));
        let sides: Vec<Interval> = point.iter().enumerate().map(side).gather();
        let is_near =
            |known: &&Known| known.region().is_some_and(|region| meet(&region.bounds, &sides));
        let is_there = |root: &&Certificate| {
            let reaches = |(k, (own, x)): (usize, (Number, &Number))| {
                (&own.exact_middle() - x).magnitude() <= distance(k) + own.spread()
            };
            root.root_enclosure()
                .is_some_and(|own| own.into_iter().zip(point).enumerate().all(reaches))
        };
        let roots = self.roots.iter().filter(is_near).map(|known| &known.found.certificate);
        roots.filter(is_there).map(Certificate::multiplicity).sum()
    }

    /// Retries the count with a larger budget. Returns its certificate if the polydisc is larger.
    pub fn enlarged(&self, root: usize, control: &Control) -> Option<Certificate> {
        let (known, control) = (&self.roots[root], control.for_attempt());
        counted_within(
            known.in_list()?,
            &known.found.units,
            known.next_count()?,
            self.certifier.backends,
            &control,
        )
    }

    /// Notes that one more count has been tried, and takes its certificate if the kernel lets that replace the old one.
    pub fn note_count(&mut self, root: usize, larger: Option<Certificate>) {
        self.roots[root].counts += 1;
        let (Some(certificate), old) = (larger, &self.roots[root]) else { return };
        let found = match self.family {
            Some(_) => Certified { for_family: Some(certificate), ..old.found.clone() },
            None => Certified { certificate, ..old.found.clone() },
        };
        let mut new = Known { counts: old.counts, is_given: old.is_given, ..self.placed(found) };
        if old.position == Position::Outside {
            new.position = Position::Outside;
        }
        if old
            .entry
            .as_ref()
            .zip(new.entry.as_ref())
            .is_some_and(|(old, new)| self.list.replace(old, new))
        {
            self.roots[root] = new;
        }
    }

    /// The roots that are not proved to lie outside. If the list is complete, a root of a nearby system is none of the input's.
    pub fn into_listed(self, is_complete: bool) -> Vec<Known> {
        let is_listed = |known: &Known| {
            known.position != Position::Outside && (known.entry.is_some() || !is_complete)
        };
        self.roots.into_iter().filter(is_listed).gather()
    }

    /// The number of roots that are not proved to lie outside.
    pub fn listed(&self) -> usize {
        self.roots.iter().filter(|known| known.position != Position::Outside).count()
    }
}

/// Where the root of a nearby system lies. Nothing is proved of the input's own roots there.
pub(super) fn position_of_point(point: &[Number], sides: &[Range]) -> Position {
    let is_inside = |(x, side): (&Number, &Range)| x.is_real() && side.meets(&x.ranges()[0]);
    if point.iter().zip(sides).all(is_inside) { Position::Inside } else { Position::Outside }
}

/// A point, for a message.
pub(crate) fn in_words(point: &[Number]) -> String {
    const SHOWN: usize = 8;
    let coordinates = point.iter().take(SHOWN).map(|x| format!("{x:.6}"));
    format!(
        "({})",
        coordinates.chain(point.get(SHOWN).map(|_| "…".into())).gather::<Vec<_>>().join(", ")
    )
}
