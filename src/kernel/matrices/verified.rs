//! Statements about all matrices in an enclosure.

use num_traits::Zero;

use crate::kernel::balanced::times_unit;
use crate::linalg::{
    Accumulator, Backends, Elimination, Matrix, SparseRow, dot, largest_entry, sparse,
};
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Enclosure, Scalar};

pub(super) fn midpoints<E: Enclosure>(rows: &[SparseRow<E>]) -> Vec<SparseRow<E::Point>> {
    let midpoint = |(column, value): &(usize, E)| {
        Some((*column, value.midpoint())).filter(|entry| !entry.1.is_zero())
    };
    rows.iter().map(|row| row.iter().filter_map(midpoint).gather()).gather()
}

/// An unbounded set if the call is stopped, since an interrupted computation must still enclose its value.
pub(super) fn unbounded_if_stopped<E: Enclosure>(operations: usize) -> Option<E> {
    is_stopped(operations).then(|| E::symmetric(f64::INFINITY))
}

/// An approximate inverse R of a square matrix. Any R is sound; a good one lets proofs succeed.
pub(crate) struct Preconditioner<E> {
    rows: Vec<SparseRow<E>>,
}

impl<E: Enclosure> Preconditioner<E> {
    /// Columns with a single entry are split off first, so that a matrix that is the identity
    /// but for a few columns has a sparse inverse. `None` if the midpoint is singular.
    #[inline(never)]
    pub fn new(matrix: &[SparseRow<E>]) -> Option<Self> {
        let (size, mut matrix) = (matrix.len(), midpoints(matrix));
        // Rows of equal size make pivoting independent of how equations are scaled.
        let mut row_scales = Vec::with_capacity(size);
        let mut counts = vec![0usize; size];
        for row in &mut matrix {
            let largest = largest_entry(row, &|_| true)?.0;
            let scale = <E::Point as Scalar>::from_integer(1)
                / row.iter().find(|entry| entry.0 == largest)?.1.clone();
            for (column, value) in row {
                *counts.get_mut(*column)? += 1;
                *value *= scale.clone();
            }
            row_scales.push(scale);
        }
        let single_column =
            |row: &SparseRow<E::Point>| row.iter().position(|entry| counts[entry.0] == 1);
        let (singles, core): (Vec<usize>, Vec<usize>) =
            (0..size).partition(|&i| single_column(&matrix[i]).is_some());
        let core_rows: Vec<_> = core.iter().map(|&i| std::mem::take(&mut matrix[i])).gather();
        let elimination = Elimination::complete(&core_rows, size, 0.0, core.len());
        if elimination.rank() < core.len() {
            return None;
        }
        let sources: Vec<usize> = elimination.pivots().map(|(i, _)| core[i]).gather();
        let mut solutions = Matrix::zeros(core.len(), core.len());
        for (p, &i) in sources.iter().enumerate() {
            solutions[(p, p)] = -row_scales[i].clone();
        }
        elimination.cancel(&mut solutions);
        let mut inverse = vec![Vec::new(); size];
        for (i, (_, column)) in elimination.pivots().enumerate() {
            (!is_stopped(size)).then_some(())?;
            inverse[column] = sparse(solutions.row(i));
            for entry in inverse[column].iter_mut() {
                entry.0 = sources[entry.0];
            }
        }
        let mut sum = Accumulator::new(size);
        for i in singles {
            (!is_stopped(size)).then_some(())?;
            let (column, pivot) = &matrix[i][single_column(&matrix[i])?];
            for (other, value) in matrix[i].iter().filter(|entry| entry.0 != *column) {
                sum.add(&(-value.clone() / pivot.clone()), &inverse[*other]);
            }
            inverse[*column] = sum.take();
            inverse[*column].push((i, row_scales[i].clone() / pivot.clone()));
        }
        let enclose = |row: SparseRow<E::Point>| {
            let entries = row.iter().map(|(j, value)| (*j, E::from_point(value)));
            (!is_stopped(row.len())).then(|| entries.gather())
        };
        Some(Self { rows: inverse.into_iter().map(enclose).gather::<Option<_>>()? })
    }

    /// The same for a test on a box with these offsets. Where their sizes differ widely, the columns are scaled by them first,
    /// since rows of equal size are then far from balanced.
    #[inline(never)]
    pub fn for_box(matrix: &[SparseRow<E>], offsets: &[E]) -> Option<Self> {
        /// Sizes within this many bits of each other cost the pivoting few digits.
        const BALANCED_BITS: i64 = 20;
        let exponent =
            |offset: &E| offset.upper_bound().clamp(f64::MIN_POSITIVE, f64::MAX).log2() as i64;
        let units: Vec<i64> = offsets.iter().map(exponent).gather();
        let (least, most) = (*units.iter().min()?, *units.iter().max()?);
        if most - least <= BALANCED_BITS {
            return Self::new(matrix);
        }
        let unit = |k: usize| units[k] - (least + most) / 2;
        let scaled = |row: &SparseRow<E>| {
            row.iter().map(|(k, value)| (*k, times_unit(value, unit(*k)))).gather()
        };
        let mut inverse = Self::new(&matrix.iter().map(scaled).gather::<Vec<_>>())?;
        for (k, row) in inverse.rows.iter_mut().enumerate() {
            for (_, value) in row {
                *value = E::from_point(&times_unit(value, unit(k)).midpoint());
            }
        }
        Some(inverse)
    }

