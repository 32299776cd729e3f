//! The nalgebra backend.

use nalgebra::{DMatrix, Dim, RawStorage, Vector};
use simba::scalar::ComplexField;

use super::backends::Backends;
use super::foreign::{PASSES_OF_AN_SVD, foreign, is_svd};
use super::{Backend, Builtin, Matrix, sorted_svd};
use crate::Result;
use crate::runtime::Gather;
use crate::scalar::point::Point;
use crate::scalar::{Inexact, Number};

/// The backend on [nalgebra](https://docs.rs/nalgebra), for every scalar that simba knows.
///
/// nalgebra's SVD is wrong for some rank-deficient matrices, so each result is checked
/// and, if it fails, computed again by [`Builtin`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Nalgebra;

fn real_parts<'a, T: Inexact + ComplexField>(
    values: impl IntoIterator<Item = &'a T::RealField>,
) -> Vec<f64> {
    values.into_iter().map(|value| T::from_real(value.clone()).real_f64()).gather()
}

pub(crate) fn epsilon<T: Inexact + ComplexField>() -> T::RealField {
    <T as crate::scalar::Precision>::from_f64(T::EPSILON).real()
}

fn iteration_limit(size: usize) -> usize {
    100 * size + 1000
}

/// Runs a factorisation of `a`; `None` where [`Builtin`] should do it.
fn factor<T: Inexact + ComplexField, R: Send + 'static>(
    a: &Matrix<T>,
    passes: usize,
    method: fn(DMatrix<T>) -> R,
) -> Option<R> {
    if a.is_degenerate() {
        return None;
    }
    let (operations, a) = (passes * a.rows() * a.columns() * a.columns(), DMatrix::from(a));
    foreign::<T, R>(operations, move || method(a))
}

impl<T: Inexact + ComplexField> Backend<T> for Nalgebra {
    const NAME: &'static str = "nalgebra";

    fn for_other_scalars() -> Backends {
        Backends::of::<Self>()
    }

    fn triangular(a: &Matrix<T>) -> Matrix<T> {
        match factor(a, 1, |a| a.qr().unpack_r()) {
            Some(r) => a.upper_triangle(|i, j| r[(i, j)].clone()),
            None => Builtin::triangular(a),
        }
    }

    #[inline(never)]
    fn svd(a: &Matrix<T>) -> (Vec<f64>, Matrix<T>) {
        // The SVD is thin, and would miss the kernel of a wide matrix.
        if a.rows() != a.columns() {
            return Self::svd(&Self::triangular(a));
        }
        let decompose = |a: DMatrix<T>| {
            let limit = iteration_limit(a.nrows());
            let svd = nalgebra::SVD::try_new_unordered(a, false, true, epsilon::<T>(), limit)?;
            let values = real_parts::<T>(&svd.singular_values);
            Some(sorted_svd(&values, &Matrix::from(&svd.v_t?.adjoint())))
        };
        factor(a, PASSES_OF_AN_SVD, decompose)
            .flatten()
            .filter(|(values, vectors)| is_svd::<T, Self>(a, values, vectors))
            .unwrap_or_else(|| Builtin::svd(a))
    }

    fn pivot_columns(a: &Matrix<T>) -> Vec<usize> {
        let decompose = |a: DMatrix<T>| {
            let mut order = nalgebra::RowDVector::from_fn(a.ncols(), |_, j| j);
            a.col_piv_qr().p().permute_columns(&mut order);
            order.iter().copied().gather()
        };
        factor(a, 1, decompose).unwrap_or_else(|| Builtin::pivot_columns(a))
    }

    fn symmetric_eigenvalues(a: &Matrix<T>) -> Vec<f64> {
        let decompose = |a: DMatrix<T>| {
            let limit = iteration_limit(a.nrows());
            Some(real_parts::<T>(&a.try_symmetric_eigen(epsilon::<T>(), limit)?.eigenvalues))
        };
        // The matrix is real, so nalgebra's code for complex ones need not be compiled.
        let values = if const { size_of::<T>() == size_of::<T::RealField>() } {
            factor(a, PASSES_OF_AN_SVD, decompose)
        } else {
            None
        };
        values.flatten().unwrap_or_else(|| Builtin::symmetric_eigenvalues(a))
    }

    fn product(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        let (left, right) = (DMatrix::from(a), DMatrix::from(b));
        let product = foreign::<T, _>(a.rows() * a.columns() * b.columns(), move || left * right);
        product.map_or_else(|| a.times(b), |product| Matrix::from(&product))
    }
}

impl<T: Clone, R: Dim, C: Dim, S: RawStorage<T, R, C>> From<&nalgebra::Matrix<T, R, C, S>>
    for Matrix<T>
{
    fn from(a: &nalgebra::Matrix<T, R, C, S>) -> Self {
        Self::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].clone())
    }
}

impl<T: nalgebra::Scalar> From<&Matrix<T>> for DMatrix<T> {
    fn from(a: &Matrix<T>) -> Self {
        Self::from_row_slice(a.rows(), a.columns(), a.as_slice())
    }
}

impl<T: Clone, R: Dim, S: RawStorage<T, R>> Point for Vector<T, R, S>
where
    [T]: Point,
{
    fn coordinates(&self) -> Result<Vec<Number>> {
        self.iter().cloned().gather::<Vec<T>>().coordinates()
    }

    fn box_sides(&self) -> Result<Vec<Number>> {
        self.iter().cloned().gather::<Vec<T>>().box_sides()
    }
}
