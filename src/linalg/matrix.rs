//! The dense matrix that goes into and comes out of a backend.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};

use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Arithmetic, Scalar, add_multiple};

/// A dense matrix, stored by rows. It converts to and from the matrices of nalgebra and faer.
///
/// An index out of range panics, as it does for a slice.
///
/// ```
/// use multizero::linalg::Matrix;
/// let a = Matrix::from_fn(2, 3, |i, j| (3 * i + j) as f64);
/// assert_eq!(a.row(1), [3.0, 4.0, 5.0]);
/// assert_eq!(a.transposed()[(2, 1)], 5.0);
/// ```
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Matrix<T> {
    rows: usize,
    columns: usize,
    entries: Vec<T>,
}

/// The stop check for loops that only copy rows. It runs once in many rows, so a small matrix never pays for it.
#[inline]
fn is_stopped_at_row(row: usize, columns: usize) -> bool {
    const ROWS_PER_STOP_CHECK: usize = 32;
    row % ROWS_PER_STOP_CHECK == ROWS_PER_STOP_CHECK - 1
        && is_stopped(ROWS_PER_STOP_CHECK * columns)
}

/// A vector of zeros. `vec!` requests zeroed memory, which is slow for a short list. Such a list is filled by hand
/// instead, and one spare element of capacity stops the optimiser from turning that back into the same request.
#[inline(never)]
pub(super) fn zeros<T: Scalar>(count: usize) -> Vec<T> {
    /// Allocators cache free blocks of up to about this many bytes.
    const SHORT: usize = 1000;
    if !(1..=SHORT).contains(&count.saturating_mul(size_of::<T>())) {
        return vec![T::zero(); count];
    }
    let mut list = Vec::with_capacity(count + 1);
    list.resize(count, T::zero());
    list
}

impl<T> Matrix<T> {
    /// The matrix with `entry(i, j)` in row `i` and column `j`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for i in 0..rows {
            for j in 0..columns {
                entries.push(entry(i, j));
            }
        }
        Self { rows, columns, entries }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// All entries, row after row.
    pub fn as_slice(&self) -> &[T] {
        &self.entries
    }

    /// One row.
    #[inline]
    pub fn row(&self, i: usize) -> &[T] {
        &self.entries[i * self.columns..][..self.columns]
    }

    /// One row, to change.
    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.entries[i * self.columns..][..self.columns]
    }

    /// Row `target` to change, beside another row to read.
    #[inline]
    pub(crate) fn row_pair(&mut self, target: usize, source: usize) -> (&mut [T], &mut [T]) {
        let width = self.columns;
        let (low, high) = self.entries.split_at_mut(target.max(source) * width);
        let (low, high) = (&mut low[target.min(source) * width..][..width], &mut high[..width]);
        if target < source { (low, high) } else { (high, low) }
    }
}

