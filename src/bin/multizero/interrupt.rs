//! Ctrl-C during a search, which ends it early and keeps its roots.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

/// While this lives, the first Ctrl-C only sets its flag. Any later one ends the program as usual.
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn catch() -> Self {
        let is_set = Arc::new(AtomicBool::new(false));
        // Handlers run in this order. If they cannot be installed, Ctrl-C keeps its usual effect.
        _ = flag::register_conditional_default(SIGINT, Arc::clone(&is_set))
            .and_then(|_| flag::register(SIGINT, Arc::clone(&is_set)));
        Self(is_set)
    }

    pub fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0)
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        self.0.store(true, Ordering::SeqCst);
    }
}
