//! The real roots in a bounded box of a system with more equations than variables.
//!
//! Random combinations of the equations make a square system, whose roots are proved and isolated as usual. The cells are
//! tested with all equations. Each root that these do not reject must then be proved again, as a root of them all.

use super::Query;
use super::catalog::{Catalog, Known};
use super::solution::Findings;
use super::subdivision::BranchAndPrune;
use super::unresolved::Reason;
use crate::Result;
use crate::kernel::RootList;
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Range, Rational};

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
            let place = candidate.root_enclosure().unwrap_or_else(|| candidate.place());
            let reason = stop.clone().unwrap_or_else(|| Reason::of_nearby_root(candidate.point()));
            findings.unresolved.push(reason.for_box(place.iter().map(shortened).gather()));
            findings.is_complete = false;
        }
    }
    Ok(Findings {
        system: system.clone(),
        roots: catalog.into_listed(findings.is_complete),
        ..findings
    })
}

/// The bounds of a number, rounded outward to the digits of a float.
fn shortened(side: &Number) -> [Rational; 4] {
    let [re, im] = side.ranges().map(|part| part.rounded(f64::DIGITS as usize + 2));
    [re.lo, re.hi, im.lo, im.hi]
}
