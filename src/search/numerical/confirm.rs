//! The test of a candidate in one precision: errors must explain its defects, and the gaps between its kept and dropped
//! singular values must be wide.

use super::solver::Solver;
use crate::local::{Dual, Order};
use crate::runtime::Gather;
use crate::scalar::{Precision, log2_largest, max_magnitude};
use crate::search::thresholds::{
    GAP, JITTER, NARROW_GAP, NOISE_FLOOR_POWER, PATIENCE, ROUNDINGS, SHARED_TOLERANCES, STEADY,
    WIDE_GAP,
};
use crate::system::jittered;
use crate::{Result, unless_undecided};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// With an estimate of the error of the point and the table.
    Confirmed(f64),
    /// The structure needs this change of the scaled coefficients, which is more than is allowed.
    NeedsPerturbation(f64),
    /// A singular value that was kept may be zero.
    NoGap,
}

/// A dual space at a point, with what is known of the errors there.
pub(crate) struct CandidateTest<'a, T> {
    pub solver: &'a Solver<'a, T>,
    pub point: &'a [T],
    pub dual: &'a Dual<T>,
    /// The error that refinement left; `None` at an exact root.
    pub error: Option<f64>,
    /// The change of the Taylor coefficients that the user allows.
    pub tolerated: f64,
}

impl<T: Precision> CandidateTest<'_, T> {
    pub fn verdict(&self) -> Result<Verdict> {
        self.judged(false)
    }

    /// The same where exact arithmetic has given the ranks, so that the defects can only be rounding errors. If they are far
    /// below what is kept, no second run has to explain them.
    pub fn verdict_with_known_ranks(&self) -> Result<Verdict> {
        self.judged(!is_any_kept_below(self.dual, WIDE_GAP, 0.0))
    }

    #[inline(never)]
    fn judged(&self, are_defects_rounding: bool) -> Result<Verdict> {
        let (dual, noise) = (self.dual, self.noise());
        if !are_defects_rounding && !self.are_defects_explained(&noise)? {
            return Ok(Verdict::NeedsPerturbation(max_magnitude(dual.defects.iter().flatten())));
        }
        let (kept, noise) = (dual.smallest_kept().min(1.0), max_magnitude(&noise));
        // Errors move the root by about noise/kept, and the singular values by at most about as much.
        let accuracy = self.error.unwrap_or(0.0).max(noise / kept);
        let is_rounding = kept < GAP * noise.max(self.solver.epsilon() * dual.table.growth());
        let has_gap = !is_rounding
            && !self.is_overtaken_by_errors()
            && self.are_kept_values_real(accuracy)?;
        Ok(if has_gap { Verdict::Confirmed(accuracy) } else { Verdict::NoGap })
    }

    /// For each order from 0, the error of the Taylor coefficients that it uses.
    fn noise(&self) -> Vec<f64> {
        let noise = self.solver.scaled.noise(self.point, self.dual.orders.len());
        let floor = self.solver.epsilon().powf(NOISE_FLOOR_POWER);
        (0..=self.dual.orders.len()).map(|order| noise[order.min(noise.len() - 1)] + floor).gather()
    }

    #[inline(never)]
    fn are_defects_explained(&self, noise: &[f64]) -> Result<bool> {
        let Self { solver, dual, .. } = self;
        let allowance =
            self.tolerated * solver.scaled.system.equation_count().min(SHARED_TOLERANCES) as f64;
        // The noise is estimated for the precision of rank decisions. A scalar with more bits must have defects that
        // are smaller by those extra bits.
        let excess =
            if allowance == 0.0 { self.solver.arithmetic().excess_bits() as f64 } else { 0.0 };
        let are_within = |inherited: &[f64]| {
            dual.defects.iter().enumerate().all(|(order, defects)| {
                let error = noise[order] + inherited.get(order).unwrap_or(&0.0);
                log2_largest(defects) + excess <= (ROUNDINGS * error + allowance).log2()
            })
        };
        let moved = || jittered(self.point, 1, self.solver.epsilon());
        Ok(are_within(&[])
            || are_within(&solver.inherited_noise(&moved(), &dual.plan, &dual.defects)?))
    }

    /// Whether a kept singular value may be accumulated error. Along a curve of roots the errors grow with each order,
    /// until one is mistaken for a non-zero singular value.
    fn is_overtaken_by_errors(&self) -> bool {
        if self.tolerated == 0.0 {
            return is_any_kept_below(self.dual, GAP, 0.0);
        }
        // A series has no last term, so a dual space that ends with no gap at all has ended by chance.
        !self.solver.scaled.system.is_polynomial() && is_any_kept_below(self.dual, NARROW_GAP, 0.0)
    }

    /// Whether the kept singular values are truly non-zero. One that is due to errors changes when the errors do.
    #[inline(never)]
    fn are_kept_values_real(&self, accuracy: f64) -> Result<bool> {
        if !is_any_kept_below(self.dual, WIDE_GAP, accuracy * self.dual.table.growth()) {
            return Ok(true);
        }
        if self.dual.smallest_kept().min(1.0) >= GAP * accuracy {
            return self
                .is_steady_when_perturbed(0, 1.0, |_| Ok(Some(jittered(self.point, 1, accuracy))));
        }
        // An ill-conditioned root keeps its singular values wherever the errors move it. A point that errors cannot
        // separate from a root of higher multiplicity does not.
        let refined = |perturbed: &Solver<T>| {
            let refined = perturbed.refine(self.point, &self.dual.plan, PATIENCE, &|_| true)?;
            Ok(refined.map(|refined| refined.point))
        };
        Ok(self.error.is_some()
            && self.is_steady_when_perturbed(1, JITTER, refined)?
            && self.is_steady_when_perturbed(2, JITTER, refined)?)
    }

    /// Whether a perturbed copy of the system has the same singular values, at the point that `choose` gives for it.
    fn is_steady_when_perturbed(
        &self,
        seed: u64,
        jitter: f64,
        choose: impl Fn(&Solver<T>) -> Result<Option<Vec<T>>>,
    ) -> Result<bool> {
        let perturbed =
            Solver { scaled: &self.solver.scaled.jittered(seed, jitter), ..*self.solver };
        let Some(point) = choose(&perturbed)? else { return Ok(false) };
        let other = unless_undecided(perturbed.review(&point, &self.dual.plan))?;
        Ok(other.is_some_and(|other| is_steady(&self.dual.orders, &other.orders)))
    }
}

