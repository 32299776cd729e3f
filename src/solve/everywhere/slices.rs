//! A point on a set of roots of known dimension. It is a root of the system cut by as many random hyperplanes.

use super::PASSES;
use super::approximation::Approximation;
use super::bounds::homotopy_to;
use crate::Result;
use crate::linalg::Backends;
use crate::runtime::{Gather, Random, Workers};
use crate::scalar::{Number, Rational, digits, in_decimals};
use crate::solve::homotopy::{End, clusters, track};
use crate::system::{Polynomial, System, random_factor};

/// `None` if no path leads to one, or the paths pass their limit. The system must be polynomial, with no larger set of roots.
pub(super) fn point_on_set(
    system: &System,
    dimension: usize,
    backends: &Backends,
    workers: &Workers,
) -> Result<Option<Vec<Number>>> {
    let (n, mut random) = (system.variables().len(), Random::new(1));
    let mut equations = system.random_combinations(n - dimension, &mut random);
    for _ in 0..dimension {
        let mut plane = Polynomial::constant(random_factor(&mut random).into());
        for (k, unit) in system.balance().iter().enumerate() {
            let factor =
                random_factor(&mut random) * Rational::power_of_two(-unit.round() as isize);
            plane += Polynomial::variable(k) * Polynomial::constant(factor.into());
        }
        equations.push(plane);
    }
    let slice = system.with_equations(equations)?;
    let start = workers
        .run(|control| control.attempt(|control| homotopy_to(&slice, 0, control, &mut |_| ())))?;
    let Some(homotopy) = start.flatten() else { return Ok(None) };

    let on_set = |cluster: Vec<&End>| {
        let end = Approximation::of(cluster, &homotopy, system);
        (!end.misses(system)).then(|| in_decimals(&end.point, digits::<f64>()))
    };
    // One regular end is enough. A set on which the Jacobian loses more rank than its dimension has only singular ones.
    let mut ends = Vec::new();
    for path in 0..homotopy.paths() {
        let end = workers.run(|_| track(&homotopy, path, PASSES[0], backends))?;
        if let Some(point) =
            matches!(end, End::Regular { .. }).then(|| on_set(vec![&end])).flatten()
        {
            return Ok(Some(point));
        }
        ends.push(end);
    }
    Ok(clusters(&ends)
        .iter()
        .find_map(|cluster| on_set(cluster.iter().map(|&path| &ends[path]).gather())))
}
