//! Linear coordinates that suit the tangent cone.
//!
//! A homogeneous part of an equation may depend on few linear forms only, as (x + 2y)⁹ does. With these as coordinates the
//! equations are often far sparser, and so is their standard basis. Each change is a shear, and so invertible.

use std::collections::BTreeMap;
use std::iter::repeat;

use super::local_equations::Equation;
use super::variable_order::VariableOrder;
use crate::Result;
use crate::linalg::{Elimination, SparseRow};
use crate::runtime::{Control, Gather};
use crate::scalar::Scalar;
use crate::system::{Monomial, Polynomial};

/// The work for each term that a shear makes.
const WORK_OF_A_TERM: u64 = 1000;

/// About the work of adapting the coordinates, which pays only for a job that takes longer.
pub(crate) fn work_of_adapting<T>(rows: &[Equation<T>], variables: usize) -> u64 {
    let degrees: usize = rows.iter().flatten().map(|term| term.0.degree()).sum();
    WORK_OF_A_TERM * (degrees * (variables - 1)) as u64 / 2
}

/// Equations after some shears.
pub(crate) struct Adapted<T> {
    pub equations: Vec<Polynomial<T>>,
    /// All variables. Those that the parts of low degree depend on come first.
    pub variables: Vec<usize>,
    /// The largest new coordinate of a point is at most about 2 to this power times the largest old one.
    pub log2_stretch: f64,
}

impl<T: Scalar> Adapted<T> {
    /// `None` unless the new coordinates leave fewer terms. A shear replaces the variable that `order` prefers.
    #[inline(never)]
    pub fn new(
        rows: &[Equation<T>],
        order: &VariableOrder,
        control: &Control,
    ) -> Result<Option<Self>> {
        let polynomial =
            |row: &Equation<T>| row.iter().map(|(m, c)| ((*m).clone(), c.clone())).collect();
        let mut adapted = Self {
            equations: rows.iter().map(polynomial).gather(),
            variables: Vec::new(),
            log2_stretch: 0.0,
        };
        let n = order.packing.variables;
        // Powers of one linear form come first, from the lowest degree up, and then the initial forms.
        let parts = parts(
            &rows.iter().map(|row| row.iter().map(|term| term.0).gather()).gather::<Vec<_>>(),
        );
        let initial = parts.iter().filter(|&&(degree, e)| degree == rows[e][0].0.degree());
        for (&(degree, e), is_initial) in
            parts.iter().zip(repeat(false)).chain(initial.zip(repeat(true)))
        {
            if adapted.variables.len() == n {
                break;
            }
            control.spend(adapted.equations[e].terms().len() as u64)?;
            let (forms, is_power) = adapted.linear_forms(e, degree, order);
            // A form that needs all remaining variables tells nothing.
            if is_power || (is_initial && adapted.variables.len() + forms.len() < n) {
                for form in forms {
                    adapted.make_coordinate(&form, n, control)?;
                }
            }
        }
        let rest: Vec<usize> = (0..n).filter(|k| !adapted.variables.contains(k)).gather();
        adapted.variables.extend(rest);
        let terms: usize = adapted.equations.iter().map(|f| f.terms().len()).sum();
        Ok((terms < rows.iter().map(Vec::len).sum()).then_some(adapted))
    }

