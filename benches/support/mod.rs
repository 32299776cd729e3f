//! The systems and the clock that the benchmarks share. Each benchmark uses a part.
#![allow(dead_code)]

pub mod comparison;
pub mod curves;
pub mod families;
pub mod processes;
pub mod special;

use std::time::{Duration, Instant};

use multizero::formats::Problem;
use multizero::scalar::Scalar;
use multizero::{Number, System};

pub const TWELVE: &str =
    "cmbs1 cmbs2 mth191 decker2 ojika2 ojika3 kss5 caprasse cyclic9 dz1 dz2 dz3";
const OTHER_EXAMPLES: &str =
    "running overdetermined lecerf appendix trefoil-polar ojika1 griewank-osborne univariate";
const DISGUISED: &str = "running cmbs1 mth191 a6 d4 e6 e8 x9 z11 p8 q10";
const SCALE: &str = "kss6 kss7 kss8 kss9 kss10 deep32 deep128 deep512 wide100 wide1000 \
                     dense2x10 dense3x4 dense3x6 dense4x3 dense4x4 dense6x2 dense8x2";

pub struct Case {
    pub name: String,
    pub system: System,
    pub root: Vec<Number>,
}

impl Case {
    pub fn new(name: String, text: &str) -> Self {
        let problem: Problem = text.parse().unwrap();
        Self { name, system: problem.system().clone(), root: problem.points()[0].clone() }
    }

    pub fn is_real(&self) -> bool {
        self.root.iter().all(Number::is_real)
    }

    /// The root, with each coordinate moved by 0.3 to 1 times `distance`.
    pub fn near(&self, distance: f64, seed: u32) -> Vec<Number> {
        let offset = |k: u32| {
            let wave = (f64::from(k + 1 + 17 * seed) * 12.9898).sin();
            Number::from_float(distance * (0.3 + 0.7 * wave.abs()).copysign(wave)).unwrap()
        };
        let moved = |(x, k): (&Number, u32)| {
            if self.is_real() {
                x + &offset(k)
            } else {
                x + &Number::complex(offset(k), offset(k + 100))
            }
        };
        self.root.iter().zip(0..).map(moved).map(|x| x.rounded(17)).collect()
    }

    pub fn distance_to(&self, point: &[Number]) -> f64 {
        self.root.iter().zip(point).map(|(a, b)| (a - b).magnitude()).fold(0.0, f64::max)
    }
}

fn load(folder: &str, prefix: &str, names: &str) -> Vec<Case> {
    let case = |name: &str| {
        let text =
            std::fs::read_to_string(format!("{}/{folder}/{name}.poly", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        Case::new(format!("{prefix}{name}"), &text)
    };
    names.split_whitespace().map(case).collect()
}

pub fn examples(names: &str) -> Vec<Case> {
    load("examples/systems", "", names)
}

/// The 31 small systems.
pub fn small() -> Vec<Case> {
    let disguised = load("benches/systems/disguised", "disguised ", DISGUISED);
    examples(TWELVE).into_iter().chain(examples(OTHER_EXAMPLES)).chain(disguised).collect()
}

pub fn scale() -> Vec<Case> {
    load("benches/systems/scale", "", SCALE)
}

/// Multiplicities from 900 to 10,000.
pub fn large() -> Vec<Case> {
    let sizes = [(2, 30), (2, 50), (2, 100), (3, 10), (3, 13), (4, 6), (5, 4), (10, 2)];
    let dense = sizes.map(|(n, d)| Case::new(format!("dense{n}x{d}"), &families::dense(n, d)));
    let others = [("kss11", families::kss(11)), ("deep8192", families::deep(13))];
    dense.into_iter().chain(others.map(|(name, text)| Case::new(name.into(), &text))).collect()
}

/// Runs the parts of a benchmark that its arguments name, or all if they name none.
pub fn run_chosen(parts: &[(&str, fn())]) {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            part();
            println!();
        }
    }
}

/// The median in milliseconds of the runs that fit in 0.2 s, after one to warm up. If that one takes a second, it counts.
pub fn milliseconds<R>(mut run: impl FnMut() -> R) -> f64 {
    let first = Instant::now();
    std::hint::black_box(run());
    if first.elapsed().as_secs() > 0 {
        return first.elapsed().as_secs_f64() * 1e3;
    }
    let (begin, mut times) = (Instant::now(), Vec::new());
    while times.is_empty() || begin.elapsed() < Duration::from_millis(200) {
        let start = Instant::now();
        std::hint::black_box(run());
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    median(times).unwrap()
}

pub fn median(mut times: Vec<f64>) -> Option<f64> {
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).copied()
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Three significant digits.
pub fn short(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).max(0.0) as usize)
}
