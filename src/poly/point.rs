//! Points and boxes as callers hold them.

use crate::gather::Gather;
use crate::scalar::{Complex, Interval, Number, Precision};
use crate::{Error, Result};

/// Anything that gives the coordinates of a point: slices, arrays and vectors of any
/// [`Precision`], of [`Number`], of integers and of the numbers of twofloat and num-rational, and
/// the column vectors of nalgebra and faer. [`point_from`] takes any iterator.
///
/// A float counts as the exact number that it is. With intervals as coordinates, the point is
/// a [box](crate::Analyzer#boxes).
pub trait Point {
    /// The exact coordinates.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a coordinate is infinite or NaN.
    fn coordinates(&self) -> Result<Vec<Number>>;
}

/// The point with these coordinates, from any collection or iterator: a vector of another version
/// of nalgebra or faer, say, or a row of ndarray.
///
/// ```
/// use multizero::{Analyzer, System, point_from};
/// let system: System = "x^2; y - 1".parse()?;
/// let theirs = std::collections::VecDeque::from([0.001, 1.002]);
/// let root = Analyzer::auto().certify(&system, &point_from(theirs.iter()))?;
/// assert_eq!(root.real_point(), Some(vec![0.0, 1.0]));
/// # Ok::<(), multizero::Error>(())
/// ```
pub fn point_from(coordinates: impl IntoIterator<Item = impl Into<Number>>) -> Vec<Number> {
    coordinates.into_iter().map(Into::into).gather()
}

pub(crate) fn finite(coordinates: Vec<Number>) -> Result<Vec<Number>> {
    match coordinates.iter().position(|x| !x.is_finite()) {
        Some(k) => Err(Error::Invalid(format!("coordinate {} is not finite", k + 1))),
        None => Ok(coordinates),
    }
}

impl<T: Precision> Point for [T] {
    fn coordinates(&self) -> Result<Vec<Number>> {
        finite(self.iter().map(|x| x.to_number().unwrap_or(Number::NOT_FINITE)).gather())
    }
}

macro_rules! points_of {
    ($($(#[$condition:meta])? $type:ty: $convert:expr;)*) => {$(
        $(#[$condition])?
        impl Point for [$type] {
            #[inline]
            fn coordinates(&self) -> Result<Vec<Number>> {
                finite(self.iter().map($convert).gather())
            }
        }
    )*};
}

points_of! {
    Number: Number::clone;
    i32: Number::from;
    i64: Number::from;
    Interval: Number::from;
    Complex<Interval>: Number::from;
    twofloat::TwoFloat: Number::from;
    #[cfg(feature = "num-rational")]
    num_rational::BigRational: Number::from;
    #[cfg(any(target_arch = "aarch64", all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")))]
    inari::Interval: Number::from;
}

impl<T> Point for Vec<T>
where
    [T]: Point,
{
    fn coordinates(&self) -> Result<Vec<Number>> {
        self.as_slice().coordinates()
    }
}

impl<T, const N: usize> Point for [T; N]
where
    [T]: Point,
{
    fn coordinates(&self) -> Result<Vec<Number>> {
        self.as_slice().coordinates()
    }
}
