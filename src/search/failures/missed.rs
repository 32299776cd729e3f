//! Cheap arguments that a root lies near the point after all, where the search has found none.
//!
//! The search works in chosen units and decides ranks. These arguments do neither.

use crate::deflate::{Evaluator, Step, converged};
use crate::precision::LONG_BITS;
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Complex, Long, Number, Scalar, difference, exact_values, log2_largest,
};
use crate::search::request::Request;
use crate::search::thresholds::{CONVERGED, LAST_PATIENCE};
use crate::{Error, Result};

type Value = Complex<Long>;

/// Above this many variables, an elimination in long floats costs more than the failed search did.
const MOST_VARIABLES: usize = 32;
/// Above this degree, an exact Taylor shift costs more than the failed search did.
const HIGHEST_DEGREE: usize = 256;

/// Turns [`Error::NotARoot`] into an undecided result if there is evidence of a root. Other failures are unchanged.
pub(crate) fn unless_missed(failure: Error, request: Request) -> Error {
    let is_small = request.point.len() <= MOST_VARIABLES;
    if !(matches!(failure, Error::NotARoot(_)) && request.system.is_square() && is_small) {
        return failure;
    }
    let evidence = || {
        if let Some(end) = end_of_newton(request).ok().flatten() {
            let end: Vec<String> = end.iter().map(|x| format!("{x:.12}")).gather();
            return Some(format!("Newton's method in long floats nears ({})", end.join(", ")));
        }
        let radius = inclusion_radius(request).filter(|radius| *radius <= request.reach()[0])?;
        Some(format!("the polynomial has a root, perhaps a complex one, within {radius:.1e}"))
    };
    let undecided = |evidence| {
        Error::undecided(format!("the search finds no root, but {evidence}: give a nearer point"))
    };
    evidence().map_or(failure, undecided)
}

/// The limit of Newton's method, which does not depend on units, if it converges within the request's reach.
fn end_of_newton(request: Request) -> Result<Option<Vec<Number>>> {
    let arithmetic = Arithmetic::<Value>::with_bits(LONG_BITS);
    let (start, reach) = (arithmetic.convert(request.point)?, request.reach());
    let is_within = |share: f64, a: &[Value], b: &[Value]| {
        (0..a.len()).all(|k| (&a[k] - &b[k]).log2_magnitude() <= share.log2() + reach[k].log2())
    };
    let system = Evaluator::in_arithmetic(arithmetic, request.system)?;
    let end = converged(&system, start.clone(), LAST_PATIENCE, &mut |last, next| {
        request.control.check_time()?;
        Ok(if !is_within(1.0, next, &start) {
            Step::Failed
        } else if is_within(CONVERGED, next, last) {
            Step::Last
        } else {
            Step::of_length(log2_largest(&difference(next, last)))
        })
    })?;
    end.map(|end| exact_values(&end)).transpose()
}

/// A polynomial of degree d with the Taylor coefficients aₖ has a root within `|C(d, k)·a₀/aₖ|^(1/k)`, for each k.
fn inclusion_radius(Request { system, point, control, .. }: Request) -> Option<f64> {
    let [polynomial] = system.equations() else { return None };
    let degree = Some(polynomial.degree()).filter(|&degree| degree <= HIGHEST_DEGREE)?;
    let taylor = system.exact_taylor(point, degree, control).ok()?.polynomials().remove(0);
    let value = taylor.coefficient(&crate::Monomial::one()).log2_magnitude();
    let mut binomials = vec![0.0];
    for k in 1..=degree {
        binomials.push(binomials[k - 1] + ((degree + 1 - k) as f64 / k as f64).log2());
    }
    let terms = taylor.terms().map(|(monomial, a)| (monomial.degree(), a.log2_magnitude()));
    let radii = terms.filter(|term| term.0 > 0).map(|(k, a)| (binomials[k] + value - a) / k as f64);
    radii.reduce(f64::min).map(f64::exp2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::request::with_request;

    fn is_refuted(text: &str, at: &[f64]) -> bool {
        let verdict = |request: Request| unless_missed(Error::NotARoot(String::new()), request);
        matches!(with_request(text, at, verdict), Error::Undecided { .. })
    }

    #[test]
    fn only_a_root_within_reach_refutes_the_finding() {
        assert!(is_refuted("x - 1e200; x*y - 1", &[1.001e200, 1e-200]));
        assert!(is_refuted("(x - 5)^2 + 1/100", &[5.0]));
        assert!(!is_refuted("x^2 - 4", &[3.0]) && !is_refuted("exp(-x)", &[3.0]));
        assert!(!is_refuted("x*y - 1; x", &[0.01, 100.0]));
    }
}
