//! The proofs that a root is not isolated. Only this file sets `proved` in [`Error::NotIsolated`].

use crate::Error;
use crate::control::Control;
use crate::dual::{ExactRoot, Reach};
use crate::gather::Gather;
use crate::poly::System;
use crate::scalar::Number;

/// Exact integration past a larger Bézout bound takes too long for a prompt answer.
const LARGEST_BOUND: usize = 256;

/// The coordinates that a message lists.
const LISTED: usize = 8;

/// The search's failure at the user's point, with a proof in its place where there is one.
pub(crate) fn with_proof_of_non_isolation(
    system: &System,
    point: &[Number],
    failure: Error,
    control: &Control,
) -> Error {
    let (refined, dimension) = match &failure {
        Error::NotIsolated { point, dimension, .. } => (point.clone(), *dimension),
        Error::Invalid(_) | Error::Cancelled => return failure,
        _ => (None, None),
    };
    let (equations, variables) = (system.equations().len(), system.variables().len());
    // Krull's theorem: each component has at least the dimension variables − equations.
    if equations < variables {
        let message = format!(
            "no root is isolated: there are fewer equations ({equations}) than variables ({variables}), which proves it"
        );
        return Error::NotIsolated { proved: true, point: refined, dimension, message };
    }
    if !matches!(failure, Error::NotIsolated { .. }) {
        return failure;
    }
    match control.attempt(|control| outgrows_bezout(system, point, control)) {
        Ok(Some(true)) => {
            let message = format!(
                "the root {} is not isolated: its dual space outgrows Bézout's bound of {} (proved in exact arithmetic)",
                listed(point),
                system.bezout_bound()
            );
            Error::NotIsolated { proved: true, point: Some(point.to_vec()), dimension, message }
        }
        Ok(_) => failure,
        Err(error) => error,
    }
}

/// No isolated root has a multiplicity above Bézout's bound.
fn outgrows_bezout(system: &System, point: &[Number], control: &Control) -> crate::Result<bool> {
    let bound = system.bezout_bound();
    if bound > LARGEST_BOUND.min(control.limits.multiplicity) {
        return Ok(false);
    }
    let Some(root) = ExactRoot::new(system, point, control)? else { return Ok(false) };
    Ok(root.integrate_directly(Reach::multiplicity(bound), control)?.table.multiplicity() > bound)
}

fn listed(point: &[Number]) -> String {
    let shown = point
        .iter()
        .take(LISTED)
        .map(Number::to_string)
        .chain(point.get(LISTED).map(|_| "…".into()));
    format!("({})", shown.gather::<Vec<_>>().join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    fn is_proved(text: &str, point: [i64; 2]) -> bool {
        let (limits, finding) = (Limits::default(), Error::not_isolated("a guess"));
        let control = Control::new(&limits);
        let error = with_proof_of_non_isolation(
            &text.parse().unwrap(),
            &point.map(Number::from),
            finding,
            &control,
        );
        matches!(error, Error::NotIsolated { proved: true, .. })
    }

    #[test]
    fn only_a_point_on_the_curve_is_proved_to_be() {
        let system = "x*(x - 1); x*y^3";
        assert!(is_proved(system, [0, 5]));
        assert!(!is_proved(system, [1, 0]) && !is_proved(system, [2, 2]));
    }
}
