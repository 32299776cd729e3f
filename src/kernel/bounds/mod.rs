//! The claim `exact` without a multiplication table: an upper and a lower bound on the multiplicity are equal.
//!
//! The upper bound is the size of the basis modulo a prime. The lower one comes from the orders of the
//! equations, from exact power series along a curve, from an exact standard basis, or in the plane from many primes.

mod plane;

use dashu_int::UBig;

use super::field::Embedding;
use crate::Result;
use crate::local::standard_basis::local_equations::{self, converted, exactly};
use crate::local::standard_basis::{
    Coefficients, Fractions, Scalars, SquareRootField, Trace, hilbert_in_quickest_coordinates,
};
use crate::local::{Budgets, Equation, Facts, PrimalBasis, Staircase};
use crate::runtime::Control;
use crate::scalar::{Algebraic, Number, Rational, Scalar};
use crate::system::{Monomial, System};
use plane::PlaneCurves;

/// A run in exact numbers takes at least this many times the work of the same run modulo a prime.
const LEAST_COST_OF_EXACT_NUMBERS: u64 = 10;

/// The same for a run modulo the several primes that [`PlaneCurves`] takes at once.
const COST_OF_SEVERAL_PRIMES: u64 = 3;

/// An exact run that will probably fail still gets one of this many parts of the work that is spent anyway.
/// Other coordinates can make it far quicker than expected.
const PARTS_FOR_A_TRIAL: u64 = 8;

/// The basis of the local ring at a point of fractions or square roots; `None` unless the point is a root of
/// a multiplicity up to `most`, and the bounds meet.
pub(super) fn basis_at_point(
    system: &System,
    point: &[Number],
    most: usize,
    facts: &Facts,
    control: &Control,
) -> Result<Option<Staircase>> {
    let budgets = Budgets { multiplicity: most, ..Budgets::within(control) };
    let Some(primal) = facts.primal_basis(system, point, budgets)? else { return Ok(None) };
    let equations = exactly(system, point, facts, control)?;
    let is_reached = if let Some(equations) = converted(&equations, &Rational::from_number) {
        is_reached_in_fractions(system, equations, &primal, control)?
    } else if let Some(roots) = SquareRootField::of(system.coefficients().chain(point))
        && let Some(equations) = roots.equations(&equations)
    {
        is_reached_in_field(system, equations, &primal, control)? && !roots.field.has_failed()
    } else {
        false
    };
    staircase_if(is_reached, system, &primal, control)
}

/// The same at an algebraic point.
pub(super) fn basis_in_field(
    system: &System,
    point: &Embedding,
    most: usize,
    control: &Control,
) -> Result<Option<Staircase>> {
    let budgets = Budgets { multiplicity: most, ..Budgets::within(control) };
    let Some(primal) = point.primal_basis(system, budgets)? else { return Ok(None) };
    let is_reached = is_reached_in_field(system, point.equations(system)?, &primal, control)?;
    point.require_inverses()?;
    staircase_if(is_reached, system, &primal, control)
}

fn staircase_if(
    is_reached: bool,
    system: &System,
    primal: &PrimalBasis,
    control: &Control,
) -> Result<Option<Staircase>> {
    let n = system.variables().len();
    control.check_matrix::<[usize; 16]>(n, primal.basis.len())?;
    Ok(is_reached.then(|| Staircase::from_basis(n, &primal.basis)).flatten())
}

fn is_reached_in_fractions(
    system: &System,
    equations: Vec<Equation<Rational>>,
    primal: &PrimalBasis,
    control: &Control,
) -> Result<bool> {
    is_reached(system, equations, primal, control, &|rows, trace| {
        let (hilbert, prime) = (primal.hilbert(), system.residues().0);
        let exactly =
            |budget: &Control| has_hilbert(&Fractions, rows, &hilbert, trace, budget, control);
        let is_plane = system.variables().len() == 2;
        let Some(curves) = is_plane.then(|| PlaneCurves::new(rows, prime)).flatten() else {
            return exactly(control);
        };
        let work = COST_OF_SEVERAL_PRIMES * trace.work * curves.runs as u64;
        if !control.affords(work) {
            return exactly(control);
        }
        Ok(exactly(&control.for_work(work / PARTS_FOR_A_TRIAL))?
            || curves.have_hilbert(&hilbert, &trace.order, prime, control)?)
    })
}

/// The caller must check that no division in the field has failed.
fn is_reached_in_field(
    system: &System,
    equations: Vec<Equation<Algebraic>>,
    primal: &PrimalBasis,
    control: &Control,
) -> Result<bool> {
    is_reached(system, equations, primal, control, &|rows, trace| {
        has_hilbert(&Scalars::default(), rows, &primal.hilbert(), trace, control, control)
    })
}

type AtSpecialCone<'a, T> = &'a dyn Fn(&[Equation<T>], &Trace) -> Result<bool>;

