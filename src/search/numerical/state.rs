//! The state that all precision levels share, and the search at one level, in one scaling after another.

use std::cell::{Cell, OnceCell, RefCell};
use std::cmp::Ordering;

use log::debug;

use super::assemble::unscaled;
use super::candidates::CandidateSearch;
use super::plausibility::is_plausible;
use super::solver::Solver;
use crate::linalg::Dense;
use crate::local::Structure;
use crate::precision::DD_BITS;
use crate::runtime::Control;
use crate::scalar::{Precision, Scalar, times_power_of_two};
use crate::search::Coefficients;
use crate::search::components::{GrowingRoot, Proximity, find_component, has_isolated_roots};
use crate::search::request::Request;
use crate::search::scaling::{Scaling, Scalings};
use crate::search::thresholds::{
    LARGEST_TOLERANCE, NEAR, PARTS_FOR_BRIEF_WORK, PARTS_NEAR_COMPONENT, SLICE_TRIES,
    SLICE_TRIES_FOR_A_SERIES,
};
use crate::{Error, Result};

/// What is looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Root,
    /// A cluster far from the point will do too.
    RootOrCluster,
    /// Any root of low multiplicity of a sliced system, within this fraction of a unit.
    Slice(f64),
}

/// A root, and whether its precision suffices to rule out a nearer one.
pub(crate) struct Located<T> {
    pub structure: Structure<T>,
    pub is_sure: bool,
}

/// An independent check of a root, which may also refine it. `None` rejects the root.
pub(super) type Confirmation<'a, T, U> = &'a dyn Fn(Structure<T>) -> Result<Option<Structure<U>>>;

/// What all precisions share in the search for one root.
pub(crate) struct SearchState<'a> {
    pub request: Request<'a>,
    pub coefficients: Coefficients,
    pub goal: Goal,
    pub scalings: Scalings<'a>,
    /// For a slice, the units in which its planes were placed. The sliced system's own units may be far smaller.
    pub outer_units: &'a [i32],
    /// Whether the form of the equations rules out a set of roots near the point.
    is_triangular: OnceCell<bool>,
    /// The highest precision that has been searched without success.
    pub searched_bits: Cell<usize>,
    /// The error that reports evidence of a set of roots. It is the answer unless a root is found.
    fallback: RefCell<Option<Error>>,
    /// The last precision in which a dual space outgrew the highest bound on the multiplicity.
    bound_exceeded_bits: Cell<Option<usize>>,
    /// Whether a set of roots is known that misses the point.
    has_component_off_point: Cell<bool>,
    /// Whether a structure has held in one precision, and not in a finer one.
    has_nearly_held: Cell<bool>,
    /// The seed of the next planes, so that each search for a set of roots tries new ones.
    next_seed: Cell<usize>,
}

impl<'a> SearchState<'a> {
    pub fn new(request: Request<'a>, coefficients: Coefficients, goal: Goal) -> Result<Self> {
        let (scalings, searched_bits) = (Scalings::new(request)?, Cell::new(0));
        Ok(Self {
            request,
            coefficients,
            goal,
            scalings,
            outer_units: &[],
            is_triangular: OnceCell::new(),
            searched_bits,
            fallback: RefCell::new(None),
            bound_exceeded_bits: Cell::new(None),
            has_component_off_point: Cell::new(false),
            has_nearly_held: Cell::new(false),
            next_seed: Cell::new(0),
        })
    }

    /// The root near the point that `confirm` accepts.
    #[inline(never)]
    pub fn search<T: Precision, U: Precision>(
        &self,
        backend: Dense<T>,
        control: &Control,
        confirm: Confirmation<T, U>,
    ) -> Result<Located<U>> {
        let (mut outcome, mut first) = (Err(Error::NotARoot(String::new())), None);
        for natural in self.scalings.natural() {
            for scaling in
                self.scalings.of(natural, self.coefficients, backend.arithmetic.epsilon())?
            {
                outcome =
                    self.better(outcome, self.search_in(backend, control, &scaling, true, confirm));
                if self.is_final(&outcome) {
                    return outcome;
                }
                first.get_or_insert(scaling);
            }
            if self.is_hopeless() || self.is_slice() {
                break;
            }
        }
        let may_be_cluster = matches!(outcome, Err(Error::Undecided { .. }))
            && self.coefficients == Coefficients::Exact;
        let closer = first
            .filter(|_| may_be_cluster && !self.is_slice())
            .map(|first| self.scalings.closer_than(&first));
        for scaling in closer.transpose()?.unwrap_or_default() {
            outcome =
                self.better(outcome, self.search_in(backend, control, &scaling, false, confirm));
            if self.is_final(&outcome) {
                break;
            }
        }
        outcome
    }

