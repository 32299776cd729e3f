//! The table of an exact root whose Hilbert function is known, in floats.
//!
//! With the ranks given, only rounding errors can spoil a run. They grow with each order, so a run
//! that fails is repeated in smaller units, with other pivots or with twice the bits, and only then in fractions.

use num_traits::Zero;

use crate::linalg::{Backends, Dense};
use crate::local::{
    Dual, LARGE, Pivoting, Ranks, Reach, Structure, Table, integrate_with, rows_of_sketch, widened,
};
use crate::precision::{DD_BITS, Job, LevelScalar, Widest, next_level, run_at};
use crate::scalar::{Arithmetic, Number, Precision, digits, imaginary_unit};
use crate::search::Coefficients;
use crate::search::numerical::{
    CandidateTest, Found, Goal, Refined, SearchState, Solver, Verdict, negligible, unscaled,
};
use crate::search::request::Request;
use crate::search::thresholds::{
    FINER_TABLES, LARGE_ERROR_POWER, MOST_RESCALINGS, QUIET_ORDERS, SHRUNK_BITS, SMALL,
};
use crate::{Result, unless_undecided};

/// The structure at the request's point, in `T` or rounded to it; `None` if no precision confirms it.
#[inline(never)]
pub(crate) fn with_hilbert<T: Precision>(
    backend: Dense<T>,
    request: Request,
    hilbert: &[usize],
) -> Result<Option<Structure<T>>> {
    let multiplicity: usize = hilbert.iter().sum();
    let run = |pivoting| Run { request, hilbert, pivoting };
    for pivoting in
        [Pivoting::SPARSE, Pivoting::STABLE].into_iter().filter(|_| multiplicity <= LARGE)
    {
        if let Some(structure) = run(pivoting).in_one_precision(backend)? {
            return Ok(Some(structure));
        }
    }
    // Skip these for a small multiplicity, where exact arithmetic is as quick.
    for pivoting in
        [Pivoting::CLOSED, Pivoting::STABLE].into_iter().filter(|_| multiplicity > SMALL)
    {
        if let Some(structure) = run(pivoting).in_one_precision(backend)? {
            return Ok(Some(structure));
        }
        // Results in long floats are returned in double-double, so they cannot serve a `T` with more bits.
        let first = next_level(T::significand_bits()).filter(|_| T::significand_bits() <= DD_BITS);
        for bits in std::iter::successors(first, |&bits| next_level(bits)).take(FINER_TABLES) {
            if let Some(finer) = run_at(bits, request.is_real(), run(pivoting))? {
                return Ok(rounded(&finer));
            }
        }
    }
    Ok(None)
}

/// The free variables of the dual space at a point that is accurate to many bits, if it grows beyond [`SMALL`] in `f64`.
pub(super) fn free_variables_if_large(request: Request) -> Result<Option<Vec<usize>>> {
    let Backends { real, complex, .. } = request.context.backends;
    if request.is_real() { free_if_large(real, request) } else { free_if_large(complex, request) }
}

#[inline(never)]
fn free_if_large<T: Precision>(backend: Dense<T>, request: Request) -> Result<Option<Vec<usize>>> {
    let run = || {
        let state = SearchState::new(request, Coefficients::Exact, Goal::Root)?;
        let scaling =
            &state.scalings.of(&state.scalings.natural()[0], Coefficients::Exact, 0.0)?[0];
        let scaled = &state.scalings.scaled(backend.arithmetic, scaling, Coefficients::Exact)?;
        let solver = Solver { backend, scaled, control: request.control };
        let ranks = Ranks::Below(solver.epsilon().powf(LARGE_ERROR_POWER));
        in_floats(&solver, Pivoting::SPARSE, ranks, Reach::multiplicity(SMALL))
    };
    let large = unless_undecided(run())?.flatten().filter(|dual| !dual.is_complete);
    Ok(large.map(|dual| dual.table.staircase.free().to_vec()))
}

