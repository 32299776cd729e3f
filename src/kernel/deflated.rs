//! The claim `deflated`, and `exact` for a simple root: Rump's test on the deflated system.

use super::balanced::{largest_bound, times_unit};
use super::claim::ProofRoute;
use super::rump::{self, InverseLimits, Inverses, Outcome, Samples};
use super::witness::{Values, Witness, forms_of, stated_staircase};
use super::{Findings, Statement, as_rejection, rejected, require};
use crate::Result;
use crate::deflate::{Deflation, Evaluator, SquareSystem};
use crate::local::Table;
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Enclosure, Number};
use crate::system::{Monomial, System};

#[inline(never)]
pub(super) fn check<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    system: &System,
    statement: &Statement,
    inverses: Inverses,
    control: &Control,
) -> Result<Outcome<Findings>> {
    let by = |is_plain| test(arithmetic, system, statement, inverses, is_plain, control);
    let is_of_input = statement.witness.is_of_input(system);
    if !is_of_input || !system.has_intervals() {
        return by(is_of_input);
    }
    // The width of a box for interval coefficients is part of the answer, so the search for one takes the tighter test,
    // with the full Taylor shift and the dense inverse. A box that is already stated gets the quicker test first.
    if matches!(inverses, Inverses::Both)
        && let proved @ Outcome::Proved(_) = by(true)?
    {
        return Ok(proved);
    }
    by(false)
}

/// If the test `is_plain`, the witness must be of the input, and only values and first derivatives are computed.
#[inline(never)]
fn test<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    system: &System,
    statement: &Statement,
    inverses: Inverses,
    is_plain: bool,
    control: &Control,
) -> Result<Outcome<Findings>> {
    let Witness::Rump { point, basis, dual, rows, radii } = &statement.witness else {
        return Err(rejected("the witness names no deflation"));
    };
    let are_positive = radii.iter().all(|&radius| radius > 0.0 && radius.is_finite());
    require(are_positive, "a radius of the witness is not positive")?;
    let n = point.len();
    let deflation = (!is_plain)
        .then(|| stated_deflation(system, point, basis, dual, rows, control))
        .transpose()?;
    let sides: Vec<Number> = statement.sides.iter().cloned().map(Number::from_ranges).gather();
    let mut unknowns = arithmetic.convert(&sides)?;
    if !system.is_polynomial() {
        // Rump's test needs the equations to be analytic on all of the box.
        system
            .lifted(&arithmetic.convert(system.coefficients())?, &unknowns)
            .map_err(as_rejection)?;
    }
    unknowns.extend(radii.iter().map(|&radius| E::symmetric(radius)));
    let mut center: Vec<E::Point> = arithmetic.convert(point)?.iter().map(E::midpoint).gather();
    center.resize(unknowns.len(), E::zero().midpoint());
    let samples = match &deflation {
        Some(deflation) => {
            let evaluator = Evaluator::deflated(arithmetic, deflation, true)?;
            require(unknowns.len() == evaluator.dimension(), "the radii do not fit the rows")?;
            Samples::of(&evaluator, &center, &unknowns)?
        }
        None => Samples::of_input(arithmetic, system, &center, &unknowns)?,
    };
    // With no ε, the deflated system is the input.
    let is_input = radii.is_empty() && basis.len() == 1;
    let inverses = if is_plain { inverses } else { Inverses::Dense };
    let solution = match rump::test(
        arithmetic,
        samples,
        inverses,
        Some(InverseLimits { control, full_columns: n }),
    )? {
        Outcome::Proved(solution) => solution,
        Outcome::Needs(radii) => return Ok(Outcome::Needs(radii)),
        Outcome::Hopeless => return Ok(Outcome::Hopeless),
    };
    let root: Option<Vec<Number>> = solution[..n].iter().map(E::hull).gather();
    // The added term leaves a margin for the verifier's rounding errors.
    let rounding = times_unit(&E::symmetric(arithmetic.epsilon()), -arithmetic.excess_bits());
    let with_room =
        |(value, &radius): (&E, &f64)| value.clone() + rounding.clone() * E::symmetric(radius);
    let simple = Table::new(n);
    let staircase =
        deflation.as_ref().map_or(&simple.staircase, |deflation| &deflation.staircase).clone();
    Ok(Outcome::Proved(Findings {
        change: Some(simple),
        root: root.ok_or_else(|| rejected("the box is unbounded"))?,
        perturbation: largest_bound(arithmetic, solution[n..].iter().zip(radii).map(with_room))?,
        ..Findings::exact(
            if is_input { ProofRoute::Rump } else { ProofRoute::Deflation },
            staircase,
            point.clone(),
        )
    }))
}

fn are_distinct(rows: &[(usize, usize)]) -> bool {
    let mut sorted = rows.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

pub(crate) fn stated_deflation(
    system: &System,
    point: &[Number],
    basis: &[Monomial],
    dual: &Values<Number>,
    rows: &[(usize, usize)],
    control: &Control,
) -> Result<Deflation> {
    let (n, equations) = (point.len(), system.equation_count());
    let staircase = stated_staircase(n, basis, control)?;
    let expansion = system.expansion(staircase.depth())?;
    let is_distinct = are_distinct(rows);
    require(
        rows.len() == n
            && is_distinct
            && rows.iter().all(|&(i, e)| i < basis.len() && e < equations),
        "the chosen rows do not fit",
    )?;
    // Λᵢ has at most the order of bᵢ. So the first is evaluation, and a solution is a root.
    let is_valid = |(monomial, form): &(Monomial, Vec<(usize, Number)>)| {
        let reaches = |i: usize| basis.get(i).is_some_and(|b| b.degree() >= monomial.degree());
        form.iter().all(|entry| reaches(entry.0))
    };
    require(dual.iter().all(is_valid), "a dual element has a higher order than its monomial")?;
    // Each ε enters one equation for each divisor of its monomial.
    let divisors = basis
        .iter()
        .map(|b| b.powers().map(|power| power.1 as usize + 1).product::<usize>())
        .sum::<usize>();
    let is_input = basis.len() == 1 && equations == n;
    control.check_matrix::<[f64; 8]>(
        equations,
        if is_input { 1 } else { divisors + n * basis.len() },
    )?;
    let forms = forms_of(
        expansion.monomials()[..expansion.count_up_to(staircase.depth())].iter(),
        basis,
        dual,
    );
    Ok(Deflation::stated(system, point.to_vec(), staircase, forms, rows.to_vec()))
}
