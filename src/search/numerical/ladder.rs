//! The search at one precision level after another, and the confirmation of its root at a higher one.

use std::ops::RangeInclusive;

use log::debug;

use super::polish::Seed;
use super::state::{Goal, Located, SearchState};
use crate::local::{ExactRoot, Structure, widened};
use crate::precision::{DD_BITS, F64_BITS, Job, LEVELS, LevelScalar, Widest, next_level, run_at};
use crate::runtime::Control;
use crate::scalar::{Arithmetic, Number, RANK_BITS, convert, distance, log2_largest};
use crate::search::Coefficients;
use crate::search::exact::{RationalGuess, simplest_root_or_finer, structure_at_root};
use crate::search::request::{Context, Request};
use crate::search::thresholds::{
    GUARD_BITS, MOST_CHECKING_BITS, PARTS_FOR_BRIEF_WORK, ROUGH, SMALL,
};
use crate::{Error, Result};

/// [`root_or_cluster`], [`cluster_within_tolerance`] or [`own_root`].
pub(crate) type LadderSearch = fn(Request) -> Result<Structure<Widest>>;

/// The root near the point, in the lowest precision that decides it. A cluster may be reported as a multiple root, and
/// rounded coefficients may be taken as those of a nearby system that has one.
pub(crate) fn root_or_cluster(request: Request) -> Result<Structure<Widest>> {
    root_or_cluster_from(F64_BITS, request)
}

/// The same from the first level whose rounding errors do not swamp the tolerance. At a lower one, they would merge roots that
/// the tolerance keeps apart.
pub(crate) fn cluster_within_tolerance(request: Request) -> Result<Structure<Widest>> {
    /// A tolerance this many bits below a level's rounding errors is swamped.
    const SWAMPED_BITS: f64 = 8.0;
    let largest = log2_largest(request.system.coefficients()).max(0.0);
    let needed =
        request.tolerance.map_or(0.0, |tolerance| largest - tolerance.log2() - SWAMPED_BITS);
    let least_bits = LEVELS.into_iter().find(|&bits| bits as f64 >= needed);
    root_or_cluster_from(least_bits.unwrap_or(RANK_BITS), request)
}

fn root_or_cluster_from(least_bits: usize, request: Request) -> Result<Structure<Widest>> {
    convert::<Widest>(request.point)?;
    let search = |coefficients, most_bits| -> Result<_> {
        let state = SearchState::new(request, coefficients, Goal::RootOrCluster)?;
        Ok(search_levels(&state, None, least_bits..=most_bits)?.structure)
    };
    if !request.is_exact() {
        // The errors are in the input, so a precision above double-double would not help.
        match search(Coefficients::Rounded, DD_BITS.max(least_bits)) {
            Err(Error::Undecided { .. }) if !request.is_loose() => {
                debug!(
                    "rounding leaves the roots undecided, so the coefficients are taken as exact"
                )
            }
            found => return found,
        }
    }
    search(Coefficients::Exact, RANK_BITS)
}

/// The nearest root of the unperturbed input: rounded coefficients count as exact, and the tolerance is ignored.
pub(crate) fn own_root(request: Request) -> Result<Structure<Widest>> {
    at_any_level(request, None)
}

/// The structure at an exact root, in the lowest precision that holds it.
pub(crate) fn at_exact_root(request: Request, root: &ExactRoot) -> Result<Structure<Widest>> {
    at_any_level(request, Some(root))
}

fn at_any_level(request: Request, root: Option<&ExactRoot>) -> Result<Structure<Widest>> {
    let request = Request { tolerance: None, ..request };
    let state = SearchState::new(request, Coefficients::Exact, Goal::Root)?;
    Ok(search_levels(&state, root, F64_BITS..=RANK_BITS)?.structure)
}

/// Searches at one level after another, within this range of bits. At an exact `root`, the point does not move.
pub(crate) fn search_levels(
    state: &SearchState,
    root: Option<&ExactRoot>,
    levels: RangeInclusive<usize>,
) -> Result<Located<Widest>> {
    let (request, mut long_control) = (state.request, None);
    let (mut failure, mut unsure) = (None, None::<Located<Widest>>);
    for bits in LEVELS.into_iter().filter(|bits| levels.contains(bits)) {
        // The levels of long floats share one budget.
        let share = || request.control.for_share_of_attempt(state.parts_for_long_floats());
        let control =
            if bits > DD_BITS { &*long_control.get_or_insert_with(share) } else { request.control };
        match run_at(bits, request.is_real(), Search { state, root, control }) {
            Ok(found) if found.is_sure || state.is_slice() => return Ok(found),
            Ok(found) if unsure.as_ref().is_some_and(|before| agree(before, &found)) => {
                return Ok(found);
            }
            Ok(found) => unsure = Some(found),
            Err(Error::NotARoot(_)) if state.knows_of_roots() => {}
            Err(error @ Error::NotARoot(_)) if unsure.is_none() => {
                return Err(state.explained(error));
            }
            Err(error @ (Error::Undecided { .. } | Error::NotARoot(_))) => failure = Some(error),
            Err(Error::Limit(_)) if bits > DD_BITS && request.control.check_time().is_ok() => break,
            Err(error) => return Err(state.explained(error)),
        }
        state.searched_bits.set(if unsure.is_none() { bits } else { 0 });
    }
    unsure.ok_or_else(|| {
        state.explained(failure.unwrap_or_else(|| Error::undecided("no precision decides")))
    })
}

