//! Poles and branch cuts near the point, which can explain a failure or be mistaken for a root.

use crate::local::Structure;
use crate::runtime::Gather;
use crate::scalar::Precision;
use crate::search::request::Request;
use crate::search::thresholds::ROUNDINGS;
use crate::{Error, Result};

/// Rejects a root that is a removable singularity. To a failure, adds any pole or branch cut within
/// the request's reach.
#[inline(never)]
pub(crate) fn off_singularities<T: Precision>(
    found: Result<Structure<T>>,
    request: Request,
) -> Result<Structure<T>> {
    if request.system.is_polynomial() {
        return found;
    }
    let structure = found.map_err(|failure| explained(failure, request))?;
    if structure.exact_point.is_some() {
        return Ok(structure);
    }
    let doubt = |&unit: &i32| ROUNDINGS * structure.accuracy * f64::from(unit).exp2();
    let doubts: Vec<f64> = structure.units.variables.iter().map(doubt).gather();
    match request.system.singularity_near(&structure.exact_coordinates()?, &doubts) {
        Some(flaw) => Err(Error::NotARoot(format!(
            "refinement ends where the equations are not analytic: {flaw}"
        ))),
        None => Ok(structure),
    }
}

fn explained(failure: Error, request: Request) -> Error {
    let Request { system, point, .. } = request;
    let Some(flaw) = system.singularity_near(point, &request.reach()) else { return failure };
    match failure {
        Error::NotARoot(reason) => Error::NotARoot(format!("{reason}; {flaw}")),
        Error::Undecided { candidates, message } => {
            Error::Undecided { candidates, message: format!("{message}; {flaw}") }
        }
        other => other,
    }
}
