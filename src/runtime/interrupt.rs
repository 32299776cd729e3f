//! The deadline and the observer of the call that runs on this thread.
//!
//! They are thread-local so that every loop can check them, even one behind a trait that returns no `Result`. Such a
//! loop ends early and returns a meaningless value of the right dimensions. That is safe because a stop is final:
//! [`check`] fails from then on, and [`run_with_deadline`] discards what the call returns.

use std::any::Any;
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use super::work;
use crate::{Error, Result};

/// The observer is called this often, which leaves most of a 50 ms response time for returning from the call.
pub(crate) const HEARTBEAT: Duration = Duration::from_millis(5);

/// The clock is read once per this many operations, so reading it costs about a thousandth of the work.
const OPERATIONS_PER_CLOCK_CHECK: u64 = 20_000;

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
    /// A long step is still running. This is sent every few milliseconds, so that the observer can cancel.
    Working,
    /// A round of the search for all roots has ended.
    #[non_exhaustive]
    Solving {
        /// The share of the subdivision that is done, from 0 to 1. The last part takes longest.
        done: f64,
        /// The parts of the box that are still open.
        boxes: usize,
        /// The roots that are found so far.
        roots: usize,
    },
    /// A batch of paths has been tracked, in the search for all complex roots.
    #[non_exhaustive]
    Tracking {
        /// The paths of this pass that are done. Paths that need more care get further passes.
        done: usize,
        /// The paths of this pass.
        paths: usize,
        /// The roots that are found so far.
        roots: usize,
    },
    /// A sweep is at work.
    #[non_exhaustive]
    Sweeping {
        /// The samples that are done.
        done: usize,
        /// All its samples.
        samples: usize,
    },
}

pub(crate) type Observer = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

struct Supervision {
    /// `None` if it is beyond the clock's range.
    deadline: Option<Instant>,
    seconds: usize,
    observer: Option<Arc<Observer>>,
    next_beat: Instant,
    stop: Option<Error>,
}

thread_local! {
    static SUPERVISION: RefCell<Option<Supervision>> = const { RefCell::new(None) };
}

/// Restores the previous deadline and observer when dropped, even after a panic.
struct Restore(Option<Supervision>);

impl Drop for Restore {
    #[inline(never)]
    fn drop(&mut self) {
        SUPERVISION.set(self.0.take());
        work::check_clock_after(0);
    }
}

/// The observer of the call that runs on this thread. A call within it that has none of its own takes this one, so that
/// whoever can cancel the outer call can cancel the inner one too.
pub(crate) fn enclosing_observer() -> Option<Arc<Observer>> {
    SUPERVISION.with_borrow(|supervision| supervision.as_ref()?.observer.clone())
}

/// Runs a call until it ends, the seconds have passed or the observer cancels it.
pub(crate) fn run_with_deadline<R>(
    seconds: usize,
    observer: Option<Arc<Observer>>,
    call: impl FnOnce() -> Result<R>,
) -> Result<R> {
    run_with_deadline_since(Instant::now(), seconds, observer.or_else(enclosing_observer), call)
}

/// The same for one part of a call that began at `start`.
pub(crate) fn run_with_deadline_since<R>(
    start: Instant,
    seconds: usize,
    observer: Option<Arc<Observer>>,
    call: impl FnOnce() -> Result<R>,
) -> Result<R> {
    let _restore = supervise(start, seconds, observer);
    let outcome = call();
    stop().map_or(outcome, Err)
}

#[inline(never)]
fn supervise(start: Instant, seconds: usize, observer: Option<Arc<Observer>>) -> Restore {
    let deadline = start.checked_add(Duration::from_secs(seconds as u64));
    let supervision =
        Supervision { deadline, seconds, observer, next_beat: start + HEARTBEAT, stop: None };
    Restore(SUPERVISION.replace(Some(supervision)))
}

#[inline(never)]
fn stop() -> Option<Error> {
    SUPERVISION.with_borrow(|supervision| supervision.as_ref()?.stop.clone())
}

/// Fails once the call is stopped.
pub(crate) fn check() -> Result<()> {
    look(None)
}

/// Reports progress to the observer, then fails if the call is stopped.
pub(crate) fn report(progress: Progress) -> Result<()> {
    look(Some(progress))
}

fn look(progress: Option<Progress>) -> Result<()> {
    let listener =
        SUPERVISION.with_borrow_mut(|supervision| supervision.as_mut()?.due(progress.is_some()));
    if let Some(observer) = listener {
        // The observer may itself use this crate. That work is not part of the call, so suspend the deadline.
        let mut paused = Restore(SUPERVISION.take());
        if observer(progress.unwrap_or(Progress::Working)).is_break()
            && let Some(supervision) = &mut paused.0
        {
            supervision.stop = Some(Error::Cancelled);
        }
    }
    stop().map_or(Ok(()), Err)
}

