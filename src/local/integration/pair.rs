//! The primal-dual integration method: conditions (i) to (iii) on multiplication matrices
//! (paper, section 3.3; `docs/paper.md` writes them out).
//!
//! A new dual element vanishes on the basis (iii), so its unknowns are its values on the border.
//! Commutation (i) fixes most of them, and the regular part of the Jacobian fixes
//! those on its pivot variables. The rest are the columns of the order's matrix. A column does
//! not change from one order to the next, so only those of the highest degree are computed.

use std::borrow::Cow;

use super::breadth_one::{DEEP, along_curve};
use super::layer::Layer;
use super::rank::{Nullity, Pivoting, choose_slots};
use super::run::{Dual, Ranks, Reach};
use super::sketch::{Sketch, rows_of_sketch};
use crate::linalg::{Dense, Elimination, Matrix, SparseRow, append};
use crate::local::order::Order;
use crate::local::table::{Functionals, Table};
use crate::runtime::{Control, Gather, Progress, is_stopped, work};
use crate::scalar::{Scalar, add_multiple, max_magnitude};
use crate::system::{BRIEF_STEPS, Germ, Taylor};
use crate::{Error, Result};

/// A pivot of a scaled Jacobian that is at least this large is clearly not zero.
pub(crate) const CLEAR_PIVOT: f64 = 0.05;

/// The least pivot of the Jacobian that is clearly above a rank threshold.
pub(crate) fn least_pivot(threshold: f64) -> f64 {
    (4.0 * threshold).max(CLEAR_PIVOT)
}

/// For each dual element, the commutation defects are compressed into this many signed sums.
const FOLDED_ROWS: usize = 16;

/// The dual space at the centre of the germ, taken to be a root.
pub(crate) fn integrate<T: Scalar>(
    backend: Dense<T>,
    germ: &Germ<T>,
    ranks: Ranks,
    reach: Reach,
    control: &Control,
) -> Result<Dual<T>> {
    integrate_with(backend, Pivoting::SPARSE, germ, ranks, reach, control)
}

#[inline(never)]
pub(crate) fn integrate_with<T: Scalar>(
    backend: Dense<T>,
    pivoting: Pivoting,
    germ: &Germ<T>,
    ranks: Ranks,
    reach: Reach,
    control: &Control,
) -> Result<Dual<T>> {
    let integrator = Integrator::new(backend, pivoting, germ, ranks, control)?;
    if let Ranks::Hilbert(hilbert @ [_, 1, ..]) = ranks
        && T::EPSILON > 0.0
        && (DEEP..=reach.multiplicity).contains(&hilbert.len())
        && integrator.jacobian.rank() + 1 == germ.first().expansion.variables()
    {
        let taylor = germ.to_order(hilbert.len())?;
        return along_curve(
            backend.arithmetic,
            &taylor,
            &integrator.jacobian,
            hilbert.len(),
            control,
        );
    }
    integrator.run(reach)
}

fn lost_pivot() -> Error {
    Error::undecided("a pivot vanished during refinement")
}

/// Columns of an order's matrix, with the open slots that they stand for.
struct Columns<T> {
    slots: Vec<usize>,
    matrix: Matrix<T>,
}

struct Integrator<'a, 'g, T: Scalar> {
    backend: Dense<T>,
    pivoting: Pivoting,
    germ: &'a Germ<'g, T>,
    taylor: Cow<'a, Taylor<'g, T>>,
    ranks: Ranks<'a>,
    control: &'a Control<'a>,
    gradients: Vec<SparseRow<T>>,
    jacobian: Elimination<T>,
    other_equations: Vec<usize>,
    /// From degree 2 up.
    layers: Vec<Layer<T>>,
    sketch: Option<Sketch<T>>,
    /// The normal forms of the expansion's monomials.
    forms: Vec<SparseRow<T>>,
    dual: Dual<T>,
    /// Whether an element has grown so large that its rounding errors exceed its unit entry.
    has_lost_accuracy: bool,
}

