//! A root that is known by its shape, before any table is computed.

use log::debug;
use num_traits::Zero;

use crate::Result;
use crate::local::{Budgets, Completion, ExactRoot, Method, PrimalBasis, Reach, Structure};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Precision, Rational, convert, power};
use crate::search::components::Suspect;
use crate::search::numerical::{Goal, SearchState, assemble, distance, without_table_yet};
use crate::search::thresholds::{ALONE, BESIDE_A_SET, BRIEF, GUESS_BITS, QUICK, SMALL};
use crate::search::{Coefficients, Request};
use crate::system::System;

/// The structure at an exact root of this Hilbert function, with its table in floats, if they confirm it.
type Measurement<T> = fn(Request, &[usize]) -> Result<Option<Structure<T>>>;

/// The multiple root at the point, or the large one at simple fractions beside it; `None` where the search is needed.
/// A root of a multiplicity up to `too_small` is left to the search too.
#[inline(never)]
pub(crate) fn by_standard_basis_route<T: Precision, P: Precision>(
    request: Request,
    too_small: usize,
    measured: Measurement<T>,
    complete: Completion<T>,
) -> Result<Option<Structure<T>>> {
    let Request { system, point, control, .. } = request;
    if !may_have_shape(request)
        || system.bezout_bound() <= too_small
        || convert::<P>(point).is_err()
    {
        return Ok(None);
    }
    if is_root(system, point, control)? {
        let primal = shape_at(request)?.filter(|primal| primal.basis.len() > too_small);
        return primal
            .map(|primal| without_table_yet::<T, P>(request, primal, complete))
            .transpose();
    }
    let Some(guess) = simplest_root(request)? else { return Ok(None) };
    let request = Request { point: &guess, ..request };
    let Some(primal) = brief_primal_basis(request)?.filter(|primal| primal.basis.len() > SMALL)
    else {
        return Ok(None);
    };
    // Only the table's singular values tell how near other roots can be.
    let Some(whole) = measured(request, &primal.hilbert())? else { return Ok(None) };
    let kept = whole.orders.iter().filter_map(|order| order.kept).fold(1.0, f64::min);
    let [root, start] = [whole.point(), &convert(point)?].map(|x| whole.units.to_scaled(x));
    let away = distance(&root, &start);
    debug!(
        "a root of multiplicity {} lies at fractions {away:.1e} away, and keeps {kept:.1e}",
        whole.multiplicity()
    );
    Ok((away <= ALONE * kept).then_some(whole))
}

fn may_have_shape(request: Request) -> bool {
    let Request { system, point, sides, tolerance, method, .. } = request;
    method == Method::Pair
        && tolerance.is_none()
        && sides.is_empty()
        && system.is_polynomial()
        && system.coefficients().chain(point).all(|x| x.as_rational().is_some())
}

fn is_root(system: &System, point: &[Number], control: &Control) -> Result<bool> {
    if point.iter().all(Zero::is_zero) {
        let lowest = system.equations().iter().filter_map(|f| f.terms().next());
        return Ok(lowest.into_iter().all(|term| term.0.degree() > 0));
    }
    let root = |control: &Control| Ok(ExactRoot::new(system, point, control)?.is_some());
    Ok(may_vanish(system, point) && control.attempt(root)? == Some(true))
}

/// Floats turn most points away at the first equation, before a prime is sought.
fn may_vanish(system: &System, point: &[Number]) -> bool {
    let float = |x: &Number| x.to_f64().unwrap_or(f64::NAN);
    system.equations().iter().all(|equation| {
        let (mut sum, mut size) = (0.0, 0.0);
        for (monomial, coefficient) in equation.terms() {
            let factors = monomial.powers().map(|(k, exponent)| power(&float(&point[k]), exponent));
            let term = float(coefficient) * factors.product::<f64>();
            (sum, size) = (sum + term, size + term.abs());
        }
        let roundings = 2 * (equation.terms().len() + equation.degree());
        !size.is_normal() || f64::abs(sum) <= roundings as f64 * f64::EPSILON * size
    })
}

/// An exact root among the simplest fractions near the point, if the system can have a large one.
fn simplest_root(request: Request) -> Result<Option<Vec<Number>>> {
    let Request { system, point, control, .. } = request;
    if system.bezout_bound() <= SMALL || system.is_rounded() {
        return Ok(None);
    }
    let mut last = point.to_vec();
    for bits in GUESS_BITS {
        let radius = Rational::power_of_two(-bits);
        let simplest = |x: &Number| x.map_parts(|part| part.simplest_within(&radius));
        let guess: Vec<Number> = point.iter().map(simplest).gather();
        if guess != last && is_root(system, &guess, control)? {
            return Ok(Some(guess));
        }
        last = guess;
    }
    Ok(None)
}

/// The shape, unless it takes much work that a curve of roots would take too.
pub(super) fn brief_primal_basis(request: Request) -> Result<Option<PrimalBasis>> {
    Ok(request.control.attempt(|control| briefly(request, control))?.flatten())
}

fn briefly(request: Request, control: &Control) -> Result<Option<PrimalBasis>> {
    let [curve, equations] = &[BRIEF, QUICK].map(|parts| control.for_share_of_attempt(parts));
    PrimalBasis::of(
        request.system,
        request.point,
        Budgets { forms: control, curve, equations: Some(equations) },
    )
}

/// The shape at an exact root. Before much work is spent, a set of roots is looked for.
fn shape_at(request: Request) -> Result<Option<PrimalBasis>> {
    let Request { system, point, control, .. } = request;
    if let Some(outcome) = control.attempt(|control| briefly(request, control))? {
        return Ok(outcome);
    }
    let patiently = |control: &Control| {
        let request = Request { control: &control.for_share_of_attempt(2 * BRIEF), ..request };
        let Some(root) = ExactRoot::new(system, point, control)? else { return Ok(None) };
        let free = root.outline(Reach::multiplicity(1), control)?.staircase.free().to_vec();
        let state = SearchState::new(request, Coefficients::Exact, Goal::Root)?;
        let suspect =
            Suspect { point: point.to_vec(), units: &state.scalings.natural[0], free: &free };
        control.attempt(|_| state.look_for_component(&suspect))?;
        let equations = Some(&control.for_share_of_attempt(BESIDE_A_SET));
        PrimalBasis::of(system, point, Budgets { forms: control, curve: control, equations })
    };
    Ok(control.attempt(patiently)?.flatten())
}
