//! Searches under a tolerance, and the doubts of a search without one.

#[path = "../../benches/support/curves.rs"]
mod curves;

use curves::{Contact, Pair};
use multizero::formats::{Entry, Report, verify_report};
use multizero::scalar::{Complex, DoubleDouble, Precision, Rational, Scalar};
use multizero::{
    Analyzer, Cause, Claim, DoubtKind, Limits, Number, Polynomial, Root, Solution, System,
};
use serde_json::{Value, json};

use crate::support::{Random, system};

const UNIT_SQUARE: [std::ops::RangeInclusive<f64>; 2] = [0.0..=1.0, 0.0..=1.0];
const CIRCLE_AND_LINE: &str = "x^2 + y^2 = 1; x + y = 1.4142135623730951";

type Found = Solution<Complex<DoubleDouble>>;

fn cases(default: u64) -> u64 {
    crate::support::cases("MULTIZERO_MEASURED_CASES", default)
}

fn fraction(random: &mut Random) -> f64 {
    random.between(0, 1 << 50) as f64 / (1u64 << 50) as f64
}

/// The roots within `radius` of the origin, or all complex ones.
fn solved(text: &str, radius: Option<i64>, tolerance: Option<f64>) -> Found {
    let (analyzer, system) = (Analyzer::auto().tolerance(tolerance), system(text));
    match radius {
        Some(r) => analyzer.solve(&system, &vec![-r..=r; system.variables().len()]),
        None => analyzer.all_roots(&system),
    }
    .unwrap()
}

fn multiplicities<T: Precision>(solution: &Solution<T>) -> Vec<usize> {
    solution.roots().iter().map(|root| root.multiplicity()).collect()
}

fn saved<T: Precision>(solution: &Solution<T>) -> Value {
    serde_json::from_str(&Report::from(solution).to_json()).unwrap()
}

/// A list of singular points, with the Milnor numbers at each.
fn saved_with_numbers(points: &Found) -> Value {
    let analyzer = Analyzer::auto().tolerance(points.tolerance());
    let numbers =
        |root: &Root<_>| analyzer.milnor_at_root(points.system(), root.certificate()).unwrap();
    let entries = points.roots().iter().map(|root| Entry::from(&numbers(root)));
    serde_json::from_str(&Report::from(points).with_entries(entries).to_json()).unwrap()
}

/// The verdict on the list as a whole, once each entry has passed.
fn verdict(report: &Value) -> Result<String, String> {
    let verdicts = verify_report(report.to_string().as_bytes(), &Limits::default());
    let verdicts = verdicts.map_err(|error| error.to_string())?;
    for root in verdicts.roots {
        root.map_err(|error| error.to_string())?;
    }
    verdicts.completeness.ok_or("not claimed")?.map_err(|error| error.to_string())
}

/// The entry whose enclosure for all systems within the tolerance holds the point.
fn entry_at<T: Precision>(solution: &Solution<T>, point: &[f64]) -> Option<usize> {
    (0..solution.roots().len()).find(|&i| {
        let bounds = solution.within_tolerance(i).and_then(|all| all.root_bounds());
        let holds =
            |([lo, hi, ..], x): (&[Rational; 4], &f64)| (lo.to_f64()..=hi.to_f64()).contains(x);
        bounds.is_some_and(|bounds| bounds.iter().zip(point).all(holds))
    })
}

/// A curve with a node, a cusp or a tacnode at a random place, whose coefficients are computed in `f64`.
fn singular_curve(milnor: u32, random: &mut Random) -> (System, [f64; 2]) {
    let place = [fraction(random), fraction(random)];
    let [x, y] = [0, 1].map(|k| Polynomial::<f64>::variable(k) - place[k]);
    let (sin, cos) = (6.0 * fraction(random)).sin_cos();
    let (u, v) = (cos * &x + sin * &y, cos * y - sin * x);
    let curve = v.pow(2) - (0.5 + fraction(random)) * u.pow(milnor + 1) + v.pow(3) * 0.25;
    (System::from_floats(["x", "y"], [curve]).unwrap(), place)
}

