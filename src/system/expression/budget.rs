//! Polynomial arithmetic that stays within the [`Limits`].
//!
//! Work is counted in products of two short terms. The initial budget is proportional to the limit on
//! terms, and each piece of text that is read adds to it, so reading takes linear time.

use std::f64::consts::LOG2_10;

use num_traits::{One, Zero};

use crate::runtime::{Limits, interrupt};
use crate::scalar::{Function, Number, Rational, Scalar};
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;
use crate::system::rounding::significant_digits;
use crate::{Error, Result};

const WORK_PER_TERM: f64 = 4.0;
const WORK_PER_BYTE: f64 = 4.0;
/// The least initial budget, so that a low limit on terms bounds the size of the system and not the
/// arithmetic that builds it.
const LEAST_CREDIT: f64 = 50_000.0;
/// The work of enclosing one square root in a range.
const ENCLOSURE_WORK: f64 = 100.0;
/// The work of enclosing the value of an elementary function.
const FUNCTION_WORK: f64 = 1000.0;
/// A function of a complex number takes up to this many evaluations of real functions.
const REAL_CALLS: usize = 10;

pub(crate) struct Budget<'a> {
    pub limits: &'a Limits,
    credit: f64,
    /// The terms of all polynomials that are in use.
    terms: usize,
    /// The most significant digits that a decimal has had so far.
    pub longest_decimal: usize,
    /// Whether a sum has been multiplied by more than a number.
    pub has_multiplied_out: bool,
}

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self {
            limits,
            credit: full_credit(limits),
            terms: 0,
            longest_decimal: 0,
            has_multiplied_out: false,
        }
    }

    pub fn earn(&mut self, bytes: usize) {
        self.credit = full_credit(self.limits).min(self.credit + bytes as f64 * WORK_PER_BYTE);
    }

    /// Counts a polynomial as in use. Zero counts as one term, since it takes room too.
    pub fn hold(&mut self, polynomial: &Polynomial) -> Result<()> {
        let terms = polynomial.terms().len().max(1);
        self.check_room(terms)?;
        self.terms += terms;
        Ok(())
    }

    pub fn release(&mut self, polynomial: &Polynomial) {
        self.terms -= polynomial.terms().len().max(1);
    }

    /// Bounds a number of terms. Numbers of variables and of equations share the bound.
    pub fn check_count(&self, count: usize) -> Result<()> {
        let limit = self.limits.terms;
        match count > limit {
            true => Err(Error::Limit(format!("the system passes the limit of {limit} terms"))),
            false => Ok(()),
        }
    }

    pub fn literal(&mut self, text: &str) -> Result<Number> {
        let number = Rational::parse(text, self.limits.digits)?.into();
        self.spend(weight(&number).powi(2))?;
        self.longest_decimal = self.longest_decimal.max(significant_digits(text));
        Ok(number)
    }

    pub fn copy(&mut self, polynomial: &Polynomial) -> Result<Polynomial> {
        self.spend(total_weight(polynomial))?;
        Ok(polynomial.clone())
    }

    pub fn negate(&mut self, polynomial: Polynomial) -> Result<Polynomial> {
        self.spend(polynomial.terms().len() as f64)?;
        Ok(-polynomial)
    }

    pub fn add(&mut self, a: Polynomial, b: Polynomial) -> Result<Polynomial> {
        let (mut sum, shorter) = if a.terms().len() < b.terms().len() { (b, a) } else { (a, b) };
        self.spend(total_weight(&shorter))?;
        for (monomial, coefficient) in shorter.terms() {
            self.add_term(&mut sum, monomial.clone(), coefficient.clone())?;
        }
        Ok(sum)
    }

    pub fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.check_degree(a.degree().saturating_add(b.degree()))?;
        let pairs = a.terms().len().saturating_mul(b.terms().len());
        let are_disjoint = |ours: Vec<usize>, theirs: Vec<usize>| {
            ours.iter().all(|k| theirs.binary_search(k).is_err())
        };
        if pairs > self.limits.terms && are_disjoint(a.variables(), b.variables()) {
            self.check_room(pairs)?;
        }
        self.spend(total_weight(a) * total_weight(b))?;
        let mut product = Polynomial::zero();
        for (left, x) in a.terms() {
            interrupt::check()?;
            for (right, y) in b.terms() {
                let coefficient = x * y;
                self.check_digits(coefficient.bits())?;
                self.add_term(&mut product, left.times(right), coefficient)?;
            }
            self.check_room(product.terms().len())?;
        }
        Ok(product)
    }

    pub fn power(&mut self, base: &Polynomial, exponent: usize) -> Result<Polynomial> {
        self.check_degree(base.degree().saturating_mul(exponent))?;
        if exponent == 0 {
            return Ok(Polynomial::constant(Number::one()));
        }
        if base.terms().len() > 1 {
            self.foresee_power(base, exponent)?;
            // For a sum, squaring costs more than it saves.
            let first = self.copy(base)?;
            return (1..exponent).try_fold(first, |power, _| self.multiply(&power, base));
        }
        self.spend(total_weight(base))?;
        let Some((monomial, coefficient)) = base.terms().next() else {
            return Ok(Polynomial::zero());
        };
        let raised =
            monomial.powers().map(|(variable, own)| (variable as u32, own * exponent as u32));
        let monomial = Monomial::from(raised.collect::<Vec<_>>());
        Ok(Polynomial::from_iter([(monomial, self.number_power(coefficient, exponent)?)]))
    }

    pub fn reciprocal(&mut self, number: &Number) -> Result<Number> {
        // Clearing roots from a denominator multiplies its length by the degree of their field.
        let field_degree = 1 << (summands(number) - 1).min(6);
        let bits = number.bits() * field_degree;
        self.check_digits(bits)?;
        self.spend((field_degree as f64 * fraction_weight(bits as f64)).powi(2))?;
        let reciprocal = Number::one().checked_div(number);
        reciprocal.ok_or_else(|| Error::Invalid("this divides by zero".into()))
    }

    pub fn square_root(&mut self, number: &Number) -> Result<Number> {
        let bits = number.bits() as f64;
        // The square-free part of a fraction is found by trial division, up to a bound.
        let length = if is_integer(number) { bits } else { 2.0 * bits };
        let trials = (length / 3.0).min(16.0).exp2() / 32.0;
        let enclosures = if number.as_rational().is_some() { 0 } else { 4 + summands(number) };
        self.spend(trials + fraction_weight(2.0 * bits).powi(2) + enclosure_work(enclosures))?;
        let message = "the square root of a range across the negative real axis has no enclosure";
        number.sqrt().ok_or_else(|| Error::Invalid(message.into()))
    }

    /// Exact where it can be, and else a narrow range.
    pub fn elementary(&mut self, function: Function, number: &Number) -> Result<Number> {
        self.pay_for_functions(if number.is_real() { 1 } else { REAL_CALLS })?;
        let message =
            "this function has no value here: its argument is at a pole, on a cut or too large";
        let value = number.elementary(function).ok_or_else(|| Error::Invalid(message.into()))?;
        self.check_digits(
            value.log2_magnitude().abs().min(f64::from(u32::MAX)) as usize
                * usize::from(!value.is_zero()),
        )?;
        Ok(value)
    }

    pub fn pay_for_functions(&mut self, count: usize) -> Result<()> {
        self.spend(count as f64 * FUNCTION_WORK)
    }

    pub fn interval(&mut self, lo: &Number, hi: &Number) -> Result<Number> {
        let irrational = [lo, hi].into_iter().filter(|end| end.as_rational().is_none());
        self.spend(weight(lo) * weight(hi) + enclosure_work(irrational.map(summands).sum()))?;
        let message = "an interval needs two real ends, the lower one first";
        Number::interval(lo, hi).ok_or_else(|| Error::Invalid(message.into()))
    }

    pub fn check_digits(&self, bits: usize) -> Result<()> {
        let limit = self.limits.digits;
        match bits as f64 > (limit as f64 * LOG2_10).ceil() {
            true => Err(Error::Limit(format!("a number passes the limit of {limit} digits"))),
            false => Ok(()),
        }
    }

    fn check_room(&self, more_terms: usize) -> Result<()> {
        self.check_count(self.terms.saturating_add(more_terms))
    }

    pub fn check_degree(&self, degree: usize) -> Result<()> {
        let limit = self.limits.degree.min(u32::MAX as usize);
        match degree > limit {
            true => Err(Error::Limit(format!("the degree passes the limit of {limit}"))),
            false => Ok(()),
        }
    }

    fn add_term(&mut self, sum: &mut Polynomial, monomial: Monomial, value: Number) -> Result<()> {
        let present = sum.coefficient(&monomial);
        if present.is_zero() {
            sum.extend([(monomial, value)]);
            return Ok(());
        }
        // The term itself has been counted already; only long coefficients cost more.
        self.spend(weight(&present) * weight(&value) - 1.0)?;
        sum.extend([(monomial.clone(), value)]);
        self.check_digits(sum.coefficient(&monomial).bits())
    }

    fn number_power(&mut self, base: &Number, exponent: usize) -> Result<Number> {
        if exponent == 1 || base.is_one() {
            return Ok(base.clone());
        }
        let half = self.number_power(base, exponent / 2)?;
        let square = self.number_product(&half, &half)?;
        if exponent % 2 == 1 { self.number_product(&square, base) } else { Ok(square) }
    }

    fn number_product(&mut self, a: &Number, b: &Number) -> Result<Number> {
        self.spend(weight(a) * weight(b))?;
        let product = a * b;
        self.check_digits(product.bits()).map(|()| product)
    }

    /// Refuses the power of a sum in advance if its products would exceed the budget.
    fn foresee_power(&self, base: &Polynomial, exponent: usize) -> Result<()> {
        let (terms, variables) = (base.terms().len(), base.variables().len());
        let longest = base.terms().map(|(_, coefficient)| coefficient.bits()).max().unwrap_or(1);
        let growth = longest as f64 - 1.0 + (terms as f64).log2();
        let base_weight = total_weight(base);
        let mut work = 0.0;
        for step in 1..exponent {
            let size = choose(terms - 1, step).min(choose(variables, step * base.degree()));
            work += size * integer_weight(growth * step as f64) * base_weight;
            self.check_credit(work)?;
        }
        Ok(())
    }

    fn check_credit(&self, work: f64) -> Result<()> {
        if work <= self.credit {
            return Ok(());
        }
        let limit = self.limits.terms;
        Err(Error::Limit(format!(
            "multiplying this out takes more work than the limit of {limit} terms allows"
        )))
    }

    fn spend(&mut self, work: f64) -> Result<()> {
        self.check_credit(work)?;
        self.credit -= work;
        Ok(())
    }
}

