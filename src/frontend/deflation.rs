//! A deflated system, ready to be written.

use crate::formats::Problem;
use crate::{Deflation, Result};

/// The square system with its simple root as the point. The unknowns ε of the perturbed one are zero there.
pub fn problem(deflation: &Deflation, is_perturbed: bool) -> Result<Problem> {
    let system = if is_perturbed { deflation.perturbed_system() } else { deflation.system() }?;
    let mut point = deflation.point();
    point.resize(system.variables().len(), 0.into());
    Problem::new(system, vec![point], None)
}
