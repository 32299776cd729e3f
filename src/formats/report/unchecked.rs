//! What a report states that the verifier does not prove again.

use super::{Entry, Search};
use crate::kernel::Claim;

/// A line names this many entries at most.
const NAMED: usize = 8;

type Applies = fn(&Entry) -> bool;

const OF_ENTRIES: [(&str, Applies); 13] = [
    ("the numbers that are not marked as proved", |entry| {
        entry.has_geometry() && !entry.has_proved_geometry()
    }),
    ("the point", |entry| {
        !entry.point.is_empty() && entry.certificate.is_none() && !entry.has_proved_geometry()
    }),
    ("the structure or `real`, which has no certificate", |entry| {
        let multiplicity = entry.multiplicity.filter(|_| !entry.has_proved_geometry());
        let has_structure =
            entry.hilbert.is_some() || multiplicity.or(entry.depth).or(entry.breadth).is_some();
        entry.certificate.is_none() && (has_structure || entry.real == Some(true))
    }),
    ("the multiplicity under the claim `deflated`", |entry| {
        is_deflated(entry) && entry.isolation.is_none()
    }),
    ("the Hilbert function under the claim `deflated`", is_deflated),
    ("the primal basis", |entry| entry.basis.len() > 1),
    ("the dual basis", |entry| !entry.dual_basis.is_empty()),
    ("the system under `system`", |entry| entry.system.is_some()),
    ("`same_as`", |entry| entry.same_as.is_some()),
    ("`same_pose_as`", |entry| entry.same_pose_as.is_some()),
    ("the status `not_a_root`", |entry| entry.status == "not_a_root"),
    ("the status `not_isolated`", |entry| entry.status == "not_isolated"),
    ("the dimension", |entry| entry.dimension.is_some()),
];

fn is_deflated(entry: &Entry) -> bool {
    entry.certificate.as_ref().is_some_and(|saved| saved.claim == Claim::Deflated)
}

/// One line for each kind of statement, with the entries that make it.
pub(super) fn of_report(entries: &[Entry], search: &Search, has_conditions: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for (what, applies) in OF_ENTRIES {
        let numbers = (1..).zip(entries).filter(|(_, entry)| {
            applies(entry) || entry.singular_point.as_deref().is_some_and(applies)
        });
        let mut numbers: Vec<String> =
            numbers.map(|(number, _): (usize, _)| number.to_string()).collect();
        if numbers.len() > NAMED {
            let rest = format!("and {} more", numbers.len() - NAMED);
            numbers.splice(NAMED.., [rest]);
        }
        match &numbers[..] {
            [] => {}
            [number] => lines.push(format!("{what}, in entry {number}")),
            _ => lines.push(format!("{what}, in entries {}", numbers.join(", "))),
        }
    }
    if search.complete != Some(true) && *search != Search::default() {
        lines.push("that the entries are distinct and lie in the box".into());
        lines.push("that all other roots lie in the unresolved boxes".into());
    }
    if has_conditions && search.complete != Some(true) {
        lines.push("that the entries meet the inequalities".into());
    }
    let is_bound_proved = search.complete == Some(true)
        && search.sides.is_none()
        && search.tolerance.is_none()
        && !has_conditions;
    let of_census = [
        ("the bound", search.bound.is_some() && !is_bound_proved),
        ("the doubts about rounding", search.doubts.is_some() || search.near_misses.is_some()),
        ("what became of the paths", search.paths.is_some()),
        ("the sets", search.sets.as_ref().is_some_and(|sets| !sets.is_empty())),
    ];
    lines.extend(of_census.into_iter().filter(|line| line.1).map(|line| line.0.into()));
    lines
}
