//! Files of points.

mod header;
mod listed;
pub(super) mod names;
mod records;
mod remarks;
mod rows;
mod shape;
mod table;

use std::borrow::Cow;

use super::lexer::{Kind, Lexer, Token};
use super::nested::{
    Label, List, depth_after, is_separator, may_have_label, partial_basis, split, starts_with_list,
    take_bracket, words,
};
use super::span::Span;
use super::transcript::{Transcript, after_numbered, is_rule};
use super::{bertini_solutions, lists, msolve, phcpack};
use crate::scalar::Number;
use crate::system::Budget;
use crate::{Error, Result};
use listed::Reader;
use remarks::{check_comments, note_remark};
pub(super) use shape::Value;

pub(super) type Points = Vec<Vec<Number>>;

/// The points of a file in any format.
pub(super) fn read(file: Span, variables: &[String], budget: &mut Budget) -> Result<Points> {
    if phcpack::has_solutions(file) {
        return phcpack::solutions(file, variables, budget);
    }
    if let Some(points) = bertini_solutions::read(file, variables, budget)? {
        return Ok(points);
    }
    if let Some(points) = msolve::solutions(file, variables, budget)? {
        return Ok(points);
    }
    let mut transcript = Transcript::of(file);
    for &(prompt, _) in transcript.lines.iter().filter(|&&(_, is_input)| is_input) {
        note_remark(prompt, variables);
    }
    transcript.erase_queries(|_| true);
    erase_remarks(&mut transcript, variables);
    let text = transcript.applied(file);
    let text = if let Cow::Owned(edited) = &text { file.edited(edited) } else { file };
    let points = pasted(text, variables, budget)?;
    let is_one_vector = |count| points.len() == 1 && count == variables.len();
    transcript.check_count("point", points.len(), |count| {
        count == points.len() || is_one_vector(count)
    })?;
    Ok(points)
}

/// One point, as it is typed or in any form that a file of points may have.
pub(super) fn one(text: Span, variables: &[String], budget: &mut Budget) -> Result<Vec<Number>> {
    // The trial is detached, so that a reading that fails leaves no notes.
    if let Err(Error::Syntax { .. }) = lists::point(text.detached(), Some(variables), budget) {
        match read(text, variables, budget) {
            Ok(mut points) if points.len() == 1 => return Ok(points.remove(0)),
            Err(error) if may_have_label(text) => return Err(error),
            _ => {}
        }
    }
    lists::point(text, Some(variables), budget)
}

/// Drawn lines, Singular's advice, and all that HomotopyContinuation.jl says of a path but its end.
fn erase_remarks(transcript: &mut Transcript, variables: &[String]) {
    for (line, _) in std::mem::take(&mut transcript.lines) {
        let text = line.text();
        if let Some(solution) = line.strip_prefix("• solution →") {
            transcript.erase(line.before(solution));
        } else if is_rule(line)
            || (text.starts_with('•') && text.contains('→'))
            || ["PathResult:", "// ", "setring "].iter().any(|start| text.starts_with(start))
        {
            note_remark(line, variables);
            transcript.erase(line);
        }
    }
}

/// Nested lists, or else a table.
fn pasted(text: Span, variables: &[String], budget: &mut Budget) -> Result<Points> {
    if !is_nested(text, variables) {
        return table::points(text, variables, budget);
    }
    check_round_pairs(text, variables)?;
    if let Some(rest) =
        after_numbered(text.trim(), "[", "] ").filter(|rest| !rest.text().starts_with(['[', ':']))
    {
        return Err(text.trim().before(rest).error("this may be a coordinate or the index of a line, as R prints it: remove it, or write commas"));
    }
    if !may_have_label(text) {
        check_comments(text, variables)?;
    }
    if let Some(or) = inner_alternative(text) {
        return Err(or.error(
            "these alternatives share a coordinate: list whole points, as `LogicalExpand` does",
        ));
    }
    // Maple may end a statement with a colon.
    let text = text.trim();
    let value = Value::bare(text.part(text.text().trim_end_matches(':')), 0);
    Reader { variables, budget }.points(value)
}

/// Fortran and C++ print a complex number as `(re,im)`, so a line with such a pair for each variable may be one point.
fn check_round_pairs(text: Span, variables: &[String]) -> Result<()> {
    let Some(line) = text.starting_at(Lexer::new(text).peek().span).lines().next() else {
        return Ok(());
    };
    let is_pair = |&entry: &Span| {
        let list = List::of(entry).filter(|list| list.closer == ')' && list.wrapper.is_none());
        list.is_some_and(|list| {
            split(list.inside, is_separator).len() == 2 && !may_have_label(entry)
        })
    };
    let is_point =
        |entries: Vec<Span>| entries.len() == variables.len() && entries.iter().all(is_pair);
    if variables.len() > 1 && is_point(words(line, false)) {
        return Err(line.error(
            "each pair may be a point or a complex coordinate: put each point on a line of its own, \
             and write a complex number as in `1 + 2*i`",
        ));
    }
    let is_column =
        !line.text().contains(' ') && is_point(text.lines().take(variables.len() + 1).collect());
    if is_column || is_point(split(line, is_separator)) {
        line.note("a pair in round brackets is read as two real numbers: write a complex one as in `1 + 2*i`");
    }
    Ok(())
}

/// The `||` in `x == 1 && (y == 2 || y == 3)`.
fn inner_alternative(text: Span<'_>) -> Option<Span<'_>> {
    let mut depth = 0;
    let mut tokens = Lexer::new(text).tokens();
    let is_inner = |token: &Token| {
        depth = depth_after(*token, depth);
        depth > 0 && token.kind == Kind::Or
    };
    text.text().contains("||").then(|| tokens.find(is_inner))?.map(|token| token.span)
}

fn is_nested(text: Span, variables: &[String]) -> bool {
    if partial_basis(text).is_some() {
        return true;
    }
    if text.trim().text().starts_with('#') && header::is_in_comment(text, variables) {
        return false;
    }
    let mut lexer = Lexer::new(text);
    let first = lexer.peek();
    if first.kind == Kind::Open(')') {
        // Neither a complex number in a cell, nor a header such as `(x, y)`.
        let kinds = take_bracket(&mut lexer)
            .map(|(_, inside)| Vec::from_iter(Lexer::new(inside).tokens().map(|token| token.kind)));
        return kinds.is_some_and(|kinds| {
            kinds.contains(&Kind::Number)
                && kinds.iter().any(|kind| matches!(kind, Kind::Comma | Kind::Equals | Kind::Arrow))
        });
    }
    let Some(line) = text.starting_at(first.span).lines().next() else { return false };
    let is_assignment = |label: Label| {
        label.name().is_some_and(|name| {
            let is_variable =
                variables.iter().any(|variable| variable.eq_ignore_ascii_case(&name.plain()));
            let is_alone = label.value.is_empty() && label.sign.kind != Kind::Colon;
            is_variable
                || is_alone
                || (starts_with_list(label.value) && label.sign.kind != Kind::Colon)
        })
    };
    // Maple prints the roots of one equation with nothing round them.
    let is_sequence =
        variables.len() == 1 && line.text().contains(", ") && text.lines().count() == 1;
    is_sequence || starts_with_list(text) || Label::of(line).is_some_and(is_assignment)
}
