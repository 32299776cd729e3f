//! Maximal minors of a matrix of polynomials.

use rustc_hash::FxHashMap;

use super::equations::System;
use super::polynomial::Polynomial;
use crate::linalg::SparseRow;
use crate::runtime::{Control, Gather};
use crate::scalar::Number;
use crate::{Error, Result};

/// For a matrix with one column more than rows, the cofactors of a further row below it.
/// They make up a vector in its kernel.
pub(crate) fn last_row_cofactors(
    rows: &[SparseRow<Polynomial>],
    control: &Control,
) -> Result<Vec<Polynomial>> {
    // Laplace expansion, row by row, over the sets of columns used so far.
    let mut minors = FxHashMap::default();
    minors.insert(Vec::new(), Polynomial::constant(Number::from(1)));
    for row in rows {
        let (mut larger, mut terms) = (FxHashMap::<Vec<usize>, Polynomial>::default(), 0);
        for (k, entry) in row {
            for (columns, minor) in &minors {
                let Err(at) = columns.binary_search(k) else { continue };
                terms += minor.terms().len() * entry.terms().len();
                if terms > control.limits.terms.saturating_mul(10) {
                    return Err(Error::Limit(
                        "the minors of a matrix of polynomials pass the limit on terms".into(),
                    ));
                }
                control.check_time()?;
                let product =
                    if (columns.len() - at) % 2 == 0 { minor * entry } else { -(minor * entry) };
                let sum = larger
                    .entry([&columns[..at], &[*k], &columns[at..]].concat())
                    .or_insert_with(Polynomial::zero);
                *sum = std::mem::replace(sum, Polynomial::zero()) + product;
            }
        }
        minors = larger;
    }
    let last = rows.len();
    let cofactor = |k: usize| {
        let minor = minors
            .remove(&(0..=last).filter(|&j| j != k).gather::<Vec<_>>())
            .unwrap_or_else(Polynomial::zero);
        if (last - k).is_multiple_of(2) { minor } else { -minor }
    };
    Ok((0..=last).map(cofactor).gather())
}

/// The determinant of a square matrix.
pub(crate) fn determinant(rows: &[SparseRow<Polynomial>], control: &Control) -> Result<Polynomial> {
    let (last, others) = rows.split_last().expect("a system has an equation");
    let cofactors = last_row_cofactors(others, control)?;
    Ok(last.iter().fold(Polynomial::zero(), |sum, (k, entry)| sum + entry * &cofactors[*k]))
}

/// The derivatives of the first equation.
pub(crate) fn gradient(system: &System) -> Result<Vec<Polynomial>> {
    let mut gradient = vec![Polynomial::zero(); system.variables().len()];
    for (k, derivative) in system.gradients()?.remove(0) {
        gradient[k] = derivative;
    }
    Ok(gradient)
}

/// A tangent vector of the curve, made of the minors of its Jacobian matrix.
pub(crate) fn tangent(system: &System, control: &Control) -> Result<Vec<Polynomial>> {
    last_row_cofactors(&system.gradients()?, control)
}
