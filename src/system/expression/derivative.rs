//! Derivatives of a system's formulas, as polynomials in the same atoms.

use super::program::{Atom, Program, atom_of};
use crate::linalg::SparseRow;
use crate::runtime::{Gather, Limits};
use crate::scalar::{Function, Number};
use crate::system::equations::System;
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;
use crate::{Error, Result};

/// Differentiation by one variable.
pub(crate) struct Derivation {
    variable: usize,
    /// The derivative of each atom.
    derivatives: Vec<Polynomial>,
}

impl Derivation {
    pub fn new(program: &Program, variable: usize) -> Result<Self> {
        let mut derivation = Self { variable, derivatives: Vec::new() };
        for (j, atom) in program.atoms().iter().enumerate() {
            let derivative = match (atom, program.slope(j)) {
                (Atom::Sum(sum), _) => derivation.of(sum)?,
                (Atom::Call(_, argument), Some(slope)) => {
                    let inverse =
                        slope.divisor.map_or_else(Monomial::one, |q| Monomial::variable(q.1));
                    let term = |(monomial, factor): &(Monomial, i64)| {
                        (monomial.times(&inverse), Number::from(*factor) / slope.denominator.into())
                    };
                    let outer: Polynomial = slope.numerator.iter().map(term).collect();
                    outer * derivation.of(&Polynomial::variable(*argument))?
                }
                _ => Polynomial::zero(),
            };
            derivation.derivatives.push(derivative);
        }
        Ok(derivation)
    }

    /// By the chain rule, multiplied out.
    pub fn of(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        /// A derivative is stored for every atom, so each may use only the limit on terms divided by this.
        const SHARE: usize = 20;
        let (mut sum, mut terms) = (polynomial.derivative(self.variable), 0);
        for k in polynomial.variables() {
            let Some(inner) = atom_of(k).map(|j| &self.derivatives[j]) else { continue };
            if inner.is_zero() {
                continue;
            }
            let outer = polynomial.derivative(k);
            terms += outer.terms().len() * inner.terms().len();
            if terms > Limits::default().terms / SHARE {
                return Err(Error::Limit("a derivative passes the limit on terms".into()));
            }
            sum += outer * inner;
        }
        Ok(sum)
    }
}

impl Program {
    /// A derivative without the factors u·(1/u) that `u*log(u)` leaves in it, on which intervals near u = 0 are useless.
    /// The logarithm must stay among the calls, so that 0 stays outside the domain.
    pub fn with_logarithms_cancelled(&self, derivative: &Polynomial) -> Polynomial {
        let logarithms = self.calls().filter(|call| call.1 == Function::Log);
        let pairs: Vec<(usize, usize)> =
            logarithms.filter_map(|call| self.slope(call.0)?.divisor).gather();
        let cancelled = |monomial: Monomial, &(argument, reciprocal): &(usize, usize)| {
            let common = monomial.exponent(argument).min(monomial.exponent(reciprocal));
            let lowered =
                |monomial: Monomial, k| monomial.with_exponent(k, monomial.exponent(k) - common);
            [argument, reciprocal].into_iter().fold(monomial, lowered)
        };
        derivative
            .terms()
            .map(|(monomial, value)| {
                (pairs.iter().fold(monomial.clone(), cancelled), value.clone())
            })
            .collect()
    }
}

impl System {
    /// For each equation, its non-zero partial derivatives, as pairs (variable, derivative).
    pub(crate) fn gradients(&self) -> Result<Vec<SparseRow<Polynomial>>> {
        let mut gradients = vec![Vec::new(); self.equation_count()];
        for k in 0..self.variables().len() {
            let derivation = Derivation::new(self.program(), k)?;
            for (gradient, formula) in gradients.iter_mut().zip(self.formulas()) {
                gradient
                    .extend(Some((k, derivation.of(formula)?)).filter(|entry| !entry.1.is_zero()));
            }
        }
        Ok(gradients)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chain_rule_reaches_through_calls_and_quotients() {
        let system: System = "atan(x*y) + sqrt(x)/y".parse().unwrap();
        let derivative = Derivation::new(system.program(), 0).unwrap().of(&system.formulas()[0]);
        let value = system.with_equations(vec![derivative.unwrap()]).unwrap().evaluate(&[4.0, 0.5]);
        assert!((value.unwrap()[0] - (0.5 / 5.0 + 0.25 / 0.5f64)).abs() < 1e-15);
    }
}
