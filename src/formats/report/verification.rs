//! Proving a saved report again: each entry, and then the list as a whole.
//!
//! All of it is inlined, so that a program that never verifies does not compile it.

use super::saved::{as_rejection, verify_entry};
use super::sweep::verify_sweep;
use super::{Entry, FORMAT, Report, Search, classified, completeness, geometry, unchecked};
use crate::formats::decoding;
use crate::formats::problem::check_tolerance;
use crate::formats::system_text::SystemText;
use crate::kernel::{Certificate, Locus};
use crate::runtime::{Control, Limits};
use crate::scalar::Range;
use crate::solve::Formulation;
use crate::system::System;
use crate::{Error, Result};

/// Proves again each claim of a saved [`Report`], from the stored system and witnesses alone.
///
/// For each entry it gives the certificate, `None` if the entry records a failure or a number of
/// geometry and so has none, or the reason why a claim is rejected. Multiplicity, Hilbert function, point,
/// claim, box, perturbation and isolation are all checked, and so is geometry that is marked as proved.
/// No stored verdict is believed. [`verify_report`] also names what is not checked.
///
/// # Errors
/// If the file is no report, has a later format, or passes a limit; or if it calls its list
/// complete, and that is not proved. [`verify_report`] gives the entries' verdicts then too.
#[inline]
pub fn verify(bytes: &[u8], limits: &Limits) -> Result<Vec<Result<Option<Certificate>>>> {
    let Verification { roots, completeness, .. } = verify_report(bytes, limits)?;
    completeness.transpose().map(|_| roots)
}

/// The verdicts on a saved report.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verification {
    /// One for each entry, as [`verify`] gives them. Those of a sweep follow one another, sample by sample.
    pub roots: Vec<Result<Option<Certificate>>>,
    /// For each entry whose degree, branch count, Milnor numbers or kind are proved again, the statement in words.
    pub geometry: Vec<Option<String>>,
    /// That there are no other roots, in words that name the box; `None` unless the report claims that.
    pub completeness: Option<Result<String>>,
    /// Whether it is of a search that is not complete. Nothing is then checked of the list as a whole.
    pub is_partial: bool,
    /// Each kind of statement in the report that was not checked, in words.
    pub unchecked: Vec<String>,
}

/// [`verify`], with a verdict of its own on a list that is called complete. The box is searched again for that.
///
/// ```
/// use multizero::formats::{Report, verify_report};
/// use multizero::{Analyzer, Limits, System, scalar::Interval};
/// let system: System = "cos(x) - 1".parse()?;
/// let saved = Report::from(&Analyzer::auto().solve(&system, &[Interval::new(-7.0, 7.0)])?).to_json();
/// let verdicts = verify_report(saved.as_bytes(), &Limits::default())?;
/// assert!(verdicts.roots.len() == 3 && matches!(verdicts.completeness, Some(Ok(_))));
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// If the file is no report, has a later format, or passes a limit.
#[inline]
pub fn verify_report(bytes: &[u8], limits: &Limits) -> Result<Verification> {
    #[derive(serde::Deserialize)]
    struct Version {
        format: u32,
    }
    let text = decoding::decode(bytes, limits)?;
    let malformed = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
        Error::Syntax {
            line: error.line(),
            column: error.column().max(1),
            message: format!("this is no JSON report of multizero: {cause:.200}"),
        }
    };
    let Version { format } = serde_json::from_str(&text).map_err(malformed)?;
    if format != FORMAT {
        return Err(Error::Invalid(format!(
            "the report has format {format}, and this version reads format {FORMAT}"
        )));
    }
    let report: Report = serde_json::from_str(&text).map_err(malformed)?;
    let Report { parameters, ranges, roots: entries, search, .. } = &report;
    let text = SystemText {
        variables: [&parameters[..], &report.variables].concat(),
        equations: report.equations.clone(),
        definitions: report.definitions.clone(),
        conditions: report.inequalities.clone(),
    };
    let input = with_typed_form(text.read(limits)?, search.as_typed.as_ref(), limits);
    match &report.sweep {
        _ if parameters.len() != ranges.len() || report.variables.is_empty() => Err(
            Error::Rejected("the report needs a variable, and a range for each parameter".into()),
        ),
        Some(samples) => verify_sweep(&report, samples, input, limits),
        None => verify_list(&input, Subject::of(&report, &input)?, ranges, search, entries, limits),
    }
}

