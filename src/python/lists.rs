//! The results of searches: lists of roots and of special points, and sweeps.

use std::sync::Arc;

use num_rational::BigRational;
use pyo3::prelude::*;
use serde::Serialize;

use super::call::{Failure, detached};
use super::geometry::{Geometric, SiteFacts};
use super::numbers::{Array, Coordinates, rounded};
use super::root::{RootFacts, radius};
use super::views::Views;
use crate::formats::{Entry, Report, draw_solution, draw_sweep};
use crate::frontend::choices::Choices;
use crate::frontend::points::refutes_candidate;
use crate::frontend::text::Table;
use crate::frontend::text::classified::{self, Facts, Invariant};
use crate::frontend::text::roots::List;
use crate::frontend::text::sweep;
use crate::scalar::Precision;
use crate::{
    Bifurcation, Certificate, ClassifiedPoints, CriticalPoint, Error, Number, ParametricSystem,
    Result, Solution, Sweep, System, Unresolved,
};

/// Keeps a list of roots alive, which may be a part of a larger result.
trait HoldsList: Send + Sync + 'static {
    type Scalar: Precision;
    fn list(&self) -> &Solution<Self::Scalar>;
}

impl<T: Precision> HoldsList for Solution<T> {
    type Scalar = T;
    fn list(&self) -> &Solution<T> {
        self
    }
}

impl<P: Send + Sync + 'static, T: Precision> HoldsList for ClassifiedPoints<P, T> {
    type Scalar = T;
    fn list(&self) -> &Solution<T> {
        self.solution()
    }
}

/// A sweep, and the number of a sample that has a list.
struct SampleOf<T>(Arc<Sweep<T>>, usize);

impl<T: Precision> HoldsList for SampleOf<T> {
    type Scalar = T;
    fn list(&self) -> &Solution<T> {
        self.0.samples()[self.1].solution.as_ref().expect("the sample has a list")
    }
}

#[derive(IntoPyObject)]
pub struct ListFacts {
    variables: Vec<String>,
    complete: bool,
    points: Array,
    unresolved: Vec<UnresolvedFacts>,
    doubts: Vec<DoubtFacts>,
    /// What only this kind of list has.
    own: Own,
    _details: Details,
    _views: Views,
}

#[derive(IntoPyObject)]
enum Own {
    Roots { multiplicities: Vec<usize>, sets: Vec<(usize, Array)> },
    Bifurcations { parameters: Vec<String>, parameter_values: Array },
    Nothing(Option<()>),
}

#[derive(IntoPyObject)]
struct UnresolvedFacts {
    bounds: Array,
    cause: String,
    reason: String,
}

#[derive(IntoPyObject)]
struct DoubtFacts {
    kind: String,
    point: Array,
    tolerance: f64,
    message: String,
}

/// One member of a list.
#[derive(IntoPyObject)]
enum Item {
    Root(RootFacts),
    Site(SiteFacts),
    Failure(Failure),
    Bifurcation(BifurcationFacts),
    CriticalPoint(CriticalFacts),
}

#[derive(IntoPyObject)]
struct BifurcationFacts {
    point: Array,
    parameter_values: Array,
    kind: Option<String>,
    multiplicity: Option<usize>,
    half_branches: Option<usize>,
    proved: bool,
    undecided: Option<String>,
    _coordinates: Coordinates,
}

#[derive(IntoPyObject)]
struct CriticalFacts {
    point: Array,
    value: f64,
    kind: Option<String>,
    milnor: Option<usize>,
    arnold_type: Option<String>,
    proved: bool,
    undecided: Option<String>,
    _coordinates: Coordinates,
}

/// A root's radius, whether it is proved to be real, and whether it may lie outside.
type Place = (f64, bool, bool);

/// What a list tells only on request.
#[pyclass(frozen, module = "multizero._core")]
pub struct Details {
    items: Box<dyn Fn() -> Vec<Item> + Send + Sync>,
    places: Box<dyn Fn() -> Vec<Place> + Send + Sync>,
}

#[pymethods]
impl Details {
    fn items(&self, py: Python) -> PyResult<Vec<Item>> {
        detached(py, || Ok((self.items)()))
    }

    fn places(&self, py: Python) -> PyResult<Vec<Place>> {
        detached(py, || Ok((self.places)()))
    }
}

/// The word that a report has for a variant.
fn key(variant: impl Serialize) -> String {
    let value = serde_json::to_value(variant).unwrap_or_default();
    value.as_str().unwrap_or_default().into()
}

fn certificates<T: Precision>(list: &Solution<T>) -> impl Iterator<Item = &Certificate> {
    list.iter().map(|root| root.certificate())
}

/// The first `width` coordinates of a root. A search for real roots gives their real parts, since the centre of a cluster
/// may lie just off the real axis.
fn shown_point<T>(list: &Solution<T>, root: &Certificate, width: usize) -> Vec<Number> {
    let shown = |x: &Number| match x.is_real() || !list.seeks_real_roots() {
        true => x.clone(),
        false => x.parts()[0].clone(),
    };
    root.point()[..width].iter().map(shown).collect()
}

