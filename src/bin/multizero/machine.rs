//! What the command needs of the machine: threads, and the instructions that it was built for.

use multizero::frontend::processor;
use rayon::ThreadPoolBuilder;

/// Starts the pool on which points and large matrices are shared out. If the system refuses the threads, all work stays on this one.
pub fn start_threads(threads: Option<u16>) {
    let pool = ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    if let Err(error) = pool.build_global() {
        crate::complain(&format!("no thread can be started, so one does all the work: {error}"));
        // As a worker of this pool, the thread never turns to the global one, whose use would panic.
        std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
}

/// Ends the program with advice where it would die of an illegal instruction.
pub fn require_instructions() {
    if !processor::suits_the_build() {
        // The standard library is built without these instructions, so its own printing is safe.
        eprintln!("multizero: {}", processor::ADVICE);
        std::process::exit(2);
    }
}
