//! The front door: settings, and one method for each job.

use std::{marker::PhantomData, ops::ControlFlow, sync::Arc};

use crate::certify::{Claim, Root};
use crate::control::{Control, Observer, Progress};
use crate::deflate::{Deflation, Structure};
use crate::dual::Method;
use crate::geometry::{self, Branches, Degree, Locator, MilnorNumbers};
use crate::jobs::{self, finished};
use crate::linalg::{Backend, Dense};
use crate::poly::{Point, System};
use crate::scalar::Precision;
use crate::search::{self, Request};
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
    pub isolate: bool,
    pub digits: Option<usize>,
    pub limits: Limits,
    observer: Option<Arc<Observer>>,
}

impl Settings {
    fn validate(&self) -> Result<()> {
        if let Some(tolerance) =
            self.tolerance.filter(|tolerance| !(tolerance.is_finite() && *tolerance > 0.0))
        {
            return Err(Error::Invalid(format!(
                "the tolerance must be positive and finite, not {tolerance}"
            )));
        }
        // A saved complex number has two parts with guard digits, and must be readable within the limit.
        let most = self.limits.digits / 3;
        match self.digits {
            Some(0) => Err(Error::Invalid("a root needs at least one digit".into())),
            Some(digits) if digits > most => Err(Error::Limit(format!(
                "{digits} digits are more than a third of the limit of {} digits",
                self.limits.digits
            ))),
            _ => Ok(()),
        }
    }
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
            digits: None,
            limits,
            observer: None,
        })
    }

    fn with(settings: Settings) -> Self {
        Self { settings, types: PhantomData }
    }

    /// Bounds the error of the point and of each coefficient. The highest multiplicity that a
    /// system within that bound has near the point is then reported. Without it, a named
    /// precision takes the coefficients as right to its own digits; [`Auto`](crate::Auto) has its rule.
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

    /// Refines and encloses the root to this many significant decimal digits, whatever `T` holds.
    /// They are in [`Structure::reported_point`] and [`Certificate::bounds`](crate::Certificate::bounds).
    ///
    /// ```
    /// use multizero::{Analyzer, Auto, System, linalg::Builtin};
    /// let system: System = "(x^2 - 2)^2".parse()?;
    /// let root = Analyzer::<Auto, Builtin>::new().digits(50).certify(&system, &[1.414])?;
    /// let digits = "1.4142135623730950488016887242096980785696718753769";
    /// assert_eq!(root.reported_point()[0].to_string(), digits);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    #[must_use]
    pub fn digits(mut self, digits: impl Into<Option<usize>>) -> Self {
        self.settings.digits = digits.into();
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

    pub(crate) fn run<R>(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
        job: impl FnOnce(Request) -> Result<R>,
    ) -> Result<R> {
        let Settings { tolerance, method, ref limits, ref observer, .. } = self.settings;
        self.settings.validate()?;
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
    fn locate(&self, request: Request) -> Result<Structure<T>> {
        finished(search::locate(Dense::of::<B>(), request), request, self.settings.digits)
    }

    fn geometry<R>(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
        job: fn(Locator<T>, Request) -> Result<R>,
    ) -> Result<R> {
        let locator =
            Locator { backend: Dense::of::<B>(), locate: &|request| self.locate(request) };
        self.run(system, point, |request| job(locator, request))
    }

    /// The root near the point, refined to full precision, with its multiplicity and local ring.
    ///
    /// In exact arithmetic the root must be rational, and the tolerance is not used.
    pub fn structure(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<Structure<T>> {
        self.run(system, point, |request| self.locate(request))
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
            finished(
                search::structure_at(Dense::of::<B>(), request, threshold, usize::MAX),
                request,
                None,
            )
        })
    }

    /// The structure, with the strongest claim that is proved within [`Limits::proof_seconds`].
    pub fn certify(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Root<T>> {
        self.run(system, point, |request| {
            jobs::certify(Dense::of::<B>(), self.locate(request)?, &self.settings, request.control)
        })
    }

    /// The systems that have the root as a simple one.
    pub fn deflate(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Deflation> {
        self.run(system, point, |request| {
            jobs::deflate(Dense::of::<B>(), &self.locate(request)?, request.control)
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
        self.run(system, point, |request| jobs::deflate_early::<T>(Dense::of::<B>(), request))
    }

    /// The topological degree of a real square system at the root.
    pub fn degree(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Degree> {
        self.geometry(system, point, geometry::degree)
    }

    /// The real half-branches at the point of a reduced curve, given by one equation fewer than variables.
    pub fn branches(&self, curve: &System, point: &(impl Point + ?Sized)) -> Result<Branches> {
        self.geometry(curve, point, geometry::branches)
    }

    /// The Milnor and Tjurina numbers at the point of a hypersurface, given by one equation.
    pub fn milnor(
        &self,
        hypersurface: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<MilnorNumbers> {
        self.geometry(hypersurface, point, geometry::milnor)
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
