//! Exact arithmetic in ℚ[t]/m, for an integer polynomial m.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use dashu_base::{BitTest, Gcd, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Number, Rational, Scalar};
use crate::runtime::{Gather, charge, is_stopped, product_cost};
use crate::{Error, Result};

/// ℚ[t]/m. It need not be a field: what is computed without dividing by a zero divisor holds at
/// every root of m.
#[derive(Debug)]
pub(crate) struct Field {
    /// The coefficients of m, from degree 0 up. The last is positive.
    polynomial: Vec<IBig>,
    has_failed: AtomicBool,
}

/// An element of a [`Field`]. A fraction needs no field, and takes that of the other operand.
#[derive(Clone, Debug)]
pub(crate) struct Algebraic {
    /// From degree 0 up, with no zero at the end and no factor in common with the denominator.
    numerator: Vec<IBig>,
    denominator: UBig,
    field: Option<Arc<Field>>,
}

/// A product of two integers cannot be interrupted, so everything that makes the integers long is bounded: the degree
/// of a field, the bits of a stated polynomial times its degree, and the bits of a power.
const LARGEST_DEGREE: usize = 64;
const MOST_STATED_BITS: usize = 1 << 19;
const MOST_BITS_OF_A_POWER: usize = 1 << 20;

fn too_long() -> Error {
    Error::Limit("the numbers of the field are too long to compute with".into())
}

/// The numerators over a common denominator, and that denominator.
fn cleared(fractions: &[Rational]) -> Result<(Vec<IBig>, UBig)> {
    let fits = |bits: usize| {
        (bits * fractions.len() <= MOST_STATED_BITS).then_some(()).ok_or_else(too_long)
    };
    let mut common = UBig::ONE;
    for fraction in fractions {
        common = fraction.0.denominator() / (&common).gcd(fraction.0.denominator()) * common;
        fits(common.bit_len())?;
    }
    let numerator = |x: &Rational| x.0.numerator() * (&common / x.0.denominator());
    let numerators: Vec<IBig> = fractions.iter().map(numerator).gather();
    fits(longest(&numerators)).map(|()| (numerators, common))
}

/// The bits of the longest integer.
pub(crate) fn longest(values: &[IBig]) -> usize {
    values.iter().map(|value| value.bit_len()).max().unwrap_or(0)
}

impl Field {
    /// The polynomial is given from degree 0 up, and must end in a term of positive degree.
    pub fn new(polynomial: &[Rational]) -> Result<Arc<Self>> {
        if polynomial.len() > LARGEST_DEGREE + 1 {
            return Err(Error::Limit(format!("the field has a degree above {LARGEST_DEGREE}")));
        }
        let (integers, _) = cleared(polynomial)?;
        let sign = match &integers[..] {
            [_, .., last] if !last.is_zero() => last.signum(),
            _ => {
                return Err(Error::Rejected(
                    "the field's polynomial does not end in a power".into(),
                ));
            }
        };
        let polynomial = integers.iter().map(|value| value * &sign).gather();
        Ok(Arc::new(Self { polynomial, has_failed: AtomicBool::new(false) }))
    }

    pub fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }

    /// The coefficients of m, from degree 0 up.
    pub fn polynomial(&self) -> Vec<Rational> {
        self.polynomial.iter().map(|value| Rational(value.clone().into())).gather()
    }

    /// The polynomial in t with these coefficients, from degree 0 up.
    pub fn element(self: &Arc<Self>, coefficients: &[Rational]) -> Result<Algebraic> {
        let (numerator, denominator) = cleared(coefficients)?;
        Ok(Algebraic::reduced(numerator, denominator, Some(self)))
    }

    /// The element t.
    pub fn generator(self: &Arc<Self>) -> Algebraic {
        Algebraic::reduced(vec![IBig::ZERO, IBig::ONE], UBig::ONE, Some(self))
    }

    /// The same polynomial in t, as an element of this field, whichever field it came from.
    pub fn adopted(self: &Arc<Self>, value: &Algebraic) -> Algebraic {
        Algebraic::reduced(value.numerator.clone(), value.denominator.clone(), Some(self))
    }

    /// Refuses elements whose products of this degree may be too long.
    pub fn check_powers(&self, elements: &[Algebraic], degree: usize) -> Result<()> {
        let growth = |x: &Algebraic| {
            x.bits() + x.numerator.len().saturating_sub(1) * longest(&self.polynomial)
        };
        let fits =
            elements.iter().all(|x| growth(x).saturating_mul(degree) <= MOST_BITS_OF_A_POWER);
        fits.then_some(()).ok_or_else(too_long)
    }

    /// Whether a divisor had no inverse. All results computed after that are meaningless.
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }
}