impl<'a, 'g, T: Scalar> Integrator<'a, 'g, T> {
    #[inline(never)]
    fn new(
        backend: Dense<T>,
        pivoting: Pivoting,
        germ: &'a Germ<'g, T>,
        ranks: Ranks<'a>,
        control: &'a Control<'a>,
    ) -> Result<Self> {
        let taylor = Cow::Borrowed(germ.first());
        let (gradients, n) = (taylor.jacobian(), taylor.expansion.variables());
        // Only pivots that are clearly not zero are taken; singular values decide the rest.
        let floor = |threshold: f64| if T::EPSILON == 0.0 { 0.0 } else { least_pivot(threshold) };
        let complete = |threshold, rank| {
            Elimination::complete_within(&gradients, n, floor(threshold), rank, &|bytes| {
                control.check_factors(bytes)
            })
        };
        let jacobian = match ranks {
            Ranks::Below(threshold) => complete(threshold, n)?,
            Ranks::Hilbert(hilbert) => complete(0.0, n - hilbert.get(1).unwrap_or(&0))?,
            Ranks::Replay(plan) | Ranks::Review(plan) => {
                Elimination::repeat(&|e| gradients[e].clone(), n, &plan.jacobian_pivots)
                    .ok_or_else(lost_pivot)?
            }
        };
        let mut dual = Dual::from_table(Table::new(n));
        dual.plan.jacobian_pivots = jacobian.pivots().gather();
        dual.plan.sketch = match ranks {
            Ranks::Hilbert(hilbert) if pivoting.takes_sketch && T::EPSILON > 0.0 => {
                rows_of_sketch(hilbert)
            }
            _ => ranks.plan().and_then(|plan| plan.sketch),
        };
        let (other_equations, forms) =
            (jacobian.other_rows(gradients.len()), vec![vec![(0, T::one())]]);
        Ok(Self {
            backend,
            pivoting,
            germ,
            taylor,
            ranks,
            control,
            gradients,
            jacobian,
            other_equations,
            layers: Vec::new(),
            sketch: dual.plan.sketch.map(Sketch::new),
            forms,
            dual,
            has_lost_accuracy: false,
        })
    }

    #[inline(never)]
    fn run(mut self, reach: Reach) -> Result<Dual<T>> {
        let mut values = Matrix::from_fn(self.gradients.len(), 1, |e, _| self.taylor.value(e));
        self.cancel_regular_part(&mut values);
        self.dual
            .defects
            .push(self.other_equations.iter().map(|&e| values[(e, 0)].clone()).gather());
        let mut old = Columns { slots: Vec::new(), matrix: Matrix::zeros(0, 0) };
        for order in 1.. {
            let planned = self
                .ranks
                .plan()
                .map(|plan| plan.chosen.get(order - 1).cloned().unwrap_or_default());
            let is_replay = matches!(self.ranks, Ranks::Replay(_));
            if reach.is_passed_by(&self.dual.table)
                || (is_replay && planned.as_ref().is_some_and(Vec::is_empty))
            {
                break;
            }
            if order > self.taylor.expansion.order() {
                if reach.is_brief && self.taylor.expansion.steps() > BRIEF_STEPS {
                    self.dual.is_cut_short = true;
                    break;
                }
                self.taylor = self.germ.to_order(order)?;
            }
            let (mut columns, top) = self.open_order(order, &old, None)?;
            let (mut triangle, mut chosen) = (None, planned);
            if !is_replay {
                let triangle =
                    triangle.insert(self.backend.triangular(&columns.matrix.without_zero_rows()));
                let kernel = self.decide_rank(order, &columns.matrix, triangle, &top);
                chosen = chosen.or_else(|| self.choose(order, &top, &kernel));
            }
            let chosen = chosen
                .ok_or_else(|| Error::undecided("the dual basis overflows this precision"))?;
            if chosen.is_empty() {
                self.dual.is_complete = true;
                break;
            }
            if chosen.iter().any(|slot| columns.slots.binary_search(slot).is_err()) {
                self.layers.pop();
                self.dual.plan.layer_pivots.pop();
                (columns, triangle) = (self.open_order(order, &old, Some(&chosen))?.0, None);
            }
            old = self.accept(&chosen, &columns, triangle)?;
            if self.has_lost_accuracy && self.ranks.plan().is_none() {
                break;
            }
            self.control.report(Progress::Integrated {
                order,
                multiplicity: self.dual.table.multiplicity(),
            })?;
        }
        Ok(self.dual)
    }

