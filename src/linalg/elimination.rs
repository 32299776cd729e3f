//! Sparse Gaussian elimination, row by row, for any scalar.

use super::matrix::zeros;
use super::{Accumulator, Matrix, SparseRow};
use crate::Result;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Combination, Enclosure, Scalar, add_multiple, max_magnitude};

/// So many rows are reduced in one pass. Their sums then stay in the cache.
pub(crate) const ROWS_TOGETHER: usize = 64;

/// Factors count as filled up if they have one entry in this many of a dense matrix.
const FILLED_SHARE: usize = 4;

struct Pivot<T> {
    row: usize,
    column: usize,
    value: T,
    inverse: T,
    /// Multiples of earlier pivot rows that were added to this row.
    lower: SparseRow<T>,
    /// What then remained beside the pivot.
    upper: SparseRow<T>,
}

/// A row that has been reduced by the pivots that there were at the time.
pub(crate) struct PartlyReduced<T> {
    lower: SparseRow<T>,
    rest: SparseRow<T>,
}

/// Names the column of a reduced row that is to be its pivot, if one is.
type PivotChoice<'a, T> = &'a mut dyn FnMut(&[(usize, T)]) -> Option<usize>;

/// An LU factorisation of the rows that were given a pivot.
pub(crate) struct Elimination<T> {
    pivots: Vec<Pivot<T>>,
    pivot_of_column: Vec<Option<usize>>,
    workspace: Accumulator<T>,
    /// The number of entries in both factors.
    entries: usize,
}

impl<T: Scalar> Elimination<T> {
    pub fn new(columns: usize) -> Self {
        Self {
            pivots: Vec::new(),
            pivot_of_column: vec![None; columns],
            workspace: Accumulator::new(columns),
            entries: 0,
        }
    }

    /// Takes pivots of at least `floor`, each within a factor 2 of the largest entry left,
    /// until there are `max_rank`. Of equal entries in a row the last is taken.
    pub fn complete(rows: &[SparseRow<T>], columns: usize, floor: f64, max_rank: usize) -> Self {
        Self::complete_within(rows, columns, floor, max_rank, &|_| Ok(()))
            .expect("nothing fails it")
    }

    /// The same, asking `go_on` before each row, with the bytes of the factors so far.
    #[inline(never)]
    pub fn complete_within(
        rows: &[SparseRow<T>],
        columns: usize,
        floor: f64,
        max_rank: usize,
        go_on: &dyn Fn(usize) -> Result<()>,
    ) -> Result<Self> {
        let mut elimination = Self::new(columns);
        let mut waiting: Vec<usize> = (0..rows.len()).filter(|&i| !rows[i].is_empty()).gather();
        let mut largest = largest_magnitude(rows);
        while largest > 0.0 && largest >= floor && largest.is_finite() {
            let (bar, rank) = (floor.max(largest / 2.0), elimination.rank());
            let mut largest_left = 0.0;
            for i in std::mem::take(&mut waiting) {
                if elimination.rank() == max_rank || is_stopped(0) {
                    return Ok(elimination);
                }
                go_on(elimination.entries * size_of::<(usize, T)>())?;
                elimination.offer(i, &rows[i], &mut |rest| {
                    let (column, size) = largest_entry(rest, &|_| true)?;
                    if size < bar {
                        waiting.push(i);
                        largest_left = size.max(largest_left);
                    }
                    (size >= bar).then_some(column)
                });
            }
            // A new pivot changes the rows examined before it, so their sizes are final only after a
            // pass with no new pivot.
            if elimination.rank() == rank {
                largest = largest_left;
            }
        }
        Ok(elimination)
    }

