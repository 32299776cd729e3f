//! Detects coefficients that were already rounded in the input. This does not depend on the working precision.

use dashu_base::BitTest;

use super::polynomial::Polynomial;
use crate::scalar::{Number, Rational, Rounding};

/// A decimal with this many digits is taken to be rounded, since exact numbers are rarely typed at that length.
const ROUNDED_DIGITS: usize = 12;

/// This many digits distinguish all `f64`, so a rounded decimal with no more was most likely printed from one.
pub(crate) const FLOAT_DIGITS: usize = 17;

/// A computed number is off by up to this many units in its last place.
pub(crate) const LAST_PLACES: f64 = 16.0;

/// The significant digits of a literal as written; 0 for an integer.
pub(crate) fn significant_digits(literal: &str) -> usize {
    let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, ""));
    let is_decimal = mantissa.contains('.') || exponent.starts_with('-');
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
    if is_decimal { digits.count() } else { 0 }
}

/// The relative error of decimals of which the longest has this many digits. The longest counts
/// because printing drops zeros at the end.
pub(super) fn of_decimals(digits: usize) -> f64 {
    let half_a_last_digit = 0.5 * 10f64.powf(1.0 - digits as f64);
    match digits {
        ..ROUNDED_DIGITS => 0.0,
        ROUNDED_DIGITS..=FLOAT_DIGITS => half_a_last_digit.max(f64::EPSILON),
        _ => half_a_last_digit,
    }
}

/// The relative error of coefficients given in code: that of `f64` if one is a long binary fraction.
pub(super) fn of_floats<'a>(mut polynomials: impl Iterator<Item = &'a Polynomial>) -> f64 {
    if polynomials.any(|polynomial| has_part(polynomial, is_long_float)) {
        f64::EPSILON
    } else {
        0.0
    }
}

/// Whether a fraction is binary, and too long to have been meant exactly.
fn is_long_float(value: &Rational) -> bool {
    let denominator = value.0.denominator();
    let is_binary = denominator.trailing_zeros() == Some(denominator.bit_len() - 1);
    is_binary && !denominator.is_one() && is_long(value)
}

/// The same for a number that is known to be a float. From 2⁵³ on, even an integer may be a rounded one.
#[cfg(feature = "python")]
pub(crate) fn may_be_rounded(float: &Rational) -> bool {
    let is_large = float.abs() > Rational::power_of_two(f64::MANTISSA_DIGITS as isize);
    is_long_float(float) || (is_large && is_long(float))
}

/// A box that holds what a point was before its long decimals or floats were rounded; `None` if it has none.
pub(crate) fn before_rounding(point: &[Number]) -> Option<Vec<Number>> {
    let error_of = |part: &Rational| {
        let error = of_decimals(significant_digits(&part.to_exact_decimal()));
        let is_float = Rational::from_float(part.to_f64()).as_ref() == Some(part);
        part.to_f64().abs() * if is_float && error > 0.0 { error.max(f64::EPSILON) } else { error }
    };
    let error =
        |x: &Number| x.parts().iter().filter_map(Number::as_rational).map(error_of).sum::<f64>();
    let errors: Vec<f64> = point.iter().map(error).collect();
    errors.iter().any(|&error| error > 0.0).then_some(())?;
    point.iter().zip(errors).map(|(x, error)| x.widened(LAST_PLACES * error)).collect()
}

/// Whether an equation of a rounded system has a coefficient long enough to be one of the rounded ones.
pub(super) fn may_show(equation: &Polynomial) -> bool {
    has_part(equation, is_long)
}

/// A rounded number may end in a zero or two by chance.
fn is_long(part: &Rational) -> bool {
    part.bits() >= ROUNDED_DIGITS && part.rounded(ROUNDED_DIGITS - 3, Rounding::Nearest) != *part
}

fn has_part(equation: &Polynomial, test: impl Fn(&Rational) -> bool) -> bool {
    let passes = |value: &Number| value.as_rational().is_some_and(&test);
    equation.terms().any(|(_, value)| match value.as_rational() {
        Some(fraction) => test(fraction),
        None => value.parts().iter().any(passes),
    })
}

#[cfg(test)]
mod tests {
    use crate::scalar::Number;
    use crate::system::equations::System;
    use crate::system::polynomial::Polynomial;

    fn roundings(text: &str) -> Vec<f64> {
        text.parse::<System>().unwrap().roundings()
    }

    #[test]
    fn short_decimals_fractions_and_their_products_are_exact() {
        assert_eq!(roundings("(x - 1.0000001)^3; y - 1234567890123/10^12"), [0.0, 0.0]);
        assert_eq!(roundings("x - 1.414213562\npoint: 1.41421356237309"), [0.0]);
    }

    #[test]
    fn a_long_decimal_makes_its_own_equation_rounded() {
        let [first, second] = roundings("x - 1.41421356237; y - 0.5")[..] else { panic!() };
        assert!((first / 5e-12 - 1.0).abs() < 1e-9 && second == 0.0);
        assert_eq!(roundings("x - 3.3333333333333331e-01"), [f64::EPSILON]);
    }

    #[test]
    fn a_float_in_code_is_rounded_unless_it_is_short() {
        let of = |value: f64| {
            let constant = Polynomial::constant(Number::from_float(value).unwrap());
            System::new(["x"], [Polynomial::variable(0) - constant]).unwrap().roundings()[0]
        };
        assert_eq!([of(0.1), of(0.375), of(1e15)], [f64::EPSILON, 0.0, 0.0]);
    }
}