#[test]
fn no_planted_contact_or_singular_point_is_lost_to_rounding() {
    let analyzer = Analyzer::auto().tolerance(1e-9);
    for seed in 0..cases(1000) {
        let random = &mut Random(seed);
        let contacts = [Contact::Tangency, Contact::Osculation, Contact::Junction];
        let (solution, place, multiplicity) = match contacts.get(seed as usize % 4) {
            Some(&contact) => {
                let pair = Pair::new(contact, &mut || fraction(random));
                let solution = analyzer.solve(&pair.system(), &UNIT_SQUARE).unwrap();
                (solution, pair.place, contact.multiplicity())
            }
            None => {
                let milnor = 1 + (seed / 4 % 3) as usize;
                let (curve, place) = singular_curve(milnor as u32, random);
                (analyzer.singular_points(&curve, &UNIT_SQUARE).unwrap(), place, milnor)
            }
        };
        assert!(solution.is_complete(), "seed {seed}: {:?}", solution.unresolved());
        let entry = entry_at(&solution, &place).unwrap_or_else(|| panic!("seed {seed}: lost"));
        if solution.system().equation_count() == 1 {
            let numbers =
                analyzer.milnor_at_root(solution.system(), solution.roots()[entry].certificate());
            assert_eq!(numbers.map(|numbers| numbers.milnor), Ok(multiplicity), "seed {seed}");
        }
        // By chance another root may be so near that it joins the cluster.
        assert!(solution.roots()[entry].multiplicity() >= multiplicity, "seed {seed}");
        assert!(solution.may_be_outside(entry) || place[1] != 0.0, "seed {seed}");
        if seed % 25 == 0 {
            let is_of_curve = solution.system().equation_count() == 1;
            let report = if is_of_curve { saved_with_numbers(&solution) } else { saved(&solution) };
            verdict(&report).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        }
    }
}

