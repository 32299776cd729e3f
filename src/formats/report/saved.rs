//! Proving a saved report again.
//!
//! All of it is inlined, so that a program that never verifies does not compile it.

use super::entry::{SavedCertificate, SavedIsolation};
use super::{Entry, FORMAT, Report};
use crate::certify::{Side, check, check_isolation};
use crate::control::Control;
use crate::formats::{budget::Budget, decoding, lists, read_equations, span::Span};
use crate::scalar::{
    Ball, Complex, DoubleDouble, Enclosure, Interval, Long, Number, RANK_BITS, Range, Rational,
    with_bits,
};
use crate::{Certificate, Error, Limits, Result, System};

/// Proves again each claim of a saved [`Report`], from the stored system and witnesses alone.
///
/// For each entry it gives the certificate, `None` if the entry records a failure and so claims
/// nothing, or the reason why the claim does not stand. Multiplicity, Hilbert function, point,
/// claim, box, perturbation and isolation are all checked; no stored verdict is believed.
///
/// # Errors
/// If the file is no report, has a later format, or passes a limit.
#[inline]
pub fn verify(bytes: &[u8], limits: &Limits) -> Result<Vec<Result<Option<Certificate>>>> {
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
            message: format!("this is no report of `certify --json`: {cause:.200}"),
        }
    };
    let Version { format } = serde_json::from_str(&text).map_err(malformed)?;
    if format != FORMAT {
        return Err(Error::Invalid(format!(
            "the report has format {format}, and this version reads format {FORMAT}"
        )));
    }
    let report: Report = serde_json::from_str(&text).map_err(malformed)?;
    let system = read_equations(&report.variables, &report.equations, limits)?;
    Ok(report.roots.iter().map(|entry| verify_entry(entry, &system, limits)).collect())
}

#[inline]
pub(super) fn verify_entry(
    entry: &Entry,
    system: &System,
    limits: &Limits,
) -> Result<Option<Certificate>> {
    match &entry.certificate {
        Some(saved) => Claimed::read(entry, saved, limits)?.prove(system, limits).map(Some),
        None if entry.status == "ok" || entry.isolation.is_some() => {
            Err(Error::Rejected("the entry has no certificate".into()))
        }
        None => Ok(None),
    }
}

/// An entry with its numbers read.
struct Claimed<'a> {
    entry: &'a Entry,
    saved: &'a SavedCertificate,
    witness: crate::certify::Witness<Number>,
    sides: Vec<Side>,
    perturbation: Rational,
    point: Vec<Side>,
    isolation: Option<(&'a SavedIsolation, [Rational; 2])>,
}

type Prover<'a> = fn(&Claimed<'a>, &System, &Control) -> Result<Certificate>;

