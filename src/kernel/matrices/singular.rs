//! A proved lower bound on the singular values of a sparse matrix A.
//!
//! The Gram matrix `AᴴA`, less a shift s, is factored in floats. Whatever their errors, the product C of
//! such factors with positive weights has no negative eigenvalue. So those of `AᴴA` are at least
//! `s − ‖AᴴA − s − C‖`, and the largest row sum bounds that norm, as the matrix is Hermitian.

use super::factored::{scrambled_signs, stay_sparse};
use super::verified::midpoints;
use crate::linalg::{Accumulator, Elimination, SparseRow, transposed};
use crate::runtime::{Gather, interrupt};
use crate::scalar::{
    Enclosure, Number, Scalar, above_sum, constant, imaginary_unit, max_magnitude,
};

/// Inverse iteration finds the least eigenvalue to within a small factor in this many steps.
const ITERATIONS: usize = 6;

/// The shift is this fraction of that estimate, because the estimate is too high.
const SHARE: f64 = 0.125;

/// The bound holds for every matrix in the enclosure. `None` if no positive bound is proved with at most `most` entries
/// in each intermediate matrix.
#[inline(never)]
pub(super) fn least_singular_value<E: Enclosure>(
    matrix: &[SparseRow<E>],
    most: usize,
) -> Option<f64> {
    let conjugates = imaginary_unit::<E>().is_none_or(|i| (i.conjugate() + i).upper_bound() < 1.0);
    let products = matrix.iter().map(|row| row.len() * row.len()).sum::<usize>();
    (conjugates && products <= matrix.len().saturating_pow(2).min(most)).then_some(())?;
    let exactly = |value: f64| constant::<E>(&Number::from_float(value)?);
    let mut rest = gram(matrix, &vec![E::one(); matrix.len()]);
    let shift = SHARE * least_eigenvalue(&symmetric_factors(&midpoints(&rest), most)?)?;
    for (i, row) in rest.iter_mut().enumerate() {
        row.iter_mut().find(|entry| entry.0 == i)?.1 -= exactly(shift)?;
    }
    let factors = symmetric_factors(&midpoints(&rest), most)?.enclosed::<E>().reduced_rows();
    let weight = |row: &SparseRow<E>| exactly(1.0 / row[0].1.upper_bound());
    let square = gram(&factors, &factors.iter().map(weight).gather::<Option<Vec<E>>>()?);
    let (mut sum, mut error) = (Accumulator::new(matrix.len()), 0f64);
    for (row, other) in rest.iter().zip(&square) {
        sum.add(&E::one(), row);
        sum.add(&-E::one(), other);
        let sizes: Vec<f64> = sum.take().iter().map(|entry| entry.1.upper_bound()).gather();
        error = error.max(above_sum(sizes.iter().sum(), sizes.len()));
    }
    let least = (shift - error).next_down().sqrt().next_down();
    (least > 0.0 && interrupt::check().is_ok()).then_some(least)
}

/// `Σ weights[i]·rows[i]ᴴ·rows[i]`.
fn gram<E: Enclosure>(rows: &[SparseRow<E>], weights: &[E]) -> Vec<SparseRow<E>> {
    let mut sum = Accumulator::new(rows.len());
    let row = |column: &SparseRow<E>| {
        let factors = column.iter().map(|(i, value)| (*i, value.conjugate() * weights[*i].clone()));
        sum.combine(&factors.gather::<Vec<_>>(), rows)
    };
    transposed(rows, rows.len()).iter().map(row).gather()
}

/// With the pivots on the diagonal; `None` if one vanishes, or the factors fill up.
fn symmetric_factors<T: Scalar>(matrix: &[SparseRow<T>], most: usize) -> Option<Elimination<T>> {
    let mut factors = Elimination::new(matrix.len());
    for (i, row) in matrix.iter().enumerate() {
        let has_pivot = factors.offer(i, row, &mut |_| Some(i));
        (has_pivot && stay_sparse(&factors, matrix.len(), most)).then_some(())?;
    }
    Some(factors)
}

fn least_eigenvalue<T: Scalar>(factors: &Elimination<T>) -> Option<f64> {
    let (mut vector, mut estimate) = (scrambled_signs::<T>(factors.rank()), 0.0);
    for _ in 0..ITERATIONS {
        vector = factors.step(&vector);
        estimate = 1.0 / max_magnitude(&vector);
        let scale = constant::<T>(&Number::from_float(estimate)?)?;
        vector.iter_mut().for_each(|x| *x *= scale.clone());
    }
    Some(estimate)
}

#[cfg(test)]
mod tests {
    use super::super::factored::tests::tridiagonal;
    use super::*;
    use crate::scalar::{Complex, Interval};

    #[test]
    fn the_bound_is_below_the_least_singular_value_and_near_it() {
        for diagonal in [3.0, 2.0, 0.75, -1.3] {
            let value = |k: i32| {
                (diagonal - 2.0 * (f64::from(k) * std::f64::consts::PI / 201.0).cos()).abs()
            };
            let (least, matrix) =
                ((1..=200).map(value).fold(f64::INFINITY, f64::min), tridiagonal(200, diagonal));
            // Complex units on the columns change no singular value.
            let turned = |&(j, x): &(usize, Interval)| {
                (j, if j % 3 == 0 { Complex::new(0.0.into(), x) } else { x.into() })
            };
            let complex =
                Vec::from_iter(matrix.iter().map(|row| Vec::from_iter(row.iter().map(turned))));
            for bound in [
                least_singular_value(&matrix, usize::MAX),
                least_singular_value(&complex, usize::MAX),
            ] {
                assert!((least / 4.0..least).contains(&bound.unwrap()));
            }
        }
    }

    #[test]
    fn an_enclosure_of_a_singular_matrix_has_none() {
        assert_eq!(least_singular_value(&tridiagonal(200, 1.0), usize::MAX), None);
        let mut matrix = tridiagonal(200, 3.0);
        matrix[7].iter_mut().for_each(|entry| entry.1 *= Interval::new(0.0, 2.0));
        assert_eq!(least_singular_value(&matrix, usize::MAX), None);
    }
}
