//! Dense linear algebra behind one trait.
//!
//! | backend | scalars | feature |
//! | --- | --- | --- |
//! | `Faer` | `f32`, `f64`, double-double, real and complex | `faer` |
//! | `Nalgebra` | every [`Inexact`](crate::scalar::Inexact) type with simba's `ComplexField` | `nalgebra` |
//! | [`Builtin`] | every [`Inexact`](crate::scalar::Inexact) type | |
//! | [`Exact`] | rationals, real and complex | |
//! | [`Auto`](crate::Auto) | all of this crate: `Faer` if the build has it, and else `Builtin` or `Exact` | |

mod accumulator;
mod backends;
mod builtin;
mod dense;
mod elimination;
mod exact;
#[cfg(feature = "faer")]
mod faer;
#[cfg(any(feature = "faer", feature = "nalgebra"))]
mod foreign;
mod lu;
mod matrix;
#[cfg(feature = "nalgebra")]
mod nalgebra;
mod schur;

use crate::Result;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Arithmetic, Number, Scalar, add_multiple};

pub(crate) use accumulator::Accumulator;
pub(crate) use backends::Backends;
pub(crate) use dense::Dense;
pub(crate) use elimination::{
    Elimination, PartlyReduced, ROWS_TOGETHER, largest_entry, largest_magnitude,
};
pub(crate) use exact::congruent_diagonal;
pub(crate) use lu::Lu;
pub(crate) use schur::common_eigenvalues;

#[cfg(feature = "faer")]
pub use self::faer::Faer;
#[cfg(feature = "nalgebra")]
pub use self::nalgebra::Nalgebra;
pub use builtin::Builtin;
pub use exact::Exact;
pub use matrix::Matrix;

pub use crate::kernel::verified_rank;

/// The fastest backend for floats that the build has.
#[cfg(feature = "faer")]
pub(crate) type Fastest = Faer;
#[cfg(not(feature = "faer"))]
pub(crate) type Fastest = Builtin;

/// The non-zero entries of a row, as pairs (column, value).
pub type SparseRow<T> = Vec<(usize, T)>;

/// The dense factorisations that the algorithms need, for scalars of type `T`.
///
/// Every method takes any shape, empty ones included, and must not panic on infinities or NaN.
/// No proof depends on the backend that an analyzer is given.
/// [`conformance::check_backend`](crate::conformance::check_backend) tests an implementation.
pub trait Backend<T: Scalar>: 'static {
    /// The name that reports give to this backend.
    const NAME: &'static str;

    /// For `a` with n columns, the n×n upper triangular factor of its QR decomposition.
    /// In exact arithmetic, any such matrix with the row space of `a`.
    fn triangular(a: &Matrix<T>) -> Matrix<T>;

    /// For `a` with n columns, all n singular values in descending order, and the right
    /// singular vectors as columns. In exact arithmetic the values are 1 or 0, and the columns
    /// for 0 span the kernel.
    fn svd(a: &Matrix<T>) -> (Vec<f64>, Matrix<T>);

    /// All column numbers, in the order in which a pivoted QR decomposition takes them.
    fn pivot_columns(a: &Matrix<T>) -> Vec<usize>;

    /// The eigenvalues of a real symmetric matrix, in any order.
    /// In exact arithmetic, their signs.
    fn symmetric_eigenvalues(a: &Matrix<T>) -> Vec<f64>;

    /// The product `a · b`.
    fn product(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        a.times(b)
    }

    /// The `x` that makes `a·x − b` smallest, for `a` of full column rank.
    /// An unknown whose pivot is zero is set to zero.
    fn least_squares(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        least_squares_by(Self::triangular, a, b)
    }

    /// The backends for the other scalars of a job. The crate's own backends serve those too.
    #[doc(hidden)]
    fn for_other_scalars() -> Backends {
        Backends::fastest()
    }
}

/// [`Backend::least_squares`], compiled once for all backends of a scalar.
#[inline(never)]
fn least_squares_by<T: Scalar>(
    triangular: fn(&Matrix<T>) -> Matrix<T>,
    a: &Matrix<T>,
    b: &Matrix<T>,
) -> Matrix<T> {
    let unknowns = a.columns();
    let mut x = Matrix::zeros(unknowns, b.columns());
    if unknowns == 0 {
        return x;
    }
    let r = triangular(&a.beside(b));
    for i in (0..unknowns).rev().filter(|&i| !r[(i, i)].is_zero()) {
        if is_stopped(x.as_slice().len()) {
            break;
        }
        let mut row = r.row(i)[unknowns..].to_vec();
        for j in (i + 1..unknowns).filter(|&j| !r[(i, j)].is_zero()) {
            add_multiple(&mut row, &-r[(i, j)].clone(), x.row(j));
        }
        add_multiple(x.row_mut(i), &(T::one() / r[(i, i)].clone()), &row);
    }
    x
}

pub(crate) fn dot<T: Scalar>(row: &[(usize, T)], values: &[T]) -> T {
    let mut sum = T::zero();
    for (j, entry) in row.iter() {
        sum.add_product(entry, &values[*j]);
    }
    sum
}

/// The row with all its zeros.
#[inline(never)]
pub(crate) fn dense<T: Scalar>(row: &[(usize, T)], length: usize) -> Vec<T> {
    let mut entries = vec![T::zero(); length];
    for (j, value) in row.iter() {
        entries[*j] = value.clone();
    }
    entries
}

/// Appends the entries that are not zero, in the columns from `first` on.
pub(crate) fn append<T: Scalar>(row: &mut SparseRow<T>, first: usize, entries: &[T]) {
    for (j, value) in entries.iter().enumerate() {
        if !value.is_zero() {
            row.push((first + j, value.clone()));
        }
    }
}

#[inline(never)]
pub(crate) fn sparse<T: Scalar>(entries: &[T]) -> SparseRow<T> {
    let mut row = Vec::new();
    append(&mut row, 0, entries);
    row
}

/// Sparse rows of input numbers, rounded or enclosed.
pub(crate) fn convert_rows<T: Scalar>(
    arithmetic: Arithmetic<T>,
    rows: &[SparseRow<Number>],
) -> Result<Vec<SparseRow<T>>> {
    let row = |row: &SparseRow<Number>| {
        let values = arithmetic.convert(row.iter().map(|entry| &entry.1))?;
        Ok(row.iter().map(|entry| entry.0).zip(values).gather())
    };
    rows.iter().map(row).gather()
}

/// The rows of the transpose of a sparse matrix with this many columns.
pub(crate) fn transposed<T: Clone>(rows: &[SparseRow<T>], columns: usize) -> Vec<SparseRow<T>> {
    let mut transpose = vec![Vec::new(); columns];
    for (i, row) in rows.iter().enumerate() {
        for (j, value) in row.iter() {
            transpose[*j].push((i, value.clone()));
        }
    }
    transpose
}

/// Joins values to the columns of `vectors` in the form that [`Backend::svd`] returns.
fn sorted_svd<T: Scalar>(values: &[f64], vectors: &Matrix<T>) -> (Vec<f64>, Matrix<T>) {
    let order = largest_first(values);
    (order.iter().map(|&j| values[j]).gather(), vectors.select_columns(&order))
}

fn largest_first(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).gather();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    order
}