/// Which coordinates of a list's roots are the user's: some parameters, and then the variables. An auxiliary system may have more.
struct Columns<'a> {
    parameters: usize,
    variables: &'a [String],
}

impl ListFacts {
    fn new<H: HoldsList>(
        holder: &Arc<H>,
        Columns { parameters, variables }: Columns,
        (complete, unresolved): (bool, &[Unresolved]),
        items: impl Fn(&H) -> Vec<Item> + Send + Sync + 'static,
        views: Views,
    ) -> Self {
        let (list, width) = (holder.list(), parameters + variables.len());
        let points = Vec::from_iter(certificates(list).map(|root| shown_point(list, root, width)));
        let points = Vec::from_iter(points.iter().map(|point| &point[parameters..]));
        let unresolved = unresolved.iter().map(|rest| UnresolvedFacts {
            bounds: Array::of_box(&rest.bounds),
            cause: key(rest.cause),
            reason: rest.reason.clone(),
        });
        let doubts = list.doubts().iter().map(|doubt| DoubtFacts {
            kind: key(doubt.kind),
            point: Array::of_point(&doubt.point),
            tolerance: doubt.tolerance,
            message: doubt.to_string(),
        });
        let (for_items, for_places) = (Arc::clone(holder), Arc::clone(holder));
        Self {
            variables: variables.to_vec(),
            complete,
            points: Array::of_rows(&points, variables.len()),
            unresolved: unresolved.collect(),
            doubts: doubts.collect(),
            own: Own::Nothing(None),
            _details: Details {
                items: Box::new(move || items(&for_items)),
                places: Box::new(move || places(for_places.list(), width)),
            },
            _views: views.with_lines(list.roots().len()),
        }
    }

    pub fn of_roots<T: Precision>(solution: Solution<T>, choices: &Choices) -> Self {
        Self::of_held_roots(Arc::new(solution), choices)
    }

    fn of_held_roots<H: HoldsList>(holder: Arc<H>, choices: &Choices) -> Self {
        let (list, choices, digits) = (holder.list(), choices.clone(), choices.digits);
        let items = move |holder: &H| {
            let roots = holder.list().iter().cloned();
            roots.map(|root| Item::Root(RootFacts::of_root(root, &choices))).collect()
        };
        let table = move |holder: &H| List::of(holder.list()).table(digits);
        let drawn = Arc::clone(&holder);
        let views = Views::new(&holder, table, |holder| holder.list().into())
            .with_picture(move |_| draw_solution(drawn.list()));
        let own = Own::Roots {
            multiplicities: certificates(list).map(Certificate::multiplicity).collect(),
            sets: list
                .sets()
                .iter()
                .map(|set| (set.dimension, Array::of_point(&set.point)))
                .collect(),
        };
        let columns = Columns { parameters: 0, variables: list.system().variables() };
        Self {
            own,
            ..Self::new(&holder, columns, (list.is_complete(), list.unresolved()), items, views)
        }
    }

    /// `answers` has one for each of the candidates.
    pub fn of_singular_points<T: Precision, G: Geometric + Invariant>(
        system: &System,
        candidates: Solution<T>,
        answers: Vec<Result<G>>,
        digits: Option<usize>,
    ) -> Self
    where
        for<'a> Entry: From<&'a G>,
    {
        let is_answered = |answer: &Result<G>| answer.as_ref().err().is_none_or(refutes_candidate);
        let complete = candidates.is_complete() && answers.iter().all(is_answered);
        let (mut facts, mut entries) = (Vec::new(), Vec::new());
        for answer in &answers {
            facts.push(
                answer.as_ref().map_or_else(|error| Facts::of_error(error, G::HEADINGS), Facts::of),
            );
            entries.push(answer.as_ref().map_or_else(<Entry as From<&Error>>::from, Entry::from));
        }
        let (candidates, own_system) = (Arc::new(candidates), system.clone());
        let views = Views::new(
            &candidates,
            move |list| classified::singular_points(&List::of(list), G::HEADINGS, &facts, digits),
            move |list| Report::from(list).with_entries(entries.clone()),
        );
        let item = move |answer: Result<G>| match answer {
            Ok(found) => Item::Site(found.facts(&own_system, digits)),
            Err(error) => Item::Failure(error.into()),
        };
        let items = move |_: &Solution<T>| answers.iter().cloned().map(&item).collect();
        let columns = Columns { parameters: 0, variables: system.variables() };
        Self::new(&candidates, columns, (complete, candidates.unresolved()), items, views)
    }

