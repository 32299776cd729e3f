//! The local ring of a root, and arithmetic in it.

use super::table::{Table, apply_dual};
use crate::linalg::{Elimination, Matrix, SparseRow, dense, sparse, transposed};
use crate::runtime::Gather;
use crate::scalar::{Scalar, convert, max_magnitude};
use crate::system::{Expansion, Monomial, Polynomial};
use crate::{Error, Result};

/// The polynomials modulo the primary ideal of a root ζ: a ring of dimension μ.
///
/// Elements are vectors of coordinates in the monomial [`basis`](Self::basis). Every monomial and
/// polynomial that the ring returns is in the offsets `x − ζ`; those it takes are in `x`.
///
/// ```
/// use multizero::{Analyzer, System, linalg::Exact, scalar::Rational};
/// let system: System = "x - y + x^2; x - y + y^2".parse()?;
/// let structure = Analyzer::<Rational, Exact>::new().structure(&system, &[0.0, 0.0])?;
/// let ring = structure.try_ring()?;
/// let other: System = "variables: x, y\n y; x*y^2".parse()?;
/// // y = x + x² in the ring, whose basis is 1, x, x².
/// assert_eq!(ring.normal_form(&other.equations()[0])?, [0, 1, 1].map(Rational::from));
/// assert!(ring.contains(&other.equations()[1])?);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LocalRing<T> {
    pub(crate) table: Table<T>,
    pub(crate) center: Vec<T>,
    /// Relative size below which a value is taken for zero; 0 in exact arithmetic.
    pub(crate) negligible: f64,
}

impl<T: Scalar> LocalRing<T> {
    /// The primal basis: sorted, closed under division, with as many monomials of each degree
    /// as the Hilbert function says.
    pub fn basis(&self) -> &[Monomial] {
        self.table.staircase.basis()
    }

    /// The dual basis, diagonal to [`basis`](Self::basis). The term `c·x^α` of an element stands for
    /// `c·∂^α/α!` at the root.
    ///
    /// # Errors
    /// [`Error::Limit`] if there are more than `max_terms` terms in all. Their number grows quickly.
    #[inline(never)]
    pub fn dual_basis(&self, max_terms: usize) -> Result<Vec<Polynomial<T>>> {
        let mut elements = vec![Polynomial::zero(); self.table.multiplicity()];
        let (mut waiting, mut sum, mut terms) =
            (vec![(Monomial::one(), vec![(0, T::one())])], self.table.accumulator(), 0);
        while let Some((monomial, form)) = waiting.pop() {
            let last = monomial.powers().next_back().map_or(0, |power| power.0);
            for k in last..self.center.len() {
                let product = self.table.multiply(k, &form, &mut sum);
                terms += product.len();
                if !product.is_empty() {
                    waiting.push((monomial.times_variable(k), product));
                }
            }
            if terms >= max_terms {
                return Err(Error::Limit(format!(
                    "the dual basis has more than {max_terms} terms"
                )));
            }
            for (i, value) in form.into_iter() {
                elements[i].add_term(monomial.clone(), value);
            }
        }
        Ok(elements)
    }

    /// The coordinates of a polynomial: the values of the dual basis on it.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it has more variables than the ring, or a coefficient that `T` cannot hold.
    pub fn normal_form(&self, polynomial: &Polynomial) -> Result<Vec<T>> {
        Ok(self.reduce(polynomial)?.0)
    }

    /// Whether a polynomial is in the primary ideal: exactly for an exact `T`, and otherwise up
    /// to the accuracy of the ring, relative to the polynomial's Taylor coefficients.
    ///
    /// # Errors
    /// As for [`normal_form`](Self::normal_form).
    pub fn contains(&self, polynomial: &Polynomial) -> Result<bool> {
        let (form, size) = self.reduce(polynomial)?;
        Ok(max_magnitude(&form) <= self.negligible * size)
    }

