//! All complex roots of one polynomial in one variable.

use num_traits::Zero;

use super::aberth::{Guess, guesses};
use super::catalog::{Analyse, Catalog, reason_of};
use super::square_free::square_free;
use super::{Findings, Unresolved};
use crate::control::Control;
use crate::crew::Crew;
use crate::gather::Gather;
use crate::paving::are_all_roots;
use crate::poly::{Monomial, Polynomial, System};
use crate::scalar::{Number, Rational, Rounding, Scalar};
use crate::watch::Progress;
use crate::{Error, Result};

/// A guess stands for any point within this many bits above its estimated error.
const DOUBT_BITS: f64 = 8.0;
/// The roots that are analysed between two reports of progress.
const BATCH: usize = 32;

pub(crate) fn in_plane(system: &System, analyse: Analyse, crew: &Crew) -> Result<Findings> {
    let system = &system.as_written()?;
    let ([polynomial], [_]) = (system.equations(), system.variables()) else {
        let message =
            "only one polynomial in one variable, short enough to be multiplied out, needs no box";
        return Err(Error::Invalid(message.into()));
    };
    if polynomial.coefficient(&power(polynomial.degree())).contains(&Number::zero()) {
        let flaw =
            if polynomial.is_zero() { "every number is a root" } else { "the roots have no bound" };
        return Err(Error::Invalid(format!("the leading coefficient may be zero, so {flaw}")));
    }
    let mut catalog = Catalog { system, region: None, guard: None, analyse, roots: Vec::new() };
    let failure = match collect(&mut catalog, polynomial, crew) {
        Ok(failure) => failure,
        Err(error @ (Error::Limit(_) | Error::Undecided { .. })) => Some(error.to_string()),
        Err(error) => return Err(error),
    };
    let certificates: Vec<_> = catalog.roots.iter().map(|known| &known.found.certificate).gather();
    let is_complete = are_all_roots(system, &certificates);
    let rest = || Unresolved {
        bounds: vec![bounds_on_roots(polynomial)],
        reason: failure
            .unwrap_or_else(|| "the roots that are proved are fewer than the degree".into()),
    };
    let unresolved = (!is_complete).then(rest).into_iter().gather();
    Ok(Findings {
        system: system.clone(),
        sides: None,
        roots: catalog.roots,
        unresolved,
        is_complete,
    })
}

fn power(exponent: usize) -> Monomial {
    Monomial::from_exponents(&[exponent as u32])
}

/// Analyses each guess, and gives the first failure.
fn collect(catalog: &mut Catalog, polynomial: &Polynomial, crew: &Crew) -> Result<Option<String>> {
    let is_real = catalog.system.is_real();
    let guesses = crew.run(|control| starts(polynomial, is_real, control))?;
    let (sharp, blurred): (Vec<&Guess>, Vec<&Guess>) =
        guesses.iter().partition(|guess| guess.is_sharp);
    let (mut failure, mut seen) = (None, 0);
    // The blurred ones crowd around multiple roots, and the first of each crowd will do.
    for batch in sharp.chunks(BATCH).chain(blurred.chunks(1)) {
        let is_near = |root: &Number| {
            (root - &batch[0].point).log2_magnitude() <= batch[0].error + DOUBT_BITS
        };
        seen += batch.len();
        if !batch[0].is_sharp
            && catalog.roots.iter().any(|known| {
                known.found.certificate.multiplicity() > 1
                    && is_near(&known.found.certificate.point()[0])
            })
        {
            continue;
        }
        for outcome in crew.map(batch, &|guess, control| {
            catalog.examine(std::slice::from_ref(&guess.point), control)
        })? {
            match outcome {
                Ok(None) => {}
                Ok(Some(known)) => _ = catalog.add(known, crew.limits)?,
                Err(error) => _ = failure.get_or_insert_with(|| reason_of(&error)),
            }
        }
        let done = seen as f64 / guesses.len() as f64;
        crew.report(Progress::Solving { done, boxes: 0, roots: catalog.listed() })?;
    }
    Ok(failure)
}

fn starts(polynomial: &Polynomial, is_real: bool, control: &Control) -> Result<Vec<Guess>> {
    let lowest = polynomial.terms().next().map_or(0, |term| term.0.degree());
    let coefficient = |k| polynomial.coefficient(&power(k)).middle();
    let mut coefficients: Vec<Number> = (lowest..=polynomial.degree()).map(coefficient).gather();
    let zeros = coefficients.iter().take_while(|value| value.is_zero()).count();
    coefficients.drain(..zeros);
    if coefficients.len() > 2 && Number::span_exact_field(coefficients.iter()) {
        coefficients =
            control.attempt(|control| square_free(&coefficients, control))?.unwrap_or(coefficients);
    }
    let mut guesses = guesses(&coefficients, control)?;
    for guess in guesses.iter_mut().filter(|_| is_real) {
        let [re, im] = guess.point.parts();
        if im.log2_magnitude() <= guess.error + DOUBT_BITS {
            guess.point = re;
        }
    }
    let origin = Guess { point: Number::zero(), error: f64::NEG_INFINITY, is_sharp: true };
    guesses.extend((lowest + zeros > 0).then_some(origin));
    Ok(guesses)
}

/// A square around Cauchy's disc, whose radius is 1 plus the largest of `|a_k / a_n|`.
fn bounds_on_roots(polynomial: &Polynomial) -> [Rational; 4] {
    let lead = polynomial.coefficient(&power(polynomial.degree()));
    let size = |value: &Number| {
        let quotient = value.checked_div(&lead).expect("the leading coefficient is not zero");
        let [re, im] = quotient.ranges().map(|part| part.lo.abs().max(part.hi.abs()));
        re + im
    };
    let largest = polynomial.terms().map(|term| size(term.1)).max().unwrap_or_default();
    let radius = (largest + Rational::from(1)).rounded(2, Rounding::Up);
    [-radius.clone(), radius.clone(), -radius.clone(), radius]
}
