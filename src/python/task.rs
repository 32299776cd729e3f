//! A problem with its settings, and the jobs on it.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use super::arguments::{self, chosen, count};
use super::call::detached;
use super::geometry::{Geometric, SiteFacts};
use super::lists::{ListFacts, SweepFacts};
use super::numbers::Array;
use super::root::{DeflationFacts, RootFacts};
use crate::formats::formulas::{Formula, Given, located};
use crate::formats::{Content, ParametricProblem, Problem, Reader};
use crate::frontend::choices::{Choices, Work, default_steps};
use crate::frontend::points::common_misfit;
use crate::linalg::Matrix;
use crate::runtime::Control;
use crate::scalar::{Complex, Scalar, convert};
use crate::system::Budget;
use crate::{Analyzer, Certificate, Claim, Error, Number, Point, Result, Solution, Supports};

#[pyclass(frozen, module = "multizero._core")]
pub struct Task {
    problem: Problem,
    choices: Choices,
    /// What has been assumed in reading.
    #[pyo3(get)]
    notes: Vec<String>,
}

#[derive(Clone, Copy)]
enum PointJob {
    Certify { isolate: bool, claim: Claim },
    Structure,
    Deflate { is_perturbed: bool, is_early: bool },
    Degree,
    Branches,
    Milnor,
}

#[derive(Clone, Copy)]
enum SearchJob {
    Solve,
    Branches,
    Milnor,
    Critical,
    Bifurcations,
    Sweep { steps: Option<usize> },
}

#[derive(IntoPyObject)]
enum Answer {
    Root(RootFacts),
    Deflation(DeflationFacts),
    Site(SiteFacts),
    List(ListFacts),
    Sweep(SweepFacts),
}

/// A box as the user has given it.
enum Region {
    Text(String),
    Sides(Vec<[Formula; 2]>),
    /// The box of the file, if it has one. Otherwise all real points, or all complex ones.
    Unbounded {
        is_real: bool,
    },
}

type Argument<'a, 'py> = &'a Bound<'py, PyAny>;

#[pymethods]
impl Task {
    #[new]
    fn new(
        py: Python,
        equations: Argument,
        variables: Option<Vec<String>>,
        parameters: &Bound<PyDict>,
        content: Argument,
        options: &Bound<PyDict>,
    ) -> PyResult<Self> {
        const CONTENTS: [(&str, Content); 3] = [
            ("equations", Content::Equations),
            ("ranges", Content::EquationsWithRanges),
            ("expression", Content::Expression),
        ];
        let parameter = |(name, value): (Bound<PyAny>, Bound<PyAny>)| {
            Ok((name.extract()?, arguments::parameter_value(&value)?))
        };
        let given = Given {
            source: arguments::source(equations)?,
            variables,
            parameters: parameters.iter().map(parameter).collect::<PyResult<_>>()?,
            content: chosen("the content", content, &CONTENTS)?,
        };
        let choices = arguments::choices(options)?;
        let (problem, notes) = detached(py, || given.read(&choices.limits))?;
        Ok(Self::of(problem, choices, notes))
    }

    /// The same problem, which is not read again, with other settings.
    fn with_options(&self, options: &Bound<PyDict>) -> PyResult<Self> {
        Ok(Self::of(self.problem.clone(), arguments::choices(options)?, Vec::new()))
    }

    #[getter]
    fn variables(&self) -> &[String] {
        self.problem.variables()
    }

    #[getter]
    fn equation_count(&self) -> usize {
        self.problem.system().equation_count()
    }

    #[getter]
    fn inequality_count(&self) -> usize {
        self.problem.system().inequality_count()
    }

    fn values(&self, point: Argument) -> PyResult<Array> {
        self.with_point(point, |point| {
            let system = self.problem.system();
            let entries = system.evaluate(&convert(&system.coordinates(point)?)?)?;
            Ok(Array { shape: vec![entries.len()], entries })
        })
    }

    fn jacobian(&self, point: Argument) -> PyResult<Array> {
        self.with_point(point, |point| {
            let system = self.problem.system();
            let (rows, columns) = (system.equation_count(), system.variables().len());
            Control::new(&self.choices.limits).check_matrix::<Complex<f64>>(rows, columns)?;
            let point: Vec<Complex<f64>> = convert(&system.coordinates(point)?)?;
            let linear = system.linear_part(&convert(system.coefficients())?, &point)?;
            let entries = Matrix::from_sparse(&linear.jacobian(), columns).as_slice().to_vec();
            Ok(Array { entries, shape: vec![rows, columns] })
        })
    }

