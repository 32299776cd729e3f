//! Polynomials as text and through serde.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::monomial::Monomial;
use super::polynomial::Polynomial;
use crate::scalar::{Scalar, join_summands, pad_number};

/// How the imaginary unit is written beside these variables.
pub(crate) fn imaginary_unit(names: &[impl AsRef<str>]) -> &'static str {
    if names.iter().any(|name| name.as_ref() == "i") { "sqrt(-1)" } else { "i" }
}

impl Polynomial {
    /// Exact text in the syntax of a system file.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        self.write_terms(&|monomial| monomial.to_text(names), imaginary_unit(names), None)
    }

    /// Text with `unit` for the imaginary unit and, if given, coefficients rounded to `digits`.
    pub(crate) fn write_terms(
        &self,
        monomial: &dyn Fn(&Monomial) -> String,
        unit: &str,
        digits: Option<usize>,
    ) -> String {
        self.write_with(monomial, &|coefficient| {
            let summands = coefficient.summands(unit, digits);
            (summands.len() > 1, join_summands(summands))
        })
    }
}

impl<T: Scalar> Polynomial<T> {
    /// `coefficient` returns whether a coefficient is a sum, and its text.
    #[inline(never)]
    fn write_with(
        &self,
        monomial: &dyn Fn(&Monomial) -> String,
        coefficient: &dyn Fn(&T) -> (bool, String),
    ) -> String {
        join_summands(self.terms().map(|term| term_text(coefficient(term.1), monomial(term.0))))
    }
}

fn term_text((is_sum, factor): (bool, String), monomial: String) -> String {
    let factor = if is_sum { format!("({factor})") } else { factor };
    match (factor.as_str(), monomial.strip_prefix('1')) {
        // The monomial is 1, or starts with that factor.
        (_, Some(rest)) if rest.is_empty() || rest.starts_with(['/', '*']) => factor + rest,
        ("1", _) => monomial,
        ("-1", _) => format!("-{monomial}"),
        _ => format!("{factor}*{monomial}"),
    }
}

/// In the variables `x1`, `x2`, …. A precision is passed on to the coefficients.
impl<T: Scalar + fmt::Display> fmt::Display for Polynomial<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.write_with(&|monomial| monomial.to_text(&[""; 0]), &|coefficient| {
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
