//! Points from which a root is analysed: where Newton's method comes to rest from an open cell.

use super::groups::Group;
use crate::Result;
use crate::gather::Gather;
use crate::linalg::Dense;
use crate::paving::{Piece, Position, Tier, Zone, around, meet, width};
use crate::poly::System;
use crate::scalar::{
    Enclosure, Interval, Number, Range, Rational, convert, epsilon, exact_values, max_magnitude,
};
use crate::search::{GAP, Job, Ladder, Rung, least_step};

/// Newton's method rests once a step is this share of the group. The analysis does the rest faster.
const AT_REST: f64 = 1.0 / 16384.0;
/// Where the equations vanish within their errors, a step of this share will do.
const AT_REST_IN_NOISE: f64 = 1.0 / 16.0;
/// An iterate this many widths of the group away is on its way to another group's root.
const ASTRAY: f64 = 2.0;
/// Steps that shrink by this factor converge to a simple root, and go on to the last digit.
const QUADRATIC: f64 = 1.0 / 8.0;
/// A side that is this thin beside the group's widest one, as shares of the box, counts as that wide.
const THIN: f64 = 1.0 / 1024.0;
/// A start is in doubt by at least this share of its cell, so a nearer root waits for smaller cells.
const LEAST_DOUBT: f64 = 1e-6;
/// A place is tried again once the doubt has fallen to this share.
const SHARPER: f64 = 1.0 / 65536.0;

/// A rough root.
#[derive(Clone)]
pub(super) struct Start {
    pub point: Vec<Number>,
    /// The root should lie in these.
    ranges: Vec<Range>,
    pub bounds: Vec<Interval>,
    /// The largest doubt, as a share of the box's side.
    doubt: f64,
}

impl Start {
    fn new(point: Vec<Number>, doubts: &[f64], whole: &[f64]) -> Option<Self> {
        let range = |(x, &doubt): (&Number, &f64)| {
            Some(Range::around(x.as_rational()?, &Rational::from_float(doubt)?))
        };
        let ranges: Vec<Range> = point.iter().zip(doubts).map(range).gather::<Option<_>>()?;
        Some(Self {
            point,
            bounds: ranges.iter().map(around).gather(),
            ranges,
            doubt: share(doubts, whole),
        })
    }

    /// The middle of a group, for a root that Newton's method does not near.
    pub fn amid(group: &Group, pieces: &[Piece], whole: &[f64]) -> Option<Self> {
        let both = |a: Vec<Range>, b: Vec<Range>| {
            a.into_iter()
                .zip(b)
                .map(|(a, b)| Range { lo: a.lo.min(b.lo), hi: a.hi.max(b.hi) })
                .gather()
        };
        let ranges = group.members.iter().map(|&i| pieces[i].cell.ranges()).reduce(both)?;
        let doubts: Vec<f64> = ranges.iter().map(|side| side.radius().to_f64()).gather();
        let simplest = |side: &Range| {
            side.midpoint().simplest_within(&(side.radius() / Rational::from(2))).into()
        };
        Self::new(ranges.iter().map(simplest).gather(), &doubts, whole)
    }

    pub fn may_lie_in(&self, sides: &[Range]) -> bool {
        self.ranges.iter().zip(sides).all(|(a, b)| a.lo <= b.hi && b.lo <= a.hi)
    }

    /// Whether it would lead to the root of this zone.
    pub fn leads_to(&self, zone: &Zone) -> bool {
        let point =
            || self.ranges.iter().map(|side| Range::point(side.midpoint())).gather::<Vec<_>>();
        meet(&self.bounds, &zone.reach)
            && (zone.position(&self.ranges) != Position::Outside || zone.clears(&point()))
    }

    /// Whether it would come to the same end as an earlier one.
    pub fn repeats(&self, earlier: &Self) -> bool {
        meet(&self.bounds, &earlier.bounds)
            && self.doubt >= SHARPER * earlier.doubt
            && self.may_lie_in(&earlier.ranges)
    }
}

/// The largest of the widths, each as a share of the box's.
pub(super) fn share(widths: &[f64], whole: &[f64]) -> f64 {
    let shares = widths.iter().zip(whole).filter(|pair| *pair.1 > f64::MIN_POSITIVE);
    shares.map(|(own, whole)| own / whole).fold(0.0, f64::max)
}

