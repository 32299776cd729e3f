//! Equations as typed or pasted.

use multizero::scalar::Rational;
use multizero::{Number, Polynomial, System};

use crate::{assert_refused, equations, point, system};

#[track_caller]
fn assert_read_as(cases: &[(&str, &str)]) {
    for (typed, expected) in cases {
        assert_eq!(equations(typed), *expected, "{typed}");
    }
}

#[test]
fn text_gives_the_polynomial_that_code_builds() {
    let [x, y]: [Polynomial; 2] = [0, 1].map(Polynomial::variable);
    let tenth = Polynomial::constant(Number::from(1) / Number::from(10));
    let built = System::new(["x", "y"], [(&x - &y).pow(3) + tenth * y]).unwrap();
    assert_eq!(system("(x - y)^3 + 0.1*y"), built);
}

#[test]
fn operators_bind_as_in_mathematics() {
    assert_read_as(&[
        ("x^2/8", "1/8*x^2"),
        ("-x^2", "-x^2"),
        ("x - 2^3^2", "-512 + x"),
        ("x - 1 - 2", "-3 + x"),
        ("x/2/3", "1/6*x"),
        ("2^-1*x", "1/2*x"),
        ("x*-2 + +1", "1 - 2*x"),
        ("1/2x", "1/2*x"),
        ("x^2y", "x^2*y"),
        ("(-2x*y^2)^5", "-32*x^5*y^10"),
        ("x^0 + 0^3*x + x^2.0", "1 + x^2"),
        ("sqrt(2)^2*x + √4x", "4*x"),
    ]);
}

#[test]
fn spellings_of_other_programs_are_read() {
    assert_read_as(&[
        ("x**2 + 2x + 3(x+1)", "3 + 5*x + x^2"),
        ("(x+1)(x-1) = 2 x y", "-1 + x^2 - 2*x*y"),
        ("x(x + 1) == 1//2", "-1/2 + x + x^2"),
        ("I*x + 2ii + 3im + i", "6*i + i*x"),
        ("2×α − 3·β² + 10⁻¹", "0.1 + 2*α - 3*β^2"),
        ("x[1]*x[2, 3] + x_1 + x₂", "x2 + x_1 + x[1]*x[2][3]"),
        ("Sqrt[2] x + 2^(1/2) + Sqrt[1 + 1]", "2*sqrt(2) + sqrt(2)*x"),
        ("x^{2} + [x + 1]*.5 + 5.e-1 + 1E+1", "11 + 1/2*x + x^2"),
        ("x + v_x", "v_x + x"),
        ("2e + 2e1", "20 + 2*e"),
    ]);
}

#[test]
fn a_variable_hides_a_constant() {
    assert_read_as(&[
        ("variables: i\ni^2 + I", "sqrt(-1) + i^2"),
        ("variables: pi, im\npi*im", "pi*im"),
    ]);
}

#[test]
fn pi_is_enclosed() {
    let [lo, hi, ..] = "pi".parse::<Number>().unwrap().bounds();
    let (below, above): (Rational, Rational) =
        ("3.14159265358979323846".parse().unwrap(), "3.14159265358979323847".parse().unwrap());
    assert!(below < lo && lo < hi && hi < above);
}

#[test]
fn every_list_form_gives_the_same_system() {
    for text in [
        "x - y; x^2",
        "x - y;\nx^2;\n",
        "x-y,x^2",
        "x - y\n\nx^2",
        "x -\n y\nx^2",
        "x\n - y;\nx^2",
        "(x\n - y)\nx^2",
        "[x - y, x^2];",
        "{x == y,\n x^2 == 0}",
        "(x - y, x^2)",
        "[x - y\n x^2]",
        "x - y # first; really\nx^2 # second",
    ] {
        assert_eq!(equations(text), "x - y; x^2", "{text}");
    }
    assert_read_as(&[("x\n-y", "x; -y"), ("x^2,3*y", "x^2; 3*y"), ("[x - 1]", "-1 + x")]);
}

