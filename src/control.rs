//! Deadlines, budgets of work, memory checks, progress and cancellation during one call.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::scalar::work;
use crate::{Error, Limits, Result};

/// What an observer is told. See [`Analyzer::observer`](crate::Analyzer::observer).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// The dual space has been computed up to an order.
    #[non_exhaustive]
    Integrated {
        /// The order.
        order: usize,
        /// The dimension of the dual space so far.
        multiplicity: usize,
    },
    /// A refinement has moved the point.
    #[non_exhaustive]
    Refined {
        /// The length of the step.
        step: f64,
    },
    /// The proof of a claim is about to be tried.
    Proving,
}

pub(crate) type Observer = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    pub limits: &'a Limits,
    observer: Option<&'a Observer>,
    deadline: Option<Instant>,
    /// Within an attempt, the count of [`work`] at which it ends.
    budget: Option<u64>,
}

impl<'a> Control<'a> {
    pub fn new(limits: &'a Limits, observer: Option<&'a Observer>) -> Self {
        let deadline = Instant::now().checked_add(Duration::from_secs(limits.seconds as u64));
        Self { limits, observer, deadline, budget: None }
    }

    /// The same for one attempt, which ends after a fixed amount of work, whatever the clock says.
    pub fn for_attempt(&self) -> Self {
        self.for_share_of_attempt(1)
    }

    /// The same with one of this many equal parts of that work.
    pub fn for_share_of_attempt(&self, parts: u64) -> Self {
        let units =
            (self.limits.proof_seconds as u64).saturating_mul(work::UNITS_PER_SECOND) / parts;
        let budget = work::spent().saturating_add(units);
        Self { budget: Some(self.budget.map_or(budget, |outer| outer.min(budget))), ..*self }
    }

    pub fn has_work_left(&self) -> bool {
        self.budget.is_none_or(|budget| work::spent() < budget)
    }

    /// Fails at the deadline, and at the end of an attempt's budget.
    pub fn check_time(&self) -> Result<()> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            let seconds = self.limits.seconds;
            return Err(Error::Limit(format!("the time limit of {seconds} s was reached")));
        }
        if !self.has_work_left() {
            let seconds = self.limits.proof_seconds;
            return Err(Error::Limit(format!(
                "the work passes its share of the limit proof-seconds={seconds}"
            )));
        }
        Ok(())
    }

    /// Runs optional work as an attempt; `None` if it meets a limit.
    ///
    /// The deadline is still an error, or a slow machine would give a weaker answer in silence.
    pub fn attempt<R>(&self, work: impl FnOnce(&Self) -> Result<R>) -> Result<Option<R>> {
        match work(&self.for_attempt()) {
            Err(Error::Limit(reason)) => {
                log::debug!("an attempt is given up: {reason}");
                self.check_time().map(|()| None)
            }
            done => done.map(Some),
        }
    }

    /// Refuses a matrix before it is allocated.
    pub fn check_matrix<T>(&self, rows: usize, columns: usize) -> Result<()> {
        let limit = self.limits.memory_bytes;
        if rows.saturating_mul(columns).saturating_mul(size_of::<T>()) > limit {
            let mebibytes = limit >> 20;
            return Err(Error::Limit(format!(
                "a {rows}×{columns} matrix passes the memory limit of {mebibytes} MiB"
            )));
        }
        self.check_time()
    }

    /// Refuses an elimination in enclosures, which cannot be interrupted, if it may outlast the time limit.
    pub fn check_work(&self, entries: usize, columns: usize) -> Result<()> {
        let Limits { seconds, proof_seconds, .. } = *self.limits;
        let seconds = if self.budget.is_some() { seconds.min(proof_seconds) } else { seconds };
        if entries.saturating_mul(columns) > seconds.saturating_mul(20_000_000) {
            return Err(Error::Limit(format!(
                "a verified elimination with {columns} unknowns would pass the time limit of {seconds} s"
            )));
        }
        self.check_time()
    }

    pub fn report(&self, progress: Progress) -> Result<()> {
        if self.observer.is_some_and(|observer| observer(progress).is_break()) {
            return Err(Error::Cancelled);
        }
        self.check_time()
    }
}