impl Algebraic {
    fn reduced(
        mut numerator: Vec<IBig>,
        mut denominator: UBig,
        field: Option<&Arc<Field>>,
    ) -> Self {
        if let Some((lead, lower)) = field.and_then(|field| field.polynomial.split_last()) {
            while numerator.len() > lower.len() {
                let top = numerator.pop().expect("it is longer than another list");
                if is_stopped(lower.len() * product_cost(top.bit_len(), lead.bit_len())) {
                    continue;
                }
                if !lead.is_one() {
                    for value in &mut numerator {
                        *value *= lead;
                    }
                    denominator *= lead.unsigned_abs();
                }
                for (value, factor) in numerator.iter_mut().rev().zip(lower.iter().rev()) {
                    *value -= &top * factor;
                }
            }
        }
        while numerator.last().is_some_and(IBig::is_zero) {
            numerator.pop();
        }
        let mut common = denominator.clone();
        for value in &numerator {
            if field.is_some() && is_stopped(product_cost(common.bit_len(), value.bit_len())) {
                common = UBig::ONE;
            } else if !common.is_one() {
                common = common.gcd(value.unsigned_abs());
            }
        }
        if !common.is_one() {
            for value in &mut numerator {
                *value /= &common;
            }
            denominator /= common;
        }
        Self { numerator, denominator, field: field.cloned() }
    }

    /// A sum of square roots, given the element for each radicand; `None` if one is missing.
    pub fn from_square_roots(value: &Number, roots: &[(i64, Self)]) -> Option<Self> {
        let mut sum = Self::from_integer(0);
        for (radicand, factor) in value.terms()? {
            let stated = || roots.iter().find(|root| root.0 == radicand);
            let root = if radicand == 1 { &Self::from_integer(1) } else { &stated()?.1 };
            sum.add_product(&(&factor).into(), root);
        }
        Some(sum)
    }

    /// From degree 0 up, with no zero at the end.
    pub fn coefficients(&self) -> Vec<Rational> {
        let fraction = |value: &IBig| Rational::from_parts(value.clone(), self.denominator.clone());
        self.numerator.iter().map(fraction).gather()
    }

    /// The length of the longest integer in it.
    pub fn bits(&self) -> usize {
        longest(&self.numerator).max(self.denominator.bit_len())
    }

    /// Counts this many products of coefficients, and the gcd that follows them.
    fn charge_with(&self, other: &Self, products: usize) {
        const PRODUCTS_IN_A_GCD: usize = 24;
        /// Most of these products are in place, and so cheaper than those of fractions.
        const SAVING: usize = 3;
        charge((products + PRODUCTS_IN_A_GCD) * product_cost(self.bits(), other.bits()) / SAVING);
    }

    fn plus(&self, other: &Self) -> Self {
        let length = self.numerator.len().max(other.numerator.len());
        self.charge_with(other, 3 * length);
        let common = (&self.denominator).gcd(&other.denominator);
        let factors = [&other.denominator / &common, &self.denominator / &common];
        let mut sum = vec![IBig::ZERO; length];
        for (summand, factor) in [self, other].into_iter().zip(&factors) {
            for (sum, value) in sum.iter_mut().zip(&summand.numerator) {
                *sum += value * factor;
            }
        }
        let field = self.field.as_ref().or(other.field.as_ref());
        Self::reduced(sum, &self.denominator * &factors[0], field)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }

    fn times(&self, other: &Self) -> Self {
        let (left, right) = (&self.numerator, &other.numerator);
        self.charge_with(other, 3 * left.len() * right.len());
        let mut product = vec![IBig::ZERO; (left.len() + right.len()).saturating_sub(1)];
        for (i, a) in left.iter().enumerate().filter(|term| !term.1.is_zero()) {
            if i > 0 && is_stopped(right.len() * product_cost(a.bit_len(), other.bits())) {
                break;
            }
            for (sum, b) in product[i..].iter_mut().zip(right) {
                *sum += a * b;
            }
        }
        let field = self.field.as_ref().or(other.field.as_ref());
        Self::reduced(product, &self.denominator * &other.denominator, field)
    }

    fn over(&self, other: &Self) -> Self {
        other.inverse().map(|inverse| self.times(&inverse)).unwrap_or_else(|| {
            let field = other.field.as_ref().or(self.field.as_ref());
            field
                .expect("no fraction is divided by zero")
                .has_failed
                .store(true, Ordering::Relaxed);
            self.clone()
        })
    }

