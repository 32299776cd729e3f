//! The threads of one call. They share its deadline, and stop when its observer cancels it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Instant;

use super::control::Control;
use super::gather::Gather;
use super::interrupt::{self, HEARTBEAT, Observer, Progress};
use super::limits::Limits;
use super::work;
use crate::{Error, Result};

/// The stack size of a main thread, so that an input that works on one thread cannot overflow another.
const STACK_BYTES: usize = 8 << 20;
/// A call stays on its own thread until it has done this much work, which is many times the cost of starting another.
const WORK_BEFORE_HELPERS: u64 = 10_000_000;

pub(crate) struct Workers<'a> {
    pub limits: &'a Limits,
    /// Whether a cancelled search returns what it has found so far.
    pub keeps_partial: bool,
    /// Unless their number is given, it is not looked up before it is needed, since that reads files.
    threads: OnceLock<usize>,
    /// What each job gets. Work is counted by thread, so it has a budget only where there are no helpers.
    control: Control<'a>,
    start: Instant,
    /// The caller's count of work at the start.
    earlier_work: u64,
    /// The user's observer, which is only ever called on the caller's thread.
    for_caller: Arc<Observer>,
    for_helpers: Arc<Observer>,
}

impl<'a> Workers<'a> {
    /// Uses one thread per core, unless `threads` is given. On a rayon thread the default is a single
    /// thread, because the cores are already in use.
    pub fn new(
        limits: &'a Limits,
        threads: Option<usize>,
        observer: Option<Arc<Observer>>,
    ) -> Self {
        let observer = observer.or_else(interrupt::enclosing_observer);
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_cancelled);
        let for_helpers: Arc<Observer> = Arc::new(move |_| match flag.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        });
        let verdict = Arc::clone(&for_helpers);
        let for_caller = Arc::new(move |progress| {
            let tell = |observer: &Arc<Observer>| observer(progress).is_break();
            if verdict(progress).is_continue() && observer.as_ref().is_some_and(tell) {
                is_cancelled.store(true, Ordering::Relaxed);
            }
            verdict(progress)
        });
        let threads = threads.map_or_else(OnceLock::new, OnceLock::from);
        Self {
            limits,
            keeps_partial: false,
            threads,
            control: Control::new(limits),
            start: Instant::now(),
            earlier_work: work::done(),
            for_caller,
            for_helpers,
        }
    }

    /// For optional work of the same call, which runs on this thread and fails after one of so many parts of an attempt's work.
    pub fn for_share_of_attempt(&self, parts: u64) -> Self {
        Self {
            threads: OnceLock::from(1),
            control: self.control.for_share_of_attempt(parts),
            for_caller: Arc::clone(&self.for_caller),
            for_helpers: Arc::clone(&self.for_helpers),
            ..*self
        }
    }

    /// The result of work that a search can do without; `None` if it has failed. Only a cancellation that allows no partial
    /// list is passed on.
    pub fn optional<R>(&self, outcome: Result<R>) -> Result<Option<R>> {
        match outcome {
            Ok(result) => Ok(Some(result)),
            Err(Error::Cancelled) if !self.keeps_partial => Err(Error::Cancelled),
            Err(error) => {
                log::debug!("an optional search fails: {error}");
                Ok(None)
            }
        }
    }

    fn threads(&self) -> usize {
        *self.threads.get_or_init(|| match rayon_core::current_thread_index() {
            Some(_) => 1,
            None => thread::available_parallelism().map_or(1, usize::from),
        })
    }

    /// Runs one job on the caller's thread.
    pub fn run<R>(&self, job: impl FnOnce(&Control) -> Result<R>) -> Result<R> {
        self.run_for(&self.for_caller, job)
    }

    fn run_for<R>(
        &self,
        observer: &Arc<Observer>,
        job: impl FnOnce(&Control) -> Result<R>,
    ) -> Result<R> {
        interrupt::run_with_deadline_since(
            self.start,
            self.limits.seconds,
            Some(Arc::clone(observer)),
            || self.control.check_budget().and_then(|()| job(&self.control)),
        )
    }

    /// Reports progress to the observer. Fails if the call has been stopped.
    pub fn report(&self, progress: Progress) -> Result<()> {
        self.run(|control| control.report(progress))
    }

    /// The job's result for each item, in their order. Fails only if the call is stopped.
    pub fn map<I: Sync, R: Send + Sync>(
        &self,
        items: &[I],
        job: &(dyn Fn(&I, &Control) -> R + Sync),
    ) -> Result<Vec<R>> {
        let slots: Vec<OnceLock<Result<R>>> = items.iter().map(|_| OnceLock::new()).gather();
        self.share_out(items.len(), &|i, observer| {
            _ =
                slots[i].set(self.run_for(observer, |control| {
                    interrupt::check().map(|()| job(&items[i], control))
                }));
        });
        if (self.for_helpers)(Progress::Working).is_break() {
            return Err(Error::Cancelled);
        }
        slots.into_iter().map(|slot| slot.into_inner().expect("each item is taken")).gather()
    }

    /// Runs so many jobs that are calls of their own, each with its own deadline. A job gets the observer of its thread.
    pub fn map_calls<R: Send + Sync>(
        &self,
        count: usize,
        job: &(dyn Fn(usize, &Arc<Observer>) -> R + Sync),
    ) -> Vec<R> {
        let slots: Vec<OnceLock<R>> = (0..count).map(|_| OnceLock::new()).gather();
        self.share_out(count, &|i, observer| _ = slots[i].set(job(i, observer)));
        slots.into_iter().map(|slot| slot.into_inner().expect("each item is taken")).gather()
    }

    fn share_out(&self, count: usize, job: &(dyn Fn(usize, &Arc<Observer>) + Sync)) {
        let is_small = || work::done().wrapping_sub(self.earlier_work) < WORK_BEFORE_HELPERS;
        // The caller takes the items alone while the call is small, and a last one needs no helper either.
        let mut first = 0;
        while first < count && (first + 1 == count || is_small()) {
            job(first, &self.for_caller);
            first += 1;
        }
        if first == count {
            return;
        }
        let next = AtomicUsize::new(first);
        let work = |observer: &Arc<Observer>| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            indices.take_while(|&i| i < count).for_each(|i| job(i, observer));
        };
        thread::scope(|scope| {
            let (presence, all_gone) = mpsc::channel::<()>();
            for _ in 1..self.threads().min(count - first) {
                let presence = presence.clone();
                let help = move || (work(&self.for_helpers), drop(presence));
                // If a thread cannot be started, the others do its share of the work.
                _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help);
            }
            drop(presence);
            work(&self.for_caller);
            while all_gone.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
                _ = (self.for_caller)(Progress::Working);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_the_items() {
        let (limits, items) = (Limits::default(), Vec::from_iter(0..100));
        let square = |i: &i32, _: &Control| {
            work::charge(WORK_BEFORE_HELPERS as usize / 10);
            i * i
        };
        let squares = Workers::new(&limits, Some(4), None).map(&items, &square);
        assert_eq!(squares.unwrap(), Vec::from_iter(items.iter().map(|i| i * i)));
    }

    #[test]
    fn a_call_on_a_thread_of_rayon_starts_no_other() {
        let (limits, pool) =
            (Limits::default(), rayon_core::ThreadPoolBuilder::new().build().unwrap());
        assert_eq!(pool.install(|| Workers::new(&limits, None, None).threads()), 1);
        assert_eq!(pool.install(|| Workers::new(&limits, Some(3), None).threads()), 3);
    }

    #[test]
    fn the_observer_stays_on_its_thread_and_stops_all_others() {
        let (limits, caller) = (Limits::default(), thread::current().id());
        let observer = Arc::new(move |_| {
            assert_eq!(thread::current().id(), caller);
            ControlFlow::Break(())
        });
        let until_stopped = |_: &u8, _: &Control| (0..).find(|_| interrupt::is_stopped(1000));
        let workers = Workers::new(&limits, Some(3), Some(observer));
        work::charge(WORK_BEFORE_HELPERS as usize);
        assert_eq!(workers.map(&[0; 5], &until_stopped), Err(Error::Cancelled));
    }

    #[test]
    fn optional_work_ends_with_its_budget() {
        let limits = Limits { proof_seconds: 1, ..Limits::default() };
        let (workers, job) =
            (Workers::new(&limits, Some(2), None), |_: &u8, _: &Control| work::charge(1 << 28));
        assert!(workers.for_share_of_attempt(2).map(&[0; 2], &job).is_ok());
        assert!(matches!(workers.for_share_of_attempt(2).map(&[0; 3], &job), Err(Error::Limit(_))));
    }

    #[test]
    fn a_small_call_neither_starts_a_thread_nor_counts_the_cores() {
        let (limits, caller) = (Limits::default(), thread::current().id());
        let workers = Workers::new(&limits, None, None);
        assert_eq!(workers.map(&[0; 99], &|_, _| thread::current().id()).unwrap(), [caller; 99]);
        assert!(workers.threads.get().is_none());
    }
}
