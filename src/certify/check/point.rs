//! Whether the reported point is the root that is proved, and not just some point of a wide box.

use super::{Statement, Witness, bits_of};
use crate::gather::Gather;
use crate::poly::{System, candidate_units};
use crate::scalar::{Number, Range, Scalar};

/// The rounding of an exact point is right to this many digits, as that in `f32` is.
const DIGITS_OF_A_ROUNDING: usize = 6;
/// A point that Rump's test starts from has the error of its refinement, which leaves this many.
const DIGITS_OF_A_REFINEMENT: usize = 3;
/// That error is this share of the variable's unit at most, also where a coordinate is zero.
const SHARE_OF_A_UNIT: f64 = 1e-5;

/// Whether each part of the point agrees with the enclosure of the root to some digits. It may have
/// fewer if its side is as narrow as the root's enclosure rounded outward to these.
pub(super) fn is_rounding(system: &System, statement: &Statement, root: &[Number]) -> bool {
    let is_refined = matches!(statement.witness, Witness::Rump { .. });
    let digits = if is_refined { DIGITS_OF_A_REFINEMENT } else { DIGITS_OF_A_ROUNDING };
    let agrees = |k: usize, least_error: f64| {
        let side = &statement.sides[k];
        let (root, point) = (root[k].ranges_to(bits_of(side)), statement.point[k].ranges());
        let size = statement.point[k].log2_magnitude();
        let allowed = least_error.max(size - digits as f64 * std::f64::consts::LOG2_10);
        (0..2).all(|part| {
            log2_distance(&root[part], &point[part]) <= allowed
                || (1..=digits + 1).any(|few| root[part].rounded(few).contains(&side[part]))
        })
    };
    let doubtful: Vec<usize> = (0..root.len()).filter(|&k| !agrees(k, f64::NEG_INFINITY)).gather();
    if doubtful.is_empty() || !is_refined {
        return doubtful.is_empty();
    }
    let units = candidate_units(system, &root.iter().map(Number::magnitude).gather::<Vec<_>>());
    let unit = |k: usize| units.iter().map(|units| units[k]).max().unwrap_or(0);
    doubtful.into_iter().all(|k| agrees(k, f64::from(unit(k)) + SHARE_OF_A_UNIT.log2()))
}

fn log2_distance(a: &Range, b: &Range) -> f64 {
    match (a.hi < b.lo, b.hi < a.lo) {
        (true, _) => (&b.lo - &a.hi).log2_magnitude(),
        (_, true) => (&a.lo - &b.hi).log2_magnitude(),
        _ => f64::NEG_INFINITY,
    }
}
