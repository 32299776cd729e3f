//! The list of all roots in words: a line for each, and what is proved of the whole.

use std::fmt::Write;

use multizero::scalar::Rational;
use multizero::{
    Certificate, Claim, Doubt, Paths, ProofRoute, Root, RootSet, Solution, Unresolved,
};

use crate::fields::one_each;
use crate::location::{Location, telling_digits};
use crate::notation::to_digits;
use crate::text::is_infinite;

/// The digits shown of a coordinate, all correct for a root in `f64`. More are shown where two roots would look alike.
const DIGITS: usize = 12;
/// The digits shown if there are more than three variables.
const FEWER_DIGITS: usize = 8;
/// A longer Hilbert function is cut short.
const MOST_ORDERS: usize = 8;
/// So is a longer list of doubts.
const MOST_DOUBTS: usize = 8;
/// And of unresolved boxes with one reason.
const MOST_BOXES: usize = 16;

pub struct List<'a> {
    /// The coordinates that are shown. An auxiliary system may have more.
    names: &'a [String],
    has_conditions: bool,
    roots: Vec<Line<'a>>,
    /// Which points were searched.
    region: Region,
    sides: Vec<[Rational; 2]>,
    paths: Option<Paths>,
    sets: &'a [RootSet],
    unresolved: &'a [Unresolved],
    unsettled_share: Option<f64>,
    is_complete: bool,
    tolerance: Option<f64>,
    doubts: &'a [Doubt],
}

#[derive(Clone, Copy)]
struct Line<'a> {
    root: &'a Certificate,
    may_be_outside: bool,
    same_pose_as: Option<usize>,
    within_tolerance: Option<&'a Certificate>,
}

impl Line<'_> {
    fn is_at_branch_point(&self) -> bool {
        self.root.route() == ProofRoute::BranchPoint
    }

    /// Whether the line may stand for several roots of the input.
    fn is_cluster(&self) -> bool {
        self.root.claim() != Claim::Exact
    }

    /// The radius around the digits shown that holds the cluster, or the roots of all systems within the tolerance.
    fn radius(&self, location: &Location, digits: usize) -> Option<String> {
        let own = Some(self.root).filter(|_| self.is_cluster());
        location.radius_of(self.within_tolerance.or(own)?, digits)
    }

    fn cluster_in_words(&self) -> String {
        let location = Location::of(self.root);
        let Some(radius) = self.radius(&location, DIGITS) else {
            return "is proved only of a nearby system".into();
        };
        let point = location.coordinates(DIGITS).join(", ");
        match self.within_tolerance {
            Some(_) => format!("stands for all singular points within {radius} of ({point})"),
            None => format!(
                "is a cluster: several singular points, or none, may lie within {radius} of ({point})"
            ),
        }
    }
}

/// What a table shows of one root.
pub struct Row<'a> {
    pub root: &'a Certificate,
    pub coordinates: Vec<String>,
    /// Those of the coordinates.
    pub digits: usize,
    is_real: Option<bool>,
    /// `None` at a branch point.
    multiplicity: Option<usize>,
    /// What qualifies its claim, each part after a comma.
    pub remarks: String,
}

