//! What the names in an expression stand for.

use std::collections::HashMap;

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

pub(super) struct Scope<'a> {
    dialect: Dialect,
    meanings: HashMap<String, Meaning>,
    pub variables: Vec<String>,
    pub sightings: Vec<Sighting<'a>>,
    pub builder: Builder,
    pub parameters: ParameterTable,
    /// With this, an unknown name such as `x2y` is a monomial in single letters.
    pub short_form: Option<ShortForm>,
    /// For each definition that nothing has used yet, its name and its calls with poles or cuts.
    /// Those restrict the system's domain only once the definition is used.
    unused: Vec<Option<(Token<'a>, Vec<usize>)>>,
    /// The calls with poles or cuts in the definitions that are used.
    of_used_definitions: Vec<usize>,
    /// While an inequality is read, the number of calls with poles or cuts before it.
    before_condition: Option<usize>,
    /// The definitions that an inequality uses.
    used_in_conditions: Vec<usize>,
    /// Each inequality, with its calls that have poles or cuts.
    conditions: Vec<(Inequality<'a>, Vec<usize>)>,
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
            unused: Vec::new(),
            of_used_definitions: Vec::new(),
            before_condition: None,
            used_in_conditions: Vec::new(),
            conditions: Vec::new(),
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
        self.used_in_conditions.iter().for_each(|&definition| self.unused[definition] = None);
        for (name, _) in self.unused.iter().flatten() {
            name.span.note(format!("{} is defined, and no equation uses it", quoted(name.text())));
        }
        self.builder.restrictions.append(&mut self.of_used_definitions);
        self.parameters.check_all_set_are_used()?;
        if self.variables.is_empty() && !self.parameters.is_empty() {
            return Err(Error::Invalid("a system needs a variable beside its parameters".into()));
        }
        let (names, numbers) = self.numbering(order);
        let is_renumbered = order.is_some() || names.len() > self.variables.len();
        let renumber: Option<&dyn Fn(usize) -> usize> =
            if is_renumbered { Some(&|old| numbers[&old]) } else { None };
        let system = self.builder.finish(names, equations, renumber)?;
        let condition = |((formula, relation, sign), restrictions): &(Inequality, Vec<usize>)| {
            let formula = self.builder.finish_apart(
                system.variables().to_vec(),
                formula.clone(),
                restrictions,
                renumber,
            )?;
            Condition::new(formula, *relation).map_err(|error| sign.locate(error))
        };
        let conditions = self.conditions.iter().map(condition).collect::<Result<_>>()?;
        let longest_decimal = budget.longest_decimal.max(self.parameters.longest_decimal());
        Ok(system.with_decimals_of(longest_decimal).with_conditions(conditions))
    }

    /// The calls from here on restrict only the inequalities that are [added](Self::add_conditions) next.
    pub fn begin_condition(&mut self) {
        self.before_condition = Some(self.builder.restrictions.len());
    }

    pub fn add_conditions(&mut self, inequalities: Vec<Inequality<'a>>) {
        let earlier = self.before_condition.take().expect("a condition has begun");
        let restrictions = self.builder.restrictions.split_off(earlier);
        // All of a chain must hold, so it is enough that its last link has them.
        self.conditions.extend(inequalities.into_iter().map(|inequality| (inequality, Vec::new())));
        if let Some((_, last)) = self.conditions.last_mut() {
            *last = restrictions;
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
        let earlier = self.builder.restrictions.len();
        let value = read(self).map_err(|error| name.span.locate(error))?;
        if self.is_overridden(&name.plain()) {
            self.builder.restrictions.truncate(earlier);
            return Ok(());
        }
        let meaning = Meaning::Value(value, self.unused.len());
        self.unused.push(Some((name, self.builder.restrictions.split_off(earlier))));
        self.insert(&name.plain(), meaning).map_err(|error| name.span.locate(error))
    }

    fn mark_used(&mut self, definition: usize) {
        if self.before_condition.is_some() {
            self.used_in_conditions.push(definition);
            self.builder
                .restrictions
                .extend(self.unused[definition].iter().flat_map(|unused| &unused.1));
        } else if let Some((_, restrictions)) = self.unused[definition].take() {
            self.of_used_definitions.extend(restrictions);
        }
    }

    /// Takes away the value that was defined under this name.
    pub fn take(&mut self, name: &str) -> Option<Polynomial> {
        match self.meanings.remove(name)? {
            Meaning::Value(value, definition) => {
                self.mark_used(definition);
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
                let copy = budget.copy(value);
                self.mark_used(definition);
                return copy;
            }
            Some(&Meaning::Variable(number)) => {
                if let Some(sighting) = self.sightings.get_mut(number) {
                    sighting.is_always_called &= is_called;
                    sighting.is_always_applied &= is_applied;
                }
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
        self.declare(name, budget).map(Polynomial::variable)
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
