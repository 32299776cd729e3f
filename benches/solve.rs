//! `multizero solve` in a box: beside msolve and IBEX, process against process, and on banded systems of rising size.
//! The arguments choose among `msolve`, `ibex` and `banded`.
//!
//! msolve is taken from the environment variable `MSOLVE`, or else from the `PATH`. `IBEXSOLVE` lists builds of that program, as
//! `PATH` does. IBEX's benchmarks are not in this repository: `IBEX_BENCHMARKS` names a folder with each as NAME.bch and NAME.poly.

mod support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use multizero::formats::Problem;
use serde_json::Value;
use support::comparison::{Comparison, Timing};
use support::families::katsura;
use support::processes::{Run, alternating, for_msolve, msolve, timing};
use support::{run_chosen, short};

fn ours(file: &Path, flags: &[&str]) -> Option<Command> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_multizero"));
    command.args(["solve", "--json"]).args(flags).arg(file);
    Some(command)
}

const HEADER: &str = "| system | roots | multizero, ms | peer, ms |\n| --- | --- | --- | --- |";

/// Prints a row of a complete list, and adds it to the comparison.
fn note(
    comparison: &mut Comparison,
    kind: &'static str,
    name: &str,
    own: &Option<Run>,
    theirs: Timing,
) {
    let report: Value = serde_json::from_slice(&own.as_ref().unwrap().output).unwrap();
    assert_eq!(report["complete"], true, "{name}");
    let roots = report["roots"].as_array().unwrap().len();
    println!("| {name} | {roots} | {} | {theirs} |", timing(own));
    comparison.add(kind, name, timing(own), theirs);
}

/// The system files of a folder, each with its name.
fn systems_in(folder: &Path) -> Vec<(String, PathBuf)> {
    let mut files = Vec::from_iter(folder.read_dir().unwrap().map(|file| file.unwrap().path()));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "poly"));
    files.sort();
    files
        .into_iter()
        .map(|file| (file.file_stem().unwrap().to_string_lossy().into(), file))
        .collect()
}

fn beside_msolve() {
    let mut comparison = Comparison::new("msolve-box", "The real roots in a box", "msolve");
    let mut compare = |kind, name: &str, text: &str| {
        let folder = tempfile::tempdir().unwrap();
        let [own, theirs] = ["system.poly", "system.ms"].map(|file| folder.path().join(file));
        std::fs::write(&own, text).unwrap();
        std::fs::write(&theirs, for_msolve(text.parse::<Problem>().unwrap().system()).unwrap())
            .unwrap();
        let [own, other] =
            alternating([&|| ours(&own, &[]), &|| Some(msolve(&theirs))], Duration::MAX);
        note(&mut comparison, kind, name, &own, timing(&other));
    };
    println!("{HEADER}");
    for (name, file) in
        systems_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/systems/boxes"))
    {
        compare("small, most with multiple roots", &name, &std::fs::read_to_string(file).unwrap());
    }
    // Broyden's system has 2ⁿ complex roots, and msolve works on them all.
    for n in [5, 8, 10] {
        compare(
            "banded",
            &format!("Broyden, n = {n}"),
            &with_box(&BANDED[0].equations(n), "[-2, 2]"),
        );
    }
    for n in 3..=8 {
        compare("dense", &format!("Katsura, n = {n}"), &with_box(&katsura(n), "[-1, 1]"));
    }
    comparison.finish();
}

/// IBEX counts with the quickest of its builds that finishes.
fn beside_ibex() {
    const PATIENCE: Duration = Duration::from_secs(10);
    let Some((folder, builds)) =
        std::env::var_os("IBEX_BENCHMARKS").zip(std::env::var_os("IBEXSOLVE"))
    else {
        return;
    };
    let mut comparison = Comparison::new("ibex", "The real roots in a box", "IBEX");
    let scratch = tempfile::tempdir().unwrap();
    println!("{HEADER}");
    for (name, file) in systems_in(Path::new(&folder)) {
        let finished = |build: PathBuf| {
            let ibex = || {
                let mut command = Command::new(&build);
                command
                    .args(["-e", "1e-8", "-o"])
                    .arg(scratch.path().join("roots"))
                    .arg(file.with_extension("bch"));
                Some(command)
            };
            let [run] = alternating([&ibex], PATIENCE);
            let is_finished =
                |run: &Run| String::from_utf8_lossy(&run.output).contains("cpu time used");
            run.filter(is_finished).map(|run| run.milliseconds)
        };
        let best = std::env::split_paths(&builds).filter_map(finished).reduce(f64::min);
        let theirs =
            best.map_or(Timing::Stopped(PATIENCE.as_secs_f64() * 1e3), Timing::Milliseconds);
        let [own] = alternating([&|| ours(&file, &["--threads=1"])], PATIENCE);
        note(&mut comparison, "IBEX's benchmarks", &name, &own, theirs);
    }
    comparison.finish();
}

