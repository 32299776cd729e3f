//! The file's problem, with the points, the box and the tolerance of the command line in place of its own.

use multizero::formats::{self, ParametricProblem, Problem, Reader};
use multizero::{Limits, Number};

use crate::arguments::{Input, Job, Region};
use crate::{complain, explain, files};

/// The number of variables that a hint names.
const NAMED: usize = 8;
const WHOLE_SPACE: &str = "[-inf, inf]";

/// A reader with the values of `--set`.
fn reader(input: &Input, limits: &Limits) -> Result<Reader, String> {
    let mut reader = Reader::new(limits);
    for text in &input.set {
        let forms = "A value is written as k=2, and a range as 'k=[0, 1]'";
        reader
            .set_parameters(text)
            .map_err(|error| format!("--set {text:.60}: {error}. {forms}"))?;
    }
    Ok(reader)
}

/// Reads the file in one of the reader's ways, and tells the notes on it.
fn read_as<P>(
    way: fn(&mut Reader, &[u8]) -> multizero::Result<P>,
    input: &Input,
    limits: &Limits,
) -> Result<P, String> {
    let mut reader = reader(input, limits)?;
    let problem = way(&mut reader, &files::read(&input.file, limits)?)
        .map_err(|error| explain(&input.file, &error))?;
    tell_notes(&reader, |note| files::about(&input.file, note));
    Ok(problem)
}

/// Where the equations have two readings of different dimensions, `--point` decides between them as a `point:` line does.
fn read(point: Option<&String>, input: &Input, limits: &Limits) -> Result<Problem, String> {
    let (fresh, bytes) = (reader(input, limits)?, files::read(&input.file, limits)?);
    let read = |bytes: &[u8]| {
        let mut reader = fresh.clone();
        reader.problem(bytes).map(|problem| (problem, reader))
    };
    let alone = read(&bytes).map_err(|error| explain(&input.file, &error))?;
    let misfit =
        point.filter(|point| formats::read_point_of(point, alone.0.system(), limits).is_err());
    let with_line = misfit.map(|point| [&bytes, &b"\npoint: "[..], point.as_bytes()].concat());
    let (problem, reader) = with_line.and_then(|bytes| read(&bytes).ok()).unwrap_or(alone);
    tell_notes(&reader, |note| files::about(&input.file, note));
    Ok(problem)
}

fn tell_notes(reader: &Reader, with_source: impl Fn(&str) -> String) {
    for note in reader.notes() {
        complain(&format!("note: {}", with_source(note)));
    }
}

fn rebuilt(file: &Problem, points: Vec<Vec<Number>>, input: &Input) -> Result<Problem, String> {
    Problem::new(file.system().clone(), points, input.tolerance.or(file.tolerance()))
        .map_err(|error| error.to_string())
}

/// With no points, and with a box if one is given.
fn in_region(
    file: &Problem,
    input: &Input,
    region: &Region,
    limits: &Limits,
) -> Result<Problem, String> {
    let problem = rebuilt(file, Vec::new(), input)?;
    match (&region.sides, file.search_box()) {
        (Some(text), _) => formats::read_box_of(text, file.system(), limits)
            .and_then(|sides| problem.with_box(sides)),
        (None, Some(sides)) => problem.with_box(sides.to_vec()),
        (None, None) => Ok(problem),
    }
    .map_err(|error| format!("--box: {error}"))
}

/// With a box, unless the equations are quotients of polynomials. With `real`, no box stands for all real points.
pub fn with_box(
    input: &Input,
    region: &Region,
    real: bool,
    limits: &Limits,
) -> Result<Problem, String> {
    let problem = in_region(&read_as(Reader::problem, input, limits)?, input, region, limits)?;
    match problem.search_box() {
        None if real => with_whole_space(problem, limits),
        None if !problem.system().is_quotient_of_polynomials() => Err(needs_box(&problem, input)),
        _ => Ok(problem),
    }
}

