//! Arithmetic on formulas, for the readers and for a user's code.

use dashu_base::UnsignedAbs;
use num_traits::{One, Zero};

use super::budget::Budget;
use super::program::{Atom, Draft, atom_of};
use crate::runtime::Limits;
use crate::scalar::{Function, Number, Rational};
use crate::system::equations::System;
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;
use crate::{Error, Result};

/// How brackets and function calls are represented.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Everything is multiplied out, and a call of a constant is replaced by its value.
    Expanded,
    /// They become atoms.
    AsWritten,
}

/// Builds the formulas multiplied out if that stays within `expanded`, and otherwise as written. In the first case the
/// `system` of the result also keeps its written form, if that has brackets.
pub(crate) fn in_either_mode<R>(
    expanded: &Limits,
    limits: &Limits,
    build: &dyn Fn(Mode, &mut Budget) -> Result<R>,
    system: fn(&mut R) -> &mut System,
) -> Result<R> {
    let as_written = || build(Mode::AsWritten, &mut Budget::new(limits));
    let mut budget = Budget::new(expanded);
    let Ok(mut built) = build(Mode::Expanded, &mut budget) else { return as_written() };
    if budget.has_multiplied_out
        && let Ok(mut typed) = as_written()
    {
        let own = system(&mut built);
        *own = own.clone().with_typed_form(system(&mut typed).clone());
    }
    Ok(built)
}

pub(crate) struct Builder {
    mode: Mode,
    draft: Draft,
    /// For each atom, its degree as a polynomial in variables and calls; 0 if it is a constant.
    degrees: Vec<usize>,
    /// Each call with a pole or a cut, in the order of writing. It restricts the domain even if it cancels.
    pub restrictions: Vec<usize>,
}

impl Builder {
    pub fn new(mode: Mode) -> Self {
        Self { mode, draft: Draft::default(), degrees: Vec::new(), restrictions: Vec::new() }
    }

    /// The limits within which a polynomial from code is multiplied out.
    pub fn modest(limits: &Limits) -> Limits {
        /// A polynomial with more terms is quicker to analyse as it is written.
        const MODEST_TERMS: usize = 20_000;
        Limits { terms: limits.terms.min(MODEST_TERMS), ..limits.clone() }
    }

    /// The system of these formulas, in which variable k gets the number `renumber(k)`.
    pub fn finish(
        &self,
        variables: Vec<String>,
        equations: Vec<Polynomial>,
        renumber: Option<&dyn Fn(usize) -> usize>,
    ) -> Result<System> {
        System::assembled(variables, equations, &self.draft.atoms, &self.restrictions, renumber)
    }

    /// The same for one more formula, whose domain only these calls restrict.
    pub fn finish_apart(
        &self,
        variables: Vec<String>,
        formula: Polynomial,
        restrictions: &[usize],
        renumber: Option<&dyn Fn(usize) -> usize>,
    ) -> Result<System> {
        System::assembled(variables, vec![formula], &self.draft.atoms, restrictions, renumber)
    }

    /// Whether a function has been called that is not polynomial in its argument, a quotient aside.
    pub fn has_calls(&self) -> bool {
        !self.draft.atoms.iter().all(|atom| atom.is_rational() || *atom == Atom::Pi)
    }

    pub fn pi(&mut self, budget: &mut Budget) -> Result<Polynomial> {
        match self.mode {
            Mode::Expanded => Ok(Polynomial::constant(Number::pi())),
            Mode::AsWritten => self.atom(Atom::Pi, 0, budget).map(Polynomial::variable),
        }
    }

    /// A value for several uses. A long sum becomes an atom, and is not copied.
    pub fn shared(&mut self, value: Polynomial, budget: &mut Budget) -> Result<Polynomial> {
        const COPIED_TERMS: usize = 8;
        if value.terms().len() > COPIED_TERMS { self.bracket(value, budget) } else { Ok(value) }
    }

    /// A sum as one atom, so that it is not multiplied out.
    fn bracket(&mut self, value: Polynomial, budget: &mut Budget) -> Result<Polynomial> {
        match self.mode == Mode::AsWritten && value.terms().len() > 1 {
            true => self.operand(value, budget).map(Polynomial::variable),
            false => Ok(value),
        }
    }