    /// The normal form, and the size of the largest Taylor coefficient.
    #[inline(never)]
    fn reduce(&self, polynomial: &Polynomial) -> Result<(Vec<T>, f64)> {
        let variables = self.center.len();
        if polynomial.variables().last().is_some_and(|&last| last >= variables) {
            return Err(Error::Invalid(format!(
                "the polynomial has more variables than the ring's {variables}"
            )));
        }
        let expansion = Expansion::new(std::slice::from_ref(polynomial), variables)?;
        expansion.require_order(self.table.staircase.depth())?;
        let taylor =
            expansion.shift(&convert(polynomial.terms().map(|term| term.1))?, &self.center);
        let multiplicity = self.table.multiplicity();
        let form = apply_dual(&self.table.monomial_forms(&expansion), multiplicity, &taylor);
        Ok((
            dense(&form[0], multiplicity),
            max_magnitude(taylor.rows[0].iter().map(|term| &term.1)),
        ))
    }

    /// The product of two elements. Coordinates past the μ-th are ignored, and missing ones are zero.
    pub fn multiply(&self, a: &[T], b: &[T]) -> Vec<T> {
        let multiplicity = self.table.multiplicity();
        let [a, b] = [a, b].map(|element| sparse(&element[..element.len().min(multiplicity)]));
        dense(&self.table.accumulator().combine(&a, &self.table.multiples(&b)), multiplicity)
    }

    /// For each variable, the nilpotent matrix of multiplication by `x − ζ`: column `j` holds
    /// the coordinates of its product with the `j`-th monomial.
    pub fn multiplication_matrices(&self) -> impl Iterator<Item = Matrix<T>> {
        (0..self.center.len())
            .map(|k| Matrix::from_sparse(&self.multiplication_rows(k), self.table.multiplicity()))
    }

    /// The normal forms of all products of two basis monomials.
    pub fn multiplication_table(&self) -> Vec<Vec<Polynomial<T>>> {
        let row = |i| {
            self.table.multiples(&[(i, T::one())]).iter().map(|form| self.polynomial(form)).gather()
        };
        (0..self.table.multiplicity()).map(row).gather()
    }

    /// For each monomial `m` on the border of the basis, `m` minus its normal form.
    /// These generate the primary ideal.
    #[inline(never)]
    pub fn border_relations(&self) -> Vec<Polynomial<T>> {
        let border = self
            .table
            .staircase
            .slots()
            .iter()
            .zip(&self.table.forms)
            .filter(|(slot, _)| slot.member.is_none());
        border
            .map(|(slot, form)| {
                Polynomial::from_iter([(slot.monomial.clone(), T::one())]) - self.polynomial(form)
            })
            .gather()
    }

    /// A basis of the socle, the elements that every `x − ζ` multiplies to zero.
    pub fn socle(&self) -> Vec<Polynomial<T>> {
        let rows: Vec<SparseRow<T>> =
            self.table.staircase.free().iter().flat_map(|&k| self.multiplication_rows(k)).gather();
        let multiplicity = self.table.multiplicity();
        let kernel =
            Elimination::complete(&rows, multiplicity, self.negligible, multiplicity).kernel();
        kernel.iter().map(|element| self.polynomial(&sparse(element))).gather()
    }

    pub(crate) fn try_map<U: Scalar>(
        &self,
        convert: &dyn Fn(&T) -> Option<U>,
    ) -> Option<LocalRing<U>> {
        let center = self.center.iter().map(convert).gather::<Option<_>>()?;
        let table = self.table.try_map(&|_, _, value| convert(value))?;
        Some(LocalRing { table, center, negligible: self.negligible })
    }

    fn multiplication_rows(&self, variable: usize) -> Vec<SparseRow<T>> {
        let multiplicity = self.table.multiplicity();
        transposed(
            &(0..multiplicity).map(|j| self.table.form(variable, j).to_vec()).gather::<Vec<_>>(),
            multiplicity,
        )
    }

    fn polynomial(&self, form: &[(usize, T)]) -> Polynomial<T> {
        form.iter().map(|(i, value)| (self.basis()[*i].clone(), value.clone())).collect()
    }
}
