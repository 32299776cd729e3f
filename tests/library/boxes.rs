//! A box in place of a point, and intervals as coefficients.

use multizero::formats::{Entry, Report, verify};
use multizero::scalar::Interval;
use multizero::{Analyzer, Claim, Error, Limits, Number, Root};

use crate::support::*;

fn sides(text: &str) -> Vec<Number> {
    text.split(';').map(|side| side.parse().unwrap()).collect()
}

fn certify(equations: &str, sides: &str) -> multizero::Result<Root<f64>> {
    let root = floats().certify(&system(equations), &self::sides(sides))?;
    for (side, proved) in self::sides(sides).iter().zip(root.certificate().intervals()) {
        assert!(side.is_exact() || side.contains(&proved.into()), "{equations} in {sides}");
    }
    Ok(root)
}

#[test]
fn the_root_in_the_box_is_found_however_far_from_the_middle() {
    assert_eq!(certify("x^2 - 2", "[0, 1000]").unwrap().multiplicity(), 1);
    assert_eq!(certify("(x - 1/7)^5*(x + 1/100)", "[0, 3]").unwrap().multiplicity(), 5);
    assert_eq!(
        certify("x^2 + y - 3; x + y^2/8 - 3/2", "[0, 9]; [1, 30]").unwrap().multiplicity(),
        3
    );
    assert_eq!(certify("x^2; x*y; y^2 - x", "[-1, 5]; [-3, 0.5]").unwrap().multiplicity(), 3);
    assert_eq!(certify("x^2 - 2; y - 1", "[-9, 0]; 1.001").unwrap().multiplicity(), 1);
    for (equations, sides) in [
        ("x^2 - 1", "[-600, 600]"),
        ("(x + 1)*(x - 2)*(x - 6000)^2", "[0, 5000]"),
        ("x^2 - 1/10^8", "[-1, 1]"),
    ] {
        assert_eq!(certify(equations, sides).unwrap().multiplicity(), 1);
    }
    let complex =
        Analyzer::auto().structure(&system("(x^2 + 1)^2"), &sides("[-1, 3] + [0.1, 4]*i"));
    assert_eq!(complex.unwrap().reported_point(), [Number::i()]);
}

#[test]
fn a_root_outside_the_box_is_no_answer() {
    // The root at 1.02 is nearer to the middle than the one inside.
    let inside = certify("(x - 1.02)*(x - 0.97); y - 40*(x - 1.02)", "[0.99, 1.01]; [-9, 9]");
    assert!(matches!(inside, Err(Error::NotARoot(_))), "{inside:?}");
    assert!(matches!(certify("x^2 + 1", "[-3, 3]"), Err(Error::NotARoot(_))));
    assert!(matches!(certify("x^2 - [2, 3]", "[5, 6]"), Err(Error::NotARoot(_))));
    assert!(floats().structure(&system("x^2 - 2"), &sides("[1.41421356237309505, 1.5]")).is_err());
    let side = Interval::new(2f64.sqrt().next_down(), 2.0);
    let on_edge = floats().certify(&system("x^2 - 2"), &[side]).unwrap_err();
    assert!(on_edge.to_string().contains("edge of the box"), "{on_edge}");
    assert!(floats().digits(30).certify(&system("x^2 - 2"), &[side]).is_ok());
    let on_face =
        floats().certify(&system("3*x - 1; y^2 - 4"), &sides("[1/3, 1]; [0, 5]")).unwrap();
    assert_eq!(on_face.reported_point(), point("1/3, 2"));
    assert_eq!(certify("(x - 1)^2", "[1, 2]").unwrap().certificate().claim(), Claim::Exact);
}

#[test]
fn the_papers_inexact_system_is_certified_in_its_box() {
    let (system, sides) = (example("inexact").0, sides("[-0.01, 0.03]; [-0.03, 0.01]"));
    let root = floats().tolerance(0.04).certify(&system, &sides).unwrap();
    assert_eq!((root.multiplicity(), root.certificate().claim()), (3, Claim::Nearby));
    let automatic = Analyzer::auto().tolerance(0.04).certify(&system, &sides).unwrap();
    for certificate in [root.certificate(), automatic.certificate()] {
        assert!(
            sides.iter().zip(certificate.intervals()).all(|(side, x)| side.contains(&x.into()))
        );
        assert!(certificate.perturbation().to_f64() < 0.04);
    }
}

#[test]
fn with_interval_coefficients_the_box_is_near_the_true_range() {
    let cases = [
        ("x^2 + y^2 - [38, 42]^2; x - y", "28, 28", "[38/sqrt(2), 42/sqrt(2)]"),
        ("x^2 + y^2 - [38, 42]^2; y - 24", "32, 24", "[sqrt(38^2 - 576), sqrt(42^2 - 576)]"),
        ("[0.95, 1.05]*x - y; y - 1", "1, 1", "[1/1.05, 1/0.95]"),
    ];
    for (equations, near, range) in cases {
        let (system, range) = (system(equations), sides(range).remove(0));
        let root = Analyzer::auto().certify(&system, &point(near)).unwrap();
        let side = root.certificate().intervals()[0].re;
        let [lo, hi, ..] = range.bounds();
        assert!(Number::from(side).contains(&range));
        assert!(side.hi() - side.lo() < 1.12 * (hi - lo).to_f64(), "{equations}: {side}");
        let saved = Report::new(&system, [Entry::from(&root)]).to_json();
        assert!(matches!(verify(saved.as_bytes(), &Limits::default()).unwrap()[0], Ok(Some(_))));
    }
}
