//! Critical points and bifurcations in a report, and their proof from it. They have no witness, so they are classified anew.

use super::saved::Reader;
use super::{Entry, Report, Search, side_texts};
use crate::geometry::{Bifurcation, ClassifiedPoints, Classifier, CriticalPoint};
use crate::kernel::{Certificate, Locus};
use crate::linalg::Backends;
use crate::pipeline::Settings;
use crate::runtime::Limits;
use crate::scalar::{Number, Precision, Range, Rational, Rounding};
use crate::system::System;
use crate::{Error, Result};

/// The digits of a critical value, unless others were asked for. They tell all `f64` apart.
const VALUE_DIGITS: usize = 17;

/// With an entry for each point. [`verify`](super::verify) proves these again, and that they are all.
impl<T: Precision> From<&ClassifiedPoints<CriticalPoint, T>> for Report {
    fn from(list: &ClassifiedPoints<CriticalPoint, T>) -> Self {
        let digits = list.digits.unwrap_or(VALUE_DIGITS);
        Self::of_classified(
            list,
            list.points().iter().map(|point| Entry::of_critical_point(point, digits)).collect(),
        )
    }
}

/// With an entry for each point. [`verify`](super::verify) proves these again, and that they are all.
impl<T: Precision> From<&ClassifiedPoints<Bifurcation, T>> for Report {
    fn from(list: &ClassifiedPoints<Bifurcation, T>) -> Self {
        Self::of_classified(list, list.points().iter().map(Entry::of_bifurcation).collect())
    }
}

impl Report {
    fn of_classified<P, T: Precision>(list: &ClassifiedPoints<P, T>, entries: Vec<Entry>) -> Self {
        let search =
            Search::of(list.solution()).with_unresolved(list.unresolved(), list.is_complete());
        Self::of_locus(&list.input, list.locus, search, entries, Entry::all_of(list.solution()))
    }

    /// From the keys and the entries of the auxiliary system's search.
    fn of_locus(
        input: &System,
        locus: Locus,
        search: Search,
        entries: Vec<Entry>,
        roots: Vec<Entry>,
    ) -> Self {
        let (parameters, names) = (locus.parameters(), input.variables());
        let entries = entries
            .into_iter()
            .zip(roots)
            .map(|(entry, root)| entry.at_root(root, names, parameters));
        let sides = search.sides.clone().unwrap_or_default();
        let search = Search {
            sides: Some(sides[parameters..names.len()].to_vec()),
            as_typed: Search::typed_form_of(input),
            critical_points: locus == Locus::CriticalPoints,
            bifurcations: if let Locus::Bifurcations { test, .. } = locus {
                Some(test)
            } else {
                None
            },
            // These are about the auxiliary system's complex roots.
            bound: None,
            paths: None,
            sets: None,
            ..search
        };
        Self { search, ..Self::new(input, entries).with_ranges(sides[..parameters].to_vec()) }
    }

    /// The same, where the first variables are parameters with these ranges.
    pub(super) fn with_ranges(mut self, ranges: Vec<[String; 2]>) -> Self {
        let parameters = self.variables.drain(..ranges.len()).collect();
        Self { parameters, ranges, ..self }
    }
}

impl Entry {
    fn of_critical_point(point: &CriticalPoint, digits: usize) -> Self {
        let bounds = point.value.as_ref().map(|value| value.ranges()[0].rounded(digits));
        let middle = |bounds: &Range| match bounds.contains(&Range::default()) {
            true => Rational::default(),
            false => bounds.midpoint().rounded(digits, Rounding::Nearest),
        };
        Self {
            kind: point.kind.map(|kind| kind.to_string()),
            milnor: point.milnor,
            arnold_type: point.arnold_type.map(|name| name.to_string()),
            value: bounds.as_ref().map(|bounds| middle(bounds).to_exact_decimal()),
            value_bounds: bounds.map(|Range { lo, hi }| side_texts(&[lo, hi])),
            ..Self::classified(point.is_proved, &point.undecided)
        }
    }

    fn of_bifurcation(point: &Bifurcation) -> Self {
        Self {
            kind: point.kind.map(|kind| kind.to_string().replace(' ', "_")),
            multiplicity: point.multiplicity,
            branches: point.half_branches,
            ..Self::classified(point.is_proved, &point.undecided)
        }
    }

    fn classified(is_proved: bool, undecided: &Option<String>) -> Self {
        Self {
            status: "ok".into(),
            proved: Some(is_proved),
            message: undecided.clone(),
            ..Self::default()
        }
    }

