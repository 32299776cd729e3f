//! Every root in a box, and of one polynomial.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use multizero::formats::{Report, read_box, verify, verify_report};
use multizero::scalar::{Complex, DoubleDouble, Precision, Rational};
use multizero::{Analyzer, Error, Limits, Number, Polynomial, Progress, Solution, System};
use serde_json::{Value, json};

use crate::support::*;

pub type Found = Solution<Complex<DoubleDouble>>;

pub fn sides(text: &str) -> Vec<Number> {
    read_box(text, &Limits::default()).unwrap()
}

pub fn solved(text: &str, sides_text: &str) -> Found {
    Analyzer::auto().exclude_poles(true).solve(&system(text), &sides(sides_text)).unwrap()
}

pub fn multiplicities<T: Precision>(solution: &Solution<T>) -> Vec<usize> {
    solution.roots().iter().map(|root| root.multiplicity()).collect()
}

pub fn saved<T: Precision>(solution: &Solution<T>) -> Value {
    serde_json::from_str(&Report::from(solution).to_json()).unwrap()
}

pub fn completeness(report: &Value) -> multizero::Result<String> {
    verify_report(report.to_string().as_bytes(), &Limits::default())?.completeness.unwrap()
}

pub fn holds(bounds: &[[Rational; 4]], point: &[Number]) -> bool {
    let holds = |([lo, hi, ..], x): (&[Rational; 4], &Number)| {
        (lo..=hi).contains(&x.as_rational().unwrap())
    };
    bounds.iter().zip(point).all(holds)
}

pub fn assert_complete(cases: &[(&str, &str, &[usize])]) {
    for &(text, sides, expected) in cases {
        let solution = solved(text, sides);
        assert_eq!(
            (&multiplicities(&solution)[..], solution.unresolved()),
            (expected, &[][..]),
            "{text}"
        );
        assert!(solution.is_complete() && completeness(&saved(&solution)).is_ok(), "{text}");
    }
}

const SQUARE: &str = "[-3, 3], [-3, 3]";

#[test]
fn close_roots_come_apart_and_near_misses_are_no_roots() {
    assert_complete(&[
        ("(x^2 - 2)*(x^2 - 2 - 1/10^20); y - x", SQUARE, &[1, 1, 1, 1]),
        ("(3*x - 1)^2*(3*x - 1 - 1/10^20)", "[0, 1]", &[2, 1]),
        ("x^2 + y^2 - 1; y - 1 - 1/10^20", SQUARE, &[]),
        ("x^2 + y^2 - 1; y - 1 + 1/10^20", SQUARE, &[1, 1]),
        ("x^2 + y^2 - 1; (x^2 + y^2 - 1)*(x + 5) + 0.000000000001", SQUARE, &[]),
        ("x^2 - 0.666666666666666*x + 0.111111111111111", "[0, 1]", &[]),
    ]);
}

#[test]
fn faces_belong_to_the_box_and_nothing_beyond_them() {
    assert_complete(&[
        ("x^2 - 1; y^2 - 1", "[-1, 1], [-1, 1]", &[1, 1, 1, 1]),
        ("x^2 + y^2 - 1; x - 1", "[-1, 1], [-1, 1]", &[2]),
        ("(10*x - 1 - 1/10^30)^2", "[0, 0.1]", &[]),
        ("x - 1", "[1 + 1e-400, 2]", &[]),
        ("x^2 - 1; y - x", "[1, 1], [-3, 3]", &[1]),
        ("sqrt(x) - 1", "[0, 4]", &[1]),
    ]);
    let ends = solved("sin(x)", "[0, pi]");
    assert!(ends.is_complete() && !ends.may_be_outside(0) && ends.may_be_outside(1));
}

#[test]
fn no_scale_is_favoured() {
    assert_complete(&[
        ("x^2 - 2; y^2 - 3/10^20", "[-1e20, 1e20], [-1e-9, 1e-9]", &[1, 1, 1, 1]),
        ("x^2 + y^2 - 1; x - y", "[-1e100, 1e100], [-1e100, 1e100]", &[1, 1]),
        ("10^400*(x^2 - 2); (y - x)/10^400", SQUARE, &[1, 1]),
        ("sin(x)", "[1e20, 1e20 + 10]", &[1, 1, 1]),
        ("exp(x^2) - 2", "[-1000, 1000]", &[1, 1]),
        ("exp(-x^2)*(x - 1)", "[-100, 100]", &[1]),
    ]);
}

