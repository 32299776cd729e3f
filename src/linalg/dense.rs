//! The one indirection between the algorithms and a backend.

use super::{Backend, Matrix};
use crate::runtime::work;
use crate::scalar::{Arithmetic, Scalar};

type Decomposition<T> = (Vec<f64>, Matrix<T>);

/// The methods of a [`Backend`] as values. Algorithms take this in place of a type parameter, so
/// they compile once for each scalar. A call factors a whole matrix, so the pointer costs nothing.
///
/// The backend is never called with an empty matrix.
pub(crate) struct Dense<T> {
    pub arithmetic: Arithmetic<T>,
    /// Whether the backend gets every Jacobian, and not only the dense ones.
    takes_sparse: bool,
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
        Self::in_arithmetic::<B>(Arithmetic::fixed())
    }

    pub fn in_arithmetic<B: Backend<T>>(arithmetic: Arithmetic<T>) -> Self {
        Self {
            arithmetic,
            takes_sparse: false,
            triangular: B::triangular,
            svd: B::svd,
            pivot_columns: B::pivot_columns,
            symmetric_eigenvalues: B::symmetric_eigenvalues,
            product: B::product,
            least_squares: B::least_squares,
        }
    }

    /// The same backend, with `takes_sparse` saying whether it also factors sparse Jacobians.
    pub fn taking_sparse(self, takes_sparse: bool) -> Self {
        Self { takes_sparse, ..self }
    }

    /// Whether a square matrix goes to the backend, and not to the crate's sparse elimination.
    pub fn takes(&self, order: usize, entries: &dyn Fn() -> usize) -> bool {
        /// Below this order, copying a matrix costs more than a backend gains.
        const LEAST_ORDER: usize = 24;
        /// With more than one entry in this many, sparse factors fill up.
        const SPARSITY: usize = 4;
        /// A larger dense matrix may not fit in memory.
        const LARGEST_ORDER: usize = 2048;

        let is_dense = order >= LEAST_ORDER && SPARSITY * entries() >= order * order;
        // Long floats have no backend that is faster than elimination.
        !T::CARRIES_BITS && order <= LARGEST_ORDER && (is_dense || self.takes_sparse)
    }

    #[inline(never)]
    pub fn triangular(&self, a: &Matrix<T>) -> Matrix<T> {
        if a.as_slice().is_empty() {
            return Matrix::zeros(a.columns(), a.columns());
        }
        (self.triangular)(&a.adopted(self.arithmetic))
    }

    pub fn svd(&self, a: &Matrix<T>) -> Decomposition<T> {
        // Count the work of a few sweeps of rotations. Larger matrices use blocked methods, whose
        // speed-up is taken to grow with the size.
        const SWEEPS_OF_PRODUCTS: usize = 50;
        const LARGEST_UNBLOCKED: usize = 128;
        let n = a.columns();
        if a.as_slice().is_empty() {
            return (vec![0.0; n], Matrix::identity(n));
        }
        work::charge_operations::<T>(SWEEPS_OF_PRODUCTS * n * n * n.min(LARGEST_UNBLOCKED));
        (self.svd)(&a.adopted(self.arithmetic))
    }

    pub fn pivot_columns(&self, a: &Matrix<T>) -> Vec<usize> {
        if a.as_slice().is_empty() {
            return (0..a.columns()).collect();
        }
        (self.pivot_columns)(&a.adopted(self.arithmetic))
    }

    pub fn symmetric_eigenvalues(&self, a: &Matrix<T>) -> Vec<f64> {
        (self.symmetric_eigenvalues)(&a.adopted(self.arithmetic))
    }

    pub fn product(&self, a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        if a.as_slice().is_empty() || b.as_slice().is_empty() {
            return Matrix::zeros(a.rows(), b.columns());
        }
        (self.product)(&a.adopted(self.arithmetic), b)
    }

    pub fn least_squares(&self, a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        if a.as_slice().is_empty() || b.as_slice().is_empty() {
            return Matrix::zeros(a.columns(), b.columns());
        }
        (self.least_squares)(&a.adopted(self.arithmetic), &b.adopted(self.arithmetic))
    }
}
