//! The paper's integration in exact arithmetic, at the point or at the rational root near it.

use super::rational::rational_root;
use super::standard_basis::brief_primal_basis;
use crate::local::{Dual, ExactRoot, Reach, Structure};
use crate::scalar::{Arithmetic, Number, Precision, convert};
use crate::search::numerical::{LadderSearch, at_exact_root, from_exact};
use crate::search::request::Request;
use crate::search::thresholds::SMALL;
use crate::{Error, Result, unless_undecided};

/// The structure in an exact scalar. If the point is no root, `find` looks for one in floats.
pub(crate) fn by_exact_integration<T: Precision>(
    request: Request,
    find: LadderSearch,
) -> Result<Structure<T>> {
    convert::<T>(request.system.coefficients().chain(request.point))?;
    let (point, dual) = dual_near(request, find)?;
    from_exact(Arithmetic::fixed(), request.system, &point, dual)
}

/// The exact dual space at the point if that is a root, and else at the rational root reconstructed
/// from a search in floats.
pub(crate) fn dual_near(
    request: Request,
    find: LadderSearch,
) -> Result<(Vec<Number>, Dual<Number>)> {
    let Request { system, context, control, .. } = request;
    let dual = |root: ExactRoot| {
        if context.takes_shortcuts { root.dual(control) } else { root.whole_dual(control) }
    };
    if let Some(root) = context.exact_roots.at(system, request.point, control)? {
        // Floats detect a curve or a very high multiplicity far sooner than exact arithmetic does.
        if !root.partial_basis(Reach::brief(SMALL), control)?.is_complete
            && brief_primal_basis(request)?.is_none()
        {
            unless_undecided(at_exact_root(request, &root))?;
        }
        return Ok((request.point.to_vec(), dual(root)?));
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
    let point = rational_root(&find(request)?, true, context, control)?.ok_or_else(irrational)?;
    match dual(context.exact_roots.at(system, &point, control)?.ok_or_else(irrational)?) {
        Err(Error::NotIsolated { .. }) => Err(irrational()),
        dual => Ok((point.clone(), dual?)),
    }
}
