//! TODO

mod auto;
