//! A multiplication table that is computed only when it is first read.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::ring::LocalRing;
use super::standard_basis::{LARGE, MOST_DUAL_TERMS, PrimalBasis};
use super::structure::Structure;
use super::table::{Staircase, Table};
use crate::runtime::{Control, Limits, interrupt};
use crate::scalar::{Scalar, undefined};
use crate::{Error, Result};

/// For a report, a large table may use an attempt's work budget divided by this.
const SHARE_FOR_A_REPORT: u64 = 2;

/// Computes the whole structure for one whose table is deferred.
pub(crate) type Completion<T> =
    Arc<dyn Fn(&Structure<T>, &Control) -> Result<Structure<T>> + Send + Sync + RefUnwindSafe>;

/// The data needed to compute the table of an exact root later.
#[derive(Clone)]
pub(crate) struct Deferred<T> {
    pub primal: Arc<PrimalBasis>,
    limits: Limits,
    complete: Completion<T>,
    whole: OnceLock<Structure<T>>,
    /// Set once the table has exceeded a report's work budget, so that it is not attempted for another report.
    is_too_expensive: OnceLock<()>,
    undefined: OnceLock<LocalRing<T>>,
}

impl<T> fmt::Debug for Deferred<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Deferred").field("primal", &self.primal).finish_non_exhaustive()
    }
}

impl<T> Deferred<T> {
    pub fn new(primal: Arc<PrimalBasis>, limits: &Limits, complete: Completion<T>) -> Box<Self> {
        let (whole, is_too_expensive, undefined) = Default::default();
        Box::new(Self {
            primal,
            limits: limits.clone(),
            complete,
            whole,
            is_too_expensive,
            undefined,
        })
    }
}

impl<T: Scalar> Structure<T> {
    /// The structure with its table, if that has been computed.
    pub(crate) fn ready(&self) -> Option<&Self> {
        self.deferred.as_ref().map_or(Some(self), |deferred| deferred.whole.get())
    }

    /// The structure with its table, which is computed under this control if need be.
    pub(crate) fn whole_under(&self, control: &Control) -> Result<&Self> {
        let Some(deferred) = &self.deferred else { return Ok(self) };
        if let Some(whole) = deferred.whole.get() {
            return Ok(whole);
        }
        let whole = (deferred.complete)(self, control)?;
        // A stopped call may return a meaningless result, which must not be cached.
        interrupt::check()?;
        Ok(deferred.whole.get_or_init(|| Self {
            wanted_digits: self.wanted_digits,
            route: self.route,
            ..whole
        }))
    }

    /// The structure with its table, computed under the limits of the call that found the root.
    pub(crate) fn whole(&self) -> Result<&Self> {
        match &self.deferred {
            Some(deferred) if deferred.whole.get().is_none() => {
                Control::run(&deferred.limits, None, |control| self.whole_under(control))
            }
            _ => Ok(self.ready().unwrap_or(self)),
        }
    }

    /// The structure with its table, for a report that lists at most `terms` terms of the dual basis.
    /// `None` if the table is large, and is either too expensive or certain to have more terms.
    pub(crate) fn whole_for_report(&self, terms: usize) -> Option<&Self> {
        let Some(deferred) = self.deferred.as_ref().filter(|_| self.ready().is_none()) else {
            return self.ready();
        };
        if self.multiplicity() <= LARGE || terms > MOST_DUAL_TERMS {
            return self.whole().ok();
        }
        if deferred.primal.dual_terms > terms || deferred.is_too_expensive.get().is_some() {
            return None;
        }
        let briefly =
            |control: &Control| self.whole_under(&control.for_share_of_attempt(SHARE_FOR_A_REPORT));
        let whole = Control::run(&deferred.limits, None, briefly);
        if whole.as_ref().is_err_and(|error| *error != Error::Cancelled) {
            _ = deferred.is_too_expensive.set(());
        }
        whole.ok()
    }

    /// The ring. If its table cannot be computed, a ring whose products are undefined.
    pub(super) fn ring_or_undefined(&self) -> &LocalRing<T> {
        let Some(deferred) = &self.deferred else { return &self.ring };
        if (deferred.undefined.get().is_none() || self.ready().is_some())
            && let Ok(whole) = self.whole()
        {
            return &whole.ring;
        }
        deferred.undefined.get_or_init(|| {
            let staircase = Staircase::from_basis(self.point().len(), &deferred.primal.basis)
                .expect("a primal basis is sorted and closed under division");
            let last = staircase.basis().len() - 1;
            let form =
                |member: Option<usize>| vec![member.map_or((last, undefined()), |i| (i, T::one()))];
            let forms = staircase.slots().iter().map(|slot| form(slot.member)).collect();
            LocalRing { table: Table { staircase, forms }, ..self.ring.clone() }
        })
    }
}
