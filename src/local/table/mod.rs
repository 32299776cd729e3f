//! The multiplication table of a local ring, its basis of monomials, and functionals on it.

mod functionals;
mod multiplication;
mod staircase;

pub(crate) use functionals::Functionals;
pub(crate) use multiplication::{Table, apply_dual, apply_dual_to_gradient};
pub(crate) use staircase::{Commutator, Staircase};
