//! One part of the box, which may be far narrower than the gap between two floats.

use std::sync::Arc;

use num_traits::Zero;

use super::equations::CellEnclosure;
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Enclosure, Interval, Number, Precision, Range, Rational};

/// A cell gets a new origin once a side's relative width is below this. The side's ends then still differ in 20 bits.
const NARROW: f64 = 1.0 / (1u64 << 32) as f64;

#[derive(Debug)]
struct Origin {
    point: Vec<Rational>,
    enclosure: Vec<Interval>,
}

/// The closed box `origin + sides`.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    /// `None` is the point 0.
    origin: Option<Arc<Origin>>,
    sides: Vec<Interval>,
}

pub(crate) fn width(side: &Interval) -> f64 {
    side.hi() - side.lo()
}

fn is_narrow(side: &Interval) -> bool {
    width(side) < NARROW * side.upper_bound()
}

/// The range, rounded outward to floats.
pub(crate) fn around(range: &Range) -> Interval {
    Interval::new(range.lo.float_bounds().0, range.hi.float_bounds().1)
}

/// The exact range of a bounded interval.
pub(crate) fn exactly(side: &Interval) -> Range {
    let end = |end: f64| Rational::from_float(end).expect("a cell is bounded");
    Range { lo: end(side.lo()), hi: end(side.hi()) }
}

/// The point of the simplest fractions in a bounded, closed box.
pub(crate) fn simplest_point(sides: &[Interval]) -> Vec<Number> {
    let simplest = |side: Range| {
        let inner = side.midpoint().simplest_within(&side.radius());
        [inner, side.lo, side.hi].into_iter().min_by_key(Rational::bits).unwrap_or_default().into()
    };
    sides.iter().map(exactly).map(simplest).gather()
}

pub(crate) fn intersection(a: &Interval, b: &Interval) -> Option<Interval> {
    let (lo, hi) = (a.lo().max(b.lo()), a.hi().min(b.hi()));
    (lo <= hi).then(|| Interval::new(lo, hi))
}

/// Whether two boxes share a point.
pub(crate) fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.lo() <= b.hi() && b.lo() <= a.hi())
}

/// The smallest box that contains all of these. There must be at least one.
pub(crate) fn hull<'a>(boxes: impl IntoIterator<Item = &'a Vec<Interval>>) -> Vec<Interval> {
    let mut boxes = boxes.into_iter();
    let mut hull = boxes.next().expect("there is a box").clone();
    for sides in boxes {
        for (all, side) in hull.iter_mut().zip(sides) {
            *all = Interval::new(all.lo().min(side.lo()), all.hi().max(side.hi()));
        }
    }
    hull
}

impl Cell {
    /// A cell that holds the box, whose ends must lie within the range of floats.
    pub fn new(ranges: &[Range]) -> Self {
        let sides: Vec<Interval> = ranges.iter().map(around).gather();
        if sides.iter().zip(ranges).all(|(side, range)| range.lo == range.hi || !is_narrow(side)) {
            return Self { origin: None, sides };
        }
        let offsets =
            |range: &Range| around(&Range { lo: Rational::zero(), hi: &range.hi - &range.lo });
        Self::at(
            ranges.iter().map(|range| range.lo.clone()).gather(),
            ranges.iter().map(offsets).gather(),
        )
    }

    fn at(point: Vec<Rational>, sides: Vec<Interval>) -> Self {
        let enclosure = point.iter().map(|x| around(&Range::point(x.clone()))).gather();
        Self { origin: Some(Arc::new(Origin { point, enclosure })), sides }
    }

    pub fn widths(&self) -> Vec<f64> {
        self.sides.iter().map(width).gather()
    }

    /// The cell, rounded outward to floats.
    pub fn bounds(&self) -> Vec<Interval> {
        match &self.origin {
            None => self.sides.clone(),
            Some(origin) => self.sides.iter().zip(&origin.enclosure).map(|(a, b)| *a + *b).gather(),
        }
    }

    pub fn ranges(&self) -> Vec<Range> {
        let range = |(k, side): (usize, &Interval)| {
            let (Range { lo, hi }, origin) = (exactly(side), self.origin_at(k));
            Range { lo: &lo + &origin, hi: &hi + &origin }
        };
        self.sides.iter().enumerate().map(range).gather()
    }

