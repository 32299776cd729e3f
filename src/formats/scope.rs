//! What the names in an expression stand for.

use std::collections::HashMap;

use super::definitions::{Definitions, Dependencies};
use super::functions::{KNOWN_FUNCTIONS, function_named, refusal};
use super::lexer::{Token, stem};
use super::parameter_table::{Parameter, ParameterTable};
use super::short_form::{ShortForm, in_long_form, powers};
use super::span::{Span, quoted};
use crate::scalar::Number;
use crate::system::{Budget, Builder, Condition, Mode, Polynomial, Relation, System};
use crate::{Error, Result};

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
    pub first: Token<'a>,
    /// Whether a bracket always follows, as after the name of a function.
    pub is_always_called: bool,
    /// Whether an argument always follows, as in `sin x` and `sin^2(x)`.
    pub is_always_applied: bool,
}

/// What follows a name on its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Follower {
    Bracket,
    /// Another name, or a name or a bracket after a power.
    Argument,
    Other,
}

enum Meaning {
    Variable(usize),
    /// With the number of its definition.
    Value(Polynomial, usize),
    /// With its place among the parameters.
    Parameter(usize),
}

/// An inequality that has been read: `formula relation 0`, with the place of its sign.
pub(super) type Inequality<'a> = (Polynomial, Relation, Span<'a>);

/// The start of a formula in the lists of calls and of named definitions.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    calls: usize,
    definitions: usize,
}

pub(super) struct Scope<'a> {
    dialect: Dialect,
    meanings: HashMap<String, Meaning>,
    pub variables: Vec<String>,
    pub sightings: Vec<Sighting<'a>>,
    pub builder: Builder,
    pub parameters: ParameterTable,
    /// With this, an unknown name such as `x2y` is a monomial in single letters.
    pub short_form: Option<ShortForm>,
    definitions: Definitions<'a>,
    /// The definitions that the formulas name, as `builder.restrictions` has their calls. Only those of the equations
    /// stay in either list.
    named: Vec<usize>,
    conditions: Vec<(Inequality<'a>, Dependencies)>,
    /// How often a variable has been named, directly or through a definition.
    pub uses_of_variables: usize,
    /// The first name that was read as the imaginary unit.
    pub imaginary_unit: Option<Token<'a>>,
}

impl<'a> Scope<'a> {
    pub fn new(dialect: Dialect, mode: Mode) -> Self {
        let (variables, sightings, builder) = (Vec::new(), Vec::new(), Builder::new(mode));
        Self {
            dialect,
            meanings: HashMap::new(),
            variables,
            sightings,
            builder,
            parameters: ParameterTable::default(),
            short_form: None,
            definitions: Definitions::default(),
            named: Vec::new(),
            conditions: Vec::new(),
            uses_of_variables: 0,
            imaginary_unit: None,
        }
    }

    pub fn with_parameters(mut self, parameters: Vec<Parameter>) -> Result<Self> {
        parameters.into_iter().try_for_each(|parameter| self.add_parameter(parameter))?;
        Ok(self)
    }

    pub fn add_parameter(&mut self, parameter: Parameter) -> Result<()> {
        self.insert(&parameter.name, Meaning::Parameter(self.parameters.len()))?;
        self.parameters.push(parameter);
        Ok(())
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        match self.meanings.get(name)? {
            &Meaning::Parameter(place) => Some(self.parameters.get(place)),
            _ => None,
        }
    }

    /// Whether the caller's value takes the place of what the file says of the name.
    fn is_overridden(&self, name: &str) -> bool {
        self.parameter(name).is_some_and(|parameter| !parameter.is_declared)
    }

    /// The names of all variables, and the number that each variable and each parameter with a range gets among them.
    fn numbering(&self, order: Option<&[usize]>) -> (Vec<String>, HashMap<usize, usize>) {
        let variables = (0..self.variables.len()).map(|new| order.map_or(new, |order| order[new]));
        let all =
            self.parameters.ranged_names().chain(variables.map(|old| (old, &self.variables[old])));
        all.enumerate().map(|(new, (old, name))| (name.clone(), (old, new))).unzip()
    }

