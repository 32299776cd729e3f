//! Fractions to and from decimal text.

use std::fmt;
use std::str::FromStr;

use dashu_base::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_traits::Zero;

use super::Rational;
use super::text::pad_number;
use crate::runtime::Limits;
use crate::{Error, Result};

/// The direction in which digits are cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Nearest,
    Up,
}

fn power_of_ten(exponent: usize) -> UBig {
    match u32::try_from(exponent).ok().and_then(|exponent| 10u128.checked_pow(exponent)) {
        Some(power) => power.into(),
        None => UBig::from(10u8).pow(exponent),
    }
}

/// `integer·10^exponent`.
fn decimal(integer: IBig, exponent: isize) -> Rational {
    match (exponent, power_of_ten(exponent.unsigned_abs())) {
        (0.., power) => Rational((integer * power).into()),
        (_, power) => Rational::from_parts(integer, power),
    }
}

impl Rational {
    /// Reads `-12`, `0.5`, `1e-9` or `p/q`, each part of at most `max_digits` digits.
    pub(crate) fn parse(text: &str, max_digits: usize) -> Result<Self> {
        let Some((numerator, denominator)) = text.split_once('/') else {
            return Self::parse_decimal(text.trim(), max_digits);
        };
        let denominator = Self::parse_decimal(denominator.trim(), max_digits)?;
        if denominator.is_zero() {
            return Err(Error::Invalid("a fraction divides by zero".into()));
        }
        Ok(Self::parse_decimal(numerator.trim(), max_digits)? / denominator)
    }

    fn parse_decimal(text: &str, max_digits: usize) -> Result<Self> {
        let malformed = || Error::Invalid(format!("`{text:.40}` is not a number"));
        let too_long =
            || Error::Limit(format!("`{text:.40}` passes the limit of {max_digits} digits"));
        let all_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        if !all_digits(&digits)
            || !all_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
        {
            return Err(malformed());
        }
        let exponent: i32 = exponent.parse().map_err(|_| too_long())?;
        if digits.len() + exponent.unsigned_abs() as usize > max_digits {
            return Err(too_long());
        }
        let integer = digits.parse::<IBig>().map_err(|_| malformed())?;
        let value = decimal(integer, exponent as isize - fraction.len() as isize);
        Ok(if mantissa.starts_with('-') { -value } else { value })
    }

    /// `self` as `integer * 10^exponent`, with `digits` significant digits.
    pub(super) fn decimal_parts(&self, digits: usize, rounding: Rounding) -> (IBig, isize) {
        if self.is_zero() {
            return (IBig::ZERO, 0);
        }
        let (numerator, denominator) = (self.0.numerator().unsigned_abs(), self.0.denominator());
        let (digits, is_negative) = (digits.max(1), self.is_negative());
        // The value is below 2 to one more than its binary exponent, so this starts too high, if anything.
        let leading = (self.binary_exponent() + 1) as f64 * std::f64::consts::LOG10_2 + 1e-6;
        let (mut exponent, least) =
            (leading.floor() as isize + 1 - digits as isize, power_of_ten(digits - 1));
        loop {
            let power = power_of_ten(exponent.unsigned_abs());
            let (above, below) = match exponent {
                0.. => (numerator.clone(), denominator * power),
                _ => (&numerator * power, denominator.clone()),
            };
            let (whole, rest) = above.div_rem(&below);
            if whole >= least {
                let goes_outward = match rounding {
                    Rounding::Nearest => rest << 1 >= below,
                    _ => !rest.is_zero() && is_negative == (rounding == Rounding::Down),
                };
                return (IBig::from_parts(self.0.sign(), whole + u8::from(goes_outward)), exponent);
            }
            exponent -= 1;
        }
    }

    /// `self` cut to `digits` significant decimal digits.
    pub(crate) fn rounded(&self, digits: usize, rounding: Rounding) -> Self {
        let (integer, exponent) = self.decimal_parts(digits, rounding);
        decimal(integer, exponent)
    }

