//! Statements `name = constant` beside parameters, which could be equations or values.

use std::collections::HashSet;

use super::statements::Statement;
use crate::Result;
use crate::formats::lexer::{Kind, Lexer};
use crate::formats::nested::{has_separator, inside_list};
use crate::formats::scope::Scope;
use crate::formats::span::{Span, quoted};

/// Whether the text has no name but those of functions and of constants such as `pi`, and those that pass the test.
pub(super) fn has_only(text: Span, scope: &Scope, is_allowed: &dyn Fn(&str) -> bool) -> bool {
    let is_constant =
        |name: &str| (scope.is_built_in(name) && !scope.knows(name)) || is_allowed(name);
    Lexer::new(text).tokens().all(|token| token.kind != Kind::Name || is_constant(&token.plain()))
}

/// Refuses the statements whose reading would be a guess. `has_line` says whether the file has `parameters:`.
pub(super) fn check(statements: &[Statement], scope: &Scope, has_line: bool) -> Result<()> {
    let mut constants = HashSet::new();
    for label in statements
        .iter()
        .filter_map(|statement| statement.label)
        .filter(|_| !scope.parameters.is_empty())
    {
        let Some(name) = label.name().filter(|_| matches!(label.sign.text(), "=" | ":=")) else {
            continue;
        };
        let (shown, is_parameter) = (quoted(name.text()), scope.parameter(&name.plain()).is_some());
        let is_constant = |name: &str| scope.parameter(name).is_some() || constants.contains(name);
        if !has_only(label.value, scope, &is_constant) {
            continue;
        }
        let is_equation = label.sign.text() == "=";
        if is_equation && is_parameter && !has_only(label.value, scope, &|_| false) {
            let advice = "write `:=` if it gives a value, and move all terms to one side if it is an equation";
            return Err(name
                .span
                .error(format!("{shown} is a parameter, so this line has no variable: {advice}")));
        }
        let is_range = inside_list(label.value).is_some_and(has_separator);
        if is_equation && is_range && has_line && !is_parameter {
            let advice = "put `,` before it if it is one of the `parameters:`, or move all terms to one side";
            return Err(name
                .span
                .error(format!("{shown} may be a parameter or a variable: {advice}")));
        }
        constants.insert(name.plain().into_owned());
    }
    Ok(())
}
