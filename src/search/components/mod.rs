//! Whether the point lies on a curve or a larger set of roots, and of which dimension.
//!
//! Slicing with planes at some distance finds the set and its dimension. The root on the slice is then tracked as the
//! planes approach the point, since a set that only passes nearby says nothing about the point.

mod slices;
mod triangular;

use std::ops::Range;

use log::debug;

use super::Coefficients;
use super::numerical::{Seed, Solver};
use super::request::Request;
use super::scaling::Scalings;
use super::thresholds::{
    CLOSE_SLICE, FAR, FAR_SLICE, FIRST_STRIDE, GAP, NODES, PARTS_FOR_BRIEF_WORK, PATIENCE,
    ROUNDED_SLICE, SMALL, STEADY, WIDE_GAP,
};
use crate::local::Structure;
use crate::precision::{DD_BITS, Job, LONG_BITS, LevelScalar, Widest, next_level, run_at};
use crate::runtime::{Control, Gather};
use crate::scalar::{
    Arithmetic, Complex, Number, Precision, RANK_BITS, Rational, add_multiple, convert, digits,
    distance, in_decimals, inner, max_magnitude,
};
use crate::system::{Scaled, Units};
use crate::{Error, Result};
use slices::Planes;

pub(crate) use triangular::has_isolated_roots;

/// A point at which the dual space keeps growing.
pub(super) struct GrowingRoot<'a> {
    pub point: Vec<Number>,
    pub units: &'a [i32],
    /// The variables that span the kernel of the Jacobian there.
    pub free: &'a [usize],
}

pub(super) struct Component {
    point: Vec<Number>,
    dimension: usize,
    pub proximity: Proximity,
}

/// Where a set of roots lies relative to the user's point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proximity {
    /// It counts as running through the point: no other root can be much nearer.
    Through,
    /// It misses the point: another root may be much nearer.
    Past,
    Unknown,
}

impl From<Component> for Error {
    fn from(Component { point, dimension, .. }: Component) -> Self {
        let message = format!(
            "the root lies on a set of roots of dimension {dimension} (a numerical finding)"
        );
        let point = if point.iter().all(|x| x.bits() <= DD_BITS / 2) {
            point
        } else {
            in_decimals(&point, digits::<f64>())
        };
        Self::NotIsolated { proved: false, point: Some(point), dimension: Some(dimension), message }
    }
}

/// The set of roots near `growing`, if one is found within the budget. The search for a root on planes also ends with
/// `slicing`. The check of such a root does not, since it is likely to end in a set.
pub(super) fn find_component(
    request: Request,
    growing: &GrowingRoot,
    scalings: &Scalings,
    seeds: Range<usize>,
    slicing: &Control,
) -> Result<Option<Component>> {
    let found = request.control.attempt(|control| {
        let request =
            Request { control: &control.for_share_of_attempt(PARTS_FOR_BRIEF_WORK), ..request };
        let is_exact = request.is_exact();
        // Only polynomials that are all zero vanish on the whole space.
        let is_constrained =
            request.system.is_polynomial() && request.system.coefficients().next().is_some();
        let most = growing.free.len().min(request.point.len() - usize::from(is_constrained));
        for count in (1..=most).rev() {
            for seed in seeds.clone() {
                let planes = Planes { request, growing, count, seed };
                let found = if is_exact {
                    of_exact_input(planes, &request.control.within(slicing), control, scalings)?
                } else {
                    of_rounded_input(planes)?
                };
                if let Some(component) = found {
                    debug!(
                        "a set of roots of dimension {count} is found; its proximity is {:?}",
                        component.proximity
                    );
                    return Ok(Some(component));
                }
            }
        }
        Ok(None)
    });
    Ok(found?.flatten())
}

fn of_rounded_input(planes: Planes) -> Result<Option<Component>> {
    if planes.root(&Rational::power_of_two(ROUNDED_SLICE), Coefficients::Rounded)?.is_none() {
        return Ok(None);
    }
    let Some(foot) = planes.root(&Rational::default(), Coefficients::Rounded)? else {
        return Ok(None);
    };
    let proximity = if foot.is_sure { Proximity::Through } else { Proximity::Unknown };
    Ok(Some(Component {
        point: foot.structure.exact_coordinates()?,
        dimension: planes.count,
        proximity,
    }))
}

