//! The outcomes of the candidates of one search, and the choice of the answer among them.

use log::debug;

use super::confirm::{Verdict, is_any_kept_below};
use super::refine::Refined;
use crate::Error;
use crate::local::Dual;
use crate::scalar::{Arithmetic, Precision, distance, max_magnitude};
use crate::search::thresholds::{ALONE, FAR, GAP, ROUNDINGS, SLIGHT, STEADY};

/// A refined candidate, in scaled units.
pub(crate) struct Found<T> {
    pub refined: Refined<T>,
    pub dual: Dual<T>,
    pub accuracy: f64,
    /// Whether no other root can be as near to the rough point.
    pub is_alone: bool,
    /// Whether it represents a cluster, of which the rough point does not single out one root.
    pub is_cluster: bool,
}

impl<T> Found<T> {
    /// `is_steady` says that its singular values are the same at the rough point.
    pub fn new(refined: Refined<T>, dual: Dual<T>, is_steady: bool) -> Self {
        Self { accuracy: refined.error, refined, dual, is_alone: is_steady, is_cluster: false }
    }
}

/// A candidate that converged, and whose defects are small but more than errors explain.
struct Cluster<T> {
    found: Found<T>,
    perturbation: f64,
    radius: f64,
}

pub(super) struct Findings<T> {
    arithmetic: Arithmetic<T>,
    start: Vec<T>,
    /// Whether a tolerance asks for the highest multiplicity, not the nearest root.
    is_loose: bool,
    nearest: Option<Found<T>>,
    /// The cluster with the smallest radius.
    cluster: Option<Cluster<T>>,
    /// The least distance from the rough point to a candidate that errors left undecided.
    doubt: f64,
    tried: Vec<Vec<usize>>,
    /// Whether errors hid anything, so that a higher precision may find more.
    pub needs_more_precision: bool,
    /// Whether refinement reached a point where an equation and all its derivatives are far smaller
    /// than at the rough point.
    pub has_decayed: bool,
}

impl<T: Precision> Findings<T> {
    #[inline(never)]
    pub fn new(arithmetic: Arithmetic<T>, start: &[T], is_loose: bool) -> Self {
        let (nearest, cluster, doubt) = (None, None, f64::INFINITY);
        Self {
            arithmetic,
            start: start.to_vec(),
            is_loose,
            nearest,
            cluster,
            doubt,
            tried: Vec::new(),
            needs_more_precision: false,
            has_decayed: false,
        }
    }

    pub fn nearest(&self) -> Option<&Found<T>> {
        self.nearest.as_ref()
    }

    pub fn is_settled(&self) -> bool {
        self.nearest.as_ref().is_some_and(|found| found.is_alone)
    }

    /// Whether there may be roots, though none was found. A stalled Newton iteration counts, since
    /// it also stalls near a curve of roots.
    pub fn is_in_doubt(&self) -> bool {
        let is_stall = |cluster: &Cluster<T>| cluster.found.dual.table.multiplicity() == 1;
        self.nearest.is_none()
            && (self.needs_more_precision || self.cluster.as_ref().is_some_and(is_stall))
    }

    fn away(&self, found: &Found<T>) -> f64 {
        distance(&found.refined.point, &self.start)
    }

    /// Whether a search from this point may find a nearer root than the nearest so far.
    pub fn may_be_nearer(&self, point: &[T]) -> bool {
        let is_nearer = |found: &Found<T>| {
            let away = self.away(found);
            distance(point, &self.start) < away
                && FAR * distance(point, &found.refined.point) > away
        };
        !self.is_settled() && self.nearest.as_ref().is_none_or(is_nearer)
    }

