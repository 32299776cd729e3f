//! What the local ring says about real geometry: degree, branches, Milnor and Tjurina numbers.

mod branches;
mod degree;
mod milnor;
mod proved;
mod site;

pub use branches::{Branches, polar_equation};
pub(crate) use branches::{branches, branches_in_field, tangent};
pub use degree::Degree;
pub(crate) use degree::{degree, degree_in_field};
pub use milnor::MilnorNumbers;
pub(crate) use milnor::{gradient, milnor, milnor_in_field};
pub(crate) use proved::{Given, InField, at_root};
pub(crate) use site::Locator;
pub use site::Site;

use crate::scalar::Number;
use crate::search::Request;
use crate::{Error, Result};

/// Refuses intervals, and the wrong number of equations, which `needs` describes.
fn require_equations(request: Request, count: usize, needs: &str) -> Result<()> {
    let (equations, variables) =
        (request.system.equation_count(), request.system.variables().len());
    if equations != count {
        return Err(Error::Invalid(format!(
            "{needs}, but there are {equations} equation(s) in {variables} variable(s)"
        )));
    }
    if request.system.has_intervals() {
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
