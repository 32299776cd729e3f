//! The critical pairs of a growing list of leading monomials.

use super::keys::{Key, Packing};
use crate::runtime::{Gather, work};

/// The least common multiple of two divisors' leads, and the two divisors.
pub(super) type Pair = (Key, [usize; 2]);

/// The pairs that are not yet taken. With those taken before, their syzygies generate all syzygies of the
/// leads, apart from those of coprime leads, whose S-polynomials always reduce to zero.
#[derive(Default)]
pub(super) struct Pairs(Vec<Pair>);

impl Pairs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn take_degree(&mut self, packing: Packing, degree: usize) -> Vec<Pair> {
        self.0.extract_if(.., |pair| packing.degree(pair.0) == degree).gather()
    }

    /// Adds the pairs with a new lead that pass Gebauer and Möller's criteria, and drops redundant old pairs.
    pub fn add(&mut self, packing: Packing, leads: &[Key], lead: Key) {
        work::charge(30 * leads.len() + 5 * self.0.len());
        let multiples: Vec<Key> = leads.iter().map(|&other| packing.lcm(other, lead)).gather();
        self.0.retain(|&(multiple, divisors)| {
            !packing.divides(lead, multiple) || divisors.iter().any(|&i| multiples[i] == multiple)
        });
        let is_coprime = |i: usize| multiples[i] == leads[i] + lead;
        // A run fails before it reaches a degree that the packing does not hold.
        let held = (0..leads.len()).filter(|&i| packing.holds(packing.degree(multiples[i])));
        let mut others: Vec<(Key, bool, usize)> =
            held.map(|i| (multiples[i], !is_coprime(i), i)).gather();
        others.sort_unstable();
        let mut minimal = Vec::new();
        for (multiple, needs_division, i) in others {
            if minimal.iter().all(|&lower| !packing.divides(lower, multiple)) {
                minimal.push(multiple);
                if needs_division {
                    self.0.push((multiple, [i, leads.len()]));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_neighbours_on_a_staircase_are_paired() {
        let packing = Packing::new(2, 9).unwrap();
        let [x, y] = [0, 1].map(|k| packing.variable(k));
        let (leads, mut pairs) = ([3 * y, x + 2 * y, 2 * x + y, 3 * x], Pairs::default());
        for (i, &lead) in leads.iter().enumerate() {
            pairs.add(packing, &leads[..i], lead);
        }
        let taken = Vec::from_iter(pairs.take_degree(packing, 4).into_iter().map(|pair| pair.1));
        assert_eq!(taken, [[0, 1], [1, 2], [2, 3]]);
        assert!(pairs.is_empty());
    }
}
