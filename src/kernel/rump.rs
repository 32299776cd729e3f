//! Rump's test for a simple root in a box (paper, Theorem 5.1).

use super::balanced::times_unit;
use super::matrices::{Factored, Preconditioner, is_large_and_sparse};
use crate::Result;
use crate::deflate::{SquareSystem, checked_jacobian, checked_values};
use crate::linalg::SparseRow;
use crate::runtime::{Control, Gather};
use crate::scalar::{Enclosure, Scalar, convert, epsilon, excess_bits};
use crate::system::System;

/// A box with exactly one root, and a tighter one around that root.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inclusion<E> {
    /// The box that holds no other root.
    pub unique_in: Vec<E>,
    /// The enclosure of the root.
    pub root: Vec<E>,
}

/// The outcome of the test on one box.
pub(crate) enum Outcome<R> {
    Proved(R),
    /// Not proved; the box would need about these radii. So that `f64` holds them, they are
    /// counted in units of 2 to the minus [`excess_bits`].
    Needs(Vec<f64>),
    Hopeless,
}

/// Which R a large sparse Jacobian gets. Factors take linear time, and a dense inverse gives narrower sets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inverses {
    Dense,
    /// Factors, as long as a wider box is likely to pass with them.
    Quickest,
    /// Each in turn, for a box that is given.
    Both,
}

/// What the test needs of a system, for a box X around c.
pub(super) struct Samples<'a, E> {
    center: Vec<E>,
    sides: &'a [E],
    /// f(c).
    values: Vec<E>,
    /// J(c), which R inverts.
    at_center: Vec<SparseRow<E>>,
    /// J(X).
    jacobian: Vec<SparseRow<E>>,
}

impl<'a, E: Enclosure> Samples<'a, E> {
    #[inline(never)]
    pub fn of(system: &dyn SquareSystem<E>, center: &[E::Point], sides: &'a [E]) -> Result<Self> {
        let center: Vec<E> = center.iter().map(E::from_point).gather();
        let (values, jacobian) =
            (checked_values(system, &center)?, checked_jacobian(system, sides)?);
        Ok(Self { at_center: checked_jacobian(system, &center)?, center, sides, values, jacobian })
    }

    /// The same for a square input with no interval coefficients, where one shift gives both f(c) and J(c).
    #[inline(never)]
    pub fn of_input(system: &System, center: &[E::Point], sides: &'a [E]) -> Result<Self> {
        let (expansion, coefficients) =
            (system.expansion(1)?, convert::<E>(system.coefficients())?);
        let linear_part = |x: &[E]| {
            system.linear_part(&coefficients, x).unwrap_or_else(|_| expansion.undefined())
        };
        let center: Vec<E> = center.iter().map(E::from_point).gather();
        let (taylor, jacobian) = (linear_part(&center), linear_part(sides).jacobian());
        Ok(Self { center, sides, values: taylor.values(), at_center: taylor.jacobian(), jacobian })
    }
}

/// The limits that R must fit.
#[derive(Clone, Copy)]
pub(super) struct Room<'a> {
    pub control: &'a Control<'a>,
    /// The columns of a dense inverse that are full. Those of the ε are not.
    pub full_columns: usize,
}

/// Encloses `c − R·f(c) + (I − R·J(X))·(X − c)` and looks for it inside the box X.
#[inline(never)]
pub(super) fn test<E: Enclosure>(
    samples: Samples<E>,
    inverses: Inverses,
    room: Option<Room>,
) -> Result<Outcome<Vec<E>>> {
    let Samples { center, sides, values, at_center, jacobian } = samples;
    let is_inside =
        |inner: &[E]| inner.iter().zip(sides).all(|(inner, side)| inner.is_interior_to(side));
    if !is_inside(&center) {
        return Ok(Outcome::Hopeless);
    }
    let offsets: Vec<E> =
        sides.iter().zip(&center).map(|(side, c)| side.clone() - c.clone()).gather();
    let outcome = |correction: Vec<E>, spread: Vec<E>| {
        let image: Vec<E> =
            correction.into_iter().zip(spread).map(|(step, spread)| step + spread).gather();
        let root: Vec<E> =
            image.iter().zip(&center).map(|(offset, c)| c.clone() + offset.clone()).gather();
        match is_inside(&root) {
            true => Outcome::Proved(root),
            false => Outcome::Needs(
                image.iter().map(|x| times_unit(x, excess_bits::<E>()).upper_bound()).gather(),
            ),
        }
    };
    let entries = jacobian.iter().map(Vec::len).sum();
    let bytes = room.map_or(usize::MAX, |room| room.control.limits.memory_bytes);
    if inverses != Inverses::Dense
        && is_large_and_sparse(sides.len(), entries)
        && let Some(factors) = Factored::new(&at_center, bytes)
    {
        let spread = factors.spread(&jacobian, &offsets);
        let contracts =
            spread.iter().zip(&offsets).all(|(inner, outer)| inner.is_interior_to(outer));
        match outcome(factors.correction(&values), spread) {
            Outcome::Needs(_) if inverses == Inverses::Both || !contracts => {}
            outcome => return Ok(outcome),
        }
    }
    if let Some(Room { control, full_columns: n }) = room {
        control.check_matrix::<[f64; 8]>(n, n)?;
        control.check_work(entries, n)?;
    }
    Ok(match Preconditioner::new(&at_center) {
        Some(inverse) => outcome(inverse.correction(&values), inverse.spread(&jacobian, &offsets)),
        None => Outcome::Hopeless,
    })
}

