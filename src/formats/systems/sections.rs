//! The keywords of a system file.

use super::labels::is_equation_name;
use crate::Result;
use crate::formats::lexer::{Kind, Lexer, Token};
use crate::formats::nested::depth_after;
use crate::formats::span::{Span, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Variables,
    Parameters,
    Equations,
    Point,
    Box,
    Tolerance,
}

impl Keyword {
    pub fn parse(word: &str) -> Option<Self> {
        match word.to_ascii_lowercase().as_str() {
            "variables" => Some(Self::Variables),
            "parameters" => Some(Self::Parameters),
            "equations" => Some(Self::Equations),
            "point" => Some(Self::Point),
            "box" => Some(Self::Box),
            "tolerance" => Some(Self::Tolerance),
            _ => None,
        }
    }
}

pub(super) struct Sections<'a>(Vec<(Keyword, Span<'a>)>);

impl<'a> Sections<'a> {
    pub fn of(text: Span<'a>) -> Result<Self> {
        sections(text).map(Self)
    }

    pub fn all(&self, wanted: Keyword) -> impl Iterator<Item = Span<'a>> {
        self.0.iter().filter(move |(keyword, _)| *keyword == wanted).map(|&(_, body)| body)
    }

    /// Whether the text is written as a system file, and not only pasted.
    pub fn has_keyword(&self) -> bool {
        self.0.iter().any(|(keyword, _)| *keyword != Keyword::Equations)
    }

    pub fn only(&self, wanted: Keyword) -> Result<Option<Span<'a>>> {
        let word = format!("{wanted:?}").to_lowercase();
        match self.all(wanted).nth(1) {
            Some(second) => Err(second.error(format!("`{word}:` is given twice: keep one"))),
            None => Ok(self.all(wanted).next()),
        }
    }
}

/// The text after each keyword. What belongs to no keyword is equations.
fn sections(text: Span<'_>) -> Result<Vec<(Keyword, Span<'_>)>> {
    let mut sections = Vec::new();
    let mut lexer = Lexer::new(text);
    while lexer.peek().kind != Kind::End {
        let mut previous = lexer.peek();
        let (keyword, start) = match label(lexer).filter(|word| !is_equation_name(word.text())) {
            Some(word) => {
                lexer.advance();
                previous = lexer.advance();
                let known = "the keywords are `variables:`, `parameters:`, `point:`, `box:` and `tolerance:`";
                let unknown =
                    || word.span.error(format!("{} is unknown: {known}", quoted(word.text())));
                (Keyword::parse(word.text()).ok_or_else(unknown)?, text.after(previous.span))
            }
            None => (Keyword::Equations, text.starting_at(previous.span)),
        };
        let mut body = start.take(0);
        let mut depth = 0;
        while lexer.peek().kind != Kind::End && !is_keyword(lexer, previous, depth) {
            let is_unfinished = depth > 0 || matches!(previous.kind, Kind::Comma | Kind::Colon);
            if keyword != Keyword::Equations && lexer.peek().starts_line && !is_unfinished {
                break;
            }
            previous = lexer.advance();
            if previous.kind == Kind::Semicolon
                && matches!(keyword, Keyword::Variables | Keyword::Parameters | Keyword::Tolerance)
            {
                break;
            }
            depth = depth_after(previous, depth);
            body = start.before(start.after(previous.span));
        }
        sections.push((keyword, body));
    }
    Ok(sections)
}

/// Whether a keyword comes next, or a word that stands where one would. `f1:` and the `x:` of `{x: 1}` are none.
fn is_keyword(lexer: Lexer, previous: Token, depth: usize) -> bool {
    label(lexer).is_some_and(|word| {
        let is_in_place = depth == 0 && (word.starts_line || previous.kind == Kind::Semicolon);
        Keyword::parse(word.text()).is_some() || (is_in_place && !is_equation_name(word.text()))
    })
}

/// The next token, if it is a name before a colon.
fn label(mut lexer: Lexer<'_>) -> Option<Token<'_>> {
    let word = lexer.peek();
    (lexer.accept(Kind::Name) && lexer.peek().kind == Kind::Colon).then_some(word)
}
