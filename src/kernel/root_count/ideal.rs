//! The ideal of a polynomial system, with integer coefficients.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

use super::members::{Members, Source, Standard, Terms};
use crate::Result;
use crate::local::standard_basis::{Key, Packing};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Rational};
use crate::system::{Monomial, Polynomial, System};

/// Each square root among the coefficients is one more variable s, with the equation `s² = r`.
pub(crate) struct Ideal {
    pub(super) system: System,
    pub packing: Packing,
    /// Whether one more variable, the least in the order, makes the generators homogeneous.
    pub(super) is_homogenized: bool,
    pub generators: Vec<Terms<IBig>>,
    /// The number of choices of signs for those square roots. The systems that they give are conjugate over ℚ, so each
    /// has as many roots as the input.
    pub conjugates: usize,
}

impl Ideal {
    /// `None` unless the coefficients are exact, and the monomials fit in a key.
    pub fn of(system: &System, is_homogenized: bool) -> Option<Self> {
        (system.is_polynomial() && Number::span_exact_field(system.coefficients())).then_some(())?;
        let (n, roots) = (system.variables().len(), independent_radicands(system));
        let packing = Packing::new(
            n + roots.len() + usize::from(is_homogenized),
            2 + system.degree() + roots.len(),
        )?;
        // The first variable of a key is the least in the order.
        let key = |monomial: &Monomial| -> Key {
            let place = |k: usize| packing.variable(packing.variables - 1 - k);
            monomial.powers().map(|(k, exponent)| place(k) * Key::from(exponent)).sum()
        };
        let generator = |equation: &Polynomial| {
            let mut terms = Vec::new();
            for (monomial, value) in equation.terms() {
                for (radicand, fraction) in value.terms()? {
                    let divides =
                        |root: i64| if root < 0 { radicand < 0 } else { radicand % root == 0 };
                    let factors = (n..).zip(&roots).filter(|(_, root)| divides(**root));
                    terms.push((
                        key(&factors.fold(monomial.clone(), |m, (k, _)| m.times_variable(k))),
                        fraction,
                    ));
                }
            }
            let degree = terms.iter().map(|term| packing.degree(term.0)).max()?;
            for (key, _) in terms.iter_mut().filter(|_| is_homogenized) {
                *key += packing.variable(0) * (degree - packing.degree(*key)) as Key;
            }
            terms.sort_by_key(|term| std::cmp::Reverse(packing.reverse_lexicographic(term.0)));
            Some(without_denominators(terms))
        };
        let squares: Vec<Polynomial> = (n..)
            .zip(&roots)
            .map(|(k, &root)| Polynomial::variable(k).pow(2) - Polynomial::constant(root.into()))
            .gather();
        let equations =
            system.equations().iter().chain(&squares).filter(|equation| !equation.is_zero());
        let generators = equations.map(generator).gather::<Option<_>>()?;
        Some(Self {
            system: system.clone(),
            packing,
            is_homogenized,
            generators,
            conjugates: 1 << roots.len(),
        })
    }

    /// A prime that depends on the system, so that none is unlucky for all.
    pub fn prime(&self) -> u64 {
        self.system.residues().0
    }

    /// The keys of the system's variables, and then of the square roots.
    pub fn variables(&self) -> Vec<Key> {
        let places = usize::from(self.is_homogenized)..self.packing.variables;
        places.rev().map(|place| self.packing.variable(place)).gather()
    }

    /// The members that these steps give in integers.
    pub fn members(&self, steps: &[Source], control: &Control) -> Result<Members<'_, IBig>> {
        let mut members = Members::new(self, &self.generators);
        for &step in steps {
            // Later steps name this member, so they are of no use without it.
            if !members.add(step, control)? {
                break;
            }
        }
        Ok(members)
    }

    /// A bound on the number of roots with their multiplicities, if these steps leave finitely many standard monomials.
    pub(super) fn bound(&self, steps: &[Source], control: &Control) -> Result<Option<usize>> {
        Ok(match self.members(steps, control)?.standard(control)? {
            Standard::Finite(count) => Some(count / self.conjugates),
            Standard::Dimension(_) => None,
        })
    }
}

/// Square-free numbers with no common factors, and perhaps −1, such that each radicand is a product of some of them.
/// Their square roots are independent over ℚ.
fn independent_radicands(system: &System) -> Vec<i64> {
    let mut waiting: Vec<i64> = system.coefficients().flat_map(Number::radicands).gather();
    let has_imaginary = waiting.iter().any(|&radicand| radicand < 0);
    let mut coprime: Vec<u64> = Vec::new();
    while let Some(next) = waiting.pop().map(i64::unsigned_abs) {
        match coprime.iter().position(|&old| old.gcd(next) > 1) {
            Some(at) => {
                let (old, common) = (coprime[at], coprime.swap_remove(at).gcd(next));
                waiting.extend([old / common, next / common, common].map(|factor| factor as i64));
            }
            None => coprime.extend((next > 1).then_some(next)),
        }
    }
    coprime.into_iter().map(|factor| factor as i64).chain(has_imaginary.then_some(-1)).gather()
}

fn without_denominators(terms: Vec<(Key, Rational)>) -> Terms<IBig> {
    let mut multiple = UBig::ONE;
    for (_, fraction) in &terms {
        multiple *= fraction.0.denominator() / fraction.0.denominator().gcd(&multiple);
    }
    let integer =
        |fraction: &Rational| fraction.0.numerator() * (&multiple / fraction.0.denominator());
    terms.iter().map(|(key, fraction)| (*key, integer(fraction))).gather()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn radicands_are_split_into_independent_ones() {
        let mut roots = independent_radicands(
            &"sqrt(6)*x + sqrt(-10)*y + sqrt(15); x - sqrt(77)".parse().unwrap(),
        );
        roots.sort_unstable();
        assert_eq!(roots, [-1, 2, 3, 5, 77]);
    }

    #[test]
    fn steps_that_stop_early_give_a_weaker_bound_or_none() {
        let (ideal, limits) = (
            Ideal::of(&"x^2 - 1/3; y^2 - x; x*y".parse().unwrap(), false).unwrap(),
            Default::default(),
        );
        let steps = [0, 1, 2].map(Source::Generator);
        let bound = |count| ideal.bound(&steps[..count], &Control::new(&limits)).unwrap();
        assert_eq!([1, 2, 3].map(bound), [None, Some(4), Some(3)]);
    }
}
