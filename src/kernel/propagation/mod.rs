//! Constraint propagation in `f64`: the tests that narrow a real box at about the cost of an evaluation.
//!
//! | file | job |
//! | --- | --- |
//! | `graph`, `compilation` | the equations as a graph of operations, each of which is computed once |
//! | `univariate`, `piecewise` | the ranges, preimages and derivatives of the operations on one operand |
//! | `crossings` | guesses for the ends of a preimage, which `univariate` then proves |
//! | `enclosures` | an interval for each node that holds its value at every root, and how it is narrowed. Read it first |
//! | `domain` | the nodes that may have a pole, or no real value |
//! | `shaving` | propagation on slices of one side |
//! | `relaxation` | linear equations that every root solves, and the bounds that they give |
//! | `slopes` | an interval Jacobian, and the test that a box holds at most one root |

mod compilation;
mod crossings;
mod domain;
mod enclosures;
mod graph;
mod piecewise;
mod relaxation;
mod shaving;
mod slopes;
mod univariate;

pub(crate) use compilation::GraphOptions;
pub(crate) use domain::UndefinedCall;
pub(crate) use enclosures::{Enclosures, NoRoot, Resolution};
pub(crate) use graph::Graph;
pub(crate) use relaxation::Relaxation;
pub(crate) use slopes::has_at_most_one_root;
pub(super) use univariate::has_pole;
