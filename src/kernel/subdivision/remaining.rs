//! What is left of one cell. Only the tests here can make it smaller, so it holds all unknown roots of the cell.

use std::marker::PhantomData;

use num_traits::Zero;

use super::cell::{Cell, intersection, meet, simplest_point};
use super::contraction::{CofactorSizes, CofactorTest, Multipliers, Narrowed, Narrowing};
use super::equations::Equations;
use super::region::ExclusionRegion;
use crate::kernel::propagation::{
    Enclosures, NoRoot, Resolution, UndefinedCall, has_at_most_one_root,
};
use crate::runtime::Gather;
use crate::scalar::{Complex, Interval};
use crate::system::System;

/// The equations whose roots are sought in the box.
#[derive(Clone, Copy)]
pub(crate) enum Domain<'a> {
    /// A cell has one side for each variable.
    Real(&'a Equations, &'a Resolution),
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
    /// What propagation has shown of the roots in the whole cell.
    enclosures: Option<Enclosures<'a>>,
}

/// What propagation has seen of the function calls on a cell.
#[derive(Clone, Copy)]
pub(crate) struct Calls {
    /// Whether all are analytic on it, as a Taylor model needs.
    pub are_analytic: bool,
    /// One that may have a pole or a cut even where the equations may vanish.
    pub undefined: Option<UndefinedCall>,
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
        Self {
            domain,
            regions,
            whole,
            bounds: whole.bounds(),
            cells: Cells::Whole,
            enclosures: None,
        }
    }

    pub(super) fn into_cells(self) -> Vec<Cell> {
        match self.cells {
            Cells::Whole => vec![self.whole.clone()],
            Cells::None => Vec::new(),
            Cells::One(cell) => vec![cell],
            Cells::Two(halves) => halves.into(),
        }
    }

    pub fn count(&self) -> usize {
        match self.cells {
            Cells::None => 0,
            Cells::Whole | Cells::One(_) => 1,
            Cells::Two(_) => 2,
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.cells, Cells::None)
    }

    /// The cell, as far as it has been narrowed; the whole one once it is cut or excluded.
    pub fn cell(&self) -> &Cell {
        if let Cells::One(cell) = &self.cells { cell } else { self.whole }
    }

    /// Removes the cell if it lies in the exclusion region of a known root, or if the equations are injective on a box that
    /// contains it and a known simple root. With `bits`, a Taylor model is tried for that too.
    pub fn exclude_beside_roots(&mut self, bits: Option<usize>) {
        let (cell, bounds) = (self.whole, &self.bounds);
        let covers = |region: &&ExclusionRegion| {
            region.excludes_others_in_cell(cell, bounds)
                || (meet(&region.bounds, bounds) && region.is_alone_by_slopes(bounds))
                || bits.is_some_and(|bits| region.is_alone_in(cell, bounds, bits))
        };
        if matches!(self.domain, Domain::Real(..)) && self.regions.iter().any(covers) {
            self.cells = Cells::None;
        }
    }

    /// The known roots near the cell.
    pub fn regions(&self) -> &'a [&'a ExclusionRegion] {
        self.regions
    }

    /// Removes the cell if the equations are injective on its hull with the root of one of the [regions](Self::regions).
    pub fn exclude_by_slopes(&mut self, region: usize) {
        if self.regions[region].is_alone_by_slopes(&self.cell().bounds()) {
            self.cells = Cells::None;
        }
    }

    /// Removes a complex cell if the range of an equation does not contain zero.
    pub fn exclude_by_ranges(&mut self) {
        let Domain::Complex(system) = self.domain else { return };
        let lacks_zero = |value: &Interval| intersection(value, &Interval::zero()).is_none();
        let sides: Vec<_> =
            self.bounds.chunks(2).map(|pair| Complex::new(pair[0], pair[1])).gather();
        let values = system.evaluate(&sides).unwrap_or_default();
        if values.iter().any(|value| lacks_zero(&value.re) || lacks_zero(&value.im)) {
            self.cells = Cells::None;
        }
    }

    /// Narrows a real cell by constraint propagation; at a pole also on the equations without their denominators.
    /// `None` if nothing is left.
    pub fn propagate(&mut self) -> Option<Calls> {
        let Domain::Real(equations, resolution) = self.domain else { return None };
        let Ok(enclosures) = Enclosures::new(equations.graph(), &self.bounds, resolution) else {
            self.cells = Cells::None;
            return None;
        };
        let (are_analytic, mut undefined) = (enclosures.undefined_call().is_none(), None);
        self.enclosures = Some(enclosures);
        self.contract(&mut |enclosures| {
            enclosures.impose_constraints()?;
            if enclosures.undefined_call().is_some()
                && let Some((_, graph)) = equations.without_denominators()
            {
                let mut cleared = Enclosures::new(graph, &enclosures.padded_sides(), resolution)?;
                cleared.impose_constraints()?;
                enclosures.restrict(cleared.sides())?;
            }
            undefined = enclosures.undefined_call();
            if !are_analytic && undefined.is_none() {
                enclosures.use_cleared_calls()?;
            }
            Ok(())
        });
        if undefined.is_some() && has_only_a_pole(equations, &self.cell().bounds()) {
            self.cells = Cells::None;
        }
        (!self.is_empty()).then_some(Calls { are_analytic, undefined })
    }

    /// Narrows the cell by further tests on what [propagation](Self::propagate) has found. Only those tests can show that
    /// there is [no root](NoRoot).
    pub fn contract(&mut self, tests: &mut dyn FnMut(&mut Enclosures) -> Result<(), NoRoot>) {
        let Some(enclosures) =
            self.enclosures.as_mut().filter(|_| !matches!(self.cells, Cells::None))
        else {
            return;
        };
        let sides = tests(enclosures).ok().map(|()| enclosures.padded_sides());
        self.cells =
            sides.and_then(|sides| self.cell().within(&sides)).map_or(Cells::None, Cells::One);
    }

    /// What propagation has found, if it has run.
    pub fn enclosures(&mut self) -> Option<&mut Enclosures<'a>> {
        self.enclosures.as_mut()
    }

    /// Narrows the cell by combinations of the equations, but no side to less than its `least` width.
    pub fn narrow<M: Multipliers>(
        &mut self,
        bits: usize,
        least: &[f64],
    ) -> Contraction<M::Diagnosis> {
        let Domain::Real(equations, _) = self.domain else { return Contraction::NoModel };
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
        let Domain::Real(equations, _) = self.domain else { return };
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

/// Whether the equations without their denominators have just one root in the box, at which a denominator is zero. That is
/// so beside a removable singularity, such as that of `sin(x)/x`.
fn has_only_a_pole(equations: &Equations, sides: &[Interval]) -> bool {
    equations.without_denominators().is_some_and(|(cleared, graph)| {
        has_at_most_one_root(graph, sides) && {
            let point = simplest_point(sides);
            equations.input().divides_by_zero_at(&point) && cleared.values_at_root(&point).is_some()
        }
    })
}
