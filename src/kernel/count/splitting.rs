//! A lower bound on the count: a tiny perturbation of the truncated equations has that many simple roots.

use super::BoxFinder;
use super::cofactors::Cofactors;
use super::isolation::Splitting;
use super::majorants::Estimate;
use super::truncation::Truncation;
use crate::Result;
use crate::deflate::SquareSystem;
use crate::kernel::balanced::times_unit;
use crate::kernel::rump::try_rump_test;
use crate::kernel::{rejected, require};
use crate::linalg::{SparseRow, dot};
use crate::runtime::{Control, Gather};
use crate::scalar::{Bound, BoundedError, Disc, Enclosure, Number, Scalar};
use crate::system::Grid;

/// Polynomials over a grid, as a square system.
pub(crate) struct GridSystem<'a, S> {
    grid: &'a Grid,
    equations: Vec<SparseRow<S>>,
    /// For each equation, its derivative by each variable.
    gradients: Vec<Vec<SparseRow<S>>>,
}

impl<'a, S: Scalar> GridSystem<'a, S> {
    #[inline(never)]
    pub fn new(grid: &'a Grid, equations: Vec<SparseRow<S>>) -> Self {
        let gradient = |equation: &SparseRow<S>| {
            let mut gradient = vec![Vec::new(); grid.variables().len()];
            for (m, value) in equation {
                let monomial = &grid.monomials()[*m];
                for (variable, quotient) in monomial.divisors() {
                    let k = grid.variables().partition_point(|&other| other < variable);
                    let slope = value.clone() * S::from_integer(monomial.exponent(variable).into());
                    gradient[k]
                        .push((grid.number(&quotient).expect("it has a lower degree"), slope));
                }
            }
            gradient
        };
        Self { grid, gradients: equations.iter().map(gradient).gather(), equations }
    }
}

impl<S: Scalar> SquareSystem<S> for GridSystem<'_, S> {
    fn dimension(&self) -> usize {
        self.equations.len()
    }

    fn values(&self, point: &[S]) -> Vec<S> {
        let monomials = self.grid.values(S::one(), point);
        self.equations.iter().map(|row| dot(row, &monomials)).gather()
    }

    fn jacobian(&self, point: &[S]) -> Vec<SparseRow<S>> {
        let monomials = self.grid.values(S::one(), point);
        let row = |gradient: &Vec<SparseRow<S>>| {
            gradient.iter().map(|derivative| dot(derivative, &monomials)).enumerate().gather()
        };
        self.gradients.iter().map(row).gather()
    }
}

/// Shows that the polydisc holds at least as many roots as the certificate's multiplicity.
///
/// Let q be the midpoints of the truncation, and c the values. Rump's test finds the roots of q − c,
/// and no system between that and the input has a root on the boundary.
#[inline(never)]
pub(super) fn check<R: BoundedError>(
    truncation: &Truncation<R>,
    cofactors: &Cofactors,
    estimate: &Estimate,
    Splitting { values, points }: &Splitting<Number>,
    find_box: BoxFinder<R>,
    control: &Control,
) -> Result<()> {
    let (grid, units) = (truncation.majorants().grid(), truncation.majorants().units());
    let fits = points.len() == truncation.certificate().multiplicity()
        && points.iter().chain([values]).all(|list| list.len() == grid.variables().len());
    require(fits, "the roots of the count do not fit")?;
    let thin = |value: &Disc<R>| Disc::<R>::from_point(&value.midpoint());
    let (mut moved, mut equations) = (estimate.clone(), Vec::new());
    for (j, value) in truncation.arithmetic().convert(values)?.iter().enumerate() {
        let value = thin(&times_unit(value, -truncation.others()[j].1));
        moved.errors[j] = moved.errors[j] + Bound::of(value.upper_bound());
        let terms = truncation.equations()[j].iter().map(|(m, x)| (*m, thin(x)));
        equations.push(terms.chain([(0, -value)]).gather());
    }
    require(cofactors.exclude_boundary(&moved), "the values of the count are too large")?;
    let (model, mut roots) = (GridSystem::new(grid, equations), Vec::<Vec<Disc<R>>>::new());
    for point in points {
        control.check_time()?;
        let scaled = |(x, &k): (&Disc<R>, &usize)| times_unit(x, -i64::from(units[k])).midpoint();
        let near: Vec<_> = truncation
            .arithmetic()
            .convert(point)?
            .iter()
            .zip(grid.variables())
            .map(scaled)
            .gather();
        let not_proved = || rejected("a root of the count is not proved");
        let sides = find_box(&model, &near)?.ok_or_else(not_proved)?;
        let root = try_rump_test(&model, &sides)?.ok_or_else(not_proved)?;
        // The weights of degree 1 are exactly the radii of the boundary that was shown above to hold no root. They are
        // not rounded again.
        let radii = &estimate.weights[1..];
        let is_inside =
            root.iter().zip(radii).all(|(x, &r)| Bound::of(x.upper_bound()).is_below(r));
        require(is_inside, "a root of the count lies outside its polydisc")?;
        let differs = |other: &Vec<Disc<R>>| {
            let differences = root.iter().zip(other).map(|(a, b)| a.clone() - b.clone());
            differences.into_iter().any(|z| z.re.excludes_zero() || z.im.excludes_zero())
        };
        require(roots.iter().all(differs), "two roots of the count may be one")?;
        roots.push(root);
    }
    Ok(())
}
