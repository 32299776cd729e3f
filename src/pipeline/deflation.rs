//! From a point to the deflated systems.

use super::finish::{bits_to_show, finished};
use super::mode::Mode;
use super::named::Named;
use super::{Need, Pipeline};
use crate::deflate::Deflation;
use crate::linalg::Dense;
use crate::local::Structure;
use crate::precision::{Job, LevelScalar, run_at};
use crate::runtime::Control;
use crate::scalar::{Arithmetic, Precision, Rational};
use crate::search::{Request, Seed, lost_in_refinement, structure_at};
use crate::{Error, Result};

impl<M: Mode> Pipeline<M> {
    /// The deflation at the root near the request's point.
    pub fn deflate(&self, request: Request) -> Result<Deflation> {
        if const { M::IS_AUTOMATIC }
            && let Some(deflation) = self.in_fractions(request, &Pipeline::deflate)?
        {
            return Ok(deflation);
        }
        let structure = self.locate(request, Need::Table)?;
        match request.digits.filter(|_| !M::IS_EXACT) {
            None => self.mode.deflate(&structure, request),
            Some(digits) => {
                let seed = &Seed::of(&structure, request.context)?;
                let job = DeflationToDigits { seed, digits, control: request.control };
                run_at(bits_to_show(seed, digits), seed.is_real(), job)
            }
        }
    }

    /// Deflates at the very point, as soon as a partial dual basis gives full rank.
    pub fn deflate_early(&self, request: Request) -> Result<Deflation> {
        let request = Request { digits: None, ..request };
        // Floats may take the point for a root where fractions do not.
        let exactly = |pipeline: &Pipeline<Named<Rational>>, request: Request| match pipeline
            .mode
            .deflate_early(request)
        {
            Err(Error::NotARoot(reason)) => Err(Error::undecided(reason)),
            done => done,
        };
        if const { M::IS_AUTOMATIC }
            && let Some(deflation) = self.in_fractions(request, &exactly)?
        {
            return Ok(deflation);
        }
        self.mode.deflate_early(request)
    }
}

#[inline(never)]
pub(super) fn with_full_rank<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Deflation> {
    Deflation::new(backend, structure, Some(0.0), control)?
        .ok_or_else(|| Error::undecided("the deflated system has no full rank"))
}

/// Integrates to one order after another, until the deflation has full rank.
#[inline(never)]
pub(super) fn at_lowest_order<T: Precision>(
    backend: Dense<T>,
    request: Request,
) -> Result<Deflation> {
    let threshold = if T::EPSILON == 0.0 {
        0.0
    } else {
        request.tolerance.unwrap_or(backend.arithmetic.epsilon().sqrt())
    };
    for depth in 0.. {
        let partial = finished(structure_at(backend, request, threshold, depth), request)?;
        match Deflation::new(backend, &partial, Some(threshold), request.control)? {
            Some(deflation) => return Ok(deflation),
            None if partial.depth() < depth => break,
            None => {}
        }
    }
    Err(Error::undecided("the deflated system has no full rank; try another tolerance"))
}

struct DeflationToDigits<'a> {
    seed: &'a Seed<'a>,
    digits: usize,
    control: &'a Control<'a>,
}

impl<T: LevelScalar> Job<T> for DeflationToDigits<'_> {
    type Output = Result<Deflation>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let Self { seed, digits, control } = self;
        let backend = seed.context.backend(arithmetic);
        let structure = seed.refined_in(backend, control)?.ok_or_else(lost_in_refinement)?;
        with_full_rank(backend, &Structure { wanted_digits: Some(digits), ..structure }, control)
    }
}
