//! Numbers, polynomials and points on their way in and out.

use multizero::formats::{Entry, Problem};
use multizero::reexports::twofloat::TwoFloat;
use multizero::scalar::{Complex, DoubleDouble, Float, Interval, Rational};
use multizero::{Analyzer, Error, Monomial, Number, Point, Polynomial, System, point_from};

use crate::support::*;

#[test]
fn polynomials_take_constants_and_references_on_either_side() {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let mut f = (2.0 * &x + 1).pow(2) - &x * 0.5 + (3 - &y) * &x - -&y / 3;
    f -= &x;
    f *= 2;
    f += &fraction(1, 7);
    let sum: Polynomial = [&x, &y].into_iter().cloned().sum();
    let product: Polynomial = [&x, &y].into_iter().cloned().product();
    let built = System::new(["x", "y"], [f, &x - sum, product]).unwrap();
    assert_eq!(built, system("2*((2*x + 1)^2 - x/2 + (3 - y)*x + y/3 - x) + 1/7; -y; x*y"));

    let x: Polynomial<f64> = Polynomial::variable(0);
    let system = System::from_floats(["x"], [0.25 * x.pow(2) - 1]).unwrap();
    assert_eq!(system, self::system("x^2/4 - 1"));
}

#[test]
fn a_system_is_evaluated_in_the_scalar_of_the_point() {
    let system = system("x^2 - y/3; x*y");
    assert_eq!(system.evaluate(&[2.0, 3.0]).unwrap(), [3.0, 6.0]);
    assert_eq!(system.evaluate(&point("i, 1")).unwrap(), point("-4/3, i"));
    let range = system.evaluate(&[Interval::new(1.0, 2.0), 3.0.into()]).unwrap()[1];
    assert!(Number::from(range).contains(&"[3, 6]".parse().unwrap()));
    assert!(system.evaluate(&[2.0]).unwrap_err().to_string().contains("1 coordinate,"));
}

#[test]
fn what_is_not_finite_is_refused_where_it_is_used() {
    let x: Polynomial = Polynomial::variable(0);
    for broken in [f64::NAN * &x, &x * f64::INFINITY - &x * f64::INFINITY, &x / 0] {
        let message = System::new(["x"], [broken + 1]).unwrap_err().to_string();
        assert_eq!(message, "in equation 1, the coefficient of x is not finite");
    }
    let nan = Number::from(f64::NAN) * 2.into() + Number::i();
    assert!(!nan.is_finite() && nan.to_f64().is_none() && !nan.contains(&0.into()));
    let refused = Analyzer::auto().certify(&system("x; y"), &point_from([0.0, f64::NAN]));
    assert_eq!(refused.unwrap_err().to_string(), "coordinate 2 is not finite");
    assert!(Problem::new(system("x"), vec![vec![nan]], None).is_err());
    assert!([Interval::new(0.0, f64::INFINITY)].coordinates().is_err());
}

#[test]
fn numbers_go_to_and_from_floats() {
    assert_eq!(Number::from(0.1).to_f64(), Some(0.1));
    assert_eq!(
        point("sqrt(2), 1/3, i").iter().map(Number::to_f64).collect::<Vec<_>>(),
        [Some(2f64.sqrt()), Some(1.0 / 3.0), None]
    );
    assert!(f64::try_from(fraction(1, 4)) == Ok(0.25) && f64::try_from(Number::i()).is_err());
    let third = TwoFloat::new_div(1.0, 3.0);
    assert_eq!(TwoFloat::from(DoubleDouble::from(third)), third);
    assert_eq!([third].coordinates(), [DoubleDouble::from(third)].coordinates());
}

#[test]
fn points_come_from_slices_and_iterators() {
    let expected = point("1, -2");
    assert_eq!([1, -2].coordinates().unwrap(), expected);
    assert_eq!(point_from([1.0, -2.0].iter()), expected);
    assert_eq!(point_from([2f32, -4.0].iter().map(|x| x / 2.0)), expected);
    assert_eq!(point_from([Complex::new(0.0, 1.0)]), [Number::i()]);
}

#[cfg(any(
    target_arch = "aarch64",
    all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
))]
#[test]
fn inari_intervals_convert_both_ways() {
    use multizero::reexports::inari;
    for ours in [Interval::new(-0.1, 2.0), Interval::new(1.0, f64::INFINITY)] {
        assert_eq!(Interval::try_from(inari::Interval::from(ours)), Ok(ours));
    }
    assert!(Interval::try_from(inari::Interval::EMPTY).is_err());
    assert_eq!(
        [inari::const_interval!(1.0, 2.0)].coordinates().unwrap(),
        ["[1, 2]".parse().unwrap()]
    );
}

