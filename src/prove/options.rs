//! What a proof should try for.

use crate::kernel::{Certificate, Claim};
use crate::runtime::Control;

#[derive(Clone, Copy)]
pub(crate) struct ProofOptions {
    pub strongest: Claim,
    /// Whether the count is asked for. If not, it is tried where the claim is not `exact`.
    pub isolate: bool,
    /// Whether an algebraic root is looked for.
    pub seeks_field: bool,
    /// Whether the proof by bounds is tried.
    pub tries_bounds: bool,
}

impl ProofOptions {
    /// The budget for a root's count. One that nobody asked for gets half of an attempt's work.
    pub fn for_count<'a>(&self, control: &Control<'a>) -> Control<'a> {
        control.for_share_of_attempt(if self.isolate { 1 } else { 2 })
    }

    pub fn lacks_count(&self, certificate: &Certificate) -> bool {
        let is_due = certificate.claim() != Claim::Exact && certificate.system().is_square();
        (self.isolate || is_due) && certificate.isolation().is_none()
    }
}
