//! Guesses for the ends of a preimage, in plain floats. A wrong guess is not accepted, so nothing here needs a proof.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::piecewise::Piecewise;
use super::univariate::Univariate;
use crate::scalar::{Function, QuickInterval};

/// Levels and guesses are moved outward by this share of themselves, which is well above the errors of the functions.
const MARGIN: f64 = 256.0 * f64::EPSILON;
/// A level is also moved by this much, so that the values next to it do not underflow.
const LEAST_MARGIN: f64 = 1e-250;
/// Newton's method on a polynomial starts within this distance from 0, where no power overflows.
const FARTHEST: f64 = 1e40;
/// From that far, it takes about this many steps.
const MOST_STEPS: usize = 200;
/// It ends after a step of this relative length. The convergence is quadratic, so the error is about its square.
const LAST_STEP: f64 = 1e-8;

/// Gets a point at which an operation has some value, and whether it rises there.
type Visit<'a> = &'a mut dyn FnMut(f64, bool);

/// Just outside the first and the last member of x with a value in the target. An end stays if it seems to have one.
pub(super) fn proposed_ends(
    operation: &Univariate,
    target: QuickInterval,
    x: QuickInterval,
) -> [f64; 2] {
    // The first and the last point at which the values enter the target, and at which they leave it.
    let none = [f64::INFINITY, -f64::INFINITY];
    let (mut entries, mut exits) = (none, none);
    for (end, outward) in [(target.lo, -1.0), (target.hi, 1.0)] {
        let level = end + outward * (MARGIN * end.abs() + LEAST_MARGIN);
        let mut visit = |point: f64, rises: bool| {
            let (kind, direction) =
                if rises == (outward < 0.0) { (&mut entries, -1.0) } else { (&mut exits, 1.0) };
            let point = point + direction * MARGIN * point.abs();
            if x.lo <= point && point <= x.hi {
                *kind = [kind[0].min(point), kind[1].max(point)];
            }
        };
        match operation {
            _ if level.is_infinite() => {}
            Univariate::Power(exponent) => of_power(*exponent, level, &mut visit),
            Univariate::Polynomial(polynomial) => {
                of_polynomial(polynomial, level, outward, x, &mut visit)
            }
            Univariate::Call(function) => of_call(*function, level, x, &mut visit),
        }
    }
    [
        if entries[0] < exits[0] { entries[0] } else { x.lo },
        if exits[1] > entries[1] { exits[1] } else { x.hi },
    ]
}

fn of_power(exponent: u32, level: f64, visit: Visit) {
    let size = level.abs().powf(f64::from(exponent).recip());
    if exponent % 2 == 1 {
        visit(size.copysign(level), true);
    } else if level > 0.0 {
        visit(-size, false);
        visit(size, true);
    }
}

/// A level that the function does not reach gives NaN, which lies in no interval.
fn of_call(function: Function, level: f64, x: QuickInterval, visit: Visit) {
    let mut periodic = |point: f64, period: f64, rises: bool| {
        visit(point + period * ((x.lo - point) / period).ceil(), rises);
        visit(point + period * ((x.hi - point) / period).floor(), rises);
    };
    match function {
        Function::Sin | Function::Cos if level.abs() > 1.0 => {}
        Function::Sin | Function::Cos => {
            let rising = if function == Function::Sin { level.asin() } else { -level.acos() };
            periodic(rising, TAU, true);
            periodic(if function == Function::Sin { PI - rising } else { -rising }, TAU, false);
        }
        Function::Tan => periodic(level.atan(), PI, true),
        Function::Exp => visit(level.ln(), true),
        Function::Log => visit(level.exp(), true),
        Function::Sinh => visit(level.asinh(), true),
        Function::Tanh => visit(level.atanh(), true),
        Function::Atan if level.abs() < FRAC_PI_2 => visit(level.tan(), true),
        Function::Cosh => {
            visit(-level.acosh(), false);
            visit(level.acosh(), true);
        }
        Function::Power(p, q) if level > 0.0 => {
            visit(level.powf(f64::from(q) / f64::from(p)), p > 0)
        }
        Function::Atan | Function::Power(..) | Function::Reciprocal => {}
    }
}

/// Newton's method on each monotone piece, with bisection as a safeguard. Of the polynomials with coefficients in the
/// intervals it takes the one that comes nearest to the target, which lies above the level if `outward` is negative.
fn of_polynomial(polynomial: &Piecewise, level: f64, outward: f64, x: QuickInterval, visit: Visit) {
    let excess_and_slope = |t: f64| {
        let (mut value, mut slope, mut error) = (0.0, 0.0, 0.0);
        for coefficient in polynomial.coefficients.iter().rev() {
            (value, slope) = (value * t + coefficient.middle(), slope * t + value);
            error = error * t.abs() + 0.5 * coefficient.width() + MARGIN * coefficient.hi.abs();
        }
        (value - outward * error - level, slope)
    };
    let Some(x) = x.intersection(QuickInterval::symmetric(FARTHEST)) else { return };
    for mut bracket in polynomial.pieces().filter_map(|piece| piece.intersection(x)) {
        let (at_lo, at_hi) = (excess_and_slope(bracket.lo).0, excess_and_slope(bracket.hi).0);
        let rises = at_lo < 0.0;
        if rises == (at_hi < 0.0) {
            continue;
        }
        let mut point = bracket.lo + bracket.width() * at_lo / (at_lo - at_hi);
        for _ in 0..MOST_STEPS {
            let (excess, slope) = excess_and_slope(point);
            *(if (excess < 0.0) == rises { &mut bracket.lo } else { &mut bracket.hi }) = point;
            let next = point - excess / slope;
            let next =
                if bracket.lo <= next && next <= bracket.hi { next } else { bracket.middle() };
            let has_converged = (next - point).abs() <= LAST_STEP * next.abs();
            point = next;
            if has_converged {
                break;
            }
        }
        visit(point, rises);
    }
}
