//! The search for an exactly commuting table near a numerical one. Nothing here is trusted.

use num_traits::Zero;

use crate::Result;
use crate::linalg::{Elimination, Matrix, SparseRow, dot};
use crate::local::Table;
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Scalar};

/// Keeps the values that commutation leaves open, and solves for the others exactly, order by
/// order. This works wherever rounding does not raise the rank of the commutation rows.
/// `None` if a value would move by more than `slack`.
pub(crate) fn commuting_table_near(
    near: &Table<Number>,
    slack: f64,
    control: &Control,
) -> Result<Option<Table<Number>>> {
    let target = &near.staircase;
    if target.all_commutators().next().is_none() {
        return Table::from_border(target.clone(), near.border(), control);
    }
    let mut table = Table::<Number>::new(target.variables());
    for order in 1..=target.depth() {
        let members = target.members_of_degree(order);
        let chosen: Vec<usize> = members.clone().map(|member| target.member_slot(member)).gather();
        let slots = table.forms.len();
        let row = |c| {
            table.commutator_terms(c).map(|(k, j, value)| (target.product(k, j), value)).gather()
        };
        let rows: Vec<SparseRow<Number>> = table.staircase.all_commutators().map(row).gather();
        control.check_matrix::<Number>(rows.len(), slots)?;
        let is_open = |entry: &&(usize, Number)| target.slots()[entry.0].member.is_none();
        let open_rows: Vec<SparseRow<Number>> =
            rows.iter().map(|row| row.iter().filter(is_open).cloned().gather()).gather();
        let elimination =
            Elimination::complete_within(&open_rows, slots, slack, slots, &|bytes| {
                control.check_factors(bytes)
            })?;
        let mut values = Matrix::zeros(slots, chosen.len());
        for (column, member) in members.enumerate() {
            control.check_time()?;
            let value = |form: &SparseRow<Number>| {
                form.iter()
                    .find(|entry| entry.0 == member)
                    .map_or_else(Number::zero, |entry| entry.1.clone())
            };
            let mut element: Vec<Number> = near.forms[..slots].iter().map(value).gather();
            let step =
                elimination.step(&rows.iter().map(|row| dot(row, &element)).gather::<Vec<_>>());
            let is_small = step.iter().all(|change| change.magnitude() <= slack);
            for (value, change) in element.iter_mut().zip(step) {
                *value += change;
            }
            if !is_small || !rows.iter().all(|row| dot(row, &element).is_zero()) {
                return Ok(None);
            }
            for (slot, value) in element.into_iter().enumerate() {
                values[(slot, column)] = value;
            }
        }
        table.extend(&chosen, &values);
    }
    Table::from_border(target.clone(), table.border(), control)
}
