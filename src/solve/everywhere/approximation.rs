//! The point at which a cluster of paths ends, and the numerical tests that choose what is done with it.

use num_traits::Zero;

use crate::Error;
use crate::linalg::{Backends, Matrix};
use crate::runtime::{Control, Gather, Limits};
use crate::scalar::{
    Complex, Enclosure, Interval, Number, Rational, Scalar, convert, max_magnitude,
};
use crate::search::{Context, Request, root_in_fractions, structure_at};
use crate::solve::catalog::Catalog;
use crate::solve::homotopy::{End, Homotopy, center};
use crate::system::System;

/// The true error of an end may be this many times its estimate.
const DOUBT: f64 = 16.0;

/// A point at which paths end, in the input's variables.
#[derive(Clone)]
pub(super) struct Approximation {
    pub point: Vec<Number>,
    pub errors: Vec<Rational>,
}

impl Approximation {
    /// The end of a cluster of paths. Variables beyond the system's are dropped.
    pub fn of<'e>(
        cluster: impl IntoIterator<Item = &'e End>,
        homotopy: &Homotopy,
        system: &System,
    ) -> Self {
        let ((point, errors), n) = (center(cluster), system.variables().len());
        let errors: Vec<f64> = errors.iter().map(|error| (DOUBT * error).min(f64::MAX)).gather();
        let coordinate = |k: usize| point[k].map_parts(|part| part * homotopy.unit(k));
        let error =
            |k: usize| Rational::from_float(errors[k]).unwrap_or_default() * homotopy.unit(k);
        Self::new((0..n).map(coordinate).gather(), (0..n).map(error).gather())
    }

    /// A part within its error is taken to be 0. So a real root gets a real start.
    pub fn new(mut point: Vec<Number>, errors: Vec<Rational>) -> Self {
        for (x, error) in point.iter_mut().zip(&errors) {
            *x = x.map_parts(|part| if part.abs() <= *error { Rational::default() } else { part });
        }
        Self { point, errors }
    }

    /// Whether a known root may be this one.
    pub fn is_known(&self, catalog: &Catalog) -> bool {
        catalog.count_near(&self.point, &|k| self.errors[k].to_f64()) > 0
    }

    /// Only exact arithmetic proves that a coordinate is 0, and a real root that has such a one is often rational.
    pub fn may_be_rational(&self) -> bool {
        self.point.iter().all(Number::is_real) && self.point.iter().any(Zero::is_zero)
    }

    /// This end, moved to the simplest fractions nearby if these are exactly a root.
    pub fn in_fractions(mut self, system: &System, control: &Control) -> Self {
        if let Some(exact) =
            root_in_fractions(system, &self.point, &|k| self.errors[k].clone(), false, control)
        {
            self.point = exact;
        }
        self
    }

    /// Whether the first imaginary part that is clearly not zero is positive.
    pub fn is_above_axis(&self) -> bool {
        let parts =
            self.point.iter().zip(&self.errors).map(|(x, error)| (x.ranges()[1].lo.clone(), error));
        parts
            .into_iter()
            .find(|(part, error)| part.abs() > **error)
            .is_some_and(|(part, _)| !part.is_negative())
    }

    /// Whether some equation is clearly not zero here.
    pub fn misses(&self, system: &System) -> bool {
        let Ok(mut sides) = convert::<Complex<Interval>>(&self.point) else { return false };
        for (side, error) in sides.iter_mut().zip(&self.errors) {
            *side += Complex::<Interval>::symmetric(error.to_f64());
        }
        let lacks_zero = |part: &Interval| part.lo() > 0.0 || part.hi() < 0.0;
        system.evaluate(&sides).is_ok_and(|values| {
            values.iter().any(|value| lacks_zero(&value.re) || lacks_zero(&value.im))
        })
    }

    /// Whether the dual space here seems larger than this. That is seen far sooner than the dimension of a set.
    pub fn outgrows(&self, multiplicity: usize, catalog: &Catalog, control: &Control) -> bool {
        /// Singular values count as zero up to the square root of the point's error, but within these bounds.
        const THRESHOLDS: [f64; 2] = [1e-16, 1e-6];
        let relative = |(x, error): (&Number, &Rational)| error.to_f64() / x.magnitude().max(1.0);
        let error = self.point.iter().zip(&self.errors).map(relative).fold(0.0, f64::max);
        let (limits, backends) =
            (Limits { multiplicity, ..control.limits.clone() }, *catalog.certifier.backends);
        let (context, control) = (Context::new(backends, true), Control::new(&limits));
        let request = Request::new(catalog.system, &self.point, &context, &control);
        let threshold = error.sqrt().clamp(THRESHOLDS[0], THRESHOLDS[1]);
        matches!(
            structure_at(backends.complex_dd, request, threshold, usize::MAX),
            Err(Error::Limit(_))
        )
    }

    /// The numerical rank of the Jacobian, which tells sets of different dimensions apart.
    pub fn rank(&self, system: &System, backends: &Backends) -> Option<usize> {
        /// A singular value counts as zero below this share of the largest.
        const NEGLIGIBLE: f64 = 1e-8;
        let (coefficients, point) =
            (convert(system.coefficients()).ok()?, convert(&self.point).ok()?);
        let jacobian = system.linear_part::<Complex<f64>>(&coefficients, &point).ok()?.jacobian();
        let values = backends.complex.svd(&Matrix::from_sparse(&jacobian, point.len())).0;
        let floor =
            NEGLIGIBLE * max_magnitude(&values).max(NEGLIGIBLE * max_magnitude(&coefficients));
        Some(values.iter().filter(|&&value| value > floor).count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn near(point: [f64; 2], error: f64) -> Approximation {
        let errors = vec![Rational::from_float(error).unwrap(); 2];
        Approximation { point: point.map(Number::from).to_vec(), errors }
    }

    #[test]
    fn an_end_misses_an_equation_only_beyond_its_errors() {
        let system: System = "x - 1; y; x*y - 1e-6".parse().unwrap();
        assert!(near([1.0, 0.0], 1e-9).misses(&system) && !near([1.0, 0.0], 1e-5).misses(&system));
    }

    #[test]
    fn the_rank_tells_a_smooth_point_of_a_line_from_an_embedded_one() {
        let system: System = "x*y; x*(y - 1)*(x - y)".parse().unwrap();
        let rank = |point| near(point, 0.0).rank(&system, &Backends::fastest());
        assert_eq!([[0.0, 3.0], [0.0, 0.0]].map(rank), [Some(1), Some(0)]);
    }
}
