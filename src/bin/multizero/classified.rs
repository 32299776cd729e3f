//! The commands `bifurcations` and `critical`.

use multizero::formats::{ParametricProblem, Problem, Report};
use multizero::frontend::choices::Work;
use multizero::frontend::text::classified;
use multizero::{Analyzer, Limits, Supports};

use crate::arguments::{InRegion, Input};
use crate::progress::Watch;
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
        let text = match input.common.json {
            true => Report::from(&found).to_json(),
            false => classified::bifurcations(system, &found, input.digits()).to_string(),
        };
        Ok((text, found.is_complete()))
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
        let text = match input.common.json {
            true => Report::from(&found).to_json(),
            false => classified::critical_points(function, &found, input.digits()).to_string(),
        };
        Ok((text, found.is_complete()))
    }
}

/// Whether the list is complete.
pub fn bifurcations(InRegion { input, region }: &InRegion) -> Result<bool, String> {
    let limits = prepared(input)?;
    let problem = problem::with_ranges(input, region, true, &limits)?;
    let choices = input.choices(problem.tolerance(), &limits);
    written(input, choices.run(true, Bifurcations(input, &problem)))
}

/// Whether the list is complete.
pub fn critical(InRegion { input, region }: &InRegion) -> Result<bool, String> {
    let limits = prepared(input)?;
    let problem = problem::expression(input, region, &limits)?;
    let choices = input.choices(problem.tolerance(), &limits);
    written(input, choices.run(true, Critical(input, &problem)))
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
