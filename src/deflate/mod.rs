//! The two deflation theorems, which give a system with a simple root, and Newton's method.

mod deferred;
mod evaluator;
mod newton;
mod rows;
mod structure;
mod theorems;

pub(crate) use deferred::{Completion, Deferred};
pub use evaluator::Evaluator;
pub use newton::{SquareSystem, newton, try_newton};
pub(crate) use newton::{checked_jacobian, checked_values, newton_step};
pub use structure::Structure;
pub use theorems::Deflation;