    /// With the place of a root of the auxiliary system, and with that root's entry. `names` are the input's.
    fn at_root(self, root: Self, names: &[String], parameters: usize) -> Self {
        let values = root.point.iter().map(|[re, _]| re.clone());
        Self {
            parameters: names[..parameters].iter().cloned().zip(values).collect(),
            point: root.point.iter().take(names.len()).skip(parameters).cloned().collect(),
            may_be_outside: root.may_be_outside,
            same_pose_as: root.same_pose_as,
            singular_point: Some(Box::new(root)),
            ..self
        }
    }

    /// Whether it has a key that only critical points and bifurcations have.
    pub(super) fn is_classified(&self) -> bool {
        self.kind.is_some()
            || self.value.is_some()
            || self.value_bounds.is_some()
            || !self.parameters.is_empty()
    }
}

/// What is proved of an entry, in words, once its `singular_point` is proved to be this root; `None` if it claims no proof.
#[inline]
pub(super) fn prove(
    entry: &Entry,
    root: &Certificate,
    input: &System,
    locus: Locus,
    limits: &Limits,
) -> Result<Option<String>> {
    let settings = &Settings { limits: limits.clone(), ..Settings::default() };
    let classifier = Classifier { input, settings, backends: Backends::fastest() };
    let saved_root = entry.singular_point.as_deref().cloned().unwrap_or_default();
    let placed = |found: Entry| found.at_root(saved_root, input.variables(), locus.parameters());
    let (found, value) = match locus {
        _ if entry.proved != Some(true) => (Entry::default(), None),
        Locus::CriticalPoints => {
            let point = classifier.critical_point(root)?;
            (Entry::of_critical_point(&point, VALUE_DIGITS), point.value)
        }
        Locus::Bifurcations { parameters, test } => {
            (Entry::of_bifurcation(&classifier.bifurcation(root, parameters, test)?), None)
        }
    };
    let found = placed(found);
    if (&entry.point, &entry.parameters) != (&found.point, &found.parameters) {
        return Err(Error::Rejected(
            "the entry is not at the point of its `singular_point`".into(),
        ));
    } else if entry.proved != Some(true) {
        return Ok(None);
    }
    let statement = in_words(&found, input.variables(), root.point());
    match found.proved == Some(true)
        && says_no_more(entry, &found)
        && holds_value(entry, value.as_ref(), limits)?
    {
        true => Ok(Some(statement)),
        false if found.proved == Some(true) => Err(Error::Rejected(format!(
            "the entry says more or other than what is proved. {statement}"
        ))),
        false => Err(Error::Rejected("exact arithmetic does not reach the point".into())),
    }
}

fn says_no_more(stated: &Entry, found: &Entry) -> bool {
    fn agrees<V: PartialEq>(stated: &Option<V>, found: &Option<V>) -> bool {
        stated.is_none() || stated == found
    }
    let numbers = |entry: &Entry| [entry.multiplicity, entry.branches, entry.milnor, entry.tjurina];
    agrees(&stated.kind, &found.kind)
        && agrees(&stated.arnold_type, &found.arnold_type)
        && numbers(stated).iter().zip(&numbers(found)).all(|(stated, found)| agrees(stated, found))
        && stated.degree.is_none()
}

/// Whether the stated bounds hold both the proved value and the stated one.
#[inline]
fn holds_value(entry: &Entry, proved: Option<&Number>, limits: &Limits) -> Result<bool> {
    let (Some(stated), Some([lo, hi]), Some(proved)) = (&entry.value, &entry.value_bounds, proved)
    else {
        return Ok(entry.value.is_none() && entry.value_bounds.is_none());
    };
    let reader = Reader::new(limits);
    let bounds = reader.range(lo, hi)?;
    Ok(bounds.contains(&proved.ranges()[0]) && bounds.contains(&reader.range(stated, stated)?))
}

fn in_words(found: &Entry, names: &[String], point: &[Number]) -> String {
    let kind = found.kind.as_deref().unwrap_or("point").replace('_', " ");
    let facts = [
        found.multiplicity.map(|multiplicity| format!("multiplicity {multiplicity}")),
        found.branches.map(|count| format!("{count} half-branches")),
        found.milnor.map(|milnor| format!("Milnor number {milnor}")),
        found.arnold_type.as_ref().map(|name| format!("type {name}")),
        found.value_bounds.as_ref().map(|[lo, hi]| format!("a value in [{lo}, {hi}]")),
    ];
    let facts = Vec::from_iter(facts.into_iter().flatten()).join(", ");
    let place =
        Vec::from_iter(names.iter().zip(point).map(|(name, x)| format!("{name} = {x}"))).join(", ");
    format!("There is a {kind} at {place}{}{facts}.", if facts.is_empty() { "" } else { ", with " })
}