fn of_exact_input(
    planes: Planes,
    slicing: &Control,
    control: &Control,
    scalings: &Scalings,
) -> Result<Option<Component>> {
    let brief = Planes { request: Request { control: slicing, ..planes.request }, ..planes };
    let Some(far) = brief.root(&Rational::power_of_two(FAR_SLICE), Coefficients::Exact)? else {
        return Ok(None);
    };
    if !planes.is_true_root(&far.structure, FAR_SLICE)? {
        return Ok(None);
    }
    let nearest = nearest_root(planes, scalings)?;
    let follow = |control: &Control| {
        let request = Request {
            control: &control.for_share_of_attempt(PARTS_FOR_BRIEF_WORK),
            ..planes.request
        };
        Path::new(Planes { request, ..planes }, far.structure)?
            .close_in(nearest.unwrap_or(CLOSE_SLICE as f64))
    };
    let (point, proximity) = match control.attempt(follow)?.flatten() {
        Some((_, Proximity::Through)) if nearest.is_none() => {
            (planes.request.point.to_vec(), Proximity::Through)
        }
        Some(foot) => foot,
        None => (planes.growing.point.clone(), Proximity::Unknown),
    };
    Ok(Some(Component { point, dimension: planes.count, proximity }))
}

/// The logarithm of how near to the user's point a root may be; `None` if the point is one.
fn nearest_root(planes: Planes, scalings: &Scalings) -> Result<Option<f64>> {
    let least = scalings.least_distance(planes.growing.units)?;
    if !least.is_finite() {
        return Ok(None);
    }
    // A solver's point has a tiny residual however far the root is, so Newton's steps give a better estimate.
    let (request, units) = (planes.request, scalings.completed(planes.growing.units.to_vec())?);
    let way = |bits| run_at(bits, request.is_real(), DistanceToRoot(request, units.clone()));
    // Compare two precisions, since steps that are due to rounding errors change with the precision.
    let ways = way(LONG_BITS)?.zip(way(RANK_BITS)?);
    let way = ways.filter(|(coarse, fine)| (coarse - fine).abs() <= STEADY * fine);
    Ok(Some(way.map_or(least, |(_, fine)| least.max(fine.log2()))))
}

/// The distance to the root, estimated from a few Newton steps; `None` if they do not lower the residual.
struct DistanceToRoot<'a>(Request<'a>, (Units, usize));

impl<T: LevelScalar> Job<T> for DistanceToRoot<'_> {
    type Output = Result<Option<f64>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let backend = self.0.context.backend(arithmetic);
        let scaled = &Scaled::exact(arithmetic, self.0.system, self.1, self.0.point)?;
        let (solver, start) = (Solver { backend, scaled, control: self.0.control }, &scaled.start);
        let Some(end) = solver.refine(start, &solver.simple_plan(start)?, PATIENCE, &|_| true)?
        else {
            return Ok(None);
        };
        let [before, after] =
            [start, &end.point].map(|point| max_magnitude(&scaled.taylor(point).values()));
        // At a root of multiplicity μ a step is about 1/μ of the distance. After a jump the last step is a far smaller
        // part of the distance covered, so it caps the estimate.
        let way = distance(start, &end.point).min(SMALL as f64 * end.steps.last().unwrap_or(&0.0));
        Ok((after < before).then_some(way))
    }
}

/// The root on the planes, as these move.
struct Path<'a> {
    planes: Planes<'a>,
    /// The offsets so far, each with its root.
    points: Vec<(Rational, Vec<Number>)>,
    last: Structure<Widest>,
    bits: usize,
}

impl<'a> Path<'a> {
    fn new(planes: Planes<'a>, far: Structure<Widest>) -> Result<Self> {
        // The point where the dual space grows serves as the end of the path, until there are
        // points to extrapolate from.
        let points = vec![
            (Rational::default(), planes.growing.point.clone()),
            (Rational::power_of_two(FAR_SLICE), far.exact_coordinates()?),
        ];
        Ok(Self { planes, points, last: far, bits: DD_BITS })
    }

