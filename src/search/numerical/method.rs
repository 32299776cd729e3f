//! The dual space at a given point, by the method that the user chose.

use super::assemble::{overflow, unscaled};
use super::findings::Found;
use super::refine::Refined;
use super::solver::Solver;
use crate::linalg::Dense;
use crate::local::{LocalRing, Reach, Structure, StructureRoute, outgrown};
use crate::scalar::{Precision, max_magnitude};
use crate::search::request::Request;
use crate::search::scaling::Scalings;
use crate::system::{Scaled, Units};
use crate::{Error, Result};

/// The other methods cannot refine, so they run at the root that the pair method found.
#[inline(never)]
pub(crate) fn by_chosen_method<T: Precision>(
    backend: Dense<T>,
    request: Request,
    structure: Structure<T>,
) -> Result<Structure<T>> {
    let kept = structure.orders.iter().filter_map(|order| order.kept).fold(1.0, f64::min);
    let dropped = structure
        .orders
        .iter()
        .filter_map(|order| order.dropped)
        .fold(structure.accuracy * kept, f64::max);
    let (point, units) =
        (&structure.exact_coordinates()?, (structure.units.clone(), structure.lost_bits));
    let reach = Reach::multiplicity(structure.multiplicity());
    let again = at_point(
        backend,
        Request { point, ..request },
        units,
        (kept * dropped.max(backend.arithmetic.epsilon())).sqrt(),
        reach,
    )?;
    if again.hilbert() != structure.hilbert() {
        let message =
            "this method and the pair method disagree on a rank; a higher precision may settle it"
                .into();
        return Err(Error::Undecided {
            candidates: vec![again.hilbert(), structure.hilbert()],
            message,
        });
    }
    let ring = LocalRing { table: again.ring.table, ..structure.ring };
    Ok(Structure { ring, orders: again.orders, ..structure })
}

/// The structure at the point itself, unrefined, up to `depth` and with a fixed rank threshold.
#[inline(never)]
pub(crate) fn structure_at<T: Precision>(
    backend: Dense<T>,
    request: Request,
    threshold: f64,
    depth: usize,
) -> Result<Structure<T>> {
    let Request { system, control, .. } = request;
    let isolated = Reach::isolated(system, control);
    let units = if T::EPSILON == 0.0 {
        (Units::none(system), 0)
    } else {
        let scalings = Scalings::new(request)?;
        scalings.completed(scalings.natural()[0].clone())?
    };
    let structure = at_point(backend, request, units, threshold, Reach { depth, ..isolated })?;
    if structure.multiplicity() > isolated.multiplicity {
        return Err(outgrown(system, structure.multiplicity(), control));
    }
    Ok(structure)
}

#[inline(never)]
fn at_point<T: Precision>(
    backend: Dense<T>,
    request: Request,
    units: (Units, usize),
    threshold: f64,
    reach: Reach,
) -> Result<Structure<T>> {
    let Request { system, point, control, .. } = request;
    let scaled = if T::EPSILON == 0.0 {
        Scaled::plain(backend.arithmetic, system, units, point, &[])?
    } else {
        Scaled::exact(backend.arithmetic, system, units, point)?
    };
    let (germ, threshold) =
        (scaled.germ(&scaled.start, 1)?, if T::EPSILON == 0.0 { 0.0 } else { threshold });
    let residual = max_magnitude(&germ.first().values());
    if residual > threshold {
        return Err(Error::NotARoot(format!(
            "the equations do not vanish at the point to within {threshold:.1e}, and this job does not refine it"
        )));
    }
    let dual = request.method.run(backend, &germ, threshold, reach, control)?;
    if !dual.is_complete && !reach.is_passed_by(&dual.table) {
        return Err(overflow());
    }
    let error = dual.largest_dropped().max(residual).max(backend.arithmetic.epsilon())
        / dual.smallest_kept().min(1.0);
    let refined = Refined { point: scaled.start.clone(), steps: Vec::new(), error };
    let structure =
        unscaled(&Solver { backend, scaled: &scaled, control }, Found::new(refined, dual, true))?;
    let route = if T::EPSILON == 0.0 {
        StructureRoute::ExactIntegration
    } else {
        StructureRoute::NumericalIntegration
    };
    Ok(Structure { is_loose: true, route, ..structure })
}
