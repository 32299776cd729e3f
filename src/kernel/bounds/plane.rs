//! The Hilbert function of two plane curves, from its images modulo many primes.
//!
//! It follows from the orders in x of the minors of Sylvester's matrix. Hadamard's inequality bounds their
//! coefficients, so one that vanishes modulo enough primes is zero. `docs/proofs.md` has the argument.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_traits::Zero;

use crate::Result;
use crate::linalg::{Elimination, SparseRow};
use crate::local::Equation;
use crate::local::standard_basis::{
    Coefficients, Fractions, Residues, VariableOrder, hilbert_in_order,
};
use crate::runtime::{Control, Gather, work};
use crate::scalar::{Rational, Residue, primes_from};

/// The primes of one run. With more, the products take so much of the time that sharing the rest gains little.
const PRIMES_OF_A_RUN: usize = 8;

/// Each prime is above 2 to this power.
const BITS_OF_A_PRIME: usize = 61;

/// Two equations in integers, with a variable y that the first has a pure power of in its initial form.
pub(super) struct PlaneCurves<'a> {
    equations: [Equation<'a, IBig>; 2],
    y: usize,
    /// The degrees of the equations in y.
    degrees: [usize; 2],
    /// The runs whose primes have a product above all coefficients of the minors.
    pub runs: usize,
}

impl<'a> PlaneCurves<'a> {
    /// The choice of y and of the first equation that needs the fewest primes; `None` if no choice suits.
    /// The equations must be two, in two variables, and have no constant term.
    pub fn new(rows: &[Equation<'a, Rational>], prime: u64) -> Option<Self> {
        let [f, g] = rows else { return None };
        let [f, g] = [f, g].map(in_integers);
        let mut choices = Vec::new();
        for y in 0..2 {
            for equations in [[f.clone(), g.clone()], [g.clone(), f.clone()]] {
                let degree = |f: &Equation<IBig>| f.iter().map(|term| term.0.exponent(y)).max();
                let degrees = equations.each_ref().map(|f| degree(f).unwrap_or(0) as usize);
                let [a, b] = equations.each_ref().map(bits_of_norm);
                let bits = a * degrees[1] + b * degrees[0];
                let runs = bits / (BITS_OF_A_PRIME * PRIMES_OF_A_RUN) + 1;
                choices.push(Self { equations, y, degrees, runs });
            }
        }
        choices.sort_by_key(|choice| choice.runs);
        choices.into_iter().find(|choice| choice.meet_axis_only_at_origin(prime))
    }

    /// Whether the Hilbert function is this one. It must be that of the image modulo `first_prime`.
    pub fn have_hilbert(
        &self,
        hilbert: &[usize],
        order: &VariableOrder,
        first_prime: u64,
        control: &Control,
    ) -> Result<bool> {
        let mut primes = primes_from(first_prime).take_while(|prime| prime >> BITS_OF_A_PRIME > 0);
        for _ in 0..self.runs {
            let some: Vec<u64> = primes.by_ref().take(PRIMES_OF_A_RUN).gather();
            let Ok(some) = <[u64; PRIMES_OF_A_RUN]>::try_from(some) else { return Ok(false) };
            control.check_time()?;
            if !some.iter().all(|&prime| self.meet_axis_only_at_origin(prime)) {
                return Ok(false);
            }
            let images = self.equations.each_ref().map(|equation| {
                let words = |value| some.map(|prime| image(value, prime).word(prime));
                equation.iter().map(|(monomial, value)| (*monomial, words(value))).gather()
            });
            let (residues, most) = (Residues::new(some), hilbert.iter().sum());
            if hilbert_in_order(&residues, &images, order, most, control)?.as_deref()
                != Some(hilbert)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether modulo the prime, with d the order of the first equation f, the term yᵈ occurs in f, and f/yᵈ has
    /// no zero in common with the other equation on the projective line x = 0.
    fn meet_axis_only_at_origin(&self, prime: u64) -> bool {
        let on_axis = |equation: &Equation<IBig>| -> SparseRow<Residue> {
            let powers = equation.iter().filter(|term| term.0.exponent(1 - self.y) == 0);
            powers.map(|(monomial, value)| (monomial.degree(), image(value, prime))).gather()
        };
        let ([f, g], order) =
            (self.equations.each_ref().map(on_axis), self.equations[0][0].0.degree());
        if self.degrees[1] == 0 || f.first().is_none_or(|term| term.0 != order || term.1.is_zero())
        {
            return false;
        }
        // The resultant is not zero if Sylvester's matrix has full rank.
        let shifted = |row: &SparseRow<Residue>, down: usize, up: usize| -> SparseRow<Residue> {
            row.iter().map(|&(exponent, value)| (exponent - down + up, value)).gather()
        };
        let of_f = (0..self.degrees[1]).map(|up| shifted(&f, order, up));
        let of_g = (0..self.degrees[0] - order).map(|up| shifted(&g, 0, up));
        let size = self.degrees[0] - order + self.degrees[1];
        work::charge_operations::<Residue>(size * size * f.len());
        let mut elimination = Elimination::new(size);
        of_f.chain(of_g).enumerate().all(|(i, row)| {
            elimination.offer(i, &row, &mut |rest| rest.first().map(|entry| entry.0))
        })
    }
}

fn in_integers<'a>(row: &Equation<'a, Rational>) -> Equation<'a, IBig> {
    let form = Fractions.form(row.iter().map(|term| (0, term.1.clone())).gather());
    row.iter().zip(form.terms).map(|(term, (_, numerator))| (term.0, numerator)).gather()
}

/// The sum of the sizes of the coefficients is below 2 to this power.
fn bits_of_norm(equation: &Equation<IBig>) -> usize {
    equation.iter().map(|term| (&term.1).unsigned_abs()).sum::<UBig>().bit_len()
}

fn image(value: &IBig, prime: u64) -> Residue {
    work::charge_product(value.bit_len(), u64::BITS as usize);
    Residue::new((value % prime as i64).rem_euclid(prime as i64) as u64, prime)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::standard_basis::Packing;
    use crate::runtime::Limits;
    use crate::scalar::prime_for;
    use crate::system::{Polynomial, System};

    /// `None` if the theorem does not apply.
    fn has_hilbert(text: &str, hilbert: &[usize]) -> Option<bool> {
        let system: System = format!("variables: x, y\n{text}").parse().unwrap();
        fn row(f: &Polynomial) -> Equation<'_, Rational> {
            f.terms().map(|(m, c)| (m, c.as_rational().unwrap().clone())).collect()
        }
        let (rows, limits) =
            (Vec::from_iter(system.equations().iter().map(row)), Limits::default());
        let (order, prime) = (VariableOrder::usual(Packing::new(2, 99).unwrap()), prime_for(0));
        let curves = PlaneCurves::new(&rows, prime)?;
        Some(curves.have_hilbert(hilbert, &order, prime, &Control::new(&limits)).unwrap())
    }

