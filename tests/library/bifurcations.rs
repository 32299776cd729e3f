//! Folds, branch points and cusps, on normal forms in disguise and on models.

use multizero::formats::{ParametricProblem, Report, verify_report};
use multizero::scalar::{DoubleDouble, Precision};
use multizero::{
    Analyzer, Bifurcation, BifurcationKind::*, Cause, ClassifiedPoints, Limits, Number,
    ParametricSystem, Polynomial, Supports, System,
};
use serde_json::{Value, json};

use crate::support::{Random, cases, disguise, fraction, names};

type Facts = (Option<multizero::BifurcationKind>, Option<usize>, Option<usize>);

fn facts(point: &Bifurcation) -> Facts {
    (point.kind, point.multiplicity, point.half_branches)
}

fn found_by<T, B: Supports<T>>(
    analyzer: Analyzer<T, B>,
    text: &str,
) -> ClassifiedPoints<Bifurcation, B::Scalar> {
    let problem: ParametricProblem = text.parse().unwrap();
    analyzer
        .bifurcations(problem.system(), problem.search_box().unwrap(), problem.ranges())
        .unwrap()
}

fn found(text: &str) -> ClassifiedPoints<Bifurcation, impl Precision> {
    found_by(Analyzer::auto(), text)
}

fn is_verified(report: &Value) -> bool {
    verify_report(report.to_string().as_bytes(), &Limits::default()).is_ok_and(|verdicts| {
        verdicts.roots.iter().all(Result::is_ok) && matches!(verdicts.completeness, Some(Ok(_)))
    })
}

fn saved<T: Precision>(list: &ClassifiedPoints<Bifurcation, T>) -> Value {
    serde_json::from_str(&Report::from(list).to_json()).unwrap()
}

fn is_near(found: &[Number], expected: &[Number]) -> bool {
    found.iter().zip(expected).all(|(a, b)| (a - b).to_f64().unwrap().abs() < 1e-12)
}

/// A system in the parameters and then n variables, whose one degenerate point is that of the normal form.
fn hidden(
    random: &mut Random,
    form: &str,
    parameters: usize,
    n: usize,
) -> (ParametricSystem, Vec<Number>) {
    let center: Vec<Number> = (0..parameters + n).map(|_| random.fraction() / 4.into()).collect();
    let offsets = crate::support::offsets(&center);
    let mut new = disguise(random, &offsets[..parameters]);
    let drift = new[0].clone();
    let moved = offsets[parameters..]
        .iter()
        .map(|x| x + &(&drift * &Polynomial::constant(fraction(random.between(-2, 2), 5))));
    let moved: Vec<Polynomial> = moved.collect();
    new.extend(disguise(random, &moved));
    let form: System =
        format!("variables: {}s\n{form}", ["a, ", "a, b, "][parameters - 1]).parse().unwrap();
    let mut equations = new.split_off(parameters + 1);
    equations.push(form.equations()[0].substitute(&new));
    let equations = if n > 1 { random.mixed(&equations) } else { equations };
    let system = System::new(names(parameters + n), equations).unwrap();
    (ParametricSystem::new(&system, names(parameters)).unwrap(), center)
}

#[test]
fn no_hidden_normal_form_is_lost() {
    let forms: [(&str, usize, Facts); 10] = [
        ("s^2 - a", 1, (Some(Fold), Some(2), Some(2))),
        ("s^3 - a", 1, (Some(Fold), Some(3), Some(2))),
        ("s^2 - a*s", 1, (Some(BranchPoint), Some(2), Some(4))),
        ("s^2 + a^2", 1, (Some(BranchPoint), Some(2), Some(0))),
        ("s^3 - a*s", 1, (Some(BranchPoint), Some(3), Some(4))),
        ("s^2 - a^3", 1, (Some(BranchPoint), Some(2), Some(2))),
        ("s^3 + a^2", 1, (Some(BranchPoint), Some(3), Some(2))),
        ("s^3 - a^2*s", 1, (Some(BranchPoint), Some(3), Some(6))),
        ("s^3 + a*s + b", 2, (Some(Cusp), Some(3), None)),
        ("s^4 + a*s + b", 2, (Some(Cusp), Some(4), None)),
    ];
    for case in 0..cases("MULTIZERO_BIFURCATION_CASES", 18) as usize {
        let (form, parameters, expected) = forms[case % forms.len()];
        let n = 1 + case / forms.len() % if parameters == 1 { 4 } else { 2 };
        let (system, center) = hidden(&mut Random(case as u64), form, parameters, n);
        let list =
            Analyzer::auto().bifurcations(&system, &[-1..=1], &vec![-1..=1; parameters]).unwrap();
        let [point] = list.points() else { panic!("case {case}: {:?}", list.points()) };
        assert!(
            list.is_complete() && point.is_proved,
            "case {case}: {point:?} {:?}",
            list.unresolved()
        );
        assert_eq!(facts(point), expected, "case {case}");
        assert!(
            is_near(&[&point.parameter_values[..], &point.point].concat(), &center),
            "case {case}"
        );
        assert!(is_verified(&saved(&list)), "case {case}");
    }
}

