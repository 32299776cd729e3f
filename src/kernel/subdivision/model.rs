//! The equations on one cell, as polynomials on the cube `[−1, 1]ⁿ` with enclosures as coefficients.
//!
//! A row is the polynomial of one equation. At each point of the cube, the row's value encloses the equation's. So at a
//! root the value of every linear combination of rows contains zero, whatever its multipliers are.

use num_traits::Zero;

use super::cell::{Cell, intersection};
use super::equations::{CellEnclosure, Equations};
use crate::kernel::balanced::times_unit;
use crate::linalg::{Matrix, SparseRow};
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Enclosure, Interval, above_sum, log2_largest, max_magnitude};
use crate::system::{Grid, Monomial};

/// Rows are scaled by a float up to this power of two, and by an exact fraction beyond.
const MODERATE_BITS: f64 = 900.0;

pub(crate) struct Model<'a, E> {
    pub arithmetic: Arithmetic<E>,
    /// 1, the variables, and then higher degrees.
    pub monomials: &'a [Monomial],
    /// Each is scaled to about size 1.
    pub rows: Vec<SparseRow<E>>,
    pub variables: usize,
    /// The coefficients from this monomial on hold Lagrange's remainder.
    pub remainder: usize,
    is_square: Vec<bool>,
}

/// A row as `rest + Σ slope·t`, with all terms of higher degree in the rest.
pub(super) struct Linear {
    rest: Interval,
    pub slopes: SparseRow<Interval>,
}

impl<'a, E: CellEnclosure> Model<'a, E> {
    /// Series are truncated at this order or above. `None` if a coefficient has no bounded enclosure.
    pub(super) fn new(
        arithmetic: Arithmetic<E>,
        equations: &'a Equations,
        cell: &Cell,
        order: usize,
    ) -> Option<Self> {
        let (system, coefficients) = (equations.system(), E::coefficients(equations, arithmetic)?);
        let (center, radii) = (cell.center(arithmetic)?, cell.radii());
        let taylor = system.shift(coefficients, &center, order).ok()?;
        let (expansion, mut rows) = (taylor.expansion, taylor.rows);
        let remainder = expansion.count_up_to(expansion.order() - 1);
        if expansion.order() < usize::MAX {
            let side = |(x, &radius): (&E, &f64)| x.clone() + E::symmetric(radius);
            let sides: Vec<E> = center.iter().zip(&radii).map(side).gather();
            let on_cell = system.shift(coefficients, &sides, order).ok()?;
            for (e, row) in rows.iter_mut().enumerate() {
                row.retain(|term| term.0 < remainder);
                row.extend_from_slice(on_cell.terms(e, remainder..usize::MAX));
            }
        }
        let mut scales = vec![arithmetic.adopt(E::one())];
        for monomial in 1..expansion.monomials().len() {
            let divisor = expansion.divisors(monomial)[0];
            scales.push(scales[divisor.quotient].clone() * E::of(radii[divisor.variable]));
        }
        for row in &mut rows {
            row.iter_mut().for_each(|(monomial, value)| *value *= scales[*monomial].clone());
            normalise(row)?;
        }
        Some(Self::of_rows(arithmetic, expansion.monomials(), rows, radii.len(), remainder))
    }

    fn of_rows(
        arithmetic: Arithmetic<E>,
        monomials: &'a [Monomial],
        rows: Vec<SparseRow<E>>,
        variables: usize,
        remainder: usize,
    ) -> Self {
        let is_square = |monomial: &Monomial| monomial.powers().all(|power| power.1 % 2 == 0);
        let is_square = monomials.iter().map(is_square).gather();
        Self { arithmetic, monomials, rows, variables, remainder, is_square }
    }

