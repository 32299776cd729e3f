//! Sweeps, bifurcations and critical points, on all cores. An argument keeps only the rows whose name holds it.

mod support;

use multizero::formats::ParametricProblem;
use multizero::{Analyzer, System};
use support::{milliseconds, short};

/// The amplitude of a forced Duffing oscillator, by its detuning and its force.
const DUFFING: &str = "parameters: d = [-0.2, 0.4], f = [0.001, 0.05]
    (3/4*(u^2 + v^2) - d)*u + 11/400*v + f; (3/4*(u^2 + v^2) - d)*v - 11/400*u
    box: [-3, 3]";
const PLATFORM: &str = include_str!("../examples/systems/platform.poly");

/// Second differences on n points between zero ends, each plus a reaction term in `u`.
fn chain(n: usize, reaction: &str, range: &str, side: &str) -> String {
    let at = |i: usize| if (1..=n).contains(&i) { format!("x{i}") } else { "0".into() };
    let equation = |i: usize| {
        format!("{} - 2*x{i} + {} + {};\n", at(i - 1), at(i + 1), reaction.replace('u', &at(i)))
    };
    format!("parameters: k = {range}\n{}box: {side}", String::from_iter((1..=n).map(equation)))
}

fn bratu(n: usize) -> String {
    chain(n, &format!("k*exp(u)/{}", (n + 1).pow(2)), "[0.1, 5]", "[0, 4]")
}

/// The number of roots of all samples.
fn sweep(text: &str, steps: usize) -> usize {
    let problem: ParametricProblem = text.parse().unwrap();
    let sweep = Analyzer::auto()
        .sweep(problem.system(), problem.search_box().unwrap(), problem.ranges(), steps)
        .unwrap();
    assert!(sweep.is_complete());
    sweep.samples().iter().flat_map(|sample| &sample.solution).map(|list| list.roots().len()).sum()
}

fn bifurcations(text: &str) -> usize {
    let problem: ParametricProblem = text.parse().unwrap();
    let list = Analyzer::auto()
        .bifurcations(problem.system(), problem.search_box().unwrap(), problem.ranges())
        .unwrap();
    assert!(list.is_complete() && list.points().iter().all(|point| point.is_proved));
    list.points().len()
}

fn critical(text: &str) -> usize {
    let list =
        Analyzer::auto().critical_points(&text.parse::<System>().unwrap(), &[-6..=6]).unwrap();
    assert!(
        list.is_complete()
            && list.points().iter().all(|point| point.is_proved && point.kind.is_some())
    );
    list.points().len()
}

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let jobs: [(&str, &dyn Fn() -> usize); 10] = [
        ("sweep, 4,096 samples of two cubics", &|| sweep(DUFFING, 64)),
        ("sweep, 4,096 samples of the platform", &|| sweep(PLATFORM, 64)),
        ("folds, Bratu in 10 variables", &|| bifurcations(&bratu(10))),
        ("folds, Bratu in 20 variables", &|| bifurcations(&bratu(20))),
        ("folds, Bratu in 30 variables", &|| bifurcations(&bratu(30))),
        ("pitchforks, a cubic chain in 10 variables", &|| {
            bifurcations(&chain(10, "k*u - u^3", "[0, 0.5]", "[-2, 2]"))
        }),
        ("cusps, the platform", &|| bifurcations(PLATFORM)),
        ("critical points, Himmelblau's function", &|| {
            critical("(x^2 + y - 11)^2 + (x + y^2 - 7)^2")
        }),
        ("critical points, x⁴ + y⁴ + z⁴", &|| critical("x^4 + y^4 + z^4")),
        ("critical points, x⁶ + y⁶ + z⁶", &|| critical("x^6 + y^6 + z^6")),
    ];
    println!("| job | points | ms |\n| --- | --- | --- |");
    for (name, job) in jobs.into_iter().filter(|job| job.0.contains(&filter)) {
        println!("| {name} | {} | {} |", job(), short(milliseconds(job)));
    }
}
