//! From a start to a root that is ready for the catalog, with no tolerance.

use super::catalog::Catalog;
use super::certifier::Certified;
use super::known::{Known, WORK_OF_COUNTS};
use crate::kernel::{Claim, Position};
use crate::prove::{counted, counted_within};
use crate::runtime::Control;
use crate::scalar::Number;
use crate::search::simplest_in;
use crate::{Error, Result};

/// A root that may lie on either side of a face, or on or off the real axis, is enclosed to this many digits.
pub(super) const DIGITS_IN_DOUBT: usize = 50;

impl Catalog<'_> {
    /// The root near a start; `None` if it is known.
    pub(super) fn examine_root(
        &self,
        start: &[Number],
        control: &Control,
    ) -> Result<Option<Known>> {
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

    /// Whether more digits may show on which side of a face, of the real axis or of the guard the root is.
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
}
