//! The one place where run-time choices become types.

use multizero::linalg::{Exact, Faer, Nalgebra};
use multizero::scalar::{Complex, DoubleDouble, Rational};
use multizero::{Analyzer, Auto, Limits, Supports};

use crate::arguments::{Backend, Input, Precision};

/// Work that is written once, for an analyzer of any precision and backend.
pub trait Work {
    type Output;
    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Self::Output;
}

pub struct Choices<'a> {
    pub input: &'a Input,
    pub tolerance: Option<f64>,
    pub limits: &'a Limits,
    /// Whether a real scalar will do.
    pub is_real: bool,
}

impl Choices<'_> {
    pub fn run<W: Work>(&self, work: W) -> W::Output {
        match (self.input.precision, self.is_real) {
            (Precision::Auto, _) => self.on_backend::<Auto, W>(work),
            (Precision::F64, true) => self.on_backend::<f64, W>(work),
            (Precision::F64, false) => self.on_backend::<Complex<f64>, W>(work),
            (Precision::Dd, true) => self.on_backend::<DoubleDouble, W>(work),
            (Precision::Dd, false) => self.on_backend::<Complex<DoubleDouble>, W>(work),
            (Precision::Rational, true) => work.run(self.analyzer::<Rational, Exact>()),
            (Precision::Rational, false) => work.run(self.analyzer::<Complex<Rational>, Exact>()),
        }
    }

    fn on_backend<T, W: Work>(&self, work: W) -> W::Output
    where
        Faer: Supports<T>,
        Nalgebra: Supports<T>,
    {
        match self.input.backend {
            Backend::Faer => work.run(self.analyzer::<T, Faer>()),
            Backend::Nalgebra => work.run(self.analyzer::<T, Nalgebra>()),
        }
    }

    fn analyzer<T, B>(&self) -> Analyzer<T, B> {
        Analyzer::new()
            .tolerance(self.tolerance)
            .digits(self.input.digits.map(|digits| digits as usize))
            .method(self.input.method.into())
            .shortcuts(!self.input.no_shortcuts)
            .limits(self.limits.clone())
    }
}
