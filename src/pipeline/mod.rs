//! From a point to a proved root. `structure`, `certify`, `deflate`, `solve` and geometry all enter here.
//!
//! `routes` lists the routes to a structure and to a proof, in the order in which they are tried.
//! Read it first.
//!
//! | file | job |
//! | --- | --- |
//! | `locate`, `finish` | the routes to a structure, and what is done to their answer |
//! | `certify`, `deflation` | from a structure to a proof or a deflation |
//! | `mode`, `named`, `automatic` | the steps that depend on whether the user has named a precision |
//! | `escalation` | a proof at higher levels of precision while it is weak |
//! | `settings`, `auto_backend` | what an analyzer holds, and `Auto` as a backend |

mod auto_backend;
mod automatic;
mod certify;
mod deflation;
mod escalation;
mod finish;
mod locate;
mod mode;
mod named;
mod routes;
mod settings;

pub(crate) use automatic::Automatic;
pub(crate) use finish::finished;
pub(crate) use mode::Mode;
pub(crate) use named::Named;
pub(crate) use settings::Settings;

pub use automatic::Auto;
pub use mode::Supports;

/// The way from a point to a root, in the mode `M`.
#[derive(Clone, Copy)]
pub(crate) struct Pipeline<M> {
    pub mode: M,
    pub point_kind: PointKind,
}

/// What the point of a request is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PointKind {
    /// A user's rough point. The answer may be a cluster, or the root that rounded coefficients stand for.
    Rough,
    /// A point that the crate has refined. The answer is the input's own root there, unless there is a tolerance.
    Refined,
}

/// What the caller needs of a structure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// The multiplicity and the Hilbert function. The multiplication table may wait until it is read.
    Multiplicity,
    /// A proof, for which only a large table may wait.
    Proof,
    /// The table too.
    Table,
}
