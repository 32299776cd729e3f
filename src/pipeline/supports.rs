//! The bound under which an [`Analyzer`](crate::Analyzer) runs, and its jobs in a named precision.

use super::jobs::{self, finished};
use crate::Result;
use crate::analyzer::Settings;
use crate::deflate::Deflation;
use crate::geometry::{
    self, Branches, Degree, Given, Locator, MilnorNumbers, branches, degree, milnor,
};
use crate::linalg::{Backend, Dense};
use crate::local::Structure;
use crate::prove::Root;
use crate::scalar::Precision;
use crate::search::{self, Ladder, Request, locate, with_hilbert};

/// A backend that an [`Analyzer`](crate::Analyzer) can use with the precision `T`.
///
/// Every [`Backend<T>`] supports its `T`, and one for `f64` and double-double, real and complex,
/// supports [`Auto`](crate::Auto). So this is the bound for code that takes both. It cannot be implemented.
///
/// ```
/// use multizero::{Analyzer, Result, Root, Supports, scalar::DoubleDouble};
///
/// fn triple_root<T, B: Supports<T>>(analyzer: Analyzer<T, B>) -> Result<Root<B::Scalar>> {
///     analyzer.certify(&"(x^2 - 2)^3".parse()?, &[1.414])
/// }
///
/// assert_eq!(triple_root(Analyzer::auto())?.multiplicity(), 3);
/// assert_eq!(triple_root(Analyzer::<DoubleDouble>::new())?.precision(), "dd");
/// # Ok::<(), multizero::Error>(())
/// ```
pub trait Supports<T> {
    /// The scalar of the results: `T` itself, and for `Auto` the complex double-double.
    type Scalar: Precision;

    /// The precision that a search starts in.
    #[doc(hidden)]
    type First: Precision;

    /// The structure at an exact root that has this Hilbert function, if floats confirm it.
    #[doc(hidden)]
    fn with_hilbert(call: Call, hilbert: &[usize]) -> Result<Option<Structure<Self::Scalar>>>;
    #[doc(hidden)]
    fn structure(call: Call) -> Result<Structure<Self::Scalar>>;
    #[doc(hidden)]
    fn certify(call: Call) -> Result<Root<Self::Scalar>>;
    #[doc(hidden)]
    fn deflate(call: Call) -> Result<Deflation>;
    #[doc(hidden)]
    fn deflate_early(call: Call) -> Result<Deflation>;
    #[doc(hidden)]
    fn degree(call: Call) -> Result<Degree>;
    #[doc(hidden)]
    fn branches(call: Call) -> Result<Branches>;
    #[doc(hidden)]
    fn milnor(call: Call) -> Result<MilnorNumbers>;
}

/// One job's input. No other crate can name it, which seals [`Supports`].
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub(crate) request: Request<'a>,
    pub(crate) settings: &'a Settings,
    pub(crate) given: Given<'a>,
}

impl<'a> Call<'a> {
    /// From a user's point.
    pub(crate) fn new(request: Request<'a>, settings: &'a Settings) -> Self {
        Self { request, settings, given: Given::Rough }
    }
}

fn located<T: Precision>(backend: Dense<T>, call: Call) -> Result<Structure<T>> {
    finished(locate(backend, call.request), call.request, call.settings.digits)
}

fn in_geometry<T: Precision, R>(
    backend: Dense<T>,
    call: Call,
    job: fn(Locator<T>, Request) -> Result<R>,
) -> Result<R> {
    let locate = &|request: Request| located(backend, Call { request, ..call });
    // A root that is proved gets a proved number in any precision.
    let seeks_field = matches!(call.given, Given::Exact);
    job(Locator { backend, locate, seeks_field, given: call.given }, call.request)
}

impl<T: Precision, B: Backend<T>> Supports<T> for B {
    type Scalar = T;
    type First = T;

    fn with_hilbert(call: Call, hilbert: &[usize]) -> Result<Option<Structure<T>>> {
        with_hilbert(Dense::of::<B>(), &Ladder::builtin(), call.request, hilbert)
    }

    fn structure(call: Call) -> Result<Structure<T>> {
        located(Dense::of::<B>(), call)
    }

    fn certify(call: Call) -> Result<Root<T>> {
        let backend = Dense::of::<B>();
        jobs::certify(backend, located(backend, call)?, call.settings, call.request.control)
    }

    fn deflate(call: Call) -> Result<Deflation> {
        let backend = Dense::<T>::of::<B>();
        jobs::deflate(backend, &located(backend, call)?, call.request.control)
    }

    fn deflate_early(call: Call) -> Result<Deflation> {
        jobs::deflate_early::<T>(Dense::of::<B>(), call.request)
    }

    fn degree(call: Call) -> Result<Degree> {
        in_geometry::<T, _>(Dense::of::<B>(), call, degree)
    }

    fn branches(call: Call) -> Result<Branches> {
        in_geometry::<T, _>(Dense::of::<B>(), call, branches)
    }

    fn milnor(call: Call) -> Result<MilnorNumbers> {
        in_geometry::<T, _>(Dense::of::<B>(), call, milnor)
    }
}
