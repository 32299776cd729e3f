//! The faer backend.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::linalg::qr::{col_pivoting, no_pivoting};
use faer::linalg::svd::{self, ComputeSvdVectors};
use faer::traits::{ComplexField, RealField};
use faer::{Accum, Col, Mat, Par, diag::Diag, fx128};

use super::foreign::{PASSES_OF_AN_SVD, foreign, is_svd};
use super::{Backend, Builtin, Matrix};
use crate::Result;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::point::Point;
use crate::scalar::{Complex, DoubleDouble, Inexact, Number, Real};

/// The backend on [faer](https://docs.rs/faer): vector kernels, and threads for large matrices.
///
/// Matrices of a few entries go to [`Builtin`], which has no set-up cost. So do factorisations of
/// complex double-doubles, which faer gets right to 16 digits only, and the eigenvalues of a real
/// matrix that is held in a complex type.
/// faer's global parallelism setting is neither read nor changed.
///
/// The first matrix of over 10⁸ operations starts rayon's global pool, unless the call is made on a
/// thread of rayon, where all work stays on that thread. A program that configures the pool must do
/// so before then.
///
/// ```
/// use multizero::{Analyzer, linalg::Faer};
/// Analyzer::<f64, Faer>::new().certify(&"x^3 - y*z; y^3 - x*z; z^3 - x*y".parse()?, &[0.0; 3])?;
/// assert!(rayon_core::ThreadPoolBuilder::new().num_threads(2).build_global().is_ok());
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Faer;

/// A scalar that has an equivalent among faer's own types, for which faer has vector kernels.
pub trait FaerScalar: Inexact {
    type Native: ComplexField + 'static;
    fn to_native(&self) -> Self::Native;
    fn from_native(value: &Self::Native) -> Self;
}

macro_rules! native {
    ($([$($generics:tt)*] $type:ty => $native:ty, |$ours:ident| $to:expr, |$theirs:ident| $from:expr;)*) => {$(
        impl<$($generics)*> FaerScalar for $type where Self: Inexact {
            type Native = $native;
            #[inline]
            fn to_native(&self) -> $native {
                let $ours = self;
                $to
            }
            #[inline]
            fn from_native($theirs: &$native) -> Self {
                $from
            }
        }
    )*};
}

native! {
    [] f32 => f32, |x| *x, |x| *x;
    [] f64 => f64, |x| *x, |x| *x;
    [] DoubleDouble => fx128, |x| { let [hi, lo] = (*x).into(); fx128 { 0: hi, 1: lo } }, |x| [x.0, x.1].into();
    [R: FaerScalar<Native: RealField> + Real] Complex<R> => Complex<R::Native>,
        |z| Complex::new(z.re.to_native(), z.im.to_native()),
        |z| Complex::new(R::from_native(&z.re), R::from_native(&z.im));
}

/// `None` if the call is stopped first.
#[inline(never)]
fn to_native<T: FaerScalar>(a: &Matrix<T>) -> Option<Mat<T::Native>> {
    /// Square tiles of this side stay in cache, along the rows of `a` and the columns of the copy.
    const TILE: usize = 64;
    let (mut native, zero) = (Mat::with_capacity(a.rows(), a.columns()), T::zero().to_native());
    for left in (0..a.columns()).step_by(TILE) {
        let right = a.columns().min(left + TILE);
        (!is_stopped(TILE * a.rows())).then_some(())?;
        native.resize_with(a.rows(), right, |_, _| zero.clone());
        for top in (0..a.rows()).step_by(TILE) {
            for j in left..right {
                let strip = &mut native.col_as_slice_mut(j)[top..a.rows().min(top + TILE)];
                for (entry, i) in strip.iter_mut().zip(top..) {
                    *entry = a[(i, j)].to_native();
                }
            }
        }
    }
    Some(native)
}

/// The transpose; `None` if the call is stopped first.
#[inline(never)]
fn transposed<T: FaerScalar>(a: &Matrix<T>) -> Option<Mat<T::Native>> {
    let mut native = Mat::with_capacity(a.columns(), a.rows());
    for i in 0..a.rows() {
        (!is_stopped(a.columns())).then_some(())?;
        let row = a.row(i);
        native.resize_with(a.columns(), i + 1, |j, _| row[j].to_native());
    }
    Some(native)
}

