//! The two deflation theorems, which give a system with a simple root, and Newton's method.

mod evaluator;
mod iteration;
mod newton;
mod rows;
mod theorems;

pub(crate) use iteration::{
    BestIterate, End, SLOW, Step, best_iterate, converged, iterate, step_by_backend,
};
pub(crate) use newton::{checked_jacobian, checked_values, newton_step};

pub use evaluator::Evaluator;
pub use newton::{SquareSystem, newton, try_newton};
pub use theorems::Deflation;
