//! Whether this processor can run this build.

/// What to tell the user if it cannot.
pub const ADVICE: &str = "this build needs a processor with AVX2, and this one has none. \
                          Build it again with RUSTFLAGS=\"\" set in the environment.";

/// Whether the processor has the instructions that the build uses. Ask before any other code of the crate runs.
///
/// `is_x86_feature_detected!` would not ask the processor, since the build promises these instructions.
#[cfg(all(target_arch = "x86_64", target_feature = "avx2"))]
#[allow(unused_unsafe, reason = "older compilers need the block")]
pub fn suits_the_build() -> bool {
    use std::arch::x86_64::{__cpuid, __cpuid_count};
    const FEATURE_LEAF: u32 = 7;
    const AVX2: u32 = 1 << 5;
    // SAFETY: every x86-64 processor has `cpuid`, and leaf 0 gives the highest leaf.
    unsafe { __cpuid(0).eax >= FEATURE_LEAF && __cpuid_count(FEATURE_LEAF, 0).ebx & AVX2 != 0 }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "avx2")))]
pub fn suits_the_build() -> bool {
    true
}
