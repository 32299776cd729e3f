//! What another program's script or output has beside the equations: declarations and commands.

use std::collections::HashMap;

use super::declarations::{Names, declared, in_ring_comment};
use super::labels::is_equation_name;
use super::marks;
use super::sections::Keyword;
use crate::Result;
use crate::formats::lexer::{Kind, Lexer};
use crate::formats::scope::Scope;
use crate::formats::short_form::Origin;
use crate::formats::span::Span;
use crate::formats::transcript::{Transcript, after_numbered};
use crate::system::Budget;

/// How the statements start that load a library.
const IMPORTS: [&str; 7] =
    ["import ", "from ", "using ", "LIB ", "needsPackage", "loadPackage", "with("];

/// Statements that say nothing of the system.
const CHORES: [&str; 8] =
    ["restart", "end", "clc", "clear", "clear all", "close all", "format long", "quit"];

pub(super) struct Script<'a> {
    pub transcript: Transcript<'a>,
    /// Whether a heading shows that a program has printed the equations, each on its line.
    pub has_one_a_line: bool,
    variables: Names<'a>,
    /// The name of the last ring, which Macaulay2 repeats as its answer.
    ring: Option<&'a str>,
    /// In a file with `variables:`, a word such as `end` may be one.
    lists_variables: bool,
}

impl<'a> Script<'a> {
    pub fn of(file: Span<'a>, budget: &Budget) -> Result<Self> {
        let mut transcript = Transcript::of(file);
        transcript.erase_queries(is_query);
        let has_one_a_line = transcript.announced.is_some();
        let lists_variables = file.text().contains("variables:");
        let mut script =
            Self { transcript, has_one_a_line, variables: Vec::new(), ring: None, lists_variables };
        let is_maple = file.text().contains(":=");
        let mut formulas = Vec::new();
        for (line, _) in std::mem::take(&mut script.transcript.lines) {
            let line = script.without_comment(line, budget)?;
            let rest = script.after_preamble(line, budget)?;
            if is_heading(rest, file) {
                script.has_one_a_line = true;
                script.transcript.erase(rest);
            } else if !rest.is_empty() && !starts_with_keyword(rest) {
                marks::respell(&mut script.transcript, rest, is_maple);
                formulas.push(rest);
            }
        }
        marks::erase_rules(&mut script.transcript, &formulas)?;
        marks::erase_numbering(&mut script.transcript, &formulas);
        Ok(script)
    }

    pub fn has_variables(&self) -> bool {
        !self.variables.is_empty()
    }

    /// Adds the script's symbols as variables, unless they are parameters. Those of `first` come first.
    pub fn declare_in(&self, scope: &mut Scope, first: &[String], budget: &Budget) -> Result<()> {
        let mut variables = Vec::from_iter(&self.variables);
        if first.len() > 1 {
            let ranks: HashMap<&String, usize> = first.iter().zip(0..).collect();
            variables.sort_by_key(|(name, _)| ranks.get(name).copied().unwrap_or(usize::MAX));
        }
        for (name, place) in variables {
            if !scope.knows(name) {
                scope.declare(name, budget).map_err(|error| place.locate(error))?;
            }
        }
        Ok(())
    }

    /// The line up to its comment, which is erased unless the lexer knows it.
    fn without_comment(&mut self, line: Span<'a>, budget: &Budget) -> Result<Span<'a>> {
        let code = line.split_once('#').map_or(line, |(code, _)| code);
        let Some(comment) = marks::comment(code, self.transcript.origin) else { return Ok(code) };
        if let Some(names) = in_ring_comment(comment, budget)? {
            self.transcript.origin = self.transcript.origin.max(Origin::Printed);
            self.declare(names, comment, budget)?;
        }
        self.transcript.erase(line.starting_at(comment));
        Ok(code.before(comment).trim())
    }

    fn declare(&mut self, names: Names<'a>, at: Span, budget: &Budget) -> Result<()> {
        self.variables.extend(names);
        budget.check_count(self.variables.len()).map_err(|error| at.locate(error))
    }

    /// Erases the declarations and commands at the start of the line.
    fn after_preamble(&mut self, line: Span<'a>, budget: &Budget) -> Result<Span<'a>> {
        let mut rest = line;
        while !rest.is_empty() {
            let is_maple = ["with(", "restart"].iter().any(|start| rest.text().starts_with(start));
            let end = rest.text().find(|c| c == ';' || (c == ':' && is_maple));
            let statement = rest.take(end.unwrap_or(rest.text().len())).trim();
            let after = rest.skip(end.map_or(rest.text().len(), |at| at + 1)).trim();
            let is_echo = || {
                after_numbered(statement, "o", " =")
                    .is_some_and(|value| Some(value.text()) == self.ring)
            };
            if let Some(names) = declared(statement, budget)? {
                self.declare(names, statement, budget)?;
                if statement.text().starts_with("ring ") {
                    self.transcript.origin = Origin::Singular;
                }
                self.ring = statement.split_once('=').map(|(name, _)| name.text());
                self.has_one_a_line |= statement.text().starts_with(char::is_numeric);
            } else if !is_chore(statement, self.lists_variables) && !is_echo() {
                break;
            }
            self.transcript.erase(rest.before(after));
            rest = after;
        }
        Ok(rest)
    }
}

/// A command without arithmetic, such as `print(F)` or `toString I`, only asks for what follows it.
fn is_query(command: Span) -> bool {
    let is_declaration = command.text().starts_with("syms ");
    !is_declaration
        && Lexer::new(command).tokens().all(|token| {
            matches!(token.kind, Kind::Name | Kind::Open(')') | Kind::Close(')') | Kind::Semicolon)
        })
}

fn is_chore(statement: Span, may_be_variable: bool) -> bool {
    let is_named = |rest: Span| rest.text().starts_with(|c: char| c.is_alphabetic() || c == '"');
    let is_import =
        IMPORTS.iter().find_map(|start| statement.strip_prefix(start)).is_some_and(is_named);
    let is_function = statement.text().starts_with("function ") && statement.text().contains('=');
    is_import || is_function || (CHORES.contains(&statement.text()) && !may_be_variable)
}

fn starts_with_keyword(line: Span) -> bool {
    line.split_once(':').is_some_and(|(word, rest)| {
        Keyword::parse(word.text()).is_some() && !rest.text().starts_with('=')
    })
}

/// MATLAB's `F =`, with an empty line below it.
fn is_heading(line: Span, file: Span) -> bool {
    let is_named =
        line.text().strip_suffix('=').is_some_and(|name| is_equation_name(name.trim_end()));
    is_named
        && (line.text().starts_with("ans")
            || file.after(line).text().lines().nth(1).is_some_and(|below| below.trim().is_empty()))
}
