//! The roots that are known, each once, with their zones.

use std::any::Any;
use std::sync::Arc;

use log::debug;

use super::subdivision::simplest_in;
use crate::kernel::{Certificate, Claim, Equations, ExclusionRegion, Position};
use crate::prove::{Root, counted, counted_within};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Precision, Range, Scalar, max_magnitude};
use crate::system::System;
use crate::{Error, Limits, Result};

/// The work of a root's first count, and of those that enlarge its polydisc once cells crowd around it.
const WORK_OF_COUNTS: [f64; 4] = [1e5, 3e6, 1e8, 1.5e9];
/// A root that may lie on either side of a face, or on or off the real axis, is enclosed to this many digits.
const DIGITS_IN_DOUBT: usize = 50;

/// `certify` of a system from a point, to at least these digits.
pub(crate) type Analyse<'a> =
    &'a (dyn Fn(&System, &[Number], Option<usize>, &Control) -> Result<Found> + Sync);

/// A root in any scalar. The search is compiled once, and reads only the certificate.
pub(crate) struct Found {
    pub certificate: Certificate,
    units: Vec<i32>,
    root: Box<dyn Any + Send + Sync>,
}

impl Found {
    pub fn of<T: Precision>(root: Root<T>) -> Self {
        let (certificate, units) = (root.certificate.clone(), root.units.variables.clone());
        Self { certificate, units, root: Box::new(root) }
    }

    pub(super) fn into_root<T: Precision>(self) -> Root<T> {
        let root: Root<T> = *self.root.downcast().expect("one search has one scalar");
        let isolation_failure =
            root.isolation_failure.filter(|_| self.certificate.isolation().is_none());
        Root { structure: root.structure, certificate: self.certificate, isolation_failure }
    }
}

pub(crate) struct Known {
    pub found: Found,
    /// `None` for the root of a nearby system whose count has failed.
    pub(super) region: Option<ExclusionRegion>,
    pub(super) position: Position,
    /// How many of the [`WORK_OF_COUNTS`] have been spent on it.
    counts: usize,
}

impl Known {
    /// Whether the paving can get rid of the cells around it.
    pub(super) fn is_isolated(&self) -> bool {
        let certificate = &self.found.certificate;
        certificate.isolation().is_some()
            || (certificate.multiplicity() == 1 && self.region.is_some())
    }

    /// Whether it is an `exact` root that is proved neither real nor off the real axes.
    fn may_be_real(&self) -> bool {
        let certificate = &self.found.certificate;
        let meets_axis = |x: &Number| x.ranges()[1].contains(&Range::default());
        certificate.claim() == Claim::Exact
            && certificate.root_enclosure().is_some_and(|root| root.iter().all(meets_axis))
            && !certificate.is_real()
    }

    /// The work of the next larger count.
    pub(super) fn next_count(&self) -> Option<f64> {
        let certificate = &self.found.certificate;
        let may_grow = certificate.multiplicity() > 1 && certificate.isolation().is_some();
        WORK_OF_COUNTS.get(self.counts).copied().filter(|_| may_grow)
    }
}

pub(super) struct Catalog<'a> {
    pub system: &'a System,
    /// The box and the system's enclosures; `None` in the complex plane, where no cells need zones.
    pub region: Option<(&'a [Range], Arc<Equations>)>,
    /// A root counts as outside if one of these equations cannot vanish there.
    pub guard: Option<&'a System>,
    pub analyse: Analyse<'a>,
    pub roots: Vec<Known>,
}