    /// Computes R with the backend for the midpoints' scalar; `None` if there is none, or it declines the matrix.
    #[inline(never)]
    pub fn by_backend(matrix: &[SparseRow<E>], backends: &Backends) -> Option<Self> {
        let (backend, size) = (backends.get::<E::Point>()?, matrix.len());
        backend.takes(size, &|| matrix.iter().map(Vec::len).sum()).then_some(())?;
        // Solving with the transpose makes I − R·M small, and not I − M·R.
        let transposed = Matrix::from_sparse(&midpoints(matrix), size).transposed();
        let inverse = backend.least_squares(&transposed, &Matrix::identity(size));
        // A backend is not trusted, not even for the dimensions of its result.
        (inverse.rows() == size && inverse.columns() == size).then_some(())?;
        let row = |i: usize| (0..size).map(|j| (j, E::from_point(&inverse[(j, i)]))).gather();
        Some(Self { rows: (0..size).map(row).gather() })
    }

    pub fn rows(&self) -> &[SparseRow<E>] {
        &self.rows
    }

    /// Encloses `−R·values`.
    pub fn correction(&self, values: &[E]) -> Vec<E> {
        self.rows
            .iter()
            .map(|row| unbounded_if_stopped(row.len()).unwrap_or_else(|| -dot(row, values)))
            .gather()
    }

    /// Encloses `(I − R·M)·z` for every `M` in `matrix` and `z` in `offsets`.
    #[inline(never)]
    pub fn spread(&self, matrix: &[SparseRow<E>], offsets: &[E]) -> Vec<E> {
        let mut sum = Accumulator::new(self.rows.len());
        let spread_of_row = |(i, row): (usize, &SparseRow<E>)| {
            for (k, factor) in row {
                if let Some(everything) = unbounded_if_stopped(matrix[*k].len()) {
                    sum.take();
                    return everything;
                }
                sum.add(factor, &matrix[*k]);
            }
            *sum.entry(i) -= E::one();
            -dot(&sum.take(), offsets)
        };
        self.rows.iter().enumerate().map(spread_of_row).gather()
    }
}

/// Whether ‖I − R·M‖ < 1 in a weighted norm, given the products of that matrix with vectors. Every such M is then invertible.
#[inline(never)]
pub(super) fn is_contraction<E: Enclosure>(order: usize, spread: &dyn Fn(&[E]) -> Vec<E>) -> bool {
    let mut radii = vec![1.0; order];
    for _ in 0..4 {
        let offsets: Vec<E> = radii.iter().map(|&radius| E::symmetric(radius)).gather();
        let spread = spread(&offsets);
        if spread.iter().zip(&offsets).all(|(inner, outer)| inner.is_interior_to(outer)) {
            return true;
        }
        radii = spread.iter().map(|entry| 1.0 + 2.0 * entry.upper_bound()).gather();
    }
    false
}

/// The pivots (row, column) of the midpoint matrix, largest first. This proves nothing.
pub(super) fn independent_rows<E: Enclosure>(
    rows: &[SparseRow<E>],
    columns: usize,
) -> Vec<(usize, usize)> {
    Elimination::complete(&midpoints(rows), columns, 0.0, columns).pivots().gather()
}

/// A rank that every matrix in the enclosure certainly reaches.
///
/// ```
/// use multizero::linalg::{Matrix, verified_rank};
/// use multizero::scalar::Interval;
/// let with_corner = |lo, hi| {
///     let [one, corner] = [Interval::from(1.0), Interval::new(lo, hi)];
///     Matrix::from_slice(2, 2, &[one, one, one, corner]).unwrap()
/// };
/// assert_eq!(verified_rank(&with_corner(1.5, 1.6)), 2);
/// assert_eq!(verified_rank(&with_corner(0.9, 1.2)), 1);
/// ```
#[inline(never)]
pub fn verified_rank<E: Enclosure>(matrix: &Matrix<E>) -> usize {
    let pivots = independent_rows(&matrix.sparse_rows(), matrix.columns());
    let is_proved = |rank: usize| {
        let (rows, columns): (Vec<usize>, Vec<usize>) = pivots[..rank].iter().copied().unzip();
        let minor = matrix.select_rows(&rows).select_columns(&columns).sparse_rows();
        Preconditioner::new(&minor)
            .is_some_and(|inverse| is_contraction(rank, &|offsets| inverse.spread(&minor, offsets)))
    };
    // Bisection that starts at full rank; `proved` only ever takes a rank that passed.
    let (mut proved, mut failed, mut next) = (0, pivots.len() + 1, pivots.len());
    while next > proved {
        if is_proved(next) {
            proved = next
        } else {
            failed = next
        }
        next = (proved + failed) / 2;
    }
    proved
}
