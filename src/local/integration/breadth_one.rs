//! The dual space of a deep root of breadth one, from power series along the curve of the regular equations.
//!
//! Integration visits every slot in every order, and so takes time quadratic in the depth even for a sparse table.
//! The result here is the same, and costs what the table's entries do.

use super::run::{Dual, Plan};
use crate::Result;
use crate::linalg::{Elimination, SparseRow};
use crate::local::order::Order;
use crate::local::standard_basis::{Curve, local_equations};
use crate::local::table::{Staircase, Table};
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Scalar, max_magnitude};
use crate::system::{Monomial, Taylor};

/// Below this multiplicity integration is as quick.
pub(super) const DEEP: usize = 64;

/// The dual space of this multiplicity, in floats. The Jacobian must have one column without a pivot. As in integration,
/// the result is incomplete if an element grows so large that its rounding errors exceed its unit entry.
#[inline(never)]
pub(super) fn along_curve<T: Scalar>(
    arithmetic: Arithmetic<T>,
    taylor: &Taylor<T>,
    jacobian: &Elimination<T>,
    multiplicity: usize,
    control: &Control,
) -> Result<Dual<T>> {
    let (gradients, others) = (&taylor.jacobian(), jacobian.other_rows(taylor.rows.len()));
    let residuals = |values: &dyn Fn(usize) -> T, step: &[T]| -> Vec<T> {
        others.iter().map(|&e| values(e) + crate::linalg::dot(&gradients[e], step)).gather()
    };
    let (values, mut tangent) = (taylor.values(), jacobian.kernel().swap_remove(0));
    tangent = tangent.into_iter().map(|x| arithmetic.adopt(x)).gather();
    let mut defects = vec![
        residuals(&|e| values[e].clone(), &jacobian.step(&values)),
        residuals(&|_| T::zero(), &tangent),
    ];
    let is_last = &mut |step: &mut [T], of_order: &[T]| {
        // Rounding noise would fill in a sparse table.
        for value in step.iter_mut().filter(|value| arithmetic.is_rounding_noise(value, 4.0)) {
            *value = T::zero();
        }
        defects.push(if of_order.is_empty() {
            vec![T::zero(); others.len()]
        } else {
            of_order.to_vec()
        });
        defects.len() > multiplicity || max_magnitude(&*step) * arithmetic.epsilon() > 1.0
    };
    let equations = &local_equations::shifted(taylor.clone());
    let curve = Curve { equations, gradients, jacobian, long_product: None };
    let (size, series) =
        curve.follow(tangent, multiplicity, control, is_last)?.expect("the last order ends it");

    let free = (0..series.len()).find(|&k| !jacobian.is_pivot_column(k)).expect("one has no pivot");
    let border = (0..series.len()).filter(|&k| k != free).map(|k| series[k].terms());
    let table =
        table_of_powers(series.len(), free, size, border.chain([Vec::new()]).gather(), control)?;
    let sizes: Vec<f64> = defects[1..].iter().map(max_magnitude).gather();
    let orders = orders(&sizes, others.len(), jacobian.smallest_pivot());
    defects.pop();
    let plan = plan(&table.staircase, jacobian.pivots().gather());
    Ok(Dual { orders, is_complete: size == multiplicity, plan, defects, ..Dual::from_table(table) })
}

/// The table whose basis has this many powers of the free variable.
fn table_of_powers<T: Scalar>(
    variables: usize,
    free: usize,
    size: usize,
    border: Vec<SparseRow<T>>,
    control: &Control,
) -> Result<Table<T>> {
    control.check_matrix::<[usize; 16]>(variables, size)?;
    let basis: Vec<Monomial> =
        (0..size as u32).map(|j| Monomial::one().with_exponent(free, j)).gather();
    let staircase =
        Staircase::from_basis(variables, &basis).expect("powers are closed under division");
    Ok(Table::from_border(staircase, border, control)?.expect("a series has no constant term"))
}

/// The record of each order, given the size of its defects. The last is the one that ends the dual space.
fn orders(defects: &[f64], rows: usize, smallest_pivot: f64) -> Vec<Order> {
    let dropped = |&size: &f64| Order { rows, columns: 1, kept: None, dropped: Some(size) };
    let mut orders: Vec<Order> = defects.iter().map(dropped).gather();
    let last = orders.last_mut().expect("there is a first order");
    last.kept = last.dropped.take().map(|size| if size.is_finite() { size } else { 0.0 });
    orders[0].kept = Some(smallest_pivot).filter(|pivot| pivot.is_finite());
    orders
}

/// The choices by which integration repeats this dual space.
fn plan(staircase: &Staircase, jacobian_pivots: Vec<(usize, usize)>) -> Plan {
    let members = 1..staircase.basis().len();
    Plan {
        layer_pivots: vec![Vec::new(); members.len()],
        chosen: members.map(|member| vec![staircase.member_slot(member)]).gather(),
        ..Plan::simple(jacobian_pivots)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{Builtin, Dense};
    use crate::local::integration::{Ranks, Reach, integrate};
    use crate::runtime::Limits;
    use crate::system::{Germ, System};

    #[test]
    fn integration_repeats_the_table_and_the_orders() {
        let system: System =
            "variables: x, y, z\n3*y - x - x*y; z - y^2 + x^3/7; z^35".parse().unwrap();
        let (limits, origin) = (Limits::default(), [0.into(), 0.into(), 0.into()]);
        let germ = Germ::new(1, |order| system.taylor::<f64>(Arithmetic::fixed(), &origin, order))
            .unwrap();
        let run = |ranks| {
            integrate(
                Dense::of::<Builtin>(),
                &germ,
                ranks,
                Reach::UNBOUNDED,
                &Control::new(&limits),
            )
            .unwrap()
        };
        let ours = run(Ranks::Hilbert(&[1; 70]));
        let theirs = run(Ranks::Review(&ours.plan));
        assert!(ours.is_complete && theirs.is_complete && ours.table.multiplicity() == 70);
        let dense = |dual: &Dual<f64>| crate::linalg::Matrix::from_sparse(&dual.table.forms, 70);
        assert!(
            crate::scalar::distance(dense(&ours).as_slice(), dense(&theirs).as_slice()) < 1e-13
        );
        assert_eq!(ours.defects.len(), theirs.defects.len());
        assert!((ours.smallest_kept() / theirs.smallest_kept() - 1.0).abs() < 1e-9);
    }
}
