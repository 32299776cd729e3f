//! Combinations `Σ hⱼ·qⱼ` of the equations that remain once the regular variables are eliminated. Each combination is a
//! monomial plus a small remainder.
//!
//! The hⱼ are rows of the inverse of a square part S of Macaulay's matrix: its rows are the stated
//! multiples of the equations, and its columns the monomials of the grid outside the basis.

use num_traits::{One, Zero};

use super::majorants::Estimate;
use super::truncation::Truncation;
use crate::Result;
use crate::kernel::claim::Claim;
use crate::kernel::matrices::{Inverse, from_float, to_float};
use crate::kernel::{rejected, require};
use crate::linalg::{Accumulator, Backends, Matrix, SparseRow, sparse};
use crate::runtime::{Control, Gather};
use crate::scalar::{Bound, BoundedError, Complex, Disc, Enclosure, add_multiple};
use crate::system::{Grid, Monomial};

/// The rows and columns of the square part S. Monomials are given by their indices in the grid.
pub(crate) struct Square {
    /// The pairs (monomial, index among the remaining equations).
    pub multiples: Vec<(usize, usize)>,
    pub basis: Vec<usize>,
    pub outside: Vec<usize>,
}

/// For some monomials, the sizes of their cofactors and of their remainders within the grid.
#[derive(Default)]
struct Rows {
    monomials: Vec<usize>,
    /// Indexed by multiple.
    cofactors: Vec<SparseRow<f64>>,
    /// Indexed by monomial of the grid.
    remainders: Vec<SparseRow<f64>>,
}

pub(crate) struct Cofactors {
    square: Square,
    /// For each multiple, the degree from which the terms of its equation fall outside the grid.
    cuts: Vec<usize>,
    inverse: Matrix<Complex<f64>>,
    /// The rows for the pure power of each variable whose degree is one above the depth.
    powers: Rows,
    /// Under `deflated`, the rows for the other monomials outside the basis, up to that degree.
    others: Rows,
}

impl Square {
    fn new(
        grid: &Grid,
        others: &[(usize, i64)],
        stated: (&[Monomial], &[(Monomial, usize)]),
        hilbert: &[usize],
    ) -> Option<Self> {
        let member = |b: &Monomial| grid.number(b).filter(|_| b.degree() < hilbert.len());
        let basis: Vec<usize> = stated.0.iter().map(member).gather::<Option<_>>()?;
        let multiple = |(monomial, e): &(Monomial, usize)| {
            Some((grid.number(monomial)?, others.binary_search_by_key(e, |other| other.0).ok()?))
        };
        let multiples: Vec<(usize, usize)> = stated.1.iter().map(multiple).gather::<Option<_>>()?;
        let is_outside = |m: &usize| basis.binary_search(m).is_err();
        let outside: Vec<usize> = (0..grid.monomials().len()).filter(is_outside).gather();
        let fits = basis.is_sorted_by(|a, b| a < b)
            && basis.len() == hilbert.iter().sum::<usize>()
            && multiples.len() == outside.len();
        fits.then_some(Self { multiples, basis, outside })
    }
}

impl Cofactors {
    #[inline(never)]
    pub(super) fn new<R: BoundedError>(
        truncation: &Truncation<R>,
        basis: &[Monomial],
        multiples: &[(Monomial, usize)],
        backends: &Backends,
        control: &Control,
    ) -> Result<Self> {
        let (grid, hilbert) = (truncation.majorants().grid(), truncation.certificate().hilbert());
        let square = Square::new(grid, truncation.others(), (basis, multiples), &hilbert)
            .ok_or_else(|| rejected("the basis and the multiples of the count do not fit"))?;
        let inverse = inverse_of(truncation, &square, backends, control)?;
        let (top, mut rows) = (hilbert.len(), <[Rows; 2]>::default());
        let is_deflated = truncation.certificate().claim() == Claim::Deflated;
        for (i, &monomial) in square.outside.iter().enumerate() {
            control.check_time()?;
            let degree = grid.monomials()[monomial].degree();
            let is_power = degree == top && grid.monomials()[monomial].powers().count() == 1;
            let (kind, (cofactors, remainder)) = match is_deflated {
                // The power lies in the ideal of the claim's system, so the row of the exact inverse leaves no
                // remainder within the grid.
                false if is_power => {
                    let row = inverse.bound_on_row(i);
                    (
                        0,
                        (
                            row.ok_or_else(|| rejected("the cofactors are not enclosed"))?,
                            Vec::new(),
                        ),
                    )
                }
                true if degree == top => {
                    (usize::from(!is_power), refined(truncation, &square, &inverse, i))
                }
                true if degree < top => {
                    let defects =
                        square.outside.iter().copied().zip(inverse.defects.row(i).to_vec());
                    (1, (inverse.sizes.row(i).to_vec(), defects.gather()))
                }
                _ => continue,
            };
            rows[kind].monomials.push(monomial);
            rows[kind].cofactors.push(sparse(&cofactors));
            rows[kind].remainders.push(remainder);
        }
        let cut =
            |multiple: &(usize, usize)| grid.order() + 1 - grid.monomials()[multiple.0].degree();
        let (cuts, [powers, others]) = (square.multiples.iter().map(cut).gather(), rows);
        require(powers.monomials.len() == grid.variables().len(), "a variable has no power")?;
        Ok(Self { square, cuts, inverse: inverse.floats, powers, others })
    }

