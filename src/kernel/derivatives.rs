//! What first derivatives prove at a real root: the signs of a Hessian's eigenvalues, a rank, and a critical value.

use num_traits::Zero;

use super::conditions::real_range;
use super::matrices::verified_rank;
use super::{Certificate, Claim, rejected};
use crate::Result;
use crate::linalg::{Matrix, congruent_diagonal};
use crate::runtime::{Gather, interrupt};
use crate::scalar::{Arithmetic, Ball, Enclosure, Long, Number, RANK_BITS, Range, Rational};
use crate::system::System;

impl Certificate {
    /// The Jacobian matrix of its system, enclosed on the real part of a box.
    fn jacobian_on(&self, sides: &[Number]) -> Result<Matrix<Ball<Long>>> {
        let arithmetic = Arithmetic::<Ball<Long>>::with_bits(RANK_BITS);
        let (system, sides) = (self.system(), sides.iter().map(real_range).gather::<Vec<_>>());
        let taylor = system.linear_part(
            &arithmetic.convert(system.coefficients())?,
            &arithmetic.convert(&sides)?,
        )?;
        Ok(Matrix::from_sparse(&taylor.jacobian(), sides.len()))
    }

    /// A box around the input's roots here or, if none is proved, around that of the nearby system.
    fn around_roots(&self) -> Vec<Number> {
        self.root_enclosure().unwrap_or_else(|| self.sides())
    }

    /// If its system is a gradient, the least numbers of positive and of negative eigenvalues that the Hessian has at the
    /// real roots here.
    pub(crate) fn least_inertia(&self) -> Result<[usize; 2]> {
        // Rump's test has shown the Hessian to be regular on all of the box, so any point of it has the root's inertia.
        let place =
            if self.is_unique_in_box() { self.point().to_vec() } else { self.around_roots() };
        let hessian = self.jacobian_on(&place)?;
        let range = |entry: &Ball<Long>| Some(entry.hull()?.ranges()[0].clone());
        let ranges: Option<Vec<Range>> = hessian.as_slice().iter().map(range).gather();
        let inertia = least_inertia(
            &ranges.ok_or_else(|| rejected("the Hessian is unbounded"))?,
            place.len(),
        );
        interrupt::check().map(|()| inertia)
    }

    /// Among the first n equations, one without which their derivatives by these n variables have rank n − 1.
    pub(crate) fn dependent_equation(&self, variables: &[usize]) -> Result<Option<usize>> {
        let (n, block) =
            (variables.len(), self.jacobian_on(&self.around_roots())?.select_columns(variables));
        let others =
            |row: usize| block.select_rows(&(0..n).filter(|&i| i != row).gather::<Vec<_>>());
        let row = (0..n).find(|&row| verified_rank(&others(row)) == n - 1);
        interrupt::check().map(|()| row)
    }

    /// If its system is the gradient of this function, an enclosure of the function's values at the real roots here.
    ///
    /// It is the mean value form, whose width is quadratic in that of the box, since the gradient vanishes there.
    pub(crate) fn critical_value(&self, function: &System) -> Result<Number> {
        // The stated box is the same in a saved report, so its verifier gets the same enclosure.
        let sides = if self.claim() == Claim::Exact { self.sides() } else { self.around_roots() };
        let sides: Vec<Number> = sides.iter().map(real_range).gather();
        let center: Vec<Number> = sides.iter().map(Number::exact_middle).gather();
        let mut value = function.evaluate(&center)?.remove(0);
        if sides != center {
            for (slope, (side, middle)) in
                self.system().evaluate(&sides)?.iter().zip(sides.iter().zip(&center))
            {
                value += slope * &(side - middle);
            }
        }
        Ok(value)
    }
}

/// The least numbers of positive and of negative eigenvalues of the symmetric matrices within these n×n ranges.
///
/// Such a matrix differs from the middle M by at most the diagonal matrix D of the rows' sums of radii, in the order of
/// quadratic forms. So it has as many positive eigenvalues as M − D or more, and as many negative ones as M + D or more.
fn least_inertia(ranges: &[Range], n: usize) -> [usize; 2] {
    let upper = |i: usize, j: usize| &ranges[i.min(j) * n + i.max(j)];
    let reach: Vec<Rational> =
        (0..n).map(|i| (0..n).fold(Rational::zero(), |sum, j| sum + upper(i, j).radius())).gather();
    [1, -1].map(|sign: i64| {
        let entry = |i: usize, j: usize| {
            let middle = upper(i, j).midpoint() * Rational::from(sign);
            if i == j { &middle - &reach[i] } else { middle }
        };
        let diagonal = congruent_diagonal(&Matrix::from_fn(n, n, entry));
        diagonal.iter().filter(|&value| *value > Rational::zero()).count()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_eigenvalue_counts_only_if_no_member_has_it_at_zero() {
        let of = |entries: [&str; 4]| {
            least_inertia(
                &entries.map(|text| text.parse::<Number>().unwrap().ranges()[0].clone()),
                2,
            )
        };
        assert_eq!(of(["0", "[0.9, 1.1]", "[0.9, 1.1]", "0"]), [1, 1]);
        assert_eq!(of(["1", "1", "1", "1"]), [1, 0]);
        assert_eq!(of(["-1", "[0.5, 1]", "[0.5, 1]", "-1"]), [0, 1]);
        assert_eq!(of(["1e-30", "0", "0", "1e30"]), [2, 0]);
    }
}
