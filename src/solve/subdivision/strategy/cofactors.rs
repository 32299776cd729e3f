//! When a cell is tested by cofactors, which are polynomial combinations of the equations.
//!
//! Along a flat valley, bisection alone needs very many cells. So when a round is expensive, two
//! strategies are tried on a few of its cells: bisection, and exclusion by cofactors of rising
//! degree. The cheapest cofactors that do better than bisection are then used on all its cells.

use log::debug;

use super::costs::{operation_costs, work_of_model};
use super::multipliers::LeastSquares;
use super::{SearchCell, Strategy};
use crate::Result;
use crate::kernel::{CofactorSizes, ExclusionRegion, RemainingCells};
use crate::precision::{F64_BITS, LEVELS};
use crate::runtime::{Control, Gather, Workers};
use crate::system::{Grid, count_of_monomials};

/// The degrees of cofactors that are tried. Each costs a few times as much as the one before.
const DEGREES: [usize; 8] = [1, 2, 3, 4, 6, 8, 12, 16];
/// Products keep this many degrees above the cofactors', and bound the rest.
const KEPT_DEGREES: usize = 4;
/// The number of cells on which both strategies are tried.
const SAMPLE: usize = 8;
/// Cofactors must do better on this many cells of the sample. Not all can, since no test excludes a cell next to a
/// root.
const SUCCESSES: usize = 2;
/// Bisection is preferred unless it takes this many times the work of the cofactors, since those are also tried without
/// success on other cells.
const ALLOWANCE: f64 = 2.0;

/// A test by cofactors of one degree, in one precision.
pub(crate) struct CofactorStrategy {
    sizes: CofactorSizes,
    bits: usize,
    /// Its work on one cell.
    pub cost: f64,
}

impl CofactorStrategy {
    /// Runs the test on a cell that is still open.
    pub fn test(&self, cell: &SearchCell, rest: &mut RemainingCells) {
        if !rest.is_empty() && is_eligible(cell) {
            rest.exclude_by_cofactors::<LeastSquares>(self.bits.max(cell.bits), &self.sizes);
        }
    }

    /// The test for this round, if one does better than bisection. The trials cost no more than the round.
    pub(in crate::solve::subdivision) fn choose(
        strategy: &Strategy,
        cells: &[SearchCell],
        regions: &[&ExclusionRegion],
        workers: &Workers,
    ) -> Result<Option<Self>> {
        let eligible: Vec<&SearchCell> = cells.iter().filter(|cell| is_eligible(cell)).gather();
        if eligible.len() < SAMPLE {
            return Ok(None);
        }
        let sample: Vec<&SearchCell> =
            (0..SAMPLE).map(|i| eligible[(2 * i + 1) * eligible.len() / (2 * SAMPLE)]).gather();
        let lowest = sample.iter().map(|cell| cell.bits).min().unwrap_or(F64_BITS);
        let mut budget = eligible.len() as f64 * cost_of_step(strategy, lowest);
        for (cost, degree, bits) in affordable(strategy, lowest, budget / SAMPLE as f64) {
            budget -= SAMPLE as f64 * cost;
            if budget < 0.0 {
                break;
            }
            let variables: Vec<usize> = (0..strategy.whole.len()).gather();
            let grid = workers.run(|control| {
                Ok(Grid::new(&variables, kept_order(strategy, degree), control).ok())
            })?;
            let Some(grid) = grid else { break };
            let sizes = CofactorSizes { degree, order: series_order(strategy, degree), grid };
            let test = Self { sizes, bits, cost };
            let is_better = |cell: &&SearchCell, _: &Control| {
                test.excludes(strategy, cell)
                    && !bisection_suffices(strategy, cell, regions, ALLOWANCE * cost)
            };
            if workers.map(&sample, &is_better)?.into_iter().filter(|&better| better).count()
                >= SUCCESSES
            {
                debug!("cofactors of degree {degree} in {bits} bits do better than bisection");
                return Ok(Some(test));
            }
        }
        Ok(None)
    }

    fn excludes(&self, strategy: &Strategy, cell: &SearchCell) -> bool {
        let test = |cell: &SearchCell, rest: &mut RemainingCells| {
            self.test(cell, rest);
            None
        };
        cell.after(&test, strategy.domain(), &[]).is_empty()
    }
}

/// Only the Taylor model counts. Where cofactors help, the other contractors gain little, and soon drop out.
fn cost_of_step(strategy: &Strategy, bits: usize) -> f64 {
    strategy.cost(bits).min(work_of_model(strategy.equations, bits, strategy.equations.order()))
}

fn is_eligible(cell: &SearchCell) -> bool {
    cell.obstacle.is_none() && !cell.is_hopeless
}

/// The order at which series are truncated. Cofactors cancel terms up to their degree plus one, and the terms of the
/// next degree must still be known.
fn series_order(strategy: &Strategy, degree: usize) -> usize {
    if strategy.equations.system().is_polynomial() {
        1
    } else {
        strategy.equations.order().max(degree + 3)
    }
}

fn kept_order(strategy: &Strategy, degree: usize) -> usize {
    let system = strategy.equations.system();
    degree
        + if system.is_polynomial() { system.degree().clamp(1, KEPT_DEGREES) } else { KEPT_DEGREES }
}

/// The triples (cost, degree, bits) up to this cost, the cheapest first.
fn affordable(strategy: &Strategy, lowest: usize, most: f64) -> Vec<(f64, usize, usize)> {
    let (equations, n) = (strategy.equations.system().equation_count(), strategy.whole.len());
    let mut tests = Vec::new();
    for bits in LEVELS.into_iter().filter(|&bits| bits >= lowest) {
        for degree in DEGREES {
            let rows = equations as f64 * count_of_monomials(n, degree) as f64;
            let columns = count_of_monomials(n, kept_order(strategy, degree)) as f64;
            let [plain, enclosed] = operation_costs(bits);
            let algebra = rows * rows * (columns + rows / 3.0) * plain + rows * columns * enclosed;
            // An expansion is compiled only once the rest is affordable.
            if algebra > most {
                break;
            }
            tests.push((
                algebra + work_of_model(strategy.equations, bits, series_order(strategy, degree)),
                degree,
                bits,
            ));
        }
    }
    tests.sort_by(|a, b| a.0.total_cmp(&b.0));
    tests
}

/// Whether steps without cofactors exclude the whole cell within this work.
fn bisection_suffices(
    strategy: &Strategy,
    cell: &SearchCell,
    regions: &[&ExclusionRegion],
    mut budget: f64,
) -> bool {
    let mut open = vec![cell.clone()];
    while let Some(cell) = open.pop() {
        budget -= cost_of_step(strategy, cell.bits);
        if budget < 0.0 {
            return false;
        }
        open.extend(cell.after(
            &|cell, rest| strategy.step(cell, rest),
            strategy.domain(),
            regions,
        ));
    }
    true
}
