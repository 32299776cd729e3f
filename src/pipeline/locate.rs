//! The routes to a structure: the settings that rule each out, and what it calls in `search/`.

use std::sync::Arc;

use super::finish::finished;
use super::mode::Mode;
use super::{Need, Pipeline, PointKind};
use crate::linalg::Backends;
use crate::local::{Answer, Completion, Method, PrimalBasis, Structure, StructureRoute, declined};
use crate::precision::F64_BITS;
use crate::scalar::{convert, imaginary_unit};
use crate::search::{
    Context, LadderSearch, LargeRoot, QUICK_SEARCH, Request, SMALL, basis_at_point,
    by_exact_integration, cluster_within_tolerance, exact_root, exact_root_at, if_nearest,
    own_root, root_at_nearby_fractions, root_in_nearby_field, root_or_cluster,
    start_from_square_free_part, without_table_yet,
};
use crate::{Error, Result, unless_undecided};

const SHORTCUTS_ARE_OFF: &str = "shortcuts are off";
const POINT_IS_REFINED: &str = "the point is refined already";
/// The ranks of an exact scalar must rest on no prime and on no float.
const SCALAR_IS_EXACT: &str = "the scalar is exact";

impl<M: Mode> Pipeline<M> {
    /// The root near the request's point.
    pub fn locate(&self, request: Request, need: Need) -> Result<Structure<M::Scalar>> {
        self.locate_then(request, need, &Ok)
    }

    /// Runs a job on the root near the point. If the search or the job is undecided, a polynomial
    /// with any repeated root gets a second try, from a root of its square-free part.
    pub(super) fn locate_then<R>(
        &self,
        request: Request,
        need: Need,
        job: &dyn Fn(Structure<M::Scalar>) -> Result<R>,
    ) -> Result<R> {
        let found = self.first_structure(StructureRoute::SquareFreePart, request, need);
        let may_retry =
            !found.as_ref().is_ok_and(|found| found.route == StructureRoute::SquareFreePart);
        match self.finished(found, request).and_then(job) {
            Err(failure @ Error::Undecided { .. }) if may_retry => {
                match self.after_square_free_part(request, need, 1)? {
                    Answer::Found(found) => job(self.finished(Ok(found), request)?),
                    Answer::Declined(_) => Err(failure),
                }
            }
            outcome => outcome,
        }
    }

    fn finished(
        &self,
        found: Result<Structure<M::Scalar>>,
        request: Request,
    ) -> Result<Structure<M::Scalar>> {
        let found = match request.method {
            Method::Pair => found,
            _ => found.and_then(|structure| self.mode.by_chosen_method(request, structure)),
        };
        finished(found, request)
    }

    /// If the degree exceeds that of the square-free part by [`SMALL`] or more, a search from the point would take
    /// long to fail.
    pub(super) fn by_square_free_part(
        &self,
        request: Request,
        need: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        self.after_square_free_part(request, need, SMALL)
    }

    fn after_square_free_part(
        &self,
        request: Request,
        need: Need,
        repeats: usize,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        if !request.context.takes_shortcuts {
            return declined(SHORTCUTS_ARE_OFF);
        } else if self.point_kind == PointKind::Refined {
            return declined(POINT_IS_REFINED);
        }
        let start = match start_from_square_free_part(request, repeats)? {
            Answer::Found(start) => [start],
            Answer::Declined(reason) => return declined(reason),
        };
        let structure = self.first_structure(
            StructureRoute::StandardBasis,
            Request { point: &start, ..request },
            need,
        )?;
        Ok(Answer::Found(Structure { route: StructureRoute::SquareFreePart, ..structure }))
    }

    pub(super) fn by_standard_basis(
        &self,
        request: Request,
        need: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        if const { M::IS_EXACT } {
            return declined(SCALAR_IS_EXACT);
        } else if !request.context.takes_shortcuts {
            return declined(SHORTCUTS_ARE_OFF);
        } else if !self.may_be_exact(request) {
            return declined("the point is complex, and has been computed");
        }
        let Request { system, point, method, .. } = request;
        let is_brief = need == Need::Multiplicity && method == Method::Pair;
        // Integration finds ranks modulo a prime in fractions only. With square roots its numbers grow with the variables.
        let is_rational = system.coefficients().chain(point).all(|x| x.as_rational().is_some());
        let too_small = if is_brief || !is_rational { 1 } else { QUICK_SEARCH };
        match basis_at_point(request, too_small)? {
            Answer::Found(primal) => self.with_primal_basis(request, primal, need),
            Answer::Declined(reason) => declined(reason),
        }
    }

    /// Whether to test if the point is exactly a root. That test is quick only at a real point. A complex point that a
    /// search has computed has far too many digits to be an exact root, so it is not tested.
    fn may_be_exact(&self, request: Request) -> bool {
        self.point_kind == PointKind::Rough
            || request.is_real()
            || request.point.iter().all(|x| x.bits() < F64_BITS)
    }

    /// The structure at the request's point, which is a root with this primal basis.
    fn with_primal_basis(
        &self,
        request: Request,
        primal: Arc<PrimalBasis>,
        need: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        let is_too_real = !request.is_real() && imaginary_unit::<M::Scalar>().is_none();
        if is_too_real || convert::<M::Scalar>(request.point).is_err() {
            return declined("the precision does not hold the point or the coefficients");
        }
        let may_defer = match need {
            Need::Multiplicity => true,
            Need::Proof => primal.basis.len() > QUICK_SEARCH,
            Need::Table => false,
        };
        let structure = if may_defer && request.method == Method::Pair {
            let completion = self.completion(request.context.backends);
            without_table_yet::<_, M::First>(request, primal, completion)?
        } else if let Some(structure) = self.mode.tabulated(request, &primal.hilbert())? {
            structure
        } else {
            return declined("floats do not confirm its table");
        };
        let is_algebraic = request.context.fields.at(request.system, request.point).get().is_some();
        Ok(Answer::Found(if is_algebraic {
            structure.at_irrational_root(request.point)
        } else {
            structure
        }))
    }

