//! Timing whole processes, and the input of msolve.

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use multizero::{Monomial, Number, System};

use super::comparison::Timing;
use super::median;

/// Each time is the median of this many runs, which alternate between the programs.
const RUNS: usize = 7;
/// A run of more milliseconds than this is not repeated.
const LONG: f64 = 2000.0;

/// What a program has done.
#[derive(Default)]
pub struct Run {
    pub milliseconds: f64,
    /// The peak of its resident memory when it was last sampled; 0 without Linux's `/proc`, or for a short run.
    pub mebibytes: f64,
    pub output: Vec<u8>,
    pub was_stopped: bool,
}

/// The time of a run, if there is one.
pub fn timing(run: &Option<Run>) -> Timing {
    match run {
        Some(run) if run.was_stopped => Timing::Stopped(run.milliseconds),
        Some(run) => Timing::Milliseconds(run.milliseconds),
        None => Timing::Missing("-"),
    }
}

fn peak_mebibytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<f64>().ok()? / 1024.0)
}

/// `None` if the program does not start. It is killed after `patience`.
fn run_once(mut command: Command, patience: Duration) -> Option<Run> {
    const SAMPLING: Duration = Duration::from_millis(20);
    let start = Instant::now();
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let (mut stdout, (running, has_ended)) = (child.stdout.take()?, mpsc::channel::<()>());
    let reader = std::thread::spawn(move || {
        let mut output = Vec::new();
        stdout.read_to_end(&mut output).unwrap();
        drop(running);
        output
    });
    let mut mebibytes = 0.0;
    while has_ended.recv_timeout(SAMPLING) == Err(RecvTimeoutError::Timeout) {
        mebibytes = peak_mebibytes(child.id()).unwrap_or(mebibytes);
        if start.elapsed() > patience {
            child.kill().unwrap();
        }
    }
    child.wait().unwrap();
    Some(Run {
        was_stopped: start.elapsed() > patience,
        milliseconds: start.elapsed().min(patience).as_secs_f64() * 1e3,
        mebibytes,
        output: reader.join().unwrap(),
    })
}

/// For each program its last run, with the median time.
pub fn alternating<const N: usize>(
    programs: [&dyn Fn() -> Option<Command>; N],
    patience: Duration,
) -> [Option<Run>; N] {
    let mut runs: [Vec<Run>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..RUNS {
        for (program, runs) in programs.iter().zip(&mut runs) {
            if runs.iter().all(|run| run.milliseconds < LONG) {
                runs.extend(program().and_then(|command| run_once(command, patience)));
            }
        }
    }
    runs.map(|mut runs| {
        let milliseconds = median(runs.iter().map(|run| run.milliseconds).collect())?;
        Some(Run { milliseconds, ..runs.pop()? })
    })
}

/// msolve on a file. The program is taken from the environment variable `MSOLVE`, or else from the `PATH`.
pub fn msolve(file: &Path) -> Command {
    let mut command =
        Command::new(std::env::var_os("MSOLVE").unwrap_or_else(|| OsString::from("msolve")));
    command.arg("-f").arg(file);
    command
}

/// The system in msolve's format; `None` unless its coefficients are fractions.
pub fn for_msolve(system: &System) -> Option<String> {
    let names = system.variables();
    let term = |(monomial, value): (&Monomial, &Number)| {
        let (numerator, denominator) = value.as_rational()?.to_digits();
        let fraction =
            if denominator == "1" { numerator } else { format!("{numerator}/{denominator}") };
        Some(if monomial.degree() == 0 {
            fraction
        } else {
            format!("{fraction}*{}", monomial.to_text(names))
        })
    };
    let mut equations = Vec::new();
    for equation in system.equations() {
        equations.push(
            equation.terms().map(term).collect::<Option<Vec<_>>>()?.join("+").replace("+-", "-"),
        );
    }
    Some(format!("{}\n0\n{}\n", names.join(","), equations.join(",\n")))
}
