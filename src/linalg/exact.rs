//! Gaussian elimination in exact arithmetic.

use super::{Backend, Matrix, sorted_svd};
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Algebraic, Complex, Number, Rational, Residue, Scalar, add_multiple};

/// The backend of exact scalars: Gaussian elimination, with no tolerance.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact;

/// For each column `k`, the row of an echelon form that starts there with 1, from that column on.
/// It is empty where the column has no pivot, so a wide matrix takes no more room than it had.
#[inline(never)]
fn pivot_rows<T: Scalar>(a: &Matrix<T>) -> Vec<Vec<T>> {
    let n = a.columns();
    let (mut pivot_rows, mut rank) = (vec![Vec::new(); n], 0);
    for i in 0..a.rows() {
        if rank == n || is_stopped(n) {
            break;
        }
        let mut row = a.row(i).to_vec();
        for (k, pivot_row) in pivot_rows.iter_mut().enumerate() {
            if row[k].is_zero() {
                continue;
            }
            if is_stopped(n) {
                break;
            }
            if pivot_row.is_empty() {
                *pivot_row = vec![T::zero(); n - k];
                add_multiple(pivot_row, &(T::one() / row[k].clone()), &row[k..]);
                rank += 1;
                break;
            }
            let factor = -row[k].clone();
            add_multiple(&mut row[k..], &factor, pivot_row);
        }
    }
    pivot_rows
}

/// An echelon form whose row `k` starts with 1 in column `k`, or is zero.
#[inline(never)]
fn echelon<T: Scalar>(a: &Matrix<T>) -> Matrix<T> {
    let mut echelon = Matrix::zeros(a.columns(), a.columns());
    for (k, mut row) in pivot_rows(a).into_iter().enumerate() {
        echelon.row_mut(k)[k..][..row.len()].swap_with_slice(&mut row);
    }
    echelon
}

#[inline(never)]
fn kernel<T: Scalar>(a: &Matrix<T>) -> (Vec<f64>, Matrix<T>) {
    let (echelon, n) = (echelon(a), a.columns());
    let is_pivot = |k: &usize| !echelon[(*k, *k)].is_zero();
    let mut vectors = Matrix::zeros(n, n);
    for k in (0..n).rev() {
        if !is_pivot(&k) {
            vectors[(k, k)] = T::one();
        }
        for j in (k + 1..n).filter(|&j| !echelon[(k, j)].is_zero() && !is_stopped(n)) {
            let (target, source) = vectors.row_pair(k, j);
            add_multiple(target, &-echelon[(k, j)].clone(), source);
        }
    }
    for k in (0..n).filter(is_pivot) {
        vectors[(k, k)] = T::one();
    }
    sorted_svd(&(0..n).map(|k| f64::from(is_pivot(&k))).gather::<Vec<_>>(), &vectors)
}

fn pivots_first<T: Scalar>(a: &Matrix<T>) -> Vec<usize> {
    let rows = pivot_rows(a);
    let (mut pivots, others): (Vec<usize>, Vec<usize>) =
        (0..a.columns()).partition(|&k| !rows[k].is_empty());
    pivots.extend(others);
    pivots
}

/// The diagonal of a congruent matrix, which has the eigenvalues' signs by Sylvester's law.
#[inline(never)]
pub(crate) fn congruent_diagonal<T: Scalar>(a: &Matrix<T>) -> Vec<T> {
    let (mut a, n) = (a.clone(), a.rows());
    for k in (0..n).take_while(|_| !is_stopped(n)) {
        if a[(k, k)].is_zero() {
            let Some(j) = (k + 1..n).find(|&j| !a[(k, j)].is_zero()) else { continue };
            // One of the two signs leaves a pivot that is not zero.
            let cancels = (a[(k, j)].clone() + a[(k, j)].clone() + a[(j, j)].clone()).is_zero();
            let sign = if cancels { -T::one() } else { T::one() };
            let (target, source) = a.row_pair(k, j);
            add_multiple(target, &sign, source);
            for i in k..n {
                let entry = a[(i, j)].clone();
                a[(i, k)].add_product(&sign, &entry);
            }
        }
        for i in k + 1..n {
            if !a[(i, k)].is_zero() && !is_stopped(n) {
                let (target, pivot) = a.row_pair(i, k);
                let factor = -target[k].clone() / pivot[k].clone();
                add_multiple(&mut target[k..], &factor, &pivot[k..]);
            }
        }
    }
    (0..n).map(|k| a[(k, k)].clone()).gather()
}

macro_rules! exact_backend {
    ($($type:ty => |$value:pat_param| $sign:expr;)*) => {$(
        impl Backend<$type> for Exact {
            const NAME: &'static str = "exact";

            fn triangular(a: &Matrix<$type>) -> Matrix<$type> {
                echelon(a)
            }

            fn svd(a: &Matrix<$type>) -> (Vec<f64>, Matrix<$type>) {
                kernel(a)
            }

            fn pivot_columns(a: &Matrix<$type>) -> Vec<usize> {
                pivots_first(a)
            }

            fn symmetric_eigenvalues(a: &Matrix<$type>) -> Vec<f64> {
                congruent_diagonal(a).iter().map(|$value| $sign).gather()
            }
        }
    )*};
}

fn sign(value: &Rational) -> f64 {
    f64::from(value.cmp(&Rational::default()) as i8)
}

// A sign that is unknown or has no meaning is NaN.
exact_backend! {
    Rational => |value| sign(value);
    Complex<Rational> => |value| sign(&value.re);
    Number => |value| Some(value.bounds()).filter(|b| sign(&b[0]) == sign(&b[1])).map_or(f64::NAN, |b| sign(&b[0]));
    Residue => |_| f64::NAN;
    Algebraic => |_| f64::NAN;
}
