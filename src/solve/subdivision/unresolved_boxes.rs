//! The cells that were given up, merged into a few boxes.

use super::groups::groups;
use crate::kernel::{exactly, hull, meet, width};
use crate::runtime::Gather;
use crate::scalar::{Interval, Range, Rational, Scalar};
use crate::solve::unresolved::{Cause, Reason, Unresolved};

/// The cells that were given up for one reason are covered by at most this many boxes.
const FEW_BOXES: usize = 16;
/// Those of a search that was stopped get more, since the user may go on from them.
const MANY_BOXES: usize = 1024;
/// A box is not divided if its cells fill this share of its volume.
const FULL_ENOUGH: f64 = 0.7;
/// The ends are rounded outward to this many digits beyond those that they share.
const DIGITS: usize = 3;

type Boxes = Vec<Vec<Interval>>;

#[derive(Default)]
pub(super) struct UnresolvedBoxes {
    by_reason: Vec<(Reason, Boxes)>,
}

fn most_boxes(reason: &Reason) -> usize {
    if matches!(reason.cause, Cause::Limit | Cause::Cancelled) { MANY_BOXES } else { FEW_BOXES }
}

impl UnresolvedBoxes {
    /// Neighbours in the list should mostly be neighbours in space.
    pub fn add(&mut self, reason: &Reason, boxes: Boxes) {
        if boxes.is_empty() {
            return;
        }
        log::debug!("{} cells are given up: {}", boxes.len(), reason.text);
        let few = merged(boxes, most_boxes(reason));
        match self.by_reason.iter_mut().find(|entry| entry.0 == *reason) {
            Some((_, earlier)) => earlier.extend(few),
            None => self.by_reason.push((reason.clone(), few)),
        }
    }

    pub fn meets(&self, sides: &[Interval]) -> bool {
        self.by_reason.iter().flat_map(|entry| &entry.1).any(|other| meet(other, sides))
    }

    /// Boxes with short decimals as ends, which hold all that was added within these sides.
    pub fn into_boxes(self, sides: &[Range]) -> Vec<Unresolved> {
        let mut all = Vec::new();
        for (reason, boxes) in self.by_reason {
            for bounds in merged(boxes, most_boxes(&reason)) {
                let bounds = bounds.iter().zip(sides).map(|(own, side)| shown(own, side)).gather();
                all.push(reason.clone().for_box(bounds));
            }
        }
        all
    }
}

/// The share of the volume of the sides that these boxes fill.
pub(super) fn share_of_volume(boxes: &[Unresolved], sides: &[Range]) -> f64 {
    let share = |rest: &Unresolved| {
        let pairs = rest.bounds.iter().zip(sides).filter(|(_, side)| side.lo < side.hi);
        let shares = pairs.map(|([lo, hi, ..], side)| ((hi - lo) / (&side.hi - &side.lo)).to_f64());
        shares.product::<f64>().max(f64::MIN_POSITIVE)
    };
    boxes.iter().map(share).fold(0.0, |sum, share| (sum + share).min(1.0))
}

fn shown(own: &Interval, side: &Range) -> [Rational; 4] {
    let Range { lo, hi } = exactly(own);
    let [lo, hi] = [lo, hi].map(|end| end.clamp(side.lo.clone(), side.hi.clone()));
    let shared = (lo.log2_magnitude() - (&hi - &lo).log2_magnitude()) * std::f64::consts::LOG10_2;
    let shared = if shared.is_finite() { shared.max(0.0) as usize } else { f64::DIGITS as usize };
    let Range { lo, hi } = Range { lo, hi }.rounded(DIGITS + shared);
    [lo, hi, Rational::default(), Rational::default()]
}

/// The logarithm of a box's volume as a share of a larger one's. Sides of width zero in both do not count.
fn log_share(sides: &[Interval], whole: &[Interval]) -> f64 {
    let (mut product, mut logarithm) = (1.0f64, 0.0);
    for (side, whole) in sides.iter().zip(whole).filter(|pair| width(pair.1) > 0.0) {
        product *= (width(side) / width(whole)).max(f64::EPSILON * f64::EPSILON);
        // The product of a thousand shares would underflow.
        if product < f64::MIN_POSITIVE.sqrt() {
            logarithm += std::mem::replace(&mut product, 1.0).ln();
        }
    }
    logarithm + product.ln()
}

/// Covers each connected component with an equal number of boxes. If there are many components, they are covered together.
fn merged(boxes: Boxes, most: usize) -> Boxes {
    let groups = groups(&boxes);
    if groups.len() > FEW_BOXES {
        return cover(&boxes, most);
    }
    let of_group = |members: &[usize]| {
        cover(&members.iter().map(|&i| boxes[i].clone()).gather::<Boxes>(), most / groups.len())
    };
    groups.iter().flat_map(|group| of_group(&group.members)).gather()
}

/// Boxes that follow one another in the list.
struct Run<'a> {
    boxes: &'a [Vec<Interval>],
    /// The logarithm of the volume of their hull; `None` if they fill enough of it.
    size: Option<f64>,
}

/// At most so many boxes that hold these. The list is divided into runs, always the one with the largest hull next.
fn cover<'a>(boxes: &'a [Vec<Interval>], most: usize) -> Boxes {
    let whole = hull(boxes);
    let run = |boxes: &'a [Vec<Interval>]| {
        let own = hull(boxes);
        let filled: f64 = boxes.iter().map(|sides| log_share(sides, &own).exp()).sum();
        Run {
            boxes,
            size: (boxes.len() > 1 && filled < FULL_ENOUGH).then(|| log_share(&own, &whole)),
        }
    };
    let mut runs = vec![run(boxes)];
    while runs.len() < most {
        let sizes = runs.iter().enumerate().filter_map(|(i, run)| Some((i, run.size?)));
        let Some((largest, _)) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        let boxes = runs[largest].boxes;
        let (first, second) = boxes.split_at(best_division(boxes));
        runs.splice(largest..=largest, [run(first), run(second)]);
    }
    runs.iter().map(|run| hull(run.boxes)).gather()
}

/// The length of the first of two runs whose hulls have the least volume. That is often a cut of the subdivision.
fn best_division(boxes: &[Vec<Interval>]) -> usize {
    /// Of divisions that are equally good to this share of the volume, the most even one is taken.
    const TIE: f64 = 0.05;
    let (whole, count) = (hull(boxes), boxes.len());
    let growing = |boxes: &mut dyn Iterator<Item = &Vec<Interval>>| -> Vec<f64> {
        let mut so_far: Option<Vec<Interval>> = None;
        let volume = |sides: &Vec<Interval>| {
            let all = hull(so_far.iter().chain([sides]));
            log_share(so_far.insert(all), &whole).exp()
        };
        boxes.map(volume).gather()
    };
    let (before, after) = (growing(&mut boxes.iter()), growing(&mut boxes.iter().rev()));
    let cost = |i: usize| {
        before[i - 1] + after[count - 1 - i] + TIE * (2.0 * i as f64 / count as f64 - 1.0).abs()
    };
    (1..count).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).expect("there are two boxes")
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
        assert_eq!(merged(block.collect(), 16), [[Interval::new(0.0, 20.0); 2]]);
        let diagonal = Vec::from_iter((0..1000).map(|i| square(i.into(), i.into())));
        let few = merged(diagonal.clone(), 16);
        assert_eq!(few.len(), 16);
        assert!(diagonal.iter().all(|own| few.iter().any(|outer| hull([own, outer]) == *outer)));
    }
}
