//! Sweeps of one and two parameters.

use std::ops::ControlFlow;

use multizero::formats::{Report, draw_sweep, verify, verify_report};
use multizero::scalar::Precision;
use multizero::{Analyzer, Error, Limits, ParametricSystem, Progress, Sweep};
use serde_json::{Value, json};

use crate::support::system;

fn parametric(text: &str, parameters: &[&str]) -> ParametricSystem {
    ParametricSystem::new(&system(text), parameters.iter().copied()).unwrap()
}

fn counts<T>(sweep: &Sweep<T>) -> Vec<Option<usize>> {
    sweep
        .samples()
        .iter()
        .map(|sample| Some(sample.solution.as_ref().ok()?.roots().len()))
        .collect()
}

fn saved<T: Precision>(sweep: &Sweep<T>) -> Value {
    serde_json::from_str(&Report::from(sweep).to_json()).unwrap()
}

fn is_verified(report: &Value) -> bool {
    verify(report.to_string().as_bytes(), &Limits::default())
        .is_ok_and(|roots| roots.iter().all(Result::is_ok))
}

#[test]
fn the_last_parameter_changes_fastest_on_any_number_of_threads() {
    let circle = parametric("c*x^2 + a^2 + b - 1", &["a", "b", "c"]);
    let ranges = [-1..=1, 0..=2, 1..=1];
    let by =
        |threads| Analyzer::auto().threads(threads).sweep(&circle, &[-2..=2], &ranges, 3).unwrap();
    assert_eq!(counts(&by(1)), [1, 0, 0, 2, 1, 0, 1, 0, 0].map(Some));
    assert_eq!(saved(&by(1)), saved(&by(3)));
    assert_eq!(saved(&by(1))["sweep"][1]["parameters"], json!({"a": "-1", "b": "1"}));
    assert_eq!(draw_sweep(&by(1), 0).unwrap().matches("class=\"region\"").count(), 7);
}

#[test]
fn with_no_box_the_roots_are_complex_and_only_the_real_ones_are_drawn() {
    let sweep =
        Analyzer::auto().sweep_all_roots(&parametric("x^2 - k", &["k"]), &[-1..=1], 3).unwrap();
    assert!(counts(&sweep) == [2, 1, 2].map(Some) && is_verified(&saved(&sweep)));
    assert_eq!(draw_sweep(&sweep, 0).unwrap().matches("class=\"root\"").count(), 3);
    assert!(draw_sweep(&sweep, 1).is_err());
}

#[test]
fn an_error_stays_with_its_sample_unless_all_have_one() {
    let sweep =
        Analyzer::auto().sweep(&parametric("x^2 - 1/k", &["k"]), &[-2..=2], &[-1..=1], 3).unwrap();
    assert!(counts(&sweep) == [Some(0), None, Some(2)] && !sweep.is_complete());
    let mut report = saved(&sweep);
    assert!(is_verified(&report));
    let mut shortened = report.clone();
    shortened["sweep"][2]["roots"] = json!([]);
    report["complete"] = json!(true);
    assert!(!is_verified(&report) && !is_verified(&shortened));
    assert!(parametric("x - 1; x > sqrt(k)", &["k"]).at(&[-4]).is_err());
    let analytic = parametric("sin(x) - k", &["k"]);
    assert!(matches!(
        Analyzer::auto().sweep_all_roots(&analytic, &[0..=1], 3),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        Analyzer::auto().sweep(&analytic, &[0..=1], &[0..=1], usize::MAX),
        Err(Error::Limit(_))
    ));
}

#[test]
fn verify_rejects_a_missing_root_or_sample() {
    let report = saved(
        &Analyzer::auto()
            .sweep(&parametric("exp(x) - k*x", &["k"]), &[0..=9], &[2..=4], 3)
            .unwrap(),
    );
    assert!(is_verified(&report));
    for (key, value) in [
        ("/sweep/2/roots", json!([report["sweep"][2]["roots"][0]])),
        ("/sweep/0/complete", json!(false)),
        ("/sweep", json!([report["sweep"][0], report["sweep"][2]])),
        ("/sweep/0/parameters/k", json!("3")),
        ("/ranges/0/1", json!("5")),
    ] {
        let mut altered = report.clone();
        *altered.pointer_mut(key).unwrap() = value;
        assert!(!is_verified(&altered), "{key}");
    }
    let mut altered = report;
    altered["sweep"][2]["roots"][0]["multiplicity"] = json!(2);
    let verdicts = verify_report(altered.to_string().as_bytes(), &Limits::default()).unwrap();
    assert!(verdicts.roots[2].as_ref().unwrap_err().to_string().starts_with("at k = 4, "));
}

#[test]
fn a_cancelled_sweep_keeps_its_samples_only_if_asked_to() {
    let analyzer = Analyzer::auto().threads(1).observer(|progress| match progress {
        Progress::Sweeping { done: 2.., .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    let run =
        |analyzer: Analyzer| analyzer.sweep(&parametric("x - k", &["k"]), &[0..=9], &[1..=4], 4);
    assert_eq!(run(analyzer.clone()).unwrap_err(), Error::Cancelled);
    assert_eq!(counts(&run(analyzer.keep_partial(true)).unwrap()), [Some(1), Some(1), None, None]);
}
