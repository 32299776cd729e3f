use multizero::formats::{Entry, Report, verify};
use multizero::{Analyzer, Claim, Error, Limits};
use serde_json::{Value, json};

use crate::support::*;

fn stored(name: &str) -> Value {
    let path = format!("{}/tests/certificates/format-1/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// These files are never made again: every release must verify them as they are.
const STORED: [(&str, Claim, usize, bool); 9] = [
    ("algebraic", Claim::Exact, 4, true),
    ("counted-nearby", Claim::Nearby, 3, true),
    ("counted-deflated", Claim::Deflated, 3, true),
    ("nearby-rational", Claim::Nearby, 4, true),
    ("exact", Claim::Exact, 11, true),
    ("simple", Claim::Exact, 1, true),
    ("nearby", Claim::Nearby, 5, true),
    ("nearby-complex", Claim::Nearby, 4, false),
    ("deflated", Claim::Deflated, 4, false),
];

#[test]
fn certificates_of_format_1_verify() {
    for (name, claim, multiplicity, is_isolated) in STORED {
        let certificate = verified(&stored(name)).unwrap();
        assert_eq!(
            (certificate.claim(), certificate.multiplicity(), certificate.isolation().is_some()),
            (claim, multiplicity, is_isolated)
        );
    }
}

#[test]
fn each_stated_fact_is_checked() {
    let changes = [
        ("/roots/0/multiplicity", json!(7)),
        ("/roots/0/hilbert", json!([1, 6])),
        ("/roots/0/depth", json!(9)),
        ("/roots/0/point/0/0", json!("17")),
        ("/roots/0/status", json!("undecided")),
        ("/roots/0/certificate", json!(null)),
        ("/roots/0/certificate/perturbation", json!("-1")),
        ("/roots/0/certificate/box/0", json!(["16", "18", "0", "0"])),
        ("/roots/0/certificate/witness/point/0", json!("[0, 1]")),
        ("/roots/0/isolation/count", json!(2)),
        ("/roots/0/isolation/radius", json!("1000")),
        ("/equations/0", json!("1")),
    ];
    for (name, claim, ..) in STORED {
        let other_claim = json!(if claim == Claim::Exact { "nearby" } else { "exact" });
        for (path, value) in changes.iter().chain([&("/roots/0/certificate/claim", other_claim)]) {
            let mut report = stored(name);
            let Some(field) = report.pointer_mut(path) else { continue };
            *field = value.clone();
            assert!(matches!(verified(&report), Err(Error::Rejected(_))), "{name} {path}");
        }
    }
}

#[test]
fn the_polydisc_is_around_the_reported_point() {
    let system = system("x^2*(x - 1)");
    let root = floats().isolate(true).certify(&system, &[0.0]).unwrap();
    let mut report = serde_json::to_value(Report::new(&system, [Entry::from(&root)])).unwrap();
    report["roots"][0]["certificate"]["box"] = json!([["-1000", "1000", "0", "0"]]);
    assert!(verified(&report).is_ok());
    report["roots"][0]["point"] = json!([["0.5", "0"]]);
    assert!(matches!(verified(&report), Err(Error::Rejected(_))));

    // The rounding of this point is larger than the radius that holds the root around the float.
    let root = floats().isolate(true).certify(&self::system("x^2 - 116"), &[10.7703]).unwrap();
    let error = (root.reported_point().remove(0) - "sqrt(116)".parse().unwrap()).bounds()[0].abs();
    assert!(error <= *root.certificate().isolation().unwrap().smallest_radius());
}

#[test]
fn a_point_must_be_the_root_however_wide_the_box() {
    let roots = [
        ("(x - 3)^2", Claim::Exact),
        ("(x^2 - 9.1)^2", Claim::Exact),
        ("(x - 3)^2", Claim::Nearby),
        ("x - 3.1", Claim::Deflated),
    ];
    for (text, claim) in roots {
        let mut report =
            report_of(&floats().strongest_claim(claim).certify(&system(text), &[3.01]).unwrap());
        let entry = report["roots"][0].as_object_mut().unwrap();
        entry.remove("isolation");
        entry["certificate"]["box"] = json!([["-100", "100", "0", "0"]]);
        assert!(verified(&report).is_ok(), "{text}");
        for far in ["50", "3.2", "0"] {
            report["roots"][0]["point"] = json!([[far, "0"]]);
            assert!(verified(&report).unwrap_err().to_string().contains("the point"), "{text}");
        }
    }
}

#[test]
fn a_wide_enclosure_or_a_short_box_hides_no_other_point() {
    let cases = [
        ("x^2 - 2", 1.4, ["1", "1.9"], "1.5"),
        ("(x - 1.01)^3*(x - 1.987654321)", 1.01, ["1", "2"], "1.987654321"),
    ];
    for (text, near, [lo, hi], far) in cases {
        let mut report = report_of(&floats().certify(&system(text), &[near]).unwrap());
        report["roots"][0]["certificate"]["box"] = json!([[lo, hi, "0", "0"]]);
        report["roots"][0]["point"] = json!([[far, "0"]]);
        assert!(verified(&report).unwrap_err().to_string().contains("the point"), "{text}");
    }
}

#[test]
fn a_deflation_must_start_with_evaluation_and_have_positive_radii() {
    // With Λ₁ = 1 − d_y, the deflated equations hold at 0, which is no root.
    let witness = json!({"kind": "rump", "point": ["0", "0"], "basis": [[], [[0, 1]]],
        "dual": [[[[1, 1]], [[0, "-1"]]]], "rows": [[0, 0], [1, 0]], "radii": [1e-9, 1e-9]});
    let mut report = report_of(
        &floats().strongest_claim(Claim::Deflated).certify(&system("x^2; y"), &[0.0, 0.0]).unwrap(),
    );
    let mut forged = report.clone();
    forged["equations"] = json!(["1 + y + x^2", "1 + y + y^2"]);
    forged["roots"][0]["certificate"]["witness"] = witness;
    assert!(verified(&forged).unwrap_err().to_string().contains("higher order"));
    report["roots"][0]["certificate"]["witness"]["radii"][0] = json!(-1e-9);
    assert!(verified(&report).unwrap_err().to_string().contains("not positive"));
}

#[test]
fn badly_scaled_certificates_verify() {
    for exponent in [-290, -150, -20, 20, 150] {
        for claim in [Claim::Exact, Claim::Nearby, Claim::Deflated] {
            let system = system(&format!("1e{exponent}*(x^2 - 2)^2; y - x"));
            let root =
                Analyzer::auto().strongest_claim(claim).certify(&system, &[1.414, 1.414]).unwrap();
            assert_eq!(verified(&report_of(&root)).unwrap().claim(), claim, "{exponent}");
        }
    }
}

#[test]
fn the_nearby_system_of_intervals_is_that_of_their_middles() {
    let root =
        floats().certify(&system("x^2 + [-1e-6, 3e-6]; y - [1, 1.00001]*x"), &[0.0, 0.0]).unwrap();
    let (nearby, point) = root.certificate().perturbed_system().unwrap();
    assert_eq!(exact().structure(&nearby, &point).unwrap().multiplicity(), 2);
}

#[test]
fn limits_hold_inside_a_report() {
    let brackets = "(".repeat(1_000_000);
    for path in
        ["/equations/0", "/roots/0/certificate/witness/point/0", "/roots/0/certificate/box/0/0"]
    {
        for bomb in ["(1 + sqrt(2))^100000", "1e999999999", &brackets] {
            let mut report = stored("exact");
            *report.pointer_mut(path).unwrap() = json!(bomb);
            assert!(matches!(verified(&report), Err(Error::Limit(_))), "{path} {bomb:.20}");
        }
    }
}

#[test]
fn other_files_are_named_as_such() {
    let message = |text: &str| verify(text.as_bytes(), &Limits::default()).unwrap_err().to_string();
    assert!(message("{\"format\": 2}").contains("format 2"));
    assert!(message("x^2;\n").starts_with("line 1, column 1: this is no JSON report"));
    assert!(message(&"[".repeat(100_000)).contains("no JSON report"));
}

#[test]
fn a_failed_point_claims_nothing() {
    let system = system("x^2");
    let entry = Entry::from(&floats().certify(&system, &[5.0]).unwrap_err());
    assert_eq!(entry.status(), "not_a_root");
    assert!(matches!(
        verify(Report::new(&system, [entry]).to_json().as_bytes(), &Limits::default()).unwrap()[..],
        [Ok(None)]
    ));
}
