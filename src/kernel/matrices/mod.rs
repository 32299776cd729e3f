//! Statements about all matrices in an enclosure: inverses with proved errors, ranks and singular values.

mod factored;
mod full_rank;
mod inverse;
mod singular;
mod verified;

pub(crate) use factored::{Factored, is_large_and_sparse};
pub(super) use full_rank::has_full_rank;
pub(crate) use inverse::{Inverse, from_float, to_float};
pub(crate) use verified::Preconditioner;
pub use verified::verified_rank;
