//! Proofs. `docs/proofs.md` states each claim as a theorem.
//!
//! `check` is what a sceptic must read: it takes its witnesses on no trust, and computes in
//! enclosures or exactly. `find` only looks for witnesses.

mod certificate;
mod check;
mod find;
mod root;

pub use certificate::Claim;
pub use check::{
    AlgebraicPoint, Certificate, Inclusion, Isolation, rump_search, rump_test, try_rump_search,
    try_rump_test,
};
pub(crate) use check::{
    Embedding, FEW_DIGITS, Polydiscs, RELATIVE_ROUNDING, Recipe, Side, Statement, Witness, check,
    check_count, stated_deflation, stated_table, times_unit,
};
pub(crate) use find::{
    AlgebraicRoot, Wishes, algebraic_ring, briefly_if_underdetermined, check_at_exact_root,
    counted, counted_within, prove, prove_without_table, with_algebraic_root, with_count,
    with_proof_of_non_isolation,
};
pub use root::Root;
