//! A counter of arithmetic work, which lets attempts be budgeted without a clock.
//!
//! A unit is about a nanosecond on a current machine, and the algorithms estimate their costs in these
//! units. Each thread has its own counter. Only differences are read, so a new thread needs no setup, and the same
//! computation always gives the same count.

use std::cell::Cell;

pub(crate) const UNITS_PER_SECOND: u64 = 1_000_000_000;

/// The fixed cost of an operation on long numbers, whatever their length: mostly allocation.
const OVERHEAD: usize = 200;

struct Meter {
    /// The work that counts towards budgets.
    spent: Cell<u64>,
    /// The work that loops announce so that they can be interrupted in time. It counts towards no budget.
    announced: Cell<u64>,
    /// The value of `spent + announced` at which the clock is next read.
    next_clock_check: Cell<u64>,
}

thread_local! {
    static METER: Meter = const {
        Meter { spent: Cell::new(0), announced: Cell::new(0), next_clock_check: Cell::new(0) }
    };
}

/// Unlike `with`, `try_with` is inlined. It cannot fail, since a meter has no destructor.
#[inline]
fn with_meter<R: Default>(read: impl FnOnce(&Meter) -> R) -> R {
    METER.try_with(read).unwrap_or_default()
}

#[inline]
pub(crate) fn spent() -> u64 {
    with_meter(|meter| meter.spent.get())
}

/// All work of this thread, whether it counts towards budgets or not.
pub(super) fn done() -> u64 {
    with_meter(|meter| meter.announced.get().wrapping_add(meter.spent.get()))
}

#[inline]
pub(crate) fn charge(units: usize) {
    with_meter(|meter| meter.spent.set(meter.spent.get().wrapping_add(units as u64)));
}

/// Notes work that a loop is about to do. Returns whether it is time to read the clock.
#[inline]
pub(super) fn announce(units: usize) -> bool {
    with_meter(|meter| {
        meter.announced.set(meter.announced.get().wrapping_add(units as u64));
        meter.announced.get().wrapping_add(meter.spent.get()) >= meter.next_clock_check.get()
    })
}

/// Makes [`announce`] ask for the clock again after this much more work.
pub(super) fn check_clock_after(units: u64) {
    with_meter(|meter| meter.next_clock_check.set(done().wrapping_add(units)));
}

/// The cost, in work units, of multiplying two numbers with these many bits.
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

/// Counts this many multiply-adds in `T`. Long numbers count their own operations.
pub(crate) fn charge_operations<T>(count: usize) {
    if !std::mem::needs_drop::<T>() {
        let words = size_of::<T>().div_ceil(8);
        charge(OVERHEAD + count.saturating_mul(words * words) / 2);
    }
}
