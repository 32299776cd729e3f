//! [`Auto`] as a backend: the fastest one that the build has for each scalar.

use crate::Auto;
use crate::linalg::{Backend, Builtin, Exact, Matrix};
use crate::scalar::{Complex, DoubleDouble, Float, Rational};

#[cfg(not(feature = "faer"))]
use crate::linalg::Builtin as Fastest;
#[cfg(feature = "faer")]
use crate::linalg::Faer as Fastest;

/// The methods are inlined, so that a program compiles only the scalars that it uses.
macro_rules! delegate {
    ($($backend:ty: $([$($generics:tt)*] $type:ty),*;)*) => {$($(
        impl<$($generics)*> Backend<$type> for Auto {
            const NAME: &'static str = <$backend as Backend<$type>>::NAME;
            delegate!(@methods $backend, $type:
                triangular(a) -> Matrix<$type>,
                svd(a) -> (Vec<f64>, Matrix<$type>),
                pivot_columns(a) -> Vec<usize>,
                symmetric_eigenvalues(a) -> Vec<f64>,
                product(a, b) -> Matrix<$type>
            );
        }
    )*)*};
    (@methods $backend:ty, $type:ty: $($name:ident($($matrix:ident),*) -> $output:ty),*) => {$(
        #[inline]
        fn $name($($matrix: &Matrix<$type>),*) -> $output {
            <$backend>::$name($($matrix),*)
        }
    )*};
}

delegate! {
    Fastest: [] f32, [] f64, [] DoubleDouble, [] Complex<f32>, [] Complex<f64>, [] Complex<DoubleDouble>;
    Builtin: [const BITS: usize] Float<BITS>, [const BITS: usize] Complex<Float<BITS>>;
    Exact: [] Rational, [] Complex<Rational>;
}
