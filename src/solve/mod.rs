//! Every root in a box, or of one polynomial. What is distinct and complete is decided in the kernel, not here.
//!
//! | file | job |
//! | --- | --- |
//! | `subdivision/` | the search in a real box, by branch and prune |
//! | `univariate` | the search for all complex roots of one polynomial, with no box |
//! | `certifier` | from a starting point to a certificate, through the pipeline |
//! | `catalog` | which roots are new, where they lie, and how much their counts may cost |
//! | `solution`, `unresolved` | the result |

mod catalog;
mod certifier;
mod solution;
mod subdivision;
mod univariate;
mod unresolved;

use crate::kernel::{Certificate, singular_locus};
use crate::runtime::{Gather, Workers};
use crate::scalar::{Number, Precision, Range, Rational};
use crate::system::System;
use crate::{Error, Result};
use subdivision::BranchAndPrune;

pub(crate) use catalog::in_words;
pub(crate) use certifier::{Certifier, ListSearch, run_search, solution_of};
pub(crate) use solution::Findings;
pub(crate) use subdivision::{Place, isolated_root, place_of_point, place_of_structure};
pub(crate) use univariate::in_plane;

pub use solution::Solution;
pub use unresolved::{Cause, Unresolved};

/// The largest endpoint of a box, so that widths and their sums do not overflow.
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
    certifier: Certifier,
    workers: &Workers,
) -> Result<Findings> {
    require_square(system).and(require_real(system))?;
    BranchAndPrune::run(system, None, sides, None, certifier, workers)
}

/// Searches the box for a root other than the `known` ones, and ends at the first that it finds.
/// With a `guard`, only the roots that may also solve that system count.
pub(crate) fn find_other_root(
    system: &System,
    guard: Option<&System>,
    sides: &[Range],
    known: &[&Certificate],
    certifier: Certifier,
    workers: &Workers,
) -> Result<Findings> {
    require_square(system).and(require_real(system))?;
    BranchAndPrune::run(system, guard, sides, Some(known), certifier, workers)
}

/// The points in the box at which a hypersurface or a curve is not smooth.
pub(crate) fn singular_points(
    system: &System,
    sides: &[Range],
    certifier: Certifier,
    workers: &Workers,
) -> Result<Findings> {
    require_real(system)?;
    let (square, all) = workers.run(|control| singular_locus(system, control))?;
    let findings = BranchAndPrune::run(&square, Some(&all), sides, None, certifier, workers)?;
    Ok(Findings { system: system.clone(), ..findings })
}
