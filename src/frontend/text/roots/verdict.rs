//! What is said below a table of roots: whether the list is complete, what is unresolved, and how to read its lines.

use std::fmt::Write;

use super::{DIGITS, FEWER_DIGITS, Line, List, Region, Row};
use crate::formats::counted;
use crate::frontend::text::fields::{left_out, one_each};
use crate::frontend::text::notation::to_digits;
use crate::frontend::text::point::{is_infinite, sides};
use crate::scalar::Rational;
use crate::{Doubt, RootSet};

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

impl List<'_> {
    pub(in crate::frontend::text) fn on_the_tolerance(&self) -> String {
        let remark = self.tolerance.and_then(|_| self.input.remark_on_tolerance());
        remark.map_or(String::new(), |text| format!("{text}\n"))
    }

    /// Advice on the box. An empty list names its sides, since they may have been given in another order than the variables have.
    pub(in crate::frontend::text) fn on_the_box(&self) -> String {
        if !self.is_complete && self.sides.iter().flatten().any(is_infinite) {
            return "A bounded box is often far quicker, and leaves nothing open far out.\n".into();
        } else if !self.is_complete || !self.roots.is_empty() || self.sides.is_empty() {
            return String::new();
        }
        let end =
            |end: &Rational| if is_infinite(end) { end.clone() } else { to_digits(end, DIGITS) };
        let bounds = Vec::from_iter(
            self.sides.iter().map(|[lo, hi]| [end(lo), end(hi), 0.into(), 0.into()]),
        );
        format!("Searched: {}.\n", one_each(sides(self.names, &bounds)).join(", "))
    }

    pub(in crate::frontend::text) fn notes(&self, rows: &[Row]) -> String {
        let any = |test: &dyn Fn(&Line) -> bool| self.roots.iter().any(test);
        let is_uncounted = |line: &Line| line.is_cluster() && line.root.isolation().is_none();
        let notes = [
            (
                any(&|line| line.within_tolerance.is_some()),
                "A radius holds the roots there of every system within the tolerance.\n",
            ),
            (
                any(&|line| line.is_cluster() && line.root.isolation().is_some()),
                "A cluster has that many complex roots within its radius. They need not coincide.\n",
            ),
            (
                any(&is_uncounted),
                "Where a line is not marked as proved, the input itself may have no root.\n",
            ),
            (
                self.roots.iter().zip(rows).any(|(line, row)| {
                    line.is_cluster() && line.root.multiplicity() > 1 && row.is_real == Some(true)
                }),
                "A cluster counts as real if at least one of its roots is.\n",
            ),
            (
                rows.iter().any(|row| row.is_real.is_none()),
                "`?` means that it is proved neither that a real root lies there nor that none does.\n",
            ),
            (
                any(&|line| line.may_be_outside),
                match self.input.inequality_count() > 0 {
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
        let due = notes.iter().filter(|note| note.0).map(|note| note.1);
        std::iter::once(note_on_rounding(rows)).chain(due).collect()
    }

    /// Where the rounding of long decimals decides the answer, and what to do about it.
    pub(in crate::frontend::text) fn doubts(&self) -> String {
        let Some(Doubt { tolerance, .. }) = self.doubts.first() else { return String::new() };
        let mut text =
            "Long decimals count as written, and their rounding may decide this answer:\n"
                .to_owned();
        for doubt in self.doubts.iter().take(MOST_DOUBTS) {
            _ = writeln!(text, "  {doubt}");
        }
        text += &left_out(self.doubts.len(), MOST_DOUBTS);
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
    pub(in crate::frontend::text) fn verdict(
        &self,
        count: &str,
        noun: &str,
        exception: &str,
    ) -> String {
        let other = if self.roots.is_empty() { "" } else { "other " };
        if self.is_complete {
            let restriction =
                if self.input.inequality_count() > 0 { " that meets the inequalities" } else { "" };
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
            return format!("{count}. Complete: it is proved that {statement}.\n")
                + &self.on_the_tolerance();
        }
        // A search by paths leaves its whole region open, so there is no box to show.
        if let [rest] = self.unresolved
            && (self.paths.is_some()
                || rest.bounds.iter().flatten().all(is_infinite)
                || !self.sets.is_empty())
        {
            return format!("{count}. NOT complete: {}.\n{}", rest.reason, self.census());
        }
        let mut text =
            format!("{count}. NOT complete: there may be more in these unresolved boxes.\n");
        for same in self.unresolved.chunk_by(|a, b| a.reason == b.reason) {
            _ = writeln!(text, "{}:", same[0].reason);
            for rest in same.iter().take(MOST_BOXES) {
                _ = writeln!(text, "  {}", sides(self.names, &rest.bounds).join(", "));
            }
            text += &left_out(same.len(), MOST_BOXES);
        }
        text + &self.unsettled_share.map_or(String::new(), settled_in_words)
    }
}

pub(in crate::frontend::text) fn note_on_rounding(rows: &[Row]) -> &'static str {
    if rows.iter().any(|row| row.is_rounded) { "Coordinates are rounded.\n" } else { "" }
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
