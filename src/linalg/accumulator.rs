//! Sums of sparse rows.

use super::SparseRow;
use super::matrix::zeros;
use crate::runtime::is_stopped;
use crate::scalar::Scalar;

/// Sorting one column into a list costs about as much as looking at this many sums.
const LOOKS_PER_LISTED: usize = 32;

/// Sums sparse rows in a dense workspace.
pub(crate) struct Accumulator<T> {
    sums: Vec<T>,
    /// All sums outside this range are zero.
    touched: std::ops::Range<usize>,
    /// How many terms have been added.
    terms: usize,
    /// The columns of those terms, while they are few. A row with two distant entries then needs no scan between them.
    listed: Vec<usize>,
}

impl<T: Scalar> Accumulator<T> {
    pub fn new(columns: usize) -> Self {
        Self { sums: zeros(columns), touched: columns..0, terms: 0, listed: Vec::new() }
    }

    #[inline]
    fn has_few_terms(&self) -> bool {
        self.terms * LOOKS_PER_LISTED < self.sums.len()
    }

    #[inline]
    pub fn sum(&self, column: usize) -> &T {
        &self.sums[column]
    }

    #[inline]
    pub fn remove(&mut self, column: usize) -> T {
        std::mem::replace(&mut self.sums[column], T::zero())
    }

    #[inline]
    pub fn entry(&mut self, column: usize) -> &mut T {
        self.touched = self.touched.start.min(column)..self.touched.end.max(column + 1);
        self.terms += 1;
        if self.has_few_terms() {
            self.listed.push(column);
        }
        &mut self.sums[column]
    }

    #[inline(never)]
    pub fn add(&mut self, factor: &T, row: &[(usize, T)]) {
        let (mut start, mut end) = (self.touched.start, self.touched.end);
        for (column, value) in row {
            (start, end) = (start.min(*column), end.max(column + 1));
            self.sums[*column].add_product(factor, value);
        }
        self.touched = start..end;
        self.terms += row.len();
        if self.has_few_terms() {
            for (column, _) in row {
                self.listed.push(*column);
            }
        }
    }

    /// `Σ factor·rows[i]` over the pairs `(i, factor)`.
    pub fn combine(&mut self, factors: &[(usize, T)], rows: &[SparseRow<T>]) -> SparseRow<T> {
        for (i, factor) in factors {
            if is_stopped(rows[*i].len()) {
                break;
            }
            self.add(factor, &rows[*i]);
        }
        self.take()
    }

    /// The sum so far, by column; the workspace is left clear.
    #[inline(never)]
    pub fn take(&mut self) -> SparseRow<T> {
        let touched = std::mem::replace(&mut self.touched, self.sums.len()..0);
        let (mut row, is_scattered) = (Vec::new(), self.terms * LOOKS_PER_LISTED < touched.len());
        let mut visit = |column: usize| {
            let sum = &mut self.sums[column];
            if !sum.is_zero() {
                row.push((column, std::mem::replace(sum, T::zero())));
            }
        };
        if is_scattered {
            self.listed.sort_unstable();
            self.listed.iter().for_each(|&column| visit(column));
        } else {
            touched.for_each(visit);
        }
        self.terms = 0;
        self.listed.clear();
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrow_and_wide_workspaces_give_the_same_sums_and_are_left_clear() {
        for last in [5, 100, 5000] {
            let mut sum = Accumulator::<f64>::new(last + 1);
            for _ in 0..2 {
                sum.add(&2.0, &[(last, 1.0), (3, 1.0), (0, 4.0)]);
                sum.add(&-1.0, &[(3, 2.0), (last, 1.0)]);
                *sum.entry(1) += 7.0;
                assert_eq!(sum.take(), [(0, 8.0), (1, 7.0), (last, 1.0)]);
            }
            assert_eq!(sum.take(), []);
        }
    }
}