/// The room that ε-inflation adds to what an attempt needed, as a share of that.
#[derive(Clone, Copy)]
pub(crate) enum Margin {
    /// As much again, which passes in the fewest attempts. For boxes as wide as rounding errors.
    Ample,
    /// A little, and more after each failure. For boxes whose width is the answer.
    Tight,
}

impl Margin {
    /// One share for each attempt.
    fn shares(self) -> impl Iterator<Item = f64> {
        /// Radii that have doubled this often without success will not settle.
        const DOUBLINGS: usize = 12;
        /// Each attempt nears the narrowest box that passes by a fixed factor, so each share gets a few.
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

/// Tries to prove that a square system has exactly one root in a box, and that it is simple.
///
/// On success, returns an enclosure of that root. With interval coefficients this holds for
/// every system in them. A real box is searched for real roots only. `None` proves nothing.
///
/// ```
/// use multizero::{Evaluator, System, rump_test, scalar::Interval};
/// let system = Evaluator::<Interval>::new(&"x^2 - 2".parse::<System>()?)?;
/// assert!(rump_test(&system, &[Interval::new(1.3, 1.5)]).is_some());
/// assert!(rump_test(&system, &[Interval::new(-2.0, 3.0)]).is_none());
/// # Ok::<(), multizero::Error>(())
/// ```
pub fn rump_test<E: Enclosure>(system: &impl SquareSystem<E>, sides: &[E]) -> Option<Vec<E>> {
    try_rump_test(system, sides).ok().flatten()
}

/// [`rump_test`], with errors.
///
/// # Errors
/// [`Error::Invalid`](crate::Error::Invalid) if the box, the values or the Jacobian do not have the system's dimension.
pub fn try_rump_test<E: Enclosure>(
    system: &impl SquareSystem<E>,
    sides: &[E],
) -> Result<Option<Vec<E>>> {
    let center: Vec<E::Point> = sides.iter().map(E::midpoint).gather();
    Ok(match test(Samples::of(system, &center, sides)?, Inverses::Both, None)? {
        Outcome::Proved(root) => Some(root),
        _ => None,
    })
}

/// Runs [`rump_test`] on growing boxes around an approximate root.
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
/// As for [`try_rump_test`].
#[inline(never)]
pub fn try_rump_search<E: Enclosure>(
    system: &impl SquareSystem<E>,
    near: &[E::Point],
) -> Result<Option<Inclusion<E>>> {
    let least: Vec<f64> = near.iter().map(|x| least_radius::<E>(x.magnitude())).gather();
    let attempt = |radii: &[f64]| {
        let unique_in: Vec<E> = near
            .iter()
            .zip(radii)
            .map(|(x, &radius)| {
                E::from_point(x) + times_unit(&E::symmetric(radius), -excess_bits::<E>())
            })
            .gather();
        Ok(match test(Samples::of(system, near, &unique_in)?, Inverses::Quickest, None)? {
            Outcome::Proved(root) => Outcome::Proved(Inclusion { unique_in, root }),
            Outcome::Needs(radii) => Outcome::Needs(radii),
            Outcome::Hopeless => Outcome::Hopeless,
        })
    };
    inflate(&least, Margin::Ample, attempt)
}

/// A few units in the last place of a coordinate of this size.
pub(crate) fn least_radius<T: Scalar>(size: f64) -> f64 {
    let epsilon = if T::EPSILON > 0.0 { epsilon::<T>() } else { 1e-40 };
    8.0 * epsilon * size.max(epsilon)
}