fn rounded<T: Precision>(finer: &Structure<Widest>) -> Option<Structure<T>> {
    let i = imaginary_unit::<T>().unwrap_or_else(T::zero);
    let part = |x: crate::scalar::DoubleDouble| {
        let high = x.real_f64();
        T::from_f64(high) + T::from_f64((x - high.into()).real_f64())
    };
    let mut structure = finer.try_map(|z| Some(part(z.re) + i.clone() * part(z.im)))?;
    let growth = Some(structure.ring.table.growth()).filter(|growth| growth.is_finite())?;
    let epsilon = Arithmetic::<T>::fixed().epsilon();
    structure.accuracy = finer.accuracy.max(epsilon);
    structure.ring.negligible =
        finer.ring.negligible.max(negligible(epsilon * growth)).min(structure.accuracy.sqrt());
    Some(Structure {
        precision: T::NAME,
        bits: T::significand_bits(),
        digits: digits::<T>(),
        ..structure
    })
}

#[derive(Clone, Copy)]
struct Run<'a> {
    request: Request<'a>,
    hilbert: &'a [usize],
    pivoting: Pivoting,
}

impl<T: LevelScalar> Job<T> for Run<'_> {
    type Output = Result<Option<Structure<Widest>>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        Ok(self.in_one_precision(self.request.context.backend(arithmetic))?.map(widened))
    }
}

impl Run<'_> {
    #[inline(never)]
    fn in_one_precision<T: Precision>(self, backend: Dense<T>) -> Result<Option<Structure<T>>> {
        let Request { system, point, control, .. } = self.request;
        let state = &SearchState::new(self.request, Coefficients::Exact, Goal::Root)?;
        let in_place = |request: Request| Run { request, ..self }.in_one_precision(backend);
        if let Some(outcome) = at_origin(state, &in_place)? {
            return Ok(outcome);
        }
        let mut scaling = state
            .scalings
            .of(&state.scalings.natural()[0], Coefficients::Exact, 0.0)?
            .swap_remove(0);
        let (ranks, reach) = (Ranks::Hilbert(self.hilbert), Reach::isolated(system, control));
        let scaled =
            |scaling: &_| state.scalings.scaled(backend.arithmetic, scaling, Coefficients::Exact);
        if rows_of_sketch(self.hilbert).is_some() {
            // A failed run would be expensive, so the first orders are asked how fast the entries grow.
            let solver = &Solver { backend, scaled: &scaled(&scaling)?, control };
            let start = in_floats(
                solver,
                self.pivoting,
                ranks,
                Reach { depth: first_orders(self.hilbert), ..reach },
            )?;
            scaling = scaling.closer(start.map_or(0, |start| first_levelling(&start.table)));
        }
        for _ in 0..=MOST_RESCALINGS {
            let solver = &Solver { backend, scaled: &scaled(&scaling)?, control };
            let Some(dual) = in_floats(solver, self.pivoting, ranks, reach)? else { break };
            let halvings = levelling(&dual.table, self.hilbert.len());
            if let Some(structure) = confirmed(solver, Some(dual), ranks)? {
                return Ok(Some(Structure { exact_point: Some(point.to_vec()), ..structure }));
            } else if halvings == 0 {
                break;
            }
            scaling = scaling.closer(halvings);
        }
        Ok(None)
    }
}

/// How often to halve the units to cancel the growth of the entries, in a table with this many orders. An entry grows
/// by a factor for each degree that its basis member is above its monomial.
fn levelling<T: Precision>(table: &Table<T>, orders: usize) -> i32 {
    let (mut largest, mut rise, mut degree) = (1.0, 0, 0);
    for (slot, form) in table.staircase.slots().iter().zip(&table.forms) {
        for (member, value) in form {
            if value.magnitude() > largest {
                (largest, degree) = (value.magnitude(), slot.monomial.degree());
                rise = table.staircase.basis()[*member].degree() - degree;
            }
        }
    }
    if rise < QUIET_ORDERS || !largest.is_finite() {
        return 0;
    }
    (largest.log2() / rise as f64 + SHRUNK_BITS / orders.saturating_sub(degree).max(rise) as f64)
        as i32
}

