//! Whether a large exact root is the nearest to a rough point. These are numerical findings, from the cheapest up.
//!
//! | test | reads | serves |
//! | --- | --- | --- |
//! | `separation` | the standard basis, repeated in floats | sparse or special equations, and few variables |
//! | `cone_directions` | the initial forms | the other roots whose initial forms have no common zero |
//! | [`if_nearest`] | the singular values of the table | breadth one, and points that are too far off for the others |

use super::cone_directions::forms_dominate;
use super::separation::Polydisc;
use crate::Result;
use crate::local::standard_basis::local_equations::{converted, echelon, exactly, hilbert_of_cone};
use crate::local::standard_basis::{Adapted, Trace, work_of_adapting};
use crate::local::{Answer, Budgets, Equation, Facts, PrimalBasis, Structure, declined};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Precision, Rational, Scalar, convert, distance, log2_largest};
use crate::search::request::Request;
use crate::search::thresholds::{ALONE, PARTS_FOR_SEPARATION};
use crate::system::System;

/// The members of a generic standard basis grow too large for the test by division, so at a regular cone
/// that test at first gets only this many times the work of the basis.
const COST_AT_A_CONE: u64 = 2;

/// It gets this much more, which is a few milliseconds.
const NEGLIGIBLE_WORK: u64 = 2_000_000;

/// If the directions do not settle it, the test gets this much work for each of the n·μ² entries of the table, which is a
/// fraction of what the table takes.
const WORK_PER_TABLE_ENTRY: u64 = 50;

/// The equations in echelon form, in the offsets from the root.
pub(super) type Rows<'a> = Vec<Equation<'a, Number>>;

/// Whether no other root shows within twice the distance from the request's point to this one. It reads no table.
pub(super) fn is_nearest_root<'a>(
    request: Request,
    root: &[Number],
    primal: &PrimalBasis,
    rows: &dyn Fn(&Control) -> Result<Rows<'a>>,
) -> Result<bool> {
    let Request { context, control, .. } = request;
    let Some(trace) = &primal.trace else { return Ok(false) };
    let Some(rows) = &control.attempt(rows)? else { return Ok(false) };
    let offsets: Vec<Number> = request.point.iter().zip(root).map(|(x, y)| x - y).gather();
    let log2_distance =
        log2_largest(&offsets).max(f64::MIN_EXP.into()) + (root.len() as f64).sqrt().log2();
    let (hilbert, log2_radius) = (primal.hilbert(), log2_distance.ceil() as isize + 1);

    let is_cone = hilbert_of_cone(rows, root.len(), primal.basis.len()).as_ref() == Some(&hilbert);
    let cost_of_adapting = work_of_adapting(rows, root.len());
    let budget = control.for_share_of_attempt(PARTS_FOR_SEPARATION);
    let brief = budget.for_work(COST_AT_A_CONE * trace.work + NEGLIGIBLE_WORK);
    let by_division = |control: &Control| {
        let polydisc = Polydisc { rows, trace, depth: hilbert.len() - 1, log2_radius, control };
        let briefly = |control: &Control| Polydisc { control, ..polydisc }.holds_one_root();
        if control.attempt_within(&control.for_work(cost_of_adapting), briefly)? == Some(true) {
            return Ok(true);
        }
        in_adapted_coordinates(polydisc)?.map_or_else(|| polydisc.holds_one_root(), Ok)
    };
    if is_cone
        && (control.attempt_within(&brief, by_division)? == Some(true)
            || forms_dominate(context.backends.complex, rows, &offsets, log2_radius))
    {
        return Ok(true);
    }
    let size = (root.len() * primal.basis.len().pow(2)) as u64;
    let budget = if is_cone { budget.for_work(WORK_PER_TABLE_ENTRY * size) } else { budget };
    Ok(control.attempt_within(&budget, by_division)? == Some(true))
}

/// The test by division in linear coordinates that suit the tangent cone, where floats lose fewer digits and the divisions are
/// shorter. `None` if there are none.
fn in_adapted_coordinates(polydisc: Polydisc) -> Result<Option<bool>> {
    let Polydisc { rows, trace: Trace { order, .. }, control, .. } = polydisc;
    let Some(rows) = converted(rows, &Rational::from_number) else { return Ok(None) };
    let Some(adapted) = Adapted::new(&rows, order, control)? else { return Ok(None) };
    // In this numbering, the usual order of the variables and its reverse are those that suit the coordinates.
    let number = |k: usize| adapted.variables.iter().position(|&other| other == k).unwrap_or(k);
    let equations =
        adapted.equations.iter().map(|f| f.map(|x| x.clone().into()).renumbered(&number));
    let system = System::new((0..adapted.variables.len()).map(|k| format!("u{k}")), equations)?;
    let (origin, facts) = (vec![0.into(); adapted.variables.len()], Facts::default());
    let primal = facts.primal_basis(&system, &origin, Budgets::within(control))?;
    let Some(trace) = primal.as_ref().and_then(|primal| primal.trace.as_ref()) else {
        return Ok(None);
    };
    let rows = &echelon(exactly(&system, &origin, &facts, control)?, control)?;
    let log2_radius =
        polydisc.log2_radius + adapted.log2_stretch.ceil().min(f64::MAX_EXP.into()) as isize;
    Polydisc { rows, trace, log2_radius, ..polydisc }.holds_one_root().map(Some)
}

/// The structure, if the singular values of its table show that no other root is as near to the point.
pub(crate) fn if_nearest<T: Precision>(
    whole: Structure<T>,
    point: &[Number],
) -> Result<Answer<Structure<T>>> {
    let kept = whole.orders.iter().filter_map(|order| order.kept).fold(1.0, f64::min);
    let [root, start] = [whole.point(), &convert(point)?].map(|x| whole.units.to_scaled(x));
    let away = distance(&root, &start);
    if away > ALONE * kept {
        return declined(format!(
            "another root may be nearer than the one at distance {away:.1e}, whose least singular value is {kept:.1e}"
        ));
    }
    Ok(Answer::Found(whole))
}
