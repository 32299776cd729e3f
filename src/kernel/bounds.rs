//! The claim `exact` without a multiplication table: an upper and a lower bound on the multiplicity are equal.
//!
//! The upper bound is the size of the basis modulo a prime. The lower one comes from the orders of the
//! equations, or from exact power series along a curve.

use dashu_int::UBig;

use crate::Result;
use crate::local::standard_basis::local_equations;
use crate::local::{Budgets, Equation, Facts, PrimalBasis, Staircase};
use crate::runtime::Control;
use crate::scalar::Number;
use crate::system::{Monomial, System};

/// The basis of the local ring at the point; `None` unless the point is a root and the bounds meet.
pub(super) fn basis(
    system: &System,
    point: &[Number],
    facts: &Facts,
    control: &Control,
) -> Result<Option<Staircase>> {
    let budgets = Budgets { forms: control, curve: control, equations: None };
    let Some(primal) = facts.primal_basis(system, point, budgets)? else { return Ok(None) };
    let (equations, n) = (local_equations::exactly(system, point, control)?, point.len());
    let (hilbert, multiplicity) = (primal.hilbert(), primal.basis.len());
    if !local_equations::vanish(&equations) {
        return Ok(None);
    }
    let is_reached = match hilbert.get(1) {
        None => true,
        Some(1) => {
            reaches_by_weights(&equations, &primal.weights, multiplicity)
                || PrimalBasis::of_breadth_one(&equations, n, multiplicity, control)?
                    .is_some_and(|exact| exact.basis.len() == multiplicity)
        }
        Some(_) => {
            local_equations::hilbert_of_cone(
                &local_equations::echelon(equations, control)?,
                n,
                multiplicity,
            ) == Some(hilbert)
        }
    };
    control.check_matrix::<[usize; 16]>(n, multiplicity)?;
    Ok(is_reached.then(|| Staircase::from_basis(n, &primal.basis)).flatten())
}

/// With any positive weights wₖ, a square system's multiplicity is at least the product of its weighted orders over Π wₖ.
fn reaches_by_weights(
    equations: &[Equation<Number>],
    weights: &[usize],
    multiplicity: usize,
) -> bool {
    let weight = |monomial: &Monomial| -> u128 {
        monomial.powers().map(|(k, exponent)| weights[k] as u128 * u128::from(exponent)).sum()
    };
    let order =
        |equation: &Equation<Number>| equation.iter().map(|term| weight(term.0)).min().unwrap_or(0);
    let orders: UBig = equations.iter().map(|equation| UBig::from(order(equation))).product();
    let volume: UBig = weights.iter().map(|&weight| UBig::from(weight)).product();
    equations.len() == weights.len() && !volume.is_zero() && orders >= volume * multiplicity
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Limits;

    fn hilbert(text: &str) -> Option<Vec<usize>> {
        let (system, limits) = (text.parse::<System>().unwrap(), Limits::default());
        let origin = vec![0.into(); system.variables().len()];
        basis(&system, &origin, &Facts::default(), &Control::new(&limits))
            .unwrap()
            .map(|staircase| staircase.hilbert())
    }

    #[test]
    fn each_lower_bound_is_reached_somewhere() {
        assert_eq!(hilbert("x^2 - y; y^2 - z + z^2; z^2"), Some(vec![1; 8]));
        assert_eq!(hilbert("y - x - x^2; y^2 - (x + x^2)^2 + x^90"), Some(vec![1; 90]));
        assert_eq!(
            hilbert("x + y + z + x^2; x + y + z + y^2; x + y + z + z^2"),
            Some(vec![1, 2, 1])
        );
    }

    #[test]
    fn a_special_cone_and_a_point_that_is_no_root_are_left_alone() {
        assert_eq!(hilbert("x^3 - y*z; y^3 - x*z; z^3 - x*y"), None);
        assert_eq!(hilbert("x^2 - 1; y^2"), None);
    }

    #[test]
    fn weights_do_not_reach_above_the_multiplicity() {
        let (system, limits) = ("x^2 - y; y^3".parse::<System>().unwrap(), Limits::default());
        let equations =
            local_equations::exactly(&system, &[0.into(), 0.into()], &Control::new(&limits))
                .unwrap();
        assert!(reaches_by_weights(&equations, &[1, 2], 6));
        for weights in [[1, 1], [1, 2], [1, 3], [2, 3], [0, 1]] {
            assert!(!reaches_by_weights(&equations, &weights, 7));
        }
    }
}
