//! A family: the systems whose coefficients lie in the intervals of one system.

use num_traits::Zero;

use super::equations::System;
use super::expression::Atom;
use super::polynomial::Polynomial;
use crate::runtime::Gather;
use crate::scalar::{Interval, Number, Range, Rational, Rounding, Scalar, convert, max_magnitude};

/// A tolerance that is relative to a coefficient takes that coefficient rounded up to this many digits.
const DIGITS_OF_A_SIZE: usize = 6;

impl System {
    /// The family of all systems within a tolerance, which must be positive and finite.
    ///
    /// Each coefficient of an equation or a bracket moves by the tolerance. If all those of one polynomial are below 1,
    /// the tolerance is relative to the largest. Saved certificates are about this family, so it is a part of the report format.
    pub(crate) fn within(&self, tolerance: f64) -> Self {
        let absolute = short_bound_on(tolerance);
        self.with_coefficients(&|polynomial| {
            let distance = &absolute * &size_up_to_one(polynomial);
            polynomial.map(|value| value.widened_by(&distance))
        })
    }

    /// A sentence for statements about [`within`](Self::within), if some coefficients move by less than the tolerance there.
    pub(crate) fn remark_on_tolerance(&self) -> Option<&'static str> {
        let is_small = |polynomial: &Polynomial| size_up_to_one(polynomial) < Rational::from(1);
        self.polynomials().any(is_small).then_some(
            "Where all coefficients of an equation or a bracket are below 1, the tolerance is relative to the largest.",
        )
    }

    /// The family in which each coefficient moves by this share of itself.
    pub(crate) fn within_share(&self, share: f64) -> Self {
        let widened = |value: &Number| {
            value.widened(share * max_magnitude([value])).unwrap_or_else(|| value.clone())
        };
        self.with_coefficients(&|polynomial| polynomial.map(widened))
    }

    /// The equations without the terms that a tolerance leaves mostly in doubt, if there are any and they are small.
    /// Such terms are often left by rounding, and say nothing about the sizes of the variables.
    pub(crate) fn without_noise(&self, tolerance: f64) -> Option<Self> {
        /// A term is mostly in doubt up to this many times the tolerance.
        const DOUBTFUL: f64 = 16.0;
        /// It is small up to this share of the largest term.
        const SMALL: f64 = 1e-3;
        let significant = |formula: &Polynomial| {
            let largest = max_magnitude(formula.terms().map(|term| term.1));
            let noise = (DOUBTFUL * tolerance * largest.min(1.0)).min(SMALL * largest);
            formula.map(|value| if value.magnitude() > noise { value.clone() } else { 0.into() })
        };
        let formulas: Vec<Polynomial> = self.formulas().iter().map(significant).gather();
        (formulas != self.formulas()).then(|| self.with_equations(formulas).ok())?
    }

    /// A member of the family for messages, whose coefficients are the middles of the intervals in few digits.
    pub(crate) fn typical_member(&self) -> Self {
        let middle = |value: &Number| match value.exact_middle().rounded(f64::DIGITS as usize) {
            middle if middle.is_zero() => value.clone(),
            middle => middle,
        };
        self.with_coefficients(&|polynomial| polynomial.map(middle))
    }

    /// Whether the point is a root of some real system of the family, as far as `f64` tells.
    pub(crate) fn may_vanish_at(&self, point: &[Number]) -> bool {
        let values = convert::<Interval>(point).and_then(|point| self.evaluate(&point));
        values.is_ok_and(|values| values.iter().all(|value| value.lo() <= 0.0 && value.hi() >= 0.0))
    }

    /// Whether the other system is written as this one is, with each coefficient inside this one's interval.
    pub(crate) fn has_member(&self, other: &Self) -> bool {
        let holds = |own: &Polynomial, other: &Polynomial| {
            own.terms().chain(other.terms()).all(|(monomial, _)| {
                let (own, other) = (own.coefficient(monomial), other.coefficient(monomial));
                if own.is_exact() { own == other } else { own.contains(&other) }
            })
        };
        let atoms = [self, other].map(|system| system.program().atoms());
        let holds_atom = |pair: (&Atom, &Atom)| match pair {
            (Atom::Sum(own), Atom::Sum(other)) => holds(own, other),
            (own, other) => own == other,
        };
        self.variables() == other.variables()
            && self.equation_count() == other.equation_count()
            && self.formulas().iter().zip(other.formulas()).all(|(own, other)| holds(own, other))
            && atoms[0].len() == atoms[1].len()
            && atoms[0].iter().zip(atoms[1]).all(holds_atom)
            && self.program().cancelled() == other.program().cancelled()
    }
}

/// A fraction of few bits just above the tolerance, and so above the decimal that the float stands for.
fn short_bound_on(tolerance: f64) -> Rational {
    const KEPT_BITS: u32 = 16;
    const CUT: u32 = f64::MANTISSA_DIGITS - KEPT_BITS;
    let above = f64::from_bits(((tolerance.to_bits() >> CUT) + 1) << CUT);
    Rational::from_float(above).unwrap_or_else(Range::infinity)
}

/// A bound on the largest coefficient, or 1 if that is less.
fn size_up_to_one(polynomial: &Polynomial) -> Rational {
    let (one, mut largest) = (Rational::from(1), Rational::default());
    for (_, value) in polynomial.terms() {
        let [re, im] = value.part_sizes();
        largest = largest.max(re + im);
        if largest >= one {
            return one;
        }
    }
    largest.rounded(DIGITS_OF_A_SIZE, Rounding::Up)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn system(text: &str) -> System {
        text.parse().unwrap()
    }

    #[test]
    fn a_family_holds_the_systems_within_its_tolerance_and_no_others() {
        let family = system("x^2 - 3*y; y/100 - 1/1000").within(0.1);
        for (text, is_member) in [
            ("x^2 - 3*y; y/100 - 1/1000", true),
            ("1.1*x^2 - 2.9*y; 0.009*y", true),
            ("1.1001*x^2 - 3*y; y/100 - 1/1000", false),
            ("x^2 - 3*y; 0.0089*y - 1/1000", false),
            ("x^2 - 3*y + 1/100; y/100 - 1/1000", false),
        ] {
            assert_eq!(family.has_member(&system(text)), is_member, "{text}");
        }
    }

    #[test]
    fn the_coefficients_inside_a_call_move_too() {
        let family = system("sin(2*x) - 1/2").within(0.01);
        assert!(family.has_member(&system("sin(2.01*x) - 1/2")));
        assert!(!family.has_member(&system("sin(2.02*x) - 1/2")));
        assert!(!family.has_member(&system("cos(2*x) - 1/2")));
    }
}
