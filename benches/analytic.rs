//! `certify` on equations that are not polynomial, and the cost of one enclosure.

mod support;

use std::hint::black_box;

use multizero::formats::read_point;
use multizero::scalar::{Function, Interval, Scalar};
use multizero::{Analyzer, System};
use support::{milliseconds, short};

const SYSTEMS: [(&str, &str); 7] = [
    ("x - 9/10*sin(x) - 1", "1.862"),
    ("x - sin(x)", "0.001"),
    ("x*exp(x) + exp(-1)", "-1.001"),
    ("(x - 1)^2*(x + 2)^5000", "1.000001"),
    ("sinh(x)^2 - y^3; atan(x*y)", "0.001, 0.001"),
    ("(exp(x + y) - 2)^2; (sin(x - y) - 1/2)^2", "0.6084, 0.0848"),
    ("sin(x - y); exp(x) - exp(y)", "0.5, 0.5001"),
];

fn main() -> multizero::Result<()> {
    println!("| system | answer | ms |\n| --- | --- | --- |");
    for (text, near) in SYSTEMS {
        let (system, near): (System, _) = (text.parse()?, read_point(near, &Default::default())?);
        let run = || Analyzer::auto().certify(&system, &near);
        let answer = match run() {
            Ok(root) => format!("μ = {}, {}", root.multiplicity(), root.certificate().claim()),
            Err(error) => error.to_string(),
        };
        println!("| `{text}` | {answer} | {} |", short(milliseconds(run)));
    }
    println!("\n| function of an `Interval` | µs |\n| --- | --- |");
    let argument = Interval::new(0.7, 0.8);
    for function in [Function::Exp, Function::Log, Function::Sin, Function::Atan] {
        let time = milliseconds(|| black_box(&argument).elementary(function));
        println!("| {function:?} | {} |", short(1e3 * time));
    }
    Ok(())
}
