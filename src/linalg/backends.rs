//! The backends for the other scalars that a job may need.

use std::any::Any;

use super::{Backend, Dense, Fastest};
use crate::scalar::{Complex, DoubleDouble, Scalar};

/// A backend for `f64` and double-double, real and complex.
///
/// A job switches from its own scalar to these to confirm a root, to look for a curve and to count
/// roots. It takes the backend for those steps from here.
#[derive(Clone, Copy)]
pub struct Backends {
    pub(crate) real: Dense<f64>,
    pub(crate) complex: Dense<Complex<f64>>,
    pub(crate) real_dd: Dense<DoubleDouble>,
    pub(crate) complex_dd: Dense<Complex<DoubleDouble>>,
}

impl Backends {
    pub(crate) fn of<B>() -> Self
    where
        B: Backend<f64>
            + Backend<Complex<f64>>
            + Backend<DoubleDouble>
            + Backend<Complex<DoubleDouble>>,
    {
        Self {
            real: Dense::of::<B>(),
            complex: Dense::of::<B>(),
            real_dd: Dense::of::<B>(),
            complex_dd: Dense::of::<B>(),
        }
    }

    #[inline(never)]
    pub(crate) fn fastest() -> Self {
        Self::of::<Fastest>()
    }

    /// The one for `T`, if that is among the four scalars.
    pub(crate) fn get<T: Scalar>(&self) -> Option<Dense<T>> {
        let all: [&dyn Any; 4] = [&self.real, &self.complex, &self.real_dd, &self.complex_dd];
        all.into_iter().find_map(<dyn Any>::downcast_ref).copied()
    }

    /// The same with this one for `T`, if that is among the four scalars.
    pub(crate) fn with<T: Scalar>(mut self, backend: Dense<T>) -> Self {
        let all: [&mut dyn Any; 4] =
            [&mut self.real, &mut self.complex, &mut self.real_dd, &mut self.complex_dd];
        if let Some(own) = all.into_iter().find_map(<dyn Any>::downcast_mut) {
            *own = backend;
        }
        self
    }

    /// As [`Dense::taking_sparse`].
    pub(crate) fn taking_sparse(self, takes_sparse: bool) -> Self {
        Self {
            real: self.real.taking_sparse(takes_sparse),
            complex: self.complex.taking_sparse(takes_sparse),
            real_dd: self.real_dd.taking_sparse(takes_sparse),
            complex_dd: self.complex_dd.taking_sparse(takes_sparse),
        }
    }
}
