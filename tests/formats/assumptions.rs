//! Text with two readings is refused, or read with a note.

use multizero::formats::{Reader, read_points};
use multizero::{Limits, Number, Result};

use crate::{assert_refused, assert_syntax_error, equations, point, system};

fn notes_on(text: &str) -> String {
    let mut reader = Reader::new(&Limits::default());
    reader.problem(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"));
    reader.notes().join("\n")
}

fn points(text: &str) -> (Result<Vec<Vec<Number>>>, String) {
    let mut reader = Reader::new(&Limits::default());
    (reader.points(text.as_bytes(), &system("x; y")), reader.notes().join("\n"))
}

#[test]
fn plain_input_gets_no_note() {
    for text in [
        "x^2 + y - 3; 2x + y^2/8 = 3/2",
        "[x*y, x - y]\npoint: 1/2, 1 + 2i",
        "2\nx;y;\nTITLE : none",
    ] {
        assert_eq!(notes_on(text), "", "{text}");
    }
    for text in [
        "y,x\n1,2",
        "[[1, 2], [3, 4]]",
        "(1, 2)\n(3, 4)",
        "# two roots of x^2 - y\n1 2",
        r#"{"x": 1, "y": 2}"#,
    ] {
        let (read, notes) = points(text);
        assert!(read.is_ok() && notes.is_empty(), "{text}: {notes}");
    }
}

#[test]
fn equations_with_two_readings_are_refused() {
    assert_refused(&[
        ("x == Log[10, 100]", (1, 9), "two arguments or an interval"),
        ("x - ArcTan[1, 2.5]", (1, 11), "two arguments or an interval"),
        ("[x^2-x x^3]", (1, 2), "a row of equations or one formula"),
        ("solve(x^2 - 1, y - 2)", (1, 16), "another equation"),
        ("Solve[{x == 1, y == 2}, {x, y}, x > 0]", (1, 33), "a condition"),
        ("x (* a *) - 1 (* b *)", (1, 4), "found `*`"),
        ("x\npoint: 1.000(5)", (2, 8), "uncertainty"),
    ]);
}

#[test]
fn each_guess_in_equations_is_noted() {
    for (text, note) in [
        ("1/2x - 1", "x/2"),
        ("1.5D-3*x; D", "an exponent"),
        ("1_000*x", "a group of digits"),
        ("x - 2j", "imaginary unit"),
        ("x - 1.5(3)", "uncertainty"),
        ("variables: e\n2e-1", "one number"),
        ("E*x - 1", "Euler"),
        ("S*I - 1; S - I", "imaginary unit"),
        ("f = x^2", "label"),
        ("1. x + y\n2. x - y", "numbered"),
        ("2. x + y\n3. x - y", "factors"),
        ("x -- y", "comment"),
        ("x2y+y3, x3", "short form"),
        ("u := x + 1; x", "no equation uses"),
        ("F = [x-1 y]", "two equations"),
        ("variables: x, y\n[x-y y^2]", "one formula"),
        ("[x-1 y; x y]", "one formula"),
        ("variables: x, y\nx + y = 2\nz = x - y", "`z` is no variable"),
        ("x^2 = 4   (2.1)", "wide gap"),
        ("x^2 = 2 (3)", "equation's number"),
        ("[1] x - y\n[3] y - 2", "its number"),
        ("x^2\n-1", "equation of its own"),
        ("x - 1,  %i*x = y", "`%i`"),
        ("x - 1.5×10-3", "not a power"),
        ("x - 1 +- 0.5", "not as ±"),
        ("x - 0.333...\ny", "more digits"),
        ("Solve[{x^2 == 1}, {x}, Reals]", "`Reals` is passed over"),
        ("nsolve(x^2 - 2, x, 1.5)", "`1.5` is passed over"),
        ("1\nx;\ny - 1;", "announces 1 equation"),
    ] {
        assert!(notes_on(text).contains(note), "{text}: {}", notes_on(text));
    }
}

#[test]
fn a_list_may_have_one_equation() {
    assert_eq!(equations("c = 7\nF = [c*x - 1]"), "-1 + 7*x");
    assert_eq!(system("c = 7\nF = [c*x - 1]\npoint: 0, 7, 1/7").variables(), ["c", "F", "x"]);
}

#[test]
fn points_with_two_readings_are_refused() {
    for (text, place, cause) in [
        ("x,xi,y,yi\n1,2,3,4", (1, 1), "imaginary part or another quantity"),
        ("x =\n\n  1  -2\n\ny =\n\n  3  -1", (3, 3), "several numbers"),
        ("[y, x] = [1, 2]", (1, 1), "order of the coordinates"),
        ("[1] 0.5", (1, 1), "index of a line"),
        (r#"{"variables": "y,x", "points": [[1, 2]]}"#, (1, 15), "a list of the variables"),
        ("0,1\n1,2", (1, 1), "number the columns or be a point"),
        ("(1.0,2.0) (3.0,4.0)", (1, 1), "a point or a complex coordinate"),
        ("1.000(5) 2.000(3)", (1, 1), "uncertainty"),
        ("# y (m), x (m)\n2, 1", (1, 1), "order of the coordinates"),
        ("# y_m and x_m\n[[2, 1]]", (1, 1), "order of the coordinates"),
        (
            r#"{"x": {"re": 1, "im": 2, "abs": 3}, "y": {"re": 1, "im": 2, "abs": 3}}"#,
            (1, 9),
            "complex number",
        ),
    ] {
        assert_syntax_error(
            read_points(text.as_bytes(), &system("x; y"), &Limits::default()),
            place,
            cause,
        );
    }
}

#[test]
fn points_are_read_as_meant_and_what_is_passed_over_is_noted() {
    for (text, expected, note) in [
        (r#"{"x": {"re": 1, "im": 2}, "y": {"re": 3, "im": 4}}"#, "1 + 2i, 3 + 4i", ""),
        (r#"{"vars": ["y", "x"], "solutions": [[2, 1]]}"#, "1, 2", "`vars` is read as the order"),
        (r#"[{"order": ["y", "x"], "point": [2, 1]}]"#, "1, 2", "`order` is read as the order"),
        (r#"{"points": [[1, 2]], "scale": 10}"#, "1, 2", "`scale` is passed over"),
        (r#"{"x": 1, "y": 2, "z": 3}"#, "1, 2", "`z` is passed over"),
        ("x,xi,y\n1,5,2", "1, 2", "`xi` is passed over"),
        ("Y,X\n2,1", "1, 2", "`X` is read as the variable `x`"),
        ("My roots\nx,y\n1,2", "1, 2", "above the header"),
        ("x,y\n1,2\n#NV,4", "1, 2", "read as a comment"),
        ("# y0 x0\n1 2", "1, 2", "order of the coordinates"),
        ("# Re Im\n1 2", "1, 2", "imaginary part"),
        (r#"{"residuals": [1, 2]}"#, "1, 2", "whole points"),
        ("1 -2i, 2", "1 - 2i, 2", ""),
        ("1.5-100, 2", "-98.5, 2", "a sum"),
    ] {
        let (read, notes) = points(text);
        assert_eq!(read, Ok(vec![point(expected)]), "{text}");
        assert!(notes.contains(note), "{text}: {notes}");
    }
}
