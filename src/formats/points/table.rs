//! Points as the rows of a table: CSV and its relatives, and matrices as programs display them.

use super::Points;
use super::header::Header;
use super::names::{Place, point_at};
use super::remarks::{check_comments, note_remark};
use super::rows::{Separator, comment, first_column, is_row, scale};
use crate::formats::commas::fits_with_decimal_commas;
use crate::formats::lexer::{Kind, LEFT_OUT, Lexer};
use crate::formats::nested::words;
use crate::formats::numbers::number;
use crate::formats::span::{Span, counted, quoted};
use crate::scalar::Number;
use crate::system::{Budget, wrong_dimension};
use crate::{Error, Result};

struct Row<'a> {
    line: Span<'a>,
    cells: Vec<Span<'a>>,
    /// The text of a factor of all cells.
    scale: Option<Span<'a>>,
}

pub(super) fn points(text: Span, variables: &[String], budget: &mut Budget) -> Result<Points> {
    let header = Header::find(text, variables, budget)?;
    let body = header.as_ref().map_or(text, |header| text.after(header.line));
    let width = header.as_ref().map_or(variables.len(), |header| header.width);
    let separator = match header.as_ref().map(|header| header.separator) {
        Some(separator @ Separator::Character(_)) => separator,
        _ => match Separator::of(body.lines().find(|&line| is_row(line)).unwrap_or(body)) {
            // A lone value may hold spaces.
            Separator::Spaces if width == 1 => Separator::Character(','),
            separator => separator,
        },
    };
    let mut rows = rows(body, separator, width, variables)?;
    let places = match header {
        Some(header) => {
            drop_row_numbers(&mut rows, &header, separator);
            check_below(&header, &rows, separator)?;
            header.note_reading(text, variables);
            header.places
        }
        None => {
            join_column(&mut rows, width);
            check_without_header(&rows, variables)?;
            check_comments(text, variables)?;
            check_first_row(&rows, separator)?;
            (0..width).map(Place::Whole).collect()
        }
    };
    rows.iter().map(|row| row.point(&places, budget)).collect()
}

/// The rows, with the blocks of a wide matrix put side by side. They should have `width` cells.
fn rows<'a>(
    body: Span<'a>,
    separator: Separator,
    width: usize,
    variables: &[String],
) -> Result<Vec<Row<'a>>> {
    let (mut rows, mut factor): (Vec<Row>, _) = (Vec::new(), None);
    // The row that the next line adds to, and the cells that it must have so far.
    let mut continued: Option<(usize, usize)> = None;
    for line in body.lines() {
        factor = scale(line).or(factor);
        if let Some(column) = first_column(line) {
            continued = (column > 1).then(|| (0, column - 1));
        }
        if comment(line).is_some() {
            note_remark(line, variables);
            // A spreadsheet marks a bad cell with `#`, in any language.
            let cells = separator.cells(line);
            if cells.len() == width
                && cells[1..].iter().any(|cell| cell.text().parse::<f64>().is_ok())
            {
                line.note("this row is read as a comment");
            }
        }
        if !is_row(line) {
            continue;
        }
        // pandas has only two dots in a narrow column.
        if Lexer::new(line).peek().kind == Kind::Ellipsis || line.text().starts_with(".. ") {
            return Err(line.error(LEFT_OUT));
        }
        let mut cells = separator.cells(line);
        if separator == Separator::Spaces && cells.len() > width + 1 {
            cells = words(line, true);
        }
        let Some((at, before)) = &mut continued else {
            rows.push(Row { line, cells, scale: factor });
            continue;
        };
        let row = rows.get_mut(*at).filter(|row| row.cells.len() == *before);
        row.ok_or_else(|| line.error("these columns continue no row above"))?.cells.extend(cells);
        *at += 1;
    }
    Ok(rows)
}

/// pandas and R number the rows in a column that has no name, and so indent the header.
fn drop_row_numbers(rows: &mut [Row], header: &Header, separator: Separator) {
    let indent = header.line.indent();
    let is_numbered = |row: &Row| {
        row.cells.len() == header.width + 1
            && row.cells[0].count().is_some()
            && row.cells[0].indent() + row.cells[0].text().len() <= indent
    };
    if separator != Separator::Character(',') && rows.iter().all(is_numbered) {
        rows.iter_mut().for_each(|row| _ = row.cells.remove(0));
    }
}

