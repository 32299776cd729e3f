//! Results as JSON and as pictures, and the verifier of saved reports.

mod branch_lines;
mod classified;
mod completeness;
mod contours;
mod crossings;
mod diagram;
mod entry;
mod geometry;
mod map;
mod plot;
mod saved;
mod stored;
mod svg;
mod sweep;
mod unchecked;
mod verification;

pub use diagram::draw_sweep;
pub use entry::Entry;
pub use map::draw_solution;
pub use svg::draw_branches;
pub use verification::{Verification, verify, verify_report};

use serde::{Deserialize, Serialize};

use super::system_text::SystemText;
use crate::kernel::{CountBound, SingularityTest};
use crate::scalar::{Precision, Range, Rational};
use crate::solve::{Cause, Doubt, DoubtKind, Paths, RootSet, Solution, Unresolved};
use crate::system::System;
use sweep::SavedSample;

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
    inequalities: Vec<String>,
    /// The names in the equations that are no variables, each with one of the ranges.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    parameters: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ranges: Vec<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<Vec<SavedSample>>,
    #[serde(flatten)]
    search: Search,
}

/// The keys of a search for all roots. Other reports have none of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Search {
    /// Whether singular points were sought, and not roots.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    singular_points: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    critical_points: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    bifurcations: Option<SingularityTest>,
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
    bound: Option<CountBound>,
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

fn side_texts<const N: usize>(side: &[Rational; N]) -> [String; N] {
    side.each_ref().map(|end| Range::end_text(end, Rational::to_exact_decimal))
}

impl Search {
    /// All keys but `as_typed`.
    fn of<T>(solution: &Solution<T>) -> Self {
        let saved_set =
            |set: &RootSet| SavedSet { dimension: set.dimension, point: entry::parts(&set.point) };
        let search = Self {
            unsettled_share: solution.unsettled_share().filter(|_| !solution.is_complete()),
            singular_points: solution.is_singular_locus,
            sides: solution.bounds().map(|sides| sides.iter().map(side_texts).collect()),
            tolerance: solution.tolerance(),
            completeness: solution.is_complete().then_some(match solution.tolerance() {
                Some(_) => Completeness::WithinTolerance,
                None => Completeness::AsWritten,
            }),
            bound: solution.count_bound(),
            paths: solution.paths(),
            sets: (!solution.seeks_real_roots() || !solution.sets().is_empty())
                .then(|| solution.sets().iter().map(saved_set).collect()),
            near_misses: saved_doubts(solution.doubts(), |kind| {
                matches!(kind, DoubtKind::NearMiss | DoubtKind::OutsideBox)
            }),
            doubts: saved_doubts(solution.doubts(), |_| true),
            ..Self::default()
        };
        search.with_unresolved(solution.unresolved(), solution.is_complete())
    }

    fn with_unresolved(self, boxes: &[Unresolved], is_complete: bool) -> Self {
        Self {
            complete: Some(is_complete),
            unresolved: Some(
                boxes.iter().map(|rest| rest.bounds.iter().map(side_texts).collect()).collect(),
            ),
            reasons: (!is_complete).then(|| boxes.iter().map(|rest| rest.reason.clone()).collect()),
            causes: (!is_complete).then(|| boxes.iter().map(|rest| rest.cause).collect()),
            ..self
        }
    }

    fn typed_form_of(system: &System) -> Option<SystemText> {
        Some(system.as_typed()).filter(|typed| !typed.is_clone_of(system)).map(SystemText::of)
    }
}

impl Entry {
    /// The entry of each root of a list.
    #[inline(never)]
    fn all_of<T: Precision>(solution: &Solution<T>) -> Vec<Self> {
        let entry = |(i, root): (usize, &crate::Root<T>)| Entry {
            real: Some(root.certificate().is_real()),
            may_be_outside: solution.may_be_outside(i).then_some(true),
            same_pose_as: solution.same_pose_as(i),
            within_tolerance: solution.within_tolerance(i).map(Entry::of_certificate).map(Box::new),
            ..root.into()
        };
        solution.iter().enumerate().map(entry).collect()
    }
}

/// With an entry for each root. [`verify`] proves these again, and that they are all.
impl<T: Precision> From<&Solution<T>> for Report {
    fn from(solution: &Solution<T>) -> Self {
        let as_typed = solution.bounds().and_then(|_| Search::typed_form_of(solution.system()));
        let search = Search { as_typed, ..Search::of(solution) };
        Self { search, ..Self::new(solution.system(), Entry::all_of(solution)) }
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
            inequalities: conditions,
            roots: entries.into_iter().collect(),
            parameters: Vec::new(),
            ranges: Vec::new(),
            steps: None,
            sweep: None,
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
        fn one_a_line(items: &[impl Serialize]) -> String {
            format!("[\n  {}\n ]", items.iter().map(json).collect::<Vec<_>>().join(",\n  "))
        }
        let (variables, equations) = (json(&self.variables), json(&self.equations));
        let definitions = match &self.definitions[..] {
            [] => String::new(),
            lines => format!("\n \"definitions\": {},", json(&lines)),
        };
        let Search {
            singular_points,
            critical_points,
            bifurcations,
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
            ("inequalities", (!self.inequalities.is_empty()).then(|| json(&self.inequalities))),
            ("as_typed", as_typed.as_ref().map(json)),
            ("singular_points", singular_points.then(|| json(&true))),
            ("critical_points", critical_points.then(|| json(&true))),
            ("bifurcations", bifurcations.as_ref().map(json)),
            ("parameters", (!self.parameters.is_empty()).then(|| json(&self.parameters))),
            ("ranges", (!self.ranges.is_empty()).then(|| json(&self.ranges))),
            ("steps", self.steps.as_ref().map(json)),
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
            ("sweep", self.sweep.as_deref().map(one_a_line)),
        ];
        let line =
            |(key, value): (&str, Option<String>)| Some(format!("\n \"{key}\": {},", value?));
        let search: String = keys.into_iter().filter_map(line).collect();
        let roots = one_a_line(&self.roots);
        format!(
            "{{\"format\": {},\n \"variables\": {variables},{definitions}\n \"equations\": {equations},{search}\n \"roots\": {roots}}}\n",
            self.format
        )
    }
}
