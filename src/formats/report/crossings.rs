//! Where a plane curve crosses lines and circles, for drawing it.

use num_traits::{One, Zero};

use crate::scalar::{DoubleDouble, Precision, Scalar};
use crate::system::Polynomial;

/// Tangent branches are closer than `f64` can tell.
pub(super) type Real = DoubleDouble;

fn value(coefficients: &[Real], at: Real) -> Real {
    coefficients.iter().rev().fold(Real::zero(), |sum, &c| sum * at + c)
}

/// The sign changes in [−1, 1]. Those of the derivative separate them, however close they lie.
fn sign_changes(coefficients: &[Real]) -> Vec<Real> {
    if coefficients.len() < 2 {
        return Vec::new();
    }
    let derivative: Vec<Real> = coefficients
        .iter()
        .zip(0..)
        .skip(1)
        .map(|(&c, k)| c * Real::from_integer(k) / Real::from_integer(coefficients.len() as i64))
        .collect();
    let stops = [vec![-Real::one()], sign_changes(&derivative), vec![Real::one()]].concat();
    let is_negative = |at: Real| value(coefficients, at) < Real::zero();
    let bisect = |ends: &[Real]| {
        let (mut lo, mut hi, starts_negative) = (ends[0], ends[1], is_negative(ends[0]));
        for _ in 0..100 {
            let middle = (lo + hi) * Real::from(0.5);
            if is_negative(middle) == starts_negative { lo = middle } else { hi = middle }
        }
        lo
    };
    stops
        .windows(2)
        .filter(|ends| is_negative(ends[0]) != is_negative(ends[1]))
        .map(bisect)
        .collect()
}

/// The crossings of the line on which variable `held` is `level`, as shares of `reach` along the other.
pub(super) fn on_line(curve: &Polynomial<Real>, held: usize, level: f64, reach: f64) -> Vec<f64> {
    let mut coefficients = vec![Real::zero(); curve.degree() + 1];
    for (monomial, &c) in curve.terms() {
        let (fixed, moving) = (monomial.exponent(held), monomial.exponent(1 - held));
        coefficients[moving as usize] += c
            * crate::scalar::power(&Real::from(level), fixed)
            * crate::scalar::power(&Real::from(reach), moving);
    }
    sign_changes(&coefficients).iter().map(Real::real_f64).collect()
}

/// The angles at which the curve crosses the circle of this radius around the origin, ascending.
pub(super) fn on_circle(curve: &Polynomial<Real>, radius: f64) -> Vec<f64> {
    // Each half circle is (1 − t², 2t)/(1 + t²), rotated by an angle that is not special for any symmetric curve.
    let (cosine, sine) =
        (Real::from(9999.0) / Real::from(10001.0), Real::from(200.0) / Real::from(10001.0));
    let (t, one) = (Polynomial::<Real>::variable(0), Polynomial::constant(Real::one()));
    let (along, across, degree) = (&one - &t.pow(2), &t + &t, curve.degree() as u32);
    let homogeneous: Polynomial<Real> =
        curve.terms().map(|(m, &c)| (m.with_exponent(2, degree - m.degree() as u32), c)).collect();
    let half = |side: f64| {
        let mix = |a: Real, b: Real| {
            (along.map(|&c| c * a) + across.map(|&c| c * b)).map(|&c| c * Real::from(side * radius))
        };
        let restricted =
            homogeneous.substitute(&[mix(cosine, -sine), mix(sine, cosine), &one + &t.pow(2)]);
        let coefficients: Vec<Real> = (0..=2 * degree)
            .map(|k| restricted.coefficient(&crate::Monomial::from_exponents(&[k])))
            .collect();
        let turn = sine.real_f64().asin() + if side < 0.0 { std::f64::consts::PI } else { 0.0 };
        sign_changes(&coefficients).into_iter().map(move |t| 2.0 * t.real_f64().atan() + turn)
    };
    half(1.0).chain(half(-1.0)).collect()
}