/// What the entries of a report are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Roots,
    SingularPoints,
    Classified(Locus),
}

impl Subject {
    fn of(Report { parameters, search, .. }: &Report, input: &System) -> Result<Self> {
        // Older reports have no key for singular points, but only these are sought with so few equations.
        let is_finite = |end: &String| !end.ends_with("inf");
        let is_older_locus = input.equation_count() < input.variables().len()
            && search.sides.as_ref().is_some_and(|sides| sides.iter().flatten().all(is_finite))
            && search.complete.is_some();
        match (
            search.singular_points,
            search.critical_points,
            search.bifurcations,
            parameters.len(),
        ) {
            (false, false, None, 0) if !is_older_locus => Ok(Self::Roots),
            (_, false, None, 0) => Ok(Self::SingularPoints),
            (false, true, None, 0) if search.sides.is_some() => {
                Ok(Self::Classified(Locus::CriticalPoints))
            }
            (false, false, Some(test), parameters @ (1 | 2)) if search.sides.is_some() => {
                Ok(Self::Classified(Locus::Bifurcations { parameters, test }))
            }
            _ => Err(Error::Rejected("the keys of the report fit no one search".into())),
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Roots => "root",
            Self::SingularPoints => "singular point",
            Self::Classified(Locus::CriticalPoints) => "critical point",
            Self::Classified(Locus::Bifurcations { parameters: 1, .. }) => "multiple root",
            Self::Classified(Locus::Bifurcations { .. }) => "cusp",
        }
    }
}

/// The verdicts on the entries of one system, whose first variables are parameters with these ranges.
#[inline]
pub(super) fn verify_list(
    input: &System,
    subject: Subject,
    ranges: &[[String; 2]],
    search: &Search,
    entries: &[Entry],
    limits: &Limits,
) -> Result<Verification> {
    let system = input.clone().with_conditions(Vec::new());
    let (parameters, variables) = input.variables().split_at(ranges.len());
    let stated = |sides: &Vec<[String; 2]>| -> Result<Vec<Range>> {
        Ok([
            completeness::stated_sides(parameters, ranges, limits)?,
            completeness::stated_sides(variables, sides, limits)?,
        ]
        .concat())
    };
    let sides = search.sides.as_ref().map(stated).transpose();
    let tolerance = search.tolerance.map(check_tolerance).transpose()?;
    let formulation = Control::run(limits, None, |control| match subject {
        Subject::Roots => Ok(Formulation::of_roots(input, tolerance)),
        Subject::SingularPoints => {
            let sides = sides.as_ref().ok().and_then(Option::as_deref);
            Formulation::of_singular_points(input, sides, tolerance, control)
        }
        Subject::Classified(locus) => Formulation::of_locus(input, locus, tolerance, control),
    })?;
    let enclosing = formulation.enclosing()?;
    let systems = Systems {
        input: &system,
        subject,
        auxiliary: (subject != Subject::Roots).then_some(&formulation.system),
        family: tolerance.map(|_| &enclosing),
    };
    let (mut roots, mut geometry, mut listed) = (Vec::new(), Vec::new(), Vec::new());
    for entry in entries {
        let verdict = Verdict::on(entry, systems, limits).map_err(as_rejection);
        listed.push(verdict.as_ref().ok().and_then(|verdict| verdict.listed.clone()));
        geometry.push(verdict.as_ref().ok().and_then(|verdict| verdict.geometry.clone()));
        roots.push(verdict.map(|verdict| verdict.own));
    }
    let prove = || {
        let list = completeness::List {
            formulation: &formulation,
            enclosing: &enclosing,
            input,
            subject,
            search,
            entries,
            proved: &listed,
        };
        list.prove(sides?.map(|sides| Locus::sides(&sides, &formulation.system)), limits)
    };
    Ok(Verification {
        completeness: (search.complete == Some(true)).then(prove),
        roots,
        geometry,
        is_partial: search.complete == Some(false),
        unchecked: unchecked::of_report(entries, search, input.inequality_count() > 0),
    })
}

