//! What the Taylor polynomials of analytic equations leave out, by Cauchy's estimate.
//!
//! If a series has the norm M at λ times the radii, with λ ≥ 1, then its terms above the order D
//! have a norm of at most M/λ^(D+1) at the radii themselves.

use crate::Result;
use crate::kernel::{as_rejection, rejected};
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Bound, Enclosure, Number};
use crate::system::{Majorant, Polynomial, System, Units};

/// The λ that are tried in addition to 1, for radii that are near the series' radius of convergence.
const FACTORS: [f64; 2] = [1.2, 1.6];
/// Further λ bring the largest radius to 2 to these powers, in scaled units. The best such radius grows with the order
/// for an entire function, and is below 1 near a pole.
const SIZES: [i64; 9] = [-10, -5, -2, -1, 0, 1, 2, 4, 6];

pub(super) struct Tails {
    majorant: Majorant,
    units: Units,
    order: usize,
    /// Whether each equation is a polynomial with no term above the order.
    is_whole: Vec<bool>,
}

impl Tails {
    /// `None` for a polynomial system, whose terms are all in its expansion.
    #[inline(never)]
    pub fn new<E: Enclosure>(
        arithmetic: Arithmetic<E>,
        system: &System,
        center: &[Number],
        units: &Units,
        order: usize,
    ) -> Result<Option<Self>> {
        if system.is_polynomial() {
            return Ok(None);
        }
        let (coefficients, center) =
            (arithmetic.convert(system.coefficients())?, arithmetic.convert(center)?);
        let lifted = system.lifted(&coefficients, &center).map_err(as_rejection)?;
        let lifted: Option<Vec<Number>> = lifted.iter().map(E::hull).gather();
        let majorant =
            Majorant::new(system, &lifted.ok_or_else(|| rejected("a value is unbounded"))?);
        let is_whole = |formula: &Polynomial| {
            formula.degree() <= order && formula.variables().iter().all(|&k| k < center.len())
        };
        let is_whole = system.formulas().iter().map(is_whole).gather();
        Ok(Some(Self { majorant, units: units.clone(), order, is_whole }))
    }

    /// A bound on the tail of each equation, in scaled units; `None` unless all are shown to be analytic on the
    /// polydisc.
    pub fn bounds(&self, radii: &[Bound]) -> Option<Vec<Bound>> {
        let largest = radii.iter().fold(Bound::ZERO, |a, &b| if a.is_below(b) { b } else { a });
        let sizes = SIZES.iter().map(|&size| largest.reciprocal().shifted(size));
        let factors = sizes.filter(|factor| factor.is_finite() && Bound::ONE.is_below(*factor));
        let mut least = self.by_factor(radii, Bound::ONE)?;
        for factor in FACTORS.into_iter().map(Bound::of).chain(factors) {
            for (least, bound) in
                least.iter_mut().zip(self.by_factor(radii, factor).unwrap_or_default())
            {
                *least = if bound.is_below(*least) { bound } else { *least };
            }
        }
        least.iter().all(|bound| bound.is_finite()).then_some(least)
    }

    fn by_factor(&self, radii: &[Bound], factor: Bound) -> Option<Vec<Bound>> {
        let Units { variables, equations } = &self.units;
        let wider =
            radii.iter().zip(variables).map(|(&r, &unit)| (r * factor).shifted(unit.into()));
        let norms = self.majorant.of_equations(&wider.gather::<Vec<_>>())?;
        let share = factor.reciprocal().power(self.order as u32 + 1);
        let tail = |e: usize| match self.is_whole[e] {
            true => Bound::ZERO,
            false => (norms[e] * share).shifted(-i64::from(equations[e])),
        };
        Some((0..norms.len()).map(tail).gather())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Interval;

    #[test]
    fn the_bound_lies_a_little_above_the_true_tail() {
        let system: System = "exp(x); 1/(1 - x); x^2".parse().unwrap();
        let tails = Tails::new::<Interval>(
            Arithmetic::fixed(),
            &system,
            &[0.into()],
            &Units::none(&system),
            3,
        );
        let tails = tails.unwrap().unwrap();
        for radius in [1e-30f64, 1e-3, 0.1] {
            let bounds = tails.bounds(&[Bound::of(radius)]).unwrap();
            let shares = [0, 1].map(|e| bounds[e].log2().exp2() / radius.powi(4));
            assert!((1.05 / 24.0..16.0).contains(&shares[0]) && (1.12..20.0).contains(&shares[1]));
            assert!(bounds[2].is_zero());
        }
        assert!(tails.bounds(&[Bound::ONE]).is_none());
    }
}
