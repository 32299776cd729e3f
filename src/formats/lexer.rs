//! Text to tokens.

use std::borrow::Cow;

use super::span::{Span, is_blank, quoted};
use crate::system::Relation;
use crate::{Error, Result};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// Python's modules, whose names say nothing before a function: `np.sqrt(2)`.
const MODULES: [&str; 8] = ["np", "numpy", "sp", "sym", "sympy", "math", "cmath", "mp"];
/// How programs mark the entries that they leave out.
const ELLIPSES: [&str; 7] = ["...", "<<", "…", "⋮", "⋯", "⋱", "\\[Ellipsis]"];
pub(super) const LEFT_OUT: &str = "entries are left out here: have the program print them all";
/// Macaulay2's default precision in bits. After `.5p1`, the `p1` is a variable.
const LEAST_PRECISION: u32 = 53;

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
    /// The sign of an inequality, and whether it has the greater side on its right.
    Compares(Relation, bool),
    /// An opening bracket, with the bracket that closes it.
    Open(char),
    Close(char),
    Comma,
    Semicolon,
    Colon,
    /// `:=`.
    Defines,
    /// `->` or `=>`.
    Arrow,
    And,
    Or,
    /// A string with its quotes.
    Text,
    Ellipsis,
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

    /// Whether this is a name such as `x(1)`, which could be a call or a product too.
    pub fn has_round_index(&self) -> bool {
        self.kind == Kind::Name
            && self.text().split_once('(').is_some_and(|(stem, _)| !stem.ends_with('_'))
    }

    /// A name, number or superscript in plain form: `x₁` is `x1`, `x_{1}` is `x_1`,
    /// and `x[1, 2]`, `x(1)(2)` and `x_(1,2)` are `x[1][2]`.
    pub fn plain(&self) -> Cow<'a, str> {
        let text = self.text();
        if self.kind == Kind::Number {
            return plain_number(text);
        }
        if text.is_ascii() && !text.contains([' ', ',', '(', '{']) {
            return text.into();
        }
        if let Some((name, index, _)) = subscript(text) {
            return format!("{name}_{index}").into();
        }
        let digit = |digits: &str, c: char| Some(digits.chars().position(|d| d == c)?.to_string());
        let plain = |c: char| match c {
            ' ' => String::new(),
            ',' => "][".into(),
            '(' | '{' => "[".into(),
            ')' | '}' => "]".into(),
            '⁻' | '−' => "-".into(),
            '₋' => "_".into(),
            _ => digit(SUPERSCRIPTS, c).or(digit(SUBSCRIPTS, c)).unwrap_or(c.into()),
        };
        let name: String = text.chars().map(plain).collect();
        match name.split_once("_[").filter(|_| text.contains("_(") || text.contains("_{")) {
            Some((stem, indices)) if indices.contains('[') => format!("{stem}[{indices}").into(),
            Some((stem, index)) => format!("{stem}_{}", index.trim_end_matches(']')).into(),
            None => name.into(),
        }
    }

    /// The error for this token in the place of `wanted`.
    pub fn unexpected(&self, wanted: &str) -> Error {
        if self.kind == Kind::Ellipsis {
            return self.span.error(LEFT_OUT);
        }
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

    #[inline]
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

    /// Takes a name without its indices, which are then read as a bracket.
    pub fn take_stem(&mut self) -> &'a str {
        let name = self.next;
        let stem = stem(name.text());
        self.resume_within(name, stem.len());
        stem
    }

    /// The text that is left, from the next token on.
    pub fn rest(&self) -> Span<'a> {
        self.rest.starting_at(self.next.span)
    }

    /// The tokens that are left, without moving.
    pub fn tokens(mut self) -> impl Iterator<Item = Token<'a>> + Clone {
        std::iter::from_fn(move || Some(self.advance()).filter(|token| token.kind != Kind::End))
    }
}

