//! The multiplication table of a local ring, which is also its dual basis (paper, Lemma 2.4).

use dashu_base::Gcd;
use dashu_int::UBig;

use super::staircase::{Commutator, Slot, Staircase};
use crate::linalg::{Accumulator, Matrix, SparseRow, append, largest_magnitude};
use crate::runtime::{Control, Gather, is_stopped};
use crate::scalar::{Arithmetic, Number, Rational, Scalar};
use crate::system::{Divisor, Expansion, Taylor};

/// For each slot `m`, its normal form `Σ Λᵢ(m)·bᵢ` as pairs `(i, Λᵢ(m))` by `i`.
/// Only members of at least the degree of `m` occur, and a member is its own normal form.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    pub staircase: Staircase,
    pub forms: Vec<SparseRow<T>>,
}

impl<T: Scalar> Table<T> {
    /// The ring of a simple root.
    pub fn new(variables: usize) -> Self {
        Self { staircase: Staircase::new(variables), forms: vec![Vec::new(); variables] }
    }

    /// The table with these forms for [`Staircase::unknowns`], completed by multiplication.
    /// `None` unless each is sorted and uses only members of at least its slot's degree.
    #[inline(never)]
    pub fn from_border(
        staircase: Staircase,
        border: Vec<SparseRow<T>>,
        control: &Control,
    ) -> crate::Result<Option<Self>> {
        let (unknowns, basis) = (staircase.unknowns(), staircase.basis());
        let unit = |member: Option<usize>| member.map(|i| (i, T::one())).into_iter().gather();
        let mut forms: Vec<SparseRow<T>> =
            staircase.slots().iter().map(|slot| unit(slot.member)).gather();
        for (slot, form) in unknowns.into_iter().zip(border) {
            let degree = staircase.slots()[slot].monomial.degree();
            let is_graded =
                form.iter().all(|entry| basis.get(entry.0).is_some_and(|b| b.degree() >= degree));
            if !is_graded || !form.is_sorted_by(|a, b| a.0 < b.0) {
                return Ok(None);
            }
            forms[slot] = form;
        }
        let mut table = Self { staircase, forms };
        let (mut sum, mut entries) = (table.accumulator(), 0);
        for slot in 0..table.forms.len() {
            if let Slot { origin: (y, member), is_dependent: true, .. } =
                table.staircase.slots()[slot]
            {
                let (k, parent) = table.staircase.parent(member);
                table.forms[slot] = table.multiply(k, table.form(y, parent), &mut sum);
                entries += table.forms[slot].len();
                control.check_matrix::<T>(entries, 1)?;
            }
        }
        Ok(Some(table))
    }

    /// Adds the dual elements of the next order. Row `s` of `values` holds their values on
    /// slot `s`; on the `chosen` slots and on the basis, these are taken to be 0 and 1 exactly.
    #[inline(never)]
    pub fn extend(&mut self, chosen: &[usize], values: &Matrix<T>) {
        let (first, one) = (self.multiplicity(), Arithmetic::of(values.as_slice()).adopt(T::one()));
        self.staircase.extend(chosen);
        for (slot, form) in self.forms.iter_mut().enumerate() {
            match self.staircase.slots()[slot].member {
                None => append(form, first, values.row(slot)),
                Some(member) if member >= first => form.push((member, one.clone())),
                Some(_) => {}
            }
        }
        self.forms.resize(self.staircase.slots().len(), Vec::new());
    }

    pub fn multiplicity(&self) -> usize {
        self.staircase.basis().len()
    }

    /// The forms that [`Table::from_border`] takes.
    pub fn border(&self) -> Vec<SparseRow<T>> {
        self.staircase.unknowns().into_iter().map(|slot| self.forms[slot].clone()).gather()
    }

    /// The largest entry, or 1.
    pub fn growth(&self) -> f64 {
        largest_magnitude(&self.forms).max(1.0)
    }

    pub fn accumulator(&self) -> Accumulator<T> {
        Accumulator::new(self.multiplicity())
    }

    /// The normal form of `x_variable·b_member`.
    #[inline]
    pub fn form(&self, variable: usize, member: usize) -> &[(usize, T)] {
        &self.forms[self.staircase.product(variable, member)]
    }

    /// The normal form of `x_variable·element`.
    pub fn multiply(
        &self,
        variable: usize,
        element: &[(usize, T)],
        sum: &mut Accumulator<T>,
    ) -> SparseRow<T> {
        for (member, factor) in element {
            let form = self.form(variable, *member);
            if is_stopped(form.len()) {
                break;
            }
            sum.add(factor, form);
        }
        sum.take()
    }

    /// The normal forms of `b·element` for all members `b`.
    #[inline(never)]
    pub fn multiples(&self, element: &[(usize, T)]) -> Vec<SparseRow<T>> {
        let (mut multiples, mut sum) = (vec![element.to_vec()], self.accumulator());
        for member in 1..self.multiplicity() {
            let (k, parent) = self.staircase.parent(member);
            multiples.push(self.multiply(k, &multiples[parent], &mut sum));
        }
        multiples
    }

