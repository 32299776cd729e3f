//! From a box to a root in it (paper, section 5).
//!
//! The search starts at the middle, and then at other points until its root lies in the box.

use log::debug;
use num_traits::Zero;

use super::box_starts::{BoxOutcome, try_starts};
use crate::local::Structure;
use crate::prove::briefly_if_underdetermined;
use crate::runtime::Gather;
use crate::scalar::{Number, Precision, Range, Rational, bits_for};
use crate::search::{Request, simplest_in};
use crate::{Error, Result};

/// The last two decimal digits of a point may be wrong, so they do not place it inside a box.
const DOUBTFUL_BITS: isize = 7;

/// Where a job found its root: for each coordinate a value, or a range that holds it.
pub(crate) type Place = Vec<Number>;

/// The place of a point that is correct to these digits, or exact if `digits` is `None`.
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

/// Runs a job that needs an isolated root from the request's point. If that is a box, runs it from starts there until the `place` of its root lies in the box.
#[inline(never)]
pub(crate) fn isolated_root<R>(
    request: Request,
    job: &dyn Fn(Request) -> Result<R>,
    place: fn(&R) -> Place,
) -> Result<R> {
    briefly_if_underdetermined(request.system, request.control, |control| {
        let request = Request { control, ..request };
        if !request.point.iter().any(Number::is_wide) {
            return job(request);
        }
        let mut last = None;
        within_box(request, &mut |request| Ok(place(last.insert(job(request)?))))?;
        Ok(last.expect("a box is left only with a result"))
    })
}

pub(crate) fn within_box(
    request: Request,
    job: &mut dyn FnMut(Request) -> Result<Place>,
) -> Result<()> {
    let (sides, mut failure) = (request.point, None);
    let mut is_found_from = |point: &[Number]| {
        let mut run_from = |point: &[Number]| job(Request { point, sides, ..request });
        match run_from(point) {
            Ok(place) if holds(sides, &place) => return Ok(true),
            Ok(place) if touches(sides, &place) => {
                // Only an exact root can be shown to lie on a face.
                if run_from(&simplest_in(&place)).is_ok_and(|exact| holds(sides, &exact)) {
                    return Ok(true);
                }
                failure = Some(on_the_edge());
            }
            Err(Error::NotIsolated { point: Some(point), .. }) if !holds(sides, &point) => {}
            Ok(_) | Err(Error::NotARoot(_)) => debug!("this start leads to no root in the box"),
            Err(undecided @ Error::Undecided { .. }) => _ = failure.get_or_insert(undecided),
            Err(error) => return Err(error),
        }
        Ok(false)
    };
    match try_starts(request, &mut is_found_from)? {
        BoxOutcome::Found => Ok(()),
        BoxOutcome::Excluded => Err(Error::NotARoot(
            "the box holds no root: on each part of it, interval arithmetic excludes one".into(),
        )),
        BoxOutcome::Open => {
            let not_found =
                "no root is found in the box, and none is ruled out; try another box or a point";
            Err(failure.unwrap_or_else(|| Error::undecided(not_found)))
        }
    }
}

fn on_the_edge() -> Error {
    Error::undecided(
        "the root's enclosure reaches across the edge of the box; try more digits or a larger box",
    )
}

/// The pairs (side, coordinate) for the sides that are intervals. A single value is only an approximation, and bounds
/// nothing.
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
