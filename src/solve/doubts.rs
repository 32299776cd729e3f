//! Where the rounding of long decimals decides the answer of a search with no tolerance.
//!
//! The search takes the digits as written, and notes whether any of its tests came close. Only then is it repeated under
//! the tolerance that the digits suggest, and the two lists are compared.

use std::cell::LazyCell;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::Query;
use super::catalog::{Catalog, in_words};
use super::known::Known;
use super::solution::Findings;
use crate::Result;
use crate::kernel::{Position, around, meet};
use crate::prove::RegularBox;
use crate::runtime::Gather;
use crate::scalar::{Number, Rational, digits, in_decimals, max_magnitude};
use crate::system::{LAST_PLACES, System};

/// The second search may take this many times the steps of the first, and this many more. It needs fewer where it succeeds,
/// since its cells stop at the size of the tolerance.
const STEPS_OF_THE_SECOND_SEARCH: (usize, usize) = (2, 100_000);
/// Its proofs get one of this many parts of an attempt's work. Where rounding blurs many roots, each fails slowly.
const SHARE_FOR_THE_SECOND_SEARCH: u64 = 10;

/// A place at which the answer may be due to the rounding of long decimals or floats. It is a numerical finding.
///
/// ```
/// use multizero::{Analyzer, DoubtKind, System};
/// let system: System = "x^2 + y^2 = 1; x + y = 1.4142135623730951".parse()?;
/// let as_written = Analyzer::auto().solve(&system, &[-2..=2, -2..=2])?;
/// let [doubt] = as_written.doubts() else { panic!() };
/// assert!(as_written.roots().is_empty() && doubt.kind == DoubtKind::NearMiss);
/// let measured = Analyzer::auto().tolerance(doubt.tolerance).solve(&system, &[-2..=2, -2..=2])?;
/// assert_eq!(measured.roots()[0].multiplicity(), 2);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// What the rounding may have done.
    pub kind: DoubtKind,
    /// Where, rounded.
    pub point: Vec<Number>,
    /// The multiplicity of the root that the tolerance gives there; `None` for an overlap.
    pub multiplicity: Option<usize>,
    /// The [tolerance](crate::Analyzer::tolerance) that covers the rounding, and gives the other answer.
    pub tolerance: f64,
}

/// What the rounding may have done at a [`Doubt`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DoubtKind {
    /// It has taken a root away, as when two curves that touch come apart.
    NearMiss,
    /// It has moved a root out of the box.
    OutsideBox,
    /// It has split a multiple root, of which the list has one or more parts.
    SplitRoot,
    /// It has broken up a curve or a larger set of roots, as when two curves that overlap come apart.
    Overlap,
}

/// One clause, with no full stop.
impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (point, multiplicity) = (in_words(&self.point), self.multiplicity.unwrap_or(0));
        match self.kind {
            DoubtKind::NearMiss => write!(out, "a near miss at {point}"),
            DoubtKind::OutsideBox => write!(out, "a root just outside the box at {point}"),
            DoubtKind::SplitRoot => {
                write!(out, "roots near {point} that may be one of multiplicity {multiplicity}")
            }
            DoubtKind::Overlap => {
                write!(out, "an overlap: a curve or a larger set of roots may pass through {point}")
            }
        }
    }
}

/// What a search notes on its way, from which the doubts are found.
#[derive(Default)]
pub(crate) struct SearchNotes {
    /// Whether a test may depend on the query's `rounding_error`.
    pub is_sensitive: bool,
    /// The steps of its subdivision.
    pub steps: usize,
    /// A point of a curve or a larger set of roots, if one was met.
    pub point_on_set: Option<Vec<Number>>,
}

/// Whether a change of the coefficients by the query's `rounding_error` may merge a known root with another, or bring it into
/// the list. In a paving, the cells show the first of these for the roots inside.
pub(super) fn is_sensitive(catalog: &Catalog) -> bool {
    let widened = LazyCell::new(|| catalog.system.within_share(catalog.rounding_error));
    let is_steady = |known: &Known| {
        let (root, is_outside) = (&known.found.certificate, known.position == Position::Outside);
        if root.multiplicity() > 1 || (catalog.guard.is_some() && is_outside) {
            return false;
        } else if catalog.list.is_for_paving() && !is_outside {
            return true;
        }
        RegularBox::around(&widened, root.point()).is_some_and(|regular| {
            let sides = catalog.sides.filter(|_| is_outside && root.is_real());
            let sides = sides.map(|sides| sides.iter().map(around).gather::<Vec<_>>());
            sides.is_none_or(|sides| !meet(&regular.real_sides(), &sides))
        })
    };
    catalog.rounding_error > 0.0
        && !(catalog.system.is_square() && catalog.roots.iter().all(is_steady))
}

