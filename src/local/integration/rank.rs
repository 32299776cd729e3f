//! The two decisions at each order: how many dual elements are new, and which monomials pair
//! with them (paper, section 3.4).

use crate::linalg::{Dense, Matrix};
use crate::local::order::Order;
use crate::local::table::Staircase;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Arithmetic, Scalar, add_multiple, max_magnitude};

/// How the dimension of a kernel is decided.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Nullity {
    /// Singular values up to this count as zero.
    Below(f64),
    Known(usize),
}

impl Order {
    pub(super) fn new<T>(matrix: &Matrix<T>) -> Self {
        Self { rows: matrix.rows(), columns: matrix.columns(), kept: None, dropped: None }
    }

    pub(super) fn note_kept(&mut self, value: f64) {
        self.kept = Some(self.kept.map_or(value, |kept| kept.min(value)));
    }

    /// A basis of the kernel, as columns. Also records the gap in the singular values.
    #[inline(never)]
    pub(super) fn kernel<T: Scalar>(
        &mut self,
        backend: Dense<T>,
        matrix: &Matrix<T>,
        nullity: Nullity,
    ) -> Matrix<T> {
        let n = matrix.columns();
        let (values, vectors) = match matrix.as_slice() {
            entries if entries.iter().all(T::is_zero) => (vec![0.0; n], Matrix::identity(n)),
            [entry] if T::EPSILON > 0.0 => (vec![entry.magnitude()], Matrix::identity(1)),
            _ => backend.svd(matrix),
        };
        let rank = match nullity {
            Nullity::Below(threshold) => {
                n - values.iter().filter(|&&value| value <= threshold).count()
            }
            Nullity::Known(count) => n.saturating_sub(count),
        };
        if rank > 0 {
            self.note_kept(if values[rank - 1].is_finite() { values[rank - 1] } else { 0.0 });
        }
        self.dropped = values.get(rank).copied();
        vectors.select_columns(&Vec::from_iter(rank..n))
    }
}

/// How floating-point pivots are chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivoting {
    /// A corner is preferred if its pivot is at least this fraction of the best slot's.
    pub(super) corner_share: f64,
    /// A layer takes no pivot below this. It leaves those to the order's matrix, whose factorisation is orthogonal.
    pub(super) least_pivot: f64,
    /// Whether any corner whose pivot is above rounding noise is preferred to other slots. Corners keep
    /// the basis closed under division.
    pub(super) insists_on_corners: bool,
    /// Whether random combinations may stand for the commutators, where the ranks are known.
    pub(super) takes_sketch: bool,
}

impl Pivoting {
    /// Keeps matrices small, but errors may grow thirtyfold in each order of a large structure.
    pub const SPARSE: Self =
        Self { corner_share: 0.3, least_pivot: 0.2, insists_on_corners: false, takes_sketch: true };
    /// Keeps errors small, at up to three times the cost.
    pub const STABLE: Self = Self {
        corner_share: 0.7,
        least_pivot: 0.75,
        insists_on_corners: false,
        takes_sketch: false,
    };
    /// Usually avoids the later change to a basis closed under division, which costs μ³.
    pub const CLOSED: Self =
        Self { corner_share: 0.7, least_pivot: 0.75, insists_on_corners: true, takes_sketch: true };
}

/// Picks `count` slots on which the columns of `values` are independent; row `i` belongs to
/// `slots[i]`. Returns pairs (row, pivot column) in monomial order, or `None` if there are too few.
///
/// Exact arithmetic follows a monomial order, whose bases are closed under division. Floats take
/// the first slot, corners first, whose pivot is at least `share` of the best.
#[inline(never)]
pub(super) fn choose_slots<T: Scalar>(
    arithmetic: Arithmetic<T>,
    staircase: &Staircase,
    slots: &[usize],
    mut values: Matrix<T>,
    count: usize,
    share: f64,
    insists_on_corners: bool,
) -> Option<Vec<(usize, usize)>> {
    let mut waiting = eligible(staircase, slots);
    let share = if T::EPSILON == 0.0 { 0.0 } else { share };
    let mut chosen = Vec::with_capacity(count);
    let mut sizes: Vec<f64> = waiting.iter().map(|&i| max_magnitude(values.row(i))).gather();
    for _ in 0..count {
        (!is_stopped(values.as_slice().len())).then_some(())?;
        let mut best = Some(max_magnitude(&sizes)).filter(|best| best.is_finite())?;
        if insists_on_corners {
            let corners = waiting.partition_point(|&i| staircase.slots()[slots[i]].is_corner);
            let best_corner = max_magnitude(&sizes[..corners]);
            if best_corner > arithmetic.epsilon().sqrt() * best {
                best = best_corner;
            }
        }
        let at = sizes.iter().position(|&size| size > 0.0 && size >= share * best)?;
        let (row, _) = (waiting.remove(at), sizes.remove(at));
        let size = |&j: &usize| values[(row, j)].magnitude();
        let column = (0..values.columns()).max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let inverse = -arithmetic.adopt(T::one()) / values[(row, column)].clone();
        for (&other, size) in waiting.iter().zip(&mut sizes) {
            let (target, pivot) = values.row_pair(other, row);
            if !target[column].is_zero() {
                add_multiple(target, &(target[column].clone() * inverse.clone()), pivot);
                target[column] = T::zero();
                *size = max_magnitude(&*target);
            }
        }
        chosen.push((row, column));
    }
    Some(by_monomial(staircase, slots, chosen))
}

/// The rows whose slots may be chosen, corners first.
fn eligible(staircase: &Staircase, slots: &[usize]) -> Vec<usize> {
    let slot = |i: usize| &staircase.slots()[slots[i]];
    let mut rows: Vec<usize> = (0..slots.len()).filter(|&i| !slot(i).is_dependent).gather();
    rows.sort_by_key(|&i| (!slot(i).is_corner, &slot(i).monomial));
    rows
}

fn by_monomial(
    staircase: &Staircase,
    slots: &[usize],
    mut chosen: Vec<(usize, usize)>,
) -> Vec<(usize, usize)> {
    chosen.sort_by_key(|&(i, _)| &staircase.slots()[slots[i]].monomial);
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weak_corner_is_insisted_on_unless_it_is_lost_in_rounding() {
        let basis = [[0, 0], [1, 0], [0, 1], [2, 0]].map(|e| crate::Monomial::from_exponents(&e));
        let staircase = Staircase::from_basis(2, &basis).unwrap();
        let slots = Vec::from_iter(staircase.slots_of_degree(3));
        let is_corner = |i: usize| staircase.slots()[slots[i]].is_corner;
        let takes_corner = |size: f64, insists| {
            let values =
                Matrix::from_fn(slots.len(), 1, |i, _| if is_corner(i) { size } else { 1.0 });
            is_corner(
                choose_slots(Arithmetic::fixed(), &staircase, &slots, values, 1, 0.7, insists)
                    .unwrap()[0]
                    .0,
            )
        };
        assert!(takes_corner(1e-4, true));
        assert!(!takes_corner(1e-4, false) && !takes_corner(1e-14, true));
    }
}
