//! Inequalities that a listed root must meet.

use super::equations::System;
use crate::{Error, Result};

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
    /// Fails for an ordering with a complex coefficient.
    pub fn new(formula: System, relation: Relation) -> Result<Self> {
        let (condition, message) = (
            Self { formula, relation },
            "complex numbers have no order, and an inequality has one as a coefficient",
        );
        match condition.is_ordering() && !condition.formula.is_real() {
            true => Err(Error::Invalid(message.into())),
            false => Ok(condition),
        }
    }

    /// Whether only a real point can meet it.
    pub fn is_ordering(&self) -> bool {
        self.relation != Relation::NonZero
    }
}