#[test]
fn flat_valleys_are_crossed() {
    assert_complete(&[
        ("y - x^2; (y - x^2)*(1 + x + y^2) + x^10*(x - 1/2)", SQUARE, &[10, 1]),
        ("y - sin(x); (y - sin(x))*exp(x) + x^6*(x - 1)", SQUARE, &[6, 1]),
        ("29/16*x^3 - 2*x*y; y - x^2", SQUARE, &[3]),
    ]);
}

#[test]
fn a_root_is_called_real_only_with_a_proof() {
    let are_real = |solution: Found| {
        Vec::from_iter(solution.roots().iter().map(|root| root.certificate().is_real()))
    };
    assert_eq!(are_real(solved("cos(x) - 1", "[-1, 7]")), [true, false]);
    assert_eq!(are_real(solved("sin(x)^3", "[3, 4]")), [true]);
    assert_eq!(
        are_real(Analyzer::auto().all_roots(&system("x^3 - 2")).unwrap()),
        [false, false, true]
    );
    let mut report = saved(&solved("cos(x) - 1", "[6, 7]"));
    report["roots"][0]["real"] = true.into();
    assert!(completeness(&report).is_err());
}

#[test]
fn curves_and_cuts_stay_open_beside_the_isolated_roots() {
    let circle = "(x^2 + y^2 - 1)*(x - 1/4); (x^2 + y^2 - 1)*y^2";
    for (text, sides, expected, open, reason) in [
        (circle, SQUARE, vec![2], "3/5, -4/5", "curve"),
        ("(1 - cos(3*x - 1))/(3*x - 1)^2 - x", "[-2, 2]", vec![1], "1/3", "pole"),
        ("log(x)^2 - 1", "[-1, 2]", vec![1], "-1/2", "cut"),
        ("x^(3/2) - x^2", "[0, 2]", vec![1, 1], "0", "branch point"),
    ] {
        let solution = solved(text, sides);
        assert_eq!(
            (multiplicities(&solution), solution.is_complete()),
            (expected, false),
            "{text}"
        );
        let rest = solution.unresolved();
        assert!(
            rest.len() <= 16 && rest.iter().any(|rest| holds(&rest.bounds, &point(open))),
            "{text}"
        );
        assert!(rest.iter().all(|rest| rest.reason.contains(reason)), "{rest:?}");
    }
}

#[test]
fn a_limit_leaves_the_other_roots_in_unresolved_boxes() {
    let all = system("(x - 1)*(x - 2)*(x - 3)*(x - 4)*(x - 5)");
    for (roots, seconds, reason) in [(2, 100, "limit of 2 roots"), (100, 0, "time limit")] {
        let mut limits = Limits::default();
        (limits.roots, limits.seconds) = (roots, seconds);
        let solution = Analyzer::auto().limits(limits).solve(&all, &sides("[0, 6]")).unwrap();
        let listed = solution.roots().iter().map(|root| root.certificate().bounds());
        let boxes = Vec::from_iter(
            listed.chain(solution.unresolved().iter().map(|rest| rest.bounds.clone())),
        );
        assert!((1..=5).all(|x| boxes.iter().any(|bounds| holds(bounds, &[x.into()]))));
        assert!(!solution.is_complete() && solution.unresolved()[0].reason.contains(reason));
        assert!(solution.roots().len() <= roots);
    }
}

#[test]
fn the_observer_hears_of_each_round_and_can_cancel() {
    let (cubics, cube) = (example("cmbs1").0, sides("[-3, 3], [-3, 3], [-3, 3]"));
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let listener = move |progress| {
        if let Progress::Solving { done, boxes, roots, .. } = progress {
            log.lock().unwrap().push((done, boxes, roots));
        }
        ControlFlow::Continue(())
    };
    Analyzer::auto().observer(listener).solve(&cubics, &cube).unwrap();
    assert_eq!(heard.lock().unwrap().last(), Some(&(1.0, 0, 5)));
    let cancelling = Analyzer::auto().observer(|_| ControlFlow::Break(()));
    assert_eq!(cancelling.solve(&cubics, &cube).unwrap_err(), Error::Cancelled);
}

#[test]
fn threads_change_nothing() {
    let curve = system("(x^2 + y^2 - 1)*(x - 2); (x^2 + y^2 - 1)*(y^2 - 2)^2");
    for (system, sides) in
        [(example("mth191").0, sides("[-3, 3], [-3, 3], [-3, 3]")), (curve, sides(SQUARE))]
    {
        let [one, many] = [1, 5].map(|threads| {
            saved(&Analyzer::auto().threads(threads).solve(&system, &sides).unwrap())
        });
        assert!(one == many && one["roots"].as_array().unwrap().len() > 1);
    }
}

