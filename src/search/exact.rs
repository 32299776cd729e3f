//! The structure at a point that is exactly a root.
//!
//! The point does not move. Arithmetic modulo a prime gives the ranks of small structures, floats
//! give the dual basis where their gaps are clear, and fractions give everything where these fail.

use super::assemble::from_exact;
use super::component::Suspect;
use super::scout::Scout;
use super::shaped::brief_shape;
use super::solver::{Solver, unless_undecided};
use super::table::{at_origin, confirmed, in_floats, with_hilbert};
use super::thresholds::{GROWTH, LARGE_ERROR_POWER, ROUNDINGS, SMALL};
use super::{Coefficients, Finder, Ladder, Request, rational_root};
use crate::deflate::Structure;
use crate::dual::{Dual, ExactRoot, Outline, Pivoting, Ranks, Reach, least_multiplicity, outgrown};
use crate::linalg::Dense;
use crate::scalar::{Number, Precision, epsilon, max_magnitude};
use crate::{Error, Result};

/// The structure at the request's point, if that is a root and its powers are not too long to tell.
#[inline(never)]
pub(super) fn structure_if_root<T: Precision>(
    backend: Dense<T>,
    scout: &Scout,
) -> Result<Option<Structure<T>>> {
    let Request { system, point, tolerance, control, .. } = scout.request;
    if tolerance.is_some() || !scout.views.may_be_at_root() {
        return Ok(None);
    }
    let root = control.attempt(|control| ExactRoot::new(system, point, control))?.flatten();
    root.map(|root| structure(backend, scout, &root)).transpose()
}

/// The exact dual space at the point if that is a root, and else at the fractions behind the root that floats find.
pub(super) fn dual_near(request: Request, find: Finder) -> Result<(Vec<Number>, Dual<Number>)> {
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
fn structure<T: Precision>(
    backend: Dense<T>,
    scout: &Scout,
    root: &ExactRoot,
) -> Result<Structure<T>> {
    let Request { system, point, control, .. } = scout.request;
    let natural = &scout.views.natural[0];
    let in_place = |request: Request| {
        let scout = Scout::new(request, Coefficients::Exact, scout.goal)?;
        structure_if_root(backend, &scout).map_err(|error| scout.explained(error))
    };
    if let Some(Some(structure)) = at_origin(scout, &in_place)? {
        return Ok(structure);
    }
    let scaled = scout
        .views
        .scaled::<T>(&scout.views.of::<T>(natural, Coefficients::Exact)?[0], Coefficients::Exact)?;
    let solver = Solver { backend, scaled: &scaled, control };
    let ceiling = Reach::isolated(system, control);
    let mut image = root.outline(Reach::brief(SMALL.min(ceiling.multiplicity)), control)?;
    let mut pivoting = Pivoting::SPARSE;
    if !image.is_complete && scout.is_slice() {
        return Err(Error::undecided("the root on the slice is not small"));
    }
    if !image.is_complete {
        if let Some(shape) = brief_shape(scout.request)?
            && let Some(structure) =
                with_hilbert(backend, &Ladder::builtin(), scout.request, &shape.hilbert())?
        {
            return Ok(structure);
        }
        if let Some(structure) = large_structure(&solver, scout, &image)? {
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
    scout: &Scout,
    outline: &Outline,
) -> Result<Option<Structure<T>>> {
    let (Request { system, point, control, .. }, scaled) = (scout.request, solver.scaled);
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
    scout.look_for_component(&Suspect { point: point.to_vec(), units, free })?;
    if least > ceiling.multiplicity && least > outline.staircase.basis().len() {
        return Err(outgrown(system, least, control));
    }
    match ceiling.multiplicity > GROWTH * SMALL {
        true => confirmed(solver, in_floats(solver, Pivoting::SPARSE, ranks, ceiling)?),
        false => Ok(None),
    }
}
