//! The equations of the singular points of a hypersurface or a curve.

use crate::runtime::Control;
use crate::scalar::{Function, Number};
use crate::system::{Polynomial, System, gradient, tangent};
use crate::{Error, Result};

/// A square system that has each singular point as a root, and a larger one that has no other roots.
///
/// At a branch point, a derivative that is not zero does not show that the set is smooth: `y - x^(2/3)` has a cusp at the
/// origin, although its derivative by y is 1. So in the larger system each derivative is multiplied by a factor that
/// vanishes at the branch points, and only the input's own equations can exclude these.
///
/// Saved certificates are about the square system, so it is a part of the report format.
pub(crate) fn singular_locus(system: &System, control: &Control) -> Result<(System, System)> {
    let (own, n) = (system.formulas(), system.variables().len());
    let (square, derivatives) = if own.len() == 1 {
        let gradient = gradient(system)?;
        (gradient.clone(), gradient)
    } else if own.len() + 1 == n {
        // The direction has irregular weights, so that in practice no line in a curve is normal to it.
        let weight =
            |k: i64| Polynomial::constant(Number::from(97 + k * (31 + 17 * k)) / 97.into());
        let tangent = tangent(system, control)?;
        let along =
            tangent.iter().zip(0..).fold(Polynomial::zero(), |sum, (t, k)| sum + t * &weight(k));
        ([own, &[along]].concat(), tangent)
    } else {
        return Err(Error::Invalid(format!(
            "singular points are found for one equation, or for one fewer than variables, but there are {} in {n} variable(s)",
            own.len()
        )));
    };
    let factor = zero_at_branch_points(system);
    let all = own.iter().cloned().chain(derivatives.iter().map(|derivative| derivative * &factor));
    Ok((system.with_equations(square)?, system.with_equations(all.collect())?))
}

/// The product of the arguments of all logarithms and positive fractional powers. A negative power has a pole instead.
fn zero_at_branch_points(system: &System) -> Polynomial {
    let (program, mut product) = (system.program(), Polynomial::constant(Number::from(1)));
    for (_, function, argument) in program.written_calls() {
        if matches!(function, Function::Log | Function::Power(1.., _)) {
            product *= Polynomial::variable(argument);
        }
    }
    product
}
