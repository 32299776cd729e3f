//! All complex roots with no box, surplus equations, and unbounded sides.

use std::ops::ControlFlow;

use multizero::formats::{Format, Problem, Report, draw_solution, write_problem};
use multizero::linalg::Builtin;
use multizero::scalar::{Complex, Scalar};
use multizero::{
    Analyzer, Cause, Claim, CountBoundKind, Error, Limits, Number, Polynomial, Progress, System,
};
use serde_json::json;

use crate::solve::{Found, completeness, multiplicities, saved, solved};
use crate::support::*;

fn all_roots(text: &str) -> Found {
    Analyzer::auto().all_roots(&system(text)).unwrap()
}

fn sorted(mut multiplicities: Vec<usize>) -> Vec<usize> {
    multiplicities.sort_unstable();
    multiplicities
}

fn dimensions(solution: &Found) -> Vec<usize> {
    solution.sets().iter().map(|set| set.dimension).collect()
}

/// The list verifies, and does not with a root left out, even if the stated bound is lowered to fit.
fn assert_verifies(solution: &Found, text: &str) {
    let mut report = saved(solution);
    assert!(
        solution.is_complete() && completeness(&report).is_ok(),
        "{text}: {:?}",
        solution.unresolved()
    );
    if let Some(root) = report["roots"].as_array_mut().unwrap().pop() {
        assert!(completeness(&report).is_err(), "{text}");
        if let Some(bound) = report["bound"]["value"].as_u64() {
            report["bound"]["value"] = json!(bound - root["multiplicity"].as_u64().unwrap());
            assert!(completeness(&report).is_err(), "{text}");
        }
    }
}

const CYCLIC5: &str =
    "a + b + c + d + e; a*b + b*c + c*d + d*e + e*a; a*b*c + b*c*d + c*d*e + d*e*a + e*a*b;
    a*b*c*d + b*c*d*e + c*d*e*a + d*e*a*b + e*a*b*c; a*b*c*d*e - 1";

#[test]
fn each_bound_proves_a_list() {
    use CountBoundKind::*;
    let cases: [(&str, &[usize], CountBoundKind); 12] = [
        ("x^2 + y - 3; x + y^2/8 - 3/2", &[1, 3], Bezout),
        ("x^2 + i*y - 1; y^2 - i*x", &[1, 1, 1, 1], Bezout),
        ("3; x*y", &[], Bezout),
        ("x*y - 1; (x - 1/10^12)*(x - 10^9)^2", &[1, 2], MixedVolume),
        ("x^2 - [1.9, 2.1]; x*y - pi", &[1, 1], MixedVolume),
        ("1/x + 1/y = 1; x - y = 3", &[1, 1], MixedVolume),
        (CYCLIC5, &[1; 70], MixedVolume),
        ("x^2 + y^2 - 1; (x - 2)^2 + y^2 - 1", &[2], StandardMonomials),
        ("x^2 + y^2 - sqrt(2); (x - i)^2 + y^2 - sqrt(6)", &[1, 1], StandardMonomials),
        ("x*y - 1; x*y - 2", &[], StandardMonomials),
        ("(x^2 - 1)/(x - 1); y - x", &[1], StandardMonomials),
        ("x^2 - 2; y^2 - 2; (x - y)^2", &[1, 1], StandardMonomials),
    ];
    for (text, expected, kind) in cases {
        let solution = all_roots(text);
        assert_eq!(sorted(multiplicities(&solution)), expected, "{text}");
        assert_eq!(solution.count_bound().unwrap().kind, kind, "{text}");
        assert_verifies(&solution, text);
    }
}

#[test]
fn equations_that_add_nothing_leave_a_square_system() {
    let text = "x^40 - x - 1; 0; y - x; 2*x - 2*y";
    let solution = all_roots(text);
    assert_eq!((solution.roots().len(), solution.system().equation_count()), (40, 2));
    assert!(solution.is_complete());
    assert_verifies(&solved(text, "[-2, 2], [-2, 2]"), text);
}

#[test]
fn surplus_equations_in_a_box_keep_only_common_roots() {
    for (text, expected) in [
        ("x^2 - 2; y - x; x*y - 2", &[1, 1][..]),
        ("x^2; y^2; x*y", &[3]),
        ("x^2 - 2; y - x; x*y - 2 - 1/10^30", &[]),
        ("sin(x); y - x; x^2 - x", &[1]),
    ] {
        let solution = solved(text, "[-4, 4], [-4, 4]");
        assert_eq!(multiplicities(&solution), expected, "{text}");
        assert_verifies(&solution, text);
    }
    let unproved = solved("sin(x); x - pi", "[3, 4]");
    assert!(!unproved.is_complete() && unproved.roots()[0].certificate().claim() == Claim::Nearby);
}

