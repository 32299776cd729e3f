//! The names of the routes to a structure, and what a route answers.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Result;

/// The way in which a [`Structure`](crate::Structure) was found.
///
/// The routes are tried in this order, and the first that applies gives the answer.
///
/// ```
/// use multizero::{Analyzer, StructureRoute, System};
/// let system: System = "x^2 - 2; (y^2 - 3)^2".parse()?;
/// assert_eq!(Analyzer::auto().structure(&system, &[1.414, 1.732])?.route(), StructureRoute::NumericalIntegration);
/// assert_eq!(Analyzer::auto().structure(&"x^2 - 2".parse()?, &[1.414])?.route(), StructureRoute::Newton);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StructureRoute {
    /// One polynomial with many repeated roots: its square-free part gave the start for a later route.
    SquareFreePart,
    /// The point is exactly a root, and a standard basis modulo a prime gave the multiplicity.
    StandardBasis,
    /// The same at simple fractions beside the point, for a large root.
    RoundedToFractions,
    /// The paper's integration in exact arithmetic, for an exact scalar.
    ExactIntegration,
    /// A simple root, by Newton's method alone.
    Newton,
    /// The point is exactly a root. Exact or modular integration gave the ranks, and floats the dual basis.
    ExactRanks,
    /// A large root at simple algebraic numbers beside the point, by a standard basis over their field.
    RoundedToAlgebraic,
    /// The paper's integration in floating point, with ranks from singular values.
    NumericalIntegration,
    /// The structure was read from a file that names no route of this release.
    #[serde(other)]
    Unknown,
}

impl fmt::Display for StructureRoute {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::SquareFreePart => "square-free part",
            Self::StandardBasis => "standard basis",
            Self::RoundedToFractions => "rounding to fractions",
            Self::RoundedToAlgebraic => "rounding to algebraic numbers",
            Self::Newton => "Newton's method",
            Self::ExactRanks => "exact ranks",
            Self::ExactIntegration => "exact integration",
            Self::NumericalIntegration => "numerical integration",
            Self::Unknown => "unknown",
        })
    }
}

/// The outcome of a route that does not end the call with an error. If it declines, the next route is tried.
pub(crate) enum Answer<T> {
    Found(T),
    Declined(Cow<'static, str>),
}

impl<T> Answer<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Answer<U> {
        match self {
            Self::Found(value) => Answer::Found(change(value)),
            Self::Declined(reason) => Answer::Declined(reason),
        }
    }
}

/// Declines for this reason.
pub(crate) fn declined<T>(reason: impl Into<Cow<'static, str>>) -> Result<Answer<T>> {
    Ok(Answer::Declined(reason.into()))
}
