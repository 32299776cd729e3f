//! The `multizero` command.

mod answer;
mod arguments;
mod files;
mod table;
mod text;
mod verbose;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use indicatif::ProgressBar;
use multizero::formats::{self, Problem, Report};
use multizero::{Error, Limits};
use rayon::prelude::*;

use answer::{Answer, Task};
use arguments::{Arguments, Command, Common, Input, Job};

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Analyse(job) => analyse(&job),
        Command::Verify { report, common } => verify(&report, &common),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "multizero", &mut script);
            files::write(None, &String::from_utf8_lossy(&script)).map(|()| true)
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

/// The file's problem, with the points and the tolerance of the command line in place of its own.
fn read_problem(input: &Input, limits: &Limits) -> Result<Problem, String> {
    let problem = formats::read_problem(&files::read(&input.file, limits)?, limits)
        .map_err(|error| explain(&input.file, &error))?;
    let read_point = |text: &String| {
        formats::read_point(text, limits).map_err(|error| format!("--point: {error}"))
    };
    let mut points = input.point.iter().map(read_point).collect::<Result<Vec<_>, _>>()?;
    if let Some(path) = &input.points {
        points.extend(
            formats::read_points(&files::read(path, limits)?, problem.system(), limits)
                .map_err(|error| explain(path, &error))?,
        );
    }
    if points.is_empty() {
        points = problem.points().to_vec();
    }
    if points.is_empty() {
        let order =
            problem.system().variables().iter().take(8).cloned().collect::<Vec<_>>().join(", ");
        return Err(files::about(
            &input.file,
            format_args!(
                "there is no point: add a `point:` line, or give --point=\"{order}\" or --points FILE"
            ),
        ));
    }
    Problem::new(problem.system().clone(), points, input.tolerance.or(problem.tolerance()))
        .map_err(|error| error.to_string())
}

/// Whether every point has its answer.
fn analyse(job: &Job) -> Result<bool, String> {
    let (input, svg) =
        (job.input(), if let Job::Branches { svg, .. } = job { svg.as_deref() } else { None });
    let (limits, output, json) =
        (input.common.limits()?, input.common.output.as_deref(), input.common.json);
    files::check_outputs(
        output.into_iter().chain(svg),
        input.points.as_deref().into_iter().chain([&*input.file]),
    )?;
    if input.verbose {
        verbose::start();
    }
    let problem = read_problem(input, &limits)?;
    let (system, points, is_system_file) =
        (problem.system(), problem.points(), matches!(job, Job::Deflate { .. }) && !json);
    if points.len() > 1 && (svg.is_some() || is_system_file) {
        return Err(format!(
            "this output is for one point, and there are {}: choose one with --point",
            points.len()
        ));
    }
    if let Some(threads) = input.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(|error| format!("--threads: {error}"))?;
    }
    let is_detailed =
        !json && (points.len() <= 4 || matches!(job, Job::Certify { perturbed: true, .. }));
    let answers = answer_all(
        &Task { job, system, tolerance: problem.tolerance(), limits: &limits, is_detailed },
        points,
    );
    if let Some(error) = answers[0]
        .error
        .as_ref()
        .filter(|_| answers.iter().all(|answer| matches!(answer.error, Some(Error::Invalid(_)))))
    {
        return Err(explain(&input.file, error));
    }
    let is_complete = answers.iter().all(|answer| answer.is_complete);
    if is_system_file && !is_complete {
        complain(&answers[0].text);
        return Ok(false);
    }
    if let Some(picture) = &answers[0].picture {
        files::write(svg, picture)?;
    }
    let firsts = table::first_of_each_root(&answers);
    let report = if json {
        let entry = |(i, answer): (usize, Answer)| {
            if firsts[i] == i { answer.entry } else { answer.entry.with_same_as(firsts[i]) }
        };
        Report::new(system, answers.into_iter().enumerate().map(entry)).to_json()
    } else if let [answer] = &answers[..] {
        answer.text.clone()
    } else {
        let details = answers
            .iter()
            .zip(1..)
            .filter(|_| is_detailed)
            .map(|(answer, number): (_, usize)| format!("point {number}\n{}\n", answer.text));
        details.collect::<String>() + &table::closing_table(&answers, &firsts)
    };
    files::write(output, &report).map(|()| is_complete)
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

/// Whether there is a claim, and every claim is proved again.
fn verify(path: &Path, common: &Common) -> Result<bool, String> {
    let limits = common.limits()?;
    files::check_outputs(common.output.as_deref(), [path])?;
    let verdicts = formats::verify(&files::read(path, &limits)?, &limits)
        .map_err(|error| explain(path, &error))?;
    let proved = verdicts.iter().filter(|verdict| matches!(verdict, Ok(Some(_)))).count();
    let is_verified = proved > 0 && verdicts.iter().all(Result::is_ok);
    let report = if common.json {
        let entry = |verdict: &multizero::Result<Option<multizero::Certificate>>| match verdict {
            Ok(Some(proof)) => {
                let multiplicity =
                    (proof.claim() > multizero::Claim::Deflated).then(|| proof.multiplicity());
                let parts = |x: &multizero::Number| x.parts().map(|part| part.to_string());
                let ends = |side: &[multizero::scalar::Rational; 4]| {
                    side.each_ref().map(ToString::to_string)
                };
                serde_json::json!({
                    "status": "ok",
                    "claim": proof.claim(),
                    "multiplicity": multiplicity,
                    "statement": proof.to_string(),
                    "point": proof.point().iter().map(parts).collect::<Vec<_>>(),
                    "box": proof.bounds().iter().map(ends).collect::<Vec<_>>(),
                    "count": proof.isolation().map(multizero::Isolation::count),
                })
            }
            Ok(None) => serde_json::json!({"status": "no_claim"}),
            Err(error) => serde_json::json!({"status": "rejected", "message": error.to_string()}),
        };
        format!(
            "{:#}\n",
            serde_json::json!({"format": 1, "verified": is_verified, "roots": verdicts.iter().map(entry).collect::<Vec<_>>()})
        )
    } else {
        let lines = verdicts.iter().zip(1..).map(|(verdict, number): (_, usize)| match verdict {
            Ok(Some(certificate)) => {
                format!("point {number}: verified\n{}", text::verified(certificate))
            }
            Ok(None) => format!("point {number}: no claim to verify\n"),
            Err(error) => format!("point {number}: NOT verified: {error}\n"),
        });
        let claims = verdicts.iter().filter(|verdict| !matches!(verdict, Ok(None))).count();
        lines.collect::<String>() + &format!("{proved} of {claims} claim(s) verified\n")
    };
    files::write(common.output.as_deref(), &report).map(|()| is_verified)
}
