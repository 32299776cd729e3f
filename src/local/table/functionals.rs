//! A block of candidate dual elements of the next order (paper, section 3.3).

use super::multiplication::Table;
use super::staircase::{Commutator, Slot};
use crate::linalg::{Matrix, SparseRow};
use crate::runtime::is_stopped;
use crate::scalar::{Combination, Scalar};
use crate::system::Taylor;

/// Functionals that vanish on the basis, one a column, given by their values on the slots.
///
/// All their other values follow from `Λ(x_k·p) = Σ Λᵢ(p)·Λ(x_k·bᵢ)`.
pub(crate) struct Functionals<'a, T> {
    table: &'a Table<T>,
    pub values: Matrix<T>,
    /// Slots whose values are all zero are skipped.
    is_set: Vec<bool>,
}

impl<'a, T: Scalar> Functionals<'a, T> {
    /// Row `i` of `values` belongs to `slots[i]`; all other values start as zero.
    #[inline(never)]
    pub fn new(table: &'a Table<T>, slots: &[usize], values: &Matrix<T>) -> Self {
        let count = table.forms.len();
        let mut block = Self {
            table,
            values: Matrix::zeros(count, values.columns()),
            is_set: vec![false; count],
        };
        for (i, &slot) in slots.iter().enumerate() {
            block.set(slot, values.row(i));
        }
        block
    }

    pub fn set(&mut self, slot: usize, values: &[T]) {
        if !values.iter().all(T::is_zero) {
            self.is_set[slot] = true;
            self.values.row_mut(slot).clone_from_slice(values);
        }
    }

    /// Whether `x_variable·element` lies in the span of the basis, where the functionals vanish.
    #[inline]
    fn stays_inside(&self, variable: usize, element: &[(usize, T)]) -> bool {
        element.last().is_none_or(|entry| entry.0 < self.table.staircase.first_border(variable))
    }

    /// Adds `±Λ(x_variable·element)` to `sums`.
    #[inline]
    fn add_multiple_of(
        &self,
        variable: usize,
        element: &[(usize, T)],
        negate: bool,
        sums: &mut [T],
    ) {
        if !self.stays_inside(variable, element) {
            self.add_border_terms(variable, element, negate, sums);
        }
    }

    #[inline(never)]
    fn add_border_terms(
        &self,
        variable: usize,
        element: &[(usize, T)],
        negate: bool,
        sums: &mut [T],
    ) {
        if is_stopped(element.len() * sums.len()) {
            return;
        }
        let staircase = &self.table.staircase;
        let first = staircase.first_border(variable);
        let mut sum = Combination::new(sums);
        for (member, factor) in element.iter().rev() {
            if *member < first {
                break;
            }
            let slot = staircase.product(variable, *member);
            if self.is_set[slot] {
                sum.add(
                    if negate { -factor.clone() } else { factor.clone() },
                    self.values.row(slot),
                );
            }
        }
        sum.finish();
    }

    /// Adds the defect in condition (i) to `sums`.
    pub fn add_commutator(&self, c: Commutator, sums: &mut [T]) {
        self.add_multiple_of(c.k, self.table.form(c.l, c.member), false, sums);
        self.add_multiple_of(c.l, self.table.form(c.k, c.member), true, sums);
    }

    /// Sets the dependent slots, by `Λ(y·x_k·b) = Λ(x_k·NF(y·b))`.
    #[inline(never)]
    pub fn set_dependent(&mut self) {
        let table = self.table;
        let mut sums = vec![T::zero(); self.values.columns()];
        for (slot, entry) in table.staircase.slots().iter().enumerate() {
            if let Slot { origin: (y, member), is_dependent: true, .. } = *entry {
                let (k, parent) = table.staircase.parent(member);
                if !self.stays_inside(k, table.form(y, parent)) {
                    sums.fill(T::zero());
                    self.add_border_terms(k, table.form(y, parent), false, &mut sums);
                    self.set(slot, &sums);
                }
            }
        }
    }

    /// The values on the monomials of the expansion, and then on the equations (condition (ii)).
    /// `forms` holds the normal forms of the monomials up to the depth.
    #[inline(never)]
    pub fn apply(&self, taylor: &Taylor<T>, forms: &[SparseRow<T>]) -> (Matrix<T>, Matrix<T>) {
        let (expansion, width) = (taylor.expansion, self.values.columns());
        let mut monomials =
            Matrix::zeros(expansion.count_up_to(self.table.staircase.depth() + 1), width);
        for monomial in 1..monomials.rows() {
            let divisor = expansion.divisors(monomial)[0];
            self.add_multiple_of(
                divisor.variable,
                &forms[divisor.quotient],
                false,
                monomials.row_mut(monomial),
            );
        }
        let mut equations = Matrix::zeros(taylor.rows.len(), width);
        for equation in 0..equations.rows() {
            let terms = taylor.terms(equation, 1..monomials.rows());
            if is_stopped(terms.len() * width) {
                break;
            }
            let mut sum = Combination::new(equations.row_mut(equation));
            for (monomial, factor) in terms {
                sum.add(factor.clone(), monomials.row(*monomial));
            }
            sum.finish();
        }
        (monomials, equations)
    }
}
