//! Rules for the jobs at given points, and at the candidates for singular points that a search has found.

use crate::local::LARGE;
use crate::{Analyzer, Error, Result, Structure, Supports};

/// The first error, if the job fits none of the points. Then the call itself is wrong.
pub fn common_misfit<'a>(mut errors: impl Iterator<Item = Option<&'a Error>>) -> Option<&'a Error> {
    let misfit =
        |error: Option<&'a Error>| error.filter(|error| matches!(error, Error::Invalid(_)));
    let first = misfit(errors.next()?)?;
    errors.all(|error| misfit(error).is_some()).then_some(first)
}

/// Whether this error proves that a candidate is not a singular point. That counts as its answer.
pub fn refutes_candidate(error: &Error) -> bool {
    matches!(error, Error::NotARoot(_))
}

/// Computes the multiplication table if it is small enough for a report to show it.
pub fn compute_small_table<T, B: Supports<T>>(
    analyzer: &Analyzer<T, B>,
    structure: &Structure<B::Scalar>,
) -> Result<()> {
    if structure.multiplicity() <= LARGE { analyzer.ring(structure).map(drop) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_misfit_is_common_only_if_every_point_has_one() {
        let [first, second] = ["first", "second"].map(|text| Error::Invalid(text.into()));
        let other = Error::NotARoot("far".into());
        assert_eq!(common_misfit([Some(&first), Some(&second)].into_iter()), Some(&first));
        assert_eq!(common_misfit([Some(&first), None].into_iter()), None);
        assert_eq!(common_misfit([Some(&first), Some(&other)].into_iter()), None);
        assert_eq!(common_misfit([].into_iter()), None);
    }
}