/// The system with the brackets that the report gives for it. They are passed over unless they multiply out to that system.
#[inline]
fn with_typed_form(system: System, typed: Option<&SystemText>, limits: &Limits) -> System {
    match typed.and_then(|text| text.read(limits).ok()) {
        Some(typed)
            if system.is_polynomial()
                && typed.is_polynomial()
                && typed.equations() == system.equations() =>
        {
            system.with_typed_form(typed.as_typed().clone())
        }
        _ => system,
    }
}

/// The systems that the certificates in an entry are about.
#[derive(Clone, Copy)]
struct Systems<'a> {
    input: &'a System,
    subject: Subject,
    /// That of `singular_point`, unless the entries are roots.
    auxiliary: Option<&'a System>,
    /// That of `within_tolerance`, in a list under a tolerance.
    family: Option<&'a System>,
}

/// What is proved of one entry.
struct Verdict {
    /// A root of the report's system.
    own: Option<Certificate>,
    /// The root that represents the entry in a list: its own, that of the auxiliary system, or that of the family.
    listed: Option<Certificate>,
    geometry: Option<String>,
}

impl Verdict {
    #[inline]
    fn on(entry: &Entry, systems: Systems, limits: &Limits) -> Result<Self> {
        let Systems { input: system, subject, auxiliary, family } = systems;
        let is_bare_geometry =
            entry.has_geometry() && entry.certificate.is_none() && entry.isolation.is_none();
        let own = if is_bare_geometry { None } else { verify_entry(entry, system, limits)? };
        let listed = match (auxiliary, &entry.singular_point) {
            (Some(_), Some(point)) if point.has_geometry() || point.singular_point.is_some() => {
                return Err(Error::Rejected("`singular_point` holds more than a root".into()));
            }
            (Some(square), Some(point)) => verify_entry(point, square, limits)?,
            (Some(_), None) => None,
            (None, None) => own.clone(),
            (None, Some(_)) => {
                return Err(Error::Rejected("the report is no list of singular points".into()));
            }
        };
        let geometry = match (subject, &listed) {
            (Subject::Classified(locus), Some(root)) if own.is_none() => {
                classified::prove(entry, root, system, locus, limits)?
            }
            (Subject::Classified(_), _) => {
                return Err(Error::Rejected(
                    "the entry needs a certificate under `singular_point`, and no other".into(),
                ));
            }
            _ if entry.has_proved_geometry() => {
                Some(geometry::prove(entry, system, listed.as_ref(), limits)?)
            }
            _ => None,
        };
        let of_root = entry.singular_point.as_deref().unwrap_or(entry);
        let listed = match (family, &of_root.within_tolerance) {
            (Some(family), Some(saved)) => Some(for_family(saved, family, listed, limits)?),
            (None, Some(_)) => return Err(Error::Rejected("the report has no tolerance".into())),
            (Some(_), None) => None,
            (None, None) => listed,
        };
        Ok(Self { own, listed, geometry })
    }
}

/// The certificate under `within_tolerance`, which must be about the place of the entry's own root.
#[inline]
fn for_family(
    saved: &Entry,
    family: &System,
    own: Option<Certificate>,
    limits: &Limits,
) -> Result<Certificate> {
    match verify_entry(saved, family, limits)?.zip(own) {
        Some((all, own))
            if own.system().is_square() && all.multiplicity() != own.multiplicity() =>
        {
            Err(Error::Rejected(
                "`within_tolerance` has another multiplicity than the entry".into(),
            ))
        }
        Some((all, own)) if all.surrounds(&own) => Ok(all),
        _ => {
            Err(Error::Rejected("`within_tolerance` encloses no roots at the entry's point".into()))
        }
    }
}
