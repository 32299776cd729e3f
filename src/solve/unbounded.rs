//! The real roots in a box with unbounded sides.
//!
//! Those of an algebraic system are among all its complex roots. Any other system, and one for which that search fails,
//! is searched in a bounded part of the box, beyond which interval arithmetic may show that it has no root.

use super::Query;
use super::known::Known;
use super::solution::Findings;
use super::tolerance::bounded_sides;
use super::unresolved::{Cause, Reason};
use crate::kernel::{Position, around, fails_far_out, has_no_root_far_out};
use crate::runtime::Gather;
use crate::scalar::{Interval, Range, Rational};
use crate::system::{Condition, System};
use crate::{Error, Result};

/// A tail is tested from 2 to each of these powers times its variable's scale, and is cut off at the first that passes.
const EXCLUDED_FROM: [i32; 12] = [1, 2, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256];
/// A tail that is never excluded is searched up to 2 to these powers times the scale, one after another. The last is tried
/// only in one variable, since the cells of an oscillating system multiply with each.
const SEARCHED_TO: [i32; 3] = [5, 10, 15];
/// The search goes no further once this many roots lie in the outer half, since they then seem to go on for ever.
const RECURRING_ROOTS: usize = 3;
/// No side is cut off beyond 2 to this power, unless it starts there. It then stays within the range that a box may have.
const FARTHEST: f64 = 990.0;

pub(super) fn in_box(query: Query, sides: &[Range]) -> Result<Findings> {
    let tested = query.tested_system();
    let mut narrowed = without_empty_tails(
        &tested.without_exponential_factors(),
        query.conditions,
        sides,
        query.keeps_poles,
    );
    if tested.is_quotient_of_polynomials() {
        let can_subdivide = query.system.is_real() && query.system.equation_count() >= sides.len();
        match query.in_complex_space() {
            Ok(found) if found.is_complete || !can_subdivide || found.is_stopped() => {
                return Ok(found);
            }
            Ok(_) if narrowed.iter().all(Range::is_bounded) => {}
            Ok(found) if query.family.is_none() => return Ok(found),
            Ok(found) => match query.workers.optional(bounded_sides(query, &found))?.flatten() {
                Some(bounded) => narrowed = bounded,
                None => return Ok(found),
            },
            Err(Error::Limit(_)) if can_subdivide => {}
            Err(error) => return Err(error),
        }
    }
    let mut findings = in_growing_box(query, &narrowed)?;
    for known in &mut findings.roots {
        known.position = known.region().map_or(known.position, |region| region.position(sides));
    }
    Ok(Findings { sides: Some(sides.to_vec()), ..findings })
}

/// The base-2 logarithm of the size from which a variable counts as far out.
fn log2_scale(system: &System, sides: &[Range], k: usize) -> f64 {
    let ends = [&sides[k].lo, &sides[k].hi].map(|end| end.to_f64().abs().log2());
    ends.into_iter()
        .filter(|size| size.is_finite())
        .fold(system.balance()[k].max(0.0), f64::max)
        .ceil()
}

/// One of the two ends of a side.
#[derive(Clone, Copy)]
enum End {
    Lower,
    Upper,
}

/// Each end of each of n sides.
fn ends(n: usize) -> impl Iterator<Item = (usize, End)> {
    (0..n).flat_map(|k| [(k, End::Lower), (k, End::Upper)])
}

/// The part of a side that stays and its tail, if this end is infinite and is cut off at 2 to this power.
fn cut(side: &Range, end: End, log2_distance: f64) -> Option<(Range, Range)> {
    let distance = Rational::power_of_two(log2_distance.min(FARTHEST) as isize);
    let (Range { lo, hi }, infinity) = (side.clone(), Range::infinity());
    match end {
        End::Lower if lo == -infinity.clone() => {
            let at = (-distance).min(hi.clone());
            Some((Range { lo: at.clone(), hi }, Range { lo, hi: at }))
        }
        End::Upper if hi == infinity => {
            let at = distance.max(lo.clone());
            Some((Range { lo, hi: at.clone() }, Range { lo: at, hi }))
        }
        _ => None,
    }
}

