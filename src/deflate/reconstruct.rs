//! The rational or Gaussian rational root behind a refined one.

use super::Structure;
use super::refine::Refiner;
use crate::Result;
use crate::control::Control;
use crate::dual::ExactRoot;
use crate::linalg::{Builtin, Dense};
use crate::poly::{Scaled, times_power_of_two};
use crate::scalar::{Complex, Number, Precision, Rational, Scalar, Wide, convert, exact_values};

/// Above this multiplicity, refining to 448 bits costs more than it is likely to find.
const WIDE_MULTIPLICITY: usize = 64;

/// Tries the simplest fractions near the point, then those near the point refined to 448 bits,
/// which finds denominators of up to some 55 digits. The result has passed [`ExactRoot::new`].
pub(crate) fn rational_root<T: Precision>(
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    let system = structure.system();
    if let Some(point) = &structure.exact_point {
        return Ok(Some(point.clone()));
    }
    if !Number::span_exact_field(system.coefficients()) {
        return Ok(None);
    }
    let point = exact_values(structure.point())?;
    let found = simplest_root(structure, &point, structure.accuracy.max(T::EPSILON), control)?;
    if found.is_some()
        || structure.multiplicity() > WIDE_MULTIPLICITY
        || !system.coefficients().all(Number::is_gaussian)
    {
        return Ok(found);
    }
    let start = convert::<Complex<Wide>>(&point)?;
    let scaled = Scaled::new(system, structure.units.variables.clone(), &start)?;
    let refiner = Refiner { scaled: &scaled, plan: &structure.plan, control };
    let refined =
        refiner.run(Dense::of::<Builtin>(), &scaled.units.to_scaled(&start), 1, |_| true)?;
    let accuracy = refined.error.max(1e6 * Wide::EPSILON);
    if accuracy > T::EPSILON {
        return Ok(None);
    }
    simplest_root(
        structure,
        &exact_values(&scaled.units.to_original(&refined.point))?,
        accuracy,
        control,
    )
}

fn simplest_root<T: Precision>(
    structure: &Structure<T>,
    point: &[Number],
    accuracy: f64,
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    // The accuracy is an estimate, so a wider and a narrower guess are both tried.
    for slack in [1e2, 1.0, 1e-2] {
        let simplest = |(x, &unit): (&Number, &i32)| {
            let radius = Rational::from_f64(
                slack * accuracy * times_power_of_two(1f64, unit.into()).max(x.magnitude()),
            );
            x.map_parts(|part| part.simplest_within(&radius))
        };
        let guess: Vec<Number> =
            point.iter().zip(&structure.units.variables).map(simplest).collect();
        if ExactRoot::new(structure.system(), &guess, control)?.is_some() {
            return Ok(Some(guess));
        }
    }
    Ok(None)
}
