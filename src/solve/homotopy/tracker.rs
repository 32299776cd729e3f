//! Steps along a path in one precision: predict, correct, and choose the next step's length.
//!
//! A step is judged by the contraction of Newton's method, which is the ratio of its second correction to its first. That
//! is about the prediction's error over the distance to the nearest other path, so a small one guards against jumping
//! (Deuflhard, *Newton Methods for Nonlinear Problems*, chapter 5).

use num_traits::Zero;

use super::evaluation::{Evaluator, Part, from_floats, to_floats};
use super::predictor::{NODES, Node, predict};
use crate::precision::LevelScalar;
use crate::runtime::{Gather, is_stopped, work};
use crate::scalar::{Complex, Scalar};

/// The first correction that steps aim at, relative to each coordinate, over the contraction that they aim at.
const CORRECTION_PER_CONTRACTION: f64 = 2.0;
/// A step is taken again if it misses either aim by this factor.
const TOLERATED_MISS: f64 = 6.0;
/// From this miss on, a point gets a third correction, since extrapolation magnifies the errors of its nodes.
const POLISHED_MISS: f64 = 2.0;
/// A prediction that is right to this share of the step's length needs no quick contraction. Such steps are kept this
/// short in τ, since nothing else guards them against a jump.
const VALLEY: f64 = 1e-4;
const LONGEST_STEP_IN_VALLEY: f64 = 0.5;
/// The most by which a step may be longer than the last one, since the prediction's error grows with a high power of it.
const GROWTH: f64 = 2.0;
/// The first step in τ, which has only a tangent to predict with; the longest; and one so short that it shows a breakdown.
const FIRST_STEP: f64 = 0.1;
const LONGEST_STEP: f64 = 2.0;
const SHORTEST_STEP: f64 = 1e-9;
/// A correction within this many estimated rounding errors may be due to them alone.
const NOISE: f64 = 8.0;
/// A precision is used up once rounding errors are this share of the distance that the path moves in one unit of τ.
const LARGEST_NOISE: f64 = 1e-4;
/// A first point that moves further than this when it is corrected may have come to another path.
const FARTHEST_START: f64 = 0.1;
/// Newton's method must contract by this much in each step, where it starts without a prediction.
const QUICK: f64 = 0.1;
/// It then gains 448 bits in this many steps.
const QUICK_STEPS: usize = 10;
/// On the last step, to a regular root, the prediction must be right to this share of the distance.
const FIRST_CORRECTION_AT_END: f64 = 0.5;
/// A coordinate that shrinks like u to this power, or faster, is taken to end at 0.
const VANISHING_RATE: f64 = 0.5;

/// This precision cannot follow the path any further.
pub(super) struct Stuck;

pub(super) struct Tracker<'a, R> {
    evaluator: Evaluator<'a, R>,
    epsilon: f64,
    /// The contraction that steps aim at.
    aim: f64,
    /// The last points, the newest last.
    nodes: Vec<Node<R>>,
    step: f64,
    /// The last τ and point whose errors are so small that Newton's method in a higher precision converges from there.
    reliable: (f64, Vec<Complex<R>>),
    /// The last estimate of the rounding errors in a correction. The nearest other path is about ε over this away.
    noise: f64,
    /// The point that is being corrected, and the size that each coordinate's correction is measured against.
    trial: Vec<Complex<R>>,
    scales: Vec<f64>,
    /// A relative correction, or its error.
    relative: Vec<Complex<R>>,
}

