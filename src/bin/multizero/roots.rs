//! The list of all roots in words: a line for each, and what is proved of the whole.

use std::collections::HashSet;
use std::fmt::Write;

use multizero::scalar::Rational;
use multizero::{Certificate, Claim, Number, Solution, System, Unresolved};

/// Coordinates have these digits, which a root in `f64` has right; more where two roots would look alike.
const DIGITS: usize = 12;
/// With more than three variables they have these.
const FEWER_DIGITS: usize = 8;
/// A longer Hilbert function is cut short.
const MOST_ORDERS: usize = 8;

/// A bound times this is still one once it is rounded to a single digit.
const BEFORE_ROUNDING: i64 = 2;

pub struct List<'a> {
    system: &'a System,
    /// Each with whether it may lie outside.
    roots: Vec<(&'a Certificate, bool)>,
    has_box: bool,
    unresolved: &'a [Unresolved],
    is_complete: bool,
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A part that the proof cannot tell from zero is left out, and such a coordinate is shown by its bound.
fn coordinates(root: &Certificate, digits: usize) -> Vec<String> {
    let zero = Rational::default();
    let coordinate = |(x, bounds): (&Number, [Rational; 4])| {
        let shown = |part: usize| match bounds[2 * part] <= zero && zero <= bounds[2 * part + 1] {
            true => 0.into(),
            false => x.parts()[part].clone(),
        };
        let (value, bound) =
            (Number::complex(shown(0), shown(1)), bounds.iter().map(Rational::abs).max());
        match bound.filter(|bound| value == 0.into() && *bound > zero) {
            Some(bound) => format!("0 ± {:.1}", bound * BEFORE_ROUNDING.into()),
            None => format!("{value:.digits$}"),
        }
    };
    root.point().iter().zip(root.bounds()).map(coordinate).collect()
}

fn aligned(rows: &[Vec<String>]) -> String {
    let width = |k: usize| rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0) + 2;
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:<width$}")).collect();
        cells.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

impl<'a> List<'a> {
    pub fn of<T: multizero::scalar::Scalar>(solution: &'a Solution<T>) -> Self {
        let roots = solution.roots().iter().zip(0..);
        Self {
            system: solution.system(),
            roots: roots
                .map(|(root, i)| (root.certificate(), solution.may_be_outside(i)))
                .collect(),
            has_box: solution.bounds().is_some(),
            unresolved: solution.unresolved(),
            is_complete: solution.is_complete(),
        }
    }

    pub fn table(&self, digits: Option<usize>) -> String {
        if self.roots.is_empty() {
            return self.verdict_on_roots();
        }
        let names = self.system.variables();
        let digits = digits.unwrap_or_else(|| {
            self.telling_digits(if names.len() <= 3 { DIGITS } else { FEWER_DIGITS })
        });
        let headings = ["multiplicity", "Hilbert", "real", "claim"].map(String::from);
        let mut rows = vec![[names, &headings].concat()];
        for &(root, may_be_outside) in &self.roots {
            let hilbert = root.hilbert();
            let orders = hilbert.iter().take(MOST_ORDERS).map(usize::to_string);
            let orders: Vec<String> =
                orders.chain(hilbert.get(MOST_ORDERS).map(|_| "…".into())).collect();
            let real =
                match root.bounds().iter().any(|[.., lo, hi]| *lo > 0.into() || *hi < 0.into()) {
                    _ if root.is_real() => "yes",
                    true if root.claim() == Claim::Exact => "no",
                    _ => "?",
                };
            let cluster = root.isolation().filter(|_| root.claim() != Claim::Exact);
            let radius = cluster
                .map_or(String::new(), |count| format!(", radius {:.3}", count.smallest_radius()));
            let edge = if may_be_outside { ", on the edge" } else { "" };
            let facts = [
                root.multiplicity().to_string(),
                orders.join(" "),
                real.into(),
                format!("{}{radius}{edge}", root.claim()),
            ];
            rows.push([&coordinates(root, digits)[..], &facts].concat());
        }
        aligned(&rows) + &self.verdict_on_roots() + &self.notes()
    }

    /// The fewest digits from `least` on at which all roots differ.
    fn telling_digits(&self, least: usize) -> usize {
        /// More than the longest floats of the search have.
        const MOST: usize = 150;
        let all_differ = |&digits: &usize| {
            let mut seen = HashSet::new();
            self.roots.iter().all(|root| seen.insert(coordinates(root.0, digits)))
        };
        (least..MOST).find(all_differ).unwrap_or(least)
    }

    fn notes(&self) -> String {
        let is_cluster = |root: &Certificate| root.claim() != Claim::Exact;
        let notes = [
            (
                self.roots.iter().any(|root| is_cluster(root.0) && root.0.isolation().is_some()),
                "Unless its claim is `exact`, a line is a cluster: that many complex roots, proved to lie within the radius.\n",
            ),
            (
                self.roots.iter().any(|root| is_cluster(root.0) && root.0.isolation().is_none()),
                "In an unresolved box, such a line is proved only of a nearby system.\n",
            ),
            (
                self.roots.iter().any(|root| root.1),
                "A root on the edge is too near to a face to say on which side it is.\n",
            ),
        ];
        notes.iter().filter(|note| note.0).map(|note| note.1).collect()
    }

    fn verdict_on_roots(&self) -> String {
        let total: usize = self.roots.iter().map(|root| root.0.multiplicity()).sum();
        let weighted = if total > self.roots.len() {
            format!(", {total} with multiplicity")
        } else {
            String::new()
        };
        let what = if self.has_box { "real root in the box" } else { "complex root" };
        self.verdict(&format!("{} found{weighted}", counted(self.roots.len(), "root")), what)
    }

    /// That a point is singular is for its own answer to say.
    pub fn verdict_on_points(&self) -> String {
        self.verdict(
            &format!("{} examined", counted(self.roots.len(), "point")),
            "real singular point in the box",
        )
    }

    /// The count, whether it is complete, and what is unresolved.
    fn verdict(&self, count: &str, what: &str) -> String {
        let (gap, other) = if self.roots.is_empty() { ("", "") } else { ("\n", "other ") };
        if self.is_complete {
            return format!(
                "{gap}{count}. Complete: it is proved that there is no {other}{what}.\n"
            );
        }
        let mut text =
            format!("{gap}{count}. NOT complete: there may be more in these unresolved boxes.\n");
        for same in self.unresolved.chunk_by(|a, b| a.reason == b.reason) {
            _ = writeln!(text, "{}:", same[0].reason);
            for rest in same {
                _ = writeln!(
                    text,
                    "  {}",
                    crate::text::sides(self.system, &rest.bounds).join(", ")
                );
            }
        }
        text
    }
}
