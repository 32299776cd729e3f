//! Cancelling and the time limit. `benches/cancel.rs` measures how soon they are heard.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use multizero::{Analyzer, Error, Limits, Polynomial, Progress, System};

use crate::support::*;

/// A banded system with the simple root (1, …, 1). Rump's test on it takes minutes.
fn banded(n: usize) -> System {
    let x = |k: usize| Polynomial::variable(k % n);
    System::new(names(n), (0..n).map(|k| x(k).pow(2) + 3 * x(k + 1) + 2 * x(k + n - 1) - 6))
        .unwrap()
}

#[test]
fn a_long_proof_keeps_asking_the_observer() {
    let beats = Arc::new(AtomicUsize::new(0));
    let observer = move |progress| {
        let count = beats.load(Ordering::Relaxed);
        if progress == Progress::Proving || (progress == Progress::Working && count > 0) {
            beats.store(count + 1, Ordering::Relaxed);
        }
        if count > 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let proof = floats().strongest_claim(multizero::Claim::Deflated).observer(observer);
    assert_eq!(proof.certify(&banded(1500), &vec![1.0; 1500]).unwrap_err(), Error::Cancelled);
}

#[test]
fn no_job_outlives_its_time() {
    let mut limits = Limits::default();
    limits.seconds = 0;
    let late = Analyzer::auto().limits(limits).certify(&banded(50), &vec![1.001; 50]);
    assert_eq!(late.unwrap_err().to_string(), "the time limit of 0 s was reached");
}

#[test]
fn a_job_that_is_cancelled_at_any_point_says_so_and_leaves_no_trace() {
    let (system, near) = (system("(x^2 - 2)^2 + y^3; y*(x^2 - 2)"), [1.414, 1e-4]);
    let analyzer = Analyzer::auto().isolate(true);
    for last in (0..).step_by(3) {
        let calls = AtomicUsize::new(0);
        let observer = move |progress| {
            let is_news = progress != Progress::Working;
            let is_last = calls.fetch_add(is_news.into(), Ordering::Relaxed) >= last;
            if is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        match analyzer.clone().observer(observer).certify(&system, &near) {
            Ok(root) => return assert_eq!((root.multiplicity(), last > 9), (5, true)),
            Err(error) => assert_eq!(error, Error::Cancelled),
        }
    }
}
