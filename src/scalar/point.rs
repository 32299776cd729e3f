//! The types in which callers can pass points and boxes.

use std::ops::{Range, RangeInclusive};

use crate::runtime::Gather;
use crate::scalar::{Complex, Interval, Number, Precision};
use crate::{Error, Result};

/// Anything that gives the coordinates of a point: slices, arrays and vectors of any
/// [`Precision`], of [`Number`], of integers and of the numbers of twofloat and num-rational, and
/// the column vectors of nalgebra and faer. [`point_from`] takes any iterator.
///
/// A float counts as the exact number that it is. With intervals as coordinates, the point is
/// a [box](crate::Analyzer#boxes). So it is with ranges such as `0.0..=1.0`, which always hold both ends.
/// [`solve`](crate::Analyzer::solve) also takes pairs, `(0.0, 1.0)` or `[0.0, 1.0]`, as sides.
pub trait Point {
    /// The exact coordinates.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a coordinate is infinite or NaN.
    fn coordinates(&self) -> Result<Vec<Number>>;

    /// The sides of the box that this value describes.
    ///
    /// # Errors
    /// [`Error::Invalid`] for plain floats and integers, and for a range with its ends reversed.
    fn box_sides(&self) -> Result<Vec<Number>> {
        self.coordinates()
    }
}

/// Plain numbers are refused as sides: `[0.0, 1.0]` more likely means one side than a box that is a single point.
fn no_sides() -> Result<Vec<Number>> {
    Err(Error::Invalid(
        "a box needs a range for each variable, and these are single numbers: write `&[0.0..=1.0, 0.0..=1.0]`".into(),
    ))
}

fn sides_between(ends: impl Iterator<Item = [Number; 2]>) -> Result<Vec<Number>> {
    let side = |([lo, hi], number): ([Number; 2], usize)| {
        let side = lo.into_end().zip(hi.into_end()).and_then(|(lo, hi)| Number::interval(&lo, &hi));
        side.ok_or_else(|| {
            Error::Invalid(format!("side {number} of the box needs real ends, the lower one first"))
        })
    };
    ends.zip(1..).map(side).gather()
}

fn sides_of_intervals(sides: &[Interval]) -> Result<Vec<Number>> {
    sides_between(sides.iter().map(|side| [side.lo().into(), side.hi().into()]))
}

/// Only a search takes an infinite end.
fn bounded(sides: Vec<Number>) -> Result<Vec<Number>> {
    let infinity = super::Range::infinity();
    match sides.iter().position(|side| side.bounds().iter().any(|end| end.abs() == infinity)) {
        Some(k) => Err(Error::Invalid(format!("side {} of the box needs finite real ends", k + 1))),
        None => Ok(sides),
    }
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

    fn box_sides(&self) -> Result<Vec<Number>> {
        no_sides()
    }
}

macro_rules! points_of {
    ($($(#[$condition:meta])? $type:ty: $convert:expr $(, $sides:expr)?;)*) => {$(
        $(#[$condition])?
        impl Point for [$type] {
            #[inline]
            fn coordinates(&self) -> Result<Vec<Number>> {
                finite(self.iter().map($convert).gather())
            }
            $(fn box_sides(&self) -> Result<Vec<Number>> {
                $sides(self)
            })?
        }
    )*};
}

points_of! {
    Number: Number::clone;
    i32: Number::from, |_| no_sides();
    i64: Number::from, |_| no_sides();
    Interval: Number::from, sides_of_intervals;
    Complex<Interval>: Number::from;
    twofloat::TwoFloat: Number::from, |_| no_sides();
    #[cfg(feature = "num-rational")]
    num_rational::BigRational: Number::from, |_| no_sides();
    #[cfg(any(target_arch = "aarch64", all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")))]
    inari::Interval: Number::from;
}

impl<N: Clone + Into<Number>> Point for [RangeInclusive<N>] {
    fn coordinates(&self) -> Result<Vec<Number>> {
        bounded(self.box_sides()?)
    }

    fn box_sides(&self) -> Result<Vec<Number>> {
        sides_between(
            self.iter().map(|side| [side.start().clone().into(), side.end().clone().into()]),
        )
    }
}

impl<N: Clone + Into<Number>> Point for [Range<N>] {
    fn coordinates(&self) -> Result<Vec<Number>> {
        bounded(self.box_sides()?)
    }

    fn box_sides(&self) -> Result<Vec<Number>> {
        sides_between(self.iter().map(|side| [side.start.clone().into(), side.end.clone().into()]))
    }
}

macro_rules! sides_of_pairs {
    ($($pair:ty),*) => {$(
        /// Only as the sides of a box to search. In a point, a pair could be a complex number too.
        impl<N: Clone + Into<Number>> Point for [$pair] {
            fn coordinates(&self) -> Result<Vec<Number>> {
                Err(Error::Invalid(
                    "in a point, a pair may be a complex number or an interval: write `Complex::new(a, b)` or `a..=b`".into(),
                ))
            }

            fn box_sides(&self) -> Result<Vec<Number>> {
                sides_between(self.iter().map(|pair| <[N; 2]>::from(pair.clone()).map(Into::into)))
            }
        }
    )*};
}

sides_of_pairs!((N, N), [N; 2]);

impl<T> Point for Vec<T>
where
    [T]: Point,
{
    fn coordinates(&self) -> Result<Vec<Number>> {
        self.as_slice().coordinates()
    }

    fn box_sides(&self) -> Result<Vec<Number>> {
        self.as_slice().box_sides()
    }
}

impl<T, const N: usize> Point for [T; N]
where
    [T]: Point,
{
    fn coordinates(&self) -> Result<Vec<Number>> {
        self.as_slice().coordinates()
    }

    fn box_sides(&self) -> Result<Vec<Number>> {
        self.as_slice().box_sides()
    }
}
