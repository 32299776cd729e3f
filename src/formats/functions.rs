//! The names that stand before a bracket of arguments.

use super::lexer::{Kind, Token, stem};
use crate::scalar::Function;

/// Names that other programs have for the functions.
const SYNONYMS: [(&str, Function); 2] = [("ln", Function::Log), ("arctan", Function::Atan)];
const NOT_ANALYTIC: [&str; 4] = ["abs", "conj", "min", "max"];
/// Each with a way to write it.
const OTHER_FUNCTIONS: [(&[&str], &str); 5] = [
    (&["cot"], "cos(x)/sin(x)"),
    (&["sec"], "1/cos(x)"),
    (&["csc"], "1/sin(x)"),
    (&["asin", "arcsin"], "atan(x/sqrt(1 - x^2))"),
    (&["acos", "arccos"], "pi/2 - atan(x/sqrt(1 - x^2))"),
];

pub(super) const KNOWN_FUNCTIONS: &str =
    "the analytic ones that are known are exp, log, sin, cos, tan, sinh, cosh, tanh, atan and sqrt";

/// The function of this name, in any letter case.
pub(super) fn function_named(name: &str) -> Option<Function> {
    let mut all = Function::NAMED.iter().chain(&SYNONYMS);
    all.find(|named| name.eq_ignore_ascii_case(named.0)).map(|named| named.1)
}

/// What other programs write as a call, though it is no function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Constructor {
    Quotient,
    Complex,
    Equation,
    /// It only names the type of its argument.
    Same,
}

const CONSTRUCTORS: [(&str, Constructor); 4] = [
    ("Rational Fraction", Constructor::Quotient),
    ("complex Complex toCC mpc", Constructor::Complex),
    ("Eq Equal", Constructor::Equation),
    (
        "Integer Float float float32 float64 int64 complex64 complex128 mpf sym big",
        Constructor::Same,
    ),
];

/// The constructor that `name` calls, with the token `next` after it.
pub(super) fn constructor_named(name: Token, next: Token) -> Option<Constructor> {
    let (text, stem) = (name.text(), stem(name.text()));
    // SymPy's `S(3)/2`. Any other `S(3)` is a variable, and so is `Eq(1)`.
    if stem == "S" && name.has_round_index() && next.kind == Kind::Over {
        return Some(Constructor::Same);
    }
    let &(_, constructor) =
        CONSTRUCTORS.iter().find(|(names, _)| names.split(' ').any(|other| other == stem))?;
    let is_variable = match constructor {
        Constructor::Equation => text != stem,
        Constructor::Same => text.ends_with(']'),
        _ => text.ends_with(']') && !text.contains(','),
    };
    (!is_variable && (text != stem || !next.follows_space)).then_some(constructor)
}

/// Why a function of this name is not taken.
pub(super) fn refusal(name: &str) -> Option<String> {
    let is_among = |names: &[&str]| names.iter().any(|other| name.eq_ignore_ascii_case(other));
    if is_among(&NOT_ANALYTIC) {
        return Some(format!("`{name}` is not analytic: write the case that holds near the root"));
    }
    let (_, formula) = OTHER_FUNCTIONS.iter().find(|other| is_among(other.0))?;
    Some(format!("`{name}` is not among the known functions: write `{formula}`"))
}
