//! One notation for numbers that are printed together. Alone, each would take the shorter of `5.5` and `11/2`.

use crate::Number;
use crate::scalar::Rational;

/// The value as a decimal, with an exponent where that is shorter, if it is one exactly.
pub fn as_decimal(value: &Rational) -> Option<String> {
    let (numerator, denominator) = value.to_digits();
    // A decimal fraction has fewer digits than its numerator and its denominator have bits.
    let digits = 4 * (numerator.len() + denominator.len());
    Some(format!("{value:.digits$}")).filter(|text| text.parse().as_ref() == Ok(value))
}

/// The nearest decimal with these digits. `Number::rounded` would prefer a short fraction that is further off.
pub fn to_digits(value: &Rational, digits: usize) -> Rational {
    format!("{value:.digits$}").parse().unwrap_or_else(|_| value.clone())
}

/// The same for both parts of a number.
pub fn in_decimals(x: &Number, digits: usize) -> Number {
    let [re, im] =
        x.parts().map(|part| to_digits(&part.real_midpoint().unwrap_or_default(), digits).into());
    Number::complex(re, im)
}

fn as_fraction(value: &Rational) -> Option<String> {
    let (numerator, denominator) = value.to_digits();
    Some(if denominator == "1" { numerator } else { format!("{numerator}/{denominator}") })
}

/// The lines with decimals throughout. If some number has no exact decimal form, they have fractions or, where the
/// numbers are rounded to `digits` anyway, rounded decimals.
pub fn in_one_style(lines: Vec<String>, digits: Option<usize>) -> Vec<String> {
    let all =
        |style: Style| lines.iter().map(|line| restyled(line, style)).collect::<Option<Vec<_>>>();
    let other = |value: &Rational| match digits {
        Some(digits) => Some(format!("{value:.digits$}")),
        None => as_fraction(value),
    };
    all(&as_decimal).or_else(|| all(&other)).unwrap_or(lines)
}

type Style<'a> = &'a dyn Fn(&Rational) -> Option<String>;

/// Words are cut so that the digits of a name, an index or an exponent stay as they are.
fn restyled(line: &str, style: Style) -> Option<String> {
    const BETWEEN: [char; 7] = [' ', '*', ',', '(', ')', '[', ']'];
    let restyle = |piece: &str| {
        let word = piece.trim_end_matches(BETWEEN);
        match word.parse::<Rational>() {
            Ok(value) if word.contains(['.', '/', 'e']) => {
                Some(style(&value)? + &piece[word.len()..])
            }
            _ => Some(piece.to_owned()),
        }
    };
    line.split_inclusive(BETWEEN).map(restyle).collect()
}
