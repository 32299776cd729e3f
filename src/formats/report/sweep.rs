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
        let saved = |Sample { parameters, solution }: &Sample<T>| {
            let (search, roots) = match solution {
                Ok(solution) => (Search::of(solution), Entry::all_of(solution)),
                Err(_) => (Search { complete: Some(false), ..Search::default() }, Vec::new()),
            };
            SavedSample {
                parameters: named(system.parameters(), parameters),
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

/// The verdicts on the roots of all samples in a row, and one on all lists if the sweep is called complete.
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

    let (sides, is_complete) = (&report.search.sides, report.search.complete == Some(true));
    let (mut roots, mut geometry, mut unchecked, mut failure) =
        (Vec::new(), Vec::new(), Vec::new(), None);
    for (sample, values) in samples.iter().zip(values) {
        if !is_complete && sample.message.is_some() && sample.roots.is_empty() {
            continue;
        }
        let system =
            grid.system.at_values(&Vec::from_iter(values.into_iter().map(Number::from)), limits)?;
        let search = Search {
            sides: sides.clone(),
            tolerance: report.search.tolerance,
            complete: Some(is_complete && sample.search.complete == Some(true)),
            ..sample.search.clone()
        };
        let mut verdicts =
            verify_list(&system, Subject::Roots, &[], &search, &sample.roots, limits)?;
        if let Some(Err(error)) = verdicts
            .completeness
            .or(Some(Err(Error::Rejected("its list is not called complete".into()))))
        {
            let place = Vec::from_iter(
                sample.parameters.iter().map(|(name, value)| format!("{name} = {value}")),
            );
            failure.get_or_insert(Error::Rejected(format!("at {}, {error}", place.join(", "))));
        }
        roots.append(&mut verdicts.roots);
        geometry.append(&mut verdicts.geometry);
        for line in verdicts.unchecked {
            // The entries are numbered within their sample.
            let what = line.split(", in entr").next().unwrap_or_default().to_owned();
            if !unchecked.contains(&what) {
                unchecked.push(what);
            }
        }
    }
    let completeness =
        is_complete.then(|| failure.map_or(Ok(in_words(report, samples.len())), Err));
    Ok(Verification { roots, geometry, completeness, is_partial: !is_complete, unchecked })
}

fn in_words(report: &Report, samples: usize) -> String {
    let Search { sides, tolerance, .. } = &report.search;
    let sought = match (sides, tolerance) {
        (Some(_), _) => "real root in the box",
        (None, Some(_)) => "real root",
        (None, None) => "complex root",
    };
    let restriction =
        if report.conditions.is_empty() { "" } else { " that meets the inequalities" };
    let claim = match tolerance {
        Some(tolerance) => format!(
            "no system within {tolerance:e} has a {sought}{restriction} outside the enclosures"
        ),
        None => format!("the system has no other {sought}{restriction}"),
    };
    format!("At each of the {samples} samples, {claim}.")
}
