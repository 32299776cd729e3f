//! The degree of equations that are built around a proved root, with its coordinates among their coefficients.

use super::branches::constants;
use super::degree::{Degree, EquationsAt, in_atoms_of, signature_up_to_sign};
use super::{Given, at_point};
use crate::Result;
use crate::kernel::{Certificate, Embedding, Witness};
use crate::pipeline::{Automatic, Pipeline, PointKind};
use crate::runtime::Control;
use crate::scalar::{Number, max_magnitude};
use crate::search::Request;

/// Equations that hold rounded coordinates get a tolerance of this many times the coordinates' error, which leaves room
/// for the sizes of their derivatives.
const MARGIN_OF_ROUNDED_COORDINATES: f64 = 1e3;

/// The precision of all that is derived at a proved root. It does not depend on that of the search, since it is exact where it can be.
pub(super) const AT_ROOTS: Pipeline<Automatic> =
    Pipeline { mode: Automatic, point_kind: PointKind::Refined };

pub(super) struct CenteredDegree {
    /// In a number field its sign may be reversed, but then alike for all equations at this root.
    pub degree: i64,
    pub multiplicity: usize,
    pub is_proved: bool,
}

/// The degree of square equations in the atoms of the root's system. They are taken at the root, followed by so many
/// coordinates that are 0.
pub(super) fn centered_degree(
    request: Request,
    root: &Certificate,
    zeros: usize,
    equations: EquationsAt,
) -> Result<CenteredDegree> {
    let of = |[positive, negative]: [usize; 2], is_proved| CenteredDegree {
        degree: positive as i64 - negative as i64,
        multiplicity: positive + negative,
        is_proved,
    };
    if let Witness::Algebraic(witness) = root.witness() {
        let mut witness = witness.clone();
        witness.coordinates.extend(vec![Vec::new(); zeros]);
        let exactly = |control: &Control| {
            signature_up_to_sign(
                root.system(),
                &Embedding::new(&witness, control)?,
                equations,
                None,
                control,
            )
        };
        if let Some(signs) = request.control.attempt(exactly)? {
            return Ok(of(signs, true));
        }
    }
    let (mut point, tolerance) = match root.witness() {
        Witness::Root { point } => (point.clone(), None),
        _ => (root.best_point(), Some(tolerance_at(root).max(request.tolerance.unwrap_or(0.0)))),
    };
    point.extend(vec![Number::from(0); zeros]);
    let system = &in_atoms_of(root.system(), point.len(), equations(&constants(&point)))?;
    let given = if tolerance.is_some() { Given::Rough } else { Given::Exact };
    let control = &request.control.for_attempt();
    let request = Request { system, point: &point, tolerance, digits: None, control, ..request };
    let Degree { positive, negative, site, .. } = at_point(AT_ROOTS, request, given)?;
    Ok(of([positive, negative], tolerance.is_none() && site.is_proved()))
}

fn tolerance_at(root: &Certificate) -> f64 {
    let rounding = f64::EPSILON * max_magnitude(root.point()).max(1.0);
    MARGIN_OF_ROUNDED_COORDINATES * rounding.max(root.perturbation().to_f64())
}
