//! msolve's input files: the variables, the characteristic, then polynomials between commas.

use super::expression::{LineBreak, expression};
use super::lexer::{Kind, Lexer};
use super::problem::Problem;
use super::scope::{Dialect, Scope};
use super::span::Span;
use crate::Result;
use crate::expression::{Budget, Mode};

const DIALECT: Dialect =
    Dialect { imaginary_units: &[], pi: &[], advice: Some("add it to the first line") };

/// Whether a line of names comes before a line with one integer.
pub(super) fn is_input(text: Span) -> bool {
    let mut lines = text.lines();
    let is_names = |line: Span| {
        let mut kinds = Lexer::new(line).tokens().map(|token| token.kind);
        kinds.next() == Some(Kind::Name)
            && kinds.all(|kind| matches!(kind, Kind::Name | Kind::Comma))
    };
    lines.next().is_some_and(is_names) && lines.next().and_then(Span::count).is_some()
}

pub(super) fn read(text: Span, mode: Mode, budget: &mut Budget) -> Result<Problem> {
    let mut lexer = Lexer::new(text);
    let mut scope = Scope::new(DIALECT, mode);
    while lexer.peek().kind == Kind::Name {
        scope.declare_token(lexer.advance(), budget)?;
        lexer.accept(Kind::Comma);
    }
    let characteristic = lexer.expect(Kind::Number, "a variable or the characteristic")?.span;
    if characteristic.count() != Some(0) {
        let message = "the characteristic must be 0: roots are sought among the complex numbers";
        return Err(characteristic.error(message));
    }
    let mut equations = Vec::new();
    while lexer.peek().kind != Kind::End {
        equations.push(expression(&mut lexer, &mut scope, budget, LineBreak::Continues)?);
        if !lexer.accept(Kind::Comma) {
            lexer.expect(Kind::End, "`,` or the end of the file")?;
        }
    }
    let system = scope.system(equations, None, budget).map_err(|error| text.locate(error))?;
    Problem::new(system, Vec::new(), None)
}
