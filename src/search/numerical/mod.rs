//! The paper's integration in floating point, from a rough point.
//!
//! | file | decides |
//! | --- | --- |
//! | `simple` | whether Newton's method alone will do |
//! | `ladder`, `polish` | in which precision to search, and whether a finer one agrees |
//! | `named` | what the coefficients are taken to be, in a precision that the user named |
//! | `state` | in which units to search, and what all precisions share |
//! | `plausibility` | whether a tolerance explains the structure that some units gave |
//! | `candidates`, `growth` | which candidate structures to try, and from which point |
//! | `solver`, `refine`, `confirm` | whether one candidate holds in one precision |
//! | `findings`, `assemble` | which of those that hold is the answer, and its [`Structure`](crate::Structure) |
//! | `method` | the dual space at a given point, by the method that the user chose |

mod accurate;
mod assemble;
mod candidates;
mod confirm;
mod findings;
mod growth;
mod ladder;
mod method;
mod named;
mod plausibility;
mod polish;
mod refine;
mod simple;
mod solver;
mod state;
#[cfg(test)]
pub(super) mod testing;

pub(crate) use accurate::{Shortfall, accurate_simple_root};
pub(crate) use assemble::{from_exact, negligible, unscaled, without_table_yet};
pub(crate) use confirm::{CandidateTest, Verdict};
pub(crate) use findings::Found;
pub(crate) use ladder::{
    LadderSearch, at_exact_root, cluster_within_tolerance, own_root, root_or_cluster, search_levels,
};
pub(crate) use method::{by_chosen_method, structure_at};
pub(crate) use named::{at_exact_root_in, locate_in_floats};
pub(crate) use polish::{Seed, at_level, lost_in_refinement};
pub(crate) use refine::Refined;
pub(crate) use simple::clear_simple_root;
pub(crate) use solver::Solver;
pub(crate) use state::{Goal, Located, SearchState};
