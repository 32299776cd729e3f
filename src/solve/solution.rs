//! What a search for all roots gives.

use super::census::{Census, Paths, RootSet};
use super::certifier::Certified;
use super::doubts::{Doubt, SearchNotes};
use super::known::Known;
use super::poses::same_poses;
use super::unresolved::{Cause, Reason, Unresolved};
use crate::kernel::{Certificate, CountBound, Position};
use crate::prove::Root;
use crate::runtime::{Gather, Limits};
use crate::scalar::{Number, Precision, Range, Rational, Rounding};
use crate::system::System;

/// Roots are sorted by this many digits first, so that rounding errors do not order equal coordinates.
const SORTED_DIGITS: usize = 10;

/// The roots of a system, each once, and whether they are proved to be all.
#[derive(Clone, Debug)]
pub struct Solution<T> {
    system: System,
    sides: Option<Vec<Range>>,
    roots: Vec<Root<T>>,
    on_the_edge: Vec<bool>,
    same_poses: Vec<Option<usize>>,
    tolerance: Option<f64>,
    within_tolerance: Vec<Option<Certificate>>,
    doubts: Vec<Doubt>,
    unresolved: Vec<Unresolved>,
    unsettled_share: Option<f64>,
    is_complete: bool,
    census: Census,
    /// Whether the roots are those of [`singular_locus`](crate::kernel::singular_locus), and not the system's own.
    pub(crate) is_singular_locus: bool,
    /// The limits of the search. They also apply to drawing the solution.
    pub(crate) limits: Limits,
}

/// The result of a search, before each root is joined with its structure, which depends on the scalar.
pub(crate) struct Findings {
    pub system: System,
    pub sides: Option<Vec<Range>>,
    pub roots: Vec<Known>,
    pub unresolved: Vec<Unresolved>,
    /// The share of the volume of the last bounded box that its subdivision has left open.
    pub unsettled_share: Option<f64>,
    pub is_complete: bool,
    pub is_singular_locus: bool,
    pub census: Census,
    pub tolerance: Option<f64>,
    pub notes: SearchNotes,
    pub doubts: Vec<Doubt>,
}

impl Findings {
    /// With no root, and nothing proved.
    pub fn none(system: &System, sides: Option<&[Range]>) -> Self {
        Self {
            system: system.clone(),
            sides: sides.map(<[Range]>::to_vec),
            roots: Vec::new(),
            unresolved: Vec::new(),
            unsettled_share: None,
            is_complete: false,
            is_singular_locus: false,
            census: Census::default(),
            tolerance: None,
            notes: SearchNotes::default(),
            doubts: Vec::new(),
        }
    }

    /// Whether a limit or the observer has ended the search.
    pub fn is_stopped(&self) -> bool {
        self.unresolved.iter().any(|rest| matches!(rest.cause, Cause::Limit | Cause::Cancelled))
    }

    /// A real scalar holds no complex root. One that may be real all the same is left as an unresolved box.
    fn set_aside_unlisted(&mut self) {
        for known in self.roots.extract_if(.., |known| known.found.number.is_none()) {
            let reason = Reason::new(
                Cause::Undecided,
                "a root here may be real, but needs a complex arithmetic",
            );
            let certificate = known.found.for_family.unwrap_or(known.found.certificate);
            self.unresolved.push(
                reason.for_box(certificate.root_bounds().unwrap_or_else(|| certificate.bounds())),
            );
            self.is_complete = false;
        }
    }

    pub(super) fn sort(&mut self) {
        self.roots.sort_by_cached_key(|known| {
            let point = known.found.certificate.best_point();
            let exact: Vec<Rational> =
                point.iter().flat_map(Number::ranges).map(|part| part.lo).gather();
            let size = exact.iter().map(Rational::abs).max().unwrap_or_default();
            let is_rounding_noise =
                |x: &Rational| x.abs() * Rational::from(10i64.pow(SORTED_DIGITS as u32)) < size;
            let rough = |x: &Rational| match is_rounding_noise(x) {
                true => Rational::default(),
                false => x.rounded(SORTED_DIGITS, Rounding::Nearest),
            };
            (exact.iter().map(rough).gather::<Vec<_>>(), exact)
        });
    }
}

impl<T: Precision> Solution<T> {
    pub(crate) fn of(mut findings: Findings, certified: Vec<Root<T>>, limits: &Limits) -> Self {
        findings.set_aside_unlisted();
        findings.sort();
        let Findings {
            system,
            sides,
            mut roots,
            unresolved,
            unsettled_share,
            is_complete,
            is_singular_locus,
            census,
            tolerance,
            doubts,
            ..
        } = findings;
        let within_tolerance = roots.iter_mut().map(|known| known.found.for_family.take()).gather();
        let on_the_edge = roots.iter().map(|known| known.position == Position::OnTheEdge).gather();
        let real_parts = |known: &Known| {
            known.found.certificate.point().iter().map(|x| x.ranges()[0].lo.to_f64()).gather()
        };
        let same_poses = match sides.as_ref().filter(|_| !system.is_quotient_of_polynomials()) {
            Some(sides) => {
                same_poses(&system, sides, &roots.iter().map(real_parts).gather::<Vec<_>>())
            }
            None => Vec::new(),
        };
        let unsettled_share =
            unsettled_share.filter(|_| sides.iter().flatten().all(Range::is_bounded));
        let mut certified: Vec<Option<Root<T>>> = certified.into_iter().map(Some).gather();
        // The search may have added a count to a certificate.
        let with_structure = |known: Known| {
            let Certified { certificate, number, .. } = known.found;
            let root = number
                .and_then(|number| certified[number].take())
                .expect("the search has certified it");
            let isolation_failure =
                root.isolation_failure.filter(|_| certificate.isolation().is_none());
            Root { structure: root.structure, certificate, isolation_failure }
        };
        let roots = roots.into_iter().map(with_structure).gather();
        Self {
            system,
            sides,
            roots,
            on_the_edge,
            same_poses,
            unsettled_share,
            tolerance,
            within_tolerance,
            doubts,
            unresolved,
            is_complete,
            census,
            is_singular_locus,
            limits: limits.clone(),
        }
    }
}

