//! Proving a saved report again.
//!
//! All of it is inlined, so that a program that never verifies does not compile it.

use super::entry::{SavedCertificate, SavedIsolation};
use super::{Entry, FORMAT, Report, completeness};
use crate::certify::{
    Polydiscs, Recipe, Side, Statement, Witness, check, check_at_exact_root, check_count,
};
use crate::control::Control;
use crate::expression::Budget;
use crate::formats::{decoding, lists, span::Span, system_text::SystemText};
use crate::scalar::{
    Ball, Complex, DoubleDouble, Interval, Long, Number, RANK_BITS, Range, Rational, log2_largest,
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
    /// One for each entry, as [`verify`] gives them.
    pub roots: Vec<Result<Option<Certificate>>>,
    /// That there are no other roots, in words that name the box; `None` unless the report claims that.
    pub completeness: Option<Result<String>>,
    /// Whether it is of a search that is not complete. Nothing is then checked of the list as a whole.
    pub is_partial: bool,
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
            message: format!(
                "this is no report of `certify --json` or `solve --json`: {cause:.200}"
            ),
        }
    };
    let Version { format } = serde_json::from_str(&text).map_err(malformed)?;
    if format != FORMAT {
        return Err(Error::Invalid(format!(
            "the report has format {format}, and this version reads format {FORMAT}"
        )));
    }
    let Report { variables, equations, definitions, roots: entries, search, .. } =
        serde_json::from_str(&text).map_err(malformed)?;
    let system = SystemText { variables, equations, definitions }.read(limits)?;
    let roots: Vec<_> = entries.iter().map(|entry| verify_entry(entry, &system, limits)).collect();
    let prove = || completeness::prove(&system, &search, &entries, &roots, limits);
    Ok(Verification {
        completeness: (search.complete == Some(true)).then(prove),
        roots,
        is_partial: search.complete == Some(false),
    })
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
    statement: Statement,
    perturbation: Rational,
    count: Option<ClaimedCount>,
}

struct ClaimedCount {
    count: usize,
    /// The smallest and the largest radius that serve for all variables.
    common: [Rational; 2],
    polydiscs: Polydiscs,
    recipe: Recipe<Number>,
}

/// Reads the numbers of one entry, within one budget.
pub(super) struct Reader<'a>(std::cell::RefCell<Budget<'a>>);

impl<'a> Reader<'a> {
    #[inline]
    pub fn new(limits: &'a Limits) -> Self {
        Self(Budget::new(limits).into())
    }

    #[inline]
    fn number(&self, text: &str) -> Result<Number> {
        match &lists::point(Span::new(text), None, &mut self.0.borrow_mut())?[..] {
            [value] => Ok(value.clone()),
            _ => Err(Error::Rejected(format!("`{text:.40}` is not one number"))),
        }
    }

    #[inline]
    fn real(&self, text: &str) -> Result<Rational> {
        let fraction = self.number(text)?.as_rational().cloned();
        fraction.ok_or_else(|| Error::Rejected(format!("`{text:.40}` is not a real fraction")))
    }

    #[inline]
    pub fn range(&self, lo: &str, hi: &str) -> Result<Range> {
        match (self.real(lo)?, self.real(hi)?) {
            (lo, hi) if lo <= hi => Ok(Range { lo, hi }),
            _ => Err(Error::Rejected("a side of the box is empty".into())),
        }
    }

    #[inline]
    fn side(&self, [a, b, c, d]: &[String; 4]) -> Result<Side> {
        Ok([self.range(a, b)?, self.range(c, d)?])
    }

    #[inline]
    fn count(&self, saved: &SavedIsolation, variables: usize) -> Result<ClaimedCount> {
        let common = [self.real(&saved.smallest_radius)?, self.real(&saved.radius)?];
        let each = |radii: &Option<Vec<String>>, common: &Rational| match radii {
            Some(radii) => radii.iter().map(|radius| self.real(radius)).collect(),
            None => Ok(vec![common.clone(); variables]),
        };
        let (inner, outer) =
            (each(&saved.smallest_radii, &common[0])?, each(&saved.radii, &common[1])?);
        let recipe = saved.recipe.try_map(&|text| self.number(text))?;
        Ok(ClaimedCount {
            count: saved.count,
            common,
            polydiscs: Polydiscs { inner, outer },
            recipe,
        })
    }
}

type Check = fn(&System, Statement, &Control) -> Result<Certificate>;

#[inline]
fn require(agreements: &[(bool, &str)]) -> Result<()> {
    match agreements.iter().find(|agreement| !agreement.0) {
        Some((_, what)) => {
            Err(Error::Rejected(format!("the witness does not prove the stated {what}")))
        }
        None => Ok(()),
    }
}

