//! The claim `nearby`: a system near the input has the root.

use super::balanced::{Balanced, largest_bound};
use super::claim::ProofRoute;
use super::matrices::has_full_rank;
use super::witness::{Values, stated_table};
use super::{Findings, rejected, require};
use crate::Result;
use crate::linalg::{Matrix, SparseRow, sparse};
use crate::local::{Functionals, Table, apply_dual};
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Enclosure, Number, Rational};
use crate::system::{Monomial, System, Taylor};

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
    let taylor = &balanced.taylor;
    let table =
        balanced.table(table).ok_or_else(|| rejected("the multiplication table overflows"))?;
    let forms = table.monomial_forms(taylor.expansion);
    let conditions = conditions_of_next_order(&table, taylor, &forms, control)?;
    require(
        has_full_rank(&conditions, staircase.unknowns().len(), control)?,
        "the next order's matrix is not shown to have full rank",
    )?;

    let values = apply_dual(&forms, table.multiplicity(), taylor);
    let of_equation = |(e, values): (usize, &Vec<(usize, E)>)| -> Vec<E> {
        values.iter().map(|(i, value)| balanced.original(value, e, &staircase.basis()[*i])).gather()
    };
    largest_bound(arithmetic, values.iter().enumerate().flat_map(of_equation))
}

/// The conditions on a further dual element, with a column for each of the staircase's unknowns. Such an element could be
/// chosen to vanish on the basis, and then has the same values on f and on g.
#[inline(never)]
fn conditions_of_next_order<E: Enclosure>(
    table: &Table<E>,
    taylor: &Taylor<E>,
    forms: &[SparseRow<E>],
    control: &Control,
) -> Result<Vec<SparseRow<E>>> {
    // A value on a variable outside the basis reaches an equation through its gradient alone, so these columns stay sparse.
    let (staircase, unknowns) = (&table.staircase, table.staircase.unknowns());
    let (variables, products) = unknowns.split_at(staircase.variables() - staircase.free().len());
    let height = taylor.rows.len() + staircase.all_commutators().count();
    let height = height.max(staircase.slots().len()).max(taylor.expansion.monomials().len());
    control.check_matrix::<E>(height, products.len())?;
    let mut candidates = Functionals::new(table, products, &Matrix::identity(products.len()));
    control.check_time()?;
    candidates.set_dependent();
    let (_, on_equations) = candidates.apply(taylor, forms);
    let on_products =
        |values: &[E]| sparse(values).into_iter().map(|(j, x)| (variables.len() + j, x));
    let mut conditions = Vec::new();
    for e in 0..taylor.rows.len() {
        let column = |(k, value): (usize, E)| Some((variables.binary_search(&k).ok()?, value));
        let on_variables = taylor.gradient(e).into_iter().filter_map(column);
        conditions.push(on_variables.chain(on_products(on_equations.row(e))).gather());
    }
    for commutator in staircase.all_commutators() {
        control.check_time()?;
        let mut values = vec![E::zero(); products.len()];
        candidates.add_commutator(commutator, &mut values);
        conditions.push(on_products(&values).gather());
    }
    Ok(conditions)
}
