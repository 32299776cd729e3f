//! Points whose coordinates have names: objects, dictionaries, rules and assignments.

use std::collections::{HashMap, HashSet};

use super::Points;
use super::listed::{Reader, check_whole};
use super::names::{Part, Place, note_passed_over, note_reading, parts, places, point_at};
use super::remarks::has_other_order;
use super::shape::{Form, Shape, Value};
use crate::Result;
use crate::formats::nested::{List, is_quoted, may_have_label, starts_with_list, unquoted, words};
use crate::formats::numbers::number;
use crate::formats::span::{Span, counted, quoted};
use crate::scalar::Number;

type Fields<'a, 'b> = &'b [(Span<'a>, Value<'a>)];

/// Keys whose value is the points, in any letter case.
const HOLDERS: [&str; 6] = ["points", "solutions", "data", "point", "solution", "coordinates"];
/// Keys whose value names the coordinates of those points.
const HEADERS: [&str; 2] = ["variables", "columns"];

fn keys<'a>(fields: Fields<'a, '_>) -> Vec<&'a str> {
    fields.iter().map(|&(key, _)| unquoted(key).text()).collect()
}

/// The real and the imaginary part of `{"re": 1, "im": 2}` or `mpc(real='1', imag='2')`.
pub(super) fn complex_parts(value: Value<'_>) -> Option<(Value<'_>, Value<'_>)> {
    if !may_have_label(value.text) {
        return None;
    }
    let call = value.text.strip_prefix("mpc").filter(|&arguments| List::of(arguments).is_some());
    let Shape::Fields(fields) = Value { text: call.unwrap_or(value.text), ..value }.shape() else {
        return None;
    };
    let find =
        |part| fields.iter().find(|(key, _)| parts(unquoted(*key).text()).contains(&("", part)));
    (fields.len() == 2).then_some((find(Part::Real)?.1, find(Part::Imaginary)?.1))
}

/// Whether the value is one number, and no list or point.
pub(super) fn is_number(value: Value, variables: &[String]) -> bool {
    if value.text.text().starts_with('[') {
        return false;
    }
    match value.shape() {
        Shape::Leaf => true,
        Shape::List(..) => false,
        Shape::Fields(fields) => {
            complex_parts(value).is_some()
                && (variables.len() == 1 || places(variables, &keys(&fields)).is_err())
        }
    }
}

impl Reader<'_, '_> {
    /// The points of fields that stand in no list.
    pub fn records(&mut self, whole: Value, fields: Fields) -> Result<Points> {
        if let (Some(roots), Some(names)) = (self.field(fields, &["roots"]), self.header(fields)) {
            let read = |reader: &mut Reader| reader.report(roots);
            return match self.field(fields, &["format"]) {
                Some(_) => self.in_order_of(Some(names), read),
                None => self.held(whole, fields, roots, read),
            };
        }
        if let Ok(places) = places(self.variables, &keys(fields)) {
            return self.columns(whole, fields, &places);
        }
        if let Some(points) = self.field(fields, &HOLDERS) {
            return self.held(whole, fields, points, |reader| reader.points(points));
        }
        match fields {
            _ if fields.iter().all(|&(key, _)| number(unquoted(key), self.budget).is_ok()) => {
                self.numbered(fields)
            }
            // The name of a result, as in `sol = […]`.
            &[(key, value)]
                if !is_number(value, self.variables) || value.text.words().count() > 1 =>
            {
                self.check_name_of_result(key)?;
                self.assigned(value)
            }
            _ => runs(fields).into_iter().map(|run| self.record(whole, run)).collect(),
        }
    }

    /// One point.
    pub fn record(&mut self, whole: Value, fields: Fields) -> Result<Vec<Number>> {
        let start = fields
            .first()
            .filter(|_| whole.is_bare && List::of(whole.text).is_none())
            .map_or(whole.text, |field| field.0);
        match (places(self.variables, &keys(fields)), self.field(fields, &HOLDERS)) {
            (Ok(places), _) => {
                note_reading(start, self.variables, &keys(fields), &places);
                point_at(&places, start, |at| self.named_coordinate(fields[at]))
            }
            (Err(_), Some(point)) => Ok(self
                .held(whole, fields, point, |reader| Ok(vec![reader.point(point)?]))?
                .concat()),
            (Err(error), None) => Err(start.locate(error)),
        }
    }

    /// The names of the coordinates: under a key for them, or else under any key whose value lists the variables.
    fn header<'a>(&self, fields: Fields<'a, '_>) -> Option<Value<'a>> {
        self.field(fields, &HEADERS)
            .filter(|names| names.text.count().is_none() && names.text.text() != "null")
            .or_else(|| {
                let is_short = |value: &Value| !value.text.text().contains(['{', ':', '=']);
                let &(key, names) =
                    fields.iter().find(|(_, value)| is_short(value) && self.is_header(*value))?;
                key.note(format!(
                    "{} is read as the order of the coordinates",
                    quoted(unquoted(key).text())
                ));
                Some(names)
            })
    }

