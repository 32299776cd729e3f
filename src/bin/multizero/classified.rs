//! The commands `bifurcations` and `critical`.

use multizero::formats::{ParametricProblem, Problem, Report};
use multizero::{Analyzer, Bifurcation, CriticalPoint, Limits, Supports};

use crate::arguments::{InRegion, Input};
use crate::choices::{Choices, Work};
use crate::location::Location;
use crate::progress::Watch;
use crate::roots::{List, Row, aligned, counted};
use crate::{explain, output, problem, set_up};

/// The output, and whether the list is complete.
type Outcome = multizero::Result<(String, bool)>;

struct Bifurcations<'a>(&'a Input, &'a ParametricProblem);

impl Work for Bifurcations<'_> {
    type Output = Outcome;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Outcome {
        let Self(input, problem) = self;
        let (system, sides) = (problem.system(), problem.search_box().unwrap_or_default());
        let found = Watch::start(input)
            .run(analyzer, |analyzer| analyzer.bifurcations(system, sides, problem.ranges()))?;
        if input.common.json {
            return Ok((Report::from(&found).to_json(), found.is_complete()));
        }
        let names = [system.parameters(), system.variables()].concat();
        let list = List::of(found.solution()).in_coordinates(
            &names,
            system.condition_count() > 0,
            found.unresolved(),
        );
        Ok((
            of_bifurcations(&list, &names, found.points(), problem.ranges().len(), input),
            found.is_complete(),
        ))
    }
}

struct Critical<'a>(&'a Input, &'a Problem);

impl Work for Critical<'_> {
    type Output = Outcome;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Outcome {
        let Self(input, problem) = self;
        let (function, sides) = (problem.system(), problem.search_box().unwrap_or_default());
        let found = Watch::start(input)
            .run(analyzer, |analyzer| analyzer.critical_points(function, sides))?;
        if input.common.json {
            return Ok((Report::from(&found).to_json(), found.is_complete()));
        }
        let names = function.variables();
        let list = List::of(found.solution()).in_coordinates(
            names,
            function.condition_count() > 0,
            found.unresolved(),
        );
        Ok((of_critical_points(&list, names, found.points(), input), found.is_complete()))
    }
}

/// Whether the list is complete.
pub fn bifurcations(InRegion { input, region }: &InRegion) -> Result<bool, String> {
    let limits = prepared(input)?;
    let problem = problem::with_ranges(input, region, true, &limits)?;
    let choices = Choices {
        input,
        tolerance: input.tolerance.or(problem.tolerance()),
        limits: &limits,
        is_real: true,
    };
    written(input, choices.run(Bifurcations(input, &problem)))
}

/// Whether the list is complete.
pub fn critical(InRegion { input, region }: &InRegion) -> Result<bool, String> {
    let limits = prepared(input)?;
    let problem = problem::expression(input, region, &limits)?;
    let choices = Choices { input, tolerance: problem.tolerance(), limits: &limits, is_real: true };
    written(input, choices.run(Critical(input, &problem)))
}

fn prepared(input: &Input) -> Result<Limits, String> {
    output::check(input.common.output.as_deref(), [&*input.file])?;
    set_up(input, false);
    input.common.limits()
}

fn written(input: &Input, outcome: Outcome) -> Result<bool, String> {
    let (text, is_complete) = outcome.map_err(|error| explain(&input.file, &error))?;
    output::write(input.common.output.as_deref(), &text).map(|()| is_complete)
}

/// What a line says of a point after its coordinates.
struct Facts<'a> {
    cells: Vec<String>,
    is_proved: bool,
    undecided: Option<&'a str>,
}

fn or_unknown(value: Option<impl ToString>) -> String {
    value.map_or("?".into(), |value| value.to_string())
}

fn of_bifurcations(
    list: &List,
    names: &[String],
    points: &[Bifurcation],
    ranges: usize,
    input: &Input,
) -> String {
    let headings = &["kind", "multiplicity", "half-branches"][..if ranges == 1 { 3 } else { 2 }];
    let facts = |k: usize, _: &Row| {
        let Bifurcation { kind, multiplicity, half_branches, is_proved, undecided, .. } =
            &points[k];
        let cells = [or_unknown(*kind), or_unknown(*multiplicity), or_unknown(*half_branches)];
        Facts {
            cells: cells[..headings.len()].to_vec(),
            is_proved: *is_proved,
            undecided: undecided.as_deref(),
        }
    };
    let nouns = if ranges == 1 { ["bifurcation", "multiple root"] } else { ["cusp"; 2] };
    table(list, names, headings, &facts, nouns, input)
        + "Hopf points are no multiple roots, and are not found.\n"
}

fn of_critical_points(
    list: &List,
    names: &[String],
    points: &[CriticalPoint],
    input: &Input,
) -> String {
    let facts = |k: usize, row: &Row| {
        let CriticalPoint { value, kind, milnor, arnold_type, is_proved, undecided, .. } =
            &points[k];
        let value = value
            .as_ref()
            .map(|value| Location::within(vec![value.bounds()]).coordinates(row.digits).remove(0));
        let name = milnor.map(|_| arnold_type.map_or("not simple".into(), |name| name.to_string()));
        let cells =
            vec![or_unknown(value), or_unknown(*kind), or_unknown(*milnor), or_unknown(name)];
        Facts { cells, is_proved: *is_proved, undecided: undecided.as_deref() }
    };
    table(list, names, &["value", "kind", "Milnor", "type"], &facts, ["critical point"; 2], input)
}

/// The nouns are for the points that are found, and for those that are proved to be absent.
fn table<'a>(
    list: &List,
    names: &[String],
    headings: &[&str],
    facts: &dyn Fn(usize, &Row) -> Facts<'a>,
    [found, absent]: [&str; 2],
    input: &Input,
) -> String {
    let rows = list.rows(input.digits.map(|digits| digits as usize));
    let headings = headings.iter().chain(&["evidence"]).map(ToString::to_string);
    let (mut lines, mut notes) =
        (vec![names.iter().cloned().chain(headings).collect()], String::new());
    let mut has_numerical = false;
    for (k, row) in rows.iter().enumerate() {
        let Facts { cells, is_proved, undecided } = facts(k, row);
        let evidence = format!("{}{}", if is_proved { "proved" } else { "numerical" }, row.remarks);
        lines.push([&row.coordinates[..], &cells, &[evidence]].concat());
        notes.extend(
            undecided.map(|reason| format!("In row {}, `?` is undecided: {reason}.\n", k + 1)),
        );
        has_numerical |= !is_proved;
    }
    if has_numerical {
        notes += "A numerical line describes a nearby system. The input may have several such points within its radius, or none.\n";
    }
    let lines = if rows.is_empty() { String::new() } else { aligned(&lines) };
    let count = format!("{} found", counted(rows.len(), found));
    lines
        + &list.verdict(&count, absent, if has_numerical { ", outside these radii" } else { "" })
        + &notes
        + &list.on_the_box()
}
