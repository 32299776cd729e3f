//! One point or one box, as people type them.

use std::collections::HashMap;

use super::commas::{decimal_comma, doubtful, fits_with_decimal_commas};
use super::lexer::{Kind, Lexer, Token, stem};
use super::nested::{depth_after, inside_list, is_separator};
use super::numbers::constant;
use super::span::{Span, quoted};
use crate::Result;
use crate::scalar::{Number, Range};
use crate::system::{Budget, wrong_dimension};

/// Coordinates separated by commas or semicolons; one for each variable, if those are known.
pub(super) fn point(
    text: Span,
    variables: Option<&[String]>,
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
        if !is_separator(separator.kind) && separator.kind != Kind::End {
            return Err(separator.unexpected("`,` or the end of the point"));
        }
        let next = lexer.peek();
        is_spaced |=
            next.kind != Kind::End && (next.follows_space || separator.kind == Kind::Semicolon);
    }
    let comma = doubtful(text).next().map(|[_, comma, _]| comma.span);
    let Some(variables) = variables.filter(|variables| variables.len() != point.len()) else {
        return comma
            .filter(|_| is_spaced)
            .map_or(Ok(point), |comma| Err(decimal_comma(comma, "coordinates")));
    };
    let count = wrong_dimension(point.len(), variables);
    let is_likely = point.len() > variables.len()
        && (is_spaced || fits_with_decimal_commas(text, variables.len()));
    Err(match comma.filter(|_| is_likely) {
        Some(comma) => comma.error(format!("{count}; if this is a decimal comma, write `.`")),
        None => text.trim().error(count),
    })
}

/// Intervals `[lo, hi]` separated by commas or semicolons, in a list of their own or not. If the variables are known, each
/// side may have the name of its own before it.
pub(super) fn sides(
    text: Span,
    variables: Option<&[String]>,
    budget: &mut Budget,
) -> Result<Vec<Number>> {
    let opens = |text: &Span| {
        let mut lexer = Lexer::new(*text);
        take_name(&mut lexer);
        lexer.peek().kind == Kind::Open(']')
    };
    let mut lexer = Lexer::new(inside_list(text).filter(opens).unwrap_or(text));
    let (mut sides, mut names) = (Vec::new(), Vec::new());
    while sides.is_empty() || lexer.peek().kind != Kind::End {
        let start = lexer.peek().span;
        names.extend(variables.and_then(|_| take_name(&mut lexer)));
        if lexer.peek().kind != Kind::Open(']') {
            return Err(lexer.peek().unexpected("a side of the box, such as `[-1, 2]`"));
        } else if !names.is_empty() && names.len() != sides.len() + 1 {
            return Err(start.error("give a name to each side of the box, or to none"));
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
        if depth == 0 && !is_separator(after.peek().kind) && after.peek().kind != Kind::End {
            return Err(after.peek().unexpected("`,` or the end of the box"));
        }
        sides.push(side(&mut lexer, &mut |lexer| constant(lexer, budget))?);
        lexer.advance();
    }
    match variables.filter(|_| !names.is_empty()) {
        Some(variables) => in_order(text, variables, names.into_iter().zip(sides)),
        None => Ok(sides),
    }
}

/// Takes the start of `x = […]`, `x: […]` or `x in […]`, if that comes next.
pub(super) fn take_name<'a>(lexer: &mut Lexer<'a>) -> Option<Token<'a>> {
    let mut after = *lexer;
    let name = Some(after.advance()).filter(|name| name.kind == Kind::Name)?;
    match after.peek() {
        // `in[0, 1]` looks like a name with indices.
        word if word.kind == Kind::Name && stem(word.text()) == "in" => _ = after.take_stem(),
        sign if matches!(sign.kind, Kind::Equals | Kind::Colon) || sign.text() == "∈" => {
            _ = after.advance()
        }
        _ => return None,
    }
    *lexer = after;
    Some(name)
}

/// Named sides, in the order of the variables.
fn in_order<'a>(
    text: Span,
    variables: &[String],
    named: impl Iterator<Item = (Token<'a>, Number)>,
) -> Result<Vec<Number>> {
    let places: HashMap<&str, usize> = variables.iter().map(String::as_str).zip(0..).collect();
    let mut sides = vec![None; variables.len()];
    for (name, side) in named {
        let Some(&place) = places.get(&*name.plain()) else {
            return Err(name.span.error(format!(
                "{} is none of the variables: {:.200}",
                quoted(name.text()),
                variables.join(", ")
            )));
        };
        if sides[place].replace(side).is_some() {
            return Err(name
                .span
                .error(format!("{} has two sides: keep one", quoted(name.text()))));
        }
    }
    let side = |(side, name): (Option<Number>, &String)| {
        side.ok_or_else(|| {
            text.trim()
                .error(format!("the box has no side for {}; an end may be `inf`", quoted(name)))
        })
    };
    sides.into_iter().zip(variables).map(side).collect()
}

/// How programs write an infinity, in any letter case.
const INFINITIES: [&str; 4] = ["inf", "infinity", "oo", "∞"];

/// Reads an infinite end, if one comes next.
fn infinite_end(lexer: &mut Lexer) -> Option<Number> {
    let mut after = *lexer;
    let is_negative = !after.accept(Kind::Plus) && after.accept(Kind::Minus);
    let word = after.advance();
    let is_end = matches!(after.peek().kind, Kind::Comma | Kind::Close(']'));
    (is_end && INFINITIES.iter().any(|name| word.is_word(name))).then_some(())?;
    *lexer = after;
    Some(if is_negative { -Range::infinity() } else { Range::infinity() }.into())
}

/// Reads one side, from its opening bracket on. `number` reads a finite end, or all of a side that has no other.
pub(super) fn side<'a>(
    lexer: &mut Lexer<'a>,
    number: &mut dyn FnMut(&mut Lexer<'a>) -> Result<Number>,
) -> Result<Number> {
    let mut inside = lexer.tokens().scan(0, |depth, token| {
        *depth = depth_after(token, *depth);
        (*depth > 0).then_some(token)
    });
    if lexer.peek().kind != Kind::Open(']')
        || !inside.any(|token| INFINITIES.iter().any(|name| token.is_word(name)))
    {
        return number(lexer);
    }
    let mut end = |lexer: &mut Lexer<'a>| infinite_end(lexer).map_or_else(|| number(lexer), Ok);
    let (open, lo) = (lexer.advance(), end(lexer)?);
    lexer.expect(Kind::Comma, "`,` between the ends of the side")?;
    let hi = end(lexer)?;
    lexer.expect(Kind::Close(']'), "`]`")?;
    let side = Number::interval(&lo, &hi).filter(|_| lo != hi);
    side.ok_or_else(|| open.span.error("a side of the box needs real ends, the lower one first"))
}