impl Supervision {
    /// Records a stop if the deadline has passed. Returns the observer if it should be called: when
    /// there is progress to report, or when the heartbeat interval has elapsed.
    fn due(&mut self, has_progress: bool) -> Option<Arc<Observer>> {
        let (now, seconds) = (Instant::now(), self.seconds);
        if self.stop.is_none() && self.deadline.is_some_and(|deadline| now >= deadline) {
            self.stop = Some(Error::Limit(format!("the time limit of {seconds} s was reached")));
        }
        let is_due = self.stop.is_none() && (has_progress || now >= self.next_beat);
        let observer = self.observer.as_ref().filter(|_| is_due)?;
        self.next_beat = now + HEARTBEAT;
        Some(Arc::clone(observer))
    }
}

/// Whether a loop should end before an iteration of about this many operations. It is cheap enough to
/// call in every iteration.
#[inline]
pub(crate) fn is_stopped(operations: usize) -> bool {
    work::announce(operations) && is_stopped_now()
}

#[cold]
fn is_stopped_now() -> bool {
    let is_stopped = check().is_err();
    work::check_clock_after(if is_stopped { 0 } else { OPERATIONS_PER_CLOCK_CHECK });
    is_stopped
}

/// Runs a step that cannot be interrupted, of about this many operations. A long step gets its own
/// thread, so that a stopped call can return at once and leave the step to finish in the background.
pub(crate) fn run_detachable<R: Send + 'static>(
    operations: usize,
    step: impl FnOnce() -> R + Send + 'static,
) -> Result<R> {
    /// A few milliseconds of work, compared with which starting a thread is negligible.
    const LONG: usize = 20_000_000;
    if operations < LONG {
        return Ok(step());
    }
    let outcome = on_own_thread(Box::new(move || Box::new(step())))?;
    Ok(*outcome.downcast().expect("the step returns its own type"))
}

type Outcome = Box<dyn Any + Send>;
type Step = Box<dyn FnOnce() -> Outcome + Send>;

fn on_own_thread(step: Step) -> Result<Outcome> {
    check()?;
    let has_threads = cfg!(not(target_family = "wasm"));
    if !has_threads || SUPERVISION.with_borrow(Option::is_none) {
        return Ok(step());
    }
    // Send the step only after the thread has started, so that it can still run here if starting fails.
    let (hand_over, inbox) = mpsc::channel::<Step>();
    let (sender, receiver) = mpsc::channel();
    let work = move || inbox.into_iter().take(1).for_each(|step| drop(sender.send(step())));
    let Ok(worker) = thread::Builder::new().spawn(work) else { return Ok(step()) };
    _ = hand_over.send(step);
    loop {
        match receiver.recv_timeout(HEARTBEAT) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => check()?,
            Err(RecvTimeoutError::Disconnected) => {
                panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cancelling() -> Option<Arc<Observer>> {
        Some(Arc::new(|_| ControlFlow::Break(())))
    }

    #[test]
    fn what_a_stopped_call_returns_is_discarded() {
        let until_stopped = || Ok((0..).find(|_| is_stopped(1000)));
        assert_eq!(run_with_deadline(60, cancelling(), until_stopped), Err(Error::Cancelled));
        assert!(matches!(run_with_deadline(0, None, until_stopped), Err(Error::Limit(_))));
        assert!(!is_stopped(usize::MAX / 2) && check().is_ok());
    }

    #[test]
    fn a_call_within_another_is_cancelled_with_it() {
        let mut inner = Ok(());
        _ = run_with_deadline(60, cancelling(), || {
            inner = run_with_deadline(60, None, || report(Progress::Proving));
            Ok(())
        });
        assert_eq!(inner, Err(Error::Cancelled));
    }

    #[test]
    fn an_observer_may_make_calls_of_its_own() {
        let observer = Arc::new(|_| {
            assert_eq!(
                run_with_deadline(60, cancelling(), || report(Progress::Proving)),
                Err(Error::Cancelled)
            );
            ControlFlow::Continue(())
        });
        assert_eq!(run_with_deadline(60, Some(observer), || report(Progress::Proving)), Ok(()));
    }

    #[test]
    fn a_step_that_cannot_be_interrupted_is_left_behind() {
        let (release, gate) = mpsc::channel::<()>();
        let blocked = run_with_deadline(60, cancelling(), || {
            run_detachable(usize::MAX, move || gate.recv().is_ok())
        });
        assert_eq!(blocked, Err(Error::Cancelled));
        drop(release);
        assert_eq!(run_with_deadline(60, None, || run_detachable(usize::MAX, || 7)), Ok(7));
    }
}
