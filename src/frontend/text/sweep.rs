//! A sweep as a table and as CSV.

use std::fmt::Write;

use super::Table;
use super::fields::left_out;
use super::notation::to_digits;
use super::roots::{List, Row};
use crate::formats::counted;
use crate::scalar::{Rational, Scalar};
use crate::{Error, Number, ParametricSystem, Sweep};

/// The digits of a parameter in the table, unless two values would look alike.
const DIGITS: usize = 8;
/// The digits of a number in CSV, which tell all `f64` apart.
const CSV_DIGITS: usize = 17;
/// The closing lines name this many samples that are not complete.
const MOST_NAMED: usize = 8;

/// A sample, without its scalar type.
struct Sample<'a> {
    parameters: &'a [Rational],
    list: Result<List<'a>, &'a Error>,
}

impl Sample<'_> {
    /// Why its list is not complete.
    fn flaw(&self) -> Option<String> {
        match &self.list {
            Ok(list) if list.is_complete() => None,
            Ok(list) => {
                Some(list.first_reason().unwrap_or_default().trim_end_matches(", here").into())
            }
            Err(error) => Some(error.to_string()),
        }
    }
}

fn samples<T: Scalar>(sweep: &Sweep<T>) -> Vec<Sample<'_>> {
    Vec::from_iter(sweep.samples().iter().map(|sample| Sample {
        parameters: &sample.parameter_values,
        list: sample.solution.as_ref().map(List::of),
    }))
}

/// A line for each root. Only the first line of a sample has its parameters and its count.
pub fn table<T: Scalar>(sweep: &Sweep<T>, digits: Option<usize>) -> Table {
    table_of(sweep.system(), &samples(sweep), digits)
}

/// A line for each root, and one with empty cells for a sample that has none. With no box, a coordinate takes two columns.
pub fn csv<T: Scalar>(sweep: &Sweep<T>, has_box: bool, digits: Option<usize>) -> String {
    csv_of(sweep.system(), &samples(sweep), has_box, digits.unwrap_or(CSV_DIGITS))
}

/// The digits that tell the values of each parameter apart.
fn telling_digits(samples: &[Sample]) -> usize {
    let are_told_apart = |pair: &[Sample], digits: usize| {
        let mut values = pair[0].parameters.iter().zip(pair[1].parameters);
        values.all(|(a, b)| a == b || to_digits(a, digits) != to_digits(b, digits))
    };
    (DIGITS..)
        .find(|&digits| samples.windows(2).all(|pair| are_told_apart(pair, digits)))
        .unwrap_or(DIGITS)
}

fn table_of(system: &ParametricSystem, samples: &[Sample], digits: Option<usize>) -> Table {
    let headings = Row::HEADINGS.map(String::from);
    let mut lines =
        vec![[system.parameters(), &["roots".into()], system.variables(), &headings].concat()];
    let (width, mut notes, places) = (lines[0].len(), Vec::new(), telling_digits(samples));
    let shown = |value: &Rational| format!("{value:.places$}");
    for sample in samples.iter().filter(|sample| !matches!(sample.list, Err(Error::Cancelled))) {
        let rows = sample.list.as_ref().map_or(Vec::new(), |list| list.rows(digits));
        let count = format!("{}{}", if sample.flaw().is_some() { "≥ " } else { "" }, rows.len());
        let mut start = Vec::from_iter(sample.parameters.iter().map(shown).chain([count]));
        for row in &rows {
            lines.push([&start[..], &row.coordinates, &row.facts()].concat());
            start.fill(String::new());
        }
        if rows.is_empty() {
            start.resize(width, String::new());
            lines.push(start);
        }
        for note in sample
            .list
            .iter()
            .map(|list| list.on_the_tolerance() + &list.notes(&rows))
            .collect::<String>()
            .split_inclusive('\n')
        {
            if !notes.iter().any(|known| known == note) {
                notes.push(note.to_owned());
            }
        }
    }
    let mut table =
        Table { rows: lines, below: verdict(system, samples, places) + &notes.concat() };
    table.below += &first_doubts(system, samples, places);
    if samples.iter().flat_map(|sample| &sample.list).all(List::is_real) {
        table.drop_column_of("real", "yes");
    }
    table
}

fn named(system: &ParametricSystem, values: &[Rational], digits: usize) -> String {
    let pairs = system.parameters().iter().zip(values);
    Vec::from_iter(pairs.map(|(name, value)| format!("{name} = {value:.digits$}"))).join(", ")
}

/// Those of the first sample that has any, since the advice is the same for all.
fn first_doubts(system: &ParametricSystem, samples: &[Sample], digits: usize) -> String {
    let doubts = |sample: &Sample| {
        let text = Some(sample.list.as_ref().ok()?.doubts()).filter(|text| !text.is_empty())?;
        Some(format!(
            "At {}, and perhaps at later samples:\n{text}",
            named(system, sample.parameters, digits)
        ))
    };
    samples.iter().find_map(doubts).unwrap_or_default()
}

fn verdict(system: &ParametricSystem, samples: &[Sample], digits: usize) -> String {
    let open = Vec::from_iter(
        samples.iter().filter_map(|sample| Some((sample.parameters, sample.flaw()?))),
    );
    let all = counted(samples.len(), "sample");
    if open.is_empty() {
        return format!(
            "{all}. Complete: each list is proved. Nothing is claimed of the values between them.\n"
        );
    }
    let mut text = format!("{all}. NOT complete: {} of them may have more roots.\n", open.len());
    for (values, flaw) in open.iter().take(MOST_NAMED) {
        _ = writeln!(text, "  {}: {flaw}", named(system, values, digits));
    }
    text + &left_out(open.len(), MOST_NAMED)
}

fn csv_of(system: &ParametricSystem, samples: &[Sample], has_box: bool, digits: usize) -> String {
    let parts: &[&str] = if has_box { &[""] } else { &["_re", "_im"] };
    let names = Vec::from_iter(
        system
            .variables()
            .iter()
            .flat_map(|name| parts.iter().map(move |part| format!("{name}{part}"))),
    );
    let mut text = format!(
        "{},{},multiplicity,claim,may_be_outside,roots,complete\n",
        system.parameters().join(","),
        names.join(",")
    );
    for sample in samples {
        let values =
            Vec::from_iter(sample.parameters.iter().map(|value| format!("{value:.digits$}")))
                .join(",");
        let roots = sample.list.as_ref().map_or(Vec::new(), List::certificates);
        let end = format!("{},{}", roots.len(), sample.flaw().is_none());
        for (root, may_be_outside) in &roots {
            let cells = |x: &Number| {
                x.parts().into_iter().take(parts.len()).map(|part| format!("{part:.digits$}"))
            };
            let cells = Vec::from_iter(root.point().iter().flat_map(cells)).join(",");
            _ = writeln!(
                text,
                "{values},{cells},{},{},{may_be_outside},{end}",
                root.multiplicity(),
                root.claim()
            );
        }
        if roots.is_empty() {
            _ = writeln!(text, "{values},{},,,{end}", ",".repeat(names.len()));
        }
    }
    text
}