    /// Tracks the root as the planes move to a distance of `2^target`, and then onto the point.
    fn close_in(mut self, target: f64) -> Result<Option<(Vec<Number>, Proximity)>> {
        let (mut distance, mut stride) = (FAR_SLICE as f64, FIRST_STRIDE);
        while distance > target {
            let next = (distance - stride).max(target);
            if self.advance(Rational::from_f64(next.exp2()))? {
                (distance, stride) = (next, 2.0 * stride);
            } else if stride > FIRST_STRIDE {
                stride /= 2.0;
            } else if let Some(bits) = next_level(self.bits) {
                self.bits = bits;
            } else {
                return Ok(None);
            }
        }
        self.advance(Rational::default())?;
        let foot = self.last.exact_coordinates()?;
        let proximity = self.proximity(&foot, target.exp2())?;
        Ok(Some((foot, proximity)))
    }

    /// The set counts as running through the point if it is about as near as any root can be, or if it is smooth over
    /// the distance from `foot` to the point.
    fn proximity(&self, foot: &[Number], nearest: f64) -> Result<Proximity> {
        let from_foot = |point: &[Number]| -> Result<Vec<Complex<f64>>> {
            let offset = |k: usize| {
                let unit = Rational::power_of_two(-self.planes.growing.units[k] as isize);
                (&point[k] - &foot[k]) * unit.into()
            };
            convert(&(0..foot.len()).map(offset).gather::<Vec<_>>())
        };
        let offset = from_foot(self.planes.request.point)?;
        let tangent = from_foot(&self.points[self.points.len() - 2].1)?;
        // Oblique planes meet the set beyond its nearest point, so measure the distance to its tangent too.
        let (away, across) = (max_magnitude(&offset), distance_from_line(&offset, &tangent));
        debug!("the set passes at {across:.1e}, and a root may be as near as {nearest:.1e}");
        let is_nearest = away <= GAP * nearest && across <= FAR * nearest;
        let kept = self.last.orders().iter().filter_map(|order| order.kept).fold(1.0, f64::min);
        Ok(if is_nearest || WIDE_GAP * away <= kept { Proximity::Through } else { Proximity::Past })
    }

    /// Whether the root is found at this offset, from a guess by extrapolation.
    fn advance(&mut self, offset: Rational) -> Result<bool> {
        let system = self.planes.system(&offset)?;
        let seed = Seed::of(&self.last, self.planes.request.context)?
            .moved(&system, extrapolated(&self.points, &offset));
        let Some(next) = seed.refined_at_once(self.bits, self.planes.request.control)? else {
            return Ok(false);
        };
        self.points.push((offset, next.exact_coordinates()?));
        if self.points.len() > NODES {
            self.points.remove(0);
        }
        self.last = next;
        Ok(true)
    }
}

/// The distance from the point to the complex line through the origin that has this direction.
fn distance_from_line(point: &[Complex<f64>], direction: &[Complex<f64>]) -> f64 {
    let mut rest = point.to_vec();
    add_multiple(&mut rest, &-(inner(direction, point) / inner(direction, direction)), direction);
    // A zero direction gives NaN, and then `min` takes the distance to the origin.
    max_magnitude(&rest).min(max_magnitude(point))
}

/// The value at `at` of the Lagrange polynomial through the nodes.
fn extrapolated(nodes: &[(Rational, Vec<Number>)], at: &Rational) -> Vec<Number> {
    let mut sum = vec![Number::from(0); nodes[0].1.len()];
    for (node, point) in nodes {
        let others = nodes.iter().filter(|other| other.0 != *node);
        let weight = others
            .fold(Rational::from(1), |weight, (other, _)| weight * ((at - other) / (node - other)));
        add_multiple(&mut sum, &weight.into(), point);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_part_across_a_line_is_distance() {
        let (zero, one, i) = (Complex::from(0.0), Complex::from(1.0), Complex::i());
        assert_eq!(distance_from_line(&[5.0 * i, one], &[one, zero]), 1.0);
        assert_eq!(distance_from_line(&[5.0 * i, one], &[zero, zero]), 5.0);
    }

    #[test]
    fn extrapolation_is_exact_on_a_cubic() {
        let points =
            [8, 4, 2, 1].map(|t| (Rational::from(t), vec![Number::from(t * t * t - t + 5)]));
        assert_eq!(extrapolated(&points, &Rational::default()), [5.into()]);
    }
}
