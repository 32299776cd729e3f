//! From a start to a cluster that is ready for the catalog.

use super::clusters::Clusters;
use crate::Result;
use crate::kernel::{Certificate, Position, exactly};
use crate::runtime::{Control, Gather};
use crate::scalar::{Enclosure, Interval, Number, Range};
use crate::solve::LARGEST_END;
use crate::solve::catalog::{Catalog, position_of_point};
use crate::solve::known::Known;
use crate::solve::subdivision::is_free_of_roots;
use crate::system::System;

impl Catalog<'_> {
    /// The cluster near a start; `None` if it is known.
    pub(in crate::solve) fn examine_cluster(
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
        // Each system has its one root in the enclosure of a simple one.
        let is_simple = self.guard.is_none() && known.found.certificate.multiplicity() == 1;
        let is_bounded = region.bounds.iter().all(|side| side.upper_bound() < LARGEST_END);
        if is_simple || !is_bounded || !tested.is_real() {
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
}
