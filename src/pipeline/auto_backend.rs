//! [`Auto`] as a backend: the fastest one that the build has for each scalar.

use super::automatic::Auto;
use crate::linalg::{Backend, Builtin, Exact, Fastest, Matrix};
use crate::scalar::{Complex, DoubleDouble, Float, Rational};

/// An inlined method is compiled only in a program that uses it.
macro_rules! delegate {
    ($(#[$inline:meta] $backend:ty: $([$($generics:tt)*] $type:ty),*;)*) => {$($(
        impl<$($generics)*> Backend<$type> for Auto {
            const NAME: &'static str = <$backend as Backend<$type>>::NAME;
            delegate!(@methods #[$inline] $backend, $type:
                triangular(a) -> Matrix<$type>,
                svd(a) -> (Vec<f64>, Matrix<$type>),
                pivot_columns(a) -> Vec<usize>,
                symmetric_eigenvalues(a) -> Vec<f64>,
                product(a, b) -> Matrix<$type>
            );
        }
    )*)*};
    (@methods #[$inline:meta] $backend:ty, $type:ty: $($name:ident($($matrix:ident),*) -> $output:ty),*) => {$(
        #[$inline]
        fn $name($($matrix: &Matrix<$type>),*) -> $output {
            <$backend>::$name($($matrix),*)
        }
    )*};
}

delegate! {
    // The command needs these anyway. Compiled in the library, they serve the tests and examples too.
    // A release build gains nothing by that.
    #[cfg_attr(not(all(feature = "cli", debug_assertions)), inline)]
    Fastest: [] f64, [] DoubleDouble, [] Complex<f64>, [] Complex<DoubleDouble>;
    #[inline]
    Fastest: [] f32, [] Complex<f32>;
    #[inline]
    Builtin: [const BITS: usize] Float<BITS>, [const BITS: usize] Complex<Float<BITS>>;
    #[inline]
    Exact: [] Rational, [] Complex<Rational>;
}
