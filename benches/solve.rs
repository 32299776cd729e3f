//! `multizero solve` beside msolve, process against process, and its growth with the variables.
//!
//! msolve is taken from the environment variable `MSOLVE`, or else from the `PATH`.

mod support;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use multizero::formats::Problem;
use serde_json::Value;
use support::{geometric_mean, median, short};

/// Each time is the median of this many runs, which alternate between the programs.
const RUNS: usize = 7;
/// A run of more milliseconds than this is not repeated.
const LONG: f64 = 2000.0;

/// The milliseconds and the output; `None` if the program does not start.
fn timed(command: &mut Command) -> Option<(f64, Vec<u8>)> {
    let start = Instant::now();
    let output = command.output().ok()?;
    Some((start.elapsed().as_secs_f64() * 1e3, output.stdout))
}

fn for_msolve(problem: &Problem) -> String {
    let names = problem.system().variables();
    let equations: Vec<String> =
        problem.system().equations().iter().map(|f| f.to_text(names).replace(' ', "")).collect();
    format!("{}\n0\n{}\n", names.join(","), equations.join(",\n"))
}

/// Prints a row, and gives the times of both programs.
fn compare(name: &str, text: &str, with_msolve: bool) -> (f64, Option<f64>) {
    let folder = tempfile::tempdir().unwrap();
    let [ours, theirs] = ["system.poly", "system.ms"].map(|file| folder.path().join(file));
    std::fs::write(&ours, text).unwrap();
    std::fs::write(&theirs, for_msolve(&text.parse().unwrap())).unwrap();
    let msolve = std::env::var_os("MSOLVE").unwrap_or_else(|| OsString::from("msolve"));
    let (mut own_times, mut other_times, mut report) = (Vec::new(), Vec::new(), Value::Null);
    while own_times.len() < RUNS && own_times.iter().chain(&other_times).all(|&time| time < LONG) {
        let mut solve = Command::new(env!("CARGO_BIN_EXE_multizero"));
        let (time, output) = timed(solve.args(["solve", "--json"]).arg(&ours)).unwrap();
        own_times.push(time);
        report = serde_json::from_slice(&output).unwrap();
        if with_msolve {
            other_times
                .extend(timed(Command::new(&msolve).arg("-f").arg(&theirs)).map(|run| run.0));
        }
    }
    assert_eq!(report["complete"], true, "{name}");
    let (own, other) = (median(own_times).unwrap(), median(other_times));
    let roots = report["roots"].as_array().unwrap().len();
    println!("| {name} | {roots} | {} | {} |", short(own), other.map_or("-".into(), short));
    (own, other)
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

/// Katsura's system in n variables.
fn katsura(n: i32) -> String {
    let u = |k: i32| if k.abs() < n { format!("u{}", k.abs()) } else { "0".into() };
    let sum = |term: &dyn Fn(i32) -> String| (1 - n..n).map(term).collect::<Vec<_>>().join(" + ");
    let convolution = |m: i32| format!("{} = {}", sum(&|k| format!("{}*{}", u(k), u(m - k))), u(m));
    let equations: Vec<String> = (0..n - 1).map(convolution).chain([sum(&u) + " = 1"]).collect();
    with_box(&equations, "[-1, 1]")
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
        compare(&format!("Katsura, n = {n}"), &katsura(n), true);
    }
}
