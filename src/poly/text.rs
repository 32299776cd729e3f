//! Polynomials as text and through serde.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Monomial, Polynomial};
use crate::scalar::{Scalar, join_summands, pad_number};

impl Polynomial {
    /// Exact text in the syntax of a system file.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        let unit = if names.iter().any(|name| name.as_ref() == "i") { "sqrt(-1)" } else { "i" };
        self.write(names, unit, None)
    }

    /// Text with `unit` for the imaginary unit and, if given, coefficients rounded to `digits`.
    pub(crate) fn write(
        &self,
        names: &[impl AsRef<str>],
        unit: &str,
        digits: Option<usize>,
    ) -> String {
        self.write_with(names, &|coefficient| {
            let summands = coefficient.summands(unit, digits);
            (summands.len() > 1, join_summands(summands))
        })
    }
}

impl<T: Scalar> Polynomial<T> {
    /// `write` tells whether a coefficient is a sum, and gives its text.
    #[inline(never)]
    fn write_with(
        &self,
        names: &[impl AsRef<str>],
        write: &dyn Fn(&T) -> (bool, String),
    ) -> String {
        join_summands(self.terms().map(|(monomial, coefficient)| {
            let ((is_sum, factor), monomial) = (write(coefficient), monomial.to_text(names));
            match factor.as_str() {
                _ if is_sum && monomial == "1" => format!("({factor})"),
                _ if is_sum => format!("({factor})*{monomial}"),
                _ if monomial == "1" => factor,
                "1" => monomial,
                "-1" => format!("-{monomial}"),
                _ => format!("{factor}*{monomial}"),
            }
        }))
    }
}

/// In the variables `x1`, `x2`, …. A precision is passed on to the coefficients.
impl<T: Scalar + fmt::Display> fmt::Display for Polynomial<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.write_with(&[""; 0], &|coefficient| {
            let text = match out.precision() {
                Some(digits) => format!("{coefficient:.digits$}"),
                None => coefficient.to_string(),
            };
            (is_sum(&text), text)
        });
        pad_number(out, &text)
    }
}

/// Whether the text of a number has a sign that follows an operand, and not an `e`, a bracket or a comma.
fn is_sum(text: &str) -> bool {
    let ends_operand = |before: &str| before.trim_end().ends_with(|c| !"eE[(,".contains(c));
    text.match_indices(['+', '-']).any(|(at, _)| ends_operand(&text[..at]))
}

/// As the list of pairs of a [`Monomial`] and its coefficient.
impl<T: Serialize> Serialize for Polynomial<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.terms())
    }
}

impl<'de, T: Scalar + Deserialize<'de>> Deserialize<'de> for Polynomial<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<(Monomial, T)>::deserialize(deserializer).map(Self::from_iter)
    }
}

impl<T: fmt::Debug> fmt::Debug for Polynomial<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Polynomial")?;
        out.debug_map().entries(self.terms()).finish()
    }
}
