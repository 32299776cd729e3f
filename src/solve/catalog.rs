//! The roots that are known, each once, with their exclusion regions.

use std::cell::LazyCell;
use std::sync::Arc;

use log::debug;

use super::certifier::{Certified, Certifier};
use super::subdivision::is_free_of_roots;
use super::tolerance::Clusters;
use super::{LARGEST_END, Query};
use crate::kernel::{
    Certificate, Claim, ExclusionRegion, Position, ProvedRoot, RootList, around, exactly, meet,
};
use crate::prove::{RegularBox, WORK_OF_ROUNDS, counted, counted_within};
use crate::runtime::{Control, Gather, Limits};
use crate::scalar::{Enclosure, Interval, Number, Range, Scalar, max_magnitude};
use crate::search::simplest_in;
use crate::system::System;
use crate::{Error, Result};

/// The work budgets for counting the roots in a polydisc: that of the first count, and those of the retries that
/// enlarge the polydisc when many open cells surround it.
const WORK_OF_COUNTS: [f64; 4] = [1e5, WORK_OF_ROUNDS[0], WORK_OF_ROUNDS[1], WORK_OF_ROUNDS[2]];
/// A root that may lie on either side of a face, or on or off the real axis, is enclosed to this many digits.
const DIGITS_IN_DOUBT: usize = 50;

pub(crate) struct Known {
    pub found: Certified,
    /// Its entry for the kernel's list, which under a tolerance is about the family. `None` if no enclosure of roots is
    /// proved, as for the root of a nearby system whose count has failed.
    entry: Option<Arc<ProvedRoot>>,
    pub(super) position: Position,
    /// How many of the [`WORK_OF_COUNTS`] have been spent on it.
    counts: usize,
    /// Whether it comes from a list that is being verified.
    pub is_given: bool,
}

impl Known {
    pub(super) fn region(&self) -> Option<&ExclusionRegion> {
        self.entry.as_deref().map(ProvedRoot::region)
    }

    /// Whether the subdivision can exclude the cells around it.
    pub(super) fn is_isolated(&self) -> bool {
        self.in_list().is_some_and(|root| root.isolation().is_some() || root.multiplicity() == 1)
    }

    /// The certificate of its entry.
    fn in_list(&self) -> Option<&Certificate> {
        self.entry.as_deref().map(ProvedRoot::certificate)
    }

    /// Whether it is an `exact` root that is proved neither real nor off the real axes.
    fn may_be_real(&self) -> bool {
        let certificate = &self.found.certificate;
        let meets_axis = |x: &Number| x.ranges()[1].contains(&Range::default());
        certificate.claim() == Claim::Exact
            && certificate.root_enclosure().is_some_and(|root| root.iter().all(meets_axis))
            && !certificate.is_real()
    }

    /// The work budget of the next retry of the count, if there is one.
    pub(super) fn next_count(&self) -> Option<f64> {
        let certificate = self.in_list()?;
        let may_grow = certificate.multiplicity() > 1 && certificate.isolation().is_some();
        WORK_OF_COUNTS.get(self.counts).copied().filter(|_| may_grow)
    }
}

pub(super) struct Catalog<'a> {
    pub system: &'a System,
    /// Under a tolerance, all systems within it. The list is then about these.
    pub family: Option<&'a System>,
    /// The box; `None` in the complex plane.
    pub sides: Option<&'a [Range]>,
    /// A root counts as outside if one of these equations cannot vanish there.
    pub guard: Option<&'a System>,
    pub certifier: Certifier<'a>,
    /// As in the query.
    blur: f64,
    pub roots: Vec<Known>,
    /// The subset of `roots` that is proved to consist of distinct roots of the input itself.
    pub list: RootList,
}

