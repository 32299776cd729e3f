//! What the names in an expression stand for.

use std::collections::HashMap;

use super::lexer::Token;
use super::span::{Span, quoted};
use crate::expression::{Budget, Builder, Mode};
use crate::scalar::Function;
use crate::{Error, Number, Polynomial, Result, System};

/// Names that other programs have for the functions.
const SYNONYMS: [(&str, Function); 2] = [("ln", Function::Log), ("arctan", Function::Atan)];
const NOT_ANALYTIC: [&str; 4] = ["abs", "conj", "min", "max"];
/// Each with a way to write it.
const OTHER_FUNCTIONS: [(&[&str], &str); 5] = [
    (&["cot"], "cos(x)/sin(x)"),
    (&["sec"], "1/cos(x)"),
    (&["csc"], "1/sin(x)"),
    (&["asin", "arcsin"], "atan(x/sqrt(1 - x^2))"),
    (&["acos", "arccos"], "pi/2 - atan(x/sqrt(1 - x^2))"),
];

pub(super) const KNOWN_FUNCTIONS: &str =
    "the analytic ones that are known are exp, log, sin, cos, tan, sinh, cosh, tanh, atan and sqrt";

/// The function of this name, in any letter case.
pub(super) fn function_named(name: &str) -> Option<Function> {
    let mut all = Function::NAMED.iter().chain(&SYNONYMS);
    all.find(|named| name.eq_ignore_ascii_case(named.0)).map(|named| named.1)
}

/// Why a function of this name is not taken.
fn refusal(name: &str) -> Option<String> {
    let is_among = |names: &[&str]| names.iter().any(|other| name.eq_ignore_ascii_case(other));
    if is_among(&NOT_ANALYTIC) {
        return Some(format!("`{name}` is not analytic: write the case that holds near the root"));
    }
    let (_, formula) = OTHER_FUNCTIONS.iter().find(|other| is_among(other.0))?;
    Some(format!("`{name}` is not among the known functions: write `{formula}`"))
}

/// How a format spells the constants, and whether it must declare its variables.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub imaginary_units: &'static [&'static str],
    pub pi: &'static [&'static str],
    /// What to do about an unknown name; `None` if it is a new variable.
    pub advice: Option<&'static str>,
}

impl Dialect {
    pub const DECLARED: Self = Self {
        imaginary_units: &["i", "I", "ii", "im", "ⅈ"],
        pi: &["pi", "Pi", "π"],
        advice: Some("add it to the variables"),
    };
    pub const UNDECLARED: Self = Self { advice: None, ..Self::DECLARED };
    pub const CONSTANT: Self = Self {
        imaginary_units: &["i", "I", "ii", "im", "ⅈ", "j"],
        advice: Some("a number is needed here"),
        ..Self::DECLARED
    };
}

/// Where a variable was met, for formats that do not declare it.
pub(super) struct Sighting<'a> {
    pub first: Span<'a>,
    /// Whether a bracket always follows, as after the name of a function.
    pub is_always_called: bool,
}

enum Meaning {
    Variable(usize),
    Value(Polynomial),
}

pub(super) struct Scope<'a> {
    dialect: Dialect,
    meanings: HashMap<String, Meaning>,
    pub variables: Vec<String>,
    pub sightings: Vec<Sighting<'a>>,
    pub builder: Builder,
}

impl<'a> Scope<'a> {
    pub fn new(dialect: Dialect, mode: Mode) -> Self {
        let (variables, sightings, builder) = (Vec::new(), Vec::new(), Builder::new(mode));
        Self { dialect, meanings: HashMap::new(), variables, sightings, builder }
    }

    /// The system of these equations. `order` lists the variables' numbers in another order than they came in.
    pub fn system(
        &self,
        equations: Vec<Polynomial>,
        order: Option<&[usize]>,
        budget: &Budget,
    ) -> Result<System> {
        let system = match order {
            None => self.builder.finish(self.variables.clone(), equations, None),
            Some(order) => {
                let mut renumbered = vec![0; order.len()];
                for (new, &old) in order.iter().enumerate() {
                    renumbered[old] = new;
                }
                let names = order.iter().map(|&old| self.variables[old].clone()).collect();
                self.builder.finish(names, equations, Some(&|old| renumbered[old]))
            }
        };
        Ok(system?.with_decimals_of(budget.longest_decimal))
    }