    pub fn square(&self) -> &Square {
        &self.square
    }

    /// An approximate inverse of the square part.
    pub fn inverse(&self) -> &Matrix<Complex<f64>> {
        &self.inverse
    }

    /// Whether each power is larger than its remainder. No root then has a coordinate on its circle.
    pub fn exclude_boundary(&self, estimate: &Estimate) -> bool {
        self.share_in_powers(estimate).is_below(Bound::ONE)
    }

    /// Whether that holds for each monomial outside the basis. All series are then combinations of
    /// the basis, modulo the equations.
    pub(super) fn span(&self, estimate: &Estimate) -> bool {
        self.share_in_all(estimate).is_below(Bound::ONE)
    }

    /// The largest ratio of a power's remainder to that power.
    pub fn share_in_powers(&self, estimate: &Estimate) -> Bound {
        self.share(&[&self.powers], estimate)
    }

    /// The same for all monomials that the count needs.
    pub fn share_in_all(&self, estimate: &Estimate) -> Bound {
        self.share(&[&self.powers, &self.others], estimate)
    }

    fn share(&self, kinds: &[&Rows], estimate: &Estimate) -> Bound {
        let Estimate { weights, from_degree, errors, .. } = estimate;
        let beyond_grid = |(&(monomial, j), &cut): (&(usize, usize), &usize)| {
            weights[monomial] * (from_degree[j][cut] + errors[j])
        };
        let beyond: Vec<Bound> =
            self.square.multiples.iter().zip(&self.cuts).map(beyond_grid).gather();
        let mut largest = Bound::ZERO;
        for rows in kinds {
            let [outer, inner] = [(&rows.cofactors, &beyond), (&rows.remainders, weights)]
                .map(|(rows, values)| Bound::sums(rows, values));
            for (i, &monomial) in rows.monomials.iter().enumerate() {
                let share = match estimate.inverse_weights[monomial] {
                    inverse if inverse.is_finite() => (outer[i] + inner[i]) * inverse,
                    unbounded => unbounded,
                };
                largest = if largest.is_below(share) { share } else { largest };
            }
        }
        largest
    }
}

#[inline(never)]
fn inverse_of<R: BoundedError>(
    truncation: &Truncation<R>,
    square: &Square,
    backends: &Backends,
    control: &Control,
) -> Result<Inverse> {
    /// The number of float matrices that are in memory at once, and of the products that are computed.
    const MATRICES: usize = 4;
    /// A backend does this many operations in the time of one on intervals.
    const SPEED_OF_FLOATS: usize = 100;
    let (grid, size) = (truncation.majorants().grid(), square.outside.len());
    control.check_matrix::<Complex<f64>>(MATRICES * size, size)?;
    let mut columns = vec![None; grid.monomials().len()];
    for (column, &monomial) in square.outside.iter().enumerate() {
        columns[monomial] = Some(column);
    }
    let row = |&(monomial, j): &(usize, usize)| {
        let terms = grid.multiple(monomial, &truncation.equations()[j]);
        let row = terms.filter_map(|(m, value)| Some((columns[m]?, value.clone()))).gather();
        control.check_time().map(|()| row)
    };
    let matrix: Vec<SparseRow<Disc<R>>> = square.multiples.iter().map(row).gather::<Result<_>>()?;
    if const { R::HAS_WIDE_RANGE } {
        control.check_elimination(matrix.iter().map(Vec::len).sum(), size)?;
        Inverse::in_own_precision(&matrix)
            .ok_or_else(|| rejected("the multiples are not independent"))
    } else {
        control.check_elimination(size * size, size / SPEED_OF_FLOATS)?;
        Ok(Inverse::in_floats(&matrix, backends))
    }
}

/// Bounds on row `i` of the inverse, after one step of iterative refinement in the precision of `R`, and on its
/// remainder.
#[inline(never)]
fn refined<R: BoundedError>(
    truncation: &Truncation<R>,
    square: &Square,
    inverse: &Inverse,
    i: usize,
) -> (Vec<f64>, SparseRow<f64>) {
    let grid = truncation.majorants().grid();
    let mut sum = Accumulator::<Disc<R>>::new(grid.monomials().len());
    let mut remainder_of = |cofactors: &[Disc<R>]| {
        *sum.entry(square.outside[i]) = -Disc::<R>::one();
        for (factor, &(monomial, j)) in cofactors.iter().zip(&square.multiples) {
            for (m, value) in grid.multiple(monomial, &truncation.equations()[j]) {
                crate::scalar::Scalar::add_product(sum.entry(m), factor, value);
            }
        }
        sum.take()
    };
    let mut cofactors: Vec<Disc<R>> = inverse.floats.row(i).iter().map(|&h| from_float(h)).gather();
    let mut step = vec![Complex::zero(); cofactors.len()];
    for (monomial, value) in remainder_of(&cofactors) {
        if let Ok(column) = square.outside.binary_search(&monomial) {
            add_multiple(&mut step, &-to_float(&value), inverse.floats.row(column));
        }
    }
    for (cofactor, &step) in cofactors.iter_mut().zip(&step) {
        *cofactor = Disc::from_point(&(cofactor.clone() + from_float(step)).midpoint());
    }
    let remainder = remainder_of(&cofactors).iter().map(|(m, x)| (*m, x.upper_bound())).gather();
    (cofactors.iter().map(Enclosure::upper_bound).gather(), remainder)
}