fn first_token(text: Span<'_>, comment: char) -> Token<'_> {
    let (mut rest, mut starts_line, mut follows_space) = (text.text(), false, false);
    loop {
        let after = rest.trim_start_matches(is_blank);
        starts_line |= rest.as_bytes()[..rest.len() - after.len()].contains(&b'\n');
        follows_space |= after.len() < rest.len();
        rest = after;
        if after_char(rest, comment).is_some() {
            rest = rest.trim_start_matches(|c| c != '\n');
        } else if let Some(next_line) = after_continuation(rest) {
            rest = next_line;
        } else {
            break;
        }
    }
    let rest = after_module(rest).unwrap_or(rest);
    let (kind, length) = classify(rest);
    // The end is shown just after the last token, not below the blank lines that follow it.
    let span = if kind == Kind::End { text.take(0) } else { text.part(&rest[..length]) };
    Token { kind, span, follows_space, starts_line }
}

/// As `strip_prefix`, which may call `memcmp` even for one character.
#[inline]
fn after_char(text: &str, first: char) -> Option<&str> {
    let mut chars = text.chars();
    (chars.next()? == first).then_some(chars.as_str())
}

/// What follows a backslash at the end of a line, which joins the next line to it.
fn after_continuation(text: &str) -> Option<&str> {
    after_char(text, '\\')?.trim_start_matches(' ').strip_prefix('\n')
}

fn after_module(text: &str) -> Option<&str> {
    let after_name = text.trim_start_matches(|c: char| c.is_ascii_lowercase());
    let rest = after_char(after_name, '.').filter(|rest| rest.starts_with(char::is_alphabetic))?;
    MODULES.contains(&&text[..text.len() - after_name.len()]).then_some(rest)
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
        ('-' | '=', Some('>')) => return (Kind::Arrow, 2),
        ('<' | '>', Some('=')) => return (Kind::Compares(Relation::NonNegative, first == '<'), 2),
        ('!' | '~', Some('=')) | ('<', Some('>')) => {
            return (Kind::Compares(Relation::NonZero, false), 2);
        }
        ('&', Some('&')) => return (Kind::And, 2),
        ('|', Some('|')) => return (Kind::Or, 2),
        // MATLAB's operators on each element.
        ('.', Some('^')) => return (Kind::Power, 2),
        ('.', Some('*')) => return (Kind::Times, 2),
        ('.', Some('/')) => return (Kind::Over, 2),
        ('"' | '\'', _) => return string(text, first),
        ('→', _) => Kind::Arrow,
        ('∧', _) => Kind::And,
        ('+', _) => Kind::Plus,
        ('-' | '−' | '‐' | '‑' | '‒' | '–' | '—', _) => Kind::Minus,
        ('*' | '×' | '·' | '⋅' | '∙' | '∗', _) => Kind::Times,
        ('/' | '÷' | '∕' | '⁄', _) => Kind::Over,
        ('^', _) => Kind::Power,
        ('√', _) => Kind::Root,
        ('=', _) => Kind::Equals,
        ('<' | '>', next) if next != Some(first) => {
            Kind::Compares(Relation::Positive, first == '<')
        }
        ('≤' | '⩽' | '≥' | '⩾', _) => {
            Kind::Compares(Relation::NonNegative, matches!(first, '≤' | '⩽'))
        }
        ('≠', _) => Kind::Compares(Relation::NonZero, false),
        ('(', _) => Kind::Open(')'),
        ('[', _) => Kind::Open(']'),
        ('{', _) => Kind::Open('}'),
        (')' | ']' | '}', _) => Kind::Close(first),
        (',', _) => Kind::Comma,
        (';', _) => Kind::Semicolon,
        (':', _) => Kind::Colon,
        _ if first.is_alphabetic() || first == '_' => return (Kind::Name, name_length(text)),
        _ => {
            if let Some(dots) = ELLIPSES.iter().find(|&dots| text.starts_with(dots)) {
                return (Kind::Ellipsis, dots.len());
            }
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

/// A string ends on its own line. Only `"` has escapes, so that no text is searched twice.
fn string(text: &str, quote: char) -> (Kind, usize) {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' {
            return (Kind::Unknown, if quote == '"' { at } else { 1 });
        }
        if c == quote && !is_escaped {
            return (Kind::Text, at + 1);
        }
        is_escaped = c == '\\' && quote == '"' && !is_escaped;
    }
    (Kind::Unknown, if quote == '"' { text.len() } else { 1 })
}

/// What follows digits that may have a point among them.
fn after_mantissa(text: &str) -> &str {
    let rest = after_digits(text).unwrap_or(text);
    after_char(rest, '.').map_or(rest, |fraction| after_digits(fraction).unwrap_or(fraction))
}

/// The digits of a number, its exponent, and what follows it.
fn number_parts(text: &str) -> (&str, Option<&str>, &str) {
    let rest = after_mantissa(text);
    let mantissa = &text[..text.len() - rest.len()];
    let rest = after_precision(mantissa, rest).unwrap_or(rest);
    let signed = match rest.as_bytes() {
        [b'e' | b'E', ..] => Some(&rest[1..]),
        [b'*', b'^', ..] => Some(&rest[2..]),
        _ => None,
    };
    let exponent = signed.and_then(|signed| {
        let rest = after_digits(signed.strip_prefix(['+', '-', '−']).unwrap_or(signed))?;
        Some((&signed[..signed.len() - rest.len()], rest))
    });
    (mantissa, exponent.map(|(exponent, _)| exponent), exponent.map_or(rest, |(_, rest)| rest))
}

/// What follows the precision in Mathematica's ``1.5`20.`` or in Macaulay2's `.15p53`.
fn after_precision<'a>(mantissa: &str, text: &'a str) -> Option<&'a str> {
    if after_char(text, '`').is_some() {
        return Some(after_mantissa(text.trim_start_matches('`')));
    }
    let bits = after_char(text, 'p').filter(|_| mantissa.starts_with('.') || mantissa == "0")?;
    after_digits(bits).filter(|rest| {
        bits[..bits.len() - rest.len()].parse().is_ok_and(|bits: u32| bits >= LEAST_PRECISION)
    })
}

