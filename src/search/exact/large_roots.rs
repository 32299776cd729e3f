//! A root of high multiplicity beside a rough point, at the simplest fractions or algebraic numbers there.

use std::sync::Arc;

use super::algebraic::field_of_point;
use super::fractions::simplest_near;
use super::nearest_algebraic::nearest_algebraic;
use super::nearest_root::{Rows, is_nearest_root};
use super::standard_basis::{is_root, obstacle, patient_primal_basis, patiently};
use super::table::free_variables_if_large;
use crate::kernel::Embedding;
use crate::local::standard_basis::Packing;
use crate::local::standard_basis::local_equations::{echelon, exactly};
use crate::local::{Answer, PrimalBasis, declined};
use crate::precision::LONG_BITS;
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Rational, bits_for};
use crate::search::request::Request;
use crate::search::thresholds::{GUESS_BITS, QUICK_SEARCH, SMALL};
use crate::{Error, Result, unless_undecided};

/// An exact root of a high multiplicity, near the request's point.
pub(crate) struct LargeRoot {
    /// If it is algebraic, these are long approximations, under which the context keeps its field.
    pub point: Vec<Number>,
    pub primal: Arc<PrimalBasis>,
    /// Whether no other root seems to be as near. If not, its table may still show that.
    pub is_nearest: bool,
}

/// The large root at the simplest fractions near the point.
pub(crate) fn root_at_nearby_fractions(request: Request) -> Result<Answer<LargeRoot>> {
    if let Some(reason) = obstacle_beside_point(request)? {
        return declined(reason);
    }
    let Some(point) = fractions_beside_point(request)? else {
        return declined("the fractions beside the point are no root");
    };
    let found = unless_on_set(patient_primal_basis(request, &point))?.flatten();
    let Some(primal) = found.filter(|primal| primal.basis.len() > QUICK_SEARCH) else {
        return declined("the root at those fractions is small, or has no standard basis");
    };
    let rows = |control: &Control| {
        echelon(exactly(request.system, &point, &request.context.facts, control)?, control)
    };
    let is_nearest = is_nearest_root(request, &point, &primal, &rows)?;
    if !is_nearest && primal.basis.len() <= SMALL {
        return declined("the root at those fractions is small, and another may be as near");
    }
    Ok(Answer::Found(LargeRoot { point, primal, is_nearest }))
}

/// The large root at the simplest algebraic numbers near the point.
pub(crate) fn root_in_nearby_field(request: Request) -> Result<Answer<LargeRoot>> {
    let Request { system, context, control, .. } = request;
    if let Some(reason) = obstacle_beside_point(request)? {
        return declined(reason);
    } else if system.bezout_bound() <= SMALL {
        return declined("Bézout's bound allows only a small multiplicity");
    } else if Packing::new(request.point.len(), system.degree()).is_none() {
        return declined("there are too many variables");
    } else if fractions_beside_point(request)?.is_some() {
        return declined("the fractions beside the point are a root");
    }
    let guess = request.point.iter().map(|x| nearest_algebraic(x, 2 * LONG_BITS));
    let Some(guess) = guess.gather::<Option<Vec<_>>>() else {
        return declined("a coordinate is near no simple algebraic number");
    };
    let at_guess = Request { point: &guess, ..request };
    let Some(free) = free_variables_if_large(at_guess)? else {
        return declined("the algebraic numbers beside the point are no large root");
    };
    let Some(field) = control.attempt(|control| field_of_point(system, &guess, control))?.flatten()
    else {
        return declined("the algebraic numbers beside the point lie in no small field");
    };
    let basis = patiently(request, &guess, &|_| Ok(free.clone()), &|budgets| {
        field.primal_basis(system, budgets)
    });
    let Some(primal) = unless_on_set(basis)?.flatten().filter(|primal| primal.basis.len() > SMALL)
    else {
        return declined("exact arithmetic finds no large root in that field");
    };
    let enclosure = field.enclosure(request.digits.map_or(0, bits_for))?;
    let point: Vec<Number> = enclosure.iter().map(middle_or_zero).gather();
    let is_nearest =
        is_nearest_root(request, &point, &primal, &|control| rows_at(&field, request, control))?;
    _ = context.fields.at(system, &point).set(field);
    Ok(Answer::Found(LargeRoot { point, primal, is_nearest }))
}

/// `None` in place of the finding of a set of roots. That is left to the search from the point, which trusts no guess.
fn unless_on_set<R>(outcome: Result<R>) -> Result<Option<R>> {
    match outcome {
        Err(Error::NotIsolated { .. }) => Ok(None),
        outcome => unless_undecided(outcome),
    }
}

/// A value of an enclosure, in which a part that may be zero is zero.
fn middle_or_zero(enclosure: &Number) -> Number {
    let [re, im] = enclosure.ranges().map(|part| match part.contains(&Default::default()) {
        true => Number::from(0),
        false => part.midpoint().into(),
    });
    Number::complex(re, im)
}

/// The echelon form of the equations at an algebraic point, with narrow enclosures as coefficients.
fn rows_at<'a>(field: &Embedding, request: Request<'a>, control: &Control) -> Result<Rows<'a>> {
    let mut rows = Vec::new();
    for row in echelon(field.equations(request.system)?, control)? {
        let (monomials, elements): (Vec<_>, Vec<_>) = row.into_iter().unzip();
        rows.push(monomials.into_iter().zip(field.values(&elements, 0)?).gather());
    }
    Ok(rows)
}

fn obstacle_beside_point(request: Request) -> Result<Option<&'static str>> {
    Ok(match obstacle(request, QUICK_SEARCH) {
        None if request.system.is_rounded() || is_root(request)? => {
            Some("the coefficients are rounded, or the point itself is a root")
        }
        reason => reason,
    })
}

/// An exact root among the simplest fractions near the point, which itself is none.
fn fractions_beside_point(request: Request) -> Result<Option<Vec<Number>>> {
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
