//! The roots of a system with more equations than variables: in a bounded box, or anywhere under a tolerance.
//!
//! Random combinations of the equations make a square system, whose roots are proved and isolated as usual. The cells are
//! tested with all equations. Each root that these do not reject must then be proved again, as a root of them all.
//! Under a tolerance that is a root of a nearby system, since measured data are never exactly consistent.

use super::Query;
use super::catalog::Catalog;
use super::certifier::{Certified, Certifier};
use super::known::Known;
use super::solution::Findings;
use super::subdivision::BranchAndPrune;
use super::tolerance::{completed_in_parts, with_rising_tolerance};
use super::unresolved::Reason;
use crate::Result;
use crate::kernel::{Certificate, RootList};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Range, Rational};
use crate::system::System;

pub(super) fn in_box(query: Query, sides: &[Range]) -> Result<Findings> {
    let Query { system, workers, .. } = query;
    let square = system.squared()?;
    let mut findings = BranchAndPrune::run(
        Query { system: &square, guard: Some(system), given: None, ..query },
        sides,
    )?;
    let candidates = std::mem::take(&mut findings.roots);

    let mut catalog = Catalog::new(Query { sides: Some(sides), ..query }, RootList::new(system))?;
    let examine = |candidate: &Known, control: &Control| {
        catalog.examine(&candidate.found.certificate.best_point(), control)
    };
    let mut stop = None;
    match workers.map(&candidates, &examine) {
        Ok(outcomes) => {
            for known in outcomes.into_iter().filter_map(|outcome| outcome.ok().flatten()) {
                catalog.add(known, workers.limits)?;
            }
        }
        Err(error) => stop = Some(Reason::of_search(error, workers.keeps_partial)?),
    }
    for candidate in candidates.iter().map(|candidate| &candidate.found.certificate) {
        if !catalog.roots.iter().any(|known| candidate.has_root_of(&known.found.certificate)) {
            let reason = stop.clone().unwrap_or_else(|| Reason::of_nearby_root(candidate.point()));
            findings.leave_open(candidate, reason);
        }
    }
    Ok(Findings {
        system: system.clone(),
        roots: catalog.into_listed(findings.is_complete),
        ..findings
    })
}

/// The square combinations of the family enclose its roots, so an entry stands even if the input has no root there.
pub(super) fn of_family(query: Query, family: &System) -> Result<Findings> {
    let Query { system, certifier, workers, .. } = query;
    let (square, combinations) = (system.squared()?, family.squared_like(system)?);
    let of_square =
        Query { system: &square, family: Some(&combinations), guard: Some(family), ..query };
    let mut findings = of_square.run()?;
    if query.sides.is_none() && !findings.is_complete && !findings.is_stopped() {
        findings = completed_in_parts(of_square, system, findings)?;
    }
    let mut candidates = std::mem::take(&mut findings.roots);
    if let Some(paths) = &mut findings.census.paths {
        let kept = candidates.iter().map(|known| known.found.certificate.multiplicity()).sum();
        paths.extraneous += paths.to_roots.saturating_sub(kept);
        paths.to_roots = paths.to_roots.min(kept);
    }
    findings.roots.extend(candidates.extract_if(.., |known| known.is_given));

    let certify = |known: &Known, control: &Control| {
        root_of_all_equations(system, certifier, &known.found, control)
    };
    let (outcomes, reason) = match workers.map(&candidates, &certify) {
        Ok(outcomes) => (outcomes, Reason::of_wide_coefficients()),
        Err(error) => {
            (vec![None; candidates.len()], Reason::of_search(error, workers.keeps_partial)?)
        }
    };
    for (mut known, outcome) in candidates.into_iter().zip(outcomes) {
        match (outcome, &known.found.for_family) {
            (Some(found), _) => {
                known.found = found;
                findings.roots.push(known);
            }
            (None, Some(enclosing)) => findings.leave_open(enclosing, reason.clone()),
            // With no enclosure it lies in an unresolved box already.
            (None, None) => {}
        }
    }
    Ok(Findings { system: system.clone(), ..findings })
}

/// The root of a system near the input, at a root of the square combinations.
fn root_of_all_equations(
    system: &System,
    certifier: Certifier,
    square: &Certified,
    control: &Control,
) -> Option<Certified> {
    let (start, for_family) = (square.certificate.best_point(), square.for_family.clone());
    let mut roots = with_rising_tolerance(certifier)
        .filter_map(|certifier| certifier.certify(system, &start, None, control).ok())
        .filter(|own| for_family.as_ref().is_none_or(|all| all.surrounds(&own.certificate)));
    // Up to breadth one, random combinations keep the multiplicity. A lower one is then that of a part of the cluster.
    let is_whole = |own: &Certified| {
        own.certificate.multiplicity() >= square.certificate.multiplicity()
            || own.certificate.hilbert().get(1) > Some(&1)
    };
    let first = roots.next()?;
    let own = if is_whole(&first) { first } else { roots.find(is_whole).unwrap_or(first) };
    Some(Certified { for_family, ..own })
}

impl Findings {
    /// Makes the place of a certificate's roots an unresolved box.
    fn leave_open(&mut self, root: &Certificate, reason: Reason) {
        let place = root.root_enclosure().unwrap_or_else(|| root.place());
        self.unresolved.push(reason.for_box(place.iter().map(shortened).gather()));
        self.is_complete = false;
    }
}

/// The bounds of a number, rounded outward to the digits of a float.
fn shortened(side: &Number) -> [Rational; 4] {
    let [re, im] = side.ranges().map(|part| part.rounded(f64::DIGITS as usize + 2));
    [re.lo, re.hi, im.lo, im.hi]
}
