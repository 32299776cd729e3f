//! The Eisenbud–Levine signature of a local ring, which is the topological degree (paper, Proposition 6.1).

use num_traits::Zero;

use super::exact::CheckedRing;
use super::{rejected, require};
use crate::linalg::{Elimination, Matrix, SparseRow, congruent_diagonal, dense, dot, sparse};
use crate::local::{Table, apply_dual_to_gradient};
use crate::runtime::{Control, Gather, interrupt};
use crate::scalar::{Algebraic, Number, Scalar};
use crate::system::Taylor;
use crate::{Error, Result};

type Element<T> = SparseRow<T>;

impl<T: Scalar> CheckedRing<'_, T> {
    /// The counts of positive and of negative eigenvalues of `(a, b) ↦ Φ(ab)`, where Φ is positive on det J.
    fn signature(
        &self,
        are_negative: &dyn Fn(&[T]) -> Result<Vec<bool>>,
        control: &Control,
    ) -> Result<[usize; 2]> {
        let Self { taylor, table, .. } = self;
        let (n, size) = (taylor.rows.len(), table.multiplicity());
        require(n == taylor.expansion.variables(), "the degree needs a square system")?;
        let pivots: Vec<_> =
            Elimination::complete(&taylor.jacobian(), n, 0.0, n).pivots().collect();
        let (determinant, mut factors) = jacobian_determinant(taylor, table, &pivots, control)?;
        factors.extend(dense(&determinant, size).pop());
        let diagonal = congruent_diagonal(&form_of_products(table, control)?);
        interrupt::check()?;
        let signs = are_negative(&[diagonal, factors].concat())?;
        let is_flipped = signs[size..].iter().filter(|&&is_negative| is_negative).count() % 2 == 1;
        let negative =
            signs[..size].iter().filter(|&&is_negative| is_negative != is_flipped).count();
        Ok([size - negative, negative])
    }
}

/// The numbers of positive and of negative eigenvalues at a rational root.
pub(crate) fn rational_signature(
    ring: &CheckedRing<Number>,
    control: &Control,
) -> Result<[usize; 2]> {
    let is_negative =
        |value: &Number| Some(value.as_rational().filter(|x| !x.is_zero())?.is_negative());
    let are_negative = |values: &[Number]| {
        values
            .iter()
            .map(is_negative)
            .gather::<Option<_>>()
            .ok_or_else(|| rejected("a sign is not shown"))
    };
    ring.signature(&are_negative, control)
}

/// The same at a real algebraic root.
pub(crate) fn algebraic_signature(
    ring: &CheckedRing<Algebraic>,
    control: &Control,
) -> Result<[usize; 2]> {
    let point = ring.embedding.expect("an algebraic ring is checked at an embedding");
    ring.signature(&|values| point.are_negative(values), control)
}

/// The matrix of `(a, b) ↦ Φ(ab)`, where Φ is the last coordinate.
#[inline(never)]
pub(crate) fn form_of_products<T: Scalar>(
    table: &Table<T>,
    control: &Control,
) -> Result<Matrix<T>> {
    let size = table.multiplicity();
    control.check_matrix::<T>(size, size)?;
    let mut form = Matrix::zeros(size, size);
    form[(0, size - 1)] = T::one();
    for i in 1..size {
        control.check_time()?;
        let (k, parent) = table.staircase.parent(i);
        for j in 0..size {
            form[(i, j)] = dot(table.form(k, j), form.row(parent));
        }
    }
    Ok(form)
}

/// Whether putting these distinct numbers in order takes an odd number of swaps.
fn is_odd(mut permutation: Vec<usize>) -> bool {
    let mut is_odd = false;
    for i in 0..permutation.len() {
        while permutation[i] != i {
            let target = permutation[i];
            permutation.swap(i, target);
            is_odd = !is_odd;
        }
    }
    is_odd
}

/// Takes the entry of a column out of a row that is sorted by column.
fn take_entry<V>(row: &mut SparseRow<V>, column: usize) -> Option<V> {
    let at = row.binary_search_by_key(&column, |entry| entry.0).ok()?;
    Some(row.remove(at).1)
}

