//! `certify` of a simple root in two variables, beside three steps of Newton's method on nalgebra's LU. Then small calls
//! from text, which `python_calls.py` repeats in Python.

mod support;

use std::hint::black_box;

use multizero::{Analyzer, Claim, Evaluator, System, rump_search, scalar::Interval};
use nalgebra::{DMatrix, DVector, Matrix2, Vector2};
use support::{milliseconds, short};

const START: [f64; 2] = [1.931_851_7, 0.517_638_1];

fn values(x: f64, y: f64) -> [f64; 2] {
    [x * x + y * y - 4.0, x * y - 1.0]
}

fn jacobian_by_rows(x: f64, y: f64) -> [f64; 4] {
    [2.0 * x, 2.0 * y, y, x]
}

/// As in a program that takes systems of any size.
fn newton_on_the_heap() -> DVector<f64> {
    let mut x = DVector::from_row_slice(&black_box(START));
    for _ in 0..3 {
        let jacobian = DMatrix::from_row_slice(2, 2, &jacobian_by_rows(x[0], x[1]));
        x -= jacobian.lu().solve(&DVector::from_row_slice(&values(x[0], x[1]))).unwrap();
    }
    x
}

fn newton_of_fixed_size() -> Vector2<f64> {
    let mut x = Vector2::from(black_box(START));
    for _ in 0..3 {
        let jacobian = Matrix2::from_row_slice(&jacobian_by_rows(x[0], x[1]));
        x -= jacobian.lu().solve(&Vector2::from(values(x[0], x[1]))).unwrap();
    }
    x
}

/// One call is too short for the clock, so a thousand are timed.
fn microseconds<R>(run: impl Fn() -> R) -> f64 {
    milliseconds(|| (0..1000).for_each(|_| _ = black_box(run())))
}

fn calls_from_text() {
    const SIMPLE: &str = "x^2 + y^2 - 4; x*y - 1";
    const ELEVENFOLD: &str = "x^3 - y*z; y^3 - x*z; z^3 - x*y";
    let auto = Analyzer::auto();
    let row = |name: &str, text: &str, call: &dyn Fn(&System)| {
        let system: System = text.parse().unwrap();
        let times = [microseconds(|| call(&text.parse().unwrap())), microseconds(|| call(&system))];
        println!("| {name} | {} | {} |", short(times[0]), short(times[1]));
    };
    println!("\n| call | text, µs | a `System`, µs |\n| --- | --- | --- |");
    row("`certify`, a simple root", SIMPLE, &|system| drop(auto.certify(system, &START).unwrap()));
    row("`certify`, multiplicity 11", ELEVENFOLD, &|system| {
        drop(auto.certify(system, &[0; 3]).unwrap())
    });
    row("`solve`, four roots", SIMPLE, &|system| drop(auto.all_roots(system).unwrap()));
}

fn main() {
    let system: System = "x^2 + y^2 - 4; x*y - 1".parse().unwrap();
    let (auto, named) = (Analyzer::auto(), Analyzer::<f64>::new());
    assert_eq!(named.certify(&system, &START).unwrap().certificate().claim(), Claim::Exact);
    let root = named.structure(&system, &START).unwrap().real_point().unwrap();
    let enclosed = Evaluator::<Interval>::new(&system).unwrap();
    let newton = microseconds(newton_on_the_heap);
    println!("| job | µs | ratio |\n| --- | --- | --- |");
    for (job, time) in [
        ("three steps, `DMatrix`", newton),
        ("three steps, `Matrix2`", microseconds(newton_of_fixed_size)),
        ("`structure` in `f64`", microseconds(|| named.structure(&system, &START))),
        ("`rump_search` at the root", microseconds(|| rump_search(&enclosed, &root).unwrap())),
        ("`certify` in `f64`", microseconds(|| named.certify(&system, &START))),
        ("`certify` with `Auto`", microseconds(|| auto.certify(&system, &START))),
    ] {
        println!("| {job} | {} | {} |", short(time), short(time / newton));
    }
    calls_from_text();
}