    #[test]
    fn the_true_hilbert_function_passes_and_no_other() {
        assert_eq!(has_hilbert("y^2 - x^4; x*y + x^3/3", &[1, 2, 1, 1, 1]), Some(true));
        assert_eq!(has_hilbert("y^2 - x^4; x*y + x^3/3", &[1, 2, 2, 1]), Some(false));
    }

    #[test]
    fn a_coefficient_that_the_primes_of_one_run_divide_does_not_count_as_zero() {
        let primes = primes_from(prime_for(0)).take(PRIMES_OF_A_RUN).map(|prime| prime.to_string());
        let product = Vec::from_iter(primes).join("*");
        assert_eq!(has_hilbert("y^2; x*y + x^5", &[1, 2, 1, 1, 1, 1, 1, 1, 1]), Some(true));
        let disguised = format!("y^2; x*y + x^5 + {product}*x^3");
        assert_eq!(has_hilbert(&disguised, &[1, 2, 1, 1, 1, 1, 1, 1, 1]), Some(false));
    }

    #[test]
    fn another_common_root_on_each_axis_rules_the_theorem_out() {
        assert_eq!(has_hilbert("(x^2 + y^2)*(x + y - 1); x*y", &[1, 2, 1]), None);
        assert_eq!(has_hilbert("x*y; x*y + x^3 + y^3", &[1, 2, 2, 1]), None);
    }
}