fn from_native<T: FaerScalar>(a: &Mat<T::Native>) -> Matrix<T> {
    Matrix::tabulate(a.nrows(), a.ncols(), |i, j| T::from_native(&a[(i, j)]))
}

fn real_parts<T: FaerScalar>(values: &Diag<T::Native>) -> Vec<f64> {
    values.column_vector().iter().map(|value| T::from_native(value).real_f64()).gather()
}

/// Threads are worthwhile from about 10⁸ operations, but not inside a run that is already parallel.
fn parallelism(operations: usize) -> Par {
    if operations > 100_000_000 && rayon_core::current_thread_index().is_none() && has_pool() {
        Par::rayon(0)
    } else {
        Par::Seq
    }
}

/// Starts rayon's global pool explicitly, because its first use would panic if no thread can be started.
fn has_pool() -> bool {
    static HAS_POOL: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    *HAS_POOL.get_or_init(|| {
        // An error without a source means that the pool already exists.
        let error = rayon_core::ThreadPoolBuilder::new().build_global().err();
        error.is_none_or(|error| std::error::Error::source(&error).is_none())
    })
}

fn work<T>(a: &Matrix<T>) -> usize {
    a.rows() * a.columns() * a.columns()
}

fn triangular_factor<N: ComplexField>(mut a: Mat<N>, par: Par) -> Mat<N> {
    use no_pivoting::factor::{qr_in_place, qr_in_place_scratch, recommended_block_size};
    let (m, n) = a.shape();
    let block = recommended_block_size::<N>(m, n);
    let mut buffer = MemBuffer::new(qr_in_place_scratch::<N>(m, n, block, par, Default::default()));
    let (mut reflectors, stack) = (Mat::zeros(block, m.min(n)), MemStack::new(&mut buffer));
    qr_in_place(a.as_mut(), reflectors.as_mut(), par, stack, Default::default());
    a
}

fn right_svd<N: ComplexField>(a: Mat<N>, par: Par) -> Option<(Diag<N>, Mat<N>)> {
    let (n, no, all) = (a.ncols(), ComputeSvdVectors::No, ComputeSvdVectors::Full);
    let mut buffer = MemBuffer::new(svd::svd_scratch::<N>(n, n, no, all, par, Default::default()));
    let (mut values, mut vectors, stack) =
        (Diag::zeros(n), Mat::zeros(n, n), MemStack::new(&mut buffer));
    let right = Some(vectors.as_mut());
    svd::svd(a.as_ref(), values.as_mut(), None, right, par, stack, Default::default()).ok()?;
    Some((values, vectors))
}

#[inline(never)]
fn pivot_order<N: ComplexField>(mut a: Mat<N>) -> Vec<usize> {
    use col_pivoting::factor::{qr_in_place, qr_in_place_scratch};
    let ((m, n), par) = (a.shape(), Par::Seq);
    let block = no_pivoting::factor::recommended_block_size::<N>(m, n);
    let scratch = qr_in_place_scratch::<usize, N>(m, n, block, par, Default::default());
    let (mut order, mut inverse, mut buffer) = (vec![0; n], vec![0; n], MemBuffer::new(scratch));
    let (mut reflectors, stack) = (Mat::zeros(block, m.min(n)), MemStack::new(&mut buffer));
    let (a, reflectors) = (a.as_mut(), reflectors.as_mut());
    qr_in_place(a, reflectors, &mut order, &mut inverse, par, stack, Default::default());
    order
}

fn eigenvalues<N: ComplexField>(a: Mat<N>, par: Par) -> Option<Diag<N>> {
    let (n, no) = (a.nrows(), ComputeEigenvectors::No);
    let scratch = evd::self_adjoint_evd_scratch::<N>(n, no, par, Default::default());
    let (mut values, mut buffer) = (Diag::zeros(n), MemBuffer::new(scratch));
    let stack = MemStack::new(&mut buffer);
    evd::self_adjoint_evd(a.as_ref(), values.as_mut(), None, par, stack, Default::default())
        .ok()?;
    Some(values)
}

