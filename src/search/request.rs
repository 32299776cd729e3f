//! The input of a search, and what the searches of one call share.

use std::cell::OnceCell;

use super::thresholds::NEAR;
use crate::kernel::Embedding;
use crate::linalg::{Backends, Dense};
use crate::local::{ExactRoots, Facts, Method, PerPoint};
use crate::precision::LevelScalar;
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Number, Scalar};
use crate::system::{CoefficientSizes, System, units_by_size};

/// What the routes of one call share: the backends, and all that is known about each point.
pub(crate) struct Context {
    pub backends: Backends,
    /// Whether routes may answer without the paper's integration.
    pub takes_shortcuts: bool,
    pub facts: Facts,
    pub exact_roots: ExactRoots,
    /// The exact form of each algebraic root that a route has found, under the approximation that its structure holds.
    pub fields: PerPoint<OnceCell<Embedding>>,
    pub(super) estimates: PerPoint<Estimates>,
}

/// What the search has computed at a point. Unlike the [`Facts`], no proof relies on it.
#[derive(Default)]
pub(super) struct Estimates {
    /// The natural units of the variables, the likeliest first.
    pub units: OnceCell<Vec<Vec<i32>>>,
    /// The sizes of the Taylor coefficients in `f64`, if they are within its range, and in long floats.
    pub quick_sizes: OnceCell<Option<CoefficientSizes>>,
    pub fine_sizes: OnceCell<CoefficientSizes>,
    /// The square-free part of a single polynomial in one variable, unless it costs too much.
    pub square_free_part: OnceCell<Option<Vec<Number>>>,
}

impl Context {
    pub fn new(backends: Backends, takes_shortcuts: bool) -> Self {
        let (facts, exact_roots, fields, estimates) = Default::default();
        Self {
            backends: backends.taking_sparse(!takes_shortcuts),
            takes_shortcuts,
            facts,
            exact_roots,
            fields,
            estimates,
        }
    }

    /// The backend for the scalar of a precision level.
    #[inline]
    pub fn backend<T: LevelScalar>(&self, arithmetic: Arithmetic<T>) -> Dense<T> {
        T::backend(&self.backends, arithmetic)
    }
}

/// A system and a point, with the settings of the search.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub system: &'a System,
    pub point: &'a [Number],
    /// The box that the root must lie in; empty if there is none.
    pub sides: &'a [Number],
    pub tolerance: Option<f64>,
    pub method: Method,
    /// The significant digits that the root is wanted to.
    pub digits: Option<usize>,
    pub context: &'a Context,
    pub control: &'a Control<'a>,
}

impl<'a> Request<'a> {
    /// With no box, no tolerance and the default method.
    pub fn new(
        system: &'a System,
        point: &'a [Number],
        context: &'a Context,
        control: &'a Control<'a>,
    ) -> Self {
        Self {
            system,
            point,
            sides: &[],
            tolerance: None,
            method: Method::Pair,
            digits: None,
            context,
            control,
        }
    }

    pub fn is_real(&self) -> bool {
        self.system.is_real() && self.point.iter().all(Number::is_real)
    }

    /// How far each coordinate of a root may be from the point, if it is to count as near.
    pub fn reach(&self) -> Vec<f64> {
        self.reach_in(&units_by_size(self.system, self.point)[0])
    }

    /// The same, in the largest units that the search may try.
    pub(super) fn widest_reach(&self) -> Vec<f64> {
        let candidates = units_by_size(self.system, self.point);
        let largest = |k: usize| candidates.iter().map(|units| units[k]).max().unwrap_or(0);
        self.reach_in(&(0..self.point.len()).map(largest).gather::<Vec<_>>())
    }

    fn reach_in(&self, units: &[i32]) -> Vec<f64> {
        let reach = |(x, &unit): (&Number, &i32)| NEAR * x.magnitude().max(f64::from(unit).exp2());
        self.point.iter().zip(units).map(reach).gather()
    }

    /// Whether the coefficients are neither rounded nor allowed to move.
    pub fn is_exact(&self) -> bool {
        !self.is_loose() && !self.system.is_rounded()
    }

    /// Whether the user allows the coefficients to move.
    pub fn is_loose(&self) -> bool {
        self.tolerance.is_some() || self.system.has_intervals()
    }
}

/// Runs a test on a request with the default settings.
#[cfg(test)]
pub(crate) fn with_request<R>(text: &str, at: &[f64], test: impl FnOnce(Request) -> R) -> R {
    let (system, limits) = (&text.parse::<System>().unwrap(), crate::Limits::default());
    let (point, control) = (&system.coordinates(at).unwrap(), &Control::new(&limits));
    test(Request::new(system, point, &Context::new(Backends::fastest(), true), control))
}
