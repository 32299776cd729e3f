//! A problem as a program hands it over: a file or a list of formulas, with the variables and the parameters apart.

use super::expression::{definition, equation_or_condition};
use super::lexer::{Kind, Lexer};
use super::numbers::number;
use super::parameter_table::Parameter;
use super::parameters::{Content, Reading};
use super::scope::{Dialect, Scope};
use super::span::{Assumptions, Span, quoted};
use super::systems::undeclared;
use super::{Problem, Reader};
use crate::runtime::Limits;
use crate::scalar::Number;
use crate::scalar::point::Point;
use crate::system::expression::Expression;
use crate::system::{Budget, Builder, Mode, Polynomial, Relation, System, in_either_mode};
use crate::{Error, Result};

/// An equation, an inequality or a constant. As text it may also be a definition with `:=`.
pub(crate) enum Formula {
    Text(String),
    Tree(Tree),
}

pub(crate) struct Tree {
    pub expression: Expression,
    /// The name of each of the expression's variables.
    pub symbols: Vec<String>,
    /// How an inequality compares the expression with zero.
    pub relation: Option<Relation>,
    /// The most digits among its floats that are long enough to count as rounded.
    pub rounded_digits: usize,
}

pub(crate) enum Source {
    File(Vec<u8>),
    List(Vec<Formula>),
}

pub(crate) enum ParameterValue {
    One(Formula),
    Range([Formula; 2]),
}

pub(crate) struct Given {
    pub source: Source,
    pub variables: Option<Vec<String>>,
    pub parameters: Vec<(String, ParameterValue)>,
    pub content: Content,
}

impl Formula {
    /// The value of a formula without names. A lone float need not be finite, since it may be the end of a side.
    pub fn constant(&self, budget: &mut Budget) -> Result<Number> {
        let tree = match self {
            Self::Text(text) => return number(Span::new(text), budget),
            Self::Tree(tree) => tree,
        };
        budget.longest_decimal = budget.longest_decimal.max(tree.rounded_digits);
        if let Some(number) = tree.expression.as_number() {
            return Ok(number.clone());
        } else if let Some(name) = tree.symbols.first() {
            return Err(Error::Invalid(format!("a number is needed, and not {}", quoted(name))));
        }
        let mut builder = Builder::new(Mode::Expanded);
        let value = tree.expression.formula(&[], &mut builder, budget)?;
        builder.constant(&value, "a number is needed", budget)
    }

    /// The ends of a side or a range. An interval among them is more likely meant as a side of its own.
    pub fn ends([lo, hi]: &[Self; 2], budget: &mut Budget) -> Result<[Number; 2]> {
        let ends = [lo.constant(budget)?, hi.constant(budget)?];
        match ends.iter().any(Number::is_wide) {
            true => Err(Error::Invalid("an end must be one number, and not an interval".into())),
            false => Ok(ends),
        }
    }
}

impl Given {
    /// The problem, and the notes on what has been assumed in reading it.
    pub fn read(&self, limits: &Limits) -> Result<(Problem, Vec<String>)> {
        let read = |(name, value): &(String, ParameterValue)| {
            parameter(name, value, limits)
                .map_err(|error| located(&format!("the parameter {}", quoted(name)), error))
        };
        let set = self.parameters.iter().map(read).collect::<Result<Vec<_>>>()?;
        match &self.source {
            Source::File(bytes) => self.file(bytes, Reader::with_parameters(limits, set)),
            Source::List(formulas) => {
                let set = Reading { set: &set, content: self.content }.only_set()?;
                let read = |mode, budget: &mut Budget| self.list(formulas, &set, mode, budget);
                in_either_mode(limits, limits, &read, |(problem, _)| problem.system_mut())
            }
        }
    }

    fn file(&self, bytes: &[u8], mut reader: Reader) -> Result<(Problem, Vec<String>)> {
        // A fault in the names is found here, since the text has no line to point to.
        if let Some(names) = &self.variables {
            System::new(names, [Polynomial::zero()])?;
        }
        // At the end, the declaration leaves the numbers of the lines as they are.
        let declaration =
            self.variables.as_ref().map(|names| format!("\nvariables: {}", names.join(", ")));
        let text = [bytes, declaration.unwrap_or_default().as_bytes()].concat();
        let problem = reader.file(&text, self.content)?;
        if self.variables.as_ref().is_some_and(|names| names != problem.variables()) {
            return Err(Error::Invalid(format!(
                "the text has the variables {:.200}, and others are given beside it",
                problem.variables().join(", ")
            )));
        }
        Ok((problem, reader.notes().to_vec()))
    }

    fn list(
        &self,
        formulas: &[Formula],
        set: &[Parameter],
        mode: Mode,
        budget: &mut Budget,
    ) -> Result<(Problem, Vec<String>)> {
        let assumptions = Vec::from_iter(formulas.iter().map(|_| Assumptions::default()));
        let (system, ranges) = self.system(formulas, &assumptions, set, mode, budget)?;
        let notes = assumptions.into_iter().zip(1usize..).flat_map(|(own, number)| {
            own.into_lines().into_iter().map(move |note| format!("equation {number}, {note}"))
        });
        Ok((Problem::with_ranges(system, ranges, None)?, notes.collect()))
    }