    /// `self` as `integer * 10^exponent` exactly, if its denominator divides a power of ten.
    fn exact_decimal_parts(&self) -> Option<(IBig, isize)> {
        let denominator = self.0.denominator();
        let twos = denominator.trailing_zeros().unwrap_or(0);
        let odd = denominator >> twos;
        // Only one power of 5 has a given number of bits.
        let fives = ((odd.bit_len() - 1) as f64 / 5f64.log2()).ceil() as usize;
        (odd == UBig::from(5u8).pow(fives)).then_some(())?;
        let places = twos.max(fives);
        let integer = (self.0.numerator() << (places - twos)) * UBig::from(5u8).pow(places - fives);
        Some((integer, -(places as isize)))
    }

    /// Exact text: a decimal if an exact one has at most 200 digits more than the fraction, and otherwise `p/q`.
    pub(crate) fn to_exact_decimal(&self) -> String {
        let Some((integer, exponent)) = self.exact_decimal_parts() else { return self.to_string() };
        let digits = (&integer).unsigned_abs().to_string();
        match digits.trim_end_matches('0').len() <= 200 + self.bits() / 3 {
            true => decimal_text(self.is_negative(), &digits, exponent),
            false => self.to_string(),
        }
    }

    /// Decimal text with at most `digits` significant digits.
    pub(crate) fn to_decimal(&self, digits: usize, rounding: Rounding) -> String {
        let (integer, exponent) = self.decimal_parts(digits, rounding);
        decimal_text(self.is_negative(), &integer.unsigned_abs().to_string(), exponent)
    }
}

/// The text of `±digits·10^exponent`.
fn decimal_text(is_negative: bool, digits: &str, exponent: isize) -> String {
    let (sign, text) = (if is_negative { "-" } else { "" }, digits.trim_end_matches('0'));
    let whole_digits = digits.len() as isize + exponent;
    let with_point = |at: usize| match text.split_at(at) {
        (whole, "") => whole.to_string(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    };
    match whole_digits {
        _ if text.is_empty() => "0".into(),
        -3..=0 => format!("{sign}0.{}{text}", "0".repeat(whole_digits.unsigned_abs())),
        1..=16 if whole_digits as usize > text.len() => {
            format!("{sign}{text:0<width$}", width = whole_digits as usize)
        }
        1..=16 => format!("{sign}{}", with_point(whole_digits as usize)),
        _ => format!("{sign}{}e{}", with_point(1), whole_digits - 1),
    }
}

/// Exact, as a decimal or `p/q`, whichever is shorter; `{:.6}` rounds to six significant digits.
impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(digits) = out.precision() {
            return pad_number(out, &self.to_decimal(digits, Rounding::Nearest));
        }
        let fraction = self.0.to_string();
        if fraction.len() > 3
            && !self.0.denominator().is_one()
            && let Some((integer, exponent)) = self.exact_decimal_parts()
        {
            let decimal =
                decimal_text(self.is_negative(), &integer.unsigned_abs().to_string(), exponent);
            if decimal.len() < fraction.len() {
                return pad_number(out, &decimal);
            }
        }
        pad_number(out, &fraction)
    }
}

impl FromStr for Rational {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Limits::default().digits)
    }
}

impl serde::Serialize for Rational {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Rational {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::super::rational::tests::edge_cases;
    use super::*;

    #[test]
    fn roundings_are_neighbours_around_the_value() {
        for (x, digits) in edge_cases().iter().flat_map(|x| [1, 2, 17, 40].map(|d| (x, d))) {
            let [down, nearest, up] =
                [Rounding::Down, Rounding::Nearest, Rounding::Up].map(|way| x.rounded(digits, way));
            let (integer, exponent) = x.abs().decimal_parts(digits, Rounding::Down);
            let unit = decimal(IBig::ONE, exponent);
            assert_eq!(integer.to_string().len(), digits, "{x}");
            assert!(down <= *x && *x <= up, "{x}");
            assert!(&up - &down == unit || (down == *x && up == *x), "{x}");
            assert!(nearest == down || nearest == up, "{x}");
            assert!((&nearest - x).abs() * Rational::from(2) <= unit, "{x}");
        }
    }
}
