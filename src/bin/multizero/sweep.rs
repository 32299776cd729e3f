//! The command `sweep`.

use std::fmt::Write;

use multizero::formats::{ParametricProblem, Report, draw_sweep};
use multizero::scalar::Rational;
use multizero::{Analyzer, Error, Number, ParametricSystem, Supports};

use crate::arguments::Sweep;
use crate::choices::{Choices, Work};
use crate::notation::to_digits;
use crate::progress::Watch;
use crate::roots::{List, aligned, counted};
use crate::{explain, output, problem, set_up};

/// The steps for one range and for two, unless they are given. Each is one more than a round number, so that the values are round.
const STEPS: [usize; 2] = [101, 41];
/// The digits of a parameter in the table, unless two values would look alike.
const DIGITS: usize = 8;
/// The digits of a number in CSV, which tell all `f64` apart.
const CSV_DIGITS: usize = 17;
/// The closing lines name this many samples that are not complete.
const MOST_NAMED: usize = 8;

struct Search<'a> {
    arguments: &'a Sweep,
    problem: &'a ParametricProblem,
    /// The variable to draw, if there is to be a picture.
    plotted: Option<usize>,
}

struct Outcome {
    text: String,
    picture: Option<String>,
    is_complete: bool,
}

/// A sample, without its scalar type.
struct Sample<'a> {
    parameters: &'a [Rational],
    list: Result<List<'a>, &'a Error>,
}

impl Sample<'_> {
    /// Why its list is not complete.
    fn flaw(&self) -> Option<String> {
        match &self.list {
            Ok(list) if list.is_complete() => None,
            Ok(list) => {
                Some(list.first_reason().unwrap_or_default().trim_end_matches(", here").into())
            }
            Err(error) => Some(error.to_string()),
        }
    }
}

impl Work for Search<'_> {
    type Output = multizero::Result<Outcome>;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Self::Output {
        let Self { arguments: Sweep { input, steps, csv, .. }, problem, plotted } = self;
        let (system, ranges) = (problem.system(), problem.ranges());
        let steps = steps.map_or(STEPS[usize::from(ranges.len() > 1)], |steps| steps as usize);
        let sweep = Watch::start(input).run(analyzer, |analyzer| match problem.search_box() {
            Some(sides) => analyzer.sweep(system, sides, ranges, steps),
            None => analyzer.sweep_all_roots(system, ranges, steps),
        })?;
        let samples = || {
            let lists = sweep.samples().iter();
            Vec::from_iter(lists.map(|own| Sample {
                parameters: &own.parameters,
                list: own.solution.as_ref().map(List::of),
            }))
        };
        let (digits, has_box) =
            (input.digits.map(|digits| digits as usize), problem.search_box().is_some());
        Ok(Outcome {
            text: match (input.common.json, csv) {
                (true, _) => Report::from(&sweep).to_json(),
                (_, true) => in_csv(system, &samples(), has_box, digits.unwrap_or(CSV_DIGITS)),
                _ => table(system, &samples(), digits),
            },
            picture: plotted.map(|variable| draw_sweep(&sweep, variable)).transpose()?,
            is_complete: sweep.is_complete(),
        })
    }
}

/// Whether each list is complete.
pub fn sweep(arguments: &Sweep) -> Result<bool, String> {
    let Sweep { input, region, real, svg, plot, .. } = arguments;
    let (limits, output) = (input.common.limits()?, input.common.output.as_deref());
    output::check(output.into_iter().chain(svg.as_deref()), [&*input.file])?;
    set_up(input, false);
    let problem = &problem::with_ranges(input, region, *real, &limits)?;
    let plotted = svg.as_ref().map(|_| plotted(plot.as_deref(), problem)).transpose()?;
    let is_real = problem.search_box().is_some() && problem.system().is_real();
    let choices = Choices {
        input,
        tolerance: input.tolerance.or(problem.tolerance()),
        limits: &limits,
        is_real,
    };
    let Outcome { text, picture, is_complete } = choices
        .run(Search { arguments, problem, plotted })
        .map_err(|error| explain(&input.file, &error))?;
    output::write(output, &text)?;
    if let Some(picture) = picture {
        output::write(svg.as_deref(), &picture)?;
    }
    Ok(is_complete)
}

/// The number of the variable that `--plot` names.
fn plotted(name: Option<&str>, problem: &ParametricProblem) -> Result<usize, String> {
    let (Some(name), variables) = (name, problem.system().variables()) else { return Ok(0) };
    if problem.ranges().len() > 1 {
        return Err(
            "--plot: the picture of two ranges shows the number of roots, and no variable".into()
        );
    }
    let unknown =
        || format!("--plot: `{name:.40}` is none of the variables: {:.200}", variables.join(", "));
    variables.iter().position(|own| own == name).ok_or_else(unknown)
}

