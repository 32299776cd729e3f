//! Rump's test for a simple root in a box (paper, Theorem 5.1).

use super::balanced::times_unit;
use super::matrices::{Factored, Preconditioner, is_large_and_sparse};
use crate::Result;
use crate::deflate::{SquareSystem, checked_jacobian, checked_values};
use crate::linalg::{Backends, SparseRow};
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Enclosure};
use crate::system::System;

/// The outcome of the test on one box.
pub(crate) enum Outcome<R> {
    Proved(R),
    /// Not proved; the box would need about these radii. So that `f64` holds them, they are
    /// counted in units of 2 to the minus [excess bits](Arithmetic::excess_bits).
    Needs(Vec<f64>),
    Hopeless,
}

/// How the approximate inverse R of a large sparse Jacobian is computed. Sparse factors take linear time, and a dense
/// inverse gives narrower enclosures.
#[derive(Clone, Copy)]
pub(super) enum Inverses<'a> {
    Dense,
    /// Sparse factors, or else a backend's inverse, as long as the test is likely to pass with them on a wider box.
    Quickest(Option<&'a Backends>),
    /// Sparse factors and then the dense inverse, for a box that cannot be widened.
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

    /// The same for a square input, where one Taylor shift gives both f(c) and J(c).
    #[inline(never)]
    pub fn of_input(
        arithmetic: Arithmetic<E>,
        system: &System,
        center: &[E::Point],
        sides: &'a [E],
    ) -> Result<Self> {
        let (expansion, coefficients) =
            (system.linear_expansion()?, arithmetic.convert(system.coefficients())?);
        let linear_part = |x: &[E]| {
            system.linear_part(&coefficients, x).unwrap_or_else(|_| expansion.undefined())
        };
        let center: Vec<E> = center.iter().map(E::from_point).gather();
        let (taylor, jacobian) = (linear_part(&center), linear_part(sides).jacobian());
        Ok(Self { center, sides, values: taylor.values(), at_center: taylor.jacobian(), jacobian })
    }
}

/// The limits on time and memory for computing R.
#[derive(Clone, Copy)]
pub(super) struct InverseLimits<'a> {
    pub control: &'a Control<'a>,
    /// The number of full columns in a dense inverse. The columns of the ε are sparse.
    pub full_columns: usize,
}

/// Encloses `c − R·f(c) + (I − R·J(X))·(X − c)`, and tests whether it lies in the interior of the box X.
#[inline(never)]
pub(super) fn test<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    samples: Samples<E>,
    inverses: Inverses,
    room: Option<InverseLimits>,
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
                image
                    .iter()
                    .map(|x| times_unit(x, arithmetic.excess_bits()).upper_bound())
                    .gather(),
            ),
        }
    };
    let entries = jacobian.iter().map(Vec::len).sum();
    let bytes = room.map_or(usize::MAX, |room| room.control.limits.memory_bytes);
    let contracts = |spread: &[E]| {
        spread.iter().zip(&offsets).all(|(inner, outer)| inner.is_interior_to(outer))
    };
    if !matches!(inverses, Inverses::Dense)
        && is_large_and_sparse(sides.len(), entries)
        && let Some(factors) = Factored::new(&at_center, bytes)
    {
        let spread = factors.spread(&jacobian, &offsets);
        let contracts = contracts(&spread);
        match outcome(factors.correction(&values), spread) {
            Outcome::Needs(_) if matches!(inverses, Inverses::Both) || !contracts => {}
            outcome => return Ok(outcome),
        }
    }
    if let Some(InverseLimits { control, full_columns: n }) = room {
        control.check_matrix::<[f64; 8]>(n, n)?;
        control.check_elimination(entries, n)?;
    }
    if let Inverses::Quickest(Some(backends)) = inverses
        && let Some(inverse) = Preconditioner::by_backend(&at_center, backends)
    {
        let spread = inverse.spread(&jacobian, &offsets);
        if contracts(&spread) {
            return Ok(outcome(inverse.correction(&values), spread));
        }
    }
    let inverse = match inverses {
        Inverses::Dense => Preconditioner::new(&at_center),
        _ => Preconditioner::for_box(&at_center, &offsets),
    };
    Ok(match inverse {
        Some(inverse) => outcome(inverse.correction(&values), inverse.spread(&jacobian, &offsets)),
        None => Outcome::Hopeless,
    })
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
    Ok(
        match test(
            Arithmetic::of(sides),
            Samples::of(system, &center, sides)?,
            Inverses::Both,
            None,
        )? {
            Outcome::Proved(root) => Some(root),
            _ => None,
        },
    )
}

/// The test on a box around this centre. If it fails, returns the radii that the box would need.
pub(crate) fn attempt_on_box<E: Enclosure>(
    system: &dyn SquareSystem<E>,
    center: &[E::Point],
    sides: &[E],
) -> Result<Outcome<Vec<E>>> {
    let samples = Samples::of(system, center, sides)?;
    test(Arithmetic::of(center).cast(), samples, Inverses::Quickest(None), None)
}
