//! Arithmetic in the image of ℚ[t]/m modulo a prime.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_traits::Zero;
use smallvec::SmallVec;

use super::{Algebraic, Field, Number, Rational, Residue, Scalar};
use crate::runtime::{Gather, work};

/// A polynomial in t, from degree 0 up.
type Coefficients = SmallVec<[Residue; 2]>;

/// The image of a [`Field`]. It need not be a field: what is computed without dividing by a zero divisor holds
/// in each of its factors.
#[derive(Debug)]
pub(crate) struct Extension {
    prime: u64,
    /// What the power of t that leads m is equal to.
    power: Coefficients,
    has_failed: AtomicBool,
}

/// An element of an [`Extension`]. A constant needs none, and takes that of the other operand.
#[derive(Clone, Debug)]
pub(crate) struct ExtensionElement {
    /// With no zero at the end.
    coefficients: Coefficients,
    extension: Option<Arc<Extension>>,
}

impl Extension {
    /// `None` if the prime divides the leading coefficient of m.
    pub fn of(field: &Field, prime: u64) -> Option<Arc<Self>> {
        let mut lower = field.polynomial();
        let lead = -lower.pop()?;
        let power = images(lower.iter().map(|x| x / &lead).gather(), prime)?;
        Some(Arc::new(Self { prime, power, has_failed: AtomicBool::new(false) }))
    }

    /// `None` if the prime divides a denominator.
    pub fn image(self: &Arc<Self>, value: &Algebraic) -> Option<ExtensionElement> {
        Some(ExtensionElement::new(images(value.coefficients(), self.prime)?, Some(self)))
    }

    /// Whether a divisor had no inverse. All results computed after that are meaningless.
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }
}

fn images(fractions: Vec<Rational>, prime: u64) -> Option<Coefficients> {
    let numbers: Vec<Number> = fractions.into_iter().map(Number::from).gather();
    Residue::images(&numbers, prime).map(Coefficients::from_vec)
}

impl ExtensionElement {
    fn new(mut coefficients: Coefficients, extension: Option<&Arc<Extension>>) -> Self {
        while coefficients.last().is_some_and(Residue::is_zero) {
            coefficients.pop();
        }
        Self { coefficients, extension: extension.cloned() }
    }

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add_product(&Self::from_integer(1), other);
        sum
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }

    fn over(&self, other: &Self) -> Self {
        let inverse = other.inverse();
        if inverse.is_none() {
            let extension = other.extension.as_ref().or(self.extension.as_ref());
            extension
                .expect("no constant is divided by zero")
                .has_failed
                .store(true, Ordering::Relaxed);
        }
        self.times(&inverse.unwrap_or_else(|| Self::from_integer(1)))
    }

    /// By Euclid's algorithm, in which each remainder is its cofactor times `self`, modulo m.
    fn inverse(&self) -> Option<Self> {
        let (extension, one) = (self.extension.as_ref(), Residue::from_integer(1));
        let polynomial = |coefficients: Coefficients| Self::new(coefficients, None);
        let mut modulus: Coefficients =
            extension.iter().flat_map(|e| &e.power).map(|x| -*x).collect();
        modulus.push(one);
        let mut larger = [polynomial(modulus), Self::zero()];
        let mut smaller = [polynomial(self.coefficients.clone()), Self::from_integer(1)];
        while let [_, .., lead] = smaller[0].coefficients[..] {
            let inverse = -one / lead;
            while let Some(shift) =
                larger[0].coefficients.len().checked_sub(smaller[0].coefficients.len())
            {
                let mut term = Coefficients::from_elem(Residue::zero(), shift);
                term.push(*larger[0].coefficients.last()? * inverse);
                let term = polynomial(term);
                for (sum, factor) in larger.iter_mut().zip(&smaller) {
                    sum.add_product(&term, factor);
                }
            }
            std::mem::swap(&mut larger, &mut smaller);
        }
        let scale = one / *smaller[0].coefficients.first()?;
        Some(Self::new(smaller[1].coefficients.iter().map(|x| *x * scale).collect(), extension))
    }
}

field_operators!([] ExtensionElement);
identities!([] ExtensionElement, Self::from_integer(0), Self::from_integer(1), |x| x.coefficients.is_empty());

impl PartialEq for ExtensionElement {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients == other.coefficients
    }
}

impl std::ops::Neg for ExtensionElement {
    type Output = Self;
    fn neg(self) -> Self {
        Self { coefficients: self.coefficients.iter().map(|x| -*x).collect(), ..self }
    }
}

impl Scalar for ExtensionElement {
    const EPSILON: f64 = 0.0;

    /// A number has no image without a prime: see [`Extension::image`].
    fn from_number(_: &Number) -> Option<Self> {
        None
    }

    fn from_integer(value: i64) -> Self {
        Self::new([Residue::from_integer(value)][..].into(), None)
    }

    fn magnitude(&self) -> f64 {
        f64::from(!self.is_zero())
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        /// The work of setting up a product, and that for each pair of coefficients.
        const WORK: [usize; 2] = [40, 6];
        let (left, right) = (&a.coefficients, &b.coefficients);
        if left.is_empty() || right.is_empty() {
            return;
        }
        work::charge(WORK[0] + WORK[1] * left.len() * right.len());
        if self.extension.is_none() {
            self.extension = a.extension.as_ref().or(b.extension.as_ref()).cloned();
        }
        let mut sum = SmallVec::<[Residue; 8]>::from_slice(&self.coefficients);
        sum.resize(sum.len().max(left.len() + right.len() - 1), Residue::zero());
        for (i, factor) in left.iter().enumerate() {
            for (term, value) in sum[i..].iter_mut().zip(right) {
                term.add_product(factor, value);
            }
        }
        if let Some(Extension { power, .. }) = self.extension.as_deref() {
            while sum.len() > power.len() {
                let top = sum.pop().expect("it is longer than another list");
                for (term, value) in sum.iter_mut().rev().zip(power.iter().rev()) {
                    term.add_product(&top, value);
                }
            }
        }
        let length = sum.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1);
        self.coefficients.clear();
        self.coefficients.extend_from_slice(&sum[..length]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::prime_for;

    #[test]
    fn images_multiply_as_their_elements_do_and_a_factor_of_the_polynomial_is_no_divisor() {
        let fractions = |values: &[i64]| Vec::from_iter(values.iter().map(|&x| Rational::from(x)));
        // The polynomial is (2t − 1)(t² − 2).
        let field = Field::new(&fractions(&[2, -4, -1, 2])).unwrap();
        let extension = Extension::of(&field, prime_for(0)).unwrap();
        let [unit, factor] =
            [[3, 1, 5], [-2, 0, 1]].map(|x| field.element(&fractions(&x)).unwrap());
        let image = |value: &Algebraic| extension.image(value).unwrap();
        assert_eq!(
            image(&factor) / image(&unit) - image(&unit),
            image(&(&factor / &unit - unit.clone()))
        );
        assert!(!extension.has_failed());
        _ = image(&unit) / image(&factor);
        assert!(extension.has_failed());
    }
}
