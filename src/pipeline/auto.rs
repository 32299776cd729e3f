//! The analyzer that chooses its own precision.

use super::jobs::{self, DeflateEarly, finished};
use super::supports::{Call, Supports};
use crate::deflate::Deflation;
use crate::geometry::{
    self, Branches, Degree, Given, Locator, MilnorNumbers, branches, degree, milnor,
};
use crate::kernel::Claim;
use crate::linalg::{Backend, Dense, Exact};
use crate::local::Structure;
use crate::prove::Root;
use crate::scalar::{Complex, DoubleDouble, Rational, Scalar};
use crate::search::{
    self, Job, Ladder, Request, Rung, Widest, clear_simple_root, locate_on_ladder,
    own_root_on_ladder, rational_on_ladder, widened, with_hilbert,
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

/// The jobs of [`Auto`], which are the same for every backend.
struct Chooser {
    ladder: Ladder,
    digits: Option<usize>,
    is_literal: bool,
}

type Geometry<T, R> = fn(Locator<T>, Request) -> Result<R>;

impl Chooser {
    fn new(ladder: Ladder, call: Call) -> Self {
        Self { ladder, digits: call.settings.digits, is_literal: call.settings.is_literal }
    }

    fn locate(&self, request: Request) -> Result<Structure<Widest>> {
        if let Some(simple) = self.in_floats(request, Simple(request))? {
            return finished(Ok(simple), request, self.digits);
        }
        self.search(request)
    }

    fn in_floats<J: Job>(&self, request: Request, job: J) -> Result<J::Output> {
        self.ladder.run(f64::significand_bits(), request.is_real(), job)
    }

    fn certify(&self, call: Call) -> Result<Root<Widest>> {
        let Call { request, settings, .. } = call;
        let structure = if self.digits.is_some() {
            self.locate(request)?
        } else if let Some(root) = self.in_floats(request, SimpleProof(call))? {
            return Ok(root);
        } else {
            self.search(request)?
        };
        jobs::certify_on_ladder(&self.ladder, structure, settings, request.control)
    }

    fn search(&self, request: Request) -> Result<Structure<Widest>> {
        let find = if self.is_literal { own_root_on_ladder } else { locate_on_ladder };
        finished(find(&self.ladder, request), request, self.digits)
    }

    fn locate_exactly(&self, request: Request) -> Result<Structure<Rational>> {
        finished(rational_on_ladder(&self.ladder, request), request, None)
    }

    fn deflate(&self, request: Request) -> Result<Deflation> {
        let exactly = |request: Request| {
            jobs::deflate(Dense::of::<Exact>(), &self.locate_exactly(request)?, request.control)
        };
        match in_fractions(request, &exactly)? {
            Some(deflation) => Ok(deflation),
            None => jobs::deflate_on_ladder(&self.ladder, &self.locate(request)?, request.control),
        }
    }

    fn deflate_early(&self, request: Request) -> Result<Deflation> {
        let exactly =
            |request: Request| match jobs::deflate_early::<Rational>(Dense::of::<Exact>(), request)
            {
                Err(Error::NotARoot(reason)) => Err(Error::undecided(reason)),
                done => done,
            };
        if let Some(deflation) = in_fractions(request, &exactly)? {
            return Ok(deflation);
        }
        let on = |bits| self.ladder.run(bits, request.is_real(), DeflateEarly(request));
        match on(f64::significand_bits()) {
            Err(undecided @ Error::Undecided { .. }) => {
                on(DoubleDouble::significand_bits()).or(Err(undecided))
            }
            done => done,
        }
    }

    #[inline(never)]
    fn geometry<R>(
        &self,
        Call { request, given, .. }: Call,
        exact: Geometry<Rational, R>,
        numerical: Geometry<Widest, R>,
    ) -> Result<R> {
        let exactly = |request: Request| {
            exact(
                Locator {
                    backend: Dense::of::<Exact>(),
                    locate: &|request| self.locate_exactly(request),
                    seeks_field: false,
                    given,
                },
                request,
            )
        };
        // An exact form of an enclosed root has been sought already.
        let may_be_exact = !matches!(given, Given::Enclosed(_));
        match if may_be_exact { in_fractions(request, &exactly)? } else { None } {
            Some(answer) => Ok(answer),
            None => numerical(
                Locator {
                    backend: self.ladder.widest,
                    locate: &|request| self.locate(request),
                    seeks_field: may_be_exact && request.tolerance.is_none(),
                    given,
                },
                request,
            ),
        }
    }

    fn degree(&self, call: Call) -> Result<Degree> {
        self.geometry(call, degree, degree)
    }

    fn branches(&self, call: Call) -> Result<Branches> {
        self.geometry(call, branches, branches)
    }

    fn milnor(&self, call: Call) -> Result<MilnorNumbers> {
        self.geometry(call, milnor, milnor)
    }
}

/// A simple root that is beyond doubt.
struct Simple<'a>(Request<'a>);

