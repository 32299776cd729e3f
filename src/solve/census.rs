//! What a search for all complex roots learns beside the roots.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::kernel::CountBound;
use crate::scalar::{Number, digits, in_decimals};

#[derive(Clone, Debug, Default)]
pub(crate) struct Census {
    pub bound: Option<CountBound>,
    pub paths: Option<Paths>,
    pub sets: Vec<RootSet>,
}

/// How many paths of the homotopy had each kind of end. These are numerical findings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Paths {
    /// At an isolated root that is proved. A root takes as many paths as its multiplicity.
    pub to_roots: usize,
    /// At infinity, or at a zero of a denominator.
    pub diverged: usize,
    /// On a curve or a larger set of roots.
    pub to_sets: usize,
    /// At a point that solves only the combinations that were made of a surplus of equations.
    pub extraneous: usize,
    /// Lost on the way, not followed to the end, or at a point that could not be analysed.
    pub unresolved: usize,
}

impl Paths {
    /// The number of paths.
    pub fn total(&self) -> usize {
        self.to_roots + self.diverged + self.to_sets + self.extraneous + self.unresolved
    }
}

/// One sentence, with no full stop.
impl fmt::Display for Paths {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = [
            (self.to_roots, "ended at the isolated roots"),
            (self.diverged, "diverged"),
            (self.to_sets, "ended on sets of roots"),
            (self.extraneous, "ended where only some combinations of the equations vanish"),
            (self.unresolved, "could not be resolved"),
        ];
        let parts =
            kinds.iter().filter(|kind| kind.0 > 0).map(|(count, fate)| format!("{count} {fate}"));
        let (total, plural) = (self.total(), if self.total() == 1 { "" } else { "s" });
        write!(out, "Of {total} path{plural}, {}", Vec::from_iter(parts).join(", "))
    }
}

/// The roots that are not isolated and lie in sets of one dimension. There may be several such sets. This is a numerical finding.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RootSet {
    /// The complex dimension: 1 for curves, 2 for surfaces.
    pub dimension: usize,
    /// A point on one of them, rounded.
    pub point: Vec<Number>,
}

impl RootSet {
    /// The set through a refined point, which is rounded to the digits of a float.
    pub(super) fn through(point: &[Number], dimension: usize) -> Self {
        Self { dimension, point: in_decimals(point, digits::<f64>()) }
    }
}
