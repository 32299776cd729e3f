//! What a search leaves open, and why.

use serde::{Deserialize, Serialize};

use super::catalog::in_words;
use crate::Error;
use crate::scalar::{Number, Rational};

/// A box that may hold more roots.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unresolved {
    /// `[re_lo, re_hi, im_lo, im_hi]` for each variable. An infinite end is ±2¹⁰²⁴.
    pub bounds: Vec<[Rational; 4]>,
    /// Why the work on it ended, for code to match on.
    pub cause: Cause,
    /// The same in words, with the details.
    pub reason: String,
}

/// Why a box is [`Unresolved`].
///
/// ```
/// use multizero::{Analyzer, Cause};
/// let solution = Analyzer::auto().solve(&"x*y; x*(y - 1)".parse()?, &[-1.0..=1.0, -1.0..=1.0])?;
/// assert_eq!(solution.unresolved()[0].cause, Cause::NotIsolated);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The roots seem to form a curve or a larger set.
    NotIsolated,
    /// A function call has a pole, a branch point or a branch cut, or no value that can be computed.
    NotAnalytic,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
    /// The observer stopped the search: see [`Analyzer::keep_partial`](crate::Analyzer::keep_partial).
    Cancelled,
    /// The equations cannot be told from zero in the highest precision.
    Precision,
    /// The tolerance or an interval coefficient is too wide to tell the roots apart.
    WideCoefficients,
    /// The box is unbounded, and the equations are not shown to have no root far out.
    Unbounded,
    /// The roots that are found are fewer than the best proved [bound](crate::Solution::count_bound) allows.
    BoundNotMet,
    /// A root could not be proved, or the roots near it could not be counted.
    #[serde(other)]
    Undecided,
}

/// A cause with its message.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reason {
    pub text: String,
    pub cause: Cause,
}

impl Reason {
    pub fn new(cause: Cause, text: impl Into<String>) -> Self {
        Self { text: text.into(), cause }
    }

    /// Why the analysis of one start leaves its surroundings open.
    pub fn of_start(error: &Error) -> Self {
        let cause = match error {
            Error::NotIsolated { .. } => {
                return Self::new(
                    Cause::NotIsolated,
                    "the roots seem to form a curve or a larger set",
                );
            }
            Error::Limit(_) => Cause::Limit,
            _ => Cause::Undecided,
        };
        Self::new(cause, format!("a root could not be analysed: {error}"))
    }

    /// Why a point that is a root for all that can be seen is not listed as one of the input's own.
    pub fn of_nearby_root(point: &[Number]) -> Self {
        let text = format!("only a nearby system is proved to have a root at {}", in_words(point));
        Self::new(Cause::Undecided, text)
    }

    pub fn of_wide_coefficients() -> Self {
        let text = "the tolerance or an interval coefficient is too wide to tell the roots apart";
        Self::new(Cause::WideCoefficients, text)
    }

    /// Why the whole search has ended early. An error that allows no partial list is passed on.
    pub fn of_search(error: Error, keeps_partial: bool) -> Result<Self, Error> {
        match error {
            Error::Limit(text) => Ok(Self::new(Cause::Limit, text)),
            Error::Undecided { message, .. } => Ok(Self::new(Cause::Undecided, message)),
            Error::Cancelled if keeps_partial => {
                Ok(Self::new(Cause::Cancelled, "the search was interrupted"))
            }
            error => Err(error),
        }
    }

    pub fn for_box(self, bounds: Vec<[Rational; 4]>) -> Unresolved {
        Unresolved { bounds, cause: self.cause, reason: self.text }
    }
}
