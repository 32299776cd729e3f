//! A monomial basis, and the products of its members with the variables.

use std::ops::{Deref, Range};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::runtime::Gather;
use crate::system::Monomial;

/// A monomial `x_k·b`, for `b` in the basis.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub monomial: Monomial,
    /// One way to write it: (k, the number of b).
    pub origin: (usize, usize),
    /// Its number in the basis, if it is a member.
    pub member: Option<usize>,
    /// Whether all its divisors are in the basis.
    pub is_corner: bool,
    /// Whether it is `y·b` with `b ≠ 1` and `y` not in the basis. Its value then follows from the others.
    pub is_dependent: bool,
}

/// The condition `Λ(x_k·NF(x_l·b)) = Λ(x_l·NF(x_k·b))`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Commutator {
    pub k: usize,
    pub l: usize,
    pub member: usize,
}

/// The basis B, degree by degree; each member but 1 is a variable times an earlier one.
/// The variables in it are called free.
#[derive(Clone, Debug)]
pub(crate) struct Staircase(Arc<Steps>);

/// The data of a staircase. Clones share it, since converted tables and certificates all use the same staircase.
#[derive(Clone, Debug)]
pub(crate) struct Steps {
    variables: usize,
    basis: Vec<Monomial>,
    member_slots: Vec<usize>,
    /// Members of degree d start at `starts[d]`.
    starts: Vec<usize>,
    free: Vec<usize>,
    slots: Vec<Slot>,
    /// Slots of degree d + 1 start at `slot_starts[d]`. Slot k is the variable k.
    slot_starts: Vec<usize>,
    /// The slot of `x_k·b_j` is at `j·variables + k`.
    products: Vec<usize>,
    /// For each variable, the products with members 0 up to this one are all members.
    first_border: Vec<usize>,
}

impl Deref for Staircase {
    type Target = Steps;

    #[inline]
    fn deref(&self) -> &Steps {
        &self.0
    }
}

impl Staircase {
    /// The basis {1}.
    pub fn new(variables: usize) -> Self {
        let slot = |k| Slot {
            monomial: Monomial::variable(k),
            origin: (k, 0),
            member: None,
            is_corner: true,
            is_dependent: false,
        };
        Self(Arc::new(Steps {
            variables,
            basis: vec![Monomial::one()],
            member_slots: vec![usize::MAX],
            starts: vec![0, 1],
            free: Vec::new(),
            slots: (0..variables).map(slot).gather(),
            slot_starts: vec![0, variables],
            products: (0..variables).gather(),
            first_border: vec![0; variables],
        }))
    }

    /// `None` unless `basis` starts with 1, is strictly sorted and is closed under division.
    pub fn from_basis(variables: usize, basis: &[Monomial]) -> Option<Self> {
        let mut staircase = Self::new(variables);
        (basis.first()? == &Monomial::one() && basis.is_sorted_by(|a, b| a < b)).then_some(())?;
        for layer in basis[1..].chunk_by(|a, b| a.degree() == b.degree()) {
            let corners = staircase
                .slots_of_degree(staircase.depth() + 1)
                .filter(|&slot| staircase.slots[slot].is_corner);
            let corners: FxHashMap<&Monomial, usize> =
                corners.map(|slot| (&staircase.slots[slot].monomial, slot)).collect();
            let chosen: Vec<usize> = layer
                .iter()
                .map(|monomial| corners.get(monomial).copied())
                .gather::<Option<_>>()?;
            staircase.extend(&chosen);
        }
        Some(staircase)
    }

    /// Adds slots of the next degree, which must come in monomial order.
    pub fn extend(&mut self, chosen: &[usize]) {
        Arc::make_mut(&mut self.0).extend(chosen);
    }
}

