//! The equations of a file, taken out of their lists and wrappers.

use super::labels::{is_equation_name, parameters};
use crate::Result;
use crate::formats::commas::check_equations;
use crate::formats::functions::function_named;
use crate::formats::lexer::{Kind, Lexer, Token, stem};
use crate::formats::nested::{
    Label, List, MOST_DEPTH, Wrapper, ends_operand, has_separator, inside_list, is_quoted,
    is_separator, partial_basis, pieces, sole_token, split, starts_operand, take_bracket_if,
    unquoted, words,
};
use crate::formats::scope::not_complex;
use crate::formats::short_form::Origin;
use crate::formats::span::{Span, quoted};

/// Labels of a list that names the variables.
const VARIABLES: [&str; 5] = ["variables", "vars", "var", "unknowns", "gens"];
/// Singular's types that hold several polynomials.
const LIST_TYPES: [&str; 3] = ["ideal", "matrix", "list"];

/// An equation, a definition or an assignment.
pub(super) struct Statement<'a> {
    pub text: Span<'a>,
    pub label: Option<Label<'a>>,
    /// Whether it is an entry of a list that says what the system is.
    pub is_listed: bool,
}

#[derive(Default)]
pub(super) struct Statements<'a> {
    pub all: Vec<Statement<'a>>,
    /// The longest list of variables that a wrapper or a label gives.
    pub order: Vec<String>,
    pub origin: Origin,
    has_one_a_line: bool,
    has_keyword: bool,
    /// The label of the first list that has one.
    named_list: Option<Span<'a>>,
}

#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    is_listed: bool,
    /// Whether a line that starts with `-y` is an equation, if there are no separators.
    has_lines: bool,
}

impl<'a> Statements<'a> {
    /// With `has_one_a_line`, a program has printed each equation on a line of its own.
    pub fn of(
        sections: impl Iterator<Item = Span<'a>>,
        has_one_a_line: bool,
        has_keyword: bool,
    ) -> Result<Self> {
        let mut statements = Self { has_one_a_line, has_keyword, ..Self::default() };
        for section in sections {
            // In one list that holds all, as outside any, an equation such as `y = x^2` is no assignment.
            let text = inside_list(section).filter(|&inside| has_name(inside)).unwrap_or(section);
            List::of(section).map_or(Ok(()), |list| statements.check_products(list))?;
            statements.add_all(text, Level { depth: 0, is_listed: false, has_lines: true })?;
        }
        Ok(statements)
    }

    fn add_all(&mut self, text: Span<'a>, level: Level) -> Result<()> {
        let deeper = Level { depth: level.depth + 1, ..level };
        if let Some(entries) = partial_basis(text).filter(|_| level.depth < MOST_DEPTH) {
            self.origin = self.origin.max(Origin::Printed);
            return entries.into_iter().try_for_each(|entry| self.add_all(entry, deeper));
        }
        let items = self.items(text, level)?;
        check_equations(text, &items)?;
        // The entries of `ideal i = f, g;` run to the semicolon.
        let mut is_in_ideal = false;
        for item in items {
            let entries = self.typed_list(item)?;
            is_in_ideal |= entries.is_some();
            self.add(
                entries.unwrap_or(item),
                Level { is_listed: level.is_listed || is_in_ideal, ..deeper },
            )?;
            is_in_ideal &= Lexer::new(text.after(item)).peek().kind == Kind::Comma;
        }
        Ok(())
    }

