//! Proving again that a saved list of roots is complete.
//!
//! The report holds no subdivision, so a box is searched again around the roots that are verified. With no box, the bound
//! on the number of roots is computed again. Under a tolerance the search is repeated there too.

use super::saved::Reader;
use super::verification::Subject;
use super::{Completeness, Entry, Search};
use crate::kernel::{Certificate, Claim, CountBound, CountBoundKind, Position, RootList, Verdict};
use crate::linalg::Backends;
use crate::pipeline::{Automatic, Settings};
use crate::runtime::{Control, Limits, Workers};
use crate::scalar::{Number, Range, Rounding};
use crate::solve::{
    Certifier, Formulation, Query, bound_of_kind, in_words, real_box, run_search, verdict,
};
use crate::system::{Condition, System};
use crate::{Error, Result};

/// The verdict names the box with these digits, rounded inward so that it stays true.
const SHOWN_DIGITS: usize = 30;

fn rejected<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Rejected(reason.into()))
}

/// The stated sides of these variables, or ranges of these parameters.
#[inline]
pub(super) fn stated_sides(
    names: &[String],
    stated: &[[String; 2]],
    limits: &Limits,
) -> Result<Vec<Range>> {
    let reader = Reader::new(limits);
    let sides: Vec<Range> =
        stated.iter().map(|side| reader.searched_side(side)).collect::<Result<_>>()?;
    let number = |side: &Range| Number::from_ranges([side.clone(), Range::default()]);
    real_box(names, &sides.iter().map(number).collect::<Vec<_>>())
}

/// A list that is called complete.
pub(super) struct List<'a> {
    pub formulation: &'a Formulation,
    /// The system whose certificates enclose the roots.
    pub enclosing: &'a System,
    /// The report's system, and what of it these roots stand for.
    pub input: &'a System,
    pub subject: Subject,
    pub search: &'a Search,
    pub entries: &'a [Entry],
    /// The root of each entry, if that is verified.
    pub proved: &'a [Option<Certificate>],
}

