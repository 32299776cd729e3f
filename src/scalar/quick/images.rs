//! The elementary functions on an interval that may be unbounded, hold a pole or reach beyond the domain.

use std::cell::Cell;
use std::f64::consts::{FRAC_1_PI, FRAC_PI_2};

use super::QuickInterval;
use super::values::value;
use crate::scalar::{Function, Interval};

/// Beyond this argument, a function that grows or decays exponentially is bounded by its value here.
const LARGE: f64 = 599.0;

/// The real values of a function on an interval, as up to two intervals. They lie on either side of a pole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Image([Option<QuickInterval>; 2]);

impl From<QuickInterval> for Image {
    #[inline]
    fn from(values: QuickInterval) -> Self {
        Self([Some(values), None])
    }
}

impl Image {
    /// The points outside the function's real domain are left out. At 0, a logarithm and a fractional power have their
    /// limits, so that `exp(a*log(x))` may vanish there.
    pub fn of(function: Function, x: QuickInterval) -> Self {
        match function {
            Function::SQRT => {
                Self([x.intersection(QuickInterval::NON_NEGATIVE).map(QuickInterval::sqrt), None])
            }
            _ => image(function, x, &|end| at(function, end)),
        }
    }

    #[inline]
    pub fn of_both(first: QuickInterval, second: QuickInterval) -> Self {
        Self([Some(first), Some(second)])
    }

    #[inline]
    pub fn of_reciprocal(x: QuickInterval) -> Self {
        Self([x.positive_reciprocals(), (-x).positive_reciprocals().map(|negated| -negated)])
    }

    #[inline]
    pub fn times(self, factor: QuickInterval) -> Self {
        let [first, second] = self.0;
        Self([first.map(|part| part * factor), second.map(|part| part * factor)])
    }

    /// The hull of the values that lie in a target; `None` if none does.
    #[inline]
    pub fn within(self, target: QuickInterval) -> Option<QuickInterval> {
        let part = |part: Option<QuickInterval>| part?.intersection(target);
        match (part(self.0[0]), part(self.0[1])) {
            (Some(first), Some(second)) => Some(first.hull(second)),
            (first, second) => first.or(second),
        }
    }

    /// The whole line if there is no value.
    #[inline]
    pub fn hull(self) -> QuickInterval {
        self.within(QuickInterval::ENTIRE).unwrap_or(QuickInterval::ENTIRE)
    }
}

/// Encloses the value at an end, or the limit if the end is infinite or that of the domain.
fn at(function: Function, end: f64) -> QuickInterval {
    const HUGE: QuickInterval = QuickInterval { lo: 1e259, hi: f64::INFINITY };
    const VANISHING: QuickInterval = QuickInterval { lo: 0.0, hi: 1e-259 };
    if let Some(value) = value(function, end) {
        return value.bounds();
    }
    let signed = |size: QuickInterval| if end < 0.0 { -size } else { size };
    match function {
        Function::Exp if end < -LARGE => VANISHING,
        Function::Exp | Function::Cosh if end.abs() > LARGE => HUGE,
        Function::Sinh if end.abs() > LARGE => signed(HUGE),
        Function::Tanh if end.abs() > LARGE => {
            signed(QuickInterval { lo: 1f64.next_down(), hi: 1.0 })
        }
        Function::Log if end == 0.0 => -HUGE,
        Function::Log if end == f64::INFINITY => HUGE,
        Function::Power(1.., _) if end == 0.0 => QuickInterval::ZERO,
        Function::Power(p, q) => {
            let exponent =
                at(Function::Log, end) * f64::from(p) * QuickInterval::point(q.into()).reciprocal();
            Image::of(Function::Exp, exponent).hull()
        }
        _ => QuickInterval::ENTIRE,
    }
}

/// The least and the greatest integer m for which `(m + shift)·π` may lie in the interval. There is none if the least is greater.
fn multiples_of_pi(x: QuickInterval, shift: f64) -> (f64, f64) {
    let turns = x * QuickInterval::around(FRAC_1_PI) - QuickInterval::point(shift);
    (turns.lo.ceil(), turns.hi.floor())
}

