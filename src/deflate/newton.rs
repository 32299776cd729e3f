//! Square systems as functions, and Newton's step on them.

use crate::linalg::{Elimination, SparseRow};
use crate::scalar::{Scalar, add_multiple, max_magnitude};
use crate::{Error, Result};

/// As many differentiable equations as unknowns, evaluated in the scalar `S`.
///
/// For an [`Enclosure`](crate::scalar::Enclosure), both methods must enclose their values over the whole box.
pub trait SquareSystem<S> {
    /// The number of unknowns and of equations.
    fn dimension(&self) -> usize;

    /// The values at a point with [`dimension`](Self::dimension) coordinates.
    fn values(&self, point: &[S]) -> Vec<S>;

    /// The rows of the Jacobian matrix there.
    fn jacobian(&self, point: &[S]) -> Vec<SparseRow<S>>;
}

fn check_count(what: &str, count: usize, dimension: usize) -> Result<()> {
    if count != dimension {
        return Err(Error::Invalid(format!(
            "{what} is {count}, but the system's dimension is {dimension}"
        )));
    }
    Ok(())
}

/// The values, if they and the point have the system's dimension.
pub(crate) fn checked_values<S>(system: &dyn SquareSystem<S>, point: &[S]) -> Result<Vec<S>> {
    check_count("the number of coordinates", point.len(), system.dimension())?;
    let values = system.values(point);
    check_count("the number of values", values.len(), point.len()).map(|()| values)
}

/// The Jacobian, if it and the point have the system's dimension.
#[inline(never)]
pub(crate) fn checked_jacobian<S>(
    system: &dyn SquareSystem<S>,
    point: &[S],
) -> Result<Vec<SparseRow<S>>> {
    let size = system.dimension();
    check_count("the number of coordinates", point.len(), size)?;
    let rows = system.jacobian(point);
    check_count("the number of the Jacobian's rows", rows.len(), size)?;
    for (i, row) in rows.iter().enumerate() {
        if let Some((j, _)) = row.iter().find(|entry| entry.0 >= size) {
            return Err(Error::Invalid(format!(
                "row {i} of the Jacobian has the column {j}, but the system's dimension is {size}"
            )));
        }
    }
    Ok(rows)
}

/// Newton's step on the equations that get a pivot, and the number of those equations.
pub(crate) fn newton_step<S: Scalar>(
    values: &[S],
    jacobian: &[SparseRow<S>],
    unknowns: usize,
) -> (Vec<S>, usize) {
    let elimination = Elimination::complete(jacobian, unknowns, 0.0, unknowns);
    (elimination.step(values), elimination.rank())
}

/// The iterates of Newton's method after `start`. They end at a singular Jacobian, an overflow or a
/// dimension mismatch, which [`try_newton`] reports as an error; otherwise take as many as you need.
///
/// ```
/// use multizero::{Evaluator, System, newton};
/// let system: System = "x^2 - 2".parse()?;
/// let root = newton(&Evaluator::<f64>::new(&system)?, &[1.5]).nth(5).unwrap();
/// assert!((root[0] - 2f64.sqrt()).abs() < 1e-15);
/// # Ok::<(), multizero::Error>(())
/// ```
pub fn newton<S: Scalar>(
    system: &impl SquareSystem<S>,
    start: &[S],
) -> impl Iterator<Item = Vec<S>> {
    try_newton(system, start).map_while(Result::ok)
}

/// [`newton`], with errors.
///
/// # Errors
/// The last item is [`Error::Invalid`] if the point, the values or the Jacobian do not have the
/// system's dimension.
pub fn try_newton<S: Scalar>(
    system: &impl SquareSystem<S>,
    start: &[S],
) -> impl Iterator<Item = Result<Vec<S>>> {
    let mut point = Some(start.to_vec());
    std::iter::from_fn(move || {
        let next = next_iterate(system, point.take()?).transpose()?;
        point = next.as_ref().ok().cloned();
        Some(next)
    })
}

pub(super) fn next_iterate<S: Scalar>(
    system: &dyn SquareSystem<S>,
    mut point: Vec<S>,
) -> Result<Option<Vec<S>>> {
    let (jacobian, values) = (checked_jacobian(system, &point)?, checked_values(system, &point)?);
    let (step, rank) = newton_step(&values, &jacobian, point.len());
    add_multiple(&mut point, &S::one(), &step);
    Ok((rank == point.len() && max_magnitude(&point).is_finite()).then_some(point))
}
