//! A system as lists of strings, the way that reports and serde store it.

use serde::{Deserialize, Serialize};

use super::expression::{definition, equation, equation_or_condition};
use super::lexer::{Kind, Lexer};
use super::scope::{Dialect, Scope};
use super::span::Span;
use crate::runtime::Limits;
use crate::system::{Budget, Condition, Mode, System, Writer, in_either_mode};
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "System")]
pub(crate) struct SystemText {
    pub variables: Vec<String>,
    pub equations: Vec<String>,
    /// Each `name := expression`, for the long parts that the equations share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub definitions: Vec<String>,
    /// Inequalities such as `x - y >= 0`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
}

impl SystemText {
    pub fn of(system: &System) -> Self {
        let writer = Writer::new(system);
        let (equations, mut definitions, mut conditions) =
            (writer.equations(), writer.definitions, Vec::new());
        for Condition { formula, relation } in system.conditions() {
            let writer = Writer::after(formula, definitions.len());
            conditions.push(format!("{} {} 0", writer.equations()[0], relation.sign()));
            definitions.extend(writer.definitions);
        }
        Self { variables: system.variables().to_vec(), equations, definitions, conditions }
    }

    pub fn read(&self, limits: &Limits) -> Result<System> {
        in_either_mode(limits, limits, &|mode, budget| self.read_in(mode, budget), |system| system)
    }

    fn read_in(&self, mode: Mode, budget: &mut Budget) -> Result<System> {
        let mut scope = Scope::new(Dialect::DECLARED, mode);
        for name in &self.variables {
            scope.declare(name, budget)?;
        }
        for (number, text) in (1..).zip(&self.definitions) {
            whole(text, "definition", number, |lexer| {
                let name = lexer.expect(Kind::Name, "a name")?;
                lexer.expect(Kind::Defines, "`:=`")?;
                definition(name, lexer, &mut scope, budget)
            })?;
        }
        let mut equations = Vec::new();
        for (number, text) in (1..).zip(&self.equations) {
            equations.push(whole(text, "equation", number, |lexer| {
                equation(lexer, &mut scope, budget)
            })?);
        }
        for (number, text) in (1..).zip(&self.conditions) {
            whole(text, "condition", number, |lexer| {
                match equation_or_condition(lexer, &mut scope, budget)? {
                    None => Ok(()),
                    Some(_) => Err(lexer.peek().unexpected("a sign such as `>=`")),
                }
            })?;
        }
        scope.system(equations, None, budget)
    }
}

/// Reads all of one string. An error says which.
fn whole<'a, R>(
    text: &'a str,
    kind: &str,
    number: usize,
    read: impl FnOnce(&mut Lexer<'a>) -> Result<R>,
) -> Result<R> {
    let mut lexer = Lexer::new(Span::new(text));
    let read = read(&mut lexer)
        .and_then(|read| lexer.expect(Kind::End, &format!("the end of the {kind}")).map(|_| read));
    read.map_err(|error| match error {
        Error::Syntax { line, column, message } => {
            Error::Syntax { line, column, message: format!("in {kind} {number}, {message}") }
        }
        Error::Limit(message) => Error::Limit(format!("{kind} {number}, {message}")),
        other => other,
    })
}
