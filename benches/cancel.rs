//! How soon a cancelled job stops: the longest time between two calls of the observer in its first
//! seconds, and the longest time from an observer's `Break` to the return. Name cases to run only those.

mod support;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use multizero::linalg::{Exact, Nalgebra};
use multizero::scalar::{DoubleDouble, Rational};
use multizero::{Analyzer, Auto, Claim, Method, Number, Polynomial, Result, Supports, System};

/// Each job is cancelled at these times, in milliseconds, or at the next call of the observer.
const MOMENTS: [u64; 6] = [7, 30, 110, 330, 900, 2500];

#[derive(Clone, Copy)]
struct Log {
    last_call: Instant,
    silence: Duration,
}

fn measure<T, B: Supports<T>>(
    name: &str,
    analyzer: &Analyzer<T, B>,
    job: impl Fn(&Analyzer<T, B>) -> Result<()>,
) {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if !wanted.is_empty() && !wanted.iter().any(|word| name.contains(word)) {
        return;
    }
    let (mut silence, mut way_out) = (Duration::ZERO, Duration::ZERO);
    for moment in MOMENTS.map(Duration::from_millis) {
        let start = Instant::now();
        let log = Arc::new(Mutex::new(Log { last_call: start, silence }));
        let shared = Arc::clone(&log);
        let outcome = job(&analyzer.clone().observer(move |_| {
            let mut log = shared.lock().unwrap();
            *log = Log {
                last_call: Instant::now(),
                silence: log.silence.max(log.last_call.elapsed()),
            };
            if start.elapsed() < moment {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        }));
        let log = *log.lock().unwrap();
        (silence, way_out) = (log.silence, way_out.max(log.last_call.elapsed()));
        if outcome != Err(multizero::Error::Cancelled) {
            break;
        }
    }
    println!("| {name} | {} | {} |", silence.as_millis(), way_out.as_millis());
}

fn certify<T, B: Supports<T>>(
    name: &str,
    analyzer: Analyzer<T, B>,
    system: &System,
    point: &[Number],
) {
    // A system keeps its expansion, which a fresh one has yet to compute.
    let fresh = || System::new(system.variables(), system.equations().to_vec());
    let systems: Mutex<Vec<_>> = Mutex::new(MOMENTS.map(|_| fresh().unwrap()).into());
    let spent = Mutex::new(Vec::new());
    measure(name, &analyzer, |analyzer| {
        let system = systems.lock().unwrap().pop().unwrap();
        spent.lock().unwrap().push(system.clone());
        analyzer.certify(&system, point).map(drop)
    });
}

fn banded(n: usize) -> System {
    let x = |k: usize| Polynomial::variable(k % n);
    let equations = (0..n).map(|k| x(k).pow(2) + 3 * x(k + 1) + 2 * x(k + n - 1) - 6);
    System::new((0..n).map(|k| format!("x{k}")), equations).unwrap()
}

fn main() {
    println!("| job | longest silence, ms | longest way out, ms |\n| --- | --- | --- |");
    let near_ones = vec![Number::from(1.000_000_1); 4000];
    certify("a simple root in 4,000 variables", Analyzer::<f64>::new(), &banded(4000), &near_ones);
    let sheared: System = "(x + 2*y - 1)^25; (x - y + 2)^20".parse().unwrap();
    certify("sheared powers", Analyzer::auto(), &sheared, &[(-1.0001).into(), 1.0002.into()]);
    let cube: System = "(x^2 - 2)^3 + y; y^2".parse().unwrap();
    certify("3,000 digits", Analyzer::auto().digits(3000), &cube, &[1.414.into(), 0.into()]);
    for case in support::examples("dz1").into_iter().chain(support::scale()) {
        let (name, system, root, near) =
            (&case.name, &case.system, &case.root, &case.near(1e-8, 0));
        if ["kss10", "deep512", "wide1000", "dense3x6", "dense4x4", "dense8x2"]
            .contains(&name.as_str())
        {
            certify(&format!("{name}, rough"), Analyzer::auto(), system, near);
            certify(
                &format!("{name}, nearby"),
                Analyzer::auto().strongest_claim(Claim::Nearby),
                system,
                root,
            );
            certify(&format!("{name}, rational"), Analyzer::<Rational, Exact>::new(), system, root);
            certify(
                &format!("{name}, dd on nalgebra"),
                Analyzer::<DoubleDouble, Nalgebra>::new(),
                system,
                root,
            );
            measure(&format!("{name}, degree"), &Analyzer::auto(), |analyzer| {
                analyzer.degree(system, root).map(drop)
            });
        } else if name == "dz1" {
            certify(
                "dz1, Macaulay's method",
                Analyzer::<f64, Auto>::new().method(Method::Macaulay),
                system,
                root,
            );
            certify("dz1, isolated", Analyzer::auto().isolate(true), system, root);
            certify(
                "dz1, deflated",
                Analyzer::auto().strongest_claim(Claim::Deflated),
                system,
                root,
            );
        }
    }
}
