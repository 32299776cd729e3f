//! The command `solve`, and the search for the points of `milnor` and `branches`.

use multizero::formats::{Problem, Report, draw_solution};
use multizero::{Analyzer, Limits, Supports};

use crate::answer::Start;
use crate::arguments::{Input, Solve};
use crate::choices::{Choices, Work};
use crate::progress::Watch;
use crate::{complain, explain, output, problem, roots, set_up};

/// The result of a search.
pub struct Outcome {
    pub report: Report,
    pub text: String,
    /// The singular points, if those were sought.
    pub starts: Vec<Start>,
    pub is_complete: bool,
    picture: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Roots,
    RootsAndPicture,
    SingularPoints,
}

struct Search<'a> {
    goal: Goal,
    input: &'a Input,
    problem: &'a Problem,
}

impl Work for Search<'_> {
    type Output = multizero::Result<Outcome>;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Self::Output {
        let Self { goal, input, problem } = self;
        let solution =
            Watch::start(input).run(analyzer, |analyzer| match (problem.search_box(), goal) {
                (Some(sides), Goal::SingularPoints) => {
                    analyzer.singular_points(problem.system(), sides)
                }
                (Some(sides), _) => analyzer.solve(problem.system(), sides),
                (None, Goal::SingularPoints) => analyzer.all_singular_points(problem.system()),
                (None, _) => analyzer.all_roots(problem.system()),
            })?;
        let list = roots::List::of(&solution);
        Ok(Outcome {
            report: Report::from(&solution),
            text: match goal {
                Goal::SingularPoints => list.verdict_on_points(),
                _ if input.common.json => String::new(),
                _ => list.table(input.digits.map(|digits| digits as usize)),
            },
            starts: match goal {
                Goal::SingularPoints => solution
                    .roots()
                    .iter()
                    .map(|root| Start::Root(root.certificate().clone().into()))
                    .collect(),
                _ => Vec::new(),
            },
            is_complete: solution.is_complete(),
            picture: (goal == Goal::RootsAndPicture)
                .then(|| draw_solution(&solution))
                .transpose()?,
        })
    }
}

fn search(
    goal: Goal,
    input: &Input,
    problem: &Problem,
    limits: &Limits,
) -> Result<Outcome, String> {
    let is_real = problem.search_box().is_some() && problem.system().is_real();
    let choices = Choices { input, tolerance: problem.tolerance(), limits, is_real };
    choices.run(Search { goal, input, problem }).map_err(|error| explain(&input.file, &error))
}

pub fn singular_points(
    input: &Input,
    problem: &Problem,
    limits: &Limits,
) -> Result<Outcome, String> {
    search(Goal::SingularPoints, input, problem, limits)
}

/// Whether the list is complete.
pub fn solve(Solve { input, region, real, svg }: &Solve) -> Result<bool, String> {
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
    let goal = if svg.is_some() { Goal::RootsAndPicture } else { Goal::Roots };
    let Outcome { report, text, is_complete, picture, .. } =
        search(goal, input, &problem, &limits)?;
    output::write(output, &if input.common.json { report.to_json() } else { text })?;
    if let Some(picture) = picture {
        output::write(svg.as_deref(), &picture)?;
    }
    Ok(is_complete)
}
