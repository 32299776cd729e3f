//! Looking for more roots beside a given one, where its dual space is too large to outgrow Bézout's bound.

use crate::dual::Table;
use crate::linalg::{Dense, Matrix};
use crate::poly::Scaled;
use crate::scalar::{Precision, add_multiple, max_magnitude};

use super::confirm::ROUNDINGS;
use super::refine::without_dust;

/// Whether there are roots, to working precision, at two distances of order 1 along the tangent
/// space. An isolated root would have to be flatter than the arithmetic can tell.
pub(super) fn has_roots_around<T: Precision>(
    backend: Dense<T>,
    scaled: &Scaled<T>,
    point: &[T],
    table: &Table<T>,
) -> bool {
    let breadth = table.staircase.free().len();
    let direction = |attempt: usize| -> Vec<T> {
        let weighted = |(i, value): &(usize, T)| {
            value.clone() * T::from_f64(((7 * attempt + 1) as f64 * (*i as f64 + 0.3)).sin())
        };
        let coordinate = |k| {
            table
                .form(k, 0)
                .iter()
                .filter(|entry| entry.0 <= breadth)
                .map(weighted)
                .fold(T::zero(), T::add)
        };
        (0..point.len()).map(coordinate).collect()
    };
    let is_root_at = |share: f64, direction: Vec<T>| {
        let distance = share * max_magnitude(point).max(1.0);
        let mut moved = point.to_vec();
        add_multiple(
            &mut moved,
            &T::from_f64(distance / max_magnitude(&direction).max(1e-3)),
            &direction,
        );
        descend(backend, scaled, &mut moved) && {
            add_multiple(&mut moved, &-T::one(), point);
            (0.4 * distance..1.5 * distance).contains(&max_magnitude(&moved))
        }
    };
    // Higher powers could underflow to zero.
    let is_tame = scaled.system.equations().iter().all(|equation| equation.degree() <= 200);
    is_tame
        && (2..=100).contains(&point.len())
        && [0.1, 0.4]
            .into_iter()
            .all(|share| (0..4).any(|attempt| is_root_at(share, direction(attempt))))
}

/// Levenberg–Marquardt; whether the equations come to vanish within their rounding errors.
fn descend<T: Precision>(backend: Dense<T>, scaled: &Scaled<T>, point: &mut [T]) -> bool {
    (0..100).any(|_| {
        let taylor = scaled.taylor(point);
        let (values, mut rows) = (taylor.values(), taylor.jacobian());
        let residual = max_magnitude(&values);
        // Each equation is held to its own rounding errors, so a flat one does not pass for zero.
        let is_root = values
            .iter()
            .zip(scaled.value_noise(point))
            .all(|(value, noise)| value.magnitude() <= ROUNDINGS * noise);
        if !is_root && residual.is_finite() {
            rows.extend(
                (0..point.len()).map(|k| vec![(k, T::from_f64(residual.powf(0.75).min(0.01)))]),
            );
            let step = backend.least_squares(
                &Matrix::from_sparse(&rows, point.len()),
                &Matrix::from_fn(values.len(), 1, |e, _| values[e].clone()),
            );
            add_multiple(point, &-T::one(), step.as_slice());
            point.iter_mut().for_each(|x| *x = without_dust(x));
        }
        is_root
    })
}
