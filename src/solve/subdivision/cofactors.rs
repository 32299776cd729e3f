//! When cofactors are worth their price.
//!
//! Along a flat valley, cutting alone needs very many cells. Once a round is dear enough, some of
//! its cells race: cofactors against as much work in cuts. The cheapest effort that wins is used on all.

use super::step::{Piece, Stepper};
use crate::Result;
use crate::kernel::{CofactorTest, Tier, order_for};
use crate::runtime::{Control, Gather, Workers};
use crate::system::{Grid, count_of_monomials};

/// Each costs a few times the last.
const DEGREES: [usize; 8] = [1, 2, 3, 4, 6, 8, 12, 16];
/// Products keep this many degrees above the cofactors', and bound the rest.
const KEPT_DEGREES: usize = 4;
/// The cells of a race.
const SAMPLE: usize = 8;
/// The cells that cofactors must win. Those next to a root are lost to any test.
const WINS: usize = 2;
/// Cuts may take this many times the work of the cofactors, which are tried in vain on other cells too.
const HEAD_START: f64 = 2.0;

pub(crate) struct Effort {
    degree: usize,
    tier: Tier,
    grid: Grid,
    pub cost: f64,
}

impl Effort {
    /// Whether the piece is proved to hold no root.
    pub fn excludes(&self, stepper: &Stepper, piece: &Piece) -> bool {
        let test = CofactorTest { cell: &piece.cell, degree: self.degree, grid: &self.grid };
        is_entrant(piece) && stepper.equations.run(self.tier.max(piece.tier), test) == Some(true)
    }

    /// The effort for this round, if one wins. The races cost no more than the round.
    pub fn choose(stepper: &Stepper, pieces: &[Piece], workers: &Workers) -> Result<Option<Self>> {
        let entrants: Vec<&Piece> = pieces.iter().filter(|piece| is_entrant(piece)).gather();
        if entrants.len() < SAMPLE {
            return Ok(None);
        }
        let sample: Vec<&Piece> =
            (0..SAMPLE).map(|i| entrants[(2 * i + 1) * entrants.len() / (2 * SAMPLE)]).gather();
        let lowest = sample.iter().map(|piece| piece.tier).min().unwrap_or(Tier::Floats);
        let mut budget = entrants.len() as f64 * step_cost(stepper, lowest);
        for (cost, degree, tier) in affordable(stepper, lowest, budget / SAMPLE as f64) {
            budget -= SAMPLE as f64 * cost;
            if budget < 0.0 {
                break;
            }
            let variables: Vec<usize> = (0..stepper.whole.len()).gather();
            let grid = workers.run(|control| {
                Ok(Grid::new(&variables, kept_order(stepper, degree), control).ok())
            })?;
            let Some(effort) = grid.map(|grid| Self { degree, tier, grid, cost }) else { break };
            let wins = |piece: &&Piece, _: &Control| {
                effort.excludes(stepper, piece) && !cuts_suffice(stepper, piece, HEAD_START * cost)
            };
            if workers.map(&sample, &wins)?.into_iter().filter(|&won| won).count() >= WINS {
                log::debug!("cofactors of degree {degree} in {} bits beat cuts", tier.bits());
                return Ok(Some(effort));
            }
        }
        Ok(None)
    }
}

fn is_entrant(piece: &Piece) -> bool {
    piece.obstacle.is_none() && !piece.is_hopeless
}

pub(crate) fn step_cost(stepper: &Stepper, tier: Tier) -> f64 {
    stepper.equations.cost(tier, stepper.equations.order)
}

fn kept_order(stepper: &Stepper, degree: usize) -> usize {
    let system = &stepper.equations.system;
    degree
        + if system.is_polynomial() { system.degree().clamp(1, KEPT_DEGREES) } else { KEPT_DEGREES }
}

/// The triples (cost, degree, tier) up to this cost, the cheapest first.
fn affordable(stepper: &Stepper, lowest: Tier, most: f64) -> Vec<(f64, usize, Tier)> {
    let (equations, n, mut efforts) = (stepper.equations, stepper.whole.len(), Vec::new());
    for tier in Tier::ALL.into_iter().filter(|&tier| tier >= lowest) {
        for degree in DEGREES {
            let rows =
                (equations.system.equation_count() as f64) * count_of_monomials(n, degree) as f64;
            let columns = count_of_monomials(n, kept_order(stepper, degree)) as f64;
            let [plain, enclosed] = tier.costs();
            let algebra = rows * rows * (columns + rows / 3.0) * plain + rows * columns * enclosed;
            // An expansion is compiled only once the rest is affordable.
            if algebra > most {
                break;
            }
            efforts.push((
                algebra + equations.cost(tier, order_for(equations, degree)),
                degree,
                tier,
            ));
        }
    }
    efforts.sort_by(|a, b| a.0.total_cmp(&b.0));
    efforts
}

/// Whether plain steps settle the piece within this cost.
fn cuts_suffice(stepper: &Stepper, piece: &Piece, mut budget: f64) -> bool {
    let mut open = vec![piece.clone()];
    while let Some(piece) = open.pop() {
        budget -= step_cost(stepper, piece.tier);
        if budget < 0.0 {
            return false;
        }
        open.extend(stepper.step(&piece));
    }
    true
}
