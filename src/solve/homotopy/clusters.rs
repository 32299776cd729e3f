//! The groups of paths that end at one point, and an estimate of that point.
//!
//! Each of the μ paths to a root of multiplicity μ converges like a root of u. Their mean at one u is a power series in u
//! itself, so it is far nearer to the root than any of them. That replaces an endgame.

use super::path::End;
use crate::runtime::Gather;
use crate::scalar::{Complex, Number, Scalar, difference, max_magnitude};

/// Two ends are one if they are within this many times the sum of their estimated errors.
const MARGIN: f64 = 2.0;
/// Ends are compared in `f64`, so no error counts as less than this share of a coordinate.
const RESOLUTION: f64 = 1e-15;

/// The last point of a path, and how far from it the path may end.
struct Position<'a> {
    path: usize,
    exact: &'a [Number],
    point: Vec<Complex<f64>>,
    errors: Vec<f64>,
}

impl<'a> Position<'a> {
    fn of(path: usize, end: &'a End) -> Option<Self> {
        let floats = |point: &[Number]| {
            point.iter().map(Complex::<f64>::from_number).gather::<Option<Vec<_>>>()
        };
        match end {
            End::Regular { point, errors } => {
                Some(Self { path, exact: point, point: floats(point)?, errors: errors.clone() })
            }
            End::Singular { stops, distance } => {
                let (exact, point) = (stops.last()?, floats(stops.last()?)?);
                Some(Self {
                    path,
                    exact,
                    errors: point.iter().map(|x| distance * x.norm().max(1.0)).gather(),
                    point,
                })
            }
            End::Diverged | End::Lost => None,
        }
    }

    /// An interval that holds a fixed linear form of the end.
    fn shadow(&self) -> [f64; 2] {
        let (mut value, mut reach) = (0.0, 0.0);
        for (k, (x, error)) in self.point.iter().zip(&self.errors).enumerate() {
            value += (x * Complex::cis(1.0 + k as f64)).re;
            reach += MARGIN * error + RESOLUTION * x.norm();
        }
        [value - reach, value + reach]
    }

    fn meets(&self, other: &Self) -> bool {
        let reach = |k: usize| MARGIN * (self.errors[k] + other.errors[k]);
        let all = || 0..self.point.len();
        all().all(|k| {
            (self.point[k] - other.point[k]).norm() <= reach(k) + RESOLUTION * self.point[k].norm()
        }) && all().all(|k| (&self.exact[k] - &other.exact[k]).magnitude() <= reach(k))
    }
}

/// The groups of paths that have the same finite end, in the order of their first paths. Regular ends are kept apart from
/// singular ones.
pub(crate) fn clusters(ends: &[End]) -> Vec<Vec<usize>> {
    let positions = ends.iter().enumerate().filter_map(|(path, end)| Position::of(path, end));
    let (regular, singular) =
        positions.partition(|position| matches!(ends[position.path], End::Regular { .. }));
    let mut groups = [connected_groups(regular), connected_groups(singular)].concat();
    groups.sort_unstable();
    groups
}

/// The paths of each connected group. A sweep along the shadows compares only neighbours.
fn connected_groups(positions: Vec<Position>) -> Vec<Vec<usize>> {
    let mut sorted: Vec<([f64; 2], Position)> =
        positions.into_iter().map(|position| (position.shadow(), position)).gather();
    sorted.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut groups: Vec<Vec<usize>> = (0..sorted.len()).map(|i| vec![i]).gather();
    let mut group_of: Vec<usize> = (0..sorted.len()).gather();
    for (i, (shadow, position)) in sorted.iter().enumerate() {
        for j in (i + 1..sorted.len()).take_while(|&j| sorted[j].0[0] <= shadow[1]) {
            let (own, other) = (group_of[i], group_of[j]);
            if own != other && position.meets(&sorted[j].1) {
                let moved = std::mem::take(&mut groups[other]);
                moved.iter().for_each(|&member| group_of[member] = own);
                groups[own].extend(moved);
            }
        }
    }
    let paths = |group: Vec<usize>| {
        crate::runtime::sorted_set(group.into_iter().map(|i| sorted[i].1.path).gather())
    };
    groups.into_iter().filter(|group| !group.is_empty()).map(paths).gather()
}

/// The point at which a cluster of paths ends, and the error of each coordinate, in the homotopy's units.
pub(crate) fn center<'a>(cluster: impl IntoIterator<Item = &'a End>) -> (Vec<Number>, Vec<f64>) {
    let mut members = Vec::new();
    for end in cluster {
        match end {
            End::Regular { point, errors } => return (point.clone(), errors.clone()),
            End::Singular { stops, .. } => members.push(&stops[..]),
            End::Diverged | End::Lost => {}
        }
    }
    best_mean(&members)
}

/// How far from their center the paths of a cluster may end, as a share of each coordinate's size or of 1.
pub(crate) fn spread<'a>(cluster: impl IntoIterator<Item = &'a End>) -> f64 {
    let distance =
        |end: &End| if let End::Singular { distance, .. } = end { *distance } else { 0.0 };
    MARGIN * cluster.into_iter().map(distance).fold(0.0, f64::max)
}

/// The mean of the paths at one of their last common stops, and its errors. Rounding errors grow from stop to stop, so
/// the mean that has moved least is taken.
fn best_mean(paths: &[&[Vec<Number>]]) -> (Vec<Number>, Vec<f64>) {
    /// Rounding errors outgrow the mean's own change within this many stops of the last one.
    const COMPARED: usize = 16;
    let common = paths.iter().map(|stops| stops.len()).min().unwrap_or(0);
    let count = Number::from(paths.len() as i64);
    let mean_at = |stop: usize| -> Vec<Number> {
        let sum = |k: usize| {
            paths.iter().fold(Number::from(0), |sum, stops| sum + stops[stop][k].clone())
        };
        (0..paths[0][0].len()).map(|k| &sum(k) / &count).gather()
    };
    let means: Vec<Vec<Number>> = (common.saturating_sub(COMPARED)..common).map(mean_at).gather();
    let moved = |pair: &[Vec<Number>]| {
        let changes = difference(&pair[0], &pair[1]);
        let relative: Vec<f64> = changes
            .iter()
            .zip(&pair[1])
            .map(|(change, x)| change.magnitude() / x.magnitude().max(1.0))
            .gather();
        (max_magnitude(&relative), pair[1].clone())
    };
    let (error, point) = means
        .windows(2)
        .map(moved)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .expect("a singular end has two stops");
    let errors = point.iter().map(|x| error * x.magnitude().max(1.0)).gather();
    (point, errors)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_of_two_branches_is_nearer_than_either() {
        let branch = |center: f64, sign: f64| End::Singular {
            stops: Vec::from_iter(
                [1e-6f64, 1e-8, 1e-10].map(|u| vec![Number::from(center + sign * u.sqrt() + u)]),
            ),
            distance: 1e-5,
        };
        let ends = [branch(0.5, 1.0), End::Diverged, branch(0.25, 1.0), branch(0.5, -1.0)];
        assert_eq!(clusters(&ends), [vec![0, 3], vec![2]]);
        let (point, errors) = center([&ends[0], &ends[3]]);
        assert!((&point[0] - &0.5.into()).magnitude() < 2e-10 && errors[0] < 1e-7);
    }
}
