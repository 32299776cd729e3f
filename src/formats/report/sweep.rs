//! A sweep in a report, and its proof from it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::completeness::stated_sides;
use super::verification::{Subject, Verification, verify_list};
use super::{Entry, Report, Search, side_texts};
use crate::runtime::Limits;
use crate::scalar::{Number, Precision, Range, Rational};
use crate::solve::{ParameterGrid, Sample, Sweep};
use crate::system::{ParametricSystem, System};
use crate::{Error, Result};

/// One sample, with the keys of its search that the samples do not share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedSample {
    parameters: BTreeMap<String, String>,
    /// Why there was no search.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(flatten)]
    search: Search,
    roots: Vec<Entry>,
}

fn named(names: &[String], values: &[Rational]) -> BTreeMap<String, String> {
    names.iter().cloned().zip(values.iter().map(Rational::to_string)).collect()
}

fn texts(sides: &[Range]) -> Vec<[String; 2]> {
    sides.iter().map(|Range { lo, hi }| side_texts(&[lo.clone(), hi.clone()])).collect()
}

/// With the list of each sample under `sweep`. [`verify`](super::verify) proves them again.
impl<T: Precision> From<&Sweep<T>> for Report {
    fn from(sweep: &Sweep<T>) -> Self {
        let ParameterGrid { system, ranges, steps, sides } = &sweep.grid;
        let saved = |Sample { parameter_values, solution }: &Sample<T>| {
            let (search, roots) = match solution {
                Ok(solution) => (Search::of(solution), Entry::all_of(solution)),
                Err(_) => (Search { complete: Some(false), ..Search::default() }, Vec::new()),
            };
            SavedSample {
                parameters: named(system.parameters(), parameter_values),
                message: solution.as_ref().err().map(Error::to_string),
                search: Search { sides: None, tolerance: None, ..search },
                roots,
            }
        };
        let search = Search {
            sides: sides.as_deref().map(texts),
            as_typed: Search::typed_form_of(system.whole()),
            tolerance: sweep.tolerance,
            complete: Some(sweep.is_complete()),
            ..Search::default()
        };
        let samples = sweep.samples().iter().map(saved).collect();
        Self {
            search,
            steps: Some(*steps),
            sweep: Some(samples),
            ..Self::new(system.whole(), []).with_ranges(texts(ranges))
        }
    }
}

/// The verdicts on the roots of all samples in a row, and one on their lists if the sweep is called complete or a list fails.
#[inline]
pub(super) fn verify_sweep(
    report: &Report,
    samples: &[SavedSample],
    whole: System,
    limits: &Limits,
) -> Result<Verification> {
    let system = ParametricSystem::of_whole(whole, report.parameters.len())?;
    let ranges = stated_sides(system.parameters(), &report.ranges, limits)?;
    let grid = ParameterGrid { system, ranges, steps: report.steps.unwrap_or(0), sides: None };
    let values = grid.values(limits)?;
    let is_at = |(sample, values): (&SavedSample, &Vec<Rational>)| {
        sample.parameters == named(&report.parameters, values)
    };
    if samples.len() != values.len()
        || !samples.iter().zip(&values).all(is_at)
        || !report.roots.is_empty()
    {
        return Err(Error::Rejected(
            "the samples are not those of the report's `ranges` and `steps`".into(),
        ));
    }

    let is_complete = report.search.complete == Some(true);
    let mut all = Verification {
        roots: Vec::new(),
        geometry: Vec::new(),
        completeness: None,
        is_partial: !is_complete,
        unchecked: Vec::new(),
    };
    for (sample, values) in samples.iter().zip(values) {
        let claims_nothing = sample.search.complete != Some(true) && sample.roots.is_empty();
        if is_complete && sample.search.complete != Some(true) {
            all.completeness
                .get_or_insert(Err(sample.rejection("the list is not called complete")));
        } else if !claims_nothing {
            let system = grid
                .system
                .at_values(&Vec::from_iter(values.into_iter().map(Number::from)), limits)?;
            all.add(sample, sample.verify(&system, &report.search, limits)?);
        }
    }
    if is_complete {
        all.completeness.get_or_insert(Ok(in_words(report, samples.len())));
    }
    Ok(all)
}

impl SavedSample {
    #[inline]
    fn verify(&self, system: &System, shared: &Search, limits: &Limits) -> Result<Verification> {
        let Search { sides, tolerance, .. } = &self.search;
        if sides.is_some()
            || tolerance.is_some()
            || self.search.seeks_other_points()
            || shared.seeks_other_points()
        {
            return Err(self.rejection("the search is not that of the sweep"));
        }
        let search = Search {
            sides: shared.sides.clone(),
            tolerance: shared.tolerance,
            ..self.search.clone()
        };
        verify_list(system, Subject::Roots, &[], &search, &self.roots, limits)
    }

    fn rejection(&self, reason: impl std::fmt::Display) -> Error {
        let place =
            Vec::from_iter(self.parameters.iter().map(|(name, value)| format!("{name} = {value}")));
        Error::Rejected(format!("at {}, {reason}", place.join(", ")))
    }
}

impl Search {
    fn seeks_other_points(&self) -> bool {
        self.singular_points || self.critical_points || self.bifurcations.is_some()
    }
}

impl Verification {
    /// Adds the verdicts on one sample. Of the lists, only the first that fails is kept.
    fn add(&mut self, sample: &SavedSample, verdicts: Self) {
        if let Some(Err(error)) = verdicts.completeness {
            self.completeness.get_or_insert(Err(sample.rejection(error)));
        }
        for verdict in verdicts.roots {
            self.roots.push(match verdict {
                Err(Error::Rejected(reason)) => Err(sample.rejection(reason)),
                verdict => verdict,
            });
        }
        self.geometry.extend(verdicts.geometry);
        for line in verdicts.unchecked {
            // The entries are numbered within their sample, so their numbers are left out.
            let what = line.split(", in entr").next().unwrap_or_default().to_owned();
            if !self.unchecked.contains(&what) {
                self.unchecked.push(what);
            }
        }
    }
}

fn in_words(report: &Report, samples: usize) -> String {
    let Search { sides, tolerance, .. } = &report.search;
    let sought = match (sides, tolerance) {
        (Some(_), _) => "real root in the box",
        (None, Some(_)) => "real root",
        (None, None) => "complex root",
    };
    let restriction =
        if report.inequalities.is_empty() { "" } else { " that meets the inequalities" };
    let claim = match tolerance {
        Some(tolerance) => format!(
            "no system within {tolerance:e} has a {sought}{restriction} outside the enclosures"
        ),
        None => format!("the system has no other {sought}{restriction}"),
    };
    format!("At each of the {samples} samples, {claim}.")
}
