//! Proving again that a saved list of roots is complete.
//!
//! The report holds no subdivision, so the box is subdivided again around the roots that are verified.

use super::saved::Reader;
use super::{Entry, Search};
use crate::kernel::{Certificate, Claim, Position, RootList};
use crate::linalg::Backends;
use crate::pipeline::{Automatic, Settings};
use crate::runtime::{Limits, Workers};
use crate::scalar::{Number, Range, Rounding};
use crate::solve::{Certifier, find_other_root, in_words, real_box, run_search};
use crate::system::System;
use crate::{Error, Result};

/// The verdict names the box with these digits, rounded inward so that it stays true.
const SHOWN_DIGITS: usize = 30;

fn rejected<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Rejected(reason.into()))
}

/// `proved` has the root of each entry, if that is verified. With a `guard`, the list is one of singular
/// points: the roots of the square `system` that also solve the guard.
#[inline]
pub(super) fn prove(
    system: &System,
    guard: Option<&System>,
    search: &Search,
    entries: &[Entry],
    proved: &[Option<Certificate>],
    limits: &Limits,
) -> Result<String> {
    if search.unresolved.as_ref().is_some_and(|boxes| !boxes.is_empty()) {
        return rejected("the report has unresolved boxes");
    }
    let (mut roots, mut list) = (Vec::new(), RootList::new(system));
    for (root, number) in proved.iter().zip(1..) {
        let Some((root, entry)) =
            root.as_ref().and_then(|root| Some((root, list.entry_for(root)?)))
        else {
            return rejected(format!("entry {number} does not prove a root of the input"));
        };
        if let Err(other) = list.add(&entry) {
            return rejected(format!("entries {} and {number} may be the same root", other + 1));
        }
        roots.push(root);
    }
    let Some(stated) = &search.sides else {
        let flaw = "there is no box, and the entries are not as many roots as the degree of one polynomial";
        return if guard.is_none() && list.has_all_complex_roots() {
            Ok("The polynomial has no other complex root.".into())
        } else {
            rejected(flaw)
        };
    };
    let reader = Reader::new(limits);
    let sides: Vec<Range> =
        stated.iter().map(|[lo, hi]| reader.range(lo, hi)).collect::<Result<_>>()?;
    let number = |side: &Range| Number::from_ranges([side.clone(), Range::default()]);
    real_box(system, &sides.iter().map(number).collect::<Vec<_>>())?;
    for ((region, entry), number) in list.regions().into_iter().zip(entries).zip(1..) {
        match region.position(&sides) {
            Position::Inside => {}
            Position::OnTheEdge if entry.may_be_outside == Some(true) => {}
            _ => return rejected(format!("entry {number} is not proved to lie in the box")),
        }
    }
    has_no_others(system, guard, &sides, &roots, limits)?;
    let side = |(name, Range { lo, hi }): (&String, &Range)| {
        let (lo, hi) = (
            lo.to_decimal(SHOWN_DIGITS, Rounding::Up),
            hi.to_decimal(SHOWN_DIGITS, Rounding::Down),
        );
        format!("{name} ∈ [{lo}, {hi}]")
    };
    let place: Vec<String> = system.variables().iter().zip(&sides).map(side).collect();
    let place = place.join(", ");
    Ok(match (guard, &roots[..]) {
        (None, _) => format!("The system has no other real root with {place}."),
        (_, []) => format!("There is no real singular point with {place}."),
        _ => {
            let places: Vec<String> = roots.iter().map(|root| place_of(root)).collect();
            format!("Each real singular point with {place} is {}.", places.join(", or "))
        }
    })
}

/// A cluster may hold several singular points, or none.
fn place_of(root: &Certificate) -> String {
    let point: Vec<String> = root.point().iter().map(Number::to_string).collect();
    match root.isolation().filter(|_| root.claim() != Claim::Exact) {
        Some(cluster) => format!(
            "within {} of ({})",
            cluster.smallest_radius().to_exact_decimal(),
            point.join(", ")
        ),
        None => format!("the one at ({})", point.join(", ")),
    }
}

#[inline]
fn has_no_others(
    system: &System,
    guard: Option<&System>,
    sides: &[Range],
    roots: &[&Certificate],
    limits: &Limits,
) -> Result<()> {
    // The search finds again the roots just outside the box, whose exclusion regions reach into it.
    let search = |certifier: Certifier, workers: &Workers| {
        find_other_root(system, guard, sides, roots, certifier, workers)
    };
    let settings = Settings { limits: limits.clone(), ..Settings::default() };
    let (findings, _) = run_search(Automatic, Backends::fastest(), &settings, &search)?;
    if let Some(other) = findings.roots.get(roots.len()) {
        return rejected(format!(
            "the list lacks a root near {}",
            in_words(other.found.certificate.point())
        ));
    }
    match findings.unresolved.first() {
        _ if findings.is_complete => Ok(()),
        rest => rejected(format!(
            "a part of the box stays open: {}",
            rest.map_or("", |rest| &rest.reason)
        )),
    }
}
