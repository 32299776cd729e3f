//! Monomials, sparse polynomials, systems and their Taylor expansions.

mod expand;
mod grid;
mod long_shift;
mod minors;
mod monomial;
mod operators;
mod point;
mod polynomial;
mod rounding;
mod scaled;
mod survey;
mod system;
mod taylor;
mod text;
mod units;

pub(crate) use expand::{BRIEF_STEPS, Germ};
pub(crate) use grid::{Grid, count_of_monomials, monomials_in};
pub(crate) use minors::last_row_cofactors;
pub use monomial::Monomial;
pub(crate) use point::finite;
pub use point::{Point, point_from};
pub use polynomial::Polynomial;
pub(crate) use rounding::{before_rounding, significant_digits};
pub(crate) use scaled::{Scaled, jittered};
pub(crate) use survey::Survey;
pub use system::System;
pub(crate) use system::wrong_dimension;
pub(crate) use taylor::{Divisor, Expansion, Taylor};
pub(crate) use text::imaginary_unit;
pub(crate) use units::{STEEP_DEGREE, Units, candidate_units, has_natural_units, units_by_size};
