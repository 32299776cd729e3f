//! A polynomial system in the offsets from a point, and the orders of its equations there.

use std::cmp::Ordering;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::linalg::SparseRow;
use crate::local::facts::Facts;
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Residue, Scalar};
use crate::system::{Monomial, System, Taylor};

/// The terms that are not zero, by monomial.
pub(crate) type Equation<'a, T> = Vec<(&'a Monomial, T)>;

/// At the origin nothing is shifted, so no expansion is compiled.
fn as_written<T: Scalar>(
    system: &System,
    mut coefficients: impl Iterator<Item = T>,
) -> Vec<Equation<'_, T>> {
    let mut equations = Vec::with_capacity(system.equation_count());
    for equation in system.equations() {
        let mut terms: Equation<T> =
            equation.terms().map(|term| term.0).zip(&mut coefficients).gather();
        terms.retain(|term| !term.1.is_zero());
        equations.push(terms);
    }
    equations
}

pub(crate) fn shifted<T: Scalar>(taylor: Taylor<'_, T>) -> Vec<Equation<'_, T>> {
    let monomials = taylor.expansion.monomials();
    let equation =
        |row: SparseRow<T>| row.into_iter().map(|(i, value)| (&monomials[i], value)).gather();
    taylor.rows.into_iter().map(equation).gather()
}

/// The equations with other coefficients, less the terms that become zero; `None` if one has no such value.
pub(crate) fn converted<'a, T, U: Scalar>(
    equations: &[Equation<'a, T>],
    convert: &dyn Fn(&T) -> Option<U>,
) -> Option<Vec<Equation<'a, U>>> {
    let mut rows = Vec::with_capacity(equations.len());
    for equation in equations {
        let mut row: Equation<U> =
            equation.iter().map(|term| Some((term.0, convert(&term.1)?))).gather::<Option<_>>()?;
        row.retain(|term| !term.1.is_zero());
        rows.push(row);
    }
    Some(rows)
}

/// The equations in the offsets from the point, with every term, in exact numbers.
pub(crate) fn exactly<'a>(
    system: &'a System,
    point: &[Number],
    facts: &Facts,
    control: &Control,
) -> Result<Vec<Equation<'a, Number>>> {
    match point.iter().all(Zero::is_zero) {
        true => Ok(as_written(system, system.coefficients().cloned())),
        false => facts.exact_taylor(system, point, system.degree(), control).map(shifted),
    }
}

/// The same modulo the system's prime; `None` unless all numbers have images there.
pub(super) fn modulo_prime<'a>(
    system: &'a System,
    point: &[Number],
) -> Result<Option<Vec<Equation<'a, Residue>>>> {
    let (prime, images) = system.residues();
    match point.iter().all(Zero::is_zero) {
        true => Ok(images.map(|images| as_written(system, images.iter().copied()))),
        false => Ok(system.taylor_modulo(prime, point, system.degree())?.map(shifted)),
    }
}

/// Whether no equation has a constant term.
pub(crate) fn vanish<T>(equations: &[Equation<T>]) -> bool {
    equations.iter().filter_map(|equation| equation.first()).all(|term| term.0.degree() > 0)
}

/// The terms of the lowest degree. The equation must not be zero.
pub(crate) fn initial_form<'e, 'a, T>(equation: &'e Equation<'a, T>) -> &'e [(&'a Monomial, T)] {
    let order = equation[0].0.degree();
    &equation[..equation.partition_point(|term| term.0.degree() == order)]
}

pub(super) fn gradient<T: Scalar>(equation: &Equation<T>) -> SparseRow<T> {
    let linear = equation.iter().take_while(|term| term.0.degree() == 1);
    linear
        .filter_map(|(monomial, value)| Some((monomial.powers().next()?.0, value.clone())))
        .gather()
}

