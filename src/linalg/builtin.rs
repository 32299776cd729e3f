//! Householder and Jacobi methods for any floating-point scalar.

use super::backends::Backends;
use super::{Backend, Matrix, sorted_svd};
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Inexact, add_multiple, inner, max_magnitude};

/// The backend with no dependency: Householder QR and Jacobi SVD in plain loops.
///
/// It serves scalars from outside the crate and builds with neither faer nor nalgebra.
#[derive(Clone, Copy, Debug, Default)]
pub struct Builtin;

fn norm<T: Inexact>(vector: &[T]) -> T {
    inner(vector, vector).real_sqrt()
}

/// `value / |value|`, or 1 for zero.
fn phase<T: Inexact>(value: &T, epsilon: f64) -> T {
    let size = value.magnitude();
    if size < negligible(epsilon).powi(2) {
        return T::one();
    }
    value.clone() / norm(std::slice::from_ref(value))
}

/// In a matrix scaled to magnitude 1, the length below which a column counts as zero. It is smaller
/// than the rounding errors, and its fourth power, which complex division forms, does not underflow.
#[inline]
fn negligible(epsilon: f64) -> f64 {
    if epsilon > 1e-10 { 1e-9 } else { (1e-5 * epsilon).clamp(1e-150, 1e-65) }
}

/// The columns of `a` as rows, scaled by a power of two to about size 1, and that power.
fn scaled_columns<T: Inexact>(a: &Matrix<T>) -> (Matrix<T>, f64) {
    let size = if is_stopped(0) { 1.0 } else { max_magnitude(a.as_slice()) };
    let scale = if size.is_normal() { size.log2().round().exp2() } else { 1.0 };
    let inverse = T::from_f64(scale.recip());
    (Matrix::tabulate(a.columns(), a.rows(), |j, i| a[(i, j)].clone() * inverse.clone()), scale)
}

/// Applies a Householder reflection to the rows of `columns`, so that row `k` is zero after its entry `k`.
#[inline(never)]
fn reflect<T: Inexact>(columns: &mut Matrix<T>, k: usize, epsilon: f64) {
    let length = norm(&columns.row(k)[k..]);
    if length.magnitude() < negligible(epsilon) {
        return;
    }
    let diagonal = -phase(&columns[(k, k)], epsilon) * length;
    columns[(k, k)] -= diagonal.clone();
    let scale = T::one() / (diagonal.conjugate() * columns[(k, k)].clone());
    for j in k + 1..columns.rows() {
        if is_stopped(columns.columns()) {
            break;
        }
        let (target, mirror) = columns.row_pair(j, k);
        let factor = inner(&mirror[k..], &target[k..]) * scale.clone();
        if !factor.is_zero() {
            add_multiple(&mut target[k..], &factor, &mirror[k..]);
        }
    }
    columns[(k, k)] = diagonal;
}

/// Rotates rows `p` and `q` of each matrix so that those of the first become orthogonal.
#[inline(never)]
fn orthogonalise<T: Inexact>(
    matrices: [&mut Matrix<T>; 2],
    p: usize,
    q: usize,
    epsilon: f64,
) -> bool {
    let (x, y) = (matrices[0].row(p), matrices[0].row(q));
    let (xx, yy, xy) = (inner(x, x), inner(y, y), inner(x, y));
    let (x_size, y_size) = (xx.magnitude().sqrt(), yy.magnitude().sqrt());
    let is_skew =
        xy.magnitude() > (4.0 * epsilon * x_size * y_size).max(negligible(epsilon).powi(2));
    if !is_skew || x_size.min(y_size) < epsilon * 1e-3 * x_size.max(y_size) {
        return false;
    }
    let turn = phase(&xy, epsilon);
    let cotangent = (yy - xx) / (T::from_integer(2) * xy * turn.conjugate());
    let root = (T::one() + cotangent.clone() * cotangent.clone()).real_sqrt();
    let tangent =
        T::one() / if cotangent.real_f64() < 0.0 { cotangent - root } else { cotangent + root };
    let cosine = T::one() / (T::one() + tangent.clone() * tangent.clone()).real_sqrt();
    let sine = cosine.clone() * tangent * turn;
    for matrix in matrices {
        let (x, y) = matrix.row_pair(p, q);
        for (x, y) in x.iter_mut().zip(y) {
            let turned = cosine.clone() * x.clone() - sine.conjugate() * y.clone();
            *y = sine.clone() * x.clone() + cosine.clone() * y.clone();
            *x = turned;
        }
    }
    true
}

impl<T: Inexact> Backend<T> for Builtin {
    const NAME: &'static str = "builtin";

    fn for_other_scalars() -> Backends {
        Backends::of::<Self>()
    }

    #[inline(never)]
    fn triangular(a: &Matrix<T>) -> Matrix<T> {
        let ((mut columns, scale), epsilon) = (scaled_columns(a), a.arithmetic().epsilon());
        for k in (0..a.rows().min(a.columns())).take_while(|_| !is_stopped(0)) {
            reflect(&mut columns, k, epsilon);
        }
        let scale = T::from_f64(scale);
        a.upper_triangle(|i, j| columns[(j, i)].clone() * scale.clone())
    }

    #[inline(never)]
    fn svd(a: &Matrix<T>) -> (Vec<f64>, Matrix<T>) {
        let n = a.columns();
        if is_stopped(0) {
            return (vec![0.0; n], Matrix::zeros(n, n));
        }
        let (mut columns, scale) =
            if a.rows() > n { scaled_columns(&Self::triangular(a)) } else { scaled_columns(a) };
        let (mut vectors, epsilon) = (Matrix::identity(n), a.arithmetic().epsilon());
        for _sweep in 0..60 {
            let pairs = (0..n).flat_map(|p| (p + 1..n).map(move |q| (p, q)));
            let pairs = pairs.take_while(|_| !is_stopped(8 * n));
            if pairs
                .filter(|&(p, q)| orthogonalise([&mut columns, &mut vectors], p, q, epsilon))
                .count()
                == 0
            {
                break;
            }
        }
        let values: Vec<f64> = (0..n).map(|j| norm(columns.row(j)).magnitude() * scale).gather();
        sorted_svd(&values, &vectors.transposed())
    }

    #[inline(never)]
    fn pivot_columns(a: &Matrix<T>) -> Vec<usize> {
        let ((mut columns, _), epsilon) = (scaled_columns(a), a.arithmetic().epsilon());
        let mut order: Vec<usize> = (0..a.columns()).gather();
        for k in (0..a.rows().min(a.columns())).take_while(|_| !is_stopped(0)) {
            let sizes = (k..a.columns()).rev().map(|j| (j, norm(&columns.row(j)[k..]).magnitude()));
            let best = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(k, |(j, _)| j);
            if best != k {
                let (x, y) = columns.row_pair(k, best);
                x.swap_with_slice(y);
                order.swap(k, best);
            }
            reflect(&mut columns, k, epsilon);
        }
        order
    }

    /// Shifted to be positive definite, the matrix has its singular vectors as eigenvectors.
    #[inline(never)]
    fn symmetric_eigenvalues(a: &Matrix<T>) -> Vec<f64> {
        let shift = T::from_integer(2) * norm(a.as_slice());
        let mut shifted = a.clone();
        for i in 0..a.rows() {
            shifted[(i, i)] += shift.clone();
        }
        let vectors = Self::svd(&shifted).1.transposed();
        let images = vectors.times(a);
        (0..a.rows()).map(|i| inner(vectors.row(i), images.row(i)).real_f64()).gather()
    }
}
