//! Starting points for one root in a box. The box is subdivided as for all roots, the largest cells first, and Newton's
//! method runs from the middle of each cell that is not excluded.

use num_traits::Zero;

use super::strategy::{CellState, Queue, SearchCell, Strategy, equations_of, widths_of};
use crate::Result;
use crate::deflate::{BestIterate, best_iterate};
use crate::kernel::{Domain, GraphOptions, Paving, RemainingCells, width};
use crate::runtime::Gather;
use crate::scalar::{
    Complex, Enclosure, Interval, Number, convert, difference, exact_values, max_magnitude,
};
use crate::search::{GAP, LAST_PATIENCE, Request};
use crate::solve::real_box;

/// The subdivision takes at most this many steps, which is milliseconds for a small system.
const MOST_STEPS: usize = 1024;
/// Each start costs a whole search, so there are no more than these.
const MOST_STARTS: usize = 16;
/// Newton's method has settled once a step is this share of the cell that it started in.
const SETTLED: f64 = 1e-3;

#[derive(Debug, PartialEq)]
pub(super) enum BoxOutcome {
    Found,
    /// The box is proved to hold no root.
    Excluded,
    Open,
}

/// Offers the middle of the request's box as a start, and then other points, until `is_found_from` accepts one.
pub(super) fn try_starts(
    request: Request,
    is_found_from: &mut dyn FnMut(&[Number]) -> Result<bool>,
) -> Result<BoxOutcome> {
    let Request { system, point: sides, tolerance, control, .. } = request;
    let mut starts = Starts { request, whole: convert(sides)?, tried: Vec::new() };
    if is_found_from(&sides.iter().map(Number::middle).gather::<Vec<_>>())? {
        return Ok(BoxOutcome::Found);
    }

    // No cell may be excluded if a coordinate is a single approximate value, which bounds nothing, or if a tolerance
    // allows other equations.
    let may_exclude = tolerance.is_none() && sides.iter().all(Number::is_wide);
    let real_sides =
        real_box(system.variables(), sides).ok().filter(|_| may_exclude && system.is_real());
    let equations = real_sides.as_ref().map(|_| equations_of(system, GraphOptions::default()));
    let ranges = real_sides.unwrap_or_else(|| sides.iter().flat_map(Number::ranges).gather());
    let strategy = equations.as_ref().map(|equations| Strategy::new(equations, &ranges));
    let width_of =
        |(k, width): (usize, f64)| if sides[k / 2].is_wide() { width } else { f64::INFINITY };
    let complex_widths: Vec<f64> =
        widths_of(&ranges).into_iter().enumerate().map(width_of).gather();
    let step = |cell: &SearchCell, rest: &mut RemainingCells| {
        if let Some(strategy) = &strategy {
            return strategy.step(cell, rest);
        } else if may_exclude {
            rest.exclude_by_ranges();
        }
        (!rest.is_empty()).then(|| cell.next().after_cutting_widest(rest, &complex_widths))
    };

    // Only starts are sought, so no cell is worth a higher precision.
    let mut state = CellState::new(ranges.len());
    state.is_hopeless = true;
    let domain = strategy.as_ref().map_or(Domain::Complex(system), Strategy::domain);
    let (mut paving, mut steps) = (Paving::new(domain, &ranges, state, Queue::LARGEST_ROUND), 0);
    while steps < MOST_STEPS && starts.tried.len() < MOST_STARTS && !paving.open().is_empty() {
        control.check_time()?;
        let Some(cell) = paving.advance_oldest(&step)? else { continue };
        steps += 1;
        let part: Vec<Side> = match domain {
            Domain::Real(..) => cell.bounds().into_iter().map(Side::from).gather(),
            Domain::Complex(_) => {
                cell.bounds().chunks(2).map(|pair| Side::new(pair[0], pair[1])).gather()
            }
        };
        if let Some(start) = starts.start_in(&part)?
            && is_found_from(&start)?
        {
            return Ok(BoxOutcome::Found);
        }
    }
    Ok(if paving.is_complete() { BoxOutcome::Excluded } else { BoxOutcome::Open })
}

