//! Points as nested lists: JSON, and what other programs print.

use super::Points;
use super::records::{complex_parts, is_number};
use super::shape::{Form, Shape, Value};
use crate::formats::lexer::{Kind, Lexer};
use crate::formats::nested::{List, partial_basis, take_bracket, unquoted};
use crate::formats::numbers::{from_parts, number};
use crate::formats::span::Span;
use crate::scalar::Number;
use crate::system::{Budget, wrong_dimension};
use crate::{Error, Result};

pub(super) struct Reader<'a, 'b> {
    pub variables: &'a [String],
    pub budget: &'a mut Budget<'b>,
}

impl Reader<'_, '_> {
    /// A point, or a list of them. A list of lists is always the latter, unless it is a column.
    pub fn points(&mut self, value: Value) -> Result<Points> {
        let (form, entries) = match value.shape() {
            Shape::Fields(fields) if !is_number(value, self.variables) => {
                return self.records(value, &fields);
            }
            Shape::List(form, entries) => (form, entries),
            _ => return Ok(vec![self.point(value)?]),
        };
        check_whole(&entries)?;
        if let [names, rest @ ..] = &entries[..]
            && self.is_header(*names)
        {
            return self.in_order_of(Some(*names), |reader| match rest {
                &[points] => reader.points(points),
                _ => rest.iter().map(|&point| reader.point(point)).collect(),
            });
        }
        let entries = self.unfolded(form, &entries).unwrap_or(entries);
        let dimension = self.variables.len();
        let numbers = entries.iter().filter(|&&entry| is_number(entry, self.variables)).count();
        if dimension > 1 && (numbers == entries.len() || entries.len() == dimension) && numbers > 0
        {
            return Ok(vec![self.coordinates(value, &entries)?]);
        }
        let mut points = Vec::new();
        for entry in entries {
            match roots_of_one_multiplicity(entry) {
                Some(roots) => points.extend(self.points(roots)?),
                None => points.push(self.point(entry)?),
            }
        }
        Ok(points)
    }

    pub fn point(&mut self, value: Value) -> Result<Vec<Number>> {
        match value.shape() {
            Shape::Fields(fields) if !is_number(value, self.variables) => {
                self.record(value, &fields)
            }
            Shape::List(form, entries) => match entries[..] {
                // `[[1, 2]]` is a matrix of one row or, with one variable, a complex point.
                [only]
                    if !is_number(only, self.variables)
                        && (self.variables.len() > 1 || only.entries().is_none()) =>
                {
                    self.point(only)
                }
                _ => self.coordinates(value, &self.unfolded(form, &entries).unwrap_or(entries)),
            },
            _ => self.coordinates(value, &[value]),
        }
    }

    /// The numbers of a column such as `[[1], [2]]`, or of a row that runs over several lines.
    fn unfolded<'a>(&self, form: Form, rows: &[Value<'a>]) -> Option<Vec<Value<'a>>> {
        let mut numbers = Vec::new();
        for &row in rows {
            if is_number(row, self.variables) {
                numbers.push(row);
                continue;
            }
            let entries = row.entries()?;
            let is_part_of_row = form == Form::Lines && List::of(row.text).is_none();
            if !(entries.len() == 1 || is_part_of_row)
                || !entries.iter().all(|&entry| is_number(entry, self.variables))
            {
                return None;
            }
            numbers.extend(entries);
        }
        let dimension = self.variables.len();
        (dimension == 1 || numbers.len() == dimension).then_some(numbers)
    }

    fn coordinates(&mut self, point: Value, entries: &[Value]) -> Result<Vec<Number>> {
        check_whole(entries)?;
        let is_pair = |entry: &&Value| entry.text.text().starts_with('[');
        if let Some(pair) =
            entries.iter().find(is_pair).filter(|_| entries.iter().any(|entry| !is_pair(&entry)))
        {
            pair.text
                .note("this list is read as one coordinate, with its real and its imaginary part");
        }
        // A value that is no number says more than the count does.
        let coordinates =
            entries.iter().map(|&entry| self.coordinate(entry)).collect::<Result<Vec<_>>>()?;
        match coordinates.len() == self.variables.len() {
            true => Ok(coordinates),
            false => Err(point.text.error(wrong_dimension(coordinates.len(), self.variables))),
        }
    }

    pub fn coordinate(&mut self, value: Value) -> Result<Number> {
        let (re, im) = match (value.shape(), complex_parts(value)) {
            (_, Some(parts)) => parts,
            (Shape::Leaf, _) => return self.number(value.text),
            (Shape::List(_, entries), _) if entries.len() == 1 => {
                return self.coordinate(entries[0]);
            }
            (Shape::List(Form::Array, entries), _) if entries.len() == 2 => {
                (entries[0], entries[1])
            }
            _ => {
                return Err(value
                    .text
                    .error("a coordinate is a number, a string or a pair `[re, im]`"));
            }
        };
        from_parts(self.number(re.text)?, self.number(im.text)?, value.text)
    }

    fn number(&mut self, text: Span) -> Result<Number> {
        let first = Lexer::new(text).peek();
        if matches!(first.kind, Kind::Open(_)) && take_bracket(&mut Lexer::new(text)).is_none() {
            return Err(first
                .span
                .error("this bracket is never closed, or by one of another kind"));
        }
        // The parser would take it for an interval.
        if first.kind == Kind::Open(']') {
            return Err(first.unexpected("a number"));
        }
        let Some(string) = text
            .text()
            .contains('\\')
            .then(|| serde_json::from_str::<String>(text.text()).ok())
            .flatten()
        else {
            return number(unquoted(text), self.budget);
        };
        number(Span::new(&string), self.budget).map_err(|error| match error {
            Error::Syntax { message, .. } => text.error(message),
            other => text.locate(other),
        })
    }
}

/// Refuses a list that a program has shortened.
pub(super) fn check_whole(entries: &[Value]) -> Result<()> {
    let mut firsts = entries.iter().map(|entry| Lexer::new(entry.text).peek());
    firsts
        .find(|first| first.kind == Kind::Ellipsis)
        .map_or(Ok(()), |dots| Err(dots.unexpected("a value")))
}

/// Singular's `solve` may group the roots, each list of them before its multiplicity.
fn roots_of_one_multiplicity(entry: Value<'_>) -> Option<Value<'_>> {
    let parts = partial_basis(entry.text).and_then(|_| entry.entries())?;
    let [roots, multiplicity] = parts[..] else { return None };
    (multiplicity.text.count().is_some() && roots.entries().is_some()).then_some(roots)
}
