//! Critical points and the types of singularities, on normal forms in disguise.

use multizero::formats::{Entry, Report, verify_report};
use multizero::scalar::Precision;
use multizero::{
    Analyzer, ClassifiedPoints, CriticalKind::*, CriticalPoint, Limits, MilnorNumbers, Number,
    Polynomial, System,
};
use serde_json::{Value, json};

use crate::support::{Random, cases, disguise, fraction, names, offsets, system};

fn found(text: &str) -> ClassifiedPoints<CriticalPoint, impl Precision> {
    Analyzer::auto().critical_points(&system(text), &[-3..=3]).unwrap()
}

fn is_verified(report: &Value) -> bool {
    let verdicts = verify_report(report.to_string().as_bytes(), &Limits::default()).unwrap();
    verdicts.roots.iter().all(Result::is_ok) && !matches!(verdicts.completeness, Some(Err(_)))
}

fn saved<T: Precision>(list: &ClassifiedPoints<CriticalPoint, T>) -> Value {
    serde_json::to_value(Report::from(list)).unwrap()
}

#[test]
fn no_hidden_normal_form_is_lost_or_misnamed() {
    let forms = [
        ("x^2 + y^2", Minimum, "A1"),
        ("x*y", Saddle, "A1"),
        ("x^3 - y^2", Saddle, "A2"),
        ("-x^4 - y^2", Maximum, "A3"),
        ("x^4 - y^2", Saddle, "A3"),
        ("x^6 + y^2", Minimum, "A5"),
        ("x^2*y - y^3", Saddle, "D4"),
        ("x^2*y + y^4", Saddle, "D5"),
        ("x^3 + y^4", Saddle, "E6"),
        ("x^3 + x*y^3", Saddle, "E7"),
        ("x^3 + y^5", Saddle, "E8"),
        ("x^4 + y^4", Minimum, ""),
        ("-x^4 - x^2*y^2 - y^4", Maximum, ""),
        ("x^4 - y^4", Saddle, ""),
        ("-x^4 + y^2 + z^2", Saddle, "A3"),
        ("-x^4 - y^2 - z^2", Maximum, "A3"),
    ];
    for case in 0..cases("MULTIZERO_CRITICAL_CASES", forms.len() as u64) as usize {
        let ((form, kind, name), mut random) = (forms[case % forms.len()], Random(case as u64));
        let form = system(form);
        let center: Vec<Number> =
            form.variables().iter().map(|_| random.fraction() / 4.into()).collect();
        let hidden = form.equations()[0].substitute(&disguise(&mut random, &offsets(&center)));
        let function =
            System::new(names(center.len()), [hidden + Polynomial::constant(fraction(2, 3))])
                .unwrap();
        let list = Analyzer::auto().critical_points(&function, &[-1..=1]).unwrap();
        let [point] = list.points() else { panic!("case {case}: {:?}", list.points()) };
        assert!(
            list.is_complete() && point.is_proved && is_verified(&saved(&list)),
            "case {case}: {point:?}"
        );
        let own = point.arnold_type.map_or(String::new(), |name| name.to_string());
        assert_eq!((point.kind, &*own), (Some(kind), name), "case {case}");
        assert!(point.value.as_ref().unwrap().contains(&fraction(2, 3)), "case {case}");
    }
}

#[test]
fn the_degree_of_an_extremum_does_not_make_one() {
    // The first two have a degenerate part of one sign and squares of the other. The last is negative on a ring of directions.
    for text in ["-x^4 - y^4 + z^2", "x^4 + y^4 - z^2", "(x^2 + y^2 - z^2)^2 - (x^4 + y^4 + z^4)/9"]
    {
        let list = found(text);
        assert!(list.points()[0].is_proved && list.points()[0].kind == Some(Saddle), "{text}");
    }
    assert_eq!(found("-x^4 - y^4 - z^4").points()[0].kind, Some(Maximum));
}

#[test]
fn degenerate_points_are_proved_in_a_number_field_and_numerical_elsewhere() {
    for sign in ["", "-"] {
        let list = found(&format!("{sign}((x^2 - 2)^4 + (y - x)^4)"));
        let kinds = Vec::from_iter(
            list.points().iter().map(|point| point.kind.filter(|_| point.is_proved)),
        );
        let outer = Some(if sign.is_empty() { Minimum } else { Maximum });
        assert_eq!(kinds, [outer, Some(Saddle), outer]);
    }
    let list = found("(exp(x) - 2)^4 + y^2");
    let [point] = list.points() else { panic!() };
    assert!(
        list.is_complete()
            && !point.is_proved
            && (point.kind, point.milnor) == (Some(Minimum), Some(3))
    );
}

#[test]
fn only_the_real_domain_counts() {
    for text in ["log(x) - x^2/2", "x*log(x)", "-x*log(x) - (1 - x)*log(1 - x)"] {
        let list = found(text);
        assert!(
            list.is_complete() && list.points().len() == 1 && is_verified(&saved(&list)),
            "{text}"
        );
    }
    assert!(!found("x^(2/3)").is_complete());
    let everywhere =
        Analyzer::auto().critical_points(&system("x*log(x)"), &[f64::NEG_INFINITY..=f64::INFINITY]);
    assert!(everywhere.unwrap().is_complete());
}

#[test]
fn a_tolerance_moves_the_domain() {
    // With 0.995 in place of 1, there is a minimum at 0.9951.
    let function = system("(x - 1)*log(x - 1) + 8*x");
    let within = |tolerance| {
        Analyzer::auto().tolerance(tolerance).critical_points(&function, &[0.0..=0.999]).unwrap()
    };
    assert!(within(1e-4).is_complete() && !within(1e-2).is_complete());
}

#[test]
fn verify_rejects_each_altered_statement() {
    let report = saved(&found("x^4 - 4*x^2 + y^4"));
    assert!(is_verified(&report) && report["complete"] == true);
    for (key, value) in [
        ("/roots/0/kind", json!("saddle")),
        ("/roots/0/milnor", json!(1)),
        ("/roots/0/type", json!("A1")),
        ("/roots/0/value", json!("-4.1")),
        ("/roots/0/value_bounds", json!(["-4", "-4"])),
        ("/roots", json!([report["roots"][0]])),
    ] {
        let mut altered = report.clone();
        *altered.pointer_mut(key).unwrap() = value;
        assert!(!is_verified(&altered), "{key}");
    }
}

#[test]
fn milnor_tells_apart_the_types_that_share_their_numbers() {
    for (text, name) in [("x^7 + y^2", "A6"), ("x^2*y + y^5", "D6"), ("x^3 + y^4 + z^2", "E6")] {
        let curve = system(text);
        let numbers = Analyzer::auto().milnor(&curve, &vec![0; curve.variables().len()]).unwrap();
        let stored: MilnorNumbers =
            serde_json::from_value(serde_json::to_value(&numbers).unwrap()).unwrap();
        assert_eq!((stored.milnor, stored.arnold_type.unwrap().to_string()), (6, name.into()));
        let mut report =
            serde_json::to_value(Report::new(&curve, [Entry::from(&numbers)])).unwrap();
        assert!(is_verified(&report));
        report["roots"][0]["type"] = json!("A5");
        assert!(!is_verified(&report));
    }
    for text in ["x^3 + y^6", "x^4 + y^4", "x - y^2"] {
        assert_eq!(Analyzer::auto().milnor(&system(text), &[0, 0]).unwrap().arnold_type, None);
    }
}
