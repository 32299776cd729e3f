//! A list of roots of one system that are proved to be pairwise distinct.

use std::sync::Arc;

use super::subdivision::{Equations, ExclusionRegion};
use super::{Certificate, Claim, ProvedBound, Side};
use crate::runtime::Gather;
use crate::scalar::{Number, Rational};
use crate::system::System;

/// A certificate of the list's system, with what it proves of its surroundings.
pub(crate) struct ProvedRoot {
    certificate: Certificate,
    region: ExclusionRegion,
}

impl ProvedRoot {
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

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
        Self { system: equations.input().clone(), equations: Some(equations), roots: Vec::new() }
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

    /// The entries that a new one may share a root with, if its count is proved to hold all their roots and more.
    pub fn members_of(&self, cluster: &ProvedRoot) -> Option<Vec<Arc<ProvedRoot>>> {
        let met = self.roots.iter().filter(|root| root.region.meets(&cluster.region));
        let members: Vec<Arc<ProvedRoot>> = met.cloned().gather();
        let count: usize = members.iter().map(|root| root.certificate.roots_proved()).sum();
        let is_counted =
            |root: &Arc<ProvedRoot>| cluster.certificate.polydisc_holds(&root.certificate);
        (count < cluster.certificate.roots_proved() && members.iter().all(is_counted))
            .then_some(members)
    }

    /// Whether a new entry overlaps a listed one, although neither is shown to hold the other's roots. Two overlapping
    /// entries with no count are taken for the same root. This only guides a search, and proves nothing.
    pub fn is_in_conflict(&self, new: &ProvedRoot) -> bool {
        let is_other = |old: &ProvedRoot| {
            let (old, new) = (&old.certificate, &new.certificate);
            let has_count = old.isolation().is_some() || new.isolation().is_some();
            has_count && !old.polydisc_holds(new) && !new.polydisc_holds(old)
        };
        self.roots.iter().any(|old| old.region.meets(&new.region) && is_other(old))
    }

    /// Adds a cluster in place of its [members](Self::members_of). Returns these; `None` if nothing has changed.
    pub fn merge(&mut self, cluster: &Arc<ProvedRoot>) -> Option<Vec<Arc<ProvedRoot>>> {
        let members = self.members_of(cluster).filter(|_| self.is_about(&cluster.certificate))?;
        self.roots.retain(|root| !members.iter().any(|member| Arc::ptr_eq(member, root)));
        self.roots.push(Arc::clone(cluster));
        Some(members)
    }

    pub fn regions(&self) -> Vec<&ExclusionRegion> {
        self.roots.iter().map(|root| &root.region).gather()
    }

    /// The number of the input's roots in the list, with their multiplicities.
    pub fn count(&self) -> usize {
        self.roots.iter().map(|root| root.certificate.roots_proved()).sum()
    }

    /// Whether the list has as many roots as the bound allows, so that the bound's system has no other complex root.
    /// That is the list's system, or a member of its family.
    pub fn meets(&self, bound: &ProvedBound) -> bool {
        self.count() == bound.get().value
            && (bound.system == self.system || self.system.has_member(&bound.system))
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

    /// Whether the other's roots lie in the outer polydisc of this count, and so are among those that it counts.
    fn polydisc_holds(&self, other: &Self) -> bool {
        let Some((count, sides)) = self.isolation().zip(other.enclosure()) else { return false };
        let holds = |((center, radius), side): ((&Number, &Rational), &Side)| {
            let [re, im] = (&Number::from_ranges(side.clone()) - center).part_sizes();
            &re * &re + &im * &im <= radius * radius
        };
        count.center().iter().zip(count.radii()).zip(&sides).all(holds)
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
    fn a_cluster_takes_the_place_of_its_own_members_only() {
        let system: System = "(x^2 - 2e-12)*(x - 1)".parse().unwrap();
        let cluster = Analyzer::auto().tolerance(1e-9).certify(&system, &[0.0]).unwrap();
        let mut list = RootList::new(&system);
        let [member, other] =
            [1.414e-6, 1.0].map(|near| list.entry_for(&certificate(&system, near)).unwrap());
        let cluster = list.entry_for(cluster.certificate()).unwrap();
        assert!(list.add(&member).is_ok() && list.add(&other).is_ok());
        assert!(Arc::ptr_eq(&list.merge(&cluster).unwrap()[0], &member) && list.count() == 3);
        assert!(list.merge(&cluster).is_none() && list.merge(&member).is_none());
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
