//! The claim `nearby`: a system near the input has the root.

use super::balanced::{Balanced, largest_bound};
use super::claim::ProofRoute;
use super::matrices::verified_rank;
use super::witness::{Values, stated_table};
use super::{Findings, rejected, require};
use crate::Result;
use crate::linalg::Matrix;
use crate::local::{Functionals, Table, apply_dual};
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Enclosure, Number, Rational};
use crate::system::{Monomial, System};

pub(super) fn check<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    system: &System,
    point: &[Number],
    basis: &[Monomial],
    border: &Values<Number>,
    control: &Control,
) -> Result<Findings> {
    let table = commuting_table(point.len(), basis, border, control)?;
    let perturbation = distance_to_structure(arithmetic, system, point, &table, control)?;
    let exact = Findings::exact(ProofRoute::NearbyRing, table.staircase.clone(), point.to_vec());
    Ok(Findings { change: Some(table), perturbation, ..exact })
}

/// The multiplication table of an algebra with this basis, checked in exact arithmetic.
fn commuting_table(
    variables: usize,
    basis: &[Monomial],
    border: &Values<Number>,
    control: &Control,
) -> Result<Table<Number>> {
    let is_rational = border.iter().flat_map(|(_, form)| form).all(|entry| entry.1.is_gaussian());
    require(is_rational, "the multiplication table is not rational")?;
    let table = stated_table(variables, basis, border, control)?;
    require(table.commutes_exactly(control)?, "the multiplication matrices do not commute")?;
    Ok(table)
}

/// A bound on the `Λᵢ(f)`, once it is shown that `g = f − Σ Λᵢ(f)·bᵢ` has no dual element beyond Λ.
#[inline(never)]
fn distance_to_structure<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    system: &System,
    point: &[Number],
    table: &Table<Number>,
    control: &Control,
) -> Result<Rational> {
    let staircase = &table.staircase;
    let balanced = Balanced::new(arithmetic, system, point, None, staircase.depth() + 1)?;
    let (taylor, unknowns) = (&balanced.taylor, staircase.unknowns());
    let (equations, commutators) = (taylor.rows.len(), staircase.all_commutators().count());
    control.check_matrix::<E>(
        (equations + commutators)
            .max(staircase.slots().len())
            .max(taylor.expansion.monomials().len()),
        unknowns.len(),
    )?;
    let table =
        balanced.table(table).ok_or_else(|| rejected("the multiplication table overflows"))?;
    let forms = table.monomial_forms(taylor.expansion);

    // A further dual element could be chosen to vanish on the basis, and then has the same values on f and on g.
    let mut candidates = Functionals::new(&table, &unknowns, &Matrix::identity(unknowns.len()));
    control.check_time()?;
    candidates.set_dependent();
    let (_, on_equations) = candidates.apply(taylor, &forms);
    let mut conditions = Matrix::zeros(equations + commutators, unknowns.len());
    for e in 0..equations {
        conditions.row_mut(e).clone_from_slice(on_equations.row(e));
    }
    for (row, commutator) in (equations..).zip(staircase.all_commutators()) {
        control.check_time()?;
        candidates.add_commutator(commutator, conditions.row_mut(row));
    }
    control.check_elimination(
        conditions.as_slice().iter().filter(|entry| !entry.is_zero()).count(),
        unknowns.len(),
    )?;
    require(
        verified_rank(&conditions) == unknowns.len(),
        "the next order's matrix is not shown to have full rank",
    )?;

    let values = apply_dual(&forms, table.multiplicity(), taylor);
    let of_equation = |(e, values): (usize, &Vec<(usize, E)>)| -> Vec<E> {
        values.iter().map(|(i, value)| balanced.original(value, e, &staircase.basis()[*i])).gather()
    };
    largest_bound(arithmetic, values.iter().enumerate().flat_map(of_equation))
}
