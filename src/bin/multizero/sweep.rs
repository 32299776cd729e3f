//! The command `sweep`.

use multizero::formats::{ParametricProblem, Report, draw_sweep};
use multizero::frontend::choices::{Work, default_steps};
use multizero::frontend::text::sweep::{csv as in_csv, table};
use multizero::{Analyzer, Supports};

use crate::arguments::Sweep;
use crate::progress::Watch;
use crate::solve::Outcome;
use crate::{explain, output, problem, set_up};

struct Search<'a> {
    arguments: &'a Sweep,
    problem: &'a ParametricProblem,
    /// The variable to draw, if there is to be a picture.
    plotted: Option<usize>,
}

impl Work for Search<'_> {
    type Output = multizero::Result<Outcome>;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Self::Output {
        let Self { arguments: Sweep { input, steps, csv, .. }, problem, plotted } = self;
        let (system, ranges) = (problem.system(), problem.ranges());
        let steps = steps.map_or(default_steps(ranges.len()), |steps| steps as usize);
        let sweep = Watch::start(input).run(analyzer, |analyzer| match problem.search_box() {
            Some(sides) => analyzer.sweep(system, sides, ranges, steps),
            None => analyzer.sweep_all_roots(system, ranges, steps),
        })?;
        let (digits, has_box) = (input.digits(), problem.search_box().is_some());
        Ok(Outcome {
            text: match (input.common.json, csv) {
                (true, _) => Report::from(&sweep).to_json(),
                (_, true) => in_csv(&sweep, has_box, digits),
                _ => table(&sweep, digits).to_string(),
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
    let Outcome { text, picture, is_complete } = input
        .choices(problem.tolerance(), &limits)
        .run(is_real, Search { arguments, problem, plotted })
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