    /// Solves `Σ xⱼ·tʲ·self = 1`.
    fn inverse(&self) -> Option<Self> {
        let field = self.field.as_ref();
        let size = if self.numerator.len() > 1 { field?.degree() } else { 1 };
        let generator = Self::reduced(vec![IBig::ZERO, IBig::ONE], UBig::ONE, field);
        let mut multiples = vec![self.clone()];
        while multiples.len() < size {
            multiples.push(multiples[multiples.len() - 1].times(&generator));
        }
        let row = |i: usize| {
            let entries = multiples.iter().map(|x| x.numerator.get(i).cloned().unwrap_or_default());
            entries.chain([IBig::from(u8::from(i == 0))]).gather()
        };
        let (solution, determinant) = solve_in_integers((0..size).map(row).gather())?;
        let sign = if determinant.is_negative() { -IBig::ONE } else { IBig::ONE };
        let scaled = |(x, multiple): (IBig, &Self)| x * &multiple.denominator * &sign;
        let numerator = solution.into_iter().zip(&multiples).map(scaled).gather();
        Some(Self::reduced(numerator, determinant.unsigned_abs(), field))
    }
}

/// Bareiss's elimination on a square matrix with the right side as a last column. It gives the
/// numerators of the solution and their denominator; `None` if there is none, or the call is stopped.
fn solve_in_integers(mut rows: Vec<Vec<IBig>>) -> Option<(Vec<IBig>, IBig)> {
    let (size, mut previous) = (rows.len(), IBig::ONE);
    for k in 0..size {
        let at = (k..size).find(|&i| !rows[i][k].is_zero())?;
        rows.swap(k, at);
        let (pivot, bits) = (rows[k].clone(), longest(&rows[k]));
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, _)| *i != k) {
            charge(4 * (size - k) * product_cost(bits, bits));
            (!is_stopped(0)).then_some(())?;
            for j in k + 1..=size {
                row[j] = (&row[j] * &pivot[k] - &row[k] * &pivot[j]) / &previous;
            }
        }
        previous = pivot[k].clone();
    }
    Some((rows.into_iter().filter_map(|mut row| row.pop()).gather(), previous))
}

field_operators!([] Algebraic);
identities!([] Algebraic, Self::from_integer(0), Self::from_integer(1), |x| x.numerator.is_empty());

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        self.numerator == other.numerator && self.denominator == other.denominator
    }
}

impl std::ops::Neg for Algebraic {
    type Output = Self;
    fn neg(self) -> Self {
        Self { numerator: self.numerator.into_iter().map(|value| -value).gather(), ..self }
    }
}

impl From<&Rational> for Algebraic {
    fn from(value: &Rational) -> Self {
        Self::reduced(vec![value.0.numerator().clone()], value.0.denominator().clone(), None)
    }
}

impl Scalar for Algebraic {
    const EPSILON: f64 = 0.0;

    fn from_number(value: &Number) -> Option<Self> {
        value.as_rational().map(Self::from)
    }

    fn from_integer(value: i64) -> Self {
        Self::reduced(vec![value.into()], UBig::ONE, None)
    }

    fn elementary(&self, function: super::Function) -> Option<Self> {
        match function {
            super::Function::Reciprocal if !self.numerator.is_empty() => self.inverse(),
            _ => function.at_special_value(self),
        }
    }

    fn magnitude(&self) -> f64 {
        f64::from(!self.numerator.is_empty())
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        if !a.numerator.is_empty() && !b.numerator.is_empty() {
            let product = a.times(b);
            *self = if self.numerator.is_empty() { product } else { self.plus(&product) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fractions(values: &[i64]) -> Vec<Rational> {
        values.iter().map(|&value| value.into()).collect()
    }

    #[test]
    fn the_generator_is_a_root_and_quotients_undo_products() {
        let field = Field::new(&fractions(&[5, -1, 0, 0, -3])).unwrap();
        let t = field.element(&fractions(&[0, 1])).unwrap();
        let value = Algebraic::from_integer(-3) * crate::scalar::power(&t, 4) - t.clone();
        assert_eq!(value, Algebraic::from_integer(-5));
        let a =
            field.element(&fractions(&[1, 0, 2, 7, 1, 1])).unwrap() / Algebraic::from_integer(-6);
        for b in [t, field.element(&fractions(&[0, 0, 3, -4])).unwrap()] {
            assert_eq!(&(&a * &b) / &b, a);
        }
        assert!(!field.has_failed());
    }

    #[test]
    fn dividing_by_a_factor_of_the_polynomial_is_noted() {
        let field = Field::new(&fractions(&[-1, 0, 1])).unwrap();
        _ = Algebraic::from_integer(1) / field.element(&fractions(&[1, 1])).unwrap();
        assert!(field.has_failed());
        assert!(Field::new(&fractions(&[1, 0])).is_err() && Field::new(&fractions(&[1])).is_err());
    }
}
