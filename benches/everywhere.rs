//! `multizero solve` with no box, beside PHCpack, msolve and MPSolve, process against process. A peer that is not installed is left out.
//!
//! The arguments choose between `systems` and `univariate`. The first also takes PHCpack's demo files, which are not in this
//! repository: the environment variable `PHC_DEMOS` lists their paths, as `PATH` does.

mod support;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use multizero::System;
use multizero::formats::Problem;
use serde_json::Value;
use support::comparison::Comparison;
use support::families::{cyclic, katsura};
use support::processes::{Run, alternating, for_msolve, msolve, timing};
use support::{run_chosen, short};

/// A program that takes longer on a demo counts with this time.
const PATIENCE: Duration = Duration::from_secs(15);
/// The same for the large members of a family.
const LONG_PATIENCE: Duration = Duration::from_secs(30);

fn ours(file: &Path, flags: &[&str]) -> Option<Command> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_multizero"));
    command.args(["solve", "--json"]).args(flags).arg(file);
    Some(command)
}

/// PHCpack adds its solutions to its input, and asks before it overwrites its output. So each run gets new files.
fn phc(text: &str, folder: &Path) -> Option<Command> {
    let [input, output] = ["phc.in", "phc.out"].map(|name| folder.join(name));
    std::fs::write(&input, text).unwrap();
    _ = std::fs::remove_file(&output);
    let mut command = Command::new("phc");
    command.arg("-b").args([input, output]);
    Some(command)
}

/// The number of roots, and whether the list is complete.
fn outcome(run: &Option<Run>) -> String {
    let report: Value = serde_json::from_slice(&run.as_ref().unwrap().output).unwrap_or_default();
    let roots = report["roots"].as_array().map_or(0, Vec::len);
    format!("{roots} | {}", if report["complete"] == true { "yes" } else { "no" })
}

/// The runs of multizero on one thread and on two, of PHCpack and of msolve, on a system in PHCpack's format.
fn compare(text: &str, tries_two_threads: bool, patience: Duration) -> [Option<Run>; 4] {
    let folder = tempfile::tempdir().unwrap();
    let [own, theirs] = ["system", "system.ms"].map(|name| folder.path().join(name));
    std::fs::write(&own, text).unwrap();
    let translated = for_msolve(text.parse::<Problem>().unwrap().system());
    std::fs::write(&theirs, translated.as_deref().unwrap_or_default()).unwrap();
    let programs: [&dyn Fn() -> Option<Command>; 4] = [
        &|| ours(&own, &["--threads=1"]),
        &|| ours(&own, &["--threads=2"]).filter(|_| tries_two_threads),
        &|| phc(text, folder.path()),
        &|| translated.as_ref().map(|_| msolve(&theirs)),
    ];
    alternating(programs, patience)
}

fn demos(comparisons: &mut [Comparison; 2]) {
    let Some(paths) = std::env::var_os("PHC_DEMOS") else { return };
    println!(
        "| system | roots | complete | multizero, ms | phc -b, ms | msolve, ms |\n| --- | --- | --- | --- | --- | --- |"
    );
    for path in std::env::split_paths(&paths) {
        // A demo goes on with its solutions, which no program should have to read.
        let file = std::fs::read_to_string(&path).unwrap();
        let equations = file.split_whitespace().next().unwrap().parse().unwrap();
        let text: String = file.split_inclusive(';').take(equations).chain(["\n"]).collect();
        let [own, _, phc, msolve] = compare(&text, false, PATIENCE);
        let name = path.file_name().unwrap().to_string_lossy();
        println!(
            "| {name} | {} | {} | {} | {} |",
            outcome(&own),
            timing(&own),
            timing(&phc),
            timing(&msolve)
        );
        for (comparison, theirs) in comparisons.iter_mut().zip([phc, msolve]) {
            comparison.add("PHCpack's demos", &name, timing(&own), timing(&theirs));
        }
    }
    println!();
}

fn growth(comparisons: &mut [Comparison; 2]) {
    println!(
        "| system | roots | complete | one thread, ms | two, ms | MiB | phc -b, ms | msolve, ms |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let cyclics = (5..=7).map(|n| (format!("cyclic, n = {n}"), cyclic(n)));
    for (name, equations) in
        cyclics.chain((6..=12).map(|n| (format!("Katsura, n = {n}"), katsura(n))))
    {
        let system: System = equations.join(";\n").parse().unwrap();
        let lines =
            system.equations().iter().map(|equation| equation.to_text(system.variables()) + ";\n");
        let [one, two, phc, msolve] = compare(
            &format!("{}\n{}", equations.len(), String::from_iter(lines)),
            true,
            LONG_PATIENCE,
        );
        let memory = one
            .as_ref()
            .filter(|run| run.mebibytes > 0.0)
            .map_or("-".into(), |run| short(run.mebibytes));
        println!(
            "| {name} | {} | {} | {} | {memory} | {} | {} |",
            outcome(&one),
            timing(&one),
            timing(&two),
            timing(&phc),
            timing(&msolve)
        );
        for (comparison, theirs) in comparisons.iter_mut().zip([phc, msolve]) {
            comparison.add("cyclic and Katsura", &name, timing(&one), timing(&theirs));
        }
    }
}

fn systems() {
    let title = "All roots of a polynomial system";
    let mut comparisons =
        [Comparison::new("phcpack", title, "PHCpack"), Comparison::new("msolve", title, "msolve")];
    demos(&mut comparisons);
    growth(&mut comparisons);
    comparisons.into_iter().for_each(Comparison::finish);
}

/// Dense polynomials with seeded coefficients from −99 to 99.
fn univariate() {
    println!(
        "| degree | digits | roots | complete | multizero, ms | MPSolve, ms |\n| --- | --- | --- | --- | --- | --- |"
    );
    let mut comparison = Comparison::new("mpsolve", "All roots of one dense polynomial", "MPSolve");
    let folder = tempfile::tempdir().unwrap();
    let [own, theirs] = ["polynomial.poly", "polynomial.pol"].map(|name| folder.path().join(name));
    for (degree, digits) in
        [(100, 16), (250, 16), (500, 16), (1000, 16), (2000, 16), (100, 20), (500, 20)]
    {
        let mut random = support::families::Coefficients::new(99);
        let coefficients: Vec<i64> = (0..=degree).map(|_| random.draw()).collect();
        let terms = coefficients.iter().zip(0..).map(|(value, k)| format!("{value:+}*x^{k} "));
        std::fs::write(&own, String::from_iter(terms)).unwrap();
        let lines = String::from_iter(coefficients.iter().map(|value| format!("{value}\n")));
        std::fs::write(&theirs, format!("Degree={degree};\nMonomial;\nReal;\nInteger;\n{lines}"))
            .unwrap();
        let mpsolve = || {
            let mut command = Command::new("mpsolve");
            command.args(["-j1", "-Ga", &format!("-o{digits}")]).arg(&theirs);
            Some(command)
        };
        let wanted = format!("--digits={digits}");
        let flags = if digits > 16 { vec!["--threads=1", &wanted] } else { vec!["--threads=1"] };
        let [own, other] = alternating([&|| ours(&own, &flags), &mpsolve], LONG_PATIENCE);
        println!(
            "| {degree} | {digits} | {} | {} | {} |",
            outcome(&own),
            timing(&own),
            timing(&other)
        );
        let kind = if digits > 16 { "20 digits" } else { "16 digits" };
        comparison.add(kind, &format!("degree {degree}"), timing(&own), timing(&other));
    }
    comparison.finish();
}

fn main() {
    run_chosen(&[("systems", systems), ("univariate", univariate)]);
}