#[test]
fn branch_points_at_algebraic_values_are_proved_and_others_are_numerical() {
    let chain = "parameters: k = [0, 2.5]\n(k - 2)*x + y - x^3; x + (k - 2)*y + z - y^3; y + (k - 2)*z + w - z^3; z + (k - 2)*w - w^3\nbox: [-0.1, 0.1]";
    let list = found(chain);
    let golden = [(3.0 - 5f64.sqrt()) / 2.0, (5.0 - 5f64.sqrt()) / 2.0];
    assert!(list.is_complete() && list.points().len() == 2 && is_verified(&saved(&list)));
    for (point, k) in list.points().iter().zip(golden) {
        assert!(point.is_proved && is_near(&point.parameter_values, &[k.into()]));
        assert_eq!(facts(point), (Some(BranchPoint), Some(3), Some(4)));
    }
    let list = found("parameters: k = [0, 2]\nx*(exp(k) - 2) - x^2\nbox: [-1, 1]");
    assert!(list.is_complete() && !list.points()[0].is_proved);
    assert_eq!(facts(&list.points()[0]), (Some(BranchPoint), Some(2), Some(4)));
}

#[test]
fn a_kernel_of_dimension_two_is_found_in_many_variables() {
    let list = found("parameters: k = [-1, 1]\nk*x - x^2; k*y - y^2; z - x; w - y\nbox: [-2, 2]");
    assert!(list.is_complete() && is_verified(&saved(&list)));
    assert_eq!(
        Vec::from_iter(list.points().iter().map(facts)),
        [(Some(BranchPoint), Some(4), Some(8))]
    );
}

#[test]
fn a_branch_that_ends_at_a_square_root_leaves_only_its_end_unresolved() {
    let list = found("parameters: k = [-1, 1]\nsqrt(1 - x) + x - 1 - k\nbox: [0, 1]");
    assert_eq!(Vec::from_iter(list.points().iter().map(facts)), [(Some(Fold), Some(2), Some(2))]);
    assert!(!list.is_complete());
    assert!(list.unresolved().iter().all(|rest| rest.cause == Cause::NotAnalytic));
}

#[test]
fn a_switch_of_two_genes_has_one_cusp() {
    let list = found(
        "parameters: a = [0.5, 9], b = [0.5, 9]\na/(1 + y^2) - x; b/(1 + x^2) - y\nbox: [0, 9]",
    );
    let [cusp] = list.points() else { panic!() };
    assert!(
        cusp.is_proved
            && is_verified(&saved(&list))
            && is_near(&cusp.parameter_values, &[2.into(), 2.into()])
    );
    assert_eq!(facts(cusp), (Some(Cusp), Some(3), None));
}

#[test]
fn a_model_in_ten_variables_has_its_one_fold() {
    let bratu = ParametricSystem::from_function(names(10), ["k"], |x, p| {
        use multizero::expression::{Analytic, Expression};
        let at = |i: usize| x.get(i).cloned().unwrap_or(Expression::constant(0));
        Vec::from_iter(
            (0..10usize)
                .map(|i| at(i.wrapping_sub(1)) - 2 * at(i) + at(i + 1) + &p[0] * at(i).exp() / 121),
        )
    });
    let list = Analyzer::auto().bifurcations(&bratu.unwrap(), &[0..=4], &[1..=5]).unwrap();
    let [fold] = list.points() else { panic!() };
    assert!(list.is_complete() && fold.is_proved && fold.point.len() == 10);
    assert_eq!(
        (fold.kind, format!("{:.5}", fold.parameter_values[0])),
        (Some(Fold), "3.4987".into())
    );
}

#[test]
fn named_precisions_and_a_tolerance_give_the_same_folds() {
    let text = "parameters: k = [-1, 1]\nx^3 - x + k; x > 0\nbox: [-2, 2]";
    let expected = [Number::from((4.0f64 / 27.0).sqrt())];
    let in_dd = found_by(Analyzer::<DoubleDouble>::new(), text);
    let measured = found_by(Analyzer::<f64>::new().tolerance(1e-6), text);
    assert!(in_dd.points().len() == 1 && is_near(&in_dd.points()[0].parameter_values, &expected));
    assert!(measured.is_complete() && is_near(&measured.points()[0].parameter_values, &expected));
    assert!(measured.solution().within_tolerance(0).is_some() && is_verified(&saved(&measured)));
}

#[test]
fn a_curve_of_multiple_roots_is_unresolved_and_the_fold_beside_it_is_listed() {
    let list = found("parameters: k = [-1, 1]\n(x - 3)^2*(x^2 - k)\nbox: [-2, 4]");
    assert!(!list.is_complete() && list.points().len() == 1);
    assert!(
        list.unresolved()
            .iter()
            .all(|rest| rest.cause == Cause::NotIsolated && rest.bounds.len() == 2)
    );
}

#[test]
fn a_point_with_no_taylor_series_gets_no_kind() {
    let list = found("parameters: k = [0, 1]\nx^3 - sqrt(k)\nbox: [-2, 2]");
    assert!(facts(&list.points()[0]) == (None, None, None) && list.points()[0].undecided.is_some());
}

#[test]
fn verify_rejects_each_altered_statement() {
    let report = saved(&found("parameters: k = [-2, 2]\nx*(x^2 - 2*x - k)\nbox: [-3, 3]"));
    assert!(is_verified(&report) && report["roots"][1]["kind"] == "branch_point");
    for (key, value) in [
        ("/roots/0/kind", json!("branch_point")),
        ("/roots/1/multiplicity", json!(3)),
        ("/roots/1/branches", json!(2)),
        ("/roots/0/parameters/k", json!("-1.5")),
        ("/roots/0/point/0/0", json!("0.5")),
        ("/roots/0/singular_point", json!(null)),
        ("/roots", json!([report["roots"][0]])),
        ("/ranges/0/0", json!("-0.5")),
        ("/bifurcations", json!("kernel_vector")),
        ("/bifurcations", json!(null)),
        ("/parameters", json!(["k", "m"])),
    ] {
        let mut altered = report.clone();
        *altered.pointer_mut(key).unwrap() = value;
        assert!(!is_verified(&altered), "{key}");
    }
}
