//! `FromStr`, `Display` and serde for numbers, systems and problems.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::system_text::SystemText;
use super::{ParametricProblem, Problem, logged, numbers, read_problem, read_with};
use crate::runtime::Limits;
use crate::scalar::Number;
use crate::system::System;
use crate::{Error, Result};

/// Reads any format that [`read_problem`] does, within the default [`Limits`].
impl FromStr for Problem {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        read_problem(text.as_bytes(), &Limits::default())
    }
}

/// Reads as [`Reader::parametric_problem`](super::Reader::parametric_problem) does, within the default [`Limits`].
impl FromStr for ParametricProblem {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        logged(&Limits::default(), |reader| reader.parametric_problem(text.as_bytes()))
    }
}

/// The system of a [`Problem`], without its points and tolerance.
impl FromStr for System {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        text.parse().map(|problem: Problem| problem.system().clone())
    }
}

/// Reads a constant expression such as `1/3 - sqrt(2)*i`, within the default [`Limits`].
impl FromStr for Number {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        read_with(text.as_bytes(), &Limits::default(), numbers::number)
    }
}

/// Exact, as a system file: the variables, then an equation or an inequality a line.
impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "variables: {}", self.variables().join(", "))?;
        let SystemText { definitions, equations, conditions, .. } = SystemText::of(self);
        definitions
            .iter()
            .chain(&equations)
            .chain(&conditions)
            .try_for_each(|line| write!(out, "\n{line};"))
    }
}

/// As a string, exactly.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// From a string, within the default [`Limits`].
impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// As `{"variables": ["x"], "equations": ["-1 + x^2"]}`, exactly.
impl Serialize for System {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SystemText::of(self).serialize(serializer)
    }
}

/// Within the default [`Limits`].
impl<'de> Deserialize<'de> for System {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        SystemText::deserialize(deserializer)?.read(&Limits::default()).map_err(de::Error::custom)
    }
}