    /// Reads the points that the field with the value `holder` has, in the order that another field gives.
    fn held(
        &mut self,
        whole: Value,
        fields: Fields,
        holder: Value,
        read: impl FnOnce(&mut Reader) -> Result<Points>,
    ) -> Result<Points> {
        let header = self.header(fields);
        let is_read = |value: &Value| {
            header.iter().chain([&holder]).any(|read| read.text.range() == value.text.range())
        };
        let others = fields.iter().filter(|(_, value)| !is_read(value));
        note_passed_over(whole.text, others.map(|&(key, _)| unquoted(key).text()));
        self.in_order_of(header, read)
    }

    /// Only JSON, which quotes its keys, has a pair for a complex number. Maple has one for an interval.
    fn named_coordinate(&mut self, (key, value): (Span, Value)) -> Result<Number> {
        let is_pair = value.entries().is_some_and(|entries| entries.len() == 2);
        if is_pair && !is_quoted(key) {
            return Err(value.text.error("this pair is ambiguous: write a complex number as in `1 + 2*i`, and for an interval its middle"));
        }
        self.coordinate(value)
    }

    fn field<'a>(&self, fields: Fields<'a, '_>, wanted: &[&str]) -> Option<Value<'a>> {
        let is_wanted = |key: &str| {
            wanted.iter().any(|word| word.eq_ignore_ascii_case(key))
                && !self.variables.iter().any(|name| name == key)
        };
        fields.iter().find(|(key, _)| is_wanted(unquoted(*key).text())).map(|&(_, value)| value)
    }

    fn check_name_of_result(&self, key: Span) -> Result<()> {
        if has_other_order(key, self.variables, true) {
            return Err(key.error(
                "this may give the order of the coordinates or only name them all: write each name beside its value",
            ));
        }
        let name = unquoted(key).text();
        if (is_quoted(key) && name != "roots")
            || self.variables.iter().any(|variable| variable == name)
        {
            key.note(format!("{} is read as holding whole points", quoted(name)));
        }
        Ok(())
    }

    fn assigned(&mut self, value: Value) -> Result<Points> {
        match starts_with_list(value.text) {
            true => self.points(Value { is_bare: true, ..value }),
            false => super::table::points(value.text, self.variables, self.budget),
        }
    }

    /// Whether the value lists the variables, as the first entry of SymPy's `([x, y], {(1, 2)})` does.
    pub fn is_header(&self, value: Value) -> bool {
        let names = value.entries().unwrap_or_default();
        let names = Vec::from_iter(names.iter().map(|name| unquoted(name.text).text()));
        // A variable may be called `i` or `pi`, and then that is a coordinate.
        places(self.variables, &names).is_ok()
            && names.iter().any(|name| name.parse::<Number>().is_err())
    }

    /// Reads points whose coordinates are called `names`, if those are given.
    pub fn in_order_of(
        &mut self,
        names: Option<Value>,
        read: impl FnOnce(&mut Reader) -> Result<Points>,
    ) -> Result<Points> {
        let Some(names) = names else { return read(self) };
        let list = names.text;
        let entries =
            names.entries().ok_or_else(|| list.error("expected a list of the variables' names"))?;
        let names = Vec::from_iter(entries.iter().map(|entry| unquoted(entry.text).text()));
        let places = places(self.variables, &names).map_err(|error| list.locate(error))?;
        note_reading(list, self.variables, &names, &places);
        let variables = &Vec::from_iter(names.into_iter().map(String::from));
        let rows = read(&mut Reader { variables, budget: self.budget })?;
        rows.into_iter().map(|row| point_at(&places, list, |at| Ok(row[at].clone()))).collect()
    }

    /// The roots of this program's report. Entries without a point are passed over.
    fn report(&mut self, roots: Value) -> Result<Points> {
        let mut points = Vec::new();
        for root in roots.entries().ok_or_else(|| roots.text.error("expected a list of roots"))? {
            let Shape::Fields(fields) = root.shape() else {
                points.extend(
                    root.entries()
                        .is_none_or(|entries| !entries.is_empty())
                        .then(|| self.point(root))
                        .transpose()?,
                );
                continue;
            };
            let point = fields.iter().find(|(key, value)| {
                unquoted(*key).text() == "point" && value.text.text() != "null"
            });
            if point.is_none() {
                root.text.note("an entry without a point is passed over");
            }
            points.extend(point.map(|&(_, point)| self.point(point)).transpose()?);
        }
        Ok(points)
    }

    /// Keys that are numbers: those of points, or SymPy's roots, each before its multiplicity.
    fn numbered(&mut self, fields: Fields) -> Result<Points> {
        let is_root = |&(key, value): &(Span, Value)| {
            !is_quoted(key) && value.text.count().is_some_and(|count| count > 0)
        };
        match self.variables.len() == 1 && fields.iter().all(is_root) {
            true => fields.iter().map(|&(key, _)| Ok(vec![number(key, self.budget)?])).collect(),
            false => fields.iter().map(|&(_, value)| self.point(value)).collect(),
        }
    }

