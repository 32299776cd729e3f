//! Monomials, sparse polynomials, systems and their Taylor expansions.

mod coefficient_sizes;
mod combinations;
mod conditions;
mod equations;
mod expand;
pub mod expression;
mod family;
mod grid;
mod long_shift;
mod minors;
mod monomial;
mod operators;
mod parametric;
mod polynomial;
mod polynomial_form;
mod rounding;
mod scaled;
mod taylor;
mod text;
mod units;

pub(crate) use coefficient_sizes::CoefficientSizes;
pub(crate) use combinations::random_factor;
pub(crate) use conditions::{Condition, Relation};
pub(crate) use equations::wrong_dimension;
pub(crate) use expand::{BRIEF_STEPS, Germ};
pub(crate) use expression::{
    Atom, Budget, Builder, Derivation, MOST_COLLECTED_DEGREE, Majorant, Mode, Writer, atom_of,
    in_either_mode, lift, place_of, value_of,
};
pub(crate) use grid::{Grid, count_of_monomials, monomials_in};
pub(crate) use minors::{determinant, gradient, last_row_cofactors, tangent};
#[cfg(feature = "python")]
pub(crate) use rounding::{FLOAT_DIGITS, may_be_rounded};
pub(crate) use rounding::{LAST_PLACES, before_rounding};
pub(crate) use scaled::{Scaled, jittered};
pub(crate) use taylor::{Divisor, Expansion, Taylor};
pub(crate) use units::{Units, candidate_units, has_natural_units, units_by_size};

pub use equations::System;
pub use monomial::Monomial;
pub use parametric::ParametricSystem;
pub use polynomial::Polynomial;
