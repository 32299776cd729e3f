//! Division by a growing list of polynomials modulo a prime, one degree at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::keys::{Key, Packing};
use crate::runtime::{is_stopped, work};
use crate::scalar::Modulus;

/// The work of looking up a monomial's index, and of a multiply-add at an index that is already known.
const WORK_OF_A_LOOKUP: usize = 25;
const WORK_OF_A_TERM: usize = 2;

/// Terms, the leading one first. The coefficients are in the Montgomery form of a [`Modulus`].
pub(super) type Packed = Vec<(Key, u64)>;

/// How a monomial is reduced in a division.
#[derive(Clone, Copy)]
enum Rule {
    NotSought,
    /// No leading monomial divides it.
    Stays,
    /// By a multiple of this divisor. The indices of that multiple's other terms begin at `start` in a shared list.
    Multiple {
        divisor: u32,
        start: usize,
    },
}

/// The divisors, and a sum that is being divided. While one degree is processed, each monomial has a fixed index (its
/// place) in a dense vector, so a multiple is hashed once, however often it is subtracted.
pub(super) struct Reducer {
    packing: Packing,
    pub modulus: Modulus,
    /// Each has the leading coefficient 1.
    divisors: Vec<Packed>,
    leads: Vec<Key>,
    place_of: FxHashMap<Key, u32>,
    keys: Vec<Key>,
    rules: Vec<Rule>,
    sums: Vec<u64>,
    places_of_multiples: Vec<u32>,
    queue: Queue,
}

/// Holds every place whose sum is not zero. Only those of the current degree need to be sorted.
#[derive(Default)]
struct Queue {
    present: BinaryHeap<Reverse<(Key, u32)>>,
    later: Vec<u32>,
    /// The keys of higher degrees start here.
    end: Key,
}

impl Queue {
    fn push(&mut self, key: Key, place: u32) {
        if key < self.end {
            self.present.push(Reverse((key, place)))
        } else {
            self.later.push(place)
        }
    }
}

impl Reducer {
    pub fn new(packing: Packing, modulus: Modulus) -> Self {
        let (divisors, leads, place_of, keys, rules, sums, places_of_multiples, queue) =
            Default::default();
        Self {
            packing,
            modulus,
            divisors,
            leads,
            place_of,
            keys,
            rules,
            sums,
            places_of_multiples,
            queue,
        }
    }

    pub fn leads(&self) -> &[Key] {
        &self.leads
    }

    pub fn is_divisible(&self, key: Key) -> bool {
        self.leads.iter().rev().any(|&lead| self.packing.divides(lead, key))
    }

    /// About the bytes that the places take.
    pub fn bytes(&self) -> usize {
        80 * self.keys.len() + 4 * self.places_of_multiples.len()
    }

    /// Moves on to sums that have no term below this degree, and frees the places used for the previous degree.
    pub fn start_degree(&mut self, degree: usize) {
        self.queue.end = self.packing.first_of_degree(degree + 1);
        self.place_of.clear();
        self.keys.clear();
        self.rules.clear();
        self.sums.clear();
        self.places_of_multiples.clear();
    }

    /// Adds a remainder of the present degree to the divisors.
    pub fn push(&mut self, mut divisor: Packed) {
        let (lead, coefficient) = divisor[0];
        let scale = if divisor.len() > 1 { self.modulus.reciprocal(coefficient) } else { 0 };
        for term in &mut divisor[1..] {
            term.1 = self.modulus.times(term.1, scale);
        }
        divisor[0].1 = self.modulus.one();
        if let Some(&place) = self.place_of.get(&lead) {
            self.rules[place as usize] = Rule::NotSought;
        }
        self.leads.push(lead);
        self.divisors.push(divisor);
    }