    pub fn rows(&self) -> Vec<Equation<'_, T>> {
        self.equations.iter().map(terms).gather()
    }

    /// The linear forms that an equation's part of this degree depends on, beside the variables that are fixed already.
    /// Each has its pivot first, and no later one has that variable. With them comes whether the part is a power of just one.
    #[inline(never)]
    fn linear_forms(
        &self,
        equation: usize,
        degree: usize,
        order: &VariableOrder,
    ) -> (Vec<SparseRow<T>>, bool) {
        // For each monomial, its coefficients in the partial derivatives are one of these forms.
        let mut gradients = BTreeMap::<Monomial, SparseRow<T>>::new();
        for (monomial, value) in
            self.equations[equation].terms().filter(|term| term.0.degree() == degree)
        {
            for (k, quotient) in monomial.divisors() {
                let factor = T::from_integer(monomial.exponent(k).into()) * value.clone();
                gradients.entry(quotient).or_default().push((k, factor));
            }
        }
        let (mut elimination, mut new_forms) = (Elimination::new(order.packing.variables), 0);
        for (i, gradient) in gradients.values().enumerate() {
            elimination.offer(i, gradient, &mut |rest| {
                new_forms += usize::from(!rest.is_empty());
                let open = rest.iter().map(|entry| entry.0).filter(|k| !self.variables.contains(k));
                open.max_by_key(|&k| order.position(k))
            });
        }
        (elimination.reduced_rows(), new_forms == 1)
    }

    /// Shears the form's pivot variable, so that the form becomes a multiple of it.
    #[inline(never)]
    fn make_coordinate(&mut self, form: &SparseRow<T>, n: usize, control: &Control) -> Result<()> {
        let (pivot, lead) = &form[0];
        self.variables.push(*pivot);
        let sizes =
            form.iter().map(|entry| (entry.1.log2_magnitude() - lead.log2_magnitude()).exp2());
        self.log2_stretch += sizes.sum::<f64>().log2();
        // One variable at a time makes far fewer terms than all at once.
        for (k, value) in &form[1..] {
            let mut replacements: Vec<Polynomial<T>> = (0..n).map(Polynomial::variable).gather();
            replacements[*pivot].add_term(Monomial::variable(*k), -value.clone() / lead.clone());
            for equation in &mut self.equations {
                let made = equation.terms().map(|term| u64::from(term.0.exponent(*pivot)) + 1);
                control.spend(WORK_OF_A_TERM * made.sum::<u64>())?;
                *equation = equation.substitute(&replacements);
            }
        }
        control.check_time()
    }
}

fn terms<T: Scalar>(polynomial: &Polynomial<T>) -> Equation<'_, T> {
    polynomial.terms().map(|(monomial, value)| (monomial, value.clone())).gather()
}

/// The degree and the equation of each homogeneous part, in ascending order, given the monomials of each equation.
fn parts(equations: &[Vec<&Monomial>]) -> Vec<(usize, usize)> {
    let of_equation = |(e, monomials): (usize, &Vec<&Monomial>)| {
        monomials.iter().map(|m| (m.degree(), e)).gather::<Vec<_>>()
    };
    let mut parts: Vec<(usize, usize)> =
        equations.iter().enumerate().flat_map(of_equation).gather();
    parts.sort_unstable();
    parts.dedup();
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::standard_basis::Packing;
    use crate::runtime::Limits;
    use crate::system::System;

    fn adapted(text: &str) -> Option<(Vec<usize>, Vec<usize>)> {
        let (system, limits) = (text.parse::<System>().unwrap(), Limits::default());
        let rows = Vec::from_iter(system.equations().iter().map(terms));
        let order = VariableOrder::usual(Packing::new(system.variables().len(), 9).unwrap());
        let adapted = Adapted::new(&rows, &order, &Control::new(&limits)).unwrap()?;
        Some((adapted.rows().iter().map(Vec::len).collect(), adapted.variables))
    }

    #[test]
    fn powers_of_linear_forms_become_powers_of_variables() {
        let powers = "variables: x, y, z\n(x - y + z)^5; (x + 2*y + 3*z)^3; x^7";
        assert_eq!(adapted(powers), Some((vec![1, 1, 1], vec![2, 1, 0])));
        let later = "variables: x, y\n(x + y)*(x - 2*y)^2 + (x + y)^5; (x - 2*y)^6";
        assert_eq!(adapted(later), Some((vec![2, 1], vec![1, 0])));
    }

    #[test]
    fn coordinates_that_leave_more_terms_are_not_taken() {
        assert_eq!(adapted("(x + y)^2 + x^8*y + x*y^8; y^9 + x^4*y^5"), None);
        assert_eq!(adapted("x^2 + y^2; x*y"), None);
    }
}
