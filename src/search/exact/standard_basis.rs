//! The multiplicity of an exact root from a standard basis modulo a prime, before any table is computed.

use std::sync::Arc;

use num_traits::Zero;

use super::fractions::exact_root;
use crate::Result;
use crate::local::{Answer, Budgets, PrimalBasis, Reach, declined};
use crate::runtime::Control;
use crate::scalar::Number;
use crate::search::Coefficients;
use crate::search::components::GrowingRoot;
use crate::search::numerical::{Goal, SearchState};
use crate::search::request::Request;
use crate::search::thresholds::{
    PARTS_FOR_BRIEF_WORK, PARTS_FOR_QUICK_RUN, PARTS_FOR_SET_AND_BASIS,
};

/// The primal basis at the point, if that is a root of a multiplicity above `too_small`.
pub(crate) fn basis_at_point(
    request: Request,
    too_small: usize,
) -> Result<Answer<Arc<PrimalBasis>>> {
    if let Some(reason) = obstacle(request, too_small) {
        return declined(reason);
    } else if !is_root(request)? {
        return declined("the point is not exactly a root");
    }
    match patient_primal_basis(request)? {
        None => declined("no standard basis is found within the budget"),
        Some(primal) if primal.basis.len() <= too_small => {
            declined("the multiplicity is so small that integration is as quick")
        }
        Some(primal) => Ok(Answer::Found(primal)),
    }
}

/// Why no standard basis can show a multiplicity above `too_small`, if none can.
pub(super) fn obstacle(request: Request, too_small: usize) -> Option<&'static str> {
    let Request { system, point, tolerance, .. } = request;
    if tolerance.is_some() || !system.is_polynomial() {
        Some("there is a tolerance, or the system is not polynomial")
    } else if system.bezout_bound() <= too_small {
        Some("Bézout's bound allows only a small multiplicity")
    } else if !Number::span_exact_field(system.coefficients().chain(point)) {
        Some("a coefficient or a coordinate is not exact")
    } else {
        None
    }
}

pub(super) fn is_root(Request { system, point, context, control, .. }: Request) -> Result<bool> {
    if point.iter().all(Zero::is_zero) {
        let mut lowest = system.equations().iter().filter_map(|f| f.terms().next());
        return Ok(lowest.all(|term| term.0.degree() > 0));
    }
    Ok(exact_root(system, point, &context.exact_roots, control)?.is_some())
}

/// The primal basis, within a small budget, since a long computation may be due to a curve of roots.
pub(super) fn brief_primal_basis(request: Request) -> Result<Option<Arc<PrimalBasis>>> {
    let Request { system, point, context, control, .. } = request;
    let primal = briefly(control, &|budgets| context.facts.primal_basis(system, point, budgets))?;
    context.facts.give_up_primal_basis(system, point);
    Ok(primal.flatten())
}

/// The primal basis at an exact root.
fn patient_primal_basis(request: Request) -> Result<Option<Arc<PrimalBasis>>> {
    let Request { system, point, context, .. } = request;
    let free = |control: &Control| match context.exact_roots.at(system, point, control)? {
        Some(root) => {
            Ok(root.partial_basis(Reach::multiplicity(1), control)?.staircase.free().to_vec())
        }
        None => Ok(Vec::new()),
    };
    let primal =
        patiently(request, &free, &|budgets| context.facts.primal_basis(system, point, budgets))?;
    context.facts.give_up_primal_basis(system, point);
    Ok(primal)
}

type FindBasis<'a> = &'a dyn Fn(Budgets) -> Result<Option<Arc<PrimalBasis>>>;

/// One attempt, with small budgets for the methods that go on and on along a set of roots. `None` if they are used up.
fn briefly(control: &Control, find: FindBasis) -> Result<Option<Option<Arc<PrimalBasis>>>> {
    control.attempt(|control| {
        let [curve, equations] = &[PARTS_FOR_BRIEF_WORK, PARTS_FOR_QUICK_RUN]
            .map(|parts| control.for_share_of_attempt(parts));
        find(Budgets { curve, equations, ..Budgets::within(control) })
    })
}

/// The primal basis that `find` gives at the request's point. Each time that its budget is raised, a set of roots
/// is looked for first, which needs the `free` variables.
pub(super) fn patiently(
    request: Request,
    free: &dyn Fn(&Control) -> Result<Vec<usize>>,
    find: FindBasis,
) -> Result<Option<Arc<PrimalBasis>>> {
    if let Some(outcome) = briefly(request.control, find)? {
        return Ok(outcome);
    }
    for [for_set, for_basis] in PARTS_FOR_SET_AND_BASIS {
        let look_for_set = |control: &Control| {
            let state =
                SearchState::new(Request { control, ..request }, Coefficients::Exact, Goal::Root)?;
            let (point, units) = (request.point.to_vec(), &state.scalings.natural()[0]);
            state.look_for_component(&GrowingRoot { point, units, free: &free(control)? })
        };
        request
            .control
            .attempt_within(&request.control.for_share_of_attempt(for_set), look_for_set)?;
        let basis = |control: &Control| {
            let [curve, equations] =
                &[for_basis / 2, for_basis].map(|parts| control.for_share_of_attempt(parts));
            find(Budgets { curve, equations, ..Budgets::within(control) })
        };
        if let Some(outcome) = request.control.attempt(basis)? {
            return Ok(outcome);
        }
    }
    Ok(None)
}
