//! The enclosure type in which the witnesses of a precision are checked.

use crate::Result;
use crate::kernel::{Certificate, Outcome, Statement, check_box};
use crate::local::Structure;
use crate::scalar::{Arithmetic, Ball, Disc, Long, Precision, RANK_BITS, imaginary_unit};
use crate::search::Request;

/// Hands a statement to the kernel. Exact precisions use balls of long floats, whose midpoints keep
/// their length while fractions grow.
pub(super) fn check_in_enclosures<T: Precision>(
    structure: &Structure<T>,
    statement: Statement,
    Request { context, control, .. }: Request,
) -> Result<Outcome<Certificate>> {
    let (system, backends) = (structure.system(), &context.backends);
    if const { T::EPSILON > 0.0 } {
        check_box::<T::Enclosure>(
            structure.arithmetic().cast(),
            system,
            statement,
            backends,
            control,
        )
    } else if imaginary_unit::<T>().is_some() {
        check_box::<Disc<Long>>(
            Arithmetic::with_bits(RANK_BITS),
            system,
            statement,
            backends,
            control,
        )
    } else {
        check_box::<Ball<Long>>(
            Arithmetic::with_bits(RANK_BITS),
            system,
            statement,
            backends,
            control,
        )
    }
}
