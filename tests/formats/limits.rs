//! Input that is too large is refused, and large input within the limits is read.

use multizero::formats::{read_points, read_problem};
use multizero::{Error, Limits, System};

use crate::system;

#[track_caller]
fn assert_passes(text: &str, limits: &Limits, limit: &str) {
    match read_problem(text.as_bytes(), limits) {
        Err(Error::Limit(message)) => {
            assert!(message.contains(limit) && message.starts_with("line "), "{message}");
        }
        other => panic!("{text:.60}: wanted the limit on {limit}, got {:?}", other.err()),
    }
}

fn sum(count: usize, term: impl Fn(usize) -> String) -> String {
    (0..count).map(term).collect::<Vec<_>>().join(" + ")
}

#[test]
fn short_text_cannot_ask_for_much_work() {
    let product =
        format!("({})*({})", sum(1500, |k| format!("x{k}")), sum(1500, |k| format!("y{k}")));
    for (text, limit) in [
        ("(x+y+z)^100000", "degree"),
        ("x^99999999999999999999999", "degree"),
        ("x^9000*y^9000", "degree"),
        ("((x+1)^9000 + 1)^9000", "degree"),
        ("x + exp(99999)", "digits"),
        ("x + 1e999999999", "digits"),
        ("x + 1e-99999999999999999999", "digits"),
        ("x + 9^9^9^9", "digits"),
        ("x + 2^1e30", "digits"),
        ("x + 1e9000*1e9000", "digits"),
        ("x + 1/7^9000 + 1/11^9000", "digits"),
        ("x + [2, 3]^999999999", "digits"),
        ("x\npoint: 1e999999999", "digits"),
        ("99999999999999999999999\nx;", "terms"),
    ] {
        assert_passes(text, &Limits::default(), limit);
    }
    for text in ["(x+y+z)^9000", "(x+1)^9999", &product] {
        assert!(!system(text).is_polynomial(), "{text}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    assert_passes(&("(".repeat(1_000_000) + "x"), &Limits::default(), "nesting");
    for opener in ["-", "[", "sqrt(", "√", "1^"] {
        assert_passes(&(opener.repeat(10_000) + "x"), &Limits::default(), "nesting");
    }
}

#[test]
fn a_raised_nesting_limit_needs_no_stack() {
    let mut limits = Limits::default();
    limits.nesting = 50_000;
    let text = format!("{}x{}", "-(".repeat(limits.nesting), ")".repeat(limits.nesting));
    assert_eq!(read_problem(text.as_bytes(), &limits).unwrap().system(), &system("x"));
}

#[test]
fn definitions_cannot_square_each_other_for_ever() {
    let mut limits = Limits::default();
    limits.terms = 10_000;
    let squares: String = (0..60).map(|k| format!("s{} = s{k}*s{k};\n", k + 1)).collect();
    for (start, limit) in [("x + y + 1", "degree"), ("x", "degree"), ("3", "digits")] {
        let text = format!("variable_group x, y; function s60; s0 = {start};\n{squares}");
        assert_passes(&text, &limits, limit);
    }
}

#[test]
fn each_limit_is_reached_and_not_passed() {
    let mut limits = Limits::default();
    (limits.nesting, limits.degree, limits.terms, limits.digits) = (2, 3, 4, 5);
    for (within, past, limit) in [
        ("((x))", "(((x)))", "nesting"),
        ("x^3", "x^4", "degree"),
        ("x + y; x + z", "x + y; x + z; z", "terms"),
        ("99999*x", "100000*x", "digits"),
    ] {
        assert_eq!(read_problem(within.as_bytes(), &limits).unwrap().system(), &system(within));
        assert_passes(past, &limits, limit);
    }
    limits.file_bytes = 3;
    assert!(read_problem(b"x+y", &limits).is_ok());
    let error = read_problem(b"x + y", &limits).unwrap_err();
    assert!(matches!(error, Error::Limit(message) if message.contains("file size")));
}

#[test]
fn limits_hold_in_point_files_and_saved_systems() {
    for text in ["1e999999999", "[1e999999999]", "[\"9^9^9^9\"]", "1\n\n1e999999999 0"] {
        let error = read_points(text.as_bytes(), &system("x"), &Limits::default()).unwrap_err();
        assert!(matches!(error, Error::Limit(message) if message.contains("digits")), "{text}");
    }
    let brackets = "[".repeat(100_000) + &"]".repeat(100_000);
    assert!(read_points(brackets.as_bytes(), &system("x"), &Limits::default()).is_err());
    let saved = r#"{"variables": ["x"], "equations": ["x", "(x+1)^100000"]}"#;
    let message = serde_json::from_str::<System>(saved).unwrap_err().to_string();
    assert!(message.contains("equation 2") && message.contains("degree"), "{message}");
}

#[test]
fn large_systems_are_read() {
    let long = system(&sum(20_000, |k| format!("1.5*x^{}*y^{}", k % 200, k / 200)));
    assert_eq!(long.equations()[0].terms().len(), 20_000);
    let wide: String = (0..1000).map(|k| format!("x{k}^2 - x{};", (k + 1) % 1000)).collect();
    assert_eq!(system(&wide).variables()[999], "x999");
    assert_eq!(system("(x + y + z + 1)^15").equations()[0].terms().len(), 816);
}
