//! The `multizero` command.

mod answer;
mod arguments;
mod classified;
mod files;
mod interrupt;
mod machine;
mod many_points;
mod output;
mod problem;
mod progress;
mod singular_points;
mod solve;
mod sweep;
mod terminal;
mod verbose;
mod verify;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use indicatif::ProgressBar;
use multizero::Error;
use multizero::Number;
use multizero::formats::Report;
use multizero::frontend::points::common_misfit;
use rayon::prelude::*;

use answer::{Answer, Start, Task};
use arguments::{Arguments, Command, Input, Job};

fn main() -> ExitCode {
    machine::require_instructions();
    run()
}

/// Is not inlined into `main`, so that none of its instructions runs before the processor is checked.
#[inline(never)]
fn run() -> ExitCode {
    let outcome = match arguments().command {
        Command::Solve(arguments) => solve::solve(&arguments),
        Command::Sweep(arguments) => sweep::sweep(&arguments),
        Command::Bifurcations(arguments) => classified::bifurcations(&arguments),
        Command::Critical(arguments) => classified::critical(&arguments),
        Command::Analyse(job) => analyse(&job),
        Command::Verify { report, common } => verify::verify(&report, &common),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "multizero", &mut script);
            output::write(None, &String::from_utf8_lossy(&script)).map(|()| true)
        }
    };
    match outcome {
        Ok(is_complete) => ExitCode::from(u8::from(!is_complete)),
        Err(message) => {
            complain(&message);
            ExitCode::from(2)
        }
    }
}

fn arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        // The message may quote an argument, such as the name of a file.
        let is_plain = |word: &str| terminal::printable(word) == word;
        if std::env::args_os().all(|word| is_plain(&word.to_string_lossy())) || !error.use_stderr()
        {
            error.exit();
        }
        complain(&error.render().to_string());
        std::process::exit(error.exit_code())
    })
}

/// Unlike `eprintln!`, this does not panic on a closed stream.
fn complain(message: &str) {
    _ = writeln!(std::io::stderr(), "multizero: {}", terminal::printable(message.trim_end()));
}

fn explain(path: &Path, error: &Error) -> String {
    let hint =
        if matches!(error, Error::Limit(_)) { " (--limit NAME=VALUE raises a limit)" } else { "" };
    files::about(path, format_args!("{error}{hint}"))
}

/// Starts the log, and the threads if their number is given or there may be many points.
fn set_up(input: &Input, has_many_points: bool) {
    if input.verbose {
        verbose::start();
    }
    if has_many_points || input.threads.is_some() {
        machine::start_threads(input.threads);
    }
}

/// Whether every point has its answer.
fn analyse(job: &Job) -> Result<bool, String> {
    /// With more points than this, each gets only a line of a table.
    const MOST_IN_DETAIL: usize = 4;
    let input = job.input();
    let (limits, output) = (input.common.limits()?, input.common.output.as_deref());
    output::check(
        output.into_iter().chain(job.svg()),
        job.at().points.as_deref().into_iter().chain([&*input.file]),
    )?;
    let problem = problem::with_points(job, &limits)?;
    let points = problem.points();
    set_up(input, points.len() != 1);
    let is_detailed = (1..=MOST_IN_DETAIL).contains(&points.len())
        || matches!(job, Job::Certify { perturbed: true, .. });
    let task = Task {
        job,
        system: problem.system(),
        choices: input.choices(problem.tolerance(), &limits),
        is_detailed: is_detailed && !input.common.json,
    };
    let (text, is_complete) = match points {
        [] => singular_points::find_and_examine(&task, &problem)?,
        _ => at_points(&task, points)?,
    };
    if job.writes_system_file() && !is_complete {
        complain(&text);
        return Ok(false);
    }
    output::write(output, &text).map(|()| is_complete)
}

/// The output, and whether every point has its answer.
fn at_points(task: &Task, points: &[Vec<Number>]) -> Result<(String, bool), String> {
    let answers = answer_all(task, &Vec::from_iter(points.iter().cloned().map(Start::Point)))?;
    let is_complete = answers.iter().all(|answer| answer.is_complete);
    let firsts = many_points::first_of_each_root(&answers);
    let text = if task.job.input().common.json {
        let entry = |(i, answer): (usize, Answer)| {
            if firsts[i] == i { answer.entry } else { answer.entry.with_same_as(firsts[i]) }
        };
        Report::new(task.system, answers.into_iter().enumerate().map(entry)).to_json()
    } else if let [answer] = &answers[..] {
        answer.text.clone()
    } else if task.is_detailed {
        many_points::details(&answers, &firsts)
    } else {
        many_points::table(&answers, &firsts)
    };
    Ok((text, is_complete))
}

/// Also writes the picture, if one is asked for. It is an error if no point fits the job.
fn answer_all(task: &Task, points: &[Start]) -> Result<Vec<Answer>, String> {
    let job = task.job;
    if points.len() != 1 && (job.svg().is_some() || job.writes_system_file()) {
        return Err(format!(
            "this output is for one point, and there are {}: choose one with --point",
            points.len()
        ));
    }
    let answers = on_all_threads(task, points);
    if let Some(error) = common_misfit(answers.iter().map(|answer| answer.error.as_ref())) {
        return Err(explain(&job.input().file, error));
    }
    if let Some(picture) = answers.first().and_then(|first| first.picture.as_ref()) {
        output::write(job.svg(), picture)?;
    }
    Ok(answers)
}

/// A single point uses all threads for its matrices. Many points are distributed over the threads.
fn on_all_threads(task: &Task, points: &[Start]) -> Vec<Answer> {
    if let [point] = points {
        return vec![task.answer(point)];
    }
    // The lines of `--verbose` would mix, with each other and with the bar.
    if task.job.input().verbose {
        let answer = |(point, number): (&Start, usize)| {
            log::debug!("point {number}");
            task.answer(point)
        };
        return points.iter().zip(1..).map(answer).collect();
    }
    let bar = ProgressBar::new(points.len() as u64);
    let answers = points
        .par_iter()
        .with_max_len(1)
        .map(|point| task.answer(point))
        .inspect(|_| bar.inc(1))
        .collect();
    bar.finish_and_clear();
    answers
}
