//! `multizero solve` beside msolve, process against process, and its growth with the variables on dense and banded systems.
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
fn compare(name: &str, text: &str) -> (f64, Option<f64>) {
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
    let [own, other] = alternating([&solve, &|| Some(msolve(&theirs))], Duration::MAX);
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
        let solve = || {
            let mut command = Command::new(env!("CARGO_BIN_EXE_multizero"));
            command.args(["solve", "--json", "--threads=1"]).arg(file.path());
            Some(command)
        };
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

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/systems/boxes");
    let mut files: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    println!("| system | roots | multizero, ms | msolve, ms |\n| --- | --- | --- | --- |");
    let of_file = |path: &PathBuf| {
        compare(
            &path.file_stem().unwrap().to_string_lossy(),
            &std::fs::read_to_string(path).unwrap(),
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
    // Broyden's system has 2ⁿ complex roots, and msolve works on them all.
    for n in [5, 8, 10] {
        compare(&format!("Broyden, n = {n}"), &with_box(&BANDED[0].equations(n), "[-2, 2]"));
    }
    for n in 3..=8 {
        compare(&format!("Katsura, n = {n}"), &with_box(&katsura(n), "[-1, 1]"));
    }
    println!(
        "\n| family | side | n = 30 | 100 | 300 | 1,000 |\n| --- | --- | --- | --- | --- | --- |"
    );
    for family in &BANDED {
        let cells = [30, 100, 300, 1000].map(|n| family.measured(n));
        println!("| {} | {} | {} |", family.name, family.side, cells.join(" | "));
    }
}
