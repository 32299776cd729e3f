//! Exclusion regions: neighbourhoods of a known root that are proved to hold no other root.

use std::sync::Arc;

use super::cell::{Cell, around, hull, meet, width};
use super::equations::{CellEnclosure, Equations};
use super::model::Model;
use crate::kernel::claim::Claim;
use crate::kernel::matrices::verified_rank;
use crate::kernel::propagation::has_at_most_one_root;
use crate::kernel::{Certificate, Side, sides_meet};
use crate::precision::Job;
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Enclosure, Interval, Number, Range, Rational, max_magnitude};
use crate::system::System;

/// A model has no slope along a side of width zero, so each side is widened by this share of the widest one.
const FLATTEST: f64 = 1e-30;

/// What a certificate proves of the real roots of its system.
pub(crate) struct ExclusionRegion {
    /// Holds the roots that the certificate is about.
    enclosure: Vec<Side>,
    /// Its real parts, rounded outward.
    pub bounds: Vec<Interval>,
    /// Whether it is proved that none of these roots is real.
    is_off_real_space: bool,
    /// Holds no other real root.
    exclusion_box: Option<Vec<Range>>,
    /// The same, rounded outward.
    pub exclusion_bounds: Vec<Interval>,
    /// The square system, if the enclosure holds one real root of it, which is simple.
    simple: Option<Arc<Equations>>,
}

/// Where the roots of an exclusion region lie, relative to a real box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Position {
    Inside,
    OnTheEdge,
    Outside,
}

impl ExclusionRegion {
    /// `square` must be the certificate's system. `None` if the certificate proves nothing of the system's own roots.
    pub(in crate::kernel) fn new(
        certificate: &Certificate,
        square: Option<&Arc<Equations>>,
    ) -> Option<Self> {
        let (enclosure, exclusion_box) = (certificate.enclosure()?, certificate.exclusion_box());
        let bounds: Vec<Interval> = enclosure.iter().map(|side| around(&side[0])).gather();
        let exclusion_bounds = exclusion_box
            .as_ref()
            .map_or_else(|| bounds.clone(), |sides| sides.iter().map(around).gather());
        let is_simple = certificate.multiplicity() == 1 && certificate.claim() == Claim::Exact;
        let simple = square.filter(|_| is_simple && certificate.is_real()).cloned();
        // The narrowest enclosure may miss an axis that the certificate's box meets.
        let misses_axis = |x: &Number| !x.ranges()[1].meets(&Range::default());
        let is_off_real_space = certificate.root_enclosure()?.iter().any(misses_axis);
        Some(Self { enclosure, bounds, is_off_real_space, exclusion_box, exclusion_bounds, simple })
    }

    /// Whether the two may be about the same root.
    pub fn meets(&self, other: &Self) -> bool {
        meet(&self.bounds, &other.bounds) && sides_meet(&self.enclosure, &other.enclosure)
    }

    pub fn position(&self, sides: &[Range]) -> Position {
        let pairs = || self.enclosure.iter().zip(sides);
        // An infinite end also holds the numbers beyond the one that stands for it.
        let clamped = |Range { lo, hi }: &Range| {
            let [lo, hi] =
                [lo, hi].map(|end| end.clone().clamp(-Range::infinity(), Range::infinity()));
            Range { lo, hi }
        };
        let meets = |re: &Range, side: &Range| {
            re.meets(side) || (!side.is_bounded() && clamped(re).meets(side))
        };
        let holds = |side: &Range, re: &Range| {
            side.contains(re) || (!side.is_bounded() && side.contains(&clamped(re)))
        };
        if self.is_off_real_space || pairs().any(|([re, _], side)| !meets(re, side)) {
            Position::Outside
        } else if pairs().all(|([re, _], side)| holds(side, re)) {
            Position::Inside
        } else {
            Position::OnTheEdge
        }
    }

    /// Whether it is proved that no real root in the enclosure solves these other equations.
    pub fn misses(&self, others: &System) -> bool {
        let real_part = |[re, _]: &Side| Number::from_ranges([re.clone(), Range::default()]);
        others.has_no_root_in(&self.enclosure.iter().map(real_part).gather::<Vec<_>>())
    }

    /// Whether this real box lies inside the exclusion box, and so holds no other root.
    pub fn excludes_others_in(&self, sides: &[Range]) -> bool {
        let holds = |exclusion_box: &Vec<Range>| {
            exclusion_box.iter().zip(sides).all(|(a, b)| a.contains(b))
        };
        self.exclusion_box.as_ref().is_some_and(holds)
    }

    /// The same for a cell, which has these bounds.
    pub(super) fn excludes_others_in_cell(&self, cell: &Cell, bounds: &[Interval]) -> bool {
        let may_fit = |(exclusion_bounds, own): (&Interval, f64)| own <= width(exclusion_bounds);
        meet(&self.exclusion_bounds, bounds)
            && self.exclusion_bounds.iter().zip(cell.widths()).all(may_fit)
            && self.excludes_others_in(&cell.ranges())
    }

    pub fn is_simple(&self) -> bool {
        self.simple.is_some()
    }

    /// Whether interval slopes show that the hull of a box and of a simple root holds no other.
    pub(super) fn is_alone_by_slopes(&self, bounds: &[Interval]) -> bool {
        self.simple.as_ref().is_some_and(|square| {
            has_at_most_one_root(square.graph(), &hull([&self.bounds, &bounds.to_vec()]))
        })
    }

    /// Whether a Taylor model shows that a cell near a simple root holds no other.
    pub(super) fn is_alone_in(&self, cell: &Cell, bounds: &[Interval], bits: usize) -> bool {
        let is_near = |(root, side): (&Interval, &Interval)| {
            side.lo() - width(side) <= root.hi() && root.lo() <= side.hi() + width(side)
        };
        let square = self.simple.as_ref().filter(|_| self.bounds.iter().zip(bounds).all(is_near));
        square
            .and_then(|square| Some(square.run(bits, IsInjective(square, self.joined_with(cell)?))))
            == Some(true)
    }

    /// A cell that holds this one and the root.
    fn joined_with(&self, cell: &Cell) -> Option<Cell> {
        let margin =
            Rational::from_float(FLATTEST * max_magnitude(&cell.widths()) + f64::MIN_POSITIVE)?;
        let side = |(own, [root, _]): (Range, &Side)| {
            let Range { lo, hi } = own.hull(root);
            Range { lo: &lo - &margin, hi: &hi + &margin }
        };
        let sides: Vec<Range> = cell.ranges().into_iter().zip(&self.enclosure).map(side).gather();
        sides.iter().all(|side| width(&around(side)).is_finite()).then(|| Cell::new(&sides))
    }
}

/// The box, widened in each direction by its own width.
pub(crate) fn tripled(sides: &[Interval]) -> Vec<Interval> {
    sides.iter().map(|side| *side + Interval::symmetric(width(side))).gather()
}

/// Tests whether every matrix in the enclosure of the Jacobian on a cell is nonsingular. The cell then holds at most
/// one root.
struct IsInjective<'a>(&'a Equations, Cell);

impl<E: CellEnclosure> Job<E> for IsInjective<'_> {
    type Output = bool;

    fn run(self, arithmetic: Arithmetic<E>) -> bool {
        Model::new(arithmetic, self.0, &self.1, self.0.order())
            .is_some_and(|model| verified_rank(&model.slopes()) == model.variables)
    }
}
