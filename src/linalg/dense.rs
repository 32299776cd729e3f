//! The one indirection between the algorithms and a backend.

use super::{Backend, Matrix};
use crate::runtime::work;
use crate::scalar::Scalar;

type Decomposition<T> = (Vec<f64>, Matrix<T>);

/// The methods of a [`Backend`] as values. Algorithms take this in place of a type parameter, so
/// they compile once for each scalar. A call factors a whole matrix, so the pointer costs nothing.
pub(crate) struct Dense<T> {
    triangular: fn(&Matrix<T>) -> Matrix<T>,
    svd: fn(&Matrix<T>) -> Decomposition<T>,
    pivot_columns: fn(&Matrix<T>) -> Vec<usize>,
    symmetric_eigenvalues: fn(&Matrix<T>) -> Vec<f64>,
    product: fn(&Matrix<T>, &Matrix<T>) -> Matrix<T>,
    least_squares: fn(&Matrix<T>, &Matrix<T>) -> Matrix<T>,
}

impl<T> Clone for Dense<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Dense<T> {}

impl<T: Scalar> Dense<T> {
    pub fn of<B: Backend<T>>() -> Self {
        Self {
            triangular: B::triangular,
            svd: B::svd,
            pivot_columns: B::pivot_columns,
            symmetric_eigenvalues: B::symmetric_eigenvalues,
            product: B::product,
            least_squares: B::least_squares,
        }
    }

    pub fn triangular(&self, a: &Matrix<T>) -> Matrix<T> {
        (self.triangular)(a)
    }

    pub fn svd(&self, a: &Matrix<T>) -> Decomposition<T> {
        // A few sweeps of rotations. Larger matrices go to blocked methods, which gain as much as they grow.
        const SWEEPS_OF_PRODUCTS: usize = 50;
        const LARGEST_UNBLOCKED: usize = 128;
        let n = a.columns();
        work::charge_operations::<T>(SWEEPS_OF_PRODUCTS * n * n * n.min(LARGEST_UNBLOCKED));
        (self.svd)(a)
    }

    pub fn pivot_columns(&self, a: &Matrix<T>) -> Vec<usize> {
        (self.pivot_columns)(a)
    }

    pub fn symmetric_eigenvalues(&self, a: &Matrix<T>) -> Vec<f64> {
        (self.symmetric_eigenvalues)(a)
    }

    pub fn product(&self, a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        (self.product)(a, b)
    }

    pub fn least_squares(&self, a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        (self.least_squares)(a, b)
    }
}
