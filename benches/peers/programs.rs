//! Running the peers. Each times itself, so its start-up is left out.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use multizero::{Number, Polynomial};

use crate::support::Case;
use crate::support::comparison::Timing;

const PATIENCE: Duration = Duration::from_secs(10);
const START_UP: Duration = Duration::from_secs(3);

/// Runs a script whose last words are the multiplicity and the milliseconds.
fn run(program: &str, flags: &[&str], script: &str, multiplicity: usize) -> Timing {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let mut command = Command::new(program);
    command
        .args(flags)
        .arg(file.path())
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let Ok(mut child) = command.spawn() else { return Timing::Missing("not installed") };
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > PATIENCE + START_UP {
            child.kill().and_then(|()| child.wait()).unwrap();
            return Timing::Stopped(PATIENCE.as_secs_f64() * 1e3);
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let mut output = String::new();
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    match output
        .split_whitespace()
        .rev()
        .take(2)
        .map(str::parse)
        .collect::<Result<Vec<f64>, _>>()
        .as_deref()
    {
        Ok(&[time, found]) if found == multiplicity as f64 => Timing::Milliseconds(time),
        Ok([_, _]) => Timing::Missing("wrong μ"),
        _ => Timing::Missing("failed"),
    }
}

/// The variables, renamed so that no peer takes them for its own words.
fn names(case: &Case) -> Vec<String> {
    (1..=case.root.len()).map(|k| format!("v{k}")).collect()
}

/// The shift to the root and a standard basis in a local order, over the rationals.
pub fn singular(case: &Case, multiplicity: usize) -> Timing {
    if !case.root.iter().all(|x| x.as_rational().is_some()) {
        return Timing::Missing("irrational");
    }
    // Singular has no decimals over the rationals.
    let fraction = |value: &Number| {
        let (numerator, denominator) = value.as_rational().unwrap().to_digits();
        format!("({numerator}/{denominator})")
    };
    let names = names(case);
    let sum = |equation: &Polynomial| {
        let terms = equation.terms().map(|(m, c)| format!("{}*{}", fraction(c), m.to_text(&names)));
        Vec::from_iter(terms).join(" + ")
    };
    let equations = Vec::from_iter(case.system.equations().iter().map(sum)).join(", ");
    let shift: Vec<String> =
        names.iter().zip(&case.root).map(|(name, x)| format!("{name} + {}", fraction(x))).collect();
    let script = format!(
        "system(\"--ticks-per-sec\", 1000000); ring r = 0, ({}), ds; ideal f = {equations}; map shift = r, {};
         ideal g; int runs; int start = rtimer;
         while (runs == 0 || rtimer - start < 200000) {{ g = std(shift(f)); runs++; }}
         int micros = (rtimer - start) * 10 div runs; print(string(vdim(g)) + \" \" + string(micros) + \"e-4\"); quit;",
        names.join(", "),
        shift.join(", ")
    );
    run("Singular", &["-q"], &script, multiplicity)
}

/// `zeroDimensionalDual` over CC; the second run counts, unless the first takes over 2 s.
pub fn macaulay2(case: &Case, multiplicity: usize) -> Timing {
    let names = names(case);
    let equations = case.system.equations().iter().map(|equation| equation.to_text(&names));
    let equations = Vec::from_iter(equations).join(", ");
    let point: Vec<String> =
        case.root.iter().map(|x: &Number| format!("toCC({x:.17})").replace('i', "ii")).collect();
    let script = format!(
        "needsPackage \"NoetherianOperators\"; R = CC[{}]; I = ideal({}); p = matrix {{{{{}}}}};
         t = elapsedTiming zeroDimensionalDual(p, I); if t#0 < 2 then t = elapsedTiming zeroDimensionalDual(p, I);
         print(toString dim t#1 | \" \" | toString(1000 * t#0));",
        names.join(", "),
        equations.replace('i', "ii"),
        point.join(", ")
    );
    run("M2", &["--script"], &script, multiplicity)
}
