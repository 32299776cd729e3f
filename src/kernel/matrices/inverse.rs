//! An approximate inverse with a proved error.
//!
//! The chosen backend gives the inverse, which may be anything. The products that bound its error
//! are part of the proof, and always come from the crate's own choice of backend.

use num_traits::Zero;

use super::verified::Preconditioner;
use crate::linalg::{Accumulator, Backend, Backends, Dense, Fastest, Matrix, SparseRow};
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{
    BoundedError, Complex, Disc, Enclosure, Precision, above_sum, times_power_of_two,
};

/// An approximate inverse H, with bounds on `I − H·S` for every matrix S in an enclosure.
/// Sizes count a complex number as |re| + |im|.
pub(crate) struct Inverse {
    /// H, or the floats nearest to it.
    pub floats: Matrix<Complex<f64>>,
    /// Bounds on the entries of H.
    pub sizes: Matrix<f64>,
    /// Bounds on the entries of `I − H·S`.
    pub defects: Matrix<f64>,
}

fn size(value: Complex<f64>) -> f64 {
    match value.im == 0.0 {
        true => value.re.abs(),
        false => value.l1_norm().next_up(),
    }
}

impl Inverse {
    /// In `f64`, whatever the precision of the enclosure.
    #[inline(never)]
    pub fn in_floats<R: BoundedError>(matrix: &[SparseRow<Disc<R>>], backends: &Backends) -> Self {
        let order = matrix.len();
        let (mut middles, mut radii) = (Matrix::zeros(order, order), Matrix::zeros(order, order));
        for (i, row) in matrix.iter().enumerate().take_while(|_| !is_stopped(100 * order)) {
            for (j, value) in row {
                middles[(i, *j)] = to_float(value);
                radii[(i, *j)] = (value.clone() - from_float(middles[(i, *j)])).upper_bound();
            }
        }
        Self::of_midpoints(&middles, &radii, backends)
    }

    fn of_midpoints(
        middles: &Matrix<Complex<f64>>,
        radii: &Matrix<f64>,
        backends: &Backends,
    ) -> Self {
        let order = middles.rows();
        let [floats, product] = match middles.as_slice().iter().all(|value| value.im == 0.0) {
            true => inverse_and_product(backends.real, &mapped(middles, |value| value.re))
                .map(|real| mapped(&real, Complex::from)),
            false => inverse_and_product(backends.complex, middles),
        };
        // Each part of an entry of the product is a sum of at most 2·order products. In any
        // order, fused or not, its error is below this share of the sum of their sizes.
        let roundoff = (2 * order + 4) as f64 * f64::EPSILON;
        let slack = Matrix::tabulate(order, order, |i, j| match middles[(i, j)].is_zero() {
            true => radii[(i, j)],
            false => above_sum(roundoff * size(middles[(i, j)]) + radii[(i, j)], 2),
        });
        let sizes = mapped(&floats, size);
        let errors = Fastest::product(&sizes, &slack);
        let defects = Matrix::tabulate(order, order, |i, j| {
            let left = product[(i, j)] - f64::from(i == j);
            above_sum(size(left) + errors[(i, j)], 4 * order)
        });
        Self { floats, sizes, defects }
    }

    /// In the precision of the enclosure, for a matrix that is too ill conditioned for floats.
    /// `None` if its midpoint is singular.
    #[inline(never)]
    pub fn in_own_precision<R: BoundedError>(matrix: &[SparseRow<Disc<R>>]) -> Option<Self> {
        let (order, inverse) = (matrix.len(), Preconditioner::new(matrix)?);
        let mut floats = Matrix::zeros(order, order);
        let [mut sizes, mut defects] = [(); 2].map(|()| Matrix::zeros(order, order));
        let mut sum = Accumulator::new(order);
        for (i, row) in inverse.rows().iter().enumerate() {
            for (j, value) in row {
                (floats[(i, *j)], sizes[(i, *j)]) = (to_float(value), value.upper_bound());
            }
            *sum.entry(i) -= num_traits::one::<Disc<R>>();
            for (j, value) in sum.combine(row, matrix) {
                defects[(i, j)] = value.upper_bound();
            }
        }
        Some(Self { floats, sizes, defects })
    }

