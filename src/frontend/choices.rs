//! The one place where run-time choices become types.

use crate::linalg::{Exact, Faer, Nalgebra};
use crate::scalar::{Complex, DoubleDouble, Rational};
use crate::{Analyzer, Auto, Limits, Method, Supports};

#[derive(Clone, Copy)]
pub enum Precision {
    Auto,
    F64,
    Dd,
    Rational,
}

#[derive(Clone, Copy)]
pub enum Backend {
    Faer,
    Nalgebra,
}

/// Work that is written once, for an analyzer of any precision and backend.
pub trait Work {
    type Output;
    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Self::Output;
}

#[derive(Clone)]
pub struct Choices {
    pub precision: Precision,
    pub backend: Backend,
    pub tolerance: Option<f64>,
    pub digits: Option<usize>,
    pub method: Method,
    pub takes_shortcuts: bool,
    pub threads: Option<usize>,
    pub limits: Limits,
}

impl Choices {
    /// Runs the work in a real scalar if that will do, and else in a complex one.
    pub fn run<W: Work>(&self, is_real: bool, work: W) -> W::Output {
        match (self.precision, is_real) {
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
        match self.backend {
            Backend::Faer => work.run(self.analyzer::<T, Faer>()),
            Backend::Nalgebra => work.run(self.analyzer::<T, Nalgebra>()),
        }
    }

    fn analyzer<T, B>(&self) -> Analyzer<T, B> {
        Analyzer::new()
            .tolerance(self.tolerance)
            .digits(self.digits)
            .method(self.method)
            .shortcuts(self.takes_shortcuts)
            .threads(self.threads)
            .exclude_poles(true)
            .limits(self.limits.clone())
    }
}

/// The limit with this name, whose words are joined by `-` or `_`.
pub fn limit_named<'a>(limits: &'a mut Limits, name: &str) -> Option<&'a mut usize> {
    Some(match name.replace('_', "-").as_str() {
        "file-bytes" => &mut limits.file_bytes,
        "nesting" => &mut limits.nesting,
        "degree" => &mut limits.degree,
        "terms" => &mut limits.terms,
        "digits" => &mut limits.digits,
        "multiplicity" => &mut limits.multiplicity,
        "memory-bytes" => &mut limits.memory_bytes,
        "roots" => &mut limits.roots,
        "paths" => &mut limits.paths,
        "samples" => &mut limits.samples,
        "seconds" => &mut limits.seconds,
        "proof-seconds" => &mut limits.proof_seconds,
        _ => return None,
    })
}

/// The steps of a sweep over so many ranges, unless they are given. Each is one more than a round number, so that the
/// values are round.
pub fn default_steps(ranges: usize) -> usize {
    if ranges > 1 { 41 } else { 101 }
}
