//! The test that a numerical structure is real: its defects are explained, and its gaps are wide.

use super::refine::Refiner;
use crate::Result;
use crate::control::Control;
use crate::dual::{Dual, Order, Plan, Ranks, Reach, integrate};
use crate::linalg::Dense;
use crate::poly::{Scaled, Taylor, jittered};
use crate::scalar::{Precision, add_multiple, max_magnitude};

/// A change of the coefficients by this many rounding errors still counts as rounding.
pub(super) const ROUNDINGS: f64 = 64.0;

/// How many times its own uncertainty a kept singular value must be.
pub(super) const MARGIN: f64 = 30.0;

/// The first rank threshold to try on a large structure.
pub(super) fn large_threshold<T: Precision>() -> f64 {
    T::EPSILON.powf(0.2)
}

pub(super) enum Verdict {
    /// With an estimate of the error of the point and the table.
    Confirmed(f64),
    /// The structure needs this change of the scaled coefficients, and may not have it.
    NeedsPerturbation(f64),
    /// A singular value that was kept may be zero.
    NoGap,
}

/// A dual space at a point, with what is known of the errors there.
pub(super) struct Trial<'a, T> {
    pub scaled: &'a Scaled<'a, T>,
    pub point: &'a [T],
    pub dual: &'a Dual<T>,
    /// The error that refinement left; `None` at an exact root.
    pub error: Option<f64>,
    /// The change of the Taylor coefficients that the user allows.
    pub tolerated: f64,
    pub control: &'a Control<'a>,
}

