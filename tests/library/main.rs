//! Tests of the library through its public interface. They run with any set of features.

mod algebraic;
mod analytic;
mod boxes;
mod conformance;
mod counts;
mod dependencies;
mod digits;
mod embedding;
mod functions;
mod geometry;
mod large;
mod nearest;
mod numbers;
mod paper;
mod rough;
mod rump;
mod saved;
mod scalars;
mod sets;
mod solve;
mod soundness;
mod stopping;
mod stored;
mod support;
mod trusted;
