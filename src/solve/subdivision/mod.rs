//! The choices of a search in a box. The kernel makes every test on a cell, so nothing here is trusted.
//!
//! | file | decides |
//! | --- | --- |
//! | `branch_and_prune` | the rounds: a step on each cell, and then new roots. Read it first |
//! | `strategy/` | which tests a cell gets, and where it is cut |
//! | `open_cells`, `groups` | which open cells are connected |
//! | `sampling`, `newton`, `starts` | from which points a root is certified |
//! | `failures`, `unresolved_boxes` | which cells are given up, and the few boxes that cover them |
//! | `one_root`, `box_starts` | one root in a box, for `certify` and the other jobs on one root |
//! | `emptiness` | how long a box that should hold no root is subdivided |

mod box_starts;
mod branch_and_prune;
mod emptiness;
mod failures;
mod groups;
mod newton;
mod one_root;
mod open_cells;
mod sampling;
mod starts;
mod strategy;
mod unresolved_boxes;

pub(crate) use branch_and_prune::BranchAndPrune;
pub(crate) use emptiness::is_free_of_roots;
pub(crate) use one_root::{Place, isolated_root, place_of_point, place_of_structure};
