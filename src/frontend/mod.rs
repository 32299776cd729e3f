//! What the command and the Python package share. It is no part of the library's API, and may change in any release.

pub mod choices;
pub mod deflation;
pub mod points;
pub mod processor;
pub mod text;
