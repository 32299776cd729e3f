//! The cells that were given up, merged into a few boxes.

use super::groups::groups;
use crate::kernel::{exactly, hull, meet, width};
use crate::runtime::Gather;
use crate::scalar::{Enclosure, Interval, Range, Rational, Scalar};
use crate::solve::unresolved::{Reason, Unresolved};

/// The cells that were given up for one reason are split in two this many times, which gives at most 16 boxes.
const HALVINGS: usize = 4;
/// Boxes are kept apart only if together they fill less than this share of the volume of their hull.
const WORTH_KEEPING_APART: f64 = 0.7;
/// A side is halved only if the middles of the boxes spread over this share of it.
const SPREAD: f64 = 0.25;
/// The ends are rounded outward to this many digits beyond those that they share.
const DIGITS: usize = 3;

type Boxes = Vec<Vec<Interval>>;

#[derive(Default)]
pub(super) struct UnresolvedBoxes {
    by_reason: Vec<(Reason, Boxes)>,
}

impl UnresolvedBoxes {
    pub fn add(&mut self, reason: &Reason, boxes: Boxes) {
        if boxes.is_empty() {
            return;
        }
        log::debug!("{} cells are given up: {}", boxes.len(), reason.text);
        match self.by_reason.iter_mut().find(|entry| entry.0 == *reason) {
            Some((_, earlier)) => earlier.extend(merged(boxes)),
            None => self.by_reason.push((reason.clone(), merged(boxes))),
        }
    }

    pub fn meets(&self, sides: &[Interval]) -> bool {
        self.by_reason.iter().flat_map(|entry| &entry.1).any(|other| meet(other, sides))
    }

    /// Boxes with short decimals as ends, which hold all that was added within these sides.
    pub fn into_boxes(self, sides: &[Range]) -> Vec<Unresolved> {
        let mut all = Vec::new();
        for (reason, boxes) in self.by_reason {
            for bounds in merged(boxes) {
                let bounds = bounds.iter().zip(sides).map(|(own, side)| shown(own, side)).gather();
                all.push(reason.clone().for_box(bounds));
            }
        }
        all
    }
}

fn shown(own: &Interval, side: &Range) -> [Rational; 4] {
    let Range { lo, hi } = exactly(own);
    let [lo, hi] = [lo, hi].map(|end| end.clamp(side.lo.clone(), side.hi.clone()));
    let shared = (lo.log2_magnitude() - (&hi - &lo).log2_magnitude()) * std::f64::consts::LOG10_2;
    let shared = if shared.is_finite() { shared.max(0.0) as usize } else { f64::DIGITS as usize };
    let Range { lo, hi } = Range { lo, hi }.rounded(DIGITS + shared);
    [lo, hi, Rational::default(), Rational::default()]
}

/// Covers each connected component with an equal number of boxes. If there are too many components, they are covered
/// together.
fn merged(boxes: Boxes) -> Boxes {
    let groups = groups(&boxes);
    let Some(halvings) = HALVINGS.checked_sub(groups.len().next_power_of_two().ilog2() as usize)
    else {
        return cover(boxes, HALVINGS);
    };
    let of_group =
        |members: &[usize]| cover(members.iter().map(|&i| boxes[i].clone()).gather(), halvings);
    groups.iter().flat_map(|group| of_group(&group.members)).gather()
}

/// Few boxes that hold these.
fn cover(boxes: Boxes, halvings: usize) -> Boxes {
    let whole = hull(&boxes);
    let spread = |k: usize| {
        let middles: Boxes = boxes.iter().map(|sides| vec![sides[k].midpoint().into()]).gather();
        hull(&middles)[0]
    };
    let spreads: Vec<Interval> = (0..whole.len()).map(spread).gather();
    let share = |side: &Interval, k: usize| {
        width(side).max(f64::MIN_POSITIVE) / width(&whole[k]).max(f64::MIN_POSITIVE)
    };
    // The sides along which the boxes spread are halved in turn, so that the result does not depend on the units.
    let mut turns = (0..whole.len()).map(|k| (k + halvings) % whole.len());
    let Some(k) = turns.find(|&k| halvings > 0 && share(&spreads[k], k) > SPREAD) else {
        return vec![whole];
    };
    let halves: (Boxes, Boxes) =
        boxes.into_iter().partition(|sides| sides[k].midpoint() < spreads[k].midpoint());
    let halves = <[Boxes; 2]>::from(halves).into_iter().filter(|half| !half.is_empty());
    let parts: Boxes = halves.flat_map(|half| cover(half, halvings - 1)).gather();
    let volume = |sides: &Vec<Interval>| {
        sides.iter().zip(0..).map(|(side, k)| share(side, k)).product::<f64>()
    };
    if parts.iter().map(volume).sum::<f64>() < WORTH_KEEPING_APART { parts } else { vec![whole] }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(x: f64, y: f64) -> Vec<Interval> {
        vec![Interval::new(x, x + 1.0), Interval::new(y, y + 1.0)]
    }

    #[test]
    fn a_block_becomes_one_box_and_a_diagonal_a_few_that_hold_it() {
        let block = (0..400).map(|i| square((i / 20).into(), (i % 20).into()));
        assert_eq!(merged(block.collect()), [[Interval::new(0.0, 20.0); 2]]);
        let diagonal = Vec::from_iter((0..1000).map(|i| square(i.into(), i.into())));
        let few = merged(diagonal.clone());
        assert_eq!(few.len(), 16);
        assert!(diagonal.iter().all(|own| few.iter().any(|outer| hull([own, outer]) == *outer)));
    }
}