    /// Each variable has a coordinate, or a column with one for each point.
    fn columns(&mut self, whole: Value, fields: Fields, places: &[Place]) -> Result<Points> {
        let used = Vec::from_iter(places.iter().copied().flat_map(Place::positions));
        let is_coordinate = |value: Value| {
            // MATLAB displays a vector below its name, where `1 -2` is no difference.
            let may_be_row = value.text.starts_line() && words(value.text, true).len() > 1;
            complex_parts(value).is_some()
                || (is_number(value, &[]) && value.text.lines().count() == 1 && !may_be_row)
        };
        if used.iter().any(|&at| is_coordinate(fields[at].1)) {
            return Ok(vec![self.record(whole, fields)?]);
        }
        note_reading(whole.text, self.variables, &keys(fields), places);
        let mut columns = vec![Vec::new(); fields.len()];
        for &at in &used {
            columns[at] = self.column(fields[at].1)?;
        }
        let count = columns[used[0]].len();
        if let Some(&at) = used.iter().find(|&&at| columns[at].len() != count) {
            let (has, first) =
                (counted(columns[at].len(), "value"), quoted(unquoted(fields[used[0]].0).text()));
            return Err(fields[at]
                .0
                .error(format!("this column has {has}, but {first} has {count}")));
        }
        align_rows(fields, &used, &mut columns)?;
        let may_be_pair = |&at: &usize| {
            matches!(fields[at].1.shape(), Shape::List(Form::Array, entries) if entries.iter().all(|&entry| is_number(entry, &[])))
                && columns[at].iter().all(Number::is_real)
        };
        if count == 2 && used.len() == places.len() && used.iter().all(may_be_pair) {
            return Err(whole.text.error(
                "this is ambiguous: each variable may have a pair `[re, im]`, or the values of two points; \
                 put one complex point in `[ ]`, or write a list with an object for each point",
            ));
        }
        (0..count)
            .map(|row| point_at(places, whole.text, |at| Ok(columns[at][row].clone())))
            .collect()
    }

    fn column(&mut self, value: Value) -> Result<Vec<Number>> {
        if !starts_with_list(value.text) {
            let rows = super::table::points(value.text, &self.variables[..1], self.budget)?;
            return Ok(rows.concat());
        }
        let entries = match (Value { is_bare: true, ..value }).shape() {
            Shape::List(Form::Lines, rows) => {
                rows.into_iter().flat_map(|row| row.entries().unwrap_or(vec![row])).collect()
            }
            Shape::List(_, entries) => entries,
            // pandas numbers the rows.
            Shape::Fields(rows) => {
                check_row_keys(&rows)?;
                rows.into_iter().map(|(_, value)| value).collect()
            }
            Shape::Leaf => vec![value],
        };
        check_whole(&entries)?;
        entries.into_iter().map(|entry| self.coordinate(entry)).collect()
    }
}

/// Keys that are words may name the parts of one value, such as its error, and not points.
fn check_row_keys(rows: Fields) -> Result<()> {
    let mut words = rows.iter().map(|&(key, _)| unquoted(key)).filter(|key| key.count().is_none());
    let is_part = |key: &Span| parts(key.text()).iter().any(|(rest, _)| rest.is_empty());
    if let Some(key) = words.clone().find(is_part) {
        return Err(key.error("this may name a point or a part of a complex number, which has just the keys `re` and `im`"));
    }
    if let Some(key) = words.next() {
        key.note("each key in a variable's value is read as the name of a point");
    }
    Ok(())
}

/// Puts columns whose rows have keys into the order of the first of them.
fn align_rows(fields: Fields, used: &[usize], columns: &mut [Vec<Number>]) -> Result<()> {
    let keyed = |&at: &usize| match (Value { is_bare: true, ..fields[at].1 }).shape() {
        Shape::Fields(rows) if starts_with_list(fields[at].1.text) => Some((at, keys(&rows))),
        _ => None,
    };
    let mut keyed = used.iter().filter_map(keyed);
    let Some((first, wanted)) = keyed.next() else { return Ok(()) };
    for (at, own) in keyed.filter(|(_, own)| *own != wanted) {
        let mut values: HashMap<_, _> =
            own.into_iter().zip(std::mem::take(&mut columns[at])).collect();
        let column = wanted.iter().map(|key| values.remove(key)).collect::<Option<_>>();
        let other = quoted(unquoted(fields[first].0).text());
        columns[at] = column.ok_or_else(|| {
            fields[at].0.error(format!("this column has other rows than {other}"))
        })?;
    }
    Ok(())
}

/// The fields cut before each key that has been seen since the last cut.
fn runs<'a, 'b>(fields: Fields<'a, 'b>) -> Vec<Fields<'a, 'b>> {
    let (mut runs, mut seen, mut start) = (Vec::new(), HashSet::new(), 0);
    for (at, key) in keys(fields).into_iter().enumerate() {
        if !seen.insert(key) {
            runs.push(&fields[start..at]);
            (seen, start) = (HashSet::from([key]), at);
        }
    }
    runs.push(&fields[start..]);
    runs
}