impl<'a, R: Part> Tracker<'a, R>
where
    Complex<R>: LevelScalar,
{
    /// Starts from a point very near the path.
    #[inline(never)]
    pub fn new(
        evaluator: Evaluator<'a, R>,
        epsilon: f64,
        aim: f64,
        tau: f64,
        point: Vec<Complex<R>>,
    ) -> Result<Self, Stuck> {
        let (scales, relative) = (point.iter().map(Scalar::magnitude).gather(), point.clone());
        let mut tracker = Self {
            evaluator,
            epsilon,
            aim,
            nodes: Vec::new(),
            step: FIRST_STEP,
            reliable: (tau, point.clone()),
            noise: 0.0,
            trial: point,
            scales,
            relative,
        };
        tracker.evaluator.set_parameter(tau.exp());
        tracker.settle(FARTHEST_START).ok_or(Stuck)?;
        tracker.accept(tau);
        Ok(tracker)
    }

    pub fn last(&self) -> &Node<R> {
        &self.nodes[self.nodes.len() - 1]
    }

    pub fn last_reliable(&self) -> &(f64, Vec<Complex<R>>) {
        &self.reliable
    }

    /// Whether the rounding errors are far below the distance to the nearest other path.
    fn is_well_conditioned(&self) -> bool {
        self.noise * self.noise < QUICK * QUICK * self.epsilon
    }

    /// Follows the path down to this τ, in at most so many steps.
    #[inline(never)]
    pub fn advance_to(&mut self, goal: f64, most_steps: usize) -> Result<(), Stuck> {
        for _ in 0..most_steps {
            let left = self.last().tau - goal;
            if left <= 0.0 {
                return Ok(());
            } else if self.step < SHORTEST_STEP || is_stopped(self.evaluator.operations()) {
                break;
            }
            // Equal steps to the goal avoid a very short last one, which would spoil the extrapolation.
            let steps = (left / self.step).ceil();
            self.try_step(goal + left * (steps - 1.0) / steps)?;
        }
        Err(Stuck)
    }

    #[inline(never)]
    fn try_step(&mut self, tau: f64) -> Result<(), Stuck> {
        work::charge_operations::<Complex<R>>(2 * self.evaluator.operations());
        predict(&self.nodes, tau, &mut self.trial);
        let (last, order) = (&self.nodes[self.nodes.len() - 1], 2.0 * self.nodes.len() as f64);
        for ((scale, old), new) in self.scales.iter_mut().zip(&last.point).zip(&self.trial) {
            *scale = old.magnitude().max(new.magnitude());
        }
        let length = last.tau - tau;
        self.evaluator.set_parameter(tau.exp());

        let miss = self.correct_prediction(length);
        let factor = if miss.is_finite() { miss.powf(-1.0 / order) } else { 0.0 };
        if miss > TOLERATED_MISS {
            self.step = length * factor.clamp(1.0 / (GROWTH * GROWTH), 1.0 / GROWTH);
            return Ok(());
        }
        self.step = (length * factor.min(GROWTH)).min(LONGEST_STEP);
        self.accept_if_precise(tau)
    }

    /// Corrects the prediction for a step of this length. Returns the factor by which it has missed the aims.
    #[inline(never)]
    fn correct_prediction(&mut self, length: f64) -> f64 {
        let first = self.correct();
        let by_size = first / (CORRECTION_PER_CONTRACTION * self.aim);
        if by_size > TOLERATED_MISS {
            return by_size;
        }
        let second = self.correct();
        if second <= self.estimate_noise() {
            return by_size;
        }
        let by_contraction = second / first / self.aim;
        if R::EPSILON == f64::EPSILON {
            if (POLISHED_MISS..=TOLERATED_MISS).contains(&by_contraction.max(by_size)) {
                self.correct();
            }
            return by_contraction.max(by_size);
        }
        // A path that needs more than `f64` may lie in a valley that is far narrower than any prediction's error. The first
        // corrections then only reach the valley's floor, and their contraction says little.
        let Some(rest) = self.settle(self.aim) else { return f64::INFINITY };
        let (later, displacement) = (second + rest, length * self.size_of(&self.last().velocity));
        let in_valley =
            ((first + later) / (VALLEY * displacement)).max(length / LONGEST_STEP_IN_VALLEY);
        (later / first / self.aim).min(in_valley).max(by_size)
    }

    /// Corrects the trial point, however irregularly, until the Jacobian there is that of the path. Returns how far it has
    /// moved; `None` if that passes a bound.
    #[inline(never)]
    fn settle(&mut self, bound: f64) -> Option<f64> {
        let mut moved = 0.0;
        for _ in 0..QUICK_STEPS {
            let (size, noise) = (self.correct(), self.estimate_noise());
            moved += size;
            if moved > bound {
                break;
            } else if size <= noise.max(self.aim * self.epsilon / noise) {
                return Some(moved);
            }
        }
        None
    }

    /// Accepts the trial point, and fails if its rounding errors are too large to go on.
    fn accept_if_precise(&mut self, tau: f64) -> Result<(), Stuck> {
        self.accept(tau);
        if self.is_well_conditioned() {
            self.reliable.0 = tau;
            self.reliable.1.clone_from(&self.trial);
        }
        let speed = self.size_of(&self.last().velocity).max(tau.exp()).min(1.0);
        if self.noise <= LARGEST_NOISE * speed { Ok(()) } else { Err(Stuck) }
    }

    /// One Newton step on the trial point. Returns its size.
    #[inline(never)]
    fn correct(&mut self) -> f64 {
        self.evaluator.correction(&self.trial, &mut self.relative);
        let size = self.size_of(&self.relative);
        for ((x, relative), scale) in self.trial.iter_mut().zip(&self.relative).zip(&self.scales) {
            *x -= x.clone() * relative.clone();
            if x.is_zero() {
                // Derivatives by log x need a coordinate that is not 0, and this one is 0 for all other purposes.
                *x += from_floats((scale * self.epsilon * self.epsilon).into());
            }
        }
        size
    }

    /// The size of a relative change of the trial point; infinite if it is NaN.
    #[inline(never)]
    fn size_of(&self, relative: &[Complex<R>]) -> f64 {
        let mut largest: f64 = 0.0;
        for ((x, relative), scale) in self.trial.iter().zip(relative).zip(&self.scales) {
            let square = (to_floats(x) / scale * to_floats(relative)).norm_sqr();
            largest = if square.is_nan() { f64::INFINITY } else { largest.max(square) };
        }
        largest.sqrt()
    }

    /// The size below which the last correction may be due to rounding.
    fn estimate_noise(&mut self) -> f64 {
        self.evaluator.rounding_error(&mut self.relative);
        self.noise = NOISE * self.size_of(&self.relative).max(self.epsilon);
        self.noise
    }

    /// Corrects the trial point until only rounding errors are left. The first correction must be below a bound.
    #[inline(never)]
    fn converge(&mut self, mut bound: f64) -> Result<(), Stuck> {
        for _ in 0..QUICK_STEPS {
            let size = self.correct();
            if size.is_finite() && size <= self.estimate_noise() {
                return Ok(());
            } else if size >= bound {
                break;
            }
            bound = QUICK * size;
        }
        Err(Stuck)
    }

    /// Makes the trial point the newest node.
    #[inline(never)]
    fn accept(&mut self, tau: f64) {
        match self.nodes.len() {
            NODES => self.nodes.rotate_left(1),
            _ => self.nodes.push(Node {
                tau,
                point: self.trial.clone(),
                velocity: self.trial.clone(),
            }),
        }
        let newest = self.nodes.last_mut().expect("there is a node");
        newest.tau = tau;
        newest.point.clone_from(&self.trial);
        self.evaluator.velocity(&mut newest.velocity);
    }

    /// The regular root at which the path ends, and the error of each coordinate, if one step in u reaches it.
    #[inline(never)]
    pub fn regular_end(&mut self) -> Option<(Vec<Complex<R>>, Vec<f64>)> {
        let Node { point, velocity, .. } = self.last().clone();
        for (k, x) in point.iter().enumerate() {
            let floor = if velocity[k].re.real_f64() > VANISHING_RATE { 1.0 } else { 0.0 };
            self.scales[k] = x.magnitude().max(floor);
        }
        self.trial.clone_from(&point);
        let distance = self.size_of(&velocity);
        for (x, velocity) in self.trial.iter_mut().zip(velocity) {
            let predicted = x.clone() - x.clone() * velocity;
            *x = if predicted.is_zero() { x.scale(R::from_f64(self.epsilon)) } else { predicted };
        }
        self.evaluator.set_parameter(0.0);
        // Near a coordinate plane all terms of an equation may be tiny. Measured against those, a singular Jacobian would
        // look regular, and the pivots of a regular one would be badly chosen.
        self.evaluator.set_least_sizes(&self.scales);
        self.converge(FIRST_CORRECTION_AT_END * distance).ok()?;
        let errors = self.scales.iter().map(|scale| scale * self.noise).gather();
        self.is_well_conditioned().then(|| (self.trial.clone(), errors))
    }
}
