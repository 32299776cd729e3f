//! From a box to a root in it (paper, section 5).
//!
//! The search starts at the middle. If that leads to no root in the box, the box is halved again and
//! again, and Newton's method from the middle of each part that may hold a root gives further starts.

use std::collections::VecDeque;

use log::debug;
use num_traits::Zero;

use super::Request;
use super::solver::difference;
use super::thresholds::{AT_REST, BOX_PARTS, BOX_STARTS, DOUBTFUL_BITS, GAP, LAST_PATIENCE};
use crate::deflate::{Structure, newton_step};
use crate::gather::Gather;
use crate::scalar::{
    Complex, Enclosure, Interval, Number, Precision, Range, Rational, Scalar, add_multiple,
    bits_for, convert, exact_values, max_magnitude,
};
use crate::{Error, Result};

type Side = Complex<Interval>;

/// Where a job found its root: for each coordinate a value, or a range that is proved to hold it.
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
    let mut start = Some(sides.iter().map(middle_of).gather::<Vec<_>>());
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
    if starts.parts.is_empty() {
        let reason = "the box holds no root: on each part of it, interval arithmetic excludes one";
        return Err(Error::NotARoot(reason.into()));
    }
    let not_found =
        "no root is found in the box, and none is ruled out; try another box or a point";
    Err(failure.unwrap_or_else(|| Error::undecided(not_found)))
}

fn simplest_in(place: &[Number]) -> Vec<Number> {
    let simplest = |x: &Number| {
        let [re, im] =
            x.ranges().map(|part| part.midpoint().simplest_within(&part.radius()).into());
        Number::complex(re, im)
    };
    place.iter().map(simplest).gather()
}

/// The middle of a side. A single value stays as it is.
pub(crate) fn middle_of(side: &Number) -> Number {
    if side.is_wide() { side.map_parts(|part| part) } else { side.clone() }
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
    // A little inward, so that rounding stays inside.
    let clamped = |side: &Range, x: &Range| {
        let margin = side.radius() * Rational::from_f64(AT_REST);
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

/// The starts after the first.
struct Starts<'a> {
    request: Request<'a>,
    whole: Vec<Side>,
    /// What is left of the box, the largest parts first.
    parts: VecDeque<Vec<Side>>,
    halvings: usize,
    tried: Vec<Rest>,
}

/// Where Newton's method has come to rest.
struct Rest {
    point: Vec<Complex<f64>>,
    /// How far the root may be from there, in shares of the sides.
    doubt: f64,
}

impl<'a> Starts<'a> {
    fn new(request: Request<'a>) -> Result<Self> {
        let whole: Vec<Side> = convert(request.point)?;
        Ok(Self { request, parts: [whole.clone()].into(), whole, halvings: 0, tried: Vec::new() })
    }

    fn next(&mut self) -> Result<Option<Vec<Number>>> {
        while self.halvings < BOX_PARTS
            && self.tried.len() < BOX_STARTS
            && let Some(part) = self.parts.pop_front()
        {
            self.request.control.check_time()?;
            if !self.may_hold_root(&part)? {
                continue;
            }
            self.halvings += 1;
            self.parts.extend(self.halves(&part));
            if let Some(rest) = self.newton(&part)?.filter(|rest| self.is_worth_a_search(rest)) {
                let start = exact_values(&rest.point)?;
                self.tried.push(rest);
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// Rough coordinates and a tolerance leave every part open.
    fn may_hold_root(&self, part: &[Side]) -> Result<bool> {
        let Request { system, point, .. } = self.request;
        if self.request.tolerance.is_some() || !point.iter().all(Number::is_wide) {
            return Ok(true);
        }
        let has_zero = |value: Interval| value.lo() <= 0.0 && 0.0 <= value.hi();
        Ok(system.evaluate(part)?.iter().all(|value| has_zero(value.re) && has_zero(value.im)))
    }

    /// Cut where it is widest, as a share of the whole box.
    fn halves(&self, part: &[Side]) -> [Vec<Side>; 2] {
        let axis = |sides: &[Side], k: usize| [sides[k / 2].re, sides[k / 2].im][k % 2];
        let share = |&k: &usize| match self.request.point[k / 2].is_wide() {
            true => width(axis(part, k)) / width(axis(&self.whole, k)).max(f64::MIN_POSITIVE),
            false => 0.0,
        };
        let k = (0..2 * part.len()).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(0);
        let cut = axis(part, k);
        [(cut.lo(), cut.midpoint()), (cut.midpoint(), cut.hi())].map(|(lo, hi)| {
            let mut half = part.to_vec();
            let Side { re, im } = &mut half[k / 2];
            *[re, im][k % 2] = Interval::new(lo, hi);
            half
        })
    }

    /// Where Newton's method comes to rest from the middle of a part, if it does.
    fn newton(&self, part: &[Side]) -> Result<Option<Rest>> {
        let (system, mut point) =
            (self.request.system, part.iter().map(Enclosure::midpoint).gather::<Vec<_>>());
        let (expansion, coefficients) = (system.expansion()?, convert(system.coefficients())?);
        // At a multiple root the steps shrink slowly, until rounding errors throw the point off again.
        let (mut best, mut least) = (point.clone(), f64::INFINITY);
        for _ in 0..LAST_PATIENCE {
            let taylor = expansion.shift(&coefficients, &point);
            let (step, rank) = newton_step(&taylor.values(), &taylor.jacobian(), point.len());
            let length = self.length(&step);
            let is_stuck =
                rank < point.len() && length == 0.0 && max_magnitude(&taylor.values()) > 0.0;
            if is_stuck || length.is_infinite() {
                break;
            }
            add_multiple(&mut point, &1.0.into(), &step);
            if length < least {
                (best, least) = (point.clone(), length);
            }
            if length <= f64::EPSILON * self.length(&point) {
                break;
            }
        }
        let diagonal: Vec<_> =
            part.iter().map(|side| Complex::new(width(side.re), width(side.im))).gather();
        let doubt = GAP * least.max(f64::EPSILON * self.length(&best));
        Ok((least <= AT_REST * self.length(&diagonal)).then_some(Rest { point: best, doubt }))
    }

    /// The largest coordinate, each as a share of its side. A rough one counts as it is.
    fn length(&self, offset: &[Complex<f64>]) -> f64 {
        let share = |k: usize| match self.request.point[k].is_wide() {
            true => offset[k] / width(self.whole[k].re).max(width(self.whole[k].im)),
            false => offset[k],
        };
        max_magnitude(&(0..offset.len()).map(share).gather::<Vec<_>>())
    }

    /// Whether its root may lie in the box, and has not been tried.
    fn is_worth_a_search(&self, rest: &Rest) -> bool {
        let excess = |x: f64, side: Interval| x - x.clamp(side.lo(), side.hi());
        let outside = |k: usize| {
            let (x, side) = (rest.point[k], self.whole[k]);
            match self.request.point[k].is_wide() {
                true => Complex::new(excess(x.re, side.re), excess(x.im, side.im)),
                false => Complex::zero(),
            }
        };
        let is_same = |old: &Rest| {
            self.length(&difference(&old.point, &rest.point)) <= old.doubt.min(rest.doubt)
        };
        self.length(&(0..rest.point.len()).map(outside).gather::<Vec<_>>()) <= rest.doubt
            && !self.tried.iter().any(is_same)
    }
}

fn width(side: Interval) -> f64 {
    side.hi() - side.lo()
}
