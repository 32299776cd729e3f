//! The system file, whose equations may be pasted from other programs.

mod assignments;
mod declarations;
mod labels;
mod marks;
mod script;
mod sections;
mod statements;
pub(super) mod undeclared;

use super::expression::{definition, equation_or_condition};
use super::lexer::{Kind, Lexer};
use super::nested::{inside_list, is_separator, split};
use super::numbers::number;
use super::parameters::{Content, Reading};
use super::problem::{Problem, check_tolerance};
use super::scope::{Dialect, Scope};
use super::short_form::{Evidence, Origin, ShortForm};
use super::span::{Span, quoted};
use super::{lists, points};
use crate::Result;
use crate::scalar::Number;
use crate::system::{Budget, Mode, Polynomial, System};
use labels::Formula;
use script::Script;
use sections::{Keyword, Sections};
use statements::Statements;

pub(super) fn read(
    file: Span,
    reading: Reading,
    mode: Mode,
    budget: &mut Budget,
) -> Result<Problem> {
    let mut script = Script::of(file, budget)?;
    let text = script.transcript.applied(file);
    let sections = Sections::of(file.edited(&text))?;
    let (system, ranges) = system(file, &sections, &script, reading, mode, budget)?;
    let points = sections.all(Keyword::Point).filter(|_| ranges.is_empty());
    let points =
        points.map(|body| points::one(body, system.variables(), budget)).collect::<Result<_>>()?;
    let tolerance =
        sections.only(Keyword::Tolerance)?.map(|body| tolerance(body, budget)).transpose()?;
    let problem = match ranges.is_empty() {
        true => Problem::new(system, points, tolerance),
        false => Problem::with_ranges(system, ranges, tolerance),
    }?;
    let Some(body) = sections.only(Keyword::Box)? else { return Ok(problem) };
    let sides = lists::sides(body, Some(problem.variables()), budget)?;
    problem.with_box(sides).map_err(|error| body.trim().locate(error))
}

/// The system, and the ranges of the parameters that are its first variables.
fn system(
    file: Span,
    sections: &Sections,
    script: &Script,
    reading: Reading,
    mode: Mode,
    budget: &mut Budget,
) -> Result<(System, Vec<Number>)> {
    let statements = Statements::of(
        sections.all(Keyword::Equations),
        script.has_one_a_line,
        sections.has_keyword(),
    )?;
    let parameters = reading.parameters(sections.all(Keyword::Parameters), budget)?;
    let names = sections.only(Keyword::Variables)?;
    let dialect = if names.is_some() || script.has_variables() {
        Dialect::DECLARED
    } else {
        Dialect::UNDECLARED
    };
    let mut scope = Scope::new(dialect, mode).with_parameters(parameters)?;
    match names {
        Some(names) => declare(names, &mut scope, budget),
        None => script.declare_in(&mut scope, &statements.order, budget),
    }?;
    let is_declared = !scope.variables.is_empty();
    let coordinates = sections.all(Keyword::Point).next();
    let coordinates =
        coordinates.map(|point| split(inside_list(point).unwrap_or(point), is_separator).len());
    let is_expression = reading.content == Content::Expression;
    if sections.all(Keyword::Parameters).next().is_some() {
        assignments::check_ranges(&statements.all, &scope)?;
    }
    let (formulas, origin) = labels::formulas(&statements, &scope, coordinates, is_expression)?;
    let origin = origin.max(statements.origin).max(script.transcript.origin);
    scope.short_form = short_form(&formulas, &scope, origin, coordinates)?;
    if let Some(first) =
        formulas.first().filter(|_| scope.short_form.is_some() && origin == Origin::Unknown)
    {
        first.text.note("the equations are read in Singular's short form, in which `x2y` is x^2*y");
    }
    let equations = equations(&statements, &formulas, &mut scope, budget)?;
    script.transcript.check_count("equation", equations.len(), |count| count == equations.len())?;
    if equations.is_empty() && (is_declared || scope.has_conditions()) {
        return Err(file.error("the file has no equation"));
    }
    if let Some(line) = sections.all(Keyword::Parameters).next() {
        for unused in scope.parameters.unused().filter(|parameter| parameter.is_range) {
            line.trim().note(format!("no equation has the parameter {}", quoted(&unused.name)));
        }
    }
    let system = match is_declared {
        true => scope.system(equations, None, budget),
        false => {
            undeclared::system(&mut scope, equations, &statements.order, is_expression, budget)
        }
    };
    Ok((system.map_err(|error| file.locate(error))?, scope.parameters.ranges()))
}

fn short_form(
    formulas: &[Formula],
    scope: &Scope,
    origin: Origin,
    coordinates: Option<usize>,
) -> Result<Option<ShortForm>> {
    let equations = Vec::from_iter(formulas.iter().map(|formula| formula.text));
    let defined = formulas.iter().filter_map(|formula| Some(formula.defines?.text())).collect();
    Evidence { equations: &equations, defined, origin, coordinates }.short_form(scope)
}

/// `formulas` has one for each statement.
fn equations<'a>(
    statements: &Statements,
    formulas: &[Formula<'a>],
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<Vec<Polynomial>> {
    let mut equations = Vec::new();
    for (statement, formula) in statements.all.iter().zip(formulas) {
        let (mut lexer, earlier_uses) = (Lexer::new(formula.text), scope.uses_of_variables);
        if formula.defines.is_none()
            && formula.text.text().starts_with('-')
            && !labels::mentions_a_name(formula.text)
        {
            formula.text.note(
                "this number is read as an equation of its own, not as the end of the last one",
            );
        }
        match formula.defines {
            Some(name) => definition(name, &mut lexer, scope, budget)?,
            None => equations.extend(equation_or_condition(&mut lexer, scope, budget)?),
        }
        if lexer.peek().kind == Kind::Or {
            return Err(lexer
                .peek()
                .span
                .error("all equations of a system hold at once: write a product for `||`"));
        }
        lexer.expect(Kind::End, "an operator or the end of the equation")?;
        if formula.defines.is_none() && scope.uses_of_variables == earlier_uses {
            assignments::check_constant_equation(statement, scope)?;
        }
    }
    Ok(equations)
}

fn declare(names: Span, scope: &mut Scope, budget: &Budget) -> Result<()> {
    let mut lexer = Lexer::new(inside_list(names).unwrap_or(names));
    loop {
        scope.declare_token(lexer.expect(Kind::Name, "the name of a variable")?, budget)?;
        lexer.accept(Kind::Comma);
        if lexer.peek().kind == Kind::End {
            return Ok(());
        }
    }
}

fn tolerance(text: Span, budget: &mut Budget) -> Result<f64> {
    let value = number(text, budget)?.real_midpoint().map_or(f64::NAN, |value| value.to_f64());
    check_tolerance(value).map_err(|error| text.trim().locate(error))
}
