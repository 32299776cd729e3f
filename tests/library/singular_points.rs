//! Geometry at the singular points that a search has proved.

use multizero::formats::{Entry, Report, Verification, verify_report};
use multizero::scalar::Rational;
use multizero::{Analyzer, Error, Limits, Number, System};
use serde_json::{Value, json};

use crate::support::*;

/// Curves in u and v with one singular point, at the origin: the Milnor number, which is the Tjurina number too,
/// and the half-branches. A factor v becomes a straight component.
const SINGULARITIES: [(&str, usize, usize); 9] = [
    ("u*v", 1, 4),
    ("v*(v - u)", 1, 4),
    ("v*(v - u^2)", 3, 4),
    ("v^2 + u^2", 1, 0),
    ("v^2 - u^3", 2, 2),
    ("v^2 - u^5", 4, 2),
    ("v*(v^2 - u^2)", 4, 6),
    ("v*(v^2 + u^2)", 4, 2),
    ("v*(v^2 - u^3)", 7, 4),
];

#[test]
fn planted_points_at_irrational_places_get_their_numbers() {
    let cases = crate::support::cases("MULTIZERO_SINGULAR_CASES", 18) as usize;
    for seed in 0..cases {
        let mut random = Random(seed as u64);
        let (form, milnor, half_branches) = SINGULARITIES[seed % SINGULARITIES.len()];
        let (power, radicand) = (random.between(2, 3), [2, 3, 5, 6, 7][random.index(5)]);
        // A horizontal line holds the rounded digits of its points exactly.
        let (slope, height) = (random.between(0, 1) * random.between(-2, 2), random.between(-2, 2));
        let curve = system(&format!(
            "variables: x, y\nu := x^{power} - {radicand}; v := y - ({slope})*x - ({height}); {form}"
        ));
        let analyzer = Analyzer::auto().digits([None, Some(3)][random.index(2)]);
        let points = analyzer.singular_points(&curve, &[-3..=3, -9..=9]).unwrap();
        let root = (radicand as f64).powf(1.0 / power as f64);
        let planted = if power == 2 { vec![-root, root] } else { vec![root] };
        assert!(points.is_complete() && points.roots().len() == planted.len(), "{curve}");
        for (point, x) in points.roots().iter().zip(planted) {
            let numbers = analyzer.milnor_at_root(&curve, point.certificate()).unwrap();
            let branches = analyzer.branches_at_root(&curve, point.certificate()).unwrap();
            let found = (numbers.milnor, numbers.tjurina, branches.half_branches);
            assert_eq!(found, (milnor, milnor, half_branches), "{curve}");
            for site in [numbers.site, branches.site] {
                let bounds = site.bounds().unwrap_or_else(|| panic!("{curve} is not proved"));
                for (side, expected) in bounds.iter().zip([x, slope as f64 * x + height as f64]) {
                    assert!((side[0].to_f64() - expected).abs() < 1e-13, "{curve}");
                }
            }
        }
    }
}

fn report(curve: &System) -> Value {
    let analyzer = Analyzer::auto();
    let points = analyzer.singular_points(curve, &vec![-4..=4; curve.variables().len()]).unwrap();
    let entries = points.roots().iter().map(|root| {
        let branches = analyzer.branches_at_root(curve, root.certificate());
        branches.as_ref().map_or_else(Entry::from, Entry::from)
    });
    serde_json::from_str(&Report::from(&points).with_entries(entries).to_json()).unwrap()
}

fn verdicts(report: &Value) -> Verification {
    verify_report(report.to_string().as_bytes(), &Limits::default()).unwrap()
}

#[test]
fn a_saved_list_is_proved_again_and_an_altered_one_is_not() {
    for text in ["y*(x^2 - 2)", "y*(x^2 - 2); z - x*y"] {
        let saved = report(&system(text));
        let checked = verdicts(&saved);
        assert!(checked.completeness.unwrap().unwrap().contains("singular point"));
        assert!(checked.geometry.iter().all(|words| words.as_ref().unwrap().contains("4 real")));
        assert_eq!(checked.geometry.len(), 2);
        assert!(checked.unchecked.iter().all(|what| what.starts_with("the primal basis")));

        let mut altered = saved.clone();
        altered["roots"][0]["branches"] = json!(2);
        altered["roots"][1]["point"][0][0] = json!("1.5");
        assert!(verdicts(&altered).roots.iter().all(Result::is_err));
        altered["roots"][1]["proved"] = json!(false);
        let checked = verdicts(&altered);
        assert!(checked.unchecked.contains(&"the point, in entry 2".into()));
        let mut shorter = saved;
        shorter["roots"].as_array_mut().unwrap().pop();
        assert!(verdicts(&shorter).completeness.unwrap().is_err());
    }
}

