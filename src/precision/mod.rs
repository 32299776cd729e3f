//! The precision levels, and how generic code is run at one of them.
//!
//! The levels are `f64`, double-double, and long floats of 224 and 448 bits. A level is identified by its bits. Long
//! floats also take any other number of bits, for work that computes the precision it needs.

mod levels;

use crate::scalar::{Arithmetic, Complex, DoubleDouble, Long, Precision, RANK_BITS, Real};

pub(crate) use levels::{LevelScalar, Widest};

pub(crate) const F64_BITS: usize = 53;
pub(crate) const DD_BITS: usize = 105;
pub(crate) const LONG_BITS: usize = RANK_BITS / 2;

/// The bits of each level. Each about doubles the last.
pub(crate) const LEVELS: [usize; 4] = [F64_BITS, DD_BITS, LONG_BITS, RANK_BITS];

/// The lowest level with more than these bits.
pub(crate) fn next_level(bits: usize) -> Option<usize> {
    LEVELS.into_iter().find(|&level| level > bits)
}

/// Work that is written once for many scalars `T`, and runs in the one that is asked for.
pub(crate) trait Job<T> {
    type Output;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output;
}

/// Runs the job in the real scalar of these bits.
pub(crate) fn run_real<J, R>(bits: usize, job: J) -> R
where
    J: Job<f64, Output = R> + Job<DoubleDouble, Output = R> + Job<Long, Output = R>,
{
    match bits {
        F64_BITS => Job::<f64>::run(job, Arithmetic::fixed()),
        DD_BITS => Job::<DoubleDouble>::run(job, Arithmetic::fixed()),
        _ => Job::<Long>::run(job, Arithmetic::with_bits(bits)),
    }
}

/// Runs the job in the complex scalar of these bits.
pub(crate) fn run_complex<J, R>(bits: usize, job: J) -> R
where
    InComplex<J>: Job<f64, Output = R> + Job<DoubleDouble, Output = R> + Job<Long, Output = R>,
{
    run_real(bits, InComplex(job))
}

/// Runs the job in the real or the complex scalar of these bits.
pub(crate) fn run_at<J, R>(bits: usize, is_real: bool, job: J) -> R
where
    J: Job<f64, Output = R> + Job<DoubleDouble, Output = R> + Job<Long, Output = R>,
    InComplex<J>: Job<f64, Output = R> + Job<DoubleDouble, Output = R> + Job<Long, Output = R>,
{
    if is_real { run_real(bits, job) } else { run_complex(bits, job) }
}

/// A job that runs in the complex numbers over the scalar of a level.
pub(crate) struct InComplex<J>(J);

impl<R: Real, J: Job<Complex<R>>> Job<R> for InComplex<J> {
    type Output = J::Output;

    fn run(self, arithmetic: Arithmetic<R>) -> J::Output {
        self.0.run(arithmetic.cast())
    }
}

/// A job that runs in the enclosures of the scalar of a level.
pub(crate) struct InEnclosures<J>(pub J);

impl<T: Precision, J: Job<T::Enclosure>> Job<T> for InEnclosures<J> {
    type Output = J::Output;

    fn run(self, arithmetic: Arithmetic<T>) -> J::Output {
        self.0.run(arithmetic.cast())
    }
}
