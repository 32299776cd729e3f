//! TODO

mod auto;
mod jobs;
pub(crate) mod shortcuts;
mod supports;

pub use auto::Auto;
pub(crate) use jobs::finished;
pub(crate) use shortcuts::structure;
pub(crate) use supports::Call;
pub use supports::Supports;
