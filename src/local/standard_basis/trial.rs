//! Several runs to the same standard basis side by side, of which the quickest is finished.
//!
//! The cost of a standard basis depends on the order of the variables and on the coordinates, by factors
//! of a thousand and more, and no rule foretells which are best.

use std::cmp::Reverse;

use super::coefficients::Coefficients;
use super::completion::{Completion, State};
use crate::Result;

/// The first run goes alone for this much work, so that small roots pay nothing for a choice. No run is judged on less.
const HEAD_START: u64 = 500_000;

/// After this much work on each run, only the one that has come farthest goes on.
const WORK_OF_A_TRIAL: u64 = 10_000_000;

/// A run is dropped if it has taken this many times the work of another for the same degrees.
const CLEARLY_SLOWER: f64 = 3.0;

/// So it is if its work differs from that of the first run by less than this share, as it does for generic equations.
const ALIKE: f64 = 0.1;

/// The first run to finish; `None` if one fails. They get equal shares of the work. The others are started once the first has
/// taken the work that this costs.
#[inline(never)]
pub(super) fn quickest<'a, C: Coefficients>(
    first: Completion<'a, C>,
    cost_of_others: u64,
    others: &dyn Fn() -> Result<Vec<Completion<'a, C>>>,
) -> Result<Option<Completion<'a, C>>> {
    let (mut runs, mut others) = (vec![first], Some(others));
    loop {
        let next = (0..runs.len()).min_by_key(|&i| runs[i].work()).expect("there is a run");
        match runs[next].advance()? {
            State::Open => {}
            State::Complete => return Ok(Some(runs.swap_remove(next))),
            State::Failed => return Ok(None),
        }
        if let Some(others) = others.take_if(|_| runs[0].work() > HEAD_START + cost_of_others) {
            runs.extend(others()?);
        } else if runs.iter().all(|run| run.work() > WORK_OF_A_TRIAL + cost_of_others) {
            let progress = |&i: &usize| (runs[i].orders.len(), Reverse(runs[i].work()));
            let farthest = (0..runs.len()).max_by_key(progress).expect("there is a run");
            runs = vec![runs.swap_remove(farthest)];
        } else if is_no_gain(&runs, next) {
            runs.remove(next);
        }
    }
}

fn is_no_gain<C: Coefficients>(runs: &[Completion<C>], i: usize) -> bool {
    let ratio = |other: &Completion<C>| runs[i].work_relative_to(other);
    let is_slower = runs.iter().filter_map(ratio).any(|ratio| ratio > CLEARLY_SLOWER);
    let is_alike = i > 0 && ratio(&runs[0]).is_some_and(|ratio| (ratio - 1.0).abs() < ALIKE);
    runs[i].work() > HEAD_START && (is_slower || is_alike)
}
