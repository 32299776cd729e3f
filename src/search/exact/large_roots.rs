//! A root of high multiplicity beside a rough point, at the simplest fractions or algebraic numbers there.

use std::sync::Arc;

use super::algebraic::field_of_point;
use super::fractions::simplest_near;
use super::nearest_algebraic::nearest_algebraic;
use super::separation::Polydisc;
use super::standard_basis::{basis_at_point, is_root, obstacle, patiently};
use super::table::free_variables_if_large;
use crate::kernel::Embedding;
use crate::local::standard_basis::Packing;
use crate::local::standard_basis::local_equations::{echelon, exactly, hilbert_of_cone};
use crate::local::{Answer, Equation, PrimalBasis, Structure, declined};
use crate::precision::LONG_BITS;
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Precision, Rational, Scalar, bits_for, convert, distance};
use crate::search::request::Request;
use crate::search::thresholds::{ALONE, GUESS_BITS, PARTS_FOR_SEPARATION, QUICK_SEARCH, SMALL};
use crate::{Error, Result, unless_undecided};

/// A part of the work that a table takes for each of its n·μ² entries.
const WORK_PER_TABLE_ENTRY: u64 = 8;

/// About ten milliseconds.
const NEGLIGIBLE_WORK: u64 = 10_000_000;

/// An exact root of a high multiplicity, near the request's point.
pub(crate) struct LargeRoot {
    /// If it is algebraic, these are long approximations, under which the context keeps its field.
    pub point: Vec<Number>,
    pub primal: Arc<PrimalBasis>,
    /// Whether its standard basis shows that no other root is as near. If not, [`if_nearest`] may.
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
    let at_root = Request { point: &point, ..request };
    let found = unless_on_set(basis_at_point(at_root, QUICK_SEARCH))?;
    let Some(Answer::Found(primal)) = found else {
        return declined("the root at those fractions is small, or has no standard basis");
    };
    let rows = |control: &Control| {
        echelon(exactly(request.system, &point, &request.context.facts, control)?, control)
    };
    let is_nearest = is_separated(request, &point, &primal, &rows)?;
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
    let basis =
        patiently(at_guess, &|_| Ok(free.clone()), &|budgets| field.primal_basis(system, budgets));
    let Some(primal) = unless_on_set(basis)?.flatten().filter(|primal| primal.basis.len() > SMALL)
    else {
        return declined("exact arithmetic finds no large root in that field");
    };
    let enclosure = field.enclosure(request.digits.map_or(0, bits_for))?;
    let point: Vec<Number> = enclosure.iter().map(middle_or_zero).gather();
    let is_nearest =
        is_separated(request, &point, &primal, &|control| rows_at(&field, request, control))?;
    _ = context.fields.at(system, &point).set(field);
    Ok(Answer::Found(LargeRoot { point, primal, is_nearest }))
}

/// `None` in place of the finding that a guess lies on a set of roots, which need not be what the point is nearest to.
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

type Rows<'a> = Vec<Equation<'a, Number>>;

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

/// Whether the standard basis shows no other root within twice the distance from the point to this one.
fn is_separated<'a>(
    request: Request,
    root: &[Number],
    primal: &PrimalBasis,
    rows: &dyn Fn(&Control) -> Result<Rows<'a>>,
) -> Result<bool> {
    let Some(trace) = &primal.trace else { return Ok(false) };
    let offsets = request.point.iter().zip(root).map(|(x, y)| (x - y).log2_magnitude());
    let log2_distance =
        offsets.fold(f64::MIN_EXP.into(), f64::max) + (root.len() as f64).sqrt().log2();
    let (depth, log2_radius) = (primal.hilbert().len() - 1, log2_distance.ceil() as isize + 1);
    let Some(rows) = &request.control.attempt(rows)? else { return Ok(false) };
    let mut budget = request.control.for_share_of_attempt(PARTS_FOR_SEPARATION);
    // In many variables, the members of a generic standard basis are too large for the test. The table of a regular cone
    // is well conditioned, so there the test gets a fraction of that table's work.
    let (n, multiplicity) = (root.len(), primal.basis.len());
    if hilbert_of_cone(rows, n, multiplicity) == Some(primal.hilbert()) {
        let work = WORK_PER_TABLE_ENTRY * (n * multiplicity * multiplicity) as u64;
        budget = budget.for_work(work.max(NEGLIGIBLE_WORK));
    }
    let test =
        |control: &Control| Polydisc { rows, trace, depth, log2_radius, control }.holds_one_root();
    Ok(request.control.attempt_within(&budget, test)? == Some(true))
}

/// The structure, if the singular values of its table show that no other root is as near to the point.
pub(crate) fn if_nearest<T: Precision>(
    whole: Structure<T>,
    point: &[Number],
) -> Result<Answer<Structure<T>>> {
    let kept = whole.orders.iter().filter_map(|order| order.kept).fold(1.0, f64::min);
    let [root, start] = [whole.point(), &convert(point)?].map(|x| whole.units.to_scaled(x));
    let away = distance(&root, &start);
    if away > ALONE * kept {
        return declined(format!(
            "another root may be nearer than the one at distance {away:.1e}, whose least singular value is {kept:.1e}"
        ));
    }
    Ok(Answer::Found(whole))
}