#[test]
fn a_complete_list_has_no_root_of_a_nearby_system() {
    let system = system("(x^2 - 2)*(x - 1); (x - 1)*(x^3 - 2*x - 1e-20)");
    let solution = Analyzer::<Complex<f64>>::new().all_roots(&system).unwrap();
    assert!(solution.is_complete() && solution.roots().len() == 1);
}

#[test]
fn sets_are_named_beside_the_isolated_roots() {
    for (text, roots, expected) in [
        ("(x^2 + y^2 - 1)*(x - 2)^2; (x^2 + y^2 - 1)*(y - 3)", &[2][..], &[1][..]),
        ("x*y - 1; 2*x*y - 2", &[], &[1]),
        ("x^2 + y^2 + z^2 + 1", &[], &[2]),
        ("z*(x - 1); z*(y - 1); z*(z - 1)", &[1], &[2]),
    ] {
        let solution = all_roots(text);
        assert_eq!(
            (&multiplicities(&solution)[..], &dimensions(&solution)[..]),
            (roots, expected),
            "{text}"
        );
        assert!(!solution.is_complete() && solution.unresolved()[0].cause == Cause::NotIsolated);
        let values = solution.system().evaluate(&solution.sets()[0].point).unwrap();
        assert!(values.iter().all(|value| value.magnitude() < 1e-9), "{text}");
        let mut forged = saved(&solution);
        (forged["complete"], forged["unresolved"], forged["sets"]) =
            (json!(true), json!([]), json!([]));
        for kind in ["bezout", "mixed_volume", "standard_monomials"] {
            forged["bound"] = json!({"kind": kind, "value": roots.iter().sum::<usize>()});
            assert!(completeness(&forged).is_err(), "{text}");
        }
    }
}

#[test]
fn an_unmet_bound_is_reported_with_the_other_paths() {
    let solution = all_roots("x^2 + y^2 - pi; (x - 1)^2 + y^2 - 2");
    let (paths, bound) = (solution.paths().unwrap(), solution.count_bound().unwrap());
    assert_eq!((solution.roots().len(), bound.value, paths.to_roots, paths.diverged), (2, 4, 2, 2));
    assert!(!solution.is_complete() && solution.unresolved()[0].cause == Cause::BoundNotMet);
}

#[test]
fn sides_may_be_unbounded() {
    for (text, sides, count) in [
        ("x*y - 10^6; (x - 1/1000)*(x + 5)", "[0, inf], [0, Infinity]", 1),
        ("(x^2 + 1)*(x^2 - 10^700)", "[-∞, +oo]", 2),
        ("x^2 + y^2; x*y*(x^2 + y^2) + x^2 + y^2 + x^3", "[-inf, 0], [-inf, inf]", 1),
        ("exp(x) - 2*y; x + y - 3", "[0, inf], [0, inf]", 1),
        ("x - cos(x)", "[-inf, inf]", 1),
    ] {
        let solution = solved(text, sides);
        assert_eq!(solution.roots().len(), count, "{text}");
        assert_verifies(&solution, text);
    }
    let in_floats = floats()
        .solve(
            &system("(x^2 + 1)*(x - 3); y^2 - 2"),
            &[0.0..=f64::INFINITY, f64::NEG_INFINITY..=0.0],
        )
        .unwrap();
    assert!(in_floats.is_complete());
    approx::assert_ulps_eq!(in_floats.roots()[0].point()[..], [3.0, -2f64.sqrt()][..]);
    assert!(floats().solve(&system("x"), &[0.0..=f64::NAN]).is_err());

    let problem: Problem = "x - 1\nbox: [-inf, 2]".parse().unwrap();
    assert_eq!(
        write_problem(&problem, Format::Native).unwrap().parse::<Problem>().unwrap(),
        problem
    );
}