    pub fn knows(&self, name: &str) -> bool {
        self.meanings.contains_key(name)
    }

    pub fn is_built_in(&self, name: &str) -> bool {
        let Dialect { imaginary_units, pi, .. } = self.dialect;
        function_named(stem(name)).is_some()
            || imaginary_units.contains(&name)
            || pi.contains(&name)
    }

    /// Adds a variable, and gives its number.
    pub fn declare(&mut self, name: &str, budget: &Budget) -> Result<usize> {
        let number = self.variables.len();
        budget.check_count(number + 1)?;
        self.insert(name, Meaning::Variable(number))?;
        self.variables.push(name.into());
        Ok(number)
    }

    /// Adds the variable that `token` names.
    pub fn declare_token(&mut self, token: Token, budget: &Budget) -> Result<()> {
        self.declare(&token.plain(), budget).map(drop).map_err(|error| token.span.locate(error))
    }

    pub fn define(&mut self, name: &str, value: Polynomial) -> Result<()> {
        self.insert(name, Meaning::Value(value))
    }

    /// Takes away the value that was defined under this name.
    pub fn take(&mut self, name: &str) -> Option<Polynomial> {
        match self.meanings.remove(name)? {
            Meaning::Value(value) => Some(value),
            Meaning::Variable(_) => None,
        }
    }

    /// The value of a name. `is_called` says that a bracket follows it.
    pub fn resolve(
        &mut self,
        token: Token<'a>,
        is_called: bool,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let name = &*token.plain();
        match self.meanings.get(name) {
            Some(Meaning::Value(value)) => return budget.copy(value),
            Some(&Meaning::Variable(number)) => {
                if let Some(sighting) = self.sightings.get_mut(number) {
                    sighting.is_always_called &= is_called;
                }
                return Ok(Polynomial::variable(number));
            }
            None => {}
        }
        if self.dialect.imaginary_units.contains(&name) {
            return Ok(Polynomial::constant(Number::i()));
        }
        if self.dialect.pi.contains(&name) {
            return self.builder.pi(budget);
        }
        let stem = stem(name);
        if let Some(refusal) = refusal(stem).filter(|_| is_called || stem != name) {
            return Err(Error::Invalid(refusal));
        }
        if let Some(advice) = self.dialect.advice {
            let factors = factors(name);
            return Err(Error::Invalid(match factors.iter().all(|factor| self.knows(factor)) {
                true => {
                    format!("{} is unknown: write {}", quoted(name), quoted(&factors.join("*")))
                }
                false if is_called => format!(
                    "{} is unknown: {advice}; as for functions, {KNOWN_FUNCTIONS}",
                    quoted(name)
                ),
                false if name.eq_ignore_ascii_case("e") => {
                    format!("`{name}` is unknown: {advice}, or write `exp(1)` for Euler's number")
                }
                false if function_named(name).is_some() => {
                    format!("`{name}` needs a bracket: write `{name}(x)` and `{name}(x)^2`")
                }
                false => format!("{} is unknown: {advice}", quoted(name)),
            }));
        }
        self.sightings.push(Sighting { first: token.span, is_always_called: is_called });
        self.declare(name, budget).map(Polynomial::variable)
    }

    fn insert(&mut self, name: &str, meaning: Meaning) -> Result<()> {
        if stem(name) == "sqrt" {
            return Err(Error::Invalid("`sqrt` is the square root: choose another name".into()));
        }
        match self.meanings.insert(name.into(), meaning) {
            Some(_) => Err(Error::Invalid(format!("{} is named twice", quoted(name)))),
            None => Ok(()),
        }
    }
}

/// A name without its indices.
pub(super) fn stem(name: &str) -> &str {
    name.split_once('[').map_or(name, |(stem, _)| stem)
}

/// The name cut before each letter, as if it were a product: `x1y` gives `x1` and `y`.
pub(super) fn factors(name: &str) -> Vec<&str> {
    let starts_factor = |at: usize, c: char| c.is_alphabetic() && !name[..at].ends_with('_');
    let cuts = name.char_indices().filter(|&(at, c)| at == 0 || starts_factor(at, c));
    let cuts: Vec<usize> = cuts.map(|(at, _)| at).chain([name.len()]).collect();
    cuts.windows(2).map(|ends| &name[ends[0]..ends[1]]).collect()
}
