//! What the command needs of the machine: threads, and the instructions that it was built for.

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
///
/// `is_x86_feature_detected!` would not ask the processor, since the build promises these instructions.
#[cfg(all(target_arch = "x86_64", target_feature = "avx2"))]
#[allow(unused_unsafe, reason = "older compilers need the block")]
pub fn require_instructions() {
    use std::arch::x86_64::{__cpuid, __cpuid_count};
    const FEATURE_LEAF: u32 = 7;
    const AVX2: u32 = 1 << 5;
    // SAFETY: every x86-64 processor has `cpuid`, and leaf 0 gives the highest leaf.
    let has_avx2 =
        unsafe { __cpuid(0).eax >= FEATURE_LEAF && __cpuid_count(FEATURE_LEAF, 0).ebx & AVX2 != 0 };
    if !has_avx2 {
        // The standard library is built without these instructions, so its own printing is safe.
        eprintln!(
            "multizero: this build needs a processor with AVX2, and this one has none. \
             Build it again with RUSTFLAGS=\"\" set in the environment."
        );
        std::process::exit(2);
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "avx2")))]
pub fn require_instructions() {}
