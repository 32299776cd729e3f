//! Bounds on the multiplicity that cost no integration.

use super::run::Reach;
use crate::Error;
use crate::runtime::{Control, Gather};
use crate::scalar::Scalar;
use crate::system::{System, Taylor, count_of_monomials};

impl Reach {
    /// Stops at Bézout's bound for an isolated root, or at the multiplicity limit if that is lower.
    pub fn isolated(system: &System, control: &Control) -> Self {
        Self::multiplicity(system.bezout_bound().min(control.limits.multiplicity))
    }
}

/// The error for a dual space that was still growing when its run was stopped. It claims no proof.
pub(crate) fn outgrown(system: &System, multiplicity: usize, control: &Control) -> Error {
    let bound = system.bezout_bound();
    if multiplicity <= bound {
        let limit = control.limits.multiplicity;
        return Error::Limit(format!(
            "the dual space passes the multiplicity limit of {limit}; the root may not be isolated"
        ));
    }
    Error::not_isolated(format!(
        "the root lies on a curve or a larger set of roots: its dual space outgrows Bézout's bound of {bound} (a numerical finding)"
    ))
}

/// A lower bound on the multiplicity, from the start of the Hilbert function and the orders of the
/// equations. Taylor coefficients up to `negligible` count as zero.
#[inline(never)]
pub(crate) fn least_multiplicity<T: Scalar>(
    taylor: &Taylor<T>,
    negligible: f64,
    hilbert: &[usize],
) -> usize {
    let (variables, monomials) = (taylor.expansion.variables(), taylor.expansion.monomials());
    let order = |row: &Vec<(usize, T)>| {
        let first = row.iter().find(|term| term.0 > 0 && term.1.magnitude() > negligible);
        first.map_or(1, |term| monomials[term.0].degree())
    };
    let orders: Vec<usize> = taylor.rows.iter().map(order).gather();
    // Once the regular variables are solved for, the other equations start no lower than the first
    // degree at which the Hilbert function lacks a monomial.
    let breadth = hilbert.get(1).copied().unwrap_or(0);
    let is_full =
        |degree: &usize| hilbert[*degree] as f64 == monomials_up_to(breadth.max(1) - 1, *degree);
    let reduced_order = (0..hilbert.len()).take_while(is_full).count();
    let reduced = vec![reduced_order; (orders.len() + breadth).saturating_sub(variables)];
    let bound = by_orders(variables, &orders).max(by_orders(breadth, &reduced));
    (bound as usize).max(hilbert.iter().sum())
}

/// A square system's multiplicity is at least the product of its equations' orders. Any system's is at least the number
/// of monomials up to a degree, minus the number of the equations' multiples up to that degree.
fn by_orders(variables: usize, orders: &[usize]) -> f64 {
    if orders.len() == variables {
        return orders.iter().map(|&order| order as f64).product();
    }
    let up_to = |degree: usize| {
        let multiples = orders.iter().filter_map(|&order| degree.checked_sub(order));
        monomials_up_to(variables, degree)
            - multiples.map(|rest| monomials_up_to(variables, rest)).sum::<f64>()
    };
    (0..=2 * orders.iter().max().unwrap_or(&0)).map(up_to).fold(0.0, f64::max)
}

fn monomials_up_to(variables: usize, degree: usize) -> f64 {
    count_of_monomials(variables, degree) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Arithmetic;

    fn bound(text: &str, hilbert: &[usize]) -> usize {
        let system: System = text.parse().unwrap();
        let origin = vec![0.into(); system.variables().len()];
        least_multiplicity(
            &system.taylor::<f64>(Arithmetic::fixed(), &origin, 1).unwrap(),
            0.0,
            hilbert,
        )
    }

    #[test]
    fn orders_bound_the_multiplicity_from_below() {
        assert_eq!(bound("x^200; y^300", &[1, 2]), 60_000);
        assert_eq!(bound("x^3; y^3; x^2*y^2", &[1, 2]), 8);
    }

    #[test]
    fn the_hilbert_function_shows_orders_that_a_regular_equation_hides() {
        assert_eq!(bound("z; z + x^4; z + y^4", &[1, 2, 3, 4]), 16);
    }
}
