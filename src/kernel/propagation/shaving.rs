//! Shaving: propagation on slices of one side, and the hull of what is left of them.
//!
//! Slices are refuted from both ends inward, and the rest is tried as one. The hull narrows every node, not only that side.
//! This is the algorithm 3BCID of Trombettoni and Chabert.

use super::enclosures::{Enclosures, NO_ROOT, NoRoot};
use crate::scalar::QuickInterval;

/// The nodes that every slice so far has narrowed, with the hull of their intervals; `None` until a slice is not refuted.
type Hull = Option<Vec<(usize, QuickInterval)>>;

impl Enclosures<'_> {
    /// Cuts side k into this many slices. Returns the bits by which the volume has shrunk.
    pub fn shave(&mut self, k: usize, slices: usize) -> Result<f64, NoRoot> {
        let side = self.values[k];
        if slices == 0 || !side.is_bounded() {
            return Ok(0.0);
        }
        let cut = |i: usize| match i < slices {
            true => side.hi.min(side.lo + side.width() * (i as f64 / slices as f64)),
            false => side.hi,
        };
        let mut hull = None;
        let mut may_hold_root = |from: usize, to: usize| {
            self.try_slice(k, QuickInterval { lo: cut(from), hi: cut(to) }, &mut hull)
        };
        let first = (0..slices).find(|&i| may_hold_root(i, i + 1)).ok_or(NO_ROOT)?;
        if let Some(last) = (first + 1..slices).rfind(|&i| may_hold_root(i, i + 1))
            && first + 1 < last
        {
            may_hold_root(first + 1, last);
        }
        let mut bits = 0.0;
        for (node, value) in hull.unwrap_or_default() {
            if node < self.graph.variables && value != self.values[node] && !self.is_resolved(node)
            {
                bits += (self.values[node].width() / value.width()).log2();
            }
            self.values[node] = value;
        }
        Ok(bits)
    }

    /// Propagates on a slice, adds what is left to the hull, and undoes the changes. Returns whether anything was left.
    fn try_slice(&mut self, k: usize, slice: QuickInterval, hull: &mut Hull) -> bool {
        self.start_trail();
        let is_left = self.narrow(k, Some(slice), None).and_then(|()| self.propagate()).is_ok();
        let trail = self.trail.take().unwrap_or_default();
        match hull {
            _ if !is_left => {}
            Some(hull) => {
                hull.iter_mut().for_each(|(node, all)| *all = all.hull(self.values[*node]))
            }
            None => {
                *hull = Some(trail.iter().map(|&(node, _)| (node, self.values[node])).collect())
            }
        }
        for &(node, old) in trail.iter().rev() {
            self.values[node] = old;
        }
        self.spare_trail = trail;
        is_left
    }

    fn start_trail(&mut self) {
        self.spare_trail.clear();
        self.trail = Some(std::mem::take(&mut self.spare_trail));
    }
}

#[cfg(test)]
mod tests {
    use crate::kernel::propagation::enclosures::tests::{is_close, narrowed, propagated};

    #[test]
    fn slices_narrow_what_the_whole_side_cannot() {
        let (text, sides) = ("x + y = 1; x - y = 0", [(-8.0, 9.0); 2]);
        assert!(propagated(text, &sides).unwrap()[1].width() > 15.0);
        let shaved = narrowed(text, &sides, |enclosures| {
            (0..12).try_for_each(|_| enclosures.shave(0, 8).map(drop))
        })
        .unwrap();
        assert!(is_close(shaved[1], 0.5, 0.5));
    }

    #[test]
    fn roots_in_different_slices_all_stay() {
        let shaved = narrowed("x*y = 1; x = y", &[(-10.0, 10.0); 2], |enclosures| {
            enclosures.shave(1, 7).map(drop)
        })
        .unwrap();
        assert!(shaved[0].lo <= -1.0 && shaved[0].hi >= 1.0 && shaved[0].width() < 4.0);
    }
}
