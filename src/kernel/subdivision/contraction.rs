//! The tests on a cell's model: narrowing the cell around its roots, and excluding it by cofactors.

use std::marker::PhantomData;

use super::cell::{Cell, width};
use super::equations::{CellEnclosure, Equations};
use super::model::Model;
use crate::precision::Job;
use crate::scalar::{Arithmetic, Enclosure, Interval};
use crate::system::Grid;

/// A strategy for choosing linear combinations of a model's rows. It need not be trusted, since any multipliers are
/// sound.
pub(crate) trait Multipliers {
    /// What it computes once for a model.
    type Prepared<E: CellEnclosure>;
    /// What it finds out about a cell as a by-product.
    type Diagnosis;

    fn prepare<E: CellEnclosure>(model: &Model<E>) -> Self::Prepared<E>;

    /// Multipliers whose combination is about this monomial: a constant, or one variable.
    fn towards<E: CellEnclosure>(prepared: &Self::Prepared<E>, monomial: usize) -> Vec<E::Point>;

    /// The least width, as a share of its radius, that a side keeps when these multipliers narrow it.
    fn margin<E: CellEnclosure>(prepared: &Self::Prepared<E>, multipliers: &[E::Point]) -> f64;

    fn diagnosis<E: CellEnclosure>(
        prepared: &Self::Prepared<E>,
        model: &Model<E>,
    ) -> Self::Diagnosis;
}

pub(crate) enum Narrowed<D> {
    Empty,
    /// A cell that holds all roots of the old one.
    To(Cell, D),
}

/// Narrows a cell, but no side to less than its `least` width. `None` if the cell has no model.
pub(crate) struct Narrowing<'a, M> {
    pub equations: &'a Equations,
    pub cell: &'a Cell,
    pub least: &'a [f64],
    pub multipliers: PhantomData<M>,
}

impl<E: CellEnclosure, M: Multipliers> Job<E> for Narrowing<'_, M> {
    type Output = Option<Narrowed<M::Diagnosis>>;

    fn run(self, arithmetic: Arithmetic<E>) -> Self::Output {
        let model = Model::new(arithmetic, self.equations, self.cell, self.equations.order())?;
        Some(self.by(&model).unwrap_or(Narrowed::Empty))
    }
}

impl<M: Multipliers> Narrowing<'_, M> {
    /// `None` if the cell holds no root.
    fn by<E: CellEnclosure>(&self, model: &Model<E>) -> Option<Narrowed<M::Diagnosis>> {
        let mut shares = vec![Interval::symmetric(1.0); model.variables];
        for row in (0..model.rows.len()).map(|i| model.row(i)) {
            row.may_vanish(&shares).then_some(())?;
            row.slopes.iter().try_for_each(|term| row.narrow(term.0, &mut shares))?;
        }
        let prepared = M::prepare(model);
        let nearly_constant = model.combination(&M::towards(&prepared, 0));
        nearly_constant.may_vanish(&shares).then_some(())?;
        let mut margins = Vec::with_capacity(model.variables);
        for (k, radius) in self.cell.radii().into_iter().enumerate() {
            let multipliers = M::towards(&prepared, 1 + k);
            model.combination(&multipliers).narrow(k, &mut shares)?;
            margins.push(M::margin(&prepared, &multipliers).max(self.least[k] / radius));
        }
        nearly_constant.may_vanish(&shares).then_some(())?;
        for (share, margin) in shares.iter_mut().zip(margins).filter(|pair| width(pair.0) < pair.1)
        {
            *share += Interval::symmetric(margin);
        }
        Some(Narrowed::To(self.cell.part(&shares)?, M::diagnosis(&prepared, model)))
    }
}

/// The sizes of a test by cofactors. Any are sound.
pub(crate) struct CofactorSizes {
    /// The degree of the cofactors.
    pub degree: usize,
    /// The order at which series are truncated.
    pub order: usize,
    /// The monomials that products keep. Its variables must be all of the system's.
    pub grid: Grid,
}

/// Whether cofactors hⱼ give `Σ hⱼfⱼ = 1 + R` with `|R| < 1` on the cell.
pub(crate) struct CofactorTest<'a, M> {
    pub equations: &'a Equations,
    pub cell: &'a Cell,
    pub sizes: &'a CofactorSizes,
    pub multipliers: PhantomData<M>,
}

impl<E: CellEnclosure, M: Multipliers> Job<E> for CofactorTest<'_, M> {
    type Output = bool;

    fn run(self, arithmetic: Arithmetic<E>) -> bool {
        let CofactorSizes { degree, order, grid } = self.sizes;
        Model::new(arithmetic, self.equations, self.cell, *order).is_some_and(|model| {
            let multiples = model.multiples(grid, *degree);
            let sum = multiples.combination(&M::towards(&M::prepare(&multiples), 0));
            !sum.may_vanish(&vec![Interval::symmetric(1.0); model.variables])
        })
    }
}
