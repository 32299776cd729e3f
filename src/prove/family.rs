//! The quick proof in `f64` that each system of a family has one simple root near a point.

use super::inflation::{Margin, inflate, least_radius};
use super::prover::side;
use crate::deflate::Evaluator;
use crate::kernel::{Certificate, Outcome, Statement, Witness, attempt_on_box, check};
use crate::runtime::{Control, Gather};
use crate::scalar::{
    Arithmetic, Complex, Enclosure, FloatBall, Interval, Number, Precision, Rational, Scalar,
    convert, digits, exact_values,
};
use crate::system::System;

/// A box on which Rump's test passes for all of a square family. It is not yet a proof.
pub(crate) struct RegularBox<'a> {
    family: &'a System,
    center: Vec<Number>,
    radii: Vec<f64>,
    is_real: bool,
}

impl<'a> RegularBox<'a> {
    /// `None` if the test fails, as it does where a system of the family has a multiple root.
    pub fn around(family: &'a System, point: &[Number]) -> Option<Self> {
        let is_real = family.is_real() && point.iter().all(Number::is_real);
        // Balls of floats are several times quicker than intervals, but far wider in an elementary function.
        let (center, radii) = match is_real {
            true if family.is_polynomial() => center_and_radii::<FloatBall>(family, point),
            true => center_and_radii::<Interval>(family, point),
            false => center_and_radii::<Complex<Interval>>(family, point),
        }?;
        Some(Self { family, center, radii, is_real })
    }

    /// The real parts, rounded outward.
    pub fn real_sides(&self) -> Vec<Interval> {
        let side = |(x, &radius): (&Number, &f64)| {
            Interval::from(x.parts()[0].to_f64().unwrap_or(0.0)) + Interval::symmetric(radius)
        };
        self.center.iter().zip(&self.radii).map(side).gather()
    }

    /// The certificate for the family, with this point as the reported one.
    pub fn proved(self, point: &[Number], control: &Control) -> Option<Certificate> {
        let Self { family, center, radii, is_real } = self;
        let around = |(x, &radius): (&Number, &f64)| {
            side(x, Rational::from_f64(radius), !is_real, digits::<f64>())
        };
        let sides = center.iter().zip(&radii).map(around).gather();
        let statement =
            Statement { witness: Witness::of_input(center), sides, point: point.to_vec() };
        match is_real {
            true => check::<Interval>(Arithmetic::fixed(), family, statement, control),
            false => check::<Complex<Interval>>(Arithmetic::fixed(), family, statement, control),
        }
        .ok()
    }
}

fn center_and_radii<E: Enclosure<Point: Precision>>(
    family: &System,
    point: &[Number],
) -> Option<(Vec<Number>, Vec<f64>)> {
    let (evaluator, center) =
        (Evaluator::<E>::new(family).ok()?.in_first_order(), convert::<E::Point>(point).ok()?);
    let least = |x: &E::Point| least_radius(Arithmetic::<E>::fixed(), x.magnitude());
    let attempt = |radii: &[f64]| {
        let side = |(x, &radius): (&E::Point, &f64)| E::from_point(x) + E::symmetric(radius);
        let sides: Vec<E> = center.iter().zip(radii).map(side).gather();
        Ok(match attempt_on_box(&evaluator, &center, &sides)? {
            Outcome::Proved(_) => Outcome::Proved(radii.to_vec()),
            Outcome::Needs(radii) => Outcome::Needs(radii),
            Outcome::Hopeless => Outcome::Hopeless,
        })
    };
    let radii = inflate(&center.iter().map(least).gather::<Vec<_>>(), Margin::Tight, attempt);
    Some((exact_values(&center).ok()?, radii.ok()??))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_box_is_as_wide_as_the_roots_move_and_fails_where_they_can_merge() {
        let family = |text: &str| text.parse::<System>().unwrap().within(1e-6);
        let (apart, close) = (family("x^2 - 1"), family("x^2 - 2*x + 0.999999"));
        let side = RegularBox::around(&apart, &[1.into()]).unwrap().real_sides()[0];
        assert!((1.000_001..1.000_001_1).contains(&side.hi()));
        assert!(RegularBox::around(&close, &["1.001".parse().unwrap()]).is_none());
    }
}