/// One expression with its box, which is the whole space unless one is given.
pub fn expression(input: &Input, region: &Region, limits: &Limits) -> Result<Problem, String> {
    let problem =
        in_region(&read_as(Reader::function_problem, input, limits)?, input, region, limits)?;
    if problem.search_box().is_some() { Ok(problem) } else { with_whole_space(problem, limits) }
}

/// With one or two ranges. With `real`, no box stands for all real points.
pub fn with_ranges(
    input: &Input,
    region: &Region,
    real: bool,
    limits: &Limits,
) -> Result<ParametricProblem, String> {
    let problem = read_as(Reader::parametric_problem, input, limits)?;
    if problem.ranges().is_empty() {
        let hint = "no parameter has a range: add a line such as `parameters: k = [0, 1]`, or give --set 'k=[0, 1]'";
        return Err(files::about(&input.file, hint));
    }
    let whole_space = (real && problem.search_box().is_none()).then_some(WHOLE_SPACE);
    let Some(text) = region.sides.as_deref().or(whole_space) else { return Ok(problem) };
    let sides = Reader::new(limits).search_box(text, problem.system().variables());
    sides.and_then(|sides| problem.with_box(sides)).map_err(|error| format!("--box: {error}"))
}

fn with_whole_space(problem: Problem, limits: &Limits) -> Result<Problem, String> {
    formats::read_box(WHOLE_SPACE, limits)
        .and_then(|sides| problem.with_box(sides))
        .map_err(|error| error.to_string())
}

fn needs_box(problem: &Problem, input: &Input) -> String {
    let names = problem.system().variables();
    let names = &names[..names.len().min(NAMED)];
    let (sides, names) = (vec!["[-10, 10]"; names.len()].join(", "), names.join(", "));
    let hint = format!(
        "there is no box. These equations are not quotients of polynomials, so they may have infinitely many roots, and no \
         theorem bounds their number. Add a `box:` line, or give --box=\"{sides}\" for {names}; an end may be `inf`"
    );
    files::about(&input.file, hint)
}

/// With points, or else with the region in which the job is to find them.
pub fn with_points(job: &Job, limits: &Limits) -> Result<Problem, String> {
    let (at, input) = (job.at(), job.input());
    if files::is_standard_stream(&input.file) && at.points.as_ref() == Some(&input.file) {
        return Err("standard input can hold the system or the points, but not both".into());
    }
    let file = read(at.point.first(), input, limits)?;
    let read_point = |text: &String| {
        let mut reader = Reader::new(limits);
        let point = reader.point(text, file.system()).map_err(|error| format!("--point: {error}"));
        tell_notes(&reader, |note| format!("--point: {note}"));
        point
    };
    let mut points = at.point.iter().map(read_point).collect::<Result<Vec<_>, _>>()?;
    if let Some(path) = &at.points {
        let mut reader = Reader::new(limits);
        let listed = reader.points(&files::read(path, limits)?, file.system());
        tell_notes(&reader, |note| files::about(path, note));
        points.extend(listed.map_err(|error| explain(path, &error))?);
    }
    match job.region().is_some_and(|region| region.sides.is_some()) {
        true if !points.is_empty() => {
            return Err("give either points or --box, and not both".into());
        }
        false if points.is_empty() => points = file.points().to_vec(),
        _ => {}
    }
    if !points.is_empty() {
        if file.system().inequality_count() > 0 {
            complain("note: the inequalities serve a search, and are not tested at given points");
        }
        return rebuilt(&file, points, input);
    }
    let Some(region) = job.region() else {
        let order =
            file.system().variables().iter().take(NAMED).cloned().collect::<Vec<_>>().join(", ");
        let hint = format!(
            "there is no point: add a `point:` line, or give --point=\"{order}\" or --points FILE; `multizero solve` finds the roots without one"
        );
        return Err(files::about(&input.file, hint));
    };
    let problem = in_region(&file, input, region, limits)?;
    match (problem.search_box(), job) {
        (None, _) if !problem.system().is_quotient_of_polynomials() => {
            Err(needs_box(&problem, input) + ". With --point, one point is examined")
        }
        // Only a real point has real branches.
        (None, Job::Branches { .. }) => with_whole_space(problem, limits),
        _ => Ok(problem),
    }
}
