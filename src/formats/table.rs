//! Points as the rows of a table: CSV and its relatives.

use super::expression::number;
use super::lexer::{Kind, Lexer};
use super::lists::{inside_list, wrong_dimension};
use super::names::positions;
use super::span::{Span, counted, quoted};
use crate::expression::Budget;
use crate::{Error, Number, Result, System};

#[derive(Clone, Copy)]
enum Separator {
    Character(char),
    Spaces,
}

/// How the rows are laid out.
struct Layout<'a> {
    rows: Span<'a>,
    separator: Separator,
    /// The column of each variable.
    columns: Vec<usize>,
    /// The number of columns in the header, if there is one.
    header_width: Option<usize>,
}

pub(super) fn points(text: Span, system: &System, budget: &mut Budget) -> Result<Vec<Vec<Number>>> {
    let layout = layout(text, system, budget)?;
    let rows = layout.rows.lines().filter(|&line| is_row(line));
    rows.map(|row| layout.point(row, budget)).collect()
}

/// Finds the header, if there is one above the first row of numbers. Titles may precede it.
fn layout<'a>(text: Span<'a>, system: &System, budget: &mut Budget) -> Result<Layout<'a>> {
    let dimension = system.variables().len();
    let mut near_miss = None;
    for line in text.lines() {
        // NumPy writes the header as a comment.
        let row = line.part(line.text().trim_start_matches('#')).trim();
        let separator = separator(row, dimension);
        let cells = cells(row, separator);
        let names: Vec<&str> = cells.iter().map(|cell| cell.text()).collect();
        match positions(system, &names) {
            Ok(columns) if is_row(line) || names.len() == dimension => {
                let header_width = Some(names.len());
                return Ok(Layout { rows: text.after(line), separator, columns, header_width });
            }
            _ if !is_row(line) => {}
            Err(error) if cells.iter().any(|&cell| is_words(cell, budget)) => {
                if cells.iter().all(|&cell| cell.is_empty() || is_words(cell, budget)) {
                    near_miss = Some((line, error));
                }
            }
            _ => break,
        }
    }
    if let Some((line, error)) = near_miss {
        let advice = "a header names every variable, and a comment starts with `#`";
        return Err(line.error(format!("{error}: {advice}")));
    }
    let separator = separator(text.lines().find(|&line| is_row(line)).unwrap_or(text), dimension);
    Ok(Layout { rows: text, separator, columns: (0..dimension).collect(), header_width: None })
}

impl Layout<'_> {
    fn point(&self, row: Span, budget: &mut Budget) -> Result<Vec<Number>> {
        let cells = cells(row, self.separator);
        let is_too_long = cells.len() > self.header_width.unwrap_or(self.columns.len());
        if !is_too_long && self.columns.iter().all(|&column| column < cells.len()) {
            return self.columns.iter().map(|&column| value(cells[column], budget)).collect();
        }
        let cause = match self.header_width {
            Some(width) => {
                format!(
                    "this row has {}, but the header has {width}",
                    counted(cells.len(), "value")
                )
            }
            None => wrong_dimension(cells.len(), self.columns.len()),
        };
        Err(row.error(match self.separator {
            Separator::Character(',') if is_too_long => {
                format!("{cause}: if there is a decimal comma, write `.`")
            }
            _ => cause,
        }))
    }
}

fn value(cell: Span, budget: &mut Budget) -> Result<Number> {
    if cell.is_empty() {
        return Err(cell.error("this cell is empty"));
    }
    let shown = || quoted(cell.text());
    let kinds = Lexer::new(cell).tokens().map(|token| token.kind);
    if kinds.eq([Kind::Open(')'), Kind::Number, Kind::Close(')')]) {
        let cause = "may be a spreadsheet's negative number: write it with a sign";
        return Err(cell.error(format!("{} {cause}", shown())));
    }
    let is_number = |word: Span| word.text().parse::<f64>().is_ok();
    if cell.words().count() > 1 && cell.words().all(is_number) {
        let cause = "is several numbers: give one for each variable, and do not group digits";
        return Err(cell.error(format!("{} {cause}", shown())));
    }
    number(cell, budget).map_err(|error| match error {
        Error::Syntax { line, column, message } => {
            Error::Syntax { line, column, message: format!("in the cell {}, {message}", shown()) }
        }
        other => other,
    })
}

/// Whether the line holds values: it is no comment, empty row or hint such as `sep=;`.
fn is_row(line: Span) -> bool {
    let text = line.text();
    // A spreadsheet's `#N/A` is a bad value, not a comment.
    let is_comment = text.strip_prefix('#').is_some_and(|rest| {
        !["N/A", "NAME?", "NUM!", "DIV/0!", "REF!", "VALUE!"]
            .iter()
            .any(|bad| rest.starts_with(bad))
    });
    let is_empty = text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c));
    !is_comment && !is_empty && !text.starts_with("sep=")
}

fn is_words(cell: Span, budget: &mut Budget) -> bool {
    let has_name = Lexer::new(cell).tokens().any(|token| token.kind == Kind::Name);
    has_name && matches!(number(cell, budget), Err(Error::Syntax { .. }))
}

/// Tabs and semicolons come first, since the values between them may hold decimal commas.
fn separator(row: Span, dimension: usize) -> Separator {
    let is_used =
        |&separator: &char| row.text().split('"').step_by(2).any(|s| s.contains(separator));
    match ['\t', ';', ','].into_iter().find(is_used) {
        Some(separator) => Separator::Character(separator),
        None if dimension > 1 => Separator::Spaces,
        None => Separator::Character(','),
    }
}

/// The cells without their quotes, and without the empty ones at the end.
fn cells(row: Span<'_>, separator: Separator) -> Vec<Span<'_>> {
    let row = inside_list(row).unwrap_or(row);
    let mut is_quoted = false;
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted
            && match separator {
                Separator::Character(separator) => c == separator,
                Separator::Spaces => c.is_whitespace(),
            }
    };
    let cells = row.text().split(ends_cell);
    let cells = cells.filter(|cell| !cell.is_empty() || !matches!(separator, Separator::Spaces));
    let mut cells: Vec<Span> = cells.map(|cell| unquoted(row.part(cell).trim())).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn unquoted(cell: Span<'_>) -> Span<'_> {
    let inside = cell.text().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell, |inside| cell.part(inside).trim())
}
