//! What is written is read back exactly.

use multizero::formats::{Format, Problem, write_problem};
use multizero::{Monomial, Number, Polynomial, System};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use crate::system;

/// Names that mean something else somewhere.
const NAMES: [&str; 20] = [
    "i",
    "I",
    "ii",
    "im",
    "j",
    "e",
    "E1",
    "e5",
    "point",
    "variables",
    "x",
    "x[1]",
    "x[1][02]",
    "xy",
    "α",
    "pi",
    "sin",
    "Sqrt",
    "Sqrt[2]",
    "function",
];

fn real() -> impl Strategy<Value = Number> {
    (-999_i64..999, select(vec![1_i64, 3, 8, 1000, 1_000_000_000_000]))
        .prop_map(|(numerator, denominator)| Number::from(numerator) / denominator.into())
}

fn part() -> impl Strategy<Value = Number> {
    let root = |radicand: i64| Number::from(radicand).sqrt().unwrap();
    prop_oneof![
        (-1_i64..2).prop_map(Number::from),
        real(),
        (real(), real(), 2_i64..30).prop_map(move |(a, b, radicand)| a + b * root(radicand)),
        real().prop_map(|lo| Number::interval(&lo, &(&lo + &1.into())).unwrap()),
        Just(root(2).sqrt().unwrap()),
    ]
}

fn number() -> impl Strategy<Value = Number> {
    prop_oneof![part(), (part(), part()).prop_map(|(re, im)| Number::complex(re, im))]
}

fn any_problem() -> impl Strategy<Value = Problem> {
    use proptest::collection::vec;
    subsequence(NAMES.to_vec(), 1..4).prop_shuffle().prop_flat_map(|names| {
        let monomial =
            vec(0_u32..3, names.len()).prop_map(|powers| Monomial::from_exponents(&powers));
        let equation = vec((monomial, number()), 0..4).prop_map(Polynomial::from_iter);
        let points = vec(vec(number(), names.len()), 0..3);
        let tolerance = proptest::option::of(1e-30..1.0);
        (vec(equation, 1..3), points, tolerance).prop_map(move |(equations, points, tolerance)| {
            Problem::new(System::new(names.clone(), equations).unwrap(), points, tolerance).unwrap()
        })
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn problems(problem in any_problem()) {
        let text = write_problem(&problem, Format::Native).unwrap();
        prop_assert_eq!(text.parse(), Ok(problem.clone()), "{}", text);
        let json = serde_json::to_string(problem.system()).unwrap();
        prop_assert_eq!(&serde_json::from_str::<System>(&json).unwrap(), problem.system());
    }

    #[test]
    fn numbers(number in number()) {
        let json = serde_json::to_string(&number).unwrap();
        prop_assert_eq!(serde_json::from_str::<Number>(&json).unwrap(), number);
    }
}

#[test]
fn a_system_is_saved_as_names_and_texts() {
    let json = serde_json::to_string(&system("y^2 = x")).unwrap();
    assert_eq!(json, r#"{"variables":["x","y"],"equations":["-x + y^2"]}"#);
}

#[test]
fn a_saved_equation_is_one_polynomial_in_the_saved_variables() {
    for equation in ["x; x", "x, x", "x\\nx", "", "y", "[x, x]", "x\\npoint: 0"] {
        let json = format!(r#"{{"variables": ["x"], "equations": ["{equation}"]}}"#);
        let message = serde_json::from_str::<System>(&json).unwrap_err().to_string();
        assert!(message.contains("in equation 1"), "{message}");
    }
}

/// A formula with brackets, calls and quotients, from the digits of a seed.
fn formula(seed: &mut u64, depth: usize) -> String {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    let choice = (*seed >> 33) as usize;
    if depth == 0 {
        return ["x", "y", "1", "-1", "2/3", "pi", "(1 + i)", "sqrt(2)"][choice % 8].into();
    }
    let shapes = [
        "A + B",
        "(A) - (B)",
        "(A)*(B)",
        "(A)/(x + B)",
        "(A)^2",
        "sin(A) + B",
        "(y + A)^(-2/3)",
        "1*(A) - B",
    ];
    let [a, b] = [0; 2].map(|_| formula(seed, depth - 1));
    shapes[choice % 8].replace('A', &a).replace('B', &b)
}

/// A count is proved again on what is read back, so that must have the very same atoms.
#[test]
fn a_system_as_written_reads_back_the_same() {
    for mut seed in 0..300 {
        let depth = 1 + seed as usize % 5;
        let text = format!(
            "variables: x, y\nu := {}; exp(x) + u; u*u - u + {}",
            formula(&mut seed, depth),
            formula(&mut seed, 2)
        );
        let Ok(written) = text.parse::<System>() else { continue };
        assert_eq!(system(&written.to_string()), written, "{text}");
    }
}