    /// The system, and the ranges of the parameters that are its first variables.
    fn system<'a>(
        &self,
        formulas: &'a [Formula],
        assumptions: &'a [Assumptions],
        set: &[Parameter],
        mode: Mode,
        budget: &mut Budget,
    ) -> Result<(System, Vec<Number>)> {
        let variables = self.variables.clone().or_else(|| symbols_of_trees(formulas, set));
        let dialect = if variables.is_some() { Dialect::DECLARED } else { Dialect::UNDECLARED };
        let mut scope = Scope::new(dialect, mode).with_parameters(set.to_vec())?;
        for name in variables.iter().flatten() {
            scope.declare(name, budget)?;
        }
        let mut equations = Vec::new();
        for ((formula, notes), number) in formulas.iter().zip(assumptions).zip(1usize..) {
            let equation = match formula {
                Formula::Text(text) => of_text(Span::noting(text, notes), &mut scope, budget),
                Formula::Tree(tree) => of_tree(tree, &mut scope, budget),
            };
            equations
                .extend(equation.map_err(|error| located(&format!("equation {number}"), error))?);
        }
        let is_expression = self.content == Content::Expression;
        let system = match variables {
            Some(_) => scope.system(equations, None, budget),
            None => undeclared::system(&mut scope, equations, &[], is_expression, budget),
        };
        // These errors quote a name. Their line and column are within some one string, and would mislead.
        let system = system.map_err(|error| match error {
            Error::Syntax { message, .. } => Error::Invalid(message),
            error => error,
        })?;
        Ok((system, scope.parameters.ranges()))
    }
}

/// The symbols that are no parameters, in the order that a file's variables would have; `None` if there is no tree.
fn symbols_of_trees(formulas: &[Formula], set: &[Parameter]) -> Option<Vec<String>> {
    let trees = Vec::from_iter(formulas.iter().filter_map(|formula| match formula {
        Formula::Tree(tree) => Some(tree),
        Formula::Text(_) => None,
    }));
    let mut names = Vec::from_iter(trees.iter().flat_map(|tree| tree.symbols.clone()));
    names.sort_by_cached_key(|name| (undeclared::sort_key(name), name.clone()));
    names.dedup();
    names.retain(|name| set.iter().all(|parameter| parameter.name != *name));
    (!trees.is_empty()).then_some(names)
}

/// The formula of an equation. An inequality or a definition is added to the scope instead.
fn of_text<'a>(
    text: Span<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<Option<Polynomial>> {
    let (mut lexer, mut ahead) = (Lexer::new(text), Lexer::new(text));
    let name = ahead.advance();
    let equation = if name.kind == Kind::Name && ahead.accept(Kind::Defines) {
        lexer = ahead;
        definition(name, &mut lexer, scope, budget).map(|()| None)?
    } else {
        equation_or_condition(&mut lexer, scope, budget)?
    };
    lexer.accept(Kind::Semicolon);
    lexer.expect(Kind::End, "an operator or the end of the equation")?;
    Ok(equation)
}

/// The same for a tree.
fn of_tree(tree: &Tree, scope: &mut Scope, budget: &mut Budget) -> Result<Option<Polynomial>> {
    let start = scope.mark();
    let symbols = tree.symbols.iter().map(|name| scope.symbol(name)).collect::<Result<Vec<_>>>()?;
    let formula = tree.expression.formula(&symbols, &mut scope.builder, budget)?;
    budget.hold(&formula)?;
    budget.longest_decimal = budget.longest_decimal.max(tree.rounded_digits);
    let Some(relation) = tree.relation else { return Ok(Some(formula)) };
    scope.add_conditions(vec![(formula, relation, Span::new(""))], start);
    Ok(None)
}

fn parameter(name: &str, value: &ParameterValue, limits: &Limits) -> Result<Parameter> {
    let budget = &mut Budget::new(limits);
    let (value, is_range) = match value {
        ParameterValue::One(value) => (value.constant(budget)?, false),
        ParameterValue::Range(ends) => {
            let ends = [Formula::ends(ends, budget)?];
            let range = ends.box_sides().map_err(|_| {
                Error::Invalid("a range needs real ends, the lower one first".into())
            })?;
            (range[0].clone(), range[0].is_wide())
        }
    };
    if !value.is_finite() {
        return Err(Error::Invalid("the value is not finite".into()));
    }
    Ok(Parameter {
        name: name.into(),
        value,
        is_range,
        built_in_names: Vec::new(),
        longest_decimal: if is_range { 0 } else { budget.longest_decimal },
        is_declared: false,
    })
}

/// Names the part of the call in which an error has occurred.
pub(crate) fn located(part: &str, error: Error) -> Error {
    match error {
        Error::Syntax { line: 1, column, message } => {
            Error::Invalid(format!("{part}, column {column}: {message}"))
        }
        Error::Syntax { .. } => Error::Invalid(format!("{part}, {error}")),
        Error::Invalid(message) => Error::Invalid(format!("{part}: {message}")),
        Error::Limit(message) => Error::Limit(format!("{part}: {message}")),
        error => error,
    }
}
