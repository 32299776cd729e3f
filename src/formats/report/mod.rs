//! Results as JSON and as pictures, and the verifier of saved reports.

mod completeness;
mod contours;
mod crossings;
mod entry;
mod geometry;
mod map;
mod saved;
mod stored;
mod svg;
mod unchecked;
mod verification;

pub use entry::Entry;
pub use map::draw_solution;
pub use svg::draw_branches;
pub use verification::{Verification, verify, verify_report};

use serde::{Deserialize, Serialize};

use super::system_text::SystemText;
use crate::kernel::RootBound;
use crate::scalar::{Precision, Range, Rational};
use crate::solve::{Cause, Doubt, DoubtKind, Paths, RootSet, Solution};
use crate::system::System;

/// The version of the report's layout. Every later release reads it.
const FORMAT: u32 = 1;

/// The JSON report: a system and one [`Entry`] for each point. With entries made from
/// [`Root`](crate::Root)s it is a self-contained certificate for [`verify`].
///
/// ```
/// use multizero::formats::{Entry, Report, verify};
/// use multizero::{Analyzer, Claim, Limits, System, linalg::Builtin};
/// let system: System = "(x^2 - 2)^3".parse()?;
/// let root = Analyzer::<f64, Builtin>::new().certify(&system, &[1.414])?;
/// let saved = Report::new(&system, [Entry::from(&root)]).to_json();
/// let certificate = verify(saved.as_bytes(), &Limits::default())?.remove(0)?.unwrap();
/// assert_eq!((certificate.claim(), certificate.multiplicity()), (Claim::Exact, 3));
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    format: u32,
    variables: Vec<String>,
    equations: Vec<String>,
    roots: Vec<Entry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    definitions: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<String>,
    #[serde(flatten)]
    search: Search,
}

/// The keys of a search for all roots. Other reports have none of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Search {
    /// Whether singular points were sought, and not roots.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    singular_points: bool,
    #[serde(rename = "box", skip_serializing_if = "Option::is_none")]
    sides: Option<Vec<[String; 2]>>,
    /// The same system with the brackets that it was typed with, on which a box is searched more quickly.
    #[serde(skip_serializing_if = "Option::is_none")]
    as_typed: Option<SystemText>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    complete: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    completeness: Option<Completeness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unresolved: Option<Vec<Vec<[String; 4]>>>,
    /// One for each unresolved box.
    #[serde(skip_serializing_if = "Option::is_none")]
    reasons: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    causes: Option<Vec<Cause>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unsettled_share: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound: Option<RootBound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Paths>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sets: Option<Vec<SavedSet>>,
    /// The doubts at which the list lacks a root.
    #[serde(skip_serializing_if = "Option::is_none")]
    near_misses: Option<Vec<SavedDoubt>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    doubts: Option<Vec<SavedDoubt>>,
}

/// The systems of which a complete list holds every root. Reports of earlier releases name none, and mean the first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Completeness {
    AsWritten,
    WithinTolerance,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedDoubt {
    kind: DoubtKind,
    point: Vec<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    multiplicity: Option<usize>,
    tolerance: f64,
    message: String,
}

