//! Sums of square roots as elements of ℚ[t]/m, so that they have images modulo a prime.

use std::sync::Arc;

use num_traits::{One, Zero};

use super::local_equations::{Equation, converted};
use crate::linalg::{Elimination, SparseRow};
use crate::runtime::Gather;
use crate::scalar::{Algebraic, Field, Number, Rational};

/// The time for a product grows as the square of the degree. Above this one, sums of square roots are left as they are.
const LARGEST_DEGREE: usize = 16;

/// A field of square roots, with the sum θ of some of them as its generator. Putting θ for t gives each element its value.
pub(crate) struct SquareRootField {
    pub field: Arc<Field>,
    /// The square roots that are a basis over ℚ, by radicand.
    roots: Vec<(i64, Algebraic)>,
}

impl SquareRootField {
    /// The field of these numbers; `None` if it is too large, or they are not exact.
    pub fn of<'a>(numbers: impl Iterator<Item = &'a Number> + Clone) -> Option<Self> {
        Number::span_exact_field(numbers.clone()).then_some(())?;
        let (mut radicands, mut generator) = (vec![1], Number::zero());
        for radicand in numbers.flat_map(Number::radicands) {
            if !radicands.contains(&radicand) {
                (2 * radicands.len() <= LARGEST_DEGREE).then_some(())?;
                let root = Number::from(radicand).sqrt()?;
                let product =
                    |&other: &i64| (&root * &Number::from(other).sqrt()?).radicands().next();
                radicands.extend(radicands.iter().map(product).gather::<Option<Vec<_>>>()?);
                generator += root;
            }
        }
        // Column j holds θʲ in the basis of square roots.
        let degree = radicands.len();
        let (mut rows, mut power) = (vec![SparseRow::new(); degree], Number::one());
        for j in 0..=degree {
            for (radicand, factor) in power.terms()?.into_iter().filter(|term| !term.1.is_zero()) {
                rows[radicands.iter().position(|&other| other == radicand)?].push((j, factor));
            }
            power *= generator.clone();
        }
        let mut elimination = Elimination::<Rational>::new(degree + 1);
        for (i, row) in rows.iter().enumerate() {
            let lower =
                &mut |rest: &[(usize, Rational)]| Some(rest.first()?.0).filter(|&j| j < degree);
            elimination.offer(i, row, lower).then_some(())?;
        }
        let field = Field::new(&elimination.kernel().pop()?).ok()?;
        let root = |(i, &radicand): (usize, &i64)| {
            let mut values = vec![Rational::zero(); degree];
            values[i] = -Rational::one();
            Some((radicand, field.element(&elimination.step(&values)).ok()?))
        };
        let roots = radicands.iter().enumerate().map(root).gather::<Option<_>>()?;
        Some(Self { field, roots })
    }

    /// `None` if a coefficient does not lie in the field.
    pub fn equations<'a>(
        &self,
        equations: &[Equation<'a, Number>],
    ) -> Option<Vec<Equation<'a, Algebraic>>> {
        converted(equations, &|value| Algebraic::from_square_roots(value, &self.roots))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Scalar;

    #[test]
    fn elements_multiply_as_their_numbers_do() {
        let [a, b] =
            ["1/2 + sqrt(6) - i", "3*sqrt(2) + sqrt(-3)"].map(|x| x.parse::<Number>().unwrap());
        let field = SquareRootField::of([&a, &b].into_iter()).unwrap();
        let element = |value: &Number| Algebraic::from_square_roots(value, &field.roots).unwrap();
        assert_eq!(field.field.degree(), 8);
        assert_eq!(element(&a) * element(&b), element(&(&a * &b)));
        assert_ne!(element(&a), element(&a.conjugate()));
        assert!(SquareRootField::of(["pi".parse().unwrap()].iter()).is_none());
    }
}
