//! A search as the command runs it: with a progress bar, and ended early by Ctrl-C.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use multizero::{Analyzer, Progress};

use crate::arguments::Input;
use crate::interrupt::Interrupt;

/// The length of the progress bar, in its own units.
const STEPS: u64 = 1000;
/// A search that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(200);

/// While this lives, the bar is shown and the first Ctrl-C only ends the search.
pub struct Watch {
    bar: ProgressBar,
    interrupt: Interrupt,
}

impl Watch {
    pub fn start(input: &Input) -> Self {
        let bar = if input.verbose { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
        bar.set_style(
            ProgressStyle::with_template("{bar:40} {msg}").expect("the template is well formed"),
        );
        Self { bar, interrupt: Interrupt::catch() }
    }

    /// Runs a search, and ends the watch.
    pub fn run<T, B, R>(
        self,
        analyzer: Analyzer<T, B>,
        search: impl FnOnce(Analyzer<T, B>) -> R,
    ) -> R {
        let observer = observer(self.bar.clone(), self.interrupt.flag());
        search(analyzer.keep_partial(true).observer(observer))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn observer(
    bar: ProgressBar,
    is_interrupted: Arc<AtomicBool>,
) -> impl Fn(Progress) -> ControlFlow<()> {
    move |progress| {
        if bar.elapsed() > PATIENCE {
            show(&bar, progress);
        }
        if is_interrupted.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

fn show(bar: &ProgressBar, progress: Progress) {
    let (done, message) = match progress {
        Progress::Solving { done, boxes: 0, roots, .. } => (done, format!("{roots} roots")),
        Progress::Solving { done, boxes, roots, .. } => {
            (done, format!("{roots} roots, {boxes} boxes open"))
        }
        Progress::Tracking { done, paths, roots, .. } => {
            (done as f64 / paths as f64, format!("{roots} roots, {done} of {paths} paths"))
        }
        Progress::Sweeping { done, samples, .. } => {
            (done as f64 / samples as f64, format!("{done} of {samples} samples"))
        }
        _ => return,
    };
    bar.set_message(message);
    bar.set_position((done * STEPS as f64) as u64);
}
