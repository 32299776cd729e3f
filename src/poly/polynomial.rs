//! Sparse polynomials over any scalar.

use std::collections::{BTreeMap, btree_map::Entry};
use std::fmt;
use std::ops::{Add, Mul, Neg};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Monomial;
use crate::scalar::{Number, Scalar, join_summands, pad_number, power};
use crate::watch::is_stopped;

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
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial<T = Number>(BTreeMap<Monomial, T>);

impl<T: Scalar> Polynomial<T> {
    /// The zero polynomial.
    pub fn zero() -> Self {
        Self(BTreeMap::new())
    }

    /// A constant.
    pub fn constant(value: T) -> Self {
        Self::from_iter([(Monomial::one(), value)])
    }

    /// The variable with this number.
    pub fn variable(variable: usize) -> Self {
        Self::from_iter([(Monomial::variable(variable), T::one())])
    }

    /// The terms with a non-zero coefficient, in the order of [`Monomial`].
    pub fn terms(
        &self,
    ) -> impl ExactSizeIterator<Item = (&Monomial, &T)> + DoubleEndedIterator + Clone {
        self.0.iter()
    }

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: &Monomial) -> T {
        self.0.get(monomial).cloned().unwrap_or_else(T::zero)
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The total degree; 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.last_key_value().map_or(0, |(monomial, _)| monomial.degree())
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
    pub fn substitute(&self, replacements: &[Self]) -> Self {
        let mut powers: BTreeMap<(usize, u32), Self> = BTreeMap::new();
        let mut sum = Self::zero();
        for (monomial, coefficient) in self.terms() {
            let mut product = Self::constant(coefficient.clone());
            for (variable, exponent) in monomial.powers() {
                let base = || {
                    replacements.get(variable).cloned().unwrap_or_else(|| Self::variable(variable))
                };
                product = &product
                    * &*powers.entry((variable, exponent)).or_insert_with(|| base().pow(exponent));
            }
            sum.extend(product.0);
        }
        sum
    }

    /// With each coefficient converted.
    pub fn map<U: Scalar>(&self, convert: impl Fn(&T) -> U) -> Polynomial<U> {
        self.terms()
            .map(|(monomial, coefficient)| (monomial.clone(), convert(coefficient)))
            .collect()
    }

    #[inline(never)]
    fn add_term(&mut self, monomial: Monomial, coefficient: T) {
        if coefficient.is_zero() {
            return;
        }
        match self.0.entry(monomial) {
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// The polynomial `p(x + offset)`.
    pub(crate) fn shifted(&self, offset: &[T]) -> Self {
        let moved = |(k, value): (usize, &T)| Self::variable(k) + Self::constant(value.clone());
        let used = self.variables().last().map_or(0, |last| last + 1);
        self.substitute(&offset.iter().take(used).enumerate().map(moved).collect::<Vec<_>>())
    }

    /// The variables that occur, in order.
    pub(crate) fn variables(&self) -> std::collections::BTreeSet<usize> {
        self.0.keys().flat_map(Monomial::powers).map(|(variable, _)| variable).collect()
    }
}

impl Polynomial {
    /// Exact text in the syntax of a system file.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        let unit = if names.iter().any(|name| name.as_ref() == "i") { "sqrt(-1)" } else { "i" };
        self.write(names, unit, None)
    }

    /// Text with `unit` for the imaginary unit and, if given, coefficients rounded to `digits`.
    pub(crate) fn write(
        &self,
        names: &[impl AsRef<str>],
        unit: &str,
        digits: Option<usize>,
    ) -> String {
        self.write_with(names, &|coefficient| {
            let summands = coefficient.summands(unit, digits);
            (summands.len() > 1, join_summands(summands))
        })
    }
}

impl<T: Scalar> Polynomial<T> {
    /// `write` tells whether a coefficient is a sum, and gives its text.
    fn write_with(
        &self,
        names: &[impl AsRef<str>],
        write: &dyn Fn(&T) -> (bool, String),
    ) -> String {
        join_summands(self.terms().map(|(monomial, coefficient)| {
            let ((is_sum, factor), monomial) = (write(coefficient), monomial.to_text(names));
            match factor.as_str() {
                _ if is_sum && monomial == "1" => format!("({factor})"),
                _ if is_sum => format!("({factor})*{monomial}"),
                _ if monomial == "1" => factor,
                "1" => monomial,
                "-1" => format!("-{monomial}"),
                _ => format!("{factor}*{monomial}"),
            }
        }))
    }
}

/// In the variables `x1`, `x2`, …. A precision is passed on to the coefficients.
impl<T: Scalar + fmt::Display> fmt::Display for Polynomial<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.write_with(&[""; 0], &|coefficient| {
            let text = match out.precision() {
                Some(digits) => format!("{coefficient:.digits$}"),
                None => coefficient.to_string(),
            };
            (is_sum(&text), text)
        });
        pad_number(out, &text)
    }
}

/// Whether the text of a number has a sign that follows an operand, and not an `e`, a bracket or a comma.
fn is_sum(text: &str) -> bool {
    let ends_operand = |before: &str| before.trim_end().ends_with(|c| !"eE[(,".contains(c));
    text.match_indices(['+', '-']).any(|(at, _)| ends_operand(&text[..at]))
}

/// As the list of pairs of a [`Monomial`] and its coefficient.
impl<T: Serialize> Serialize for Polynomial<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

impl<'de, T: Scalar + Deserialize<'de>> Deserialize<'de> for Polynomial<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<(Monomial, T)>::deserialize(deserializer).map(Self::from_iter)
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
        self.0.values_mut().for_each(|value| *value = -std::mem::replace(value, T::zero()));
        self
    }
}

impl<T: Scalar> Add for Polynomial<T> {
    type Output = Self;
    fn add(mut self, other: Self) -> Self {
        self.extend(other.0);
        self
    }
}

impl<T: Scalar> Mul for &Polynomial<T> {
    type Output = Polynomial<T>;
    fn mul(self, other: Self) -> Polynomial<T> {
        let mut product = Polynomial::zero();
        for (a, x) in self.terms().take_while(|_| !is_stopped(OPERATIONS_PER_TERM * other.0.len()))
        {
            for (b, y) in other.terms() {
                product.add_term(a.times(b), x.clone() * y.clone());
            }
        }
        product
    }
}
