//! `parameters:`, and the values that a caller sets.

use multizero::formats::{ParametricProblem, Problem, Reader};
use multizero::{Limits, Result, System};

fn reader(set: &str) -> Reader {
    let mut reader = Reader::new(&Limits::default());
    if !set.is_empty() {
        reader.set_parameters(set).unwrap();
    }
    reader
}

fn read(text: &str, set: &str) -> Result<Problem> {
    reader(set).problem(text.as_bytes())
}

#[test]
fn a_value_reads_as_if_it_were_typed() {
    let expected: System = "x^2 - 4".parse().unwrap();
    for (text, set) in [
        ("parameters: n = 2, k = 2*n\nx^n - k", ""),
        ("x^n - k\nparameters: n = 2\nparameters: k = [4, 4]", ""),
        ("parameters: n = 9, k = 2*n; x^n - k", "n=2"),
        ("parameters: I\nx^2 - I", "I = 4"),
        ("parameters: k = [0, 1]\nx^2 - k", "k=1, k=4"),
        ("variables: x, k\nx^2 - k", "k=4"),
        ("k := 1; x^2 - k", "k=4"),
        ("a := 3; k := 2*a; x^2 - k", "k=4"),
        ("u := 1/(x - 2); k := u; x^2 - k", "k=4"),
        ("u := log(x); unused := u; x^2 - 4", ""),
        ("k = Rational(1, 2); x^2 - k", "k=4"),
        ("k = S(1)/2; x^2 - k", "k=4"),
        ("x^j - a", "j=2, a=2*j"),
        ("parameters: a = 2*i\nx^i - a", "i=2"),
        ("k = sqrt(2); x^2 = k", "k=4"),
        ("x, k = symbols('x k')\nx**2 - k", "k=4"),
        ("System of length 1\n 1 variables: x\n 1 parameters: k\n\n -k + x^2", "k=4"),
        ("1 2\nx^2 - k;", "k=4"),
        ("x, k\n0\nx^2 - k", "k=4"),
        ("variable_group x; function f; constant k; k = 1; f = x^2 - k; END;", "k=4"),
    ] {
        assert_eq!(
            read(text, set).unwrap_or_else(|error| panic!("{text}: {error}")).system(),
            &expected,
            "{text}"
        );
    }
}

#[test]
fn a_range_stays_a_name_and_the_box_is_of_the_variables() {
    let problem: ParametricProblem = "parameters: z = [0, 1], c = 2, a in [-inf, c]\ny*a - x; x^c > z; y - z\nbox: y = [0, 1], x = [2, 3]\npoint: 1, 2".parse().unwrap();
    assert_eq!(
        [problem.system().parameters(), problem.system().variables()],
        [["z", "a"], ["x", "y"]]
    );
    assert!(
        problem.ranges()[1].contains(&(-9).into())
            && problem.search_box().unwrap()[0].contains(&3.into())
    );
    assert_eq!(problem.system().at(&[3, 5]).unwrap(), "5*y - x; x^2 > 3; y - 3".parse().unwrap());
}

#[test]
fn a_parameter_may_stand_alone_on_the_left_of_an_equation() {
    for text in ["k = x^2", "u := x^2; k = u"] {
        assert_eq!(read(text, "k=4").unwrap().system(), &"4 - x^2".parse().unwrap(), "{text}");
    }
}

#[test]
fn a_definition_brings_the_poles_of_those_that_it_uses() {
    let system: System = "u := 1/(x - 2); v := 0*u; x^2 - 4 + v".parse().unwrap();
    assert!(system.evaluate(&[2.0]).is_err() && system.evaluate(&[-2.0]).is_ok());
}

#[test]
fn the_enclosure_of_a_constant_is_no_range() {
    let problem: ParametricProblem =
        "parameters: c = 1e30*cos(pi/2), k = [-1, 1]\nx^2 - k + c*x".parse().unwrap();
    assert_eq!(problem.system().parameters(), ["k"]);
}

#[test]
fn each_mistake_names_its_cause() {
    for (text, set, words) in [
        ("parameters: k = [0, 1]\nx - k", "", "line 1, column 13: `k` has a range"),
        ("x - k", "k=[0, 1]", "`k` has a range"),
        ("parameters: k\nx - k", "", "`k` has no value"),
        ("parameters: k = 1, k = 2\nx - k", "", "`k` is named twice"),
        ("parameters: k = 1\nvariables: x, k\nx - k", "", "`k` is named twice"),
        ("parameters: k = 1\nk = 2; x - k", "", "`k` is named twice"),
        ("parameters: k = x\nx - k", "", "a number is needed"),
        ("parameters: k = 2,5\nx - k", "", "a parameter such as"),
        ("parameters:\nx - k", "", "`=` and a value"),
        ("variables: x\na := 3; k = 2*a; x^2 - k", "k=4", "this line has no variable"),
        ("variables: x\nnumber a = 3; k = 2*a; x^2 - k", "k=4", "this line has no variable"),
        ("parameters: P = I^2, I = 3\nx - P", "", "`I` in the value of `P`"),
        ("parameters: P = j^2\nj := 3; x - j*P", "", "`j` in the value of `P`"),
        ("x - P + I", "P=I^2, I=3", "`I` in the value of `P`"),
        ("x - a; a = b", "a=1, b=2", "this line has no variable"),
        ("x - 1; k = k^2", "k=2", "this line has no variable"),
        ("parameters: a = 1; k = [2, 3]\nx^a - k", "", "`k` may be a parameter or a variable"),
        ("b*S*I - S; S*I - I", "b=2", "`I` may be the imaginary unit"),
        ("x - 1", "q=2", "`q` is given a value, and no equation has that name"),
        ("x - 1", "x=2", "a variable beside its parameters"),
        ("variables: x\nx - k", "", "--set k=VALUE"),
    ] {
        let message = read(text, set).unwrap_err().to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
    assert!("parameters: a = [0, 1], b = 2*a\nx - b".parse::<ParametricProblem>().is_err());
    assert!(
        ["k", "k=", "=2", "k=[1, i]", "k=2 m=3"]
            .iter()
            .all(|text| reader("").set_parameters(text).is_err())
    );
}

#[test]
fn the_name_of_an_expression_is_no_variable_and_a_variable_may_be_called_parameters() {
    let problem = reader("").function_problem(b"V = x^2 - y").unwrap();
    assert_eq!(problem.system(), &"x^2 - y".parse().unwrap());
    let with_values = reader("").function_problem(b"a = 2; b = a - 1; x^a - b*y").unwrap();
    assert!(with_values == problem && reader("").function_problem(b"S^2 + I^2").is_err());
    assert_eq!(read("parameters^2 - 1", "").unwrap().system().variables(), ["parameters"]);
}
