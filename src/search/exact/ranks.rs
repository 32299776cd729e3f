//! The structure at a point that is exactly a root.
//!
//! The point does not move. Arithmetic modulo a prime gives the ranks of small structures, floats
//! give the dual basis where their gaps are clear, and fractions give everything where these fail.

use super::table::{at_origin, confirmed, in_floats};
use crate::linalg::Dense;
use crate::local::{
    ExactRoot, PartialBasis, Pivoting, Ranks, Reach, Structure, least_multiplicity, outgrown,
};
use crate::scalar::{Precision, max_magnitude};
use crate::search::Coefficients;
use crate::search::components::GrowingRoot;
use crate::search::numerical::{SearchState, Solver, from_exact};
use crate::search::request::Request;
use crate::search::scaling::Scalings;
use crate::search::thresholds::{GROWTH, LARGE_ERROR_POWER, ROUNDINGS, SMALL};
use crate::{Error, Result};

/// The request's point as an exact root, if it is one and there is no tolerance.
pub(crate) fn exact_root_at(request: Request<'_>) -> Result<Option<ExactRoot<'_>>> {
    let Request { system, point, tolerance, context, control, .. } = request;
    if tolerance.is_some() || !Scalings::new(request)?.may_be_at_root() {
        return Ok(None);
    }
    Ok(control.attempt(|control| context.exact_roots.at(system, point, control))?.flatten())
}

/// The structure at the request's point, which is this root.
#[inline(never)]
pub(crate) fn structure_at_root<T: Precision>(
    backend: Dense<T>,
    state: &SearchState,
    root: &ExactRoot,
) -> Result<Structure<T>> {
    let Request { system, point, control, .. } = state.request;
    let natural = &state.scalings.natural()[0];
    let in_place = |request: Request| {
        let state = SearchState::new(request, Coefficients::Exact, state.goal)?;
        let structure =
            exact_root_at(request)?.map(|root| structure_at_root(backend, &state, &root));
        structure.transpose().map_err(|error| state.explained(error))
    };
    if let Some(Some(structure)) = at_origin(state, &in_place)? {
        return Ok(structure);
    }
    let scaled = state.scalings.scaled(
        backend.arithmetic,
        &state.scalings.of(natural, Coefficients::Exact, 0.0)?[0],
        Coefficients::Exact,
    )?;
    let solver = Solver { backend, scaled: &scaled, control };
    let ceiling = Reach::isolated(system, control);
    let mut image = root.partial_basis(Reach::brief(SMALL.min(ceiling.multiplicity)), control)?;
    let mut pivoting = Pivoting::SPARSE;
    if !image.is_complete && state.is_slice() {
        return Err(Error::undecided("the root on the slice is not small"));
    }
    if !image.is_complete {
        if let Some(structure) = large_structure(&solver, state, &image)? {
            return Ok(Structure { exact_point: Some(point.to_vec()), ..structure });
        }
        (image, pivoting) = (root.partial_basis(ceiling, control)?, Pivoting::STABLE);
    }
    if !image.is_complete {
        return Err(outgrown(system, image.staircase.basis().len(), control));
    }
    let ranks = Ranks::Hilbert(&image.staircase.hilbert());
    match confirmed(&solver, in_floats(&solver, pivoting, ranks, ceiling)?, ranks)? {
        Some(structure) => Ok(Structure { exact_point: Some(point.to_vec()), ..structure }),
        None => from_exact(backend.arithmetic, system, point, root.dual(control)?),
    }
}

/// The structure from floats alone, where exact ranks would be expensive. Fails if the root is not isolated or its
/// multiplicity exceeds the limit.
#[inline(never)]
fn large_structure<T: Precision>(
    solver: &Solver<T>,
    state: &SearchState,
    partial_basis: &PartialBasis,
) -> Result<Option<Structure<T>>> {
    let (Request { system, point, control, .. }, scaled) = (state.request, solver.scaled);
    let (ceiling, ranks) =
        (Reach::isolated(system, control), Ranks::Below(solver.epsilon().powf(LARGE_ERROR_POWER)));
    let noise = ROUNDINGS * max_magnitude(&scaled.noise(&scaled.start, 1));
    let least = least_multiplicity(
        &scaled.taylor(&scaled.start),
        noise,
        &partial_basis.staircase.hilbert(),
    );
    if least <= ceiling.multiplicity.min(GROWTH * SMALL) {
        let reach = Reach::brief(ceiling.multiplicity.min(GROWTH * SMALL));
        if let Some(structure) =
            confirmed(solver, in_floats(solver, Pivoting::SPARSE, ranks, reach)?, ranks)?
        {
            return Ok(Some(structure));
        }
    }
    let (units, free) = (&scaled.units.variables, partial_basis.staircase.free());
    state.look_for_component(&GrowingRoot { point: point.to_vec(), units, free })?;
    if least > ceiling.multiplicity && least > partial_basis.staircase.basis().len() {
        return Err(outgrown(system, least, control));
    }
    match ceiling.multiplicity > GROWTH * SMALL {
        true => confirmed(solver, in_floats(solver, Pivoting::SPARSE, ranks, ceiling)?, ranks),
        false => Ok(None),
    }
}
