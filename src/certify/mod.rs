//! Proofs. `docs/proofs.md` states each claim as a theorem.
//!
//! `rump`, `checks`, `isolation` and `non_isolation` are what a sceptic must read: they take their witnesses
//! on no trust, and compute in enclosures or exactly. `prover` only looks for witnesses.

mod balanced;
mod certificate;
mod checker;
mod checks;
mod isolation;
mod non_isolation;
mod prover;
mod rump;
mod witness;

pub use certificate::{Certificate, Claim, Root};
pub(crate) use checks::{Side, check, stated_deflation, stated_table};
pub use isolation::Isolation;
pub(crate) use isolation::check_isolation;
pub(crate) use non_isolation::with_proof_of_non_isolation;
pub(crate) use prover::prove;
pub use rump::{Inclusion, rump_search, rump_test, try_rump_search, try_rump_test};
pub(crate) use witness::Witness;
