//! What the backends on other libraries share.

use super::{Backend, Matrix};
use crate::runtime::run_detachable;
use crate::scalar::Scalar;

/// An SVD or an eigenvalue problem costs about as much as this many QR factorisations.
pub(super) const PASSES_OF_AN_SVD: usize = 10;

/// Runs another library's routine of this many operations in `T`. `None` if the call is stopped first;
/// [`Builtin`](super::Builtin) then returns at once, with a meaningless result of the right dimensions.
pub(super) fn foreign<T, R: Send + 'static>(
    operations: usize,
    routine: impl FnOnce() -> R + Send + 'static,
) -> Option<R> {
    let words = size_of::<T>().div_ceil(size_of::<f64>());
    run_detachable(operations.saturating_mul(words.pow(3)), routine).ok()
}

/// Whether `values` and `vectors` are a singular value decomposition of the square `a`:
/// the images of the vectors have those lengths, and the squares add up to that of `a`.
pub(super) fn is_svd<T: Scalar, B: Backend<T>>(
    a: &Matrix<T>,
    values: &[f64],
    vectors: &Matrix<T>,
) -> bool {
    let length = |entries: &[T]| entries.iter().map(|x| x.magnitude().powi(2)).sum::<f64>().sqrt();
    let (size, images) = (length(a.as_slice()), B::product(a, vectors).transposed());
    let slack = 500.0 * (values.len() as f64).sqrt() * T::EPSILON * size;
    let agree = |x: f64, y: f64| (x - y).abs() <= slack + 1e-12 * y;
    agree(length(images.as_slice()), size)
        && values.iter().enumerate().all(|(j, &value)| agree(length(images.row(j)), value))
}