/// One point may stand as a column.
fn join_column(rows: &mut Vec<Row>, width: usize) {
    if width > 1 && rows.len() == width && rows.iter().all(|row| row.cells.len() == 1) {
        let cells = rows.iter().map(|row| row.cells[0]).collect();
        rows.truncate(1);
        rows[0].cells = cells;
    }
}

/// A row may lack cells at its end, if it is plain that those are the ones that it lacks.
fn check_below(header: &Header, rows: &[Row], separator: Separator) -> Result<()> {
    let needed = header.columns().into_iter().max().map_or(0, |last| last + 1);
    let is_ragged = match separator {
        Separator::Spaces => false,
        Separator::Character(mark) => {
            rows.iter().any(|row| row.line.text().matches(mark).count() + 1 >= header.width)
        }
    };
    let least = if is_ragged || header.starts_with_variables() { needed } else { header.width };
    let Some(row) = rows.iter().find(|row| !(least..=header.width).contains(&row.cells.len()))
    else {
        return Ok(());
    };
    let cause = format!(
        "this row has {}, but the header has {}",
        counted(row.cells.len(), "value"),
        header.width
    );
    Err(row.misfit(cause, header.width))
}

fn check_without_header(rows: &[Row], variables: &[String]) -> Result<()> {
    let Some(row) = rows.iter().find(|row| row.cells.len() != variables.len()) else {
        return Ok(());
    };
    let mut cause = wrong_dimension(row.cells.len(), variables);
    if row.cells.len() == 2 * variables.len() {
        let x = &variables[0];
        cause += &format!(
            "; real and imaginary parts are ambiguous without a header such as `{x}_re, {x}_im, …`"
        );
    }
    Err(row.misfit(cause, variables.len()))
}

/// pandas numbers the columns that have no names, and writes that as the first row of a CSV file.
fn check_first_row(rows: &[Row], separator: Separator) -> Result<()> {
    let [first, _, ..] = rows else { return Ok(()) };
    let is_numbering =
        first.cells.iter().zip(0..).all(|(cell, column)| cell.count() == Some(column));
    if is_numbering && first.cells.len() > 1 && separator != Separator::Spaces {
        return Err(first.line.error(
            "this row may number the columns or be a point: put the names of the variables in its place, or above it",
        ));
    } else if is_numbering {
        first.line.note("this row is read as a point, not as the numbers of the columns");
    }
    Ok(())
}

impl Row<'_> {
    fn point(&self, places: &[Place], budget: &mut Budget) -> Result<Vec<Number>> {
        let point = point_at(places, self.line, |at| value(self.cells[at], budget))?;
        let Some(factor) = self.scale.map(|factor| number(factor, budget)).transpose()? else {
            return Ok(point);
        };
        Ok(point.iter().map(|x| x * &factor).collect())
    }

    /// The error for a row that has not `width` cells.
    fn misfit(&self, cause: String, width: usize) -> Error {
        if let Some(dots) =
            Lexer::new(self.line).tokens().find(|token| token.kind == Kind::Ellipsis)
        {
            return dots.unexpected("a value");
        }
        self.line.error(
            match self.cells.len() > width && fits_with_decimal_commas(self.line, width) {
                true => format!("{cause}; if these are decimal commas, write `.`"),
                false => cause,
            },
        )
    }
}

/// Whether the cell is like `1 -2`, which a program prints for two numbers. `1 -2i` is one.
fn has_signed_words(cell: Span, budget: &mut Budget) -> bool {
    let words = if cell.text().contains([' ', '\t']) { words(cell, true) } else { Vec::new() };
    let mut has_zero_part = |word: Span, part: usize| {
        number(word.detached(), budget).is_ok_and(|x| x.parts()[part] == 0.into())
    };
    match words[..] {
        [re, im] if has_zero_part(re, 1) && has_zero_part(im, 0) && !has_zero_part(im, 1) => false,
        _ => words.iter().skip(1).any(|word| word.text().starts_with(['+', '-', '−'])),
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
    if (cell.words().count() > 1 && cell.words().all(is_number)) || has_signed_words(cell, budget) {
        let cause = "is several numbers: give one for each variable, and do not group digits";
        return Err(cell.error(format!("{} {cause}", shown())));
    }
    if cell.text().len() == 3 && cell.text().starts_with('0') && cell.count().is_some() {
        cell.note(format!("{} is read as a cell of its own, not as a group of digits", shown()));
    }
    number(cell, budget).map_err(|error| match error {
        Error::Syntax { line, column, message } => {
            Error::Syntax { line, column, message: format!("in the cell {}, {message}", shown()) }
        }
        other => other,
    })
}
