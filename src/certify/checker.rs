//! The enclosure type in which the witnesses of a precision are checked.

use super::checks::{Side, attempt};
use super::rump::Outcome;
use super::{Certificate, Witness, check_isolation};
use crate::Result;
use crate::control::Control;
use crate::poly::System;
use crate::scalar::{Ball, Complex, Enclosure, Long, Number, Precision, RANK_BITS, with_bits};

type Attempt = fn(&System, Witness<Number>, Vec<Side>, &Control) -> Result<Outcome<Certificate>>;
type Count = fn(&mut Certificate, Vec<Number>, &Control) -> Result<()>;

/// The checks, in one enclosure type.
pub(super) struct Checker {
    pub attempt: Attempt,
    pub count: Count,
}

impl Checker {
    /// Exact precisions share the balls of long floats, whose midpoints do not swell as fractions do.
    pub fn of<T: Precision>() -> Self {
        if const { T::EPSILON > 0.0 } {
            Self {
                attempt: attempt::<T::Enclosure>,
                count: |certificate, center, control| {
                    check_isolation::<T::Enclosure>(certificate, center, None, control)
                },
            }
        } else if T::from_number(&Number::i()).is_some() {
            Self::in_long_floats::<Complex<Ball<Long>>>()
        } else {
            Self::in_long_floats::<Ball<Long>>()
        }
    }

    fn in_long_floats<E: Enclosure>() -> Self {
        Self {
            attempt: |system, witness, sides, control| {
                with_bits(RANK_BITS, || attempt::<E>(system, witness, sides, control))
            },
            count: |certificate, center, control| {
                with_bits(RANK_BITS, || check_isolation::<E>(certificate, center, None, control))
            },
        }
    }
}