    /// The text cut at its separators or, if there are none, at its line breaks.
    fn items(&self, text: Span<'a>, level: Level) -> Result<Vec<Span<'a>>> {
        let is_separated = has_separator(text);
        let mut doubtful = None;
        let items = pieces(Lexer::new(text), is_separator, |last, ahead| {
            let next = ahead.peek();
            if !next.starts_line || !ends_operand(last.kind) {
                return false;
            }
            if is_separated {
                // Statements of a script need no `;`, and each row of a matrix has its own.
                return starts_assignment(ahead)
                    || (last.kind == Kind::Close(']') && next.kind == Kind::Open(']'));
            }
            if level.has_lines
                && may_continue(ahead)
                && !(self.has_one_a_line && next.kind == Kind::Minus)
            {
                doubtful.get_or_insert(next.span);
            }
            level.has_lines || starts_operand(next.kind)
        });
        let message = "this line may continue the equation above: end each equation with `;`";
        doubtful.map_or(Ok(items), |start| Err(start.error(message)))
    }

    fn add(&mut self, text: Span<'a>, level: Level) -> Result<()> {
        let text = self.without_parameters(text, None);
        let label = Label::of(text).map(|label| Label {
            value: self.without_parameters(label.value, Some(label.key)),
            ..label
        });
        if level.depth < MOST_DEPTH {
            if is_quoted(text) {
                return self.add_all(unquoted(text), level);
            }
            if let Some(list) = list_of_equations(text) {
                return self.add_list(list, Level { has_lines: false, ..level });
            }
            if let Some((label, list)) = label.and_then(labelled_list) {
                return self.add_labelled_list(label, list, level);
            }
        }
        self.all.push(Statement { text, label, is_listed: level.is_listed });
        Ok(())
    }

    /// The parameters of a function, in its key or before its body, only order the variables.
    fn without_parameters(&mut self, value: Span<'a>, key: Option<Span>) -> Span<'a> {
        let function = function(value);
        let names = function.map(|(names, _)| names).or(key.and_then(parameters));
        self.propose_order(names.as_slice());
        function.map_or(value, |(_, body)| body)
    }

    fn add_list(&mut self, list: List<'a>, level: Level) -> Result<()> {
        self.check_products(list)?;
        let (entries, others) = list.arguments();
        let is_modular =
            |option: &&Span| ["modulus", "GF("].iter().any(|word| option.text().contains(word));
        if let Some(option) = others.iter().find(is_modular) {
            return Err(not_complex(*option));
        }
        if list.wrapper == Some(Wrapper::First) {
            self.propose_order(&variables_among(&others)?);
        }
        // `solve(F, [x, y])` after `F = […]` adds no equation.
        if list.wrapper.is_some()
            && self.named_list.is_some_and(|name| name.text() == entries.text())
        {
            return Ok(());
        }
        // Brackets round one formula may only group it.
        let is_listed = level.is_listed || list.wrapper.is_some() || has_separator(entries);
        self.add_all(entries, Level { is_listed, ..level })
    }

    /// In square brackets, a space may stand for a product or, as in MATLAB, part two entries.
    ///
    /// System files have always meant the product, so only a row that is pasted alone is refused.
    fn check_products(&self, list: List) -> Result<()> {
        let may_be_row =
            |words: &[Span]| words.len() > 1 && words.iter().all(|&word| has_name(word));
        if may_be_row(&row(list)) && !self.has_keyword {
            return Err(list.inside.error(
                "this may be a row of equations or one formula: put `,` between equations, and `*` between factors",
            ));
        }
        if list.closer == ']' && list.wrapper.is_none() {
            let entries = match has_separator(list.inside) {
                true => split(list.inside, is_separator),
                false => list.inside.lines().collect(),
            };
            if let Some(entry) = entries.into_iter().find(|&entry| may_be_row(&words(entry, false)))
            {
                entry.note(
                    "this entry is read as one formula, not as a row: put `,` between equations",
                );
            }
        }
        Ok(())
    }

    fn add_labelled_list(&mut self, label: Label<'a>, list: List<'a>, level: Level) -> Result<()> {
        if is_variables(label) {
            if names_in(list.inside).is_none() {
                label.key.note(format!(
                    "{} is read as the variables, and only its names count",
                    quoted(label.key.text())
                ));
            }
            self.propose_order(&[list.inside]);
            return Ok(());
        }
        if !level.is_listed
            && (list.wrapper != Some(Wrapper::First) || has_separator(list.arguments().0))
        {
            self.name_list(label.key)?;
        }
        let level = Level { is_listed: true, has_lines: true, ..level };
        // Spaces separate the entries of MATLAB's `F = [f g]`.
        match row(list) {
            row if row.len() > 1 => {
                list.inside.note("a space in this list is read as parting two equations: write `*` for a product");
                row.into_iter()
                    .try_for_each(|word| self.add(word, Level { depth: level.depth + 1, ..level }))
            }
            _ => self.add_list(list, level),
        }
    }

    /// The first entry of a statement such as `ideal i = f, g`.
    fn typed_list(&mut self, item: Span<'a>) -> Result<Option<Span<'a>>> {
        let is_typed = LIST_TYPES
            .iter()
            .any(|word| item.text().strip_prefix(word).is_some_and(|rest| rest.starts_with(' ')));
        let label = is_typed.then(|| Label::of(item)).flatten();
        let Some(label) = label.filter(|label| label.key.words().count() == 2) else {
            return Ok(None);
        };
        self.origin = Origin::Singular;
        self.name_list(label.key).map(|()| Some(label.value))
    }

    fn name_list(&mut self, key: Span<'a>) -> Result<()> {
        match self.named_list.replace(key) {
            Some(first) => Err(key.error(format!(
                "this is a second list beside {}: keep the one that is the system",
                quoted(first.text())
            ))),
            None => Ok(()),
        }
    }

    /// Takes the names in these arguments, be they single, in a list or after `variables =`.
    fn propose_order(&mut self, arguments: &[Span]) {
        let mut names = Vec::new();
        for &argument in arguments {
            let list = match Label::of(argument) {
                Some(label) if is_variables(label) => label.value,
                Some(_) => continue,
                None => argument,
            };
            // Mathematica's parameters end in `_`.
            let name = |token: Token| token.plain().trim_end_matches('_').to_owned();
            names.extend(entries_as_names(list).flatten().map(name));
        }
        if names.len() > self.order.len() {
            self.order = names;
        }
    }
}

/// The arguments after the equations in a call such as `solve(…)` that name its variables. Others are not read.
fn variables_among<'a>(arguments: &[Span<'a>]) -> Result<Vec<Span<'a>>> {
    let (mut variables, mut has_list) = (Vec::new(), false);
    for &argument in arguments {
        let label =
            Label::of(argument).filter(|label| label.name().is_some() && label.sign.text() != "==");
        let value = label.map_or(argument, |label| label.value);
        let is_list = List::of(value).is_some_and(|list| !list.only_groups());
        if !has_list && label.is_none_or(is_variables) && names_in(value).is_some() {
            variables.push(argument);
            has_list = is_list;
        } else if label.is_none() && !is_list && has_name(value) && sole_token(value).is_none() {
            return Err(argument.error("this may be another equation, a condition or an option: put all equations in one list, and remove the rest"));
        } else {
            argument.note(format!("the argument {} is passed over", quoted(argument.text())));
        }
    }
    Ok(variables)
}

