//! The structure at a point that is exactly a root.
//!
//! The point does not move. Arithmetic modulo a prime gives the ranks of small structures, floats
//! give the dual basis where their gaps are clear, and fractions give everything where these fail.

use num_traits::Zero;

use super::assemble::{from_exact, unscaled};
use super::component::Suspect;
use super::confirm::{Trial, Verdict};
use super::findings::Found;
use super::refine::Refined;
use super::scout::Scout;
use super::solver::{Solver, unless_undecided};
use super::thresholds::{GROWTH, LARGE_ERROR_POWER, ROUNDINGS, SMALL};
use super::{Coefficients, Finder, Request, rational_root};
use crate::deflate::Structure;
use crate::dual::{
    Dual, ExactRoot, Outline, Pivoting, Ranks, Reach, integrate_with, least_multiplicity, outgrown,
};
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
    if system.is_polynomial()
        && scout.views.clear_survey(natural).is_none()
        && point.iter().any(|x| !x.is_zero())
        && let Some(structure) = at_origin(backend, scout)?
    {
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

/// Where floats would lose the Taylor coefficients to cancellation, fractions move the root to the origin.
#[inline(never)]
fn at_origin<T: Precision>(backend: Dense<T>, scout: &Scout) -> Result<Option<Structure<T>>> {
    let Request { system, point, control, .. } = scout.request;
    let Some(moved) = control.attempt(|control| system.moved_to_origin(point, control))? else {
        return Ok(None);
    };
    let origin = vec![Number::zero(); point.len()];
    let scout = Scout::new(
        Request { system: &moved, point: &origin, ..scout.request },
        Coefficients::Exact,
        scout.goal,
    )?;
    match structure_if_root(backend, &scout).map_err(|error| scout.explained(error)) {
        Ok(None) => Ok(None),
        Ok(Some(found)) => {
            let lost_bits = system.cancellation(point, &found.units);
            Structure { system: system.clone(), lost_bits, long_point: None, ..found }
                .at_exact_point(point.to_vec())
                .map(Some)
        }
        Err(Error::NotIsolated { proved, dimension, message, .. }) => {
            Err(Error::NotIsolated { proved, point: Some(point.to_vec()), dimension, message })
        }
        Err(error) => Err(error),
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

#[inline(never)]
fn in_floats<T: Precision>(
    solver: &Solver<T>,
    pivoting: Pivoting,
    ranks: Ranks,
    reach: Reach,
) -> Result<Option<Dual<T>>> {
    let Some(germ) = unless_undecided(solver.scaled.germ(&solver.scaled.start, ranks.order()))?
    else {
        return Ok(None);
    };
    let dual = unless_undecided(integrate_with(
        solver.backend,
        pivoting,
        &germ,
        ranks,
        reach,
        solver.control,
    ))?;
    Ok(dual.filter(|dual| dual.is_complete))
}

fn confirmed<T: Precision>(
    solver: &Solver<T>,
    dual: Option<Dual<T>>,
) -> Result<Option<Structure<T>>> {
    let (Some(dual), point) = (dual, &solver.scaled.start) else { return Ok(None) };
    let verdict = unless_undecided(
        Trial { solver, point, dual: &dual, error: None, tolerated: 0.0 }.judge(),
    )?;
    log::debug!("at the exact root, floats find {:?}: {verdict:?}", dual.hilbert());
    let Some(Verdict::Confirmed(error)) = verdict else { return Ok(None) };
    let refined = Refined { point: point.clone(), steps: Vec::new(), error };
    unless_undecided(unscaled(solver, Found::new(refined, dual, true)))
}
