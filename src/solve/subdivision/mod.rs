//! TODO

mod branch_and_prune;
mod cofactors;
mod failures;
mod groups;
mod multipliers;
mod newton;
mod old_starts;
mod one_root;
mod open_cells;
mod sampling;
mod starts;
mod step;
mod unresolved_boxes;

pub(crate) use branch_and_prune::BranchAndPrune;
pub(crate) use cofactors::{Effort, step_cost};
pub(crate) use multipliers::{Diagnosis, Orthogonal};
pub(crate) use one_root::{
    Place, place_of_point, place_of_structure, pulled_into_box, simplest_in, within_box,
};
pub(crate) use step::{Piece, Stepper};
