//! The laws of backends, tested on matrices of known rank.

use super::{Samples, require};
use crate::Result;
use crate::analyzer::Analyzer;
use crate::linalg::{Backend, Exact, Matrix};
use crate::scalar::{Number, Precision, Scalar, convert, max_magnitude};
use crate::system::System;

/// Rows, columns and a bound on the rank: empty, zero, wide, tall and deficient.
const SHAPES: [(usize, usize, usize); 14] = [
    (0, 0, 0),
    (0, 3, 0),
    (3, 0, 0),
    (4, 3, 0),
    (1, 1, 1),
    (1, 6, 1),
    (3, 5, 1),
    (5, 3, 2),
    (5, 5, 5),
    (6, 6, 3),
    (4, 9, 3),
    (9, 7, 1),
    (12, 9, 8),
    (36, 24, 12),
];

fn rounded<T: Scalar>(exact: &Matrix<Number>) -> Result<Matrix<T>> {
    let entries = convert::<T>(exact.as_slice())?;
    Ok(Matrix::from_fn(exact.rows(), exact.columns(), |i, j| {
        entries[i * exact.columns() + j].clone()
    }))
}

fn rank(exact: &Matrix<Number>) -> usize {
    Exact::svd(exact).0.iter().filter(|&&value| value > 0.0).count()
}

/// Tests each method of `B` on empty, zero, wide and rank-deficient matrices, then certifies a root with it.
///
/// # Errors
/// [`Error::Invalid`](crate::Error::Invalid) with the first method and shape that fail.
pub fn check_backend<T: Precision, B: Backend<T>>() -> Result<()> {
    let mut samples = Samples::new::<T>();
    check_matrix::<T, B>(&Matrix::from_fn(3, 5, |_, _| 1.into()))?;
    for (rows, columns, inner) in SHAPES {
        let [left, right] = [(rows, inner), (inner, columns)]
            .map(|(m, n)| Matrix::from_fn(m, n, |_, _| samples.small()));
        let (product, exact) =
            (B::product(&rounded(&left)?, &rounded(&right)?), left.times(&right));
        require(product == rounded(&exact)?, || {
            format!("the product of shape {rows}×{inner}×{columns}")
        })?;
        check_matrix::<T, B>(&exact)?;
        // Libraries take other paths for entries below 1.
        let shrunk = |i, j| exact[(i, j)].clone() / Number::from(4096);
        check_matrix::<T, B>(&Matrix::from_fn(rows, columns, shrunk))?;
    }
    check_signature::<T, B>(&mut samples)?;
    let huge = T::from_f64(f64::MAX) * T::from_f64(4.0);
    if T::EPSILON > 0.0 && huge.to_number().is_none() {
        let overflowed = Matrix::from_fn(6, 6, |i, j| if i == j { huge.clone() } else { T::one() });
        require(
            B::svd(&overflowed).0.len() == 6 && B::pivot_columns(&overflowed).len() == 6,
            || "a matrix with infinities".into(),
        )?;
    }
    let system: System = "x^3 - y*z; y^3 - x*z; z^3 - x*y".parse()?;
    let root = Analyzer::<T, B>::new().certify(&system, &[1e-3, -2e-3, 1e-3])?;
    require(root.hilbert() == [1, 3, 3, 3, 1], || "the structure of a root".into())
}

fn check_matrix<T: Precision, B: Backend<T>>(exact: &Matrix<Number>) -> Result<()> {
    let (a, n, true_rank) = (rounded::<T>(exact)?, exact.columns(), rank(exact));
    let law = |name: &str| format!("{name} of a {}×{n} matrix of rank {true_rank}", a.rows());
    let squared_norm = a.as_slice().iter().map(|entry| entry.magnitude().powi(2)).sum::<f64>();
    // The backward error of Householder's method grows with the rows and with whole columns' norms.
    let slack = 20.0 * a.rows().max(n) as f64 * T::EPSILON * squared_norm.sqrt();
    let is_small = |matrix: &Matrix<T>| max_magnitude(matrix.as_slice()) <= slack;

    let (values, vectors) = B::svd(&a);
    let has_shape = values.len() == n
        && (vectors.rows(), vectors.columns()) == (n, n)
        && values.is_sorted_by(|x, y| x >= y);
    require(
        has_shape && values.iter().filter(|&&value| value > slack).count() == true_rank,
        || law("the singular values"),
    )?;
    let kernel = vectors.select_columns(&Vec::from_iter(true_rank..n));
    let is_independent = B::svd(&kernel).0.iter().all(|&value| value > 0.5);
    require(is_small(&a.times(&kernel)) && is_independent, || law("the kernel"))?;
    if T::EPSILON > 0.0 {
        let squares = values.iter().map(|value| value * value).sum::<f64>();
        require((squares - squared_norm).abs() <= 1e-4 * squared_norm, || {
            law("the size of the singular values")
        })?;
    }

    let r = B::triangular(&a);
    let is_triangular =
        (r.rows(), r.columns()) == (n, n) && (0..n).all(|i| r.row(i)[..i].iter().all(T::is_zero));
    require(
        is_triangular
            && is_small(&r.times(&kernel))
            && B::svd(&r).0.iter().filter(|&&value| value > slack).count() == true_rank,
        || law("the triangle"),
    )?;

    let order = B::pivot_columns(&a);
    let is_permutation = order.len() == n && (0..n).all(|column| order.contains(&column));
    require(
        is_permutation && rank(&exact.select_columns(&order[..true_rank])) == true_rank,
        || law("the pivots"),
    )?;

    let basis = a.select_columns(&order[..true_rank]);
    let fitted = basis.times(&B::least_squares(&basis, &a));
    require(
        is_small(&Matrix::from_fn(a.rows(), n, |i, j| fitted[(i, j)].clone() - a[(i, j)].clone())),
        || law("least squares"),
    )
}

/// Hyperbolic pairs, whose diagonal is zero, beside signs of their own, under a change of basis.
fn check_signature<T: Precision, B: Backend<T>>(samples: &mut Samples) -> Result<()> {
    let form = Matrix::from_fn(7, 7, |i, j| {
        Number::from(if i < 4 {
            i64::from(i ^ 1 == j)
        } else {
            i64::from(i == j) * [2, 3, -1][i - 4]
        })
    });
    let shear = Matrix::from_fn(7, 7, |i, j| {
        Number::from(if j == i + 2 { samples.integer(1) } else { i64::from(i == j) })
    });
    let eigenvalues =
        B::symmetric_eigenvalues(&rounded(&shear.transposed().times(&form).times(&shear))?);
    let count = |sign: f64| eigenvalues.iter().filter(|&value| sign * value > 1e-3).count();
    require(
        (count(1.0), count(-1.0)) == (4, 3)
            && B::symmetric_eigenvalues(&Matrix::zeros(0, 0)).is_empty(),
        || "the eigenvalues' signs".into(),
    )
}
