//! How far to shrink the units, read off the Newton polygons of the equations at the rough point.
//!
//! A profile holds the base-2 logarithm of an equation's largest Taylor coefficient of each degree.
//! The slopes of its upper hull are the distances, as logarithms, at which the equation has roots.

use crate::runtime::Gather;
use crate::search::thresholds::{DOMINANCE_BITS, LEAST_RESCALING_BITS};

/// The edges of the upper hull that lie within distance 1: each one's lowest degree and distance.
fn edges(profile: &[f64]) -> Vec<(usize, f64)> {
    let distance = |low: usize, high: usize| (profile[low] - profile[high]) / (high - low) as f64;
    let mut hull: Vec<usize> = Vec::new();
    for degree in (0..profile.len()).filter(|&degree| profile[degree].is_finite()) {
        while let [.., low, middle] = hull[..]
            && distance(low, middle) >= distance(middle, degree)
        {
            hull.pop();
        }
        hull.push(degree);
    }
    hull.windows(2)
        .map(|ends| (ends[0], distance(ends[0], ends[1])))
        .filter(|edge| edge.1 < 0.0)
        .gather()
}

/// How often to halve the units so that no higher Taylor coefficient dominates the one at the widest gap between root
/// distances. That gap most likely separates the intended root from the others.
pub(super) fn halvings_to_widest_gap(profiles: &[Vec<f64>]) -> i32 {
    let halvings = |profile: &Vec<f64>| {
        let edges = edges(profile);
        let mut widest = (-edges.last()?.1, None);
        for (i, &(degree, distance)) in edges.iter().enumerate().filter(|edge| edge.1.0 > 0) {
            let gap = distance - i.checked_sub(1).map_or(f64::NEG_INFINITY, |inner| edges[inner].1);
            if gap > widest.0 {
                widest = (gap, Some(degree));
            }
        }
        let low = widest.1?;
        let needed =
            |high: usize| (profile[high] - profile[low] - DOMINANCE_BITS) / (high - low) as f64;
        (low + 1..profile.len()).map(needed).reduce(f64::max)
    };
    profiles.iter().filter_map(halvings).fold(0.0, f64::max).round() as i32
}

/// How often to halve the units so that the next cluster of roots has a radius of about 1, if there is such a cluster.
pub(super) fn halvings_to_next_cluster(profiles: &[Vec<f64>]) -> Option<i32> {
    let inner = profiles
        .iter()
        .flat_map(|profile| edges(profile))
        .filter(|edge| edge.0 > 0 && edge.1 <= -LEAST_RESCALING_BITS);
    inner.map(|edge| -edge.1 as i32).min()
}

/// The logarithm of a distance within which some equation has no root; minus infinity at a root.
pub(super) fn least_distance(profiles: &[Vec<f64>]) -> f64 {
    let distance = |profile: &Vec<f64>| {
        (1..profile.len())
            .map(|degree| (profile[0] - profile[degree]) / degree as f64)
            .fold(f64::INFINITY, f64::min)
    };
    profiles
        .iter()
        .map(distance)
        .filter(|distance| distance.is_finite())
        .fold(f64::NEG_INFINITY, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The profile of the product of `x − r` for roots at these distances, as if no terms cancelled or added up.
    fn profile(distances: &[f64]) -> Vec<Vec<f64>> {
        vec![(0..=distances.len()).map(|degree| distances[degree..].iter().sum()).collect()]
    }

    #[test]
    fn a_multiple_root_alone_needs_no_rescaling() {
        assert_eq!(halvings_to_widest_gap(&profile(&[-21.0, -20.0, -19.0])), 0);
        assert_eq!(halvings_to_widest_gap(&[vec![f64::NEG_INFINITY, f64::NEG_INFINITY, 0.0]]), 0);
    }

    #[test]
    fn near_neighbours_are_moved_out_to_the_unit() {
        assert_eq!(halvings_to_widest_gap(&profile(&[-40.0, -40.0, -10.0, -10.0, -10.0])), 9);
    }

    #[test]
    fn a_cluster_is_rescaled_and_a_single_root_is_not() {
        let cluster = profile(&[-17.0, -11.0, -10.0]);
        assert_eq!(
            (halvings_to_widest_gap(&cluster), halvings_to_next_cluster(&cluster)),
            (0, Some(10))
        );
        assert_eq!(halvings_to_next_cluster(&profile(&[-17.0, 3.0])), None);
    }
}
