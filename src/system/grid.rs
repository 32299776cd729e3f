//! All monomials in some variables up to a degree, numbered, with their products.

use std::ops::Range;

use super::monomial::Monomial;
use crate::Result;
use crate::runtime::{Control, Gather};

/// The number of monomials in this many variables up to a degree; approximate if it is very large.
pub(crate) fn count_of_monomials(variables: usize, degree: usize) -> usize {
    let factors = 1..=degree.min(variables);
    let larger = degree.max(variables) as f64;
    factors.fold(1.0, |count, k| count * (larger + k as f64) / k as f64).round() as usize
}

/// The monomials in these variables, which ascend, up to a degree and in order.
pub(crate) fn monomials_in(variables: &[usize], degree: usize) -> Vec<Monomial> {
    let (mut monomials, mut i) = (vec![Monomial::one()], 0);
    while monomials.get(i).is_some_and(|monomial| monomial.degree() < degree) {
        let last = monomials[i].powers().next_back().map_or(0, |power| power.0);
        for &k in &variables[variables.partition_point(|&k| k < last)..] {
            monomials.push(monomials[i].times_variable(k));
        }
        i += 1;
    }
    monomials
}

/// Monomial 0 is 1, and monomial `1 + k` is the k-th of the grid's variables.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    variables: Vec<usize>,
    monomials: Vec<Monomial>,
    /// Monomials of degree d start at `starts[d]`.
    starts: Vec<usize>,
    /// `(k, j)` with monomial i the product of the k-th variable and monomial j.
    parents: Vec<(usize, usize)>,
    /// Row i lists the products with monomials 0, 1, …, as long as these are in the grid.
    products: Vec<Vec<u32>>,
}

impl Grid {
    /// The variables must ascend, and the order be positive.
    pub fn new(variables: &[usize], order: usize, control: &Control) -> Result<Self> {
        control
            .check_matrix::<Monomial>(count_of_monomials(variables.len(), order).max(order), 2)?;
        control.check_matrix::<u32>(count_of_monomials(2 * variables.len(), order), 1)?;
        let monomials = monomials_in(variables, order);
        let start = |degree| monomials.partition_point(|monomial| monomial.degree() < degree);
        let starts: Vec<usize> = (0..=order + 1).map(start).gather();
        let number =
            |monomial: &Monomial| monomials.binary_search(monomial).expect("all are listed");
        let (mut parents, mut products) = (vec![(0, 0)], Vec::<Vec<u32>>::new());
        products.push((0..monomials.len() as u32).gather());
        for monomial in &monomials[1..] {
            control.check_time()?;
            let (variable, quotient) = monomial.divisors().next().expect("it is not 1");
            let (k, parent) = (number(&Monomial::variable(variable)) - 1, number(&quotient));
            let product = |j: usize| match parent {
                0 => number(&monomials[j].times_variable(variable)) as u32,
                _ => products[1 + k][products[parent][j] as usize],
            };
            let row = (0..starts[order + 1 - monomial.degree()]).map(product).gather();
            products.push(row);
            parents.push((k, parent));
        }
        Ok(Self { variables: variables.to_vec(), monomials, starts, parents, products })
    }

    pub fn variables(&self) -> &[usize] {
        &self.variables
    }

    pub fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    /// The highest degree.
    pub fn order(&self) -> usize {
        self.starts.len() - 2
    }

    pub fn of_degree(&self, degree: usize) -> Range<usize> {
        self.starts[degree]..self.starts[degree + 1]
    }

    pub fn number(&self, monomial: &Monomial) -> Option<usize> {
        self.monomials.binary_search(monomial).ok()
    }

    /// For a monomial other than 1, the place of one of its variables and the quotient by that.
    pub fn parent(&self, monomial: usize) -> (usize, usize) {
        self.parents[monomial]
    }

    /// `None` if the product has too high a degree.
    #[inline]
    pub fn product(&self, a: usize, b: usize) -> Option<usize> {
        self.products[a].get(b).map(|&product| product as usize)
    }

    /// The terms of `monomial·row` that are in the grid. The row must be sorted.
    pub fn multiple<'a, T>(
        &'a self,
        monomial: usize,
        row: &'a [(usize, T)],
    ) -> impl Iterator<Item = (usize, &'a T)> {
        row.iter().map_while(move |(j, value)| Some((self.product(monomial, *j)?, value)))
    }

    /// The value of each monomial at a point.
    pub fn values<T: Clone + std::ops::Mul<Output = T>>(&self, one: T, point: &[T]) -> Vec<T> {
        let mut values = vec![one];
        for &(k, parent) in &self.parents[1..] {
            let x = point[k].clone();
            values.push(if parent == 0 { x } else { x * values[parent].clone() });
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Limits;

    /// The root count uses these values as its radii, so multiplying by 1 must not round them up.
    #[test]
    fn the_values_of_degree_one_are_the_coordinates_themselves() {
        use crate::scalar::Bound;
        let (grid, radii) = (
            Grid::new(&[0, 1], 2, &Control::new(&Limits::default())).unwrap(),
            [0.3, 0.7].map(Bound::of),
        );
        assert_eq!(grid.values(Bound::ONE, &radii)[1..3], radii);
    }

    #[test]
    fn products_are_those_of_the_monomials() {
        let grid = Grid::new(&[1, 4, 5], 4, &Control::new(&Limits::default())).unwrap();
        let monomials = grid.monomials();
        assert!(monomials.len() == count_of_monomials(3, 4) && monomials.is_sorted());
        for (i, a) in monomials.iter().enumerate() {
            for (j, b) in monomials.iter().enumerate() {
                assert_eq!(grid.product(i, j), grid.number(&a.times(b)));
            }
        }
    }
}
