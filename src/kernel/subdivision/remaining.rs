//! What is left of one cell. Only the tests here can make it smaller, so it holds all unknown roots of the cell.

use std::marker::PhantomData;

use num_traits::Zero;

use super::cell::{Cell, intersection};
use super::contraction::{CofactorSizes, CofactorTest, Multipliers, Narrowed, Narrowing};
use super::equations::Equations;
use super::ranges::{UndefinedCall, of_equations};
use super::region::ExclusionRegion;
use crate::runtime::Gather;
use crate::scalar::{Complex, Interval};
use crate::system::System;

/// The equations whose roots are sought in the box.
#[derive(Clone, Copy)]
pub(crate) enum Domain<'a> {
    /// A cell has one side for each variable.
    Real(&'a Equations),
    /// A cell has the real and the imaginary side of each variable in turn. Only interval evaluation can exclude it.
    Complex(&'a System),
}

enum Cells {
    /// The cell as it was given.
    Whole,
    None,
    One(Cell),
    Two([Cell; 2]),
}

/// One cell during a step. The caller chooses which tests run, and where the cell is cut.
pub(crate) struct RemainingCells<'a> {
    domain: Domain<'a>,
    regions: &'a [&'a ExclusionRegion],
    whole: &'a Cell,
    /// The whole cell, rounded outward to floats.
    bounds: Vec<Interval>,
    cells: Cells,
}

/// The result of narrowing a cell.
pub(crate) enum Contraction<D> {
    /// A coefficient of its model has no bounded enclosure.
    NoModel,
    Excluded,
    Narrowed(D),
}

impl<'a> RemainingCells<'a> {
    pub(super) fn new(
        domain: Domain<'a>,
        regions: &'a [&'a ExclusionRegion],
        whole: &'a Cell,
    ) -> Self {
        Self { domain, regions, whole, bounds: whole.bounds(), cells: Cells::Whole }
    }

    pub(super) fn into_cells(self) -> Vec<Cell> {
        match self.cells {
            Cells::Whole => vec![self.whole.clone()],
            Cells::None => Vec::new(),
            Cells::One(cell) => vec![cell],
            Cells::Two(halves) => halves.into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.cells, Cells::None)
    }

    /// The cell as it was given, rounded outward to floats.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// The cell, as far as it has been narrowed; the whole one once it is cut or excluded.
    pub fn cell(&self) -> &Cell {
        if let Cells::One(cell) = &self.cells { cell } else { self.whole }
    }

    /// Removes the cell if it lies in the exclusion region of a known root. With `bits`, it also tries to show that the
    /// equations are injective on a box that contains the cell and a known simple root.
    pub fn exclude_beside_roots(&mut self, bits: Option<usize>) {
        let (cell, bounds) = (self.whole, &self.bounds);
        let covers = |region: &&ExclusionRegion| {
            region.excludes_others_in_cell(cell, bounds)
                || bits.is_some_and(|bits| region.is_alone_in(cell, bounds, bits))
        };
        if matches!(self.domain, Domain::Real(_)) && self.regions.iter().any(covers) {
            self.cells = Cells::None;
        }
    }

    /// Removes the cell if the range of an equation does not contain zero. Returns a function call that has no range,
    /// preferring one that has none on any part of the cell.
    pub fn exclude_by_ranges(&mut self) -> Option<UndefinedCall> {
        let lacks_zero = |value: &Interval| intersection(value, &Interval::zero()).is_none();
        let (is_excluded, flaw) = match self.domain {
            Domain::Real(equations) => {
                let values = of_equations(equations.system(), equations.intervals(), &self.bounds);
                let flaws = values.iter().filter_map(|value| value.err());
                (
                    values.iter().flatten().any(lacks_zero),
                    flaws.max_by_key(|flaw| flaw.is_everywhere),
                )
            }
            Domain::Complex(system) => {
                let sides: Vec<_> =
                    self.bounds.chunks(2).map(|pair| Complex::new(pair[0], pair[1])).gather();
                let values = system.evaluate(&sides).unwrap_or_default();
                (values.iter().any(|value| lacks_zero(&value.re) || lacks_zero(&value.im)), None)
            }
        };
        if is_excluded {
            self.cells = Cells::None;
        }
        flaw
    }

    /// Narrows the cell by combinations of the equations, but no side to less than its `least` width.
    pub fn narrow<M: Multipliers>(
        &mut self,
        bits: usize,
        least: &[f64],
    ) -> Contraction<M::Diagnosis> {
        let Domain::Real(equations) = self.domain else { return Contraction::NoModel };
        let test = Narrowing::<M> { equations, cell: self.cell(), least, multipliers: PhantomData };
        match equations.run(bits, test) {
            None => Contraction::NoModel,
            Some(Narrowed::Empty) => {
                self.cells = Cells::None;
                Contraction::Excluded
            }
            Some(Narrowed::To(cell, diagnosis)) => {
                self.cells = Cells::One(cell);
                Contraction::Narrowed(diagnosis)
            }
        }
    }

    /// Removes all that is left if cofactors exclude the whole cell.
    pub fn exclude_by_cofactors<M: Multipliers>(&mut self, bits: usize, sizes: &CofactorSizes) {
        let Domain::Real(equations) = self.domain else { return };
        let test =
            CofactorTest::<M> { equations, cell: self.whole, sizes, multipliers: PhantomData };
        if equations.run(bits, test) {
            self.cells = Cells::None;
        }
    }

    /// Moves a narrow cell's origin to its centre, so that it can become narrower than the gaps between floats.
    pub fn recenter(&mut self) {
        self.cells = Cells::One(self.cell().clone().recentered());
    }

    /// Cuts side `k` at this share of its width. Returns whether a float lies inside that side.
    pub fn cut(&mut self, k: usize, share: f64) -> bool {
        let cell = self.cell();
        let Some(halves) =
            cell.halves(k, share).or_else(|| cell.clone().recentered().halves(k, share))
        else {
            return false;
        };
        self.cells = Cells::Two(halves);
        true
    }
}
