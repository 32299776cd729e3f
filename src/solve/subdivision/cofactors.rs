//! When a cell is tested by cofactors, which are polynomial combinations of the equations.
//!
//! Along a flat valley, bisection alone needs very many cells. So when a round is expensive, two
//! strategies are tried on a few of its cells: bisection, and exclusion by cofactors of rising
//! degree. The cheapest cofactors that do better than bisection are then used on all its cells.

use log::debug;

use super::multipliers::LeastSquares;
use super::step::{SearchCell, Stepper, operation_costs};
use crate::Result;
use crate::kernel::{CofactorSizes, Domain, ExclusionRegion, RemainingCells};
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
    pub fn choose(
        stepper: &Stepper,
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
        let mut budget = eligible.len() as f64 * stepper.cost(lowest);
        for (cost, degree, bits) in affordable(stepper, lowest, budget / SAMPLE as f64) {
            budget -= SAMPLE as f64 * cost;
            if budget < 0.0 {
                break;
            }
            let variables: Vec<usize> = (0..stepper.whole.len()).gather();
            let grid = workers.run(|control| {
                Ok(Grid::new(&variables, kept_order(stepper, degree), control).ok())
            })?;
            let Some(grid) = grid else { break };
            let sizes = CofactorSizes { degree, order: series_order(stepper, degree), grid };
            let strategy = Self { sizes, bits, cost };
            let is_better = |cell: &&SearchCell, _: &Control| {
                strategy.excludes(stepper, cell)
                    && !bisection_suffices(stepper, cell, regions, ALLOWANCE * cost)
            };
            if workers.map(&sample, &is_better)?.into_iter().filter(|&better| better).count()
                >= SUCCESSES
            {
                debug!("cofactors of degree {degree} in {bits} bits do better than bisection");
                return Ok(Some(strategy));
            }
        }
        Ok(None)
    }

    fn excludes(&self, stepper: &Stepper, cell: &SearchCell) -> bool {
        let test = |cell: &SearchCell, rest: &mut RemainingCells| {
            self.test(cell, rest);
            None
        };
        cell.after(&test, Domain::Real(stepper.equations), &[]).is_empty()
    }
}

fn is_eligible(cell: &SearchCell) -> bool {
    cell.obstacle.is_none() && !cell.is_hopeless
}

/// The order at which series are truncated. Cofactors cancel terms up to their degree plus one, and the terms of the
/// next degree must still be known.
fn series_order(stepper: &Stepper, degree: usize) -> usize {
    if stepper.equations.system().is_polynomial() {
        1
    } else {
        stepper.equations.order().max(degree + 3)
    }
}

fn kept_order(stepper: &Stepper, degree: usize) -> usize {
    let system = stepper.equations.system();
    degree
        + if system.is_polynomial() { system.degree().clamp(1, KEPT_DEGREES) } else { KEPT_DEGREES }
}

/// The triples (cost, degree, bits) up to this cost, the cheapest first.
fn affordable(stepper: &Stepper, lowest: usize, most: f64) -> Vec<(f64, usize, usize)> {
    let (equations, n) = (stepper.equations.system().equation_count(), stepper.whole.len());
    let mut tests = Vec::new();
    for bits in LEVELS.into_iter().filter(|&bits| bits >= lowest) {
        for degree in DEGREES {
            let rows = equations as f64 * count_of_monomials(n, degree) as f64;
            let columns = count_of_monomials(n, kept_order(stepper, degree)) as f64;
            let [plain, enclosed] = operation_costs(bits);
            let algebra = rows * rows * (columns + rows / 3.0) * plain + rows * columns * enclosed;
            // An expansion is compiled only once the rest is affordable.
            if algebra > most {
                break;
            }
            tests.push((
                algebra + stepper.cost_of_model(bits, series_order(stepper, degree)),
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
    stepper: &Stepper,
    cell: &SearchCell,
    regions: &[&ExclusionRegion],
    mut budget: f64,
) -> bool {
    let mut open = vec![cell.clone()];
    while let Some(cell) = open.pop() {
        budget -= stepper.cost(cell.bits);
        if budget < 0.0 {
            return false;
        }
        open.extend(cell.after(
            &|cell, rest| stepper.step(cell, rest),
            Domain::Real(stepper.equations),
            regions,
        ));
    }
    true
}
