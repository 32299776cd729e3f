//! The proof options: which claims and which routes to try.

use crate::kernel::{Certificate, Claim};
use crate::runtime::Control;

#[derive(Clone, Copy)]
pub(crate) struct ProofOptions {
    pub strongest: Claim,
    /// Whether the root count is asked for. If not, it is still tried where the claim is not `exact`.
    pub isolate: bool,
    /// Whether the count is tried unasked. A caller that counts the roots itself turns this off.
    pub adds_count: bool,
    /// Whether a root is refined in long floats, to find fractions that its own digits do not show.
    pub seeks_long_fractions: bool,
    /// Whether an algebraic root is looked for.
    pub seeks_field: bool,
    /// Whether the proof by bounds is tried.
    pub tries_bounds: bool,
    /// Whether the proof from the ring at a point of fractions or square roots is tried.
    pub tries_rational_ring: bool,
}

impl ProofOptions {
    /// The budget for a root count: an attempt's work if the count was asked for, and else half of that.
    pub fn for_count<'a>(&self, control: &Control<'a>) -> Control<'a> {
        control.for_share_of_attempt(if self.isolate { 1 } else { 2 })
    }

    pub fn lacks_count(&self, certificate: &Certificate) -> bool {
        let is_due = certificate.claim() != Claim::Exact && certificate.system().is_square();
        (self.isolate || (self.adds_count && is_due)) && certificate.isolation().is_none()
    }
}
