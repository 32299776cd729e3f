//! The next point of a path, by Hermite extrapolation from its last points. This needs no evaluation.
//!
//! A coordinate that grows or shrinks at a steady rate has that exponential divided out first. Paths to infinity then
//! take long steps, although they lie in narrow valleys.

use super::evaluation::{Part, times_float, to_floats};
use crate::scalar::Complex;

/// The points that are extrapolated from. Each gives a value and a derivative.
pub(super) const NODES: usize = 3;
/// A rate counts as steady if it has changed by less than this share since the last point.
const STEADY: f64 = 0.2;

/// A point of a path.
#[derive(Clone)]
pub(super) struct Node<R> {
    pub tau: f64,
    pub point: Vec<Complex<R>>,
    /// The derivative of `log x` by τ.
    pub velocity: Vec<Complex<R>>,
}

/// Writes the prediction at τ. The newest node comes last.
#[inline(never)]
pub(super) fn predict<R: Part>(nodes: &[Node<R>], tau: f64, prediction: &mut [Complex<R>]) {
    let mut times = [0.0; NODES];
    for (time, node) in times.iter_mut().zip(nodes) {
        *time = node.tau;
    }
    let (weights, last) = (hermite_weights(&times[..nodes.len()], tau), &nodes[nodes.len() - 1]);
    for (k, predicted) in prediction.iter_mut().enumerate() {
        let rate = match nodes {
            [.., before, _] => {
                steady_rate(to_floats(&before.velocity[k]), to_floats(&last.velocity[k]))
            }
            _ => 0.0,
        };
        // Summing changes, and not values, keeps the digits of a path that hardly moves.
        let mut change = Complex::new(R::zero(), R::zero());
        for (node, [of_value, of_slope]) in nodes.iter().zip(weights) {
            let value = grown(&node.point[k], rate * (last.tau - node.tau));
            let slope = value.clone() * (node.velocity[k].clone() - R::from_f64(rate));
            change += times_float(&(value - last.point[k].clone()), of_value)
                + times_float(&slope, of_slope);
        }
        *predicted = grown(&(last.point[k].clone() + change), rate * (tau - last.tau));
    }
}

/// The real rate of growth if it is steady, and otherwise 0.
fn steady_rate(before: Complex<f64>, now: Complex<f64>) -> f64 {
    let is_steady = (before - now).l1_norm() + now.im.abs() < STEADY * now.re.abs();
    if is_steady { now.re } else { 0.0 }
}

/// `value·exp(exponent)`.
#[inline]
fn grown<R: Part>(value: &Complex<R>, exponent: f64) -> Complex<R> {
    match exponent {
        0.0 => value.clone(),
        -1.0..1.0 => value.clone() + times_float(value, exponent.exp_m1()),
        _ => times_float(value, exponent.exp()),
    }
}

/// The weights of each node's value and slope in the Hermite polynomial at a time.
fn hermite_weights(times: &[f64], at: f64) -> [[f64; 2]; NODES] {
    let mut weights = [[0.0; 2]; NODES];
    for (j, &own) in times.iter().enumerate() {
        let (mut lagrange, mut slope) = (1.0, 0.0);
        for &other in times.iter().filter(|&&other| other != own) {
            lagrange *= (at - other) / (own - other);
            slope += 1.0 / (own - other);
        }
        let square = lagrange * lagrange;
        weights[j] = [(1.0 - 2.0 * slope * (at - own)) * square, (at - own) * square];
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_and_a_steep_exponential_are_both_predicted_exactly() {
        let node = |t: f64| Node {
            tau: t,
            point: vec![Complex::new(t * t * t, 1.0), (-9.0 * t).exp().into()],
            velocity: vec![3.0 * t * t / Complex::new(t * t * t, 1.0), (-9.0).into()],
        };
        let mut prediction = [Complex::from(0.0); 2];
        predict(&[1.0, 0.5, 0.2].map(node), -1.0, &mut prediction);
        for (predicted, exact) in prediction.iter().zip(node(-1.0).point) {
            assert!((predicted / exact - 1.0).norm() < 1e-10);
        }
    }
}
