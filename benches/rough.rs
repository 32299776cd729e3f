//! From rough points: how often the answer is right, what a certificate costs, and what double-double costs.

mod support;

use multizero::linalg::Faer;
use multizero::scalar::{Complex, DoubleDouble};
use multizero::{Analyzer, Auto, Claim, Point};
use support::{Case, geometric_mean, milliseconds, short};

/// Milliseconds for `structure` at the root, `certify` to `deflated` from 1e-6 off, and `structure` in double-double.
fn costs(case: &Case) -> [f64; 3] {
    macro_rules! costs_in {
        ($float:ty, $double_double:ty) => {{
            let (analyzer, near) = (
                Analyzer::<$float, Faer>::new().strongest_claim(Claim::Deflated),
                case.near(1e-6, 0),
            );
            [
                milliseconds(|| analyzer.structure(&case.system, &case.root).unwrap()),
                milliseconds(|| analyzer.certify(&case.system, &near).unwrap()),
                milliseconds(|| {
                    Analyzer::<$double_double, Faer>::new()
                        .structure(&case.system, &case.root)
                        .unwrap()
                }),
            ]
        }};
    }
    if case.is_real() {
        costs_in!(f64, DoubleDouble)
    } else {
        costs_in!(Complex<f64>, Complex<DoubleDouble>)
    }
}

fn large_roots_at_fractions() {
    const MOST_MULTIPLICITY: usize = 1024;
    let auto = Analyzer::<Auto, Faer>::new();
    println!("\n| moved system, 1e-10 off | μ | structure, ms | certify, ms | claim |");
    println!("|{}", " --- |".repeat(5));
    for case in support::large() {
        let truth = auto.structure(&case.system, &case.root).unwrap();
        if truth.multiplicity() > MOST_MULTIPLICITY {
            continue;
        }
        let (moved, mut claim) = (case.moved(), String::new());
        let (system, start) = (&moved.system, &moved.near(1e-10, 0));
        let structure = milliseconds(|| {
            assert_eq!(auto.structure(system, start).unwrap().hilbert(), truth.hilbert());
        });
        let certify = milliseconds(|| {
            claim = auto.certify(system, start).unwrap().certificate().claim().to_string();
        });
        let times = [structure, certify].map(short).join(" | ");
        println!("| {} | {} | {times} | {claim} |", case.name, truth.multiplicity());
    }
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
        "\n| system | structure, ms | certify, ms | ratio | double-double ratio |\n| --- | --- | --- | --- | --- |"
    );
    let mut ratios = [Vec::new(), Vec::new()];
    for case in small.iter().chain(support::scale().iter().filter(|case| case.name != "kss10")) {
        let [structure, certify, double_double] = costs(case);
        println!(
            "| {} | {} |",
            case.name,
            [structure, certify, certify / structure, double_double / structure]
                .map(short)
                .join(" | ")
        );
        ratios
            .iter_mut()
            .zip([certify, double_double])
            .for_each(|(ratios, time)| ratios.push(time / structure));
    }
    let [certify, double_double] =
        ratios.map(|ratios| short(geometric_mean(&ratios[..small.len()])));
    println!(
        "\ngeometric means over the small systems: certify {certify}, double-double {double_double}"
    );
    large_roots_at_fractions();
}