/// Whether some order keeps a value that is not `ratio` times above `error` and all that was dropped before.
pub(super) fn is_any_kept_below<T: Precision>(dual: &Dual<T>, ratio: f64, mut error: f64) -> bool {
    dual.orders.iter().any(|order| {
        error = error.max(order.dropped.unwrap_or(0.0));
        order.kept.is_some_and(|kept| kept.min(1.0) < ratio * error)
    })
}

/// Whether two runs of one plan keep about the same singular values.
pub(super) fn is_steady(ours: &[Order], theirs: &[Order]) -> bool {
    let agree = |(ours, theirs): (&Order, &Order)| {
        ours.kept.zip(theirs.kept).is_none_or(|(a, b)| (a - b).abs() <= STEADY * a)
    };
    ours.iter().zip(theirs).all(agree)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::numerical::testing::{found, with_solver};

    fn verdict(text: &str, at: f64, threshold: f64, tolerated: f64) -> Verdict {
        let found = found(text, &[at], threshold);
        let (point, error) = (&found.refined.point, Some(found.refined.error));
        with_solver(text, &[at], |solver| {
            CandidateTest { solver, point, dual: &found.dual, error, tolerated }.verdict().unwrap()
        })
    }

    #[test]
    fn a_true_double_root_is_confirmed() {
        let verdict = verdict("(x - 1/3)^2", 0.3334, 1e-2, 0.0);
        assert!(matches!(verdict, Verdict::Confirmed(accuracy) if accuracy < 1e-14));
    }

    #[test]
    fn a_split_root_needs_its_perturbation_to_be_allowed() {
        let split = "(x - 1/3)^2 - 1/10^9";
        let Verdict::NeedsPerturbation(size) = verdict(split, 0.3334, 1e-2, 0.0) else { panic!() };
        assert!((size / 1e-9 - 1.0).abs() < 1e-3);
        assert!(matches!(verdict(split, 0.3334, 1e-2, 2e-9), Verdict::Confirmed(_)));
    }

    #[test]
    fn a_point_in_the_blur_of_a_double_root_is_no_simple_one() {
        assert_eq!(verdict("(x - 1/3)^2", 1.0 / 3.0 + 1e-8, 1e-12, 0.0), Verdict::NoGap);
    }
}
