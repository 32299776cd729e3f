//! The file's problem, with the points, the box and the tolerance of the command line in place of its own.

use multizero::formats::{self, Problem, Reader};
use multizero::{Limits, Number};

use crate::arguments::{Input, Job, Region};
use crate::{complain, explain, files};

/// The number of variables that a hint names.
const NAMED: usize = 8;

/// Where the equations have two readings of different dimensions, `--point` decides between them as a `point:` line does.
fn read(point: Option<&String>, input: &Input, limits: &Limits) -> Result<Problem, String> {
    let bytes = files::read(&input.file, limits)?;
    let read = |bytes: &[u8]| {
        let mut reader = Reader::new(limits);
        reader.problem(bytes).map(|problem| (problem, reader))
    };
    let alone = read(&bytes).map_err(|error| explain(&input.file, &error))?;
    let misfit =
        point.filter(|point| formats::read_point_of(point, alone.0.system(), limits).is_err());
    let with_line = misfit.map(|point| [&bytes, &b"\npoint: "[..], point.as_bytes()].concat());
    let (problem, reader) = with_line.and_then(|bytes| read(&bytes).ok()).unwrap_or(alone);
    tell_assumptions(&reader, |note| files::about(&input.file, note));
    Ok(problem)
}

fn tell_assumptions(reader: &Reader, with_source: impl Fn(&str) -> String) {
    for assumption in reader.assumptions() {
        complain(&format!("note: {}", with_source(assumption)));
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
        (Some(text), _) => {
            formats::read_box(text, limits).and_then(|sides| problem.with_box(sides))
        }
        (None, Some(sides)) => problem.with_box(sides.to_vec()),
        (None, None) => Ok(problem),
    }
    .map_err(|error| format!("--box: {error}"))
}

/// With a box, unless it is one polynomial in one variable.
pub fn with_box(input: &Input, region: &Region, limits: &Limits) -> Result<Problem, String> {
    let problem = in_region(&read(None, input, limits)?, input, region, limits)?;
    let (system, names) = (problem.system(), problem.system().variables());
    if problem.search_box().is_some() || (names.len(), system.equations().len()) == (1, 1) {
        return Ok(problem);
    }
    let (sides, names) = (
        vec!["[-10, 10]"; names.len().min(NAMED)].join(", "),
        names[..names.len().min(NAMED)].join(", "),
    );
    let hint = format!("there is no box: add a `box:` line, or give --box=\"{sides}\" for {names}");
    Err(files::about(
        &input.file,
        hint + "; only one polynomial in one variable, if it is short enough to multiply out, needs none",
    ))
}

/// With points, or else with a box in which the job can find them.
pub fn with_points(job: &Job, limits: &Limits) -> Result<Problem, String> {
    let (at, input) = (job.at(), job.input());
    if files::is_standard_stream(&input.file) && at.points.as_ref() == Some(&input.file) {
        return Err("standard input can hold the system or the points, but not both".into());
    }
    let file = read(at.point.first(), input, limits)?;
    let read_point = |text: &String| {
        let mut reader = Reader::new(limits);
        let point = reader.point(text, file.system()).map_err(|error| format!("--point: {error}"));
        tell_assumptions(&reader, |note| format!("--point: {note}"));
        point
    };
    let mut points = at.point.iter().map(read_point).collect::<Result<Vec<_>, _>>()?;
    if let Some(path) = &at.points {
        let mut reader = Reader::new(limits);
        let listed = reader.points(&files::read(path, limits)?, file.system());
        tell_assumptions(&reader, |note| files::about(path, note));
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
        return rebuilt(&file, points, input);
    }
    let problem = job.region().map(|region| in_region(&file, input, region, limits)).transpose()?;
    problem.filter(|problem| problem.search_box().is_some()).ok_or_else(|| {
        let order = file.system().variables().iter().take(NAMED).cloned().collect::<Vec<_>>().join(", ");
        let other = match job.region() {
            Some(_) => "with --box, each singular point in a box is found",
            None => "`multizero solve` finds the roots without one",
        };
        let hint = format!("there is no point: add a `point:` line, or give --point=\"{order}\" or --points FILE; {other}");
        files::about(&input.file, hint)
    })
}
