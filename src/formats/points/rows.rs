//! The lines of a table, cut into cells.

use crate::formats::nested::{inside_list, words};
use crate::formats::span::Span;
use crate::formats::transcript::after_numbered;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Character(char),
    Spaces,
}

impl Separator {
    /// Tabs and semicolons come first, since the values between them may hold decimal commas.
    pub fn of(row: Span) -> Self {
        let is_used =
            |&separator: &char| row.text().split('"').step_by(2).any(|s| s.contains(separator));
        ['\t', ';', ','].into_iter().find(is_used).map_or(Self::Spaces, Self::Character)
    }

    /// The cells without their quotes, and without the empty ones at the end.
    pub fn cells(self, row: Span<'_>) -> Vec<Span<'_>> {
        let row = inside_list(row).unwrap_or(row);
        let mut cells = match self {
            Self::Spaces => words(row, false),
            Self::Character(separator) => {
                let mut is_quoted = false;
                let ends_cell = |c: char| {
                    is_quoted ^= c == '"';
                    !is_quoted && c == separator
                };
                row.text().split(ends_cell).map(|cell| row.part(cell).trim()).collect()
            }
        };
        cells.iter_mut().for_each(|cell| *cell = unquoted(*cell));
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }
}

fn unquoted(cell: Span<'_>) -> Span<'_> {
    let inside = cell.text().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell, |inside| cell.part(inside).trim())
}

/// What follows the `#` or `%` of a comment. A spreadsheet's `#N/A` is a bad value, not a comment.
pub(super) fn comment(line: Span<'_>) -> Option<Span<'_>> {
    const BAD: [&str; 6] = ["#N/A", "#NAME?", "#NUM!", "#DIV/0!", "#REF!", "#VALUE!"];
    let (text, marks) = (line.text(), ['#', '%']);
    let is_comment = text.starts_with(marks) && !BAD.iter().any(|bad| text.starts_with(bad));
    is_comment.then(|| line.part(text.trim_start_matches(marks)).trim())
}

/// The factor in MATLAB's `1.0e+03 *`, which applies to all rows below it.
pub(super) fn scale(line: Span<'_>) -> Option<Span<'_>> {
    let factor = line.part(line.text().strip_suffix('*')?).trim();
    factor.text().parse::<f64>().is_ok().then_some(factor)
}

/// The first column of a block below MATLAB's `Columns 8 through 14`, counted from 1.
pub(super) fn first_column(line: Span) -> Option<usize> {
    let heading = ["Columns ", "Column "]
        .into_iter()
        .find(|word| after_numbered(line, word, "").is_some())?;
    let number = line.strip_prefix(heading)?.words().next()?;
    number.part(number.text().trim_end_matches(':')).count()
}

/// Whether the line holds values: it is no comment, empty row, heading or hint such as `sep=;`.
pub(super) fn is_row(line: Span) -> bool {
    let is_empty = line.text().chars().all(|c| c.is_whitespace() || ",;\"".contains(c));
    let is_heading =
        scale(line).is_some() || first_column(line).is_some() || line.text().starts_with("sep=");
    comment(line).is_none() && !is_empty && !is_heading
}
