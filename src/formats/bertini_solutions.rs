//! The files in which Bertini lists points.

use super::numbers::complex_pair;
use super::points::Points;
use super::points::names::{places, point_at};
use super::span::{Span, counted};
use crate::Result;
use crate::system::Budget;

/// The points, if this is such a file.
pub(super) fn read(
    text: Span,
    variables: &[String],
    budget: &mut Budget,
) -> Result<Option<Points>> {
    if is_main_data(text) {
        return main_data(text, variables, budget).map(Some);
    }
    let mut lines = text.lines();
    let Some((heading, count)) = lines.next().and_then(|line| Some((line, line.count()?))) else {
        return Ok(None);
    };
    let is_pair = |line: &Span| line.words().count() == 2;
    match (lines.next(), lines.next()) {
        (Some(first), _) if is_pair(&first) => {
            counted_points(text, heading, false, variables, budget).map(Some)
        }
        (Some(path), Some(first)) if path.count().is_some() && is_pair(&first) => {
            counted_points(text, heading, true, variables, budget).map(Some)
        }
        (None, _) if count == 0 && variables.len() > 1 => Ok(Some(Vec::new())),
        // A column of numbers.
        _ => Ok(None),
    }
}

/// After the number of points, a line with a real and an imaginary part for each coordinate.
/// In `raw_solutions` each point follows the number of its path.
fn counted_points(
    text: Span,
    heading: Span,
    has_paths: bool,
    variables: &[String],
    budget: &mut Budget,
) -> Result<Points> {
    let lines = Vec::from_iter(text.after(heading).lines());
    let (count, skipped) = (heading.count().unwrap_or(0), usize::from(has_paths));
    if count.checked_mul(skipped + variables.len()) != Some(lines.len()) {
        return Err(heading.error(format!(
            "this line announces {} of {} each, but {} follow: \
            give a whole file such as `finite_solutions`, for this system",
            counted(count, "point"),
            counted(variables.len(), "coordinate"),
            counted(lines.len(), "line"),
        )));
    }
    let mut point =
        |lines: &[Span]| match lines[..skipped].iter().find(|path| path.count().is_none()) {
            Some(line) => Err(line.error("expected the number of a path")),
            None => lines[skipped..]
                .iter()
                .map(|line| complex_pair(line.part(line.text().trim_end_matches(';')), budget))
                .collect(),
        };
    lines.chunks(skipped + variables.len()).map(&mut point).collect()
}

pub(super) fn is_main_data(text: Span) -> bool {
    text.lines().next().is_some_and(|line| line.text().starts_with("Number of variables:"))
}

/// The end of each path, which stands between its cycle number and the paths that share it.
pub(super) fn main_data(text: Span, variables: &[String], budget: &mut Budget) -> Result<Points> {
    let listed = text.lines().find_map(|line| line.strip_prefix("Variables:"));
    let listed = listed.ok_or_else(|| text.error("`main_data` needs its line `Variables:`"))?;
    let names = Vec::from_iter(listed.words().map(Span::text));
    let places = places(variables, &names).map_err(|error| listed.locate(error))?;
    let (mut lines, mut points) = (text.lines().peekable(), Vec::new());
    let is_start =
        |line: &Span| line.text().starts_with("Solution ") && line.text().contains("(path number");
    while let Some(start) = lines.find(is_start) {
        while lines.next_if(|line| line.text().contains(':')).is_some() {}
        let is_coordinate =
            |line: &Span| !line.text().contains(':') && !line.text().starts_with("--");
        let values = Vec::from_iter(std::iter::from_fn(|| lines.next_if(is_coordinate)));
        if values.len() != names.len() {
            let (has, needs) =
                (counted(values.len(), "coordinate"), counted(names.len(), "variable"));
            return Err(start.error(format!("this solution has {has}, but the file names {needs}")));
        }
        points.push(point_at(&places, start, |at| complex_pair(values[at], budget))?);
    }
    match text.lines().find(|line| line.text().contains("DIMENSION")).filter(|_| points.is_empty())
    {
        Some(line) => {
            Err(line
                .error("these are witness sets: give the `main_data` of a run with `TrackType: 0`"))
        }
        None => Ok(points),
    }
}
