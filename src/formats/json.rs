//! Points in JSON.
//!
//! Values are kept as pieces of the text, so decimals stay exact and errors have a place.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::expression::{from_parts, number};
use super::lists::wrong_dimension;
use super::names::positions;
use super::span::Span;
use crate::expression::Budget;
use crate::{Error, Number, Result, System};

type Object<'a> = BTreeMap<String, Span<'a>>;

pub(super) fn is_json(text: Span) -> bool {
    text.trim().text().starts_with(['[', '{'])
}

pub(super) fn points(text: Span, system: &System, budget: &mut Budget) -> Result<Vec<Vec<Number>>> {
    let text = text.trim();
    if is_array(text) {
        return match array(text)?.iter().all(|&item| is_json(item)) {
            true => list(text, system, budget),
            false => Ok(vec![point(text, system, budget)?]),
        };
    }
    let fields = object(text)?;
    let field = |key: &str| {
        let is_variable = system.variables().iter().any(|name| name == key);
        fields.get(key).copied().filter(|_| !is_variable)
    };
    if let (Some(&roots), Some(&variables)) = (fields.get("roots"), fields.get("variables")) {
        report(roots, variables, system, budget)
    } else if let Some(points) = field("points").or(field("solutions")) {
        list(points, system, budget)
    } else {
        Ok(vec![point(text, system, budget)?])
    }
}

fn list(value: Span, system: &System, budget: &mut Budget) -> Result<Vec<Vec<Number>>> {
    array(value)?.into_iter().map(|item| point(item, system, budget)).collect()
}

/// The points of this program's report. Entries without one are passed over.
fn report(
    roots: Span,
    variables: Span,
    system: &System,
    budget: &mut Budget,
) -> Result<Vec<Vec<Number>>> {
    let names: Vec<String> = parse(variables)?;
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let order = positions(system, &names).map_err(|error| variables.locate(error))?;
    let mut points = Vec::new();
    for root in array(roots)? {
        if let Some(value) = object(root)?.remove("point").filter(|value| value.text() != "null") {
            let values = sized_array(value, names.len())?;
            let point = order.iter().map(|&at| coordinate(values[at], budget));
            points.push(point.collect::<Result<_>>()?);
        }
    }
    Ok(points)
}

fn point(value: Span, system: &System, budget: &mut Budget) -> Result<Vec<Number>> {
    let values = if value.text().starts_with('{') {
        let fields = object(value)?;
        let names: Vec<&str> = fields.keys().map(String::as_str).collect();
        let order = positions(system, &names).map_err(|error| value.locate(error))?;
        order.into_iter().map(|at| fields[names[at]]).collect()
    } else {
        sized_array(value, system.variables().len())?
    };
    values.into_iter().map(|value| coordinate(value, budget)).collect()
}

fn coordinate(value: Span, budget: &mut Budget) -> Result<Number> {
    if !is_array(value) {
        return scalar(value, budget);
    }
    match array(value)?[..] {
        [re, im] => from_parts(scalar(re, budget)?, scalar(im, budget)?, value),
        _ => Err(value.error("a complex coordinate is a pair `[re, im]`")),
    }
}

fn scalar(value: Span, budget: &mut Budget) -> Result<Number> {
    match value.text().as_bytes() {
        [b'-' | b'0'..=b'9', ..] => number(value, budget),
        [b'"', inside @ .., b'"'] if !inside.contains(&b'\\') => {
            number(value.skip(1).take(inside.len()), budget)
        }
        [b'"', ..] => {
            number(Span::new(&parse::<String>(value)?), budget).map_err(|error| match error {
                Error::Syntax { message, .. } => value.error(message),
                other => value.locate(other),
            })
        }
        _ => Err(value.error("a coordinate is a number, a string or a pair `[re, im]`")),
    }
}

fn is_array(value: Span) -> bool {
    value.text().starts_with('[')
}

fn sized_array(value: Span<'_>, dimension: usize) -> Result<Vec<Span<'_>>> {
    let items = array(value)?;
    match items.len() == dimension {
        true => Ok(items),
        false => Err(value.error(wrong_dimension(items.len(), dimension))),
    }
}

fn array(value: Span<'_>) -> Result<Vec<Span<'_>>> {
    let items: Vec<&RawValue> = parse(value)?;
    Ok(items.into_iter().map(|item| value.part(item.get())).collect())
}

fn object(value: Span<'_>) -> Result<Object<'_>> {
    let fields: BTreeMap<String, &RawValue> = parse(value)?;
    Ok(fields.into_iter().map(|(key, item)| (key, value.part(item.get()))).collect())
}

fn parse<'a, T: Deserialize<'a>>(value: Span<'a>) -> Result<T> {
    let text = value.text();
    serde_json::from_str(text).map_err(|error| {
        // serde_json counts bytes from the start of `value`, and appends them to its message.
        let lines_above = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_above.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let offset = (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        value.skip(offset).error(format!("this is not JSON that lists points: {cause:.100}"))
    })
}
