//! One root that a search has found.

use std::sync::Arc;

use super::certifier::Certified;
use crate::kernel::{Certificate, Claim, ExclusionRegion, Position, ProvedRoot, sides_meet};
use crate::prove::WORK_OF_ROUNDS;
use crate::scalar::{Number, Range, Scalar, max_magnitude};

/// The work budgets for counting the roots in a polydisc: that of the first count, and those of the retries that
/// enlarge the polydisc when many open cells surround it.
pub(super) const WORK_OF_COUNTS: [f64; 4] =
    [1e5, WORK_OF_ROUNDS[0], WORK_OF_ROUNDS[1], WORK_OF_ROUNDS[2]];

pub(crate) struct Known {
    pub found: Certified,
    /// Its entry for the kernel's list, which under a tolerance is about the family. `None` if no enclosure of roots is
    /// proved, as for the root of a nearby system whose count has failed.
    pub(super) entry: Option<Arc<ProvedRoot>>,
    pub(super) position: Position,
    /// How many of the [`WORK_OF_COUNTS`] have been spent on it.
    pub(super) counts: usize,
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
    pub(super) fn in_list(&self) -> Option<&Certificate> {
        self.entry.as_deref().map(ProvedRoot::certificate)
    }

    /// Whether it is an `exact` root that is proved neither real nor off the real axes.
    pub(super) fn may_be_real(&self) -> bool {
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

    pub(super) fn has_entry(&self, entry: &Arc<ProvedRoot>) -> bool {
        self.entry.as_ref().is_some_and(|own| Arc::ptr_eq(own, entry))
    }

    /// Whether the two look like one root, where one of them has no entry to compare: their own enclosures overlap, or their
    /// points agree to half the digits of a float or of the tolerance.
    pub(super) fn is_near(&self, other: &Self, tolerance: Option<f64>) -> bool {
        let [own, others] = [self, other].map(|known| &known.found.certificate);
        let (a, b) = (own.point(), others.point());
        let reach = tolerance.unwrap_or(0.0).max(f64::EPSILON).sqrt() * max_magnitude(a);
        let overlap =
            own.enclosure().zip(others.enclosure()).is_some_and(|(a, b)| sides_meet(&a, &b));
        overlap || a.iter().zip(b).all(|(a, b)| (a - b).magnitude() <= reach)
    }
}
