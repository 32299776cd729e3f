//! Inequalities among the equations, and the ways to give a box.

use multizero::formats::{Problem, read_box_of};
use multizero::{Analyzer, Limits, System};
use serde_json::json;

use crate::solve::{Found, completeness, saved, sides, solved};
use crate::support::*;

fn first_coordinates(solution: &Found) -> Vec<String> {
    solution.iter().map(|root| format!("{:.3}", root.certificate().point()[0])).collect()
}

fn assert_lists(solution: &Found, expected: &[&str], text: &str) {
    assert_eq!(first_coordinates(solution), expected, "{text}");
    assert!(
        solution.is_complete() && (0..expected.len()).all(|i| !solution.may_be_outside(i)),
        "{text}"
    );
    let mut report = saved(solution);
    assert!(completeness(&report).unwrap().contains("meets the inequalities"), "{text}");
    assert!(
        report["roots"].as_array_mut().unwrap().pop().is_none() || completeness(&report).is_err(),
        "{text}"
    );
}

#[test]
fn only_roots_that_meet_the_inequalities_are_listed() {
    let cases: [(&str, &[&str]); 11] = [
        ("a := sqrt(x); x^2 = 4; y = x; a < 5", &["2"]),
        ("x^2 = x; y = x; 1/x != 0", &["1"]),
        ("x^2 + y^2 = 4; x*y = 1; x >= y; x + y > 0", &["1.93"]),
        ("x^3 = x; y = x; -1 < x <= 1", &["0", "1"]),
        ("x^3 = x; y = x; x != 0", &["-1", "1"]),
        ("x^2 = 2; y^2 = 2; x > y", &["1.41"]),
        ("x^2 = 2; y^2 = 2; x*y ≥ 2", &["-1.41", "1.41"]),
        ("x^2 = 2; y = x; x > 1.41421356237309504880168872420969807", &["1.41"]),
        ("(x^2 - 2)^2; y = x; sin(x) < 0; 1/x < 1", &["-1.41"]),
        ("x*(x - 1); x*(y - 2); x >= 1/2", &["1"]),
        ("x^2 = 1; y^2 = 1; x = y; y < 0", &["-1"]),
    ];
    for (text, expected) in cases {
        assert_lists(&solved(text, "[-3, 3]"), expected, text);
    }
}

#[test]
fn with_no_box_an_ordering_asks_for_real_roots_and_a_difference_does_not() {
    let cases: [(&str, &[&str]); 4] = [
        ("x^2 = 4; sqrt(x) >= 0", &["2"]),
        ("x^4 = 1; x != 1", &["-1", "-i", "i"]),
        ("x^4 = 1; x < 1", &["-1"]),
        ("x^2 = -2; y^2 = -2; x != y", &["-1.41*i", "1.41*i"]),
    ];
    for (text, expected) in cases {
        assert_lists(&Analyzer::auto().all_roots(&system(text)).unwrap(), expected, text);
    }
}

#[test]
fn a_root_that_may_lie_on_a_boundary_is_marked() {
    let on_boundary = solved("sin(x); cos(x/2) > 0", "[3, 4]");
    assert!(on_boundary.is_complete() && on_boundary.may_be_outside(0));
    let mut report = saved(&on_boundary);
    assert!(completeness(&report).is_ok());
    report["roots"][0]["may_be_outside"] = false.into();
    assert!(completeness(&report).is_err());

    let measured = Analyzer::auto()
        .tolerance(1e-3)
        .solve(&system("x^2 - 1; x > 1.0001"), &sides("[-2, 2]"))
        .unwrap();
    assert!(measured.is_complete() && measured.roots().len() == 1 && measured.may_be_outside(0));
}

#[test]
fn a_list_is_not_complete_for_other_inequalities() {
    let report = saved(&solved("x^2 - 2; x > 0", "[-3, 3]"));
    for (conditions, cause) in
        [(json!([]), "lacks a root"), (json!(["x > 2"]), "not proved to meet")]
    {
        let mut edited = report.clone();
        edited["inequalities"] = conditions;
        assert!(completeness(&edited).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn inequalities_are_written_as_they_are_read() {
    let read = system("x^2 = y && 0 < x ≤ 1/y, x <> 2*y");
    assert_eq!(
        read.to_string(),
        "variables: x, y\n-y + x^2;\nx > 0;\n-x + 1/y >= 0;\nx - 2*y != 0;"
    );
    assert!(read.is_polynomial() && read.inequality_count() == 3 && read != system("x^2 = y"));
    assert_eq!(system(&read.to_string()), read);
    assert_eq!(serde_json::from_value::<System>(json!(read)).unwrap(), read);
    for (text, cause) in [
        ("x > 0", "no equation"),
        ("x; i*x < 1", "no order"),
        ("x; 0 < x = 1", "apart"),
        ("x; x >", "expected"),
    ] {
        assert!(text.parse::<System>().unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn sides_may_have_names_and_one_may_serve_all() {
    let of =
        |text: &str| text.parse::<Problem>().map(|problem| problem.search_box().unwrap().to_vec());
    for named in
        ["t = [0, 3], p = [1, inf]", "{t: [0, 3]; p: [1, inf]}", "t in [0, 3], p ∈ [1, inf]"]
    {
        assert_eq!(
            of(&format!("p - t; p*t - 1\nbox: {named}")).unwrap(),
            sides("[1, inf], [0, 3]"),
            "{named}"
        );
    }
    assert_eq!(of("x - y; x + y\nbox: [0, 1]").unwrap(), sides("[0, 1], [0, 1]"));
    for (text, cause) in [
        ("x = [0, 1]", "no side for `y`"),
        ("x = [0, 1], z = [0, 1]", "`z` is none of the variables: x, y"),
        ("x = [0, 1], x = [0, 1]", "two sides"),
        ("x = [0, 1], [0, 1]", "or to none"),
    ] {
        let error = read_box_of(text, &system("x - y"), &Limits::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn an_inequality_cuts_off_an_infinite_tail() {
    let found =
        Analyzer::auto().solve(&system("sin(x); -1 < x < 7"), &sides("[-inf, inf]")).unwrap();
    assert!(found.is_complete() && found.roots().len() == 3);
}
