//! The three backends on jobs of rising size, with the share of the time that is spent in each.

mod support;

use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use multizero::Analyzer;
use multizero::linalg::{Backend, Builtin, Faer, Matrix, Nalgebra};
use multizero::scalar::{DoubleDouble, Precision};
use support::families::{dense, kss};
use support::{Case, milliseconds, short};

/// The time in all backends so far.
static NANOSECONDS: AtomicU64 = AtomicU64::new(0);

fn timed<R>(call: impl FnOnce() -> R) -> R {
    let start = Instant::now();
    let result = call();
    NANOSECONDS.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
    result
}

/// The backend `B`, with a clock on each call.
struct Timed<B>(PhantomData<B>);

impl<T: Precision, B: Backend<T>> Backend<T> for Timed<B> {
    const NAME: &'static str = B::NAME;

    fn triangular(a: &Matrix<T>) -> Matrix<T> {
        timed(|| B::triangular(a))
    }

    fn svd(a: &Matrix<T>) -> (Vec<f64>, Matrix<T>) {
        timed(|| B::svd(a))
    }

    fn pivot_columns(a: &Matrix<T>) -> Vec<usize> {
        timed(|| B::pivot_columns(a))
    }

    fn symmetric_eigenvalues(a: &Matrix<T>) -> Vec<f64> {
        timed(|| B::symmetric_eigenvalues(a))
    }

    fn product(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        timed(|| B::product(a, b))
    }

    fn least_squares(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        timed(|| B::least_squares(a, b))
    }
}

/// The milliseconds for the structure with its table, and the backend's share of them.
fn cell<T: Precision, B: Backend<T>>(case: &Case, takes_shortcuts: bool) -> String {
    let analyzer = Analyzer::<T, Timed<B>>::new().shortcuts(takes_shortcuts);
    NANOSECONDS.store(0, Relaxed);
    let start = Instant::now();
    let time = milliseconds(|| {
        analyzer.ring(&analyzer.structure(&case.system, &case.root).unwrap()).unwrap();
    });
    let share = NANOSECONDS.load(Relaxed) as f64 / start.elapsed().as_nanos() as f64;
    format!("{} ({:.0}%)", short(time), 100.0 * share)
}

fn row<T: Precision>(case: &Case, takes_shortcuts: bool)
where
    Faer: Backend<T>,
    Nalgebra: Backend<T>,
    Builtin: Backend<T>,
{
    let multiplicity = Analyzer::auto().structure(&case.system, &case.root).unwrap().multiplicity();
    let cells = [cell::<T, Faer>, cell::<T, Nalgebra>, cell::<T, Builtin>];
    let cells = cells.map(|cell| cell(case, takes_shortcuts)).join(" | ");
    let name = format!("{}{}", case.name, if takes_shortcuts { "" } else { ", no shortcuts" });
    println!("| {name} | {multiplicity} | {} | {cells} |", T::NAME);
}

fn main() {
    println!("| system | μ | scalar | faer | nalgebra | builtin |\n|{}", " --- |".repeat(6));
    let kss = |n| Case::new(format!("kss{n}"), &kss(n));
    let dense = |n, d| Case::new(format!("dense{n}x{d}"), &dense(n, d));
    let larger = [dense(4, 4), dense(3, 13), kss(10), dense(5, 4), dense(10, 2)];
    for case in support::examples("cmbs1 dz1").iter().chain(&larger) {
        row::<f64>(case, true);
    }
    row::<f64>(&kss(10), false);
    for case in support::examples("cmbs1").iter().chain(&[dense(4, 4), dense(3, 10)]) {
        row::<DoubleDouble>(case, true);
    }
}