#[test]
fn what_is_not_excluded_far_out_stays_unresolved() {
    let solution = solved("x*exp(-x) - 1/10^9", "[1, inf]");
    let [tail] = solution.unresolved() else { panic!("{:?}", solution.unresolved()) };
    assert_eq!(
        (solution.roots().len(), tail.cause, tail.bounds[0][1].to_f64()),
        (1, Cause::Unbounded, f64::INFINITY)
    );
    assert_eq!(saved(&solution)["unresolved"][0][0][1], "inf");
    assert!(!solved("log(x) - 1000", "[2e299, inf]").is_complete());
    assert!(
        matches!(Analyzer::auto().all_roots(&system("sin(x)")), Err(Error::Invalid(why)) if why.contains("need a box"))
    );
}

#[test]
fn too_many_paths_are_refused_with_their_number() {
    let mut limits = Limits::default();
    limits.paths = 69;
    let refusal =
        |text: &str| Analyzer::auto().limits(limits.clone()).all_roots(&system(text)).unwrap_err();
    assert!(matches!(refusal(CYCLIC5), Error::Limit(why) if why.contains("70 paths")));
    assert!(
        matches!(refusal("x^100 - y; y^100 - x"), Error::Limit(why) if why.contains("10000 paths"))
    );
}

#[test]
fn the_list_depends_neither_on_the_threads_nor_on_the_backend() {
    let system = system("x^3 - y*z; y^3 - x*z; z^3 - x*y");
    let report = |threads: usize| {
        Report::from(&Analyzer::auto().threads(threads).all_roots(&system).unwrap())
    };
    assert_eq!(report(1), report(3));
    let by_backend =
        Analyzer::<Complex<f64>, Builtin>::new().shortcuts(false).all_roots(&system).unwrap();
    assert!(by_backend.is_complete() && by_backend.roots().len() == 17);
}

