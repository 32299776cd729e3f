//! Linear combinations of a system's equations: those that add nothing, and random ones that make it square.

use std::cmp::Reverse;

use super::equations::System;
use super::polynomial::Polynomial;
use crate::Result;
use crate::runtime::{Control, Gather, Random};
use crate::scalar::{Number, Rational, Scalar};

/// Random factors are fractions with this denominator. They are short, so that exact work on the combinations stays cheap.
const DENOMINATOR: u32 = 1 << 10;

impl System {
    /// Without the equations that are zero or linear combinations of earlier ones, but with at least `fewest` equations.
    /// Both systems generate the same ideal.
    pub(crate) fn independent(&self, fewest: usize, control: &Control) -> Result<Self> {
        let (formulas, mut spare) = (self.formulas(), self.equation_count().saturating_sub(fewest));
        if spare == 0 {
            return Ok(self.clone());
        }
        let is_exact = Number::span_exact_field(self.coefficients());
        let (mut kept, mut echelon) = (Vec::new(), Vec::<Polynomial>::new());
        for formula in formulas {
            let mut rest = formula.clone();
            for row in echelon.iter().filter(|_| is_exact) {
                control.check_time()?;
                let (monomial, pivot) = row.terms().next_back().expect("no row is zero");
                let factor = &rest.coefficient(monomial) / pivot;
                rest -= row.map(|value| value * &factor);
            }
            if rest.is_zero() && spare > 0 {
                spare -= 1;
                continue;
            }
            kept.push(formula.clone());
            echelon.extend((!rest.is_zero()).then_some(rest));
        }
        // A call that only a dropped equation had would no longer restrict the domain, but each is in a kept one too.
        if kept.len() == formulas.len() { Ok(self.clone()) } else { self.with_equations(kept) }
    }

    /// The `count` equations of highest degree, each with random multiples of all the others added. Each root of the
    /// system solves them, and for almost all factors their other roots are regular.
    pub(crate) fn random_combinations(&self, count: usize, random: &mut Random) -> Vec<Polynomial> {
        self.combinations_of(self.formulas(), count, random)
    }

    /// The same combinations of other formulas, one for each equation.
    fn combinations_of(
        &self,
        formulas: &[Polynomial],
        count: usize,
        random: &mut Random,
    ) -> Vec<Polynomial> {
        let mut sorted = Vec::from_iter(0..self.equation_count());
        sorted.sort_by_key(|&e| Reverse(self.formulas()[e].degree()));
        let (own, others) = sorted.split_at(count);
        let size = |e: usize| {
            let sizes = self.formulas()[e].terms().map(|term| term.1.log2_magnitude());
            sizes.reduce(f64::max).unwrap_or(0.0) as isize
        };
        let mut combination = |&e: &usize| {
            others.iter().fold(formulas[e].clone(), |sum, &other| {
                let factor = Number::from(
                    random_factor(random) * Rational::power_of_two(size(e) - size(other)),
                );
                sum + formulas[other].map(|value| value * &factor)
            })
        };
        own.iter().map(&mut combination).gather()
    }

    /// A square system that has all roots of this one, which has at least as many equations as variables.
    pub(crate) fn squared(&self) -> Result<Self> {
        self.squared_like(self)
    }

    /// The same with the factors that a member of this family takes, whose square system is then a member of the result.
    /// Saved certificates are about these combinations, so they are a part of the report format.
    pub(crate) fn squared_like(&self, member: &Self) -> Result<Self> {
        if self.is_square() {
            return Ok(self.clone());
        }
        let (n, random) = (self.variables().len(), &mut Random::new(0));
        self.with_equations(member.combinations_of(self.formulas(), n, random))
    }
}

/// A fraction between ½ and 1 in size.
pub(crate) fn random_factor(random: &mut Random) -> Rational {
    let numerator = (random.below(DENOMINATOR / 2) + i64::from(DENOMINATOR / 2)) | 1;
    Rational::from(numerator * (2 * random.below(2) - 1)) / Rational::from(i64::from(DENOMINATOR))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn system(text: &str) -> System {
        text.parse().unwrap()
    }

    #[test]
    fn only_equations_that_add_nothing_are_dropped() {
        let limits = Default::default();
        let kept = |text, fewest| system(text).independent(fewest, &Control::new(&limits)).unwrap();
        assert_eq!(kept("x^2 - y; 0; y - 1; 3*x^2 - 3; x - 1", 1), system("x^2 - y; y - 1; x - 1"));
        assert_eq!(kept("x*y; 0; 2*x*y", 2), system("x*y; 2*x*y"));
        assert_eq!(kept("[1, 2]*x - 1; [1, 2]*x - 1; 0", 1).equation_count(), 2);
    }

    #[test]
    fn the_square_system_keeps_the_roots_and_the_highest_degrees() {
        let square = system("x - 1; x^3*y - 2; y^2 - 4").squared().unwrap();
        assert_eq!(square.evaluate(&[1.0, 2.0]).unwrap(), [0.0, 0.0]);
        assert_eq!(square.bezout_bound(), 8);
    }
}
