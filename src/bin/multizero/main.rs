//! The `multizero` command.

mod answer;
mod arguments;
mod choices;
mod classified;
mod fields;
mod files;
mod interrupt;
mod location;
mod machine;
mod notation;
mod output;
mod problem;
mod progress;
mod roots;
mod solve;
mod sweep;
mod table;
mod terminal;
mod text;
mod verbose;
mod verify;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use indicatif::ProgressBar;
use multizero::Error;
use multizero::formats::Report;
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
    let (input, svg) =
        (job.input(), if let Job::Branches { svg, .. } = job { svg.as_deref() } else { None });
    let (limits, output, json) =
        (input.common.limits()?, input.common.output.as_deref(), input.common.json);
    output::check(
        output.into_iter().chain(svg),
        job.at().points.as_deref().into_iter().chain([&*input.file]),
    )?;
    let problem = problem::with_points(job, &limits)?;
    set_up(input, problem.points().len() != 1);
    let search = problem
        .points()
        .is_empty()
        .then(|| solve::singular_points(input, &problem, &limits))
        .transpose()?;
    let given = Vec::from_iter(problem.points().iter().cloned().map(Start::Point));
    let points = search.as_ref().map_or(&given, |search| &search.starts);
    let (system, is_system_file) = (problem.system(), matches!(job, Job::Deflate { .. }) && !json);
    if points.len() != 1 && (svg.is_some() || is_system_file) {
        return Err(format!(
            "this output is for one point, and there are {}: choose one with --point",
            points.len()
        ));
    }
    let is_detailed =
        !json && (points.len() <= 4 || matches!(job, Job::Certify { perturbed: true, .. }));
    let answers = answer_all(
        &Task { job, system, tolerance: problem.tolerance(), limits: &limits, is_detailed },
        points,
    );
    if let Some(error) = answers
        .first()
        .and_then(|answer| answer.error.as_ref())
        .filter(|_| answers.iter().all(|answer| matches!(answer.error, Some(Error::Invalid(_)))))
    {
        return Err(explain(&input.file, error));
    }
    let is_complete = answers.iter().all(|answer| answer.is_complete)
        && search.as_ref().is_none_or(|search| search.is_complete);
    if is_system_file && !is_complete {
        complain(&answers[0].text);
        return Ok(false);
    }
    if let Some(picture) = answers.first().and_then(|answer| answer.picture.as_ref()) {
        output::write(svg, picture)?;
    }
    // A search lists each root once.
    let firsts = match search {
        Some(_) => (0..answers.len()).collect(),
        None => table::first_of_each_root(&answers),
    };
    let verdict = search.as_ref().map_or("", |search| &search.text).to_owned();
    let report = if json {
        let entry = |(i, answer): (usize, Answer)| {
            if firsts[i] == i { answer.entry } else { answer.entry.with_same_as(firsts[i]) }
        };
        let report = search.map_or_else(|| Report::new(system, []), |search| search.report);
        report.with_entries(answers.into_iter().enumerate().map(entry)).to_json()
    } else if answers.is_empty() {
        verdict
    } else if let [answer] = &answers[..] {
        answer.text.clone() + &verdict
    } else {
        let details = answers
            .iter()
            .zip(1..)
            .filter(|_| is_detailed)
            .map(|(answer, number): (_, usize)| format!("point {number}\n{}\n", answer.text));
        details.collect::<String>() + &table::closing_table(&answers, &firsts) + &verdict
    };
    output::write(output, &report).map(|()| is_complete)
}

/// A single point uses all threads for its matrices. Many points are distributed over the threads.
fn answer_all(task: &Task, points: &[Start]) -> Vec<Answer> {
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
