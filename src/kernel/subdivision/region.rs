//! The surroundings of a known root, in which a cell holds no other.

use std::sync::Arc;

use super::cell::{Arithmetic, Cell, around, meet, width};
use super::equations::{Equations, InTier, Tier};
use super::model::Model;
use crate::kernel::claim::Claim;
use crate::kernel::matrices::verified_rank;
use crate::kernel::{Certificate, Side};
use crate::runtime::Gather;
use crate::scalar::{Enclosure, Interval, Number, Range, Rational, max_magnitude};
use crate::system::System;

/// A model has no slope along a flat side, so each side gets this share of the widest one as a margin.
const FLATTEST: f64 = 1e-30;

/// What a certificate proves of the real roots of its system.
#[derive(Clone)]
pub(crate) struct ExclusionRegion {
    /// Holds the roots that the certificate is about.
    enclosure: Vec<Side>,
    /// Its real parts, rounded outward.
    pub bounds: Vec<Interval>,
    /// Holds no other real root.
    clearing: Option<Vec<Range>>,
    /// The same, rounded outward.
    pub reach: Vec<Interval>,
    /// The square system, if the enclosure holds one real root of it, which is simple.
    simple: Option<Arc<Equations>>,
}

/// Where the roots of a zone are, seen from a real box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Position {
    Inside,
    OnTheEdge,
    Outside,
}

impl ExclusionRegion {
    /// `None` if the certificate proves nothing of the system's own roots.
    pub fn new(certificate: &Certificate, square: Option<&Arc<Equations>>) -> Option<Self> {
        let (enclosure, clearing) = (certificate.enclosure()?, certificate.clearing());
        let bounds: Vec<Interval> = enclosure.iter().map(|side| around(&side[0])).gather();
        let reach = clearing
            .as_ref()
            .map_or_else(|| bounds.clone(), |sides| sides.iter().map(around).gather());
        let is_simple = certificate.multiplicity() == 1 && certificate.claim() == Claim::Exact;
        let simple = square
            .filter(|square| {
                is_simple && certificate.is_real() && square.system == *certificate.system()
            })
            .cloned();
        Some(Self { enclosure, bounds, clearing, reach, simple })
    }

    /// Whether the two may be about the same root.
    pub fn meets(&self, other: &Self) -> bool {
        let mut parts = self.enclosure.iter().flatten().zip(other.enclosure.iter().flatten());
        meet(&self.bounds, &other.bounds) && parts.all(|(a, b)| a.meets(b))
    }

    pub fn position(&self, sides: &[Range]) -> Position {
        let pairs = || self.enclosure.iter().zip(sides);
        if pairs().any(|([re, im], side)| !re.meets(side) || !im.meets(&Range::default())) {
            Position::Outside
        } else if pairs().all(|([re, _], side)| side.contains(re)) {
            Position::Inside
        } else {
            Position::OnTheEdge
        }
    }

    /// The real parts of the enclosure.
    pub fn real_parts(&self) -> Vec<Number> {
        self.enclosure
            .iter()
            .map(|[re, _]| Number::from_ranges([re.clone(), Range::default()]))
            .gather()
    }

    /// Whether this real box lies where no other root is.
    pub fn clears(&self, sides: &[Range]) -> bool {
        let holds = |clearing: &Vec<Range>| clearing.iter().zip(sides).all(|(a, b)| a.contains(b));
        self.clearing.as_ref().is_some_and(holds)
    }

    /// The same for a cell, which has these bounds.
    pub(crate) fn clears_cell(&self, cell: &Cell, bounds: &[Interval]) -> bool {
        let may_fit = |(reach, own): (&Interval, f64)| own <= width(reach);
        meet(&self.reach, bounds)
            && self.reach.iter().zip(cell.widths()).all(may_fit)
            && self.clears(&cell.ranges())
    }

    /// Whether a cell beside a simple root is proved to hold no other.
    pub(crate) fn is_alone_in(&self, cell: &Cell, bounds: &[Interval], tier: Tier) -> bool {
        let is_near = |(root, side): (&Interval, &Interval)| {
            side.lo() - width(side) <= root.hi() && root.lo() <= side.hi() + width(side)
        };
        let square = self.simple.as_ref().filter(|_| self.bounds.iter().zip(bounds).all(is_near));
        square.and_then(|square| square.run(tier, IsInjective(self.joined_with(cell)?)))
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

/// Whether these are all complex roots of one polynomial in one variable: as many as its degree, and distinct.
pub(crate) fn are_all_roots(system: &System, certificates: &[&Certificate]) -> bool {
    let ([polynomial], [_]) = (system.equations(), system.variables()) else { return false };
    let regions: Option<Vec<ExclusionRegion>> =
        certificates.iter().map(|root| ExclusionRegion::new(root, None)).gather();
    let count: usize = certificates.iter().map(|root| root.multiplicity()).sum();
    let is_nonzero = polynomial.terms().any(|term| !term.1.contains(&0.into()));
    is_nonzero
        && count == polynomial.degree()
        && regions.is_some_and(|regions| first_repeat(&regions).is_none())
}

/// Two zones that may be about the same root.
pub(crate) fn first_repeat(regions: &[ExclusionRegion]) -> Option<(usize, usize)> {
    (0..regions.len())
        .find_map(|i| Some((regions[..i].iter().position(|other| other.meets(&regions[i]))?, i)))
}

/// A box with its neighbours of the same size.
pub(crate) fn tripled(sides: &[Interval]) -> Vec<Interval> {
    sides.iter().map(|side| *side + Interval::symmetric(width(side))).gather()
}

/// Whether each matrix of slopes on a cell is regular. Two roots there are then equal.
struct IsInjective(Cell);

impl InTier for IsInjective {
    type Output = bool;

    #[inline(never)]
    fn run<E: Arithmetic>(self, square: &Equations, coefficients: &[E]) -> bool {
        Model::new(&square.system, coefficients, &self.0, square.order)
            .is_some_and(|model| verified_rank(&model.slopes()) == model.variables)
    }
}
