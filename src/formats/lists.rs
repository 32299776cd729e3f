//! Lists of equations and of coordinates, as people type or paste them.

use super::expression::{LineBreak, constant, definition, equation};
use super::lexer::{Kind, Lexer, Token};
use super::scope::Scope;
use super::span::{Span, counted};
use crate::expression::Budget;
use crate::{Error, Number, Polynomial, Result};

/// Equations separated by semicolons or commas or, if there are none, by line breaks.
pub(super) fn equations<'a>(
    text: Span<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<Vec<Polynomial>> {
    // Brackets round numbers alone are an interval.
    let has_name = |list: &Span| Lexer::new(*list).tokens().any(|token| token.kind == Kind::Name);
    let text = inside_list(text).filter(has_name).unwrap_or(text);
    if let Some(comma) = comma_between_digits(text) {
        return Err(decimal_comma(comma, "equations"));
    }
    let line_break = match outermost(text).any(is_separator) {
        true => LineBreak::Continues,
        false => LineBreak::Ends,
    };
    let mut lexer = Lexer::new(text);
    let mut equations = Vec::new();
    loop {
        while lexer.accept(Kind::Semicolon) {}
        if lexer.peek().kind == Kind::End {
            return Ok(equations);
        }
        if !definition(&mut lexer, scope, budget, line_break)? {
            equations.push(equation(&mut lexer, scope, budget, line_break)?);
        }
        let next = lexer.peek();
        if is_separator(next) {
            lexer.advance();
        } else if line_break == LineBreak::Ends && next.starts_line {
            check_new_equation(lexer)?;
        } else {
            lexer.expect(Kind::End, "an operator or the end of the equation")?;
        }
    }
}

/// Refuses a line that looks like the rest of the line above.
fn check_new_equation(mut lexer: Lexer) -> Result<()> {
    let first = lexer.advance();
    let may_continue = match first.kind {
        Kind::Minus => lexer.peek().follows_space,
        kind => matches!(kind, Kind::Plus | Kind::Times | Kind::Over | Kind::Power | Kind::Equals),
    };
    let message = "this line may continue the equation above: end each equation with `;`";
    if may_continue { Err(first.span.error(message)) } else { Ok(()) }
}

/// Coordinates separated by commas or semicolons; `dimension` of them, if that is known.
pub(super) fn point(
    text: Span,
    dimension: Option<usize>,
    budget: &mut Budget,
) -> Result<Vec<Number>> {
    let text = inside_list(text).unwrap_or(text);
    let mut lexer = Lexer::new(text);
    let mut point = Vec::new();
    let mut is_spaced = false;
    while point.is_empty() || lexer.peek().kind != Kind::End {
        if lexer.peek().kind == Kind::Open(']') {
            let message = "a coordinate is one number: write a complex one as in `1 + 2*i`";
            return Err(lexer.peek().span.error(message));
        }
        point.push(constant(&mut lexer, budget)?);
        let separator = lexer.advance();
        if !is_separator(separator) && separator.kind != Kind::End {
            return Err(separator.unexpected("`,` or the end of the point"));
        }
        let next = lexer.peek();
        is_spaced |=
            next.kind != Kind::End && (next.follows_space || separator.kind == Kind::Semicolon);
    }
    let is_too_long = dimension.is_some_and(|dimension| point.len() > dimension);
    if let Some(comma) = comma_between_digits(text).filter(|_| is_spaced || is_too_long) {
        let count = dimension.map(|dimension| wrong_dimension(point.len(), dimension));
        return Err(match count.filter(|_| is_too_long) {
            Some(count) => comma.error(format!("{count}: if this is a decimal comma, write `.`")),
            None => decimal_comma(comma, "coordinates"),
        });
    }
    match dimension.filter(|&dimension| dimension != point.len()) {
        Some(dimension) => Err(text.trim().error(wrong_dimension(point.len(), dimension))),
        None => Ok(point),
    }
}