    /// Factors the order's layer, leaving the `chosen` slots open if they are known.
    /// Returns the order's matrix: the equations without a pivot, then the remaining commutators.
    /// Beside it come the values of the new columns' functionals on the slots that may join the basis.
    #[inline(never)]
    fn open_order(
        &mut self,
        order: usize,
        old: &Columns<T>,
        chosen: Option<&[usize]>,
    ) -> Result<(Columns<T>, Matrix<T>)> {
        let table = &self.dual.table;
        let mut open = self.top_slots(order);
        if order > 1 {
            let breadth = table.staircase.free().len();
            self.control.check_matrix::<usize>(
                breadth * breadth,
                3 * table.staircase.members_of_degree(order - 2).len(),
            )?;
            let layer = match self.ranks.plan().and_then(|plan| plan.layer_pivots.get(order - 2)) {
                Some(pivots) => Layer::repeat(table, pivots).ok_or_else(lost_pivot)?,
                None => Layer::new(table, chosen, self.pivoting.least_pivot),
            };
            open.retain(|&slot| !layer.fixes(slot));
            self.dual.plan.layer_pivots.push(layer.elimination.pivots().gather());
            self.layers.push(layer);
        }
        let commutators = self.layers.iter().flat_map(|layer| &layer.remaining);
        let conditions = self.sketch.as_ref().map_or(commutators.clone().count(), Sketch::rows);
        let (rows, first) = (self.other_equations.len() + conditions, old.slots.len());
        if let Some(sketch) = &mut self.sketch {
            self.control.check_matrix::<T>(table.forms.len(), conditions)?;
            sketch.extend(table);
        }
        let height = rows.max(table.forms.len()).max(self.forms.len());
        self.control.check_matrix::<T>(height.max(first + open.len()), first + open.len())?;
        let entries = self.forms.iter().chain(&table.forms).map(Vec::len).sum::<usize>();
        work::charge_operations::<T>(
            open.len() * (entries + height) + rows * (first + open.len()).pow(2),
        );
        let (block, _, equations) = self.complete(&open, &Matrix::identity(open.len()))?;
        let mut matrix = old.matrix.padded(rows, first + open.len());
        for (i, &e) in self.other_equations.iter().enumerate() {
            matrix.row_mut(i)[first..].clone_from_slice(equations.row(e));
        }
        if let Some(sketch) = &self.sketch {
            let values = sketch.apply(self.backend, &block.values);
            for (i, row) in (self.other_equations.len()..rows).enumerate() {
                matrix.row_mut(row)[first..].clone_from_slice(values.row(i));
            }
        } else {
            for (i, &commutator) in (self.other_equations.len()..).zip(commutators) {
                block.add_commutator(commutator, &mut matrix.row_mut(i)[first..]);
                if i % 64 == 63 {
                    self.control.check_time()?;
                }
            }
        }
        Ok((
            Columns { slots: [&old.slots[..], &open].concat(), matrix },
            block.values.select_rows(&self.top_slots(order)),
        ))
    }