#[test]
fn each_precision_solves() {
    let (system, sides) = (example("running").0, sides(SQUARE));
    assert_eq!(multiplicities(&floats().solve(&system, &sides).unwrap()), [1, 3]);
    assert_eq!(multiplicities(&exact().solve(&system, &sides).unwrap()), [1, 3]);
    assert!(matches!(floats().all_roots(&self::system("x^2 + 1")), Err(Error::Invalid(_))));
}

#[test]
fn a_tolerance_or_an_interval_gives_a_cluster() {
    let pair = Analyzer::auto()
        .tolerance(1e-6)
        .solve(&system("(x - 1)^2 - 1/10^8"), &sides("[0, 3]"))
        .unwrap();
    assert!(pair.is_complete() && multiplicities(&pair) == [2]);
    assert_complete(&[
        ("(x - 1)^2 - [-1e-6, 1e-6]; y - x", SQUARE, &[2]),
        ("x^2 - [1.99, 2.01]", "[0, 2]", &[1]),
    ]);
}

#[test]
fn one_polynomial_gets_all_its_complex_roots() {
    let cases: [(&str, &[usize]); 6] = [
        ("(x^2 + 1)^3*(x^3 - 2)^2", &[2, 2, 3, 3, 2]),
        ("(x - 1)^30*(x - 2)^20*x", &[1, 30, 20]),
        ("(x - i)^2*(x + 1)", &[1, 2]),
        ("(x - pi)^2*(x + 1)", &[1, 2]),
        ("x^70 - x - 1", &[1; 70]),
        ("variables: x\n3", &[]),
    ];
    for (text, expected) in cases {
        let solution = Analyzer::auto().all_roots(&system(text)).unwrap();
        assert_eq!(
            (&multiplicities(&solution)[..], solution.is_complete()),
            (expected, true),
            "{text}"
        );
        let mut report = saved(&solution);
        assert!(completeness(&report).is_ok(), "{text}");
        assert!(
            report["roots"].as_array_mut().unwrap().pop().is_none()
                || completeness(&report).is_err()
        );
    }
}

#[test]
fn singular_points_are_found_and_other_critical_points_are_not() {
    let found = |text: &str, sides_text: &str| {
        let solution = Analyzer::auto().singular_points(&system(text), &sides(sides_text)).unwrap();
        assert!(solution.is_complete(), "{text}");
        Vec::from_iter(solution.roots().iter().map(|root| root.reported_point()))
    };
    assert_eq!(found("y^2 - x^2*(x + 1)", SQUARE), [point("0, 0")]);
    assert!(found("y^2 - (x^2 - 2)^2 - 1/10^30", SQUARE).is_empty());
    assert_eq!(
        found("x^2 + y^2 + z^2 - 4; (x - 1)^2 + y^2 - 1", "[-3, 3], [-3, 3], [-3, 3]"),
        [point("2, 0, 0")]
    );
}

#[test]
fn input_that_does_not_fit_is_refused() {
    for (text, sides_text, cause) in [
        ("x^2 + y", SQUARE, "at least as many equations as variables"),
        ("x - i", "[0, 1]", "a coefficient is complex"),
        ("x; y; z", SQUARE, "2 side(s), and the system 3 variable(s): x, y, z"),
        ("x", "[0, 1e400]", "beyond 1e300"),
    ] {
        let error = Analyzer::auto().solve(&system(text), &sides(sides_text)).unwrap_err();
        assert!(matches!(&error, Error::Invalid(message) if message.contains(cause)), "{error}");
    }
    assert!(Analyzer::auto().all_roots(&system("variables: x\n0")).is_err());
}

#[test]
fn an_edited_list_is_not_complete() {
    let report = saved(&solved("(x^2 - 2)^2*(x - 1); y - x", "[0, 3], [0, 3]"));
    let [simple, double] = [0, 1].map(|i| report["roots"][i].clone());
    for (key, value, cause) in [
        ("roots", json!([simple]), "lacks a root near (1.41421, 1.41421)"),
        ("roots", json!([double]), "lacks a root near (1, 1)"),
        ("roots", json!([simple, double, simple]), "may be the same root"),
        ("box", json!([["-3", "3"], ["-3", "3"]]), "lacks a root near (-1.41421"),
        ("box", json!([["1.2", "3"], ["0", "3"]]), "entry 1 is not proved to lie in the box"),
        ("box", json!([["-1e400", "3"], ["0", "3"]]), "beyond 1e300"),
        ("box", Value::Null, "do not reach Bézout's number, 5"),
        ("unresolved", json!([[["0", "1", "0", "0"], ["0", "1", "0", "0"]]]), "unresolved"),
    ] {
        let mut edited = report.clone();
        edited[key] = value;
        let error = completeness(&edited).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert!(verify(edited.to_string().as_bytes(), &Limits::default()).is_err());
    }
}

