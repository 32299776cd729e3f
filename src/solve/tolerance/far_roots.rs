//! A complete list of the input's complex roots may lack roots of nearby systems, which can come in from infinity.

use crate::Result;
use crate::kernel::{Certificate, CountBoundKind, Position, RootList, chart_at_infinity};
use crate::runtime::{Control, Gather, Progress};
use crate::scalar::{Range, Rational, log2_largest};
use crate::solve::known::Known;
use crate::solve::solution::Findings;
use crate::solve::subdivision::is_free_of_roots;
use crate::solve::unresolved::{Cause, Reason};
use crate::solve::{Query, bound_of_kind};
use crate::system::System;

/// A cube around the real roots is sought with 2 to these powers times the size of the listed ones as its radius.
const LOG2_MARGINS: [isize; 3] = [2, 8, 20];
/// The steps of subdivision that one chart at infinity may take.
const STEPS_IN_A_CHART: usize = 2000;
/// A larger cube would pass the range that a box may have.
const LOG2_LARGEST_RADIUS: isize = 990;

/// The findings of a search for complex roots, which stay complete only if they hold each real root of the family too.
pub(in crate::solve) fn confirmed_for_family(
    query: Query,
    family: &System,
    mut findings: Findings,
) -> Result<Findings> {
    if !findings.is_complete {
        return Ok(findings);
    }
    let is_confirmed = |findings: &Findings| {
        Ok(has_same_bound(query, family, findings)? || has_no_other_real_root(query, findings)?)
    };
    let reason = match is_confirmed(&findings) {
        Ok(true) => return Ok(findings),
        Ok(false) => Reason::new(
            Cause::Unbounded,
            "the input has no other root, but a system within the tolerance may have one far out; give a bounded box",
        ),
        Err(error) => Reason::of_search(error, query.workers.keeps_partial)?,
    };
    findings.is_complete = false;
    findings.unresolved.push(reason.for_box(query.whole_region()));
    Ok(findings)
}

/// Whether the bound that the list meets holds for every system of the family.
fn has_same_bound(query: Query, family: &System, findings: &Findings) -> Result<bool> {
    let bound =
        findings.census.bound.filter(|bound| bound.kind != CountBoundKind::StandardMonomials);
    let Some(bound) = bound else { return Ok(false) };
    let own =
        query.workers.run(|control| bound_of_kind(family, bound.kind, bound.value, control))?;
    Ok(own.is_some_and(|own| own.get() == bound))
}

/// Whether subdivision around the listed roots meets no other.
fn has_no_other_real_root(query: Query, findings: &Findings) -> Result<bool> {
    let roots = findings.roots.iter().filter_map(|known| known.found.for_family.as_ref());
    let roots: Vec<&Certificate> = roots.gather();
    let real = real_roots(Query { given: Some(&roots), ..query }, findings)?;
    Ok(real.is_some_and(|real| real.roots.iter().all(|known| known.is_given)))
}

/// The findings of a search for the complex roots of square combinations, made complete if two separate searches allow that:
/// one for the real roots of the family, and one for the complex roots of the `input` as it is written.
///
/// The combinations of rounded equations often have roots so far out that no enclosure holds them for the whole family.
pub(in crate::solve) fn completed_in_parts(
    query: Query,
    input: &System,
    mut complex: Findings,
) -> Result<Findings> {
    let both = || -> Result<Option<[Findings; 2]>> {
        let Some(real) = real_roots(query, &complex)? else { return Ok(None) };
        let input = query.workers.run(|control| input.independent(1, control))?;
        let certifier = query.certifier.with_tolerance(None);
        let as_written = Query::new(&input, None, certifier, query.workers).in_complex_space()?;
        Ok(as_written.is_complete.then_some([real, as_written]))
    };
    let Some([mut real, as_written]) = query.workers.optional(both())?.flatten() else {
        return Ok(complex);
    };
    // The real search has the entries that may hold a real root, so only the others are taken from the complex one.
    let space = vec![Range::whole_line(); input.variables().len()];
    let is_not_real = |known: &Known| {
        known.region().is_some_and(|region| region.position(&space) == Position::Outside)
    };
    let all = real.roots.iter().chain(complex.roots.iter().filter(|known| is_not_real(known)));
    let enclosing: Vec<&Certificate> =
        all.filter_map(|known| known.found.for_family.as_ref()).gather();
    let mut list = RootList::new(query.listed_system());
    let are_distinct = enclosing
        .iter()
        .all(|root| list.entry_for(root).is_some_and(|entry| list.add(&entry).is_ok()));
    let is_enclosed =
        |own: &Known| enclosing.iter().any(|all| all.encloses_roots_of(&own.found.certificate));
    if !are_distinct || !as_written.roots.iter().all(is_enclosed) {
        return Ok(complex);
    }
    real.roots.extend(complex.roots.extract_if(.., |known| is_not_real(known)));
    for known in &mut real.roots {
        known.position = Position::Inside;
    }
    Ok(Findings { sides: None, ..real })
}

