//! One step on an open cell: it is excluded, narrowed, cut in two, or given a higher precision.

use num_traits::Zero;

use super::multipliers::Diagnosis;
use crate::kernel::subdivision::ranges;
use crate::kernel::{
    Cell, Equations, ExclusionRegion, Flaw, Narrowed, Narrowing, Tier, branch_point, intersection,
    of_equations,
};
use crate::runtime::Gather;
use crate::scalar::Interval;

/// The side that would be cut is left whole if narrowing has brought it to this share.
const HALVED: f64 = 0.5;
/// So is the cell if any side has come to this share, since its next model will differ much.
const COLLAPSED: f64 = 1.0 / 16.0;
/// Below this curvature the equations are as good as linear, and only errors can stop the narrowing.
const STRAIGHT: f64 = 1.0 / 1024.0;
/// From this curvature on, the slopes vary by their own size, and no test shows them to be regular.
const BENT: f64 = 1.0;
/// Narrowing keeps each side above this share of the widest one, so that powers of it do not underflow.
const THINNEST: f64 = 1e-18;
/// So many cuts of each side have removed what overflows only because the box is wide.
const CUTS_BEFORE_LONG_FLOATS: usize = 12;
/// A step of up to this many nanoseconds is never put off.
const CHEAP_STEP: f64 = 5e5;
/// A side that is not above this width has no room for errors above the least float.
const LEAST_WIDTH: f64 = 1e-280;

/// A cell, and what steers the work on it.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub cell: Cell,
    pub tier: Tier,
    /// The steps that led to it.
    pub depth: usize,
    /// Its share of the subdivision, which each cut halves.
    pub weight: f64,
    pub obstacle: Option<Obstacle>,
    /// Whether it seems to hold roots that cannot be told apart, for which more precision is in vain.
    pub is_hopeless: bool,
    /// That of the last model, summed over the variables.
    curvature: f64,
    /// For each side, the steps since it last became much narrower.
    ages: Vec<u32>,
}

/// Why the last step on a piece could do little but cut it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// A call has a pole or a cut.
    Singular(Flaw),
    /// Errors blur the equations in the highest precision that is tried.
    Blurred,
    /// No side can be cut.
    Indivisible,
}

/// What all steps on one box share.
pub(crate) struct Stepper<'a> {
    pub equations: &'a Equations,
    /// The widths of the whole box.
    pub whole: &'a [f64],
    pub regions: &'a [&'a ExclusionRegion],
}

impl Piece {
    pub(crate) fn new(cell: Cell) -> Self {
        let ages = vec![0; cell.widths().len()];
        Self {
            cell,
            tier: Tier::Floats,
            depth: 0,
            weight: 1.0,
            obstacle: None,
            is_hopeless: false,
            curvature: 0.0,
            ages,
        }
    }

    fn cut(mut self, side: Option<usize>) -> Vec<Self> {
        let halves = side.and_then(|k| {
            Some((k, self.cell.halves(k).or_else(|| self.cell.clone().recentered().halves(k))?))
        });
        let Some((k, halves)) = halves else {
            return vec![Self { obstacle: Some(Obstacle::Indivisible), ..self }];
        };
        (self.ages[k], self.weight) = (0, self.weight / 2.0);
        halves.into_iter().map(|cell| Self { cell, ages: self.ages.clone(), ..self }).gather()
    }

    /// The side with the highest score. One that has waited long counts for more, so that none starves.
    fn side_to_cut(&self, score: &dyn Fn(usize) -> f64) -> Option<usize> {
        let widths = self.cell.widths();
        let urgency = |k: usize| score(k) * f64::from(1 + self.ages[k]).powi(2);
        (0..widths.len())
            .filter(|&k| widths[k] > LEAST_WIDTH)
            .max_by(|&a, &b| urgency(a).total_cmp(&urgency(b)))
    }
}

