//! Each kind of input takes the route that is meant for it.

use multizero::linalg::Exact;
use multizero::scalar::Rational;
use multizero::{Analyzer, Claim, ProofRoute, Root, Structure, StructureRoute, System};

fn system(text: &str) -> System {
    text.parse().unwrap()
}

const CBMS: &str = "x^3 - y*z; y^3 - x*z; z^3 - x*y";
/// A root of multiplicity 72 at the origin, whose initial forms have no common zero.
const LARGE: &str = "x^9 + y^10; y^8 + x^9*y";

#[test]
fn each_route_to_a_structure_serves_its_input() {
    let cases: [(&str, &[f64], StructureRoute); 8] = [
        ("(x - 1)^100*(x + 2)", &[0.95], StructureRoute::SquareFreePart),
        (CBMS, &[0.0; 3], StructureRoute::StandardBasis),
        (LARGE, &[1e-5, -1e-5], StructureRoute::RoundedToFractions),
        ("x^2 - 2; y - x", &[1.414, 1.414], StructureRoute::Newton),
        ("x^2 - 1", &[1.0], StructureRoute::ExactRanks),
        ("sin(x) - x", &[0.0], StructureRoute::ExactRanks),
        (
            "(x^2 - 2)^9 + y^10; y^8",
            &[std::f64::consts::SQRT_2, 1e-9],
            StructureRoute::RoundedToAlgebraic,
        ),
        (CBMS, &[1e-3, -2e-3, 1e-3], StructureRoute::NumericalIntegration),
    ];
    for (text, point, route) in cases {
        assert_eq!(
            Analyzer::auto().structure(&system(text), point).unwrap().route(),
            route,
            "{text}"
        );
    }
    let exact = Analyzer::<Rational, Exact>::new().structure(&system(CBMS), &[0.0; 3]).unwrap();
    assert_eq!(exact.route(), StructureRoute::ExactIntegration);
}

#[test]
fn each_route_to_a_proof_serves_its_input() {
    let cases: [(&str, &[f64], Claim, ProofRoute); 7] = [
        ("x^2 - 2", &[1.414], Claim::Exact, ProofRoute::Rump),
        (LARGE, &[0.0; 2], Claim::Exact, ProofRoute::Bounds),
        ("x - sin(x)", &[1e-3], Claim::Exact, ProofRoute::RationalRing),
        ("(x^3 - 2)^2", &[1.26], Claim::Exact, ProofRoute::Bounds),
        ("(1 - 2/x^3)^2*exp(x^3 - 2)", &[1.26], Claim::Exact, ProofRoute::AlgebraicRing),
        ("(x^3 - 2)^2", &[1.26], Claim::Nearby, ProofRoute::NearbyRing),
        ("(x^3 - 2)^2", &[1.26], Claim::Deflated, ProofRoute::Deflation),
    ];
    for (text, point, claim, route) in cases {
        let root = Analyzer::auto().strongest_claim(claim).certify(&system(text), point).unwrap();
        assert_eq!(
            (root.certificate().route(), root.certificate().claim()),
            (route, claim),
            "{text}"
        );
    }
}

#[test]
fn solve_enters_the_same_pipeline() {
    let solution =
        Analyzer::auto().solve(&system("x^7; y^7*(y^2 - 2)"), &[-2..=2, -1..=2]).unwrap();
    let routes = solution
        .roots()
        .iter()
        .map(|root| (root.multiplicity(), root.route(), root.certificate().route()));
    let expected = [
        (49, StructureRoute::StandardBasis, ProofRoute::Bounds),
        (7, StructureRoute::NumericalIntegration, ProofRoute::Bounds),
    ];
    assert_eq!(Vec::from_iter(routes), expected);
    assert!(solution.is_complete());
}

#[test]
fn without_shortcuts_every_root_is_integrated() {
    let cases: [(&str, &[f64], usize); 3] =
        [(CBMS, &[0.0; 3], 11), (LARGE, &[0.0; 2], 72), ("x^2 - 2", &[1.414], 1)];
    for (text, point, multiplicity) in cases {
        let root = Analyzer::auto().shortcuts(false).certify(&system(text), point).unwrap();
        assert_eq!(
            (root.route(), root.multiplicity()),
            (StructureRoute::NumericalIntegration, multiplicity)
        );
        assert_eq!(root.certificate().claim(), Claim::Exact);
    }
}

#[test]
fn the_route_is_stored_and_may_be_missing() {
    let root = Analyzer::<f64>::new().certify(&system("x^2 - 2"), &[1.414]).unwrap();
    let mut json = serde_json::to_value(&root).unwrap();
    assert_eq!((&json["route"], &json["proof_route"]), (&"newton".into(), &"rump".into()));
    assert_eq!(
        serde_json::from_value::<Root<f64>>(json.clone()).unwrap().route(),
        StructureRoute::Newton
    );
    json.as_object_mut().unwrap().remove("route");
    assert_eq!(
        serde_json::from_value::<Structure<f64>>(json).unwrap().route(),
        StructureRoute::Unknown
    );
}
