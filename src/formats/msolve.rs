//! msolve's input and output.

use super::expression::expression;
use super::lexer::{Kind, Lexer};
use super::nested::unquoted;
use super::numbers::number;
use super::parameters::Reading;
use super::points::names::{places, point_at};
use super::points::{Points, Value};
use super::problem::Problem;
use super::scope::{Dialect, Scope, not_complex};
use super::span::Span;
use crate::Result;
use crate::scalar::Number;
use crate::system::{Budget, Mode, wrong_dimension};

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

/// The variables, the characteristic, then polynomials between commas.
pub(super) fn read(
    text: Span,
    reading: Reading,
    mode: Mode,
    budget: &mut Budget,
) -> Result<Problem> {
    let mut lexer = Lexer::new(text);
    let mut scope = Scope::new(DIALECT, mode).with_parameters(reading.only_set()?)?;
    while lexer.peek().kind == Kind::Name {
        scope.declare_token(lexer.advance(), budget)?;
        lexer.accept(Kind::Comma);
    }
    let characteristic = lexer.expect(Kind::Number, "a variable or the characteristic")?.span;
    if characteristic.count() != Some(0) {
        return Err(not_complex(characteristic));
    }
    let mut equations = Vec::new();
    while lexer.peek().kind != Kind::End {
        equations.push(expression(&mut lexer, &mut scope, budget)?);
        if !lexer.accept(Kind::Comma) {
            lexer.expect(Kind::End, "`,` or the end of the file")?;
        }
    }
    let system = scope.system(equations, None, budget).map_err(|error| text.locate(error))?;
    Problem::with_ranges(system, scope.parameters.ranges(), None)
}

/// The middle of each box, if the text is msolve's output: `[0, [1, [boxes]]]:`.
/// With `-P 1` a parametrization comes before the boxes, and gives the order of their sides.
pub(super) fn solutions(
    text: Span,
    variables: &[String],
    budget: &mut Budget,
) -> Result<Option<Points>> {
    let text = text.trim();
    let (list, has_colon) =
        text.text().strip_suffix(':').map_or((text, false), |list| (text.part(list), true));
    let mut lexer = Lexer::new(list);
    let starts_like_it =
        lexer.accept(Kind::Open(']')) && ["0", "1", "-"].contains(&lexer.peek().text());
    let Some(parts) = starts_like_it.then(|| Value::bare(list, 0).entries()).flatten() else {
        return Ok(None);
    };
    let texts = Vec::from_iter(parts.iter().map(|part| part.text.text()));
    match texts[..] {
        ["-1"] if has_colon => {
            return Err(text.error("msolve has found that the system has no root"));
        }
        ["1", _, "-1", "[]"] => {
            return Err(text.error("msolve has found infinitely many roots, and lists none"));
        }
        ["0", _] | ["0", _, _] => {}
        _ => return Ok(None),
    }
    let parametrization = parts[1].entries().unwrap_or_default();
    let boxes = match parts[parts.len() - 1].entries().as_deref() {
        Some(&[_, boxes]) => boxes.entries(),
        Some([_, _, _, _, ..]) if has_colon => {
            return Err(text.error("this has only a parametrization: run msolve without `-P 2`"));
        }
        _ => None,
    };
    let Some(boxes) = boxes else { return Ok(None) };
    let listed = parametrization.get(3).and_then(|names| names.entries());
    let mut names = listed.map_or_else(
        || Vec::from_iter(variables.iter().map(String::as_str)),
        |names| names.iter().map(|name| unquoted(name.text).text()).collect(),
    );
    // msolve may add a variable at the end, and leaves it out of the boxes.
    names.truncate(variables.len());
    let places = places(variables, &names).map_err(|error| parts[1].text.locate(error))?;
    let point = |root: &Value| match root.entries().unwrap_or_default() {
        sides if sides.len() == variables.len() => {
            point_at(&places, root.text, |at| middle(sides[at], budget))
        }
        sides => Err(root.text.error(wrong_dimension(sides.len(), variables))),
    };
    boxes.iter().map(point).collect::<Result<_>>().map(Some)
}

fn middle(side: Value, budget: &mut Budget) -> Result<Number> {
    match side.entries().as_deref() {
        Some([lo, hi]) => {
            Ok((number(lo.text, budget)? + number(hi.text, budget)?) / Number::from(2))
        }
        _ => Err(side.text.error("expected the two ends of an interval")),
    }
}
