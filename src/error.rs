//! The one error type.

use crate::scalar::Number;

/// Why a call has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text cannot be read.
    #[error("line {line}, column {column}: {message}")]
    #[non_exhaustive]
    Syntax {
        /// The line, counted from 1.
        line: usize,
        /// The column in characters, counted from 1.
        column: usize,
        /// The cause.
        message: String,
    },
    /// The input does not fit the call, such as a complex system for a real scalar.
    #[error("{0}")]
    Invalid(String),
    /// No root lies near the point.
    #[error("{0}")]
    NotARoot(String),
    /// The root lies on a curve or a larger set of roots.
    #[error("{message}")]
    #[non_exhaustive]
    NotIsolated {
        /// Whether this is proved, and not a numerical finding.
        proved: bool,
        /// The refined point, if one on the set of roots was found.
        point: Option<Vec<Number>>,
        /// The complex dimension of the set of roots at that point: a numerical finding.
        dimension: Option<usize>,
        /// The evidence.
        message: String,
    },
    /// A rank, a sign or a proof cannot be settled in this precision.
    #[error("{message}")]
    #[non_exhaustive]
    Undecided {
        /// The Hilbert functions that were tried and not confirmed.
        candidates: Vec<Vec<usize>>,
        /// What is in doubt, and what would help.
        message: String,
    },
    /// The work would exceed one of the [`Limits`](crate::Limits).
    #[error("{0}")]
    Limit(String),
    /// The observer asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// A saved certificate does not prove what it claims.
    #[error("{0}")]
    Rejected(String),
}

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// A numerical finding, with no point yet.
    pub(crate) fn not_isolated(message: impl Into<String>) -> Self {
        Self::NotIsolated { proved: false, point: None, dimension: None, message: message.into() }
    }

    pub(crate) fn undecided(message: impl Into<String>) -> Self {
        Self::Undecided { candidates: Vec::new(), message: message.into() }
    }
}

/// Turns an `Undecided` error into `None`, for steps where it only rejects one candidate.
pub(crate) fn unless_undecided<R>(result: Result<R>) -> Result<Option<R>> {
    match result {
        Err(Error::Undecided { .. }) => Ok(None),
        result => result.map(Some),
    }
}
