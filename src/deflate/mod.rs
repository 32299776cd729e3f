//! The two deflation theorems, which give a system with a simple root, and Newton's method.

mod evaluator;
mod newton;
mod structure;
mod theorems;

pub use evaluator::Evaluator;
pub use newton::{SquareSystem, newton};
pub use structure::Structure;
pub use theorems::Deflation;