/// faer's reciprocal of a complex double-double below 1 underflows, and loses the low half.
const fn has_weak_reciprocal<T: FaerScalar>() -> bool {
    T::EPSILON < f64::EPSILON && !T::Native::IS_REAL
}

/// Runs one of the factorisations above; `None` where [`Builtin`] should do it.
fn factor<T: FaerScalar, R: Send + 'static>(
    a: &Matrix<T>,
    passes: usize,
    method: fn(Mat<T::Native>, Par) -> R,
) -> Option<R> {
    /// Up to this many operations, faer's set-up costs more than its kernels gain.
    const TINY: usize = 64;
    if work(a) <= TINY || a.is_degenerate() {
        return None;
    }
    let (native, par) = (to_native(a)?, parallelism(work(a)));
    foreign::<T, R>(passes * work(a), move || method(native, par))
}

// Each `if const` keeps faer's code from being compiled for a scalar that does not use it.
impl<T: FaerScalar> Backend<T> for Faer {
    const NAME: &'static str = "faer";

    #[inline(never)]
    fn triangular(a: &Matrix<T>) -> Matrix<T> {
        let factors = if const { has_weak_reciprocal::<T>() } {
            None
        } else {
            factor(a, 1, triangular_factor)
        };
        match factors {
            Some(factors) => a.upper_triangle(|i, j| T::from_native(&factors[(i, j)])),
            None => Builtin::triangular(a),
        }
    }

    #[inline(never)]
    fn svd(a: &Matrix<T>) -> (Vec<f64>, Matrix<T>) {
        if a.rows() != a.columns() {
            return Self::svd(&Self::triangular(a));
        }
        let factors = if const { has_weak_reciprocal::<T>() } {
            None
        } else {
            factor(a, PASSES_OF_AN_SVD, right_svd)
        };
        factors
            .flatten()
            .map(|(values, vectors)| (real_parts::<T>(&values), from_native(&vectors)))
            .filter(|(values, vectors)| is_svd::<T, Self>(a, values, vectors))
            .unwrap_or_else(|| Builtin::svd(a))
    }

    #[inline(never)]
    fn pivot_columns(a: &Matrix<T>) -> Vec<usize> {
        let order = if const { has_weak_reciprocal::<T>() } {
            None
        } else {
            factor(a, 1, |a, _| pivot_order(a))
        };
        order.unwrap_or_else(|| Builtin::pivot_columns(a))
    }

    #[inline(never)]
    fn symmetric_eigenvalues(a: &Matrix<T>) -> Vec<f64> {
        let values = if const { T::Native::IS_REAL } {
            factor(a, PASSES_OF_AN_SVD, eigenvalues)
        } else {
            None
        };
        values
            .flatten()
            .map_or_else(|| Builtin::symmetric_eigenvalues(a), |values| real_parts::<T>(&values))
    }

    #[inline(never)]
    fn product(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
        /// Up to this many operations, copying the factors costs more than faer's kernels gain.
        const SMALL: usize = 4096;
        let operations = a.rows() * a.columns() * b.columns();
        if operations <= SMALL {
            return a.times(b);
        }
        // Copied row by row, a matrix is its transpose in faer's layout. So the factors are swapped.
        let Some((left, right)) = transposed(b).zip(transposed(a)) else { return a.times(b) };
        let (one, par) = (T::one().to_native(), parallelism(operations));
        let product = foreign::<T, _>(operations, move || {
            let mut product = Mat::zeros(left.nrows(), right.ncols());
            faer::linalg::matmul::matmul(&mut product, Accum::Replace, left, right, one, par);
            product
        });
        match product {
            Some(product) => {
                Matrix::tabulate(a.rows(), b.columns(), |i, j| T::from_native(&product[(j, i)]))
            }
            None => a.times(b),
        }
    }
}

impl<T: Clone> From<&Mat<T>> for Matrix<T> {
    fn from(a: &Mat<T>) -> Self {
        Self::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].clone())
    }
}

impl<T: Clone> From<&Matrix<T>> for Mat<T> {
    fn from(a: &Matrix<T>) -> Self {
        Self::from_fn(a.rows(), a.columns(), |i, j| a[(i, j)].clone())
    }
}

impl<T: Clone> Point for Col<T>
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
