//! Sparse Gaussian elimination, row by row, for any scalar.

use super::matrix::zeros;
use super::{Accumulator, Matrix, SparseRow};
use crate::Result;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Combination, Enclosure, Scalar, max_magnitude};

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
        pivots
            .iter()
            .all(|&(i, column)| elimination.offer(i, &row(i), &mut |_| Some(column)))
            .then_some(elimination)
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