type Side = Complex<Interval>;

pub(super) struct Starts<'a> {
    request: Request<'a>,
    whole: Vec<Side>,
    tried: Vec<Start>,
}

/// Where Newton's method has settled.
struct Start {
    point: Vec<Complex<f64>>,
    /// An estimate of the distance to the root, relative to the sides of the box.
    doubt: f64,
}

impl Starts<'_> {
    /// Where Newton's method settles from the middle of a part, if that is new and may be in the box.
    fn start_in(&mut self, part: &[Side]) -> Result<Option<Vec<Number>>> {
        let (system, middle) = (self.request.system, part.iter().map(Enclosure::midpoint).gather());
        let mut is_over =
            |point: &[Complex<f64>], length| length <= f64::EPSILON * self.length(point);
        let length = |step: &[Complex<f64>]| self.length(step);
        let coefficients = convert(system.coefficients())?;
        let best =
            best_iterate(system, &coefficients, middle, LAST_PATIENCE, &length, &mut is_over)?;
        let Some(BestIterate { point, step }) = best else { return Ok(None) };
        let least = self.length(&step);
        let diagonal: Vec<_> =
            part.iter().map(|side| Complex::new(width(&side.re), width(&side.im))).gather();
        let start = Start { doubt: GAP * least.max(f64::EPSILON * self.length(&point)), point };
        if least > SETTLED * self.length(&diagonal) || !self.is_worth_a_search(&start) {
            return Ok(None);
        }
        let point = exact_values(&start.point)?;
        self.tried.push(start);
        Ok(Some(point))
    }

    /// The maximum norm, with each coordinate divided by the width of its side. A coordinate that was given as a single
    /// value is not scaled.
    fn length(&self, offset: &[Complex<f64>]) -> f64 {
        let share = |k: usize| match self.request.point[k].is_wide() {
            true => offset[k] / width(&self.whole[k].re).max(width(&self.whole[k].im)),
            false => offset[k],
        };
        max_magnitude(&(0..offset.len()).map(share).gather::<Vec<_>>())
    }

    /// Whether its root may lie in the box, and has not been tried.
    fn is_worth_a_search(&self, start: &Start) -> bool {
        let excess = |x: f64, side: Interval| x - x.clamp(side.lo(), side.hi());
        let outside = |k: usize| {
            let (x, side) = (start.point[k], self.whole[k]);
            match self.request.point[k].is_wide() {
                true => Complex::new(excess(x.re, side.re), excess(x.im, side.im)),
                false => Complex::zero(),
            }
        };
        let is_same = |old: &Start| {
            self.length(&difference(&old.point, &start.point)) <= old.doubt.min(start.doubt)
        };
        self.length(&(0..start.point.len()).map(outside).gather::<Vec<_>>()) <= start.doubt
            && !self.tried.iter().any(is_same)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::with_request;

    /// The starts for one equation after the middle of the box, and the outcome.
    fn starts(equation: &str, side: &str) -> (Vec<f64>, BoxOutcome) {
        with_request(equation, &[0.0], |request| {
            let mut all = Vec::new();
            let outcome =
                try_starts(Request { point: &[side.parse().unwrap()], ..request }, &mut |start| {
                    all.push(start[0].parts()[0].to_f64().unwrap());
                    Ok(false)
                });
            all[1..].sort_by(f64::total_cmp);
            (all.split_off(1), outcome.unwrap())
        })
    }

    #[test]
    fn each_root_in_the_box_gives_one_start() {
        assert_eq!(starts("x^2 - 1", "[-600, 600]"), (vec![-1.0, 1.0], BoxOutcome::Open));
        assert_eq!(starts("x^2 - 1", "[0, 5000]"), (vec![1.0], BoxOutcome::Open));
        assert_eq!(starts("x^2 - 1", "[2, 3]"), (vec![], BoxOutcome::Excluded));
        assert_eq!(starts("x^2 - 1", "[2, 3] + [-1, 1]*i").1, BoxOutcome::Excluded);
    }
}