/// The digits that tell the values of each parameter apart.
fn telling_digits(samples: &[Sample]) -> usize {
    let are_told_apart = |pair: &[Sample], digits: usize| {
        let mut values = pair[0].parameters.iter().zip(pair[1].parameters);
        values.all(|(a, b)| a == b || to_digits(a, digits) != to_digits(b, digits))
    };
    (DIGITS..)
        .find(|&digits| samples.windows(2).all(|pair| are_told_apart(pair, digits)))
        .unwrap_or(DIGITS)
}

/// A line for each root. Only the first line of a sample has its parameters and its count.
fn table(system: &ParametricSystem, samples: &[Sample], digits: Option<usize>) -> String {
    let headings = ["multiplicity", "real", "claim"].map(String::from);
    let mut lines =
        vec![[system.parameters(), &["roots".into()], system.variables(), &headings].concat()];
    let (width, mut notes, places) = (lines[0].len(), Vec::new(), telling_digits(samples));
    let shown = |value: &Rational| format!("{value:.places$}");
    for sample in samples.iter().filter(|sample| !matches!(sample.list, Err(Error::Cancelled))) {
        let rows = sample.list.as_ref().map_or(Vec::new(), |list| list.rows(digits));
        let count = format!("{}{}", if sample.flaw().is_some() { "≥ " } else { "" }, rows.len());
        let mut start = Vec::from_iter(sample.parameters.iter().map(shown).chain([count]));
        for row in &rows {
            lines.push([&start[..], &row.coordinates, &row.facts()].concat());
            start.fill(String::new());
        }
        if rows.is_empty() {
            start.resize(width, String::new());
            lines.push(start);
        }
        for note in sample
            .list
            .iter()
            .map(|list| list.notes(&rows))
            .collect::<String>()
            .split_inclusive('\n')
        {
            if !notes.iter().any(|known| known == note) {
                notes.push(note.to_owned());
            }
        }
    }
    aligned(&lines) + &verdict(system, samples, places) + &notes.concat()
}

fn verdict(system: &ParametricSystem, samples: &[Sample], digits: usize) -> String {
    let open = Vec::from_iter(
        samples.iter().filter_map(|sample| Some((sample.parameters, sample.flaw()?))),
    );
    let all = counted(samples.len(), "sample");
    if open.is_empty() {
        return format!(
            "\n{all}. Complete: each list is proved. Nothing is claimed of the values between them.\n"
        );
    }
    let mut text = format!("\n{all}. NOT complete: {} of them may have more roots.\n", open.len());
    for (values, flaw) in open.iter().take(MOST_NAMED) {
        let named = system
            .parameters()
            .iter()
            .zip(*values)
            .map(|(name, value)| format!("{name} = {value:.digits$}"));
        _ = writeln!(text, "  {}: {flaw}", Vec::from_iter(named).join(", "));
    }
    if open.len() > MOST_NAMED {
        _ = writeln!(text, "  and {} more, which --json lists", open.len() - MOST_NAMED);
    }
    text
}

/// A line for each root, and one with empty cells for a sample that has none. With no box, a coordinate takes two columns.
fn in_csv(system: &ParametricSystem, samples: &[Sample], has_box: bool, digits: usize) -> String {
    let parts: &[&str] = if has_box { &[""] } else { &["_re", "_im"] };
    let names = Vec::from_iter(
        system
            .variables()
            .iter()
            .flat_map(|name| parts.iter().map(move |part| format!("{name}{part}"))),
    );
    let mut text = format!(
        "{},{},multiplicity,claim,may_be_outside,roots,complete\n",
        system.parameters().join(","),
        names.join(",")
    );
    for sample in samples {
        let values =
            Vec::from_iter(sample.parameters.iter().map(|value| format!("{value:.digits$}")))
                .join(",");
        let roots = sample.list.as_ref().map_or(Vec::new(), List::certificates);
        let end = format!("{},{}", roots.len(), sample.flaw().is_none());
        for (root, may_be_outside) in &roots {
            let cells = |x: &Number| {
                x.parts().into_iter().take(parts.len()).map(|part| format!("{part:.digits$}"))
            };
            let cells = Vec::from_iter(root.point().iter().flat_map(cells)).join(",");
            _ = writeln!(
                text,
                "{values},{cells},{},{},{may_be_outside},{end}",
                root.multiplicity(),
                root.claim()
            );
        }
        if roots.is_empty() {
            _ = writeln!(text, "{values},{},,,{end}", ",".repeat(names.len()));
        }
    }
    text
}