    pub fn of_bifurcations<T: Precision>(
        system: &ParametricSystem,
        found: ClassifiedPoints<Bifurcation, T>,
        digits: Option<usize>,
    ) -> Self {
        let (parameters, variables) = (system.parameters(), system.variables());
        let names = [parameters, variables].concat();
        let item = move |point: &Bifurcation, root: &Certificate| {
            let coordinates = Coordinates::of(root, &names, digits);
            let (values, place) = coordinates.reported.split_at(point.parameter_values.len());
            Item::Bifurcation(BifurcationFacts {
                point: Array::of_point(place),
                parameter_values: Array::of_point(values),
                kind: point.kind.map(|kind| kind.to_string().replace(' ', "_")),
                multiplicity: point.multiplicity,
                half_branches: point.half_branches,
                proved: point.is_proved,
                undecided: point.undecided.clone(),
                _coordinates: coordinates,
            })
        };
        let values = Vec::from_iter(
            certificates(found.list()).map(|root| &root.point()[..parameters.len()]),
        );
        let own = Own::Bifurcations {
            parameters: parameters.to_vec(),
            parameter_values: Array::of_rows(&values, parameters.len()),
        };
        let columns = Columns { parameters: parameters.len(), variables };
        let system = system.clone();
        let table = move |found: &_| classified::bifurcations(&system, found, digits);
        Self { own, ..Self::of_classified(found, columns, item, table) }
    }

    pub fn of_critical_points<T: Precision>(
        function: &System,
        found: ClassifiedPoints<CriticalPoint, T>,
        digits: Option<usize>,
    ) -> Self {
        let names = function.variables().to_vec();
        let item = move |point: &CriticalPoint, root: &Certificate| {
            let coordinates = Coordinates::of(root, &names, digits);
            Item::CriticalPoint(CriticalFacts {
                point: Array::of_point(&coordinates.reported),
                value: point.value.as_ref().map_or(f64::NAN, |value| rounded(value).re),
                kind: point.kind.map(|kind| kind.to_string()),
                milnor: point.milnor,
                arnold_type: point.arnold_type.map(|name| name.to_string()),
                proved: point.is_proved,
                undecided: point.undecided.clone(),
                _coordinates: coordinates,
            })
        };
        let columns = Columns { parameters: 0, variables: function.variables() };
        let function = function.clone();
        let table = move |found: &_| classified::critical_points(&function, found, digits);
        Self::of_classified(found, columns, item, table)
    }

    fn of_classified<P: Send + Sync + 'static, T: Precision>(
        found: ClassifiedPoints<P, T>,
        columns: Columns,
        item: impl Fn(&P, &Certificate) -> Item + Send + Sync + 'static,
        table: impl Fn(&ClassifiedPoints<P, T>) -> Table + Send + Sync + 'static,
    ) -> Self
    where
        for<'a> Report: From<&'a ClassifiedPoints<P, T>>,
    {
        let found = Arc::new(found);
        let items = move |found: &ClassifiedPoints<P, T>| {
            let pairs = found.points().iter().zip(certificates(found.list()));
            pairs.map(|(point, root)| item(point, root)).collect()
        };
        let views = Views::new(&found, table, |found| found.into());
        Self::new(&found, columns, (found.is_complete(), found.unresolved()), items, views)
    }
}

fn places<T: Precision>(list: &Solution<T>, width: usize) -> Vec<Place> {
    let place = |(i, root): (usize, &Certificate)| {
        // Under a tolerance, a radius must hold for every system within it.
        let enclosed =
            if list.tolerance().is_some() { list.within_tolerance(i) } else { Some(root) };
        let radius =
            enclosed.map_or(f64::INFINITY, |roots| radius(&shown_point(list, root, width), roots));
        (radius, root.is_real(), list.may_be_outside(i))
    };
    certificates(list).enumerate().map(place).collect()
}

#[derive(IntoPyObject)]
pub struct SweepFacts {
    variables: Vec<String>,
    parameters: Vec<String>,
    complete: bool,
    samples: Vec<(Vec<BigRational>, Outcome)>,
    _views: Views,
}

#[derive(IntoPyObject)]
enum Outcome {
    List(ListFacts),
    Failure(Failure),
}

impl SweepFacts {
    pub fn of<T: Precision>(found: Sweep<T>, choices: &Choices) -> Self {
        let (found, digits) = (Arc::new(found), choices.digits);
        let mut samples = Vec::new();
        for (i, sample) in found.samples().iter().enumerate() {
            let outcome = match &sample.solution {
                Ok(_) => Outcome::List(ListFacts::of_held_roots(
                    SampleOf(Arc::clone(&found), i).into(),
                    choices,
                )),
                Err(error) => Outcome::Failure(error.clone().into()),
            };
            samples
                .push((sample.parameter_values.iter().map(BigRational::from).collect(), outcome));
        }
        let lists = found.samples().iter().flat_map(|sample| &sample.solution);
        let lines = samples.len() + lists.map(|list| list.roots().len()).sum::<usize>();
        let drawn = Arc::clone(&found);
        Self {
            variables: found.system().variables().to_vec(),
            parameters: found.system().parameters().to_vec(),
            complete: found.is_complete(),
            samples,
            _views: Views::new(
                &found,
                move |found| sweep::table(found, digits),
                |found| found.into(),
            )
            .with_picture(move |variable| draw_sweep(&drawn, variable))
            .with_lines(lines),
        }
    }
}
