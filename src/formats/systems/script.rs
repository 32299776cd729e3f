//! What another program's script or output has beside the equations: declarations, imports, comments and numbering.

use super::declarations::{Names, declared};
use super::labels::is_equation_name;
use super::sections::Keyword;
use crate::Result;
use crate::expression::{Budget, Mode};
use crate::formats::lexer::{Kind, Lexer};
use crate::formats::scope::{Dialect, Scope};
use crate::formats::short_form::Origin;
use crate::formats::span::Span;
use crate::formats::transcript::{Transcript, after_numbered};

/// Those of MATLAB, Singular and Macaulay2. Within a formula the same signs are operators.
const COMMENTS: [&str; 3] = ["%", "//", "-- "];
/// How the statements start that load a library.
const IMPORTS: [&str; 7] =
    ["import ", "from ", "using ", "LIB ", "needsPackage", "loadPackage", "with("];

pub(super) struct Script<'a> {
    pub transcript: Transcript<'a>,
    /// Whether a heading shows that a program has printed the equations, each on its line.
    pub has_one_a_line: bool,
    variables: Names<'a>,
}

impl<'a> Script<'a> {
    pub fn of(file: Span<'a>, budget: &Budget) -> Result<Self> {
        let mut transcript = Transcript::of(file);
        transcript.erase_queries(is_query);
        let has_one_a_line = transcript.announced.is_some();
        let mut script = Self { transcript, has_one_a_line, variables: Vec::new() };
        let is_maple = file.text().contains(":=");
        let mut formulas = Vec::new();
        for (line, _) in std::mem::take(&mut script.transcript.lines) {
            let line = script.without_comment(line);
            let rest = script.after_preamble(line, budget)?;
            if is_heading(rest, file) {
                script.has_one_a_line = true;
                script.transcript.erase(rest);
            } else if !rest.is_empty() && !starts_with_keyword(rest) {
                script.take_ending(rest, is_maple);
                formulas.push(rest);
            }
        }
        script.erase_numbering(&formulas);
        Ok(script)
    }

    /// A scope with the variables that the script declares, if any.
    pub fn scope<'b>(&self, mode: Mode, budget: &Budget) -> Result<Scope<'b>> {
        let dialect =
            if self.variables.is_empty() { Dialect::UNDECLARED } else { Dialect::DECLARED };
        let mut scope = Scope::new(dialect, mode);
        for (name, place) in &self.variables {
            if !scope.knows(name) {
                scope.declare(name, budget).map_err(|error| place.locate(error))?;
            }
        }
        Ok(scope)
    }

    /// The line up to its comment, which is erased unless the lexer knows it.
    fn without_comment(&mut self, line: Span<'a>) -> Span<'a> {
        let code = line.split_once('#').map_or(line, |(code, _)| code);
        let ends = code.text().match_indices([';', ',']).map(|(at, _)| code.skip(at + 1));
        let is_comment = |rest: &Span| {
            let text = rest.text().trim_start();
            COMMENTS.iter().any(|mark| text.starts_with(mark))
                || (text.starts_with("(*") && text.ends_with("*)"))
        };
        let Some(comment) = std::iter::once(code).chain(ends).find(is_comment) else { return code };
        self.transcript.erase(line.starting_at(comment));
        code.before(comment).trim()
    }

    /// Erases the declarations and imports at the start of the line.
    fn after_preamble(&mut self, line: Span<'a>, budget: &Budget) -> Result<Span<'a>> {
        let mut rest = line;
        while !rest.is_empty() {
            let (statement, after) = rest.split_once(';').unwrap_or((rest, rest.after(rest)));
            if let Some(names) = declared(statement, budget)? {
                self.variables.extend(names);
                budget
                    .check_count(self.variables.len())
                    .map_err(|error| statement.locate(error))?;
                if statement.text().starts_with("ring ") {
                    self.transcript.origin = Origin::Singular;
                }
                self.has_one_a_line |= statement.text().starts_with(char::is_numeric);
            } else if !is_import(statement) {
                break;
            }
            self.transcript.erase(rest.before(after));
            rest = after;
        }
        Ok(rest)
    }

    /// MATLAB's `...` joins the next line to this one, and Maple ends a statement with `:`.
    fn take_ending(&mut self, line: Span<'a>, is_maple: bool) {
        let last = |length: usize| line.skip(line.text().len() - length);
        if line.text().ends_with("...") && line.text() != "..." {
            self.transcript.overwrite(last(3), '\\');
        } else if is_maple && line.text().ends_with(':') {
            self.transcript.overwrite(last(1), ';');
        }
    }

    /// Erases `(1)`, `1)`, `1.` or `1:` before, or `(1)` after, lines that are numbered so throughout.
    fn erase_numbering(&mut self, lines: &[Span<'a>]) {
        let marks = |mark: fn(Span<'a>, usize) -> Option<Span<'a>>| {
            lines
                .iter()
                .zip(1..)
                .map(|(&line, number)| mark(line, number))
                .collect::<Option<Vec<_>>>()
        };
        if lines.len() > 1 {
            let marks = marks(number_before).or_else(|| marks(number_after)).unwrap_or_default();
            marks.into_iter().for_each(|mark| self.transcript.erase(mark));
        }
    }
}

fn number_before(line: Span<'_>, number: usize) -> Option<Span<'_>> {
    let forms = [("(", ") "), ("", ") "), ("", ". "), ("", ": ")];
    let rest = forms.iter().find_map(|(prefix, suffix)| after_numbered(line, prefix, suffix))?;
    let mark = line.before(rest);
    let is_operator =
        rest.text().starts_with(['*', '/', '^', '+']) || rest.text().starts_with("- ");
    (!is_operator && mark.text().trim_matches(|c: char| !c.is_ascii_digit()).parse() == Ok(number))
        .then_some(mark)
}

fn number_after(line: Span<'_>, number: usize) -> Option<Span<'_>> {
    let before = line.text().strip_suffix(&format!(" ({number})"))?;
    let is_operand =
        before.trim_end().ends_with(|c: char| c.is_alphanumeric() || ");,".contains(c));
    is_operand.then(|| line.skip(before.len()))
}

/// A command without arithmetic, such as `print(F)` or `toString I`, only asks for what follows it.
fn is_query(command: Span) -> bool {
    let is_declaration = command.text().starts_with("syms ");
    !is_declaration
        && Lexer::new(command).tokens().all(|token| {
            matches!(token.kind, Kind::Name | Kind::Open(')') | Kind::Close(')') | Kind::Semicolon)
        })
}

fn is_import(statement: Span) -> bool {
    let is_named = |rest: Span| rest.text().starts_with(|c: char| c.is_alphabetic() || c == '"');
    let rest = IMPORTS.iter().find_map(|start| statement.strip_prefix(start));
    rest.is_some_and(is_named) || statement.text().trim_end_matches(':') == "restart"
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
