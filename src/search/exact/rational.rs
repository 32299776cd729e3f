//! Reconstruction of a rational or Gaussian rational root from a refined approximation.

use super::fractions::{exact_root, simplest_near};
use crate::Result;
use crate::local::{Reach, Structure};
use crate::precision::Widest;
use crate::runtime::Control;
use crate::scalar::{Number, Precision, RANK_BITS, Range, Rational, Scalar};
use crate::search::numerical::Seed;
use crate::search::request::Context;
use crate::search::thresholds::{SLACK, SMALL};

pub(crate) enum RationalGuess {
    /// An exact root with the structure that was found.
    Root(Vec<Number>),
    /// An exact root with another structure, such as one member of a cluster.
    OtherRoot,
    NoRoot,
}

/// Tries the simplest fractions near the point. If it `may_refine`, it then tries those near the point refined in
/// long floats, which finds denominators of up to some 60 digits.
#[inline(never)]
pub(crate) fn rational_root<T: Precision>(
    structure: &Structure<T>,
    may_refine: bool,
    context: &Context,
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    if structure.exact_point.is_some() || structure.rational_search_failed {
        return Ok(structure.exact_point.clone());
    }
    let seed = Seed::of(structure, context)?;
    let may_be_long = may_refine
        && structure.multiplicity() <= SMALL
        && seed.system.coefficients().all(Number::is_gaussian);
    let refine = || if may_be_long { seed.refined_to(RANK_BITS, control) } else { Ok(None) };
    Ok(match simplest_root_or_finer(&seed, &refine, control)? {
        Some(RationalGuess::Root(point)) => Some(point),
        _ => None,
    })
}

/// As [`simplest_root`]. If that finds no root, the same for the refined point; `None` if `refine` gives none.
pub(crate) fn simplest_root_or_finer(
    seed: &Seed,
    refine: &dyn Fn() -> Result<Option<Structure<Widest>>>,
    control: &Control,
) -> Result<Option<RationalGuess>> {
    match simplest_root(seed, control)? {
        RationalGuess::NoRoot => match refine()? {
            Some(finer) => simplest_root(&Seed::of(&finer, seed.context)?, control).map(Some),
            None => Ok(None),
        },
        guess => Ok(Some(guess)),
    }
}

/// Tests the simplest fractions near the seed's point. They count only if they are a root with the structure that was
/// found. Otherwise their properties, such as lying on a curve, say nothing about the user's root.
pub(crate) fn simplest_root(seed: &Seed, control: &Control) -> Result<RationalGuess> {
    let (multiplicity, mut verdict) = (seed.hilbert.iter().sum(), RationalGuess::NoRoot);
    let slacks: &[f64] = if Number::span_exact_field(seed.system.coefficients()) {
        &[SLACK, 1.0, 1.0 / SLACK]
    } else {
        &[]
    };
    for slack in slacks {
        let radius = |k: usize, _: &Range| {
            let unit = f64::from(seed.units.variables[k]);
            let size = seed.point[k].log2_magnitude().max(unit).min(unit + seed.lost_bits as f64);
            Rational::power_of_two(((slack * seed.accuracy).log2() + size).ceil() as isize)
        };
        let guess = simplest_near(&seed.point, &radius);
        let Some(root) = exact_root(seed.system, &guess, &seed.context.exact_roots, control)?
        else {
            continue;
        };
        // If the exact ranks are too expensive here, the proof checks them later.
        let exact = control
            .attempt(|control| root.partial_basis(Reach::multiplicity(multiplicity), control))?;
        if exact.is_none_or(|exact| exact.staircase.hilbert() == seed.hilbert) {
            return Ok(RationalGuess::Root(guess.clone()));
        }
        verdict = RationalGuess::OtherRoot;
    }
    Ok(verdict)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Backends;
    use crate::runtime::Limits;
    use crate::search::numerical::testing::double_root;

    /// The guess for the double root that is found in `f64`.
    fn guess(text: &str, near: f64) -> RationalGuess {
        let (found, limits) = (double_root(text, near), Limits::default());
        simplest_root(
            &Seed::of(&found, &Context::new(Backends::fastest(), true)).unwrap(),
            &Control::new(&limits),
        )
        .unwrap()
    }

    #[test]
    fn a_guess_counts_only_with_the_structure_that_was_found() {
        let third = Number::from(1) / 3.into();
        assert!(
            matches!(guess("(x - 1/3)^2", 0.333), RationalGuess::Root(point) if point == [third])
        );
        assert!(matches!(guess("(x - 1/3)*(x - 1/3 - 1/10^20)", 0.333), RationalGuess::OtherRoot));
        assert!(matches!(guess("(x^2 - 2)^2", 1.414), RationalGuess::NoRoot));
    }
}
