//! The crates whose types and traits are in this crate's signatures, in the versions that it uses.
//!
//! ```
//! use multizero::reexports::{num_traits::One, twofloat::TwoFloat};
//! use multizero::scalar::DoubleDouble;
//! assert_eq!(TwoFloat::from(DoubleDouble::one()), 1.0);
//! ```

pub use {approx, num_complex, num_traits, serde, simba, twofloat};

#[cfg(feature = "faer")]
pub use faer;
#[cfg(any(
    target_arch = "aarch64",
    all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
))]
pub use inari;
#[cfg(feature = "nalgebra")]
pub use nalgebra;
#[cfg(feature = "num-rational")]
pub use {num_bigint, num_rational};