impl<'a> Catalog<'a> {
    /// The catalog of a query's system, with the roots that the query gives.
    pub fn new(query: Query<'a>, list: RootList) -> Result<Self> {
        let Query { system, family, sides, guard, certifier, blur, given, .. } = query;
        let mut catalog =
            Self { system, family, sides, guard, certifier, blur, roots: Vec::new(), list };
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

    fn examine_cluster(
        &self,
        family: &System,
        start: &[Number],
        control: &Control,
    ) -> Result<Option<Known>> {
        let fits = &|root: &Certificate| {
            let entry = self.list.entry_for(root);
            entry.is_some_and(|entry| !self.list.is_in_conflict(&entry))
        };
        let clusters = Clusters { system: self.system, family, certifier: self.certifier, fits };
        let mut known = self.placed(clusters.near(start, control)?);
        if self.has(&known) {
            return Ok(None);
        } else if known.position != Position::Outside && self.is_beyond_tolerance(family, &known) {
            known.position = Position::Outside;
        }
        Ok(Some(known))
    }

    /// Whether subdivision shows that no system of the family has a real root in the box there. The search for a
    /// structure allows more than the tolerance, and one evaluation of the guard overestimates.
    fn is_beyond_tolerance(&self, family: &System, known: &Known) -> bool {
        /// The equations are nearly linear or quadratic in an enclosure, so a clear gap shows in this many steps.
        const STEPS: usize = 64;
        let tested = self.guard.unwrap_or(family);
        let (Some(sides), Some(region)) = (self.sides, known.region()) else { return false };
        let is_certain = self.guard.is_none() && known.found.certificate.multiplicity() == 1;
        let is_bounded = region.bounds.iter().all(|side| side.upper_bound() < LARGEST_END);
        if is_certain || !is_bounded || !tested.is_real() {
            return false;
        }
        let point = known.found.certificate.point();
        if position_of_point(point, sides) == Position::Inside && tested.may_vanish_at(point) {
            return false;
        }
        let part = |(own, side): (&Interval, &Range)| {
            let Range { lo, hi } = exactly(own);
            Range { lo: lo.max(side.lo.clone()), hi: hi.min(side.hi.clone()) }
        };
        let parts: Vec<Range> = region.bounds.iter().zip(sides).map(part).gather();
        is_free_of_roots(tested, &parts, STEPS)
    }

    fn examine_root(&self, start: &[Number], control: &Control) -> Result<Option<Known>> {
        let mut known = self.placed(self.certifier.certify(self.system, start, None, control)?);
        if self.has(&known) {
            return Ok(None);
        } else if known.entry.is_none()
            && known.found.certificate.multiplicity() == 1
            && self.system.is_square()
        {
            return Err(Error::undecided(
                "only a nearby system is proved to have this simple root",
            ));
        }
        if self.is_in_doubt(&known) {
            known = self.sharper(&known, control).unwrap_or(known);
        }
        if self.list.is_for_paving()
            && known.found.certificate.claim() == Claim::Exact
            && !known.is_isolated()
        {
            let Certified { certificate, units, .. } = &known.found;
            let control = control.for_attempt();
            let brief = counted_within(
                certificate,
                units,
                WORK_OF_COUNTS[0],
                self.certifier.backends,
                &control,
            );
            if let Some(certificate) = brief.or_else(|| {
                counted(certificate, units, false, self.certifier.backends, &control).ok()
            }) {
                known = self.placed(Certified { certificate, ..known.found });
            }
        }
        Ok(Some(known))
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

    fn placed(&self, found: Certified) -> Known {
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
            (Some(_), None) if self.list.is_for_paving() => Position::OnTheEdge,
            (Some(sides), None) => position_of_point(found.certificate.point(), sides),
        };
        Known { found, entry, position, counts: 1, is_given: false }
    }

    fn is_in_doubt(&self, known: &Known) -> bool {
        let certificate = &known.found.certificate;
        let is_rounded = certificate.algebraic_point().is_none()
            && !certificate.place().iter().all(Number::is_exact);
        let may_fail_guard = self.guard.is_some() && known.position == Position::Inside;
        let may_be_real = !self.list.is_for_paving() && known.may_be_real();
        known.entry.is_some()
            && is_rounded
            && (may_fail_guard || may_be_real || known.position == Position::OnTheEdge)
    }

    /// The same root, exactly or to more digits, if that settles where it is.
    fn sharper(&self, known: &Known, control: &Control) -> Option<Known> {
        let certificate = &known.found.certificate;
        let starts = [
            (simplest_in(&certificate.place()), None),
            (certificate.point().to_vec(), Some(DIGITS_IN_DOUBT)),
        ];
        starts.into_iter().find_map(|(start, digits)| {
            let new = self.placed(
                self.certifier.certify(self.system, &start, digits, &control.for_attempt()).ok()?,
            );
            let is_same = new.found.certificate.multiplicity() == certificate.multiplicity()
                && new.region()?.meets(known.region()?);
            let is_placed = !self.list.is_for_paving() && known.may_be_real() && !new.may_be_real();
            let is_settled = is_placed || new.position != known.position;
            (is_same && is_settled).then_some(new)
        })
    }

    fn has(&self, new: &Known) -> bool {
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
        if let Some(entry) = new.entry.as_ref().filter(|entry| self.list.add(entry).is_err()) {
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

    /// Whether a change of the coefficients by the query's `blur` may merge a known root with another, or bring it into
    /// the list. In a paving, the cells show the first of these for the roots inside.
    pub fn is_sensitive(&self) -> bool {
        let blurred = LazyCell::new(|| self.system.within_share(self.blur));
        let is_steady = |known: &Known| {
            let (root, is_outside) =
                (&known.found.certificate, known.position == Position::Outside);
            if root.multiplicity() > 1 || (self.guard.is_some() && is_outside) {
                return false;
            } else if self.list.is_for_paving() && !is_outside {
                return true;
            }
            RegularBox::around(&blurred, root.point()).is_some_and(|regular| {
                let sides = self.sides.filter(|_| is_outside && root.is_real());
                let sides = sides.map(|sides| sides.iter().map(around).gather::<Vec<_>>());
                sides.is_none_or(|sides| !meet(&regular.real_sides(), &sides))
            })
        };
        self.blur > 0.0 && !(self.system.is_square() && self.roots.iter().all(is_steady))
    }

    /// The number of roots that are not proved to lie outside.
    pub fn listed(&self) -> usize {
        self.roots.iter().filter(|known| known.position != Position::Outside).count()
    }
}

impl Known {
    fn has_entry(&self, entry: &Arc<ProvedRoot>) -> bool {
        self.entry.as_ref().is_some_and(|own| Arc::ptr_eq(own, entry))
    }

    /// Whether the points agree to half the digits of a float or of the tolerance, for roots that have no enclosure to
    /// compare.
    fn is_near(&self, other: &Self, tolerance: Option<f64>) -> bool {
        let [a, b] = [self, other].map(|known| known.found.certificate.point());
        let reach = tolerance.unwrap_or(0.0).max(f64::EPSILON).sqrt() * max_magnitude(a);
        a.iter().zip(b).all(|(a, b)| (a - b).magnitude() <= reach)
    }
}

/// Where the root of a nearby system lies. Nothing is proved of the input's own roots there.
fn position_of_point(point: &[Number], sides: &[Range]) -> Position {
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
