//! The header of a table.

use super::names::{Place, note_reading, parts, places};
use super::rows::{Separator, comment, is_row, scale};
use crate::formats::lexer::{Kind, Lexer};
use crate::formats::nested::inside_list;
use crate::formats::numbers::number;
use crate::formats::span::Span;
use crate::system::Budget;
use crate::{Error, Result};

pub(super) struct Header<'a> {
    pub line: Span<'a>,
    pub separator: Separator,
    /// The columns of each variable.
    pub places: Vec<Place>,
    /// The number of all columns.
    pub width: usize,
    names: Vec<&'a str>,
}

impl<'a> Header<'a> {
    fn of(line: Span<'a>, variables: &[String]) -> Result<Self> {
        let (separator, names) = match comment(line) {
            // The rows below a comment need not share its separator.
            Some(text) => (Separator::Spaces, words_of_comment(text)),
            None => (Separator::of(line), Separator::of(line).cells(line)),
        };
        let names = Vec::from_iter(names.into_iter().map(Span::text));
        // So that a long file of comments is not searched for each of many variables.
        let wanted = &variables[..variables.len().min(names.len() + 1)];
        Ok(Self { line, separator, places: places(wanted, &names)?, width: names.len(), names })
    }

    /// The header above the first row of numbers, if there is one. Titles may precede it.
    pub fn find(text: Span<'a>, variables: &[String], budget: &mut Budget) -> Result<Option<Self>> {
        let (mut near_miss, mut in_comments) = (None, Vec::new());
        for line in text.lines() {
            let cells = Separator::of(line).cells(line);
            match Self::of(line, variables) {
                Ok(header) if is_row(line) => return Ok(Some(header)),
                // NumPy and MATLAB write the header as a comment.
                Ok(header) => in_comments.push(header),
                _ if !is_row(line) => {}
                Err(error)
                    if cells.iter().any(|&cell| is_words(cell, budget))
                        && in_comments.is_empty() =>
                {
                    if cells.iter().all(|&cell| cell.is_empty() || is_words(cell, budget)) {
                        near_miss = Some((line, error));
                    }
                }
                _ if in_comments.is_empty() => break,
                _ => return Ok(Self::for_rows_of(cells.len(), in_comments)),
            }
        }
        let advice = "a header names every variable, and a comment starts with `#`";
        near_miss.map_or(Ok(None), |(line, error)| Err(line.error(format!("{error}: {advice}"))))
    }

    /// Of comments that name all variables, the last that has a word for each cell, or else the last.
    /// One that only mentions them, in their own order, is no header.
    fn for_rows_of(width: usize, mut comments: Vec<Self>) -> Option<Self> {
        if let Some(at) = comments.iter().rposition(|header| header.width == width) {
            return Some(comments.swap_remove(at));
        }
        comments.pop().filter(|header| {
            !(header.columns().is_sorted()
                && header.places.len() == width
                && header.columns().len() == width)
        })
    }

    /// Notes the columns, and the lines of the text above, that are not read.
    pub fn note_reading(&self, text: Span, variables: &[String]) {
        if let Some(title) =
            text.before(self.line).lines().find(|&line| is_row(line) || scale(line).is_some())
        {
            title.note("the text above the header is passed over");
        }
        note_reading(self.line, variables, &self.names, &self.places);
    }

    pub fn columns(&self) -> Vec<usize> {
        self.places.iter().copied().flat_map(Place::positions).collect()
    }

    /// Whether the variables come first, so that it is plain which cells a short row lacks.
    pub fn starts_with_variables(&self) -> bool {
        let columns = self.columns();
        columns.iter().all(|&column| column < columns.len())
    }
}

/// The cells of `y x`, `columns: y, x` or `roots (y, x)`.
fn words_of_comment(text: Span<'_>) -> Vec<Span<'_>> {
    let text = text.split_once(':').map_or(text, |(_, names)| names);
    let list = text.text().find(" (").and_then(|at| inside_list(text.skip(at)));
    let text = list.or(inside_list(text)).unwrap_or(text);
    let cells = Separator::of(text).cells(text);
    // A remark before the first name, as in `values of y, x`, counts as cells of its own.
    let has_remark = |cell: &&Span| cell.words().count() > 1 && parts(cell.text()).is_empty();
    match cells.first().filter(has_remark) {
        Some(first) => first.words().chain(cells[1..].iter().copied()).collect(),
        None => cells,
    }
}

/// Whether a comment at the top names all variables.
pub(super) fn is_in_comment(text: Span, variables: &[String]) -> bool {
    let mut comments = text.lines().take_while(|&line| comment(line).is_some());
    comments
        .any(|line| Header::of(line, variables).is_ok_and(|header| header.starts_with_variables()))
}

fn is_words(cell: Span, budget: &mut Budget) -> bool {
    let has_name = Lexer::new(cell).tokens().any(|token| token.kind == Kind::Name);
    has_name && matches!(number(cell.detached(), budget), Err(Error::Syntax { .. }))
}
