//! The open cells of one round, in their connected groups.

use super::groups::{Group, groups};
use super::strategy::SearchCell;
use crate::runtime::Gather;
use crate::scalar::{Interval, RANK_BITS};

/// A group of this many cells is too expensive to keep subdividing until a better start turns up.
const LARGE_GROUP: usize = 64;

pub(super) struct OpenCells<'a> {
    pub all: &'a [SearchCell],
    /// The widths of the box.
    pub whole: &'a [f64],
    /// Each cell, rounded outward to floats.
    pub bounds: Vec<Vec<Interval>>,
    pub groups: Vec<Group>,
}

impl Group {
    pub fn is_large(&self) -> bool {
        self.members.len() >= LARGE_GROUP
    }
}

impl<'a> OpenCells<'a> {
    pub fn new(all: &'a [SearchCell], whole: &'a [f64]) -> Self {
        let bounds: Vec<Vec<Interval>> = all.iter().map(|cell| cell.cell().bounds()).gather();
        Self { all, whole, groups: groups(&bounds), bounds }
    }

    pub fn members(&self, group: &'a Group) -> impl Iterator<Item = &'a SearchCell> {
        let cells = self.all;
        group.members.iter().map(move |&i| &cells[i])
    }

    /// The number of steps that led to a cell, divided by the number of variables.
    pub fn depth(&self, cell: &SearchCell) -> usize {
        cell.depth / self.whole.len()
    }

    /// Whether the group needs a start at once, even a poor one: it is large, or has reached the highest precision
    /// level.
    pub fn is_urgent(&self, group: &Group) -> bool {
        group.is_large() || group.members.iter().any(|&i| self.all[i].bits == RANK_BITS)
    }
}