    #[inline(never)]
    fn better<U: Precision>(
        &self,
        old: Result<Located<U>>,
        new: Result<Located<U>>,
    ) -> Result<Located<U>> {
        let is_old = match (&old, &new) {
            (Ok(old), Ok(new)) => self.prefers(&old.structure, &new.structure),
            (Ok(_), Err(error)) => {
                *error != Error::Cancelled && self.request.control.check_time().is_ok()
            }
            (Err(Error::Undecided { .. }), Err(Error::Undecided { .. } | Error::NotARoot(_))) => {
                true
            }
            (Err(Error::NotARoot(reason)), Err(Error::NotARoot(_))) => !reason.is_empty(),
            _ => false,
        };
        if is_old { old } else { new }
    }

    /// Whether the first structure is as good as the second. The higher multiplicity wins, unless only its units have
    /// made it seem within the tolerance.
    fn prefers<U: Precision>(&self, first: &Structure<U>, second: &Structure<U>) -> bool {
        let is_plausible = |structure| is_plausible(structure, self.request.tolerance);
        match first.multiplicity().cmp(&second.multiplicity()) {
            Ordering::Equal => true,
            Ordering::Greater => is_plausible(first) || !is_plausible(second),
            Ordering::Less => is_plausible(first) && !is_plausible(second),
        }
    }

    fn is_final<U>(&self, outcome: &Result<Located<U>>) -> bool {
        match outcome {
            // Units that spread a cluster out would hide the multiple root that a tolerance allows.
            Ok(_) => !self.request.is_loose(),
            Err(error) => !matches!(error, Error::Undecided { .. } | Error::NotARoot(_)),
        }
    }

    #[inline(never)]
    fn search_in<T: Precision, U: Scalar>(
        &self,
        backend: Dense<T>,
        control: &Control,
        scaling: &Scaling,
        is_wide: bool,
        confirm: Confirmation<T, U>,
    ) -> Result<Located<U>> {
        debug!(
            "searching in {} bits, with coefficients {:?} and units 2^{:?}",
            backend.arithmetic.bits(),
            self.coefficients,
            scaling.units()
        );
        let scaled = self.scalings.scaled(backend.arithmetic, scaling, self.coefficients)?;
        let solver = Solver { backend, scaled: &scaled, control };
        let (share, is_slice) =
            if let Goal::Slice(share) = self.goal { (share, true) } else { (NEAR, false) };
        let may_grow = is_wide
            && !is_slice
            && !(self.fallback.borrow().is_some() && self.searched_bits.get() >= DD_BITS);
        let mut reach = self.scalings.reach(scaling, share);
        for ((reach, outer), own) in reach.iter_mut().zip(self.outer_units).zip(scaling.units()) {
            *reach = reach.max(times_power_of_two(share, (outer - own).into()));
        }
        let mut search = CandidateSearch::new(&solver, self, reach, may_grow);
        if is_slice && search.tolerated > LARGEST_TOLERANCE {
            return Err(Error::undecided("the tolerance swamps the equations in these units"));
        }
        search.run()?;
        let takes_clusters = self.goal == Goal::RootOrCluster && self.request.system.is_square();
        if !(is_slice || takes_clusters && search.findings.has_distant_cluster()) {
            search.probe()?;
        }
        // A real search does not reach a cluster's complex roots, and a later level does not try the cluster again.
        if takes_clusters && search.findings.has_cluster() {
            self.has_nearly_held.set(true);
        }
        let is_overdetermined = self.goal != Goal::Root && !takes_clusters;
        let (found, is_sure) = search.findings.conclude(takes_clusters, is_overdetermined)?;
        let (is_sure, hilbert) =
            (if is_slice { found.is_alone } else { is_sure }, found.dual.hilbert());
        let is_loose = self.coefficients != Coefficients::Exact || found.is_cluster;
        match confirm(Structure { is_loose, ..unscaled(&solver, found)? })? {
            Some(structure) => Ok(Located { structure, is_sure }),
            None => {
                self.has_nearly_held.set(true);
                let message = "the structure that was found does not hold in a finer precision";
                Err(Error::Undecided { candidates: vec![hilbert], message: message.into() })
            }
        }
    }

    /// Whether a square system must have roots near the point, because a structure has held in one precision or for a
    /// nearby system. A slight change of such a system moves or splits an isolated root, and never removes it.
    pub fn knows_of_roots(&self) -> bool {
        self.has_nearly_held.get() && self.request.system.is_square() && !self.is_slice()
    }

