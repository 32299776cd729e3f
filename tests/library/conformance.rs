use multizero::conformance::{check_backend, check_scalar};
use multizero::linalg::{Backend, Builtin, Exact, Matrix};
use multizero::scalar::{Complex, DoubleDouble, Float, Rational};

macro_rules! for_each_float {
    ($($name:ident: $scalar:ty),*) => {$(
        mod $name {
            use super::*;

            #[test]
            fn scalar() {
                check_scalar::<$scalar>().unwrap();
            }

            #[test]
            fn builtin() {
                check_backend::<$scalar, Builtin>().unwrap();
            }

            #[cfg(feature = "faer")]
            #[test]
            fn faer() {
                check_backend::<$scalar, multizero::linalg::Faer>().unwrap();
            }

            #[cfg(feature = "nalgebra")]
            #[test]
            fn nalgebra() {
                check_backend::<$scalar, multizero::linalg::Nalgebra>().unwrap();
            }
        }
    )*};
}

for_each_float!(single: f32, double: f64, double_double: DoubleDouble);
for_each_float!(complex_single: Complex<f32>, complex_double: Complex<f64>, complex_double_double: Complex<DoubleDouble>);

#[test]
fn long_floats() {
    check_backend::<Float<200>, Builtin>().unwrap();
}

#[test]
fn rationals() {
    check_scalar::<Rational>().unwrap();
    check_backend::<Rational, Exact>().unwrap();
}

#[test]
fn gaussian_rationals() {
    check_scalar::<Complex<Rational>>().unwrap();
    check_backend::<Complex<Rational>, Exact>().unwrap();
}

#[test]
fn a_backend_that_loses_the_kernel_fails() {
    struct Thin;
    impl Backend<f64> for Thin {
        const NAME: &'static str = "thin";
        fn triangular(a: &Matrix<f64>) -> Matrix<f64> {
            Builtin::triangular(a)
        }
        fn svd(a: &Matrix<f64>) -> (Vec<f64>, Matrix<f64>) {
            (Builtin::svd(a).0, Matrix::identity(a.columns()))
        }
        fn pivot_columns(a: &Matrix<f64>) -> Vec<usize> {
            Builtin::pivot_columns(a)
        }
        fn symmetric_eigenvalues(a: &Matrix<f64>) -> Vec<f64> {
            Builtin::symmetric_eigenvalues(a)
        }
    }
    assert!(check_backend::<f64, Thin>().unwrap_err().to_string().contains("the kernel"));
}
