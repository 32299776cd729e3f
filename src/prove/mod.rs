//! The search for witnesses. Nothing here is trusted: all that it finds goes through `check`.

mod checker;
mod count;
mod exact;
mod nearby;
mod non_isolation;
mod prover;
mod root;

pub(crate) use count::{counted, counted_within, with_count};
pub(crate) use exact::{AlgebraicRoot, algebraic_ring, check_at_exact_root, with_algebraic_root};
pub(crate) use non_isolation::{briefly_if_underdetermined, with_proof_of_non_isolation};
pub(crate) use prover::{ProofOptions, prove, prove_without_table};
pub use root::Root;
