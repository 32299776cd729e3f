//! The proofs that a root is not isolated. Only this file sets `proved` in [`Error::NotIsolated`].

use super::exact::check_part_of_ring;
use crate::local::Table;
use crate::runtime::{Control, Gather, interrupt};
use crate::scalar::Number;
use crate::system::System;
use crate::{Error, Result};

/// The number of coordinates that a message lists.
const LISTED: usize = 8;

/// Krull's theorem: each component has at least the dimension variables − equations. An equation `0` does not count.
pub(crate) fn by_krull(
    system: &System,
    point: Option<Vec<Number>>,
    dimension: Option<usize>,
) -> Option<Error> {
    let equations = system.formulas().iter().filter(|formula| !formula.is_zero()).count();
    let variables = system.variables().len();
    if equations >= variables {
        return None;
    }
    let message = format!(
        "every root lies on a curve or a larger set of roots: there are fewer equations ({equations}) than variables ({variables}), which proves it"
    );
    Some(Error::NotIsolated { proved: true, point, dimension, message })
}

/// Proves that a root is not isolated, if a quotient of its local ring has a dimension above Bézout's bound. No
/// isolated root has such a multiplicity.
pub(crate) fn by_bezout(
    system: &System,
    point: &[Number],
    proposed: &Table<Number>,
    dimension: Option<usize>,
    control: &Control,
) -> Result<Option<Error>> {
    let bound = system.bezout_bound();
    if proposed.multiplicity() <= bound {
        return Ok(None);
    }
    let taylor = system.exact_taylor(point, proposed.staircase.depth() + 1, control)?;
    check_part_of_ring(proposed, &taylor, Table::commutes_exactly, control)?;
    interrupt::check()?;
    let message = format!(
        "the root {} lies on a curve or a larger set of roots: its dual space outgrows Bézout's bound of {bound} (proved in exact arithmetic)",
        listed(point),
    );
    Ok(Some(Error::NotIsolated { proved: true, point: Some(point.to_vec()), dimension, message }))
}

fn listed(point: &[Number]) -> String {
    let shown = point
        .iter()
        .take(LISTED)
        .map(Number::to_string)
        .chain(point.get(LISTED).map(|_| "…".into()));
    format!("({})", shown.gather::<Vec<_>>().join(", "))
}