    pub fn multiply(
        &mut self,
        a: Polynomial,
        b: Polynomial,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let (a, b) = (self.bracket(a, budget)?, self.bracket(b, budget)?);
        self.check_degree(|| self.degree(&a).saturating_add(self.degree(&b)), budget)?;
        budget.has_multiplied_out |=
            a.terms().len() * b.terms().len() > 1 && a.degree() > 0 && b.degree() > 0;
        budget.multiply(&a, &b)
    }

    pub fn divide(
        &mut self,
        a: Polynomial,
        b: Polynomial,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let inverse = self.reciprocal(b, budget)?;
        self.multiply(a, inverse, budget)
    }

    pub fn power(
        &mut self,
        base: Polynomial,
        exponent: Polynomial,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let Some(fraction) = as_number(&exponent).and_then(|x| x.as_rational().cloned()) else {
            return self.by_logarithm(base, exponent, budget);
        };
        let (numerator, denominator) = (fraction.0.numerator(), fraction.0.denominator());
        let base = match (i32::try_from(numerator), u32::try_from(denominator)) {
            (_, Ok(1)) => base,
            (_, Ok(2)) if self.folds(&base) => self.call(Function::SQRT, base, budget)?,
            (Ok(p), Ok(q)) => return self.call(Function::Power(p, q), base, budget),
            _ => return self.by_logarithm(base, exponent, budget),
        };
        let base = if fraction < Rational::zero() { self.reciprocal(base, budget)? } else { base };
        let count = usize::try_from(numerator.unsigned_abs()).unwrap_or(usize::MAX);
        if count == usize::MAX && base.degree() == 0 {
            budget.check_digits(usize::MAX)?;
        }
        let base = if count > 1 { self.bracket(base, budget)? } else { base };
        self.check_degree(|| self.degree(&base).saturating_mul(count), budget)?;
        budget.has_multiplied_out |= count > 1 && base.terms().len() > 1;
        budget.power(&base, count)
    }

    pub fn call(
        &mut self,
        function: Function,
        argument: Polynomial,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        match (function, as_number(&argument)) {
            (Function::Reciprocal, _) => return self.reciprocal(argument, budget),
            (Function::Power(_, 0), _) => {
                return Err(Error::Invalid("an exponent divides by zero".into()));
            }
            (Function::SQRT, Some(x)) if self.folds(&argument) => {
                return budget.square_root(&x).map(Polynomial::constant);
            }
            (Function::Power(1.., _), Some(x)) if x.is_zero() => return Ok(argument),
            (Function::Log | Function::Power(..), _) if self.is_negative(&argument, budget)? => {
                return self.on_the_cut(function, -argument, budget);
            }
            (_, Some(x)) => {
                let value = budget.elementary(function, &x)?;
                if value.is_exact() || self.mode == Mode::Expanded {
                    return Ok(Polynomial::constant(value));
                }
            }
            _ => {}
        }
        self.call_atom(function, argument, budget).map(Polynomial::variable)
    }

    /// The value of a formula without variables. `cause` explains the error if it has no value.
    pub fn constant(&self, value: &Polynomial, cause: &str, budget: &mut Budget) -> Result<Number> {
        if let Some(number) = as_number(value) {
            return Ok(number);
        }
        if self.mode == Mode::Expanded || self.degree(value) > 0 {
            return Err(Error::Invalid(cause.into()));
        }
        let system =
            System::assembled(vec!["x".into()], vec![value.clone()], &self.draft.atoms, &[], None)?;
        budget.pay_for_functions(system.program().written().len())?;
        Ok(system.evaluate(&[Number::zero()])?.remove(0))
    }

    /// Whether the square root of this radicand is replaced by a number. In `AsWritten` mode, only
    /// exact roots of fractions are.
    fn folds(&self, radicand: &Polynomial) -> bool {
        let is_exact =
            |x: Number| x.as_rational().is_some() && x.sqrt().is_some_and(|root| root.is_exact());
        as_number(radicand).is_some_and(|x| self.mode == Mode::Expanded || is_exact(x))
    }

    fn is_negative(&self, value: &Polynomial, budget: &mut Budget) -> Result<bool> {
        if value.degree() > 0 && (self.mode == Mode::Expanded || self.degree(value) > 0) {
            return Ok(false);
        }
        let value = self.constant(value, "", budget)?;
        Ok(value.is_real() && value.bounds()[1] < Rational::zero())
    }

