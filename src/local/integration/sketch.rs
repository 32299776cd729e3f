//! Random combinations of the commutators, in place of all of them.
//!
//! In many variables the commutators outnumber the columns of an order's matrix a hundredfold. A sparse random
//! embedding to a few times the columns keeps the kernel, and the singular values to within a small factor.

use crate::linalg::{Dense, Matrix};
use crate::local::table::Table;
use crate::runtime::{Random, is_stopped, work};
use crate::scalar::Scalar;

/// Each commutator enters this many combinations, so that two that matter are hardly ever confounded in all.
const COPIES: usize = 4;

/// The combinations for each new dual element of the largest order. An order has seldom more than twice as many columns.
const ROWS_PER_ELEMENT: usize = 4;

/// Fewer combinations than this would save no time.
const LEAST_ROWS: usize = 128;

/// A sketch is made if there are this many times more commutators than it has rows.
const LEAST_SAVING: usize = 4;

/// The number of combinations for a dual space with this Hilbert function; `None` if the commutators are few.
pub(crate) fn rows_of_sketch(hilbert: &[usize]) -> Option<usize> {
    let rows = (ROWS_PER_ELEMENT * hilbert.iter().max()?).max(LEAST_ROWS);
    let breadth = *hilbert.get(1)?;
    // A pair of variables gives a commutator at the members near the border, which are at most about half of all.
    let near_border = (breadth * breadth).min(hilbert.len());
    let pairs = breadth * (breadth - 1) / 2;
    let commutators = hilbert.iter().sum::<usize>() * pairs * near_border / (2 * hilbert.len());
    (commutators >= LEAST_SAVING * rows).then_some(rows)
}

/// The coefficient of each slot in each combination, which is a row.
pub(super) struct Sketch<T>(Matrix<T>);

impl<T: Scalar> Sketch<T> {
    pub fn new(rows: usize) -> Self {
        Self(Matrix::zeros(rows, 0))
    }

    pub fn rows(&self) -> usize {
        self.0.rows()
    }

    /// Takes in the slots of the highest degree, unless it has them. The coefficients of the others are final.
    #[inline(never)]
    pub fn extend(&mut self, table: &Table<T>) {
        let (staircase, rows) = (&table.staircase, self.rows());
        if self.0.columns() == table.forms.len() {
            return;
        }
        self.0 = self.0.padded(rows, table.forms.len());
        let first = staircase.members_of_degree(staircase.depth()).start;
        // The factors ±1/√COPIES keep lengths on average. The seed gives a commutator the same ones in each order.
        let (half, mut random) =
            (T::one() / T::from_integer(COPIES.isqrt() as i64), Random::new(0));
        for commutator in staircase.all_commutators() {
            let targets = [(); COPIES].map(|()| {
                let draw = random.below(2 * rows as u32) as usize;
                (draw / 2, if draw.is_multiple_of(2) { half.clone() } else { -half.clone() })
            });
            for (k, l, is_added) in
                [(commutator.k, commutator.l, true), (commutator.l, commutator.k, false)]
            {
                let form = table.form(l, commutator.member);
                let highest = &form[form.partition_point(|entry| entry.0 < first)..];
                work::charge_operations::<T>(2 * COPIES * highest.len());
                if is_stopped(highest.len()) {
                    return;
                }
                for (member, value) in highest {
                    let slot = staircase.product(k, *member);
                    let value = if is_added { value.clone() } else { -value.clone() };
                    for (row, sign) in &targets {
                        self.0[(*row, slot)].add_product(sign, &value);
                    }
                }
            }
        }
    }

    /// The values of the combinations on functionals, which have a column each and a row for each slot.
    pub fn apply(&self, backend: Dense<T>, values: &Matrix<T>) -> Matrix<T> {
        work::charge_operations::<T>(self.0.as_slice().len() * values.columns() / 4);
        backend.product(&self.0, values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_many_variables_are_worth_a_sketch() {
        assert_eq!(rows_of_sketch(&[1, 10, 45, 120, 210, 252, 210, 120, 45, 10, 1]), Some(1008));
        assert_eq!(
            rows_of_sketch(&Vec::from_iter((1..100).chain((1..99).rev()))).or(rows_of_sketch(&[1])),
            None
        );
    }
}
