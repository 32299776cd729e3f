//! The multiplicity of a rational root from a standard basis modulo a prime, before any table is computed.

use std::sync::Arc;

use num_traits::Zero;

use super::fractions::{exact_root, simplest_near};
use crate::Result;
use crate::local::{Answer, Budgets, PrimalBasis, Reach, Structure, declined};
use crate::runtime::Control;
use crate::scalar::{Number, Precision, Rational, convert, distance};
use crate::search::Coefficients;
use crate::search::components::GrowingRoot;
use crate::search::numerical::{Goal, SearchState};
use crate::search::request::Request;
use crate::search::thresholds::{
    ALONE, GUESS_BITS, PARTS_FOR_BRIEF_WORK, PARTS_FOR_QUICK_RUN, PARTS_NEAR_COMPONENT, SMALL,
};

/// The primal basis at the point, if that is a root of a multiplicity above `too_small`.
pub(crate) fn basis_at_point(
    request: Request,
    too_small: usize,
) -> Result<Answer<Arc<PrimalBasis>>> {
    if let Some(reason) = obstacle(request, too_small) {
        return declined(reason);
    } else if !is_root(request)? {
        return declined("the point is not exactly a root");
    }
    match patient_primal_basis(request)? {
        None => declined("no standard basis is found within the budget"),
        Some(primal) if primal.basis.len() <= too_small => {
            declined("the multiplicity is so small that integration is as quick")
        }
        Some(primal) => Ok(Answer::Found(primal)),
    }
}

/// Gives the structure at an exact root of a known Hilbert function, if floats confirm it.
type Tabulate<'a, T> = &'a dyn Fn(Request, &[usize]) -> Result<Option<Structure<T>>>;

/// A root of high multiplicity at the simplest fractions near the point, if no other root can be as near.
pub(crate) fn root_at_nearby_fractions<T: Precision>(
    request: Request,
    tabulated: Tabulate<T>,
) -> Result<Answer<Structure<T>>> {
    if let Some(reason) = obstacle(request, SMALL) {
        return declined(reason);
    } else if request.system.is_rounded() || is_root(request)? {
        return declined("the coefficients are rounded, or the point itself is a root");
    }
    let Some(guess) = root_beside_point(request)? else {
        return declined("the fractions beside the point are no root");
    };
    let at_guess = Request { point: &guess, ..request };
    let Some(primal) = brief_primal_basis(at_guess)?.filter(|primal| primal.basis.len() > SMALL)
    else {
        return declined("the root at those fractions is small, or has no standard basis");
    };
    // Only the table's singular values tell how near other roots can be.
    let Some(whole) = tabulated(at_guess, &primal.hilbert())? else {
        return declined("floats do not confirm its table");
    };
    let kept = whole.orders.iter().filter_map(|order| order.kept).fold(1.0, f64::min);
    let [root, start] = [whole.point(), &convert(request.point)?].map(|x| whole.units.to_scaled(x));
    let away = distance(&root, &start);
    if away > ALONE * kept {
        return declined(format!(
            "another root may be nearer than the one at distance {away:.1e}, whose least singular value is {kept:.1e}"
        ));
    }
    Ok(Answer::Found(whole))
}

/// Why no standard basis can show a multiplicity above `too_small`, if none can.
fn obstacle(request: Request, too_small: usize) -> Option<&'static str> {
    let Request { system, point, tolerance, .. } = request;
    if tolerance.is_some() || !system.is_polynomial() {
        Some("there is a tolerance, or the system is not polynomial")
    } else if system.bezout_bound() <= too_small {
        Some("Bézout's bound allows only a small multiplicity")
    } else if !system.coefficients().chain(point).all(|x| x.as_rational().is_some()) {
        Some("a coefficient or a coordinate is not rational")
    } else {
        None
    }
}

fn is_root(Request { system, point, context, control, .. }: Request) -> Result<bool> {
    if point.iter().all(Zero::is_zero) {
        let mut lowest = system.equations().iter().filter_map(|f| f.terms().next());
        return Ok(lowest.all(|term| term.0.degree() > 0));
    }
    Ok(exact_root(system, point, &context.exact_roots, control)?.is_some())
}

/// An exact root among the simplest fractions near the point, which itself is none.
fn root_beside_point(request: Request) -> Result<Option<Vec<Number>>> {
    let mut last = request.point.to_vec();
    for bits in GUESS_BITS {
        let guess = simplest_near(request.point, &|_, _| Rational::power_of_two(-bits));
        if guess != last && is_root(Request { point: &guess, ..request })? {
            return Ok(Some(guess));
        }
        last = guess;
    }
    Ok(None)
}

/// The primal basis, within a small budget, since a long computation may be due to a curve of roots.
pub(super) fn brief_primal_basis(request: Request) -> Result<Option<Arc<PrimalBasis>>> {
    let primal = request.control.attempt(|control| briefly(request, control))?;
    request.context.facts.give_up_primal_basis(request.system, request.point);
    Ok(primal.flatten())
}

fn briefly(request: Request, control: &Control) -> Result<Option<Arc<PrimalBasis>>> {
    let [curve, equations] = &[PARTS_FOR_BRIEF_WORK, PARTS_FOR_QUICK_RUN]
        .map(|parts| control.for_share_of_attempt(parts));
    let budgets = Budgets { forms: control, curve, equations: Some(equations) };
    request.context.facts.primal_basis(request.system, request.point, budgets)
}

/// The primal basis at an exact root. Before much work is spent, a set of roots is looked for.
fn patient_primal_basis(request: Request) -> Result<Option<Arc<PrimalBasis>>> {
    let Request { system, point, context, control, .. } = request;
    if let Some(outcome) = control.attempt(|control| briefly(request, control))? {
        return Ok(outcome);
    }
    let patiently = |control: &Control| {
        let request =
            Request { control: &control.for_share_of_attempt(2 * PARTS_FOR_BRIEF_WORK), ..request };
        let Some(root) = context.exact_roots.at(system, point, control)? else { return Ok(None) };
        let free = root.partial_basis(Reach::multiplicity(1), control)?.staircase.free().to_vec();
        let state = SearchState::new(request, Coefficients::Exact, Goal::Root)?;
        let growing =
            GrowingRoot { point: point.to_vec(), units: &state.scalings.natural()[0], free: &free };
        control.attempt(|_| state.look_for_component(&growing))?;
        let equations = Some(&control.for_share_of_attempt(PARTS_NEAR_COMPONENT));
        context.facts.primal_basis(
            system,
            point,
            Budgets { forms: control, curve: control, equations },
        )
    };
    let primal = control.attempt(patiently)?.flatten();
    context.facts.give_up_primal_basis(system, point);
    Ok(primal)
}
