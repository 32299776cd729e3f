//! The connected components of a union of boxes.

use std::ops::Range;

use crate::kernel::{hull, meet};
use crate::runtime::Gather;
use crate::scalar::Interval;

/// Boxes that touch one another, directly or through others.
pub(super) struct Group {
    /// Their indices in the list, ascending.
    pub members: Vec<usize>,
    pub hull: Vec<Interval>,
}

/// A node of a bounding-box tree, for a contiguous range of the list. The tree is efficient if neighbours in the list
/// are mostly neighbours in space.
struct Node {
    run: Range<usize>,
    hull: Vec<Interval>,
    halves: Option<Box<[Node; 2]>>,
    /// Whether its boxes are known to be of one group.
    is_one: bool,
}

/// A union-find structure: for each box, the index of an earlier one of its group, or its own.
struct Links(Vec<usize>);

impl Links {
    fn first(&mut self, mut i: usize) -> usize {
        while self.0[i] != i {
            self.0[i] = self.0[self.0[i]];
            i = self.0[i];
        }
        i
    }

    /// Builds the tree of a range of boxes, and links all those in it that touch.
    fn tree(&mut self, boxes: &[Vec<Interval>], run: Range<usize>) -> Node {
        if run.len() == 1 {
            return Node { hull: boxes[run.start].clone(), run, halves: None, is_one: true };
        }
        let middle = run.start + run.len() / 2;
        let [left, right] = [run.start..middle, middle..run.end].map(|half| self.tree(boxes, half));
        self.join(&left, &right);
        let is_one = run.clone().all(|i| self.first(i) == run.start);
        Node {
            run,
            hull: hull([&left.hull, &right.hull]),
            halves: Some(Box::new([left, right])),
            is_one,
        }
    }

    fn join(&mut self, a: &Node, b: &Node) {
        if !meet(&a.hull, &b.hull) {
            return;
        }
        let (first, second) = (self.first(a.run.start), self.first(b.run.start));
        let (larger, smaller) = if a.run.len() < b.run.len() { (b, a) } else { (a, b) };
        match &larger.halves {
            _ if a.is_one && b.is_one && first == second => {}
            Some(halves) => halves.iter().for_each(|half| self.join(half, smaller)),
            None => self.0[first.max(second)] = first.min(second),
        }
    }
}

/// The groups, in the order of their first members.
pub(super) fn groups(boxes: &[Vec<Interval>]) -> Vec<Group> {
    let mut links = Links((0..boxes.len()).gather());
    if !boxes.is_empty() {
        links.tree(boxes, 0..boxes.len());
    }
    let mut members = vec![Vec::new(); boxes.len()];
    (0..boxes.len()).for_each(|i| members[links.first(i)].push(i));
    let group =
        |members: Vec<usize>| Group { hull: hull(members.iter().map(|&i| &boxes[i])), members };
    members.into_iter().filter(|members| !members.is_empty()).map(group).gather()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_island_is_not_part_of_the_ring_around_it() {
        let squares = (0..25)
            .map(|i| [i / 5, i % 5])
            .filter(|at| at.contains(&0) || at.contains(&4) || *at == [2, 2]);
        let side = |k: i32| Interval::new(k.into(), f64::from(k + 1));
        let groups = groups(&Vec::from_iter(squares.map(|at| at.map(side).to_vec())));
        assert_eq!(Vec::from_iter(groups.iter().map(|group| group.members.len())), [16, 1]);
        assert_eq!(groups[1].hull, [side(2), side(2)]);
    }
}
