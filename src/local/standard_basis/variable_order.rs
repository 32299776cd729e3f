//! The order of the variables, which decides among monomials of one degree which is the lead.

use super::keys::{Key, Packing};
use super::local_equations::Equation;
use crate::runtime::Gather;
use crate::system::Monomial;

/// A packing of the variables in another order. A polynomial's lead prefers the variable in the last position.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct VariableOrder {
    pub packing: Packing,
    positions: Vec<usize>,
}

impl VariableOrder {
    /// The order that gives the basis of exact integration.
    pub fn usual(packing: Packing) -> Self {
        Self { packing, positions: (0..packing.variables).gather() }
    }

    /// The order in which leads prefer the earlier of these variables. Each variable must be listed once.
    pub(super) fn preferring(packing: Packing, variables: impl Iterator<Item = usize>) -> Self {
        let mut positions = vec![0; packing.variables];
        for (variable, position) in variables.zip((0..packing.variables).rev()) {
            positions[variable] = position;
        }
        Self { packing, positions }
    }

    /// Other orders that are worth a trial: the reverse one, and the one that prefers variables of a low degree.
    pub(super) fn alternatives<T>(packing: Packing, equations: &[Equation<T>]) -> Vec<Self> {
        let mut degrees = vec![0; packing.variables];
        for (variable, exponent) in equations.iter().flatten().flat_map(|term| term.0.powers()) {
            degrees[variable] = exponent.max(degrees[variable]);
        }
        Self::reversed_and_by_degree(packing, &degrees)
    }

    fn reversed_and_by_degree(packing: Packing, degrees: &[u32]) -> Vec<Self> {
        let mut by_degree: Vec<usize> = (0..packing.variables).gather();
        by_degree.sort_by_key(|&variable| degrees[variable]);
        let mut orders = vec![
            Self::preferring(packing, by_degree.into_iter()),
            Self::preferring(packing, 0..packing.variables),
        ];
        orders.dedup();
        orders.retain(|order| *order != Self::usual(packing));
        orders
    }

    pub(super) fn position(&self, variable: usize) -> usize {
        self.positions[variable]
    }

    fn pack(&self, monomial: &Monomial) -> Key {
        let power = |(k, exponent)| self.packing.variable(self.positions[k]) * Key::from(exponent);
        monomial.powers().map(power).sum()
    }

    /// The keys of the monomials in ascending order, each with its place in the list.
    fn sorted_keys(&self, monomials: &[&Monomial]) -> Vec<(Key, usize)> {
        let mut keys: Vec<_> =
            monomials.iter().map(|monomial| self.pack(monomial)).zip(0..).gather();
        keys.sort_unstable();
        keys
    }

    /// The terms, sorted by key.
    pub fn packed<T: Clone>(&self, equation: &Equation<T>) -> Vec<(Key, T)> {
        let keys = self.sorted_keys(&equation.iter().map(|term| term.0).gather::<Vec<_>>());
        keys.into_iter().map(|(key, term)| (key, equation[term].1.clone())).gather()
    }

    /// The monomials of keys that come from [`Packing::successors`], sorted.
    pub(super) fn monomials(&self, keys: &[Key]) -> Vec<Monomial> {
        let unpack = |&key: &Key| {
            let exponents = self.positions.iter().map(|&at| self.packing.exponent(key, at));
            Monomial::from_powers(exponents.enumerate())
        };
        let mut monomials: Vec<Monomial> = keys.iter().map(unpack).gather();
        if !self.positions.is_sorted() {
            monomials.sort_unstable();
        }
        monomials
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_preferred_variable_leads_and_unpacks_to_itself() {
        let packing = Packing::new(3, 9).unwrap();
        let variables = [0, 1, 2].map(Monomial::variable);
        let order = VariableOrder::preferring(packing, [1, 2, 0].into_iter());
        let terms = order.packed(&variables.iter().zip(["x", "y", "z"]).collect());
        assert_eq!(Vec::from_iter(terms.iter().map(|term| term.1)), ["y", "z", "x"]);
        assert_eq!(order.monomials(&[terms[0].0]), [variables[1].clone()]);
    }

    #[test]
    fn no_order_is_tried_twice() {
        let count = |degrees: &[u32]| {
            VariableOrder::reversed_and_by_degree(Packing::new(3, 9).unwrap(), degrees).len()
        };
        assert_eq!([count(&[1, 2, 3]), count(&[3, 2, 1]), count(&[2, 1, 3])], [1, 1, 2]);
    }
}
