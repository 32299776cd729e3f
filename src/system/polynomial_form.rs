//! Quotients of polynomials as a polynomial system with the same roots.

use super::equations::System;
use super::expression::{Atom, atom_of};
use super::polynomial::Polynomial;
use crate::runtime::{Control, Gather, interrupt};
use crate::scalar::{Function, Number};
use crate::{Error, Result};

impl System {
    /// Whether the equations are polynomials or quotients of polynomials.
    pub fn is_quotient_of_polynomials(&self) -> bool {
        self.program().written().iter().all(|atom| atom.is_rational() || *atom == Atom::Pi)
    }

    /// Polynomials in the variables and one more for each denominator q, with the equation `r·q = 1` for that
    /// variable r. Dropping the new coordinates maps their roots one to one to this system's, and keeps the local rings.
    pub(crate) fn polynomial_form(&self, control: &Control) -> Result<Self> {
        if self.is_polynomial() {
            return Ok(self.clone());
        }
        let mut variables = self.variables().len();
        let (mut atoms, mut reciprocals) = (Vec::new(), Vec::new());
        for atom in self.program().written() {
            atoms.push(match atom {
                Atom::Sum(sum) => multiplied_out(sum, &atoms, control)?,
                Atom::Pi => Polynomial::constant(Number::pi()),
                Atom::Call(Function::Reciprocal, k) => {
                    let reciprocal = Polynomial::variable(variables);
                    reciprocals.push(&reciprocal * &value_of(*k, &atoms) - 1);
                    variables += 1;
                    reciprocal
                }
                Atom::Call(..) => {
                    return Err(Error::Invalid(
                        "the equations are not quotients of polynomials".into(),
                    ));
                }
            });
        }
        let mut equations: Vec<Polynomial> = (self.formulas().iter())
            .map(|formula| multiplied_out(formula, &atoms, control))
            .gather::<Result<_>>()?;
        equations.extend(reciprocals);
        Ok(Self::new((1..=variables).map(|k| format!("x{k}")), equations)?.as_written())
    }
}

fn value_of(variable: usize, atoms: &[Polynomial]) -> Polynomial {
    atom_of(variable).map_or_else(|| Polynomial::variable(variable), |j| atoms[j].clone())
}

/// The formula with these polynomials in place of its atoms.
fn multiplied_out(
    formula: &Polynomial,
    atoms: &[Polynomial],
    control: &Control,
) -> Result<Polynomial> {
    let limits = control.limits;
    let mut sum = Polynomial::zero();
    for (monomial, coefficient) in formula.terms() {
        let mut product = Polynomial::constant(coefficient.clone());
        for (k, exponent) in monomial.powers() {
            let factor = value_of(k, atoms);
            let degree = product.degree() + exponent as usize * factor.degree();
            for _ in 0..exponent {
                if degree > limits.degree
                    || product.terms().len() * factor.terms().len() > limits.terms
                {
                    let message =
                        "multiplied out, an equation passes the limit on the degree or on terms";
                    return Err(Error::Limit(message.into()));
                }
                product = &product * &factor;
                // A product that was interrupted is meaningless.
                interrupt::check()?;
            }
        }
        sum += product;
    }
    Ok(sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn form(text: &str) -> Result<System> {
        text.parse::<System>().unwrap().polynomial_form(&Control::new(&Default::default()))
    }

    #[test]
    fn each_denominator_gets_a_variable_even_if_it_cancels() {
        assert_eq!(
            form("(x + 1)/(x - 2)^2 - 3").unwrap().evaluate(&[3.0, 1.0]).unwrap(),
            [1.0, 0.0]
        );
        assert_eq!(form("x + 1/(x - 2) = 2 + 1/(x - 2)").unwrap().equation_count(), 2);
        assert!(form("sin(x)/x").is_err());
    }
}
