//! A cheap argument that the roots near a point are isolated, however flat the equations look.
//!
//! Suppose that some variables take only finitely many values at the roots near the point, and that an
//! equation has just one more variable. Unless it can vanish for every value of that one, it leaves
//! finitely many values of it too. One equation in one variable is the simplest case.

use num_traits::Zero;

use crate::runtime::{Gather, sorted_set};
use crate::scalar::Number;
use crate::search::request::Request;
use crate::system::{Polynomial, System, atom_of};

/// An analytic equation is tested at these offsets from the point, as fractions of the reach. They
/// are in no simple ratio.
const TEST_SHARES: [f64; 3] = [0.9, -0.53, 0.31];

/// Whether that argument covers all variables. It fails under a tolerance, which may change the form of the equations.
pub(crate) fn has_isolated_roots(request: Request) -> bool {
    let (system, reach) = (request.system, request.widest_reach());
    let around = request.point.iter().zip(&reach).map(|(x, &distance)| x.widened(distance));
    let Some(sides) = around.gather::<Option<Vec<_>>>().filter(|_| request.tolerance.is_none())
    else {
        return false;
    };
    let mut open: Vec<(&Polynomial, Vec<usize>)> =
        system.formulas().iter().zip(variables_of_each(system)).gather();
    let mut is_finite = vec![false; sides.len()];
    loop {
        let mut has_grown = false;
        open.retain(|(formula, variables)| {
            let new: Vec<usize> =
                variables.iter().copied().filter(|&k| !is_finite[k]).take(2).gather();
            let [k] = new[..] else { return !new.is_empty() };
            let is_constraint = match formula.variables().into_iter().any(|k| atom_of(k).is_some())
            {
                true => has_nonzero_value(request, formula, k, &sides, reach[k]),
                false => has_nonzero_coefficient(formula, k, &sides),
            };
            is_finite[k] = is_constraint;
            has_grown |= is_constraint;
            false
        });
        if !has_grown {
            return !is_finite.contains(&false);
        }
    }
}

/// The variables of each equation, with those inside its brackets and calls.
fn variables_of_each(system: &System) -> Vec<Vec<usize>> {
    let union = |operands: Vec<usize>, of_atoms: &[Vec<usize>]| {
        let of = |k: usize| atom_of(k).map_or_else(|| vec![k], |j| of_atoms[j].clone());
        sorted_set(operands.into_iter().flat_map(of).gather())
    };
    let mut of_atoms = Vec::new();
    for atom in system.program().written() {
        of_atoms.push(union(atom.operands(), &of_atoms));
    }
    let of_formula = |f: &Polynomial| union(f.variables(), &of_atoms);
    system.formulas().iter().map(of_formula).gather()
}

/// Whether some power of variable `k` has a coefficient with no zero on the box.
fn has_nonzero_coefficient(polynomial: &Polynomial, k: usize, sides: &[Number]) -> bool {
    let mut coefficients = vec![Polynomial::zero(); polynomial.degree() + 1];
    for (monomial, value) in polynomial.terms() {
        coefficients[monomial.exponent(k) as usize]
            .add_term(monomial.with_exponent(k, 0), value.clone());
    }
    // The highest powers mostly have the shortest coefficients.
    coefficients.iter().rev().any(|part| !part.evaluate(sides).contains(&Number::zero()))
}

/// Whether, for some value of variable `k`, the equation has no zero on the rest of the box.
fn has_nonzero_value(
    Request { system, point, .. }: Request,
    formula: &Polynomial,
    k: usize,
    sides: &[Number],
    reach: f64,
) -> bool {
    let Ok(equation) = system.with_equations(vec![formula.clone()]) else { return false };
    TEST_SHARES.into_iter().any(|share| {
        let mut sides = sides.to_vec();
        sides[k] = &point[k] + &Number::from(share * reach);
        equation.has_no_root_in(&sides)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::request::with_request;

    fn is_isolated(text: &str, at: &[f64]) -> bool {
        with_request(text, at, has_isolated_roots)
    }

    #[test]
    fn a_triangular_system_has_isolated_roots() {
        assert!(is_isolated("(x - 1)^100", &[0.95]) && is_isolated("(x - sin(x))^30", &[0.0]));
        assert!(is_isolated("(1e-150*y - x)^2 - 5; (x^2 - 5)^2", &[-2.2, 0.0]));
        assert!(is_isolated("x - 1; x*y^90", &[1.0, 0.0]));
    }

    #[test]
    fn a_curve_is_never_ruled_out() {
        for text in ["x; x*y", "x - 1/100; (100*x - 1)*y", "x; x*sin(y)", "x - y; x^2 - y^2"] {
            assert!(!is_isolated(text, &[0.0, 0.0]), "{text}");
        }
        assert!(!is_isolated("sin(x)^2 + cos(x)^2 - 1", &[0.5]));
    }
}