impl Job for Simple<'_> {
    type Output = Option<Structure<Widest>>;

    fn run<T: Rung>(self, _: Dense<T>) -> Result<Self::Output> {
        Ok(clear_simple_root::<T>(self.0)?.map(widened))
    }
}

/// The same with the claim `exact`, if that is proved on the same rung.
struct SimpleProof<'a>(Call<'a>);

impl Job for SimpleProof<'_> {
    type Output = Option<Root<Widest>>;

    fn run<T: Rung>(self, backend: Dense<T>) -> Result<Self::Output> {
        let Call { request, settings, .. } = self.0;
        let Some(simple) = clear_simple_root::<T>(request)? else { return Ok(None) };
        match jobs::certify(backend, simple, settings, request.control) {
            Ok(Root { structure, certificate, isolation_failure: None })
                if certificate.claim() == Claim::Exact =>
            {
                Ok(Some(Root {
                    structure: widened(structure),
                    certificate,
                    isolation_failure: None,
                }))
            }
            Ok(_) | Err(Error::Undecided { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// One attempt at a job in rationals; `None` where floats may still have an answer.
fn in_fractions<R>(request: Request, job: &dyn Fn(Request) -> Result<R>) -> Result<Option<R>> {
    if request.tolerance.is_some() {
        return Ok(None);
    }
    match request.control.attempt(|control| job(Request { control, ..request })) {
        Err(Error::Undecided { .. } | Error::Invalid(_)) => Ok(None),
        done => done,
    }
}

impl<B> Supports<Auto> for B
where
    B: Backend<f64>
        + Backend<Complex<f64>>
        + Backend<DoubleDouble>
        + Backend<Complex<DoubleDouble>>,
{
    type Scalar = Complex<DoubleDouble>;
    type First = f64;

    fn with_hilbert(call: Call, hilbert: &[usize]) -> Result<Option<Structure<Widest>>> {
        let found =
            with_hilbert::<f64>(Dense::of::<B>(), &Ladder::of::<B>(), call.request, hilbert)?;
        Ok(found.map(widened))
    }

    fn structure(call: Call) -> Result<Structure<Widest>> {
        Chooser::new(Ladder::of::<B>(), call).locate(call.request)
    }

    fn certify(call: Call) -> Result<Root<Widest>> {
        Chooser::new(Ladder::of::<B>(), call).certify(call)
    }

    fn deflate(call: Call) -> Result<Deflation> {
        Chooser::new(Ladder::of::<B>(), call).deflate(call.request)
    }

    fn deflate_early(call: Call) -> Result<Deflation> {
        Chooser::new(Ladder::of::<B>(), call).deflate_early(call.request)
    }

    fn degree(call: Call) -> Result<Degree> {
        Chooser::new(Ladder::of::<B>(), call).degree(call)
    }

    fn branches(call: Call) -> Result<Branches> {
        Chooser::new(Ladder::of::<B>(), call).branches(call)
    }

    fn milnor(call: Call) -> Result<MilnorNumbers> {
        Chooser::new(Ladder::of::<B>(), call).milnor(call)
    }
}
