//! The commands `milnor` and `branches` with no point, which first search for their points.

use multizero::formats::{Problem, Report};
use multizero::frontend::choices::Work;
use multizero::frontend::text::classified::{self, Facts, Invariant};
use multizero::frontend::text::roots::List;
use multizero::{Analyzer, Branches, MilnorNumbers, Supports};

use crate::answer::{Answer, Start, Task};
use crate::arguments::Job;
use crate::progress::Watch;
use crate::{answer_all, explain};

/// The output, and whether the list is complete and each point has its answer.
type Outcome = Result<(String, bool), String>;

struct Search<'a>(&'a Task<'a>, &'a Problem);

impl Work for Search<'_> {
    type Output = Outcome;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Outcome {
        let Self(task, problem) = self;
        let input = task.job.input();
        let found = Watch::start(input).run(analyzer, |analyzer| match problem.search_box() {
            Some(sides) => analyzer.singular_points(problem.system(), sides),
            None => analyzer.all_singular_points(problem.system()),
        });
        let found = found.map_err(|error| explain(&input.file, &error))?;
        examine(task, &List::of(&found), Report::from(&found))
    }
}

pub fn find_and_examine(task: &Task, problem: &Problem) -> Outcome {
    let is_real = problem.search_box().is_some() && problem.system().is_real();
    task.choices.run(is_real, Search(task, problem))
}

fn examine(task: &Task, list: &List, report: Report) -> Outcome {
    let roots = list.certificates().into_iter();
    let starts = Vec::from_iter(roots.map(|(root, _)| Start::Root(root.clone().into())));
    let answers = answer_all(task, &starts)?;
    let is_complete = list.is_complete() && answers.iter().all(|answer| answer.is_complete);
    if task.job.input().common.json {
        let entries = answers.into_iter().map(|answer| answer.entry);
        return Ok((report.with_entries(entries).to_json(), is_complete));
    }
    let headings = match task.job {
        Job::Branches { .. } => Branches::HEADINGS,
        _ => MilnorNumbers::HEADINGS,
    };
    let facts =
        |Answer { facts, error, .. }| facts.or_else(|| Some(Facts::of_error(&error?, headings)));
    let facts = Vec::from_iter(answers.into_iter().filter_map(facts));
    let table = classified::singular_points(list, headings, &facts, task.choices.digits);
    Ok((table.to_string(), is_complete))
}
