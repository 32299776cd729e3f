//! The two tests on a cell's model: narrowing it around its roots, and excluding it by cofactors.

use super::cell::{Arithmetic, Cell, width};
use super::equations::{Equations, InTier};
use super::model::Model;
use crate::scalar::{Enclosure, Interval};
use crate::solve::{Diagnosis, Orthogonal};
use crate::system::Grid;

/// Narrowing leaves a side this many times the errors that bound it, so that they do not blur it.
const CLEARANCE: f64 = 256.0;

pub(crate) enum Narrowed {
    Empty,
    /// A cell that holds all roots of the old one.
    To(Cell, Diagnosis),
}

/// Narrows a cell, but no side to less than its `least` width. `None` if the cell has no model.
pub(crate) struct Narrowing<'a> {
    pub cell: &'a Cell,
    pub least: &'a [f64],
}

impl InTier for Narrowing<'_> {
    type Output = Option<Narrowed>;

    #[inline(never)]
    fn run<E: Arithmetic>(self, equations: &Equations, coefficients: &[E]) -> Option<Narrowed> {
        let model = Model::new(&equations.system, coefficients, self.cell, equations.order)?;
        Some(self.by(&model).unwrap_or(Narrowed::Empty))
    }
}

impl Narrowing<'_> {
    /// `None` if the cell holds no root.
    fn by<E: Arithmetic>(&self, model: &Model<E>) -> Option<Narrowed> {
        let mut shares = vec![Interval::symmetric(1.0); model.variables];
        for row in (0..model.rows.len()).map(|i| model.row(i)) {
            row.may_vanish(&shares).then_some(())?;
            row.slopes.iter().try_for_each(|term| row.narrow(term.0, &mut shares))?;
        }
        let orthogonal = Orthogonal::new(model);
        let nearly_constant = model.combination(&orthogonal.towards(0));
        nearly_constant.may_vanish(&shares).then_some(())?;
        let mut margins = Vec::with_capacity(model.variables);
        for (k, radius) in self.cell.radii().into_iter().enumerate() {
            let multipliers = orthogonal.towards(1 + k);
            model.combination(&multipliers).narrow(k, &mut shares)?;
            margins
                .push((CLEARANCE * orthogonal.error_of(&multipliers)).max(self.least[k] / radius));
        }
        nearly_constant.may_vanish(&shares).then_some(())?;
        for (share, margin) in shares.iter_mut().zip(margins).filter(|pair| width(pair.0) < pair.1)
        {
            *share += Interval::symmetric(margin);
        }
        Some(Narrowed::To(self.cell.part(&shares)?, orthogonal.diagnosis(model)))
    }
}

/// Whether cofactors hⱼ of this degree give `Σ hⱼfⱼ = 1 + R` with `|R| < 1` on the cell.
pub(crate) struct CofactorTest<'a> {
    pub cell: &'a Cell,
    pub degree: usize,
    /// Its variables must be all of the system's.
    pub grid: &'a Grid,
}

impl InTier for CofactorTest<'_> {
    type Output = bool;

    #[inline(never)]
    fn run<E: Arithmetic>(self, equations: &Equations, coefficients: &[E]) -> bool {
        let order = order_for(equations, self.degree);
        Model::new(&equations.system, coefficients, self.cell, order).is_some_and(|model| {
            let multiples = model.multiples(self.grid, self.degree);
            let sum = multiples.combination(&Orthogonal::new(&multiples).towards(0));
            !sum.may_vanish(&vec![Interval::symmetric(1.0); model.variables])
        })
    }
}

/// Cofactors cancel terms up to their degree plus one, and the next must still be known.
pub(crate) fn order_for(equations: &Equations, degree: usize) -> usize {
    if equations.system.is_polynomial() { 1 } else { equations.order.max(degree + 3) }
}