#[test]
fn a_cancelled_search_keeps_its_roots_if_asked_to() {
    let observer = |progress| match progress {
        Progress::Tracking { .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let (analyzer, system) =
        (Analyzer::auto().observer(observer), system("x^20 - y - 1; y^20 - x - 2"));
    assert_eq!(analyzer.all_roots(&system).unwrap_err(), Error::Cancelled);
    let partial = analyzer.keep_partial(true).all_roots(&system).unwrap();
    assert!(
        (1..400).contains(&partial.roots().len())
            && partial.unresolved()[0].cause == Cause::Cancelled
    );
}

#[test]
fn singular_points_need_no_box() {
    // The gradient also vanishes on a circle, off the curve.
    let (analyzer, curve) = (Analyzer::auto(), system("(x^2 + y^2)^2 - 2*(x^2 + y^2)"));
    assert_eq!(analyzer.all_singular_points(&curve).unwrap().roots().len(), 1);
    let lines = system("y*(x^2 + 1)*(x^2 - 2)");
    let nodes = analyzer.all_singular_points(&lines).unwrap();
    let milnor = |root: &multizero::Root<_>| {
        analyzer.milnor_at_root(&lines, root.certificate()).unwrap().milnor
    };
    assert!(nodes.is_complete() && Vec::from_iter(nodes.roots().iter().map(milnor)) == [1; 4]);
}

#[test]
fn the_picture_frames_the_real_roots() {
    let svg = draw_solution(&all_roots("x^2 + y^2 - 100; y - x^2")).unwrap();
    assert_eq!(svg.matches("class=\"root\"").count(), 2);
}

fn nonzero(random: &mut Random, largest: i64) -> i64 {
    random.between(1, largest) * [-1, 1][random.index(2)]
}

/// A linear form with small coefficients that has the value 0 at the point.
fn plane_through(point: &[Number], random: &mut Random) -> Polynomial {
    let term = |(k, x): (usize, &Number)| {
        (Polynomial::variable(k) - Polynomial::constant(x.clone()))
            * Polynomial::constant(nonzero(random, 9).into())
    };
    point.iter().enumerate().map(term).fold(Polynomial::zero(), |sum, term| sum + term)
}

/// Products of two planes, one through a multiple root and one through a root that may be far out. A curve is a common
/// factor of two equations. One equation then gets a multiple of another added, which puts roots at infinity.
fn planted(random: &mut Random, has_curve: bool) -> (System, Vec<Vec<Number>>) {
    let n = 2 + random.index(2);
    let point =
        |random: &mut Random| Vec::from_iter((0..n).map(|_| fraction(nonzero(random, 20), 7)));
    let (near, scale) = (point(random), power_of_ten([0, 6, 12, 20][random.index(4)]));
    let far = Vec::from_iter(point(random).into_iter().map(|x| x * scale.clone()));
    let mut equations = Vec::new();
    for _ in 0..n {
        let [mut first, second] = [&near, &far].map(|point| plane_through(point, random));
        if random.index(2) == 0 {
            first = first.pow(2);
        }
        equations.push(first * second);
    }
    if has_curve {
        let common = plane_through(&point(random), random) + 1;
        for equation in &mut equations[..2] {
            *equation = &*equation * &common;
        }
    }
    equations[0] = &equations[0] + &equations[1] * &plane_through(&point(random), random);
    (System::new(names(n), equations).unwrap(), vec![near, far])
}

/// Two conics whose leading forms differ from one square by 10⁻ᵏ. Two of their four roots are about 10ᵏ away.
fn nearly_tangent_at_infinity(random: &mut Random) -> System {
    let [a, b, k] = [nonzero(random, 9), nonzero(random, 9), [4, 9, 16, 24][random.index(4)]];
    let [c, d] = [1 + random.index(9), 1 + random.index(9)];
    system(&format!(
        "({a}*x + {b}*y)^2 + {c}*x - y + 1 + x^2/10^{k}; 3*({a}*x + {b}*y)^2 + {d}*y/11 - 2 + y^2/10^{k}/7"
    ))
}

fn is_listed(solution: &Found, point: &[Number]) -> bool {
    let holds = |(side, x): (&[multizero::scalar::Rational; 4], &Number)| {
        let [re, _, im, _] = x.bounds();
        (&side[0]..=&side[1]).contains(&&re) && (&side[2]..=&side[3]).contains(&&im)
    };
    let sides = solution.roots().iter().filter_map(|root| root.certificate().root_bounds());
    sides.into_iter().any(|sides| sides.iter().zip(point).all(holds))
}

#[test]
fn planted_roots_are_found_and_a_curve_is_never_complete() {
    let cases = crate::support::cases("MULTIZERO_EVERYWHERE_CASES", 12);
    for seed in 0..cases {
        let random = &mut Random(seed);
        let (system, points) = match seed % 3 {
            2 => (nearly_tangent_at_infinity(random), Vec::new()),
            kind => planted(random, kind == 1),
        };
        let solution = Analyzer::auto().all_roots(&system).unwrap();
        let is_whole = match seed % 3 {
            0 => points.iter().all(|point| is_listed(&solution, point)),
            1 => false,
            _ => multiplicities(&solution) == [1; 4],
        };
        assert!(is_whole || !solution.is_complete(), "seed {seed}: {system}");
        // Planes may be dependent by chance, and then the roots form a line.
        let has_curve = seed % 3 != 2 && !solution.sets().is_empty();
        assert!(solution.is_complete() || has_curve, "seed {seed}: {:?}", solution.unresolved());
    }
}

#[test]
fn a_double_root_that_floats_take_for_a_curve_is_found() {
    let text = "(z^2/3 + y - x*z + 0.333333333333*x*z^2)^2; x^2*z + y^2; x^2*z^2 - 3*x^2 + x*z^2";
    let solution = Analyzer::auto().all_roots(&system(text)).unwrap();
    assert!(solution.is_complete(), "{:?}", solution.unresolved());
    assert_eq!(multiplicities(&solution).iter().sum::<usize>(), 24);
}

#[test]
fn a_root_just_off_the_real_axis_is_not_listed_as_real() {
    for text in ["x - 1 - 1e-70*i", "x^2 - 2 - 1e-70*i"] {
        let solution = solved(text, "[-inf, inf]");
        assert!(solution.roots().is_empty(), "{text}");
        assert_verifies(&solution, text);
    }
}

#[test]
fn singular_points_that_a_tolerance_joins_are_listed_once() {
    let analyzer = Analyzer::auto().tolerance(1e-6);
    let solution = analyzer.all_singular_points(&system("y^2 - x^2*(x - 1e-10)^2")).unwrap();
    assert_eq!(solution.roots().len(), 1);
}

#[test]
fn roots_of_a_system_that_all_but_has_a_curve_come_by_elimination() {
    for (text, count) in [
        ("(x + 2*y - 1)*(x - y) + (x^2 - 3)/10^100; (x + 2*y - 1)*(x + 3) + (y^2 - x)/10^100", 4),
        ("(x + y)*x + x - 1 + y^2/10^80; (x + y)*y + 2*y + sqrt(2) + 3*x^2/10^80", 4),
    ] {
        let solution = Analyzer::auto().all_roots(&system(text)).unwrap();
        assert_eq!(multiplicities(&solution), vec![1; count], "{text}");
        assert_verifies(&solution, text);
    }
}