impl Stepper<'_> {
    /// Pieces that hold all roots of this one but those of the zones.
    pub fn step(&self, piece: &Piece) -> Vec<Piece> {
        let bounds = piece.cell.bounds();
        // More equations than variables are never all straight.
        let may_be_injective = piece.curvature < BENT || !self.equations.system.is_square();
        let covers = |region: &&ExclusionRegion| {
            region.clears_cell(&piece.cell, &bounds)
                || (may_be_injective && region.is_alone_in(&piece.cell, &bounds, piece.tier))
        };
        if self.regions.iter().any(covers) {
            return Vec::new();
        }
        let Equations { system, intervals, is_dense, .. } = self.equations;
        let values = if *is_dense { Vec::new() } else { of_equations(system, intervals, &bounds) };
        if values.iter().flatten().any(|value| intersection(value, &Interval::zero()).is_none()) {
            return Vec::new();
        }
        let ages = piece.ages.iter().map(|age| age + 1).gather();
        let next = Piece {
            cell: piece.cell.clone(),
            depth: piece.depth + 1,
            obstacle: None,
            ages,
            ..*piece
        };
        let flaw =
            values.iter().filter_map(|value| value.err()).max_by_key(|flaw| flaw.is_everywhere);
        if flaw.is_some() {
            return self.cut_widest(Piece { obstacle: flaw.map(Obstacle::Singular), ..next });
        }
        match self.narrowed(piece) {
            Some(Narrowed::Empty) => Vec::new(),
            Some(Narrowed::To(cell, diagnosis)) => {
                self.go_on(Piece { cell, ..next }, piece, &diagnosis)
            }
            None => {
                let obstacle = branch_point(system, intervals, &bounds).map(Obstacle::Singular);
                self.cut_widest(Piece { obstacle, ..next })
            }
        }
    }

    fn narrowed(&self, piece: &Piece) -> Option<Narrowed> {
        let widths = piece.cell.widths();
        let widest = widths.iter().copied().fold(0.0, f64::max);
        let share =
            widths.iter().zip(self.whole).map(|(own, whole)| own / whole).fold(0.0, f64::max);
        let least = |whole: &f64| (THINNEST * widest.min(share * whole)).max(LEAST_WIDTH);
        let least: Vec<f64> = self.whole.iter().map(least).gather();
        let in_tier =
            |tier| self.equations.run(tier, Narrowing { cell: &piece.cell, least: &least })?;
        // Long floats do not overflow. Where they are dear, a wide cell is better cut down to size.
        let is_worth_it = || {
            piece.depth >= CUTS_BEFORE_LONG_FLOATS * self.whole.len()
                || self.equations.cost(Tier::Long, self.equations.order) <= CHEAP_STEP
        };
        in_tier(piece.tier).or_else(|| {
            in_tier(Some(Tier::Long).filter(|&long| long > piece.tier && is_worth_it())?)
        })
    }

    /// What follows the narrowing of `old` to `piece`.
    fn go_on(&self, mut piece: Piece, old: &Piece, diagnosis: &Diagnosis) -> Vec<Piece> {
        let side = piece.side_to_cut(&|k| diagnosis.curvatures[k]);
        piece.curvature =
            if diagnosis.is_blurred { 0.0 } else { diagnosis.curvatures.iter().sum() };
        let mut has_progress = false;
        for (k, (new, old)) in piece.cell.widths().into_iter().zip(old.cell.widths()).enumerate() {
            if new < HALVED * old {
                piece.ages[k] = 0;
                has_progress |= side == Some(k) || new < COLLAPSED * old;
            }
        }
        if piece.tier > Tier::Floats {
            piece.cell = piece.cell.recentered();
        }
        let is_straight = diagnosis.curvatures.iter().all(|&curvature| curvature < STRAIGHT);
        if has_progress {
            return vec![piece];
        } else if !diagnosis.is_blurred && !is_straight {
            return piece.cut(side);
        }
        let may_gain = !piece.is_hopeless && !self.equations.has_intervals;
        match piece.tier.next().filter(|_| may_gain) {
            Some(tier) => vec![Piece { tier, cell: piece.cell.recentered(), ..piece }],
            None => self.cut_widest(Piece { obstacle: Some(Obstacle::Blurred), ..piece }),
        }
    }

    fn cut_widest(&self, piece: Piece) -> Vec<Piece> {
        let widths = piece.cell.widths();
        let side = piece.side_to_cut(&|k| widths[k] / self.whole[k]);
        piece.cut(side)
    }
}