    /// The principal value at `−size`, which is the limit from above.
    fn on_the_cut(
        &mut self,
        function: Function,
        size: Polynomial,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let (value, half_turn) =
            (self.call(function, size, budget)?, self.pi(budget)? * Number::i());
        let phase = match function {
            Function::Power(p, 2) => Polynomial::constant(Number::i()).pow(p.rem_euclid(4) as u32),
            Function::Power(p, q) => {
                self.call(Function::Exp, half_turn * i64::from(p) / i64::from(q), budget)?
            }
            _ => return budget.add(value, half_turn),
        };
        self.multiply(phase, value, budget)
    }

    fn by_logarithm(
        &mut self,
        base: Polynomial,
        exponent: Polynomial,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let logarithm = self.call(Function::Log, base, budget)?;
        let product = self.multiply(exponent, logarithm, budget)?;
        self.call(Function::Exp, product, budget)
    }

    /// The reciprocal of a product is taken factor by factor, which keeps each series sparse.
    fn reciprocal(&mut self, value: Polynomial, budget: &mut Budget) -> Result<Polynomial> {
        let value = self.bracket(value, budget)?;
        let (monomial, coefficient) = match value.terms().next_back() {
            Some((monomial, coefficient)) => (monomial.clone(), coefficient.clone()),
            None => (Monomial::one(), Number::zero()),
        };
        let mut inverse = Monomial::one();
        for (k, exponent) in monomial.powers() {
            let factor = self.call_atom(Function::Reciprocal, Polynomial::variable(k), budget)?;
            inverse = inverse.with_exponent(factor, exponent);
        }
        Ok(Polynomial::from_iter([(inverse, budget.reciprocal(&coefficient)?)]))
    }

    fn call_atom(
        &mut self,
        function: Function,
        argument: Polynomial,
        budget: &mut Budget,
    ) -> Result<usize> {
        if self.mode == Mode::Expanded {
            return Err(Error::Invalid("a function of a variable is not polynomial".into()));
        }
        let degree = self.degree(&argument).min(1);
        let argument = self.operand(argument, budget)?;
        let call = self.atom(Atom::Call(function, argument), degree, budget)?;
        if degree > 0 && !function.is_entire() {
            self.restrictions.push(call);
        }
        Ok(call)
    }

    /// The variable or the atom that has this value.
    fn operand(&mut self, value: Polynomial, budget: &mut Budget) -> Result<usize> {
        if let (1, Some((monomial, factor))) = (value.terms().len(), value.terms().next())
            && let (1, Some((k, _))) = (monomial.degree(), monomial.powers().next())
            && factor.is_one()
        {
            return Ok(k);
        }
        let degree = self.degree(&value);
        self.atom(Atom::Sum(value), degree, budget)
    }

    fn atom(&mut self, atom: Atom, degree: usize, budget: &mut Budget) -> Result<usize> {
        let number = self.draft.add(atom);
        if let Some(new) = self.draft.atoms.get(self.degrees.len()) {
            match new {
                Atom::Sum(sum) => budget.hold(sum)?,
                _ => budget.hold(&Polynomial::zero())?,
            }
            self.degrees.push(degree);
        }
        Ok(number)
    }

    fn degree(&self, value: &Polynomial) -> usize {
        let of_power = |(k, exponent): (usize, u32)| {
            atom_of(k).map_or(1, |j| self.degrees[j]).saturating_mul(exponent as usize)
        };
        let of_term =
            |monomial: &Monomial| monomial.powers().map(of_power).fold(0, usize::saturating_add);
        value.terms().map(|term| of_term(term.0)).max().unwrap_or(0)
    }

    /// Checks the degree limit here, because the budget does not count degrees inside atoms.
    fn check_degree(&self, degree: impl Fn() -> usize, budget: &Budget) -> Result<()> {
        if self.degrees.is_empty() { Ok(()) } else { budget.check_degree(degree()) }
    }
}

fn as_number(value: &Polynomial) -> Option<Number> {
    (value.degree() == 0).then(|| value.coefficient(&Monomial::one()))
}
