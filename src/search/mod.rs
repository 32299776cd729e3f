//! From a rough point to a root and its structure. Nothing here is trusted, or calls anything proved.
//!
//! | file | decides |
//! | --- | --- |
//! | `simple` | whether Newton's method alone will do |
//! | `boxes`, `starts` | from which points to start in a box |
//! | `ladder`, `polish` | in which precision to search, and whether a finer one agrees |
//! | `named` | what the coefficients are taken to be, in a precision that the user named |
//! | `state`, `scalings`, `halvings` | in which units |
//! | `descent`, `growth` | which candidates to try, and from which point |
//! | `refine`, `confirm` | whether one candidate holds in one precision |
//! | `findings` | which of those that hold is the answer |
//! | `component`, `slices` | whether the root lies on a curve or surface |
//! | `triangular`, `missed` | whether a cheap argument refutes "not isolated" or "not a root" |
//! | `poles` | whether a pole or a cut is to blame |
//! | `exact`, `reconstruct` | the structure at an exact root, and whether a root is one |
//! | `shaped`, `table` | whether the table of an exact root can wait, and in which precision it is then computed |
//! | `algebraic`, `lattice` | which algebraic numbers a root is made of |
//! | `thresholds` | every number that these go by |

mod components;
mod exact;
mod failures;
mod numerical;
mod scaling;
mod thresholds;
mod univariate;

pub(crate) use exact::{
    AlgebraicGuess, algebraic_root, by_standard_basis_route, rational_root, with_hilbert,
};
pub(crate) use failures::{off_singularities, unless_missed};
pub(crate) use numerical::{
    DD_BITS, Job, Ladder, Rung, Seed, Widest, clear_simple_root, difference, lost_in_refinement,
    next_rung, structure_at, unless_undecided, widened,
};
pub(crate) use thresholds::{
    AT_REST, BOX_PARTS, BOX_STARTS, DOUBTFUL_BITS, GAP, GUARD_BITS, INWARD, LAST_PATIENCE, SMALL,
};
pub(crate) use univariate::{Guess, from_best_start, guesses, square_free};

use crate::Result;
use crate::linalg::{Dense, Exact};
use crate::local::{Method, Structure};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Precision, RANK_BITS, Rational, Scalar, convert};
use crate::search::numerical::{assemble, named};
use crate::system::{System, units_by_size};
use exact::dual_near;
use numerical::{Goal, OnItsRung, SearchState, by_chosen_method, from_exact, locate_in_floats};
use thresholds::NEAR;

/// What the coefficients are taken to be.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Coefficients {
    Exact,
    /// As rounded as the input shows.
    Rounded,
    /// Right to working precision.
    Working,
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub system: &'a System,
    pub point: &'a [Number],
    /// The box that the root must lie in; empty if there is none.
    pub sides: &'a [Number],
    pub tolerance: Option<f64>,
    pub method: Method,
    pub control: &'a Control<'a>,
}

impl Request<'_> {
    pub fn is_real(&self) -> bool {
        self.system.is_real() && self.point.iter().all(Number::is_real)
    }

    /// How far each coordinate of a root may be from the point, if it is to count as near.
    pub fn reach(&self) -> Vec<f64> {
        self.reach_in(&units_by_size(self.system, self.point)[0])
    }

    /// The same in whichever units the search may try.
    fn widest_reach(&self) -> Vec<f64> {
        let candidates = units_by_size(self.system, self.point);
        let largest = |k: usize| candidates.iter().map(|units| units[k]).max().unwrap_or(0);
        self.reach_in(&(0..self.point.len()).map(largest).gather::<Vec<_>>())
    }

    fn reach_in(&self, units: &[i32]) -> Vec<f64> {
        let reach = |(x, &unit): (&Number, &i32)| NEAR * x.magnitude().max(f64::from(unit).exp2());
        self.point.iter().zip(units).map(reach).gather()
    }

    /// Whether the coefficients are neither rounded nor allowed to move.
    pub fn is_exact(&self) -> bool {
        !self.is_loose() && !self.system.is_rounded()
    }

    /// Whether the user allows the coefficients to move.
    fn is_loose(&self) -> bool {
        self.tolerance.is_some() || self.system.has_intervals()
    }
}

/// The root near the point, in the precision that the user named.
#[inline(never)]
pub(crate) fn locate<T: Precision>(backend: Dense<T>, request: Request) -> Result<Structure<T>> {
    let structure = if const { T::EPSILON == 0.0 } {
        locate_exactly(request, &as_it_stands)?
    } else if let Some(simple) = clear_simple_root(request)? {
        simple
    } else {
        locate_in_floats(backend, request)?
    };
    by_chosen_method(backend, request, structure)
}

/// The root near the point, in the precision that it needs.
pub(crate) fn locate_on_ladder(ladder: &Ladder, request: Request) -> Result<Structure<Widest>> {
    in_chosen_method(ladder, request, ladder.locate(request)?)
}

/// The same, but never a cluster or the root of a nearby system, unless the user allows one.
pub(crate) fn own_root_on_ladder(ladder: &Ladder, request: Request) -> Result<Structure<Widest>> {
    match request.is_loose() {
        true => locate_on_ladder(ladder, request),
        false => in_chosen_method(ladder, request, own_root(ladder, request)?),
    }
}

fn in_chosen_method(
    ladder: &Ladder,
    request: Request,
    structure: Structure<Widest>,
) -> Result<Structure<Widest>> {
    match request.method {
        Method::Pair => Ok(structure),
        _ => ladder.run(structure.bits, request.is_real(), OnItsRung(request, &structure)),
    }
}

/// The root that the ladder finds, in fractions.
pub(crate) fn rational_on_ladder(ladder: &Ladder, request: Request) -> Result<Structure<Rational>> {
    by_chosen_method(
        Dense::of::<Exact>(),
        request,
        locate_exactly(request, &|request| ladder.locate(request))?,
    )
}

type Finder<'a> = &'a dyn Fn(Request) -> Result<Structure<Widest>>;

/// The input's own nearest root, however its coefficients are written.
fn as_it_stands(request: Request) -> Result<Structure<Widest>> {
    own_root(&Ladder::builtin(), request)
}

fn own_root(ladder: &Ladder, request: Request) -> Result<Structure<Widest>> {
    let state =
        SearchState::new(Request { tolerance: None, ..request }, Coefficients::Exact, Goal::Root)?;
    Ok(ladder.climb(state, RANK_BITS)?.structure)
}

fn locate_exactly<T: Precision>(request: Request, find: Finder) -> Result<Structure<T>> {
    convert::<T>(request.system.coefficients().chain(request.point))?;
    let (point, dual) = dual_near(request, find)?;
    from_exact(request.system, &point, dual)
}

/// Runs a test on a request with the default settings.
#[cfg(test)]
fn with_request<R>(text: &str, at: &[f64], test: impl FnOnce(Request) -> R) -> R {
    let (system, limits) = (&text.parse::<System>().unwrap(), crate::Limits::default());
    let (point, control) = (&system.coordinates(at).unwrap(), &Control::new(&limits));
    test(Request { system, point, sides: &[], tolerance: None, method: Method::Pair, control })
}
