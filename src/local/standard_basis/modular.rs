//! Coefficients modulo one prime or several, as bare words.

use std::array;

use super::coefficients::WithInverses;
use crate::runtime::work;
use crate::scalar::Modulus;

/// The work of a product and a sum of two words.
const WORK_OF_A_WORD: usize = 3;

/// Residues modulo `K` primes at once, in Montgomery form. A run with these is a run modulo each of the primes,
/// and they share the cost of finding monomials.
pub(crate) struct Residues<const K: usize> {
    moduli: [Modulus; K],
    one: [u64; K],
}

impl<const K: usize> Residues<K> {
    pub fn new(primes: [u64; K]) -> Self {
        let moduli = primes.map(Modulus::new);
        Self { moduli, one: moduli.map(|modulus| modulus.one()) }
    }
}

impl<const K: usize> WithInverses for Residues<K> {
    type Element = [u64; K];

    #[inline]
    fn sign(&self, sign: i8) -> [u64; K] {
        match sign {
            0 => [0; K],
            1.. => self.one,
            _ => self.negated(self.one),
        }
    }

    #[inline]
    fn vanishes(&self, value: &[u64; K]) -> bool {
        *value == [0; K]
    }

    #[inline]
    fn multiply_add(&self, sum: &mut [u64; K], a: &[u64; K], b: &[u64; K]) {
        for (k, modulus) in self.moduli.iter().enumerate() {
            sum[k] = modulus.plus(sum[k], modulus.times(a[k], b[k]));
        }
    }

    #[inline]
    fn negated(&self, value: [u64; K]) -> [u64; K] {
        array::from_fn(|k| self.moduli[k].minus(0, value[k]))
    }

    fn inverse(&self, value: &[u64; K]) -> Option<[u64; K]> {
        (!value.contains(&0)).then(|| array::from_fn(|k| self.moduli[k].reciprocal(value[k])))
    }

    #[inline]
    fn charge_products(&self, count: usize) {
        work::charge(WORK_OF_A_WORD * K * count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::standard_basis::Coefficients;
    use crate::scalar::{prime_for, primes_from};

    #[test]
    fn a_residue_that_one_prime_divides_is_neither_zero_nor_a_unit() {
        let mut primes = primes_from(prime_for(0));
        let residues = Residues::new([(); 2].map(|()| primes.next().unwrap()));
        assert!(!residues.vanishes(&[0, 5]) && residues.inverse(&[0, 5]).is_none());
        assert_eq!(
            residues.product(&[7, 5], &residues.inverse(&[7, 5]).unwrap()),
            residues.sign(1)
        );
    }
}
