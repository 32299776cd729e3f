//! Numbers as text: sums of roots and ranges, exponential notation, and the width that a format asks for.

use std::fmt;

use super::{Number, Range, Rational, Rounding};

/// Writes a number with the format's width, fill and `+`. Its precision is not a length here.
pub(crate) fn pad_number(out: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    let digits = text.strip_prefix('-');
    out.pad_integral(digits.is_none(), "", digits.unwrap_or(text))
}

/// As `{:e}` writes a float: the precision counts the digits after the point. With none, there
/// are at most `most_digits` in all.
pub(super) fn write_exponential(
    out: &mut fmt::Formatter<'_>,
    value: &Rational,
    most_digits: usize,
) -> fmt::Result {
    let count = out.precision().map_or(most_digits, |after_point| after_point + 1);
    let (integer, exponent) = value.abs().decimal_parts(count, Rounding::Nearest);
    let digits = integer.to_string();
    let exponent = exponent + digits.len() as isize - 1;
    let digits = digits.trim_end_matches('0');
    let width = if out.precision().is_some() { count } else { 1 };
    let mut digits = format!("{digits:0<width$}");
    if digits.len() > 1 {
        digits.insert(1, '.');
    }
    let sign = if *value < Rational::default() { "-" } else { "" };
    pad_number(out, &format!("{sign}{digits}e{exponent}"))
}

impl Number {
    /// Decimal text with at most `digits` significant digits.
    pub(crate) fn to_decimal(&self, digits: usize) -> String {
        join_summands(self.summands("i", Some(digits)))
    }

    /// The summands as text, each with its sign. `unit` spells the imaginary unit;
    /// with `digits`, values are rounded to decimals and ranges outward.
    pub(crate) fn summands(&self, unit: &str, digits: Option<usize>) -> Vec<String> {
        if !self.is_finite() {
            return vec!["NaN".into()];
        }
        let text = |value: &Rational, rounding: Rounding| match digits {
            Some(digits) => value.to_decimal(digits, rounding),
            None => value.to_string(),
        };
        let product = |coefficient: String, factor: &str| match (coefficient.as_str(), factor) {
            (_, "") => coefficient,
            ("1", _) => factor.to_string(),
            ("-1", _) => format!("-{factor}"),
            _ => format!("{coefficient}*{factor}"),
        };
        if let (Some(sum), None) = (self.as_surds(), digits) {
            let (imaginary, real): (Vec<_>, Vec<_>) = sum.0.iter().partition(|(r, _)| **r < 0);
            let term = |(&radicand, coefficient): (&i64, &Rational)| match radicand {
                1 => coefficient.to_string(),
                -1 => product(coefficient.to_string(), unit),
                2.. => product(coefficient.to_string(), &format!("sqrt({radicand})")),
                _ => product(coefficient.to_string(), &format!("sqrt({})*{unit}", -radicand)),
            };
            return real.into_iter().chain(imaginary.into_iter().rev()).map(term).collect();
        }
        let part = |range: &Range| match self.is_exact() || range.lo == range.hi {
            true => text(&range.midpoint(), Rounding::Nearest),
            false => {
                format!("[{}, {}]", text(&range.lo, Rounding::Down), text(&range.hi, Rounding::Up))
            }
        };
        let ranges = self.ranges();
        let shown = ranges.iter().zip(["", unit]).filter(|(range, _)| !range.is_zero());
        let summands: Vec<String> =
            shown.map(|(range, factor)| product(part(range), factor)).collect();
        if summands.is_empty() { vec!["0".into()] } else { summands }
    }
}

/// Joins signed summands: `["a", "-b"]` gives `a - b`.
pub(crate) fn join_summands(summands: impl IntoIterator<Item = String>) -> String {
    let mut text = String::new();
    for summand in summands {
        match (text.is_empty(), summand.strip_prefix('-')) {
            (true, _) => text = summand,
            (false, Some(rest)) => text.extend([" - ", rest]),
            (false, None) => text.extend([" + ", &summand]),
        }
    }
    if text.is_empty() { "0".into() } else { text }
}

/// Exact, in the syntax of a system file; `{:.6}` rounds to six significant digits.
impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        pad_number(out, &join_summands(self.summands("i", out.precision())))
    }
}
