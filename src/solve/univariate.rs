//! All complex roots of one polynomial in one variable.

use num_traits::Zero;

use super::Query;
use super::catalog::Catalog;
use super::census::Census;
use super::doubts::{SearchNotes, is_sensitive};
use super::solution::Findings;
use super::unresolved::{Cause, Reason};
use crate::kernel::{RootCounter, RootList};
use crate::runtime::{Control, Gather, Progress, Workers};
use crate::scalar::{Number, Rational, Rounding};
use crate::search::{Guess, coefficients, guesses_of, square_free};
use crate::system::{Monomial, Polynomial};
use crate::{Error, Result};

/// The roots that are analysed between two reports of progress.
const BATCH: usize = 32;

/// `polynomial` is the query's one equation.
pub(super) fn in_plane(query: Query, polynomial: &Polynomial) -> Result<Findings> {
    let Query { system, sides, workers, .. } = query;
    if polynomial.coefficient(&power(polynomial.degree())).contains(&Number::zero()) {
        let message = match polynomial.is_zero() {
            true => "the polynomial is zero, so every number is a root",
            false => "the leading coefficient may be zero, so the roots have no bound",
        };
        return Err(Error::Invalid(message.into()));
    }
    let bound = workers.run(|control| RootCounter::new(system, control))?.bezout();
    let mut catalog = Catalog::new(query, RootList::new(query.listed_system()))?;
    let failure = match collect(&mut catalog, polynomial, workers) {
        Ok(failure) => failure,
        Err(error) => Some(Reason::of_search(error, workers.keeps_partial)?),
    };
    let is_complete = bound.as_ref().is_some_and(|bound| catalog.list.meets(bound));
    let too_few = match query.listed_system().has_intervals() {
        true => Reason::of_wide_coefficients(),
        false => Reason::new(
            Cause::Undecided,
            "the roots that are proved are fewer than the degree, and the others may need a higher precision",
        ),
    };
    let rest = || {
        let bounds = bounds_on_roots(&query.listed_system().equations()[0]);
        failure
            .unwrap_or(too_few)
            .for_box(bounds.map_or_else(|| query.whole_region(), |side| vec![side]))
    };
    let unresolved = (!is_complete).then(rest).into_iter().gather();
    let census = Census { bound: bound.map(|bound| bound.get()), ..Census::default() };
    Ok(Findings {
        notes: SearchNotes { is_sensitive: is_sensitive(&catalog), ..SearchNotes::default() },
        roots: catalog.into_listed(is_complete),
        unresolved,
        is_complete,
        census,
        ..Findings::none(system, sides)
    })
}

fn power(exponent: usize) -> Monomial {
    Monomial::from_exponents(&[exponent as u32])
}

/// Analyses each guess, and gives the first failure.
fn collect(
    catalog: &mut Catalog,
    polynomial: &Polynomial,
    workers: &Workers,
) -> Result<Option<Reason>> {
    let is_real = catalog.system.is_real();
    let guesses = workers.run(|control| starts(polynomial, is_real, control))?;
    let (mut sharp, blurred): (Vec<&Guess>, Vec<&Guess>) =
        guesses.iter().partition(|guess| guess.is_sharp);
    // The roots below the real axis are mostly known by their turn, as conjugates.
    sharp.sort_by_cached_key(|guess| guess.point.ranges()[1].lo.is_negative());
    let (mut failure, mut seen) = (None, 0);
    // Inaccurate guesses form clusters around multiple roots, and one guess from each cluster is enough.
    for batch in sharp.chunks(BATCH).chain(blurred.chunks(1)) {
        seen += batch.len();
        if !batch[0].is_sharp
            && catalog.roots.iter().any(|known| {
                known.found.certificate.multiplicity() > 1
                    && batch[0].stands_for(&known.found.certificate.point()[0])
            })
        {
            continue;
        }
        for outcome in workers.map(batch, &|guess, control| {
            let point = std::slice::from_ref(&guess.point);
            match guess.is_sharp && catalog.count_near(point, &|_| guess.error.exp2()) > 0 {
                true => Ok(None),
                false => catalog.examine(point, control),
            }
        })? {
            match outcome {
                Ok(None) => {}
                Ok(Some(known)) => catalog.add_with_conjugate(known, workers.limits)?,
                Err(error) => _ = failure.get_or_insert_with(|| Reason::of_start(&error)),
            }
        }
        let done = seen as f64 / guesses.len() as f64;
        workers.report(Progress::Solving { done, boxes: 0, roots: catalog.listed() })?;
    }
    Ok(failure)
}

fn starts(polynomial: &Polynomial, is_real: bool, control: &Control) -> Result<Vec<Guess>> {
    let mut coefficients = coefficients(polynomial);
    if coefficients.len() > 2 && Number::span_exact_field(coefficients.iter()) {
        coefficients =
            control.attempt(|control| square_free(&coefficients, control))?.unwrap_or(coefficients);
    }
    guesses_of(&coefficients, is_real, control)
}

/// A square around Cauchy's disc, whose radius is 1 plus the largest of `|a_k / a_n|`. `None` if `a_n` may be zero.
fn bounds_on_roots(polynomial: &Polynomial) -> Option<[Rational; 4]> {
    let inverse =
        Number::from(1).checked_div(&polynomial.coefficient(&power(polynomial.degree())))?;
    let size = |value: &Number| {
        let [re, im] = (value * &inverse).part_sizes();
        re + im
    };
    let largest = polynomial.terms().map(|term| size(term.1)).max().unwrap_or_default();
    let radius = (largest + Rational::from(1)).rounded(2, Rounding::Up);
    Some([-radius.clone(), radius.clone(), -radius.clone(), radius])
}