/// Intervals `[lo, hi]` separated by commas or semicolons, in a list of their own or not.
pub(super) fn sides(text: Span, budget: &mut Budget) -> Result<Vec<Number>> {
    let opens = |text: &Span| Lexer::new(*text).peek().kind == Kind::Open(']');
    let mut lexer = Lexer::new(inside_list(text).filter(opens).unwrap_or(text));
    let mut sides = Vec::new();
    while sides.is_empty() || lexer.peek().kind != Kind::End {
        if lexer.peek().kind != Kind::Open(']') {
            return Err(lexer.peek().unexpected("a side of the box, such as `[-1, 2]`"));
        }
        let mut after = lexer;
        let mut depth = depth_after(after.advance(), 0);
        let mut ends = 1;
        while depth > 0 && after.peek().kind != Kind::End {
            ends += usize::from(depth == 1 && after.peek().kind == Kind::Comma);
            depth = depth_after(after.advance(), depth);
        }
        if ends != 2 && depth == 0 {
            return Err(lexer.peek().span.error("a side of the box has two ends, as in `[-1, 2]`"));
        }
        // Two brackets in a row would be read as a product.
        if depth == 0 && !is_separator(after.peek()) && after.peek().kind != Kind::End {
            return Err(after.peek().unexpected("`,` or the end of the box"));
        }
        sides.push(constant(&mut lexer, budget)?);
        lexer.advance();
    }
    Ok(sides)
}

pub(super) fn wrong_dimension(coordinates: usize, variables: usize) -> String {
    let (has, needs) = (counted(coordinates, "coordinate"), counted(variables, "variable"));
    format!("the point has {has}, but the system has {needs}")
}

/// What stands between the brackets, if `text` is one list and nothing else.
pub(super) fn inside_list(text: Span<'_>) -> Option<Span<'_>> {
    let mut tokens = outermost(text);
    let open = tokens.next()?;
    let Kind::Open(closer) = open.kind else { return None };
    let close = tokens.next().filter(|close| close.kind == Kind::Close(closer))?;
    let inside = text.after(open.span).before(close.span);
    let is_all = tokens.all(|token| token.kind == Kind::Semicolon);
    (is_all && (closer != ')' || outermost(inside).any(is_separator))).then_some(inside)
}

/// The tokens outside all brackets, and the outermost brackets themselves.
fn outermost(text: Span<'_>) -> impl Iterator<Item = Token<'_>> {
    let mut depth = 0_usize;
    Lexer::new(text).tokens().filter(move |token| {
        let before = depth;
        depth = depth_after(*token, depth);
        before.min(depth) == 0
    })
}

/// The number of open brackets after `token`.
pub(super) fn depth_after(token: Token, depth: usize) -> usize {
    match token.kind {
        Kind::Open(_) => depth + 1,
        Kind::Close(_) => depth.saturating_sub(1),
        _ => depth,
    }
}

fn is_separator(token: Token) -> bool {
    matches!(token.kind, Kind::Comma | Kind::Semicolon)
}

/// The first separating comma that could be the decimal comma of a number such as `1,5`.
fn comma_between_digits(text: Span<'_>) -> Option<Span<'_>> {
    let mut recent = [Lexer::new(text.take(0)).peek(); 3];
    outermost(text).find_map(|fraction| {
        let [before, whole, comma] = recent;
        recent = [whole, comma, fraction];
        let is_decimal = comma.kind == Kind::Comma
            && !comma.follows_space
            && before.kind != Kind::Power
            && whole.span.count().is_some()
            && fraction.kind == Kind::Number
            && !fraction.follows_space
            && !fraction.text().contains('.');
        is_decimal.then_some(comma.span)
    })
}

fn decimal_comma(comma: Span, items: &str) -> Error {
    comma.error(format!(
        "this may be a decimal comma: write a decimal point, or a space after a comma between {items}"
    ))
}
