//! Every root in a box, or of one polynomial. What is complete is decided in `paving`, not here.
//!
//! | file | decides |
//! | --- | --- |
//! | `search` | the rounds: a step of the paving, and then new roots |
//! | `cells`, `groups` | which open cells hang together |
//! | `scouting`, `descent`, `starts` | from which points a root is analysed |
//! | `catalog` | which roots are new, where they lie, and how much their counts may cost |
//! | `failures`, `leftovers` | which cells are given up, and the few boxes that stand for them |
//! | `plane`, `aberth`, `square_free` | the starts for one polynomial with no box |
//! | `flat` | the same starts, for `certify` beside a high multiple root |

mod catalog;
mod solution;
mod subdivision;
mod univariate;
mod unresolved;

pub(crate) use catalog::{Analyse, Found, in_words};
pub(crate) use solution::Findings;
pub use solution::Solution;
pub(crate) use subdivision::{
    Diagnosis, Effort, Orthogonal, Piece, Place, Stepper, place_of_point, place_of_structure,
    pulled_into_box, step_cost, within_box,
};
pub(crate) use univariate::{coefficients, guesses_of, in_plane};
pub use unresolved::{Cause, Unresolved};

use crate::geometry::{gradient, tangent};
use crate::kernel::Certificate;
use crate::runtime::{Control, Gather, Workers};
use crate::scalar::{Number, Precision, Range, Rational};
use crate::system::{Polynomial, System};
use crate::{Error, Result};
use subdivision::BranchAndPrune;

/// Widths and their sums must be floats.
const LARGEST_END: f64 = 1e300;

/// The sides of a real box for this system.
pub(crate) fn real_box(system: &System, sides: &[Number]) -> Result<Vec<Range>> {
    let variables = system.variables();
    if sides.len() != variables.len() {
        return Err(Error::Invalid(format!(
            "the box has {} side(s), and the system {} variable(s): {:.200}",
            sides.len(),
            variables.len(),
            variables.join(", ")
        )));
    }
    let side = |(side, name): (&Number, &String)| {
        let [range, _] = side.ranges();
        let flaw = match range.lo.abs().max(range.hi.abs()) {
            _ if !side.is_real() => "is not real",
            size if size > Rational::from_f64(LARGEST_END) => "reaches beyond 1e300",
            _ => return Ok(range),
        };
        Err(Error::Invalid(format!("the side of the box for `{name}` {flaw}")))
    };
    sides.iter().zip(variables).map(side).gather()
}

fn require_real(system: &System) -> Result<()> {
    let message = "a box is searched for real equations only, but a coefficient is complex";
    system.is_real().then_some(()).ok_or_else(|| Error::Invalid(message.into()))
}

fn require_square(system: &System) -> Result<()> {
    let (equations, variables) = (system.equation_count(), system.variables().len());
    system.is_square().then_some(()).ok_or_else(|| {
        Error::Invalid(format!(
            "all roots are found for square systems only, but there are {equations} equation(s) in {variables} variable(s)"
        ))
    })
}

/// The real roots in the box.
pub(crate) fn in_box(
    system: &System,
    sides: &[Range],
    analyse: Analyse,
    workers: &Workers,
) -> Result<Findings> {
    require_square(system).and(require_real(system))?;
    BranchAndPrune::run(system, None, sides, None, analyse, workers)
}

/// The same from roots that are known. It ends at the first other root in the box.
/// With a `guard`, only the roots that may also solve that system count.
pub(crate) fn beyond(
    system: &System,
    guard: Option<&System>,
    sides: &[Range],
    known: &[&Certificate],
    analyse: Analyse,
    workers: &Workers,
) -> Result<Findings> {
    require_square(system).and(require_real(system))?;
    BranchAndPrune::run(system, guard, sides, Some(known), analyse, workers)
}

/// The points in the box at which a hypersurface or a curve is not smooth.
pub(crate) fn singular_points(
    system: &System,
    sides: &[Range],
    analyse: Analyse,
    workers: &Workers,
) -> Result<Findings> {
    require_real(system)?;
    let (square, all) = workers.run(|control| singular_locus(system, control))?;
    let findings = BranchAndPrune::run(&square, Some(&all), sides, None, analyse, workers)?;
    Ok(Findings { system: system.clone(), ..findings })
}

/// A square system that has each singular point as a root, and a larger one that has no other roots.
///
/// Saved certificates are about the square system, so it is a part of the report format.
pub(crate) fn singular_locus(system: &System, control: &Control) -> Result<(System, System)> {
    let (own, n) = (system.formulas(), system.variables().len());
    if system.has_intervals() {
        let message = "singular points come and go within an interval coefficient: give one value";
        return Err(Error::Invalid(message.into()));
    }
    let (square, derivatives) = if own.len() == 1 {
        let gradient = gradient(system)?;
        (gradient.clone(), gradient)
    } else if own.len() + 1 == n {
        // No line of a curve that people write is normal to this direction.
        let weight =
            |k: i64| Polynomial::constant(Number::from(97 + k * (31 + 17 * k)) / 97.into());
        let tangent = tangent(system, control)?;
        let along =
            tangent.iter().zip(0..).fold(Polynomial::zero(), |sum, (t, k)| sum + t * &weight(k));
        ([own, &[along]].concat(), tangent)
    } else {
        return Err(Error::Invalid(format!(
            "singular points are found for one equation, or for one fewer than variables, but there are {} in {n} variable(s)",
            own.len()
        )));
    };
    Ok((system.with_equations(square)?, system.with_equations([own, &derivatives].concat())?))
}
