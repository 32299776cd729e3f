//! One whole path, in as many bits as it needs, and the kind of its end.
//!
//! Near its end a coordinate is a power series in a root of u, so its rate `d log x / d log u` tends to the leading
//! exponent. A negative limit means that the path goes to infinity (Huber and Verschelde 1998).

use super::evaluation::{Evaluator, Part, from_floats, to_floats};
use super::predictor::Node;
use super::start::Homotopy;
use super::tracker::{Stuck, Tracker};
use crate::Result;
use crate::linalg::Backends;
use crate::precision::{F64_BITS, Job, LevelScalar, next_level, run_real};
use crate::runtime::{Gather, interrupt};
use crate::scalar::{Arithmetic, Complex, Number, exact_values};

/// From u = 1 on, each path stops at the multiples of this in −τ. Paths are compared there.
const SPACING: f64 = 2.0;
/// The steps that a path may take up to u = 1, between two later stops, and between two while it seems to diverge in `f64`.
const STEPS_TO_FIRST_STOP: usize = 5000;
const STEPS_BETWEEN_STOPS: usize = 500;
const STEPS_WHILE_DIVERGING: usize = 40;
/// A precision of b bits follows a path down to u = 2 to the minus this many b, if it can. Only cancellation
/// uses up a precision, and a root of an extreme size shows only at a u that is as extreme.
const DEPTH_PER_BIT: f64 = 3.0;
/// Below this τ, the changes of the coefficients would leave the range of floats.
const LEAST_TAU: f64 = -600.0;
/// A path to a regular root slows down like u, and any other at most like √u. This exponent tells them apart.
const REGULAR_SLOWING: f64 = 0.75;
/// A coordinate diverges if its rate is below this, and has changed by less than the share `SETTLED` between two stops.
const DIVERGING_RATE: f64 = -0.01;
const SETTLED: f64 = 0.02;
/// The same share for a guess at a path that has ended before any rate has settled.
const UNSETTLED: f64 = 0.25;
/// A path that is still further from its end than this share of its size says nothing of that end.
const FARTHEST_END: f64 = 0.5;
/// The tracker lets rounding errors grow to a speed below this.
const NOISY_SPEED: f64 = 1e-3;

/// How much work a path gets.
#[derive(Clone, Copy)]
pub(crate) struct Care {
    /// The contraction of Newton's method that steps aim at. A lower one makes a jump to another path less likely.
    pub contraction: f64,
    /// A path that seems to diverge is followed until this precision is used up.
    pub bits_to_diverge: usize,
    /// The same for any other path that reaches no regular root.
    pub most_bits: usize,
}

/// Where a path has led, in the homotopy's units.
pub(crate) enum End {
    /// A regular root, with the error of each coordinate.
    Regular {
        point: Vec<Number>,
        errors: Vec<f64>,
    },
    /// It slows down towards a singular point, which is about `distance` from the last of its stops.
    Singular {
        stops: Vec<Vec<Number>>,
        distance: f64,
    },
    Diverged,
    /// It could not be followed far enough to tell.
    Lost,
}

/// How a path moves at a stop.
struct Motion {
    /// `d log x / d log u` for each coordinate.
    rates: Vec<Complex<f64>>,
    /// The largest speed of a coordinate, relative to its size if that is above 1.
    speed: f64,
}

impl Motion {
    fn at<R: Part>(node: &Node<R>) -> Self {
        let rates: Vec<Complex<f64>> = node.velocity.iter().map(to_floats).gather();
        let speeds = rates
            .iter()
            .zip(&node.point)
            .map(|(rate, x)| rate.norm() * to_floats(x).norm().min(1.0));
        Self { speed: speeds.fold(0.0, f64::max), rates }
    }
}

/// What is known of a path, in no particular precision.
#[derive(Default)]
struct History {
    /// The τ and the point from which the next precision goes on.
    resume: Option<(f64, Vec<Number>)>,
    stops: Vec<Vec<Number>>,
    motions: Vec<Motion>,
}

impl History {
    /// Drops the stops that a higher precision is about to make again.
    fn forget_below(&mut self, tau: f64) {
        let kept =
            (0..self.motions.len()).take_while(|&stop| -SPACING * stop as f64 >= tau).count();
        self.motions.truncate(kept);
        self.stops.truncate(kept);
    }

    /// The exponent of u with which the path has slowed down between its last two stops.
    fn slowing(&self) -> Option<f64> {
        let [.., before, last] = &self.motions[..] else { return None };
        Some((before.speed / last.speed).ln() / SPACING)
    }

    /// Whether some coordinate grows at a rate that has changed by at most this share.
    fn is_diverging(&self, change: f64) -> bool {
        let [.., before, last] = &self.motions[..] else { return false };
        let diverges = |(before, last): (&Complex<f64>, &Complex<f64>)| {
            last.re < DIVERGING_RATE && (before - last).norm() + last.im.abs() <= -change * last.re
        };
        before.rates.iter().zip(&last.rates).any(diverges)
    }

    /// The likeliest end of a path that is not followed further.
    fn into_end(mut self) -> End {
        if self.is_diverging(SETTLED) {
            return End::Diverged;
        }
        let seems_to_diverge = self.is_diverging(UNSETTLED);
        // Once a path has all but stopped, its speed is rounding noise. So it is judged where it last slowed down steadily.
        while self.motions.last().is_some_and(|last| last.speed < NOISY_SPEED)
            && !self.is_slowing_steadily()
        {
            self.motions.pop();
        }
        self.stops.truncate(self.motions.len());
        match self.slowing().zip(self.motions.last()) {
            Some((slowing, last))
                if slowing > -DIVERGING_RATE && last.speed < FARTHEST_END * slowing =>
            {
                End::Singular { distance: last.speed / slowing, stops: self.stops }
            }
            _ if seems_to_diverge => End::Diverged,
            _ => End::Lost,
        }
    }

