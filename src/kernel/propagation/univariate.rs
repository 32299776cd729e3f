//! The operations on one operand.

use super::crossings::proposed_ends;
use super::graph::WORK_OF_A_TERM;
use super::piecewise::Piecewise;
use crate::scalar::{Function, Image, QuickInterval};

/// The estimated work of an elementary function at both ends of an interval.
const WORK_OF_A_CALL: usize = 90;

#[derive(Debug)]
pub(super) enum Univariate {
    /// With an exponent of at least 2.
    Power(u32),
    Polynomial(Piecewise),
    Call(Function),
}

/// The members x of an interval for which `x·y` may lie in the product, for some y in the other factor.
#[inline]
pub(super) fn quotients(
    product: QuickInterval,
    other: QuickInterval,
    x: QuickInterval,
) -> Option<QuickInterval> {
    match (other.has_zero(), product.has_zero()) {
        (false, _) => (product * other.reciprocal()).intersection(x),
        (true, false) => Image::of_reciprocal(other).times(product).within(x),
        (true, true) => Some(x),
    }
}

impl Univariate {
    #[inline]
    pub fn image(&self, x: QuickInterval) -> Image {
        match self {
            Self::Power(exponent) => x.power(*exponent).into(),
            Self::Polynomial(polynomial) => polynomial.image(x).into(),
            Self::Call(function) => Image::of(*function, x),
        }
    }

    #[inline]
    pub fn work(&self) -> usize {
        match self {
            Self::Power(_) | Self::Call(Function::Reciprocal) => 2 * WORK_OF_A_TERM,
            Self::Polynomial(polynomial) => 2 * WORK_OF_A_TERM * polynomial.coefficients.len(),
            Self::Call(Function::Exp | Function::Sin | Function::Cos | Function::SQRT) => {
                WORK_OF_A_CALL
            }
            Self::Call(_) => 2 * WORK_OF_A_CALL,
        }
    }

    /// Holds the members of x whose values lie in the target, which is a part of the image; `None` if there is none.
    pub fn preimage(&self, target: QuickInterval, mut x: QuickInterval) -> Option<QuickInterval> {
        match self {
            Self::Power(2) => {
                let sizes = target.intersection(QuickInterval::NON_NEGATIVE)?.sqrt();
                return Image::of_both(-sizes, sizes).within(x);
            }
            Self::Call(Function::Reciprocal) => return Image::of_reciprocal(target).within(x),
            Self::Call(Function::Power(1.., _)) if target == QuickInterval::ZERO => {
                return x.intersection(target);
            }
            // The target may lie in the gap between the values on either side of a pole.
            Self::Call(Function::Tan) => _ = self.image(x).within(target)?,
            _ => {}
        }
        // The ends are only guesses. What lies beyond one is removed if its image misses the target.
        let misses =
            |lo: f64, hi: f64| self.image(QuickInterval { lo, hi }).within(target).is_none();
        let [first, last] = proposed_ends(self, target, x);
        if x.lo < first && first <= x.hi && misses(x.lo, first) {
            x.lo = first;
        }
        if x.lo <= last && last < x.hi && misses(last, x.hi) {
            x.hi = last;
        }
        Some(x)
    }

    /// Holds `(f(a) − f(b))/(a − b)` for all a and b in x at which the operation has a real value.
    pub fn slope(&self, x: QuickInterval) -> QuickInterval {
        let of = |function: Function| Image::of(function, x).hull();
        let one = QuickInterval::ONE;
        match *self {
            Self::Power(exponent) => x.power(exponent - 1) * f64::from(exponent),
            Self::Polynomial(ref polynomial) => polynomial.derivative_on(1, x),
            Self::Call(function) if has_pole(function, x) => QuickInterval::ENTIRE,
            Self::Call(Function::Exp) => of(Function::Exp),
            Self::Call(Function::Log) => x.reciprocal(),
            Self::Call(Function::Sin) => of(Function::Cos),
            Self::Call(Function::Cos) => -of(Function::Sin),
            Self::Call(Function::Tan) => one + of(Function::Tan).power(2),
            Self::Call(Function::Sinh) => of(Function::Cosh),
            Self::Call(Function::Cosh) => of(Function::Sinh),
            Self::Call(Function::Tanh) => one - of(Function::Tanh).power(2),
            Self::Call(Function::Atan) => (one + x.power(2)).reciprocal(),
            Self::Call(Function::Reciprocal) => -x.reciprocal().power(2),
            Self::Call(Function::Power(p, q)) => {
                let lowered = p
                    .checked_sub_unsigned(q)
                    .map_or(QuickInterval::ENTIRE, |p| of(Function::Power(p, q)));
                lowered * ratio(p, q)
            }
        }
    }

