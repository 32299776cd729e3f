//! The root near a start, as the smallest cluster that no system of the family can leave.

use crate::kernel::{Certificate, Claim};
use crate::prove::{RegularBox, counted, counted_like, counted_within};
use crate::runtime::Control;
use crate::scalar::Number;
use crate::solve::certifier::{Certified, Certifier};
use crate::system::System;
use crate::{Error, Result};

/// A proof needs some room between a cluster and the next root. Where there is none, the two are merged by searching with
/// these multiples of the tolerance. The family stays as it is.
const WIDENINGS: [f64; 4] = [1.0, 8.0, 64.0, 512.0];
/// The work of the counts that a cluster gets before a larger one is sought. The first is that of a few orders.
const WORK_OF_BRIEF_COUNTS: [f64; 3] = [2e4, 3e5, 3e6];

/// The certifier with each multiple of its tolerance in turn.
pub(in crate::solve) fn with_rising_tolerance(
    certifier: Certifier,
) -> impl Iterator<Item = Certifier> {
    let widened = move |factor: f64| {
        let tolerance = certifier.tolerance.map(|tolerance| (factor * tolerance).min(f64::MAX));
        certifier.with_tolerance(tolerance)
    };
    WIDENINGS.into_iter().map(widened)
}

/// A square system with the family around it.
pub(in crate::solve) struct Clusters<'a> {
    pub system: &'a System,
    pub family: &'a System,
    pub certifier: Certifier<'a>,
}

impl Clusters<'_> {
    /// The root near the start. It has no certificate for the family if none that encloses roots is found.
    pub fn near(&self, start: &[Number], control: &Control) -> Result<Certified> {
        if let Some(simple) = self.simple_root(start, control) {
            return Ok(simple);
        }
        let (mut smallest, mut multiplicity) = (None::<Result<Certified>>, 0);
        for certifier in with_rising_tolerance(self.certifier) {
            match certifier.certify_with_family(self.system, self.family, start, control) {
                Ok(found) if found.certificate.multiplicity() <= multiplicity => {}
                Ok(found) => {
                    multiplicity = found.certificate.multiplicity();
                    match self.briefly_enclosed(&found, control) {
                        Some(for_family) => return Ok(self.joined(found, for_family, control)),
                        None if matches!(smallest, Some(Ok(_))) => {}
                        None => smallest = Some(Ok(found)),
                    }
                }
                Err(error @ Error::Undecided { .. }) => _ = smallest.get_or_insert(Err(error)),
                Err(error) => {
                    smallest.get_or_insert(Err(error));
                    break;
                }
            }
        }
        let found = smallest.expect("the first outcome is kept")?;
        let count = |root: &Certificate| self.fully_counted(root, &found.units, control);
        Ok(match found.for_family.as_ref().and_then(count) {
            Some(for_family) => self.joined(found, for_family, control),
            None => Certified { for_family: None, ..self.with_own_count(found, control) },
        })
    }

    /// A root that is simple for the whole family is the input's own, and needs no search for a structure.
    fn simple_root(&self, start: &[Number], control: &Control) -> Option<Certified> {
        let regular = RegularBox::around(self.family, start)?;
        let as_written = self.certifier.with_tolerance(None);
        let found = as_written.certify(self.system, start, None, control).ok()?;
        (found.certificate.multiplicity() == 1).then_some(())?;
        let for_family = Some(regular.proved(found.certificate.point(), control)?);
        Some(Certified { for_family, ..found })
    }

    /// The family's certificate, once it encloses roots.
    fn briefly_enclosed(&self, found: &Certified, control: &Control) -> Option<Certificate> {
        let (for_family, control) = (found.for_family.as_ref()?, control.for_attempt());
        if for_family.claim() == Claim::Exact {
            return Some(for_family.clone());
        }
        WORK_OF_BRIEF_COUNTS.into_iter().find_map(|work| {
            counted_within(for_family, &found.units, work, self.certifier.backends, &control)
        })
    }

    fn fully_counted(
        &self,
        root: &Certificate,
        units: &[i32],
        control: &Control,
    ) -> Option<Certificate> {
        counted(root, units, false, self.certifier.backends, &control.for_attempt()).ok()
    }

    /// The input's own roots are counted in the polydiscs of the family, so that the radius shown holds for all.
    fn joined(&self, found: Certified, for_family: Certificate, control: &Control) -> Certified {
        let found = match counted_like(&found.certificate, &for_family, &control.for_attempt()) {
            Some(certificate) => Certified { certificate, ..found },
            None => self.with_own_count(found, control),
        };
        let for_family = Some(for_family).filter(|all| all.surrounds(&found.certificate));
        Certified { for_family, ..found }
    }

    fn with_own_count(&self, found: Certified, control: &Control) -> Certified {
        let own = Some(&found.certificate).filter(|own| own.enclosure().is_none());
        match own.and_then(|own| self.fully_counted(own, &found.units, control)) {
            Some(certificate) => Certified { certificate, ..found },
            None => found,
        }
    }
}
