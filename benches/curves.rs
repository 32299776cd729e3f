//! `solve` on pairs of cubic curves, as the inner loop of a geometry kernel calls it.
//! An argument keeps only the rows whose name holds it.

mod support;

use multizero::{Analyzer, System};
use support::curves::{Contact, Pair};
use support::{geometric_mean, median, short};

const PAIRS: usize = 200;
const RUNS: usize = 9;
const TOLERANCE: f64 = 1e-9;

/// The median of the runs. Each gets a new system, since a system keeps tables from its first use.
fn microseconds(analyzer: &Analyzer, pair: &Pair) -> f64 {
    let run = |system: System| {
        let start = std::time::Instant::now();
        std::hint::black_box(analyzer.solve(&system, &[0.0..=1.0, 0.0..=1.0]).unwrap());
        start.elapsed().as_secs_f64() * 1e6
    };
    median((0..RUNS).map(|_| run(pair.system())).collect()).unwrap()
}

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("| pair | geometric mean, µs | median | 9 of 10 within |\n| --- | --- | --- | --- |");
    for (name, contact, tolerance) in [
        ("crossing, as written", Contact::Crossing, None),
        ("crossing, with a tolerance", Contact::Crossing, Some(TOLERANCE)),
        ("junction, with a tolerance", Contact::Junction, Some(TOLERANCE)),
        ("tangency, with a tolerance", Contact::Tangency, Some(TOLERANCE)),
        ("osculation, with a tolerance", Contact::Osculation, Some(TOLERANCE)),
        ("tangency, as written", Contact::Tangency, None),
    ] {
        if !name.contains(&filter) {
            continue;
        }
        let (analyzer, mut count) = (Analyzer::auto().tolerance(tolerance), 0.0f64);
        let mut random = || {
            count += 1.0;
            (count.sin() * 43_758.545_3).rem_euclid(1.0)
        };
        let pairs = (0..PAIRS).map(|_| Pair::new(contact, &mut random));
        let mut times = Vec::from_iter(pairs.map(|pair| microseconds(&analyzer, &pair)));
        times.sort_by(f64::total_cmp);
        let figures = [geometric_mean(&times), times[PAIRS / 2], times[PAIRS * 9 / 10]];
        println!("| {name} | {} |", figures.map(short).join(" | "));
    }
}
