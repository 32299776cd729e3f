//! Whether a tolerance explains a structure in the user's own units.
//!
//! A search pools the tolerance over equations and degrees. In very unequal units, that can allow a change which is far
//! larger than the user meant.

use crate::Result;
use crate::local::{Structure, apply_dual};
use crate::scalar::{Arithmetic, Complex, Enclosure, Interval, Precision, max_magnitude};

/// A structure may need this many times the change that the tolerance makes to a Taylor coefficient. The dual basis
/// combines several, and refinement does not seek the least change.
const MOST_POOLED: f64 = 1024.0;

/// False if the structure needs a far larger change of the Taylor coefficients than the tolerance and the intervals make.
#[inline(never)]
pub(super) fn is_plausible<T: Precision>(structure: &Structure<T>, tolerance: Option<f64>) -> bool {
    let excess = || -> Result<f64> {
        let (system, table, taylor) =
            (structure.system(), &structure.ring.table, structure.taylor()?);
        let forms = table.monomial_forms(taylor.expansion);
        let changes = apply_dual(&forms, table.multiplicity(), &taylor);
        let needed = max_magnitude(changes.iter().flatten().map(|change| &change.1));

        let family = tolerance.map_or_else(|| system.clone(), |tolerance| system.within(tolerance));
        let point = structure.exact_coordinates()?;
        let moved =
            family.taylor::<Complex<Interval>>(Arithmetic::fixed(), &point, structure.depth())?;
        let radius = |value: &Complex<Interval>| {
            (*value - Complex::<Interval>::from_point(&value.midpoint())).upper_bound()
        };
        Ok(needed / moved.rows.iter().flatten().map(|term| radius(&term.1)).fold(0.0, f64::max))
    };
    !excess().is_ok_and(|excess| excess > MOST_POOLED)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analyzer::Analyzer;

    #[test]
    fn a_double_root_is_plausible_only_near_the_tolerance_that_it_needs() {
        let system = "x^2 - 2*x + 1.000001".parse().unwrap();
        let double = Analyzer::<f64>::new().tolerance(1e-5).structure(&system, &[1.0]).unwrap();
        assert!(is_plausible(&double, Some(1e-7)) && !is_plausible(&double, Some(1e-11)));
    }
}
