//! What is done to the answer of any route: a failure is explained, and a root gets the digits that were asked for.

use crate::Result;
use crate::local::Structure;
use crate::precision::DD_BITS;
use crate::prove::with_proof_of_non_isolation;
use crate::runtime::Gather;
use crate::scalar::{Number, Precision, RANK_BITS, Range, Rational, Scalar, bits_for, convert};
use crate::search::{
    GUARD_BITS, INWARD, Request, Seed, lost_in_refinement, off_singularities, unless_missed,
};

/// The structure with the digits that were asked for; or the failure, proved if it can be.
#[inline(never)]
pub(crate) fn finished<T: Precision>(
    found: Result<Structure<T>>,
    request: Request,
) -> Result<Structure<T>> {
    let found = found.map_err(|failure| unless_missed(failure, request));
    let structure = off_singularities(found, request)
        .map_err(|failure| with_proof_of_non_isolation(request, failure))?;
    let Some(digits) = request.digits else { return pulled_into_box(structure, request) };
    // A structure whose table is deferred comes from an exact root, with all the digits that are wanted.
    if structure.exact_point.is_some() || !structure.is_ring_ready() {
        return Ok(Structure { wanted_digits: Some(digits), ..structure });
    }
    let seed = Seed::of(&structure, request.context)?;
    let finer = seed.refined_to(bits_to_show(&seed, digits), request.control)?;
    let long_point = Some(finer.ok_or_else(lost_in_refinement)?.exact_coordinates()?);
    Ok(Structure { long_point, wanted_digits: Some(digits), ..structure })
}

/// Enough bits for the digits, after what cancellation and the root's condition take.
pub(super) fn bits_to_show(seed: &Seed, digits: usize) -> usize {
    let condition = seed.accuracy.log2() + seed.bits.min(RANK_BITS) as f64;
    let coordinates = seed.point.iter().zip(&seed.units.variables);
    let below_unit = coordinates
        .map(|(x, &unit)| f64::from(unit) - x.log2_magnitude())
        .filter(|bits| bits.is_finite());
    let spare = condition.max(0.0) + below_unit.fold(0.0, f64::max).min(seed.bits as f64);
    (bits_for(digits) + seed.lost_bits + spare as usize + GUARD_BITS).max(DD_BITS + GUARD_BITS)
}

/// Under a tolerance, the multiple root of one nearby system is as good as that of another. One that
/// lies outside the box by less than the tolerance gives way to the nearest point inside.
fn pulled_into_box<T: Precision>(
    mut structure: Structure<T>,
    request: Request,
) -> Result<Structure<T>> {
    let is_free = !request.sides.is_empty() && structure.multiplicity() > 1;
    let Some(tolerance) = request.tolerance.filter(|_| is_free && T::EPSILON > 0.0) else {
        return Ok(structure);
    };
    if let Some(inside) = nearest_inside(request.sides, &structure.exact_coordinates()?, tolerance)
    {
        structure.ring.center = convert(&inside)?;
        (structure.exact_point, structure.long_point, structure.rational_search_failed) =
            (None, None, true);
    }
    Ok(structure)
}

/// `None` if the point is inside already, or farther off than `reach`.
fn nearest_inside(sides: &[Number], point: &[Number], reach: f64) -> Option<Vec<Number>> {
    let clamped = |side: &Range, x: &Range| {
        let margin = side.radius() * Rational::from_f64(INWARD);
        x.lo.clone().clamp(&side.lo + &margin, &side.hi - &margin).into()
    };
    let coordinate = |(side, x): (&Number, &Number)| match (side.ranges(), x.ranges()) {
        ([re, im], [a, b]) if side.is_wide() => Number::complex(clamped(&re, &a), clamped(&im, &b)),
        _ => x.clone(),
    };
    let inside: Vec<Number> = sides.iter().zip(point).map(coordinate).gather();
    let is_near = inside.iter().zip(point).all(|(new, old)| (new - old).magnitude() <= reach);
    (is_near && inside != point).then_some(inside)
}