    /// The highest rank threshold worth trying. From double-double on, a precision that failed has already tried every
    /// gap above the square root of its ε.
    pub fn highest_threshold(&self) -> f64 {
        let bits = self.searched_bits.get();
        if bits < DD_BITS { 1.0 } else { (-(bits as f64) / 2.0).exp2() }
    }

    /// Looks for a set of roots near `growing`. Fails with [`Error::NotIsolated`] if that point surely lies on one.
    pub fn look_for_component(&self, growing: &GrowingRoot) -> Result<()> {
        self.look_for_component_within(growing, self.request.control)
    }

    /// The same, with a smaller budget for finding a first root on planes.
    pub fn look_for_component_within(
        &self,
        growing: &GrowingRoot,
        slicing: &Control,
    ) -> Result<()> {
        if self.has_component() || self.is_triangular() {
            return Ok(());
        }
        let tries = if self.request.system.is_polynomial() {
            SLICE_TRIES
        } else {
            SLICE_TRIES_FOR_A_SERIES
        };
        let first = self.next_seed.replace(self.next_seed.get() + tries);
        let Some(component) =
            find_component(self.request, growing, &self.scalings, first..first + tries, slicing)?
        else {
            return Ok(());
        };
        if component.proximity == Proximity::Through {
            return Err(component.into());
        }
        self.has_component_off_point.set(component.proximity == Proximity::Past);
        *self.fallback.borrow_mut() = Some(component.into());
        Ok(())
    }

    fn is_triangular(&self) -> bool {
        *self.is_triangular.get_or_init(|| has_isolated_roots(self.request))
    }

    pub fn is_slice(&self) -> bool {
        matches!(self.goal, Goal::Slice(_))
    }

    /// Records that a dual space outgrew its bound. Exceeding the limit on the multiplicity ends the search, unless a
    /// set of roots is known that misses the point. Errors alone can make a dual space outgrow Bézout's bound, so on
    /// exact input that does not show that the root is not isolated.
    #[inline(never)]
    pub fn note_bound_exceeded(&self, bits: usize, error: Error) -> Result<()> {
        let error = match error {
            Error::Limit(_) if !self.has_component_off_point.get() => return Err(error),
            Error::NotIsolated { .. } if self.is_triangular() => Error::undecided(
                "the roots near the point are isolated, since the system is triangular, \
                 but they are too flat for the precision",
            ),
            Error::NotIsolated { .. } if self.coefficients == Coefficients::Exact => {
                Error::undecided(
                    "the dual space outgrows Bézout's bound, but no set of roots is found: \
                 the root is either not isolated or too flat for the precision",
                )
            }
            error => error,
        };
        self.bound_exceeded_bits.set(Some(bits));
        self.fallback.borrow_mut().get_or_insert(error);
        Ok(())
    }

    /// Records that a run used up its Taylor coefficients or its budget, which can happen long before any bound on the
    /// multiplicity. Other candidates and other planes may then still give the answer.
    pub fn note_end_of_series(&self, bits: usize, reason: &str) {
        debug!("a growing dual space is given up: {reason}");
        self.bound_exceeded_bits.set(Some(bits));
        let error = Error::Limit(format!("{reason}; the root may not be isolated"));
        self.fallback.borrow_mut().get_or_insert(error);
    }

    /// Whether a run may go up to the bound on the multiplicity. That is expensive, so it is repeated only in a higher
    /// precision, and only while no set of roots is known.
    pub fn may_still_grow(&self, bits: usize) -> bool {
        let is_worth_another = |earlier| earlier < bits && !self.has_component();
        self.bound_exceeded_bits.get().is_none_or(is_worth_another)
    }

    pub fn has_component(&self) -> bool {
        matches!(*self.fallback.borrow(), Some(Error::NotIsolated { dimension: Some(_), .. }))
    }

    /// Whether more searching is unlikely to find an isolated root.
    fn is_hopeless(&self) -> bool {
        self.bound_exceeded_bits.get().is_some() && !self.has_component_off_point.get()
    }

    /// The precision levels in long floats share one of this many parts of an attempt's work.
    pub fn parts_for_long_floats(&self) -> u64 {
        match (self.is_hopeless(), self.has_component()) {
            (true, _) => PARTS_FOR_BRIEF_WORK,
            (_, true) => PARTS_NEAR_COMPONENT,
            _ => 1,
        }
    }

    /// What to report where no root is found.
    pub fn explained(&self, failure: Error) -> Error {
        let is_stopped = failure == Error::Cancelled || self.request.control.check_time().is_err();
        let is_complete = matches!(failure, Error::NotIsolated { dimension: Some(_), .. });
        self.fallback.take().filter(|_| !is_stopped && !is_complete).unwrap_or(failure)
    }
}
