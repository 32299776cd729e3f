//! From rough points: how often the answer is right, what a certificate costs, and what double-double costs.

mod support;

use multizero::linalg::Faer;
use multizero::scalar::{Complex, DoubleDouble};
use multizero::{Analyzer, Auto, Point, Supports};
use support::{Case, geometric_mean, milliseconds, short};

/// Milliseconds for the structure at the root, with its table.
fn with_table<T>(case: &Case) -> f64
where
    Faer: Supports<T>,
{
    let analyzer = Analyzer::<T, Faer>::new();
    milliseconds(|| analyzer.ring(&analyzer.structure(&case.system, &case.root).unwrap()).is_ok())
}

/// Milliseconds for `structure` and for `certify` from 1e-6 off, and the table in double-double as a multiple of that in `f64`.
fn costs(case: &Case) -> [f64; 3] {
    let (auto, near) = (Analyzer::<Auto, Faer>::new(), case.near(1e-6, 0));
    let double_double = match case.is_real() {
        true => with_table::<DoubleDouble>(case) / with_table::<f64>(case),
        false => with_table::<Complex<DoubleDouble>>(case) / with_table::<Complex<f64>>(case),
    };
    [
        milliseconds(|| auto.structure(&case.system, &near).unwrap()),
        milliseconds(|| auto.certify(&case.system, &near).unwrap()),
        double_double,
    ]
}

fn main() {
    let (small, auto) = (support::small(), Analyzer::<Auto, Faer>::new());
    println!("| distance | right | no answer | wrong |\n| --- | --- | --- | --- |");
    for distance in [1e-8, 1e-4, 1e-3, 1e-2] {
        let mut counts = [0; 3];
        for (case, seed) in small.iter().flat_map(|case| (0..10).map(move |seed| (case, seed))) {
            let truth = auto.structure(&case.system, &case.root).unwrap().hilbert();
            counts[match auto.structure(&case.system, &case.near(distance, seed)) {
                Ok(found)
                    if found.hilbert() == truth
                        && case.distance_to(&found.point().coordinates().unwrap()) < 1e-11 =>
                {
                    0
                }
                Err(_) => 1,
                Ok(_) => 2,
            }] += 1;
        }
        println!("| {distance:e} | {} | {} | {} |", counts[0], counts[1], counts[2]);
    }

    println!(
        "\n| system | structure, ms | certify, ms | double-double ratio |\n| --- | --- | --- | --- |"
    );
    let row = |case: &Case| {
        let costs = costs(case);
        println!("| {} | {} |", case.name, costs.map(short).join(" | "));
        costs
    };
    let rows: Vec<[f64; 3]> = small.iter().map(row).collect();
    let mean = |k: usize| short(geometric_mean(&Vec::from_iter(rows.iter().map(|row| row[k]))));
    println!("| geometric mean | {} |", [0, 1, 2].map(mean).join(" | "));
}
