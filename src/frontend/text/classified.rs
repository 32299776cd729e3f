//! Tables of bifurcations, of critical points and of singular points.

use super::Table;
use super::location::Location;
use super::point::arnold_type;
use super::roots::{List, Row, note_on_rounding};
use crate::formats::counted;
use crate::frontend::points::refutes_candidate;
use crate::scalar::Scalar;
use crate::{
    Bifurcation, Branches, ClassifiedPoints, CriticalPoint, Error, MilnorNumbers, ParametricSystem,
    Site, System,
};

/// What a line says of a point after its coordinates.
#[derive(Clone)]
pub struct Facts {
    cells: Vec<String>,
    evidence: Evidence,
    /// Why a cell is `?`.
    undecided: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    Proved,
    Numerical,
    /// A candidate is proved not to be a singular point.
    Refuted,
    Undecided,
}

impl Evidence {
    fn of(is_proved: bool) -> Self {
        if is_proved { Self::Proved } else { Self::Numerical }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Numerical => "numerical",
            Self::Refuted => "not singular",
            Self::Undecided => "undecided",
        }
    }
}

/// What is computed at each singular point.
pub trait Invariant {
    const HEADINGS: &[&str];
    fn cells(&self) -> Vec<String>;
    fn site(&self) -> &Site;
}

impl Invariant for MilnorNumbers {
    const HEADINGS: &[&str] = &["Milnor", "Tjurina", "type"];

    fn cells(&self) -> Vec<String> {
        let name = arnold_type(self).unwrap_or_else(|| "smooth".into());
        vec![self.milnor.to_string(), self.tjurina.to_string(), name]
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

impl Invariant for Branches {
    const HEADINGS: &[&str] = &["half-branches"];

    fn cells(&self) -> Vec<String> {
        vec![self.half_branches.to_string()]
    }

    fn site(&self) -> &Site {
        &self.site
    }
}

impl Facts {
    pub fn of(found: &impl Invariant) -> Self {
        Self {
            cells: found.cells(),
            evidence: Evidence::of(found.site().is_proved()),
            undecided: None,
        }
    }

    /// For a candidate for a singular point that has no answer.
    pub fn of_error(error: &Error, headings: &[&str]) -> Self {
        let (cell, evidence, undecided) = match refutes_candidate(error) {
            true => ("", Evidence::Refuted, None),
            false => ("?", Evidence::Undecided, Some(error.to_string())),
        };
        Self { cells: vec![cell.to_owned(); headings.len()], evidence, undecided }
    }
}

fn or_unknown(value: Option<impl ToString>) -> String {
    value.map_or("?".into(), |value| value.to_string())
}

/// The headings after the coordinates, and the words of the verdict.
struct Wording<'a> {
    headings: &'a [&'a str],
    /// For the points that are listed, and what was done with them.
    listed: [&'a str; 2],
    /// For the points that are proved to be absent.
    absent: &'a str,
}

/// The system has only the parameters with a range.
pub fn bifurcations<T: Scalar>(
    system: &ParametricSystem,
    found: &ClassifiedPoints<Bifurcation, T>,
    digits: Option<usize>,
) -> Table {
    let names = [system.parameters(), system.variables()].concat();
    let list =
        List::of(found.solution()).in_coordinates(&names, system.whole(), found.unresolved());
    of_bifurcations(&list, found.points(), system.parameters().len(), digits)
}

fn of_bifurcations(
    list: &List,
    points: &[Bifurcation],
    ranges: usize,
    digits: Option<usize>,
) -> Table {
    let headings = &["kind", "multiplicity", "half-branches"][..if ranges == 1 { 3 } else { 2 }];
    let facts = |k: usize, _: &Row| {
        let Bifurcation { kind, multiplicity, half_branches, is_proved, undecided, .. } =
            &points[k];
        let cells = [or_unknown(*kind), or_unknown(*multiplicity), or_unknown(*half_branches)];
        Facts {
            cells: cells[..headings.len()].to_vec(),
            evidence: Evidence::of(*is_proved),
            undecided: undecided.clone(),
        }
    };
    let [noun, absent] = if ranges == 1 { ["bifurcation", "multiple root"] } else { ["cusp"; 2] };
    let mut table =
        table(list, Wording { headings, listed: [noun, "found"], absent }, &facts, digits);
    table.below += "Hopf points are no multiple roots, and are not found.\n";
    table
}

pub fn critical_points<T: Scalar>(
    function: &System,
    found: &ClassifiedPoints<CriticalPoint, T>,
    digits: Option<usize>,
) -> Table {
    let list = List::of(found.solution()).in_coordinates(
        function.variables(),
        function,
        found.unresolved(),
    );
    of_critical_points(&list, found.points(), digits)
}

fn of_critical_points(list: &List, points: &[CriticalPoint], digits: Option<usize>) -> Table {
    let facts = |k: usize, row: &Row| {
        let CriticalPoint { value, kind, milnor, arnold_type, is_proved, undecided, .. } =
            &points[k];
        let value = value
            .as_ref()
            .map(|value| Location::within(vec![value.bounds()]).coordinates(row.digits).remove(0));
        let name = milnor.map(|_| arnold_type.map_or("not simple".into(), |name| name.to_string()));
        let cells =
            vec![or_unknown(value), or_unknown(*kind), or_unknown(*milnor), or_unknown(name)];
        Facts { cells, evidence: Evidence::of(*is_proved), undecided: undecided.clone() }
    };
    let (headings, noun) = (&["value", "kind", "Milnor", "type"], "critical point");
    table(list, Wording { headings, listed: [noun, "found"], absent: noun }, &facts, digits)
}

/// The list holds the candidates, and each has its facts under the headings of one [`Invariant`].
pub fn singular_points(
    list: &List,
    headings: &[&str],
    facts: &[Facts],
    digits: Option<usize>,
) -> Table {
    let wording = Wording { headings, listed: ["point", "examined"], absent: "singular point" };
    let mut table = table(list, wording, &|k, _| facts[k].clone(), digits);
    table.below += &list.doubts();
    table
}

fn table(
    list: &List,
    Wording { headings, listed: [noun, done], absent }: Wording,
    facts: &dyn Fn(usize, &Row) -> Facts,
    digits: Option<usize>,
) -> Table {
    let rows = list.rows(digits);
    let headings = headings.iter().chain(&["evidence"]).map(ToString::to_string);
    let mut lines = vec![list.names().iter().cloned().chain(headings).collect()];
    let (mut notes, mut has_numerical) = (note_on_rounding(&rows).to_owned(), false);
    for (k, row) in rows.iter().enumerate() {
        let Facts { cells, evidence, undecided } = facts(k, row);
        let last = format!("{}{}", evidence.name(), row.remarks);
        lines.push([&row.coordinates[..], &cells, &[last]].concat());
        notes.extend(
            undecided.map(|reason| format!("In row {}, `?` is undecided: {reason}.\n", k + 1)),
        );
        has_numerical |= evidence == Evidence::Numerical;
    }
    if has_numerical {
        notes += "A numerical line may describe a nearby system only.\n";
    }
    let has_clusters = list.has_clusters();
    if has_clusters || list.has_tolerance() && !rows.is_empty() {
        notes += "A radius holds all such points there, of which there may be several or none.\n";
    }
    let count = format!("{} {done}", counted(rows.len(), noun));
    let exception = if has_clusters { ", outside these radii" } else { "" };
    let below = list.verdict(&count, absent, exception) + &notes + &list.on_the_box();
    Table { rows: if rows.is_empty() { Vec::new() } else { lines }, below }
}
