//! The local ring of a root: dual spaces, standard bases, multiplication tables, and [`Structure`].

mod deferred;
mod facts;
mod integration;
mod order;
mod ring;
mod route;
pub(crate) mod standard_basis;
mod structure;
mod table;

pub(crate) use deferred::{Completion, Deferred};
pub(crate) use facts::{Facts, PerPoint};
pub(crate) use integration::{
    CLEAR_PIVOT, Dual, ExactRoot, ExactRoots, PartialBasis, Pivoting, Plan, Ranks, Reach,
    closed_under_division, in_monomial_order, integrate, integrate_with, least_multiplicity,
    least_pivot, outgrown, rows_of_sketch,
};
pub(crate) use route::{Answer, declined};
pub(crate) use standard_basis::{
    Budgets, Equation, LARGE, MOST_DUAL_TERMS, PrimalBasis, hilbert_of_orders,
};
pub(crate) use structure::{reported_exact_point, widened};
pub(crate) use table::{Functionals, Staircase, Table, apply_dual, apply_dual_to_gradient};

pub use integration::Method;
pub use order::Order;
pub use ring::LocalRing;
pub use route::StructureRoute;
pub use structure::Structure;