#[test]
fn a_complete_list_holds_the_roots_of_the_farthest_systems_within_the_tolerance() {
    let (mut complete, count) = (0, cases(60));
    for seed in 0..count {
        let random = &mut Random(seed);
        let contacts =
            [Contact::Crossing, Contact::Junction, Contact::Tangency, Contact::Osculation];
        let contact = contacts[random.index(4)];
        let tolerance = 10f64.powi(-random.between(3, 12) as i32);
        let moved = |system: &System, size: f64, random: &mut Random| {
            let mut term = |(monomial, value): (&multizero::Monomial, &Number)| {
                (monomial.clone(), value + &Number::from([-size, size][random.index(2)]))
            };
            let equations = system.equations().iter().map(|f| f.terms().map(&mut term).collect());
            System::new(["s", "t"], equations).unwrap()
        };
        // The input itself may be on either side of the limit at which the contact is lost.
        let planted = Pair::new(contact, &mut || fraction(random)).system();
        let input = moved(&planted, 4.0 * tolerance * fraction(random), random);
        let solution = Analyzer::auto().tolerance(tolerance).solve(&input, &UNIT_SQUARE).unwrap();
        if !solution.is_complete() {
            continue;
        }
        complete += 1;
        verdict(&saved(&solution)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for _ in 0..8 {
            let member = Analyzer::auto().solve(&moved(&input, tolerance, random), &UNIT_SQUARE);
            for root in member.unwrap().roots() {
                assert!(entry_at(&solution, &root.real_point().unwrap()).is_some(), "seed {seed}");
            }
        }
    }
    assert!(10 * complete >= 9 * count, "only {complete} of {count} lists are complete");
}

#[test]
fn a_tangency_is_one_cluster_on_either_side_of_the_rounding() {
    for text in [
        CIRCLE_AND_LINE,
        "x^2 + y^2 = 1; x + y = 1.414213562373095",
        "x^2 + y^2 = 1; (x - 1.2000000000000002)^2 + (y - 1.6)^2 = 1",
        "y = 1/x; x + y = 1.9999999999999998",
        "x^2 - 0.6666666666666666*x + 0.11111111111111113",
    ] {
        for radius in [Some(3), None].into_iter().skip(usize::from(text.contains("1/x"))) {
            let solution = solved(text, radius, Some(1e-9));
            assert_eq!(multiplicities(&solution), [2], "{text}");
            assert_eq!(solution.roots()[0].certificate().claim(), Claim::Nearby, "{text}");
            assert!(verdict(&saved(&solution)).unwrap().contains("tolerance 1e-9"), "{text}");
        }
    }
    let analytic = solved("sin(x) = 1.0000000000000002", Some(5), Some(1e-9));
    assert!(multiplicities(&analytic) == [2, 2] && verdict(&saved(&analytic)).is_ok());
}

#[test]
fn a_gap_beyond_the_tolerance_is_no_tangency_and_a_tiny_tolerance_keeps_roots_apart() {
    let beyond = solved("y - x^2; y + 2e-9", Some(1), Some(1e-9));
    assert!(beyond.is_complete() && beyond.roots().is_empty());
    let apart = solved("(x - 1/3)^2 - 1e-24", Some(1), Some(1e-30));
    assert!(apart.is_complete() && multiplicities(&apart) == [1, 1]);
}

#[test]
fn a_tiny_coefficient_of_high_degree_does_not_merge_distant_roots() {
    let text = "(x - 0.6 + 0.0007*(y - 0.8))^3; (y - 0.8)*(y + 1.9)";
    let solution = solved(text, Some(3), Some(1e-9));
    assert!(solution.is_complete() && multiplicities(&solution) == [3, 3]);
}

#[test]
fn a_term_that_rounding_has_left_does_not_move_a_singular_point() {
    for (term, tolerance) in [(1e-17, 1e-5), (1e-9, 1e-6), (1e-6, 1e-6), (1e-4, 1e-6), (1e-7, 1e-9)]
    {
        let analyzer = Analyzer::auto().tolerance(tolerance);
        let curve = system(&format!("y^2 - x^2 - x^3 + {term:e}*x*y^2"));
        let points = analyzer.singular_points(&curve, &[-2..=2, -2..=2]).unwrap();
        let node = analyzer.milnor_at_root(&curve, points.roots()[0].certificate()).unwrap();
        assert!(node.milnor == 1 && node.site.point()[0].magnitude() < 1e-9, "{term}: {node:?}");
    }
}

#[test]
fn a_cluster_of_surplus_equations_is_not_shown_as_one_of_its_members() {
    let solution = solved("(x - 1)*((x - 1)^2 - 1e-4); y - 1; (y - 1)*x", Some(2), Some(1e-7));
    assert_eq!(multiplicities(&solution).iter().sum::<usize>(), 3);
}

#[test]
fn the_singular_points_of_a_turned_curve_need_no_box() {
    let analyzer = Analyzer::auto().tolerance(1e-11);
    for seed in 0..cases(12).min(100) {
        let (curve, place) = singular_curve(1 + seed as u32 % 2, &mut Random(seed));
        let real = analyzer.singular_points(&curve, &[(f64::NEG_INFINITY, f64::INFINITY); 2]);
        for points in [real.unwrap(), analyzer.all_singular_points(&curve).unwrap()] {
            assert!(
                points.roots().len() == 1 && entry_at(&points, &place).is_some(),
                "seed {seed}"
            );
            verdict(&saved_with_numbers(&points))
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        }
    }
}

#[test]
fn an_exact_multiple_root_keeps_its_claim() {
    let solution = solved("x^2 + y - 3; x + y^2/8 - 3/2", Some(3), Some(1e-9));
    assert_eq!(multiplicities(&solution), [3]);
    assert_eq!(solution.roots()[0].certificate().claim(), Claim::Exact);
    assert!(verdict(&saved(&solution)).is_ok());
}

#[test]
fn surplus_equations_need_agree_only_to_the_tolerance() {
    let ranges =
        "x^2 + y^2 = 2.23606798^2; (x - 4)^2 + y^2 = 3.60555128^2; x^2 + (y - 5)^2 = 3.16227766^2";
    for radius in [Some(9), None] {
        let solution = solved(ranges, radius, Some(1e-6));
        assert_eq!(entry_at(&solution, &[1.0, 2.0]), Some(0));
        assert!(solution.roots().len() == 1 && verdict(&saved(&solution)).is_ok());
        let stricter = solved(ranges, radius, Some(1e-12));
        assert!(stricter.is_complete() && stricter.roots().is_empty());
    }
}

#[test]
fn a_list_is_not_complete_if_a_root_can_come_in_from_infinity() {
    let parabolas = solved("y - x^2; y - x^2 - x + 1", None, Some(1e-9));
    assert_eq!((parabolas.roots().len(), parabolas.unresolved()[0].cause), (1, Cause::Unbounded));
    let nearly_linear = solved("1e-12*x^2 + x - 1", None, Some(1e-9));
    assert!(!nearly_linear.is_complete() && nearly_linear.roots().len() == 2);
}

#[test]
fn a_rounded_node_has_its_branches_with_a_box_and_without() {
    let (analyzer, curve) = (Analyzer::auto().tolerance(1e-9), system("y^2 - x^2 - x^3 + 1e-15"));
    let in_box = analyzer.singular_points(&curve, &[-2..=2, -2..=2]).unwrap();
    for points in [in_box, analyzer.all_singular_points(&curve).unwrap()] {
        let [node] = points.roots() else { panic!("{points:?}") };
        assert_eq!(analyzer.branches_at_root(&curve, node.certificate()).unwrap().half_branches, 4);
        assert!(verdict(&saved_with_numbers(&points)).unwrap().contains("singular point"));
    }
}

#[test]
fn each_precision_finds_the_tangency() {
    fn check<T, B: multizero::Supports<T>>(analyzer: Analyzer<T, B>) {
        let solution = analyzer.tolerance(1e-6).solve(&system(CIRCLE_AND_LINE), &[0..=1, 0..=1]);
        assert!(solution.is_ok_and(|found| found.is_complete() && multiplicities(&found) == [2]));
    }
    check(Analyzer::<f64>::new());
    check(Analyzer::<DoubleDouble>::new());
}

#[test]
fn verify_rejects_a_list_that_claims_more_than_is_proved() {
    let report = saved(&solved("(x - 1)*(x^2 - 2e-12)", Some(2), Some(1e-9)));
    assert_eq!(report["completeness"], "within_tolerance");
    let as_written = saved(&solved(CIRCLE_AND_LINE, Some(2), None));
    assert_eq!(as_written["completeness"], "as_written");
    assert!(verdict(&report).is_ok() && verdict(&as_written).is_ok());
    let rejects = |report: &Value, change: &dyn Fn(&mut Value)| {
        let mut forged = report.clone();
        change(&mut forged);
        verdict(&forged).is_err()
    };
    for i in 0..2 {
        assert!(rejects(&report, &|r| _ = r["roots"].as_array_mut().unwrap().remove(i)));
        assert!(rejects(&report, &|r| r["roots"][i]["within_tolerance"] = Value::Null));
        let other = &report["roots"][1 - i]["within_tolerance"];
        assert!(rejects(&report, &|r| r["roots"][i]["within_tolerance"] = other.clone()));
    }
    let mut member = saved(&solved("(x - 1)*(x^2 - 2e-12)", Some(2), None))["roots"][0].clone();
    member["within_tolerance"] = report["roots"][0]["within_tolerance"].clone();
    assert!(rejects(&report, &|r| r["roots"][0] = member.clone()));
    for tolerance in [json!(1e-8), json!(-1.0), Value::Null] {
        assert!(rejects(&report, &|r| r["tolerance"] = tolerance.clone()));
    }
    assert!(rejects(&as_written, &|r| r["completeness"] = json!("within_tolerance")));
    assert!(rejects(&as_written, &|r| {
        (r["completeness"], r["tolerance"]) = (json!("within_tolerance"), json!(1e-9));
    }));
}

#[test]
fn each_kind_of_doubt_names_a_tolerance_that_settles_it() {
    let overlap = "y - x^2 - 0.3333333333333333*x; 3*y - 3*x^2 - x + 1e-16";
    for (text, radius, kind) in [
        (CIRCLE_AND_LINE, Some(2), DoubtKind::NearMiss),
        ("x = 0.3333333333333333; 3*x = 1", Some(2), DoubtKind::NearMiss),
        ("x = 0.3333333333333333; 3*x = 1", None, DoubtKind::NearMiss),
        ("x^2 + y^2 = 1; x + y = 1.414213562373095", Some(2), DoubtKind::SplitRoot),
        (CIRCLE_AND_LINE, None, DoubtKind::SplitRoot),
        ("x^3 - x^2 + 0.3333333333333333*x - 0.037037037037037", Some(1), DoubtKind::SplitRoot),
        ("x - y; x + y - 2.0000000000000004", Some(1), DoubtKind::OutsideBox),
        (overlap, Some(1), DoubtKind::Overlap),
        ("3*x + y - 1; x + 0.3333333333333333*y - 0.3333333333333334", None, DoubtKind::Overlap),
    ] {
        let as_written = solved(text, radius, None);
        let [doubt] = as_written.doubts() else { panic!("{text}: {:?}", as_written.doubts()) };
        assert!(doubt.kind == kind && as_written.is_complete(), "{text}: {doubt}");
        let measured = solved(text, radius, Some(doubt.tolerance));
        assert_eq!(multiplicities(&measured), Vec::from_iter(doubt.multiplicity), "{text}");
        assert!(measured.doubts().is_empty());
        let is_lost = matches!(kind, DoubtKind::NearMiss | DoubtKind::OutsideBox);
        assert_eq!(saved(&as_written)["near_misses"].is_array(), is_lost, "{text}");
    }
}

#[test]
fn a_planted_contact_is_listed_as_written_or_else_doubted() {
    for seed in 0..cases(90) {
        let random = &mut Random(seed);
        let contact =
            [Contact::Tangency, Contact::Osculation, Contact::Junction][seed as usize % 3];
        let pair = Pair::new(contact, &mut || fraction(random));
        let solution = Analyzer::auto().solve(&pair.system(), &UNIT_SQUARE).unwrap();
        let is_there = |point: &[Number]| {
            point.iter().zip(pair.place).all(|(x, own)| (x - &own.into()).magnitude() < 1e-2)
        };
        let is_listed = solution.roots().iter().any(|root| {
            is_there(root.certificate().point()) && root.multiplicity() == contact.multiplicity()
        });
        let is_doubted = solution.doubts().iter().any(|doubt| is_there(&doubt.point));
        assert!(is_listed != is_doubted, "seed {seed}: {:?}", solution.doubts());
    }
}

#[test]
fn exact_input_and_clear_answers_raise_no_doubt() {
    for text in ["x^2 + y^2 = 1; x + y = 1.2345678901234567", "y - x^2; y + 1/10^20", "x^2 - 1e-30"]
    {
        for radius in [Some(2), None] {
            assert!(solved(text, radius, None).doubts().is_empty(), "{text}");
        }
    }
}

#[test]
fn a_branch_point_that_the_tolerance_moves_does_not_use_up_the_time() {
    let found =
        Analyzer::auto().tolerance(1e-2).solve(&system("log(x - 1) + 9"), &[0.0..=0.999]).unwrap();
    assert!(found.unresolved().iter().any(|rest| rest.cause == Cause::NotAnalytic));
    assert!(found.unresolved().iter().all(|rest| rest.cause != Cause::Limit));
}

#[test]
fn a_near_miss_is_one_cluster_under_a_coarse_tolerance() {
    let system: System = "x^2 + y^2 = 1; x + y = 1.41422".parse().unwrap();
    for tolerance in [1e-5, 1e-4, 1e-3] {
        let found = Analyzer::auto().tolerance(tolerance).solve(&system, &[0..=1]).unwrap();
        let multiplicities = Vec::from_iter(found.iter().map(|root| root.multiplicity()));
        assert_eq!((found.is_complete(), multiplicities), (true, vec![2]), "{tolerance}");
    }
}

#[test]
fn a_point_between_two_complex_roots_is_told_to_give_a_tolerance() {
    let near_miss = system("x^2 + y^2 = 1; x + y = 1.414214");
    let error = Analyzer::auto().certify(&near_miss, &[0.7072, 0.707]).unwrap_err();
    assert!(error.to_string().contains("give a tolerance"), "{error}");
}