    fn origin_at(&self, k: usize) -> Rational {
        self.origin.as_ref().map_or_else(Rational::zero, |origin| origin.point[k].clone())
    }

    /// The centre: the exact sum of the origin and of the sides' middles in floats.
    pub(super) fn center<E: CellEnclosure>(&self, arithmetic: Arithmetic<E>) -> Option<Vec<E>> {
        let coordinate = |(k, side): (usize, &Interval)| match &self.origin {
            None => Some(arithmetic.adopt(E::of(side.midpoint()))),
            Some(_) => {
                Some(arithmetic.number(&Number::from(self.origin_at(k)))? + E::of(side.midpoint()))
            }
        };
        self.sides.iter().enumerate().map(coordinate).gather()
    }

    pub fn middle(&self) -> Vec<Number> {
        let coordinate = |(k, side): (usize, &Interval)| {
            (self.origin_at(k) + Rational::from_f64(side.midpoint())).into()
        };
        self.sides.iter().enumerate().map(coordinate).gather()
    }

    /// The cell lies in `centre + radii·[−1, 1]ⁿ`.
    pub(super) fn radii(&self) -> Vec<f64> {
        self.sides.iter().map(|side| (*side - side.midpoint().into()).upper_bound()).gather()
    }

    /// The intersection of the cell with `centre + radii·shares`; `None` if it is empty.
    pub(super) fn part(&self, shares: &[Interval]) -> Option<Self> {
        let side = |((side, radius), share): ((&Interval, f64), &Interval)| {
            intersection(side, &(Interval::from(side.midpoint()) + *share * radius.into()))
        };
        let sides =
            self.sides.iter().zip(self.radii()).zip(shares).map(side).gather::<Option<_>>()?;
        Some(Self { origin: self.origin.clone(), sides })
    }

    /// The intersection of the cell with a box; `None` if it is empty.
    pub(super) fn within(&self, bounds: &[Interval]) -> Option<Self> {
        let side = |(k, (side, bound)): (usize, (&Interval, &Interval))| match &self.origin {
            None => intersection(side, bound),
            Some(origin) => intersection(side, &(*bound - origin.enclosure[k])),
        };
        let sides = self.sides.iter().zip(bounds).enumerate().map(side).gather::<Option<_>>()?;
        Some(Self { origin: self.origin.clone(), sides })
    }

    /// Two cells that cover this one, cut at this share of side `k`; `None` if no float lies inside the side.
    pub(super) fn halves(&self, k: usize, share: f64) -> Option<[Self; 2]> {
        let (lo, hi) = (self.sides[k].lo(), self.sides[k].hi());
        let cut = Some((1.0 - share) * lo + share * hi).filter(|&cut| lo < cut && cut < hi)?;
        Some([Interval::new(lo, cut), Interval::new(cut, hi)].map(|side| {
            let mut half = self.clone();
            half.sides[k] = side;
            half
        }))
    }

    /// A cell that contains this one. If a side is narrow, the origin moves to the centre, so that floats can resolve
    /// still narrower sides.
    pub(super) fn recentered(self) -> Self {
        if !self.sides.iter().any(is_narrow) {
            return self;
        }
        let moved = |(k, side): (usize, &Interval)| {
            let middle = Interval::from(side.midpoint());
            (self.origin_at(k) + exactly(&middle).lo, *side - middle)
        };
        let (point, sides): (Vec<_>, _) = self.sides.iter().enumerate().map(moved).unzip();
        Self::at(point, sides)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_goes_on_far_below_the_gap_between_floats() {
        let third: Rational = "1/3".parse().unwrap();
        let holds = |cell: &Cell| cell.ranges()[0].contains(&Range::point(third.clone()));
        let mut cell = Cell::new(&[exactly(&Interval::new(0.0, 1.0))]);
        for _ in 0..400 {
            cell = cell.recentered().halves(0, 0.5).unwrap().into_iter().find(holds).unwrap();
        }
        assert!(cell.widths()[0] < 1e-115 && meet(&cell.bounds(), &[(1.0 / 3.0).into()]));
    }
}