/// The box without the tails that are proved to hold no root that meets the conditions. Cutting one off may allow another.
fn without_empty_tails(
    system: &System,
    conditions: &[Condition],
    sides: &[Range],
    keeps_poles: bool,
) -> Vec<Range> {
    let mut narrowed = sides.to_vec();
    loop {
        let before = narrowed.clone();
        for (k, end) in ends(sides.len()) {
            let is_empty = |tail: &Range| {
                let mut slab: Vec<Interval> = narrowed.iter().map(around).gather();
                slab[k] = around(tail);
                has_no_root_far_out(system, &slab, k, keeps_poles)
                    || conditions.iter().any(|condition| fails_far_out(condition, &slab))
            };
            let cut_at = |power: i32| {
                cut(&narrowed[k], end, log2_scale(system, sides, k) + f64::from(power))
            };
            if let Some((rest, _)) =
                EXCLUDED_FROM.into_iter().filter_map(cut_at).find(|cut| is_empty(&cut.1))
            {
                narrowed[k] = rest;
            }
        }
        if narrowed == before {
            return narrowed;
        }
    }
}

/// Searches a bounded part of the box, and leaves the tails unresolved.
fn in_growing_box(query: Query, sides: &[Range]) -> Result<Findings> {
    let stages = &SEARCHED_TO[..SEARCHED_TO.len() - usize::from(sides.len() > 1)];
    let mut last = None;
    for &power in stages {
        let (core, tails) = cut_off(query.system, sides, power);
        let half = cut_off(query.system, sides, power - 1).0;
        let mut findings = query.in_bounded_box(&core)?;
        let is_outer = |known: &&Known| {
            known.region().is_some_and(|region| region.position(&half) == Position::Outside)
        };
        let goes_on = findings.is_complete
            && !tails.is_empty()
            && findings.roots.iter().filter(is_outer).count() < RECURRING_ROOTS;
        let reason = Reason::new(
            Cause::Unbounded,
            "it is not shown that no root lies this far out; a bounded box there is searched in full",
        );
        let bounds = |tail: Vec<Range>| {
            tail.into_iter().map(|Range { lo, hi }| [lo, hi, 0.into(), 0.into()]).gather()
        };
        findings.is_complete &= tails.is_empty();
        findings
            .unresolved
            .extend(tails.into_iter().map(|tail| reason.clone().for_box(bounds(tail))));
        // A stage that was stopped may have found less than the one before.
        last = [last, Some(findings)]
            .into_iter()
            .flatten()
            .max_by_key(|findings: &Findings| findings.roots.len());
        if !goes_on {
            break;
        }
    }
    Ok(last.expect("there is a stage"))
}

/// The bounded part within 2 to this power times each scale, and boxes that cover the rest.
fn cut_off(system: &System, sides: &[Range], power: i32) -> (Vec<Range>, Vec<Vec<Range>>) {
    let (mut core, mut tails) = (sides.to_vec(), Vec::new());
    for (k, end) in ends(sides.len()) {
        if let Some((rest, tail)) =
            cut(&core[k], end, log2_scale(system, sides, k) + f64::from(power))
        {
            core[k] = tail;
            tails.push(core.clone());
            core[k] = rest;
        }
    }
    (core, tails)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_empty_tail_lets_another_be_cut_off() {
        let system = "y - x - sin(x); exp(x) + exp(-x) - 5".parse().unwrap();
        let narrowed =
            without_empty_tails(&system, &[], &[Range::whole_line(), Range::whole_line()], false);
        for (side, root) in narrowed.iter().zip([1.567, 2.567]) {
            assert!(side.is_bounded() && side.lo.to_f64() < -root && side.hi.to_f64() > root);
        }
    }

    #[test]
    fn the_core_and_the_tails_cover_the_box() {
        let (core, tails) =
            cut_off(&"x; y".parse().unwrap(), &[Range::whole_line(), Range::whole_line()], 3);
        assert_eq!(core, vec![Range::around(&0.into(), &8.into()); 2]);
        for point in [[-9, 0], [9, -20], [0, 9], [8, -9], [100, 100]] {
            let holds = |tail: &Vec<Range>| {
                tail.iter().zip(point).all(|(side, x)| side.contains(&Range::point(x.into())))
            };
            assert!(tails.iter().any(holds), "{point:?}");
        }
    }
}
