//! Numbers and products that another program, or a person, may have meant in another way.

use super::lexer::{Kind, Lexer, Token};
use super::scope::Scope;
use super::span::{Span, quoted};
use crate::Result;

/// Checks a product that has no `*` between the token `last` and what is `ahead`.
pub(super) fn check_product(
    last: Token,
    mut ahead: Lexer,
    follows_quotient: bool,
    scope: &Scope,
) -> Result<()> {
    let next = ahead.advance();
    if scope.short_form.is_some() {
        return Ok(());
    }
    if follows_quotient {
        next.span.note("a factor after a quotient multiplies all of it, so `1/2x` is read as x/2 and not as 1/(2*x)");
    }
    let gap = last.span.through(next.span).after(last.span).before(next.span).text();
    if gap.len() > 1 || gap == "\t" {
        next.span.note(
            "a wide gap is read as a product: put `;` between equations, and remove their numbers",
        );
    }
    if last.kind != Kind::Number {
        return Ok(());
    }
    let [second, third] = [ahead.advance(), ahead.advance()];
    let (has_point, name) = (last.text().contains('.'), next.text());
    let shown = |end: Token| quoted(last.span.through(end.span).text());
    if next.kind == Kind::Open(')') && second.kind == Kind::Number && third.kind == Kind::Close(')')
    {
        if has_point && scope.is_constant() && second.span.count().is_some() {
            return Err(last.span.error(format!(
                "{} may be a number with its uncertainty, or a product: leave out the bracket, or write `*`",
                shown(third)
            )));
        }
        last.span.note(format!(
            "{} is read as a product, not as a number with its uncertainty or an equation's number",
            shown(third)
        ));
    }
    let has_signed_digits = matches!(second.kind, Kind::Plus | Kind::Minus)
        && third.span.count().is_some()
        && !second.follows_space
        && !third.follows_space;
    let letter = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let other_reading = match letter {
        _ if next.follows_space || scope.knows(name) || scope.is_constant() => return Ok(()),
        "D" | "d" | "f" if has_point && (has_signed_digits || letter != name) => {
            "an exponent: write that with `e`"
        }
        "x" if last.text() == "0" && letter != name => "a hexadecimal number",
        "x" if name == "x10" && has_point => "a power of ten: write that as in `1.5e-3`",
        "j" if letter == name => "the imaginary unit: write that as `i`",
        _ if name.starts_with('_') => "a group of digits: write those without `_`",
        _ => return Ok(()),
    };
    next.span.note(format!(
        "in {}, {} is read as a variable and not as {other_reading}",
        shown(next),
        quoted(name)
    ));
    Ok(())
}

/// Notes a bracket such as `(2)` or `[ii]` at the start of a line. `ahead` is just after its `opener`.
pub(super) fn note_item_number(opener: Token, mut ahead: Lexer) {
    let inside = ahead.peek();
    let is_numeral =
        inside.span.count().is_some() || inside.text().chars().all(|c| "iv".contains(c));
    if is_numeral && opener.span.starts_line() {
        let [_, closer, next] = [(); 3].map(|()| ahead.advance());
        if matches!(closer.kind, Kind::Close(_)) && next.follows_space && next.kind != Kind::Times {
            opener.span.note("a bracket at the start of a line is read as part of the equation, not as its number");
        }
    }
}

/// Notes `1 +- 0.5`. `ahead` is before the plus.
pub(super) fn note_plus_or_minus(mut ahead: Lexer) {
    let plus = ahead.advance();
    if ahead.peek().kind == Kind::Minus && !ahead.peek().follows_space && plus.follows_space {
        plus.span.note("`+-` is read as a minus, not as ±: give a tolerance for an uncertainty");
    }
}

/// Notes `1.5×10-3`, which is what copying makes of a raised exponent. `ahead` is before the product's sign.
pub(super) fn note_lost_superscript(mut ahead: Lexer) {
    if ahead.peek().text() == "*" {
        return;
    }
    let [times, ten, sign, exponent] = [(); 4].map(|()| ahead.advance());
    if ten.text() == "10"
        && sign.kind == Kind::Minus
        && !sign.follows_space
        && exponent.span.count().is_some()
    {
        let shown = quoted(times.span.through(exponent.span).text());
        times.span.note(format!(
            "{shown} is read with a difference, not a power: write that as in `1.5e-3`"
        ));
    }
}

/// Notes a number such as `2e-1` where `e` is a variable too.
pub(super) fn note_exponent(number: Token, scope: &Scope) {
    let letter = ["e", "E"].into_iter().find(|letter| number.text().contains(letter));
    if let Some(letter) =
        letter.filter(|letter| scope.knows(letter) && !number.text().starts_with("1e"))
    {
        number.span.note(format!(
            "{} is read as one number, though `{letter}` is a variable: write `*` for a product",
            quoted(number.text())
        ));
    }
}

/// Fortran leaves out the `E` before an exponent of three digits, as in `1.5-100`.
pub(super) fn note_bare_exponent(number: Span) {
    const EXPONENT_DIGITS: usize = 3;
    if let Some((mantissa, exponent)) = number.text().rsplit_once(['+', '-'])
        && exponent.len() == EXPONENT_DIGITS
        && number.part(exponent).count().is_some()
        && mantissa.contains('.')
        && mantissa.parse::<f64>().is_ok()
    {
        number.note(format!(
            "{} is read as a sum: write `e` before an exponent",
            quoted(number.text())
        ));
    }
}
