//! Searches under a tolerance. Their lists are about the family of all systems within it.
//!
//! Each entry has two certificates: the input's own, which the user reads, and one for the family. The kernel's list
//! and the tests on cells see only the family.
//!
//! | file | job |
//! | --- | --- |
//! | `clusters` | which roots count as one, and their two certificates |
//! | `examination` | whether a cluster is new, and whether it may have a real root in the box |
//! | `far_roots` | with no box, the proof that no system of the family has a real root far out |

mod clusters;
mod examination;
mod far_roots;

pub(super) use clusters::with_rising_tolerance;
pub(super) use far_roots::{bounded_sides, completed_in_parts, confirmed_for_family};
