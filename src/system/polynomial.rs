//! Sparse polynomials over any scalar.

use std::collections::{BTreeMap, btree_map::Entry};
use std::ops::{Add, Mul, Neg};

use rustc_hash::FxHashMap;

use super::monomial::Monomial;
use crate::runtime::{Gather, is_stopped, sorted_set};
use crate::scalar::{Number, Scalar, power};

/// Finding a monomial among the terms costs about this much.
const OPERATIONS_PER_TERM: usize = 100;

/// A sparse polynomial. By default its coefficients are exact input [`Number`]s.
///
/// `+`, `-` and `*` take polynomials by value or by reference, and on either side an `i64` or an
/// `f64`. A float counts as the exact number that it is, so write a tenth of `x` as `x / 10`.
///
/// ```
/// use multizero::Polynomial;
/// let [x, y]: [Polynomial; 2] = [0, 1].map(Polynomial::variable);
/// let f = 2.0 * x.pow(2) - &x + &y / 3 + 1;
/// assert_eq!(f.to_text(&["x", "y"]), "1 - x + 1/3*y + 2*x^2");
/// assert_eq!(f.derivative(0).to_string(), "-1 + 4*x1");
/// ```
#[derive(Clone)]
pub struct Polynomial<T = Number> {
    /// The index of each monomial's coefficient. Storing indices means that the map's code is compiled
    /// once, and not for each scalar.
    places: BTreeMap<Monomial, usize>,
    coefficients: Vec<T>,
    /// The indices left free by terms that have cancelled.
    vacant: Vec<usize>,
}

impl<T> Polynomial<T> {
    /// The terms with a non-zero coefficient, in the order of [`Monomial`].
    pub fn terms(
        &self,
    ) -> impl ExactSizeIterator<Item = (&Monomial, &T)> + DoubleEndedIterator + Clone {
        self.places.iter().map(|(monomial, &place)| (monomial, &self.coefficients[place]))
    }
}

impl<T: Scalar> Polynomial<T> {
    /// The zero polynomial.
    pub fn zero() -> Self {
        Self { places: BTreeMap::new(), coefficients: Vec::new(), vacant: Vec::new() }
    }

    /// A constant.
    pub fn constant(value: T) -> Self {
        Self::from_iter([(Monomial::one(), value)])
    }