/// The search at one level.
struct Search<'a, 's, 'r> {
    state: &'a SearchState<'s>,
    root: Option<&'a ExactRoot<'r>>,
    control: &'a Control<'a>,
}

impl<T: LevelScalar> Job<T> for Search<'_, '_, '_> {
    type Output = Result<Located<Widest>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let Self { state, root, control } = self;
        let context = state.request.context;
        let backend = context.backend(arithmetic);
        if let Some(root) = root {
            let structure = widened(structure_at_root(backend, state, root)?);
            return Ok(Located { structure, is_sure: true });
        }
        let confirm = |structure: Structure<T>| match state.goal {
            Goal::Slice(_) if structure.is_loose => Ok(Some(widened(structure))),
            Goal::Slice(_) => {
                Seed::of(&structure, context)?.refined_to(2 * structure.bits.max(DD_BITS), control)
            }
            _ => confirmed(widened(structure), context, control),
        };
        state.search(backend, control, &confirm)
    }
}

/// Confirms a root, after refining it if it has few correct digits. A multiple root must then have the same structure
/// at the nearby fractions, or in a far higher precision. `None` if it has not.
fn confirmed(
    mut structure: Structure<Widest>,
    context: &Context,
    control: &Control,
) -> Result<Option<Structure<Widest>>> {
    let is_small = structure.multiplicity() <= SMALL;
    while is_rough(&structure)
        && is_small
        && let Some(bits) = next_level(structure.bits)
    {
        let Some(finer) = Seed::of(&structure, context)?.refined_to(bits, control)? else {
            return Ok(None);
        };
        if finer.accuracy >= structure.accuracy {
            break;
        }
        structure = Structure { steps: [structure.steps, finer.steps.clone()].concat(), ..finer };
    }
    if structure.is_regular() || structure.is_loose {
        return Ok(Some(structure));
    }
    let seed = Seed::of(&structure, context)?;
    Ok(match simplest_root_or_finer(&seed, &|| in_far_more_bits(&seed, control), control)? {
        Some(RationalGuess::Root(point)) => Some(structure.at_exact_point(point)?),
        Some(RationalGuess::NoRoot) => {
            Some(Structure { rational_search_failed: true, ..structure })
        }
        Some(RationalGuess::OtherRoot) | None => None,
    })
}

/// Refines the root in long floats. A large structure stays in double-double if long floats exceed a small budget.
fn in_far_more_bits(seed: &Seed, control: &Control) -> Result<Option<Structure<Widest>>> {
    let in_long_floats =
        |seed: &Seed, control: &Control| seed.refined_to(checking_bits(seed), control);
    if seed.hilbert.iter().sum::<usize>() <= SMALL {
        return in_long_floats(seed, control);
    }
    let Some(coarse) = seed.refined_to(DD_BITS, control)? else { return Ok(None) };
    let fine = control.attempt(|control| {
        in_long_floats(
            &Seed::of(&coarse, seed.context)?,
            &control.for_share_of_attempt(PARTS_FOR_BRIEF_WORK),
        )
    })?;
    Ok(fine.unwrap_or(Some(coarse)))
}

/// Whether the root has few correct digits, or is in `f64` although the equations lose half of its
/// bits to cancellation.
fn is_rough(structure: &Structure<Widest>) -> bool {
    structure.accuracy > ROUGH || (structure.bits == F64_BITS && 2 * structure.lost_bits > F64_BITS)
}

/// The precision that exposes a false structure. The length of the coefficients limits how small its defects can be.
fn checking_bits(seed: &Seed) -> usize {
    let longest = seed
        .system
        .coefficients()
        .filter(|value| value.is_exact())
        .map(Number::bits)
        .max()
        .unwrap_or(0);
    (longest + GUARD_BITS).clamp(RANK_BITS, MOST_CHECKING_BITS)
}

/// Whether two precisions found the same root.
fn agree(coarse: &Located<Widest>, fine: &Located<Widest>) -> bool {
    let (coarse, fine) = (&coarse.structure, &fine.structure);
    let [a, b] = [coarse, fine].map(|structure| coarse.units.to_scaled(structure.point()));
    coarse.hilbert() == fine.hilbert() && distance(&a, &b) <= coarse.accuracy.max(ROUGH).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Backends;
    use crate::runtime::Limits;
    use crate::search::numerical::testing::double_root;

    #[test]
    fn the_ladder_ends_at_its_stated_limit() {
        let levels: Vec<_> =
            std::iter::successors(next_level(0), |&bits| next_level(bits)).collect();
        assert_eq!(levels, [53, 105, 224, 448]);
    }

    #[test]
    fn a_finer_precision_turns_down_what_f64_cannot_tell_apart() {
        let limits = Limits::default();
        let control = Control::new(&limits);
        for (text, holds) in [("(x^2 - 2)^2", true), ("(x^2 - 2)^2 - 1/10^40", false)] {
            let exact = widened(double_root(text, 1.414));
            assert_eq!(
                confirmed(exact, &Context::new(Backends::fastest(), true), &control)
                    .unwrap()
                    .is_some(),
                holds
            );
        }
    }
}
