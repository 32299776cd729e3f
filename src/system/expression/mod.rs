//! Equations in your own code, with quotients, powers and the elementary functions.
//!
//! Write a function over [`Analytic`], and give it to [`System::from_function`](crate::System::from_function).
//! With the bound `Copy` it needs no `clone`, and goes to [`System::from_model`](crate::System::from_model).

mod analytic;
mod budget;
mod builder;
mod derivative;
mod majorant;
mod program;
mod rewriting;
mod scales;
mod series;
mod singularities;
mod substitution;
mod symbol;
mod text;
mod traced;

pub(crate) use budget::Budget;
pub(crate) use builder::{Builder, Mode, in_either_mode};
pub(crate) use derivative::Derivation;
pub(crate) use majorant::Majorant;
pub(crate) use program::{Atom, Program, atom_of, lift, place_of, value_of};
pub(crate) use rewriting::MOST_COLLECTED_DEGREE;
pub(crate) use scales::{balancing_polynomials, within_scales};
pub(crate) use series::Series;
pub(crate) use text::Writer;

pub use analytic::Analytic;
pub use symbol::Symbol;
pub use traced::Expression;