impl<'a> Claimed<'a> {
    #[inline]
    fn read(entry: &'a Entry, saved: &'a SavedCertificate, limits: &Limits) -> Result<Self> {
        let reader = Reader::new(limits);
        let coordinate = |[re, im]: &[String; 2]| {
            Ok(Number::complex(reader.real(re)?.into(), reader.real(im)?.into()))
        };
        let statement = Statement {
            witness: saved.witness.try_map(|text| reader.number(text))?,
            sides: saved.sides.iter().map(|side| reader.side(side)).collect::<Result<_>>()?,
            point: entry.point.iter().map(coordinate).collect::<Result<_>>()?,
        };
        let count = entry.isolation.as_ref().map(|saved| reader.count(saved, entry.point.len()));
        let perturbation = reader.real(&saved.perturbation)?;
        Ok(Self { entry, saved, statement, perturbation, count: count.transpose()? })
    }

    #[inline]
    fn prove(&self, system: &System, limits: &Limits) -> Result<Certificate> {
        // The prover stops at its budget of work; a check may need more.
        let limits =
            Limits { proof_seconds: limits.proof_seconds.max(limits.seconds), ..limits.clone() };
        let prove = |control: &Control| {
            let certificate = self.with_count(self.prove_claim(system, control)?, control)?;
            let is_borne_out = self.entry.real != Some(true) || certificate.is_real();
            require(&[(is_borne_out, "real root")]).map(|()| certificate)
        };
        Control::run(&limits, None, prove).map_err(|error| match error {
            Error::Limit(_) => error,
            _ => Error::Rejected(error.to_string()),
        })
    }

    /// Enclosures finer than the prover's leave room for its roundings to have differed. But balls
    /// multiply wide sets less tightly than intervals do, which interval coefficients may need.
    #[inline]
    fn prove_claim(&self, system: &System, control: &Control) -> Result<Certificate> {
        let Statement { witness, sides, .. } = &self.statement;
        if matches!(witness, Witness::Root { .. } | Witness::Algebraic(_)) {
            let multiplicity = self.entry.multiplicity.unwrap_or(0);
            return self.agreeing(check_at_exact_root(
                system,
                self.statement.clone(),
                multiplicity,
                control,
            )?);
        }
        let is_real = system.is_real()
            && witness.numbers().into_iter().all(Number::is_real)
            && sides.iter().all(|side| side[1].is_zero());
        let [intervals, balls, long_balls]: [Check; 3] = match is_real {
            true => [check::<Interval>, check::<Ball<DoubleDouble>>, check::<Ball<Long>>],
            false => [
                check::<Complex<Interval>>,
                check::<Complex<Ball<DoubleDouble>>>,
                check::<Complex<Ball<Long>>>,
            ],
        };
        let by = |check: Check| self.agreeing(check(system, self.statement.clone(), control)?);
        let mut outcome = by(balls);
        if matches!(outcome, Err(Error::Rejected(_))) && system.has_intervals() {
            outcome = by(intervals).or(outcome);
        }
        // A number that is too large for double-doubles is invalid in them.
        if matches!(outcome, Err(Error::Rejected(_) | Error::Invalid(_))) {
            // A perturbation is absolute, so large coefficients take bits from it.
            let largest = log2_largest(system.coefficients()).max(0.0) as usize;
            outcome = with_bits(RANK_BITS + largest + self.longest_number(), || by(long_balls));
        }
        outcome
    }

    /// The bits of the longest number that shows the prover's precision.
    #[inline]
    fn longest_number(&self) -> usize {
        let ends = self.statement.sides.iter().flatten().flat_map(|part| [&part.lo, &part.hi]);
        let stated = ends.chain([&self.perturbation]).map(Rational::bits);
        stated.chain(self.statement.witness.point().iter().map(Number::bits)).max().unwrap_or(0)
    }

    /// The certificate, if the entry says no more than it.
    #[inline]
    fn agreeing(&self, certificate: Certificate) -> Result<Certificate> {
        let (entry, hilbert) = (self.entry, certificate.hilbert());
        let (depth, breadth) = (hilbert.len() - 1, hilbert.get(1).copied().unwrap_or(0));
        require(&[
            (entry.status == "ok", "status"),
            (self.saved.claim == certificate.claim(), "claim"),
            (entry.multiplicity == Some(certificate.multiplicity()), "multiplicity"),
            (entry.hilbert.as_ref() == Some(&hilbert), "Hilbert function"),
            (entry.depth.is_none_or(|stated| stated == depth), "depth"),
            (entry.breadth.is_none_or(|stated| stated == breadth), "breadth"),
            (self.perturbation >= *certificate.perturbation(), "perturbation"),
        ])?;
        Ok(certificate)
    }

    #[inline]
    fn with_count(&self, certificate: Certificate, control: &Control) -> Result<Certificate> {
        let Some(ClaimedCount { count, common, polydiscs, recipe }) = &self.count else {
            return Ok(certificate);
        };
        require(&[
            (*count == certificate.multiplicity(), "count"),
            (polydiscs.inner.iter().all(|radius| *radius <= common[0]), "smallest radius"),
            (polydiscs.outer.iter().all(|radius| *radius >= common[1]), "radius"),
            (common[1] > Rational::default(), "radius"),
        ])?;
        check_count(&certificate, polydiscs, recipe, control)
    }
}
