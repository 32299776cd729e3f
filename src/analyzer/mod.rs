//! The public entry point: settings, and one method for each job.

mod parameters;

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::deflate::Deflation;
use crate::geometry::{
    Branches, ClassifiedPoints, CriticalPoint, Degree, Given, MilnorNumbers, Quantity, at_point,
    at_root, critical_points,
};
use crate::kernel::{Certificate, Claim};
use crate::linalg::{Backend, Dense};
use crate::local::{LocalRing, Method, Structure};
use crate::pipeline::{Auto, Need, Pipeline, PointKind, Settings, Supports, finished};
use crate::prove::Root;
use crate::runtime::{Control, Limits, Progress};
use crate::scalar::point::Point;
use crate::scalar::{Number, Precision, imaginary_unit};
use crate::search::{Request, structure_at};
use crate::solve::{
    ListSearch, Place, Query, Solution, isolated_root, place_of_point, place_of_structure,
    real_box, solution_of,
};
use crate::system::System;
use crate::{Error, Result};

/// Analyses roots in the scalar `T`, with the linear algebra of `B`.
///
/// `T` is any [`Precision`], or [`Auto`] to let the input decide. A real `T` refuses
/// complex input. Every method takes a rough point and finds the root near it, unless it says
/// otherwise. A point that is exactly a root is analysed as that root.
///
/// ```
/// use multizero::{Analyzer, Claim, System, linalg::Builtin, scalar::DoubleDouble};
/// let system: System = "x - y + x^2; x - y + y^2".parse()?;
/// let root = Analyzer::auto().certify(&system, &[0.001, -0.002])?;
/// assert_eq!(root.hilbert(), [1, 1, 1]);
/// assert_eq!(root.certificate().claim(), Claim::Exact);
///
/// let in_f64 = Analyzer::<f64>::new();
/// let all_named = Analyzer::<DoubleDouble, Builtin>::new();
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Boxes
/// A point whose coordinates are intervals is a box. `structure`, `certify`, `deflate` and `degree`
/// then answer about a root in that box, and a certificate proves that it lies there. That the box holds
/// no other root is not claimed; [`solve`](Self::solve) proves that. The other
/// jobs take the middle as their point. A side that is a single value is a rough coordinate.
///
/// ```
/// use multizero::{Analyzer, Error, System, scalar::Interval};
/// let system: System = "(x^2 - 2)^2*(x - 9)".parse()?;
/// let root = Analyzer::auto().certify(&system, &[Interval::new(0.0, 8.0)])?;
/// assert_eq!((root.multiplicity(), root.real_point()), (2, Some(vec![2f64.sqrt()])));
/// let none = Analyzer::auto().certify(&system, &[Interval::new(8.0, 8.9)]);
/// assert!(matches!(none, Err(Error::NotARoot(_))));
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// Each job ends with [`Error::NotARoot`], [`Error::NotIsolated`], [`Error::Undecided`] or
/// [`Error::Limit`] when it has no answer, and with [`Error::Invalid`] when the input does not fit.
pub struct Analyzer<T = Auto, B = Auto> {
    settings: Settings,
    types: PhantomData<fn() -> (T, B)>,
}

impl Analyzer {
    /// An analyzer that chooses its precision and its backend: see [`Auto`].
    pub fn auto() -> Self {
        Self::new()
    }
}

impl<T, B> Analyzer<T, B> {
    /// An analyzer with no tolerance, the pair method and the default limits.
    #[inline(never)]
    pub fn new() -> Self {
        Self::with(Settings::default())
    }

    fn with(settings: Settings) -> Self {
        Self { settings, types: PhantomData }
    }

    /// Bounds the error of the point and of each coefficient. The highest multiplicity that a
    /// system within that bound has near the point is then reported. Without it, a named
    /// precision takes the coefficients as right to its own digits; [`Auto`] has its rule.
    ///
    /// A complete list of [`solve`](Self::solve) and its kin then holds every real root of every system within the bound.
    /// It applies to the coefficients once the equations are multiplied out, and is relative to an equation's largest
    /// coefficient if that is below 1.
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

