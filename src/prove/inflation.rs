//! ε-inflation: the search for a box on which Rump's test passes.

use crate::Result;
use crate::deflate::SquareSystem;
use crate::kernel::{GridSystem, Outcome, attempt_on_box, times_unit};
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, BoundedError, Complex, Disc, Enclosure, Scalar};

/// A box with exactly one root, and a tighter one around that root.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inclusion<E> {
    /// The box that holds no other root.
    pub unique_in: Vec<E>,
    /// The enclosure of the root.
    pub root: Vec<E>,
}

/// The margin that ε-inflation adds to the radii that an attempt needed, as a fraction of them.
#[derive(Clone, Copy)]
pub(crate) enum Margin {
    /// Doubles the radii, which passes in the fewest attempts. For boxes as wide as rounding errors.
    Ample,
    /// A little, and more after each failure. For boxes whose width is the answer.
    Tight,
}

impl Margin {
    /// The margin for each attempt.
    fn shares(self) -> impl Iterator<Item = f64> {
        /// Radii that have doubled this often without success will not converge.
        const DOUBLINGS: usize = 12;
        /// Each attempt approaches the narrowest box that passes by a fixed factor, so each margin
        /// is tried a few times.
        const TIGHT: [f64; 10] = [0.002, 0.002, 0.002, 0.01, 0.01, 0.01, 0.05, 0.05, 0.2, 0.2];
        let first: &[f64] = if matches!(self, Self::Tight) { &TIGHT } else { &[] };
        first.iter().copied().chain([1.0; DOUBLINGS])
    }
}

/// ε-inflation: widens the radii past what an attempt needed, until one succeeds.
#[inline(never)]
pub(crate) fn inflate<R>(
    least: &[f64],
    margin: Margin,
    mut attempt: impl FnMut(&[f64]) -> Result<Outcome<R>>,
) -> Result<Option<R>> {
    let mut radii = least.to_vec();
    for share in margin.shares() {
        match attempt(&radii)? {
            Outcome::Proved(proof) => return Ok(Some(proof)),
            Outcome::Needs(needed) if needed.iter().all(|radius| radius.is_finite()) => {
                for (radius, (needed, least)) in radii.iter_mut().zip(needed.iter().zip(least)) {
                    *radius = radius.max((1.0 + share) * needed + least);
                }
            }
            _ => break,
        }
    }
    Ok(None)
}

/// Runs [`rump_test`](crate::rump_test) on growing boxes around an approximate root.
///
/// ```
/// use multizero::{Evaluator, System, rump_search, scalar::Interval};
/// let system = Evaluator::<Interval>::new(&"x^2 - 2".parse::<System>()?)?;
/// let root = rump_search(&system, &[1.414_213_562]).unwrap().root[0];
/// assert!(root.lo() < 2f64.sqrt() && root.hi() - root.lo() < 1e-14);
/// # Ok::<(), multizero::Error>(())
/// ```
pub fn rump_search<E: Enclosure>(
    system: &impl SquareSystem<E>,
    near: &[E::Point],
) -> Option<Inclusion<E>> {
    try_rump_search(system, near).ok().flatten()
}

/// [`rump_search`], with errors.
///
/// # Errors
/// As for [`try_rump_test`](crate::try_rump_test).
#[inline(never)]
pub fn try_rump_search<E: Enclosure>(
    system: &impl SquareSystem<E>,
    near: &[E::Point],
) -> Result<Option<Inclusion<E>>> {
    let arithmetic = Arithmetic::of(near).cast::<E>();
    // The variables have no units here, so a coordinate smaller than ε is given the size ε.
    let size = |x: &E::Point| x.magnitude().max(rounding_error(arithmetic));
    let least: Vec<f64> = near.iter().map(|x| least_radius(arithmetic, size(x))).gather();
    let attempt = |radii: &[f64]| {
        let unique_in: Vec<E> = near
            .iter()
            .zip(radii)
            .map(|(x, &radius)| {
                E::from_point(x) + times_unit(&E::symmetric(radius), -arithmetic.excess_bits())
            })
            .gather();
        Ok(match attempt_on_box(system, near, &unique_in)? {
            Outcome::Proved(root) => Outcome::Proved(Inclusion { unique_in, root }),
            Outcome::Needs(radii) => Outcome::Needs(radii),
            Outcome::Hopeless => Outcome::Hopeless,
        })
    };
    inflate(&least, Margin::Ample, attempt)
}

/// A few units in the last place of a coordinate of this size.
pub(crate) fn least_radius<T: Scalar>(arithmetic: Arithmetic<T>, size: f64) -> f64 {
    (8.0 * rounding_error(arithmetic) * size).max(f64::MIN_POSITIVE)
}

fn rounding_error<T: Scalar>(arithmetic: Arithmetic<T>) -> f64 {
    /// Exact arithmetic has none, but its boxes need some width.
    const IF_EXACT: f64 = 1e-40;
    if T::EPSILON > 0.0 { arithmetic.epsilon() } else { IF_EXACT }
}

/// A box around a point in which the root count's model of the equations has one root.
pub(crate) fn box_around<R: BoundedError>(
    model: &GridSystem<Disc<R>>,
    near: &[Complex<R>],
) -> Result<Option<Vec<Disc<R>>>> {
    Ok(try_rump_search(model, near)?.map(|inclusion| inclusion.unique_in))
}
