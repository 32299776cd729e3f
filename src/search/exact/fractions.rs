//! Rounding of a point to fractions, and the test whether these are a root. All routes use this rounding.

use crate::Result;
use crate::local::{ExactRoot, ExactRoots};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Range, Rational, power};
use crate::system::System;

/// The point of the simplest fractions nearby. `radius` gives the distance allowed to a part of coordinate `k`.
pub(crate) fn simplest_near(
    point: &[Number],
    radius: &dyn Fn(usize, &Range) -> Rational,
) -> Vec<Number> {
    let coordinate = |(k, x): (usize, &Number)| {
        let [re, im] =
            x.ranges().map(|part| part.midpoint().simplest_within(&radius(k, &part)).into());
        Number::complex(re, im)
    };
    point.iter().enumerate().map(coordinate).gather()
}

/// The point of the simplest fractions in a box.
pub(crate) fn simplest_in(sides: &[Number]) -> Vec<Number> {
    simplest_near(sides, &|_, part| part.radius())
}

/// The root, if the point is exactly one and its powers are short enough to check that.
pub(crate) fn exact_root<'a>(
    system: &'a System,
    point: &'a [Number],
    tested: &ExactRoots,
    control: &Control,
) -> Result<Option<ExactRoot<'a>>> {
    if !may_vanish(system, point) {
        return Ok(None);
    }
    Ok(control.attempt(|control| tested.at(system, point, control))?.flatten())
}

/// An exact root among the simplest fractions within the estimated `error` of each coordinate.
/// If the point `is_accurate`, the root is far nearer than that, and only the narrowest guess is made.
pub(crate) fn root_in_fractions(
    system: &System,
    point: &[Number],
    error: &dyn Fn(usize) -> Rational,
    is_accurate: bool,
    control: &Control,
) -> Option<Vec<Number>> {
    /// The estimate is divided by each of these, since it is usually too large.
    const SHARES: [i64; 3] = [1, 4, 16];
    let tested = ExactRoots::default();
    let simplest = |share: i64| simplest_near(point, &|k, _| error(k) / share.into());
    let is_root = |point: &Vec<Number>| {
        exact_root(system, point, &tested, control).is_ok_and(|root| root.is_some())
    };
    SHARES
        .into_iter()
        .skip(if is_accurate { SHARES.len() - 1 } else { 0 })
        .map(simplest)
        .find(is_root)
}

/// A quick test in floats, which rejects most real points at the first equation, before a prime is sought.
fn may_vanish(system: &System, point: &[Number]) -> bool {
    // Anything but a fraction gives NaN, which never rejects a point.
    let float = |x: &Number| x.as_rational().map_or(f64::NAN, Rational::to_f64);
    !system.is_polynomial()
        || system.equations().iter().all(|equation| {
            let (mut sum, mut size) = (0.0, 0.0);
            for (monomial, coefficient) in equation.terms() {
                let factors =
                    monomial.powers().map(|(k, exponent)| power(&float(&point[k]), exponent));
                let term = float(coefficient) * factors.product::<f64>();
                (sum, size) = (sum + term, size + term.abs());
            }
            let roundings = 2 * (equation.terms().len() + equation.degree());
            !size.is_normal() || f64::abs(sum) <= roundings as f64 * f64::EPSILON * size
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Limits;

    #[test]
    fn a_box_gives_its_simplest_point_which_may_be_a_root() {
        let sides = ["[0.33, 0.34]", "[-0.1, 0.2]"].map(|side| side.parse::<Number>().unwrap());
        let point = simplest_in(&sides);
        assert_eq!(point, ["1/3", "0"].map(|x| x.parse::<Number>().unwrap()));
        let (tested, limits) = (ExactRoots::default(), Limits::default());
        for (text, is_root) in
            [("3*x - 1; y", true), ("3*x - 1 + 1e-30; y", false), ("x - 1; y", false)]
        {
            let system = text.parse().unwrap();
            assert_eq!(
                exact_root(&system, &point, &tested, &Control::new(&limits)).unwrap().is_some(),
                is_root
            );
        }
    }
}
