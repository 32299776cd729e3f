//! Inequalities that a listed root must meet.

use super::equations::System;

/// How a formula compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Positive,
    NonNegative,
    NonZero,
}

impl Relation {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Positive => ">",
            Self::NonNegative => ">=",
            Self::NonZero => "!=",
        }
    }
}

/// `formula relation 0`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Condition {
    /// One formula, in the variables of the equations.
    pub formula: System,
    pub relation: Relation,
}

impl Condition {
    /// Whether only a real point can meet it.
    pub fn is_ordering(&self) -> bool {
        self.relation != Relation::NonZero
    }
}
