//! A better start beside a high multiple root of one polynomial.
//!
//! From 0.95, `(x − 1)^100` shows no gap between its singular values in any precision. Its square-free part has a plain root.

mod aberth;
mod square_free;

pub(crate) use aberth::{Guess, guesses};
pub(crate) use square_free::square_free;

use super::Request;
use super::thresholds::SMALL;
use crate::runtime::Control;
use crate::scalar::{Number, Scalar};
use crate::solve::{coefficients, guesses_of};
use crate::{Error, Result};

/// This work is in vain for most polynomials, so it gets a small part of an attempt's.
const SHARE_FOR_A_START: u64 = 16;

/// Runs a job from the point or, for one polynomial that is too flat there, from its nearest root.
///
/// With more than [`SMALL`] repeated roots a search from the point takes long to fail, so it is not tried first.
pub(crate) fn from_best_start<R>(
    request: Request,
    job: &dyn Fn(Request) -> Result<R>,
) -> Result<R> {
    let from = |start: Number| job(Request { point: &[start], ..request });
    if let Some(start) = nearest_root(request, SMALL)? {
        return from(start);
    }
    match job(request) {
        Err(failure @ Error::Undecided { .. }) => {
            nearest_root(request, 1)?.map_or(Err(failure), from)
        }
        outcome => outcome,
    }
}

/// The root that is nearest to the point and within its reach, if the square-free part is this many degrees lower.
/// `None` too if the point is as good as that.
fn nearest_root(request: Request, repeats: usize) -> Result<Option<Number>> {
    let ([polynomial], [point]) = (request.system.equations(), request.point) else {
        return Ok(None);
    };
    let is_exact = request.is_exact() && Number::span_exact_field(request.system.coefficients());
    if !is_exact || polynomial.degree() <= repeats {
        return Ok(None);
    }
    let find = |control: &Control| {
        let (control, all) =
            (&control.for_share_of_attempt(SHARE_FOR_A_START), coefficients(polynomial));
        let reduced = square_free(&all, control)?;
        match all.len() - reduced.len() >= repeats {
            true => guesses_of(&reduced, request.system.is_real(), control),
            false => Ok(Vec::new()),
        }
    };
    let guesses = request.control.attempt(find)?.unwrap_or_default();
    let distance = |guess: &Guess| (&guess.point - point).magnitude();
    let nearest = guesses.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let is_better = |guess: &Guess| {
        let stays_real = guess.point.is_real() || !request.is_real();
        guess.is_sharp
            && stays_real
            && !guess.stands_for(point)
            && distance(guess) <= request.reach()[0]
    };
    Ok(nearest.filter(is_better).map(|guess| guess.point))
}
