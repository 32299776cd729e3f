//! A list of roots of one system that are proved to be pairwise distinct.

use std::sync::Arc;

use super::subdivision::{Equations, ExclusionRegion};
use super::{Certificate, Claim, ProvedBound};
use crate::runtime::Gather;
use crate::system::System;

/// A certificate of the list's system, with what it proves of its surroundings.
pub(crate) struct ProvedRoot {
    certificate: Certificate,
    region: ExclusionRegion,
}

impl ProvedRoot {
    pub fn region(&self) -> &ExclusionRegion {
        &self.region
    }
}

/// Roots whose enclosures are pairwise disjoint, so that none is listed twice.
pub(crate) struct RootList {
    system: System,
    /// The same system for tests on cells, if its real roots are sought.
    equations: Option<Arc<Equations>>,
    roots: Vec<Arc<ProvedRoot>>,
}

impl RootList {
    /// An empty list.
    pub fn new(system: &System) -> Self {
        Self { system: system.clone(), equations: None, roots: Vec::new() }
    }

    /// An empty list for a search in a real box.
    pub fn for_paving(equations: Arc<Equations>) -> Self {
        Self { system: equations.system().clone(), equations: Some(equations), roots: Vec::new() }
    }

    pub fn is_for_paving(&self) -> bool {
        self.equations.is_some()
    }

    /// A possible entry; `None` unless the certificate encloses roots of this very system.
    pub fn entry_for(&self, certificate: &Certificate) -> Option<Arc<ProvedRoot>> {
        self.is_about(certificate).then_some(())?;
        let region = ExclusionRegion::new(certificate, self.equations.as_ref())?;
        Some(Arc::new(ProvedRoot { certificate: certificate.clone(), region }))
    }

    fn is_about(&self, certificate: &Certificate) -> bool {
        certificate.system().is_clone_of(&self.system) || *certificate.system() == self.system
    }

    /// The index of an entry that may be the same root.
    pub fn find(&self, root: &ProvedRoot) -> Option<usize> {
        self.roots.iter().position(|other| other.region.meets(&root.region))
    }

    /// Adds an entry, or returns the index of one that may be the same root.
    pub fn add(&mut self, root: &Arc<ProvedRoot>) -> Result<(), usize> {
        assert!(self.is_about(&root.certificate), "the entry was made for another list");
        match self.find(root) {
            Some(other) => Err(other),
            None => {
                self.roots.push(Arc::clone(root));
                Ok(())
            }
        }
    }

    /// Replaces an entry by another count of the same roots, if the list stays disjoint. Returns whether it did.
    pub fn replace(&mut self, old: &Arc<ProvedRoot>, new: &Arc<ProvedRoot>) -> bool {
        let Some(place) = self.roots.iter().position(|root| Arc::ptr_eq(root, old)) else {
            return false;
        };
        let mut others = self.roots.iter().filter(|root| !Arc::ptr_eq(root, old));
        let is_sound = self.is_about(&new.certificate)
            && new.certificate.counts_roots_of(&old.certificate)
            && others.all(|other| !other.region.meets(&new.region));
        if is_sound {
            self.roots[place] = Arc::clone(new);
        }
        is_sound
    }

    pub fn regions(&self) -> Vec<&ExclusionRegion> {
        self.roots.iter().map(|root| &root.region).gather()
    }

    /// The number of the input's roots in the list, with their multiplicities.
    pub fn count(&self) -> usize {
        self.roots.iter().map(|root| root.certificate.roots_proved()).sum()
    }

    /// Whether the list has as many roots as the bound allows, so that the system has no other complex root.
    pub fn meets(&self, bound: &ProvedBound) -> bool {
        bound.system == self.system && self.count() == bound.get().value
    }
}

impl Certificate {
    /// How many isolated roots of the input the enclosure is proved to hold, with their multiplicities.
    fn roots_proved(&self) -> usize {
        match self.claim() {
            Claim::Exact => self.multiplicity(),
            _ => self.isolation().map_or(0, |isolation| isolation.count()),
        }
    }

    /// Whether both certificates count the same roots: the counts and the centres are equal, and this one's outer
    /// polydisc contains the other's inner one.
    pub(crate) fn counts_roots_of(&self, other: &Self) -> bool {
        self.isolation().zip(other.isolation()).is_some_and(|(own, other)| {
            own.count() == other.count()
                && own.center() == other.center()
                && own
                    .radii()
                    .iter()
                    .zip(other.smallest_radii())
                    .all(|(outer, inner)| inner <= outer)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analyzer::Analyzer;

    fn certificate(system: &System, near: f64) -> Certificate {
        Analyzer::auto().isolate(true).certify(system, &[near]).unwrap().certificate().clone()
    }

    #[test]
    fn a_root_is_listed_once_and_only_for_its_own_system() {
        let [system, other] = ["x^2 - 2", "x^2 - 3"].map(|text| text.parse::<System>().unwrap());
        let mut list = RootList::new(&system);
        let [first, again, second] =
            [1.41, 1.42, -1.41].map(|near| list.entry_for(&certificate(&system, near)).unwrap());
        assert_eq!([list.add(&first), list.add(&again)], [Ok(()), Err(0)]);
        assert!(list.count() == 1 && !list.replace(&first, &second));
        assert!(list.add(&second).is_ok() && list.count() == 2);
        assert!(list.entry_for(&certificate(&other, 1.73)).is_none());
    }
}