    /// The system of these equations. `order` lists the variables' numbers in another order than they came in.
    pub fn system(
        &mut self,
        equations: Vec<Polynomial>,
        order: Option<&[usize]>,
        budget: &Budget,
    ) -> Result<System> {
        let of_equations = self.dependencies_since(Mark::default());
        self.builder.restrictions = self.definitions.restrictions(&of_equations);
        self.parameters.check_all_set_are_used()?;
        self.parameters.check_built_in_names(&|name| self.knows(name))?;
        if self.variables.is_empty() && !self.parameters.is_empty() {
            return Err(Error::Invalid("a system needs a variable beside its parameters".into()));
        }
        let (names, numbers) = self.numbering(order);
        let is_renumbered = order.is_some() || names.len() > self.variables.len();
        let renumber: Option<&dyn Fn(usize) -> usize> =
            if is_renumbered { Some(&|old| numbers[&old]) } else { None };
        let system = self.builder.finish(names, equations, renumber)?;
        let mut conditions = Vec::new();
        for ((formula, relation, sign), dependencies) in &self.conditions {
            let formula = self.builder.finish_apart(
                system.variables().to_vec(),
                formula.clone(),
                &self.definitions.restrictions(dependencies),
                renumber,
            )?;
            conditions
                .push(Condition::new(formula, *relation).map_err(|error| sign.locate(error))?);
        }
        self.definitions.note_unused();
        let longest_decimal = budget.longest_decimal.max(self.parameters.longest_decimal());
        Ok(system.with_decimals_of(longest_decimal).with_conditions(conditions))
    }

    pub fn mark(&self) -> Mark {
        Mark { calls: self.builder.restrictions.len(), definitions: self.named.len() }
    }

    /// Takes away what has been read since the mark, so that it does not restrict the equations.
    fn dependencies_since(&mut self, mark: Mark) -> Dependencies {
        Dependencies {
            calls: self.builder.restrictions.split_off(mark.calls),
            definitions: self.named.split_off(mark.definitions),
        }
    }

    /// Adds a chain of inequalities that has been read since the mark.
    pub fn add_conditions(&mut self, inequalities: Vec<Inequality<'a>>, start: Mark) {
        let dependencies = self.dependencies_since(start);
        // All of a chain must hold, so it is enough that its last link has them.
        self.conditions
            .extend(inequalities.into_iter().map(|link| (link, Dependencies::default())));
        if let Some((_, last)) = self.conditions.last_mut() {
            *last = dependencies;
        }
    }

