//! From a box to a root in it (paper, section 5).
//!
//! The search starts at the middle, and then at other points until its root lies in the box.

use log::debug;
use num_traits::Zero;

use super::old_starts::Starts;
use crate::local::Structure;
use crate::runtime::Gather;
use crate::scalar::{Number, Precision, Range, Rational, Scalar, bits_for, convert};
use crate::search::{DOUBTFUL_BITS, INWARD, Request};
use crate::{Error, Result};

/// Where a job found its root: for each coordinate a value, or a range that holds it.
pub(crate) type Place = Vec<Number>;

/// The place of a point that is right to these digits, or exact if there are none.
pub(crate) fn place_of_point(point: &[Number], digits: Option<usize>) -> Place {
    let Some(digits) = digits else { return point.to_vec() };
    let share = Rational::power_of_two(DOUBTFUL_BITS - bits_for(digits) as isize);
    let widened = |part: Range| Range::around(&part.midpoint(), &(&part.midpoint().abs() * &share));
    point.iter().map(|x| Number::from_ranges(x.ranges().map(widened))).gather()
}

pub(crate) fn place_of_structure<T: Precision>(structure: &Structure<T>) -> Place {
    let exact = structure.exact_point.clone();
    exact.unwrap_or_else(|| place_of_point(&structure.reported_point(), structure.shown_digits()))
}

/// Runs the job from starts in the request's box, until its root lies in that box.
pub(crate) fn within_box(
    request: Request,
    job: &mut dyn FnMut(Request) -> Result<Place>,
) -> Result<()> {
    let (sides, mut starts, mut failure) = (request.point, Starts::new(request)?, None);
    let mut run_from = |point: &[Number]| job(Request { point, sides, ..request });
    let mut start = Some(sides.iter().map(Number::middle).gather::<Vec<_>>());
    while let Some(point) = &start {
        match run_from(point) {
            Ok(place) if holds(sides, &place) => return Ok(()),
            Ok(place) if touches(sides, &place) => {
                // Only an exact root can be shown to lie on a face.
                if run_from(&simplest_in(&place)).is_ok_and(|exact| holds(sides, &exact)) {
                    return Ok(());
                }
                failure = Some(on_the_edge());
            }
            Err(Error::NotIsolated { point: Some(point), .. }) if !holds(sides, &point) => {}
            Ok(_) | Err(Error::NotARoot(_)) => debug!("this start leads to no root in the box"),
            Err(undecided @ Error::Undecided { .. }) => failure = failure.or(Some(undecided)),
            Err(error) => return Err(error),
        }
        start = starts.next()?;
    }
    if starts.is_excluded() {
        let reason = "the box holds no root: on each part of it, interval arithmetic excludes one";
        return Err(Error::NotARoot(reason.into()));
    }
    let not_found =
        "no root is found in the box, and none is ruled out; try another box or a point";
    Err(failure.unwrap_or_else(|| Error::undecided(not_found)))
}

pub(crate) fn simplest_in(place: &[Number]) -> Vec<Number> {
    let simplest = |x: &Number| {
        let [re, im] =
            x.ranges().map(|part| part.midpoint().simplest_within(&part.radius()).into());
        Number::complex(re, im)
    };
    place.iter().map(simplest).gather()
}

/// Under a tolerance, the multiple root of one nearby system is as good as that of another. One that
/// lies outside the box by less than the tolerance gives way to the nearest point inside.
pub(crate) fn pulled_into_box<T: Precision>(
    mut structure: Structure<T>,
    request: Request,
) -> Result<Structure<T>> {
    let is_free = !request.sides.is_empty() && structure.multiplicity() > 1;
    let Some(tolerance) = request.tolerance.filter(|_| is_free && T::EPSILON > 0.0) else {
        return Ok(structure);
    };
    if let Some(inside) = nearest_inside(request.sides, &structure.exact_coordinates()?, tolerance)
    {
        structure.ring.center = convert(&inside)?;
        (structure.exact_point, structure.long_point, structure.is_irrational) = (None, None, true);
    }
    Ok(structure)
}

/// `None` if the point is inside already, or farther off than `reach`.
fn nearest_inside(sides: &[Number], point: &[Number], reach: f64) -> Option<Vec<Number>> {
    let clamped = |side: &Range, x: &Range| {
        let margin = side.radius() * Rational::from_f64(INWARD);
        x.lo.clone().clamp(&side.lo + &margin, &side.hi - &margin).into()
    };
    let coordinate = |(side, x): (&Number, &Number)| match (side.ranges(), x.ranges()) {
        ([re, im], [a, b]) if side.is_wide() => Number::complex(clamped(&re, &a), clamped(&im, &b)),
        _ => x.clone(),
    };
    let inside: Vec<Number> = sides.iter().zip(point).map(coordinate).gather();
    let is_near = inside.iter().zip(point).all(|(new, old)| (new - old).magnitude() <= reach);
    (is_near && !holds(sides, point)).then_some(inside)
}

fn on_the_edge() -> Error {
    Error::undecided(
        "the root's enclosure reaches across the edge of the box; try more digits or a larger box",
    )
}

/// A coordinate that is a single value is a rough one, and bounds nothing.
fn bounded<'a>(
    sides: &'a [Number],
    place: &'a [Number],
) -> impl Iterator<Item = (&'a Number, &'a Number)> {
    sides.iter().zip(place).filter(|(side, _)| side.is_wide())
}

fn holds(sides: &[Number], place: &[Number]) -> bool {
    bounded(sides, place).all(|(side, x)| side.contains(x))
}

fn touches(sides: &[Number], place: &[Number]) -> bool {
    bounded(sides, place).all(|(side, x)| (side - x).contains(&Number::zero()))
}