impl Row<'_> {
    /// The multiplicity, whether the root is real, and the claim.
    pub fn facts(&self) -> [String; 3] {
        [
            self.multiplicity.map_or("none".into(), |multiplicity| multiplicity.to_string()),
            self.is_real.map_or("?", |is_real| if is_real { "yes" } else { "no" }).into(),
            format!("{}{}", self.root.claim(), self.remarks),
        ]
    }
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

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn aligned(rows: &[Vec<String>]) -> String {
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
        let line = |(root, i): (&'a Root<T>, usize)| Line {
            root: root.certificate(),
            may_be_outside: solution.may_be_outside(i),
            same_pose_as: solution.same_pose_as(i),
            within_tolerance: solution.within_tolerance(i),
        };
        Self {
            names: solution.system().variables(),
            has_conditions: solution.system().condition_count() > 0,
            roots: solution.roots().iter().zip(0..).map(line).collect(),
            region: match solution.bounds() {
                None => Region::Complex,
                Some(sides) if sides.iter().flatten().all(is_infinite) => Region::Real,
                Some(_) => Region::Box,
            },
            sides: solution.bounds().unwrap_or_default(),
            paths: solution.paths(),
            sets: solution.sets(),
            unresolved: solution.unresolved(),
            unsettled_share: solution.unsettled_share(),
            is_complete: solution.is_complete(),
            tolerance: solution.tolerance(),
            doubts: solution.doubts(),
        }
    }

    /// The same for the roots of an auxiliary system, which stand for points in these coordinates.
    pub fn in_coordinates(
        self,
        names: &'a [String],
        has_conditions: bool,
        unresolved: &'a [Unresolved],
    ) -> Self {
        Self {
            names,
            has_conditions,
            unresolved,
            paths: None,
            sets: &[],
            unsettled_share: None,
            ..self
        }
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Each root, and whether it may lie outside the box or fail an inequality.
    pub fn certificates(&self) -> Vec<(&'a Certificate, bool)> {
        self.roots.iter().map(|line| (line.root, line.may_be_outside)).collect()
    }

    /// Advice on the box. An empty list names its sides, since they may have been given in another order than the variables have.
    pub fn on_the_box(&self) -> String {
        /// Enough digits to recognise an end by.
        const DIGITS: usize = 6;
        if !self.is_complete && self.sides.iter().flatten().any(is_infinite) {
            return "A bounded --box is often far quicker, and leaves nothing open far out.\n"
                .into();
        } else if !self.roots.is_empty() {
            return String::new();
        }
        let end =
            |end: &Rational| if is_infinite(end) { end.clone() } else { to_digits(end, DIGITS) };
        let bounds = Vec::from_iter(
            self.sides.iter().map(|[lo, hi]| [end(lo), end(hi), 0.into(), 0.into()]),
        );
        format!("Searched: {}.\n", one_each(crate::text::sides(self.names, &bounds)).join(", "))
    }

    /// Why the list is not complete.
    pub fn first_reason(&self) -> Option<&'a str> {
        Some(&self.unresolved.first()?.reason)
    }

    pub fn rows(&self, digits: Option<usize>) -> Vec<Row<'a>> {
        let locations = Vec::from_iter(self.roots.iter().map(|line| Location::of(line.root)));
        let least = digits.unwrap_or(if self.names.len() <= 3 { DIGITS } else { FEWER_DIGITS });
        let digits = telling_digits(&Vec::from_iter(&locations), least);
        let row = |(line, location): (&Line<'a>, Location)| {
            let radius = line.radius(&location, digits).map(|radius| format!(", radius {radius}"));
            let is_own = self.tolerance.is_some() && line.within_tolerance.is_none();
            let remarks = [
                radius,
                is_own.then(|| ", for the input only".into()),
                line.may_be_outside.then(|| ", on the edge".into()),
                line.same_pose_as.map(|other| format!(", same pose as row {}", other + 1)),
            ];
            Row {
                root: line.root,
                coordinates: location
                    .coordinates(digits)
                    .into_iter()
                    .take(self.names.len())
                    .collect(),
                digits,
                is_real: location.is_real(),
                multiplicity: (!line.is_at_branch_point()).then(|| line.root.multiplicity()),
                remarks: remarks.into_iter().flatten().collect(),
            }
        };
        self.roots.iter().zip(locations).map(row).collect()
    }

    pub fn table(&self, digits: Option<usize>) -> String {
        if self.roots.is_empty() {
            return self.verdict_on_roots() + &self.doubts();
        }
        let headings = ["multiplicity", "Hilbert", "real", "claim"].map(String::from);
        let (rows, mut table) = (self.rows(digits), vec![[self.names, &headings].concat()]);
        for row in &rows {
            let hilbert = row.root.hilbert();
            let orders = hilbert.iter().take(MOST_ORDERS).map(usize::to_string);
            let orders = Vec::from_iter(orders.chain(hilbert.get(MOST_ORDERS).map(|_| "…".into())));
            let [multiplicity, real, claim] = row.facts();
            let orders = if row.multiplicity.is_some() { orders.join(" ") } else { "none".into() };
            table.push([&row.coordinates[..], &[multiplicity, orders, real, claim]].concat());
        }
        aligned(&table) + &self.verdict_on_roots() + &self.notes(&rows) + &self.doubts()
    }

    pub fn notes(&self, rows: &[Row]) -> String {
        let any = |test: &dyn Fn(&Line) -> bool| self.roots.iter().any(test);
        let is_uncounted = |line: &Line| line.is_cluster() && line.root.isolation().is_none();
        let notes = [
            (
                any(&|line| line.within_tolerance.is_some()),
                "A radius holds the roots there of every system within the tolerance.\n",
            ),
            (
                any(&|line| line.is_cluster() && line.root.isolation().is_some()),
                "Unless its claim is `exact`, a line is a cluster: that many complex roots, proved to lie within the radius.\n",
            ),
            (
                any(&|line| is_uncounted(line) && line.within_tolerance.is_some()),
                "Unless its claim is `exact`, a line is the root of a nearby system. The input may have none there.\n",
            ),
            (
                any(&|line| is_uncounted(line) && line.within_tolerance.is_none()),
                "In an unresolved box, such a line is proved only of a nearby system.\n",
            ),
            (
                self.roots.iter().zip(rows).any(|(line, row)| {
                    line.is_cluster() && line.root.multiplicity() > 1 && row.is_real == Some(true)
                }),
                "For a cluster, `yes` means that at least one of its roots is real.\n",
            ),
            (
                rows.iter().any(|row| row.is_real.is_none()),
                "`?` means that it is proved neither that a real root lies there nor that none does.\n",
            ),
            (
                any(&|line| line.may_be_outside),
                match self.has_conditions {
                    false => {
                        "A root on the edge is too near to a face to say on which side it is.\n"
                    }
                    true => {
                        "A root on the edge is too near to a face, or to the boundary of an inequality, to say on which side it is.\n"
                    }
                },
            ),
            (
                any(&|line| line.is_at_branch_point()),
                "A root at a branch point has no multiplicity.\n",
            ),
            (
                any(&|line| line.same_pose_as.is_some()),
                "Roots of the same pose differ only by full turns of their angles.\n",
            ),
        ];
        notes.iter().filter(|note| note.0).map(|note| note.1).collect()
    }

    /// Where the rounding of long decimals decides the answer, and what to do about it.
    fn doubts(&self) -> String {
        let Some(Doubt { tolerance, .. }) = self.doubts.first() else { return String::new() };
        let mut text =
            "Long decimals count as written, and their rounding may decide this answer:\n"
                .to_owned();
        for doubt in self.doubts.iter().take(MOST_DOUBTS) {
            _ = writeln!(text, "  {doubt}");
        }
        if self.doubts.len() > MOST_DOUBTS {
            _ = writeln!(
                text,
                "  and {} more, which --json lists",
                self.doubts.len() - MOST_DOUBTS
            );
        }
        text + &format!("If they are rounded, give --tolerance={tolerance:e}, or more.\n")
    }

    fn verdict_on_roots(&self) -> String {
        let total: usize = self.roots.iter().map(|line| line.root.multiplicity()).sum();
        let weighted = if total > self.roots.len() {
            format!(", {total} with multiplicity")
        } else {
            String::new()
        };
        self.verdict(&format!("{} found{weighted}", counted(self.roots.len(), "root")), "root", "")
    }

    /// The verdict on a list of candidates for singular points. Whether each is singular is stated in its own answer.
    pub fn verdict_on_points(&self) -> String {
        let count = format!("{} examined", counted(self.roots.len(), "point"));
        let has_clusters = self.roots.iter().any(Line::is_cluster);
        let outside = if has_clusters { ", outside these clusters" } else { "" };
        let mut text = self.verdict(&count, "singular point", outside);
        for (line, number) in self.roots.iter().zip(1..) {
            if line.may_be_outside {
                _ = writeln!(
                    text,
                    "Point {number} is too near to a face to say on which side it is."
                );
            }
            if line.is_cluster() || line.within_tolerance.is_some() {
                _ = writeln!(text, "Point {number} {}.", line.cluster_in_words());
            }
        }
        text + &self.doubts()
    }

    /// The sets of roots, and what became of the paths.
    fn census(&self) -> String {
        let mut text = String::new();
        for RootSet { dimension, point, .. } in self.sets {
            let named = self.names.iter().zip(point);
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
    pub fn verdict(&self, count: &str, noun: &str, exception: &str) -> String {
        let (gap, other) = if self.roots.is_empty() { ("", "") } else { ("\n", "other ") };
        if self.is_complete {
            let restriction = if self.has_conditions { " that meets the inequalities" } else { "" };
            let what = self.region.with(noun) + restriction;
            let outside = if self.roots.is_empty() { "" } else { "outside these radii, " };
            let statement = match (self.tolerance, self.region) {
                (None, _) => format!("there is no {other}{what}{exception}"),
                (Some(tolerance), Region::Complex) => format!(
                    "{outside}the input has no {what}, and no system within {tolerance:e} has a real one"
                ),
                (Some(tolerance), _) => {
                    format!("{outside}no system within {tolerance:e} has a {what}")
                }
            };
            return format!("{gap}{count}. Complete: it is proved that {statement}.\n");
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
            for rest in same.iter().take(MOST_BOXES) {
                _ = writeln!(text, "  {}", crate::text::sides(self.names, &rest.bounds).join(", "));
            }
            if same.len() > MOST_BOXES {
                _ = writeln!(text, "  and {} more, which --json lists", same.len() - MOST_BOXES);
            }
        }
        text + &self.unsettled_share.map_or(String::new(), settled_in_words)
    }
}

fn settled_in_words(unsettled_share: f64) -> String {
    /// Below this share, a percentage would look like all of the box.
    const SMALL: f64 = 1e-3;
    match unsettled_share < SMALL {
        true => format!("All but {unsettled_share:.0e} of the box's volume is settled.\n"),
        false => format!(
            "{:.1} % of the box's volume is settled.\n",
            (1000.0 * (1.0 - unsettled_share)).floor() / 10.0
        ),
    }
}
