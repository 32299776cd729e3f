//! The command `solve`.

use multizero::formats::{Problem, Report, draw_solution};
use multizero::frontend::choices::Work;
use multizero::frontend::text::roots::List;
use multizero::{Analyzer, Supports};

use crate::arguments::Solve;
use crate::progress::Watch;
use crate::{complain, explain, output, problem, set_up};

/// What a search has to write.
pub struct Outcome {
    pub text: String,
    pub picture: Option<String>,
    pub is_complete: bool,
}

struct Search<'a>(&'a Solve, &'a Problem);

impl Work for Search<'_> {
    type Output = multizero::Result<Outcome>;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Self::Output {
        let Self(Solve { input, svg, .. }, problem) = self;
        let solution =
            Watch::start(input).run(analyzer, |analyzer| match problem.search_box() {
                Some(sides) => analyzer.solve(problem.system(), sides),
                None => analyzer.all_roots(problem.system()),
            })?;
        Ok(Outcome {
            text: match input.common.json {
                true => Report::from(&solution).to_json(),
                false => List::of(&solution).table(input.digits()).to_string(),
            },
            picture: svg.as_ref().map(|_| draw_solution(&solution)).transpose()?,
            is_complete: solution.is_complete(),
        })
    }
}

/// Whether the list is complete.
pub fn solve(arguments: &Solve) -> Result<bool, String> {
    let Solve { input, region, real, svg } = arguments;
    let (limits, output) = (input.common.limits()?, input.common.output.as_deref());
    output::check(output.into_iter().chain(svg.as_deref()), [&*input.file])?;
    set_up(input, false);
    let problem = problem::with_box(input, region, *real, &limits)?;
    let variables = problem.system().variables().len();
    if svg.is_some() && variables != 2 {
        return Err(format!("--svg draws two variables, and the system has {variables}"));
    }
    if problem.system().equation_count() < variables {
        complain(
            "note: there are fewer equations than variables. If a name is a parameter, give it a value with --set NAME=VALUE",
        );
    }
    let is_real = problem.search_box().is_some() && problem.system().is_real();
    let Outcome { text, picture, is_complete } = input
        .choices(problem.tolerance(), &limits)
        .run(is_real, Search(arguments, &problem))
        .map_err(|error| explain(&input.file, &error))?;
    output::write(output, &text)?;
    if let Some(picture) = picture {
        output::write(svg.as_deref(), &picture)?;
    }
    Ok(is_complete)
}
