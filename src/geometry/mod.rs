//! What the local ring says about real geometry: degree, branches, singularities, critical points and bifurcations.

mod arnold;
mod bifurcation;
mod branches;
mod centered;
mod classified;
mod critical;
mod degree;
mod milnor;
mod proved;
mod site;

use crate::kernel::Embedding;
use crate::pipeline::{Mode, Named, Need, Pipeline};
use crate::scalar::{Number, Precision, Rational};
use crate::search::Request;
use crate::system::System;
use crate::{Error, Result};

pub(crate) use classified::{Classifier, bifurcations, critical_points};
pub(crate) use proved::{Given, at_root};
pub(crate) use site::Locator;

pub use arnold::ArnoldType;
pub use bifurcation::{Bifurcation, BifurcationKind};
pub use branches::{Branches, polar_equation};
pub use classified::ClassifiedPoints;
pub use critical::{CriticalKind, CriticalPoint};
pub use degree::Degree;
pub use milnor::MilnorNumbers;
pub use site::Site;

/// Refuses intervals, and the wrong number of equations, which `needs` describes.
fn require_equations(system: &System, count: usize, needs: &str) -> Result<()> {
    let (equations, variables) = (system.equation_count(), system.variables().len());
    if equations != count {
        return Err(Error::Invalid(format!(
            "{needs}, but there are {equations} equation(s) in {variables} variable(s)"
        )));
    }
    if system.has_intervals() {
        let message = "this number can differ within an interval coefficient: give one value, and a tolerance if need be";
        return Err(Error::Invalid(message.into()));
    }
    Ok(())
}

fn require_real(request: Request, subject: &str) -> Result<()> {
    let complex = match (request.system.is_real(), request.point.iter().all(Number::is_real)) {
        (true, true) => return Ok(()),
        (false, _) => "a coefficient",
        _ => "the point",
    };
    Err(Error::Invalid(format!("{subject} defined for real input only, but {complex} is complex")))
}

/// A geometric invariant that is computed from the local ring of a root.
pub(crate) trait Quantity: Sized {
    /// Computes it from an approximate point, using the locator to find the roots.
    fn near<T: Precision>(locator: Locator<T>, request: Request) -> Result<Self>;

    /// Computes it in exact arithmetic, at an algebraic root of the request's system.
    fn in_field(request: Request, point: &Embedding, site: Site) -> Result<Self>;
}

/// A quantity at the request's point. `Auto` tries rational arithmetic first, since that proves the result.
pub(crate) fn at_point<M: Mode, Q: Quantity>(
    pipeline: Pipeline<M>,
    request: Request,
    given: Given,
) -> Result<Q> {
    // For an enclosed root, the caller has already looked for exact coordinates.
    let may_be_exact = !matches!(given, Given::Enclosed(_));
    if const { M::IS_AUTOMATIC } && may_be_exact {
        let exactly =
            |exact: &Pipeline<Named<Rational>>, request: Request| at_point(*exact, request, given);
        if let Some(quantity) = pipeline.in_fractions(request, &exactly)? {
            return Ok(quantity);
        }
    }
    let seeks_field = match M::IS_AUTOMATIC {
        true => may_be_exact && request.tolerance.is_none(),
        // At a proved exact root the quantity is proved too, whatever precision was chosen.
        false => matches!(given, Given::Exact) && !M::IS_EXACT,
    };
    let locate = &|request: Request| pipeline.locate(request, Need::Table);
    Q::near(
        Locator { backend: pipeline.mode.backend(request.context), locate, seeks_field, given },
        request,
    )
}
