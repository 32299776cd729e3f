//! The limits of one call, and the budgets of its attempts.

use std::sync::Arc;

use super::interrupt::{self, Observer, Progress};
use super::limits::Limits;
use super::work;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    pub limits: &'a Limits,
    /// Within an attempt, the count of [`work`] at which it ends.
    budget: Option<u64>,
}

impl<'a> Control<'a> {
    /// Runs one call within the limits, unless the observer cancels it.
    pub fn run<R>(
        limits: &'a Limits,
        observer: Option<Arc<Observer>>,
        call: impl FnOnce(&Self) -> Result<R>,
    ) -> Result<R> {
        interrupt::run_with_deadline(limits.seconds, observer, || {
            call(&Self { limits, budget: None })
        })
    }

    /// Uses the deadline and observer already set on this thread. If there are none, there is no deadline.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, budget: None }
    }

    /// A control for one attempt, which ends after a fixed amount of work and not after a fixed time.
    pub fn for_attempt(&self) -> Self {
        self.for_share_of_attempt(1)
    }

    /// A control for an attempt that gets `1/parts` of the usual work budget.
    pub fn for_share_of_attempt(&self, parts: u64) -> Self {
        let seconds = self.limits.proof_seconds as u64;
        self.for_work(seconds.saturating_mul(work::UNITS_PER_SECOND) / parts)
    }

    /// A control for an attempt that gets this much work.
    pub fn for_work(&self, units: u64) -> Self {
        let budget = work::spent().saturating_add(units);
        Self { budget: Some(self.budget.map_or(budget, |outer| outer.min(budget))), ..*self }
    }

    /// A control that ends with the first of the two budgets.
    pub fn within(&self, other: &Control) -> Self {
        Self { budget: self.budget.into_iter().chain(other.budget).min(), ..*self }
    }

    pub fn has_work_left(&self) -> bool {
        self.affords(0)
    }

    /// Whether the budget has this much work left.
    pub fn affords(&self, units: u64) -> bool {
        self.budget.is_none_or(|budget| work::spent().saturating_add(units) < budget)
    }

    /// Counts work that is about to be done. Work that would exceed the budget is refused, and not counted.
    pub fn spend(&self, units: u64) -> Result<()> {
        let rest = self.budget.map(|budget| budget.saturating_sub(units));
        Self { budget: rest, ..*self }.check_time()?;
        work::charge(units as usize);
        Ok(())
    }

    /// Fails if the call has been stopped, or if the attempt's work budget is used up.
    pub fn check_time(&self) -> Result<()> {
        interrupt::check()?;
        self.check_budget()
    }

    pub(super) fn check_budget(&self) -> Result<()> {
        if !self.has_work_left() {
            let seconds = self.limits.proof_seconds;
            return Err(Error::Limit(format!(
                "the work passes its share of the limit proof-seconds={seconds}"
            )));
        }
        Ok(())
    }

    /// Runs optional work as an attempt; `None` if it reaches a limit.
    ///
    /// Reaching the deadline is still an error. Otherwise a slow machine would silently give a weaker answer.
    pub fn attempt<R>(&self, work: impl FnOnce(&Self) -> Result<R>) -> Result<Option<R>> {
        self.attempt_within(&self.for_attempt(), work)
    }

    /// Runs an attempt within a budget that several attempts share.
    pub fn attempt_within<R>(
        &self,
        budget: &Self,
        work: impl FnOnce(&Self) -> Result<R>,
    ) -> Result<Option<R>> {
        match work(budget) {
            Ok(done) => Ok(Some(done)),
            Err(error) => self.give_up(error).map(|()| None),
        }
    }

    /// Passes on every error of an attempt but a limit that leaves the call itself time and work.
    #[inline(never)]
    fn give_up(&self, error: Error) -> Result<()> {
        let Error::Limit(reason) = error else { return Err(error) };
        log::debug!("an attempt is given up: {reason}");
        self.check_time()
    }

    /// Fails if a matrix of this size would exceed the memory limit. Call it before allocating.
    #[inline(never)]
    pub fn check_matrix<T>(&self, rows: usize, columns: usize) -> Result<()> {
        let bytes = rows.saturating_mul(columns).saturating_mul(size_of::<T>());
        self.check_bytes(bytes, format_args!("a {rows}×{columns} matrix"))?;
        self.check_time()
    }

    /// Fails if the factors of a sparse elimination, at this many bytes, exceed the memory limit, or if
    /// the work budget is used up. The elimination checks the deadline itself.
    pub fn check_factors(&self, bytes: usize) -> Result<()> {
        self.check_bytes(bytes, format_args!("the fill of a sparse elimination"))?;
        self.check_budget()
    }

    /// Fails if the polynomials of a standard basis, at this many bytes, exceed the memory limit, or if the
    /// work budget is used up.
    pub fn check_polynomials(&self, bytes: usize) -> Result<()> {
        self.check_bytes(bytes, format_args!("a standard basis"))?;
        self.check_budget()
    }

    fn check_bytes(&self, bytes: usize, what: std::fmt::Arguments) -> Result<()> {
        let limit = self.limits.memory_bytes;
        if bytes > limit {
            let limit = match limit >> 20 {
                mebibytes @ 1.. if mebibytes << 20 == limit => format!("{mebibytes} MiB"),
                _ => format!("{limit} bytes"),
            };
            return Err(Error::Limit(format!("{what} passes the memory limit of {limit}")));
        }
        Ok(())
    }

    /// The seconds that one step may take: the call's time limit, or within an attempt the attempt's, if that is lower.
    fn seconds(&self) -> usize {
        let Limits { seconds, proof_seconds, .. } = *self.limits;
        if self.budget.is_some() { seconds.min(proof_seconds) } else { seconds }
    }

    /// Whether a step of about this much work fits in the time that one step may take. This is for
    /// steps whose work is not counted as they run.
    pub fn allows(&self, units: f64) -> bool {
        units <= self.seconds() as f64 * work::UNITS_PER_SECOND as f64
    }

    /// Refuses an elimination in enclosures that may take longer than the time limit.
    pub fn check_elimination(&self, entries: usize, columns: usize) -> Result<()> {
        /// The work of a product and a sum of enclosures.
        const UNITS_PER_OPERATION: f64 = 50.0;
        if !self.allows(UNITS_PER_OPERATION * entries as f64 * columns as f64) {
            return Err(Error::Limit(format!(
                "a verified elimination with {columns} unknowns would pass the time limit of {} s",
                self.seconds()
            )));
        }
        self.check_time()
    }

    pub fn report(&self, progress: Progress) -> Result<()> {
        interrupt::report(progress)?;
        self.check_budget()
    }
}