/// The normal form of det J, as an element and a list of numbers. Their product is det J, up to a positive factor.
///
/// Entries that are units are eliminated first, at these pivots. The determinant of the rest lies in
/// the socle, so of each unit only its value at the root matters.
#[inline(never)]
pub(crate) fn jacobian_determinant<T: Scalar>(
    taylor: &Taylor<T>,
    table: &Table<T>,
    pivots: &[(usize, usize)],
    control: &Control,
) -> Result<(Element<T>, Vec<T>)> {
    let n = taylor.rows.len();
    let (forms, mut sum) = (table.monomial_forms(taylor.expansion), table.accumulator());
    let gradient = |e| apply_dual_to_gradient(&forms, &mut sum, taylor, e);
    let mut rows: Vec<SparseRow<Element<T>>> = (0..n).map(gradient).gather();
    let (mut row_order, mut column_order): (Vec<usize>, Vec<usize>) =
        pivots.iter().copied().unzip();
    let (mut factors, mut is_negative) = (Vec::new(), false);
    for (&e, &k) in row_order.iter().zip(&column_order) {
        control.check_time()?;
        let mut pivot_row = std::mem::take(&mut rows[e]);
        let unit = take_entry(&mut pivot_row, k)
            .filter(|unit| unit.first().is_some_and(|entry| entry.0 == 0));
        let unit = unit.ok_or_else(|| {
            Error::undecided("a pivot of the Jacobian vanishes at the refined point")
        })?;
        factors.push(unit[0].1.clone());
        for row in &mut rows {
            let Some(entry) = take_entry(row, k) else { continue };
            let multiples = table.multiples(&negated_quotient(table, &entry, &unit));
            for (column, value) in &pivot_row {
                sum.add(&T::one(), &take_entry(row, *column).unwrap_or_default());
                let at = row.partition_point(|entry| entry.0 < *column);
                row.insert(at, (*column, sum.combine(value, &multiples)));
            }
        }
    }
    let pivots = row_order.len();
    for order in [&mut row_order, &mut column_order] {
        let rest: Vec<usize> = (0..n).filter(|i| !order.contains(i)).gather();
        order.extend(rest);
        is_negative ^= is_odd(order.clone());
    }
    let mut entry = |e: usize, k: &usize| take_entry(&mut rows[e], *k).unwrap_or_default();
    let block = row_order[pivots..]
        .iter()
        .map(|&e| column_order[pivots..].iter().map(|k| entry(e, k)).gather())
        .gather();
    factors.extend(is_negative.then(|| -T::one()));
    Ok((determinant(table, block, control)?, factors))
}

/// `−element / unit`, by forward substitution: multiplication by a unit is triangular.
#[inline(never)]
fn negated_quotient<T: Scalar>(
    table: &Table<T>,
    element: &Element<T>,
    unit: &Element<T>,
) -> Element<T> {
    let mut values = dense(element, table.multiplicity());
    for (i, multiple) in table.multiples(unit).iter().enumerate() {
        let factor = -values[i].clone() / unit[0].1.clone();
        for (j, value) in multiple.iter() {
            values[*j].add_product(&factor, value);
        }
        values[i] = factor;
    }
    sparse(&values)
}

/// Bird's algorithm (2011), which needs no division: m − 1 products with the same matrix.
#[inline(never)]
fn determinant<T: Scalar>(
    table: &Table<T>,
    matrix: Vec<Vec<Element<T>>>,
    control: &Control,
) -> Result<Element<T>> {
    let (size, mut sum) = (matrix.len(), table.accumulator());
    if size <= 1 {
        return Ok(matrix.concat().pop().unwrap_or_else(|| vec![(0, T::one())]));
    }
    control.check_matrix::<T>(size * table.multiplicity(), size * table.multiplicity())?;
    let multiples_of = |entry: &Element<T>| control.check_time().map(|()| table.multiples(entry));
    let multiples = matrix
        .iter()
        .map(|row| row.iter().map(multiples_of).gather())
        .gather::<Result<Vec<Vec<_>>>>()?;
    let mut x = matrix;
    for _ in 1..size {
        // Each step multiplies by −U, where U is the part of x above the diagonal, with the
        // diagonal replaced by minus the sum of the entries below.
        let mut below = Vec::new();
        for (i, row) in x.iter_mut().enumerate().rev() {
            control.check_time()?;
            sum.add(&T::one(), &below);
            sum.add(&T::one(), &row[i]);
            row[i] = std::mem::replace(&mut below, sum.take());
            for entry in row[i + 1..].iter_mut().flatten() {
                entry.1 = -entry.1.clone();
            }
            let product = |j: usize| {
                for k in i..size {
                    for (member, factor) in row[k].iter() {
                        sum.add(factor, &multiples[k][j][*member]);
                    }
                }
                sum.take()
            };
            *row = (0..size).map(product).gather();
        }
    }
    Ok(x.swap_remove(0).swap_remove(0))
}