    /// Makes `certify` count the input's roots in a polydisc under [`Claim::Exact`] too, work longer
    /// on a count, and say why one fails. Under the other claims a square system gets a count anyway,
    /// where that is proved.
    #[must_use]
    pub fn isolate(mut self, isolate: bool) -> Self {
        self.settings.isolate = isolate;
        self
    }

    /// Refines and encloses the root to this many significant decimal digits, whatever `T` holds.
    /// They are in [`Structure::reported_point`] and [`Certificate::bounds`](crate::Certificate::bounds).
    ///
    /// A polynomial holds a constant such as π as a narrow range, so its roots get no more than 320 to 350 digits.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let system: System = "(x^2 - 2)^2".parse()?;
    /// let root = Analyzer::auto().digits(50).certify(&system, &[1.414])?;
    /// let digits = "1.4142135623730950488016887242096980785696718753769";
    /// assert_eq!(root.reported_point()[0].to_string(), digits);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    #[must_use]
    pub fn digits(mut self, digits: impl Into<Option<usize>>) -> Self {
        self.settings.digits = digits.into();
        self
    }

    /// With `false`, every root goes through the paper's integration, whose dense algebra runs in the
    /// backend. No standard basis, no modular rank and no plain Newton's method answers first, and
    /// the backend takes sparse Newton steps too. Use it to compare backends; it is mostly slower.
    ///
    /// ```
    /// use multizero::{Analyzer, StructureRoute, System};
    /// let system: System = "x^3 - y*z; y^3 - x*z; z^3 - x*y".parse()?;
    /// assert_eq!(Analyzer::auto().structure(&system, &[0.0; 3])?.route(), StructureRoute::StandardBasis);
    /// let root = Analyzer::auto().shortcuts(false).structure(&system, &[0.0; 3])?;
    /// assert_eq!((root.route(), root.multiplicity()), (StructureRoute::NumericalIntegration, 11));
    /// # Ok::<(), multizero::Error>(())
    /// ```
    #[must_use]
    pub fn shortcuts(mut self, take: bool) -> Self {
        self.settings.takes_shortcuts = take;
        self
    }

    /// The threads on which [`solve`](Self::solve) and its kin work; unless this is set, one for
    /// each core, or only the caller's if that is a thread of rayon. The result does not depend on their number.
    #[must_use]
    pub fn threads(mut self, threads: impl Into<Option<usize>>) -> Self {
        self.settings.threads = threads.into();
        self
    }

    /// Makes [`solve`](Self::solve) and its kin return the roots found so far when the [`observer`](Self::observer)
    /// cancels them. The rest of the box is then unresolved, with [`Cause::Cancelled`](crate::Cause::Cancelled).
    #[must_use]
    pub fn keep_partial(mut self, keep: bool) -> Self {
        self.settings.keeps_partial = keep;
        self
    }

    /// Whether a search in a box proves that the parts around a pole hold no root, as the command does. By default it
    /// leaves them as [unresolved](Solution::unresolved) boxes, which show where the poles are. The jobs with parameters, and
    /// [`critical_points`](Self::critical_points), always exclude them.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let (system, sides): (System, _) = ("tan(x) = x".parse()?, [-2.0..=4.6]);
    /// assert_eq!(Analyzer::auto().solve(&system, &sides)?.unresolved().len(), 2);
    /// assert!(Analyzer::auto().exclude_poles(true).solve(&system, &sides)?.is_complete());
    /// # Ok::<(), multizero::Error>(())
    /// ```
    #[must_use]
    pub fn exclude_poles(mut self, excludes_poles: bool) -> Self {
        self.settings.excludes_poles = excludes_poles;
        self
    }

    /// Replaces the limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Calls `observer` as work proceeds, every few milliseconds and on the caller's thread. If it
    /// breaks, the job ends with [`Error::Cancelled`].
    ///
    /// faer and nalgebra cannot be interrupted. Their long factorisations run on a thread of their
    /// own, which a cancelled job leaves to finish. A backend of your own is waited for.
    #[must_use]
    pub fn observer(
        mut self,
        observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.settings.observer = Some(Arc::new(observer));
        self
    }
}

