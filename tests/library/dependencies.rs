//! Faults of the dependencies that the library guards against. When one of these tests fails
//! after an upgrade, its guard can go.

use num_traits::{Float, FromPrimitive};
use twofloat::TwoFloat;

#[test]
fn twofloat_divides_to_16_digits_only() {
    let worst = (3..200).map(|n| {
        (TwoFloat::from(1.0) / TwoFloat::from(f64::from(n)) * f64::from(n) - 1.0).hi().abs()
    });
    assert!(worst.fold(0.0, f64::max) > 1e-20);
}

#[test]
fn twofloat_has_a_logarithm_of_11_digits() {
    let x = TwoFloat::from(2.828);
    assert!((x.ln().hi() - 2.828f64.ln()).abs() > 1e-14);
}

#[test]
fn twofloat_has_no_usable_epsilon_or_conversion() {
    assert!(<TwoFloat as Float>::epsilon().hi() < 1e-300);
    assert_eq!(<TwoFloat as FromPrimitive>::from_f64(0.5).unwrap().hi(), 0.0);
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra_gives_a_wrong_and_thin_svd_of_ones() {
    let svd = nalgebra::DMatrix::from_element(3, 5, 1f64).svd(true, true);
    assert!((svd.singular_values[0] - 15f64.sqrt()).abs() > 0.1);
    assert_eq!(svd.v_t.unwrap().nrows(), 3);
}

/// faer 0.24 panics here, which is why 0.23 is used.
#[cfg(feature = "faer")]
#[test]
fn faer_factors_double_doubles_of_blocked_size() {
    use multizero::linalg::{Backend, Faer, Matrix};
    use multizero::scalar::DoubleDouble;
    let a = Matrix::from_fn(90, 60, |i, j| DoubleDouble::from(((i + 1) * (j % 7 + 1) % 11) as f64));
    let values = Faer::svd(&a).0;
    assert!(values[5] > 1.0 && values[6] < 1e-26);
}

#[cfg(feature = "faer")]
#[test]
fn faer_loses_digits_in_the_reciprocal_of_a_complex_double_double() {
    use faer::{fx128, traits::ComplexField};
    let z = num_complex::Complex::new(fx128::from_f64(0.7), fx128::from_f64(0.0));
    let error = ComplexField::recip_impl(&z).re * z.re - fx128::from_f64(1.0);
    assert!(error.0.abs() > 1e-20);
}

#[test]
fn inari_is_used_just_where_it_compiles() {
    let has_instructions = cfg!(any(
        target_arch = "aarch64",
        all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
    ));
    assert_eq!(multizero::scalar::Interval::USES_INARI, has_instructions);
    // Only directed rounding keeps an exact sum exact.
    let sum = multizero::scalar::Interval::from(1.0) + 2.0.into();
    assert_eq!(sum.lo() == sum.hi(), has_instructions);
}
