//! The two methods that find the whole dual space again at each order: Macaulay's dialytic
//! matrices (paper, section 3.1), and integration without condition (iii) (section 3.2).

use rustc_hash::FxHashMap;

use super::rank::{Nullity, Pivoting, choose_slots};
use super::run::{Dual, Reach};
use crate::linalg::{Dense, Matrix, SparseRow};
use crate::local::order::Order;
use crate::local::table::{Commutator, Table};
use crate::runtime::{Control, Gather, Progress};
use crate::scalar::{Scalar, add_multiple};
use crate::system::{Germ, Monomial, Polynomial, Taylor, count_of_monomials, monomials_in};
use crate::{Error, Result};

/// The matrix of the next order, and for each slot the column that holds a functional's value on it.
pub(super) struct Conditions<T> {
    matrix: Matrix<T>,
    slot_columns: Vec<usize>,
    /// The dimension of the kernel that earlier orders account for.
    known: usize,
}

/// Macaulay's matrix up to one order, with the equations' multiples as rows.
struct Dialytic<T> {
    /// The columns: all monomials up to the order, sorted.
    monomials: Vec<Monomial>,
    /// Row `i·s + e` is `monomials[i]` times equation `e`, cut at the order.
    rows: Vec<SparseRow<T>>,
}

fn numbered(monomials: &[Monomial]) -> FxHashMap<&Monomial, usize> {
    monomials.iter().zip(0..).collect()
}

impl<T: Scalar> Dialytic<T> {
    #[inline(never)]
    fn new(equations: &[Polynomial<T>], n: usize, order: usize, control: &Control) -> Result<Self> {
        let count = |degree: usize| count_of_monomials(n, degree);
        control.check_matrix::<T>(
            count(order - 1).saturating_mul(equations.len()).max(count(order)),
            count(order),
        )?;
        let (multipliers, mut rows) = (count(order - 1), Vec::new());
        let monomials = monomials_in(&Vec::from_iter(0..n), order);
        let columns = numbered(&monomials);
        for multiplier in &monomials[..multipliers] {
            control.check_time()?;
            for equation in equations {
                let mut row = Vec::new();
                for (term, value) in equation.terms() {
                    let Some(&column) = columns.get(&multiplier.times(term)) else { break };
                    row.push((column, value.clone()));
                }
                rows.push(row);
            }
        }
        Ok(Self { monomials, rows })
    }
}

#[inline(never)]
pub(super) fn macaulay_conditions<T: Scalar>(
    table: &Table<T>,
    taylor: &Taylor<T>,
    control: &Control,
) -> Result<Conditions<T>> {
    let Dialytic { monomials, rows } = Dialytic::new(
        &taylor.polynomials(),
        table.staircase.variables(),
        table.staircase.depth() + 1,
        control,
    )?;
    let slot_columns = table
        .staircase
        .slots()
        .iter()
        .map(|slot| monomials.partition_point(|m| *m < slot.monomial))
        .gather();
    Ok(Conditions {
        matrix: Matrix::from_sparse(&rows, monomials.len()),
        slot_columns,
        known: table.multiplicity(),
    })
}

/// The unknowns are all values `Λ(x_k·b)`, and the conditions are (i) and (ii) of Theorem 3.2.
#[inline(never)]
pub(super) fn integration_conditions<T: Scalar>(
    table: &Table<T>,
    taylor: &Taylor<T>,
    control: &Control,
) -> Result<Conditions<T>> {
    let (staircase, expansion) = (&table.staircase, taylor.expansion);
    let (n, lower) = (staircase.variables(), staircase.members_of_degree(staircase.depth()).start);
    let (equations, columns) = (taylor.rows.len(), n * table.multiplicity());
    let rows = equations + n * (n - 1) / 2 * lower;
    control.check_matrix::<T>(rows.max(columns), columns)?;
    let (mut matrix, forms) = (Matrix::<T>::zeros(rows, columns), table.monomial_forms(expansion));
    for e in 0..equations {
        for (monomial, factor) in taylor.terms(e, 1..expansion.count_up_to(staircase.depth() + 1)) {
            let divisor = expansion.divisors(*monomial)[0];
            for (j, value) in forms[divisor.quotient].iter() {
                matrix[(e, j * n + divisor.variable)].add_product(factor, value);
            }
        }
    }
    let pairs =
        |member| (0..n).flat_map(move |k| (k + 1..n).map(move |l| Commutator { k, l, member }));
    for (i, commutator) in (equations..).zip((0..lower).flat_map(pairs)) {
        for (k, j, value) in table.commutator_terms(commutator) {
            matrix[(i, j * n + k)] += value;
        }
    }
    let slot_columns =
        staircase.slots().iter().map(|slot| slot.origin.1 * n + slot.origin.0).gather();
    Ok(Conditions { matrix, slot_columns, known: table.multiplicity() - 1 })
}

type Builder<T> = fn(&Table<T>, &Taylor<T>, &Control) -> Result<Conditions<T>>;

/// The dual space from the kernels of the matrices that `build` gives, as a diagonal pair.
#[inline(never)]
pub(super) fn from_kernels<T: Scalar>(
    backend: Dense<T>,
    build: Builder<T>,
    germ: &Germ<T>,
    threshold: f64,
    reach: Reach,
    control: &Control,
) -> Result<Dual<T>> {
    let mut dual = Dual::from_table(Table::new(germ.first().expansion.variables()));
    while !reach.is_passed_by(&dual.table) {
        let order = dual.table.staircase.depth() + 1;
        let taylor = &germ.to_order(order)?;
        let Conditions { matrix, slot_columns, known } = build(&dual.table, taylor, control)?;
        let mut record = Order::new(&matrix);
        let kernel = record.kernel(backend, &matrix.without_zero_rows(), Nullity::Below(threshold));
        dual.orders.push(record);
        if kernel.columns() <= known {
            dual.is_complete = true;
            break;
        }
        if !add_new_elements(
            backend,
            &mut dual.table,
            kernel.select_rows(&slot_columns),
            kernel.columns() - known,
        ) {
            return Err(Error::undecided(format!(
                "the kernel at order {order} has too few elements of that order"
            )));
        }
        control.report(Progress::Integrated { order, multiplicity: dual.table.multiplicity() })?;
    }
    Ok(dual)
}

/// `values` holds, slot by slot, functionals that span the known dual space and `count` more.
#[inline(never)]
fn add_new_elements<T: Scalar>(
    backend: Dense<T>,
    table: &mut Table<T>,
    mut values: Matrix<T>,
    count: usize,
) -> bool {
    let staircase = &table.staircase;
    for (slot, form) in
        table.forms.iter().enumerate().filter(|(slot, _)| staircase.slots()[*slot].member.is_none())
    {
        for (member, factor) in form {
            let (target, source) = values.row_pair(slot, staircase.member_slot(*member));
            add_multiple(target, &-factor.clone(), source);
        }
    }
    let top: Vec<usize> = staircase.slots_of_degree(staircase.depth() + 1).gather();
    let Some(pairs) = choose_slots(
        backend.arithmetic,
        staircase,
        &top,
        values.select_rows(&top),
        count,
        Pivoting::SPARSE.corner_share,
        false,
    ) else {
        return false;
    };
    let (chosen, columns): (Vec<usize>, Vec<usize>) =
        pairs.into_iter().map(|(i, column)| (top[i], column)).unzip();
    let values = values.select_columns(&columns);
    let inverse = backend.least_squares(&values.select_rows(&chosen), &Matrix::identity(count));
    table.extend(&chosen, &backend.product(&values, &inverse));
    true
}