impl<T: Precision> Trial<'_, T> {
    pub fn judge(&self, backend: Dense<T>) -> Result<Verdict> {
        let (dual, noise) = (self.dual, self.scaled.noise(self.point));
        let noise_at = |order: usize| noise[order.min(noise.len() - 1)] + T::EPSILON.powf(1.5);
        let (kept, top_noise) = (dual.smallest_kept().min(1.0), noise_at(dual.orders.len()));
        // Rounding moves the root by about noise/kept, and the singular values by at most about as much.
        let accuracy = self.error.unwrap_or(0.0).max(top_noise / kept);
        let is_wide = kept >= MARGIN * accuracy;
        let is_hopeless = !is_wide
            && (self.error.is_none()
                || kept < MARGIN * top_noise
                || accuracy > 1e-3
                || dual.plan.jacobian_pivots.len() == self.point.len());
        let is_rounding = kept < MARGIN * T::EPSILON * dual.table.growth();
        if dual.is_complete
            && (is_hopeless
                || is_rounding
                || self.is_overtaken_by_errors()
                || !(is_wide || self.is_steady_where_loose(backend, top_noise, kept)?))
        {
            return Ok(Verdict::NoGap);
        }
        if let Some(size) = self.unexplained_defect(backend, noise_at)? {
            return Ok(Verdict::NeedsPerturbation(size));
        }
        // Errors may have grown from order to order into a kept value. If so, it changes when they do.
        let mut level = accuracy * dual.table.growth();
        let may_be_noise = dual.orders.iter().any(|order| {
            let is_low = order.kept.is_some_and(|kept| kept < 1e4 * level);
            level = level.max(order.dropped.unwrap_or(0.0));
            is_low
        });
        let shift = if is_wide { accuracy } else { T::EPSILON };
        if dual.is_complete
            && may_be_noise
            && !self.is_steady(backend, &self.scaled.jittered(), &self.moved_by(shift))?
        {
            return Ok(Verdict::NoGap);
        }
        Ok(Verdict::Confirmed(accuracy))
    }

    /// Along a curve of roots the errors grow with each order, until one passes for a singular value.
    fn is_overtaken_by_errors(&self) -> bool {
        let mut dropped: f64 = 0.0;
        self.tolerated == 0.0
            && self.dual.orders.iter().any(|order| {
                dropped = dropped.max(order.dropped.unwrap_or(0.0));
                order.kept.is_some_and(|kept| kept.min(1.0) < 100.0 * dropped)
            })
    }

    fn moved_by(&self, distance: f64) -> Vec<T> {
        jittered(self.point, 1, |size| distance * size.max(1.0))
    }

    /// The largest defect, if one is more than rounding and tolerance account for.
    fn unexplained_defect(
        &self,
        backend: Dense<T>,
        noise_at: impl Fn(usize) -> f64,
    ) -> Result<Option<f64>> {
        let Self { scaled, dual, .. } = self;
        let defects: Vec<f64> = dual.defects.iter().map(max_magnitude).collect();
        // Pivot equations are met exactly, so their share of the error falls on the others.
        let allowance = self.tolerated * scaled.system.equations().len().min(3) as f64;
        let is_explained = |inherited: &[f64]| {
            let allowed = |order: usize| {
                ROUNDINGS * (noise_at(order) + inherited.get(order).unwrap_or(&0.0)) + allowance
            };
            defects.iter().enumerate().all(|(order, &defect)| defect <= allowed(order))
        };
        let measure = || {
            inherited_noise(
                backend,
                &scaled.jittered().taylor(&self.moved_by(T::EPSILON)),
                &dual.plan,
                &dual.defects,
                self.control,
            )
        };
        Ok((!is_explained(&[]) && !is_explained(&measure()?)).then(|| max_magnitude(&defects)))
    }

    /// An ill-conditioned root keeps its singular values wherever in its region of doubt it may
    /// lie. A point in the blur around a higher multiplicity does not.
    fn is_steady_where_loose(&self, backend: Dense<T>, noise: f64, kept: f64) -> Result<bool> {
        let refiner = Refiner { scaled: self.scaled, plan: &self.dual.plan, control: self.control };
        let doubt = 2.0 * noise + max_magnitude(self.dual.defects.iter().flatten());
        for (slope, direction) in
            refiner.principal_directions(backend, self.point, &self.dual.defects)?
        {
            // Slopes come from differences, which are blind below √ε.
            let slope = if slope * T::EPSILON.sqrt() > MARGIN * noise { slope } else { kept };
            let mut moved = self.point.to_vec();
            add_multiple(
                &mut moved,
                &T::from_f64((doubt / slope).max(self.error.unwrap_or(0.0))),
                &direction,
            );
            if !self.is_steady(backend, self.scaled, &moved)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_steady(&self, backend: Dense<T>, scaled: &Scaled<T>, point: &[T]) -> Result<bool> {
        let other = integrate(
            backend,
            &scaled.taylor(point),
            Ranks::Review(&self.dual.plan),
            Reach::UNBOUNDED,
            self.control,
        )?;
        let agree = |(ours, theirs): (&Order, &Order)| {
            ours.kept.zip(theirs.kept).is_none_or(|(a, b)| (a - b).abs() <= 0.05 * a)
        };
        Ok(self.dual.orders.iter().zip(&other.orders).all(agree))
    }
}

/// Each order inherits the rounding errors of those before. A run with other roundings measures
/// that: the largest change of a defect, up to each order.
pub(super) fn inherited_noise<T: Precision>(
    backend: Dense<T>,
    jittered: &Taylor<T>,
    plan: &Plan,
    defects: &[Vec<T>],
    control: &Control,
) -> Result<Vec<f64>> {
    let other = integrate(backend, jittered, Ranks::Replay(plan), Reach::UNBOUNDED, control)?;
    let mut noise: f64 = 0.0;
    let up_to_order = |(ours, theirs): (&Vec<T>, &Vec<T>)| {
        noise = ours
            .iter()
            .zip(theirs)
            .map(|(a, b)| (a.clone() - b.clone()).magnitude())
            .fold(noise, f64::max);
        noise
    };
    Ok(defects.iter().zip(&other.defects).map(up_to_order).collect())
}
