//! Bertini's input files.

use super::bertini_solutions;
use super::expression::expression;
use super::lexer::{Kind, Lexer, Token};
use super::parameters::Reading;
use super::problem::Problem;
use super::scope::{Dialect, Scope};
use super::span::{Span, quoted};
use crate::Result;
use crate::system::{Budget, Mode};

const COMMENT: char = '%';

const DIALECT: Dialect = Dialect {
    imaginary_units: &["I"],
    pi: &["Pi"],
    advice: Some("declare it as a variable, or give it a value above this line"),
};

#[derive(Clone, Copy)]
enum Declaration {
    Variables,
    Functions,
    /// Names that get a value later, which needs no declaration here.
    Values,
    Unsupported(&'static str),
}

fn declaration(word: &str) -> Option<Declaration> {
    Some(match word.to_ascii_lowercase().as_str() {
        "variable_group" | "variable" => Declaration::Variables,
        "function" => Declaration::Functions,
        "constant" | "parameter" | "subfunction" => Declaration::Values,
        "hom_variable_group" => Declaration::Unsupported(
            "projective roots are not isolated: use `variable_group` and add an affine patch",
        ),
        "pathvariable" => Declaration::Unsupported(
            "a homotopy is not one system: make the path variable a `constant` with a value",
        ),
        "random" | "random_real" => Declaration::Unsupported(
            "the file does not say which random values were used: write them as a `constant`",
        ),
        _ => return None,
    })
}

/// Whether Bertini gives this word a meaning of its own.
pub(super) fn is_reserved(word: &str) -> bool {
    let words = ["config", "input", "end", "i", "pi", "sin", "cos", "tan", "exp", "pow"];
    declaration(word).is_some() || words.iter().any(|other| word.eq_ignore_ascii_case(other))
}

/// Whether the text starts with a section or a declaration.
pub(super) fn is_input(text: Span) -> bool {
    let mut lexer = Lexer::with_comments(text, COMMENT);
    let (first, second) = (lexer.advance(), lexer.advance());
    let is_keyword =
        first.is_word("config") || first.is_word("input") || declaration(first.text()).is_some();
    // MATLAB has `function F = …`.
    (is_keyword && second.kind == Kind::Name && lexer.peek().kind != Kind::Equals)
        || input_in_main_data(text).is_some()
}

/// `main_data` ends with a copy of the input file.
fn input_in_main_data(text: Span<'_>) -> Option<Span<'_>> {
    let is_title =
        |line: &Span| line.text().starts_with("**") && line.text().contains("input file needed");
    let title = bertini_solutions::is_main_data(text).then(|| text.lines().find(is_title))??;
    Some(text.after(title))
}

pub(super) fn read(
    text: Span,
    reading: Reading,
    mode: Mode,
    budget: &mut Budget,
) -> Result<Problem> {
    let input = input_in_main_data(text);
    let mut lexer = Lexer::with_comments(input.unwrap_or(text), COMMENT);
    skip_settings(&mut lexer)?;
    let mut scope = Scope::new(DIALECT, mode).with_parameters(reading.only_set()?)?;
    let mut functions = Vec::new();
    while lexer.peek().kind != Kind::End && !lexer.peek().is_word("end") {
        let word = lexer.expect(Kind::Name, "a declaration or a definition")?;
        match declaration(word.text()) {
            Some(Declaration::Variables) => {
                names(&mut lexer, |name| scope.declare_token(name, budget))?;
            }
            Some(Declaration::Functions) => names(&mut lexer, |name| {
                functions.push(name);
                budget.check_count(functions.len()).map_err(|error| name.span.locate(error))
            })?,
            Some(Declaration::Values) => names(&mut lexer, |_| Ok(()))?,
            Some(Declaration::Unsupported(cause)) => return Err(word.span.error(cause)),
            None => {
                lexer.expect(Kind::Equals, "`=`")?;
                scope.define(word, |scope| expression(&mut lexer, scope, budget))?;
            }
        }
        lexer.expect(Kind::Semicolon, "`;`")?;
    }
    let mut after_end = lexer.tokens().skip(1);
    if let Some(rest) =
        after_end.find(|token| token.kind != Kind::Semicolon).filter(|_| input.is_none())
    {
        rest.span.note("the text after `END` is not read");
    }
    let definition = |name: &Token| {
        scope.take(&name.plain()).ok_or_else(|| {
            let function = quoted(name.text());
            name.span.error(format!("the function {function} needs one definition of its own"))
        })
    };
    let equations = functions.iter().map(definition).collect::<Result<Vec<_>>>()?;
    let system = scope.system(equations, None, budget).map_err(|error| text.locate(error))?;
    // The file's solutions belong to other values.
    if !scope.parameters.is_empty() {
        return Problem::with_ranges(system, scope.parameters.ranges(), None);
    }
    let points = input.map(|_| bertini_solutions::main_data(text, system.variables(), budget));
    Problem::new(system, points.transpose()?.unwrap_or_default(), None)
}

/// Moves past `CONFIG … END;` and `INPUT`, where they are present.
fn skip_settings(lexer: &mut Lexer) -> Result<()> {
    let start = lexer.peek();
    if start.is_word("config") {
        while !lexer.advance().is_word("end") {
            if lexer.peek().kind == Kind::End || lexer.peek().is_word("input") {
                return Err(start.span.error("this section is never closed: add `END;`"));
            }
        }
        lexer.accept(Kind::Semicolon);
    }
    if lexer.peek().is_word("input") {
        lexer.advance();
    }
    Ok(())
}

fn names<'a>(lexer: &mut Lexer<'a>, mut visit: impl FnMut(Token<'a>) -> Result<()>) -> Result<()> {
    loop {
        visit(lexer.expect(Kind::Name, "a name")?)?;
        if !lexer.accept(Kind::Comma) {
            return Ok(());
        }
    }
}