impl<'a> Claimed<'a> {
    #[inline]
    fn read(entry: &'a Entry, saved: &'a SavedCertificate, limits: &Limits) -> Result<Self> {
        let budget = std::cell::RefCell::new(Budget::new(limits));
        let number = |text: &String| -> Result<Number> {
            match &lists::point(Span::new(text), None, &mut budget.borrow_mut())?[..] {
                [value] => Ok(value.clone()),
                _ => Err(Error::Rejected(format!("`{text:.40}` is not one number"))),
            }
        };
        let real = |text: &String| {
            number(text)?
                .as_rational()
                .cloned()
                .ok_or_else(|| Error::Rejected(format!("`{text:.40}` is not a real fraction")))
        };
        let range = |lo: &String, hi: &String| match (real(lo)?, real(hi)?) {
            (lo, hi) if lo <= hi => Ok(Range { lo, hi }),
            _ => Err(Error::Rejected("a side of the box is empty".into())),
        };
        let isolation = |saved: &'a SavedIsolation| -> Result<_> {
            Ok((saved, [real(&saved.smallest_radius)?, real(&saved.radius)?]))
        };
        Ok(Self {
            entry,
            saved,
            witness: saved.witness.try_map(number)?,
            sides: saved
                .sides
                .iter()
                .map(|[a, b, c, d]| Ok([range(a, b)?, range(c, d)?]))
                .collect::<Result<_>>()?,
            perturbation: real(&saved.perturbation)?,
            point: entry
                .point
                .iter()
                .map(|[re, im]| Ok([range(re, re)?, range(im, im)?]))
                .collect::<Result<_>>()?,
            isolation: entry.isolation.as_ref().map(isolation).transpose()?,
        })
    }

    #[inline]
    fn prove(&self, system: &System, limits: &Limits) -> Result<Certificate> {
        // The prover stops at its budget of work; a check may need more.
        let limits =
            Limits { proof_seconds: limits.proof_seconds.max(limits.seconds), ..limits.clone() };
        Control::run(&limits, None, |control| self.prove_in_turn(system, control)).map_err(
            |error| {
                if matches!(error, Error::Limit(_)) {
                    error
                } else {
                    Error::Rejected(error.to_string())
                }
            },
        )
    }

    /// Enclosures finer than the prover's leave room for its roundings to have differed. But balls
    /// multiply wide sets less tightly than intervals do, which interval coefficients may need.
    #[inline]
    fn prove_in_turn(&self, system: &System, control: &Control) -> Result<Certificate> {
        let is_real = system.is_real()
            && self.witness.numbers().all(Number::is_real)
            && self.sides.iter().all(|side| side[1].is_zero());
        let [intervals, balls, long_balls]: [Prover<'a>; 3] = match is_real {
            true => [
                Self::prove_in::<Interval>,
                Self::prove_in::<Ball<DoubleDouble>>,
                Self::prove_in::<Ball<Long>>,
            ],
            false => [
                Self::prove_in::<Complex<Interval>>,
                Self::prove_in::<Complex<Ball<DoubleDouble>>>,
                Self::prove_in::<Complex<Ball<Long>>>,
            ],
        };
        let is_rounded = !matches!(self.witness, crate::certify::Witness::Root { .. })
            || self.isolation.is_some();
        let mut outcome = balls(self, system, control);
        if matches!(outcome, Err(Error::Rejected(_))) && system.has_intervals() {
            outcome = intervals(self, system, control).or(outcome);
        }
        if matches!(outcome, Err(Error::Rejected(_))) && is_rounded {
            outcome =
                with_bits(RANK_BITS + self.longest_number(), || long_balls(self, system, control));
        }
        outcome
    }

    /// The bits of the longest number that shows the prover's precision.
    #[inline]
    fn longest_number(&self) -> usize {
        let ends = self.sides.iter().flatten().flat_map(|part| [&part.lo, &part.hi]);
        let stated = ends.chain([&self.perturbation]).map(Rational::bits);
        stated.chain(self.witness.point().iter().map(Number::bits)).max().unwrap_or(0)
    }

    fn prove_in<E: Enclosure>(&self, system: &System, control: &Control) -> Result<Certificate> {
        let mut certificate =
            check::<E>(system, self.witness.clone(), self.sides.clone(), control)?;
        let (entry, hilbert) = (self.entry, certificate.hilbert());
        let holds = |(side, x): (&Side, &Side)| side[0].contains(&x[0]) && side[1].contains(&x[1]);
        let agreements = [
            (entry.status == "ok", "status"),
            (self.saved.claim == certificate.claim(), "claim"),
            (entry.multiplicity == Some(certificate.multiplicity()), "multiplicity"),
            (entry.hilbert.as_ref() == Some(&hilbert), "Hilbert function"),
            (entry.depth.is_none_or(|depth| depth == hilbert.len() - 1), "depth"),
            (
                entry.breadth.is_none_or(|breadth| breadth == hilbert.get(1).copied().unwrap_or(0)),
                "breadth",
            ),
            (self.perturbation >= *certificate.perturbation(), "perturbation"),
            (
                self.point.len() == self.sides.len()
                    && self.sides.iter().zip(&self.point).all(holds),
                "point",
            ),
            (
                self.isolation
                    .as_ref()
                    .is_none_or(|(saved, _)| saved.count == certificate.multiplicity()),
                "count",
            ),
        ];
        if let Some((_, what)) = agreements.iter().find(|agreement| !agreement.0) {
            return Err(Error::Rejected(format!("the witness does not prove the stated {what}")));
        }
        if let Some((saved, radii)) = &self.isolation {
            let center = self.point.iter().cloned().map(Number::from_ranges).collect();
            check_isolation::<E>(
                &mut certificate,
                center,
                Some((radii.clone(), &saved.multiples)),
                control,
            )?;
        }
        Ok(certificate)
    }
}
