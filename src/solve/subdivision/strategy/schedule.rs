//! Which contractors are worth their work, and in which order.
//!
//! A run gains the share of a cell's later steps that it saves: all if it excludes the cell. A contractor that has lately
//! saved far more work than it took runs on every cell. Any other runs on a sample, within a small share of all work, so
//! that a change is noticed. The plan changes only between rounds, and the counts are integers, so threads do not affect it.

use std::hash::Hasher;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use crate::kernel::Cell;
use crate::runtime::Gather;

/// A cell that is not excluded is taken to lead to this many more generations, which grow as the recent ones have.
const GENERATIONS: i32 = 4;
/// And to this many more steps at least.
const FEWEST_STEPS: f64 = 4.0;
/// A contractor must save this many times its work, since the next one would have had a part of its gain.
const LEAST_RETURN: f64 = 2.0;
/// The steps that it saves are counted without its own work, but with at least this share of all.
const LEAST_SHARE_OF_OTHERS: f64 = 0.1;
/// The share of all work that each contractor may spend while it does not pay.
const SHARE_FOR_SAMPLES: f64 = 0.04;
/// It may also spend the work of this many steps from the start, so that all but the costly ones are tried at once.
const FIRST_STEPS: f64 = 100.0;
/// The means are over about this many recent runs, or over the last round if that had more.
const MEMORY: f64 = 24.0;
/// The work of a step that no contractor counts: its cell's copies, groups and samples.
const OVERHEAD: usize = 1500;
/// Gains are counted in multiples of the reciprocal of this.
const UNIT: f64 = (1u64 << 24) as f64;

/// The gain of narrowing a cell from these widths to those.
pub(super) fn gain(before: &[f64], after: &[f64]) -> f64 {
    gain_of_ratio(
        before
            .iter()
            .zip(after)
            .filter(|pair| pair.1 < pair.0)
            .map(|(old, new)| new / old)
            .product(),
    )
}

/// The gain of leaving this share of the volume. The number of cells typically grows as the square root of the volume.
pub(super) fn gain_of_ratio(volume: f64) -> f64 {
    1.0 - volume.sqrt()
}

/// The steps that follow from one open cell, if each step leaves this many cells on average.
fn later_steps(growth: f64) -> f64 {
    (1..=GENERATIONS).map(|generation| growth.powi(generation)).sum::<f64>().max(FEWEST_STEPS)
}

/// Sums over the runs of the round in hand.
#[derive(Default)]
struct Tally {
    runs: AtomicU64,
    gain: AtomicU64,
    work: AtomicU64,
}

/// Sums over recent runs.
#[derive(Clone, Copy)]
struct Record {
    runs: f64,
    gain: f64,
    work: f64,
}

impl Tally {
    fn add(&self, runs: u64, gain: f64, work: usize) {
        self.runs.fetch_add(runs, Relaxed);
        self.gain.fetch_add((gain * UNIT) as u64, Relaxed);
        self.work.fetch_add(work as u64, Relaxed);
    }

    fn take(&self) -> Record {
        let [runs, gain, work] =
            [&self.runs, &self.gain, &self.work].map(|sum| sum.swap(0, Relaxed) as f64);
        Record { runs, gain: gain / UNIT, work }
    }
}

impl Record {
    /// With no runs, but with a first estimate of their work.
    fn expecting(work: f64) -> Self {
        /// The estimate counts as this share of a run.
        const WEIGHT: f64 = 0.01;
        Self { runs: WEIGHT, gain: 0.0, work: WEIGHT * work.clamp(1.0, f64::from(f32::MAX)) }
    }

    fn add(&mut self, new: Self) {
        let kept = (MEMORY / self.runs).min(1.0);
        *self = Self {
            runs: kept * self.runs + new.runs,
            gain: kept * self.gain + new.gain,
            work: kept * self.work + new.work,
        };
    }

    fn mean_work(&self) -> f64 {
        self.work / self.runs
    }
}

/// How one contractor has done, and what it is to do in this round.
struct Account {
    contractor: usize,
    record: Record,
    /// The work that it may still spend on samples.
    credit: f64,
    /// The share of the cells that it runs on.
    share: f64,
}

/// What changes between rounds.
struct Plan {
    /// In place of a gain, it has the cells that the steps have left.
    steps: Record,
    /// In the order in which the contractors run.
    accounts: Vec<Account>,
}

pub(super) struct Schedule {
    plan: RwLock<Plan>,
    steps: Tally,
    tallies: Vec<Tally>,
}

