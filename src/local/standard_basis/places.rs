//! The monomials that a division meets, each with a fixed place in a dense vector.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::keys::Key;

/// How a monomial is reduced in a division.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    NotSought,
    /// No lead divides it.
    Stays,
    /// By the multiple with this number.
    Multiple(u32),
}

/// The places of monomials, and those at which the present sum has a term.
#[derive(Default)]
pub(super) struct Places {
    place_of: FxHashMap<Key, u32>,
    keys: Vec<Key>,
    pub rules: Vec<Rule>,
    is_occupied: Vec<bool>,
    /// The occupied places, apart from those in the queue.
    unsorted: Vec<u32>,
    queue: BinaryHeap<Reverse<(Key, u32)>>,
}

impl Places {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn bytes(&self) -> usize {
        const BYTES_OF_A_PLACE: usize = 80;
        BYTES_OF_A_PLACE * self.len()
    }

    /// Forgets all monomials. No place may be occupied.
    pub fn clear(&mut self) {
        self.place_of.clear();
        self.keys.clear();
        self.rules.clear();
        self.is_occupied.clear();
    }

    #[inline]
    pub fn place(&mut self, key: Key) -> u32 {
        *self.place_of.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.rules.push(Rule::NotSought);
            self.is_occupied.push(false);
            self.keys.len() as u32 - 1
        })
    }

    pub fn forget_rule(&mut self, key: Key) {
        if let Some(&place) = self.place_of.get(&key) {
            self.rules[place as usize] = Rule::NotSought;
        }
    }

    pub fn occupy(&mut self, places: &[u32]) {
        for &place in places {
            if !std::mem::replace(&mut self.is_occupied[place as usize], true) {
                self.unsorted.push(place);
            }
        }
    }

    pub fn occupied(&self) -> impl Iterator<Item = usize> {
        let queued = self.queue.iter().map(|entry| &entry.0.1);
        self.unsorted.iter().chain(queued).map(|&place| place as usize)
    }

    /// Frees the occupied place of the leading monomial.
    pub fn take_lead(&mut self) -> Option<(Key, usize)> {
        let entries = self.unsorted.drain(..).map(|at| Reverse((self.keys[at as usize], at)));
        self.queue.extend(entries);
        let Reverse((key, place)) = self.queue.pop()?;
        self.is_occupied[place as usize] = false;
        Some((key, place as usize))
    }

    /// Frees any occupied place. It must not follow [`take_lead`](Self::take_lead) within one sum.
    #[inline]
    pub fn take_any(&mut self) -> Option<(Key, usize)> {
        let place = self.unsorted.pop()? as usize;
        self.is_occupied[place] = false;
        Some((self.keys[place], place))
    }
}
