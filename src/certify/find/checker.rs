//! The enclosure type in which the witnesses of a precision are checked.

use crate::Result;
use crate::certify::check::{Certificate, Outcome, Statement, attempt};
use crate::control::Control;
use crate::poly::System;
use crate::scalar::{Ball, Disc, Enclosure, Long, Number, Precision, RANK_BITS, with_bits};

type Checker = fn(&System, Statement, &Control) -> Result<Outcome<Certificate>>;

/// Exact precisions share the balls of long floats, whose midpoints do not swell as fractions do.
pub(super) fn checker<T: Precision>() -> Checker {
    if const { T::EPSILON > 0.0 } {
        attempt::<T::Enclosure>
    } else if T::from_number(&Number::i()).is_some() {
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
