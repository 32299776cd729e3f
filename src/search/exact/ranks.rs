//! The structure at a point that is exactly a root.
//!
//! The point does not move. Arithmetic modulo a prime gives the ranks of small structures, floats
//! give the dual basis where their gaps are clear, and fractions give everything where these fail.

use super::fractions::rational_root;
use super::standard_basis::brief_primal_basis;
use super::table::{at_origin, confirmed, in_floats, with_hilbert};
use crate::linalg::Dense;
use crate::local::{
    Dual, ExactRoot, Outline, Pivoting, Ranks, Reach, Structure, least_multiplicity, outgrown,
};
use crate::scalar::{Number, Precision, epsilon, max_magnitude};
use crate::search::components::Suspect;
use crate::search::numerical::{Ladder, SearchState, Solver, from_exact, unless_undecided};
use crate::search::thresholds::{GROWTH, LARGE_ERROR_POWER, ROUNDINGS, SMALL};
use crate::search::{Coefficients, Finder, Request};
use crate::{Error, Result};

/// The structure at the request's point, if that is a root and its powers are not too long to tell.
#[inline(never)]
pub(crate) fn structure_if_root<T: Precision>(
    backend: Dense<T>,
    state: &SearchState,
) -> Result<Option<Structure<T>>> {
    let Request { system, point, tolerance, control, .. } = state.request;
    if tolerance.is_some() || !state.scalings.may_be_at_root() {
        return Ok(None);
    }
    let root = control.attempt(|control| ExactRoot::new(system, point, control))?.flatten();
    root.map(|root| structure_at_root(backend, state, &root)).transpose()
}

/// The exact dual space at the point if that is a root, and else at the fractions behind the root that floats find.
pub(crate) fn dual_near(request: Request, find: Finder) -> Result<(Vec<Number>, Dual<Number>)> {
    let Request { system, control, .. } = request;
    if let Some(root) = ExactRoot::new(system, request.point, control)? {
        // Floats tell a curve or a vast multiplicity far sooner than fractions do.
        if !root.outline(Reach::brief(SMALL), control)?.is_complete {
            unless_undecided(find(request))?;
        }
        return Ok((request.point.to_vec(), root.dual(control)?));
    }
    let irrational = || {
        Error::undecided(format!(
            "{}: use a floating-point precision",
            match system.is_polynomial() {
                true =>
                    "the root near the point is not rational, as far as reconstruction can tell",
                false =>
                    "the root near the point or its Taylor coefficients are not rational, as far as reconstruction can tell",
            }
        ))
    };
    let point = rational_root(&find(request)?, control)?.ok_or_else(irrational)?;
    match ExactRoot::new(system, &point, control)?.ok_or_else(irrational)?.dual(control) {
        Err(Error::NotIsolated { .. }) => Err(irrational()),
        dual => Ok((point.clone(), dual?)),
    }
}

#[inline(never)]
fn structure_at_root<T: Precision>(
    backend: Dense<T>,
    state: &SearchState,
    root: &ExactRoot,
) -> Result<Structure<T>> {
    let Request { system, point, control, .. } = state.request;
    let natural = &state.scalings.natural[0];
    let in_place = |request: Request| {
        let state = SearchState::new(request, Coefficients::Exact, state.goal)?;
        structure_if_root(backend, &state).map_err(|error| state.explained(error))
    };
    if let Some(Some(structure)) = at_origin(state, &in_place)? {
        return Ok(structure);
    }
    let scaled = state.scalings.scaled::<T>(
        &state.scalings.of::<T>(natural, Coefficients::Exact)?[0],
        Coefficients::Exact,
    )?;
    let solver = Solver { backend, scaled: &scaled, control };
    let ceiling = Reach::isolated(system, control);
    let mut image = root.outline(Reach::brief(SMALL.min(ceiling.multiplicity)), control)?;
    let mut pivoting = Pivoting::SPARSE;
    if !image.is_complete && state.is_slice() {
        return Err(Error::undecided("the root on the slice is not small"));
    }
    if !image.is_complete {
        if let Some(primal) = brief_primal_basis(state.request)?
            && let Some(structure) =
                with_hilbert(backend, &Ladder::builtin(), state.request, &primal.hilbert())?
        {
            return Ok(structure);
        }
        if let Some(structure) = large_structure(&solver, state, &image)? {
            return Ok(Structure { exact_point: Some(point.to_vec()), ..structure });
        }
        (image, pivoting) = (root.outline(ceiling, control)?, Pivoting::STABLE);
    }
    if !image.is_complete {
        return Err(outgrown(system, image.staircase.basis().len(), control));
    }
    match confirmed(
        &solver,
        in_floats(&solver, pivoting, Ranks::Hilbert(&image.staircase.hilbert()), ceiling)?,
    )? {
        Some(structure) => Ok(Structure { exact_point: Some(point.to_vec()), ..structure }),
        None => from_exact(system, point, root.dual(control)?),
    }
}

/// Floats alone, where exact ranks would be dear. Fails if the root is not isolated or passes the limit.
#[inline(never)]
fn large_structure<T: Precision>(
    solver: &Solver<T>,
    state: &SearchState,
    outline: &Outline,
) -> Result<Option<Structure<T>>> {
    let (Request { system, point, control, .. }, scaled) = (state.request, solver.scaled);
    let (ceiling, ranks) =
        (Reach::isolated(system, control), Ranks::Below(epsilon::<T>().powf(LARGE_ERROR_POWER)));
    let noise = ROUNDINGS * max_magnitude(&scaled.noise(&scaled.start, 1));
    let least =
        least_multiplicity(&scaled.taylor(&scaled.start), noise, &outline.staircase.hilbert());
    if least <= ceiling.multiplicity.min(GROWTH * SMALL) {
        let reach = Reach::brief(ceiling.multiplicity.min(GROWTH * SMALL));
        if let Some(structure) =
            confirmed(solver, in_floats(solver, Pivoting::SPARSE, ranks, reach)?)?
        {
            return Ok(Some(structure));
        }
    }
    let (units, free) = (&scaled.units.variables, outline.staircase.free());
    state.look_for_component(&Suspect { point: point.to_vec(), units, free })?;
    if least > ceiling.multiplicity && least > outline.staircase.basis().len() {
        return Err(outgrown(system, least, control));
    }
    match ceiling.multiplicity > GROWTH * SMALL {
        true => confirmed(solver, in_floats(solver, Pivoting::SPARSE, ranks, ceiling)?),
        false => Ok(None),
    }
}
