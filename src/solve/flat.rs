//! A better start beside a very high multiple root of one polynomial.
//!
//! From 0.95, `(x − 1)^100` shows no gap between its singular values in any precision. Its square-free part has a plain root.

use super::aberth::Guess;
use super::plane::{coefficients, guesses_of};
use super::square_free::square_free;
use crate::Result;
use crate::control::Control;
use crate::scalar::{Number, Scalar};
use crate::search::{Request, SMALL};

/// This work is in vain for most polynomials, so it gets a small part of an attempt's.
const SHARE: u64 = 16;

/// The root that is nearest to the point and within its reach, if the polynomial has more than [`SMALL`] repeated roots.
/// `None` too if the point is as good as that.
pub(crate) fn start_at_nearest_root(request: Request) -> Result<Option<Number>> {
    let ([polynomial], [point]) = (request.system.equations(), request.point) else {
        return Ok(None);
    };
    let is_exact = request.is_exact() && Number::span_exact_field(request.system.coefficients());
    if !is_exact || polynomial.degree() <= SMALL {
        return Ok(None);
    }
    let find = |control: &Control| {
        let (control, all) = (&control.for_share_of_attempt(SHARE), coefficients(polynomial));
        let reduced = square_free(&all, control)?;
        match all.len() - reduced.len() >= SMALL {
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
