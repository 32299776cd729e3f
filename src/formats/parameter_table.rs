//! The parameters of the system that is being read, and what stands for each in its formulas.

use super::span::quoted;
use crate::scalar::Number;
use crate::system::Polynomial;
use crate::{Error, Result};

/// Until the variables are all known, parameter j with a range is the variable with this number plus j.
const FIRST_PARAMETER: usize = 1 << 29;

/// A name that is no variable.
#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: String,
    /// One number, or a real range.
    pub value: Number,
    /// Whether the value is written as a range. The enclosure of a constant may be wide too.
    pub is_range: bool,
    /// The names in its value that were read as built in, such as `I` and `pi`.
    pub built_in_names: Vec<String>,
    /// The most significant digits among the decimals of a single value, which count as if they stood in the equations.
    pub longest_decimal: usize,
    /// Whether the file has it after `parameters:`. If not, it overrides whatever the file makes of the name.
    pub is_declared: bool,
}

#[derive(Default)]
pub(super) struct ParameterTable {
    parameters: Vec<Parameter>,
    is_used: Vec<bool>,
}

impl ParameterTable {
    pub fn push(&mut self, parameter: Parameter) {
        self.parameters.push(parameter);
        self.is_used.push(false);
    }

    pub fn len(&self) -> usize {
        self.parameters.len()
    }

    pub fn is_empty(&self) -> bool {
        self.parameters.is_empty()
    }

    pub fn get(&self, place: usize) -> &Parameter {
        &self.parameters[place]
    }

    /// What stands for a parameter in a formula: its value, or a variable if it has a range.
    pub fn used(&mut self, place: usize) -> Polynomial {
        self.is_used[place] = true;
        match self.get(place) {
            parameter if parameter.is_range => Polynomial::variable(FIRST_PARAMETER + place),
            parameter => Polynomial::constant(parameter.value.clone()),
        }
    }

    /// The parameters with a range, each as its number among the variables and its name.
    pub fn ranged_names(&self) -> impl Iterator<Item = (usize, &String)> {
        let numbered = (FIRST_PARAMETER..).zip(&self.parameters);
        numbered
            .filter(|(_, parameter)| parameter.is_range)
            .map(|(k, parameter)| (k, &parameter.name))
    }

    /// Their ranges, in the same order.
    pub fn ranges(&self) -> Vec<Number> {
        let ranged = self.parameters.iter().filter(|parameter| parameter.is_range);
        ranged.map(|parameter| parameter.value.clone()).collect()
    }

    pub fn unused(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters
            .iter()
            .zip(&self.is_used)
            .filter(|(_, is_used)| !**is_used)
            .map(|(parameter, _)| parameter)
    }

    /// A name that only the caller gives, and that the file lacks, is most likely mistyped.
    pub fn check_all_set_are_used(&self) -> Result<()> {
        let Some(unused) = self.unused().find(|parameter| !parameter.is_declared) else {
            return Ok(());
        };
        Err(Error::Invalid(format!(
            "{} is given a value, and no equation has that name",
            quoted(&unused.name)
        )))
    }

    /// Refuses a value whose `I`, say, has been read as the imaginary unit, although the name has got a meaning later.
    pub fn check_built_in_names(&self, has_meaning: &dyn Fn(&str) -> bool) -> Result<()> {
        for Parameter { name, built_in_names, .. } in &self.parameters {
            if let Some(used) = built_in_names.iter().find(|used| has_meaning(used)) {
                return Err(Error::Invalid(format!(
                    "{} in the value of {} may be built in or your own name: give it its value first, or rename it",
                    quoted(used),
                    quoted(name)
                )));
            }
        }
        Ok(())
    }

    pub fn longest_decimal(&self) -> usize {
        self.parameters.iter().map(|parameter| parameter.longest_decimal).max().unwrap_or(0)
    }
}