/// The complete list of the family's real roots, if they can be bounded. `complex` shows how large they are.
fn real_roots(query: Query, complex: &Findings) -> Result<Option<Findings>> {
    let Some(sides) = bounded_sides(query, complex)? else { return Ok(None) };
    let real = query.in_bounded_box(&sides)?;
    if !real.is_complete {
        // If the call has been stopped, that is the reason to give.
        query.workers.report(Progress::Working)?;
    }
    Ok(real.is_complete.then_some(real))
}

/// A bounded part of the query's region that is proved to hold all real roots of the family there.
pub(in crate::solve) fn bounded_sides(
    query: Query,
    complex: &Findings,
) -> Result<Option<Vec<Range>>> {
    let tested = query.tested_system();
    if !tested.is_polynomial() || !tested.is_real() || !query.system.is_square() {
        return Ok(None);
    }
    let roots = complex.roots.iter().filter_map(|known| known.found.for_family.as_ref());
    let size = log2_largest(roots.flat_map(Certificate::point)).max(0.0) as isize;
    let Some(radius) = query.workers.run(|control| radius_of_real_roots(tested, size, control))?
    else {
        return Ok(None);
    };
    // A side that lies wholly beyond the radius shrinks to its nearest end.
    let part = |[lo, hi, ..]: [Rational; 4]| {
        let [lo, hi] =
            [-radius.clone(), radius.clone()].map(|end| end.clamp(lo.clone(), hi.clone()));
        Range { lo, hi }
    };
    Ok(Some(query.whole_region().into_iter().map(part).gather()))
}

/// A bound on each coordinate of each real root, if the system is proved to have none near infinity.
fn radius_of_real_roots(
    system: &System,
    log2_size: isize,
    control: &Control,
) -> Result<Option<Rational>> {
    let n = system.variables().len();
    let charts: Vec<System> = (0..n).map(|k| chart_at_infinity(system, k)).gather::<Result<_>>()?;
    for margin in LOG2_MARGINS {
        let exponent = (log2_size + margin).min(LOG2_LARGEST_RADIUS);
        let is_empty = |(far, chart): (usize, &System)| {
            let side = |k: usize| {
                let radius = Rational::power_of_two(if k == far { -exponent } else { 0 });
                Range::around(&Rational::default(), &radius)
            };
            is_free_of_roots(chart, &(0..n).map(side).gather::<Vec<_>>(), STEPS_IN_A_CHART)
        };
        if charts.iter().enumerate().all(is_empty) {
            return Ok(Some(Rational::power_of_two(exponent)));
        }
        control.check_time()?;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn circles_are_bounded_and_parallel_parabolas_are_not() {
        let limits = Default::default();
        let radius = |text: &str| {
            let family = text.parse::<System>().unwrap().within(1e-9);
            radius_of_real_roots(&family, 0, &Control::new(&limits)).unwrap()
        };
        assert_eq!(radius("x^2 + y^2 - 1; (x - 1)^2 + (y - 1)^2 - 1"), Some(4.into()));
        assert_eq!(radius("x^2 + y^2 - 10000; x - y"), Some(256.into()));
        assert_eq!(radius("y - x^2; y - x^2 - x + 1"), None);
    }
}
