//! The arithmetic of a standard basis: in any scalar, or in integers over a common denominator.

use std::marker::PhantomData;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::keys::Key;
use crate::runtime::{Gather, product_cost, work};
use crate::scalar::{Rational, Scalar};

/// A homogeneous polynomial: its terms, none of which is zero, divided by a denominator.
pub(crate) struct Form<C: Coefficients> {
    pub terms: Vec<(Key, C::Value)>,
    pub denominator: C::Denominator,
}

/// The operations on coefficients. Sums of forms are kept over a common denominator, so that the
/// inner loop on fractions needs no gcd. All other coefficients implement [`WithInverses`] instead.
pub(crate) trait Coefficients: Sized {
    /// A coefficient of the input, or the factor by which a form is added to a sum.
    type Factor: Clone;
    /// The numerator of a term.
    type Value: Clone;
    type Denominator: Clone;

    fn zero(&self) -> Self::Value;
    fn is_zero(&self, value: &Self::Value) -> bool;
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    /// Counts the work of this many such products.
    fn charge(&self, count: usize, a: &Self::Value, b: &Self::Value);
    fn bytes(&self, value: &Self::Value) -> usize;

    /// The factors 1 and −1.
    fn signs(&self) -> [Self::Factor; 2];
    fn product(&self, a: &Self::Factor, b: &Self::Factor) -> Self::Factor;
    /// The factor `−value/denominator`.
    fn opposite(&self, value: Self::Value, denominator: &Self::Denominator) -> Self::Factor;

    fn form(&self, terms: Vec<(Key, Self::Factor)>) -> Form<Self>;
    /// Makes the first term 1, and returns the factor that does so; `None` if that term has no inverse.
    fn make_monic(&self, form: &mut Form<Self>) -> Option<Self::Factor>;
    /// Cancels what the terms have in common with the denominator.
    fn cancel(&self, form: &mut Form<Self>);

    fn unit_denominator(&self) -> Self::Denominator;
    /// Enlarges `common` so that it can be the denominator of `factor·form`. Returns by what, unless that is 1.
    fn enlarge(
        &self,
        common: &mut Self::Denominator,
        factor: &Self::Factor,
        form: &Form<Self>,
    ) -> Option<Self::Value>;
    /// What the form's terms are multiplied by, to give those of `factor·form` over the enlarged denominator.
    fn multiplier(
        &self,
        common: &Self::Denominator,
        factor: &Self::Factor,
        form: &Form<Self>,
    ) -> Self::Value;
}

/// Coefficients that need no denominators. They need not be a field: a run fails at a lead without an inverse.
pub(crate) trait WithInverses {
    type Element: Clone;

    /// The element −1, 0 or 1.
    fn sign(&self, sign: i8) -> Self::Element;
    fn vanishes(&self, value: &Self::Element) -> bool;
    fn multiply_add(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element);
    fn negated(&self, value: Self::Element) -> Self::Element;
    fn inverse(&self, value: &Self::Element) -> Option<Self::Element>;
    fn charge_products(&self, count: usize);
}

impl<R: WithInverses> Coefficients for R {
    type Factor = R::Element;
    type Value = R::Element;
    type Denominator = ();

    #[inline]
    fn zero(&self) -> R::Element {
        self.sign(0)
    }

    #[inline]
    fn is_zero(&self, value: &R::Element) -> bool {
        self.vanishes(value)
    }

    #[inline]
    fn add_product(&self, sum: &mut R::Element, a: &R::Element, b: &R::Element) {
        self.multiply_add(sum, a, b);
    }

    fn charge(&self, count: usize, _: &R::Element, _: &R::Element) {
        self.charge_products(count);
    }

    fn bytes(&self, _: &R::Element) -> usize {
        size_of::<R::Element>()
    }

    fn signs(&self) -> [R::Element; 2] {
        [self.sign(1), self.sign(-1)]
    }

    fn product(&self, a: &R::Element, b: &R::Element) -> R::Element {
        let mut product = self.sign(0);
        self.multiply_add(&mut product, a, b);
        product
    }

    fn opposite(&self, value: R::Element, (): &()) -> R::Element {
        self.negated(value)
    }

    fn form(&self, mut terms: Vec<(Key, R::Element)>) -> Form<R> {
        terms.retain(|term| !self.vanishes(&term.1));
        Form { terms, denominator: () }
    }

    fn make_monic(&self, form: &mut Form<R>) -> Option<R::Element> {
        let inverse = self.inverse(&form.terms[0].1)?;
        for term in &mut form.terms[1..] {
            term.1 = self.product(&term.1, &inverse);
        }
        form.terms[0].1 = self.sign(1);
        Some(inverse)
    }

    fn cancel(&self, _: &mut Form<R>) {}

    fn unit_denominator(&self) {}

    fn enlarge(&self, (): &mut (), _: &R::Element, _: &Form<R>) -> Option<R::Element> {
        None
    }

    fn multiplier(&self, (): &(), factor: &R::Element, _: &Form<R>) -> R::Element {
        factor.clone()
    }
}

/// Coefficients in the scalar `T`.
pub(crate) struct Scalars<T>(PhantomData<T>);

impl<T> Default for Scalars<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T: Scalar> WithInverses for Scalars<T> {
    type Element = T;

    #[inline]
    fn sign(&self, sign: i8) -> T {
        if sign == 0 { T::zero() } else { T::from_integer(sign.into()) }
    }

