//! Runs work without the interpreter's lock, hears Ctrl-C, and turns errors and panics into exceptions.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::numbers::Array;
use crate::runtime::interrupt::run_with_deadline;
use crate::{Error, Result};

/// Signals are looked at this often. That needs the lock, for which a busy interpreter makes us wait 5 ms.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

struct Signals {
    next_look: Instant,
    /// What a signal's handler has raised, which is `KeyboardInterrupt` for Ctrl-C.
    raised: Option<PyErr>,
}

impl Signals {
    fn look(&mut self) -> ControlFlow<()> {
        if self.raised.is_none() && Instant::now() >= self.next_look {
            // An interpreter that is shutting down cannot be attached to.
            self.raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            self.next_look = Instant::now() + SIGNAL_INTERVAL;
        }
        if self.raised.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Every call of the library within `work` inherits the observer that is set here, and has its own time limit.
pub fn detached<R: Send>(py: Python, work: impl FnOnce() -> Result<R> + Send) -> PyResult<R> {
    let signals = Signals { next_look: Instant::now() + SIGNAL_INTERVAL, raised: None };
    let signals = Arc::new(Mutex::new(signals));
    let observed = Arc::clone(&signals);
    let observer =
        Arc::new(move |_| observed.lock().unwrap_or_else(PoisonError::into_inner).look());
    let outcome = py.detach(|| {
        catch_unwind(AssertUnwindSafe(|| run_with_deadline(usize::MAX, Some(observer), work)))
    });
    if let Some(raised) = signals.lock().unwrap_or_else(PoisonError::into_inner).raised.take() {
        return Err(raised);
    }
    match outcome {
        Ok(done) => done.map_err(|error| Failure::from(error).raised(py)),
        Err(payload) => Err(Failure::of_panic(payload).raised(py)),
    }
}

/// What `multizero._errors.exception` makes an exception of.
#[derive(Default, IntoPyObject)]
pub struct Failure {
    kind: &'static str,
    message: String,
    proved: bool,
    point: Option<Array>,
    dimension: Option<usize>,
    candidates: Vec<Vec<usize>>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        let of_kind = |kind| Self { kind, message, ..Self::default() };
        match error {
            Error::Syntax { .. } | Error::Invalid(_) | Error::Rejected(_) => of_kind("input"),
            Error::NotARoot(_) => of_kind("not_a_root"),
            Error::Limit(_) | Error::Cancelled => of_kind("limit"),
            Error::Undecided { candidates, .. } => Self { candidates, ..of_kind("undecided") },
            Error::NotIsolated { proved, point, dimension, .. } => {
                let point = point.as_deref().map(Array::of_point);
                Self { proved, point, dimension, ..of_kind("not_isolated") }
            }
        }
    }
}

impl Failure {
    fn of_panic(payload: Box<dyn Any + Send>) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause is given");
        let message = format!("this is a fault in multizero, and not in your call: {cause}");
        Self { kind: "internal", message, ..Self::default() }
    }

    fn raised(self, py: Python) -> PyErr {
        let errors = py.import("multizero._errors");
        match errors.and_then(|errors| errors.call_method1("exception", (self,))) {
            Ok(exception) => PyErr::from_value(exception),
            Err(error) => error,
        }
    }
}

/// The exception for an argument that does not fit.
pub fn invalid(py: Python, message: String) -> PyErr {
    Failure::from(Error::Invalid(message)).raised(py)
}

/// Panics within a call. No input is known to do that, and the tests must show that the interpreter survives it.
#[pyfunction]
pub fn panic(py: Python, message: String) -> PyResult<()> {
    detached(py, || panic!("{message}"))
}
