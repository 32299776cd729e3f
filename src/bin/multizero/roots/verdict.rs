//! What is said below a table of roots: whether the list is complete, what is unresolved, and how to read its lines.

use std::fmt::Write;

use multizero::scalar::Rational;
use multizero::{Doubt, RootSet};

use super::{DIGITS, FEWER_DIGITS, Line, List, Region, Row, counted};
use crate::fields::one_each;
use crate::location::Location;
use crate::notation::to_digits;
use crate::text::is_infinite;

/// A longer list of doubts is cut short.
const MOST_DOUBTS: usize = 8;
/// So is one of unresolved boxes with one reason.
const MOST_BOXES: usize = 16;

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

impl Line<'_> {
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

impl List<'_> {
    /// Advice on the box. An empty list names its sides, since they may have been given in another order than the variables have.
    pub fn on_the_box(&self) -> String {
        if !self.is_complete && self.sides.iter().flatten().any(is_infinite) {
            return "A bounded --box is often far quicker, and leaves nothing open far out.\n"
                .into();
        } else if !self.is_complete || !self.roots.is_empty() {
            return String::new();
        }
        let end =
            |end: &Rational| if is_infinite(end) { end.clone() } else { to_digits(end, DIGITS) };
        let bounds = Vec::from_iter(
            self.sides.iter().map(|[lo, hi]| [end(lo), end(hi), 0.into(), 0.into()]),
        );
        format!("Searched: {}.\n", one_each(crate::text::sides(self.names, &bounds)).join(", "))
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
    pub(super) fn doubts(&self) -> String {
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

    pub(super) fn verdict_on_roots(&self) -> String {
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
