//! The polynomials modulo an ideal with finitely many roots, as a vector space over the fractions.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::kernel::{Ideal, Members, Source, Standard};
use crate::linalg::SparseRow;
use crate::local::standard_basis::Key;
use crate::runtime::{Control, Gather};
use crate::scalar::Rational;

/// An element is given by its coefficients on the standard monomials, of which the first is 1.
pub(super) struct QuotientRing {
    /// For each standard monomial, its product with each of the ideal's variables.
    products: Vec<Vec<SparseRow<Rational>>>,
}

impl QuotientRing {
    /// `None` unless the steps leave finitely many standard monomials, and at least one.
    pub fn of(ideal: &Ideal, steps: &[Source], control: &Control) -> Result<Option<Self>> {
        let basis = ideal.members(steps, control)?.affine_basis();
        let mut members = Members::new(ideal, &basis);
        for i in 0..basis.len() {
            members.add(Source::Generator(i), control)?;
        }
        if !matches!(members.standard(control)?, Standard::Finite(1..)) {
            return Ok(None);
        }
        let (mut standard, mut places) = (vec![0], FxHashMap::from_iter([(0, 0)]));
        let mut products = Vec::new();
        while let Some(&monomial) = standard.get(products.len()) {
            let mut rows = Vec::new();
            for variable in ideal.variables() {
                let row = normal_form(&members, monomial + variable, control)?;
                let mut place_of = |key: Key| {
                    *places.entry(key).or_insert_with(|| {
                        standard.push(key);
                        standard.len() - 1
                    })
                };
                rows.push(row.into_iter().map(|(key, value)| (place_of(key), value)).gather());
            }
            products.push(rows);
        }
        Ok(Some(Self { products }))
    }

    pub fn dimension(&self) -> usize {
        self.products.len()
    }

    /// The system's variables come first, and then those for denominators and square roots.
    pub fn variables(&self) -> usize {
        self.products[0].len()
    }

    /// The product of an element with variable k.
    pub fn times_variable(&self, element: &[Rational], k: usize) -> Vec<Rational> {
        let mut product = vec![Rational::default(); self.dimension()];
        for (factor, rows) in element.iter().zip(&self.products) {
            for (place, value) in &rows[k] {
                product[*place] += factor * value;
            }
        }
        product
    }
}

fn normal_form(
    members: &Members<IBig>,
    monomial: Key,
    control: &Control,
) -> Result<Vec<(Key, Rational)>> {
    // The reduction keeps the first copy, whose coefficient then tells by how much the remainder is scaled.
    let terms = members.reduced(vec![(monomial, IBig::ONE); 2], 1, control)?;
    let scale = Rational(terms[0].1.clone().into());
    Ok(terms
        .into_iter()
        .skip(1)
        .map(|(key, value)| (key, &Rational(value.into()) / &scale))
        .gather())
}

#[cfg(test)]
impl QuotientRing {
    pub fn of_system(system: &crate::System, is_homogenized: bool, control: &Control) -> Self {
        let ideal = Ideal::of(system, is_homogenized).unwrap();
        let steps = crate::prove::modular_run(&ideal, 0, control).unwrap().steps;
        Self::of(&ideal, &steps, control).unwrap().unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_equations_hold_in_the_ring() {
        let (system, limits) = ("3*x*y - 2; x*y + x^2 - 7*y".parse().unwrap(), Default::default());
        for is_homogenized in [false, true] {
            let ring = QuotientRing::of_system(&system, is_homogenized, &Control::new(&limits));
            let x = ring.times_variable(&[1.into(), 0.into(), 0.into()], 0);
            let two_thirds = Rational::from(2) / Rational::from(3);
            assert_eq!(ring.times_variable(&x, 1), [two_thirds, 0.into(), 0.into()]);
        }
    }
}
