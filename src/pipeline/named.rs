//! The mode of a precision that the user has named.

use super::Pipeline;
use super::deflation::{at_lowest_order, with_full_rank};
use super::mode::Mode;
use super::routes::first_proof;
use crate::deflate::Deflation;
use crate::linalg::{Dense, Exact};
use crate::local::{Answer, ExactRoot, Structure};
use crate::prove::{ProofOptions, Root, with_count};
use crate::scalar::{Precision, Rational};
use crate::search::{
    Context, LadderSearch, Request, accurate_simple_root, at_exact_root_in, by_chosen_method,
    clear_simple_root, locate_in_floats, with_hilbert,
};
use crate::{Error, Result};

/// Results are found and proved in the scalar `T`.
pub struct Named<T> {
    backend: Dense<T>,
    /// Only for an exact scalar, whose root is first found in floats.
    takes_clusters: bool,
}

impl<T> Clone for Named<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Named<T> {}

impl<T> Named<T> {
    pub(super) fn new(backend: Dense<T>) -> Self {
        Self { backend, takes_clusters: false }
    }
}

/// A job that `Auto` tries in fractions before it turns to floats.
pub(crate) type ExactJob<'a, R> = &'a dyn Fn(&Pipeline<Named<Rational>>, Request) -> Result<R>;

impl<M> Pipeline<M> {
    /// One attempt at a job in fractions; `None` where floats may still have an answer.
    pub fn in_fractions<R>(&self, request: Request, job: ExactJob<R>) -> Result<Option<R>> {
        if request.tolerance.is_some() {
            return Ok(None);
        }
        let mode = Named { backend: Dense::of::<Exact>(), takes_clusters: true };
        let pipeline = Pipeline { mode, point_kind: self.point_kind };
        match request
            .control
            .attempt(|control| job(&pipeline, Request { control, digits: None, ..request }))
        {
            Err(Error::Undecided { .. } | Error::Invalid(_)) => Ok(None),
            done => done,
        }
    }
}

impl<T: Precision> Mode for Named<T> {
    type Scalar = T;
    type First = T;

    const IS_AUTOMATIC: bool = false;

    fn backend(self, context: &Context) -> Dense<T> {
        self.backend.taking_sparse(!context.takes_shortcuts)
    }

    fn takes_clusters(self) -> bool {
        self.takes_clusters
    }

    fn simple_root(self, request: Request) -> Result<Answer<Structure<T>>> {
        clear_simple_root(self.backend(request.context), request)
    }

    fn accurate_simple_root(self, request: Request) -> Result<Option<Structure<T>>> {
        let Request { system, point, context, control, .. } = request;
        Ok(accurate_simple_root(self.backend(context), system, point, control)?.ok())
    }

    fn tabulated(self, request: Request, hilbert: &[usize]) -> Result<Option<Structure<T>>> {
        with_hilbert(self.backend(request.context), request, hilbert)
    }

    fn at_exact_root(self, request: Request, root: &ExactRoot) -> Result<Structure<T>> {
        at_exact_root_in(self.backend(request.context), request, root)
    }

    fn numerical_search(self, request: Request, _: LadderSearch) -> Result<Structure<T>> {
        locate_in_floats(self.backend(request.context), request)
    }

    fn by_chosen_method(self, request: Request, structure: Structure<T>) -> Result<Structure<T>> {
        by_chosen_method(self.backend(request.context), request, structure)
    }

    fn prove(
        self,
        structure: Structure<T>,
        options: ProofOptions,
        request: Request,
    ) -> Result<Root<T>> {
        let root = first_proof(self.backend(request.context), structure, options, request)?;
        with_count(root, options, &request.context.backends, &options.for_count(request.control))
    }

    fn deflate(self, structure: &Structure<T>, request: Request) -> Result<Deflation> {
        with_full_rank(self.backend(request.context), structure, request.control)
    }

    fn deflate_early(self, request: Request) -> Result<Deflation> {
        at_lowest_order(self.backend(request.context), request)
    }
}