    fn is_slowing_steadily(&self) -> bool {
        let [.., first, second, third] = &self.motions[..] else { return false };
        let [earlier, later] =
            [first.speed / second.speed, second.speed / third.speed].map(f64::ln);
        (earlier - later).abs() < UNSETTLED * later
    }
}

/// Follows path number `path` to its end.
pub(crate) fn track(
    homotopy: &Homotopy,
    path: usize,
    care: Care,
    backends: &Backends,
) -> Result<End> {
    let (start, slacks, tau) = homotopy.start(path);
    let (mut history, mut bits) = (History::default(), F64_BITS);
    loop {
        let stretch = Stretch {
            homotopy,
            start: (tau, &start),
            slacks: &slacks,
            care,
            backends,
            history: &mut history,
        };
        let end = run_real(bits, stretch)?;
        interrupt::check()?;
        match (end, next_level(bits).filter(|&next| next <= care.most_bits)) {
            (Some(end), _) => return Ok(end),
            (None, Some(next)) => bits = next,
            (None, None) => return Ok(history.into_end()),
        }
    }
}

/// The part of a path that one precision can follow.
struct Stretch<'a> {
    homotopy: &'a Homotopy,
    start: (f64, &'a [Complex<f64>]),
    slacks: &'a [f64],
    care: Care,
    backends: &'a Backends,
    history: &'a mut History,
}

impl<R: Part> Job<R> for Stretch<'_>
where
    Complex<R>: LevelScalar,
{
    /// `None` if a higher precision may tell more.
    type Output = Result<Option<End>>;

    #[inline(never)]
    fn run(self, arithmetic: Arithmetic<R>) -> Self::Output {
        let Self { homotopy, start, slacks, care, backends, history } = self;
        let (arithmetic, bits) = (arithmetic.cast::<Complex<R>>(), arithmetic.bits());
        let (tau, point) = match &history.resume {
            Some((tau, point)) => (*tau, arithmetic.convert(point)?),
            None => (start.0, start.1.iter().map(|&x| arithmetic.adopt(from_floats(x))).gather()),
        };
        let evaluator =
            Evaluator::new(homotopy, slacks, LevelScalar::backend(backends, arithmetic))?;
        let Ok(mut tracker) =
            Tracker::new(evaluator, arithmetic.epsilon(), care.contraction, tau, point)
        else {
            return Ok(None);
        };
        history.forget_below(tau);
        let deepest = (-DEPTH_PER_BIT * bits as f64 * std::f64::consts::LN_2).max(LEAST_TAU);
        let mut stops = Vec::new();
        loop {
            let goal = -SPACING * history.motions.len() as f64;
            let steps = match history.motions.len() {
                0 => STEPS_TO_FIRST_STOP,
                _ if history.is_diverging(SETTLED) && bits == F64_BITS => STEPS_WHILE_DIVERGING,
                _ => STEPS_BETWEEN_STOPS,
            };
            if goal < deepest || matches!(tracker.advance_to(goal, steps), Err(Stuck)) {
                break;
            }
            history.motions.push(Motion::at(tracker.last()));
            stops.push(tracker.last().point.clone());
            if history.slowing() > Some(REGULAR_SLOWING)
                && let Some((point, errors)) = tracker.regular_end()
            {
                return Ok(Some(End::Regular { point: exact_values(&point)?, errors }));
            }
        }
        if history.is_diverging(SETTLED) && bits >= care.bits_to_diverge {
            return Ok(Some(End::Diverged));
        }
        for stop in stops {
            history.stops.push(exact_values(&stop)?);
        }
        let (tau, point) = tracker.last_reliable();
        history.resume = Some((*tau, exact_values(point)?));
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::precision::DD_BITS;

    /// The numbers of regular, singular and diverging ends.
    fn ends(text: &str) -> [usize; 3] {
        let homotopy = Homotopy::of_total_degree(&text.parse().unwrap(), 0).unwrap();
        let (care, mut counts) =
            (Care { contraction: 0.02, bits_to_diverge: F64_BITS, most_bits: DD_BITS }, [0; 3]);
        for path in 0..homotopy.paths() {
            match track(&homotopy, path, care, &Backends::fastest()).unwrap() {
                End::Regular { .. } => counts[0] += 1,
                End::Singular { .. } => counts[1] += 1,
                End::Diverged => counts[2] += 1,
                End::Lost => {}
            }
        }
        counts
    }

    #[test]
    fn each_kind_of_end_is_told_from_the_others() {
        assert_eq!(ends("x^2 + y^2 - 1; x*y"), [4, 0, 0]);
        assert_eq!(ends("(x - 1)^3*(x + 2); y - x"), [1, 3, 0]);
        assert_eq!(ends("x^2 + y^2 - 1; (x - 1)^2 + y^2 - 2"), [2, 0, 2]);
    }

    #[test]
    fn the_precision_rises_to_part_roots_that_floats_cannot() {
        assert_eq!(ends("(x - 1)*(x - 1 - 1/10^10); y^2 - x"), [4, 0, 0]);
    }
}