    /// The rows times each monomial up to this degree. Terms beyond the grid widen the constant.
    pub(super) fn multiples<'g>(&self, grid: &'g Grid, degree: usize) -> Model<'g, E> {
        let places: Vec<Option<usize>> = self.monomials.iter().map(|m| grid.number(m)).gather();
        let mut rows = Vec::new();
        for factor in 0..grid.of_degree(degree).end {
            for row in &self.rows {
                let (mut product, mut beyond) = (Vec::with_capacity(row.len() + 1), 0.0);
                for (monomial, value) in row {
                    match places[*monomial].and_then(|place| grid.product(factor, place)) {
                        Some(place) => product.push((place, value.clone())),
                        None => beyond += value.upper_bound(),
                    }
                }
                if beyond != 0.0 {
                    product.push((0, E::symmetric(above_sum(beyond, row.len()))));
                }
                rows.push(product);
            }
        }
        Model::of_rows(self.arithmetic, grid.monomials(), rows, self.variables, usize::MAX)
    }

    /// Encloses the Jacobian matrix of the rows' equations on the whole cube. The coefficients of Lagrange's remainder
    /// also bound the remainders of the derivatives.
    pub(super) fn slopes(&self) -> Matrix<E> {
        let mut slopes = Matrix::zeros(self.rows.len(), self.variables);
        for (i, row) in self.rows.iter().enumerate() {
            for (monomial, value) in row {
                for (k, exponent) in self.monomials[*monomial].powers() {
                    slopes[(i, k)] += match *monomial <= self.variables {
                        true => value.clone(),
                        false => E::symmetric(value.upper_bound()) * E::of(exponent.into()),
                    };
                }
            }
        }
        slopes
    }

    pub(super) fn row(&self, i: usize) -> Linear {
        self.linear(self.rows[i].iter().map(|(monomial, value)| (*monomial, value)))
    }

    /// `Σ multiplier·row`.
    pub(super) fn combination(&self, multipliers: &[E::Point]) -> Linear {
        let mut sum = vec![E::zero(); self.monomials.len()];
        for (i, multiplier) in multipliers.iter().enumerate() {
            if multiplier.is_zero() {
                continue;
            }
            let multiplier = E::from_point(multiplier);
            for (monomial, value) in &self.rows[i] {
                sum[*monomial].add_product(&multiplier, value);
            }
        }
        self.linear(sum.iter().enumerate().filter(|term| !term.1.is_zero()))
    }

    fn linear<'t>(&self, terms: impl Iterator<Item = (usize, &'t E)>) -> Linear {
        let (mut constant, mut slopes, mut count) = (E::zero(), Vec::new(), 0);
        // How far the terms of higher degree reach below and above zero.
        let (mut below, mut above) = (0.0, 0.0);
        for (monomial, value) in terms {
            if monomial == 0 {
                constant += value.clone();
            } else if monomial <= self.variables {
                slopes.push((monomial - 1, value.to_interval()));
            } else {
                let range = match self.is_square[monomial] {
                    true => value.to_interval(),
                    false => Interval::symmetric(value.upper_bound()),
                };
                (below, above, count) =
                    (below + (-range.lo()).max(0.0), above + range.hi().max(0.0), count + 1);
            }
        }
        let higher = Interval::new(-above_sum(below, count), above_sum(above, count));
        Linear { rest: constant.to_interval() + higher, slopes }
    }
}

/// Scales by a power of two. `None` if a coefficient is unbounded.
fn normalise<E: CellEnclosure>(row: &mut SparseRow<E>) -> Option<()> {
    let values = || row.iter().map(|term| &term.1);
    let size = max_magnitude(values()).log2();
    let factor = match size.abs() < MODERATE_BITS {
        true => E::of((-size.round()).exp2()),
        false => match log2_largest(values()) {
            f64::INFINITY => return None,
            f64::NEG_INFINITY => return Some(()),
            size => times_unit(&E::one(), -size as i64),
        },
    };
    row.iter_mut().for_each(|term| term.1 *= factor.clone());
    max_magnitude(row.iter().map(|term| &term.1)).is_finite().then_some(())
}

impl Linear {
    fn without(&self, variable: usize, shares: &[Interval]) -> Interval {
        let mut sum = self.rest;
        for (k, slope) in &self.slopes {
            if *k != variable {
                sum += *slope * shares[*k];
            }
        }
        sum
    }

    /// Whether it may vanish on this part of the cube.
    pub fn may_vanish(&self, shares: &[Interval]) -> bool {
        intersection(&self.without(usize::MAX, shares), &Interval::zero()).is_some()
    }

    /// Narrows one side to where it may vanish; `None` if that is nowhere.
    pub fn narrow(&self, variable: usize, shares: &mut [Interval]) -> Option<()> {
        if let Some((_, slope)) = self.slopes.iter().find(|term| term.0 == variable) {
            let solved = -self.without(variable, shares) / *slope;
            shares[variable] = intersection(&shares[variable], &solved)?;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::subdivision::cell::exactly;
    use crate::system::System;

    #[test]
    fn a_row_never_excludes_a_root() {
        let system: System = "sin(3*x) - y; exp(x*y) - 1 + x^7".parse().unwrap();
        let (equations, arithmetic) =
            (Equations::new(&system, Default::default(), |_| 1), Arithmetic::<Interval>::fixed());
        for (lo, hi, order) in [(-0.1, 2.0, 1), (-3.0, 0.0, 2), (-1e-3, 1e-2, 4), (0.0, 0.7, 6)] {
            let cell = Cell::new(&vec![exactly(&Interval::new(lo, hi)); 2]);
            let model = Model::new(arithmetic, &equations, &cell, order).unwrap();
            let origin = -cell.center(arithmetic).unwrap()[0] / cell.radii()[0].into();
            for row in [model.row(0), model.row(1), model.combination(&[2.0, -3.0])] {
                assert!(row.may_vanish(&[origin; 2]));
            }
        }
    }
}
