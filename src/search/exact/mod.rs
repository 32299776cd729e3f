//! TODO

mod algebraic;
mod fractions;
mod lattice;
pub(crate) mod ranks;
mod standard_basis;
mod table;

pub(crate) use algebraic::{AlgebraicGuess, algebraic_root};
pub(crate) use fractions::{Guess, rational_root, simplest_root};
pub(crate) use ranks::{dual_near, structure_if_root};
pub(crate) use standard_basis::by_standard_basis_route;
pub(crate) use table::with_hilbert;
