//! The statements with which other programs declare variables.

use crate::Result;
use crate::formats::lexer::{Kind, Lexer};
use crate::formats::nested::{Label, List, is_separator, sole_token, split, unquoted};
use crate::formats::scope::not_complex;
use crate::formats::span::{Span, quoted, wrong_count};
use crate::formats::transcript::after_numbered;
use crate::system::Budget;

/// In Julia and MATLAB, the names follow these.
const COMMANDS: [&str; 5] = ["@var ", "@polyvar ", "@variables ", "@syms ", "syms "];
/// What MATLAB lets follow the names.
const ASSUMPTIONS: [&str; 5] = ["real", "positive", "complex", "integer", "rational"];
/// In Python, these take a string of names.
const CALLS: [&str; 3] = ["symbols", "Symbol", "var"];
/// Coefficients within the complex numbers, as Singular and Macaulay2 begin their names.
const FIELDS: [&str; 7] = ["0", "real", "complex", "QQ", "RR", "CC", "ZZ"];

/// The variables of one statement, each with its place.
pub(super) type Names<'a> = Vec<(String, Span<'a>)>;

/// The variables, if the statement declares some.
pub(super) fn declared<'a>(statement: Span<'a>, budget: &Budget) -> Result<Option<Names<'a>>> {
    let after_command = COMMANDS.iter().find_map(|command| statement.strip_prefix(command));
    if let Some(rest) = after_command.filter(|rest| rest.text().starts_with(char::is_alphabetic)) {
        let words = rest.words().filter(|word| !ASSUMPTIONS.contains(&word.text()));
        return names(words.flat_map(|word| split(word, is_separator)), budget).map(Some);
    }
    if after_numbered(statement, "", " parameters:").is_some() {
        // Each is an unknown name unless it gets a value, and that error says how to give one.
        return Ok(Some(Vec::new()));
    }
    if let Some(rest) = after_numbered(statement, "", " variables:") {
        let names = names(split(rest, is_separator), budget)?;
        return match statement
            .words()
            .next()
            .and_then(Span::count)
            .filter(|&count| count != names.len())
        {
            Some(count) => Err(wrong_count(statement, count, "variable", names.len())),
            None => Ok(Some(names)),
        };
    }
    let label = Label::of(statement).filter(|label| matches!(label.sign.text(), "=" | ":="));
    if let Some(names) = symbols(label.map_or(statement, |label| label.value)) {
        // The program goes on with the names on the left.
        let entries = label.map_or_else(
            || names.words().flat_map(|word| split(word, is_separator)).collect(),
            |label| split(label.key, is_separator),
        );
        return self::names(entries, budget).map(Some);
    }
    let Some((field, variables)) = label.and_then(ring) else { return Ok(None) };
    let is_complex =
        FIELDS.contains(&field.text().split(['_', ',']).next().unwrap_or_default().trim());
    match is_complex {
        true => names(
            split(variables, is_separator)
                .into_iter()
                .filter(|&entry| !entry.text().contains("=>")),
            budget,
        )
        .map(Some),
        false => Err(not_complex(field)),
    }
}

/// The variables in a line of the comment with which Singular describes a ring.
pub(super) fn in_ring_comment<'a>(comment: Span<'a>, budget: &Budget) -> Result<Option<Names<'a>>> {
    let Some((key, value)) = comment.strip_prefix("//").and_then(|rest| rest.split_once(':'))
    else {
        return Ok(None);
    };
    match key.text() {
        "coefficients" if value.text().starts_with("ZZ/") => Err(not_complex(value)),
        "characteristic" if value.count().is_some_and(|prime| prime > 0) => Err(not_complex(value)),
        "" => value.strip_prefix("names ").map(|list| names(list.words(), budget)).transpose(),
        _ => Ok(None),
    }
}

/// The string in `symbols('x y')`.
fn symbols(call: Span<'_>) -> Option<Span<'_>> {
    let mut lexer = Lexer::new(call);
    let is_call = CALLS.contains(&lexer.advance().text()) && lexer.accept(Kind::Open(')'));
    (is_call && lexer.peek().kind == Kind::Text).then(|| unquoted(lexer.peek().span))
}

/// The coefficients and the variables in `ring r = 0, (x, y), dp` or `R = QQ[x, y]`.
fn ring(label: Label<'_>) -> Option<(Span<'_>, Span<'_>)> {
    let inside = |part| List::of(part).map_or(part, |list: List| list.inside.trim());
    if label.key.text().starts_with("ring ")
        && let [field, variables, _, ..] = split(label.value, is_separator)[..]
    {
        return Some((inside(field), inside(variables)));
    }
    let (field, variables) = label.value.split_once('[')?;
    let is_field =
        ["QQ", "RR", "CC", "ZZ", "(ZZ", "GF"].iter().any(|name| field.text().starts_with(name));
    let variables = variables.part(variables.text().strip_suffix(']')?);
    (is_field && variables.text().contains(char::is_alphabetic)).then_some((field, variables))
}

fn names<'a>(entries: impl IntoIterator<Item = Span<'a>>, budget: &Budget) -> Result<Names<'a>> {
    let mut names = Vec::new();
    for entry in entries {
        if let &[first, b'.', b'.', last] = entry.text().as_bytes() {
            let letters = (first..=last).filter(u8::is_ascii_alphabetic);
            names.extend(letters.map(|letter| (char::from(letter).to_string(), entry)));
            continue;
        }
        let Some((start, range, end)) = range(entry.text()) else {
            let name = sole_token(entry).filter(|token| token.kind == Kind::Name);
            let message =
                || format!("expected the name of a variable, found {}", quoted(entry.text()));
            names.push((name.ok_or_else(|| entry.error(message()))?.plain().into_owned(), entry));
            continue;
        };
        let count = range.end().saturating_sub(*range.start()).saturating_add(names.len());
        budget.check_count(count).map_err(|error| entry.locate(error))?;
        names.extend(range.map(|index| (format!("{start}{index}{end}"), entry)));
    }
    Ok(names)
}

/// The indices in `x(1..3)`, `x[1:3]` or `x_1..x_3`, with what stands before and after each.
fn range(entry: &str) -> Option<(String, std::ops::RangeInclusive<usize>, &'static str)> {
    /// So that a short text cannot ask for long names by the million.
    const LONGEST: usize = 64;
    let (left, right) =
        entry.split_once("..").or(entry.split_once(':')).filter(|_| entry.len() < LONGEST)?;
    let start = left.trim_end_matches(|c: char| c.is_ascii_digit());
    let first = left[start.len()..].parse().ok()?;
    Some(match start.strip_suffix(['(', '[']) {
        Some(stem) => {
            (format!("{stem}["), first..=right.strip_suffix([')', ']'])?.parse().ok()?, "]")
        }
        None => (start.into(), first..=right.strip_prefix(start)?.parse().ok()?, ""),
    })
}
