//! Better explanations for a search that has failed.

mod missed;
mod poles;

pub(crate) use missed::unless_missed;
pub(crate) use poles::off_singularities;
