//! The points from which a root is analysed, and which of them would lead nowhere new.

use num_traits::Zero;

use super::groups::Group;
use super::newton::{Descent, Rest};
use super::open_cells::OpenCells;
use super::step::Piece;
use crate::kernel::{ExclusionRegion, Position, Tier, around, meet, width};
use crate::runtime::{Control, Gather};
use crate::scalar::{Interval, Number, Range, Rational, max_magnitude};
use crate::system::System;

/// A side that is this thin beside the group's widest one, as shares of the box, counts as that wide.
const THIN: f64 = 1.0 / 1024.0;
/// A start is in doubt by at least this share of its cell, so a nearer root waits for smaller cells.
const LEAST_DOUBT: f64 = 1e-6;
/// A place is tried again once the doubt has fallen to this share.
const SHARPER: f64 = 1.0 / 65536.0;
/// Fractions are sought within the doubt, and within these parts of it, since it is mostly too large.
const SHARES_OF_DOUBT: [i64; 3] = [1, 4, 16];

/// A rough root.
#[derive(Clone)]
pub(super) struct Start {
    pub point: Vec<Number>,
    /// The root should lie in these.
    ranges: Vec<Range>,
    pub bounds: Vec<Interval>,
    /// The largest doubt, as a share of the box's side.
    doubt: f64,
    next: Next,
    /// Whether it looks like a simple root.
    pub is_simple: bool,
    /// Whether its cells cost too much to wait for a better one.
    is_urgent: bool,
}

/// What a start is good for.
#[derive(Clone, Copy)]
enum Next {
    Analysis,
    /// Newton's method may come nearer in this precision.
    Descent(Tier),
    /// It is only the middle of some cells.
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

    /// Where Newton's method comes to rest from the middle of a cell, if it stays near the cell's group.
    pub fn from_cell(
        descent: Descent,
        piece: &Piece,
        group: &Group,
        cells: &OpenCells,
    ) -> Option<Self> {
        let (whole, is_urgent) = (cells.whole, cells.is_urgent(group));
        let (own, scales) = (piece.cell.widths(), scales(piece, group, whole));
        let Rest { point, mut doubts, is_quick } =
            descent.from(&piece.cell.middle(), &scales, piece.tier)?;
        doubts.iter_mut().zip(own).for_each(|(doubt, own)| *doubt += LEAST_DOUBT * own);
        let next = piece.tier.next().filter(|_| !is_quick).map_or(Next::Analysis, Next::Descent);
        Some(Self { next, is_urgent, is_simple: is_quick, ..Self::new(point, &doubts, whole)? })
    }

    /// The middle of a group, for a root that Newton's method does not near.
    pub fn amid(group: &Group, cells: &OpenCells) -> Option<Self> {
        let (pieces, whole, is_urgent) = (cells.pieces, cells.whole, cells.is_urgent(group));
        let both = |a: Vec<Range>, b: Vec<Range>| a.iter().zip(&b).map(|(a, b)| a.hull(b)).gather();
        let ranges = group.members.iter().map(|&i| pieces[i].cell.ranges()).reduce(both)?;
        let middle = ranges.iter().map(|side| side.midpoint().into()).gather();
        Some(Self { next: Next::Nothing, is_urgent, ..Self::new(middle, &radii(&ranges), whole)? })
    }

    /// The start from which the analysis is quickest: a root in simple fractions, or a nearer point.
    ///
    /// `None` if it is not urgent, and nothing bears out that the equations do more than come near to zero.
    pub fn sharpened(&self, system: &System, whole: &[f64], control: &Control) -> Option<Self> {
        if let Some(exact) = self.exact_root(system, control) {
            return Self::new(exact, &vec![0.0; whole.len()], whole);
        }
        let descent = Descent { system, coefficients: None, regions: &[] };
        let nearer = |tier: Tier| {
            let Rest { point, doubts, is_quick } =
                descent.from(&self.point, &radii(&self.ranges), tier)?;
            // Longer floats cost a true multiple root more than they spare a cluster.
            let highest = if system.is_polynomial() { Tier::Long } else { Tier::DoubleDoubles };
            let next = tier
                .next()
                .filter(|&next| !is_quick && next <= highest)
                .map_or(Next::Analysis, Next::Descent);
            Some(Self { next, is_urgent: self.is_urgent, ..Self::new(point, &doubts, whole)? })
        };
        let nearer = match self.next {
            Next::Analysis => return Some(Self { is_urgent: true, ..self.clone() }),
            Next::Descent(tier) => nearer(tier),
            Next::Nothing => None,
        };
        match nearer {
            Some(nearer) => nearer.sharpened(system, whole, control),
            None => self.is_urgent.then(|| self.clone()),
        }
    }

    /// One prime is asked, since the analysis does not rely on the answer.
    fn exact_root(&self, system: &System, control: &Control) -> Option<Vec<Number>> {
        let simplest = |share: i64| -> Vec<Number> {
            let near = |side: &Range| {
                side.midpoint().simplest_within(&(side.radius() / share.into())).into()
            };
            self.ranges.iter().map(near).gather()
        };
        let is_root = |point: &Vec<Number>| {
            let taylor = system
                .check_exact_size(point, control)
                .and_then(|()| system.taylor_modulo(system.residues().0, point, 1));
            taylor.ok().flatten().is_some_and(|taylor| taylor.values().iter().all(Zero::is_zero))
        };
        SHARES_OF_DOUBT.into_iter().map(simplest).find(is_root)
    }

    pub fn may_lie_in(&self, sides: &[Range]) -> bool {
        self.ranges.iter().zip(sides).all(|(a, b)| a.meets(b))
    }

    /// Whether it would lead to the root of this zone.
    pub fn leads_to(&self, region: &ExclusionRegion) -> bool {
        let point =
            || self.ranges.iter().map(|side| Range::point(side.midpoint())).gather::<Vec<_>>();
        meet(&self.bounds, &region.reach)
            && (region.position(&self.ranges) != Position::Outside || region.clears(&point()))
    }

    /// Whether it would come to the same end as an earlier one.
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
fn scales(piece: &Piece, group: &Group, whole: &[f64]) -> Vec<f64> {
    // Floats round the hull of a narrow group far outward.
    let count = if piece.tier == Tier::Floats { f64::INFINITY } else { group.members.len() as f64 };
    let side = |(hull, own): (&Interval, f64)| width(hull).min(count * own);
    let widths: Vec<f64> = group.hull.iter().zip(piece.cell.widths()).map(side).gather();
    let (largest, widest) = (share(&widths, whole), max_magnitude(&widths));
    let least =
        |whole: f64| THIN * if whole > f64::MIN_POSITIVE { largest * whole } else { widest };
    widths
        .iter()
        .zip(whole)
        .map(|(own, &whole)| own.max(least(whole)).max(f64::MIN_POSITIVE))
        .gather()
}
