//! The claim `exact`: a proposed multiplication table is the local ring of the input.
//!
//! The multiplication matrices commute and the table's functionals vanish on the equations, so the dual space is no
//! smaller. No functional of the next order vanishes on the equations, so it is no larger.

use super::field::Embedding;
use super::witness::stated_staircase;
use super::{rejected, require};
use crate::Result;
use crate::linalg::{Elimination, Matrix, SparseRow, sparse};
use crate::local::{Facts, Functionals, Staircase, Table, hilbert_of_orders};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Residue, Scalar};
use crate::system::{System, Taylor};

/// A proposal for the local ring at a point.
pub(crate) enum ExactRing {
    Whole(Table<Number>),
    /// Its image modulo the system's prime, which is enough where the tangent cone is regular.
    Image(Table<Residue>),
}

const FURTHER_ELEMENT: &str = "the dual space has a further element";

impl ExactRing {
    /// The basis of the local ring, once that is proved.
    pub(super) fn check(
        &self,
        system: &System,
        point: &[Number],
        facts: &Facts,
        control: &Control,
    ) -> Result<Staircase> {
        match self {
            Self::Image(table) => {
                let order = table.staircase.depth() + 1;
                let (taylor, prime) =
                    (facts.exact_taylor(system, point, order, control)?, system.residues().0);
                let image = system.taylor_modulo(prime, point, order)?;
                // Reduction modulo a prime can only lower ranks, so the multiplicity is at most that of the image.
                let image = image.ok_or_else(|| rejected("the point has no image"))?;
                let table =
                    table.try_map(&|_, _, value| Some(Residue::new(value.modulo(prime), prime)));
                let table = &table.expect("each entry has a value");
                let staircase = check_local_ring(table, &image, control)?.staircase;
                let is_least =
                    hilbert_of_regular_cone(&taylor, control) == Some(staircase.hilbert());
                require(is_least, "the tangent cone is not shown to be regular")?;
                Ok(staircase)
            }
            Self::Whole(table) => {
                Ok(CheckedRing::at_point(system, point, table, facts, control)?.into_staircase())
            }
        }
    }
}

/// A table that is proved to be the local ring at the centre of these Taylor coefficients.
pub(crate) struct CheckedRing<'a, T> {
    pub(super) taylor: Taylor<'a, T>,
    pub(super) table: Table<T>,
    /// The point, if it is algebraic.
    pub(super) embedding: Option<&'a Embedding>,
}

impl<T: Scalar> CheckedRing<'_, T> {
    pub fn hilbert(&self) -> Vec<usize> {
        self.table.staircase.hilbert()
    }

    pub(super) fn into_staircase(self) -> Staircase {
        self.table.staircase
    }
}

impl<'a> CheckedRing<'a, Number> {
    /// Checks a proposal at an exact point.
    pub fn at_point(
        system: &'a System,
        point: &[Number],
        table: &Table<Number>,
        facts: &Facts,
        control: &Control,
    ) -> Result<Self> {
        let order = table.staircase.depth() + 1;
        let (taylor, prime) =
            (facts.exact_taylor(system, point, order, control)?, system.residues().0);
        let image = system.taylor_modulo(prime, point, order)?;
        let table = check_part_of_ring(table, &taylor, Table::commutes_exactly, control)?;
        let reduced = image.zip(table_modulo(&table, prime));
        let is_whole_modulo_prime = match reduced {
            Some((image, reduced)) => is_whole(&reduced, &image, control)?,
            None => false,
        };
        if !is_whole_modulo_prime {
            let entries = table.forms.iter().chain(&taylor.rows).flatten();
            let is_exact = Number::span_exact_field(entries.map(|entry| &entry.1));
            require(is_exact && is_whole(&table, &taylor, control)?, FURTHER_ELEMENT)?;
        }
        Ok(Self { taylor, table, embedding: None })
    }
}

