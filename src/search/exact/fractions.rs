//! The rational or Gaussian rational root behind a refined one.

use crate::Result;
use crate::local::{ExactRoot, Reach, Structure};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Precision, RANK_BITS, Rational, Scalar};
use crate::search::numerical::{Seed, polished_in_long_floats};
use crate::search::thresholds::{SLACK, SMALL};

pub(crate) enum Guess {
    /// An exact root with the structure that was found.
    Root(Vec<Number>),
    /// An exact root with another structure, such as one member of a cluster.
    OtherRoot,
    NoRoot,
}

/// Tries the simplest fractions near the point, then those near the point refined in long floats,
/// which finds denominators of up to some 60 digits.
#[inline(never)]
pub(crate) fn rational_root<T: Precision>(
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    if structure.exact_point.is_some() || structure.is_irrational {
        return Ok(structure.exact_point.clone());
    }
    let seed = Seed::of(structure)?;
    let mut guess = simplest_root(&seed, control)?;
    let may_be_long =
        structure.multiplicity() <= SMALL && seed.system.coefficients().all(Number::is_gaussian);
    if matches!(guess, Guess::NoRoot)
        && may_be_long
        && let Some(finer) = polished_in_long_floats(&seed, RANK_BITS, control)?
    {
        guess = simplest_root(&Seed::of(&finer)?, control)?;
    }
    Ok(if let Guess::Root(point) = guess { Some(point) } else { None })
}

/// A guess counts only if it has the structure that was found. Whatever else is true of it, such
/// as lying on a curve, says nothing about the user's root.
pub(crate) fn simplest_root(seed: &Seed, control: &Control) -> Result<Guess> {
    let (multiplicity, mut verdict) = (seed.hilbert.iter().sum(), Guess::NoRoot);
    let slacks: &[f64] = if Number::span_exact_field(seed.system.coefficients()) {
        &[SLACK, 1.0, 1.0 / SLACK]
    } else {
        &[]
    };
    for slack in slacks {
        let simplest = |(x, &unit): (&Number, &i32)| {
            let radius = (slack * seed.accuracy).log2()
                + x.log2_magnitude().max(unit.into()).min(f64::from(unit) + seed.lost_bits as f64);
            x.map_parts(|part| {
                part.simplest_within(&Rational::power_of_two(radius.ceil() as isize))
            })
        };
        let guess: Vec<Number> =
            seed.point.iter().zip(&seed.units.variables).map(simplest).gather();
        let Some(root) =
            control.attempt(|control| ExactRoot::new(seed.system, &guess, control))?.flatten()
        else {
            continue;
        };
        // Ranks that are too dear here are left to the proof.
        let exact =
            control.attempt(|control| root.outline(Reach::multiplicity(multiplicity), control))?;
        if exact.is_none_or(|exact| exact.staircase.hilbert() == seed.hilbert) {
            return Ok(Guess::Root(guess.clone()));
        }
        verdict = Guess::OtherRoot;
    }
    Ok(verdict)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::search::numerical::double_root;

    /// For the double root that `f64` sees.
    fn guess(text: &str, near: f64) -> Guess {
        let (found, limits) = (double_root(text, near), Limits::default());
        simplest_root(&Seed::of(&found).unwrap(), &Control::new(&limits)).unwrap()
    }

    #[test]
    fn a_guess_counts_only_with_the_structure_that_was_found() {
        let third = Number::from(1) / 3.into();
        assert!(matches!(guess("(x - 1/3)^2", 0.333), Guess::Root(point) if point == [third]));
        assert!(matches!(guess("(x - 1/3)*(x - 1/3 - 1/10^20)", 0.333), Guess::OtherRoot));
        assert!(matches!(guess("(x^2 - 2)^2", 1.414), Guess::NoRoot));
    }
}
