//! Whether the reported point is the root that is proved, and not just some point of a wide box.

use super::claim::Claim;
use super::witness::Witness;
use super::{Findings, Side, Statement, bits_of};
use crate::runtime::Gather;
use crate::scalar::{Number, Range, Rational, Rounding, Scalar};
use crate::system::{System, candidate_units};

/// How far each part of a coordinate may be off.
#[derive(Clone, Copy)]
struct Allowance {
    /// As a share of the coordinate.
    relative: f64,
    /// As a share of the variable's unit, which counts where the coordinate is about zero.
    in_units: f64,
}

/// A reported point has at least six correct digits, as in `f32`.
pub(crate) const RELATIVE_ROUNDING: f64 = 1e-6;
const ROUNDING: Allowance = Allowance { relative: RELATIVE_ROUNDING, in_units: 0.0 };
/// A point that Rump's test starts from has the error of its refinement.
const REFINEMENT: Allowance = Allowance { relative: 1e-3, in_units: 1e-5 };
/// Under a tolerance, the point and the solution of the deflated system belong to different nearby systems.
const PERTURBATION: Allowance = Allowance { relative: 0.5, in_units: 0.5 };

/// A point that was asked for with no more digits than this may be outside those allowances.
pub(crate) const FEW_DIGITS: usize = 7;

/// The box must hold both the point and the root.
pub(super) fn is_rounding(system: &System, statement: &Statement, findings: &Findings) -> bool {
    let root =
        Comparison { system, statement, target: &findings.root, to_all: true, is_in_box: true };
    match (&statement.witness, findings.route.claim()) {
        (Witness::Rump { point, .. }, Claim::Deflated) => {
            Comparison { target: point, is_in_box: false, ..root }.is_within(REFINEMENT)
                && Comparison { to_all: false, ..root }.is_within(PERTURBATION)
        }
        // With interval coefficients the enclosure is as wide as the roots differ.
        (Witness::Rump { .. }, _) => {
            Comparison { to_all: !system.has_intervals(), ..root }.is_within(REFINEMENT)
        }
        _ => root.is_within(ROUNDING),
    }
}

struct Comparison<'a> {
    system: &'a System,
    statement: &'a Statement,
    target: &'a [Number],
    /// Whether the point must be near all of the target's enclosure, or only some of it.
    to_all: bool,
    /// Whether the box is known to hold the target, as it does the point.
    is_in_box: bool,
}

impl Comparison<'_> {
    fn is_within(&self, allowance: Allowance) -> bool {
        let relative = |k: usize| self.target[k].log2_magnitude() + allowance.relative.log2();
        let doubtful: Vec<usize> =
            (0..self.target.len()).filter(|&k| !self.agrees(k, relative(k))).gather();
        if doubtful.is_empty() {
            return true;
        }
        let units = candidate_units(self.system, self.target);
        let unit = |k: usize| f64::from(units.iter().map(|units| units[k]).max().unwrap_or(0));
        doubtful
            .into_iter()
            .all(|k| self.agrees(k, relative(k).max(unit(k) + allowance.in_units.log2())))
    }

    /// Whether each part of a coordinate is off by at most 2 to this power, or is a correct rounding to few digits.
    fn agrees(&self, k: usize, allowed: f64) -> bool {
        let side: &Side = &self.statement.sides[k];
        if self.is_in_box && is_narrower(side, allowed) {
            return true;
        }
        let (target, point) =
            (self.target[k].ranges_to(bits_of(side)), self.statement.point[k].ranges());
        (0..2).all(|part| {
            let (Range { lo, hi }, x) = (&target[part], &point[part].lo);
            let distance = match self.to_all {
                true => (x - lo).max(hi - x),
                false => (lo - x).max(x - hi).max(Rational::default()),
            };
            distance.log2_magnitude() <= allowed || is_short_rounding(x, &side[part])
        })
    }
}

/// Whether floats show that a side is narrower than 2 to this power.
fn is_narrower(side: &Side, allowed: f64) -> bool {
    let width = |part: &Range| (part.hi.float_bounds().1 - part.lo.float_bounds().0).next_up();
    side.iter().all(|part| part.is_zero() || width(part).log2() <= allowed)
}

/// Whether the value has few digits, and the side reaches no further than the next such numbers.
fn is_short_rounding(value: &Rational, side: &Range) -> bool {
    let beside = Range::around(value, &(value.abs() * Rational::power_of_two(-64)));
    (1..=FEW_DIGITS).any(|digits| {
        value.rounded(digits, Rounding::Nearest) == *value && beside.rounded(digits).contains(side)
    })
}
