//! A standard basis in a local order modulo a prime, degree by degree.
//!
//! Buchberger's algorithm takes the lowest degree first. A remainder with no term of the current degree
//! is set aside until its own lowest degree is reached. So every division terminates, and the primal
//! basis is final in each degree that has been processed.

use super::keys::{Key, Packing};
use super::reducer::{Packed, Reducer};
use super::{LARGE, MOST_DUAL_TERMS, PrimalBasis};
use crate::Result;
use crate::local::order::Order;
use crate::runtime::{Control, Gather, Progress, work};
use crate::scalar::Modulus;

/// A critical pair: the least common multiple of two divisors' leading monomials, and the two divisors.
type Pair = (Key, [usize; 2]);

pub(super) struct StandardBasis<'a> {
    packing: Packing,
    reducer: Reducer,
    pairs: Vec<Pair>,
    /// Members of the ideal whose lowest degree is not yet reached.
    waiting: Vec<Packed>,
    /// An upper bound on the difference between the degrees of two terms of one polynomial.
    span: usize,
    /// The number of terms stored so far.
    terms: usize,
    control: &'a Control<'a>,
}

impl<'a> StandardBasis<'a> {
    /// The equations are sorted by key. None may be zero, or have a constant term.
    pub fn new(packing: Packing, prime: u64, equations: Vec<Packed>, control: &'a Control) -> Self {
        let span = |f: &Packed| packing.degree(f[f.len() - 1].0) - packing.degree(f[0].0);
        Self {
            packing,
            reducer: Reducer::new(packing, Modulus::new(prime)),
            pairs: Vec::new(),
            span: equations.iter().map(span).max().unwrap_or(0),
            waiting: equations,
            terms: 0,
            control,
        }
    }

    /// The monomials that no leading monomial divides; `None` if there are more than `most`, or their
    /// degree does not fit the packing.
    ///
    /// `expected` is a lower bound on the ideal's Hilbert function. If it is given, work on each degree stops as soon
    /// as the bound is attained, which saves most divisions. The run fails in a degree where it is not attained.
    pub fn primal(
        mut self,
        expected: Option<&[usize]>,
        most: usize,
    ) -> Result<Option<PrimalBasis>> {
        let (packing, mut basis, mut orders, mut start) = (self.packing, vec![0], Vec::new(), 0);
        for degree in 1.. {
            if !packing.holds(degree + self.span) {
                return Ok(None);
            }
            let products = basis[start..].iter().flat_map(|&member| packing.successors(member));
            let mut members: Vec<Key> =
                products.filter(|&key| !self.reducer.is_divisible(key)).gather();
            work::charge(members.len() * self.reducer.leads().len());
            let (columns, least) =
                (members.len(), expected.map(|h| h.get(degree).copied().unwrap_or(0)));
            let rows = self.pass_degree(degree, &mut members, least.unwrap_or(0))?;
            orders.push(Order::exact(rows, columns, members.len() < columns));
            let is_spent = self.pairs.is_empty() && self.waiting.is_empty();
            if least.is_some_and(|least| members.len() != least)
                || basis.len() + members.len() > most
                || (is_spent && !self.bounds_every_variable())
            {
                return Ok(None);
            }
            if members.is_empty() {
                break;
            }
            start = basis.len();
            basis.extend(members);
            self.control
                .report(Progress::Integrated { order: degree, multiplicity: basis.len() })?;
        }
        let dual_terms = if basis.len() > LARGE { self.graded_terms()? } else { basis.len() };
        let basis = basis.into_iter().map(|key| packing.unpack(key)).gather();
        Ok(Some(PrimalBasis { basis, orders, dual_terms, weights: Vec::new() }))
    }

    /// Whether the leading monomials include a power of each variable, as they eventually do at an isolated root.
    fn bounds_every_variable(&self) -> bool {
        let is_power =
            |lead: Key, k| lead == self.packing.variable(k) * self.packing.degree(lead) as Key;
        (0..self.packing.variables)
            .all(|k| self.reducer.leads().iter().any(|&lead| is_power(lead, k)))
    }

    /// Reduces the polynomials and pairs of this degree, until only `least` basis monomials are left.
    /// Returns the number of divisions.
    fn pass_degree(
        &mut self,
        degree: usize,
        members: &mut Vec<Key>,
        least: usize,
    ) -> Result<usize> {
        let (packing, mut divisions) = (self.packing, 0);
        let is_due = |lead: Key| packing.degree(lead) == degree;
        let polynomials: Vec<Packed> = self.waiting.extract_if(.., |f| is_due(f[0].0)).gather();
        let mut pairs: Vec<Pair> = self.pairs.extract_if(.., |pair| is_due(pair.0)).gather();
        self.reducer.start_degree(degree);
        let mut polynomials = polynomials.into_iter();
        while members.len() > least {
            if let Some(polynomial) = polynomials.next() {
                self.terms = self.terms.saturating_sub(polynomial.len());
                self.reducer.subtract(&polynomial);
            } else if let Some((lead, divisors)) = pairs.pop() {
                self.reducer.add_difference(lead, divisors);
            } else {
                break;
            }
            let remainder = self.reducer.remainder();
            (divisions, self.terms) = (divisions + 1, self.terms + remainder.len());
            let bytes = self.reducer.bytes() + self.terms * size_of::<(Key, u64)>();
            self.control.check_matrix::<u8>(bytes, 1)?;
            match remainder.first() {
                Some(&(lead, _)) if is_due(lead) => {
                    members.retain(|&member| member != lead);
                    self.add_pairs(lead);
                    self.reducer.push(remainder);
                }
                Some(_) => self.waiting.push(remainder),
                None => {}
            }
        }
        Ok(divisions)
    }

    /// Adds the pairs with a new divisor that pass Gebauer and Möller's criteria, and drops redundant old pairs.
    fn add_pairs(&mut self, lead: Key) {
        let (packing, leads) = (self.packing, self.reducer.leads());
        work::charge(30 * leads.len() + 5 * self.pairs.len());
        let multiples: Vec<Key> = leads.iter().map(|&other| packing.lcm(other, lead)).gather();
        self.pairs.retain(|&(multiple, divisors)| {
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
                    self.pairs.push((multiple, [i, leads.len()]));
                }
            }
        }
    }

    /// The number of highest-order terms in all dual elements. Counting stops once it exceeds [`MOST_DUAL_TERMS`].
    fn graded_terms(&mut self) -> Result<usize> {
        let (packing, mut terms, mut last) = (self.packing, 1, vec![0]);
        for degree in 1.. {
            self.reducer.start_degree(degree);
            for key in std::mem::take(&mut last).into_iter().flat_map(|key| packing.successors(key))
            {
                self.reducer.subtract(&[(key, 1)]);
                let form = self.reducer.remainder();
                let count = form.partition_point(|term| packing.degree(term.0) == degree);
                last.extend((count > 0).then_some(key));
                terms += count;
                if terms > MOST_DUAL_TERMS {
                    return Ok(terms);
                }
            }
            self.control.check_time()?;
            if last.is_empty() {
                break;
            }
        }
        Ok(terms)
    }
}