/// Runs a search, and adds its doubts.
pub(super) fn with_doubts(query: Query, search: fn(Query) -> Result<Findings>) -> Result<Findings> {
    let Query { system, certifier, workers, .. } = query;
    let is_loose = certifier.tolerance.is_some() || system.has_intervals();
    let rounding_error = if is_loose { 0.0 } else { LAST_PLACES * system.rounding() };
    let mut findings = search(Query { rounding_error, ..query })?;
    if rounding_error == 0.0 || !findings.notes.is_sensitive || findings.is_stopped() {
        return Ok(findings);
    }
    let Some(tolerance) = suggested_tolerance(system) else { return Ok(findings) };
    let (factor, more) = STEPS_OF_THE_SECOND_SEARCH;
    let most_steps = factor * findings.notes.steps + more;
    let certifier = certifier.with_tolerance(Some(tolerance));
    let workers = &workers.for_share_of_attempt(SHARE_FOR_THE_SECOND_SEARCH);
    let measured = search(Query { certifier, most_steps, workers, ..query });
    if let Some(mut measured) = workers.optional(measured)? {
        measured.sort();
        findings.doubts = differences(&findings, &measured, tolerance);
    }
    Ok(findings)
}

/// The least power of ten that covers the rounding errors of each polynomial's largest coefficient.
fn suggested_tolerance(system: &System) -> Option<f64> {
    let errors = system.polynomials().zip(system.roundings()).map(|(polynomial, rounding)| {
        LAST_PLACES * rounding * max_magnitude(polynomial.terms().map(|term| term.1)).max(1.0)
    });
    let exponent = errors.fold(0.0, f64::max).log10().ceil();
    format!("1e{exponent}").parse().ok().filter(|tolerance: &f64| tolerance.is_normal())
}

fn differences(as_written: &Findings, measured: &Findings, tolerance: f64) -> Vec<Doubt> {
    let doubt = |kind, point: &[Number], multiplicity| Doubt {
        kind,
        point: in_decimals(point, digits::<f64>()),
        multiplicity,
        tolerance,
    };
    let of_cluster = |cluster: &Known| {
        let root = &cluster.found.certificate;
        Some(doubt(kind_of(cluster, as_written)?, root.point(), Some(root.multiplicity())))
    };
    let mut doubts: Vec<Doubt> = measured.roots.iter().filter_map(of_cluster).gather();
    let overlap =
        measured.notes.point_on_set.as_ref().filter(|_| as_written.notes.point_on_set.is_none());
    doubts.extend(overlap.map(|point| doubt(DoubtKind::Overlap, point, None)));
    doubts
}

/// `None` if the list as written has the same root there, or says nothing about the place.
fn kind_of(cluster: &Known, as_written: &Findings) -> Option<DoubtKind> {
    let (root, enclosing) = (&cluster.found.certificate, cluster.found.for_family.as_ref()?);
    let own = as_written.roots.iter().map(|known| &known.found.certificate);
    let members: Vec<usize> =
        own.filter(|own| enclosing.surrounds(own)).map(|own| own.multiplicity()).gather();
    let is_regular = root.multiplicity() == 1 && root.system().is_square();
    let is_unresolved = || {
        let holds =
            |(x, [lo, hi, ..]): (&Number, &[Rational; 4])| (lo..=hi).contains(&&x.ranges()[0].lo);
        as_written.unresolved.iter().any(|rest| root.point().iter().zip(&rest.bounds).all(holds))
    };
    match members[..] {
        [] if is_unresolved() => None,
        [] if is_regular && cluster.position == Position::OnTheEdge => Some(DoubtKind::OutsideBox),
        [] => Some(DoubtKind::NearMiss),
        [multiplicity] if multiplicity >= root.multiplicity() => None,
        _ => Some(DoubtKind::SplitRoot),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tolerance_follows_the_digits_and_the_largest_coefficient() {
        let of = |text: &str| suggested_tolerance(&text.parse().unwrap());
        assert_eq!(of("x - 1.4142135623730951"), Some(1e-14));
        assert_eq!(of("1000*x - 1.41421356237; y - 1e9"), Some(1e-7));
        assert_eq!(of("x - 1.5"), None);
    }
}