    /// The variable with this number.
    pub fn variable(variable: usize) -> Self {
        Self::from_iter([(Monomial::variable(variable), T::one())])
    }

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: &Monomial) -> T {
        self.places.get(monomial).map_or_else(T::zero, |&place| self.coefficients[place].clone())
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.places.is_empty()
    }

    /// The total degree; 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.places.last_key_value().map_or(0, |(monomial, _)| monomial.degree())
    }

    /// The value at a point. Missing coordinates count as zero.
    pub fn evaluate(&self, point: &[T]) -> T {
        let coordinate = |variable: usize| point.get(variable).cloned().unwrap_or_else(T::zero);
        self.terms().fold(T::zero(), |sum, (monomial, coefficient)| {
            let factors = monomial
                .powers()
                .map(|(variable, exponent)| power(&coordinate(variable), exponent));
            sum + factors.fold(coefficient.clone(), T::mul)
        })
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        let term = |(monomial, coefficient): (&Monomial, &T)| {
            let exponent = monomial.exponent(variable);
            let lowered = monomial.with_exponent(variable, exponent.checked_sub(1)?);
            Some((lowered, coefficient.clone() * T::from_integer(exponent.into())))
        };
        self.terms().filter_map(term).collect()
    }

    /// The power, multiplied out.
    pub fn pow(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::constant(T::one()), |product, _| &product * self)
    }

    /// With `replacements[k]` in place of variable `k`; later variables stay.
    #[inline(never)]
    pub fn substitute(&self, replacements: &[Self]) -> Self {
        let mut powers: FxHashMap<(usize, u32), Self> = FxHashMap::default();
        let mut sum = Self::zero();
        for (monomial, coefficient) in self.terms() {
            if is_stopped(monomial.degree().pow(2)) {
                break;
            }
            let mut product = Self::constant(coefficient.clone());
            for (variable, exponent) in monomial.powers() {
                let base = || {
                    replacements.get(variable).cloned().unwrap_or_else(|| Self::variable(variable))
                };
                product = &product
                    * &*powers.entry((variable, exponent)).or_insert_with(|| base().pow(exponent));
            }
            sum += product;
        }
        sum
    }

    /// With each coefficient converted.
    pub fn map<U: Scalar>(&self, convert: impl Fn(&T) -> U) -> Polynomial<U> {
        // A copy of the map is sorted already.
        let (mut places, mut vacant) = (self.places.clone(), self.vacant.clone());
        let mut coefficients = vec![U::zero(); self.coefficients.len()];
        for (monomial, &place) in &self.places {
            coefficients[place] = convert(&self.coefficients[place]);
            if coefficients[place].is_zero() {
                vacant.extend(places.remove(monomial));
            }
        }
        Polynomial { places, coefficients, vacant }
    }

    #[inline(never)]
    pub(crate) fn add_term(&mut self, monomial: Monomial, coefficient: T) {
        if coefficient.is_zero() {
            return;
        }
        match self.places.entry(monomial) {
            Entry::Vacant(entry) => match self.vacant.pop() {
                Some(place) => self.coefficients[*entry.insert(place)] = coefficient,
                None => {
                    entry.insert(self.coefficients.len());
                    self.coefficients.push(coefficient);
                }
            },
            Entry::Occupied(entry) => {
                let sum = &mut self.coefficients[*entry.get()];
                *sum += coefficient;
                if sum.is_zero() {
                    self.vacant.push(entry.remove());
                }
            }
        }
    }

    /// The polynomial `p(x + offset)`.
    pub(crate) fn shifted(&self, offset: &[T]) -> Self {
        let moved = |(k, value): (usize, &T)| Self::variable(k) + Self::constant(value.clone());
        let used = self.variables().last().map_or(0, |last| last + 1);
        self.substitute(&offset.iter().take(used).enumerate().map(moved).gather::<Vec<_>>())
    }

    /// With variable `number(k)` in place of each variable k.
    pub(crate) fn renumbered(&self, number: &dyn Fn(usize) -> usize) -> Self {
        let moved = |product: Monomial, (k, exponent)| {
            product.times(&Monomial::one().with_exponent(number(k), exponent))
        };
        self.terms()
            .map(|(m, value)| (m.powers().fold(Monomial::one(), moved), value.clone()))
            .collect()
    }

    /// The variables that occur, in order.
    pub(crate) fn variables(&self) -> Vec<usize> {
        variables_of(&self.places)
    }
}

fn variables_of(places: &BTreeMap<Monomial, usize>) -> Vec<usize> {
    sorted_set(places.keys().flat_map(Monomial::powers).map(|(variable, _)| variable).gather())
}

impl<T: PartialEq> PartialEq for Polynomial<T> {
    fn eq(&self, other: &Self) -> bool {
        self.terms().eq(other.terms())
    }
}

/// Adds terms; equal monomials are merged.
impl<T: Scalar> Extend<(Monomial, T)> for Polynomial<T> {
    fn extend<I: IntoIterator<Item = (Monomial, T)>>(&mut self, terms: I) {
        for (monomial, coefficient) in terms {
            self.add_term(monomial, coefficient);
        }
    }
}

impl<T: Scalar> FromIterator<(Monomial, T)> for Polynomial<T> {
    fn from_iter<I: IntoIterator<Item = (Monomial, T)>>(terms: I) -> Self {
        let mut sum = Self::zero();
        sum.extend(terms);
        sum
    }
}

impl<T: Scalar> Neg for Polynomial<T> {
    type Output = Self;
    fn neg(mut self) -> Self {
        for value in &mut self.coefficients {
            *value = -std::mem::replace(value, T::zero());
        }
        self
    }
}

impl<T: Scalar> Add for Polynomial<T> {
    type Output = Self;
    fn add(mut self, mut other: Self) -> Self {
        for (monomial, place) in other.places {
            self.add_term(monomial, std::mem::replace(&mut other.coefficients[place], T::zero()));
        }
        self
    }
}

impl<T: Scalar> Mul for &Polynomial<T> {
    type Output = Polynomial<T>;
    #[inline(never)]
    fn mul(self, other: Self) -> Polynomial<T> {
        let mut product = Polynomial::zero();
        for (a, x) in
            self.terms().take_while(|_| !is_stopped(OPERATIONS_PER_TERM * other.places.len()))
        {
            for (b, y) in other.terms() {
                product.add_term(a.times(b), x.clone() * y.clone());
            }
        }
        product
    }
}
