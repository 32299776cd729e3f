//! PHCpack's systems and solution lists.

use super::expression::{LineBreak, complex_pair, expression};
use super::lexer::{Kind, Lexer};
use super::names::positions;
use super::problem::Problem;
use super::scope::{Dialect, Scope};
use super::span::{Span, counted};
use crate::expression::{Budget, Mode};
use crate::{Error, Number, Result, System};

const DIALECT: Dialect = Dialect { imaginary_units: &["i", "I"], pi: &[], advice: None };

/// The line above the coordinates of a solution. A variable `t` or `m` can only stand below it.
pub(super) const COORDINATES_HEADING: &str = "the solution for t";

/// Whether the first line holds the number of equations, and perhaps of variables.
pub(super) fn is_system(text: Span) -> bool {
    text.lines().next().and_then(counts).is_some() && text.lines().nth(1).is_some()
}

pub(super) fn has_solutions(text: Span) -> bool {
    text.lines().any(is_coordinates_heading)
}

/// Free text may follow the announced equations, and is not read even if it is a polynomial.
pub(super) fn read(text: Span, mode: Mode, budget: &mut Budget) -> Result<Problem> {
    let first_line = text.lines().next().unwrap_or(text);
    let (equation_count, variable_count) = counts(first_line).unwrap_or_default();
    let largest = equation_count.max(variable_count.unwrap_or(0));
    budget.check_count(largest).map_err(|error| first_line.locate(error))?;
    let mut lexer = Lexer::new(text.after(first_line));
    let mut scope = Scope::new(DIALECT, mode);
    let mut equations = Vec::new();
    let mut rest = text;
    while equations.len() < equation_count {
        if lexer.peek().kind == Kind::End {
            return Err(wrong_count(first_line, equation_count, "equation", equations.len()));
        }
        equations.push(expression(&mut lexer, &mut scope, budget, LineBreak::Continues)?);
        rest = text.after(lexer.expect(Kind::Semicolon, "`;` after the polynomial")?.span);
    }
    if let Some(count) = variable_count.filter(|&count| count != scope.variables.len()) {
        return Err(wrong_count(first_line, count, "variable", scope.variables.len()));
    }
    let system = scope.system(equations, None, budget).map_err(|error| text.locate(error))?;
    let points = solutions(rest, &system, budget)?;
    Problem::new(system, points, None)
}

/// The points of the last solution list: as many as its heading announces, as in PHCpack.
pub(super) fn solutions(
    text: Span,
    system: &System,
    budget: &mut Budget,
) -> Result<Vec<Vec<Number>>> {
    let Some((heading, count)) = last_list(text) else {
        let message = "a solution list needs a heading with the numbers of solutions and variables";
        let stray = text.lines().find(|line| is_coordinates_heading(*line));
        return stray.map_or(Ok(Vec::new()), |line| Err(line.error(message)));
    };
    let mut lines = text.after(heading).lines().peekable();
    let mut points = Vec::new();
    while points.len() < count {
        let Some(start) = lines.find(|line| is_coordinates_heading(*line)) else {
            return Err(wrong_count(heading, count, "solution", points.len()));
        };
        let (mut names, mut values) = (Vec::new(), Vec::new());
        while let Some((name, value)) = lines.peek().copied().and_then(coordinate) {
            lines.next();
            names.push(name.text());
            values.push(value);
            if names.len() > system.variables().len() {
                return Err(name.error("this solution has more variables than the system"));
            }
        }
        let order = positions(system, &names).map_err(|error| start.locate(error))?;
        let point = order.into_iter().map(|at| complex_pair(values[at], budget));
        points.push(point.collect::<Result<_>>()?);
    }
    Ok(points)
}

/// The heading of the last solution list, with its number of solutions.
fn last_list(text: Span<'_>) -> Option<(Span<'_>, usize)> {
    let list = |(line, next): (_, Span)| {
        let (solutions, _) = counts(line).filter(|(_, variables)| variables.is_some())?;
        let opens = |start: &&str| starts_with_word(next, start);
        ["==", "solution", "t :"].iter().any(opens).then_some((line, solutions))
    };
    text.lines().zip(text.lines().skip(1)).filter_map(list).last()
}

/// The name and the value in a line such as `x : 1.0E+00 0.0E+00`.
fn coordinate(line: Span<'_>) -> Option<(Span<'_>, Span<'_>)> {
    line.split_once(':').filter(|(name, value)| name.words().count() == 1 && !value.is_empty())
}

/// The numbers in a line that holds one or two and nothing else.
fn counts(line: Span) -> Option<(usize, Option<usize>)> {
    match line.words().take(3).map(Span::count).collect::<Option<Vec<_>>>()?[..] {
        [first] => Some((first, None)),
        [first, second] => Some((first, Some(second))),
        _ => None,
    }
}

fn is_coordinates_heading(line: Span) -> bool {
    starts_with_word(line, COORDINATES_HEADING)
}

fn starts_with_word(line: Span, word: &str) -> bool {
    line.text().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn wrong_count(line: Span, announced: usize, noun: &str, found: usize) -> Error {
    let announced = counted(announced, noun);
    line.error(format!("this line announces {announced}, but the file has {found}"))
}
