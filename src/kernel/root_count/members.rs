//! Members of an ideal, made from its generators by Buchberger's reductions, and the monomials that they leave standard.
//!
//! Whatever steps are taken, each member lies in the ideal. So the standard monomials span the quotient ring.

use dashu_base::{BitTest, Gcd};
use dashu_int::IBig;
use num_traits::{One, Zero};

use super::ideal::Ideal;
use crate::local::standard_basis::{Key, Packing};
use crate::runtime::{Control, Gather, charge, product_cost};
use crate::scalar::Residue;
use crate::{Error, Result};

/// The terms of a polynomial, descending in the degree reverse lexicographic order.
pub(crate) type Terms<C> = Vec<(Key, C)>;

/// The integers, for a proof, or a prime field, for finding the steps.
pub(crate) trait Coefficient: Clone {
    fn vanishes(&self) -> bool;
    fn product(&self, other: &Self) -> Self;
    fn sum(self, other: Self) -> Self;
    /// A pair (a, b) with `a·own + b·lead = 0`, where a is not zero.
    fn cancelling(own: &Self, lead: &Self) -> (Self, Self);
    /// Divides by a constant, which keeps the coefficients short.
    fn normalize(terms: &mut Terms<Self>);
    /// The work of a product.
    fn cost(&self, other: &Self) -> usize;
    fn is_unit_factor(&self) -> bool;
}

impl Coefficient for IBig {
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn product(&self, other: &Self) -> Self {
        self * other
    }

    fn sum(self, other: Self) -> Self {
        self + other
    }

    fn cancelling(own: &Self, lead: &Self) -> (Self, Self) {
        charge(GCD_PRODUCTS * own.cost(lead));
        let common = IBig::from(own.gcd(lead)) * lead.sign();
        (lead / &common, -own / &common)
    }

    fn normalize(terms: &mut Terms<Self>) {
        let Some(mut content) = terms.first().map(|term| term.1.clone()) else { return };
        charge(GCD_PRODUCTS * content.cost(&content));
        for (_, value) in terms.iter().rev() {
            charge(2 * value.cost(&content));
            content = value.gcd(&content).into();
            if content.is_one() {
                return;
            }
        }
        terms.iter_mut().for_each(|term| term.1 /= &content);
    }

    fn cost(&self, other: &Self) -> usize {
        product_cost(self.bit_len(), other.bit_len())
    }

    fn is_unit_factor(&self) -> bool {
        self.is_one()
    }
}

/// A greatest common divisor costs about this many products.
const GCD_PRODUCTS: usize = 10;
/// The work on one term modulo a prime, which is mostly that of merging.
const WORK_OF_A_RESIDUE: usize = 15;

impl Coefficient for Residue {
    #[inline]
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    #[inline]
    fn product(&self, other: &Self) -> Self {
        *self * *other
    }

    #[inline]
    fn sum(self, other: Self) -> Self {
        self + other
    }

    /// Members are monic.
    fn cancelling(own: &Self, _: &Self) -> (Self, Self) {
        (Self::one(), -*own)
    }

    fn normalize(terms: &mut Terms<Self>) {
        let Some(inverse) = terms.first().map(|term| Self::one() / term.1) else { return };
        terms.iter_mut().for_each(|term| term.1 *= inverse);
    }

    fn cost(&self, _: &Self) -> usize {
        WORK_OF_A_RESIDUE
    }

    fn is_unit_factor(&self) -> bool {
        true
    }
}

/// What is reduced to give the next member.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Generator(usize),
    /// The S-polynomial of two members.
    Pair(usize, usize),
}

/// The monomials that no member's leading monomial divides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standard {
    Finite(usize),
    /// They are infinitely many, and span a set of this dimension.
    Dimension(usize),
}

pub(crate) struct Members<'a, C> {
    packing: Packing,
    /// Whether variable 0 only makes the polynomials homogeneous.
    is_homogenized: bool,
    generators: &'a [Terms<C>],
    all: Vec<Terms<C>>,
    /// The members whose leading monomial no other's divides. No such monomial divides another term of theirs.
    minimal: Vec<usize>,
}

