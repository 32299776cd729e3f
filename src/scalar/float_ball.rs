//! A midpoint and a radius in plain floats.
//!
//! Its operations have no branch and never change the rounding mode, so they are several times
//! quicker than an [`Interval`]'s. Products of wide sets are up to 1.5 times as wide.

use super::{Enclosure, Interval, Number, Scalar};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FloatBall {
    mid: f64,
    radius: f64,
}

impl FloatBall {
    /// `radius` was computed from sizes, in at most seven operations in a row. This covers their
    /// roundings, and all underflows of an operation.
    #[inline]
    fn rounded(mid: f64, radius: f64) -> Self {
        Self { mid, radius: radius * (1.0 + 8.0 * f64::EPSILON) + f64::MIN_POSITIVE }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let mid = self.mid + other.mid;
        Self::rounded(mid, self.radius + other.radius + f64::EPSILON * mid.abs())
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-*other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let mid = self.mid * other.mid;
        let inherited =
            self.mid.abs() * other.radius + self.radius * (other.mid.abs() + other.radius);
        Self::rounded(mid, inherited + f64::EPSILON * mid.abs())
    }

    fn over(&self, other: &Self) -> Self {
        (Interval::from(*self) / Interval::from(*other)).into()
    }
}

field_operators!([] FloatBall);
identities!([] FloatBall, Self::from_point(&0.0), Self::from_point(&1.0), |value| value.radius == 0.0 && value.mid == 0.0);

impl std::ops::Neg for FloatBall {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { mid: -self.mid, ..self }
    }
}

impl From<Interval> for FloatBall {
    fn from(interval: Interval) -> Self {
        let mid = interval.midpoint();
        Self { mid, radius: (interval - mid.into()).upper_bound() }
    }
}

/// What is not finite gives the whole line.
impl From<FloatBall> for Interval {
    #[inline]
    fn from(FloatBall { mid, radius }: FloatBall) -> Self {
        Self::new((mid - radius).next_down(), (mid + radius).next_up())
    }
}

impl Scalar for FloatBall {
    const EPSILON: f64 = f64::EPSILON;

    fn from_number(value: &Number) -> Option<Self> {
        Interval::from_number(value).map(Self::from)
    }

    fn from_integer(value: i64) -> Self {
        Interval::from_integer(value).into()
    }

    #[inline]
    fn magnitude(&self) -> f64 {
        self.upper_bound()
    }
}

impl Enclosure for FloatBall {
    type Point = f64;

    #[inline]
    fn from_point(point: &f64) -> Self {
        Self { mid: *point, radius: 0.0 }
    }

    fn symmetric(radius: f64) -> Self {
        Self { mid: 0.0, radius: if radius >= 0.0 { radius } else { f64::INFINITY } }
    }

    #[inline]
    fn midpoint(&self) -> f64 {
        self.mid
    }

    #[inline]
    fn upper_bound(&self) -> f64 {
        let bound = (self.mid.abs() + self.radius).next_up();
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    fn is_interior_to(&self, outer: &Self) -> bool {
        self.minus(&Self::from_point(&outer.mid)).upper_bound() < outer.radius
    }

    fn hull(&self) -> Option<Number> {
        Interval::from(*self).hull()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_hold_the_exact_ones_through_underflow_and_cancellation() {
        let texts =
            ["1/3", "-1/3 - 1e-17", "1e-170/7", "-5e150/3", "1e-320", "0", "[-1/7, 2/3]", "1"];
        let numbers = texts.map(|text| text.parse::<Number>().unwrap());
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let [x, y] = [a, b].map(|value| FloatBall::from_number(value).unwrap());
            for (ball, exact) in
                [(x + y, a + b), (x - y, a - b), (x * y, a * b), (x * y - x, &(a * b) - a)]
            {
                assert!(ball.hull().unwrap().contains(&exact), "{a}, {b}");
            }
        }
    }

    #[test]
    fn an_overflow_is_unbounded() {
        let vast = FloatBall::from_point(&1e200);
        for ball in
            [vast * vast, vast * vast - vast * vast, vast * vast * FloatBall::from_point(&0.0)]
        {
            assert!(
                ball.upper_bound() == f64::INFINITY
                    && Interval::from(ball).lo() == f64::NEG_INFINITY
            );
        }
    }
}
