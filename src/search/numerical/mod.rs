//! TODO

pub(crate) mod assemble;
mod candidates;
mod confirm;
mod findings;
mod growth;
mod levels;
mod method;
pub(crate) mod named;
mod polish;
mod refine;
mod simple;
mod solver;
mod state;

pub(crate) use assemble::{from_exact, negligible, unscaled, without_table_yet};
pub(crate) use confirm::{Trial, Verdict};
pub(crate) use findings::Found;
pub(crate) use levels::{
    DD_BITS, Job, Ladder, Rung, Widest, next_rung, polished_in_long_floats, widened,
};
pub(crate) use method::{OnItsRung, by_chosen_method, structure_at};
pub(crate) use named::locate_in_floats;
pub(crate) use polish::{Seed, lost_in_refinement};
pub(crate) use refine::Refined;
pub(crate) use simple::clear_simple_root;
#[cfg(test)]
pub(crate) use solver::double_root;
pub(crate) use solver::{Solver, difference, distance, unless_undecided};
pub(crate) use state::{Goal, Located, SearchState};
