//! The Hilbert function from a whole standard basis, in which no division is left out. It is that of the
//! local ring over the coefficients of the run, and not only a bound.

use super::coefficients::Coefficients;
use super::completion::{Completion, Goal};
use super::coordinates::{Adapted, work_of_adapting};
use super::local_equations::Equation;
use super::trial::quickest;
use super::variable_order::VariableOrder;
use crate::Result;
use crate::runtime::{Control, Gather};
use crate::scalar::Scalar;

/// The Hilbert function; `None` if the multiplicity is above `most`, or a lead has no inverse.
pub(crate) fn hilbert_in_order<C: Coefficients>(
    coefficients: &C,
    rows: &[Equation<C::Factor>],
    order: &VariableOrder,
    most: usize,
    control: &Control,
) -> Result<Option<Vec<usize>>> {
    let goal = Goal { most, hilbert: None };
    let run = Completion::new(coefficients, order.clone(), rows, goal, control);
    Ok(quickest(run, 0, &|| Ok(Vec::new()))?.map(|run| run.hilbert()))
}

/// The same, in other linear coordinates if these are quicker. They do not change the Hilbert function.
#[inline(never)]
pub(crate) fn hilbert_in_quickest_coordinates<C: Coefficients<Factor: Scalar>>(
    coefficients: &C,
    rows: &[Equation<C::Factor>],
    order: &VariableOrder,
    most: usize,
    control: &Control,
) -> Result<Option<Vec<usize>>> {
    /// A change of coordinates that takes more than one of this many parts of an attempt's work is not made.
    const PARTS_FOR_SHEARS: u64 = 16;
    let goal = Goal { most, hilbert: None };
    let others = || {
        let budget = control.for_share_of_attempt(PARTS_FOR_SHEARS);
        let adapt = |budget: &Control| Adapted::new(rows, order, budget);
        let Some(adapted) = control.attempt_within(&budget, adapt)?.flatten() else {
            return Ok(Vec::new());
        };
        let (rows, variables) = (adapted.rows(), adapted.variables.iter().copied());
        let orders = [
            VariableOrder::preferring(order.packing, variables.clone()),
            VariableOrder::preferring(order.packing, variables.rev()),
        ];
        let start = |order| Completion::new(coefficients, order, &rows, goal, control);
        Ok(orders.into_iter().map(start).gather())
    };
    let first = Completion::new(coefficients, order.clone(), rows, goal, control);
    Ok(quickest(first, work_of_adapting(rows, order.packing.variables), &others)?
        .map(|run| run.hilbert()))
}
