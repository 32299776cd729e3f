//! The open cells of one round, in their connected groups.

use super::groups::{Group, groups};
use super::step::Piece;
use crate::kernel::{Paving, Tier};
use crate::runtime::Gather;
use crate::scalar::Interval;

/// A group of this many cells costs too much to wait on.
const CROWD: usize = 64;

pub(super) struct OpenCells<'a> {
    pub pieces: &'a [Piece],
    /// The widths of the box.
    pub whole: &'a [f64],
    /// One for each piece.
    pub bounds: Vec<Vec<Interval>>,
    pub groups: Vec<Group>,
}

impl Group {
    pub fn is_crowd(&self) -> bool {
        self.members.len() >= CROWD
    }
}

impl<'a> OpenCells<'a> {
    pub fn of(paving: &'a Paving) -> Self {
        let bounds: Vec<Vec<Interval>> =
            paving.open().iter().map(|piece| piece.cell.bounds()).gather();
        Self { pieces: paving.open(), whole: paving.whole(), groups: groups(&bounds), bounds }
    }

    pub fn members(&self, group: &'a Group) -> impl Iterator<Item = &'a Piece> {
        let pieces = self.pieces;
        group.members.iter().map(move |&i| &pieces[i])
    }

    /// The steps for each variable that a piece has behind it.
    pub fn depth(&self, piece: &Piece) -> usize {
        piece.depth / self.whole.len()
    }

    /// Whether the group cannot wait for a better start.
    pub fn is_urgent(&self, group: &Group) -> bool {
        group.is_crowd() || group.members.iter().any(|&i| self.pieces[i].tier == Tier::Longest)
    }
}
