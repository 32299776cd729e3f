//! Every root, in a real box or in the complex space. What is distinct and complete is decided in the kernel, not here.
//!
//! | file | job |
//! | --- | --- |
//! | `query`, `formulation` | what is asked, of which systems, and which search answers it |
//! | `subdivision/` | the search in a bounded box, by branch and prune |
//! | `overdetermined`, `unbounded` | the same with more equations than variables, and with infinite sides |
//! | `everywhere/`, `homotopy/` | the search for all complex roots, and the paths that propose them |
//! | `univariate` | the same for one polynomial in one variable |
//! | `tolerance/`, `doubts` | what a tolerance adds to these searches, and where rounded input would need one |
//! | `certifier` | from a starting point to a certificate, through the pipeline |
//! | `examination` | what more a root needs before it is listed: digits, or a count |
//! | `catalog`, `known` | which roots are new, where they lie, and how much their counts may cost |
//! | `conditions`, `poses` | which roots meet the inequalities, and which differ only by full turns |
//! | `locus` | the search for critical points and bifurcations |
//! | `sweep` | one search for each value of the parameters |
//! | `solution`, `unresolved`, `census` | the result |

mod catalog;
mod census;
mod certifier;
mod conditions;
mod doubts;
mod everywhere;
mod examination;
mod formulation;
mod homotopy;
mod known;
mod locus;
mod overdetermined;
mod poses;
mod query;
mod solution;
mod subdivision;
mod sweep;
mod tolerance;
mod unbounded;
mod univariate;
mod unresolved;

use crate::runtime::Gather;
use crate::scalar::{Number, Precision, Range, Rational};
use crate::{Error, Result};

pub(crate) use catalog::in_words;
pub(crate) use certifier::{Certifier, ListSearch, run_search, solution_of};
pub(crate) use conditions::verdict;
pub(crate) use everywhere::bound_of_kind;
pub(crate) use formulation::Formulation;
pub(crate) use query::Query;
pub(crate) use subdivision::{Place, isolated_root, place_of_point, place_of_structure};
pub(crate) use sweep::{ParameterGrid, sweep};

pub use census::{Paths, RootSet};
pub use doubts::{Doubt, DoubtKind};
pub use solution::Solution;
pub use sweep::{Sample, Sweep};
pub use unresolved::{Cause, Unresolved};

/// The largest finite endpoint of a box, so that widths and their sums do not overflow.
const LARGEST_END: f64 = 1e300;

/// The sides of a real box in these variables. One side serves all.
pub(crate) fn real_box(variables: &[String], sides: &[Number]) -> Result<Vec<Range>> {
    if sides.len() != variables.len() && sides.len() != 1 {
        return Err(Error::Invalid(format!(
            "the box has {} side(s), and the system {} variable(s): {:.200}",
            sides.len(),
            variables.len(),
            variables.join(", ")
        )));
    }
    let side = |(side, name): (&Number, &String)| {
        let [range, _] = side.ranges();
        let fits = |end: &Rational, infinite: Rational| {
            end.abs() <= Rational::from_f64(LARGEST_END) || *end == infinite
        };
        let flaw = match fits(&range.lo, -Range::infinity()) && fits(&range.hi, Range::infinity()) {
            _ if !side.is_real() => "is not real",
            false => "reaches beyond 1e300; for no end, write `inf`",
            true => return Ok(range),
        };
        Err(Error::Invalid(format!("the side of the box for `{name}` {flaw}")))
    };
    sides.iter().cycle().zip(variables).map(side).gather()
}
