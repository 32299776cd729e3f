//! Monomials packed into one integer, so that a product is a sum.

use crate::system::Monomial;

/// A packed monomial: the degree in the highest bits, then each exponent. So the least key of a polynomial has its
/// lowest degree, and in that degree is the monomial that a basis takes last. This is the leading monomial, or lead.
pub(crate) type Key = u128;

/// The layout of keys. The top bit of each field stays clear, and catches the borrow of a difference.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Packing {
    pub variables: usize,
    width: usize,
    /// The lowest bit of every field.
    ones: Key,
}

impl Packing {
    /// `None` if there is no room for this degree.
    pub fn new(variables: usize, degree: usize) -> Option<Self> {
        let width = (Key::BITS as usize / (variables + 1)).min(31);
        (width > 1).then_some(())?;
        let ones = (0..=variables).map(|field| 1 << (field * width)).sum();
        Some(Self { variables, width, ones }).filter(|packing| packing.holds(degree))
    }

    pub fn holds(&self, degree: usize) -> bool {
        degree < 1 << (self.width - 1)
    }

    fn field(&self, key: Key, field: usize) -> usize {
        (key >> (field * self.width)) as usize & ((1 << self.width) - 1)
    }

    pub fn degree(&self, key: Key) -> usize {
        self.field(key, self.variables)
    }

    pub fn first_of_degree(&self, degree: usize) -> Key {
        (degree as Key) << (self.variables * self.width)
    }

    pub fn variable(&self, k: usize) -> Key {
        1 << (self.variables * self.width) | 1 << ((self.variables - 1 - k) * self.width)
    }

    /// The products with the last variable that occurs and all later ones. Each monomial is such a
    /// product of just one other, and they come in the order of [`Monomial`].
    pub fn successors(self, key: Key) -> impl Iterator<Item = Key> {
        let last = (self.variables - 1).saturating_sub(key.trailing_zeros() as usize / self.width);
        let first = if key == 0 { 0 } else { last };
        (first..self.variables).map(move |k| key + self.variable(k))
    }

    pub fn exponent(&self, key: Key, k: usize) -> u32 {
        self.field(key, self.variables - 1 - k) as u32
    }

    pub fn unpack(&self, key: Key) -> Monomial {
        Monomial::from_powers((0..self.variables).map(|k| (k, self.exponent(key, k))))
    }

    /// A number that ascends with the degree reverse lexicographic order in which variable 0 is the least.
    #[inline]
    pub fn reverse_lexicographic(&self, key: Key) -> Key {
        key ^ (self.first_of_degree(1) - 1)
    }

    fn guards(&self) -> Key {
        self.ones << (self.width - 1)
    }

    #[inline]
    pub fn divides(&self, divisor: Key, key: Key) -> bool {
        let guards = self.guards();
        ((key | guards) - divisor) & guards == guards
    }

    /// The least common multiple. Its degree may be up to twice what the packing [`holds`](Self::holds).
    pub fn lcm(&self, a: Key, b: Key) -> Key {
        let top = self.variables * self.width;
        let where_a_is_larger = ((a | self.guards()) - b) & self.guards();
        let mask = where_a_is_larger - (where_a_is_larger >> (self.width - 1));
        let exponents = (a & mask | b & !mask) & ((1 << top) - 1);
        // Multiplying by `ones` adds up the fields.
        let degree = self.field(exponents.wrapping_mul(self.ones), self.variables);
        (degree as Key) << top | exponents
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_act_as_their_monomials() {
        let packing = Packing::new(3, 9).unwrap();
        let key =
            |exponents: [Key; 3]| (0..3).map(|k| exponents[k] * packing.variable(k)).sum::<Key>();
        assert_eq!(
            packing.unpack(key([2, 0, 1]) + key([0, 3, 1])).to_text(&["x", "y", "z"]),
            "x^2*y^3*z^2"
        );
        assert_eq!(packing.lcm(key([2, 0, 1]), key([1, 3, 1])), key([2, 3, 1]));
        assert!(packing.divides(key([1, 0, 1]), key([2, 0, 1])));
        assert!(!packing.divides(key([0, 1, 0]), key([2, 0, 1])));
        assert!(Packing::new(20, 32).is_none() && Packing::new(1000, 1).is_none());
    }

    #[test]
    fn successors_list_each_monomial_once_and_in_order() {
        let packing = Packing::new(3, 3).unwrap();
        let next = |keys: Vec<Key>| {
            Vec::from_iter(keys.into_iter().flat_map(|key| packing.successors(key)))
        };
        let cubes =
            Vec::from_iter(next(next(next(vec![0]))).into_iter().map(|key| packing.unpack(key)));
        assert!(cubes.len() == 10 && cubes.is_sorted_by(|a, b| a < b));
    }
}