#[test]
fn a_transcendental_point_gets_numerical_numbers_that_verify_names() {
    let saved = report(&system("y*(y - sin(x))"));
    let entries = saved["roots"].as_array().unwrap().iter();
    let found = Vec::from_iter(entries.map(|entry| json!([entry["branches"], entry["proved"]])));
    assert_eq!(json!(found), json!([[4, false], [4, true], [4, false]]));
    let checked = verdicts(&saved);
    assert!(
        checked.completeness.unwrap().is_ok() && checked.unchecked[0].ends_with("entries 1, 3")
    );
}

#[test]
fn a_named_precision_proves_the_numbers_too() {
    let curve = system("y^2 - (x^2 - 2)^2*(x - 1/3)^3");
    let points = floats().singular_points(&curve, &[0..=2, -1..=1]).unwrap();
    let numbers = points
        .roots()
        .iter()
        .map(|root| floats().milnor_at_root(&curve, root.certificate()).unwrap());
    assert_eq!(
        Vec::from_iter(numbers.map(|found| (found.milnor, found.site.is_proved()))),
        [(2, true), (1, true)]
    );
}

#[test]
fn a_critical_point_just_off_the_curve_is_not_singular() {
    let (analyzer, curve) = (Analyzer::auto(), system("y^2 - (x^2 - 2)^2 + 1/10^80"));
    let points = analyzer.singular_points(&curve, &[1..=2, -1..=1]).unwrap();
    let [point] = points.roots() else { panic!("50 digits do not rule the point out") };
    assert!(matches!(
        analyzer.milnor_at_root(&curve, point.certificate()),
        Err(Error::NotARoot(_))
    ));
}

#[test]
fn any_proved_root_may_be_asked_about() {
    let analyzer = Analyzer::auto();
    let roots = analyzer.solve(&system("x^2 - 2; y^3*(y - 1)"), &[0..=2, -1..=2]).unwrap();
    let [triple, simple] = [0, 1].map(|k| roots.roots()[k].certificate());
    let degrees = [triple, simple].map(|root| analyzer.degree_at_root(root).unwrap());
    assert_eq!(
        degrees.map(|degree| (degree.degree, degree.site.is_proved())),
        [(-1, true), (1, true)]
    );
    let milnor = |root| analyzer.milnor_at_root(&system("y*(x^2 - 2)"), root).unwrap().milnor;
    assert_eq!([triple, simple].map(milnor), [1, 0]);
}

#[test]
fn rounded_digits_on_a_straight_component_stand_for_the_singular_point() {
    let milnor =
        |at: &[Number]| Analyzer::auto().milnor(&system("y*(x^2 - 2)"), at).unwrap().milnor;
    assert_eq!(milnor(&[2f64.sqrt().into(), 0.into()]), 1);
    assert_eq!(milnor(&point("1.41421356237310, 0")), 1);
    assert_eq!(milnor(&point("1.414, 0")), 0);
    assert_eq!(milnor(&point("1.41421356000000001, 0")), 0);
}

#[test]
fn a_branch_point_on_the_curve_is_never_called_smooth() {
    let search = |text| Analyzer::auto().singular_points(&system(text), &[-2..=2]).unwrap();
    for (text, [x, y]) in [
        ("x^(2/3) + y^(2/3) - 1", [1, 0]),
        ("y - x^(2/3)", [0, 0]),
        ("y - sqrt(x^2)", [0, 0]),
        ("y - x^pi", [0, 0]),
        ("y - x*sqrt(x + 1)", [-1, 0]),
    ] {
        let holds = |side: &[Rational; 4], at: i64| side[0] <= at.into() && side[1] >= at.into();
        let found = search(text);
        let mut open = found.unresolved().iter().map(|rest| &rest.bounds);
        assert!(open.any(|sides| holds(&sides[0], x) && holds(&sides[1], y)), "{text}");
    }
    for (text, count) in [("y - log(x)", 0), ("y - sqrt(x + 3)", 0), ("y^2 - log(x + 5/2)^2", 1)] {
        let found = search(text);
        assert_eq!((found.roots().len(), found.is_complete()), (count, true), "{text}");
    }
}

#[test]
fn rounding_never_gives_a_tjurina_number_above_the_milnor_number() {
    let (cusp, near) = (system("y^2 - x^3 - 3.3333333333333334e-18*x^2"), [1e-3, 1e-3]);
    match Analyzer::auto().milnor(&cusp, &near) {
        Ok(numbers) => assert_eq!(numbers.milnor, numbers.tjurina),
        Err(error) => assert!(error.to_string().contains("give a tolerance"), "{error}"),
    }
    let numbers = Analyzer::auto().tolerance(1e-12).milnor(&cusp, &[1e-13, 1e-13]).unwrap();
    assert_eq!((numbers.milnor, numbers.tjurina), (2, 2));
}