    #[inline]
    fn vanishes(&self, value: &T) -> bool {
        value.is_zero()
    }

    #[inline]
    fn multiply_add(&self, sum: &mut T, a: &T, b: &T) {
        sum.add_product(a, b);
    }

    fn negated(&self, value: T) -> T {
        -value
    }

    fn inverse(&self, value: &T) -> Option<T> {
        Some(T::one() / value.clone())
    }

    fn charge_products(&self, count: usize) {
        work::charge_operations::<T>(count);
    }
}

/// Rational coefficients.
pub(crate) struct Fractions;

/// A gcd costs about as much as this many products of the same integers.
const PRODUCTS_IN_A_GCD: usize = 10;

fn charge_gcd(a: &UBig, b: &UBig) {
    work::charge(product_cost(PRODUCTS_IN_A_GCD * a.bit_len(), b.bit_len()));
}

impl Coefficients for Fractions {
    type Factor = Rational;
    type Value = IBig;
    type Denominator = UBig;

    #[inline]
    fn zero(&self) -> IBig {
        IBig::ZERO
    }

    #[inline]
    fn is_zero(&self, value: &IBig) -> bool {
        value.is_zero()
    }

    #[inline]
    fn add_product(&self, sum: &mut IBig, a: &IBig, b: &IBig) {
        *sum += a * b;
    }

    fn charge(&self, count: usize, a: &IBig, b: &IBig) {
        /// The fixed cost of a product and a sum, which allocate at most once.
        const OVERHEAD: usize = 50;
        work::charge(count * (OVERHEAD + (a.bit_len() / 64 + 1) * (b.bit_len() / 64 + 1)));
    }

    fn bytes(&self, value: &IBig) -> usize {
        size_of::<IBig>() + value.bit_len() / 8
    }

    fn signs(&self) -> [Rational; 2] {
        [1.into(), (-1).into()]
    }

    fn product(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }

    fn opposite(&self, value: IBig, denominator: &UBig) -> Rational {
        charge_gcd(denominator, denominator);
        Rational::from_parts(-value, denominator.clone())
    }

    fn form(&self, terms: Vec<(Key, Rational)>) -> Form<Self> {
        let mut denominator = UBig::ONE;
        for (_, Rational(fraction)) in &terms {
            enlarge(&mut denominator, fraction.denominator());
        }
        let numerator = |x: &RBig| x.numerator() * (&denominator / x.denominator());
        Form { terms: terms.iter().map(|(key, x)| (*key, numerator(&x.0))).gather(), denominator }
    }

    fn make_monic(&self, form: &mut Form<Self>) -> Option<Rational> {
        let (sign, size) = form.terms[0].1.clone().into_parts();
        let old = std::mem::replace(&mut form.denominator, size.clone());
        for term in &mut form.terms {
            term.1 *= sign;
        }
        self.cancel(form);
        Some(Rational::from_parts(IBig::from_parts(sign, old), size))
    }

    fn cancel(&self, form: &mut Form<Self>) {
        let mut common = form.denominator.clone();
        for (_, value) in &form.terms {
            if common.is_one() {
                return;
            }
            work::charge_product(value.bit_len(), common.bit_len());
            let remainder = (value % common.as_ibig()).unsigned_abs();
            if !remainder.is_zero() {
                charge_gcd(&common, &remainder);
                common = common.gcd(remainder);
            }
        }
        for term in &mut form.terms {
            term.1 /= &common;
        }
        form.denominator /= common;
    }

    fn unit_denominator(&self) -> UBig {
        UBig::ONE
    }

    fn enlarge(&self, common: &mut UBig, factor: &Rational, form: &Form<Self>) -> Option<IBig> {
        enlarge(common, &(factor.0.denominator() * &form.denominator)).map(IBig::from)
    }

    fn multiplier(&self, common: &UBig, factor: &Rational, form: &Form<Self>) -> IBig {
        work::charge_product(common.bit_len(), common.bit_len());
        factor.0.numerator() * (common / (factor.0.denominator() * &form.denominator))
    }
}

/// Makes `common` the least common multiple of both. Returns the factor by which it grows, unless that is 1.
fn enlarge(common: &mut UBig, denominator: &UBig) -> Option<UBig> {
    let remainder = &*common % denominator;
    if remainder.is_zero() {
        return None;
    }
    charge_gcd(denominator, &remainder);
    let growth = denominator / remainder.gcd(denominator);
    *common *= &growth;
    Some(growth)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fraction(text: &str) -> Rational {
        text.parse().unwrap()
    }

    #[test]
    fn a_form_of_fractions_has_the_least_denominator() {
        let mut form = Fractions.form(vec![(1, fraction("-4/3")), (2, fraction("2/5"))]);
        assert_eq!(form.terms, [(1, (-20).into()), (2, 6.into())]);
        assert_eq!(Fractions.make_monic(&mut form), Some(fraction("-3/4")));
        assert_eq!(form.terms, [(1, 10.into()), (2, (-3).into())]);

        let (mut common, factor) = (UBig::from(4u8), fraction("5/6"));
        assert_eq!(Fractions.enlarge(&mut common, &factor, &form), Some(15.into()));
        assert_eq!(Fractions.enlarge(&mut common, &factor, &form), None);
        assert_eq!(Fractions.multiplier(&common, &factor, &form), 5.into());
    }
}