#[cfg(feature = "num-rational")]
#[test]
fn big_rationals_convert_both_ways() {
    use multizero::reexports::num_rational::BigRational;
    for text in ["0", "-1", "128", "-128/255", "-340282366920938463463374607431768211456/7"] {
        let (theirs, ours): (BigRational, Rational) =
            (text.parse().unwrap(), text.parse().unwrap());
        assert_eq!((Rational::from(&theirs), BigRational::from(&ours)), (ours, theirs));
    }
    let third: BigRational = "1/3".parse().unwrap();
    assert_eq!([third].coordinates().unwrap(), point("1/3"));
}

#[test]
fn formats_honour_width_sign_and_exponent() {
    let x = DoubleDouble::from(1234.5678);
    assert_eq!(format!("{x:.3}|{x:8.5}|{x:<8.5}|{:+09.5}", -x), "1230|  1234.6|1234.6  |-001234.6");
    for value in [1234.5678, -9.9996, 0.0, 1e-300, f64::NEG_INFINITY] {
        let x = DoubleDouble::from(value);
        assert_eq!(format!("{x:12.3e} {x:.0e}"), format!("{value:12.3e} {value:.0e}"));
    }
    assert_eq!(
        format!("{:e} {:e}", DoubleDouble::from(1250.0), Float::<64>::from(0.5)),
        "1.25e3 5e-1"
    );
    assert_eq!(format!("{:>5}", Rational::from(1) / 3.into()), "  1/3");
}

#[test]
fn intervals_are_printed_outward_and_polynomials_readably() {
    assert_eq!(Interval::new(0.1, 0.2).to_string(), "[0.1, 0.20000000000000002]");
    assert_eq!(format!("{:>14.2}", Interval::new(-0.123, f64::INFINITY)), "  [-0.13, inf]");
    let system = system("(1 - i)*x + [-2, -1]*y - 1e-9");
    assert_eq!(system.equations()[0].to_string(), "-1e-9 + (1 - i)*x1 + [-2, -1]*x2");
    let term = (Monomial::from_exponents(&[0, 2]), Complex::new(0.5, -1.0));
    assert_eq!(format!("{:.1}", Polynomial::from_iter([term])), "(0.5-1.0i)*x2^2");
}

#[test]
fn a_real_root_is_had_in_f64() {
    let root = Analyzer::auto().certify(&system("(x^2 - 2)^2; y - x/2"), &[1.414, 0.7]).unwrap();
    let real = root.to_f64().unwrap();
    assert_eq!(Some(real.point().to_vec()), root.real_point());
    assert!((real.point()[0] - 2f64.sqrt()).abs() < 1e-15 && real.accuracy() >= root.accuracy());
    assert!(real.try_ring().unwrap().contains(&polynomial(root.system(), "(x^2 - 2)^2")).unwrap());
    let side = real.certificate().intervals()[0];
    assert!(side.re.lo() <= real.point()[0] && side.re.hi() - side.re.lo() < 1e-14);

    let complex = Analyzer::auto().structure(&system("x^2 + 1"), &point("i")).unwrap();
    assert!(complex.real_point().is_none() && complex.to_f64().is_none());
}

#[test]
fn the_accuracy_covers_the_true_error() {
    let cases = [
        ("(x^2 - 2)^3; y - x", "sqrt(2), sqrt(2)"),
        ("(x^2 - 3e12)^2; y - 1", "sqrt(3e12), 1"),
        ("(x^2 - 2e-12)^2; y^2 - 5", "sqrt(2e-12), sqrt(5)"),
        ("(x^2 - 2)*(x^2 - 2.0001); y", "sqrt(2), 0"),
        ("(x - 1/3)^2; y^2", "1/3, 0"),
    ];
    for (text, truth) in cases {
        let (system, truth) = (system(text), point(truth));
        let near: Vec<Number> = truth.iter().map(|x| x.rounded(8)).collect();
        let found = floats().structure(&system, &near).unwrap();
        let size = truth[0].to_f64().unwrap().max(1.0);
        for (x, truth) in found.point().iter().zip(&truth) {
            let error = (&Number::from(x) - truth).to_f64().unwrap().abs();
            assert!(
                error <= found.accuracy() && found.accuracy() < 1e-9 * size,
                "{text}: {error:e}, {:e}",
                found.accuracy()
            );
        }
    }
    let unrefined = floats().structure_at(&system("x^2 - 2"), &[1.414], 1e-3).unwrap();
    assert!((1e-4..1e-3).contains(&unrefined.accuracy()));
    assert_eq!(exact().structure(&system("(x - 1/3)^2"), &[0.333]).unwrap().accuracy(), 0.0);
}

#[test]
fn a_wrong_call_has_a_status_of_its_own() {
    let error = floats().structure(&system("x - i"), &[0.0]).unwrap_err();
    assert!(matches!(error, Error::Invalid(_)));
    assert_eq!(Entry::from(&error).status(), "invalid");
}
