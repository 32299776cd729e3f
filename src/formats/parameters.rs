//! Reads parameters: the line `parameters:`, and the values that the caller sets in its place.

use super::expression::expression;
use super::lexer::{Kind, Lexer, Token};
use super::lists::{side, take_name};
use super::nested::is_separator;
use super::parameter_table::Parameter;
use super::scope::{Dialect, Scope};
use super::span::{Span, quoted};
use crate::system::{Budget, Mode, Monomial};
use crate::{Error, Result};

/// What the caller of a reader brings, and what it expects of the file.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub set: &'a [Parameter],
    pub content: Content,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// Equations in which each parameter has one value.
    Equations,
    EquationsWithRanges,
    /// One function, which may have a name.
    Expression,
}

impl Reading<'_> {
    /// The parameters of these lines, with the caller's values in place of their own, and then the caller's others.
    pub fn parameters<'a>(
        &self,
        lines: impl Iterator<Item = Span<'a>>,
        budget: &mut Budget,
    ) -> Result<Vec<Parameter>> {
        let (mut all, mut earlier) = (Vec::<Parameter>::new(), scope_of(self.set)?);
        for line in lines {
            let mut lexer = Lexer::new(line);
            loop {
                let (name, own) = entry(&mut lexer, &mut earlier, budget)?;
                let Some(parameter) =
                    self.set.iter().find(|set| set.name == name.plain()).or(own.as_ref())
                else {
                    let shown = quoted(name.text());
                    return Err(name.span.error(format!(
                        "{shown} has no value: write `{0:.40} = 2` or `{0:.40} = [0, 1]`, or give it with --set",
                        name.plain()
                    )));
                };
                let parameter = Parameter { is_declared: true, ..parameter.clone() };
                self.check(&parameter).map_err(|error| name.span.locate(error))?;
                if !self.set.iter().any(|set| set.name == parameter.name) {
                    earlier
                        .add_parameter(parameter.clone())
                        .map_err(|error| name.span.locate(error))?;
                }
                all.push(parameter);
                if lexer.peek().kind == Kind::End {
                    break;
                }
            }
        }
        let is_undeclared = |set: &Parameter| all.iter().all(|declared| declared.name != set.name);
        all.extend(Vec::from_iter(self.only_set()?.into_iter().filter(is_undeclared)));
        Ok(all)
    }

    /// The parameters of a format that has none of its own.
    pub fn only_set(&self) -> Result<Vec<Parameter>> {
        self.set.iter().try_for_each(|set| self.check(set))?;
        Ok(self.set.to_vec())
    }

    fn check(&self, parameter: &Parameter) -> Result<()> {
        if !parameter.is_range || self.content == Content::EquationsWithRanges {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "{} has a range, and one value is needed here: give --set {:.40}=VALUE. Only `sweep` and `bifurcations` take a range",
            quoted(&parameter.name),
            parameter.name
        )))
    }
}

/// The scope in which a value is read, so that it may use these parameters.
fn scope_of<'a>(parameters: &[Parameter]) -> Result<Scope<'a>> {
    Scope::new(Dialect::CONSTANT, Mode::Expanded).with_parameters(parameters.to_vec())
}

/// The earlier parameters, with those of a text such as `a = 2, k = [0, 1]`. A later value replaces an earlier one.
pub(super) fn settings(
    text: Span,
    earlier: &[Parameter],
    budget: &mut Budget,
) -> Result<Vec<Parameter>> {
    /// Each value gets a scope of its own, which costs time quadratic in their number.
    const MOST: usize = 1000;
    let (mut lexer, mut all) = (Lexer::new(text), earlier.to_vec());
    loop {
        let (name, parameter) = entry(&mut lexer, &mut scope_of(&all)?, budget)?;
        let parameter = parameter.ok_or_else(|| name.span.error("a parameter needs a value"))?;
        all.retain(|old| old.name != parameter.name);
        all.push(parameter);
        if all.len() > MOST {
            return Err(name.span.error(format!(
                "at most {MOST} parameters can be set: put them after `parameters:`"
            )));
        } else if lexer.peek().kind == Kind::End {
            return Ok(all);
        }
    }
}

/// Reads a name, its value if it has one, and the separator after them. The value may use the parameters of the scope.
fn entry<'a>(
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<(Token<'a>, Option<Parameter>)> {
    let (name, parameter) = match take_name(lexer) {
        Some(name) => (name, Some(with_value(name, lexer, scope, budget)?)),
        None => (lexer.expect(Kind::Name, "a parameter such as `a = 2` or `k = [0, 1]`")?, None),
    };
    let separator = lexer.advance();
    match is_separator(separator.kind) || separator.kind == Kind::End {
        true => Ok((name, parameter)),
        false if parameter.is_none() => Err(separator.unexpected("`=` and a value")),
        false => Err(separator.unexpected("`,` or the end of the parameters")),
    }
}

fn with_value<'a>(
    name: Token<'a>,
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<Parameter> {
    let (start, outer_decimal) = (lexer.peek().span, std::mem::take(&mut budget.longest_decimal));
    let text = lexer.rest();
    let value = side(lexer, &mut |lexer| {
        let value = expression(lexer, scope, budget)?;
        budget.release(&value);
        match value.degree() {
            0 => Ok(value.coefficient(&Monomial::one())),
            _ => Err(start.error(
                "a value cannot depend on a range: define it among the equations, with `:=`",
            )),
        }
    })?;
    let longest_decimal = std::mem::replace(&mut budget.longest_decimal, outer_decimal);
    let tokens = || Lexer::new(text.before(lexer.peek().span)).tokens();
    let is_range = value.is_wide() && tokens().any(|token| token.kind == Kind::Open(']'));
    if is_range && !value.is_real() {
        return Err(start.error("a range needs real ends"));
    }
    let names =
        tokens().filter(|token| token.kind == Kind::Name).map(|token| token.plain().into_owned());
    Ok(Parameter {
        name: name.plain().into_owned(),
        value,
        is_range,
        built_in_names: names
            .filter(|name| scope.is_built_in(name) && !scope.knows(name))
            .collect(),
        longest_decimal: if is_range { 0 } else { longest_decimal },
        is_declared: false,
    })
}
