//! Rough points in a box: it is halved again and again, and Newton's method runs from the middle of
//! each part that may hold a root.

use std::collections::VecDeque;

use num_traits::Zero;

use crate::Result;
use crate::deflate::newton_step;
use crate::kernel::width;
use crate::runtime::Gather;
use crate::scalar::{
    Complex, Enclosure, Interval, Number, Scalar, add_multiple, convert, exact_values,
    max_magnitude,
};
use crate::search::{
    AT_REST, BOX_PARTS, BOX_STARTS, GAP, LAST_PATIENCE, Request, difference, unless_undecided,
};
use crate::system::System;

type Side = Complex<Interval>;

pub(super) struct Starts<'a> {
    request: Request<'a>,
    whole: Vec<Side>,
    /// What is left of the box, the largest parts first.
    parts: VecDeque<Vec<Side>>,
    halvings: usize,
    tried: Vec<Rest>,
}

/// Where Newton's method has come to rest.
struct Rest {
    point: Vec<Complex<f64>>,
    /// How far the root may be from there, in shares of the sides.
    doubt: f64,
}

impl<'a> Starts<'a> {
    pub fn new(request: Request<'a>) -> Result<Self> {
        let whole: Vec<Side> = convert(request.point)?;
        Ok(Self { request, parts: [whole.clone()].into(), whole, halvings: 0, tried: Vec::new() })
    }

