//! No input makes a reader panic or hang, and what is read can be written and read again.

#![no_main]

use multizero::formats::{
    Format, Problem, Reader, read_point, read_point_of, read_points, read_problem, write_problem,
};
use multizero::{Limits, System};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Low limits keep each run short, and bring the code at the limits within reach.
    let mut limits = Limits::default();
    (limits.nesting, limits.degree, limits.terms, limits.digits) = (20, 100, 300, 400);

    if let Ok(problem) = read_problem(bytes, &limits) {
        check_round_trips(&problem);
    }
    check_parameters(bytes, &limits);
    for system in ["x", "x; y"] {
        let system: System = system.parse().unwrap();
        let one = read_point_of(&String::from_utf8_lossy(bytes), &system, &limits);
        for point in read_points(bytes, &system, &limits).into_iter().flatten().chain(one) {
            assert_eq!(point.len(), system.variables().len());
        }
    }
    for coordinate in read_point(&String::from_utf8_lossy(bytes), &limits).unwrap_or_default() {
        assert_eq!(coordinate.to_string().parse(), Ok(coordinate));
    }
});

/// The first line serves as `--set` if it reads as one.
fn check_parameters(bytes: &[u8], limits: &Limits) {
    let mut reader = Reader::new(limits);
    let (first, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    let file =
        if reader.set_parameters(&String::from_utf8_lossy(first)).is_ok() { rest } else { bytes };
    if let Ok(problem) = reader.function_problem(file) {
        check_round_trips(&problem);
    }
    if let Ok(problem) = reader.parametric_problem(file) {
        let system = problem.system();
        assert_eq!(problem.ranges().len(), system.parameters().len());
        assert!(problem.search_box().is_none_or(|sides| sides.len() == system.variables().len()));
        if let Ok(member) = system.at(&vec![1; system.parameters().len()]) {
            assert_eq!(member.variables(), system.variables());
        }
    }
}

fn check_round_trips(problem: &Problem) {
    let text = write_problem(problem, Format::Native).unwrap();
    let again: Problem = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"));
    // Brackets that the low limits kept may be multiplied out now.
    assert!(again == *problem || !problem.system().is_polynomial(), "{text}");

    let shape = |system: &System| (system.variables().len(), system.equation_count());
    for format in [Format::Phcpack, Format::Bertini] {
        if let Ok(text) = write_problem(problem, format) {
            let system: System = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(shape(&system), shape(problem.system()), "{text}");
        }
    }
}
