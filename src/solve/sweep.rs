//! A search for all roots at each value of a grid of parameters.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Query, Solution, solution_of};
use crate::linalg::Backends;
use crate::pipeline::{Mode, Settings};
use crate::runtime::{Gather, Limits, Observer, Progress, Workers};
use crate::scalar::{Number, Range, Rational, Rounding};
use crate::system::ParametricSystem;
use crate::{Error, Result};

/// An end of a range with more bits is the enclosure of a constant such as 2π. Its length would slow down each search.
const MOST_BITS_OF_AN_END: usize = 256;
/// Such an end is rounded to this many digits, which tell all `f64` apart.
const DIGITS_OF_A_CONSTANT: usize = 17;

/// The roots at equally spaced values of one or two parameters.
#[derive(Clone, Debug)]
pub struct Sweep<T> {
    samples: Vec<Sample<T>>,
    pub(crate) grid: ParameterGrid,
    pub(crate) tolerance: Option<f64>,
}

/// One value of a [`Sweep`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample<T> {
    /// The exact value of each parameter that has a range.
    pub parameter_values: Vec<Rational>,
    /// The roots there, or why they were not sought, as when the equations divide by a parameter that is 0.
    pub solution: Result<Solution<T>>,
}

impl<T> Sample<T> {
    /// Whether its list of roots is proved to be complete.
    pub fn is_complete(&self) -> bool {
        self.solution.as_ref().is_ok_and(Solution::is_complete)
    }
}

impl<T> Sweep<T> {
    /// The system, in the parameters that have a range.
    pub fn system(&self) -> &ParametricSystem {
        &self.grid.system
    }

    /// The samples, with the last parameter changing fastest.
    pub fn samples(&self) -> &[Sample<T>] {
        &self.samples
    }

    /// Whether the list of each sample is complete. Nothing is claimed of the values between them.
    pub fn is_complete(&self) -> bool {
        self.samples.iter().all(Sample::is_complete)
    }
}

/// Where a sweep searches.
#[derive(Clone, Debug)]
pub(crate) struct ParameterGrid {
    pub system: ParametricSystem,
    pub ranges: Vec<Range>,
    /// The values of each range, with both ends.
    pub steps: usize,
    /// The box of the variables; `None` for all complex roots.
    pub sides: Option<Vec<Range>>,
}

impl ParameterGrid {
    /// The parameters of each sample. The ends of a range are among them, and a constant is rounded to lie inside.
    pub fn values(&self, limits: &Limits) -> Result<Vec<Vec<Rational>>> {
        let Self { system, ranges, steps, .. } = self;
        if *steps < 2 {
            return Err(Error::Invalid(
                "a sweep needs at least 2 steps, for the ends of a range".into(),
            ));
        } else if steps
            .checked_pow(ranges.len() as u32)
            .is_none_or(|samples| samples > limits.samples)
        {
            return Err(Error::Limit(format!(
                "{steps} steps in each range pass the limit of {} samples",
                limits.samples
            )));
        }
        let mut grid = vec![Vec::new()];
        for (range, name) in ranges.iter().zip(system.parameters()) {
            if !range.is_bounded() {
                return Err(Error::Invalid(format!(
                    "a sweep needs finite ends, and the range of `{name}` has none"
                )));
            }
            let values = equally_spaced(range, *steps);
            let extended = |earlier: &Vec<Rational>| {
                values
                    .iter()
                    .map(|value| [earlier.clone(), vec![value.clone()]].concat())
                    .gather::<Vec<_>>()
            };
            grid = grid.iter().flat_map(extended).gather();
        }
        Ok(grid)
    }

    fn search<M: Mode>(
        &self,
        mode: M,
        backends: Backends,
        settings: &Settings,
        values: &[Rational],
    ) -> Result<Solution<M::Scalar>> {
        let values: Vec<Number> = values.iter().cloned().map(Number::from).gather();
        let system = self.system.at_values(&values, &settings.limits)?;
        solution_of(mode, backends, settings, &|certifier, workers| {
            Query::new(&system, self.sides.as_deref(), certifier, workers).roots()
        })
    }
}

fn equally_spaced(range: &Range, steps: usize) -> Vec<Rational> {
    let short = |end: &Rational, inward| match end.bits() > MOST_BITS_OF_AN_END {
        true => end.rounded(DIGITS_OF_A_CONSTANT, inward),
        false => end.clone(),
    };
    let (mut lo, mut hi) = (short(&range.lo, Rounding::Up), short(&range.hi, Rounding::Down));
    if lo >= hi {
        (lo, hi) = (range.lo.clone(), range.hi.clone());
    }
    let step = (&hi - &lo) / Rational::from(steps as i64 - 1);
    (0..steps as i64).map(|k| &lo + &(&step * &Rational::from(k))).gather()
}

/// The samples are shared out among the threads, and each is searched on one.
#[inline(never)]
pub(crate) fn sweep<M: Mode>(
    mode: M,
    backends: Backends,
    settings: &Settings,
    grid: ParameterGrid,
) -> Result<Sweep<M::Scalar>> {
    settings.validate()?;
    let values = grid.values(&settings.limits)?;
    let (done, samples) = (Arc::new(AtomicUsize::new(0)), values.len());
    let search = |index: usize, observer: &Arc<Observer>| {
        let observer = counting(observer, &done, samples);
        if observer(Progress::Working).is_break() {
            return Err(Error::Cancelled);
        }
        let settings = Settings { threads: Some(1), observer: Some(observer), ..settings.clone() };
        let solution = grid.search(mode, backends, &settings, &values[index]);
        done.fetch_add(1, Ordering::Relaxed);
        solution
    };
    let solutions = Workers::new(&settings.limits, settings.threads, settings.observer.clone())
        .map_calls(samples, &search);
    let errors: Vec<&Error> =
        solutions.iter().filter_map(|solution| solution.as_ref().err()).gather();
    if let Some(error) = error_of_all(&errors, samples, settings.keeps_partial) {
        return Err(error.clone());
    }
    let samples = values
        .into_iter()
        .zip(solutions)
        .map(|(parameter_values, solution)| Sample { parameter_values, solution });
    Ok(Sweep { samples: samples.gather(), grid, tolerance: settings.tolerance })
}

/// An observer that tells the progress of the sweep in place of that of one search.
fn counting(observer: &Arc<Observer>, done: &Arc<AtomicUsize>, samples: usize) -> Arc<Observer> {
    let (observer, done) = (Arc::clone(observer), Arc::clone(done));
    Arc::new(move |_| observer(Progress::Sweeping { done: done.load(Ordering::Relaxed), samples }))
}

/// A sweep fails as a whole if it is cancelled and keeps nothing, or if no sample fits the search.
fn error_of_all<'a>(
    errors: &[&'a Error],
    samples: usize,
    keeps_partial: bool,
) -> Option<&'a Error> {
    match errors.iter().find(|&&error| *error == Error::Cancelled) {
        Some(cancelled) => (!keeps_partial).then_some(cancelled),
        None => errors.last().copied().filter(|_| errors.len() == samples),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_are_exact_and_stay_inside_a_range_of_constants() {
        let values = |range: &str| equally_spaced(&range.parse::<Number>().unwrap().ranges()[0], 4);
        assert_eq!(
            values("[-0.5, 0.5]"),
            ["-1/2", "-1/6", "1/6", "1/2"].map(|text| text.parse().unwrap())
        );
        assert_eq!(values("[0, pi]")[3], "3.1415926535897932".parse().unwrap());
    }
}
