//! The change from the basis that pivoting chose to one that is closed under division.
//!
//! Such bases can be far worse conditioned, so integration and refinement do not insist on one.

use super::rank::choose_slots;
use crate::linalg::{Dense, Matrix, SparseRow, append};
use crate::local::table::{Staircase, Table};
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Scalar, add_multiple};
use crate::{Error, Result};

/// The same ring in a basis closed under division.
#[inline(never)]
pub(crate) fn closed_under_division<T: Scalar>(
    backend: Dense<T>,
    table: Table<T>,
) -> Result<Table<T>> {
    if table.staircase.is_closed_under_division() {
        return Ok(table);
    }
    // Always taking the corner with the largest pivot may leave only small pivots later, whereas a monomial order
    // always completes the basis. So try shares that move from the first rule towards the second.
    let mut best: Option<(f64, Table<T>)> = None;
    for share in [1.0, 0.3, 0.03, 1e-3, 1e-6] {
        if let Some(closed) = closed_basis(backend.arithmetic, &table, share)
            .map(|basis| rebased(backend, &table, basis))
        {
            let growth = closed.growth();
            best = best.filter(|best| best.0 <= growth).or(Some((growth, closed)));
        }
        if best.as_ref().is_some_and(|best| best.0 < backend.arithmetic.epsilon().powf(-0.4)) {
            break;
        }
    }
    let best = best
        .filter(|best| best.0.is_finite())
        .ok_or_else(|| Error::undecided("no basis closed under division is well conditioned"))?;
    Ok(best.1)
}

/// The same ring in the basis that exact arithmetic would choose, as far as floating point can determine it.
pub(crate) fn in_monomial_order<T: Scalar>(
    backend: Dense<T>,
    table: &Table<T>,
) -> Option<Table<T>> {
    closed_basis(backend.arithmetic, table, backend.arithmetic.epsilon().powf(0.35))
        .map(|basis| rebased(backend, table, basis))
}

/// A closed basis, and the normal forms of its slots in the old one.
#[inline(never)]
fn closed_basis<T: Scalar>(
    arithmetic: Arithmetic<T>,
    table: &Table<T>,
    share: f64,
) -> Option<(Staircase, Vec<SparseRow<T>>)> {
    let (old, mut sum) = (&table.staircase, table.accumulator());
    let mut staircase = Staircase::new(old.variables());
    let mut forms = table.forms[..old.variables()].to_vec();
    for degree in 1..=old.depth() {
        let chosen = if degree == 1 {
            old.free().to_vec()
        } else {
            let (slots, members): (Vec<usize>, _) =
                (staircase.slots_of_degree(degree).gather(), old.members_of_degree(degree));
            let leading = block(&forms[slots[0]..], members.clone()).transposed();
            choose_slots(arithmetic, &staircase, &slots, leading, members.len(), share, true)?
                .into_iter()
                .map(|(i, _)| slots[i])
                .gather()
        };
        staircase.extend(&chosen);
        for slot in staircase.slots_of_degree(degree + 1) {
            let (k, member) = staircase.slots()[slot].origin;
            forms.push(table.multiply(k, &forms[staircase.member_slot(member)], &mut sum));
        }
    }
    Some((staircase, forms))
}

/// The coordinates of each form, as a column, on these members.
fn block<T: Scalar>(forms: &[SparseRow<T>], members: std::ops::Range<usize>) -> Matrix<T> {
    let mut block = Matrix::zeros(members.len(), forms.len());
    for (column, form) in forms.iter().enumerate() {
        for (i, value) in form.iter().filter(|entry| members.contains(&entry.0)) {
            block[(i - members.start, column)] = value.clone();
        }
    }
    block
}

/// The change of basis is block triangular, so it is solved one degree at a time.
#[inline(never)]
fn rebased<T: Scalar>(
    backend: Dense<T>,
    table: &Table<T>,
    (staircase, forms): (Staircase, Vec<SparseRow<T>>),
) -> Table<T> {
    let size = table.multiplicity();
    let mut rest = block(&forms, 0..size);
    let mut new_forms = vec![Vec::new(); forms.len()];
    for degree in 1..=staircase.depth() {
        let members = staircase.members_of_degree(degree);
        let chosen: Vec<usize> =
            members.clone().map(|member| staircase.member_slot(member)).gather();
        let (here, later): (Vec<usize>, Vec<usize>) =
            (members.clone().gather(), (members.end..size).gather());
        let (pivots, slots) = (rest.select_columns(&chosen), staircase.slots_of_degree(degree).end);
        let inverse =
            backend.least_squares(&pivots.select_rows(&here), &Matrix::identity(here.len()));
        let values = backend.product(
            &inverse,
            &Matrix::from_fn(here.len(), slots, |i, slot| rest[(here[i], slot)].clone()),
        );
        let update = backend.product(&pivots.select_rows(&later), &values);
        for (i, &row) in later.iter().enumerate() {
            add_multiple(rest.row_mut(row), &-T::one(), update.row(i));
        }
        let values = values.transposed();
        for (slot, form) in new_forms.iter_mut().enumerate().take(slots) {
            match staircase.slots()[slot].member {
                None => append(form, members.start, values.row(slot)),
                Some(member) => *form = vec![(member, T::one())],
            }
        }
    }
    Table { staircase, forms: new_forms }
}