/// The doubts of some kinds; `None` if there is none.
fn saved_doubts(doubts: &[Doubt], is_wanted: fn(DoubtKind) -> bool) -> Option<Vec<SavedDoubt>> {
    let saved = |doubt: &Doubt| SavedDoubt {
        kind: doubt.kind,
        point: entry::parts(&doubt.point),
        multiplicity: doubt.multiplicity,
        tolerance: doubt.tolerance,
        message: doubt.to_string(),
    };
    let wanted = doubts.iter().filter(|doubt| is_wanted(doubt.kind));
    Some(Vec::from_iter(wanted.map(saved))).filter(|list| !list.is_empty())
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedSet {
    dimension: usize,
    point: Vec<[String; 2]>,
}

/// With an entry for each root. [`verify`] proves these again, and that they are all.
impl<T: Precision> From<&Solution<T>> for Report {
    fn from(solution: &Solution<T>) -> Self {
        fn texts<const N: usize>(sides: &[[Rational; N]]) -> Vec<[String; N]> {
            sides
                .iter()
                .map(|side| {
                    side.each_ref().map(|end| Range::end_text(end, Rational::to_exact_decimal))
                })
                .collect()
        }
        let entry = |(i, root): (usize, &crate::Root<T>)| Entry {
            real: Some(root.certificate().is_real()),
            may_be_outside: solution.may_be_outside(i).then_some(true),
            same_pose_as: solution.same_pose_as(i),
            within_tolerance: solution.within_tolerance(i).map(Entry::of_certificate).map(Box::new),
            ..root.into()
        };
        let (unresolved, reasons) = solution
            .unresolved()
            .iter()
            .map(|rest| (texts(&rest.bounds), rest.reason.clone()))
            .unzip();
        let saved_set =
            |set: &RootSet| SavedSet { dimension: set.dimension, point: entry::parts(&set.point) };
        let typed = Some(solution.system().as_typed())
            .filter(|typed| !typed.is_clone_of(solution.system()));
        let search = Search {
            as_typed: typed.filter(|_| solution.bounds().is_some()).map(SystemText::of),
            unsettled_share: solution.unsettled_share().filter(|_| !solution.is_complete()),
            singular_points: solution.is_singular_locus,
            sides: solution.bounds().as_deref().map(texts),
            tolerance: solution.tolerance(),
            complete: Some(solution.is_complete()),
            completeness: solution.is_complete().then_some(match solution.tolerance() {
                Some(_) => Completeness::WithinTolerance,
                None => Completeness::AsWritten,
            }),
            unresolved: Some(unresolved),
            reasons: (!solution.is_complete()).then_some(reasons),
            causes: (!solution.is_complete())
                .then(|| solution.unresolved().iter().map(|rest| rest.cause).collect()),
            bound: solution.root_bound(),
            paths: solution.paths(),
            sets: (solution.bounds().is_none() || !solution.sets().is_empty())
                .then(|| solution.sets().iter().map(saved_set).collect()),
            near_misses: saved_doubts(solution.doubts(), |kind| {
                matches!(kind, DoubtKind::NearMiss | DoubtKind::OutsideBox)
            }),
            doubts: saved_doubts(solution.doubts(), |_| true),
        };
        Self {
            search,
            ..Self::new(solution.system(), solution.roots().iter().enumerate().map(entry))
        }
    }
}

impl Report {
    /// The report on a system, with the entries in the order of the points.
    pub fn new(system: &System, entries: impl IntoIterator<Item = Entry>) -> Self {
        let SystemText { variables, equations, definitions, conditions } = SystemText::of(system);
        Self {
            format: FORMAT,
            variables,
            equations,
            definitions,
            conditions,
            roots: entries.into_iter().collect(),
            search: Search::default(),
        }
    }

    /// The same with other entries. In a list of [singular points](crate::Analyzer::singular_points), give
    /// one for each point, such as its Milnor numbers: each then keeps its point's certificate for [`verify`].
    #[must_use]
    pub fn with_entries(self, entries: impl IntoIterator<Item = Entry>) -> Self {
        let mut roots = Vec::from_iter(entries);
        if self.search.singular_points && roots.len() == self.roots.len() {
            for (entry, mut old) in roots.iter_mut().zip(self.roots) {
                entry.may_be_outside = old.may_be_outside;
                entry.singular_point = old.singular_point.take().or(Some(Box::new(old)));
            }
        }
        Self { roots, ..self }
    }

    /// The report as text, with one line for each entry.
    pub fn to_json(&self) -> String {
        fn json(value: &impl Serialize) -> String {
            serde_json::to_string(value).expect("a report holds no map with keys that JSON lacks")
        }
        let (variables, equations) = (json(&self.variables), json(&self.equations));
        let definitions = match &self.definitions[..] {
            [] => String::new(),
            lines => format!("\n \"definitions\": {},", json(&lines)),
        };
        let Search {
            singular_points,
            sides,
            as_typed,
            tolerance,
            complete,
            completeness,
            unresolved,
            reasons,
            causes,
            unsettled_share,
            bound,
            paths,
            sets,
            near_misses,
            doubts,
        } = &self.search;
        let keys = [
            ("conditions", (!self.conditions.is_empty()).then(|| json(&self.conditions))),
            ("as_typed", as_typed.as_ref().map(json)),
            ("singular_points", singular_points.then(|| json(&true))),
            ("box", sides.as_ref().map(json)),
            ("tolerance", tolerance.as_ref().map(json)),
            ("complete", complete.as_ref().map(json)),
            ("completeness", completeness.as_ref().map(json)),
            ("unresolved", unresolved.as_ref().map(json)),
            ("reasons", reasons.as_ref().map(json)),
            ("causes", causes.as_ref().map(json)),
            ("unsettled_share", unsettled_share.as_ref().map(json)),
            ("bound", bound.as_ref().map(json)),
            ("paths", paths.as_ref().map(json)),
            ("sets", sets.as_ref().map(json)),
            ("near_misses", near_misses.as_ref().map(json)),
            ("doubts", doubts.as_ref().map(json)),
        ];
        let line =
            |(key, value): (&str, Option<String>)| Some(format!("\n \"{key}\": {},", value?));
        let search: String = keys.into_iter().filter_map(line).collect();
        let roots = self.roots.iter().map(json).collect::<Vec<_>>().join(",\n  ");
        format!(
            "{{\"format\": {},\n \"variables\": {variables},{definitions}\n \"equations\": {equations},{search}\n \"roots\": [\n  {roots}\n ]}}\n",
            self.format
        )
    }
}