    pub fn has_conditions(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// Whether this is the scope of a coordinate, which has no variables.
    pub fn is_constant(&self) -> bool {
        self.variables.is_empty() && self.dialect.advice.is_some()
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

    /// Adds the variable that `token` names, unless the caller has given it a value.
    pub fn declare_token(&mut self, token: Token, budget: &Budget) -> Result<()> {
        if self.is_overridden(&token.plain()) {
            return Ok(());
        }
        self.declare(&token.plain(), budget).map(drop).map_err(|error| token.span.locate(error))
    }

    /// Gives the name the value that `read` reads, unless the caller has given it another.
    pub fn define(
        &mut self,
        name: Token<'a>,
        read: impl FnOnce(&mut Self) -> Result<Polynomial>,
    ) -> Result<()> {
        let (start, earlier_uses) = (self.mark(), self.uses_of_variables);
        let value = read(self).map_err(|error| name.span.locate(error))?;
        let dependencies = self.dependencies_since(start);
        if self.is_overridden(&name.plain()) {
            return Ok(());
        }
        let number =
            self.definitions.add(name, dependencies, self.uses_of_variables > earlier_uses);
        self.insert(&name.plain(), Meaning::Value(value, number))
            .map_err(|error| name.span.locate(error))
    }

    /// Takes away the value that was defined under this name.
    pub fn take(&mut self, name: &str) -> Option<Polynomial> {
        match self.meanings.remove(name)? {
            Meaning::Value(value, definition) => {
                self.named.push(definition);
                Some(value)
            }
            Meaning::Variable(_) | Meaning::Parameter(_) => None,
        }
    }

    /// The value of a name.
    pub fn resolve(
        &mut self,
        token: Token<'a>,
        follower: Follower,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let name = &*token.plain();
        if token.has_round_index() && !self.knows(name) {
            let stem = stem(name);
            if self.knows(stem) || self.is_built_in(stem) {
                return Err(index_or_product(token.span.skip(self::stem(token.text()).len())));
            }
        }
        let is_short = self.short_form.is_some()
            && follower != Follower::Bracket
            && !self.knows(name)
            && !self.is_built_in(name);
        let Some(powers) = is_short.then(|| powers(name)).flatten() else {
            return self.value(name, token, follower, budget);
        };
        let mut product = Polynomial::constant(1.into());
        for (letter, exponent) in powers {
            let base = self.value(letter, token, Follower::Other, budget)?;
            let exponent = Polynomial::constant(budget.literal(exponent)?);
            let power = self.builder.power(base, exponent, budget)?;
            product = self.builder.multiply(product, power, budget)?;
        }
        Ok(product)
    }

    fn value(
        &mut self,
        name: &str,
        token: Token<'a>,
        follower: Follower,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let (is_called, is_applied) = (follower == Follower::Bracket, follower != Follower::Other);
        match self.meanings.get(name) {
            Some(&Meaning::Value(ref value, definition)) => {
                self.named.push(definition);
                self.uses_of_variables += usize::from(self.definitions.has_variable(definition));
                return budget.copy(value);
            }
            Some(&Meaning::Variable(number)) => {
                if let Some(sighting) = self.sightings.get_mut(number) {
                    sighting.is_always_called &= is_called;
                    sighting.is_always_applied &= is_applied;
                }
                self.uses_of_variables += 1;
                return Ok(Polynomial::variable(number));
            }
            Some(&Meaning::Parameter(place)) => return budget.copy(&self.parameters.used(place)),
            None => {}
        }
        if self.dialect.imaginary_units.contains(&name) {
            self.imaginary_unit.get_or_insert(token);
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
            return Err(Error::Invalid(self.why_unknown(
                name,
                is_called || token.has_round_index(),
                advice,
            )));
        }
        self.sightings.push(Sighting {
            first: token,
            is_always_called: is_called,
            is_always_applied: is_applied,
        });
        self.uses_of_variables += 1;
        self.declare(name, budget).map(Polynomial::variable)
    }

    /// The value of a symbol in a tree, which is never one of the built-in constants.
    #[cfg(feature = "python")]
    pub fn symbol(&mut self, name: &str) -> Result<Polynomial> {
        match self.meanings.get(name) {
            Some(&Meaning::Variable(number)) => Ok(Polynomial::variable(number)),
            Some(&Meaning::Parameter(place)) => Ok(self.parameters.used(place)),
            _ => Err(Error::Invalid(format!(
                "{} is neither among the variables nor among the parameters",
                quoted(name)
            ))),
        }
    }

    fn why_unknown(&self, name: &str, is_called: bool, advice: &str) -> String {
        let (factors, shown) = (factors(name), quoted(name));
        if factors.iter().all(|factor| self.knows(factor)) {
            format!("{shown} is unknown: write {}", quoted(&factors.join("*")))
        } else if let Some(powers) =
            powers(name).filter(|all| all.iter().all(|(x, _)| self.knows(x)))
        {
            let long = quoted(&in_long_form(&powers));
            format!("{shown} is unknown: {advice}, or write {long} if it is Singular's short form")
        } else if is_called {
            format!("{shown} is unknown: {advice}; as for functions, {KNOWN_FUNCTIONS}")
        } else if name.eq_ignore_ascii_case("e") {
            format!("{shown} is unknown: {advice}, or write `exp(1)` for Euler's number")
        } else if function_named(name).is_some() {
            format!("{shown} needs a bracket: write `{name}(x)` and `{name}(x)^2`")
        } else if self.is_constant() {
            format!("{shown} is unknown: {advice}")
        } else {
            format!(
                "{shown} is unknown: {advice}, or make it a parameter with --set {name:.40}=VALUE"
            )
        }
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

/// The name cut before each letter, as if it were a product: `x1y` gives `x1` and `y`.
pub(super) fn factors(name: &str) -> Vec<&str> {
    let starts_factor = |at: usize, c: char| c.is_alphabetic() && !name[..at].ends_with('_');
    let cuts = name.char_indices().filter(|&(at, c)| at == 0 || starts_factor(at, c));
    let cuts: Vec<usize> = cuts.map(|(at, _)| at).chain([name.len()]).collect();
    cuts.windows(2).map(|ends| &name[ends[0]..ends[1]]).collect()
}

pub(super) fn index_or_product(at: Span) -> Error {
    at.error("this may be an index or a product: write an index as in `x[1]` or `x_1`, and a product with `*`")
}

/// The error for coefficients in a finite field.
pub(super) fn not_complex(field: Span) -> Error {
    field.error("the characteristic must be 0: roots are sought among the complex numbers")
}