/// Newton's method from the middle of a cell, for as long as it stays near the cell's group.
#[derive(Clone, Copy)]
pub(super) struct Descent<'a> {
    pub system: &'a System,
    /// The system's, in floats, if these hold them.
    pub coefficients: Option<&'a [f64]>,
    pub piece: &'a Piece,
    pub group: &'a Group,
    pub whole: &'a [f64],
    pub zones: &'a [&'a Zone],
}

impl Descent<'_> {
    pub fn start(self) -> Option<Start> {
        match (self.piece.tier, self.coefficients) {
            (Tier::Floats, Some(coefficients)) => self.descend(coefficients),
            (tier, Some(_)) => Ladder::builtin().run(tier.bits(), true, self),
            (tier, None) => Ladder::builtin().run(tier.max(Tier::Long).bits(), true, self),
        }
        .ok()?
    }

    /// The lengths by which steps are measured.
    fn scales(&self, is_in_floats: bool) -> Vec<f64> {
        // Floats round the hull of a narrow group far outward.
        let count = self.group.members.len() as f64;
        let side = |(hull, own): (&Interval, f64)| {
            if is_in_floats { width(hull) } else { width(hull).min(count * own) }
        };
        let widths: Vec<f64> =
            self.group.hull.iter().zip(self.piece.cell.widths()).map(side).gather();
        let (largest, widest) = (share(&widths, self.whole), max_magnitude(&widths));
        let least = |whole: f64| if whole > f64::MIN_POSITIVE { largest * whole } else { widest };
        widths
            .iter()
            .zip(self.whole)
            .map(|(own, &whole)| own.max(THIN * least(whole)).max(f64::MIN_POSITIVE))
            .gather()
    }

    #[inline(never)]
    fn descend<T: Rung>(self, coefficients: &[T]) -> Result<Option<Start>> {
        let is_in_floats = self.piece.tier == Tier::Floats;
        let (middle, scales): (Vec<T>, _) = (self.piece.cell.middle()?, self.scales(is_in_floats));
        let length = |step: &[T]| {
            max_magnitude(
                &step
                    .iter()
                    .zip(&scales)
                    .map(|(x, scale)| x.magnitude() / scale)
                    .gather::<Vec<_>>(),
            )
        };
        let (mut previous, mut is_lost) = (f64::INFINITY, false);
        let mut is_over = |point: &[T], step: f64| {
            let offset: Vec<T> =
                point.iter().zip(&middle).map(|(x, m)| x.clone() - m.clone()).gather();
            is_lost = length(&offset) > ASTRAY || (is_in_floats && self.is_in_a_zone(point));
            let is_slow = step >= QUADRATIC * std::mem::replace(&mut previous, step);
            is_lost || (is_slow && step <= AT_REST) || step <= epsilon::<T>()
        };
        let rest = least_step(self.system, coefficients, middle.clone(), &length, &mut is_over)?;
        let Some((point, step)) = rest else { return Ok(None) };
        let rests = length(&step) <= AT_REST
            || (length(&step) <= AT_REST_IN_NOISE && self.is_in_noise(&point));
        if !rests || (is_lost && previous <= length(&step)) {
            return Ok(None);
        }
        let doubt = |((x, step), own): ((&T, &T), f64)| {
            GAP * (step.magnitude() + epsilon::<T>() * x.magnitude()) + LEAST_DOUBT * own
        };
        let doubts: Vec<f64> =
            point.iter().zip(&step).zip(self.piece.cell.widths()).map(doubt).gather();
        Ok(Start::new(exact_values(&point)?, &doubts, self.whole))
    }

    fn is_in_a_zone<T: Rung>(&self, point: &[T]) -> bool {
        let is_inside =
            |(side, x): (&Interval, &T)| side.lo() < x.real_f64() && x.real_f64() < side.hi();
        self.zones.iter().any(|zone| zone.reach.iter().zip(point).all(is_inside))
    }

    /// Whether every equation vanishes within its rounding errors.
    fn is_in_noise<T: Rung>(&self, point: &[T]) -> bool {
        let values = exact_values(point)
            .and_then(|point| self.system.evaluate(&convert::<T::Enclosure>(&point)?));
        let has_zero =
            |value: &T::Enclosure| value.hull().is_some_and(|hull| hull.contains(&0.into()));
        values.is_ok_and(|values| values.iter().all(has_zero))
    }
}

impl Job for Descent<'_> {
    type Output = Option<Start>;

    fn run<T: Rung>(self, _: Dense<T>) -> Result<Option<Start>> {
        self.descend(&convert::<T>(self.system.coefficients())?)
    }
}