/// The orders that hold about a quarter of a dual space. They take a far smaller share of its time.
fn first_orders(hilbert: &[usize]) -> usize {
    let quarter = hilbert.iter().sum::<usize>() / 4;
    (1..hilbert.len())
        .take_while(|&depth| hilbert[..=depth].iter().sum::<usize>() <= quarter)
        .count()
}

/// How often to halve the units, judged from the first orders of a table. Their growth holds a constant factor too, so only
/// half of it is taken out.
fn first_levelling<T: Precision>(table: &Table<T>) -> i32 {
    let (staircase, mut most) = (&table.staircase, 0f64);
    for (slot, form) in staircase.slots().iter().zip(&table.forms) {
        for (member, value) in form {
            let rise = staircase.basis()[*member].degree() - slot.monomial.degree();
            if rise > 0 {
                most = most.max(value.log2_magnitude() / rise as f64);
            }
        }
    }
    if most.is_finite() { (most / 2.0).round() as i32 } else { 0 }
}

/// If floats would lose the Taylor coefficients to cancellation, shifts the root to the origin in exact arithmetic and
/// returns what `find` gives there. `None` if they would not.
#[inline(never)]
pub(super) fn at_origin<T: Precision>(
    state: &SearchState,
    find: &dyn Fn(Request) -> Result<Option<Structure<T>>>,
) -> Result<Option<Option<Structure<T>>>> {
    let Request { system, point, control, .. } = state.request;
    let is_clear = || state.scalings.clear_sizes(&state.scalings.natural()[0]).is_some();
    if !system.is_polynomial() || point.iter().all(Zero::is_zero) || is_clear() {
        return Ok(None);
    }
    let Some(moved) = control.attempt(|control| system.moved_to_origin(point, control))? else {
        return Ok(None);
    };
    let origin = vec![Number::zero(); point.len()];
    match find(Request { system: &moved, point: &origin, ..state.request }) {
        Ok(None) => Ok(Some(None)),
        Ok(Some(found)) => {
            let lost_bits = system.cancellation(point, &found.units);
            Structure { system: system.clone(), lost_bits, long_point: None, ..found }
                .at_exact_point(point.to_vec())
                .map(|structure| Some(Some(structure)))
        }
        Err(crate::Error::NotIsolated { proved, dimension, message, .. }) => {
            Err(crate::Error::NotIsolated {
                proved,
                point: Some(point.to_vec()),
                dimension,
                message,
            })
        }
        Err(error) => Err(error),
    }
}

#[inline(never)]
pub(super) fn in_floats<T: Precision>(
    solver: &Solver<T>,
    pivoting: Pivoting,
    ranks: Ranks,
    reach: Reach,
) -> Result<Option<Dual<T>>> {
    let Some(germ) = unless_undecided(solver.scaled.germ(&solver.scaled.start, ranks.order()))?
    else {
        return Ok(None);
    };
    let dual = unless_undecided(integrate_with(
        solver.backend,
        pivoting,
        &germ,
        ranks,
        reach,
        solver.control,
    ))?;
    Ok(dual)
}

pub(super) fn confirmed<T: Precision>(
    solver: &Solver<T>,
    dual: Option<Dual<T>>,
    ranks: Ranks,
) -> Result<Option<Structure<T>>> {
    let (Some(dual), point) = (dual.filter(|dual| dual.is_complete), &solver.scaled.start) else {
        return Ok(None);
    };
    let test = CandidateTest { solver, point, dual: &dual, error: None, tolerated: 0.0 };
    let verdict = unless_undecided(match ranks {
        Ranks::Hilbert(_) if dual.table.multiplicity() > LARGE => test.verdict_with_known_ranks(),
        _ => test.verdict(),
    })?;
    log::debug!("at the exact root, floats find {:?}: {verdict:?}", dual.hilbert());
    let Some(Verdict::Confirmed(error)) = verdict else { return Ok(None) };
    let refined = Refined { point: point.clone(), steps: Vec::new(), error };
    unless_undecided(unscaled(solver, Found::new(refined, dual, true)))
}