    /// The slots of this degree that may join the basis.
    #[inline(never)]
    fn top_slots(&self, order: usize) -> Vec<usize> {
        let staircase = &self.dual.table.staircase;
        let is_fixed = |slot: usize| {
            if order == 1 {
                self.jacobian.is_pivot_column(slot)
            } else {
                staircase.slots()[slot].is_dependent
            }
        };
        staircase.slots_of_degree(order).filter(|&slot| !is_fixed(slot)).gather()
    }

    #[inline(never)]
    fn choose(&self, order: usize, top: &Matrix<T>, kernel: &Matrix<T>) -> Option<Vec<usize>> {
        let slots = self.top_slots(order);
        let pairs = choose_slots(
            self.backend.arithmetic,
            &self.dual.table.staircase,
            &slots,
            self.backend.product(top, kernel),
            kernel.columns(),
            self.pivoting.corner_share,
            self.pivoting.insists_on_corners,
        )?;
        Some(pairs.into_iter().map(|(i, _)| slots[i]).gather())
    }

    /// The functionals with these open values, and their values on monomials and equations.
    #[inline(never)]
    fn complete(
        &self,
        slots: &[usize],
        values: &Matrix<T>,
    ) -> Result<(Functionals<'_, T>, Matrix<T>, Matrix<T>)> {
        let mut block = Functionals::new(&self.dual.table, slots, values);
        for layer in self.layers.iter().rev().filter(|layer| layer.elimination.rank() > 0) {
            layer.solve(&mut block);
            self.control.check_time()?;
        }
        block.set_dependent();
        let (mut monomials, mut equations) = block.apply(&self.taylor, &self.forms);
        let solved = self.cancel_regular_part(&mut equations);
        for (p, (_, variable)) in self.jacobian.pivots().enumerate() {
            block.set(variable, solved.row(p));
            monomials.row_mut(1 + variable).clone_from_slice(solved.row(p));
        }
        Ok((block, monomials, equations))
    }

    /// Returns the values on the pivot variables that cancel the pivot equations, and adds
    /// their effect to the other equations.
    #[inline(never)]
    fn cancel_regular_part(&self, equations: &mut Matrix<T>) -> Matrix<T> {
        let mut solved =
            equations.select_rows(&self.jacobian.pivots().map(|(e, _)| e).gather::<Vec<_>>());
        self.jacobian.cancel(&mut solved);
        for &e in &self.other_equations {
            for (variable, factor) in &self.gradients[e] {
                if let Some(p) = self.jacobian.pivot_of_column(*variable) {
                    add_multiple(equations.row_mut(e), factor, solved.row(p));
                }
            }
        }
        solved
    }

    /// Section 3.4: the kernel by singular values. The old columns are independent, so the kernel is
    /// that of the last block of the triangular factor.
    #[inline(never)]
    fn decide_rank(
        &mut self,
        order: usize,
        matrix: &Matrix<T>,
        triangle: &Matrix<T>,
        top: &Matrix<T>,
    ) -> Matrix<T> {
        let nullity = match self.ranks {
            Ranks::Below(threshold) => Nullity::Below(threshold),
            Ranks::Hilbert(hilbert) => Nullity::Known(hilbert.get(order).copied().unwrap_or(0)),
            Ranks::Replay(plan) | Ranks::Review(plan) => {
                Nullity::Known(plan.chosen.get(order - 1).map_or(0, Vec::len))
            }
        };
        let mut record = Order::new(matrix);
        // Accepting a pivot is also a rank decision, so the smallest one counts towards the gap.
        let pivots = self.layers.last().map_or(&self.jacobian, |layer| &layer.elimination);
        if pivots.rank() > 0 {
            record.note_kept(if T::EPSILON == 0.0 { 1.0 } else { pivots.smallest_pivot() });
        }
        let (size, old) = (top.columns(), triangle.columns() - top.columns());
        let block = Matrix::from_fn(size, size, |i, j| triangle[(old + i, old + j)].clone());
        let kernel = if T::EPSILON > 0.0 && max_magnitude(top.as_slice()) > 2.0 {
            // Singular values are measured against all values of the highest degree, not just the open ones.
            let orthonormal =
                self.backend.least_squares(&self.backend.triangular(top), &Matrix::identity(size));
            self.backend.product(
                &orthonormal,
                &record.kernel(self.backend, &self.backend.product(&block, &orthonormal), nullity),
            )
        } else {
            record.kernel(self.backend, &block, nullity)
        };
        self.dual.orders.push(record);
        kernel
    }

