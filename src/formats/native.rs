//! This program's own system file.

use super::expression::number;
use super::lexer::{Kind, Lexer, Token};
use super::lists;
use super::problem::{Problem, check_tolerance};
use super::scope::{Dialect, KNOWN_FUNCTIONS, Scope, factors, function_named};
use super::span::{Span, quoted};
use crate::expression::{Budget, Mode};
use crate::{Polynomial, Result, System};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Variables,
    Equations,
    Point,
    Box,
    Tolerance,
}

impl Keyword {
    fn parse(word: &str) -> Option<Self> {
        match word.to_ascii_lowercase().as_str() {
            "variables" => Some(Self::Variables),
            "equations" => Some(Self::Equations),
            "point" => Some(Self::Point),
            "box" => Some(Self::Box),
            "tolerance" => Some(Self::Tolerance),
            _ => None,
        }
    }
}

pub(super) fn read(text: Span, mode: Mode, budget: &mut Budget) -> Result<Problem> {
    let sections = sections(text)?;
    let all = |wanted: Keyword| {
        sections.iter().filter(move |(keyword, _)| *keyword == wanted).map(|&(_, body)| body)
    };
    let only = |wanted: Keyword, word: &str| match all(wanted).nth(1) {
        Some(second) => Err(second.error(format!("`{word}:` is given twice: keep one"))),
        None => Ok(all(wanted).next()),
    };
    let declaration = only(Keyword::Variables, "variables")?;
    let mut scope = match declaration {
        Some(names) => declared(names, mode, budget)?,
        None => Scope::new(Dialect::UNDECLARED, mode),
    };
    let mut equations = Vec::new();
    for body in all(Keyword::Equations) {
        equations.extend(lists::equations(body, &mut scope, budget)?);
    }
    let system = match declaration {
        Some(_) => scope.system(equations, None, budget),
        None => with_sorted_variables(&scope, equations, budget),
    };
    let system = system.map_err(|error| text.locate(error))?;
    let dimension = Some(system.variables().len());
    let points = all(Keyword::Point).map(|body| lists::point(body, dimension, budget));
    let points = points.collect::<Result<_>>()?;
    let tolerance = only(Keyword::Tolerance, "tolerance")?.map(|body| tolerance(body, budget));
    let problem = Problem::new(system, points, tolerance.transpose()?)?;
    let Some(body) = only(Keyword::Box, "box")? else { return Ok(problem) };
    problem.with_box(lists::sides(body, budget)?).map_err(|error| body.trim().locate(error))
}

/// The text after each keyword. What belongs to no keyword is equations.
fn sections(text: Span<'_>) -> Result<Vec<(Keyword, Span<'_>)>> {
    let mut sections = Vec::new();
    let mut lexer = Lexer::new(text);
    while lexer.peek().kind != Kind::End {
        let mut previous = lexer.peek();
        let (keyword, start) = match label(lexer) {
            Some(word) => {
                lexer.advance();
                previous = lexer.advance();
                let known = "the keywords are `variables:`, `point:`, `box:` and `tolerance:`";
                let unknown =
                    || word.span.error(format!("{} is unknown: {known}", quoted(word.text())));
                (Keyword::parse(word.text()).ok_or_else(unknown)?, text.after(previous.span))
            }
            None => (Keyword::Equations, text.starting_at(previous.span)),
        };
        let mut body = start.take(0);
        let mut depth = 0;
        while lexer.peek().kind != Kind::End && label(lexer).is_none() {
            let is_unfinished = depth > 0 || matches!(previous.kind, Kind::Comma | Kind::Colon);
            if keyword != Keyword::Equations && lexer.peek().starts_line && !is_unfinished {
                break;
            }
            previous = lexer.advance();
            if previous.kind == Kind::Semicolon
                && matches!(keyword, Keyword::Variables | Keyword::Tolerance)
            {
                break;
            }
            depth = lists::depth_after(previous, depth);
            body = start.before(start.after(previous.span));
        }
        sections.push((keyword, body));
    }
    Ok(sections)
}

/// The next token, if it is a name before a colon.
fn label(mut lexer: Lexer<'_>) -> Option<Token<'_>> {
    let word = lexer.peek();
    (lexer.accept(Kind::Name) && lexer.peek().kind == Kind::Colon).then_some(word)
}

fn declared<'a>(names: Span, mode: Mode, budget: &Budget) -> Result<Scope<'a>> {
    let mut scope = Scope::new(Dialect::DECLARED, mode);
    let mut lexer = Lexer::new(lists::inside_list(names).unwrap_or(names));
    while scope.variables.is_empty() || lexer.peek().kind != Kind::End {
        scope.declare_token(lexer.expect(Kind::Name, "the name of a variable")?, budget)?;
        lexer.accept(Kind::Comma);
    }
    Ok(scope)
}

fn tolerance(text: Span, budget: &mut Budget) -> Result<f64> {
    let value = number(text, budget)?.real_midpoint().map_or(f64::NAN, |value| value.to_f64());
    check_tolerance(value).map_err(|error| text.trim().locate(error))
}

/// The system with its undeclared variables in alphabetical order.
fn with_sorted_variables(
    scope: &Scope,
    equations: Vec<Polynomial>,
    budget: &Budget,
) -> Result<System> {
    check_undeclared(scope)?;
    let mut order: Vec<usize> = (0..scope.variables.len()).collect();
    order.sort_by_cached_key(|&old| (sort_key(&scope.variables[old]), &scope.variables[old]));
    scope.system(equations, Some(&order), budget)
}

/// Ignores letter case and compares runs of digits by value, so that `x2` comes before `x10`.
fn sort_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let name = name.to_lowercase();
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}

/// Refuses names that were probably not meant as variables.
fn check_undeclared(scope: &Scope) -> Result<()> {
    let has_calls = scope.builder.has_calls();
    for (name, sighting) in scope.variables.iter().zip(&scope.sightings) {
        let factors = factors(name);
        let known = factors.iter().filter(|&&factor| scope.knows(factor)).count();
        let is_product = match factors.len() {
            1 => false,
            2 => known > 0,
            count => known == count,
        };
        // Files of the first release may have a variable called `box`.
        let doubt = if Keyword::parse(name).is_some_and(|keyword| keyword != Keyword::Box) {
            format!("a keyword: write `{name}:`")
        } else if is_product {
            format!("a product: write {}", quoted(&factors.join("*")))
        } else if sighting.is_always_called {
            format!("a function, and {KNOWN_FUNCTIONS}: write `*` before the bracket")
        } else if has_calls && name.eq_ignore_ascii_case("e") {
            "Euler's number: write `exp(1)` or `exp(x)`".into()
        } else if has_calls && function_named(name).is_some() {
            format!("a function: write `{name}(x)` and `{name}(x)^2`")
        } else {
            continue;
        };
        let message = format!("{} may be {doubt}, or list it after `variables:`", quoted(name));
        return Err(sighting.first.error(message));
    }
    Ok(())
}
