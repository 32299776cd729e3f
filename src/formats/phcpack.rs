//! PHCpack's systems and solution lists.

use super::expression::expression;
use super::lexer::{Kind, Lexer};
use super::numbers::complex_pair;
use super::parameters::Reading;
use super::points::Points;
use super::points::names::{places, point_at};
use super::problem::Problem;
use super::scope::{Dialect, Scope};
use super::span::{Span, counted, wrong_count};
use crate::Result;
use crate::system::{Budget, Mode};

const DIALECT: Dialect = Dialect { imaginary_units: &["i", "I"], pi: &[], advice: None };

/// The line above the coordinates of a solution. A variable `t` or `m` can only stand below it.
pub(super) const COORDINATES_HEADING: &str = "the solution for t";

/// The stages of `phc -b`, `-b2` and `-b4` whose lists make up the answer, by the names of their timings.
/// The first finds the roots that have a zero coordinate. With `-t`, the second lists regular and singular roots
/// apart, and in higher precision the third lists all roots and then the singular ones again.
/// See `standard_blackbox_continuations.adb` in PHCpack's source.
const FINAL_STAGES: [&str; 3] =
    ["stable continuation", "root refinement", "Solving the polynomial system"];

/// Whether the first line holds the number of equations, and perhaps of variables.
pub(super) fn is_system(text: Span) -> bool {
    text.lines().next().and_then(counts).is_some() && text.lines().nth(1).is_some()
}

pub(super) fn has_solutions(text: Span) -> bool {
    text.lines().any(is_coordinates_heading)
}

/// Free text may follow the announced equations, and is not read even if it is a polynomial.
pub(super) fn read(
    text: Span,
    reading: Reading,
    mode: Mode,
    budget: &mut Budget,
) -> Result<Problem> {
    let first_line = text.lines().next().unwrap_or(text);
    let (equation_count, variable_count) = counts(first_line).unwrap_or_default();
    let largest = equation_count.max(variable_count.unwrap_or(0));
    budget.check_count(largest).map_err(|error| first_line.locate(error))?;
    let mut lexer = Lexer::new(text.after(first_line));
    let mut scope = Scope::new(DIALECT, mode).with_parameters(reading.only_set()?)?;
    let mut equations = Vec::new();
    let mut rest = text;
    while equations.len() < equation_count {
        if lexer.peek().kind == Kind::End {
            return Err(wrong_count(first_line, equation_count, "equation", equations.len()));
        }
        equations.push(expression(&mut lexer, &mut scope, budget)?);
        rest = text.after(lexer.expect(Kind::Semicolon, "`;` after the polynomial")?.span);
    }
    let names = scope.variables.len() + scope.parameters.len();
    if let Some(count) =
        variable_count.filter(|&count| count != names && count != scope.variables.len())
    {
        return Err(wrong_count(first_line, count, "variable", scope.variables.len()));
    }
    if let Some(line) = rest.lines().next().filter(|line| line.text().ends_with(';')) {
        let announced = counted(equation_count, "equation");
        line.note(format!(
            "the first line announces {announced}, so the text from here on is not read as one"
        ));
    }
    let system = scope.system(equations, None, budget).map_err(|error| text.locate(error))?;
    // The file's solutions belong to other values.
    if !scope.parameters.is_empty() {
        return Problem::with_ranges(system, scope.parameters.ranges(), None);
    }
    let points = solutions(rest, system.variables(), budget)?;
    Problem::new(system, points, None)
}

/// The points of the final solution lists.
pub(super) fn solutions(text: Span, variables: &[String], budget: &mut Budget) -> Result<Points> {
    let lists = final_lists(text);
    if lists.is_empty()
        && let Some(stray) = text.lines().find(|&line| is_coordinates_heading(line))
    {
        return Err(stray
            .error("a solution list needs a heading with the numbers of solutions and variables"));
    }
    let mut points = Vec::new();
    for list in lists {
        points.extend(list.points(variables, budget)?);
    }
    Ok(points)
}

#[derive(Clone, Copy)]
struct SolutionList<'a> {
    /// The line with the numbers of solutions and of variables.
    heading: Span<'a>,
    count: usize,
    /// All from there to the next list.
    body: Span<'a>,
}

impl SolutionList<'_> {
    /// As many as the heading announces, as in PHCpack.
    fn points(&self, variables: &[String], budget: &mut Budget) -> Result<Points> {
        let mut lines = self.body.lines().peekable();
        let mut points = Vec::new();
        while points.len() < self.count {
            let Some(start) = lines.find(|line| is_coordinates_heading(*line)) else {
                return Err(wrong_count(self.heading, self.count, "solution", points.len()));
            };
            let (mut names, mut values) = (Vec::new(), Vec::new());
            while let Some((name, value)) = lines.peek().copied().and_then(coordinate) {
                lines.next();
                names.push(name.text());
                values.push(value);
                if names.len() > variables.len() {
                    return Err(name.error("this solution has more variables than the system"));
                }
            }
            if names.is_empty() {
                return Err(
                    start.error("this solution has no coordinates: the file may be cut short")
                );
            }
            let places = places(variables, &names).map_err(|error| start.locate(error))?;
            points.push(point_at(&places, start, |at| complex_pair(values[at], budget))?);
        }
        if let Some(extra) = lines.find(|line| is_coordinates_heading(*line)) {
            extra.note("the list has more solutions than it announces, and those from here on are passed over");
        }
        Ok(points)
    }
}

/// The lists that no later one replaces: the last, and all of each of the [`FINAL_STAGES`].
fn final_lists(text: Span<'_>) -> Vec<SolutionList<'_>> {
    let (mut lists, mut stage): (Vec<(SolutionList, bool)>, _) = (Vec::new(), 0);
    let next_lines = text.lines().skip(1).map(Some).chain([None]);
    for (line, next) in text.lines().zip(next_lines) {
        let opens_list = |next: &Span| {
            ["==", "solution", "t :"].iter().any(|start| starts_with_word(*next, start))
        };
        if let (Some((count, Some(_))), Some(_)) = (counts(line), next.filter(opens_list)) {
            if let Some((previous, _)) = lists.last_mut() {
                previous.body = previous.body.before(line);
            }
            lists.push((SolutionList { heading: line, count, body: text.after(line) }, false));
        } else if let Some(name) = line.strip_prefix("TIMING INFORMATION for") {
            lists[stage..]
                .iter_mut()
                .for_each(|(_, is_final)| *is_final = FINAL_STAGES.contains(&name.text()));
            stage = lists.len();
        }
    }
    let last = lists.pop().map(|(list, _)| list);
    lists.into_iter().filter_map(|(list, is_final)| is_final.then_some(list)).chain(last).collect()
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
