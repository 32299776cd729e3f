//! Commas that may be decimal commas.

use super::lexer::{Kind, Lexer, Token};
use super::nested::{is_separator, outermost};
use super::span::Span;
use crate::{Error, Result};

/// Whether `comma`, which lies in `text`, has a digit on each side.
pub(super) fn is_between_digits(text: Span, comma: Span) -> bool {
    text.before(comma).text().ends_with(|c: char| c.is_ascii_digit())
        && text.after(comma).text().starts_with(|c: char| c.is_ascii_digit())
}

/// Each separating comma that could be part of a number such as `1,5`, with the tokens on both sides.
pub(super) fn doubtful(text: Span<'_>) -> impl Iterator<Item = [Token<'_>; 3]> {
    let mut recent = [Lexer::new(text.take(0)).peek(); 3];
    outermost(text).filter_map(move |fraction| {
        let [before, whole, comma] = recent;
        recent = [whole, comma, fraction];
        let is_decimal = comma.kind == Kind::Comma
            && !comma.follows_space
            && before.kind != Kind::Power
            && whole.span.count().is_some()
            && fraction.kind == Kind::Number
            && !fraction.follows_space
            && !fraction.text().contains('.');
        is_decimal.then_some(recent)
    })
}

/// Whether a row has `count` numbers if each has a decimal comma, as in `0,5,1,5`.
pub(super) fn fits_with_decimal_commas(row: Span, count: usize) -> bool {
    !row.text().contains('.')
        && row.text().matches(',').count() == 2 * count - 1
        && doubtful(row).count() >= count
}

/// Refuses a decimal comma in a list of equations, which was cut into these `items`.
///
/// Programs print `x-3,1/8*y`. So a comma between digits separates, unless the others look
/// different, or an equation would be a bare number, end in zero or start with `05`.
pub(super) fn check_equations(text: Span, items: &[Span]) -> Result<()> {
    if !text.text().contains(',') {
        return Ok(());
    }
    let mut has_other_style = None;
    for [whole, comma, fraction] in doubtful(text) {
        let after = items.partition_point(|item| item.range().start < fraction.span.range().start);
        let is_constant =
            |item: &Span| Lexer::new(*item).tokens().all(|token| token.kind != Kind::Name);
        let is_odd = items
            .get(after.saturating_sub(1)..=after)
            .is_some_and(|sides| sides.iter().any(is_constant))
            || (whole.text() == "0" && !text.before(whole.span).text().trim_end().ends_with('='))
            || (fraction.text().len() > 1 && fraction.text().starts_with('0'));
        if is_odd || *has_other_style.get_or_insert_with(|| is_otherwise_separated(text)) {
            return Err(decimal_comma(comma.span, "equations"));
        }
    }
    Ok(())
}

/// Whether some equations have a semicolon, a comma and a space, or only a line break between them.
fn is_otherwise_separated(text: Span) -> bool {
    outermost(text).zip(outermost(text).skip(1)).any(|(last, next)| match last.kind {
        Kind::Comma => next.follows_space && !next.starts_line,
        Kind::Semicolon => next.kind != Kind::Semicolon,
        Kind::Open(_) => false,
        _ => next.starts_line && !is_separator(next.kind),
    })
}

pub(super) fn decimal_comma(comma: Span, items: &str) -> Error {
    comma.error(format!(
        "this may be a decimal comma: write a decimal point, or a space after a comma between {items}"
    ))
}