    /// Encloses the second derivative; unbounded unless that is continuous on x.
    pub fn second_derivative(&self, x: QuickInterval) -> QuickInterval {
        let (one, value) = (QuickInterval::ONE, || self.image(x).hull());
        match *self {
            Self::Power(2) => QuickInterval::point(2.0),
            Self::Power(exponent) => {
                x.power(exponent - 2) * f64::from(exponent) * f64::from(exponent - 1)
            }
            Self::Polynomial(ref polynomial) => polynomial.derivative_on(2, x),
            Self::Call(Function::Log | Function::Power(..)) if x.lo <= 0.0 => QuickInterval::ENTIRE,
            Self::Call(function) if has_pole(function, x) => QuickInterval::ENTIRE,
            Self::Call(Function::Exp | Function::Sinh | Function::Cosh) => value(),
            Self::Call(Function::Sin | Function::Cos) => -value(),
            Self::Call(Function::Log) => -x.reciprocal().power(2),
            Self::Call(Function::Tan) => (value() + value().power(3)) * 2.0,
            Self::Call(Function::Tanh) => (value().power(3) - value()) * 2.0,
            Self::Call(Function::Atan) => x * (one + x.power(2)).reciprocal().power(2) * -2.0,
            Self::Call(Function::Reciprocal) => x.reciprocal().power(3) * 2.0,
            Self::Call(Function::Power(p, q)) => {
                ratio(p, q) * (ratio(p, q) - one) * value() * x.reciprocal().power(2)
            }
        }
    }
}

fn ratio(p: i32, q: u32) -> QuickInterval {
    QuickInterval::point(q.into()).reciprocal() * f64::from(p)
}

/// Whether the function may be unbounded near a point of the interval.
pub(in crate::kernel) fn has_pole(function: Function, x: QuickInterval) -> bool {
    match function {
        Function::Reciprocal | Function::Log | Function::Power(..=0, _) => x.has_zero(),
        Function::Tan => !Image::of(function, x).hull().is_bounded(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn operations() -> Vec<Univariate> {
        let others = [Function::Reciprocal, Function::Power(5, 2), Function::Power(-1, 3)];
        let calls =
            Function::NAMED.map(|named| named.1).into_iter().chain(others).map(Univariate::Call);
        let cubic = Piecewise::new([0.0, -3.0, 0.5, 1.0].map(QuickInterval::point).to_vec());
        calls
            .chain([2, 3, 8].map(Univariate::Power))
            .chain([Univariate::Polynomial(cubic)])
            .collect()
    }

    fn at(operation: &Univariate, x: f64) -> QuickInterval {
        operation.image(QuickInterval::point(x)).hull()
    }

    #[test]
    fn a_preimage_holds_its_point_and_little_more() {
        for operation in operations() {
            for point in [0.2, 1.3, 2.6] {
                let target = at(&operation, point);
                let near = operation
                    .preimage(target, QuickInterval { lo: point - 0.1, hi: point + 0.1 })
                    .unwrap();
                assert!(
                    near.lo <= point && point <= near.hi && near.width() < 1e-10,
                    "{operation:?} at {point}"
                );
                let far = operation.preimage(target, QuickInterval::symmetric(50.0)).unwrap();
                assert!(
                    far.lo <= point && point <= far.hi && far.width() < 100.0,
                    "{operation:?} at {point}"
                );
            }
        }
    }

    #[test]
    fn derivatives_hold_the_divided_differences() {
        for operation in operations() {
            for (lo, step) in [(0.2, 0.01), (1.1, 0.4), (2.0, 1e-3)] {
                let x = QuickInterval { lo, hi: lo + 2.0 * step };
                let [a, b, c] = [x.lo, lo + step, x.hi].map(|t| at(&operation, t).middle());
                let holds =
                    |set: QuickInterval, value: f64| set.lo - 1e-7 < value && value < set.hi + 1e-7;
                assert!(holds(operation.slope(x), (c - a) / x.width()), "{operation:?}");
                assert!(
                    holds(operation.second_derivative(x), (a - 2.0 * b + c) / (step * step)),
                    "{operation:?}"
                );
            }
        }
    }
}
