//! The tests that every scalar and backend here passes, for you to run on your own.
//!
//! Each is seeded and quick, and ends with [`Error::Invalid`] naming the first law that fails.
//!
//! ```
//! use multizero::{conformance, linalg::Builtin};
//! conformance::check_scalar::<f32>()?;
//! conformance::check_backend::<f32, Builtin>()?;
//! # Ok::<(), multizero::Error>(())
//! ```

mod backends;
mod scalars;

pub use backends::check_backend;
pub use scalars::{check_enclosure, check_scalar};

use crate::scalar::{Number, Scalar, imaginary_unit};
use crate::{Error, Result};

fn require(holds: bool, law: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Invalid(format!("conformance: {}", law()))) }
}

/// Seeded exact numbers, complex where `T` is.
struct Samples {
    state: u64,
    is_complex: bool,
}

impl Samples {
    fn new<T: Scalar>() -> Self {
        Self { state: 1, is_complex: imaginary_unit::<T>().is_some() }
    }

    /// From `-bound` to `bound`.
    fn integer(&mut self, bound: i64) -> i64 {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 20) as i64 % (2 * bound + 1) - bound
    }

    fn number(&mut self, mut part: impl FnMut(&mut Self) -> Number) -> Number {
        Number::complex(part(self), if self.is_complex { part(self) } else { 0.into() })
    }

    fn small(&mut self) -> Number {
        self.number(|samples| samples.integer(3).into())
    }

    fn fraction(&mut self) -> Number {
        self.number(|samples| {
            Number::from(samples.integer(1 << 30))
                / Number::from(1 + (samples.integer(1 << 30).abs() >> samples.integer(20).abs()))
        })
    }
}