    /// Bounds on the entries of one row of the true inverse, which is shown to exist.
    ///
    /// With G = I − H·S, a positive w > eᵢ + w·|G| gives G a spectral radius below 1, and bounds
    /// row i of (I − G)⁻¹. The inverse is (I − G)⁻¹·H.
    pub fn bound_on_row(&self, i: usize) -> Option<Vec<f64>> {
        /// A graded matrix needs about a step for each of its scales.
        const STEPS: usize = 30;
        /// The part of w that comes from G is inflated by this factor, so that the next step may stay below it.
        const INFLATION: f64 = 1.1;
        let mut weights = vec![0.0; self.sizes.rows()];
        for _ in 0..STEPS {
            let spread = times_matrix(&weights, &self.defects);
            let needed = |j: usize| (spread[j] + f64::from(j == i)).next_up();
            if weights.iter().enumerate().all(|(j, &weight)| needed(j) < weight) {
                return Some(times_matrix(&weights, &self.sizes));
            }
            let inflated = |j: usize| above_sum(INFLATION * spread[j] + f64::from(j == i), 2);
            weights = (0..spread.len()).map(inflated).gather();
        }
        None
    }
}

/// A bound on `row·matrix`, where no entry is negative.
fn times_matrix(row: &[f64], matrix: &Matrix<f64>) -> Vec<f64> {
    matrix.combination_of_rows(row).iter().map(|&sum| above_sum(sum, row.len())).gather()
}

fn mapped<T: Copy, U: crate::scalar::Scalar>(a: &Matrix<T>, map: impl Fn(T) -> U) -> Matrix<U> {
    Matrix::tabulate(a.rows(), a.columns(), |i, j| map(a[(i, j)]))
}

/// H and the computed `H·a`.
#[inline(never)]
fn inverse_and_product<T: Precision>(backend: Dense<T>, a: &Matrix<T>) -> [Matrix<T>; 2]
where
    Fastest: Backend<T>,
{
    let order = a.rows();
    // A QR decomposition is insensitive to the scaling of columns, but not to that of rows.
    let mut transposed = a.transposed();
    let mut scales = Matrix::zeros(order, order);
    for j in 0..order {
        let largest = crate::scalar::max_magnitude(transposed.row(j));
        let exponent = if largest.is_normal() { -largest.log2() as i64 } else { 0 };
        scales[(j, j)] = times_power_of_two(T::one(), exponent);
        for value in transposed.row_mut(j) {
            *value *= scales[(j, j)].clone();
        }
    }
    let mut inverse = backend.least_squares(&transposed, &scales).transposed();
    if inverse.rows() != order || inverse.columns() != order {
        inverse = Matrix::zeros(order, order);
    }
    let product = Fastest::product(&inverse, a);
    [inverse, product]
}

/// The float nearest to the midpoint.
pub(crate) fn to_float<R: BoundedError>(value: &Disc<R>) -> Complex<f64> {
    Complex::new(value.re.midpoint().real_f64(), value.im.midpoint().real_f64())
}

pub(crate) fn from_float<R: BoundedError>(value: Complex<f64>) -> Disc<R> {
    Disc::from_point(&Complex::new(R::from_f64(value.re), R::from_f64(value.im)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{DoubleDouble, Scalar};

    fn enclosed(rows: [[&str; 2]; 2]) -> Vec<SparseRow<Disc<DoubleDouble>>> {
        let entry = |text: &str| Disc::from_number(&text.parse().unwrap()).unwrap();
        rows.iter().map(|row| row.map(entry).into_iter().enumerate().collect()).collect()
    }

    #[test]
    fn bounds_hold_the_true_inverse() {
        let matrix = enclosed([["[2.9, 3.1]", "i"], ["0", "1/7"]]);
        for inverse in [
            Inverse::in_floats(&matrix, &Backends::fastest()),
            Inverse::in_own_precision(&matrix).unwrap(),
        ] {
            let row = inverse.bound_on_row(0).unwrap();
            for (bound, largest) in row.into_iter().zip([1.0 / 2.9, 7.0 / 2.9]) {
                assert!(largest <= bound && bound < 1.02 * largest);
            }
        }
    }

    #[test]
    fn an_enclosure_of_a_singular_matrix_has_no_bounds() {
        let matrix = enclosed([["1", "1"], ["1", "[0.9, 1.2]"]]);
        assert!(Inverse::in_floats(&matrix, &Backends::fastest()).bound_on_row(1).is_none());
    }
}
