//! Singular roots of polynomial and analytic systems: multiplicity structure, deflation, refinement and proof.
//!
//! Given a [`System`] and a rough point, an [`Analyzer`] finds the multiplicity and the local
//! ring, refines the root to full precision and proves what it found. Given no point, it finds every
//! root, complex or in a real box. Each algorithm is written once; the [`scalar`] and the [`linalg`] backend are type parameters.
//!
//! ```
//! use multizero::{Analyzer, Claim, System};
//!
//! let system: System = "x^3 - y*z; y^3 - x*z; z^3 - x*y".parse()?;
//! let root = Analyzer::auto().certify(&system, &[1e-3, -2e-3, 1e-3])?;
//! assert_eq!(root.real_point(), Some(vec![0.0; 3]));
//! assert_eq!(root.hilbert(), [1, 3, 3, 3, 1]);
//! assert_eq!(root.certificate().claim(), Claim::Exact);
//! # Ok::<(), multizero::Error>(())
//! ```
//!
//! | to get | call | and read |
//! | --- | --- | --- |
//! | every complex root, or every real one in a box | [`Analyzer::all_roots`], [`Analyzer::solve`] | [`Solution`] |
//! | multiplicity and local ring | [`Analyzer::structure`] | [`Structure`], [`LocalRing`] |
//! | a proof | [`Analyzer::certify`] | [`Root`], [`Certificate`], [`Isolation`] |
//! | a system with a simple root | [`Analyzer::deflate`] | [`Deflation`], [`newton`], [`rump_test`] |
//! | real geometry | [`Analyzer::degree`], [`Analyzer::branches`] | [`Degree`], [`Branches`] |
//! | roots as parameters vary, folds and cusps | [`Analyzer::sweep`], [`Analyzer::bifurcations`] | [`ParametricSystem`], [`Sweep`], [`Bifurcation`] |
//! | minima, maxima and saddles | [`Analyzer::critical_points`] | [`ClassifiedPoints`], [`CriticalPoint`] |
//! | equations from your own code | [`System::from_function`] | [`expression::Analytic`] |
//! | files and saved proofs | [`formats::read_problem`], [`formats::verify`] | [`formats::Report`] |
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | `faer` | the backend `linalg::Faer`, the fastest on large systems |
//! | `nalgebra` | the backend `linalg::Nalgebra` |
//! | `num-rational` | conversions to and from `BigRational` |
//! | `cli` (default) | the command `multizero`, and both backends |
//! | `python` | the native module of the Python package, which `pip` builds; nothing for Rust programs |
//!
//! "The paper" in these pages is Mantzaflaris and Mourrain, *Deflation and Certified Isolation of Singular Zeros of Polynomial Systems* (2011).
//!
//! The library does not print, and no call depends on an earlier one. The search logs each candidate, and why it was
//! rejected, through the [`log`] crate at the level `debug`.

#![warn(missing_docs)]

mod analyzer;
pub mod conformance;
mod deflate;
mod error;
pub mod formats;
#[cfg(any(feature = "cli", feature = "python"))]
#[doc(hidden)]
pub mod frontend;
mod geometry;
mod kernel;
pub mod linalg;
mod local;
mod pipeline;
mod precision;
mod prove;
#[cfg(feature = "python")]
mod python;
pub mod reexports;
mod runtime;
pub mod scalar;
mod search;
mod solve;
mod system;

pub use analyzer::Analyzer;
pub use deflate::{Deflation, Evaluator, SquareSystem, newton, try_newton};
use error::unless_undecided;
pub use error::{Error, Result};
pub use geometry::{
    ArnoldType, Bifurcation, BifurcationKind, Branches, ClassifiedPoints, CriticalKind,
    CriticalPoint, Degree, MilnorNumbers, Site, polar_equation,
};
pub use kernel::{
    AlgebraicPoint, Certificate, Claim, CountBound, CountBoundKind, Isolation, ProofRoute,
    rump_test, try_rump_test,
};
pub use local::{LocalRing, Method, Order, Structure, StructureRoute};
pub use pipeline::{Auto, Supports};
pub use prove::{Inclusion, Root, rump_search, try_rump_search};
pub use runtime::{Limits, Progress};
pub use scalar::Number;
pub use scalar::point::{Point, point_from};
pub use solve::{Cause, Doubt, DoubtKind, Paths, RootSet, Sample, Solution, Sweep, Unresolved};
#[doc(inline)]
pub use system::expression;
pub use system::{Monomial, ParametricSystem, Polynomial, System};

#[cfg(all(doctest, feature = "faer"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/parameters.md")]
struct ParametersPage;