fn full_credit(limits: &Limits) -> f64 {
    LEAST_CREDIT.max(limits.terms as f64 * WORK_PER_TERM)
}

/// The binomial coefficient of `a + b` over `a`, roughly.
fn choose(a: usize, b: usize) -> f64 {
    (1..=a.min(b)).map(|k| (a.max(b) + k) as f64 / k as f64).product()
}

fn enclosure_work(roots: usize) -> f64 {
    roots as f64 * ENCLOSURE_WORK
}

/// The work of a product of polynomials is about the product of their total weights.
fn total_weight(polynomial: &Polynomial) -> f64 {
    let term = |(monomial, coefficient): (&Monomial, &Number)| {
        weight(coefficient) + (monomial.powers().count() / 8) as f64
    };
    polynomial.terms().map(term).sum()
}

/// The work of an operation on two numbers is about the product of their weights.
fn weight(number: &Number) -> f64 {
    let bits = number.bits() as f64;
    match number.as_rational() {
        Some(_) if is_integer(number) => integer_weight(bits),
        Some(_) => fraction_weight(bits),
        None if number.is_exact() => 2.0 * summands(number) as f64 + fraction_weight(bits),
        None => 4.0 * fraction_weight(bits),
    }
}

fn integer_weight(bits: f64) -> f64 {
    1.0 + (bits / 1024.0).floor()
}

/// Fractions weigh more than integers because each result is reduced.
fn fraction_weight(bits: f64) -> f64 {
    1.0 + (bits / 256.0).floor()
}

fn is_integer(number: &Number) -> bool {
    number.as_rational().is_some_and(|value| value.0.denominator().is_one())
}

/// How many roots, 1 and `i` among them, the number is a sum of.
fn summands(number: &Number) -> usize {
    match number.is_gaussian() || !number.is_exact() {
        true => 1 + usize::from(!number.is_real()),
        false => number.summands("i", None).len(),
    }
}