impl<T: Scalar> Matrix<T> {
    /// The zero matrix.
    #[inline(never)]
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: zeros(rows * columns) }
    }

    /// As [`from_fn`](Self::from_fn), but only the shape is right if the call is stopped.
    pub(crate) fn tabulate(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> T) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for i in 0..rows {
            if is_stopped_at_row(i, columns) {
                return Self::zeros(rows, columns);
            }
            for j in 0..columns {
                entries.push(entry(i, j));
            }
        }
        Self { rows, columns, entries }
    }

    /// The precision of the entries.
    #[inline]
    pub(super) fn arithmetic(&self) -> Arithmetic<T> {
        Arithmetic::of(&self.entries)
    }

    /// The same entries, for work in this precision.
    #[inline]
    pub(crate) fn adopted(&self, arithmetic: Arithmetic<T>) -> Cow<'_, Self> {
        if const { T::CARRIES_BITS } {
            Cow::Owned(Self::from_fn(self.rows, self.columns, |i, j| {
                arithmetic.adopt(self[(i, j)].clone())
            }))
        } else {
            Cow::Borrowed(self)
        }
    }

    /// The identity matrix.
    #[inline(never)]
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { T::one() } else { T::zero() })
    }

    /// The matrix with these entries, row after row; `None` if their number does not fit.
    pub fn from_slice(rows: usize, columns: usize, entries: &[T]) -> Option<Self> {
        (rows.checked_mul(columns) == Some(entries.len())).then(|| Self {
            rows,
            columns,
            entries: entries.to_vec(),
        })
    }

    /// The transpose, without conjugation.
    #[inline(never)]
    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The product by plain loops, which skip the zeros of `self`.
    #[inline(never)]
    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.rows, other.columns);
        for i in 0..self.rows {
            if is_stopped(other.entries.len()) {
                break;
            }
            for (k, factor) in self.row(i).iter().enumerate().filter(|entry| !entry.1.is_zero()) {
                add_multiple(product.row_mut(i), factor, other.row(k));
            }
        }
        product
    }

    /// `Σ factors[i]·row(i)`.
    pub(crate) fn combination_of_rows(&self, factors: &[T]) -> Vec<T> {
        let mut sums = vec![T::zero(); self.columns];
        for (i, factor) in factors.iter().enumerate().take_while(|_| !is_stopped(self.columns)) {
            add_multiple(&mut sums, factor, self.row(i));
        }
        sums
    }

    /// With zeros below and to the right, up to this size.
    #[inline(never)]
    pub(crate) fn padded(&self, rows: usize, columns: usize) -> Self {
        let mut padded = Self::zeros(rows, columns);
        for i in (0..self.rows).take_while(|&i| !is_stopped_at_row(i, columns)) {
            padded.row_mut(i)[..self.columns].clone_from_slice(self.row(i));
        }
        padded
    }

    /// `[self other]`; the shorter one is padded with zero rows.
    #[inline(never)]
    pub(crate) fn beside(&self, other: &Self) -> Self {
        let mut joined = self.padded(self.rows.max(other.rows), self.columns + other.columns);
        for i in (0..other.rows).take_while(|&i| !is_stopped_at_row(i, other.columns)) {
            joined.row_mut(i)[self.columns..].clone_from_slice(other.row(i));
        }
        joined
    }

    pub(crate) fn zero_where(&mut self, is_rounding_noise: impl Fn(&T) -> bool) {
        for entry in &mut self.entries {
            if is_rounding_noise(entry) {
                *entry = T::zero();
            }
        }
    }

    #[inline(never)]
    pub(crate) fn select_columns(&self, columns: &[usize]) -> Self {
        let mut entries = Vec::with_capacity(self.rows * columns.len());
        for i in (0..self.rows).take_while(|_| !columns.is_empty()) {
            if is_stopped_at_row(i, columns.len()) {
                return Self::zeros(self.rows, columns.len());
            }
            let row = self.row(i);
            for &j in columns {
                entries.push(row[j].clone());
            }
        }
        Self { rows: self.rows, columns: columns.len(), entries }
    }

    #[inline(never)]
    pub(crate) fn select_rows(&self, rows: &[usize]) -> Self {
        let mut entries = Vec::with_capacity(rows.len() * self.columns);
        for (count, &i) in rows.iter().enumerate() {
            if is_stopped_at_row(count, self.columns) {
                return Self::zeros(rows.len(), self.columns);
            }
            entries.extend_from_slice(self.row(i));
        }
        Self { rows: rows.len(), columns: self.columns, entries }
    }

    #[inline(never)]
    pub(crate) fn without_zero_rows(&self) -> Self {
        let kept: Vec<usize> =
            (0..self.rows).filter(|&i| !self.row(i).iter().all(T::is_zero)).gather();
        self.select_rows(&kept)
    }

    #[inline(never)]
    pub(crate) fn sparse_rows(&self) -> Vec<super::SparseRow<T>> {
        (0..self.rows).map(|i| super::sparse(self.row(i))).gather()
    }

    /// Repeated columns of a row are summed.
    pub(crate) fn from_sparse(rows: &[super::SparseRow<T>], columns: usize) -> Self {
        let mut dense = Self::zeros(rows.len(), columns);
        for (i, row) in rows.iter().enumerate().take_while(|_| !is_stopped(columns)) {
            for (j, value) in row.iter() {
                dense[(i, *j)] += value.clone();
            }
        }
        dense
    }

    /// The n×n upper triangle of a factorisation of this matrix, read through `entry`.
    pub(super) fn upper_triangle(&self, entry: impl Fn(usize, usize) -> T) -> Self {
        let is_stored = |i, j| i <= j && i < self.rows;
        Self::tabulate(self.columns, self.columns, |i, j| {
            if is_stored(i, j) { entry(i, j) } else { T::zero() }
        })
    }

    /// Whether there is nothing for a library to factor safely: no entry, only zeros, or NaN.
    #[cfg(any(feature = "faer", feature = "nalgebra"))]
    pub(super) fn is_degenerate(&self) -> bool {
        !crate::scalar::max_magnitude(&self.entries).is_normal()
    }
}

impl<'de, T: serde::Deserialize<'de>> serde::Deserialize<'de> for Matrix<T> {
    #[inline(never)]
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "Matrix")]
        struct Parts<T> {
            rows: usize,
            columns: usize,
            entries: Vec<T>,
        }
        let Parts { rows, columns, entries } = Parts::deserialize(deserializer)?;
        if rows.checked_mul(columns) != Some(entries.len()) {
            let misfit = format!("a {rows}×{columns} matrix cannot have {} entries", entries.len());
            return Err(serde::de::Error::custom(misfit));
        }
        Ok(Self { rows, columns, entries })
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        &self.row(i)[j]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.row_mut(i)[j]
    }
}
