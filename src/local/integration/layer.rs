//! Condition (i) of the paper's Theorem 3.2 at one degree, solved for the unknowns that it fixes.

use crate::linalg::{Elimination, Matrix, PartlyReduced, ROWS_TOGETHER, SparseRow, largest_entry};
use crate::local::table::{Commutator, Functionals, Staircase, Table};
use crate::runtime::Gather;
use crate::scalar::Scalar;

/// The commutators at members of degree d − 2. They involve slots of degree d and above, and
/// fix most of those of degree d, so one factorisation serves every later order.
pub(super) struct Layer<T> {
    commutators: Vec<Commutator>,
    first_slot: usize,
    pub elimination: Elimination<T>,
    /// The commutators that remain as rows of the order's matrix.
    pub remaining: Vec<Commutator>,
}

impl<T: Scalar> Layer<T> {
    /// The layer of the slots of highest degree. It does not solve for the `chosen` slots or, if none
    /// are chosen yet, for the corners.
    #[inline(never)]
    pub fn new(table: &Table<T>, chosen: Option<&[usize]>, least_pivot: f64) -> Self {
        let (mut layer, staircase) = (Self::unsolved(table), &table.staircase);
        let first = layer.first_slot;
        let may_fix: Vec<bool> = (first..staircase.slots().len())
            .map(|slot| {
                chosen.map_or(!staircase.slots()[slot].is_corner, |chosen| !chosen.contains(&slot))
            })
            .gather();
        let mut is_served = vec![false; may_fix.len()];
        let units = units(staircase, &layer.commutators, first);
        let mut reduced: Vec<Option<PartlyReduced<T>>> = units.iter().map(|_| None).gather();
        for (i, unit) in units.iter().enumerate() {
            // One row with the entry ±1 for each slot will do.
            let Some(unit) = unit.filter(|&unit| !is_served[unit]) else { continue };
            if reduced[i].is_none() && layer.elimination.has_filled_up() {
                let is_wanted = |&row: &usize| units[row].is_some_and(|unit| !is_served[unit]);
                let next: Vec<usize> =
                    (i..units.len()).filter(is_wanted).take(ROWS_TOGETHER).gather();
                let rows: Vec<SparseRow<T>> =
                    next.iter().map(|&row| layer.row(table, row)).gather();
                for (row, partly) in next.into_iter().zip(layer.elimination.reduce_together(&rows))
                {
                    reduced[row] = Some(partly);
                }
            }
            let choose = &mut |rest: &[(usize, T)]| {
                let own = largest_entry(rest, &|column| column == unit && may_fix[column]);
                let largest = largest_entry(rest, &|column| may_fix[column])?;
                let is_sound = |pivot: &(usize, f64)| {
                    T::EPSILON == 0.0 || pivot.1 >= least_pivot * largest.1.max(1.0)
                };
                own.filter(is_sound).or(Some(largest).filter(is_sound)).map(|pivot| pivot.0)
            };
            is_served[unit] = match reduced[i].take() {
                Some(partly) => layer.elimination.offer_reduced(i, partly, choose),
                None => layer.elimination.offer(i, &layer.row(table, i), choose),
            };
        }
        layer.finished()
    }

    /// Rebuilds the layer with the pivots of an earlier run; `None` if one has become zero.
    pub fn repeat(table: &Table<T>, pivots: &[(usize, usize)]) -> Option<Self> {
        let layer = Self::unsolved(table);
        let elimination = Elimination::repeat(
            &|i| layer.row(table, i),
            table.forms.len() - layer.first_slot,
            pivots,
        )?;
        Some(Self { elimination, ..layer }.finished())
    }

    #[inline(never)]
    fn unsolved(table: &Table<T>) -> Self {
        let staircase = &table.staircase;
        let slots = staircase.slots_of_degree(staircase.depth() + 1);
        let commutators = staircase.commutators(staircase.depth() - 1).gather();
        Self {
            commutators,
            first_slot: slots.start,
            elimination: Elimination::new(slots.len()),
            remaining: Vec::new(),
        }
    }

    fn row(&self, table: &Table<T>, i: usize) -> SparseRow<T> {
        let entry =
            |(k, member, value)| (table.staircase.product(k, member) - self.first_slot, value);
        table.commutator_terms(self.commutators[i]).map(entry).gather()
    }

    fn finished(self) -> Self {
        let remaining = self
            .elimination
            .other_rows(self.commutators.len())
            .into_iter()
            .map(|i| self.commutators[i])
            .gather();
        Self { remaining, ..self }
    }

    pub fn fixes(&self, slot: usize) -> bool {
        self.elimination.is_pivot_column(slot - self.first_slot)
    }

    /// Sets the fixed slots, once all others of this degree and above are set.
    #[inline(never)]
    pub fn solve(&self, block: &mut Functionals<T>) {
        if self.elimination.rank() == 0 {
            return;
        }
        let mut values = Matrix::zeros(self.elimination.rank(), block.values.columns());
        for (p, (row, _)) in self.elimination.pivots().enumerate() {
            block.add_commutator(self.commutators[row], values.row_mut(p));
        }
        self.elimination.cancel(&mut values);
        for (p, (_, column)) in self.elimination.pivots().enumerate() {
            block.set(self.first_slot + column, values.row(p));
        }
    }
}

/// For each commutator the column of its entry ±1, if it has one. With x_k·b in the basis, that entry is at x_l·x_k·b.
fn units(
    staircase: &Staircase,
    commutators: &[Commutator],
    first_slot: usize,
) -> Vec<Option<usize>> {
    let of_commutator = |&Commutator { k, l, member }: &Commutator| {
        let unit =
            |k, l| Some(staircase.product(l, staircase.product_member(k, member)?) - first_slot);
        unit(k, l).or(unit(l, k))
    };
    commutators.iter().map(of_commutator).gather()
}