fn number_length(text: &str) -> usize {
    text.len() - number_parts(text).2.len()
}

fn plain_number(text: &str) -> Cow<'_, str> {
    match number_parts(text) {
        (mantissa, None, _) => mantissa.into(),
        (mantissa, Some(exponent), _) => {
            format!("{mantissa}e{}", exponent.replace('−', "-")).into()
        }
    }
}

/// The name, the index and the rest of Mathematica's `Subscript[x, 1]`.
fn subscript(text: &str) -> Option<(&str, &str, &str)> {
    let inside = text.strip_prefix("Subscript[")?;
    let after_name = inside.trim_start_matches(char::is_alphabetic);
    let index = after_name
        .strip_prefix(',')
        .filter(|_| after_name.len() < inside.len())?
        .trim_start_matches(' ');
    let after_index = after_digits(index)?;
    let (name, index) =
        (&inside[..inside.len() - after_name.len()], &index[..index.len() - after_index.len()]);
    Some((name, index, after_index.strip_prefix(']')?))
}

fn name_length(text: &str) -> usize {
    if let Some((_, _, rest)) = subscript(text) {
        return text.len() - rest.len();
    }
    let mut rest = text.trim_start_matches(|c: char| {
        c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c) || c == '₋'
    });
    if text.as_bytes()[..text.len() - rest.len()].last() == Some(&b'_') {
        rest = after_indices(rest, '{', '}').unwrap_or(rest);
    }
    while let Some(after) = after_indices(rest, '[', ']').or_else(|| after_indices(rest, '(', ')'))
    {
        rest = after;
    }
    text.len() - rest.len()
}

/// What follows `[1]` or `[1, 2]`, in these brackets.
fn after_indices(text: &str, opener: char, closer: char) -> Option<&str> {
    let mut rest = after_char(text, opener)?;
    loop {
        rest = after_digits(rest.trim_start_matches(' '))?.trim_start_matches(' ');
        match rest.strip_prefix(',') {
            Some(next) => rest = next,
            None => return rest.strip_prefix(closer),
        }
    }
}

/// A name without its indices.
pub(super) fn stem(name: &str) -> &str {
    name.split_once(['[', '(', '{']).map_or(name, |(stem, _)| stem)
}
