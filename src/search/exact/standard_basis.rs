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
    match patient_primal_basis(request, request.point)? {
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
    let find = &|budgets: Budgets| context.facts.primal_basis(system, point, budgets);
    let primal = attempt(control, [PARTS_FOR_BRIEF_WORK, PARTS_FOR_QUICK_RUN], find)?;
    context.facts.give_up_primal_basis(system, point);
    Ok(primal.flatten())
}

/// The primal basis at an exact root, which is the request's point or lies beside it.
pub(super) fn patient_primal_basis(
    request: Request,
    root: &[Number],
) -> Result<Option<Arc<PrimalBasis>>> {
    let Request { system, context, .. } = request;
    let free = |control: &Control| match context.exact_roots.at(system, root, control)? {
        Some(exact) => {
            Ok(exact.partial_basis(Reach::multiplicity(1), control)?.staircase.free().to_vec())
        }
        None => Ok(Vec::new()),
    };
    let primal = patiently(request, root, &free, &|budgets| {
        context.facts.primal_basis(system, root, budgets)
    })?;
    context.facts.give_up_primal_basis(system, root);
    Ok(primal)
}

type FindBasis<'a> = &'a dyn Fn(Budgets) -> Result<Option<Arc<PrimalBasis>>>;

/// One attempt, in which the methods that go on and on along a set of roots get one of these many parts of the work:
/// first the series on a curve, then the standard basis of the equations. `None` if that is used up.
fn attempt(
    control: &Control,
    parts: [u64; 2],
    find: FindBasis,
) -> Result<Option<Option<Arc<PrimalBasis>>>> {
    control.attempt(|control| {
        let [curve, equations] = &parts.map(|parts| control.for_share_of_attempt(parts));
        find(Budgets { curve, equations, ..Budgets::within(control) })
    })
}

/// The primal basis that `find` gives at `root`. Each time that its budget is raised, a set of roots through the
/// request's point is looked for first, which needs the `free` variables.
pub(super) fn patiently(
    request: Request,
    root: &[Number],
    free: &dyn Fn(&Control) -> Result<Vec<usize>>,
    find: FindBasis,
) -> Result<Option<Arc<PrimalBasis>>> {
    if let Some(outcome) = attempt(request.control, [PARTS_FOR_QUICK_RUN; 2], find)? {
        return Ok(outcome);
    }
    for [for_set, for_basis] in PARTS_FOR_SET_AND_BASIS {
        request.control.attempt(|control| {
            let slicing = &control.for_share_of_attempt(for_set);
            let state =
                SearchState::new(Request { control, ..request }, Coefficients::Exact, Goal::Root)?;
            let (point, units) = (root.to_vec(), &state.scalings.natural()[0]);
            state.look_for_component_within(
                &GrowingRoot { point, units, free: &free(slicing)? },
                slicing,
            )
        })?;
        if let Some(outcome) = attempt(request.control, [for_basis / 2, for_basis], find)? {
            return Ok(outcome);
        }
    }
    Ok(None)
}
