//! Text to tokens.

use std::borrow::Cow;

use super::span::{Span, is_blank, quoted};
use crate::{Error, Result};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Name,
    Superscript,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Root,
    Equals,
    /// An opening bracket, with the bracket that closes it.
    Open(char),
    Close(char),
    Comma,
    Semicolon,
    Colon,
    /// `:=`.
    Defines,
    Unknown,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub span: Span<'a>,
    pub follows_space: bool,
    pub starts_line: bool,
}

impl<'a> Token<'a> {
    pub fn text(&self) -> &'a str {
        self.span.text()
    }

    /// Whether this is `word` in any letter case.
    pub fn is_word(&self, word: &str) -> bool {
        self.text().eq_ignore_ascii_case(word)
    }

    /// A name, number or superscript in plain form: `x₁` is `x1`, `x[1, 2]` is `x[1][2]`.
    pub fn plain(&self) -> Cow<'a, str> {
        let text = self.text();
        if text.is_ascii() && !text.contains([' ', ',']) {
            return text.into();
        }
        let digit = |digits: &str, c: char| Some(digits.chars().position(|d| d == c)?.to_string());
        let plain = |c: char| match c {
            ' ' => String::new(),
            ',' => "][".into(),
            '⁻' | '−' => "-".into(),
            _ => digit(SUPERSCRIPTS, c).or(digit(SUBSCRIPTS, c)).unwrap_or(c.into()),
        };
        text.chars().map(plain).collect::<String>().into()
    }

    /// The error for this token in the place of `wanted`.
    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = match (self.kind, self.text().chars().next()) {
            (_, None) => "nothing more".into(),
            (_, Some(char::REPLACEMENT_CHARACTER)) => {
                "a damaged character: type it again and save the file as UTF-8".into()
            }
            (Kind::Unknown, Some(c)) if !c.is_ascii_graphic() => {
                format!("{} (U+{:04X})", quoted(self.text()), u32::from(c))
            }
            _ => quoted(self.text()),
        };
        self.span.error(format!("expected {wanted}, found {found}"))
    }
}

/// A cursor over tokens; a copy of it looks ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    next: Token<'a>,
    rest: Span<'a>,
    comment: char,
}

impl<'a> Lexer<'a> {
    pub fn new(text: Span<'a>) -> Self {
        Self::with_comments(text, '#')
    }

    /// With comments that run from `comment` to the end of the line.
    pub fn with_comments(text: Span<'a>, comment: char) -> Self {
        let next = first_token(text, comment);
        Self { next, rest: text.after(next.span), comment }
    }

    pub fn peek(&self) -> Token<'a> {
        self.next
    }

    pub fn advance(&mut self) -> Token<'a> {
        std::mem::replace(self, Self::with_comments(self.rest, self.comment)).next
    }

    /// Takes the next token if it is of this kind.
    pub fn accept(&mut self, kind: Kind) -> bool {
        let is_next = self.next.kind == kind;
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes the next token, which must be of this kind.
    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Result<Token<'a>> {
        if self.next.kind == kind { Ok(self.advance()) } else { Err(self.next.unexpected(wanted)) }
    }

    /// Goes back to read `token` again without its first `bytes` bytes.
    pub fn resume_within(&mut self, token: Token<'a>, bytes: usize) {
        *self = Self::with_comments(self.rest.starting_at(token.span).skip(bytes), self.comment);
    }

    /// The tokens that are left, without moving.
    pub fn tokens(mut self) -> impl Iterator<Item = Token<'a>> + Clone {
        std::iter::from_fn(move || Some(self.advance()).filter(|token| token.kind != Kind::End))
    }
}

fn first_token(text: Span<'_>, comment: char) -> Token<'_> {
    let mut rest = text.text().trim_start_matches(is_blank);
    while rest.starts_with(comment) {
        rest = rest.trim_start_matches(|c| c != '\n').trim_start_matches(is_blank);
    }
    let gap = &text.text()[..text.text().len() - rest.len()];
    let (kind, length) = classify(rest);
    // The end is shown just after the last token, not below the blank lines that follow it.
    let span = if kind == Kind::End { text.take(0) } else { text.skip(gap.len()).take(length) };
    Token { kind, span, follows_space: !gap.is_empty(), starts_line: gap.contains('\n') }
}

/// The kind and the length in bytes of the token that starts `text`.
fn classify(text: &str) -> (Kind, usize) {
    let mut chars = text.chars();
    let Some(first) = chars.next() else { return (Kind::End, 0) };
    let kind = match (first, chars.next()) {
        ('0'..='9', _) | ('.', Some('0'..='9')) => return (Kind::Number, number_length(text)),
        ('*', Some('*')) => return (Kind::Power, 2),
        ('/', Some('/')) => return (Kind::Over, 2),
        ('=', Some('=')) => return (Kind::Equals, 2),
        (':', Some('=')) => return (Kind::Defines, 2),
        ('+', _) => Kind::Plus,
        ('-' | '−' | '‐' | '‑' | '‒' | '–' | '—', _) => Kind::Minus,
        ('*' | '×' | '·' | '⋅' | '∙' | '∗', _) => Kind::Times,
        ('/' | '÷' | '∕' | '⁄', _) => Kind::Over,
        ('^', _) => Kind::Power,
        ('√', _) => Kind::Root,
        ('=', _) => Kind::Equals,
        ('(', _) => Kind::Open(')'),
        ('[', _) => Kind::Open(']'),
        ('{', _) => Kind::Open('}'),
        (')' | ']' | '}', _) => Kind::Close(first),
        (',', _) => Kind::Comma,
        (';', _) => Kind::Semicolon,
        (':', _) => Kind::Colon,
        _ if first.is_alphabetic() || first == '_' => return (Kind::Name, name_length(text)),
        _ => {
            let unsigned = text.strip_prefix('⁻').unwrap_or(text);
            let rest = unsigned.trim_start_matches(|c| SUPERSCRIPTS.contains(c));
            if rest.len() < unsigned.len() {
                return (Kind::Superscript, text.len() - rest.len());
            }
            Kind::Unknown
        }
    };
    (kind, first.len_utf8())
}

/// What follows one or more digits.
fn after_digits(text: &str) -> Option<&str> {
    Some(text.trim_start_matches(|c: char| c.is_ascii_digit()))
        .filter(|rest| rest.len() < text.len())
}

fn number_length(text: &str) -> usize {
    let mut rest = after_digits(text).unwrap_or(text);
    if let Some(fraction) = rest.strip_prefix('.') {
        rest = after_digits(fraction).unwrap_or(fraction);
    }
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
        rest = after_digits(unsigned).unwrap_or(rest);
    }
    text.len() - rest.len()
}

fn name_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(|c: char| {
        c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
    });
    while let Some(after) = after_indices(rest) {
        rest = after;
    }
    text.len() - rest.len()
}

/// What follows `[1]` or `[1, 2]`.
fn after_indices(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix('[')?;
    loop {
        rest = after_digits(rest.trim_start_matches(' '))?.trim_start_matches(' ');
        match rest.strip_prefix(',') {
            Some(next) => rest = next,
            None => return rest.strip_prefix(']'),
        }
    }
}