impl<'a, C: Coefficient> Members<'a, C> {
    pub fn new(ideal: &Ideal, generators: &'a [Terms<C>]) -> Self {
        let Ideal { packing, is_homogenized, .. } = *ideal;
        Self { packing, is_homogenized, generators, all: Vec::new(), minimal: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn lead(&self, member: usize) -> Key {
        self.all[member][0].0
    }

    pub fn minimal(&self) -> &[usize] {
        &self.minimal
    }

    /// The minimal members, with 1 in place of a homogenizing variable. Their leading monomials ascend.
    pub fn affine_basis(&self) -> Vec<Terms<C>> {
        let affine = |&member: &usize| -> Terms<C> {
            self.all[member].iter().map(|(key, value)| (self.affine(*key), value.clone())).gather()
        };
        let mut basis: Vec<Terms<C>> = self.minimal.iter().map(affine).gather();
        basis.sort_by_key(|terms| self.packing.reverse_lexicographic(terms[0].0));
        basis
    }

    fn affine(&self, key: Key) -> Key {
        let exponent = if self.is_homogenized { self.packing.unpack(key).exponent(0) } else { 0 };
        key - self.packing.variable(0) * Key::from(exponent)
    }

    /// Adds the remainder of the source, unless it is zero. Returns whether it did.
    pub fn add(&mut self, source: Source, control: &Control) -> Result<bool> {
        let start = match source {
            Source::Generator(i) => self.generators[i].clone(),
            Source::Pair(i, j) => {
                let lcm = self.packing.lcm(self.lead(i), self.lead(j));
                if !self.packing.holds(self.packing.degree(lcm)) {
                    return Err(Error::Limit("the degrees in the ideal are too high".into()));
                }
                let shift = lcm - self.lead(i);
                let multiple: Terms<C> =
                    self.all[i].iter().map(|(key, value)| (key + shift, value.clone())).gather();
                self.cancel(multiple.into_iter(), j).0
            }
        };
        let remainder = self.reduced(start, 0, control)?;
        let Some(&(lead, _)) = remainder.first() else { return Ok(false) };
        let (packing, all) = (self.packing, &self.all);
        self.minimal.retain(|&i| !packing.divides(lead, all[i][0].0));
        self.minimal.push(self.all.len());
        self.all.push(remainder);
        // Members that are reduced by each other have far shorter coefficients.
        for i in self.minimal.clone() {
            if self.all[i][1..].iter().any(|term| packing.divides(lead, term.0)) {
                self.all[i] = self.reduced(self.all[i].clone(), 1, control)?;
            }
        }
        Ok(true)
    }

    /// Cancels each term that a leading monomial divides, but for the first `kept`. The result is scaled by a constant.
    pub fn reduced(&self, terms: Terms<C>, kept: usize, control: &Control) -> Result<Terms<C>> {
        let mut rest = terms.into_iter();
        let mut done: Terms<C> = rest.by_ref().take(kept).gather();
        while let Some(&(key, _)) = rest.as_slice().first() {
            let divisors =
                self.minimal.iter().filter(|&&i| self.packing.divides(self.lead(i), key));
            charge(2 * self.minimal.len());
            let Some(&member) = divisors.min_by_key(|&&i| self.all[i].len()) else {
                done.extend(rest.next());
                continue;
            };
            control.check_time()?;
            let (sum, factor) = self.cancel(rest, member);
            for (_, value) in done.iter_mut().take_while(|_| !factor.is_unit_factor()) {
                charge(factor.cost(value));
                *value = factor.product(value);
            }
            rest = sum.into_iter();
        }
        C::normalize(&mut done);
        Ok(done)
    }

    /// A multiple of the polynomial plus one of the member, in which the first term is cancelled; and the first factor.
    fn cancel(&self, terms: std::vec::IntoIter<(Key, C)>, member: usize) -> (Terms<C>, C) {
        let (other, first) = (&self.all[member], &terms.as_slice()[0]);
        let (shift, (a, b)) = (first.0 - other[0].0, C::cancelling(&first.1, &other[0].1));
        charge(terms.len() * a.cost(&first.1) + other.len() * b.cost(&other[0].1));
        let mut sum = Vec::with_capacity(terms.len() + other.len());
        let (rank, mut next) = (|key: Key| self.packing.reverse_lexicographic(key), 0);
        let multiple = |term: &(Key, C)| (term.0 + shift, b.product(&term.1));
        for (key, value) in terms {
            while next < other.len() && rank(other[next].0 + shift) > rank(key) {
                sum.push(multiple(&other[next]));
                next += 1;
            }
            let mut value = if a.is_unit_factor() { value } else { a.product(&value) };
            if next < other.len() && other[next].0 + shift == key {
                value = value.sum(b.product(&other[next].1));
                next += 1;
            }
            if !value.vanishes() {
                sum.push((key, value));
            }
        }
        sum.extend(other[next..].iter().map(multiple));
        (sum, a)
    }

    /// The leading monomials, with 1 in place of a homogenizing variable. That variable is then listed itself, so that no
    /// standard monomial has it.
    pub fn leads(&self) -> Vec<Key> {
        let leads = self.minimal.iter().map(|&i| self.affine(self.lead(i)));
        leads.chain(self.is_homogenized.then(|| self.packing.variable(0))).gather()
    }

    pub fn standard(&self, control: &Control) -> Result<Standard> {
        standard_monomials(self.packing, &self.leads(), control)
    }
}

fn standard_monomials(packing: Packing, leads: &[Key], control: &Control) -> Result<Standard> {
    if leads.contains(&0) {
        return Ok(Standard::Finite(0));
    }
    let variables = |&lead: &Key| packing.unpack(lead).powers().map(|power| 1u64 << power.0).sum();
    let supports: Vec<u64> = leads.iter().map(variables).gather();
    if !(0..packing.variables).all(|k| supports.contains(&(1 << k))) {
        return Ok(Standard::Dimension(packing.variables - least_cover(&supports, 0, control)?));
    }
    let (mut count, mut waiting) = (0, vec![0]);
    while let Some(key) = waiting.pop() {
        control.spend((packing.variables * leads.len()) as u64)?;
        if !packing.holds(packing.degree(key) + 1) {
            return Err(Error::Limit("the degrees in the ideal are too high".into()));
        }
        count += 1;
        let is_standard = |key: &Key| !leads.iter().any(|&lead| packing.divides(lead, *key));
        waiting.extend(packing.successors(key).filter(is_standard));
    }
    Ok(Standard::Finite(count))
}

/// The fewest variables, with those that are `chosen`, among which each of the sets has one.
fn least_cover(sets: &[u64], chosen: u64, control: &Control) -> Result<usize> {
    control.spend(sets.len() as u64)?;
    let open = sets.iter().filter(|&&set| set & chosen == 0).min_by_key(|set| set.count_ones());
    let Some(open) = open else { return Ok(chosen.count_ones() as usize) };
    let mut least = usize::MAX;
    for k in (0..u64::BITS).filter(|k| open >> k & 1 == 1) {
        least = least.min(least_cover(sets, chosen | 1 << k, control)?);
    }
    Ok(least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn standard_monomials_are_counted_or_measured() {
        let (packing, limits) = (Packing::new(3, 20).unwrap(), Default::default());
        let standard = |leads: &[[u32; 3]]| {
            let keys = Vec::from_iter(
                leads
                    .iter()
                    .map(|lead| (0..3).map(|k| packing.variable(k) * Key::from(lead[k])).sum()),
            );
            standard_monomials(packing, &keys, &Control::new(&limits)).unwrap()
        };
        assert_eq!(standard(&[[2, 0, 0], [0, 3, 0], [0, 0, 2], [1, 1, 0]]), Standard::Finite(8));
        assert_eq!(standard(&[[0, 0, 0]]), Standard::Finite(0));
        assert_eq!(standard(&[[1, 1, 0], [1, 0, 4]]), Standard::Dimension(2));
        assert_eq!(standard(&[[1, 1, 0], [1, 0, 4], [0, 2, 1]]), Standard::Dimension(1));
    }
}
