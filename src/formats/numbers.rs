//! Constant expressions, as coordinates are.

use super::commas::is_between_digits;
use super::expression::expression;
use super::lexer::{Kind, Lexer};
use super::scope::{Dialect, Scope};
use super::span::Span;
use super::spellings::note_bare_exponent;
use crate::Result;
use crate::scalar::Number;
use crate::system::{Budget, Mode, Monomial};

/// Reads an expression without variables.
pub(super) fn constant(lexer: &mut Lexer, budget: &mut Budget) -> Result<Number> {
    let scope = &mut Scope::new(Dialect::CONSTANT, Mode::Expanded);
    let value = expression(lexer, scope, budget)?;
    budget.release(&value);
    Ok(value.coefficient(&Monomial::one()))
}

/// Reads all of `text` as one number.
pub(super) fn number(text: Span, budget: &mut Budget) -> Result<Number> {
    let mut lexer = Lexer::new(text);
    let value = constant(&mut lexer, budget)?;
    if lexer.peek().kind == Kind::Comma && is_between_digits(text, lexer.peek().span) {
        let message = "write a decimal point for a decimal comma, and do not group digits";
        return Err(lexer.peek().span.error(format!("a number has no comma: {message}")));
    }
    lexer.expect(Kind::End, "the end of the number")?;
    note_bare_exponent(text);
    Ok(value)
}

/// Reads a real and an imaginary part with white space between them.
pub(super) fn complex_pair(text: Span, budget: &mut Budget) -> Result<Number> {
    match text.words().take(3).collect::<Vec<_>>()[..] {
        [re, im] => from_parts(number(re, budget)?, number(im, budget)?, text),
        _ => Err(text.error("expected two numbers: the real and the imaginary part")),
    }
}

pub(super) fn from_parts(re: Number, im: Number, at: Span) -> Result<Number> {
    match re.is_real() && im.is_real() {
        true => Ok(Number::complex(re, im)),
        false => Err(at.error("the real and the imaginary part must be real numbers")),
    }
}
