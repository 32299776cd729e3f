//! The points from which a root is analysed, and which of them would lead nowhere new.

use super::groups::Group;
use super::newton::{LocalNewton, Settled};
use super::open_cells::OpenCells;
use super::strategy::SearchCell;
use crate::kernel::{ExclusionRegion, Position, around, meet, width};
use crate::precision::{DD_BITS, F64_BITS, LONG_BITS, next_level};
use crate::runtime::{Control, Gather};
use crate::scalar::{Interval, Number, Range, Rational, max_magnitude};
use crate::search::root_in_fractions;
use crate::system::System;

/// The least scale of a variable, as a share of the group's widest side. Sides are measured relative to the box.
const THIN: f64 = 1.0 / 1024.0;
/// A resolved cell is so narrow that rounding errors would look like slow convergence. Its sides count this many times.
const STRETCH: f64 = 4096.0;
/// A start's error estimate is at least this share of its cell. So a second root that is nearer than this is tried only
/// once the cells are smaller.
const LEAST_DOUBT: f64 = 1e-6;
/// A start at the same place is tried again once its error estimate has shrunk to this share.
const SHARPER: f64 = 1.0 / 65536.0;

/// An approximate root, from which an analysis may start.
#[derive(Clone)]
pub(crate) struct Start {
    pub point: Vec<Number>,
    /// The root should lie in these.
    ranges: Vec<Range>,
    pub bounds: Vec<Interval>,
    /// The largest error estimate of a coordinate, as a share of the box's side.
    doubt: f64,
    next: Next,
    /// Whether it looks like a simple root.
    pub is_simple: bool,
    /// Whether its cells are too expensive to keep subdividing until a better start turns up.
    is_urgent: bool,
}

/// What to do next with a start.
#[derive(Clone, Copy)]
enum Next {
    Analysis,
    /// Newton's method may come nearer in this precision.
    Newton(usize),
    /// It is only the middle of a group of cells, and is not refined.
    Nothing,
}

impl Start {
    fn new(point: Vec<Number>, doubts: &[f64], whole: &[f64]) -> Option<Self> {
        let range = |(x, &doubt): (&Number, &f64)| {
            Some(Range::around(x.as_rational()?, &Rational::from_float(doubt)?))
        };
        let ranges: Vec<Range> = point.iter().zip(doubts).map(range).gather::<Option<_>>()?;
        let (bounds, doubt) = (ranges.iter().map(around).gather(), share(doubts, whole));
        Some(Self {
            point,
            bounds,
            ranges,
            doubt,
            next: Next::Analysis,
            is_simple: false,
            is_urgent: true,
        })
    }

    pub fn exactly_at(root: Vec<Number>, whole: &[f64]) -> Option<Self> {
        Self::new(root, &vec![0.0; whole.len()], whole)
    }

    /// Where Newton's method settles from the middle of a cell, if it stays near the cell's group.
    pub fn from_cell(
        newton: LocalNewton,
        cell: &SearchCell,
        group: &Group,
        cells: &OpenCells,
    ) -> Option<Self> {
        let (whole, is_urgent) = (cells.whole, cells.is_urgent(group));
        let (own, scales) = (cell.cell().widths(), scales(cell, group, whole));
        let Settled { point, mut doubts, is_quick } =
            newton.from(&cell.cell().middle(), &scales, cell.bits)?;
        doubts.iter_mut().zip(own).for_each(|(doubt, own)| *doubt += LEAST_DOUBT * own);
        let next = next_level(cell.bits).filter(|_| !is_quick).map_or(Next::Analysis, Next::Newton);
        Some(Self { next, is_urgent, is_simple: is_quick, ..Self::new(point, &doubts, whole)? })
    }

    /// The middle of a group, for a root that Newton's method does not approach.
    pub fn at_group_center(group: &Group, cells: &OpenCells) -> Option<Self> {
        let (all, whole, is_urgent) = (cells.all, cells.whole, cells.is_urgent(group));
        let both = |a: Vec<Range>, b: Vec<Range>| a.iter().zip(&b).map(|(a, b)| a.hull(b)).gather();
        let ranges = group.members.iter().map(|&i| all[i].cell().ranges()).reduce(both)?;
        let middle = ranges.iter().map(|side| side.midpoint().into()).gather();
        Some(Self { next: Next::Nothing, is_urgent, ..Self::new(middle, &radii(&ranges), whole)? })
    }

