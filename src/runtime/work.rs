//! The one count of work, by which attempts are budgeted without a clock.
//!
//! A unit is about a nanosecond on a machine of today, and every estimate of a cost is in these units.
//! Each thread has its own count. Only differences are read, so a new thread needs no setting up, and
//! the same computation always counts the same.

use std::cell::Cell;

pub(crate) const UNITS_PER_SECOND: u64 = 1_000_000_000;

/// What an operation on long numbers costs before its first digit: mostly allocation.
const OVERHEAD: usize = 200;

struct Meter {
    /// The work that counts towards budgets.
    spent: Cell<u64>,
    /// The work that loops announce to be interrupted in time, which counts towards no budget.
    announced: Cell<u64>,
    /// The sum of both at which the clock is read again.
    next_look: Cell<u64>,
}

thread_local! {
    static METER: Meter = const {
        Meter { spent: Cell::new(0), announced: Cell::new(0), next_look: Cell::new(0) }
    };
}

#[inline]
pub(crate) fn spent() -> u64 {
    METER.with(|meter| meter.spent.get())
}

#[inline]
pub(crate) fn charge(units: usize) {
    METER.with(|meter| meter.spent.set(meter.spent.get().wrapping_add(units as u64)));
}

/// Notes work that a loop is about to do. Returns whether it is time to read the clock.
#[inline]
pub(super) fn announce(units: usize) -> bool {
    METER.with(|meter| {
        meter.announced.set(meter.announced.get().wrapping_add(units as u64));
        meter.announced.get().wrapping_add(meter.spent.get()) >= meter.next_look.get()
    })
}

/// Makes [`announce`] ask for the clock again after this much more work.
pub(super) fn look_after(units: u64) {
    METER.with(|meter| {
        let done = meter.announced.get().wrapping_add(meter.spent.get());
        meter.next_look.set(done.wrapping_add(units));
    });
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
