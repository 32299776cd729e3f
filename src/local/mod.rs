//! TODO

mod deferred;
mod integration;
mod order;
mod ring;
pub(crate) mod standard_basis;
mod structure;
mod table;

pub(crate) use deferred::{Completion, Deferred};
pub use integration::Method;
pub(crate) use integration::{
    CLEAR_PIVOT, Dual, ExactRoot, Outline, Pivoting, Plan, Ranks, Reach, closed_under_division,
    in_monomial_order, integrate, integrate_with, least_multiplicity, outgrown,
};
pub use order::Order;
pub use ring::LocalRing;
pub(crate) use standard_basis::{
    Budgets, Equation, LARGE, MOST_DUAL_TERMS, PrimalBasis, hilbert_of_orders,
};
pub use structure::Structure;
pub(crate) use table::{Functionals, Staircase, Table, apply_dual, apply_dual_to_gradient};
