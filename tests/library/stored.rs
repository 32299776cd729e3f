//! What serialises is read back, and a proof only by being proved again.

use multizero::linalg::Matrix;
use multizero::scalar::{DoubleDouble, Interval};
use multizero::{Certificate, Claim, Deflation, Error, Polynomial, Root, Structure};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use crate::support::*;

fn again<T: Serialize + DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

/// Why the value is refused once the part at `path` is replaced.
fn refusal<T: Serialize + DeserializeOwned>(value: &T, path: &str, part: Value) -> String {
    let mut stored = serde_json::to_value(value).unwrap();
    *stored.pointer_mut(path).unwrap() = part;
    serde_json::from_str::<T>(&stored.to_string()).err().expect(path).to_string()
}

#[test]
fn values_come_back_exactly() {
    let mut random = Random(12);
    for _ in 0..300 {
        let x = f64::from_bits(random.between(1 << 52, 2000 << 52) as u64);
        let (side, long) = (Interval::new(-x, f64::INFINITY), DoubleDouble::from(x) / 3.0.into());
        assert_eq!((again(&side), again(&long)), (side, long));
    }
    let f: Polynomial = system("sqrt(2)*x*y - [1, 2]*y + i/3").equations()[0].clone();
    let (g, a) = (Polynomial::<f64>::variable(1) * 0.1, Matrix::<f64>::identity(2));
    assert_eq!((again(&f), again(&g), again(&a)), (f, g, a.clone()));
    assert!(refusal(&a, "/rows", json!(3)).contains("3×2"));
    assert!(refusal(&Interval::new(1.0, 2.0), "/0", json!("3")).contains("no interval"));
}

#[test]
fn a_structure_comes_back_with_its_ring() {
    let system = system("(x^2 - 2)^2 + y^3; y*(x^2 - 2); z - x*y");
    let found = floats().structure(&system, &[1.414_22, 1e-7, 0.0]).unwrap();
    let read: Structure<f64> = again(&found);
    assert_eq!((&read, read.accuracy(), read.orders()), (&found, found.accuracy(), found.orders()));
    assert_eq!((read.system(), read.reported_point()), (&system, found.reported_point()));
    assert_eq!(read.dual_basis_text(Some(10), 999), found.dual_basis_text(Some(10), 999));
    assert!(refusal(&found, "/state/units/0", json!([])).contains("does not fit"));
    assert!(refusal(&found, "/hilbert", json!([1])).contains("Hilbert"));
}

#[test]
fn a_certificate_comes_back_only_if_it_is_true() {
    let irrational =
        [Claim::Exact, Claim::Nearby, Claim::Deflated].map(|claim| ("(9*x^2 - 2)^2", 0.471, claim));
    for (text, near, claim) in irrational.into_iter().chain([("(x - 1/3)^2", 0.333, Claim::Exact)])
    {
        let root =
            floats().strongest_claim(claim).isolate(true).certify(&system(text), &[near]).unwrap();
        let (read, certificate): (Root<f64>, Certificate) =
            (again(&root), again(root.certificate()));
        assert_eq!((read.point(), read.certificate().claim()), (root.point(), claim));
        assert_eq!(certificate.bounds(), root.certificate().bounds());
        assert_eq!(certificate.isolation(), root.certificate().isolation());

        refusal(&certificate, "/equations/0", json!("x^2 - 1"));
        assert!(refusal(&certificate, "/multiplicity", json!(3)).contains("multiplicity"));
        refusal(&root, "/equations/0", json!("x^2 - 1"));
        assert!(refusal(&root, "/state/exact_point", json!(["7"])).contains("point"));
        let mut moved = serde_json::to_value(&root).unwrap();
        (moved["state"]["exact_point"], moved["state"]["ring"]["point"]) =
            (Value::Null, json!(["7"]));
        let mended: Root<f64> = serde_json::from_value(moved).unwrap();
        assert!((mended.point()[0] - root.point()[0]).abs() < 1e-15);
    }
}

#[test]
fn other_results_come_back_and_claim_no_proof() {
    let (triple, origin) = (system("x - y + x^2; x - y + y^2"), [0, 0]);
    let deflation = floats().deflate(&triple, &origin).unwrap();
    let read: Deflation = again(&deflation);
    assert_eq!(read.perturbed_system(), deflation.perturbed_system());

    let degree = exact().degree(&triple, &origin).unwrap();
    let read = again(&degree);
    assert_eq!((read.positive, read.negative), (degree.positive, degree.negative));
    assert!(
        degree.site.is_proved()
            && !read.site.is_proved()
            && read.site.point() == degree.site.point()
    );
    let cusp = system("x^2 - y^3");
    assert_eq!(again(&exact().branches(&cusp, &origin).unwrap()).half_branches, 2);
    assert_eq!(again(&exact().milnor(&cusp, &origin).unwrap()).tjurina, 2);

    let syntax = "x + )".parse::<multizero::System>().unwrap_err();
    for error in [syntax, Error::Cancelled, Error::Limit("far".into()), Error::Invalid("no".into())]
    {
        assert_eq!(again(&error), error);
    }
    let curve = exact().structure(&cusp, &origin).unwrap_err();
    assert!(matches!(curve, Error::NotIsolated { proved: true, .. }));
    assert!(matches!(again(&curve), Error::NotIsolated { proved: false, .. }));
}
