//! The choice of a well-conditioned square part of Macaulay's matrix, and of the regular variables.

use crate::kernel::{Balanced, Certificate, Truncation, to_float};
use crate::linalg::{Backends, Dense, Elimination, Matrix, SparseRow};
use crate::runtime::{Control, Gather};
use crate::scalar::{
    Arithmetic, BoundedError, Complex, Disc, DoubleDouble, Long, Precision, add_multiple,
};
use crate::system::{Grid, Monomial};
use crate::{Error, Result};

/// The pivots (equation, variable) of a submatrix that has the full rank of the Jacobian at the root.
pub(super) fn regular_pairs(
    certificate: &Certificate,
    units: &[i32],
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    // A function's value can exceed the range of a double-double, so long floats are the fallback.
    pairs_in::<DoubleDouble>(Arithmetic::fixed(), certificate, units, control).or_else(|_| {
        pairs_in::<Long>(
            Arithmetic::with_bits(certificate.long_bits()),
            certificate,
            units,
            control,
        )
    })
}

/// The same from the Jacobian in this precision.
#[inline(never)]
pub(super) fn pairs_in<R: BoundedError>(
    arithmetic: Arithmetic<R>,
    certificate: &Certificate,
    units: &[i32],
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    let (system, order) = (certificate.system(), certificate.hilbert().len());
    let balanced = Balanced::<Disc<R>>::new(
        arithmetic.cast(),
        system,
        certificate.center(),
        Some(units),
        order,
    )?;
    let gradients = in_floats(&balanced.taylor.jacobian());
    let rank = units.len() - certificate.hilbert().get(1).unwrap_or(&0);
    let go_on = &|_| control.check_time();
    Ok(Elimination::complete_within(&gradients, units.len(), 0.0, rank, go_on)?.pivots().gather())
}

fn in_floats<R: BoundedError>(rows: &[SparseRow<Disc<R>>]) -> Vec<SparseRow<Complex<f64>>> {
    let rounded =
        |row: &SparseRow<_>| row.iter().map(|(column, value)| (*column, to_float(value))).gather();
    rows.iter().map(rounded).gather()
}

/// A basis, and the pairs (monomial, equation) whose multiples span the rest of the grid.
pub(super) struct Choice {
    pub basis: Vec<Monomial>,
    pub multiples: Vec<(Monomial, usize)>,
}

#[inline(never)]
pub(super) fn choose<R: BoundedError>(
    truncation: &Truncation<R>,
    backends: &Backends,
    control: &Control,
) -> Result<Choice> {
    let (grid, hilbert) = (truncation.majorants().grid(), truncation.certificate().hilbert());
    let equations = in_floats(truncation.equations());
    let (basis, multiples) = if equations.iter().flatten().all(|entry| entry.1.im == 0.0) {
        let real = |row: &SparseRow<Complex<f64>>| row.iter().map(|(m, z)| (*m, z.re)).gather();
        by_degree(
            backends.real,
            grid,
            &equations.iter().map(real).gather::<Vec<_>>(),
            &hilbert,
            control,
        )?
    } else {
        by_degree(backends.complex, grid, &equations, &hilbert, control)?
    };
    let monomial = |m: usize| grid.monomials()[m].clone();
    let multiple = |row: usize| {
        (monomial(row / equations.len()), truncation.others()[row % equations.len()].0)
    };
    Ok(Choice {
        basis: basis.into_iter().map(monomial).gather(),
        multiples: multiples.into_iter().map(multiple).gather(),
    })
}

/// Block elimination from the lowest degree up. Each degree gets as many pivots as it has
/// monomials, less the value of the Hilbert function. Returns the columns with no pivot, and the
/// rows with one. Row `i·s + j` is monomial i times equation j.
#[inline(never)]
fn by_degree<T: Precision>(
    backend: Dense<T>,
    grid: &Grid,
    equations: &[SparseRow<T>],
    hilbert: &[usize],
    control: &Control,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let (order, width) = (grid.order(), grid.monomials().len());
    let rank = |degree: usize| {
        grid.of_degree(degree).len().saturating_sub(*hilbert.get(degree).unwrap_or(&0))
    };
    let Some(lowest) = (1..=order).find(|&degree| rank(degree) > 0) else {
        return Ok(((0..width).gather(), Vec::new()));
    };
    let (mut basis, mut taken) = (Vec::from_iter(0..grid.of_degree(lowest).start), Vec::new());
    // The rows that have reached this degree without a pivot, and their entries in the columns from this degree on.
    let (mut waiting, mut matrix) = (Vec::new(), Matrix::<T>::zeros(0, width - basis.len()));
    for degree in lowest..=order {
        let (block, fresh) = (grid.of_degree(degree), grid.of_degree(degree - lowest));
        let first = waiting.len();
        waiting.extend(fresh.start * equations.len()..fresh.end * equations.len());
        control.check_matrix::<T>(waiting.len(), matrix.columns())?;
        matrix = matrix.padded(waiting.len(), matrix.columns());
        for (i, row) in waiting.iter().enumerate().skip(first) {
            let terms = grid.multiple(row / equations.len(), &equations[row % equations.len()]);
            for (m, value) in terms.filter(|term| term.0 >= block.start) {
                matrix[(i, m - block.start)] = value.clone();
            }
        }
        if waiting.len() < rank(degree) {
            return Err(Error::Rejected("the equations have too few multiples".into()));
        }
        let leading = matrix.select_columns(&Vec::from_iter(0..block.len()));
        let mut rows = backend.pivot_columns(&leading.transposed());
        let other_rows = rows.split_off(rank(degree));
        let mut columns = match rank(degree) < block.len() {
            true => backend.pivot_columns(&leading.select_rows(&rows)),
            false => (0..block.len()).gather(),
        };
        basis.extend(columns.split_off(rank(degree)).into_iter().map(|j| block.start + j));
        taken.extend(rows.iter().map(|&i| waiting[i]));
        if degree < order {
            let higher = matrix.select_columns(&Vec::from_iter(block.len()..matrix.columns()));
            let pivots = leading.select_columns(&columns);
            let [square, below] =
                [&rows, &other_rows].map(|rows| pivots.select_rows(rows).transposed());
            let factors = backend.least_squares(&square, &below).transposed();
            let change = backend.product(&factors, &higher.select_rows(&rows));
            matrix = higher.select_rows(&other_rows);
            for i in 0..matrix.rows() {
                add_multiple(matrix.row_mut(i), &-T::one(), change.row(i));
            }
            waiting = other_rows.iter().map(|&i| waiting[i]).gather();
        }
    }
    basis.sort_unstable();
    taken.sort_unstable();
    Ok((basis, taken))
}