#[test]
fn intervals_differ_from_lists_and_indices() {
    assert_read_as(&[
        ("[1.01, 1.03]*x[1]", "[1.01, 1.03]*x[1]"),
        ("[[1,2]*x, x - [1, 2]]", "[1, 2]*x; [-2, -1] + x"),
        ("[1, 2]*x + [3, 4]", "[3, 4] + [1, 2]*x"),
        ("variables: x\n[1, 2];", "[1, 2]"),
    ]);
    assert_refused(&[
        ("x + [2, 1]", (1, 5), "the lower one first"),
        ("x + [1, y]", (1, 5), "numbers as ends"),
        ("2[1, 2]*x", (1, 2), "`*`"),
    ]);
}

#[test]
fn functions_and_powers_have_several_spellings() {
    for (text, same) in [
        ("Exp[x] + Sin[1]*ArcTan[x]", "exp(x) + sin(1)*atan(x)"),
        ("2 ln(x)^2 + √x", "2*(log(x))^2 + x^0.5"),
        ("x^-2 + 2^x", "1/x/x + exp(x*log(2))"),
        ("u := x + 1; u*sin(u)", "(x + 1)*sin(x + 1)"),
        ("variables: sin\nsin(sin + 1)", "variables: sin\nsin^2 + sin"),
    ] {
        assert_eq!(system(text), system(same));
    }
}

#[test]
fn calls_of_constants_leave_a_polynomial() {
    assert_eq!(equations("x - 8^(2/3) + cos(0) + log(1) + 0^(1/3)"), "-3 + x");
    assert!(system("x^2 - 2^(1/3)*exp(-1)").is_polynomial());
    for (constant, value) in [
        ("(2^(1/3))^3", "2"),
        ("exp(-1)*exp(1)", "1"),
        ("log(-1)/pi", "i"),
        ("(-8)^(1/3) - sqrt(-3)", "1"),
    ] {
        let [range, value] = [constant, value].map(|text| point(text).remove(0));
        let [lo, hi, ..] = range.bounds();
        assert!(range.contains(&value) && hi - lo < "1e-320".parse().unwrap(), "{constant}");
    }
}

#[test]
fn what_is_not_analytic_is_refused() {
    assert_refused(&[
        ("x + abs(x)", (1, 5), "`abs` is not analytic"),
        ("x + asin(x)", (1, 5), "atan(x/sqrt(1 - x^2))"),
        ("x + floor(x)", (1, 5), "`floor` may be a function"),
        ("e^x", (1, 1), "Euler's number"),
        ("sin x + cos(x)", (1, 1), "write `sin(x)`"),
        ("log(x, 2)", (1, 6), "one argument"),
        ("x + log(0)", (1, 5), "no value"),
        ("pi := 3; x - pi", (1, 1), "choose another"),
        ("x/(1 - 1)", (1, 2), "divides by zero"),
        ("x/[-1, 1]", (1, 2), "divides by zero"),
    ]);
}

#[test]
fn ambiguous_forms_name_their_cause() {
    assert_refused(&[
        ("x^2 + xy", (1, 7), "`x*y`"),
        ("x1 + x2 + x1x2", (1, 11), "`x1*x2`"),
        ("variables: x, y\nxy", (2, 1), "`x*y`"),
        ("1,5*x + y", (1, 2), "decimal comma"),
        ("x - 0,25;\ny;", (1, 6), "decimal comma"),
        ("(1,5 + x)*y", (1, 3), "decimal comma"),
        ("x + x(2)", (1, 6), "index"),
        ("x_{n}", (1, 3), "index"),
        ("x\n+ y", (2, 1), "end each equation with `;`"),
        ("x\n - y", (2, 2), "end each equation with `;`"),
        ("x + 1\ny;", (2, 1), "separator"),
    ]);
}

#[test]
fn slips_are_shown_where_they_are() {
    assert_refused(&[
        ("α + (β", (1, 5), "never closed"),
        ("(x + 1]", (1, 7), "`)`"),
        ("x + 1)", (1, 6), "`)`"),
        ("x +\n\n", (1, 4), "nothing more"),
        ("x 2", (1, 3), "operator"),
        ("x = y = 1", (1, 7), "`=`"),
        ("x ≈ 1", (1, 3), "U+2248"),
        ("x + \u{1b}[0m", (1, 5), "\\u{1b}"),
    ]);
}
