//! Pieces of text that know their place in the file.

use std::cell::RefCell;

use crate::Error;

/// A file gets this many notes, and then one that says that there are more.
const MOST_NOTES: usize = 16;

/// A piece of a file. Its line and column are worked out only for an error.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    file: &'a str,
    start: usize,
    end: usize,
    assumptions: Option<&'a Assumptions>,
}

/// What a reader has assumed where the text allows several readings, and what it has passed over.
#[derive(Default)]
pub(super) struct Assumptions(RefCell<Vec<String>>);

impl Assumptions {
    /// Each with its line and column.
    pub fn into_lines(self) -> Vec<String> {
        self.0.into_inner()
    }
}

impl<'a> Span<'a> {
    pub fn new(file: &'a str) -> Self {
        Self { file, start: 0, end: file.len(), assumptions: None }
    }

    /// A file whose [notes](Self::note) are kept.
    pub fn noting(file: &'a str, assumptions: &'a Assumptions) -> Self {
        Self { assumptions: Some(assumptions), ..Self::new(file) }
    }

    /// All of an edited copy of this file, whose notes go to the same place.
    pub fn edited<'b>(self, file: &'b str) -> Span<'b>
    where
        'a: 'b,
    {
        Span { assumptions: self.assumptions, ..Span::new(file) }
    }

    #[inline]
    pub fn text(self) -> &'a str {
        &self.file[self.start..self.end]
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The first `bytes` bytes.
    pub fn take(self, bytes: usize) -> Self {
        Self { end: self.start + bytes, ..self }
    }

    /// All but the first `bytes` bytes.
    pub fn skip(self, bytes: usize) -> Self {
        Self { start: self.start + bytes, ..self }
    }

    /// The part that comes before `inner`.
    pub fn before(self, inner: Self) -> Self {
        Self { end: inner.start, ..self }
    }

    /// The part that comes after `inner`.
    pub fn after(self, inner: Self) -> Self {
        Self { start: inner.end, ..self }
    }

    /// The part that begins with `inner`.
    pub fn starting_at(self, inner: Self) -> Self {
        Self { start: inner.start, ..self }
    }

    /// From the start of this span to the end of `last`.
    pub fn through(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    /// The same text as a file of its own, for a trial whose error and notes are not shown and should cost nothing.
    pub fn detached(self) -> Self {
        Self::new(self.text())
    }

    /// The bytes of the file that this covers.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.end
    }

    /// The characters before this on its line.
    pub fn indent(self) -> usize {
        self.file[..self.start].chars().rev().take_while(|&c| c != '\n').count()
    }

    /// Whether only white space stands before this on its line.
    pub fn starts_line(self) -> bool {
        let before = self.file[..self.start].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    /// What follows `prefix`, trimmed.
    pub fn strip_prefix(self, prefix: &str) -> Option<Self> {
        self.text().starts_with(prefix).then(|| self.skip(prefix.len()).trim())
    }

    /// The span of `slice`, which must be borrowed from [`Span::text`].
    #[inline]
    pub fn part(self, slice: &str) -> Self {
        self.skip(slice.as_ptr().addr() - self.text().as_ptr().addr()).take(slice.len())
    }

    pub fn trim(self) -> Self {
        self.part(self.text().trim_matches(is_blank))
    }

    /// The lines that are not blank, trimmed.
    pub fn lines(self) -> impl Iterator<Item = Self> + Clone {
        self.text().lines().map(move |line| self.part(line).trim()).filter(|line| !line.is_empty())
    }

    pub fn words(self) -> impl Iterator<Item = Self> + Clone {
        self.text().split_whitespace().map(move |word| self.part(word))
    }

    /// The trimmed parts before and after the first `separator`.
    pub fn split_once(self, separator: char) -> Option<(Self, Self)> {
        let (left, right) = self.text().split_once(separator)?;
        Some((self.part(left).trim(), self.part(right).trim()))
    }

    /// The value of a run of digits, which stops at `usize::MAX`.
    pub fn count(self) -> Option<usize> {
        let is_count = !self.is_empty() && self.text().bytes().all(|byte| byte.is_ascii_digit());
        is_count.then(|| self.text().parse().unwrap_or(usize::MAX))
    }

    /// A syntax error here.
    pub fn error(self, message: impl Into<String>) -> Error {
        let line = self.file[..self.start].matches('\n').count() + 1;
        Error::Syntax { line, column: self.indent() + 1, message: message.into() }
    }

    /// Notes an assumption here, unless the same one has been made before.
    pub fn note(self, message: impl AsRef<str>) {
        let Some(Assumptions(notes)) = self.assumptions else { return };
        let (mut notes, message) = (notes.borrow_mut(), message.as_ref());
        match notes.len() {
            count if count > MOST_NOTES || notes.iter().any(|note| note.ends_with(message)) => {}
            MOST_NOTES => notes.push("further assumptions are not listed".into()),
            _ => notes.push(self.error(message).to_string()),
        }
    }

    /// Gives this place to an error that has none.
    pub fn locate(self, error: Error) -> Error {
        match error {
            Error::Invalid(message) => self.error(message),
            Error::Limit(message) => Error::Limit(self.error(message).to_string()),
            other => other,
        }
    }
}

/// White space, with the invisible characters that pasting brings along.
#[inline]
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{1a}')
}

/// Input text for a message: in backticks, cut short, and safe to print on a terminal.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let shown = text.chars().take(SHOWN).map(|c| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    });
    let cut = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{}{cut}`", shown.collect::<String>())
}

/// `1 point` or `2 points`, for a message.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The error for a `heading` whose count of items is not the number that was found.
pub(super) fn wrong_count(heading: Span, announced: usize, noun: &str, found: usize) -> Error {
    let announced = counted(announced, noun);
    heading.error(format!("this line announces {announced}, but the file has {found}"))
}