impl<T: Precision, B: Backend<T>> Analyzer<T, B> {
    /// The structure at the very point, with no refinement and no confirmation: singular values up
    /// to `threshold` count as zero, for equations scaled to size 1. This runs the chosen method alone.
    pub fn structure_at(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
        threshold: f64,
    ) -> Result<Structure<T>> {
        self.run_from_middle(system, point, &|request| {
            let request = Request { digits: None, ..request };
            finished(structure_at(Dense::of::<B>(), request, threshold, usize::MAX), request)
        })
    }
}

impl<T, B: Supports<T>> Analyzer<T, B> {
    /// The root near the point, refined to full precision, with its multiplicity and local ring.
    ///
    /// In exact arithmetic the root must be rational, and the tolerance is not used.
    pub fn structure(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<Structure<B::Scalar>> {
        let locate = |request: Request| Self::pipeline().locate(request, Need::Multiplicity);
        self.run_at_isolated_root(system, point, &locate, place_of_structure)
    }

    /// [`Structure::try_ring`], except that a table that is still to be computed is subject to this
    /// analyzer's limits and observer.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let (analyzer, system) = (Analyzer::auto(), "x^20 + y^21; y^15 + x^16".parse::<System>()?);
    /// let root = analyzer.structure(&system, &[0.0, 0.0])?;
    /// assert_eq!((root.multiplicity(), root.is_ring_ready()), (300, false));
    /// assert_eq!(analyzer.ring(&root)?.socle().len(), 1);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    pub fn ring<'a>(
        &self,
        structure: &'a Structure<B::Scalar>,
    ) -> Result<&'a LocalRing<B::Scalar>> {
        let Settings { limits, observer, .. } = &self.settings;
        Ok(&Control::run(limits, observer.clone(), |control| structure.whole_under(control))?.ring)
    }

    /// The structure, with the strongest claim that is proved within [`Limits::proof_seconds`].
    pub fn certify(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<Root<B::Scalar>> {
        let certify =
            |request: Request| Self::pipeline().certify(request, self.settings.proof_options());
        self.run_at_isolated_root(system, point, &certify, |root| root.certificate().place())
    }

    /// Every real root of a real system in a closed box, with a proof that none is missing.
    ///
    /// The box has a range, a pair or an interval for each variable, or one for all. Its ends may be infinite. There may be
    /// more equations than variables, and [inequalities](System::inequality_count). [`Auto`] takes each coefficient as it is
    /// written, however many digits it has, and notes [where their rounding matters](Solution::doubts). With a
    /// [`tolerance`](Self::tolerance), the list holds for every system within it, and a tangency is one cluster.
    /// A curve of roots or a limit is no error: it leaves [`Solution::unresolved`] boxes. So does a pole, unless
    /// [`exclude_poles`](Self::exclude_poles) is set.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let system: System = "x - y + x^2; x - y + y^2".parse()?;
    /// let solution = Analyzer::auto().solve(&system, &[-3.0..=3.0, -3.0..=3.0])?;
    /// let roots = solution.roots().iter().map(|root| (root.real_point().unwrap(), root.multiplicity()));
    /// assert_eq!(Vec::from_iter(roots), [(vec![-2.0, 2.0], 1), (vec![0.0, 0.0], 3)]);
    /// assert!(solution.is_complete());
    /// # Ok::<(), multizero::Error>(())
    /// ```
    pub fn solve(
        &self,
        system: &System,
        sides: &(impl Point + ?Sized),
    ) -> Result<Solution<B::Scalar>> {
        let sides = real_box(system.variables(), &sides.box_sides()?)?;
        self.listed(&|certifier, workers| {
            Query {
                keeps_poles: !self.settings.excludes_poles,
                ..Query::new(system, Some(&sides), certifier, workers)
            }
            .roots()
        })
    }

    /// Every isolated complex root of polynomials, or of quotients of polynomials.
    ///
    /// The list is complete if it meets a proved [bound](Solution::count_bound) on the number of roots. Curves and larger
    /// [sets](Solution::sets) of roots are no error. With an inequality other than `!=`, the real roots are listed.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let system: System = "(x^2 + 1)^3*(x - 2); x*y - 1".parse()?;
    /// let solution = Analyzer::auto().all_roots(&system)?;
    /// assert_eq!(Vec::from_iter(solution.roots().iter().map(|root| root.multiplicity())), [3, 3, 1]);
    /// assert!(solution.is_complete());
    /// # Ok::<(), multizero::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] for a real `T`, and for equations that are not [quotients of polynomials](System::is_quotient_of_polynomials).
    /// [`Error::Limit`] if there are more paths to track than [`Limits::paths`].
    pub fn all_roots(&self, system: &System) -> Result<Solution<B::Scalar>> {
        Self::require_complex()?;
        self.listed(&|certifier, workers| Query::new(system, None, certifier, workers).roots())
    }

    /// The real singular points in a box, of a hypersurface or of a curve, for [`milnor_at_root`](Self::milnor_at_root)
    /// and [`branches_at_root`](Self::branches_at_root).
    ///
    /// Each is given as a root of an auxiliary square system: for one equation, of its gradient. A
    /// complete list lacks no singular point. That the other equations vanish is left to those jobs.
    /// [`Report::with_entries`](crate::formats::Report::with_entries) saves their answers with the list.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let (analyzer, curve) = (Analyzer::auto(), "y*(x^2 - 2)".parse::<System>()?);
    /// let nodes = analyzer.singular_points(&curve, &[0..=5, -5..=5])?;
    /// let [node] = nodes.roots() else { panic!() };
    /// let numbers = analyzer.milnor_at_root(&curve, node.certificate())?;
    /// assert_eq!((numbers.milnor, numbers.site.is_proved()), (1, true));
    /// # Ok::<(), multizero::Error>(())
    /// ```
    pub fn singular_points(
        &self,
        system: &System,
        sides: &(impl Point + ?Sized),
    ) -> Result<Solution<B::Scalar>> {
        let sides = real_box(system.variables(), &sides.box_sides()?)?;
        self.listed(&|certifier, workers| {
            Query {
                keeps_poles: !self.settings.excludes_poles,
                ..Query::new(system, Some(&sides), certifier, workers)
            }
            .singular_points()
        })
    }

    /// [`singular_points`](Self::singular_points) with no box: all the complex ones, of polynomials or their quotients.
    /// Each is given as a root of the equations together with the derivatives that must vanish.
    pub fn all_singular_points(&self, system: &System) -> Result<Solution<B::Scalar>> {
        Self::require_complex()?;
        self.listed(&|certifier, workers| {
            Query::new(system, None, certifier, workers).singular_points()
        })
    }

    /// Every real critical point of one expression in a box, with its value and its kind, degenerate ones included.
    ///
    /// The box is as for [`solve`](Self::solve). It and any inequalities only select points: extrema on a boundary are not sought.
    ///
    /// ```
    /// use multizero::{Analyzer, ArnoldType, CriticalKind};
    /// let found = Analyzer::auto().critical_points(&"(y - x^2)^2 + x^6".parse()?, &[-1..=1])?;
    /// let [valley] = found.points() else { panic!() };
    /// assert_eq!((valley.kind, valley.arnold_type), (Some(CriticalKind::Minimum), Some(ArnoldType::A(5))));
    /// assert!(valley.is_proved && found.is_complete());
    /// # Ok::<(), multizero::Error>(())
    /// ```
    pub fn critical_points(
        &self,
        expression: &System,
        sides: &(impl Point + ?Sized),
    ) -> Result<ClassifiedPoints<CriticalPoint, B::Scalar>> {
        let sides = real_box(expression.variables(), &sides.box_sides()?)?;
        critical_points(B::mode(), B::backends(), &self.settings, expression, &sides)
    }

    /// The systems that have the root as a simple one.
    pub fn deflate(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Deflation> {
        let deflate = |request: Request| Self::pipeline().deflate(request);
        self.run_at_isolated_root(system, point, &deflate, |deflation| {
            place_of_point(&deflation.center, deflation.digits)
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
        self.run_from_middle(system, point, &|request| Self::pipeline().deflate_early(request))
    }

    /// The topological degree of a real square system at the root.
    pub fn degree(&self, system: &System, point: &(impl Point + ?Sized)) -> Result<Degree> {
        let degree = |request: Request| at_point(Self::pipeline(), request, Given::Rough);
        self.run_at_isolated_root(system, point, &degree, |degree: &Degree| {
            place_of_point(degree.site.point(), degree.site.digits)
        })
    }

    /// The real half-branches at the point of a reduced curve, given by one equation fewer than variables.
    pub fn branches(&self, curve: &System, point: &(impl Point + ?Sized)) -> Result<Branches> {
        self.run_from_middle(curve, point, &|request| {
            at_point(Self::pipeline(), request, Given::Rough)
        })
    }

    /// The Milnor and Tjurina numbers at the point of a hypersurface, given by one equation.
    pub fn milnor(
        &self,
        hypersurface: &System,
        point: &(impl Point + ?Sized),
    ) -> Result<MilnorNumbers> {
        self.run_from_middle(hypersurface, point, &|request| {
            at_point(Self::pipeline(), request, Given::Rough)
        })
    }

    /// [`milnor`](Self::milnor) at a root that is proved, of any system in the same variables.
    ///
    /// The answer is about that very root, whatever digits it is reported with, and each coefficient counts as it is written.
    /// It is proved if the root is algebraic, unless there is a tolerance.
    ///
    /// # Errors
    /// [`Error::NotARoot`] if it is proved that the root does not lie on the hypersurface.
    pub fn milnor_at_root(
        &self,
        hypersurface: &System,
        root: &Certificate,
    ) -> Result<MilnorNumbers> {
        self.run_at_proved_root(hypersurface, root)
    }

    /// [`branches`](Self::branches) at a root that is proved, in the way of [`milnor_at_root`](Self::milnor_at_root).
    pub fn branches_at_root(&self, curve: &System, root: &Certificate) -> Result<Branches> {
        self.run_at_proved_root(curve, root)
    }

    /// The [`degree`](Self::degree) of a certificate's system at its root, in the way of [`milnor_at_root`](Self::milnor_at_root).
    pub fn degree_at_root(&self, root: &Certificate) -> Result<Degree> {
        self.run_at_proved_root(root.system(), root)
    }
}

/// The ways in which the methods above enter the pipeline.
impl<T, B: Supports<T>> Analyzer<T, B> {
    fn pipeline() -> Pipeline<B::Mode> {
        Pipeline { mode: B::mode(), point_kind: PointKind::Rough }
    }

    /// Runs a job from the point, or from the middle of a box.
    fn run_from_middle<R>(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
        job: &dyn Fn(Request) -> Result<R>,
    ) -> Result<R> {
        let middle: Vec<Number> = system.coordinates(point)?.iter().map(Number::middle).collect();
        self.settings.run(B::backends(), system, &middle, job)
    }

    /// Runs a job that needs an isolated root: from the point, or until the `place` of its result lies in the box.
    fn run_at_isolated_root<R>(
        &self,
        system: &System,
        point: &(impl Point + ?Sized),
        job: &dyn Fn(Request) -> Result<R>,
        place: fn(&R) -> Place,
    ) -> Result<R> {
        self.settings.run(B::backends(), system, &system.coordinates(point)?, &|request| {
            isolated_root(request, job, place)
        })
    }

    /// Computes a quantity at the root of a certificate, with the coefficients as `solve` takes them.
    fn run_at_proved_root<Q: Quantity>(&self, system: &System, root: &Certificate) -> Result<Q> {
        system.check_dimension(root.point().len())?;
        let pipeline = Pipeline { mode: B::mode(), point_kind: PointKind::Refined };
        self.settings.run(B::backends(), &system.as_written(), &root.best_point(), &|request| {
            at_root(request, root, &|request, given| at_point(pipeline, request, given))
        })
    }

    fn require_complex() -> Result<()> {
        let message = "all roots need a complex arithmetic; a real one needs a box, whose sides may be infinite";
        imaginary_unit::<B::Scalar>().map(drop).ok_or_else(|| Error::Invalid(message.into()))
    }

    fn listed(&self, search: ListSearch) -> Result<Solution<B::Scalar>> {
        solution_of(B::mode(), B::backends(), &self.settings, search)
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
