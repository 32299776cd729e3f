//! The front door: settings, and one method for each job.

use std::{marker::PhantomData, ops::ControlFlow, sync::Arc};

use crate::certify::{Claim, Root, prove};
use crate::control::{Control, Observer, Progress};
use crate::deflate::{Deflation, Request, Structure, locate, structure_at};
use crate::dual::Method;
use crate::geometry::{self, Branches, Degree, MilnorNumbers};
use crate::linalg::{Backend, Dense};
use crate::poly::{Point, System};
use crate::scalar::Precision;
use crate::{Error, Limits, Result};

/// Analyses roots in the scalar `T`, with the linear algebra of `B`.
///
/// `T` is any [`Precision`], or [`Auto`](crate::Auto) to let the input decide. A real `T` refuses
/// complex input. Every method takes a rough point and finds the root near it, unless it says
/// otherwise. A point that is exactly a root is analysed as that root.
///
/// ```
/// use multizero::{Analyzer, Claim, System, linalg::Builtin, scalar::DoubleDouble};
/// let system: System = "x - y + x^2; x - y + y^2".parse()?;
/// let root = Analyzer::<DoubleDouble, Builtin>::new().certify(&system, &[0.001, -0.002])?;
/// assert_eq!(root.hilbert(), [1, 1, 1]);
/// assert_eq!(root.certificate().claim(), Claim::Exact);
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// Each job ends with [`Error::NotARoot`], [`Error::NotIsolated`], [`Error::Undecided`] or
/// [`Error::Limit`] when it has no answer, and with [`Error::Invalid`] when the input does not fit.
pub struct Analyzer<T, B> {
    pub(crate) settings: Settings,
    types: PhantomData<fn() -> (T, B)>,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub tolerance: Option<f64>,
    method: Method,
    pub strongest: Claim,
    isolate: bool,
    pub limits: Limits,
    observer: Option<Arc<Observer>>,
}

impl<T, B> Analyzer<T, B> {
    /// An analyzer with no tolerance, the pair method and the default limits.
    pub fn new() -> Self {
        let (method, limits) = Default::default();
        Self::with(Settings {
            tolerance: None,
            method,
            strongest: Claim::Exact,
            isolate: false,
            limits,
            observer: None,
        })
    }

    pub(crate) fn with(settings: Settings) -> Self {
        Self { settings, types: PhantomData }
    }

    /// Bounds the error of the point and of each coefficient. The highest multiplicity that a
    /// system within that bound has near the point is then reported. Without it, the
    /// coefficients are taken as right to working precision.
    #[must_use]
    pub fn tolerance(mut self, tolerance: impl Into<Option<f64>>) -> Self {
        self.settings.tolerance = tolerance.into();
        self
    }

    /// Chooses how the dual space is computed. Refinement always uses [`Method::Pair`].
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Spends no time on claims above this one. A simple root is [`Claim::Exact`] all the same.
    #[must_use]
    pub fn strongest_claim(mut self, claim: Claim) -> Self {
        self.settings.strongest = claim;
        self
    }

    /// Makes `certify` count the input's roots in a polydisc too.
    #[must_use]
    pub fn isolate(mut self, isolate: bool) -> Self {
        self.settings.isolate = isolate;
        self
    }

    /// Replaces the limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Calls `observer` as work proceeds. If it breaks, the job ends with [`Error::Cancelled`].
    #[must_use]
    pub fn observer(
        mut self,
        observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.settings.observer = Some(Arc::new(observer));
        self
    }

    fn run<R>(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
        job: impl FnOnce(Request) -> Result<R>,
    ) -> Result<R> {
        let Settings { tolerance, method, ref limits, ref observer, .. } = self.settings;
        if let Some(tolerance) =
            tolerance.filter(|tolerance| !(tolerance.is_finite() && *tolerance > 0.0))
        {
            return Err(Error::Invalid(format!(
                "the tolerance must be positive and finite, not {tolerance}"
            )));
        }
        job(Request {
            system,
            point: &system.coordinates(point)?,
            tolerance,
            method,
            control: &Control::new(limits, observer.as_deref()),
        })
    }
}