impl Steps {
    fn extend(&mut self, chosen: &[usize]) {
        let first = self.basis.len();
        for &slot in chosen {
            self.slots[slot].member = Some(self.basis.len());
            self.basis.push(self.slots[slot].monomial.clone());
            self.member_slots.push(slot);
        }
        if first == 1 {
            self.free = chosen.to_vec();
        }
        self.starts.push(self.basis.len());
        let mut seen: FxHashMap<Monomial, (usize, usize)> = FxHashMap::default();
        seen.reserve(chosen.len() + self.free.len());
        self.products.reserve(chosen.len() * self.variables);
        for j in first..self.basis.len() {
            for k in 0..self.variables {
                let (monomial, fresh) = (self.basis[j].times_variable(k), self.slots.len());
                let is_dependent = self.slots[k].member.is_none();
                let (slot, ways) = if is_dependent {
                    &mut (fresh, 0)
                } else {
                    seen.entry(monomial.clone()).or_insert((fresh, 0))
                };
                *ways += 1;
                let is_corner = !is_dependent && *ways == monomial.powers().count();
                if *slot == fresh {
                    self.slots.push(Slot {
                        monomial,
                        origin: (k, j),
                        member: None,
                        is_corner,
                        is_dependent,
                    });
                }
                self.slots[*slot].is_corner = is_corner;
                self.products.push(*slot);
            }
        }
        self.slot_starts.push(self.slots.len());
        for &k in &self.free {
            while self.slots[self.product(k, self.first_border[k])].member.is_some() {
                self.first_border[k] += 1;
            }
        }
    }

    pub fn is_closed_under_division(&self) -> bool {
        self.member_slots[1..].iter().all(|&slot| self.slots[slot].is_corner)
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn basis(&self) -> &[Monomial] {
        &self.basis
    }

    pub fn free(&self) -> &[usize] {
        &self.free
    }

    pub fn depth(&self) -> usize {
        self.starts.len() - 2
    }

    pub fn hilbert(&self) -> Vec<usize> {
        self.starts.windows(2).map(|pair| pair[1] - pair[0]).gather()
    }

    pub fn members_of_degree(&self, degree: usize) -> Range<usize> {
        self.starts[degree]..self.starts[degree + 1]
    }

    /// The slot of a member other than 1.
    pub fn member_slot(&self, member: usize) -> usize {
        self.member_slots[member]
    }

    /// `(k, j)` with `b_member = x_k·b_j`, for a member other than 1.
    #[inline]
    pub fn parent(&self, member: usize) -> (usize, usize) {
        self.slots[self.member_slots[member]].origin
    }

    #[inline]
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn slots_of_degree(&self, degree: usize) -> Range<usize> {
        self.slot_starts[degree - 1]..self.slot_starts[degree]
    }

    /// The slots whose values determine a functional that vanishes on the basis.
    pub fn unknowns(&self) -> Vec<usize> {
        (0..self.slots.len())
            .filter(|&s| self.slots[s].member.is_none() && !self.slots[s].is_dependent)
            .gather()
    }

    #[inline]
    pub fn product(&self, variable: usize, member: usize) -> usize {
        self.products[member * self.variables + variable]
    }

    /// The number in the basis of `x_variable·b_member`, if it has one.
    pub fn product_member(&self, variable: usize, member: usize) -> Option<usize> {
        self.slots[self.product(variable, member)].member
    }

    #[inline]
    pub fn first_border(&self, variable: usize) -> usize {
        self.first_border[variable]
    }

    /// The conditions on pairs of free variables at members of this degree, except those that hold by
    /// construction because both products are members.
    pub fn commutators(&self, degree: usize) -> impl Iterator<Item = Commutator> {
        let pairs = move |member| {
            let later = move |(at, &k): (usize, &usize)| {
                self.free[at + 1..].iter().map(move |&l| Commutator { k, l, member })
            };
            self.free.iter().enumerate().flat_map(later)
        };
        let is_open = |c: &Commutator| {
            self.product_member(c.k, c.member).and(self.product_member(c.l, c.member)).is_none()
        };
        self.members_of_degree(degree).flat_map(pairs).filter(is_open)
    }

    /// The commutators of all degrees that a functional of the next order must satisfy.
    pub fn all_commutators(&self) -> impl Iterator<Item = Commutator> {
        (0..self.depth()).flat_map(|degree| self.commutators(degree))
    }
}
