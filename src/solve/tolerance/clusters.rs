//! The root near a start, with an enclosure that holds the roots there of every system in the family.

use crate::kernel::Certificate;
use crate::prove::{RegularBox, counted_at_low_order, counted_like};
use crate::runtime::Control;
use crate::scalar::Number;
use crate::solve::certifier::{Certified, Certifier};
use crate::system::System;
use crate::{Error, Result};

/// Roots that cannot be enclosed apart are merged by searching with these multiples of the tolerance T, while the family
/// stays as it is. Three roots within T^(1/3) of one another cannot be enclosed apart, but making them one takes a change
/// of about T^(2/3), which is far above T.
const WIDENINGS: [f64; 6] = [1.0, 16.0, 256.0, 4096.0, 65536.0, 1048576.0];

/// The certifier with each multiple of its tolerance in turn.
pub(in crate::solve) fn with_rising_tolerance(
    certifier: Certifier,
) -> impl Iterator<Item = Certifier> {
    let widened = move |factor: f64| {
        certifier.with_tolerance(certifier.tolerance.map(|own| (factor * own).min(f64::MAX)))
    };
    WIDENINGS.into_iter().map(widened)
}

/// A square system with the family around it.
pub(super) struct Clusters<'a> {
    pub system: &'a System,
    pub family: &'a System,
    pub certifier: Certifier<'a>,
    /// Whether a certificate for the family can stand beside the known ones.
    pub fits: &'a dyn Fn(&Certificate) -> bool,
}

impl Clusters<'_> {
    /// The root near the start. It has no certificate for the family if none that encloses roots is found.
    pub fn near(&self, start: &[Number], control: &Control) -> Result<Certified> {
        if let Some(simple) = self.simple_root(start, control) {
            return Ok(simple);
        }
        let search = |certifier: Certifier| {
            certifier.certify_with_family(self.system, self.family, start, control)
        };
        let first = search(self.certifier);
        match &first {
            Ok(found) => {
                if let Some(enclosed) = self.enclosed(found, control) {
                    return Ok(enclosed);
                }
            }
            Err(Error::Undecided { .. }) => {}
            Err(_) => return first,
        }

        // The tolerance may have joined the input's own root to a part of another cluster, or to too few other roots.
        let mut tried = Vec::from_iter(first.iter().map(|found| found.certificate.multiplicity()));
        let as_written = self.certifier.with_tolerance(None);
        let wider = with_rising_tolerance(self.certifier).skip(1);
        for certifier in [as_written].into_iter().chain(wider) {
            match search(certifier) {
                Ok(found) if tried.contains(&found.certificate.multiplicity()) => {}
                Ok(found) => match self.enclosed(&found, control) {
                    Some(enclosed) => return Ok(enclosed),
                    None => tried.push(found.certificate.multiplicity()),
                },
                Err(Error::Undecided { .. } | Error::NotARoot(_)) => {}
                Err(_) => break,
            }
        }
        Ok(Certified { for_family: None, ..self.with_own_count(first?, control) })
    }

    /// A root that is simple for the whole family is the input's own, and needs no search for a structure.
    fn simple_root(&self, start: &[Number], control: &Control) -> Option<Certified> {
        let regular = RegularBox::around(self.family, start)?;
        let as_written = self.certifier.with_tolerance(None);
        let found = as_written.certify(self.system, start, None, control).ok()?;
        (found.certificate.multiplicity() == 1).then_some(())?;
        let for_family = regular.proved(found.certificate.point(), control).filter(self.fits)?;
        Some(Certified { for_family: Some(for_family), ..found })
    }

    /// The root with a certificate that encloses the roots of the family, if there is one that fits.
    fn enclosed(&self, found: &Certified, control: &Control) -> Option<Certified> {
        let for_family = self.counted(found.for_family.as_ref()?, &found.units, control)?;
        (for_family.surrounds(&found.certificate) && (self.fits)(&for_family)).then_some(())?;
        // The input's own roots are counted in the same polydiscs, which saves the search for them.
        let own = match counted_like(&found.certificate, &for_family, &control.for_attempt()) {
            Some(certificate) => Certified { certificate, ..found.clone() },
            None => self.with_own_count(found.clone(), control),
        };
        Some(Certified { for_family: Some(for_family), ..own })
    }

    fn with_own_count(&self, found: Certified, control: &Control) -> Certified {
        match self.counted(&found.certificate, &found.units, control) {
            Some(certificate) => Certified { certificate, ..found },
            None => found,
        }
    }

    /// The certificate with a count, unless it encloses its roots without one.
    fn counted(&self, root: &Certificate, units: &[i32], control: &Control) -> Option<Certificate> {
        match root.enclosure() {
            Some(_) => Some(root.clone()),
            None => {
                counted_at_low_order(root, units, self.certifier.backends, &control.for_attempt())
            }
        }
    }
}
