//! Wide boxes, sparse systems, poles and branch points.

use multizero::{Analyzer, Cause, Limits, Number, ProofRoute};

use crate::solve::{assert_complete, completeness, holds, saved, sides, solved};
use crate::support::*;

#[test]
fn a_pole_leaves_nothing_open() {
    let returns: String = (1..=40).map(|k| format!(" + 1/(1 + r)^{k}")).collect();
    assert_complete(&[
        ("tan(x) = x", "[-2, 4.6]", &[3, 1]),
        ("1/(3*x - 1) - 1", "[-2, 2]", &[1]),
        ("1/(x - 1) + 1/(x^2 - 1) - 1", "[-3, 3]", &[1, 1]),
        ("sin(x)/x - 1/2", "[-3, 3]", &[1, 1]),
        ("(x^2 - 1)/(x - 1)", "[-3, 3]", &[1]),
        ("x/y - 2; x^2 + y^2 - x", "[-3, 3]", &[1]),
        ("1/(x - y) + tan(x + y); x - 2*y - 1", "[-1, 1]", &[1]),
        ("log(x) + log(x - 1) = 1", "[-5, 5]", &[1]),
        ("log(x) - 1/2", "[-2, 2]", &[1]),
        (&format!("-12{returns}"), "[-2, 2]", &[1, 1]),
    ]);
}

#[test]
fn a_zero_at_a_branch_point_is_listed_and_verified() {
    for (text, sides, count) in [
        ("2.2*x^2.5/(1 + x^2.5) - x", "[0, 10]", 3),
        ("sqrt(x) - x", "[-1, 2]", 2),
        ("x*sqrt(x) - x", "[0, 2]", 2),
        ("sqrt(1 - x^2)", "[-1, 1]", 2),
        ("sqrt(x - 1)*(y + 1); x + y - 3", "[0, 3]", 1),
    ] {
        let solution = solved(text, sides);
        assert!(solution.is_complete() && solution.roots().len() == count, "{text}");
        assert_eq!(solution.roots()[0].certificate().route(), ProofRoute::BranchPoint);
        let mut report = saved(&solution);
        assert!(completeness(&report).is_ok(), "{text}");
        report["roots"].as_array_mut().unwrap().remove(0);
        assert!(completeness(&report).is_err(), "{text}");
    }
    assert_complete(&[("sqrt(x) + 1e-30", "[0, 1]", &[]), ("sqrt(x) - 1e6*x", "[0, 1]", &[1, 1])]);
}

#[test]
fn wide_boxes_and_long_chains_are_settled() {
    let chain = |n: usize, equation: &str| {
        let x = |k: usize| if (1..=n).contains(&k) { format!("x{k}") } else { "0".into() };
        let of =
            |k: usize| equation.replace('L', &x(k - 1)).replace('M', &x(k)).replace('R', &x(k + 1));
        Vec::from_iter((1..=n).map(of)).join("; ")
    };
    assert_complete(&[
        (&chain(120, "(3 - 2*M)*M - L - 2*R + 1"), "[-100, 100]", &[1, 1]),
        (&chain(12, "L - 2*M + R + exp(M)/169"), "[-1e8, 20]", &[1, 1]),
        (&chain(60, "2*M - L - R + (M + 1)^3/7442"), "[-100, 100]", &[1]),
        ("(1 - 2*x^2)*exp(-x^2 - y^2); x*y*exp(-x^2 - y^2)", "[-1e6, 1e6]", &[1, 1]),
        ("1.5*exp(-1.5*t) = 0.1*exp(-0.1*t)", "[-1e8, 1e8]", &[1]),
        ("x^600 - 1", "[-2, 1]", &[1, 1]),
    ]);
}

#[test]
fn the_brackets_in_a_report_count_only_if_they_are_its_equations() {
    let mut report = saved(&solved("(x - y)^2 - 1; x + y", "[-3, 3]"));
    assert_eq!(report["as_typed"]["equations"][0], "-1 + (x - y)^2");
    report["as_typed"]["equations"][0] = "(x - y - 1)*(x - y - 100)".into();
    assert!(completeness(&report).is_ok());
    report["roots"].as_array_mut().unwrap().remove(0);
    assert!(completeness(&report).is_err());
    // As it is typed, this has the logarithm of zero.
    report["as_typed"]["equations"][0] =
        "(x - y)^2 - 1 + ((x + 1)^2 - x^2 - 2*x - 1)^((x + 1)^2 - x^2 - 2*x)".into();
    assert!(completeness(&report).is_err());
}

#[test]
fn a_power_that_is_read_with_a_logarithm_may_still_vanish_at_zero() {
    for text in ["x^0.3333333333", "x^pi*(x - 1)", "x^y; y - 2"] {
        let solution = solved(text, "[0, 3]");
        assert!(solution.unresolved().iter().any(|rest| rest.bounds[0][0] == 0.into()), "{text}");
    }
}