    #[inline(never)]
    fn note_defects(&mut self, matrix: &Matrix<T>, elements: &Matrix<T>) {
        let equations = self.other_equations.len();
        let mut folded =
            Matrix::zeros(matrix.rows().min(equations + FOLDED_ROWS), matrix.columns());
        for i in (0..matrix.rows()).take_while(|_| !is_stopped(matrix.columns())) {
            // Beyond the first rows, the target row and the sign are pseudo-random, so that symmetric
            // defects do not cancel.
            let scrambled = ((i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 29)
                .wrapping_mul(0xbf58_476d_1ce4_e5b9)
                >> 40;
            let target = if i < folded.rows() {
                i
            } else {
                equations + (scrambled >> 1) as usize % FOLDED_ROWS
            };
            let sign = if scrambled & 1 == 0 { T::one() } else { -T::one() };
            add_multiple(folded.row_mut(target), &sign, matrix.row(i));
        }
        self.dual.defects.push(self.backend.product(&folded, elements).as_slice().to_vec());
    }

    /// Adds the elements that are 1 on one chosen slot and 0 on the others, which keeps (iii) of
    /// Lemma 3.4 for the next order. Returns the other columns.
    #[inline(never)]
    fn accept(
        &mut self,
        chosen: &[usize],
        columns: &Columns<T>,
        triangle: Option<Matrix<T>>,
    ) -> Result<Columns<T>> {
        let Columns { slots, matrix } = columns;
        let unit_columns: Vec<usize> =
            chosen.iter().filter_map(|slot| slots.binary_search(slot).ok()).gather();
        let kept: Vec<usize> = (0..slots.len()).filter(|j| !unit_columns.contains(j)).gather();
        let reduced = triangle.unwrap_or_else(|| matrix.without_zero_rows());
        let solution = self
            .backend
            .least_squares(&reduced.select_columns(&kept), &reduced.select_columns(&unit_columns));
        let mut elements = Matrix::zeros(slots.len(), chosen.len());
        for (i, &j) in unit_columns.iter().enumerate() {
            elements[(j, i)] = T::one();
        }
        for (i, &j) in kept.iter().enumerate() {
            add_multiple(elements.row_mut(j), &-T::one(), solution.row(i));
        }
        if T::EPSILON > 0.0 {
            self.note_defects(matrix, &elements);
        }
        let (block, monomials, _) = self.complete(slots, &elements)?;
        let mut values = block.values;
        if const { T::CARRIES_BITS } {
            values = values.adopted(self.backend.arithmetic).into_owned();
        }
        let first = self.dual.table.multiplicity();
        if T::EPSILON > 0.0 {
            // Set rounding noise to zero, or it would fill in a sparse table.
            values.zero_where(|value| self.backend.arithmetic.is_rounding_noise(value, 4.0));
        }
        self.has_lost_accuracy = T::EPSILON > 0.0
            && max_magnitude(values.as_slice()) * self.backend.arithmetic.epsilon() > 1.0;
        self.forms.resize(monomials.rows(), Vec::new());
        for (monomial, form) in self.forms.iter_mut().enumerate() {
            append(form, first, monomials.row(monomial));
        }
        self.dual.table.extend(chosen, &values);
        self.dual.plan.chosen.push(chosen.to_vec());
        Ok(Columns {
            slots: kept.iter().map(|&j| slots[j]).gather(),
            matrix: matrix.select_columns(&kept),
        })
    }
}
