//! The two deflation theorems, which give a system with a simple root, and Newton's method.

mod evaluator;
mod newton;
mod rows;
mod theorems;

pub use evaluator::Evaluator;
pub use newton::{SquareSystem, newton, try_newton};
pub(crate) use newton::{checked_jacobian, checked_values, newton_step};
pub use theorems::Deflation;