    /// Records a candidate, and returns whether its point may serve for a restart. The centre of a cluster may not,
    /// since it no longer shows which of the roots is meant.
    #[inline(never)]
    pub fn record(&mut self, verdict: Verdict, found: Found<T>) -> bool {
        let (hilbert, away) = (found.dual.hilbert(), self.away(&found));
        let mut is_restart = true;
        match verdict {
            Verdict::Confirmed(accuracy) => {
                debug!(
                    "candidate {hilbert:?} is confirmed at distance {away:.1e}, to {accuracy:.1e}"
                );
                self.record_root(Found { accuracy, ..found });
                return false;
            }
            Verdict::NeedsPerturbation(size) => {
                debug!(
                    "candidate {hilbert:?} is rejected at distance {away:.1e}: its defects stall at {size:.1e}"
                );
                is_restart = !self.record_cluster(found, size);
            }
            Verdict::NoGap => {
                let kept = found.dual.smallest_kept();
                debug!(
                    "candidate {hilbert:?} is rejected at distance {away:.1e}: its singular value {kept:.1e} may be zero"
                );
                (self.needs_more_precision, self.doubt) = (true, self.doubt.min(away));
            }
        }
        if !self.tried.contains(&hilbert) {
            self.tried.push(hilbert);
        }
        is_restart
    }

    #[inline(never)]
    fn record_root(&mut self, mut found: Found<T>) {
        let (away, kept) = (self.away(&found), found.dual.smallest_kept().min(1.0));
        found.is_alone |= self.is_loose || away <= (ALONE * kept).max(found.accuracy);
        let is_nearer = |other: &Found<T>| {
            let is_same = distance(&other.refined.point, &found.refined.point)
                <= ROUNDINGS * (other.accuracy + found.accuracy);
            if is_same { found.is_alone && !other.is_alone } else { away < self.away(other) }
        };
        if self.nearest.as_ref().is_none_or(is_nearer) {
            self.nearest = Some(found);
        }
    }

    /// Returns whether the candidate is a cluster.
    #[inline(never)]
    fn record_cluster(&mut self, found: Found<T>, perturbation: f64) -> bool {
        let (dual, kept) = (&found.dual, found.dual.smallest_kept().min(1.0));
        let has_converged = found.refined.error * kept <= STEADY * perturbation;
        if !has_converged || perturbation > SLIGHT || is_any_kept_below(dual, GAP, perturbation) {
            return false;
        }
        // Estimate the radius as in one variable, where the coefficient of order t is a product of N + 1 − t roots.
        let radius_by = |(order, defects): (usize, &Vec<T>)| {
            (max_magnitude(defects) / kept).powf(1.0 / (dual.defects.len() - order) as f64)
        };
        let radius = dual.defects.iter().enumerate().map(radius_by).fold(0.0, f64::max);
        if self.cluster.as_ref().is_none_or(|narrowest| radius < narrowest.radius) {
            let accuracy = found.accuracy.max(self.arithmetic.epsilon() / kept);
            self.cluster = Some(Cluster {
                found: Found { is_cluster: true, accuracy, ..found },
                perturbation,
                radius,
            });
        }
        true
    }

    pub fn has_cluster(&self) -> bool {
        self.cluster.is_some()
    }

    /// Whether there is a cluster that is well separated from other roots and from the rough point.
    pub fn has_distant_cluster(&self) -> bool {
        self.cluster.as_ref().is_some_and(|Cluster { found, radius, .. }| {
            let (away, kept) = (self.away(found), found.dual.smallest_kept().min(1.0));
            let is_outdone = self
                .nearest
                .as_ref()
                .is_some_and(|root| root.is_alone || self.away(root) < away - FAR * radius);
            FAR * radius <= away.min(kept) && !is_outdone
        })
    }

