//! The search for a proof that a root is not isolated.

use crate::kernel::{by_bezout, by_krull};
use crate::local::{LARGE, Reach};
use crate::runtime::Control;
use crate::search::Request;
use crate::system::System;
use crate::{Error, Result};

/// Exact integration past a larger Bézout bound takes too long for a prompt answer.
const LARGEST_BOUND: usize = LARGE;

/// With too few equations no root is isolated, so the search for a point and a dimension gets only one of this many
/// parts of an attempt's work.
const SHARE_FOR_A_DIMENSION: u64 = 16;

/// Runs a job that needs an isolated root, with a small budget if there are too few equations for one.
pub(crate) fn briefly_if_underdetermined<R>(
    system: &System,
    control: &Control,
    job: impl FnOnce(&Control) -> Result<R>,
) -> Result<R> {
    let Some(proof) = by_krull(system, None, None) else { return job(control) };
    job(&control.for_share_of_attempt(SHARE_FOR_A_DIMENSION)).map_err(|failure| match failure {
        Error::Invalid(_) | Error::Cancelled | Error::NotIsolated { proved: true, .. } => failure,
        _ => proof,
    })
}

/// Replaces the search's failure at the user's point by a proof that the root is not isolated, if one is found.
pub(crate) fn with_proof_of_non_isolation(request: Request, failure: Error) -> Error {
    let Request { system, control, .. } = request;
    let (refined, dimension) = match &failure {
        Error::NotIsolated { point, dimension, .. } => (point.clone(), *dimension),
        Error::Invalid(_) | Error::Cancelled => return failure,
        _ => (None, None),
    };
    if let Some(proof) = by_krull(system, refined, dimension) {
        return proof;
    }
    if !matches!(failure, Error::NotIsolated { .. }) {
        return failure;
    }
    match control.attempt(|control| outgrows_bezout(Request { control, ..request }, dimension)) {
        Ok(Some(Some(proof))) => proof,
        Ok(_) | Err(Error::Rejected(_)) => failure,
        Err(error) => error,
    }
}

fn outgrows_bezout(request: Request, dimension: Option<usize>) -> Result<Option<Error>> {
    let Request { system, point, context, control, .. } = request;
    let bound = system.bezout_bound();
    if bound > LARGEST_BOUND.min(control.limits.multiplicity) {
        return Ok(None);
    }
    let Some(root) = context.exact_roots.at(system, point, control)? else { return Ok(None) };
    let part = root.integrate_directly(Reach::multiplicity(bound), control)?.table;
    by_bezout(system, point, &part, dimension, control)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::with_request;

    fn is_proved(text: &str, point: [i32; 2]) -> bool {
        let finding = Error::not_isolated("a guess");
        let error = with_request(text, &point.map(f64::from), |request| {
            with_proof_of_non_isolation(request, finding)
        });
        matches!(error, Error::NotIsolated { proved: true, .. })
    }

    #[test]
    fn only_a_point_on_the_curve_is_proved_to_be() {
        let system = "x*(x - 1); x*y^3";
        assert!(is_proved(system, [0, 5]));
        assert!(!is_proved(system, [1, 0]) && !is_proved(system, [2, 2]));
    }
}
