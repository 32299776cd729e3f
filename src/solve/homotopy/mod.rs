//! Approximations of all isolated roots of a square polynomial system, by path tracking. Nothing here is trusted.
//!
//! One homotopy leads from the binomial systems of the mixed cells to the input. A term whose coefficient is c in the
//! input, and whose slack in the cell is s, has the coefficient
//!
//! `exp(−s·u)·(c + (1 − exp(−u))·(c₀ − c))`
//!
//! with a random c₀ of modulus 1. The parameter u falls from ∞ to 0. The first factor is the polyhedral homotopy of Huber
//! and Sturmfels (1995), and the second moves the coefficients to the input's on the same way. Paths are followed in
//! τ = log u, in which they slow down evenly at a singular end, and grow evenly towards infinity.
//!
//! | file | job |
//! | --- | --- |
//! | `start` | the homotopy's data, and the points at which its paths start |
//! | `evaluation` | its values and its Jacobian, in any precision |
//! | `predictor`, `tracker` | one step along a path, and the last one to a regular root |
//! | `path` | a whole path at rising precision, and what kind of end it has |
//! | `clusters` | the groups of paths that end at one point |

mod clusters;
mod evaluation;
mod path;
mod predictor;
mod start;
mod tracker;

pub(super) use clusters::{center, clusters, spread};
pub(super) use path::{Care, End, track};
pub(super) use start::{Homotopy, has_full_mixed_volume};