    fn certify(&self, point: Argument, isolate: bool, claim: Argument) -> PyResult<Answer> {
        const CLAIMS: [(&str, Claim); 3] =
            [("exact", Claim::Exact), ("nearby", Claim::Nearby), ("deflated", Claim::Deflated)];
        self.at_point(point, PointJob::Certify { isolate, claim: chosen("claim", claim, &CLAIMS)? })
    }

    fn structure(&self, point: Argument) -> PyResult<Answer> {
        self.at_point(point, PointJob::Structure)
    }

    fn deflate(&self, point: Argument, is_perturbed: bool, is_early: bool) -> PyResult<Answer> {
        self.at_point(point, PointJob::Deflate { is_perturbed, is_early })
    }

    fn degree(&self, point: Argument) -> PyResult<Answer> {
        self.at_point(point, PointJob::Degree)
    }

    fn branches(&self, point: Argument) -> PyResult<Answer> {
        self.at_point(point, PointJob::Branches)
    }

    fn milnor(&self, point: Argument) -> PyResult<Answer> {
        self.at_point(point, PointJob::Milnor)
    }

    fn solve(&self, sides: Argument, is_real: bool) -> PyResult<Answer> {
        self.search(sides, is_real, SearchJob::Solve)
    }

    fn all_branches(&self, sides: Argument) -> PyResult<Answer> {
        self.search(sides, true, SearchJob::Branches)
    }

    fn all_milnor(&self, sides: Argument, is_real: bool) -> PyResult<Answer> {
        self.search(sides, is_real, SearchJob::Milnor)
    }

    fn critical(&self, sides: Argument) -> PyResult<Answer> {
        self.search(sides, true, SearchJob::Critical)
    }

    fn bifurcations(&self, sides: Argument) -> PyResult<Answer> {
        self.search(sides, true, SearchJob::Bifurcations)
    }

    fn sweep(&self, sides: Argument, is_real: bool, steps: Argument) -> PyResult<Answer> {
        let steps = (!steps.is_none()).then(|| count("steps", steps)).transpose()?;
        self.search(sides, is_real, SearchJob::Sweep { steps })
    }
}

impl Task {
    fn of(problem: Problem, choices: Choices, notes: Vec<String>) -> Self {
        let tolerance = choices.tolerance.or(problem.tolerance());
        Self { problem, choices: Choices { tolerance, ..choices }, notes }
    }

    /// Runs work at a point, which is a string or a list with a formula for each coordinate.
    fn with_point<R: Send>(
        &self,
        point: Argument,
        work: impl FnOnce(&[Number]) -> Result<R> + Send,
    ) -> PyResult<R> {
        let text = point.extract::<&str>().ok();
        let coordinates = if text.is_some() { Vec::new() } else { arguments::formulas(point)? };
        detached(point.py(), || {
            let budget = &mut Budget::new(&self.choices.limits);
            let point = match text {
                Some(text) => Reader::new(budget.limits).point(text, self.problem.system()),
                None => coordinates.iter().map(|x| x.constant(budget)).collect(),
            };
            work(&point.map_err(|error| located("the point", error))?)
        })
    }

    fn at_point(&self, point: Argument, job: PointJob) -> PyResult<Answer> {
        self.with_point(point, |point| {
            let is_real = self.problem.system().is_real() && point.iter().all(Number::is_real);
            self.choices.run(is_real, AtPoint { task: self, point, job })
        })
    }

    /// The box is `None`, a string, or a list with a pair of formulas for each side.
    fn search(&self, sides: Argument, is_real: bool, job: SearchJob) -> PyResult<Answer> {
        let region = match sides.cast::<PyString>() {
            _ if sides.is_none() => Region::Unbounded { is_real },
            Ok(text) => Region::Text(text.to_str()?.into()),
            Err(_) => Region::Sides(
                sides.try_iter()?.map(|side| arguments::ends(&side?)).collect::<PyResult<_>>()?,
            ),
        };
        detached(sides.py(), || {
            let sides = self.sides(&region).map_err(|error| located("the box", error))?;
            let is_real = sides.is_some() && self.problem.system().is_real();
            self.choices.run(is_real, Search { task: self, sides, job })
        })
    }

    /// `None` stands for all complex points.
    fn sides(&self, region: &Region) -> Result<Option<Vec<Number>>> {
        let limits = &self.choices.limits;
        let budget = &mut Budget::new(limits);
        match (region, self.problem.search_box()) {
            (Region::Text(text), _) => {
                Reader::new(limits).search_box(text, self.problem.variables())
            }
            (Region::Sides(sides), _) => sides
                .iter()
                .map(|side| Formula::ends(side, budget))
                .collect::<Result<Vec<_>>>()?
                .box_sides(),
            (_, Some(sides)) => Ok(sides.to_vec()),
            (Region::Unbounded { is_real: true }, None) => {
                [f64::NEG_INFINITY..=f64::INFINITY].box_sides()
            }
            (Region::Unbounded { is_real: false }, None) => return Ok(None),
        }
        .map(Some)
    }