/// Whether the exact equations have the Hilbert function of their image. If neither the breadth nor the orders
/// settle that, `otherwise` gets their echelon form.
#[inline(never)]
fn is_reached<T: Scalar>(
    system: &System,
    equations: Vec<Equation<T>>,
    primal: &PrimalBasis,
    control: &Control,
    otherwise: AtSpecialCone<T>,
) -> Result<bool> {
    let (n, multiplicity) = (system.variables().len(), primal.basis.len());
    if !local_equations::vanish(&equations) {
        return Ok(false);
    }
    match (primal.hilbert().get(1), &primal.trace) {
        (None, _) => Ok(true),
        (Some(1), _) => Ok(reaches_by_weights(&equations, &primal.weights, multiplicity)
            || reaches_by_weights(&equations, &vec![1; n], multiplicity)
            // An exact kernel vector may have far longer numbers than the factors of the Jacobian.
            || (multiplicity == 2 && PrimalBasis::breadth(&equations, n) > 0)
            || PrimalBasis::of_breadth_one(&equations, n, multiplicity, control)?
                .is_some_and(|exact| exact.basis.len() == multiplicity)),
        (Some(_), Some(trace)) => {
            let rows = local_equations::echelon(equations, control)?;
            let of_cone = local_equations::hilbert_of_cone(&rows, n, multiplicity);
            Ok(of_cone == Some(primal.hilbert()) || otherwise(&rows, trace)?)
        }
        (Some(_), None) => Ok(false),
    }
}

/// Whether an exact standard basis gives this Hilbert function within the budget.
#[inline(never)]
fn has_hilbert<C: Coefficients<Factor: Scalar>>(
    coefficients: &C,
    rows: &[Equation<C::Factor>],
    hilbert: &[usize],
    trace: &Trace,
    budget: &Control,
    control: &Control,
) -> Result<bool> {
    let budget = match budget.affords(LEAST_COST_OF_EXACT_NUMBERS * trace.work) {
        true => *budget,
        false => budget.for_work(trace.work / PARTS_FOR_A_TRIAL),
    };
    let run = |budget: &Control| {
        let most = hilbert.iter().sum();
        hilbert_in_quickest_coordinates(coefficients, rows, &trace.order, most, budget)
    };
    Ok(control.attempt_within(&budget, run)?.flatten().as_deref() == Some(hilbert))
}

/// With any positive weights wₖ, a square system's multiplicity is at least the product of its weighted orders over Π wₖ.
fn reaches_by_weights<T>(
    equations: &[Equation<T>],
    weights: &[usize],
    multiplicity: usize,
) -> bool {
    let weight = |monomial: &Monomial| -> u128 {
        monomial.powers().map(|(k, exponent)| weights[k] as u128 * u128::from(exponent)).sum()
    };
    let order =
        |equation: &Equation<T>| equation.iter().map(|term| weight(term.0)).min().unwrap_or(0);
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
        basis_at_point(&system, &origin, 1000, &Facts::default(), &Control::new(&limits))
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
    fn a_special_cone_takes_an_exact_standard_basis() {
        assert_eq!(hilbert("x^3 - y*z; y^3 - x*z; z^3 - x*y"), Some(vec![1, 3, 3, 3, 1]));
        assert_eq!(hilbert("(x - sqrt(2)*y)^2; x^2 - 2*y^2 + y^3"), Some(vec![1, 2, 1, 1, 1]));
        assert_eq!(hilbert("(x - i*y)^2; x*(x - i*y)^2 + y^4"), Some(vec![1, 2, 2, 2, 1]));
    }

    #[test]
    fn a_point_that_is_no_root_is_left_alone() {
        assert_eq!(hilbert("x^2 - 1; y^2"), None);
    }

    #[test]
    fn the_basis_of_another_system_is_not_reached() {
        let (limits, facts, origin) = (Limits::default(), Facts::default(), [0.into(), 0.into()]);
        let control = &Control::new(&limits);
        // An unlucky prime turns the second system into the first.
        let [image, system] = ["x^2; x*y; y^4", "x^2 + 5*y^3; x*y + 5*x^2; y^4 + 5*y^2"]
            .map(|text| text.parse::<System>().unwrap());
        let primal =
            facts.primal_basis(&image, &origin, Budgets::within(control)).unwrap().unwrap();
        let reaches = |system: &System| {
            let equations = exactly(system, &origin, &facts, control).unwrap();
            is_reached_in_fractions(
                system,
                converted(&equations, &Rational::from_number).unwrap(),
                &primal,
                control,
            )
        };
        assert!(reaches(&image).unwrap() && !reaches(&system).unwrap());
    }

    #[test]
    fn weights_do_not_reach_above_the_multiplicity() {
        let (system, limits) = ("x^2 - y; y^3".parse::<System>().unwrap(), Limits::default());
        let equations =
            exactly(&system, &[0.into(), 0.into()], &Facts::default(), &Control::new(&limits))
                .unwrap();
        assert!(reaches_by_weights(&equations, &[1, 2], 6));
        for weights in [[1, 1], [1, 2], [1, 3], [2, 3], [0, 1]] {
            assert!(!reaches_by_weights(&equations, &weights, 7));
        }
    }
}
