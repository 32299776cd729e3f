//! From a box to a root in it (paper, section 5).
//!
//! The search starts at the middle. If that leads to no root in the box, the box is halved again and
//! again, and Newton's method from the middle of each part that may hold a root gives further starts.

use std::collections::VecDeque;

use log::debug;
use num_traits::Zero;

use super::Request;
use super::solver::distance;
use super::thresholds::{BOX_PARTS, BOX_STARTS, LAST_PATIENCE, SAME_START};
use crate::deflate::{Structure, newton_step};
use crate::gather::Gather;
use crate::scalar::{
    Complex, Enclosure, Interval, Number, Precision, Range, Rational, Scalar, add_multiple,
    convert, exact_values, max_magnitude,
};
use crate::{Error, Result};

type Side = Complex<Interval>;

/// Where a job found its root: for each coordinate a value, or a range that is proved to hold it.
pub(crate) type Place = Vec<Number>;

/// Runs the job from the request's point or, if that is a box, until its root lies in the box.
pub(crate) fn within_box(
    request: Request,
    job: &mut dyn FnMut(Request) -> Result<Place>,
) -> Result<()> {
    let middle: Vec<Number> = request.point.iter().map(middle_of).gather();
    let (mut starts, mut start) = (Starts::new(request)?, Some(middle));
    let mut failure = None;
    while let Some(point) = &start {
        match job(Request { point, sides: request.point, ..request }) {
            Ok(place) if holds(request.point, &place) => return Ok(()),
            Ok(place) if touches(request.point, &place) => failure = Some(on_the_edge()),
            Err(Error::NotIsolated { point: Some(point), .. }) if !holds(request.point, &point) => {
            }
            Ok(_) | Err(Error::NotARoot(_)) => debug!("this start leads to no root in the box"),
            Err(undecided @ Error::Undecided { .. }) => failure = failure.or(Some(undecided)),
            Err(error) => return Err(error),
        }
        start = starts.next()?;
    }
    Err(match failure {
        _ if starts.parts.is_empty() && !request.is_loose() => {
            Error::NotARoot("the box holds no root: an equation keeps its sign on each part".into())
        }
        Some(failure) => failure,
        None => Error::undecided(
            "no root is found in the box, and none is ruled out; try a smaller box",
        ),
    })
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
        let margin = side.radius() * Rational::from_f64(SAME_START);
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
    Error::undecided("the root's enclosure reaches across the edge of the box; try a larger box")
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
    tried: Vec<Vec<Complex<f64>>>,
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
            let end = self.newton(part.iter().map(Enclosure::midpoint).gather())?;
            if let Some(end) = end.filter(|end| self.is_new(end)) {
                let start = exact_values(&end)?;
                self.tried.push(end);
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

    /// Where Newton's method comes to rest, if that is in the box.
    fn newton(&self, mut point: Vec<Complex<f64>>) -> Result<Option<Vec<Complex<f64>>>> {
        let system = self.request.system;
        let (expansion, coefficients) = (system.expansion()?, convert(system.coefficients())?);
        // At a multiple root the steps shrink slowly, until rounding errors throw the point off again.
        let (mut best, mut least) = (point.clone(), f64::INFINITY);
        for _ in 0..LAST_PATIENCE {
            let taylor = expansion.shift(&coefficients, &point);
            let (step, _) = newton_step(&taylor.values(), &taylor.jacobian(), point.len());
            add_multiple(&mut point, &1.0.into(), &step);
            let length = max_magnitude(&self.in_shares(&step));
            if length < least {
                (best, least) = (point.clone(), length);
            }
            if length <= f64::EPSILON || length.is_infinite() {
                break;
            }
        }
        Ok((least <= SAME_START && self.is_about_inside(&best)).then_some(best))
    }

    /// Each coordinate as a share of its side; a rough one as it is.
    fn in_shares(&self, point: &[Complex<f64>]) -> Vec<Complex<f64>> {
        let share = |k: usize| match self.request.point[k].is_wide() {
            true => point[k] / width(self.whole[k].re).max(width(self.whole[k].im)),
            false => point[k],
        };
        (0..point.len()).map(share).gather()
    }

    fn is_about_inside(&self, point: &[Complex<f64>]) -> bool {
        let excess = |x: f64, side: Interval| x - x.clamp(side.lo(), side.hi());
        let outside = |k: usize| match self.request.point[k].is_wide() {
            true => Complex::new(
                excess(point[k].re, self.whole[k].re),
                excess(point[k].im, self.whole[k].im),
            ),
            false => Complex::zero(),
        };
        let outside: Vec<_> = (0..point.len()).map(outside).gather();
        max_magnitude(&self.in_shares(&outside)) <= SAME_START
    }

    fn is_new(&self, point: &[Complex<f64>]) -> bool {
        let point = self.in_shares(point);
        self.tried.iter().all(|old| distance(&self.in_shares(old), &point) > SAME_START)
    }
}

fn width(side: Interval) -> f64 {
    side.hi() - side.lo()
}
