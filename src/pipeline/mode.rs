//! The steps of the pipeline that differ between a named precision and `Auto`, and the bound that picks the mode.

use std::panic::RefUnwindSafe;

use super::automatic::{Auto, Automatic};
use super::named::Named;
use crate::Result;
use crate::deflate::Deflation;
use crate::linalg::{Backend, Backends, Dense};
use crate::local::{Answer, ExactRoot, Structure};
use crate::prove::{ProofOptions, Root};
use crate::scalar::{Complex, DoubleDouble, Precision, Scalar};
use crate::search::{Context, LadderSearch, Request};

/// A way to choose the precision: [`Named`] keeps to one scalar, and [`Automatic`] climbs the ladder.
pub(crate) trait Mode: Copy + Send + Sync + RefUnwindSafe + 'static {
    /// The scalar of the results.
    type Scalar: Precision;
    /// The precision that a search starts in.
    type First: Precision;

    const IS_AUTOMATIC: bool;
    const IS_EXACT: bool = Self::First::EPSILON == 0.0;

    /// The backend for the scalar of the results.
    fn backend(self, context: &Context) -> Dense<Self::Scalar>;

    /// Whether a search on the ladder may take a cluster, or roots that rounding has split, for one root.
    fn takes_clusters(self) -> bool;

    /// A simple root by Newton's method alone.
    fn simple_root(self, request: Request) -> Result<Answer<Structure<Self::Scalar>>>;

    /// The same from a point that is already accurate. The system must be square and polynomial.
    fn accurate_simple_root(self, request: Request) -> Result<Option<Structure<Self::Scalar>>>;

    /// The structure at an exact root that has this Hilbert function, if floats confirm it.
    fn tabulated(
        self,
        request: Request,
        hilbert: &[usize],
    ) -> Result<Option<Structure<Self::Scalar>>>;

    /// The structure at the request's point, which is this root.
    fn at_exact_root(self, request: Request, root: &ExactRoot) -> Result<Structure<Self::Scalar>>;

    /// The paper's integration in floats. A mode that climbs the ladder does so by `on_ladder`.
    fn numerical_search(
        self,
        request: Request,
        on_ladder: LadderSearch,
    ) -> Result<Structure<Self::Scalar>>;

    /// The dual space again, by the request's method.
    fn by_chosen_method(
        self,
        request: Request,
        structure: Structure<Self::Scalar>,
    ) -> Result<Structure<Self::Scalar>>;

    /// The proof of a structure that has its table, with its count.
    fn prove(
        self,
        structure: Structure<Self::Scalar>,
        options: ProofOptions,
        request: Request,
    ) -> Result<Root<Self::Scalar>>;

    fn deflate(self, structure: &Structure<Self::Scalar>, request: Request) -> Result<Deflation>;

    fn deflate_early(self, request: Request) -> Result<Deflation>;
}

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
#[diagnostic::on_unimplemented(
    message = "the backend `{Self}` is not known to support the precision `{T}`",
    label = "an `Analyzer<{T}, {Self}>` needs `{Self}: Supports<{T}>`",
    note = "in generic code, write `where {Self}: multizero::Supports<{T}>`, or for a named precision \
            `where {T}: multizero::scalar::Precision, {Self}: multizero::linalg::Backend<{T}>`",
    note = "the precision `Auto` needs a backend for `f64` and `DoubleDouble`, real and complex",
    note = "the backend `Auto` serves the crate's own scalars, `Builtin` every floating-point scalar, \
            and `Exact` the rationals"
)]
pub trait Supports<T> {
    /// The scalar of the results: `T` itself, and for `Auto` the complex double-double.
    type Scalar: Precision;

    #[doc(hidden)]
    #[expect(private_bounds, reason = "this seals the trait")]
    type Mode: Mode<Scalar = Self::Scalar>;

    #[doc(hidden)]
    fn mode() -> Self::Mode;

    #[doc(hidden)]
    fn backends() -> Backends;
}

#[diagnostic::do_not_recommend]
impl<T: Precision, B: Backend<T>> Supports<T> for B {
    type Scalar = T;
    type Mode = Named<T>;

    fn mode() -> Named<T> {
        Named::new(Dense::of::<B>())
    }

    fn backends() -> Backends {
        B::for_other_scalars().with(Dense::<T>::of::<B>())
    }
}

#[diagnostic::do_not_recommend]
impl<B> Supports<Auto> for B
where
    B: Backend<f64>
        + Backend<Complex<f64>>
        + Backend<DoubleDouble>
        + Backend<Complex<DoubleDouble>>,
{
    type Scalar = Complex<DoubleDouble>;
    type Mode = Automatic;

    fn mode() -> Automatic {
        Automatic
    }

    fn backends() -> Backends {
        Backends::of::<B>()
    }
}