impl<T> Solution<T> {
    /// The system. Equations that are zero or linear combinations of earlier ones may have been left out.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// `[lo, hi]` for each variable; `None` if all complex roots were sought. An end such as 2π
    /// is rounded outward, to 330 digits. An infinite end is ±2¹⁰²⁴, whose [`to_f64`](Rational::to_f64) is infinite.
    pub fn bounds(&self) -> Option<Vec<[Rational; 2]>> {
        Some(self.sides.as_ref()?.iter().map(|side| [side.lo.clone(), side.hi.clone()]).gather())
    }

    /// Whether the search had a box, bounded or not. With none, it sought all complex roots.
    pub(crate) fn seeks_real_roots(&self) -> bool {
        self.sides.is_some()
    }

    /// The roots, ordered by their coordinates. One whose claim is not [`Claim::Exact`](crate::Claim::Exact)
    /// stands for the cluster that its [`Isolation`](crate::Isolation) counts.
    pub fn roots(&self) -> &[Root<T>] {
        &self.roots
    }

    /// The [roots](Self::roots), one by one.
    pub fn iter(&self) -> std::slice::Iter<'_, Root<T>> {
        self.roots.iter()
    }

    /// An earlier root that differs from root number `index` only by full turns of angles whose sides are one period, such
    /// as `[0, 2*pi]`. It is a numerical finding.
    pub fn same_pose_as(&self, index: usize) -> Option<usize> {
        *self.same_poses.get(index)?
    }

    /// Whether root number `index` is so near to a face of the box, or to the boundary of an inequality, that it is not
    /// proved to lie inside. Under a tolerance, that is so if the tolerance can move it across.
    pub fn may_be_outside(&self, index: usize) -> bool {
        self.on_the_edge.get(index) == Some(&true)
    }

    /// Whether it is proved that there are no other roots. Under a [tolerance](Self::tolerance), no system within it has
    /// another real root.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The tolerance of the search. With none, the list is about the coefficients as they are written.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// Under a tolerance, the proof of how far root number `index` can move. Its [`root_bounds`](Certificate::root_bounds)
    /// hold the roots there of every system within the tolerance. Each root of a complete list has one.
    ///
    /// The certificate's system has intervals as coefficients. With more equations than variables, it is a square system
    /// of their linear combinations.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let system: System = "x^2 - 2*x + 1.000000000001".parse()?;
    /// let solution = Analyzer::auto().tolerance(1e-8).solve(&system, &[0..=2])?;
    /// let [lo, hi, ..] = &solution.within_tolerance(0).unwrap().root_bounds().unwrap()[0];
    /// assert_eq!(solution.roots()[0].multiplicity(), 2);
    /// assert!((0.9998..0.9999).contains(&lo.to_f64()) && (1.0001..1.0002).contains(&hi.to_f64()));
    /// # Ok::<(), multizero::Error>(())
    /// ```
    pub fn within_tolerance(&self, index: usize) -> Option<&Certificate> {
        self.within_tolerance.get(index)?.as_ref()
    }

    /// With no tolerance, the places at which the rounding of long decimals or floats may decide the answer.
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// The boxes in which any other roots lie; none if the list is complete.
    pub fn unresolved(&self) -> &[Unresolved] {
        &self.unresolved
    }

    /// The share of a bounded box's volume that its subdivision has left in [unresolved](Self::unresolved) boxes.
    pub fn unsettled_share(&self) -> Option<f64> {
        self.unsettled_share
    }

    /// The smallest bound on the number of isolated complex roots that was proved, if they were all sought.
    pub fn count_bound(&self) -> Option<CountBound> {
        self.census.bound
    }

    /// What became of the paths, if any were tracked.
    pub fn paths(&self) -> Option<Paths> {
        self.census.paths
    }

    /// The curves and larger sets of complex roots that were met, one for each dimension.
    pub fn sets(&self) -> &[RootSet] {
        &self.census.sets
    }
}

impl<T> IntoIterator for Solution<T> {
    type Item = Root<T>;
    type IntoIter = std::vec::IntoIter<Root<T>>;

    fn into_iter(self) -> Self::IntoIter {
        self.roots.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Solution<T> {
    type Item = &'a Root<T>;
    type IntoIter = std::slice::Iter<'a, Root<T>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