/// Factors in one variable each, after a shear, with their roots and multiplicities.
fn planted(random: &mut Random) -> (System, Vec<(Vec<Number>, usize)>) {
    // The faces of [−2, 2], its middle, and the float at which it is first cut.
    let first_cut = Number::from_float((1.0 - 0.4921) * -2.0 + 0.4921 * 2.0).unwrap();
    let marked = [(-2).into(), 2.into(), 0.into(), first_cut];
    let n = 1 + random.index(2);
    let shear = [0.into(), random.fraction() / 4.into()][random.index(2)].clone();
    let (mut equations, mut roots) = (Vec::new(), vec![(Vec::<Number>::new(), 1)]);
    for k in 0..n {
        let slope = if k == 0 { 0.into() } else { shear.clone() };
        let sheared =
            Polynomial::variable(k) - Polynomial::variable(0) * Polynomial::constant(slope.clone());
        let mut own: Vec<(Number, usize)> = Vec::new();
        for _ in 0..random.between(1, 2) {
            let at = [random.fraction(), marked[random.index(4)].clone()][random.index(2)].clone();
            let beside =
                &at + &(power_of_ten(-random.between(2, 20)) * [1, -1][random.index(2)].into());
            let new = if random.index(3) == 0 {
                vec![(at, 1), (beside, 1)]
            } else {
                vec![(at, 1 + random.index(3))]
            };
            if new.iter().all(|new| own.iter().all(|old| old.0 != new.0)) {
                own.extend(new);
            }
        }
        let factor = |(at, power): &(Number, usize)| {
            (&sheared - &Polynomial::constant(at.clone())).pow(*power as u32)
        };
        equations.push(own.iter().map(factor).reduce(|a, b| a * b).unwrap());
        let extended = |(point, size): &(Vec<Number>, usize), (at, power): &(Number, usize)| {
            let coordinate = point.first().map_or(at.clone(), |x| at + &(x * &slope));
            ([&point[..], &[coordinate]].concat(), size * power)
        };
        roots = roots
            .iter()
            .flat_map(|root| own.iter().map(move |factor| extended(root, factor)))
            .collect();
    }
    roots.retain(|root| root.0.iter().all(|x| x.as_rational().unwrap().abs() <= 2.into()));
    (System::new(names(n), random.mixed(&equations)).unwrap(), roots)
}

#[test]
fn no_planted_root_is_missing_from_a_complete_list() {
    let cases = crate::support::cases("MULTIZERO_SOLVE_CASES", 40);
    let mut complete = 0;
    for case in 0..cases {
        let mut random = Random(case);
        let (system, roots) = planted(&mut random);
        let sides = sides(&vec!["[-2, 2]"; system.variables().len()].join(", "));
        let solution = Analyzer::auto().solve(&system, &sides).unwrap();
        let mut unmatched = Vec::from_iter(solution.roots().iter().zip(0..));
        for (point, size) in &roots {
            let is_it = |root: &multizero::Root<_>| {
                root.multiplicity() == *size && holds(&root.certificate().bounds(), point)
            };
            // The box of a root may hold its close neighbour too.
            let distance = |&at: &usize| -> f64 {
                let found = unmatched[at].0.certificate().point();
                found
                    .iter()
                    .zip(point)
                    .map(|(a, b)| (a - b).as_rational().unwrap().to_f64().abs())
                    .sum()
            };
            let candidates = (0..unmatched.len()).filter(|&at| is_it(unmatched[at].0));
            match candidates.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                Some(at) => assert!(unmatched.remove(at).0.certificate().is_real(), "case {case}"),
                None => assert!(
                    solution.unresolved().iter().any(|rest| holds(&rest.bounds, point)),
                    "case {case}"
                ),
            }
        }
        if solution.is_complete() {
            complete += 1;
            assert!(unmatched.iter().all(|root| solution.may_be_outside(root.1)), "case {case}");
            let mut report = saved(&solution);
            assert!(completeness(&report).is_ok(), "case {case}");
            if !roots.is_empty() && unmatched.is_empty() {
                report["roots"].as_array_mut().unwrap().remove(random.index(roots.len()));
                assert!(completeness(&report).is_err(), "case {case}");
            }
        }
    }
    println!("{complete} of {cases} lists are complete");
    assert!(complete * 20 >= cases * 19);
}
