//! The `multizero` command.

mod answer;
mod arguments;
mod choices;
mod fields;
mod files;
mod notation;
mod output;
mod problem;
mod roots;
mod solve;
mod table;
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

use answer::{Answer, Task};
use arguments::{Arguments, Command, Input, Job};

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Solve(arguments) => solve::solve(&arguments),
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

/// Unlike `eprintln!`, this does not panic on a closed stream.
fn complain(message: &str) {
    _ = writeln!(std::io::stderr(), "multizero: {}", message.trim_end());
}

fn explain(path: &Path, error: &Error) -> String {
    let hint =
        if matches!(error, Error::Limit(_)) { " (--limit NAME=VALUE raises a limit)" } else { "" };
    files::about(path, format_args!("{error}{hint}"))
}

/// Starts the log and the threads that were asked for.
fn set_up(input: &Input) -> Result<(), String> {
    if input.verbose {
        verbose::start();
    }
    let Some(threads) = input.threads else { return Ok(()) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
    pool.build_global().map_err(|error| format!("--threads: {error}"))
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
    set_up(input)?;
    let problem = problem::with_points(job, &limits)?;
    let search = problem
        .points()
        .is_empty()
        .then(|| solve::singular_points(input, &problem, &limits))
        .transpose()?;
    let points = search.as_ref().map_or(problem.points(), |search| &search.points);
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
    let firsts = table::first_of_each_root(&answers);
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

/// One point has all threads for its matrices; many points share them out.
fn answer_all(task: &Task, points: &[Vec<multizero::Number>]) -> Vec<Answer> {
    if let [point] = points {
        return vec![task.answer(point)];
    }
    // The lines of `--verbose` would mix, with each other and with the bar.
    if task.job.input().verbose {
        let answer = |(point, number): (&Vec<multizero::Number>, usize)| {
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
