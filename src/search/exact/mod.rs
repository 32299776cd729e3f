//! Exact roots: their structure, and their reconstruction as fractions or algebraic numbers from a refined point.

mod algebraic;
mod cone_directions;
mod fractions;
mod integration;
mod large_roots;
mod lattice;
mod nearest_algebraic;
mod nearest_root;
mod ranks;
mod rational;
mod separation;
mod standard_basis;
mod table;

pub(crate) use algebraic::{AlgebraicGuess, algebraic_root};
pub(crate) use fractions::{exact_root, root_in_fractions, simplest_in};
pub(crate) use integration::by_exact_integration;
pub(crate) use large_roots::{LargeRoot, root_at_nearby_fractions, root_in_nearby_field};
pub(crate) use nearest_root::if_nearest;
pub(crate) use ranks::{exact_root_at, structure_at_root};
pub(crate) use rational::{RationalGuess, rational_root, simplest_root, simplest_root_or_finer};
pub(crate) use standard_basis::basis_at_point;
pub(crate) use table::with_hilbert;