impl List<'_> {
    /// The statement that is proved, in words.
    #[inline]
    pub fn prove(&self, sides: Option<Vec<Range>>, limits: &Limits) -> Result<String> {
        if self.search.unresolved.as_ref().is_some_and(|boxes| !boxes.is_empty()) {
            return rejected("the report has unresolved boxes");
        } else if self.search.sets.as_ref().is_some_and(|sets| !sets.is_empty()) {
            return rejected("the report has sets of roots");
        }
        let tolerance = self.search.tolerance;
        if (self.search.completeness == Some(Completeness::WithinTolerance)) != tolerance.is_some()
        {
            return rejected("`completeness` and `tolerance` do not agree");
        }
        let (mut roots, mut list) = (Vec::new(), RootList::new(self.enclosing));
        for (root, number) in self.proved.iter().zip(1..) {
            let Some((root, entry)) =
                root.as_ref().and_then(|root| Some((root, list.entry_for(root)?)))
            else {
                let whose = if tolerance.is_some() {
                    "each system within the tolerance"
                } else {
                    "the input"
                };
                return rejected(format!("entry {number} does not prove a root of {whose}"));
            };
            if let Err(other) = list.add(&entry) {
                return rejected(format!(
                    "entries {} and {number} may be the same root",
                    other + 1
                ));
            }
            roots.push(root);
        }
        let conditions = &self.formulation.conditions;
        let restriction =
            if self.input.inequality_count() == 0 { "" } else { " that meets the inequalities" };
        let Some(sides) = sides else {
            if conditions.iter().any(Condition::is_ordering) {
                return rejected("an inequality is about real roots, and the report has no box");
            } else if let Some(tolerance) = tolerance {
                self.has_no_others(None, &roots, limits)?;
                let statement = self.of_family(tolerance, restriction);
                return Ok(format!("{statement} Nor does the input have a complex one."));
            } else if !conditions.is_empty() {
                self.has_no_others(None, &roots, limits)?;
                return Ok(match self.subject != Subject::Roots {
                    true => self.points_in_words("complex", restriction, &roots),
                    false => format!("The system has no other complex root{restriction}."),
                });
            }
            let bound = self.bound_that_is_met(&list, limits)?;
            return Ok(match self.enclosing.variables().len() {
                _ if self.subject != Subject::Roots => self.points_in_words("complex", "", &roots),
                1 if self.enclosing.equations().len() == 1 => {
                    "The polynomial has no other complex root.".into()
                }
                _ => format!("The system has no other complex root: the entries reach {bound}."),
            });
        };
        for ((region, entry), number) in list.regions().into_iter().zip(self.entries).zip(1..) {
            match region.position(&sides) {
                Position::Inside => {}
                Position::OnTheEdge if entry.may_be_outside == Some(true) => {}
                _ => return rejected(format!("entry {number} is not proved to lie in the box")),
            }
        }
        self.has_no_others(Some(&sides), &roots, limits)?;
        let place = format!(" with {}{restriction}", box_in_words(self.input, &sides));
        Ok(match (tolerance, self.subject != Subject::Roots) {
            (Some(tolerance), _) => self.of_family(tolerance, &place),
            (None, true) => self.points_in_words("real", &place, &roots),
            (None, false) => format!("The system has no other real root{place}."),
        })
    }

    /// `field` is "real" or "complex", and `place` follows the noun.
    fn points_in_words(&self, field: &str, place: &str, roots: &[&Certificate]) -> String {
        let what = format!("{field} {}{place}", self.subject.noun());
        let places =
            Vec::from_iter(roots.iter().map(|root| place_of(root, self.input.variables().len())));
        match places.is_empty() {
            true => format!("There is no {what}."),
            false => format!("Each {what} is {}.", places.join(", or ")),
        }
    }

    fn of_family(&self, tolerance: f64, place: &str) -> String {
        let noun = self.subject.noun();
        let opening = match self.entries {
            [] => "No",
            _ => "Outside the enclosures under `within_tolerance`, no",
        };
        let remark =
            self.input.remark_on_tolerance().map_or(String::new(), |text| format!(" {text}"));
        format!(
            "{opening} system within the tolerance {tolerance:e} has a real {noun}{place}.{remark}"
        )
    }

    /// Searches again around the verified roots.
    #[inline]
    fn has_no_others(
        &self,
        sides: Option<&[Range]>,
        roots: &[&Certificate],
        limits: &Limits,
    ) -> Result<()> {
        // The search finds again the roots just outside the box, whose exclusion regions reach into it.
        let search = |certifier: Certifier, workers: &Workers| {
            workers.run(|control| self.meet_conditions(roots, certifier, control))?;
            Query {
                given: Some(roots),
                ..Query::new(&self.formulation.system, sides, certifier, workers)
            }
            .run_on(self.formulation)
        };
        let (limits, tolerance) = (limits.clone(), self.search.tolerance);
        let settings = Settings { limits, tolerance, ..Settings::default() };
        let (findings, _) = run_search(Automatic, Backends::fastest(), &settings, &search)?;
        if let Some(other) = findings.roots.iter().find(|root| !root.is_given) {
            return rejected(format!(
                "the list lacks a root near {}",
                in_words(other.found.certificate.point())
            ));
        }
        match findings.unresolved.first() {
            _ if findings.is_complete => Ok(()),
            rest => rejected(format!(
                "a part of the box stays open: {}",
                rest.map_or("", |rest| &rest.reason)
            )),
        }
    }

    /// Fails unless each root meets the inequalities, or may and is marked so.
    #[inline]
    fn meet_conditions(
        &self,
        roots: &[&Certificate],
        certifier: Certifier,
        control: &Control,
    ) -> Result<()> {
        for ((root, entry), number) in roots.iter().zip(self.entries).zip(1..) {
            match verdict(root, &self.formulation.conditions, certifier, control) {
                Verdict::Holds => {}
                Verdict::Undecided if entry.may_be_outside == Some(true) => {}
                _ => {
                    return rejected(format!(
                        "entry {number} is not proved to meet the inequalities"
                    ));
                }
            }
        }
        Ok(())
    }

    /// Proves the stated bound again. A report with none is of one polynomial, whose bound is its degree.
    #[inline]
    fn bound_that_is_met(&self, list: &RootList, limits: &Limits) -> Result<CountBound> {
        let (stated, count) = (self.search.bound, list.count());
        if let Some(stated) = stated.filter(|stated| stated.value != count) {
            return rejected(format!(
                "the entries count {count} roots, and the report states {stated}"
            ));
        } else if !self.enclosing.is_quotient_of_polynomials() {
            return rejected("there is no box, and the equations are not quotients of polynomials");
        }
        let kind = stated.map_or(CountBoundKind::Bezout, |stated| stated.kind);
        match Control::run(limits, None, |control| {
            bound_of_kind(self.enclosing, kind, count, control)
        })? {
            Some(bound) if list.meets(&bound) => Ok(bound.get()),
            Some(bound) => rejected(format!(
                "the entries count {count} roots, and do not reach {}",
                bound.get()
            )),
            None => rejected("there is no box, and the system has no bound of the stated kind"),
        }
    }
}

fn box_in_words(system: &System, sides: &[Range]) -> String {
    let side = |(name, Range { lo, hi }): (&String, &Range)| {
        let lo = Range::end_text(lo, |lo| lo.to_decimal(SHOWN_DIGITS, Rounding::Up));
        let hi = Range::end_text(hi, |hi| hi.to_decimal(SHOWN_DIGITS, Rounding::Down));
        format!("{name} ∈ [{lo}, {hi}]")
    };
    system.variables().iter().zip(sides).map(side).collect::<Vec<_>>().join(", ")
}

/// In the first so many coordinates. A cluster may hold several points, or none.
fn place_of(root: &Certificate, coordinates: usize) -> String {
    let point: Vec<String> = root.point()[..coordinates].iter().map(Number::to_string).collect();
    match root.isolation().filter(|_| root.claim() != Claim::Exact) {
        Some(cluster) => format!(
            "within {} of ({})",
            cluster.smallest_radius().to_exact_decimal(),
            point.join(", ")
        ),
        None => format!("the one at ({})", point.join(", ")),
    }
}