impl Catalog<'_> {
    /// The root near a start; `None` if it is known.
    pub fn examine(&self, start: &[Number], control: &Control) -> Result<Option<Known>> {
        let mut known = self.placed((self.analyse)(self.system, start, None, control)?);
        if self.has(&known) {
            return Ok(None);
        } else if known.region.is_none() && known.found.certificate.multiplicity() == 1 {
            return Err(Error::undecided(
                "only a nearby system is proved to have this simple root",
            ));
        }
        if self.is_in_doubt(&known) {
            known = self.sharper(&known, control).unwrap_or(known);
        }
        if self.region.is_some()
            && known.found.certificate.claim() == Claim::Exact
            && !known.is_isolated()
        {
            let Found { certificate, units, .. } = &known.found;
            let control = control.for_attempt();
            let brief = counted_within(certificate, units, WORK_OF_COUNTS[0], &control);
            if let Some(certificate) =
                brief.or_else(|| counted(certificate, units, false, &control).ok())
            {
                known = self.placed(Found { certificate, ..known.found });
            }
        }
        Ok(Some(known))
    }

    /// A root that was proved before. Its polydisc stays as it is stated.
    pub fn given(&self, certificate: &Certificate) -> Known {
        let found =
            Found { certificate: certificate.clone(), units: Vec::new(), root: Box::new(()) };
        Known { counts: WORK_OF_COUNTS.len(), ..self.placed(found) }
    }

    fn placed(&self, found: Found) -> Known {
        let region =
            ExclusionRegion::new(&found.certificate, self.region.as_ref().map(|region| &region.1));
        let position = match (&self.region, &region) {
            (None, _) => Position::Inside,
            (Some(_), Some(region)) if self.fails_guard(region) => Position::Outside,
            (Some((sides, _)), Some(region)) => region.position(sides),
            (Some(_), None) => Position::OnTheEdge,
        };
        Known { found, region, position, counts: 1 }
    }

    fn fails_guard(&self, region: &ExclusionRegion) -> bool {
        self.guard.is_some_and(|guard| guard.has_no_root_in(&region.real_parts()))
    }

    fn is_in_doubt(&self, known: &Known) -> bool {
        let certificate = &known.found.certificate;
        let is_rounded = certificate.algebraic_point().is_none()
            && !certificate.place().iter().all(Number::is_exact);
        let may_fail_guard = self.guard.is_some() && known.position == Position::Inside;
        let may_be_real = self.region.is_none() && known.may_be_real();
        known.region.is_some()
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
            let new = self
                .placed((self.analyse)(self.system, &start, digits, &control.for_attempt()).ok()?);
            let is_same = new.found.certificate.multiplicity() == certificate.multiplicity()
                && new.region.as_ref()?.meets(known.region.as_ref()?);
            let is_settled = match self.region {
                Some(_) => new.position != known.position,
                None => !new.may_be_real(),
            };
            (is_same && is_settled).then_some(new)
        })
    }

    fn has(&self, new: &Known) -> bool {
        self.roots.iter().any(|old| match (&old.region, &new.region) {
            (Some(old), Some(new)) => old.meets(new),
            (None, Some(_)) => false,
            (_, None) => old.is_near(new),
        })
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
        self.roots.retain(|old| old.region.is_some() || !old.is_near(&new));
        self.roots.push(new);
        Ok(self.roots.last())
    }

    /// A count with more work, if that gives a larger polydisc.
    pub fn enlarged(&self, root: usize, control: &Control) -> Option<Certificate> {
        let (known, control) = (&self.roots[root], control.for_attempt());
        counted_within(&known.found.certificate, &known.found.units, known.next_count()?, &control)
    }

    pub fn note_count(&mut self, root: usize, larger: Option<Certificate>) {
        self.roots[root].counts += 1;
        let Some(certificate) = larger else { return };
        let old = self.roots.remove(root);
        self.roots.insert(
            root,
            Known { counts: old.counts, ..self.placed(Found { certificate, ..old.found }) },
        );
    }

    pub fn regions(&self) -> Vec<&ExclusionRegion> {
        self.roots.iter().filter_map(|known| known.region.as_ref()).gather()
    }

    /// The number of roots that are not proved to lie outside.
    pub fn listed(&self) -> usize {
        self.roots.iter().filter(|known| known.position != Position::Outside).count()
    }
}

impl Known {
    /// Whether the points agree to half the digits of a float, for roots that have no enclosure to compare.
    fn is_near(&self, other: &Self) -> bool {
        let [a, b] = [self, other].map(|known| known.found.certificate.point());
        let size = max_magnitude(a);
        a.iter().zip(b).all(|(a, b)| (a - b).magnitude() <= f64::EPSILON.sqrt() * size)
    }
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