fn table_modulo(table: &Table<Number>, prime: u64) -> Option<Table<Residue>> {
    let form = |form: &SparseRow<Number>| {
        let images = Residue::images(form.iter().map(|entry| &entry.1), prime)?;
        Some(form.iter().map(|entry| entry.0).zip(images).gather())
    };
    let forms = table.forms.iter().map(form).gather::<Option<_>>()?;
    Some(Table { staircase: table.staircase.clone(), forms })
}

/// The Hilbert function that a square system has if its multiplicity is the product of its orders.
pub(crate) fn hilbert_of_regular_cone(
    taylor: &Taylor<Number>,
    control: &Control,
) -> Option<Vec<usize>> {
    (taylor.rows.len() == taylor.expansion.variables()).then_some(())?;
    let order =
        |row: &SparseRow<Number>| Some(taylor.expansion.monomials()[row.first()?.0].degree());
    hilbert_of_orders(
        &taylor.rows.iter().map(order).gather::<Option<Vec<_>>>()?,
        control.limits.multiplicity,
    )
}

/// The table, once it is shown to be the local ring at the centre of `taylor`. `T` must be exact.
pub(super) fn check_local_ring<T: Scalar>(
    proposed: &Table<T>,
    taylor: &Taylor<T>,
    control: &Control,
) -> Result<Table<T>> {
    let table = check_part_of_ring(proposed, taylor, Table::commutes, control)?;
    require(is_whole(&table, taylor, control)?, FURTHER_ELEMENT)?;
    Ok(table)
}

/// The table, once it is shown to be a quotient of the local ring. Only its basis and its border are read.
#[inline(never)]
pub(super) fn check_part_of_ring<T: Scalar>(
    proposed: &Table<T>,
    taylor: &Taylor<T>,
    commutes: fn(&Table<T>, &Control) -> Result<bool>,
    control: &Control,
) -> Result<Table<T>> {
    let (variables, basis) = (taylor.expansion.variables(), proposed.staircase.basis());
    let staircase = stated_staircase(variables, basis, control)?;
    taylor.expansion.require_order(staircase.depth() + 1)?;
    let table = Table::from_border(staircase, proposed.border(), control)?
        .ok_or_else(|| rejected("the multiplication table lowers a degree"))?;
    require(commutes(&table, control)?, "the multiplication matrices do not commute")?;
    require(table.annihilates(taylor), "the dual basis does not vanish on the equations")?;
    Ok(table)
}

/// Functionals that vanish on the basis, one a column, by their values on some slots.
struct Candidates<T> {
    slots: Vec<usize>,
    values: Matrix<T>,
}

/// Whether 0 is the only functional that vanishes on the basis, on the commutators and on the equations.
///
/// The commutators at members of degree d − 2 involve slots of degree d and above. So they are solved
/// from the highest degree down, which keeps the number of candidates small.
#[inline(never)]
fn is_whole<T: Scalar>(table: &Table<T>, taylor: &Taylor<T>, control: &Control) -> Result<bool> {
    let mut candidates = Candidates { slots: Vec::new(), values: Matrix::zeros(0, 0) };
    for degree in (2..=table.staircase.depth() + 1).rev() {
        candidates = with_slots_of_degree(table, &candidates, degree, control)?;
    }
    let (n, width) = (table.staircase.variables(), candidates.values.columns());
    control.check_matrix::<T>(table.forms.len().max(taylor.expansion.monomials().len()), width)?;
    let mut block = Functionals::new(table, &candidates.slots, &candidates.values);
    block.set_dependent();
    let (_, on_equations) = block.apply(taylor, &table.monomial_forms(taylor.expansion));
    // A value on a variable outside the basis reaches an equation through its gradient alone.
    let free = table.staircase.free();
    let condition = |e: usize| {
        let mut row = taylor.gradient(e);
        row.retain(|entry| !free.contains(&entry.0));
        row.extend(sparse(on_equations.row(e)).into_iter().map(|(j, value)| (n + j, value)));
        row
    };
    let (unknowns, mut elimination) = (n - free.len() + width, Elimination::new(n + width));
    for e in 0..taylor.rows.len() {
        control.check_time()?;
        elimination.offer(e, &condition(e), &mut |rest| rest.first().map(|entry| entry.0));
    }
    Ok(elimination.rank() == unknowns)
}

