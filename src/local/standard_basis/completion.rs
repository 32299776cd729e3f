//! A standard basis in a local order, degree by degree.
//!
//! Buchberger's algorithm takes the lowest degree first. A polynomial whose part of the present degree divides
//! to zero waits for the next degree. So every division terminates, and the leads are final in each degree
//! that has been passed. The run ends in the first degree in which every monomial is a multiple of a lead.

use super::coefficients::{Coefficients, WithInverses};
use super::division::{Combination, Division};
use super::keys::{Key, Packing};
use super::local_equations::Equation;
use super::pairs::Pairs;
use super::variable_order::VariableOrder;
use super::{LARGE, MOST_DUAL_TERMS};
use crate::Result;
use crate::local::order::Order;
use crate::runtime::{Control, Gather, Progress, work};

/// What a divisor is the remainder of.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Equation(usize),
    /// The S-polynomial of two earlier divisors.
    Pair([usize; 2]),
}

/// How far a run has come.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Open,
    Complete,
    /// The bounds of its [`Goal`] are missed, a degree does not fit the packing, or a lead has no inverse.
    Failed,
}

/// What is known of the basis in advance.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    /// It has at most this many monomials.
    pub most: usize,
    /// A lower bound on the ideal's Hilbert function. If it is given, work on each degree stops as soon as the
    /// bound is attained, which saves most divisions. The run fails in a degree where it is not attained.
    pub hilbert: Option<&'a [usize]>,
}

pub(super) struct Completion<'a, C: Coefficients> {
    pub order: VariableOrder,
    goal: Goal<'a>,
    division: Division<'a, C>,
    pairs: Pairs,
    /// The members of the ideal that are no divisors, each with the first degree in which it may have a term.
    waiting: Vec<(Source, usize, Combination<C>)>,
    /// The monomials that no lead divides, by degree.
    pub basis: Vec<Key>,
    /// The size of the elimination in each degree that has been passed.
    pub orders: Vec<Order>,
    /// The source and the lead of each divisor.
    pub divisors: Vec<(Source, Key)>,
    /// The work that it took to pass each degree, from the start.
    work_until: Vec<u64>,
    control: &'a Control<'a>,
}

impl<'a, C: Coefficients> Completion<'a, C> {
    /// No equation may be zero, or have a constant term.
    #[inline(never)]
    pub fn new(
        coefficients: &'a C,
        order: VariableOrder,
        equations: &[Equation<C::Factor>],
        goal: Goal<'a>,
        control: &'a Control,
    ) -> Self {
        let mut division = Division::new(coefficients, order.packing, control);
        let mut waiting = Vec::new();
        for (e, equation) in equations.iter().enumerate() {
            let given = division.given(&order.packed(equation));
            waiting.push((Source::Equation(e), equation[0].0.degree(), given));
        }
        let (pairs, orders, divisors, work_until) = Default::default();
        let basis = vec![0];
        Self { order, goal, division, pairs, waiting, basis, orders, divisors, work_until, control }
    }

    /// The number of basis monomials in each degree that has any.
    pub fn hilbert(&self) -> Vec<usize> {
        let degree = |key: &Key| self.order.packing.degree(*key);
        self.basis.chunk_by(|a, b| degree(a) == degree(b)).map(<[_]>::len).gather()
    }

    pub fn work(&self) -> u64 {
        self.work_until.last().copied().unwrap_or(0)
    }

    /// Its work over that of another run, for the degrees that it has passed. `None` if the other is not that far.
    pub fn work_relative_to(&self, other: &Self) -> Option<f64> {
        let others = other.work_until.get(self.work_until.len().checked_sub(1)?)?;
        Some(self.work() as f64 / *others as f64)
    }

    /// Passes the next degree.
    #[inline(never)]
    pub fn advance(&mut self) -> Result<State> {
        let (packing, degree, before) = (self.order.packing, self.orders.len() + 1, work::spent());
        if !packing.holds(degree + 1) {
            return Ok(State::Failed);
        }
        let mut members = undivided(packing, &self.basis, self.division.leads());
        let columns = members.len();
        let least = self.goal.hilbert.map(|hilbert| hilbert.get(degree).copied().unwrap_or(0));
        let Some(rows) = self.pass_degree(degree, &mut members, least.unwrap_or(0))? else {
            return Ok(State::Failed);
        };
        self.orders.push(Order::exact(rows, columns, members.len() < columns));
        self.basis.extend(&members);
        self.work_until.push(self.work() + work::spent() - before);
        let is_spent = self.pairs.is_empty() && self.waiting.is_empty();
        if least.is_some_and(|least| members.len() != least)
            || self.basis.len() > self.goal.most
            || (is_spent && !bounds_every_variable(packing, self.division.leads()))
        {
            return Ok(State::Failed);
        } else if members.is_empty() {
            return Ok(State::Complete);
        }
        let multiplicity = self.basis.len();
        self.control.report(Progress::Integrated { order: degree, multiplicity })?;
        Ok(State::Open)
    }

