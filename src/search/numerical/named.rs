//! The search in a floating-point precision that the user named.

use num_traits::One;

use super::ladder::own_root;
use super::polish::Seed;
use super::state::{Goal, SearchState};
use crate::linalg::Dense;
use crate::local::{ExactRoot, Structure};
use crate::precision::Widest;
use crate::scalar::{Function, Precision, Scalar, convert, distance};
use crate::search::Coefficients;
use crate::search::exact::{RationalGuess, simplest_root, structure_at_root};
use crate::search::request::Request;
use crate::search::scaling::Scalings;
use crate::search::thresholds::{FAR, ROUNDINGS, SMALL};
use crate::{Error, Result};

/// The root near the point, with the coefficients taken as accurate to working precision. If that leaves the search
/// undecided, it is repeated with the coefficients taken as exact.
#[inline(never)]
pub(crate) fn locate_in_floats<T: Precision>(
    backend: Dense<T>,
    request: Request,
) -> Result<Structure<T>> {
    check_fit::<T>(request)?;
    let search = |coefficients| {
        let state = SearchState::new(request, coefficients, Goal::Root)?;
        let found = state.search(backend, request.control, &|structure| Ok(Some(structure)));
        found.map(|found| found.structure).map_err(|error| state.explained(error))
    };
    match search(Coefficients::Working) {
        Err(blurred @ Error::Undecided { .. }) if !request.is_loose() => {
            search(Coefficients::Exact).map_err(|error| {
                if matches!(error, Error::Undecided { .. } | Error::NotARoot(_)) {
                    blurred
                } else {
                    error
                }
            })
        }
        Ok(found) => {
            let away = distance_to(request, &found)?;
            if !may_hide_nearer_root(request, &found, away)? {
                return Ok(found);
            }
            let Some(own) = nearer_root(request, away)? else { return Ok(found) };
            let doubt = "a root is nearer to the point than the multiple one that rounding makes; \
                         use a higher precision";
            Seed::of(&own, request.context)?
                .refined_in(backend, request.control)?
                .ok_or_else(|| Error::undecided(doubt))
        }
        failure => failure,
    }
}

/// Whether the multiple root, at distance `away`, may be an artefact of rounding exact coefficients. The input then has
/// roots far nearer to the point than its Taylor coefficients would suggest at a true root of that multiplicity.
fn may_hide_nearer_root<T: Precision>(
    request: Request,
    found: &Structure<T>,
    away: f64,
) -> Result<bool> {
    let is_small_multiple = (2..=SMALL).contains(&found.multiplicity());
    if !request.is_exact() || !is_small_multiple || away <= ROUNDINGS * found.accuracy {
        return Ok(false);
    }
    if matches!(
        simplest_root(&Seed::of(found, request.context)?, request.control)?,
        RationalGuess::Root(_)
    ) {
        return Ok(false);
    }
    let least = Scalings::new(request)?.least_distance(&vec![0; request.point.len()])?.exp2();
    Ok(FAR * found.multiplicity() as f64 * least < away)
}

/// The nearest root of the unperturbed input, if it is far nearer to the point than `away`.
fn nearer_root(request: Request, away: f64) -> Result<Option<Structure<Widest>>> {
    match request.control.attempt(|control| own_root(Request { control, ..request })) {
        Ok(Some(own)) if FAR * distance_to(request, &own)? < away => Ok(Some(own)),
        Err(stop @ (Error::Cancelled | Error::Limit(_))) => Err(stop),
        _ => Ok(None),
    }
}

fn distance_to<T: Precision>(request: Request, found: &Structure<T>) -> Result<f64> {
    Ok(distance(found.point(), &convert(request.point)?))
}

/// The structure at an exact root, in a precision that the user named.
pub(crate) fn at_exact_root_in<T: Precision>(
    backend: Dense<T>,
    request: Request,
    root: &ExactRoot,
) -> Result<Structure<T>> {
    check_fit::<T>(request)?;
    let state = SearchState::new(request, Coefficients::Exact, Goal::Root)?;
    structure_at_root(backend, &state, root).map_err(|error| state.explained(error))
}

/// Refuses a point that `T` cannot hold, and functions that it lacks.
fn check_fit<T: Precision>(request: Request) -> Result<()> {
    convert::<T>(request.point)?;
    let has_functions = || {
        T::one().elementary(Function::Exp).is_some()
            && T::Enclosure::one().elementary(Function::Exp).is_some()
    };
    if !request.system.is_polynomial() && !has_functions() {
        return Err(Error::Invalid(format!(
            "the scalar `{}` or its enclosure takes only polynomials: implement `Scalar::elementary`",
            T::NAME
        )));
    }
    Ok(())
}
