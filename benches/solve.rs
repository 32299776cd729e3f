//! `multizero solve` beside msolve, process against process, and its growth with the variables.
//!
//! msolve is taken from the environment variable `MSOLVE`, or else from the `PATH`.

mod support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use multizero::formats::Problem;
use serde_json::Value;
use support::families::katsura;
use support::processes::{alternating, for_msolve, msolve};
use support::{geometric_mean, short};

/// Prints a row, and gives the times of both programs.
fn compare(name: &str, text: &str, with_msolve: bool) -> (f64, Option<f64>) {
    let folder = tempfile::tempdir().unwrap();
    let [ours, theirs] = ["system.poly", "system.ms"].map(|file| folder.path().join(file));
    std::fs::write(&ours, text).unwrap();
    std::fs::write(&theirs, for_msolve(text.parse::<Problem>().unwrap().system()).unwrap())
        .unwrap();
    let solve = || {
        let mut command = Command::new(env!("CARGO_BIN_EXE_multizero"));
        command.args(["solve", "--json"]).arg(&ours);
        Some(command)
    };
    let [own, other] =
        alternating([&solve, &|| with_msolve.then(|| msolve(&theirs))], Duration::MAX);
    let (own, other) = (own.unwrap(), other.map(|run| run.milliseconds));
    let report: Value = serde_json::from_slice(&own.output).unwrap();
    assert_eq!(report["complete"], true, "{name}");
    let roots = report["roots"].as_array().unwrap().len();
    println!(
        "| {name} | {roots} | {} | {} |",
        short(own.milliseconds),
        other.map_or("-".into(), short)
    );
    (own.milliseconds, other)
}

fn with_box(equations: &[String], side: &str) -> String {
    format!("{};\nbox: {}\n", equations.join(";\n"), vec![side; equations.len()].join(", "))
}

/// Broyden's tridiagonal function.
fn broyden(n: usize) -> String {
    let x = |k: usize| if (1..=n).contains(&k) { format!("x{k}") } else { "0".into() };
    let equation = |k| format!("(3 - 2*{0})*{0} - {1} - 2*{2} + 1", x(k), x(k - 1), x(k + 1));
    with_box(&(1..=n).map(equation).collect::<Vec<_>>(), "[-2, 2]")
}

fn main() {
    /// Broyden's system has 2ⁿ complex roots, and msolve works on them all.
    const MOST_FOR_MSOLVE: usize = 10;
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/systems/boxes");
    let mut files: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    println!("| system | roots | multizero, ms | msolve, ms |\n| --- | --- | --- | --- |");
    let of_file = |path: &PathBuf| {
        compare(
            &path.file_stem().unwrap().to_string_lossy(),
            &std::fs::read_to_string(path).unwrap(),
            true,
        )
    };
    let (ours, theirs): (Vec<f64>, Vec<Option<f64>>) = files.iter().map(of_file).unzip();
    let mean = |times: &[f64]| short(geometric_mean(times));
    let theirs: Option<Vec<f64>> = theirs.into_iter().collect();
    println!(
        "| geometric mean | | {} | {} |",
        mean(&ours),
        theirs.as_deref().map_or("-".into(), mean)
    );
    for n in [5, 8, 10, 20, 40, 80] {
        compare(&format!("Broyden, n = {n}"), &broyden(n), n <= MOST_FOR_MSOLVE);
    }
    for n in 3..=8 {
        compare(&format!("Katsura, n = {n}"), &with_box(&katsura(n), "[-1, 1]"), true);
    }
}