/// The names in a text that has nothing else, be they single or in a list.
fn names_in(list: Span<'_>) -> Option<Vec<Token<'_>>> {
    entries_as_names(list).collect()
}

/// For each entry of a list, the name that it is; `None` if it is anything else.
fn entries_as_names(list: Span<'_>) -> impl Iterator<Item = Option<Token<'_>>> {
    let entries = split(inside_list(list).unwrap_or(list), is_separator);
    let entries = entries.into_iter().flat_map(|entry| words(entry, false));
    entries.map(|entry| sole_token(unquoted(entry)).filter(|token| token.kind == Kind::Name))
}

fn is_variables(label: Label) -> bool {
    label.name().is_some_and(|name| VARIABLES.iter().any(|word| name.is_word(word)))
}

/// Brackets round numbers alone are an interval.
fn has_name(text: Span) -> bool {
    Lexer::new(text).tokens().any(|token| match token.kind {
        Kind::Name => function_named(stem(token.text())).is_none(),
        kind => kind == Kind::Text,
    })
}

/// The words of a list that is one line in square brackets, without separators.
fn row(list: List<'_>) -> Vec<Span<'_>> {
    let is_row =
        list.closer == ']' && list.wrapper.is_none() && !list.inside.text().contains(['\n', '#']);
    if is_row && !has_separator(list.inside) { words(list.inside, false) } else { Vec::new() }
}

fn list_of_equations(text: Span<'_>) -> Option<List<'_>> {
    List::of(text).filter(|list| !list.only_groups() && has_name(list.inside))
}

/// `F = [f, g]`, but not `y = [x + 1]`, where the brackets group.
fn labelled_list(label: Label<'_>) -> Option<(Label<'_>, List<'_>)> {
    let list = list_of_equations(label.value).filter(|_| label.sign.text() != "==")?;
    let name = label.name().or(parameters(label.key).map(|_| Lexer::new(label.key).peek()))?;
    let has_rows = || {
        let is_border =
            |last: Token, ahead: Lexer| ahead.peek().starts_line && ends_operand(last.kind);
        is_equation_name(name.text())
            && (pieces(Lexer::new(list.inside), |_| false, is_border).len() > 1
                || row(list).len() > 1)
    };
    // `f = Poly(…)` is a list of one.
    (list.wrapper.is_some() || has_separator(list.inside) || is_variables(label) || has_rows())
        .then_some((label, list))
}

/// The parameters and the body of a function such as `@(x) …` or `(x, y) -> …`.
fn function(value: Span<'_>) -> Option<(Span<'_>, Span<'_>)> {
    let mut lexer = Lexer::new(value);
    let is_handle = lexer.peek().text() == "@";
    if is_handle {
        lexer.advance();
    }
    let parameters = take_bracket_if(&mut lexer, ')')?;
    let has_body = (is_handle || lexer.accept(Kind::Arrow)) && lexer.peek().kind != Kind::End;
    has_body.then(|| (parameters, value.starting_at(lexer.peek().span)))
}

/// Whether `f1 =`, `F :=` or the like comes next.
fn starts_assignment(mut lexer: Lexer) -> bool {
    let (name, sign) = (lexer.advance(), lexer.advance());
    let is_assigned = sign.kind == Kind::Equals
        && (is_equation_name(name.text()) || matches!(lexer.peek().kind, Kind::Open(']' | '}')));
    name.kind == Kind::Name && (sign.kind == Kind::Defines || is_assigned)
}

/// Whether a line looks like the rest of the line above.
fn may_continue(mut lexer: Lexer) -> bool {
    match lexer.advance().kind {
        Kind::Minus => lexer.peek().follows_space,
        kind => matches!(
            kind,
            Kind::Plus | Kind::Times | Kind::Over | Kind::Power | Kind::Equals | Kind::Compares(..)
        ),
    }
}
