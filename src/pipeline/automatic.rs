//! The mode that chooses its own precision.

use super::deflation::{at_lowest_order, with_full_rank};
use super::escalation::{is_real, prove_on_ladder, working_bits};
use super::mode::Mode;
use crate::deflate::Deflation;
use crate::linalg::{Backends, Dense};
use crate::local::{Answer, ExactRoot, Structure, widened};
use crate::precision::{Job, LEVELS, LevelScalar, Widest, run_at};
use crate::prove::{ProofOptions, Root};
use crate::scalar::{Arithmetic, Number, RANK_BITS};
use crate::search::{
    Context, LadderSearch, Request, Shortfall, accurate_simple_root, at_exact_root, at_level,
    by_chosen_method, clear_simple_root, with_hilbert,
};
use crate::{Error, Result};

/// In place of a scalar, lets an [`Analyzer`](crate::Analyzer) choose: real or complex as the input needs, `f64`
/// where that decides, then double-double, then floats of 224 and 448 bits. Deflation uses exact
/// arithmetic where the root is rational. Degree, branches and Milnor numbers do so at algebraic roots
/// too, since that proves them.
/// Each result names its precision.
///
/// Integers, fractions and short decimals count as exact, and the answer is the input's own root
/// nearest to the point. A decimal or a float of 12 or more digits counts as rounded, and roots that
/// this rounding has split count as one. So does a cluster that is far from the point for its width.
///
/// In place of a backend, it is the fastest one that the build has for the scalar.
///
/// ```
/// use multizero::{Analyzer, System};
/// // In f64, the roots at 1 and 1.0001 blur into each other.
/// let system: System = "(x - 1)^2*(x - 1.0001)^2".parse()?;
/// let root = Analyzer::auto().certify(&system, &[1.0000001])?;
/// assert_eq!((root.multiplicity(), root.precision()), (2, "dd"));
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Auto;

/// Each step runs at the lowest level of the ladder that will do, and results are handed on in [`Widest`].
#[derive(Clone, Copy)]
pub struct Automatic;

impl Mode for Automatic {
    type Scalar = Widest;
    type First = f64;

    const IS_AUTOMATIC: bool = true;

    fn backend(self, context: &Context) -> Dense<Widest> {
        context.backends.complex_dd
    }

    fn takes_clusters(self) -> bool {
        true
    }

    fn simple_root(self, request: Request) -> Result<Answer<Structure<Widest>>> {
        let Backends { real, complex, .. } = request.context.backends;
        Ok(match request.is_real() {
            true => clear_simple_root(real, request)?.map(widened),
            false => clear_simple_root(complex, request)?.map(widened),
        })
    }

    fn accurate_simple_root(self, request: Request) -> Result<Option<Structure<Widest>>> {
        /// A start with more bits than the last level, as elimination gives, may be a root that is too ill-conditioned
        /// for the levels. It gets these precisions too.
        const BEYOND_LEVELS: [usize; 2] = [2 * RANK_BITS, 4 * RANK_BITS];
        let is_long = request.point.iter().flat_map(Number::parts).any(|x| x.bits() > RANK_BITS);
        for bits in LEVELS.into_iter().chain(BEYOND_LEVELS.into_iter().filter(|_| is_long)) {
            match run_at(bits, request.is_real(), AccurateSimpleRoot(request))? {
                Ok(structure) => return Ok(Some(structure)),
                Err(Shortfall::Digits) => {}
                Err(Shortfall::Convergence) => break,
            }
        }
        Ok(None)
    }

    fn tabulated(self, request: Request, hilbert: &[usize]) -> Result<Option<Structure<Widest>>> {
        let Backends { real, complex, .. } = request.context.backends;
        Ok(match request.is_real() {
            true => with_hilbert(real, request, hilbert)?.map(widened),
            false => with_hilbert(complex, request, hilbert)?.map(widened),
        })
    }

    fn at_exact_root(self, request: Request, root: &ExactRoot) -> Result<Structure<Widest>> {
        at_exact_root(request, root)
    }

    fn numerical_search(
        self,
        request: Request,
        on_ladder: LadderSearch,
    ) -> Result<Structure<Widest>> {
        on_ladder(request)
    }

    fn by_chosen_method(
        self,
        request: Request,
        structure: Structure<Widest>,
    ) -> Result<Structure<Widest>> {
        let again = run_at(structure.bits, request.is_real(), ChosenMethod(request, &structure))?;
        Ok(Structure { route: structure.route, ..again })
    }

    fn prove(
        self,
        structure: Structure<Widest>,
        options: ProofOptions,
        request: Request,
    ) -> Result<Root<Widest>> {
        prove_on_ladder(&structure, options, request)
    }

    fn deflate(self, structure: &Structure<Widest>, request: Request) -> Result<Deflation> {
        run_at(working_bits(structure), is_real(structure), Deflate(request, structure))
    }

    /// This job has only the two lowest levels, so that it is not compiled for long floats.
    fn deflate_early(self, request: Request) -> Result<Deflation> {
        let Backends { real, complex, real_dd, complex_dd } = request.context.backends;
        let first = if request.is_real() {
            at_lowest_order(real, request)
        } else {
            at_lowest_order(complex, request)
        };
        let Err(undecided @ Error::Undecided { .. }) = first else { return first };
        let second = if request.is_real() {
            at_lowest_order(real_dd, request)
        } else {
            at_lowest_order(complex_dd, request)
        };
        second.or(Err(undecided))
    }
}

struct AccurateSimpleRoot<'a>(Request<'a>);

impl<T: LevelScalar> Job<T> for AccurateSimpleRoot<'_> {
    type Output = Result<Result<Structure<Widest>, Shortfall>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let Request { system, point, context, control, .. } = self.0;
        Ok(accurate_simple_root(context.backend(arithmetic), system, point, control)?.map(widened))
    }
}

/// The request's method, at the level that found the structure.
struct ChosenMethod<'a>(Request<'a>, &'a Structure<Widest>);

impl<T: LevelScalar> Job<T> for ChosenMethod<'_> {
    type Output = Result<Structure<Widest>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let Self(request, structure) = self;
        let structure = at_level(arithmetic, structure, request.context, request.control)?;
        by_chosen_method(request.context.backend(arithmetic), request, structure).map(widened)
    }
}

struct Deflate<'a>(Request<'a>, &'a Structure<Widest>);

impl<T: LevelScalar> Job<T> for Deflate<'_> {
    type Output = Result<Deflation>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let Self(Request { context, control, .. }, structure) = self;
        with_full_rank(
            context.backend(arithmetic),
            &at_level(arithmetic, structure, context, control)?,
            control,
        )
    }
}