    /// Divides the waiting polynomials and the pairs of this degree, until only `least` basis monomials are left.
    /// The others are then dropped. Returns the number of divisions; `None` if a lead has no inverse.
    #[inline(never)]
    fn pass_degree(
        &mut self,
        degree: usize,
        members: &mut Vec<Key>,
        least: usize,
    ) -> Result<Option<usize>> {
        let due: Vec<_> = self.waiting.extract_if(.., |entry| entry.1 == degree).gather();
        let (mut due, mut divisions) = (due.into_iter(), 0);
        let mut pairs = self.pairs.take_degree(self.order.packing, degree);
        self.division.start_degree(degree);
        while members.len() > least {
            let (source, mut combination) = if let Some((source, _, combination)) = due.next() {
                (source, combination)
            } else if let Some((lead, divisors)) = pairs.pop() {
                (Source::Pair(divisors), self.division.s_polynomial(lead, divisors))
            } else {
                break;
            };
            let remainder = self.division.divide(&mut combination)?;
            divisions += 1;
            if let Some(&(lead, _)) = remainder.terms.first() {
                members.retain(|&member| member != lead);
                self.pairs.add(self.order.packing, self.division.leads(), lead);
                self.divisors.push((source, lead));
                if self.division.push(combination, remainder).is_none() {
                    return Ok(None);
                }
            } else if combination.degree > degree {
                self.waiting.push((source, degree + 1, combination));
            }
        }
        Ok(Some(divisions))
    }
}

impl<C: WithInverses> Completion<'_, C> {
    /// After a run, a lower bound on the terms of the dual basis: those of the highest order in each
    /// element. Counting stops once it exceeds [`MOST_DUAL_TERMS`].
    #[inline(never)]
    pub fn dual_terms(&mut self) -> Result<usize> {
        if !(LARGE + 1..=MOST_DUAL_TERMS).contains(&self.basis.len()) {
            return Ok(self.basis.len());
        }
        // Each monomial of the last degree, with the terms of that degree in its normal form.
        let mut last = vec![(0, vec![(0, self.division.coefficients.sign(1))])];
        let (packing, mut count) = (self.order.packing, 1);
        for degree in 1..self.orders.len() {
            self.division.start_degree(degree);
            for (monomial, form) in std::mem::take(&mut last) {
                for product in packing.successors(monomial) {
                    let shifted = form.iter().map(|(key, x)| (key + product - monomial, x.clone()));
                    let mut shifted = self.division.given(&shifted.gather::<Vec<_>>());
                    let terms = self.division.divide(&mut shifted)?.terms;
                    count += terms.len();
                    if count > MOST_DUAL_TERMS {
                        return Ok(count);
                    } else if !terms.is_empty() {
                        last.push((product, terms));
                    }
                }
            }
        }
        Ok(count)
    }
}

/// The monomials of the degree after the basis that no lead divides.
fn undivided(packing: Packing, basis: &[Key], leads: &[Key]) -> Vec<Key> {
    let first = packing.first_of_degree(packing.degree(basis[basis.len() - 1]));
    let highest = &basis[basis.partition_point(|&member| member < first)..];
    let is_divisible = |key: Key| leads.iter().rev().any(|&lead| packing.divides(lead, key));
    let products = highest.iter().flat_map(|&member| packing.successors(member));
    let undivided: Vec<Key> = products.filter(|&key| !is_divisible(key)).gather();
    work::charge(undivided.len() * leads.len());
    undivided
}

/// Whether the leads include a power of each variable, as they eventually do at an isolated root.
fn bounds_every_variable(packing: Packing, leads: &[Key]) -> bool {
    let is_power = |lead: Key, k| lead == packing.variable(k) * packing.degree(lead) as Key;
    (0..packing.variables).all(|k| leads.iter().any(|&lead| is_power(lead, k)))
}
