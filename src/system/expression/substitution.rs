//! Numbers in place of some of a system's variables.

use super::budget::Budget;
use super::builder::{Builder, Mode, in_either_mode};
use super::program::{Atom, place_of};
use crate::Result;
use crate::runtime::{Gather, Limits};
use crate::scalar::Number;
use crate::system::conditions::Condition;
use crate::system::equations::System;
use crate::system::polynomial::Polynomial;

impl System {
    /// The system in the other variables, where variable k has the value `values[k]`. It is built as if the numbers had
    /// been typed: a call of a constant is evaluated, and a polynomial is multiplied out.
    pub(crate) fn substituted(&self, values: &[Option<Number>], limits: &Limits) -> Result<Self> {
        let (mut names, mut replacements) = (Vec::new(), Vec::new());
        for (k, name) in self.variables().iter().enumerate() {
            replacements.push(match values.get(k) {
                Some(Some(value)) => Polynomial::constant(value.clone()),
                _ => {
                    names.push(name.clone());
                    Polynomial::variable(names.len() - 1)
                }
            });
        }
        let substitution = Substitution { names, replacements, limits };
        let condition = |Condition { formula, relation }: &Condition| {
            Condition::new(substitution.applied(formula)?, *relation)
        };
        let conditions = self.conditions().iter().map(condition).gather::<Result<_>>()?;
        Ok(substitution.applied(self)?.with_rounding(self.rounding()).with_conditions(conditions))
    }
}

struct Substitution<'a> {
    /// The variables that are left.
    names: Vec<String>,
    /// For each variable, a constant or one of those.
    replacements: Vec<Polynomial>,
    limits: &'a Limits,
}

impl Substitution<'_> {
    fn applied(&self, system: &System) -> Result<System> {
        let limits = self.limits;
        if !system.is_polynomial() {
            let build = |mode, budget: &mut Budget| self.rebuilt(system, mode, budget);
            return in_either_mode(&Builder::modest(limits), limits, &build, |system| system);
        }
        let expanded = self.rebuilt(system, Mode::Expanded, &mut Budget::new(limits))?;
        if system.as_typed().is_clone_of(system) {
            return Ok(expanded);
        }
        let typed = self.rebuilt(system.as_typed(), Mode::AsWritten, &mut Budget::new(limits))?;
        Ok(expanded.with_typed_form(typed))
    }

    fn rebuilt(&self, system: &System, mode: Mode, budget: &mut Budget) -> Result<System> {
        let variables = self.replacements.len();
        let mut values = Values { all: self.replacements.clone(), variables };
        let mut builder = Builder::new(mode);
        for atom in system.program().written() {
            let value = match atom {
                Atom::Sum(sum) => values.of(sum, &mut builder, budget)?,
                Atom::Pi => builder.pi(budget)?,
                Atom::Call(function, k) => {
                    builder.call(*function, values.get(*k, budget)?, budget)?
                }
            };
            values.all.push(builder.shared(value, budget)?);
        }
        let formulas =
            system.formulas().iter().map(|formula| values.of(formula, &mut builder, budget));
        let formulas = formulas.gather::<Result<_>>()?;
        builder.finish(self.names.clone(), formulas, None)
    }
}

/// The new formula of each old variable, and then of each old atom.
struct Values {
    all: Vec<Polynomial>,
    variables: usize,
}

impl Values {
    fn get(&self, k: usize, budget: &mut Budget) -> Result<Polynomial> {
        budget.copy(&self.all[place_of(k, self.variables)])
    }

    fn of(
        &self,
        formula: &Polynomial,
        builder: &mut Builder,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        /// Each factor adds as much to the work budget as reading this many bytes of text.
        const BYTES_PER_FACTOR: usize = 4;
        let mut sum = Polynomial::zero();
        for (monomial, coefficient) in formula.terms() {
            let mut term = Polynomial::constant(coefficient.clone());
            for (k, exponent) in monomial.powers() {
                budget.earn(BYTES_PER_FACTOR);
                let mut factor = self.get(k, budget)?;
                if exponent > 1 {
                    let exponent = Polynomial::constant(i64::from(exponent).into());
                    factor = builder.power(factor, exponent, budget)?;
                }
                term = builder.multiply(term, factor, budget)?;
            }
            sum = budget.add(sum, term)?;
        }
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str, value: i64) -> Result<System> {
        let system: System = format!("variables: k, x\n{text}").parse().unwrap();
        system.substituted(&[Some(value.into())], &Limits::default())
    }

    #[test]
    fn the_result_is_the_system_that_the_typed_number_gives() {
        for text in ["(x - k)^3 + k^2*x", "x^2/(k + 2) - sqrt(k)", "exp(k*x) - log(k)/x; x > k"] {
            assert_eq!(at(text, 4).unwrap(), text.replace('k', "4").parse().unwrap(), "{text}");
        }
        assert!(!at("(x - k)^3", 4).unwrap().as_typed().is_polynomial());
    }

    #[test]
    fn a_pole_stays_even_if_its_term_vanishes_and_a_constant_one_is_an_error() {
        assert!(at("x - 1 + k/(x - 1)", 0).unwrap().evaluate(&[1.0]).is_err());
        assert!(at("x - 1/k", 0).is_err() && at("x - log(k)", 0).is_err());
    }
}