impl<T: Precision, B: Backend<T>> Analyzer<T, B> {
    /// The root near the point, refined to full precision, with its multiplicity and local ring.
    ///
    /// In exact arithmetic the root must be rational, and the tolerance is not used.
    pub fn structure(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<Structure<T>> {
        self.run(system, point, |request| locate(Dense::<T>::of::<B>(), request))
    }

    /// The structure at the very point, with no refinement and no confirmation: singular values up
    /// to `threshold` count as zero, for equations scaled to size 1. This runs the chosen method alone.
    pub fn structure_at(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
        threshold: f64,
    ) -> Result<Structure<T>> {
        self.run(system, point, |request| {
            structure_at(Dense::<T>::of::<B>(), request, threshold, usize::MAX)
        })
    }

    /// The structure, with the strongest claim that is proved within [`Limits::proof_seconds`].
    pub fn certify(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Root<T>> {
        let Settings { strongest, isolate, .. } = self.settings;
        self.run(system, point, |request| {
            prove(
                Dense::<T>::of::<B>(),
                locate(Dense::<T>::of::<B>(), request)?,
                strongest,
                isolate,
                request.control,
            )
        })
    }

    /// The systems that have the root as a simple one.
    pub fn deflate(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Deflation> {
        self.run(system, point, |request| {
            let deflation = Deflation::new(
                Dense::<T>::of::<B>(),
                &locate(Dense::<T>::of::<B>(), request)?,
                0.0,
                request.control,
            )?;
            deflation.ok_or_else(|| Error::undecided("the deflated system has no full rank"))
        })
    }

    /// Deflates as soon as a partial dual basis gives full rank, and computes no higher order.
    ///
    /// The point is not refined: it must be a root to within the tolerance, or to half the digits.
    pub fn deflate_early(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<Deflation> {
        self.run(system, point, |request| {
            let threshold = if T::EPSILON == 0.0 {
                0.0
            } else {
                request.tolerance.unwrap_or(T::EPSILON.sqrt())
            };
            for depth in 0.. {
                let partial = structure_at(Dense::<T>::of::<B>(), request, threshold, depth)?;
                match Deflation::new(Dense::<T>::of::<B>(), &partial, threshold, request.control)? {
                    Some(deflation) => return Ok(deflation),
                    None if partial.depth() < depth => break,
                    None => {}
                }
            }
            Err(Error::undecided("the deflated system has no full rank; try another tolerance"))
        })
    }

    /// The topological degree of a real square system at the root.
    pub fn degree(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Degree> {
        self.run(system, point, |request| geometry::degree(Dense::<T>::of::<B>(), request))
    }

    /// The real half-branches at the point of a reduced curve, given by one equation fewer than variables.
    pub fn branches(&self, curve: &System, point: &(impl Point + ?Sized)) -> Result<Branches> {
        self.run(curve, point, |request| geometry::branches(Dense::<T>::of::<B>(), request))
    }

    /// The Milnor and Tjurina numbers at the point of a hypersurface, given by one equation.
    pub fn milnor(
        &self,
        hypersurface: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<MilnorNumbers> {
        self.run(hypersurface, point, |request| geometry::milnor(Dense::<T>::of::<B>(), request))
    }
}

impl<T, B> Default for Analyzer<T, B> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, B> Clone for Analyzer<T, B> {
    fn clone(&self) -> Self {
        Self::with(self.settings.clone())
    }
}

impl<T, B> std::fmt::Debug for Analyzer<T, B> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Settings { tolerance, method, limits, .. } = &self.settings;
        out.debug_struct("Analyzer")
            .field("tolerance", tolerance)
            .field("method", method)
            .field("limits", limits)
            .finish_non_exhaustive()
    }
}
