//! The proof that the columns of a matrix are independent, in linear time if it is banded but for a few full columns.

use super::factored::{Factored, is_large_and_sparse};
use super::verified::{independent_rows, is_contraction, verified_rank};
use crate::Result;
use crate::kernel::balanced::times_unit;
use crate::linalg::{Matrix, SparseRow};
use crate::runtime::{Control, Gather};
use crate::scalar::Enclosure;

/// A full column is scaled to lie this many bits below 1. It then takes one of the last pivots, and causes no fill.
const BITS_BELOW_PIVOTS: i64 = 6;

/// Whether every matrix in the enclosure has independent columns. Its rows should be of about size 1.
#[inline(never)]
pub(crate) fn has_full_rank<E: Enclosure>(
    rows: &[SparseRow<E>],
    columns: usize,
    control: &Control,
) -> Result<bool> {
    let entries = rows.iter().map(Vec::len).sum();
    if is_large_and_sparse(columns, entries) && by_sparse_factors(rows, columns, control) {
        return Ok(true);
    }
    control.check_matrix::<E>(rows.len(), columns)?;
    control.check_elimination(entries, columns)?;
    Ok(verified_rank(&Matrix::from_sparse(rows, columns)) == columns)
}

#[inline(never)]
fn by_sparse_factors<E: Enclosure>(
    rows: &[SparseRow<E>],
    columns: usize,
    control: &Control,
) -> bool {
    let units =
        units_of_columns(columns, &mut rows.iter().flatten().map(|(j, x)| (*j, x.upper_bound())));
    let scaled =
        |row: &SparseRow<E>| row.iter().map(|(j, x)| (*j, times_unit(x, units[*j]))).gather();
    let mut rows: Vec<SparseRow<E>> = rows.iter().map(scaled).gather();
    if rows.len() > columns {
        let mut pivots = independent_rows(&rows, columns);
        pivots.sort_unstable();
        rows = pivots.iter().map(|&(i, _)| std::mem::take(&mut rows[i])).gather();
    }
    let factors =
        (rows.len() == columns).then(|| Factored::new(&rows, control.limits.memory_bytes));
    factors
        .flatten()
        .is_some_and(|factors| is_contraction(columns, &|offsets| factors.spread(&rows, offsets)))
}

/// The power of two for each column, given the column and the size of each entry. Only full columns are scaled.
fn units_of_columns(columns: usize, entries: &mut dyn Iterator<Item = (usize, f64)>) -> Vec<i64> {
    let mut found = vec![(0usize, f64::MIN_POSITIVE); columns];
    for (j, size) in entries {
        found[j] = (found[j].0 + 1, size.max(found[j].1).min(f64::MAX));
    }
    let unit = |&(count, largest): &(usize, f64)| match count * count > columns {
        true => (-largest.log2() as i64 - BITS_BELOW_PIVOTS).min(0),
        false => 0,
    };
    found.iter().map(unit).gather()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::matrices::factored::tests::tridiagonal;
    use crate::runtime::Limits;
    use crate::scalar::Interval;

    #[test]
    fn a_bordered_band_has_full_rank_unless_its_border_may_depend_on_it() {
        // The memory holds no dense matrix of this order.
        let (order, limits) = (2000, Limits { memory_bytes: 1 << 22, ..Limits::default() });
        let with_border = |border: &dyn Fn(usize, &SparseRow<Interval>) -> Interval| {
            let mut rows = tridiagonal(order, 3.0);
            for (i, row) in rows.iter_mut().enumerate() {
                row.retain(|entry| entry.0 + 1 < order);
                row.push((order - 1, border(i, row)));
            }
            has_full_rank(&rows, order, &Control::new(&limits)).unwrap_or(false)
        };
        assert!(with_border(&|_, _| 5.0.into()));
        let sum =
            |row: &SparseRow<Interval>| row.iter().fold(Interval::from(0.0), |sum, x| sum + x.1);
        assert!(!with_border(&|_, row| sum(row)));
        assert!(!with_border(&|_, row| sum(row) + Interval::new(-1e-9, 1e-3)));
    }
}
