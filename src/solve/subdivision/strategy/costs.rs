//! What a Taylor model costs at each level of precision, and which levels are of use.

use crate::kernel::Equations;
use crate::precision::{DD_BITS, F64_BITS, LONG_BITS};
use crate::scalar::max_magnitude;

/// The estimated work of a product and a sum at a precision level: for plain numbers, and for enclosures.
pub(super) fn operation_costs(bits: usize) -> [f64; 2] {
    match bits {
        F64_BITS => [0.5, 5.0],
        DD_BITS => [6.0, 60.0],
        LONG_BITS => [120.0, 400.0],
        _ => [200.0, 550.0],
    }
}

/// The estimated work of narrowing a cell by a model with series to this order.
pub(super) fn work_of_model(equations: &Equations, bits: usize, order: usize) -> f64 {
    let (system, [plain, enclosed]) = (equations.system(), operation_costs(bits));
    let Ok(expansion) = system.expansion(order) else { return f64::INFINITY };
    // The operations of an elementary function's enclosure, which in `f64` comes from a table.
    let call = if bits == F64_BITS { 50 } else { 1500 };
    // A series is expanded at the centre and on the cell, and in intervals, which take twice as long as balls.
    let repeats = if system.is_polynomial() { 1 } else { 4 };
    let shifts = repeats * expansion.steps() + call * system.program().calls().count();
    let (rows, monomials) = (system.equation_count(), expansion.monomials().len());
    let combinations = (expansion.variables() + 4) * (expansion.terms() + monomials);
    let orthogonalisation = (rows as f64).powi(2) * (monomials + rows) as f64;
    (shifts + combinations) as f64 * enclosed + 2.0 * orthogonalisation * plain
}

/// The bits from which on the rounding errors are small beside the intervals in each equation that has some.
pub(super) fn useful_bits(equations: &Equations) -> f64 {
    /// A Taylor shift and a combination of equations may lose this many bits.
    const GUARD_BITS: f64 = 10.0;
    let (system, mut rest, mut most) = (equations.system(), equations.intervals(), 0.0f64);
    for polynomial in system.polynomials() {
        let own = rest.split_off(..polynomial.terms().len()).unwrap_or_default();
        if polynomial.terms().any(|term| term.1.is_wide()) {
            let widest = polynomial.terms().map(|term| term.1.spread()).fold(0.0, f64::max);
            most = most.max((max_magnitude(own) / widest).log2() + GUARD_BITS);
        }
    }
    if system.has_intervals() { most } else { f64::INFINITY }
}
