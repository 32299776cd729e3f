//! A count of the arithmetic done on this thread, so that attempts are budgeted without a clock.
//!
//! Only differences are read, and the same computation always counts the same.

use std::cell::Cell;

/// A unit is about a nanosecond on a machine of today.
pub(crate) const UNITS_PER_SECOND: u64 = 1_000_000_000;

/// What an operation on long numbers costs before its first digit: mostly allocation.
const OVERHEAD: usize = 200;

thread_local!(static SPENT: Cell<u64> = const { Cell::new(0) });

pub(crate) fn spent() -> u64 {
    SPENT.get()
}

#[inline]
pub(crate) fn charge(units: usize) {
    SPENT.set(SPENT.get().wrapping_add(units as u64));
}

/// The units in a product of two numbers with these many bits.
#[inline]
pub(crate) fn product_cost(a: usize, b: usize) -> usize {
    OVERHEAD + (a / 64 + 1) * (b / 64 + 1)
}

#[inline]
pub(crate) fn charge_product(a: usize, b: usize) {
    charge(product_cost(a, b));
}

/// Counts a sum or a product of floats with this many bits, which seldom allocate.
#[inline]
pub(crate) fn charge_limbs(bits: usize) {
    let limbs = bits / 64 + 2;
    charge(OVERHEAD / 2 + 2 * limbs * limbs);
}

/// Counts this many multiplications with additions in `T`. Long numbers count for themselves.
pub(crate) fn charge_operations<T>(count: usize) {
    if !std::mem::needs_drop::<T>() {
        let words = size_of::<T>().div_ceil(8);
        charge(OVERHEAD + count.saturating_mul(words * words) / 2);
    }
}