    pub fn next(&mut self) -> Result<Option<Vec<Number>>> {
        while self.halvings < BOX_PARTS
            && self.tried.len() < BOX_STARTS
            && let Some(part) = self.parts.pop_front()
        {
            self.request.control.check_time()?;
            if !self.may_hold_root(&part)? {
                continue;
            }
            self.halvings += 1;
            self.parts.extend(self.halves(&part));
            if let Some(rest) = self.newton(&part)?.filter(|rest| self.is_worth_a_search(rest)) {
                let start = exact_values(&rest.point)?;
                self.tried.push(rest);
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// Whether every part of the box has been shown to hold no root.
    pub fn is_excluded(&self) -> bool {
        self.parts.is_empty()
    }

    /// Rough coordinates and a tolerance leave every part open.
    fn may_hold_root(&self, part: &[Side]) -> Result<bool> {
        let Request { system, point, .. } = self.request;
        if self.request.tolerance.is_some() || !point.iter().all(Number::is_wide) {
            return Ok(true);
        }
        let has_zero = |value: Interval| value.lo() <= 0.0 && 0.0 <= value.hi();
        match system.evaluate(part) {
            Ok(values) => Ok(values.iter().all(|value| has_zero(value.re) && has_zero(value.im))),
            // The part may hold a pole or a cut.
            Err(_) if !system.is_polynomial() => Ok(true),
            Err(error) => Err(error),
        }
    }

    /// Cut where it is widest, as a share of the whole box.
    fn halves(&self, part: &[Side]) -> [Vec<Side>; 2] {
        let axis = |sides: &[Side], k: usize| [sides[k / 2].re, sides[k / 2].im][k % 2];
        let share = |&k: &usize| match self.request.point[k / 2].is_wide() {
            true => width(&axis(part, k)) / width(&axis(&self.whole, k)).max(f64::MIN_POSITIVE),
            false => 0.0,
        };
        let k = (0..2 * part.len()).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(0);
        let cut = axis(part, k);
        [(cut.lo(), cut.midpoint()), (cut.midpoint(), cut.hi())].map(|(lo, hi)| {
            let mut half = part.to_vec();
            let Side { re, im } = &mut half[k / 2];
            *[re, im][k % 2] = Interval::new(lo, hi);
            half
        })
    }

    /// Where Newton's method comes to rest from the middle of a part, if it does.
    fn newton(&self, part: &[Side]) -> Result<Option<Rest>> {
        let (system, middle) = (self.request.system, part.iter().map(Enclosure::midpoint).gather());
        let mut is_over =
            |point: &[Complex<f64>], length| length <= f64::EPSILON * self.length(point);
        let length = |step: &[Complex<f64>]| self.length(step);
        let coefficients = convert(system.coefficients())?;
        let Some((best, step)) = least_step(system, &coefficients, middle, &length, &mut is_over)?
        else {
            return Ok(None);
        };
        let least = self.length(&step);
        let diagonal: Vec<_> =
            part.iter().map(|side| Complex::new(width(&side.re), width(&side.im))).gather();
        let doubt = GAP * least.max(f64::EPSILON * self.length(&best));
        Ok((least <= AT_REST * self.length(&diagonal)).then_some(Rest { point: best, doubt }))
    }

    /// The largest coordinate, each as a share of its side. A rough one counts as it is.
    fn length(&self, offset: &[Complex<f64>]) -> f64 {
        let share = |k: usize| match self.request.point[k].is_wide() {
            true => offset[k] / width(&self.whole[k].re).max(width(&self.whole[k].im)),
            false => offset[k],
        };
        max_magnitude(&(0..offset.len()).map(share).gather::<Vec<_>>())
    }

    /// Whether its root may lie in the box, and has not been tried.
    fn is_worth_a_search(&self, rest: &Rest) -> bool {
        let excess = |x: f64, side: Interval| x - x.clamp(side.lo(), side.hi());
        let outside = |k: usize| {
            let (x, side) = (rest.point[k], self.whole[k]);
            match self.request.point[k].is_wide() {
                true => Complex::new(excess(x.re, side.re), excess(x.im, side.im)),
                false => Complex::zero(),
            }
        };
        let is_same = |old: &Rest| {
            self.length(&difference(&old.point, &rest.point)) <= old.doubt.min(rest.doubt)
        };
        self.length(&(0..rest.point.len()).map(outside).gather::<Vec<_>>()) <= rest.doubt
            && !self.tried.iter().any(is_same)
    }
}

/// Runs Newton's method until `is_over` says so of an iterate and the length of its step. Gives the
/// iterate after the shortest step, and that step.
///
/// At a multiple root the steps shrink slowly, until rounding errors throw the point off again.
#[inline(never)]
pub(crate) fn least_step<T: Scalar>(
    system: &System,
    coefficients: &[T],
    mut point: Vec<T>,
    length: &dyn Fn(&[T]) -> f64,
    is_over: &mut dyn FnMut(&[T], f64) -> bool,
) -> Result<Option<(Vec<T>, Vec<T>)>> {
    let (mut best, mut least) = (None, f64::INFINITY);
    for _ in 0..LAST_PATIENCE {
        let Some(taylor) = unless_undecided(system.linear_part(coefficients, &point))? else {
            break;
        };
        let (step, rank) = newton_step(&taylor.values(), &taylor.jacobian(), point.len());
        let length = length(&step);
        let is_stuck = rank < point.len() && length == 0.0 && max_magnitude(&taylor.values()) > 0.0;
        if is_stuck || length.is_infinite() {
            break;
        }
        add_multiple(&mut point, &T::one(), &step);
        if length < least {
            (best, least) = (Some((point.clone(), step)), length);
        }
        if is_over(&point, length) {
            break;
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::runtime::Control;

    /// The starts for one equation, and whether the box is excluded.
    fn starts(equation: &str, side: &str) -> (Vec<f64>, bool) {
        let (system, point, limits) =
            (&equation.parse().unwrap(), &[side.parse().unwrap()], Limits::default());
        let (control, method) = (&Control::new(&limits), Default::default());
        let mut starts =
            Starts::new(Request { system, point, sides: &[], tolerance: None, method, control })
                .unwrap();
        let all = std::iter::from_fn(|| starts.next().unwrap())
            .map(|start| start[0].to_f64().unwrap())
            .collect();
        (all, starts.is_excluded())
    }

    #[test]
    fn each_root_in_the_box_gives_one_start() {
        assert_eq!(starts("x^2 - 1", "[-600, 600]"), (vec![-1.0, 1.0], false));
        assert_eq!(starts("x^2 - 1", "[0, 5000]"), (vec![1.0], false));
        assert_eq!(starts("x^2 - 1", "[2, 3]"), (vec![], true));
    }
}
