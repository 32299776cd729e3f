//! The list of all roots in words: a line for each, and what is proved of the whole.

use std::fmt::Write;

use multizero::{Certificate, Claim, Paths, RootSet, Solution, System, Unresolved};

use crate::location::{Location, telling_digits};
use crate::text::is_infinite;

/// The digits shown of a coordinate, all correct for a root in `f64`. More are shown where two roots would look alike.
const DIGITS: usize = 12;
/// The digits shown if there are more than three variables.
const FEWER_DIGITS: usize = 8;
/// A longer Hilbert function is cut short.
const MOST_ORDERS: usize = 8;

pub struct List<'a> {
    system: &'a System,
    /// Each root, with whether it may lie outside the box.
    roots: Vec<(&'a Certificate, bool)>,
    /// Which points were searched.
    region: Region,
    paths: Option<Paths>,
    sets: &'a [RootSet],
    unresolved: &'a [Unresolved],
    is_complete: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Region {
    Complex,
    Real,
    Box,
}

impl Region {
    /// A kind of point in the region, such as "real root in the box".
    fn with(self, noun: &str) -> String {
        match self {
            Self::Complex => format!("complex {noun}"),
            Self::Real => format!("real {noun}"),
            Self::Box => format!("real {noun} in the box"),
        }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Whether the line may stand for several roots of the input.
fn is_cluster(root: &Certificate) -> bool {
    root.claim() != Claim::Exact
}

fn cluster_in_words(root: &Certificate) -> String {
    let Some(count) = root.isolation() else { return "is proved only of a nearby system".into() };
    let location = Location::of(root);
    format!(
        "is a cluster: several singular points, or none, may lie within {} of ({})",
        location.radius(count.smallest_radii(), DIGITS),
        location.coordinates(DIGITS).join(", ")
    )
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
            region: match solution.bounds() {
                None => Region::Complex,
                Some(sides) if sides.iter().flatten().all(is_infinite) => Region::Real,
                Some(_) => Region::Box,
            },
            paths: solution.paths(),
            sets: solution.sets(),
            unresolved: solution.unresolved(),
            is_complete: solution.is_complete(),
        }
    }

    pub fn table(&self, digits: Option<usize>) -> String {
        if self.roots.is_empty() {
            return self.verdict_on_roots();
        }
        let names = self.system.variables();
        let locations = Vec::from_iter(self.roots.iter().map(|root| Location::of(root.0)));
        let least = digits.unwrap_or(if names.len() <= 3 { DIGITS } else { FEWER_DIGITS });
        let digits = telling_digits(&Vec::from_iter(&locations), least);
        let headings = ["multiplicity", "Hilbert", "real", "claim"].map(String::from);
        let mut rows = vec![[names, &headings].concat()];
        for (&(root, may_be_outside), location) in self.roots.iter().zip(&locations) {
            let hilbert = root.hilbert();
            let orders = hilbert.iter().take(MOST_ORDERS).map(usize::to_string);
            let orders: Vec<String> =
                orders.chain(hilbert.get(MOST_ORDERS).map(|_| "…".into())).collect();
            let real = location.is_real().map_or("?", |is_real| if is_real { "yes" } else { "no" });
            let cluster = root.isolation().filter(|_| is_cluster(root));
            let radius = cluster.map_or(String::new(), |count| {
                format!(", radius {}", location.radius(count.smallest_radii(), digits))
            });
            let edge = if may_be_outside { ", on the edge" } else { "" };
            let facts = [
                root.multiplicity().to_string(),
                orders.join(" "),
                real.into(),
                format!("{}{radius}{edge}", root.claim()),
            ];
            rows.push([&location.coordinates(digits)[..], &facts].concat());
        }
        aligned(&rows) + &self.verdict_on_roots() + &self.notes(&locations)
    }

    fn notes(&self, locations: &[Location]) -> String {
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
                self.roots.iter().zip(locations).any(|(root, at)| {
                    is_cluster(root.0) && root.0.multiplicity() > 1 && at.is_real() == Some(true)
                }),
                "For a cluster, `yes` means that at least one of its roots is real.\n",
            ),
            (
                locations.iter().any(|location| location.is_real().is_none()),
                "`?` means that it is proved neither that a real root lies there nor that none does.\n",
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
        let what = &self.region.with("root");
        self.verdict(&format!("{} found{weighted}", counted(self.roots.len(), "root")), what)
    }

    /// The verdict on a list of candidates for singular points. Whether each is singular is stated in its own answer.
    pub fn verdict_on_points(&self) -> String {
        let count = format!("{} examined", counted(self.roots.len(), "point"));
        let has_clusters = self.roots.iter().any(|root| is_cluster(root.0));
        let outside = if has_clusters { ", outside these clusters" } else { "" };
        let mut text = self.verdict(&count, &(self.region.with("singular point") + outside));
        for (&(root, may_be_outside), number) in self.roots.iter().zip(1..) {
            if may_be_outside {
                _ = writeln!(
                    text,
                    "Point {number} is too near to a face to say on which side it is."
                );
            }
            if is_cluster(root) {
                _ = writeln!(text, "Point {number} {}.", cluster_in_words(root));
            }
        }
        text
    }

    /// The sets of roots, and what became of the paths.
    fn census(&self) -> String {
        let mut text = String::new();
        for RootSet { dimension, point, .. } in self.sets {
            let named = self.system.variables().iter().zip(point);
            let coordinates =
                Vec::from_iter(named.map(|(name, x)| format!("{name} = {x:.FEWER_DIGITS$}")));
            _ = writeln!(
                text,
                "A set of complex dimension {dimension} passes through {}.",
                coordinates.join(", ")
            );
        }
        if let Some(paths) = self.paths {
            _ = writeln!(text, "{paths}.");
        }
        text
    }

    /// The count, whether it is complete, and what is unresolved.
    fn verdict(&self, count: &str, what: &str) -> String {
        let (gap, other) = if self.roots.is_empty() { ("", "") } else { ("\n", "other ") };
        if self.is_complete {
            return format!(
                "{gap}{count}. Complete: it is proved that there is no {other}{what}.\n"
            );
        }
        // A search by paths leaves its whole region open, so there is no box to show.
        if let [rest] = self.unresolved
            && (self.paths.is_some()
                || rest.bounds.iter().flatten().all(is_infinite)
                || !self.sets.is_empty())
        {
            return format!("{gap}{count}. NOT complete: {}.\n{}", rest.reason, self.census());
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