fn with_box(equations: &[String], side: &str) -> String {
    format!("{};\nbox: {side}\n", equations.join(";\n"))
}

/// A family whose equation i has only the variables near xᵢ.
struct Banded {
    name: &'static str,
    /// In `L`, `M` and `R` for xᵢ₋₁, xᵢ and xᵢ₊₁, `T` for i/(n + 1), `H` for 1/(n + 1), and `S` for the sum of
    /// xⱼ·(1 + xⱼ) over the other j from i − 5 to i + 1.
    equation: &'static str,
    /// The value of xₙ₊₁. That of x₀ is 0.
    last: i32,
    side: &'static str,
}

const BANDED: [Banded; 5] = [
    Banded {
        name: "Broyden tridiagonal",
        equation: "(3 - 2*M)*M - L - 2*R + 1",
        last: 0,
        side: "[-100, 100]",
    },
    Banded {
        name: "Broyden banded",
        equation: "M*(2 + 5*M^2) + 1 - (S)",
        last: 0,
        side: "[-100, 100]",
    },
    Banded {
        name: "boundary value",
        equation: "2*M - L - R + H^2*(M + T + 1)^3/2",
        last: 0,
        side: "[-100, 100]",
    },
    Banded {
        name: "Troesch",
        equation: "2*M - L - R + 10*H^2*sinh(10*M)",
        last: 1,
        side: "[-10, 10]",
    },
    Banded { name: "Bratu", equation: "2*M - L - R - H^2*exp(M)", last: 0, side: "[-1e8, 20]" },
];

impl Banded {
    fn equations(&self, n: usize) -> Vec<String> {
        let x = |j: usize| match j {
            0 => "0".into(),
            _ if j > n => self.last.to_string(),
            _ => format!("x{j}"),
        };
        let equation = |i: usize| {
            let others = (i.saturating_sub(5).max(1)..=n.min(i + 1)).filter(|&j| j != i);
            let sum = Vec::from_iter(others.map(|j| format!("x{j}*(1 + x{j})"))).join(" + ");
            let [t, h] = [i, 1].map(|numerator| format!("({numerator}/{})", n + 1));
            let parts =
                [('L', x(i - 1)), ('M', x(i)), ('R', x(i + 1)), ('T', t), ('H', h), ('S', sum)];
            parts
                .iter()
                .fold(self.equation.to_owned(), |text, (name, part)| text.replace(*name, part))
        };
        (1..=n).map(equation).collect()
    }

    /// The time and the memory on one thread, as a cell of the table.
    fn measured(&self, n: usize) -> String {
        const PATIENCE: Duration = Duration::from_secs(20);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, with_box(&self.equations(n), self.side)).unwrap();
        let solve = || ours(file.path(), &["--threads=1"]);
        let [Some(run)] = alternating([&solve], PATIENCE) else { panic!("the command starts") };
        let is_complete = serde_json::from_slice(&run.output)
            .is_ok_and(|report: Value| report["complete"] == true);
        match (is_complete, run.mebibytes > 0.0) {
            (false, _) => format!("over {} s", PATIENCE.as_secs()),
            (true, false) => format!("{} ms", short(run.milliseconds)),
            (true, true) => format!("{} ms, {:.0} MiB", short(run.milliseconds), run.mebibytes),
        }
    }
}

fn banded() {
    println!("| family | side | n = 30 | 100 | 300 | 1,000 |\n|{}", " --- |".repeat(6));
    for family in &BANDED {
        let cells = [30, 100, 300, 1000].map(|n| family.measured(n));
        println!("| {} | {} | {} |", family.name, family.side, cells.join(" | "));
    }
}

fn main() {
    run_chosen(&[("msolve", beside_msolve), ("ibex", beside_ibex), ("banded", banded)]);
}
