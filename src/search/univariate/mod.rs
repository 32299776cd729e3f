//! A better starting point near a root of high multiplicity of one polynomial.
//!
//! At 0.95, `(x − 1)^100` shows no gap between its singular values in any precision. Its
//! square-free part has a simple root at 1.

mod aberth;
mod square_free;

use num_traits::Zero;

use super::request::Request;
use crate::Result;
use crate::local::{Answer, declined};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Scalar};
use crate::system::{Monomial, Polynomial};

pub(crate) use aberth::{Guess, guesses, horner};
pub(crate) use square_free::square_free;

/// The square-free part seldom helps, so it gets only one of this many parts of an attempt's work.
const SHARE_FOR_A_START: u64 = 16;

/// The root of the square-free part that is nearest to the point and within the request's reach, if that part's degree
/// is lower than the polynomial's by at least `repeats`.
pub(crate) fn start_from_square_free_part(
    request: Request,
    repeats: usize,
) -> Result<Answer<Number>> {
    let Request { system, context, control, .. } = request;
    let ([polynomial], [point]) = (system.equations(), request.point) else {
        return declined("the system is not one polynomial in one variable");
    };
    if polynomial.degree() <= repeats
        || !request.is_exact()
        || !Number::span_exact_field(system.coefficients())
    {
        return declined("the degree is low, or the coefficients are not exact");
    }
    let (known, budget) = (
        context.estimates.at(system, request.point),
        &control.for_share_of_attempt(SHARE_FOR_A_START),
    );
    if known.square_free_part.get().is_none() {
        let part = control
            .attempt_within(budget, |budget| square_free(&coefficients(polynomial), budget))?;
        _ = known.square_free_part.set(part);
    }
    let is_much_lower = |part: &&Vec<Number>| part.len() + repeats <= polynomial.degree() + 1;
    let Some(part) = known.square_free_part.get().and_then(Option::as_ref).filter(is_much_lower)
    else {
        return declined("few roots are repeated");
    };
    let guesses =
        control.attempt_within(budget, |budget| guesses_of(part, system.is_real(), budget))?;
    let distance = |guess: &Guess| (&guess.point - point).magnitude();
    let nearest = guesses.into_iter().flatten().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let is_better = |guess: &Guess| {
        let stays_real = guess.point.is_real() || !request.is_real();
        guess.is_sharp
            && stays_real
            && !guess.stands_for(point)
            && distance(guess) <= request.reach()[0]
    };
    match nearest.filter(is_better) {
        Some(guess) => Ok(Answer::Found(guess.point)),
        None => declined("no root of the square-free part is a better start than the point"),
    }
}

/// The coefficients from degree 0 up. An interval is replaced by its midpoint.
pub(crate) fn coefficients(polynomial: &Polynomial) -> Vec<Number> {
    (0..=polynomial.degree())
        .map(|k| polynomial.coefficient(&Monomial::from_exponents(&[k as u32])).middle())
        .gather()
}

/// A guess for each root. For a real polynomial, a guess within its error of the real axis is put on it.
pub(crate) fn guesses_of(
    coefficients: &[Number],
    is_real: bool,
    control: &Control,
) -> Result<Vec<Guess>> {
    let zeros = coefficients.iter().take_while(|value| value.is_zero()).count();
    let mut guesses = guesses(&coefficients[zeros..], control)?;
    for guess in guesses.iter_mut().filter(|_| is_real) {
        let [re, _] = guess.point.parts();
        if guess.stands_for(&re) {
            guess.point = re;
        }
    }
    let origin = Guess { point: Number::zero(), error: f64::NEG_INFINITY, is_sharp: true };
    guesses.extend((zeros > 0).then_some(origin));
    Ok(guesses)
}