    /// Repeats the choices of an earlier elimination; `None` if a pivot has become zero.
    #[inline(never)]
    pub fn repeat(
        row: &dyn Fn(usize) -> SparseRow<T>,
        columns: usize,
        pivots: &[(usize, usize)],
    ) -> Option<Self> {
        let mut elimination = Self::new(columns);
        for some in pivots.chunks(ROWS_TOGETHER) {
            let rows: Vec<SparseRow<T>> = some.iter().map(|&(i, _)| row(i)).gather();
            let reduced = match elimination.has_filled_up() {
                true => elimination.reduce_together(&rows),
                false => {
                    rows.into_iter().map(|rest| PartlyReduced { lower: Vec::new(), rest }).gather()
                }
            };
            for (&(i, column), reduced) in some.iter().zip(reduced) {
                elimination.offer_reduced(i, reduced, &mut |_| Some(column)).then_some(())?;
            }
        }
        Some(elimination)
    }

    /// Reduces a row, and keeps it if `choose` names a column of what is left as its pivot.
    #[inline(never)]
    pub fn offer(&mut self, row: usize, entries: &[(usize, T)], choose: PivotChoice<T>) -> bool {
        if is_stopped(1 + entries.len()) {
            return false;
        }
        for (column, value) in entries.iter() {
            *self.workspace.entry(*column) += value.clone();
        }
        // Only the pivots in this range can affect the row, which keeps the cost linear for a banded matrix.
        let (mut lower, mut due) = (Vec::new(), self.rank()..0);
        for (column, _) in entries {
            if let Some(p) = self.pivot_of_column[*column] {
                due = due.start.min(p)..due.end.max(p + 1);
            }
        }
        while let Some(p) = due.next() {
            let pivot = &self.pivots[p];
            if !self.workspace.sum(pivot.column).is_zero() && !is_stopped(pivot.upper.len()) {
                let factor = -self.workspace.remove(pivot.column) * pivot.inverse.clone();
                self.workspace.add(&factor, &pivot.upper);
                lower.push((p, factor));
                if due.end < self.pivots.len() {
                    for (column, _) in &pivot.upper {
                        due.end =
                            due.end.max(self.pivot_of_column[*column].map_or(0, |later| later + 1));
                    }
                }
            }
        }
        let mut upper = self.workspace.take();
        let Some(at) =
            choose(&upper).and_then(|column| upper.iter().position(|entry| entry.0 == column))
        else {
            return false;
        };
        self.entries += lower.len() + upper.len();
        let (column, value) = upper.swap_remove(at);
        self.pivot_of_column[column] = Some(self.pivots.len());
        self.pivots.push(Pivot {
            row,
            column,
            inverse: T::one() / value.clone(),
            value,
            lower,
            upper,
        });
        true
    }

    /// Whether rows are better reduced many at a time. That pays only in floats, whose loops are vectorised.
    pub fn has_filled_up(&self) -> bool {
        let (rank, is_float) = (self.rank(), T::EPSILON > 0.0 && !T::CARRIES_BITS);
        is_float && rank >= ROWS_TOGETHER && FILLED_SHARE * self.entries >= rank * rank
    }

    /// Reduces several rows in one pass over the factors, which is far quicker if these have filled up.
    #[inline(never)]
    pub fn reduce_together(&self, rows: &[SparseRow<T>]) -> Vec<PartlyReduced<T>> {
        let mut sums = Matrix::zeros(self.pivot_of_column.len(), rows.len());
        for (i, row) in rows.iter().enumerate() {
            for (column, value) in row {
                sums[(*column, i)] += value.clone();
            }
        }
        let mut factors = Matrix::zeros(self.rank(), rows.len());
        for (p, pivot) in self.pivots.iter().enumerate() {
            if is_stopped(pivot.upper.len() * rows.len()) {
                break;
            }
            for (factor, sum) in factors.row_mut(p).iter_mut().zip(sums.row_mut(pivot.column)) {
                *factor = -std::mem::replace(sum, T::zero()) * pivot.inverse.clone();
            }
            for (column, value) in &pivot.upper {
                add_multiple(sums.row_mut(*column), value, factors.row(p));
            }
        }
        let [lower, rest] = [factors, sums].map(|matrix| matrix.transposed().sparse_rows());
        lower.into_iter().zip(rest).map(|(lower, rest)| PartlyReduced { lower, rest }).gather()
    }