    /// The answer, and whether it is sure, which means that this precision suffices to rule out a nearer root.
    #[inline(never)]
    pub fn conclude(
        mut self,
        takes_clusters: bool,
        is_overdetermined: bool,
    ) -> Result<(Found<T>, bool), Error> {
        if takes_clusters
            && self.has_distant_cluster()
            && let Some(cluster) = self.cluster.take()
        {
            debug!(
                "the point does not tell apart the roots of a cluster of radius {:.1e}",
                cluster.radius
            );
            return Ok((cluster.found, true));
        }
        let Some(found) = self.nearest.take() else {
            // With more equations than variables, a small residual does not imply a root nearby.
            let is_miss = is_overdetermined && !self.needs_more_precision;
            return Err(match self.failure() {
                Error::Undecided { message, .. } if is_miss => {
                    Error::NotARoot(format!("no root lies near the point: {message}"))
                }
                failure => failure,
            });
        };
        let away = self.away(&found);
        let is_cluster_nearer =
            |cluster: &Cluster<T>| self.away(&cluster.found) + FAR * cluster.radius < away;
        if !found.is_alone
            && !is_overdetermined
            && self.cluster.as_ref().is_some_and(is_cluster_nearer)
        {
            debug!("the root at distance {away:.1e} is rejected: a cluster is nearer");
            return Err(self.failure());
        }
        let is_sure = found.is_alone || self.doubt >= away;
        Ok((found, is_sure))
    }

    #[inline(never)]
    fn failure(self) -> Error {
        let message = if self.has_decayed {
            "an equation and all its derivatives fade along Newton's steps, as those of exp(-x) do; \
             if it has a root here, give a point nearer to that"
                .into()
        } else if let Some(Cluster { found, perturbation, .. }) = &self.cluster {
            format!(
                "a root of multiplicity {} needs a relative change of about {perturbation:.0e} in the coefficients; \
                 give a tolerance to allow that, or a point nearer to one root",
                found.dual.table.multiplicity()
            )
        } else if self.needs_more_precision {
            format!(
                "no rank is confirmed in {} bits; a higher precision or a better point may settle it, \
                 unless the root is not isolated",
                self.arithmetic.bits()
            )
        } else {
            return Error::NotARoot("no root lies near the point: refinement does not converge within a tenth of its size".into());
        };
        Error::Undecided { candidates: self.tried, message }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::numerical::testing::found;

    /// The roots are ±1e-4.
    const PAIR: &str = "x^2 - 1/10^8";

    fn record_simple(findings: &mut Findings<f64>, near: f64) {
        findings.record(Verdict::Confirmed(1e-16), found(PAIR, &[near], 1e-12));
    }

    fn record_double(findings: &mut Findings<f64>) {
        findings.record(Verdict::NeedsPerturbation(1e-8), found(PAIR, &[1e-3], 1e-1));
    }

    #[test]
    fn the_nearest_root_wins_in_any_order() {
        for order in [[1.01e-4, -1.01e-4], [-1.01e-4, 1.01e-4]] {
            let mut findings = Findings::new(Arithmetic::fixed(), &[-3e-5], false);
            for near in order.into_iter() {
                record_simple(&mut findings, near);
            }
            assert!(!findings.is_settled());
            assert!(findings.conclude(true, false).unwrap().0.refined.point[0] < 0.0);
        }
    }

    #[test]
    fn a_cluster_is_the_answer_only_from_afar() {
        for (start, multiplicity) in [(1e-2, 2), (1.5e-4, 1)] {
            let mut findings = Findings::new(Arithmetic::fixed(), &[start], false);
            record_double(&mut findings);
            record_simple(&mut findings, 1.01e-4);
            let (found, _) = findings.conclude(true, false).unwrap();
            assert_eq!(found.dual.table.multiplicity(), multiplicity);
        }
    }

    #[test]
    fn a_nearer_candidate_in_doubt_makes_the_answer_unsure() {
        let mut findings = Findings::new(Arithmetic::fixed(), &[-3e-5], false);
        findings.record(Verdict::NoGap, found(PAIR, &[-1.01e-4], 1e-12));
        record_simple(&mut findings, 1.01e-4);
        assert!(!findings.conclude(true, false).unwrap().1);
    }

    #[test]
    fn a_cluster_that_is_not_taken_names_its_perturbation() {
        let mut findings = Findings::new(Arithmetic::fixed(), &[1e-2], false);
        record_double(&mut findings);
        let error = findings.conclude(false, false).err().unwrap();
        assert!(error.to_string().contains("1e-8"), "{error}");
    }
}