    fn with_ranges(&self) -> Result<ParametricProblem> {
        let problem = ParametricProblem::of(self.problem.clone())?;
        let hint = "no parameter has a range: give one as in parameters={'k': (0, 1)}";
        if problem.ranges().is_empty() { Err(Error::Invalid(hint.into())) } else { Ok(problem) }
    }
}

struct AtPoint<'a> {
    task: &'a Task,
    point: &'a [Number],
    job: PointJob,
}

impl Work for AtPoint<'_> {
    type Output = Result<Answer>;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Result<Answer> {
        let Self { task: Task { problem, choices, .. }, point, job } = self;
        let (system, digits) = (problem.system(), choices.digits);
        Ok(match job {
            PointJob::Certify { isolate, claim } => {
                let root =
                    analyzer.isolate(isolate).strongest_claim(claim).certify(system, point)?;
                Answer::Root(RootFacts::of_root(root, choices))
            }
            PointJob::Structure => {
                Answer::Root(RootFacts::of_structure(analyzer.structure(system, point)?, choices))
            }
            PointJob::Deflate { is_perturbed, is_early } => {
                let deflate = if is_early { Analyzer::deflate_early } else { Analyzer::deflate };
                let deflation = deflate(&analyzer, system, point)?;
                Answer::Deflation(DeflationFacts::of(&deflation, is_perturbed, choices)?)
            }
            PointJob::Degree => Answer::Site(analyzer.degree(system, point)?.facts(system, digits)),
            PointJob::Branches => {
                Answer::Site(analyzer.branches(system, point)?.facts(system, digits))
            }
            PointJob::Milnor => Answer::Site(analyzer.milnor(system, point)?.facts(system, digits)),
        })
    }
}

struct Search<'a> {
    task: &'a Task,
    sides: Option<Vec<Number>>,
    job: SearchJob,
}

impl Work for Search<'_> {
    type Output = Result<Answer>;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Result<Answer> {
        let Self { task: task @ Task { problem, choices, .. }, sides, job } = self;
        let (system, digits, sides) = (problem.system(), choices.digits, sides.as_deref());
        let singular_points = || match sides {
            Some(sides) => analyzer.singular_points(system, sides),
            None => analyzer.all_singular_points(system),
        };
        let list = match job {
            SearchJob::Solve => {
                let found = match sides {
                    Some(sides) => analyzer.solve(system, sides),
                    None => analyzer.all_roots(system),
                };
                ListFacts::of_roots(found?, choices)
            }
            SearchJob::Branches => {
                let found = singular_points()?;
                let answers = at_each(&found, |root| analyzer.branches_at_root(system, root))?;
                ListFacts::of_singular_points(system, found, answers, digits)
            }
            SearchJob::Milnor => {
                let found = singular_points()?;
                let answers = at_each(&found, |root| analyzer.milnor_at_root(system, root))?;
                ListFacts::of_singular_points(system, found, answers, digits)
            }
            SearchJob::Critical => {
                let found = analyzer.critical_points(system, sides.unwrap_or_default())?;
                ListFacts::of_critical_points(system, found, digits)
            }
            SearchJob::Bifurcations => {
                let problem = task.with_ranges()?;
                let (system, ranges) = (problem.system(), problem.ranges());
                let found = analyzer.bifurcations(system, sides.unwrap_or_default(), ranges)?;
                ListFacts::of_bifurcations(system, found, digits)
            }
            SearchJob::Sweep { steps } => {
                let problem = task.with_ranges()?;
                let (system, ranges) = (problem.system(), problem.ranges());
                let steps = steps.unwrap_or(default_steps(ranges.len()));
                let found = match sides {
                    Some(sides) => analyzer.sweep(system, sides, ranges, steps),
                    None => analyzer.sweep_all_roots(system, ranges, steps),
                };
                return Ok(Answer::Sweep(SweepFacts::of(found?, choices)));
            }
        };
        Ok(Answer::List(list))
    }
}

/// The answer at each singular point. It is an error if the job fits none of them.
fn at_each<T: Scalar, R>(
    points: &Solution<T>,
    job: impl Fn(&Certificate) -> Result<R>,
) -> Result<Vec<Result<R>>> {
    let answers = Vec::from_iter(points.iter().map(|root| job(root.certificate())));
    match common_misfit(answers.iter().map(|answer| answer.as_ref().err())) {
        Some(error) => Err(error.clone()),
        None => Ok(answers),
    }
}
