//! From a rough point to a root and its structure. Nothing here is trusted, and nothing here marks a result as proved.
//!
//! The pipeline tries the routes of this module in turn.
//!
//! | folder or file | job |
//! | --- | --- |
//! | `univariate/` | a starting point from the square-free part of one polynomial |
//! | `exact/` | the structure at an exact root, and the fractions or algebraic numbers behind a refined one |
//! | `numerical/` | Newton's method at a simple root, and the paper's integration in floating point |
//! | `scaling/` | the units in which ranks are decided |
//! | `components/` | whether the root lies on a curve or a larger set of roots |
//! | `failures/` | better explanations for a search that has failed |
//! | `request`, `thresholds` | the input of a search, and the main constants that tune it |

mod components;
mod exact;
mod failures;
mod numerical;
mod request;
mod scaling;
mod thresholds;
mod univariate;

pub(crate) use exact::{
    AlgebraicGuess, LargeRoot, algebraic_root, basis_at_point, by_exact_integration, exact_root,
    exact_root_at, if_nearest, rational_root, root_at_nearby_fractions, root_in_fractions,
    root_in_nearby_field, simplest_in, with_hilbert,
};
pub(crate) use failures::{off_singularities, unless_missed};
pub(crate) use numerical::{
    LadderSearch, Seed, Shortfall, accurate_simple_root, at_exact_root, at_exact_root_in, at_level,
    by_chosen_method, clear_simple_root, cluster_within_tolerance, locate_in_floats,
    lost_in_refinement, own_root, root_or_cluster, structure_at, without_table_yet,
};
#[cfg(test)]
pub(crate) use request::with_request;
pub(crate) use request::{Context, Request};
pub(crate) use scaling::first_units;
pub(crate) use thresholds::{GAP, GUARD_BITS, INWARD, LAST_PATIENCE, QUICK_SEARCH, SMALL};
pub(crate) use univariate::{
    Guess, coefficients, guesses_of, horner, square_free, start_from_square_free_part,
};

/// What the coefficients are taken to be.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Coefficients {
    Exact,
    /// Known only to the digits that the input shows.
    Rounded,
    /// Accurate to working precision.
    Working,
}
