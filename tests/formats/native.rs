//! The system file.

use multizero::formats::{Problem, read_point};
use multizero::{Error, Limits, Number};

use crate::{assert_refused, assert_syntax_error, equations, point, problem, system};

#[test]
fn keywords_come_in_any_order_and_case() {
    let read = problem("Point: 1, 2\nTOLERANCE : 1e-2\nx - y\nVariables: y x\nx^2\npoint: (3,\n4)");
    assert_eq!(read.system(), &system("variables: y, x; x - y; x^2"));
    assert_eq!(read.points(), [[1.into(), 2.into()], [3.into(), 4.into()]]);
    assert_eq!(read.tolerance(), Some(0.01));
}

#[test]
fn points_and_tolerance_are_optional() {
    let read = problem("x^2");
    assert_eq!((read.points().len(), read.tolerance()), (0, None));
}

#[test]
fn undeclared_variables_are_in_alphabetical_order() {
    assert_eq!(system("y + x10 + x2 + Z + a").variables(), ["a", "x2", "x10", "y", "Z"]);
    assert_eq!(equations("y^2 - x"), "-x + y^2");
}

#[test]
fn a_keyword_can_name_a_variable() {
    let read = problem("variables: point, i\npoint - i;\npoint: i, 0");
    assert_eq!(read.points(), [[Number::i(), 0.into()]]);
}

#[test]
fn bad_sections_are_refused() {
    assert_refused(&[
        ("", (1, 1), "at least one variable"),
        ("x\npionts: 0", (2, 1), "`pionts` is unknown"),
        ("x\npoint = 0", (2, 1), "write `point:`"),
        ("variables: x, x\nx", (1, 15), "twice"),
        ("variables: x\nvariables: x\nx", (2, 11), "twice"),
        ("variables: sqrt\n1", (1, 12), "square root"),
        ("variables: x\nx + z", (2, 5), "`z` is unknown"),
        ("x; y\npoint: 1", (2, 8), "1 coordinate, but the system has 2 variables"),
        ("x\npoint: 0,5", (2, 9), "decimal comma"),
        ("x\npoint: x", (2, 8), "a number is needed"),
        ("x\ntolerance: 0,01", (2, 13), "decimal comma"),
    ]);
    for tolerance in ["0", "-1", "1e999", "1e-999", "i"] {
        assert_refused(&[(&format!("x\ntolerance: {tolerance}"), (2, 12), "positive and finite")]);
    }
}

#[test]
fn a_point_is_exact() {
    let texts = point("0.00000001000000000-0.5*i, -2/3, sqrt(2)");
    assert_eq!(
        texts.iter().map(Number::to_string).collect::<Vec<_>>(),
        ["1e-8 - 1/2*i", "-2/3", "sqrt(2)"]
    );
    for text in ["1,2", "1; 2", "(1, 2)", "[1, 2]", "{1, 2}", "1+0j, 2,"] {
        assert_eq!(point(text), [1.into(), 2.into()], "{text}");
    }
}

#[test]
fn an_ambiguous_point_is_refused() {
    let read = |text| read_point(text, &Limits::default());
    assert_syntax_error(read("0,5; 1,5"), (1, 2), "decimal comma");
    assert_syntax_error(read("0,5, 1,5"), (1, 2), "decimal comma");
    assert_syntax_error(read("[1, 2], [3, 4]"), (1, 1), "1 + 2*i");
    assert_syntax_error(read(""), (1, 1), "a number");
}

#[test]
fn a_problem_checks_its_parts() {
    let new = |points, tolerance| Problem::new(system("x"), points, tolerance);
    assert!(matches!(new(vec![point("1, 2")], None), Err(Error::Invalid(_))));
    assert!(matches!(new(vec![], Some(f64::NAN)), Err(Error::Invalid(_))));
}

#[test]
fn a_box_has_an_interval_for_each_variable() {
    let read = problem("x; y\nbox: [-1, 1/3], [2, 2]");
    assert_eq!(read.search_box().unwrap(), ["[-1, 1/3]".parse().unwrap(), Number::from(2)]);
    assert_eq!(read, problem("Box: [[-1, 1/3],\n[2, 2]]\nx; y"));
    let written = multizero::formats::write_problem(&read, multizero::formats::Format::Native);
    assert_eq!(read, problem(&written.unwrap()));
    assert_eq!(system("box^2 - 1").variables(), ["box"]);
    assert_refused(&[
        ("x\nbox: 0, 1", (2, 6), "a side of the box"),
        ("x\nbox: [0, 1, 2]", (2, 6), "two ends"),
        ("x\nbox: [1, 0]", (2, 6), "the lower one first"),
        ("x; y\nbox: [0, 1] [0, 1]", (2, 13), "`,` or the end of the box"),
        ("x; y\nbox: [0, 1], [0, 1], [0, 1]", (2, 6), "2 variable(s): x, y"),
    ]);
}
