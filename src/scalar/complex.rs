//! Complex numbers over any real scalar. Complex enclosures are rectangles.

use super::{Complex, Enclosure, Inexact, Interval, Number, Precision, Real, Scalar};

impl<R: Real> Scalar for Complex<R> {
    const EPSILON: f64 = R::EPSILON;

    #[inline]
    fn significand_bits() -> usize {
        R::significand_bits()
    }

    #[inline(never)]
    fn from_number(value: &Number) -> Option<Self> {
        Self::from_number_in(value, R::significand_bits())
    }

    fn from_integer(value: i64) -> Self {
        Self::new(R::from_integer(value), R::zero())
    }

    #[inline]
    fn magnitude(&self) -> f64 {
        let (re, im) = (self.re.magnitude(), self.im.magnitude());
        let square = re * re + im * im;
        if square.is_normal() { square.sqrt() } else { re + im }
    }

    #[inline(never)]
    fn log2_magnitude(&self) -> f64 {
        /// Below this, a part's magnitude may be a mere bound on something far smaller.
        const LEAST: f64 = 1e-290;
        match self.magnitude() {
            size if (LEAST..f64::INFINITY).contains(&size) => size.log2(),
            _ => super::log2_largest([&self.re, &self.im]),
        }
    }

    fn elementary(&self, function: super::Function) -> Option<Self> {
        super::complex_functions::of_complex(function, self)
    }

    #[inline]
    fn conjugate(&self) -> Self {
        self.conj()
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        // Long numbers are expensive to copy, so they add each product of parts in place.
        if const { std::mem::needs_drop::<R>() } {
            self.re.add_product(&a.re, &b.re);
            self.im.add_product(&a.re, &b.im);
            self.im.add_product(&a.im, &b.re);
            if !a.im.is_zero() && !b.im.is_zero() {
                self.re.add_product(&-a.im.clone(), &b.im);
            }
        } else {
            self.re += a.re.clone() * b.re.clone() - a.im.clone() * b.im.clone();
            self.im += a.re.clone() * b.im.clone() + a.im.clone() * b.re.clone();
        }
    }

    const CARRIES_BITS: bool = R::CARRIES_BITS;

    #[inline]
    fn carried_bits(&self) -> usize {
        self.re.carried_bits().max(self.im.carried_bits())
    }

    #[inline]
    fn with_carried_bits(self, bits: usize) -> Self {
        Self::new(self.re.with_carried_bits(bits), self.im.with_carried_bits(bits))
    }

    #[inline]
    fn working_bits(bits: usize) -> usize {
        R::working_bits(bits)
    }

    fn from_number_in(value: &Number, bits: usize) -> Option<Self> {
        if value.is_real() {
            return Some(Self::new(R::from_number_in(value, bits)?, R::zero()));
        }
        let [re, im] = value.parts();
        Some(Self::new(R::from_number_in(&re, bits)?, R::from_number_in(&im, bits)?))
    }
}

impl<R: Real + Precision> Precision for Complex<R>
where
    Complex<R::Enclosure>: Enclosure,
{
    type Enclosure = Complex<R::Enclosure>;
    const NAME: &'static str = R::NAME;

    #[inline]
    fn from_f64(value: f64) -> Self {
        Self::new(R::from_f64(value), R::zero())
    }

    #[inline]
    fn real_f64(&self) -> f64 {
        self.re.real_f64()
    }

    #[inline(never)]
    fn to_number(&self) -> Option<Number> {
        Some(Number::complex(self.re.to_number()?, self.im.to_number()?))
    }
}

impl<R: Real + Inexact> Inexact for Complex<R>
where
    Self: Precision,
{
    #[inline]
    fn real_sqrt(&self) -> Self {
        Self::new(self.re.real_sqrt(), R::zero())
    }
}

impl<E: Real + Enclosure<Point: Real>> Enclosure for Complex<E> {
    type Point = Complex<E::Point>;

    fn from_point(point: &Self::Point) -> Self {
        Self::new(E::from_point(&point.re), E::from_point(&point.im))
    }

    fn symmetric(radius: f64) -> Self {
        Self::new(E::symmetric(radius), E::symmetric(radius))
    }

    fn midpoint(&self) -> Self::Point {
        Complex::new(self.re.midpoint(), self.im.midpoint())
    }

    #[inline(never)]
    fn upper_bound(&self) -> f64 {
        let [re, im] = [&self.re, &self.im].map(|part| Interval::symmetric(part.upper_bound()));
        (re + im).upper_bound()
    }

    fn is_interior_to(&self, outer: &Self) -> bool {
        self.re.is_interior_to(&outer.re) && self.im.is_interior_to(&outer.im)
    }

    fn hull(&self) -> Option<Number> {
        Some(Number::complex(self.re.hull()?, self.im.hull()?))
    }
}
