//! What the scalars of all precision levels have in common.

use crate::linalg::{Backends, Builtin, Dense};
use crate::scalar::{Arithmetic, Complex, DoubleDouble, Long, Precision};

/// The scalar in which results are passed on. A point with more digits is stored separately.
pub(crate) type Widest = Complex<DoubleDouble>;

/// The real or the complex scalar of a level.
pub(crate) trait LevelScalar: Precision {
    fn widen(&self) -> Widest;

    /// The inverse of `widen`, for a scalar that loses nothing by widening.
    fn narrow(value: &Widest) -> Option<Self>;

    /// The chosen backend for this scalar. Only [`Builtin`] serves long floats.
    fn backend(backends: &Backends, arithmetic: Arithmetic<Self>) -> Dense<Self>;
}

macro_rules! level_scalars {
    ($($type:ty: |$x:ident| $widen:expr, |$z:pat_param| $narrow:expr, |$backends:pat_param, $arithmetic:pat_param| $backend:expr;)*) => {$(
        impl LevelScalar for $type {
            #[inline]
            fn widen(&self) -> Widest {
                let $x = self;
                $widen
            }

            #[inline]
            fn narrow($z: &Widest) -> Option<Self> {
                $narrow
            }

            #[inline]
            fn backend($backends: &Backends, $arithmetic: Arithmetic<Self>) -> Dense<Self> {
                $backend
            }
        }
    )*};
}

level_scalars! {
    f64:
        |x| DoubleDouble::from(*x).into(),
        |z| Some(z.re.real_f64()),
        |backends, _| backends.real;
    Complex<f64>:
        |x| Complex::new(x.re.into(), x.im.into()),
        |z| Some(Complex::new(z.re.real_f64(), z.im.real_f64())),
        |backends, _| backends.complex;
    DoubleDouble:
        |x| (*x).into(),
        |z| Some(z.re),
        |backends, _| backends.real_dd;
    Complex<DoubleDouble>:
        |x| *x,
        |z| Some(*z),
        |backends, _| backends.complex_dd;
    Long:
        |x| x.to_double_double().into(),
        |_| None,
        |_, arithmetic| Dense::in_arithmetic::<Builtin>(arithmetic);
    Complex<Long>:
        |x| Complex::new(x.re.to_double_double(), x.im.to_double_double()),
        |_| None,
        |_, arithmetic| Dense::in_arithmetic::<Builtin>(arithmetic);
}
