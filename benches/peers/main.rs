//! One root, beside Singular and Macaulay2 where they are installed. The arguments choose among `singular` and `macaulay2`.

mod programs;
#[path = "../support/mod.rs"]
mod support;

use multizero::Analyzer;
use support::comparison::{Comparison, Timing};
use support::{Case, milliseconds, run_chosen, special};

/// A rough point is this far from the root.
const ROUGH: f64 = 1e-12;

/// Macaulay2 finishes no system of a higher multiplicity.
const MOST_FOR_MACAULAY2: usize = 100;

/// The even members of `kss` have special initial forms.
fn is_generic(case: &Case) -> bool {
    !["kss6", "kss8", "kss10"].contains(&case.name.as_str())
}

/// Both programs prove the multiplicity and the Hilbert function at the exact root.
fn singular() {
    let (generic, even_kss): (Vec<Case>, Vec<Case>) =
        support::scale().into_iter().chain(support::large()).partition(is_generic);
    let kinds = [
        ("small", support::small()),
        ("large, generic or deep", generic),
        ("large, not generic", special::all().into_iter().chain(even_kss).collect()),
    ];
    let mut comparison =
        Comparison::new("singular", "The multiplicity at an exact root, proved", "Singular");
    println!(
        "| system | μ | certify, ms | from {ROUGH:e} off, ms | Singular, ms |\n|{}",
        " --- |".repeat(5)
    );
    let analyzer = Analyzer::auto();
    for (kind, cases) in kinds {
        for case in cases {
            let multiplicity = analyzer.structure(&case.system, &case.root).unwrap().multiplicity();
            let [exact, rough] = [case.root.clone(), case.near(ROUGH, 0)].map(|point| {
                let mut is_right = false;
                let time = milliseconds(|| {
                    let root = analyzer.certify(&case.system, &point);
                    is_right = root.is_ok_and(|root| root.multiplicity() == multiplicity);
                });
                if is_right { Timing::Milliseconds(time) } else { Timing::Missing("none") }
            });
            let theirs = programs::singular(&case, multiplicity);
            println!("| {} | {multiplicity} | {exact} | {rough} | {theirs} |", case.name);
            comparison.add(kind, &case.name, exact, theirs);
        }
    }
    comparison.finish();
}

/// Both programs give the dual basis in floats.
fn macaulay2() {
    let mut comparison = Comparison::new("macaulay2", "The dual basis", "Macaulay2");
    println!("| system | μ | multizero, ms | Macaulay2, ms |\n|{}", " --- |".repeat(4));
    let analyzer = Analyzer::auto();
    for (kind, cases) in [("small", support::small()), ("larger", support::scale())] {
        for case in cases {
            let structure = || analyzer.structure(&case.system, &case.root).unwrap();
            let multiplicity = structure().multiplicity();
            if multiplicity <= MOST_FOR_MACAULAY2 || kind == "small" {
                let ours =
                    Timing::Milliseconds(milliseconds(|| _ = analyzer.ring(&structure()).unwrap()));
                let theirs = programs::macaulay2(&case, multiplicity);
                println!("| {} | {multiplicity} | {ours} | {theirs} |", case.name);
                comparison.add(kind, &case.name, ours, theirs);
            }
        }
    }
    comparison.finish();
}

fn main() {
    run_chosen(&[("singular", singular), ("macaulay2", macaulay2)]);
}
