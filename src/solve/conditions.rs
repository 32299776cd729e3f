//! Which of the roots that a search has found meet the inequalities. The kernel gives each verdict.

use super::Query;
use super::certifier::Certifier;
use super::examination::DIGITS_IN_DOUBT;
use super::known::Known;
use super::solution::Findings;
use crate::Result;
use crate::kernel::{Certificate, Claim, Position, Verdict};
use crate::runtime::{Control, Gather};
use crate::system::{Condition, System};

/// What is proved of all conditions at a root. Where its enclosure does not decide one, the root is proved again: to more
/// digits, and then as an exact zero of the condition's formula.
pub(crate) fn verdict(
    root: &Certificate,
    conditions: &[Condition],
    certifier: Certifier,
    control: &Control,
) -> Verdict {
    let at_once: Vec<Verdict> =
        conditions.iter().map(|condition| root.verdict_on(condition)).gather();
    let least = at_once.iter().copied().min().unwrap_or(Verdict::Holds);
    if least != Verdict::Undecided || root.claim() != Claim::Exact || root.system().has_intervals()
    {
        return least;
    }
    let again = |system: &System, digits: Option<usize>| {
        Some(
            certifier
                .certify(system, &root.best_point(), digits, &control.for_attempt())
                .ok()?
                .certificate,
        )
    };
    let sharper = again(root.system(), Some(DIGITS_IN_DOUBT));
    let closer_look = |condition: &Condition| {
        let by = |other: &Certificate| {
            Some(root.verdict_by(other, condition)).filter(|&verdict| verdict != Verdict::Undecided)
        };
        let on_boundary =
            || by(&again(&root.system().joined_with(&condition.formula).ok()?, None)?);
        sharper.as_ref().and_then(by).or_else(on_boundary).unwrap_or(Verdict::Undecided)
    };
    let doubtful = conditions.iter().zip(at_once).filter(|pair| pair.1 == Verdict::Undecided);
    doubtful.map(|pair| closer_look(pair.0)).min().unwrap_or(least)
}

/// Drops the roots that fail a condition, and marks as on the edge those that may. Given roots are left to their verifier.
pub(super) fn apply(query: Query, findings: &mut Findings) -> Result<()> {
    let Query { conditions, certifier, workers, .. } = query;
    if conditions.is_empty() {
        return Ok(());
    }
    let enclosing = |known: &Known| {
        known.found.for_family.clone().unwrap_or_else(|| known.found.certificate.clone())
    };
    let roots: Vec<Certificate> = findings.roots.iter().map(enclosing).gather();
    let verdicts =
        workers.map(&roots, &|root, control| verdict(root, conditions, certifier, control));
    // A search that was stopped has no time left for a closer look.
    let at_once =
        |root: &Certificate| conditions.iter().map(|condition| root.verdict_on(condition)).min();
    let verdicts =
        workers.optional(verdicts)?.unwrap_or_else(|| roots.iter().filter_map(at_once).gather());
    let mut verdicts = verdicts.into_iter();
    findings.roots.retain_mut(|known| {
        let verdict = verdicts.next();
        if verdict == Some(Verdict::Undecided) {
            known.position = Position::OnTheEdge;
        }
        known.is_given || verdict != Some(Verdict::Fails)
    });
    Ok(())
}
