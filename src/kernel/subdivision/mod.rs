//! The proof that a box holds no roots but known ones.
//!
//! | file | job |
//! | --- | --- |
//! | `paving` | the open cells, and whether any is left |
//! | `remaining` | the only ways to make a cell smaller |
//! | `model`, `contraction` | the tests on a cell's Taylor model, in any precision |
//! | `region` | the tests that a cell holds no root other than a known one |
//! | `cell`, `equations` | a part of the box, and the equations at each level of precision |

mod cell;
mod contraction;
mod equations;
mod model;
mod paving;
mod region;
mod remaining;

pub(crate) use cell::{Cell, around, exactly, hull, meet, simplest_point, width};
pub(crate) use contraction::{CofactorSizes, Multipliers};
pub(crate) use equations::{CellEnclosure, Equations};
pub(crate) use model::Model;
pub(crate) use paving::{OpenCell, Paving};
pub(crate) use region::{ExclusionRegion, Position, tripled};
pub(crate) use remaining::{Calls, Contraction, Domain, RemainingCells};