/// Constant combinations of the equations that span the same space, and start with different
/// monomials. So their initial forms are independent, and their orders as high as can be.
#[inline(never)]
pub(crate) fn echelon<'a, T: Scalar>(
    equations: Vec<Equation<'a, T>>,
    control: &Control,
) -> Result<Vec<Equation<'a, T>>> {
    let mut rows: Vec<Equation<T>> = Vec::with_capacity(equations.len());
    let mut row_of: FxHashMap<&Monomial, usize> = FxHashMap::default();
    for mut equation in equations {
        while let Some(&row) = equation.first().and_then(|first| row_of.get(first.0)) {
            control.check_time()?;
            let factor = -equation[0].1.clone() / rows[row][0].1.clone();
            equation = plus_multiple(&equation, &factor, &rows[row]);
            // Only a division by a zero divisor leaves the first term, and the field has noted that.
            if equation.first().is_some_and(|first| first.0 == rows[row][0].0) {
                break;
            }
        }
        if let Some(first) = equation.first() {
            row_of.insert(first.0, rows.len());
            rows.push(equation);
        }
    }
    Ok(rows)
}

fn plus_multiple<'a, T: Scalar>(
    mut a: &[(&'a Monomial, T)],
    factor: &T,
    mut b: &[(&'a Monomial, T)],
) -> Equation<'a, T> {
    let mut sum = Vec::with_capacity(a.len() + b.len());
    while let Some(mut term) = a.first().or(b.first()).cloned() {
        let first = b.first().map_or(Ordering::Less, |other| term.0.cmp(other.0));
        if a.is_empty() || first == Ordering::Greater {
            term = (b[0].0, T::zero());
        } else {
            a = &a[1..];
        }
        if first != Ordering::Less {
            term.1.add_product(factor, &b[0].1);
            b = &b[1..];
        }
        sum.extend(Some(term).filter(|term| !term.1.is_zero()));
    }
    sum
}

/// For equations of orders dᵢ > 0, the coefficients of Π(1 + t + … + t^(dᵢ−1)); `None` if their sum is above `most`.
/// A square system's multiplicity is at least that sum, and if it is no more, they are the Hilbert function.
pub(crate) fn hilbert_of_orders(orders: &[usize], most: usize) -> Option<Vec<usize>> {
    let size = orders.iter().try_fold(1usize, |size, &order| size.checked_mul(order))?;
    (1..=most).contains(&size).then_some(())?;
    let mut series = vec![1];
    for &order in orders.iter().filter(|&&order| order > 1) {
        let coefficient =
            |t: usize| series[(t + 1).saturating_sub(order)..series.len().min(t + 1)].iter().sum();
        series = (0..series.len() + order - 1).map(coefficient).gather();
    }
    Some(series)
}

/// The same for equations that [`echelon`] gave; `None` also unless there is one for each variable.
pub(crate) fn hilbert_of_cone<T>(
    rows: &[Equation<T>],
    variables: usize,
    most: usize,
) -> Option<Vec<usize>> {
    let orders: Vec<usize> = rows.iter().map(|row| row[0].0.degree()).gather();
    hilbert_of_orders(&orders, most).filter(|_| rows.len() == variables)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn combinations_raise_the_orders() {
        let system: System = "x + y + x^2; 2*x + 2*y + y^3; 3*x + 3*y + x^2 + y^3".parse().unwrap();
        let limits = crate::Limits::default();
        let control = &Control::new(&limits);
        let equations = exactly(&system, &[0.into(), 0.into()], &Facts::default(), control);
        let rows = echelon(equations.unwrap(), control).unwrap();
        assert_eq!(
            Vec::from_iter(rows[1].iter().map(|term| term.1.clone())),
            [(-2).into(), 1.into()]
        );
        assert_eq!(hilbert_of_cone(&rows, 2, 9), Some(vec![1, 1]));
        assert_eq!(hilbert_of_orders(&[3, 1, 2], 6), Some(vec![1, 2, 2, 1]));
        assert_eq!(hilbert_of_orders(&[3, 3], 8).or(hilbert_of_orders(&[0, 2], 8)), None);
    }
}
