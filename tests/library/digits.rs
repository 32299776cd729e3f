//! Long floats as the type parameter, and roots to a number of digits.

use multizero::formats::{Entry, Report, verify};
use multizero::linalg::Builtin;
use multizero::scalar::{Complex, Float, Precision, Rational, Scalar};
use multizero::{Analyzer, Auto, Certificate, Claim, Error, Limits, Number};

use crate::support::*;

/// Whether the first side of the box holds √n, and is narrower than `10^-digits`.
fn holds_square_root(certificate: &Certificate, n: i64, digits: i64) -> bool {
    let [lo, hi, ..] = &certificate.bounds()[0];
    let (n, width) = (Rational::from(n), power_of_ten(-digits));
    lo * lo <= n && n <= hi * hi && hi - lo < *width.as_rational().unwrap()
}

#[test]
fn a_long_float_certifies_past_the_range_of_f64() {
    let analyzer = Analyzer::<Float<1500>, Builtin>::new();
    let simple = analyzer.certify(&system("x^2 - 3; y - x"), &[1.73, 1.74]).unwrap();
    assert_eq!(simple.certificate().claim(), Claim::Exact);
    assert!(holds_square_root(simple.certificate(), 3, 440));
    let triple = analyzer.certify(&system("(x^2 - 2)^3; y - x^3"), &[1.414, 2.83]).unwrap();
    let x = triple.point()[0].to_number().unwrap();
    assert_eq!(triple.multiplicity(), 3);
    assert!((&x * &x - 2.into()).log2_magnitude() < -1450.0);
}

#[test]
fn a_complex_long_float_finds_a_complex_root() {
    let analyzer = Analyzer::<Complex<Float<300>>, Builtin>::new();
    let root = analyzer.certify(&system("(x^2 + 2)^2"), &point("1.414*i")).unwrap();
    let x = root.point()[0].to_number().unwrap();
    assert_eq!(root.multiplicity(), 2);
    assert!((&x * &x + Number::from(2)).magnitude() < 1e-85);
}

#[test]
fn thousands_of_digits_are_enclosed_saved_and_proved_again() {
    let system = system("x^2 - 5; y^3 - x");
    let root =
        Analyzer::<Auto, Fast>::new().digits(2000).certify(&system, &[2.236, 1.308]).unwrap();
    assert_eq!(root.certificate().claim(), Claim::Exact);
    assert!(holds_square_root(root.certificate(), 5, 1998));
    let x = &root.reported_point()[0];
    assert!((x * x - 5.into()).log2_magnitude() < -6600.0);
    let saved = Report::new(&system, [Entry::from(&root)]).to_json();
    let proved = verify(saved.as_bytes(), &Limits::default()).unwrap().remove(0);
    assert!(holds_square_root(&proved.unwrap().unwrap(), 5, 1998));
}

#[test]
fn digits_hold_in_a_named_precision_and_have_bounds() {
    let (system, at) = (system("(x^2 - 2)^2"), [1.414]);
    let x = floats().digits(60).structure(&system, &at).unwrap().reported_point().remove(0);
    assert!((&x * &x - 2.into()).magnitude() < 1e-58);
    assert!(matches!(floats().digits(0).structure(&system, &at), Err(Error::Invalid(_))));
    assert!(matches!(floats().digits(1 << 40).structure(&system, &at), Err(Error::Limit(_))));
}

#[test]
fn auto_climbs_past_double_double() {
    let cluster = system("(x^2 - 2)^3*(x^2 - 2 - 1/10^15)^2");
    let root =
        Analyzer::<Auto, Fast>::new().certify(&cluster, &point("1.41421356237309504880")).unwrap();
    assert_eq!((root.multiplicity(), root.precision()), (3, "float"));
}

#[test]
fn few_digits_change_no_answer() {
    let auto = |digits| Analyzer::<Auto, Fast>::new().digits(digits);
    for digits in [1, 3, 6] {
        let node = auto(digits).branches(&system("y^2 - (x^2 - 2)^2"), &[1.414, 0.0]);
        assert_eq!(node.unwrap().half_branches, 4);
        let cusp = system("y^2 - (x^2 - 2)^3*(x - 1.4)^2");
        assert_eq!(auto(digits).milnor(&cusp, &point("1.41421, 0")).unwrap().milnor, 2);
    }
}

#[test]
fn a_box_too_wide_to_prove_gives_way_to_more_digits_of_the_point_too() {
    let system = system("(x^2 - 2)*(x - 1.42)");
    let analyzer = floats().digits(2).isolate(true).strongest_claim(Claim::Deflated);
    let root = analyzer.certify(&system, &point("1.41421")).unwrap();
    assert_eq!(root.certificate().isolation().unwrap().center(), root.reported_point());
    let saved = Report::new(&system, [Entry::from(&root)]).to_json();
    assert!(verify(saved.as_bytes(), &Limits::default()).unwrap()[0].is_ok());
}

#[test]
fn no_digits_are_given_beyond_those_of_a_constant() {
    let root_of = |text| {
        let root = Analyzer::auto().digits(400).certify(&system(text), &[1.77]).unwrap();
        root.reported_point().remove(0)
    };
    let (of_polynomial, of_call) = (root_of("x^2 - pi"), root_of("sin(x^2)"));
    let digits = |x: &Number| x.to_string().len() - ".".len();
    let given = digits(&of_polynomial);
    assert!(given >= 315 && digits(&of_call) > 390);
    assert_eq!(of_polynomial.to_string(), format!("{of_call:.given$}"));
}