#[test]
fn a_singular_point_at_a_branch_point_is_not_taken_for_a_pole() {
    let cusp =
        Analyzer::auto().singular_points(&system("y^2 - x^(5/2)"), &sides("[-1, 1]")).unwrap();
    assert!(cusp.unresolved().iter().any(|rest| holds(&rest.bounds, &point("0, 0"))));
}

#[test]
fn both_ends_of_a_period_are_the_same_pose() {
    let poses = |text: &str, sides: &str| {
        let solution = solved(text, sides);
        Vec::from_iter((0..solution.roots().len()).map(|i| solution.same_pose_as(i)))
    };
    assert_eq!(poses("sin(t); p - cos(t)", "[-2, 2], [0, 2*pi]"), [None, None, Some(1)]);
    assert_eq!(poses("sin(t/2)", "[0, 2*pi]"), [None, None]);
}

#[test]
fn a_stopped_search_says_what_is_settled_and_can_go_on() {
    let (waves, mut limits) = (system("sin(3*x + y) - x/9; sin(x - 2*y)"), Limits::default());
    let all = Analyzer::auto().solve(&waves, &sides("[-3, 3]")).unwrap();
    limits.roots = 3;
    let first = Analyzer::auto().limits(limits).solve(&waves, &sides("[-3, 3]")).unwrap();
    assert!(first.unresolved().iter().all(|rest| rest.cause == Cause::Limit));
    let area = |bounds: &[[multizero::scalar::Rational; 4]]| {
        bounds.iter().map(|[lo, hi, ..]| (hi - lo).to_f64()).product::<f64>()
    };
    let (share, covered) = (
        first.unsettled_share().unwrap(),
        first.unresolved().iter().map(|rest| area(&rest.bounds)).sum::<f64>(),
    );
    assert!(
        share < 0.5 && (covered / 36.0 - share).abs() < 1e-9 && all.unsettled_share() == Some(0.0)
    );
    for point in all.iter().map(|root| root.certificate().point()) {
        let mut boxes = first
            .iter()
            .map(|root| root.certificate().bounds())
            .chain(first.unresolved().iter().map(|rest| rest.bounds.clone()));
        assert!(boxes.any(|bounds| holds(&bounds, point)));
    }
}

/// A sum of random terms in a few of the variables, with every kind of operation.
fn formula(random: &mut Random, n: usize) -> String {
    const SHAPES: [&str; 14] = [
        "A",
        "A*B",
        "A^2",
        "(A - B)^3",
        "A*(1 + A)",
        "sin(2*A + B)",
        "cos(A)*B",
        "exp(A - B)",
        "tan(A)",
        "1/(A + 2*B + 1/7)",
        "sqrt(A^2 + B^2 + 1)",
        "log(A + 4)",
        "atan(A*B)",
        "tanh(A) + cosh(B)",
    ];
    let term = |random: &mut Random| {
        let [a, b] = [0, 1].map(|_| format!("x{}", random.index(n)));
        format!(
            "({})*({})",
            random.between(1, 9) * [1, -1][random.index(2)],
            SHAPES[random.index(SHAPES.len())].replace('A', &a).replace('B', &b)
        )
    };
    Vec::from_iter((0..random.between(1, 3)).map(|_| term(random))).join(" + ")
}

#[test]
fn no_planted_root_of_an_analytic_system_is_lost() {
    let cases = crate::support::cases("MULTIZERO_SOLVE_CASES", 25);
    let mut complete = 0;
    for case in 0..cases {
        let mut random = Random(case);
        let n = 1 + random.index(3);
        let root = Vec::from_iter((0..n).map(|_| Number::from(random.between(-8, 8)) / 4.into()));
        let equation = |k: usize| {
            let text = format!("x{k} + {}", formula(&mut random, n));
            let value = root.iter().enumerate().fold(text.clone(), |text, (k, x)| {
                text.replace(&format!("x{k}"), &format!("({x})"))
            });
            format!("{text} = {value}")
        };
        let text = Vec::from_iter((0..n).map(equation)).join("; ");
        let solution = solved(&text, "[-2, 2]");
        let listed = solution.iter().filter_map(|root| root.certificate().root_bounds());
        let mut boxes = listed.chain(solution.unresolved().iter().map(|rest| rest.bounds.clone()));
        assert!(boxes.any(|bounds| holds(&bounds, &root)), "case {case}: {text}");
        complete += u64::from(solution.is_complete());
    }
    println!("{complete} of {cases} lists are complete");
    assert!(complete * 10 >= cases * 9);
}
