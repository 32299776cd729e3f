//! The search for witnesses. Nothing here is trusted: all that it finds goes through the kernel.

mod checker;
mod count;
mod exact;
mod family;
mod groebner;
mod inflation;
mod nearby;
mod non_isolation;
mod options;
mod prover;
mod root;

pub(crate) use count::{
    WORK_OF_ROUNDS, counted, counted_at_low_order, counted_like, counted_within, with_count,
};
pub(crate) use exact::{AlgebraicRoot, algebraic_ring, check_at_exact_root, with_algebraic_root};
pub(crate) use family::RegularBox;
pub(crate) use groebner::modular_run;
pub(crate) use inflation::box_around;
pub(crate) use non_isolation::{briefly_if_underdetermined, with_proof_of_non_isolation};
pub(crate) use options::ProofOptions;
pub(crate) use prover::Prover;

pub use inflation::{Inclusion, rump_search, try_rump_search};
pub use root::Root;
