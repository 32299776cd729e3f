//! The list of all roots as a table, with a line for each.

mod verdict;

pub(super) use verdict::note_on_rounding;

use super::Table;
use super::location::{Location, telling_digits};
use super::point::is_infinite;
use crate::scalar::{Rational, Scalar};
use crate::{
    Certificate, Claim, Doubt, Paths, ProofRoute, Root, RootSet, Solution, System, Unresolved,
};

/// The digits shown of a coordinate, all correct for a root in `f64`. More are shown where two roots would look alike.
const DIGITS: usize = 12;
/// The digits shown if there are more than three variables.
const FEWER_DIGITS: usize = 8;
/// A longer Hilbert function is cut short.
const MOST_ORDERS: usize = 8;

pub struct List<'a> {
    /// The coordinates that are shown. An auxiliary system may have more.
    names: &'a [String],
    /// The user's system, which need not be the one that was solved.
    input: &'a System,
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
}

/// What a table shows of one root.
pub(super) struct Row<'a> {
    pub root: &'a Certificate,
    pub coordinates: Vec<String>,
    /// Those of the coordinates.
    pub digits: usize,
    pub is_rounded: bool,
    is_real: Option<bool>,
    /// `None` at a branch point.
    multiplicity: Option<usize>,
    /// What qualifies its claim, each part after a comma.
    pub remarks: String,
}

impl Row<'_> {
    /// The headings of the [`facts`](Self::facts).
    pub const HEADINGS: [&'static str; 3] = ["multiplicity", "real", "evidence"];

    pub fn facts(&self) -> [String; 3] {
        [
            self.multiplicity.map_or("none".into(), |multiplicity| multiplicity.to_string()),
            self.is_real.map_or("?", |is_real| if is_real { "yes" } else { "no" }).into(),
            format!("{}{}", evidence(self.root), self.remarks),
        ]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Region {
    Complex,
    Real,
    Box,
}

/// What a certificate shows of the input. A table avoids the word `exact`, which would seem to describe its rounded digits.
pub fn evidence(root: &Certificate) -> &'static str {
    match (root.claim(), root.isolation()) {
        (Claim::Exact, _) => "proved root",
        (_, Some(_)) => "proved cluster",
        (Claim::Nearby, None) => "nearby system only",
        (Claim::Deflated, None) => "numerical",
    }
}

impl<'a> List<'a> {
    pub fn of<T: Scalar>(solution: &'a Solution<T>) -> Self {
        let line = |(root, i): (&'a Root<T>, usize)| Line {
            root: root.certificate(),
            may_be_outside: solution.may_be_outside(i),
            same_pose_as: solution.same_pose_as(i),
            within_tolerance: solution.within_tolerance(i),
        };
        Self {
            names: solution.system().variables(),
            input: solution.system(),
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
    pub(super) fn in_coordinates(
        self,
        names: &'a [String],
        input: &'a System,
        unresolved: &'a [Unresolved],
    ) -> Self {
        Self { names, input, unresolved, paths: None, sets: &[], unsettled_share: None, ..self }
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Whether only real roots were sought.
    pub(super) fn is_real(&self) -> bool {
        self.region != Region::Complex
    }

    pub(super) fn has_clusters(&self) -> bool {
        self.roots.iter().any(Line::is_cluster)
    }

    pub(super) fn has_tolerance(&self) -> bool {
        self.tolerance.is_some()
    }

    pub(super) fn names(&self) -> &'a [String] {
        self.names
    }

    /// Each root, and whether it may lie outside the box or fail an inequality.
    pub fn certificates(&self) -> Vec<(&'a Certificate, bool)> {
        self.roots.iter().map(|line| (line.root, line.may_be_outside)).collect()
    }

    /// Why the list is not complete.
    pub(super) fn first_reason(&self) -> Option<&'a str> {
        Some(&self.unresolved.first()?.reason)
    }

    pub(super) fn rows(&self, digits: Option<usize>) -> Vec<Row<'a>> {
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
                is_rounded: !location.is_shown_exactly(digits),
                is_real: location.is_real(),
                multiplicity: (!line.is_at_branch_point()).then(|| line.root.multiplicity()),
                remarks: remarks.into_iter().flatten().collect(),
            }
        };
        self.roots.iter().zip(locations).map(row).collect()
    }

    pub fn table(&self, digits: Option<usize>) -> Table {
        if self.roots.is_empty() {
            return (self.verdict_on_roots() + &self.doubts()).into();
        }
        let headings = ["multiplicity", "Hilbert", "real", "evidence"].map(String::from);
        let (rows, mut lines) = (self.rows(digits), vec![[self.names, &headings].concat()]);
        for row in &rows {
            let hilbert = row.root.hilbert();
            let orders = hilbert.iter().take(MOST_ORDERS).map(usize::to_string);
            let orders = Vec::from_iter(orders.chain(hilbert.get(MOST_ORDERS).map(|_| "…".into())));
            let [multiplicity, real, evidence] = row.facts();
            let orders = if row.multiplicity.is_some() { orders.join(" ") } else { String::new() };
            lines.push([&row.coordinates[..], &[multiplicity, orders, real, evidence]].concat());
        }
        let below = self.verdict_on_roots() + &self.notes(&rows) + &self.doubts();
        let mut table = Table { rows: lines, below };
        table.drop_column_of("Hilbert", "1");
        if self.is_real() {
            table.drop_column_of("real", "yes");
        }
        table
    }
}