impl Schedule {
    /// From the estimated work of a propagation, and that of each contractor.
    pub fn new(propagation: usize, estimates: &[f64]) -> Self {
        let step = (OVERHEAD + propagation) as f64;
        let account = |(contractor, &work): (usize, &f64)| Account {
            contractor,
            record: Record::expecting(work),
            credit: FIRST_STEPS * step,
            share: 0.0,
        };
        let plan = Plan {
            steps: Record::expecting(step),
            accounts: estimates.iter().enumerate().map(account).gather(),
        };
        let schedule = Self {
            plan: RwLock::new(plan),
            steps: Tally::default(),
            tallies: estimates.iter().map(|_| Tally::default()).gather(),
        };
        schedule.plan_for(1);
        schedule
    }

    fn plan(&self) -> RwLockReadGuard<'_, Plan> {
        self.plan.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Counts a step that has left this many cells, and whose propagation took this work.
    pub fn note_step(&self, cells: usize, work: usize) {
        self.steps.add(1, cells as f64, OVERHEAD + work);
    }

    pub fn note_run(&self, contractor: usize, gain: f64, work: usize) {
        self.tallies[contractor].add(1, gain, work);
        self.steps.add(0, 0.0, work);
    }

    /// The mean work of recent steps.
    pub fn work_of_a_step(&self) -> f64 {
        self.plan().steps.mean_work()
    }

    /// The contractors that run on a cell, in order. Samples are drawn by the cell's own bits.
    pub fn due_on(&self, cell: &Cell) -> Vec<usize> {
        let mut hasher = rustc_hash::FxHasher::default();
        cell.bounds().iter().for_each(|side| {
            hasher.write_u64(side.lo().to_bits() ^ side.hi().to_bits().rotate_left(32))
        });
        let mut is_due = |account: &&Account| {
            hasher.write_usize(account.contractor);
            ((hasher.finish() % UNIT as u64) as f64) < account.share * UNIT
        };
        self.plan()
            .accounts
            .iter()
            .filter(|account| is_due(account))
            .map(|account| account.contractor)
            .gather()
    }

    /// Takes stock of the last round, and plans one of this many cells.
    pub fn plan_for(&self, cells: usize) {
        let (mut plan, round) =
            (self.plan.write().unwrap_or_else(PoisonError::into_inner), self.steps.take());
        plan.steps.add(round);
        let (growth, work_of_a_step) = (plan.steps.gain / plan.steps.runs, plan.steps.mean_work());
        // The faster the cells multiply, the more is lost by finding a good contractor late.
        let earned = SHARE_FOR_SAMPLES * round.work * (later_steps(growth) / FEWEST_STEPS).sqrt();
        for Account { contractor, record, credit, share } in &mut plan.accounts {
            let own = self.tallies[*contractor].take();
            record.add(own);
            *credit = (*credit - own.work).max(0.0) + earned;
            // Without this contractor, the cells that it has removed would have been cut in two.
            let growth_without = growth + own.gain / round.runs.max(1.0) * (2.0 - growth);
            let share_of_others = (1.0 - own.work / round.work.max(1.0)).max(LEAST_SHARE_OF_OTHERS);
            let at_stake = later_steps(growth_without) * share_of_others * work_of_a_step;
            let pays = record.gain * at_stake >= LEAST_RETURN * record.work;
            *share = if pays { 1.0 } else { (*credit / record.mean_work()).floor() / cells as f64 };
        }
        // The best goes first, so that each of the others is credited only with what it adds.
        let yield_of = |account: &Account| account.record.gain / account.record.work;
        plan.accounts.sort_by(|a, b| yield_of(b).total_cmp(&yield_of(a)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Range;

    #[test]
    fn the_contractor_that_pays_runs_first_and_always_and_the_others_seldom() {
        let (schedule, gains, mut runs) =
            (Schedule::new(20_000, &[2e4, 2e4, 1e12]), [0.0, 0.8, 1.0], [0; 3]);
        let cell = |i: i64| Cell::new(&[Range::around(&i.into(), &1.into())]);
        for round in 0..50 {
            schedule.plan_for(100);
            for due in (0..100).map(|i| schedule.due_on(&cell(100 * round + i))) {
                assert!(round < 2 || due[0] == 1);
                due.iter().for_each(|&contractor| {
                    schedule.note_run(contractor, gains[contractor], 20_000)
                });
                due.iter().for_each(|&contractor| runs[contractor] += 1);
                schedule.note_step(1, 20_000);
            }
        }
        // The first credit buys about 100 samples, and each round about 10 more.
        assert!((500..700).contains(&runs[0]) && runs[2] == 0, "{runs:?}");
    }
}