    fn place(&mut self, key: Key) -> u32 {
        *self.place_of.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.rules.push(Rule::NotSought);
            self.sums.push(0);
            self.keys.len() as u32 - 1
        })
    }

    fn subtract_term(&mut self, key: Key, value: u64) {
        let place = self.place(key);
        let sum = &mut self.sums[place as usize];
        if *sum == 0 {
            self.queue.push(key, place);
        }
        *sum = self.modulus.minus(*sum, value);
    }

    /// Subtracts a polynomial from the sum.
    pub fn subtract(&mut self, terms: &[(Key, u64)]) {
        work::charge(WORK_OF_A_LOOKUP * terms.len());
        for &(key, value) in terms {
            self.subtract_term(key, value);
        }
    }

    /// Adds the S-polynomial of two divisors: the difference of their multiples with this leading monomial.
    pub fn add_difference(&mut self, lead: Key, divisors: [usize; 2]) {
        for (divisor, is_negated) in divisors.into_iter().zip([true, false]) {
            let (factor, length) = (lead - self.leads[divisor], self.divisors[divisor].len());
            work::charge(WORK_OF_A_LOOKUP * length);
            for at in 1..length {
                let (key, value) = self.divisors[divisor][at];
                let value = if is_negated { self.modulus.minus(0, value) } else { value };
                self.subtract_term(key + factor, value);
            }
        }
    }

    /// Chooses the shortest divisor, since it brings in the fewest terms.
    fn rule_for(&mut self, key: Key) -> Rule {
        work::charge(self.leads.len());
        let fitting =
            (0..self.leads.len()).rev().filter(|&i| self.packing.divides(self.leads[i], key));
        let Some(divisor) = fitting.min_by_key(|&i| self.divisors[i].len()) else {
            return Rule::Stays;
        };
        let (factor, start) = (key - self.leads[divisor], self.places_of_multiples.len());
        work::charge(WORK_OF_A_LOOKUP * self.divisors[divisor].len());
        for at in 1..self.divisors[divisor].len() {
            let place = self.place(self.divisors[divisor][at].0 + factor);
            self.places_of_multiples.push(place);
        }
        Rule::Multiple { divisor: divisor as u32, start }
    }

    /// Takes the sum, divided until no lead divides a term of the present degree.
    /// Once the call is stopped, terms may be left undivided.
    pub fn remainder(&mut self) -> Packed {
        let mut remainder = Vec::new();
        while let Some(Reverse((key, place))) = self.queue.present.pop() {
            let (place, modulus) = (place as usize, self.modulus);
            let value = std::mem::take(&mut self.sums[place]);
            if value == 0 {
                continue;
            }
            let is_divided = !is_stopped(0);
            if is_divided && matches!(self.rules[place], Rule::NotSought) {
                self.rules[place] = self.rule_for(key);
            }
            let (true, Rule::Multiple { divisor, start }) = (is_divided, self.rules[place]) else {
                remainder.push((key, value));
                continue;
            };
            let tail = &self.divisors[divisor as usize][1..];
            work::charge(2 * WORK_OF_A_LOOKUP + WORK_OF_A_TERM * tail.len());
            for (term, &place) in tail.iter().zip(&self.places_of_multiples[start..]) {
                let sum = &mut self.sums[place as usize];
                if *sum == 0 {
                    self.queue.push(self.keys[place as usize], place);
                }
                *sum = modulus.minus(*sum, modulus.times(value, term.1));
            }
        }
        for place in self.queue.later.drain(..) {
            let value = std::mem::take(&mut self.sums[place as usize]);
            if value != 0 {
                remainder.push((self.keys[place as usize], value));
            }
        }
        if let Some(lead) = (0..remainder.len()).min_by_key(|&i| remainder[i].0) {
            remainder.swap(0, lead);
        }
        remainder
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::prime_for;

    #[test]
    fn only_terms_of_the_present_degree_are_divided() {
        let prime = prime_for(0);
        let (packing, modulus) = (Packing::new(2, 9).unwrap(), Modulus::new(prime));
        let ([x, y], word) = ([0, 1].map(|k| packing.variable(k)), |value| modulus.word(value));
        let mut reducer = Reducer::new(packing, modulus);
        // With 2y = 6x, −(y² + y³) becomes −9x² − y³.
        reducer.push(vec![(y, word(2)), (x, word(prime - 6))]);
        reducer.start_degree(2);
        reducer.subtract(&[(2 * y, word(1)), (3 * y, word(1))]);
        assert_eq!(reducer.remainder(), [(2 * x, word(prime - 9)), (3 * y, word(prime - 1))]);
        assert!(reducer.is_divisible(x + y) && !reducer.is_divisible(2 * x));
    }
}
