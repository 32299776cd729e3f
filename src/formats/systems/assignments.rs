//! Statements `name = constant` beside parameters, which could be equations or values.

use super::statements::Statement;
use crate::Result;
use crate::formats::functions::constructor_named;
use crate::formats::lexer::{Kind, Lexer, Token};
use crate::formats::nested::{has_separator, inside_list};
use crate::formats::scope::Scope;
use crate::formats::span::{Span, quoted};

/// Whether the text has no name but those of functions and of constants such as `pi`, and those that pass the test.
pub(super) fn has_only(text: Span, scope: &Scope, is_allowed: &dyn Fn(&str) -> bool) -> bool {
    let mut lexer = Lexer::new(text);
    while lexer.peek().kind != Kind::End {
        let token = lexer.advance();
        if token.kind != Kind::Name {
            continue;
        }
        let name = token.plain();
        let is_built_in =
            scope.is_built_in(&name) || constructor_named(token, lexer.peek()).is_some();
        let is_constant = is_built_in && !scope.knows(&name);
        if !is_constant && !is_allowed(&name) {
            return false;
        }
    }
    true
}

/// The name and the value of a statement `name = value`.
fn assignment<'a>(statement: &Statement<'a>) -> Option<(Token<'a>, Span<'a>)> {
    let label = statement.label.filter(|label| label.sign.text() == "=")?;
    Some((label.name()?, label.value))
}

/// Refuses `k = [0, 1]` in a file with `parameters:`, where a `;` may have ended that line too early.
pub(super) fn check_ranges(statements: &[Statement], scope: &Scope) -> Result<()> {
    let is_parameter = |name: &str| scope.parameter(name).is_some();
    for (name, value) in statements.iter().filter_map(assignment) {
        let is_range =
            inside_list(value).is_some_and(has_separator) && has_only(value, scope, &is_parameter);
        if is_range && !is_parameter(&name.plain()) {
            return Err(name.span.error(format!(
                "{} may be a parameter or a variable: put `,` before it if it is one of the `parameters:`, or move all terms to one side",
                quoted(name.text())
            )));
        }
    }
    Ok(())
}

/// Refuses an equation in which no variable was found, if it could as well give a parameter its value.
pub(super) fn check_constant_equation(statement: &Statement, scope: &Scope) -> Result<()> {
    match assignment(statement) {
        Some((name, _)) if scope.parameter(&name.plain()).is_some() => Err(name.span.error(format!(
            "{} is a parameter, so this line has no variable: write `:=` if it gives a value, and move all terms to one side if it is an equation",
            quoted(name.text())
        ))),
        _ => Ok(()),
    }
}