    /// The start from which the analysis is quickest: a root in simple fractions, or a nearer point.
    ///
    /// `None` if the start is not urgent and nothing confirms a root, since the equations may only come close to zero.
    /// Under a tolerance it is enough that the equations of the `family` may vanish there.
    pub fn sharpened(
        &self,
        system: &System,
        family: Option<&System>,
        whole: &[f64],
        control: &Control,
    ) -> Option<Self> {
        if let Some(exact) = self.root_in_fractions(system, control) {
            return Self::exactly_at(exact, whole);
        } else if matches!(self.next, Next::Analysis)
            || family.is_some_and(|family| family.may_vanish_at(&self.point))
        {
            return Some(Self { is_urgent: true, ..self.clone() });
        }
        let newton = LocalNewton { system, coefficients: None, regions: &[] };
        let nearer = |bits: usize| {
            let Settled { point, doubts, is_quick } =
                newton.from(&self.point, &radii(&self.ranges), bits)?;
            // Still longer floats would waste more work on a true multiple root than they save on a cluster.
            let highest = if system.is_polynomial() { LONG_BITS } else { DD_BITS };
            let next = next_level(bits)
                .filter(|&next| !is_quick && next <= highest)
                .map_or(Next::Analysis, Next::Newton);
            Some(Self { next, is_urgent: self.is_urgent, ..Self::new(point, &doubts, whole)? })
        };
        let nearer = if let Next::Newton(bits) = self.next { nearer(bits) } else { None };
        match nearer {
            Some(nearer) => nearer.sharpened(system, family, whole, control),
            None => self.is_urgent.then(|| self.clone()),
        }
    }

    /// An exact root among the simplest fractions within the error estimate.
    fn root_in_fractions(&self, system: &System, control: &Control) -> Option<Vec<Number>> {
        root_in_fractions(
            system,
            &self.point,
            &|k| self.ranges[k].radius(),
            self.is_simple,
            control,
        )
    }

    pub fn may_lie_in(&self, sides: &[Range]) -> bool {
        self.ranges.iter().zip(sides).all(|(a, b)| a.meets(b))
    }

    /// Whether it would lead to the root of this exclusion region.
    pub fn leads_to(&self, region: &ExclusionRegion) -> bool {
        let point =
            || self.ranges.iter().map(|side| Range::point(side.midpoint())).gather::<Vec<_>>();
        meet(&self.bounds, &region.exclusion_bounds)
            && (region.position(&self.ranges) != Position::Outside
                || region.excludes_others_in(&point()))
    }

    /// Whether its analysis would have the same result as that of an earlier start.
    pub fn repeats(&self, earlier: &Self) -> bool {
        meet(&self.bounds, &earlier.bounds)
            && self.is_urgent <= earlier.is_urgent
            && self.doubt >= SHARPER * earlier.doubt
            && self.may_lie_in(&earlier.ranges)
    }
}

fn radii(ranges: &[Range]) -> Vec<f64> {
    ranges.iter().map(|side| side.radius().to_f64().max(f64::MIN_POSITIVE)).gather()
}

/// The largest of the widths, each as a share of the box's.
pub(super) fn share(widths: &[f64], whole: &[f64]) -> f64 {
    let shares = widths.iter().zip(whole).filter(|pair| *pair.1 > f64::MIN_POSITIVE);
    shares.map(|(own, whole)| own / whole).fold(0.0, f64::max)
}

/// The group's size in each variable, by which Newton's steps are measured.
fn scales(cell: &SearchCell, group: &Group, whole: &[f64]) -> Vec<f64> {
    // The hull is rounded outward to floats, which greatly overstates the size of a narrow group.
    let count = if cell.bits == F64_BITS { f64::INFINITY } else { group.members.len() as f64 };
    let stretch = if cell.is_resolved && cell.bits == F64_BITS { STRETCH } else { 1.0 };
    let side = |(hull, own): (&Interval, f64)| stretch * width(hull).min(count * own);
    let widths: Vec<f64> = group.hull.iter().zip(cell.cell().widths()).map(side).gather();
    let (largest, widest) = (share(&widths, whole), max_magnitude(&widths));
    let least =
        |whole: f64| THIN * if whole > f64::MIN_POSITIVE { largest * whole } else { widest };
    widths
        .iter()
        .zip(whole)
        .map(|(own, &whole)| own.max(least(whole)).max(f64::MIN_POSITIVE))
        .gather()
}