    /// As [`offer`](Self::offer), for a row from [`reduce_together`](Self::reduce_together).
    pub fn offer_reduced(
        &mut self,
        row: usize,
        reduced: PartlyReduced<T>,
        choose: PivotChoice<T>,
    ) -> bool {
        let is_kept = self.offer(row, &reduced.rest, choose);
        if let Some(pivot) = self.pivots.last_mut().filter(|_| is_kept && !reduced.lower.is_empty())
        {
            self.entries += reduced.lower.len();
            pivot.lower.splice(..0, reduced.lower);
        }
        is_kept
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The pairs (row, column), in the order taken.
    pub fn pivots(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
        self.pivots.iter().map(|pivot| (pivot.row, pivot.column))
    }

    pub fn pivot_of_column(&self, column: usize) -> Option<usize> {
        self.pivot_of_column[column]
    }

    pub fn is_pivot_column(&self, column: usize) -> bool {
        self.pivot_of_column[column].is_some()
    }

    /// The rows below `count` that have no pivot.
    pub fn other_rows(&self, count: usize) -> Vec<usize> {
        let mut is_other = vec![true; count];
        for pivot in self.pivots.iter() {
            is_other[pivot.row] = false;
        }
        (0..count).filter(|&i| is_other[i]).gather()
    }

    pub fn smallest_pivot(&self) -> f64 {
        self.pivots.iter().map(|pivot| pivot.value.magnitude()).fold(f64::INFINITY, f64::min)
    }

    /// The same factors, taken as exact, for substitution in enclosures.
    #[inline(never)]
    pub fn enclosed<E: Enclosure<Point = T>>(&self) -> Elimination<E> {
        let row = |row: &SparseRow<T>| row.iter().map(|(j, x)| (*j, E::from_point(x))).gather();
        let pivot = |pivot: &Pivot<T>| Pivot {
            row: pivot.row,
            column: pivot.column,
            value: E::from_point(&pivot.value),
            inverse: E::one() / E::from_point(&pivot.value),
            lower: row(&pivot.lower),
            upper: row(&pivot.upper),
        };
        let (pivots, pivot_of_column) =
            (self.pivots.iter().map(pivot).gather(), self.pivot_of_column.clone());
        Elimination {
            pivots,
            pivot_of_column,
            workspace: Accumulator::new(self.pivot_of_column.len()),
            entries: self.entries,
        }
    }

    /// The rows of U in the order taken, each with its pivot first.
    pub fn reduced_rows(&self) -> Vec<SparseRow<T>> {
        let row =
            |pivot: &Pivot<T>| [&[(pivot.column, pivot.value.clone())], &pivot.upper[..]].concat();
        self.pivots.iter().map(row).gather()
    }

    /// The rows of `L·U` in the order taken: what the pivot rows would be if no error had been made.
    #[inline(never)]
    pub fn product(&self) -> Vec<SparseRow<T>> {
        let (reduced, mut sum) =
            (self.reduced_rows(), Accumulator::new(self.pivot_of_column.len()));
        let row = |(pivot, own): (&Pivot<T>, &SparseRow<T>)| {
            sum.add(&T::one(), own);
            sum.combine(
                &pivot.lower.iter().map(|(p, factor)| (*p, -factor.clone())).gather::<Vec<_>>(),
                &reduced,
            )
        };
        self.pivots.iter().zip(&reduced).map(row).gather()
    }

    /// A basis of the vectors that the pivot rows map to zero: one for each column without a pivot.
    #[inline(never)]
    pub fn kernel(&self) -> Vec<Vec<T>> {
        let columns = self.pivot_of_column.len();
        let vector = |free: usize| {
            let mut vector = vec![T::zero(); columns];
            vector[free] = T::one();
            for pivot in self.pivots.iter().rev().take_while(|pivot| !is_stopped(pivot.upper.len()))
            {
                vector[pivot.column] = -super::dot(&pivot.upper, &vector) * pivot.inverse.clone();
            }
            vector
        };
        (0..columns).filter(|&column| !self.is_pivot_column(column)).map(vector).gather()
    }

    /// Newton's step: the change of the pivot unknowns that cancels `values` on the pivot rows.
    pub fn step(&self, values: &[T]) -> Vec<T> {
        let mut solved = Matrix::from_fn(self.rank(), 1, |p, _| values[self.pivots[p].row].clone());
        self.cancel(&mut solved);
        self.pivot_of_column
            .iter()
            .map(|pivot| pivot.map_or_else(T::zero, |p| solved[(p, 0)].clone()))
            .gather()
    }

    /// Row `p` of `values` holds the value of pivot row `p` while all pivot unknowns are zero.
    /// It is replaced by the value of pivot unknown `p` that makes all pivot rows vanish.
    #[inline(never)]
    pub fn cancel(&self, values: &mut Matrix<T>) {
        if self.pivots.is_empty() {
            return;
        }
        let mut row = zeros(values.columns());
        for (p, pivot) in self.pivots.iter().enumerate() {
            if pivot.lower.is_empty() {
                continue;
            }
            if is_stopped(pivot.lower.len() * row.len()) {
                return;
            }
            row.swap_with_slice(values.row_mut(p));
            let mut sum = Combination::new(&mut row);
            for (earlier, factor) in &pivot.lower {
                sum.add(factor.clone(), values.row(*earlier));
            }
            sum.finish();
            row.swap_with_slice(values.row_mut(p));
        }
        for (p, pivot) in self.pivots.iter().enumerate().rev() {
            if is_stopped((1 + pivot.upper.len()) * row.len()) {
                return;
            }
            row.swap_with_slice(values.row_mut(p));
            let mut sum = Combination::new(&mut row);
            for (column, factor) in &pivot.upper {
                if let Some(later) = self.pivot_of_column[*column] {
                    sum.add(factor.clone(), values.row(later));
                }
            }
            sum.finish();
            row.swap_with_slice(values.row_mut(p));
            let scale = -pivot.inverse.clone();
            for value in values.row_mut(p).iter_mut().filter(|value| !value.is_zero()) {
                *value *= scale.clone();
            }
        }
    }
}

/// The column and size of the last of the largest entries that `is_allowed`.
#[inline(never)]
pub(crate) fn largest_entry<T: Scalar>(
    row: &[(usize, T)],
    is_allowed: &dyn Fn(usize) -> bool,
) -> Option<(usize, f64)> {
    let mut largest: Option<(usize, f64)> = None;
    for (column, value) in row {
        let size = value.magnitude();
        if largest.is_none_or(|best| size.total_cmp(&best.1).is_ge()) && is_allowed(*column) {
            largest = Some((*column, size));
        }
    }
    largest
}

/// The size of the largest entry of all rows; infinite if one is NaN.
#[inline(never)]
pub(crate) fn largest_magnitude<T: Scalar>(rows: &[SparseRow<T>]) -> f64 {
    max_magnitude(rows.iter().flatten().map(|entry| &entry.1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_that_are_reduced_together_give_the_same_factors() {
        let row = |i: usize| {
            (0..6).map(|j| (j, ((i * i + 3 * i * j + j * j * j) % 7) as f64 + 0.1)).collect()
        };
        let rows: Vec<SparseRow<f64>> = (0..5).map(row).collect();
        let largest =
            &mut |rest: &[(usize, f64)]| largest_entry(rest, &|_| true).map(|pivot| pivot.0);
        let [mut single, mut together] = [(); 2].map(|()| Elimination::new(6));
        assert!((0..5).all(|i| single.offer(i, &rows[i], largest)));
        assert!((0..2).all(|i| together.offer(i, &rows[i], largest)));
        for (i, reduced) in (2..).zip(together.reduce_together(&rows[2..])) {
            assert!(together.offer_reduced(i, reduced, largest));
        }
        assert_eq!((together.product(), together.entries()), (single.product(), single.entries()));
    }
}