    /// The function that computes a deferred table when it is first read.
    fn completion(&self, backends: Backends) -> Completion<M::Scalar> {
        let pipeline = *self;
        Arc::new(move |structure, control| {
            let context = Context::new(backends, true);
            pipeline.with_table(structure, Request::new(structure.system(), &[], &context, control))
        })
    }

    /// The whole structure for one whose table is deferred. The request's point is not read.
    pub(super) fn with_table(
        &self,
        deferred: &Structure<M::Scalar>,
        request: Request,
    ) -> Result<Structure<M::Scalar>> {
        if const { M::IS_EXACT } {
            unreachable!("exact arithmetic defers no table");
        }
        let (point, hilbert) = (&deferred.exact_coordinates()?, deferred.hilbert());
        let request = Request { point, ..request };
        let whole = match unless_undecided(self.mode.tabulated(request, &hilbert))?.flatten() {
            Some(whole) => whole,
            None => finished(
                self.first_structure(StructureRoute::ExactRanks, request, Need::Table),
                request,
            )?,
        };
        if whole.hilbert() != hilbert {
            let message =
                "the table has another size than its image modulo a prime; use rational arithmetic";
            return Err(Error::Undecided {
                candidates: vec![whole.hilbert(), hilbert],
                message: message.into(),
            });
        }
        Ok(if deferred.exact_point.is_some() { whole } else { whole.at_irrational_root(point) })
    }

    pub(super) fn by_rounding_to_fractions(
        &self,
        request: Request,
        need: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        self.beside_point(request, need, root_at_nearby_fractions)
    }

    pub(super) fn by_rounding_to_algebraic(
        &self,
        request: Request,
        need: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        self.beside_point(request, need, root_in_nearby_field)
    }

    /// The large exact root that `find` gives beside a rough point, if no other root can be as near.
    fn beside_point(
        &self,
        request: Request,
        need: Need,
        find: fn(Request) -> Result<Answer<LargeRoot>>,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        if const { M::IS_EXACT } {
            return declined(SCALAR_IS_EXACT);
        } else if !request.context.takes_shortcuts {
            return declined(SHORTCUTS_ARE_OFF);
        } else if self.point_kind == PointKind::Refined {
            return declined(POINT_IS_REFINED);
        }
        let LargeRoot { point, primal, is_nearest } = match find(request)? {
            Answer::Found(root) => root,
            Answer::Declined(reason) => return declined(reason),
        };
        let need = if is_nearest { need } else { Need::Table };
        match self.with_primal_basis(Request { point: &point, ..request }, primal, need)? {
            Answer::Found(whole) if !is_nearest => if_nearest(whole, request.point),
            answer => Ok(answer),
        }
    }

    pub(super) fn by_exact_integration(
        &self,
        request: Request,
        _: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        if const { !M::IS_EXACT } {
            return declined("the scalar is not exact");
        }
        by_exact_integration(request, self.search_in_floats(request)).map(Answer::Found)
    }

    pub(super) fn by_newton(
        &self,
        request: Request,
        _: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        if const { M::IS_EXACT } {
            return declined(SCALAR_IS_EXACT);
        } else if !request.context.takes_shortcuts {
            return declined(SHORTCUTS_ARE_OFF);
        }
        let Request { system, point, context, control, .. } = request;
        let is_plain = system.is_polynomial() && system.is_square() && request.is_exact();
        if self.point_kind == PointKind::Rough || !is_plain || request.method != Method::Pair {
            return self.mode.simple_root(request);
        }
        let is_exact = self.may_be_exact(request)
            && exact_root(system, point, &context.exact_roots, control)?.is_some();
        if is_exact && !system.has_costly_expansion() {
            return declined("the point is exactly a root");
        }
        match self.mode.accurate_simple_root(request)? {
            Some(structure) if is_exact => {
                Ok(Answer::Found(Structure { exact_point: Some(point.to_vec()), ..structure }))
            }
            Some(structure) => Ok(Answer::Found(structure)),
            None => declined("the iteration is slow, or leaves the root too few digits"),
        }
    }

    pub(super) fn by_exact_ranks(
        &self,
        request: Request,
        _: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        if const { M::IS_EXACT } {
            return declined(SCALAR_IS_EXACT);
        } else if !request.context.takes_shortcuts {
            return declined(SHORTCUTS_ARE_OFF);
        }
        match exact_root_at(request)? {
            Some(root) => self.mode.at_exact_root(request, &root).map(Answer::Found),
            None => declined("the point is not exactly a root, or there is a tolerance"),
        }
    }

    pub(super) fn by_numerical_integration(
        &self,
        request: Request,
        _: Need,
    ) -> Result<Answer<Structure<M::Scalar>>> {
        if const { M::IS_EXACT } {
            return declined(SCALAR_IS_EXACT);
        }
        self.mode.numerical_search(request, self.search_in_floats(request)).map(Answer::Found)
    }

    /// The search on the ladder of precisions that suits the start.
    fn search_in_floats(&self, request: Request) -> LadderSearch {
        match self.point_kind {
            _ if !self.mode.takes_clusters() => own_root,
            PointKind::Rough => root_or_cluster,
            PointKind::Refined if request.is_loose() => cluster_within_tolerance,
            PointKind::Refined => own_root,
        }
    }
}