    /// The normal forms of the monomials of an expansion, up to the depth; the rest are zero.
    #[inline(never)]
    pub fn monomial_forms(&self, expansion: &Expansion) -> Vec<SparseRow<T>> {
        let (mut forms, mut sum) = (vec![vec![(0, T::one())]], self.accumulator());
        for monomial in 1..expansion.count_up_to(self.staircase.depth()) {
            let divisor = expansion.divisors(monomial)[0];
            forms.push(self.multiply(divisor.variable, &forms[divisor.quotient], &mut sum));
        }
        forms
    }

    /// The terms `(k, member, coefficient)` of a commutator, a sum of `coefficient·Λ(x_k·b_member)`.
    pub fn commutator_terms(&self, c: Commutator) -> impl Iterator<Item = (usize, usize, T)> {
        let plus = self.form(c.l, c.member).iter().map(move |(i, value)| (c.k, *i, value.clone()));
        plus.chain(self.form(c.k, c.member).iter().map(move |(i, value)| (c.l, *i, -value.clone())))
    }

    /// Whether the matrices of the free variables commute. Meaningful in exact arithmetic only.
    #[inline(never)]
    pub fn commutes(&self, control: &Control) -> crate::Result<bool> {
        let mut sum = self.accumulator();
        for commutator in self.staircase.all_commutators() {
            control.check_time()?;
            for (k, member, factor) in self.commutator_terms(commutator) {
                sum.add(&factor, self.form(k, member));
            }
            if !sum.take().is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the dual basis vanishes on the equations. Meaningful in exact arithmetic only.
    pub fn annihilates(&self, taylor: &Taylor<T>) -> bool {
        let forms = self.monomial_forms(taylor.expansion);
        apply_dual(&forms, self.multiplicity(), taylor).iter().all(Vec::is_empty)
    }

    /// The same table in another scalar. `convert` gets the slot and the member of each entry.
    #[inline(never)]
    pub fn try_map<U: Scalar>(
        &self,
        convert: &dyn Fn(usize, usize, &T) -> Option<U>,
    ) -> Option<Table<U>> {
        let mut forms = Vec::with_capacity(self.forms.len());
        for (slot, form) in self.forms.iter().enumerate() {
            let mut converted = Vec::with_capacity(form.len());
            for (i, value) in form {
                let value = convert(slot, *i, value)?;
                if !value.is_zero() {
                    converted.push((*i, value));
                }
            }
            forms.push(converted);
        }
        Some(Table { staircase: self.staircase.clone(), forms })
    }
}

impl Table<Number> {
    /// As [`Table::commutes`], with fewer gcds, and false if an entry is not exact.
    pub fn commutes_exactly(&self, control: &Control) -> crate::Result<bool> {
        // The conditions are homogeneous, so clear the common denominator and compute in integers, without gcds.
        let mut common = UBig::ONE;
        for form in &self.forms {
            control.check_time()?;
            for fraction in form.iter().filter_map(|entry| entry.1.as_rational()) {
                let denominator = fraction.0.denominator();
                if !(&common % denominator).is_zero() {
                    common = denominator / (&common).gcd(denominator) * &common;
                }
            }
        }
        let factor = Number::from(Rational(common.into()));
        control.check_matrix::<u8>(self.forms.iter().map(Vec::len).sum(), factor.bits() / 8)?;
        let cleared = self.try_map(&|_, _, value| Some(value * &factor).filter(Number::is_exact));
        cleared.map_or(Ok(false), |table| table.commutes(control))
    }
}

/// For each equation `f`, the pairs `(i, Λᵢ(f))`, given the normal forms of the monomials.
pub(crate) fn apply_dual<T: Scalar>(
    forms: &[SparseRow<T>],
    multiplicity: usize,
    taylor: &Taylor<T>,
) -> Vec<SparseRow<T>> {
    let mut sum = Accumulator::new(multiplicity);
    (0..taylor.rows.len())
        .map(|equation| sum.combine(taylor.terms(equation, 0..forms.len()), forms))
        .gather()
}

fn sort_by_variable(terms: &mut [(&Divisor, usize)]) {
    terms.sort_by_key(|term| term.0.variable);
}

/// For one equation `f`, each variable `k` that matters with the pairs `(i, Λᵢ(∂f/∂x_k))`.
#[inline(never)]
pub(crate) fn apply_dual_to_gradient<T: Scalar>(
    forms: &[SparseRow<T>],
    sum: &mut Accumulator<T>,
    taylor: &Taylor<T>,
    equation: usize,
) -> Vec<(usize, SparseRow<T>)> {
    let mut terms = Vec::new();
    let row = &taylor.rows[equation];
    for (term, (monomial, _)) in row.iter().enumerate() {
        for divisor in taylor.expansion.divisors(*monomial) {
            if divisor.quotient < forms.len() {
                terms.push((divisor, term));
            }
        }
    }
    sort_by_variable(&mut terms);
    let derivative = |terms: &[(&Divisor, usize)]| {
        for &(divisor, term) in terms {
            let value = &row[term].1;
            let factor = if divisor.exponent == 1 {
                value.clone()
            } else {
                value.clone() * T::from_integer(divisor.exponent.into())
            };
            sum.add(&factor, &forms[divisor.quotient]);
        }
        (terms[0].0.variable, sum.take())
    };
    terms.chunk_by(|a, b| a.0.variable == b.0.variable).map(derivative).gather()
}
