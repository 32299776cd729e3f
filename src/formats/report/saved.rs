//! Proving the certificate of one saved entry again.
//!
//! All of it is inlined, so that a program that never verifies does not compile it.

use super::Entry;
use super::entry::{SavedCertificate, SavedIsolation};
use crate::formats::lists;
use crate::formats::span::Span;
use crate::kernel::{
    Certificate, CountWitness, Polydiscs, Side, Statement, Witness, check, check_count,
};
use crate::precision::{DD_BITS, F64_BITS, InEnclosures, Job, run_at};
use crate::prove::{box_around, check_at_exact_root};
use crate::runtime::{Control, Limits};
use crate::scalar::{
    Arithmetic, DoubleDouble, Enclosure, Long, Number, RANK_BITS, Range, Rational, log2_largest,
};
use crate::system::{Budget, System};
use crate::{Error, Result};

/// Reaching a limit or failing to read the text says nothing about the claim. Any other failure rejects it.
#[inline]
pub(super) fn as_rejection(error: Error) -> Error {
    match error {
        Error::Limit(_) | Error::Syntax { .. } => error,
        _ => Error::Rejected(error.to_string()),
    }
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
    recipe: CountWitness<Number>,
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
    pub fn point(&self, parts: &[[String; 2]]) -> Result<Vec<Number>> {
        let coordinate = |[re, im]: &[String; 2]| {
            Ok(Number::complex(self.real(re)?.into(), self.real(im)?.into()))
        };
        parts.iter().map(coordinate).collect()
    }

    #[inline]
    pub fn range(&self, lo: &str, hi: &str) -> Result<Range> {
        match (self.real(lo)?, self.real(hi)?) {
            (lo, hi) if lo <= hi => Ok(Range { lo, hi }),
            _ => Err(Error::Rejected("a side of the box is empty".into())),
        }
    }

    /// A side of the box of a search, whose ends may be infinite.
    #[inline]
    pub fn searched_side(&self, [lo, hi]: &[String; 2]) -> Result<Range> {
        let finite = |end: &'_ str| match end {
            "-inf" => (-Range::infinity()).to_string(),
            "inf" => Range::infinity().to_string(),
            _ => end.into(),
        };
        self.range(&finite(lo), &finite(hi))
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

/// The kernel's check of a ring or a deflation, at one level of precision.
struct Check<'a> {
    system: &'a System,
    statement: Statement,
    control: &'a Control<'a>,
}

impl<E: Enclosure> Job<E> for Check<'_> {
    type Output = Result<Certificate>;

    fn run(self, arithmetic: Arithmetic<E>) -> Self::Output {
        check(arithmetic, self.system, self.statement, self.control)
    }
}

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
        let statement = Statement {
            witness: saved.witness.try_map(|text| reader.number(text))?,
            sides: saved.sides.iter().map(|side| reader.side(side)).collect::<Result<_>>()?,
            point: reader.point(&entry.point)?,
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
        Control::run(&limits, None, prove).map_err(as_rejection)
    }

    /// Enclosures more precise than the prover's leave a margin for its different rounding errors. But balls multiply
    /// wide sets less tightly than intervals do, so interval coefficients may need intervals.
    #[inline]
    fn prove_claim(&self, system: &System, control: &Control) -> Result<Certificate> {
        let Statement { witness, sides, .. } = &self.statement;
        if matches!(witness, Witness::Root { .. } | Witness::Algebraic(_)) {
            let multiplicity = self.entry.multiplicity.unwrap_or(0);
            // A count that names no basis refers to that of integration, which bounds need not give.
            let tries_bounds = self.count.as_ref().is_none_or(|count| count.recipe.basis.is_some());
            return self.agreeing(check_at_exact_root(
                system,
                self.statement.clone(),
                multiplicity,
                tries_bounds,
                control,
            )?);
        }
        let is_real = system.is_real()
            && witness.numbers().into_iter().all(Number::is_real)
            && sides.iter().all(|side| side[1].is_zero());
        let by = |bits: usize| {
            let check = InEnclosures(Check { system, statement: self.statement.clone(), control });
            self.agreeing(run_at(bits, is_real, check)?)
        };
        let mut outcome = by(DD_BITS);
        if matches!(outcome, Err(Error::Rejected(_))) && system.has_intervals() {
            outcome = by(F64_BITS).or(outcome);
        }
        // A number that is too large for double-doubles is invalid in them.
        if matches!(outcome, Err(Error::Rejected(_) | Error::Invalid(_))) {
            // The bound on the perturbation is absolute, so large coefficients need more bits to meet it.
            let largest = log2_largest(system.coefficients()).max(0.0) as usize;
            outcome = by(RANK_BITS + largest + self.longest_number());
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

    /// The certificate, if the entry claims no more than it proves.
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
        let is_lowest = recipe.order.is_none_or(|order| order == certificate.hilbert().len());
        match check_count::<DoubleDouble>(
            Arithmetic::fixed(),
            &certificate,
            polydiscs,
            recipe,
            box_around,
            control,
        ) {
            // Long floats are too slow for more than the lowest order.
            Err(Error::Rejected(_) | Error::Invalid(_)) if is_lowest => {
                let arithmetic = Arithmetic::<Long>::with_bits(certificate.long_bits());
                check_count(arithmetic, &certificate, polydiscs, recipe, box_around, control)
            }
            done => done,
        }
    }
}
