//! Linear coordinates that suit the tangent cone.
//!
//! An initial form may depend on few linear forms only, as (x + 2y)⁹ does. With these as coordinates the
//! equations are often far sparser, and so is their standard basis. Each change is a shear, and so invertible.

use super::local_equations::{Equation, initial_form};
use super::variable_order::VariableOrder;
use crate::Result;
use crate::linalg::{Elimination, SparseRow};
use crate::runtime::{Control, Gather};
use crate::scalar::Scalar;
use crate::system::{Monomial, Polynomial, count_of_monomials};

/// The work for each term that a shear makes.
const WORK_OF_A_TERM: u64 = 1000;

/// Equations after some shears.
pub(super) struct Adapted<T> {
    equations: Vec<Polynomial<T>>,
    /// All variables. Those that the initial forms of low degree depend on come first.
    pub variables: Vec<usize>,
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
        let mut adapted =
            Self { equations: rows.iter().map(polynomial).gather(), variables: Vec::new() };
        let n = order.packing.variables;
        for e in by_order(&rows.iter().map(|row| row[0].0.degree()).gather::<Vec<_>>()) {
            let forms = adapted.linear_forms(e, order);
            // A form that needs all remaining variables tells nothing.
            if adapted.variables.len() + forms.len() < n {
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

    /// The linear forms that an equation's initial form depends on, beside the variables that are fixed already.
    /// Each has its pivot first, and no later one has that variable.
    #[inline(never)]
    fn linear_forms(&self, equation: usize, order: &VariableOrder) -> Vec<SparseRow<T>> {
        // For each monomial, its coefficients in the partial derivatives are one of these forms.
        let mut gradients = std::collections::BTreeMap::<Monomial, SparseRow<T>>::new();
        for (monomial, value) in initial_form(&terms(&self.equations[equation])) {
            for (k, quotient) in monomial.divisors() {
                let factor = T::from_integer(monomial.exponent(k).into()) * value.clone();
                gradients.entry(quotient).or_default().push((k, factor));
            }
        }
        let mut elimination = Elimination::new(order.packing.variables);
        for (i, gradient) in gradients.values().enumerate() {
            elimination.offer(i, gradient, &mut |rest| {
                let open = rest.iter().map(|entry| entry.0).filter(|k| !self.variables.contains(k));
                open.max_by_key(|&k| order.position(k))
            });
        }
        elimination.reduced_rows()
    }

    /// Shears the form's pivot variable, so that the form becomes a multiple of it.
    #[inline(never)]
    fn make_coordinate(&mut self, form: &SparseRow<T>, n: usize, control: &Control) -> Result<()> {
        let (pivot, lead) = &form[0];
        self.variables.push(*pivot);
        if form.len() == 1 {
            return Ok(());
        }
        let mut replacements: Vec<Polynomial<T>> = (0..n).map(Polynomial::variable).gather();
        for (k, value) in &form[1..] {
            replacements[*pivot].add_term(Monomial::variable(*k), -value.clone() / lead.clone());
        }
        for equation in &mut self.equations {
            let made =
                |m: &Monomial| count_of_monomials(form.len() - 1, m.exponent(*pivot) as usize);
            let terms = equation.terms().fold(0usize, |sum, term| sum.saturating_add(made(term.0)));
            control.spend(WORK_OF_A_TERM.saturating_mul(terms as u64))?;
            *equation = equation.substitute(&replacements);
        }
        control.check_time()
    }
}

fn terms<T: Scalar>(polynomial: &Polynomial<T>) -> Equation<'_, T> {
    polynomial.terms().map(|(monomial, value)| (monomial, value.clone())).gather()
}

/// The equations from the lowest order up.
fn by_order(orders: &[usize]) -> Vec<usize> {
    let mut equations: Vec<usize> = (0..orders.len()).gather();
    equations.sort_by_key(|&e| orders[e]);
    equations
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
    }

    #[test]
    fn coordinates_that_leave_more_terms_are_not_taken() {
        assert_eq!(adapted("(x + y)^2 + x^8; y^9"), None);
        assert_eq!(adapted("x^2 + y^2; x*y"), None);
    }
}
