//! The count in a polydisc, and the claim `exact` at algebraic roots: times and radii.

mod support;

use multizero::{Analyzer, Claim, System};
use support::{geometric_mean, milliseconds, short};

/// Above this multiplicity, few of the large systems get a count within the limits.
const LARGEST: usize = 128;

fn counts() {
    let analyzer = Analyzer::auto().isolate(true);
    let (mut times, mut radii) = (Vec::new(), Vec::new());
    let small = support::small();
    let count = small.len();
    println!("| system | μ | breadth | ms | radius |\n| --- | --- | --- | --- | --- |");
    for (i, case) in small.into_iter().chain(support::scale()).enumerate() {
        let structure = analyzer.structure(&case.system, &case.root).unwrap();
        if i >= count && structure.multiplicity() > LARGEST {
            continue;
        }
        let certify = || analyzer.certify(&case.system, &case.root).unwrap();
        let Some(radius) = certify().certificate().isolation().map(|i| i.largest_radius().to_f64())
        else {
            println!("| {} | no count | | | |", case.name);
            continue;
        };
        let time = milliseconds(certify);
        if i < count {
            times.push(time);
            radii.push(radius);
        } else {
            let (size, breadth) = (structure.multiplicity(), structure.breadth());
            println!("| {} | {size} | {breadth} | {} | {radius:.1e} |", case.name, short(time));
        }
    }
    let (time, radius) = (short(geometric_mean(&times)), geometric_mean(&radii));
    println!("| {} small systems, geometric mean | | | {time} | {radius:.1e} |", times.len());
}

/// A root of multiplicity 5 in two variables, at the real root above 1 of x^d − x − 1.
fn fields() {
    println!("\n| degree of the field | claim | ms |\n| --- | --- | --- |");
    for degree in [2, 4, 8, 16, 32] {
        let (p, q) = (format!("(x^{degree} - x - 1)"), "(y - x^2/3 + 1/7)");
        let system: System = format!("{p}^2 + {q}^3; {p}*{q}").parse().unwrap();
        let x = (0..60).fold(1.0f64, |x, _| (x + 1.0).powf(1.0 / f64::from(degree)));
        let certify = || Analyzer::auto().certify(&system, &[x, x * x / 3.0 - 1.0 / 7.0]).unwrap();
        let claim: Claim = certify().certificate().claim();
        println!("| {degree} | {claim} | {} |", short(milliseconds(certify)));
    }
}

fn main() {
    counts();
    fields();
}