/// Extends the candidates by values on the slots of this degree, subject to the commutator conditions there.
#[inline(never)]
fn with_slots_of_degree<T: Scalar>(
    table: &Table<T>,
    above: &Candidates<T>,
    degree: usize,
    control: &Control,
) -> Result<Candidates<T>> {
    let staircase = &table.staircase;
    let is_unknown = |&slot: &usize| {
        staircase.slots()[slot].member.is_none() && !staircase.slots()[slot].is_dependent
    };
    let slots: Vec<usize> = staircase.slots_of_degree(degree).filter(is_unknown).gather();
    let (old, columns) = (above.values.columns(), above.values.columns() + slots.len());
    control.check_matrix::<T>(table.forms.len(), old)?;
    let mut block = None;
    let mut elimination = Elimination::new(columns);
    for (i, commutator) in staircase.commutators(degree - 2).enumerate() {
        if elimination.rank() == columns {
            break;
        }
        control.check_time()?;
        let mut on_old = vec![T::zero(); old];
        let block =
            block.get_or_insert_with(|| Functionals::new(table, &above.slots, &above.values));
        block.add_commutator(commutator, &mut on_old);
        let mut row = sparse(&on_old);
        for (k, member, value) in table.commutator_terms(commutator) {
            let place = slots.binary_search(&staircase.product(k, member));
            row.extend(place.map(|place| (old + place, value)));
        }
        // A pivot that is 1 or −1, as most rows have, keeps fractions short.
        let is_unit = |entry: &&(usize, T)| entry.1 == T::one() || entry.1 == -T::one();
        elimination.offer(i, &row, &mut |rest| {
            rest.iter().rev().find(is_unit).or(rest.last()).map(|entry| entry.0)
        });
    }
    control.check_matrix::<T>(above.slots.len() + columns, columns - elimination.rank())?;
    let kernel = elimination.kernel();
    let earlier =
        above.values.times(&Matrix::from_fn(old, kernel.len(), |i, j| kernel[j][i].clone()));
    let value = |i: usize, j: usize| match i.checked_sub(above.slots.len()) {
        Some(place) => kernel[j][old + place].clone(),
        None => earlier[(i, j)].clone(),
    };
    let values = Matrix::from_fn(above.slots.len() + slots.len(), kernel.len(), value);
    Ok(Candidates { slots: [&above.slots[..], &slots].concat(), values })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::witness::stated_table;
    use crate::runtime::Limits;
    use crate::system::Monomial;

    /// Whether the ring in which all monomials outside the basis are zero passes at the origin.
    fn passes(text: &str, basis: &[[u32; 2]]) -> bool {
        let (system, limits) = (text.parse::<System>().unwrap(), Limits::default());
        let (control, origin) = (Control::new(&limits), [0.into(), 0.into()]);
        let basis: Vec<Monomial> = basis.iter().map(|b| Monomial::from_exponents(b)).collect();
        let table = stated_table(2, &basis, &Vec::new(), &control).unwrap();
        let image = ExactRing::Image(table_modulo(&table, system.residues().0).unwrap());
        let [by_image, whole] = [image, ExactRing::Whole(table)]
            .map(|ring| ring.check(&system, &origin, &Facts::default(), &control).is_ok());
        assert!(whole || !by_image);
        whole
    }

    #[test]
    fn only_the_whole_local_ring_passes() {
        let square = [[0, 0], [1, 0], [0, 1], [1, 1]];
        assert!(passes("x^2; y^2 + x^3", &square) && passes("x^2; y^2; x*y", &square[..3]));
        for other in ["x^2; y^3", "x^2; y^2; x*y", "x^2 + x*y; y^2", "x^2; x*y^2", "x^2 + 1; y^2"] {
            assert!(!passes(other, &square), "{other}");
        }
        assert!(!passes("x^2; y^2", &square[..3]) && !passes("x^2; y^2", &square[..2]));
    }
}
