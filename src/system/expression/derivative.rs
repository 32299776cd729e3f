//! Derivatives of a system's formulas, as polynomials in the same atoms.

use super::program::{Atom, Program, atom_of};
use crate::linalg::SparseRow;
use crate::runtime::Limits;
use crate::scalar::Number;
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
