//! Bertini's files.

use multizero::Limits;
use multizero::formats::read_points;

use crate::{assert_refused, assert_syntax_error, point, system};

#[test]
fn constants_and_subfunctions_are_put_in() {
    let read = system(
        "% a comment; END;
        CONFIG
          TrackType: 0; % another
        END;
        INPUT
          variable_group y, i;
          variable_group x;
          function f, g;
          constant c;
          c = 1/2 + I;
          s = x - c*i;
          g = s^2;
          f = g
            + y;
        END;",
    );
    let expected = "variables: y, i, x\n(x - (1/2 + I)*i)^2 + y; (x - (1/2 + I)*i)^2";
    assert_eq!(read, system(expected));
}

#[test]
fn sections_are_optional() {
    assert_eq!(system("Variable_Group x; FUNCTION f; f = x - Pi;"), system("x - pi"));
}

#[test]
fn functions_are_read_of_constants_and_of_variables() {
    let with = |value: &str| {
        system(&format!("variable x; function f; constant c; c = exp(-1)*2^(1/3); f = {value};"))
    };
    assert!(with("x^2 - c").is_polynomial());
    assert_eq!(with("cos(x)/x - c"), system("cos(x)/x - exp(-1)*2^(1/3)"));
}

#[test]
fn what_is_not_one_system_is_refused() {
    assert_refused(&[
        ("INPUT\nhom_variable_group x, y;", (2, 1), "affine patch"),
        ("variable x;\npathvariable t;", (2, 1), "homotopy"),
        ("variable x;\nrandom a;", (2, 1), "random values"),
        ("variable x; function f;", (1, 22), "needs one definition"),
        ("variable x; function f; constant c;\nf = c*x;", (2, 5), "give it a value"),
        ("variable x; function f;\nf = x;\nf = 1;", (3, 1), "twice"),
        ("variable x; function f;\nf = abs(x);", (2, 5), "not analytic"),
        ("CONFIG\nMPType: 2;\nINPUT\nvariable x;\nEND;", (1, 1), "`END;`"),
    ]);
}

#[test]
fn solution_files_are_read() {
    let read = |text: &str, of| read_points(text.as_bytes(), &system(of), &Limits::default());
    let two = "2     \n\n0.1e1 -0.5e0\n2.0e+00 0.0e+00\n\n3 0;\n4 0;\n";
    assert_eq!(read(two, "x; y"), Ok(vec![point("1 - i/2, 2"), point("3, 4")]));
    assert_eq!(read("1\n\n2 3\n", "x"), Ok(vec![point("2 + 3i")]));
    assert_syntax_error(
        read(two, "x; y; z"),
        (1, 1),
        "2 points of 3 coordinates each, but 4 lines",
    );
    assert_syntax_error(read("99999999999999999999\n\n1 0\n", "x; y"), (1, 1), "announces");
    assert_syntax_error(read("0\n", "x; y"), (1, 1), "no point");
}

#[test]
fn raw_solutions_have_the_number_of_each_path() {
    let read = |text: &str| read_points(text.as_bytes(), &system("x; y"), &Limits::default());
    assert_eq!(
        read("2\n\n11\n1 2\n3 0\n\n4\n5 0\n6 0\n"),
        Ok(vec![point("1 + 2i, 3"), point("5, 6")])
    );
    assert_syntax_error(read("2\n\n11\n1 2\n3 0\n"), (1, 1), "announces 2 points");
}

#[test]
fn main_data_has_the_points_and_the_system() {
    let solution = |coordinates: &str| {
        format!(
            "-----\nSolution 0 (path number 3#)\nFunction residual: 1e-15\nCycle number: 2\n{coordinates}\n\
             Paths with the same endpoint, to the prescribed tolerance:  1  2\nMultiplicity: 3\n"
        )
    };
    let file = |second: &str| {
        format!(
            "Number of variables: 2\nVariables:  y x\nRank: 2\n{}{}-----\nAt tol=1e-10, there appear to be 2 solutions.\n\
             *** input file needed to reproduce this run ***\nCONFIG\nRandomSeed: 1;\nEND;\n\
             INPUT\nvariable_group y, x;\nfunction f;\nf = x*y;\nEND;\n*** version information ***\n",
            solution("1 2\n3 0"),
            solution(second)
        )
    };
    let read = |text: String| read_points(text.as_bytes(), &system("x; y"), &Limits::default());
    assert_eq!(read(file("5 0\n6 0")), Ok(vec![point("3, 1 + 2i"), point("6, 5")]));
    assert_eq!(crate::problem(&file("5 0\n6 0")).points(), [point("1 + 2i, 3"), point("5, 6")]);
    assert_syntax_error(read(file("5 0")), (13, 1), "1 coordinate");
}
