//! All critical points or bifurcations in a box: the roots of an auxiliary system, each with its kind.

use std::cell::OnceCell;

use super::bifurcation::{Bifurcation, ExtendedRoot};
use super::critical::CriticalPoint;
use crate::kernel::{Certificate, Locus, ProofRoute, SingularityTest};
use crate::linalg::Backends;
use crate::pipeline::{Mode, Settings};
use crate::runtime::Gather;
use crate::scalar::{Precision, Range};
use crate::search::Request;
use crate::solve::{Query, Solution, Unresolved, solution_of};
use crate::system::{ParametricSystem, System};
use crate::{Error, Result};

/// The [`CriticalPoint`]s or the [`Bifurcation`]s in a box, and whether they are proved to be all.
#[derive(Clone, Debug)]
pub struct ClassifiedPoints<P, T> {
    points: Vec<P>,
    solution: Solution<T>,
    unresolved: Vec<Unresolved>,
    /// With any parameters as its first variables.
    pub(crate) input: System,
    pub(crate) locus: Locus,
    /// The digits that were asked for.
    pub(crate) digits: Option<usize>,
}

impl<P, T> ClassifiedPoints<P, T> {
    /// The points, ordered by their parameters and then by their coordinates.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// Whether it is proved that there are no others. A point that is not proved then stands for all those in a small cluster.
    pub fn is_complete(&self) -> bool {
        self.solution.is_complete()
    }

    /// The boxes in which any others lie. Their sides are those of the parameters, and then of the variables.
    pub fn unresolved(&self) -> &[Unresolved] {
        &self.unresolved
    }

    /// The same points, in the same order, as roots of an auxiliary system. Their certificates have the proved enclosures.
    ///
    /// For critical points that system is the gradient. For bifurcations, its variables are the parameters, the
    /// variables, and perhaps the entries of vectors in the Jacobian's kernel.
    pub fn solution(&self) -> &Solution<T> {
        &self.solution
    }
}

/// The reason, if a point could not be classified. Only a cancellation is passed on.
pub(super) fn unless_unclassified<R>(outcome: Result<R>) -> Result<Result<R, String>> {
    match outcome {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        outcome => Ok(outcome.map_err(|error| error.to_string())),
    }
}

/// Classifies roots of an auxiliary system. Each has the limits of a call of its own.
#[derive(Clone, Copy)]
pub(crate) struct Classifier<'a> {
    pub input: &'a System,
    pub settings: &'a Settings,
    pub backends: Backends,
}

impl Classifier<'_> {
    pub fn critical_point(self, root: &Certificate) -> Result<CriticalPoint> {
        let found =
            self.run(root, &|request| CriticalPoint::classified(request, self.input, root))?;
        Ok(found.unwrap_or_else(|reason| CriticalPoint {
            undecided: Some(reason),
            ..CriticalPoint::at_once(root)
        }))
    }

    pub fn bifurcation(
        self,
        root: &Certificate,
        parameters: usize,
        test: SingularityTest,
    ) -> Result<Bifurcation> {
        let extended = ExtendedRoot {
            root,
            parameters,
            variables: self.input.variables().len() - parameters,
            test,
        };
        if extended.is_ordinary() {
            return Ok(extended.at_once());
        }
        let found = self.run(root, &|request| extended.classified(request))?;
        Ok(found
            .unwrap_or_else(|reason| Bifurcation { undecided: Some(reason), ..extended.at_once() }))
    }

    fn run<R>(
        self,
        root: &Certificate,
        job: &dyn Fn(Request) -> Result<R>,
    ) -> Result<Result<R, String>> {
        if root.route() == ProofRoute::BranchPoint {
            return Ok(Err(
                "the argument of a fractional power is zero here, so there is no Taylor series"
                    .into(),
            ));
        }
        match self.settings.run(self.backends, root.system(), &root.best_point(), job) {
            Err(error @ Error::Cancelled) if self.settings.keeps_partial => {
                Ok(Err(error.to_string()))
            }
            outcome => unless_unclassified(outcome),
        }
    }

    #[inline(never)]
    fn listed<P, T: Precision>(
        self,
        solution: Solution<T>,
        locus: Locus,
        classify: &dyn Fn(&Certificate) -> Result<P>,
    ) -> Result<ClassifiedPoints<P, T>> {
        let points =
            solution.iter().map(|root| classify(root.certificate())).gather::<Result<_>>()?;
        let unresolved = projected(solution.unresolved(), self.input.variables().len());
        Ok(ClassifiedPoints {
            points,
            solution,
            unresolved,
            input: self.input.clone(),
            locus,
            digits: self.settings.digits,
        })
    }
}

/// The boxes in their first sides, each once.
fn projected(boxes: &[Unresolved], sides: usize) -> Vec<Unresolved> {
    let mut projected = Vec::new();
    for rest in boxes {
        let rest = Unresolved { bounds: rest.bounds[..sides].to_vec(), ..rest.clone() };
        if !projected.contains(&rest) {
            projected.push(rest);
        }
    }
    projected
}

#[inline(never)]
pub(crate) fn critical_points<M: Mode>(
    mode: M,
    backends: Backends,
    settings: &Settings,
    function: &System,
    sides: &[Range],
) -> Result<ClassifiedPoints<CriticalPoint, M::Scalar>> {
    let solution = solution_of(mode, backends, settings, &|certifier, workers| {
        Query::new(function, Some(sides), certifier, workers).locus(Locus::CriticalPoints)
    })?;
    let classifier = Classifier { input: function, settings, backends };
    classifier.listed(solution, Locus::CriticalPoints, &|root| classifier.critical_point(root))
}

/// `sides` are those of the parameters, and then of the variables.
#[inline(never)]
pub(crate) fn bifurcations<M: Mode>(
    mode: M,
    backends: Backends,
    settings: &Settings,
    system: &ParametricSystem,
    sides: &[Range],
) -> Result<ClassifiedPoints<Bifurcation, M::Scalar>> {
    let (input, parameters, chosen) = (system.whole(), system.parameters().len(), OnceCell::new());
    let solution = solution_of(mode, backends, settings, &|certifier, workers| {
        let (findings, test) =
            Query::new(input, Some(sides), certifier, workers).bifurcations(parameters)?;
        _ = chosen.set(test);
        Ok(findings)
    })?;
    let (classifier, test) =
        (Classifier { input, settings, backends }, *chosen.get().expect("the search has ended"));
    let classify = |root: &Certificate| classifier.bifurcation(root, parameters, test);
    classifier.listed(solution, Locus::Bifurcations { parameters, test }, &classify)
}
