//! The witness for the claim `nearby`: an exactly commuting table near the numerical one.

mod commuting;
mod hilbert_burch;

use crate::Result;
use crate::linalg::Dense;
use crate::local::{Structure, Table, in_monomial_order};
use crate::runtime::{Control, interrupt};
use crate::scalar::{Number, Precision, Rational, Scalar};
use commuting::commuting_table_near;
use hilbert_burch::commuting_table_of_breadth_two;

/// What turning a float into a fraction costs.
const OPERATIONS_PER_FRACTION: usize = 1000;

/// The table from the first route that finds one.
#[inline(never)]
pub(super) fn commuting_table<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Table<Number>>> {
    let table = &structure.ring.table;
    let dropped = structure
        .orders()
        .iter()
        .filter_map(|order| order.dropped)
        .fold(structure.accuracy, f64::max);
    let noise = 10.0 * dropped * table.growth();
    let order_by_order =
        |round: &dyn Fn(Rational) -> Rational| match table.try_map(&|_, _, value| {
            Some(
                value
                    .to_number()
                    .filter(|_| !interrupt::is_stopped(OPERATIONS_PER_FRACTION))?
                    .map_parts(round),
            )
        }) {
            Some(near) => commuting_table_near(&near, (1e3 * noise).min(0.1), control),
            None => Ok(None),
        };
    let mut found = order_by_order(&|part| part)?;
    if found.is_none()
        && structure.breadth() == 2
        && let Some(ordered) = in_monomial_order(backend, table)
        && let Some(near) = ordered.try_map(&|_, _, value| value.to_number())
    {
        found = commuting_table_of_breadth_two(
            &near,
            backend.arithmetic.bits().max(f64::significand_bits()),
            control,
        )?;
    }
    // As a last try, round to short fractions, which keeps the exact relations that a special structure depends on.
    found.map_or_else(
        || order_by_order(&|part| part.simplest_within(&Rational::from_f64(noise))),
        |table| Ok(Some(table)),
    )
}