fn image(function: Function, x: QuickInterval, at: &dyn Fn(f64) -> QuickInterval) -> Image {
    let of_ends = |x: QuickInterval| if x.lo == x.hi { at(x.lo) } else { at(x.lo).hull(at(x.hi)) };
    let bounded_by = |bound: f64, values: QuickInterval| {
        Image([values.intersection(QuickInterval::symmetric(bound)), None])
    };
    match function {
        Function::Reciprocal => Image::of_reciprocal(x),
        Function::Exp | Function::Sinh => of_ends(x).into(),
        Function::Cosh => of_ends(x.abs()).into(),
        Function::Tanh => bounded_by(1.0, of_ends(x)),
        Function::Atan => bounded_by(FRAC_PI_2.next_up(), of_ends(x)),
        Function::Log | Function::Power(..) => {
            Image([x.intersection(QuickInterval::NON_NEGATIVE).map(of_ends), None])
        }
        Function::Sin | Function::Cos => {
            // The maxima are at the even multiples, and the minima at the odd ones.
            let (first, last) =
                multiples_of_pi(x, if function == Function::Sin { 0.5 } else { 0.0 });
            if first < last {
                return QuickInterval::symmetric(1.0).into();
            }
            let extreme = if (0.5 * first).floor() == 0.5 * first { 1.0 } else { -1.0 };
            let ends = of_ends(x);
            bounded_by(
                1.0,
                if first == last { ends.hull(QuickInterval::point(extreme)) } else { ends },
            )
        }
        Function::Tan => match multiples_of_pi(x, 0.5) {
            (first, last) if first > last => of_ends(x).into(),
            (first, last) if first < last => QuickInterval::ENTIRE.into(),
            // If the pole lies just outside, one of the two parts holds all values.
            _ => Image([
                Some(QuickInterval { lo: at(x.lo).lo, hi: f64::INFINITY }),
                Some(QuickInterval { lo: -f64::INFINITY, hi: at(x.hi).hi }),
            ]),
        },
    }
}

/// The image of an interval on which the function is analytic. That of a narrow one has the nearest floats as ends.
/// `None` where that takes more precision, or the interval is not of this kind.
pub(in crate::scalar) fn tight_image(function: Function, x: Interval) -> Option<Interval> {
    /// From this relative width on, a unit in the last place of an end does not matter.
    const WIDE: f64 = 1e-6;
    /// Up to this size, an extreme of the sine that lies just outside the interval has the same float as the value at its end.
    const MODERATE: f64 = 1e4;
    let x = QuickInterval::from(x);
    let (is_wide, is_tight) = (x.width() > WIDE * x.magnitude(), Cell::new(true));
    let is_in_reach = match function {
        Function::Log | Function::Power(..) => x.lo > 0.0,
        Function::Sin | Function::Cos | Function::Tan => x.magnitude() <= MODERATE,
        _ => true,
    };
    let at = |end: f64| {
        let bounds = value(function, end).map(|value| value.bounds());
        let bounds = bounds.filter(|bounds| is_wide || bounds.hi <= bounds.lo.next_up());
        is_tight.set(is_tight.get() && bounds.is_some());
        bounds.unwrap_or(QuickInterval::ENTIRE)
    };
    let values = is_in_reach.then(|| image(function, x, &at).hull())?;
    (is_tight.get() && values.is_bounded()).then(|| values.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::unchecked_in_floats;

    const ENDS: [f64; 16] = [
        -f64::INFINITY,
        -1e300,
        -800.0,
        -7.0,
        -1.6,
        -1e-40,
        0.0,
        1e-310,
        0.5,
        1.5,
        1.6,
        4.0,
        5.0,
        650.0,
        1e15,
        f64::INFINITY,
    ];

    #[test]
    fn an_image_holds_the_platform_s_values() {
        let others = [Function::Reciprocal, Function::Power(5, 2), Function::Power(-1, 3)];
        for function in Function::NAMED.map(|named| named.1).into_iter().chain(others) {
            for (i, j) in (0..ENDS.len()).flat_map(|i| (i + 1..ENDS.len()).map(move |j| (i, j))) {
                let x = QuickInterval { lo: ENDS[i], hi: ENDS[j] };
                let inner = (1..16).map(|k| x.lo + x.width() * f64::from(k) / 16.0);
                for t in inner.chain(ENDS[i..=j].iter().copied()).filter(|t| t.is_finite()) {
                    let y = unchecked_in_floats(function, t);
                    let near =
                        || QuickInterval::point(y) + QuickInterval::symmetric(1e-13 * y.abs());
                    assert!(
                        !y.is_finite() || Image::of(function, x).within(near()).is_some(),
                        "{function:?} at {t} in {x:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_values_around_a_pole_leave_a_gap() {
        let (x, small) = (QuickInterval { lo: 1.5, hi: 1.6 }, QuickInterval::symmetric(10.0));
        assert_eq!(Image::of(Function::Tan, x).within(small), None);
        assert_eq!(
            Image::of(Function::Reciprocal, QuickInterval::symmetric(0.09)).within(small),
            None
        );
        assert_eq!(tight_image(Function::Tan, x.into()), None);
    }

    #[test]
    fn most_points_get_neighbouring_floats() {
        for (_, function) in Function::NAMED {
            let points = (1..=1000).map(|k| Interval::from(f64::from(k) / 97.3));
            let images = Vec::from_iter(points.filter_map(|x| tight_image(function, x)));
            assert!(images.len() > 980, "{function:?}: {}", images.len());
            assert!(images.iter().all(|image| image.hi() == image.lo().next_up()));
        }
    }
}
