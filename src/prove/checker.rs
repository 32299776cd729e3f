//! The enclosure type in which the witnesses of a precision are checked.

use crate::Result;
use crate::kernel::{Certificate, Outcome, Statement, attempt};
use crate::runtime::Control;
use crate::scalar::{Ball, Disc, Enclosure, Long, Precision, RANK_BITS, imaginary_unit, with_bits};
use crate::system::System;

type Checker = fn(&System, Statement, &Control) -> Result<Outcome<Certificate>>;

/// Exact precisions share the balls of long floats, whose midpoints do not swell as fractions do.
pub(super) fn checker<T: Precision>() -> Checker {
    if const { T::EPSILON > 0.0 } {
        attempt::<T::Enclosure>
    } else if imaginary_unit::<T>().is_some() {
        in_long_floats::<Disc<Long>>
    } else {
        in_long_floats::<Ball<Long>>
    }
}

fn in_long_floats<E: Enclosure>(
    system: &System,
    statement: Statement,
    control: &Control,
) -> Result<Outcome<Certificate>> {
    with_bits(RANK_BITS, || attempt::<E>(system, statement, control))
}
