//! The witness of each route to a proof. The pipeline tries the routes in turn, and the kernel checks each witness.

use std::cell::OnceCell;

use num_traits::Zero;

use super::checker::check_in_enclosures;
use super::exact::{by_bounds, by_bounds_in_field, by_rational_ring, prove_algebraic};
use super::inflation::{Margin, inflate, least_radius};
use super::nearby::commuting_table;
use super::options::ProofOptions;
use crate::deflate::Deflation;
use crate::kernel::{Certificate, Claim, Side, Statement, Witness, proved};
use crate::linalg::Dense;
use crate::local::{Answer, Facts, Structure, declined, reported_exact_point};
use crate::runtime::{Control, Gather};
use crate::scalar::{
    Number, Precision, Range, Rational, bits_for, exact_values, imaginary_unit, times_power_of_two,
};
use crate::search::{Request, Seed, rational_root};
use crate::system::System;
use crate::{Error, Result};

/// A root that is being proved, with what its routes share.
pub(crate) struct Prover<'a, T> {
    backend: Dense<T>,
    /// A proof at an exact point moves the structure to that point.
    structure: Structure<T>,
    options: ProofOptions,
    request: Request<'a>,
    /// The budget that all routes to the claim `exact` share. It starts with the first of them.
    exact_budget: Option<Control<'a>>,
    /// The root's exact coordinates, if any, once they have been sought.
    exact_point: Option<Option<Vec<Number>>>,
}

impl<'a, T: Precision> Prover<'a, T> {
    pub fn new(
        backend: Dense<T>,
        structure: Structure<T>,
        options: ProofOptions,
        request: Request<'a>,
    ) -> Self {
        Self { backend, structure, options, request, exact_budget: None, exact_point: None }
    }

    pub fn into_structure(self) -> Structure<T> {
        self.structure
    }

    /// Whether exact arithmetic comes first even at a simple root, since it then proves that the
    /// point itself is the root.
    fn is_exact_first(&self) -> bool {
        self.structure.exact_point.is_some() && self.options.strongest == Claim::Exact
    }

    /// Rump's test alone proves a simple root, and needs no fractions.
    pub fn by_rump(&mut self) -> Result<Answer<Certificate>> {
        if !self.structure.is_regular() || self.is_exact_first() {
            return declined(
                "the root is not a simple one of a square system, or is known exactly",
            );
        }
        self.rump(None)
    }

    /// The same for a simple root that is known exactly, where exact arithmetic has given no proof.
    pub fn by_rump_at_exact_point(&mut self) -> Result<Answer<Certificate>> {
        if !self.structure.is_regular() || !self.is_exact_first() {
            return declined("the root is not a simple one that is known exactly");
        }
        self.rump(None)
    }

    pub fn by_bounds(&mut self) -> Result<Answer<Certificate>> {
        if !self.options.tries_bounds || self.options.strongest < Claim::Exact {
            return declined("it has been tried, or is not asked for");
        }
        let (structure, Request { context, control, .. }) = (&self.structure, self.request);
        let (system, multiplicity) = (structure.system(), structure.multiplicity());
        let field = structure.long_point.as_ref().map(|point| context.fields.at(system, point));
        let Some((field, digits)) =
            field.as_deref().and_then(OnceCell::get).zip(structure.shown_digits())
        else {
            return self.at_exact_point(&|system, statement, facts, control| {
                by_bounds(system, statement, multiplicity, facts, control)
            });
        };
        match by_bounds_in_field(system, field, multiplicity, digits, control)? {
            Some(certificate) => Ok(Answer::Found(certificate)),
            None => declined("it gives no proof within its budget"),
        }
    }

    pub fn by_rational_ring(&mut self) -> Result<Answer<Certificate>> {
        if !self.options.tries_rational_ring {
            return declined("it has been tried");
        }
        let exact_roots = &self.request.context.exact_roots;
        self.at_exact_point(&|system, statement, facts, control| {
            match by_rational_ring(system, statement, facts, exact_roots, control) {
                // The fractions are a guess, and a curve through them need not come near the user's root.
                Err(Error::NotIsolated { .. }) => Err(Error::undecided(
                    "exact arithmetic finds no isolated root where floats do; use a higher precision",
                )),
                certificate => certificate.map(Some),
            }
        })
    }

    pub fn by_algebraic_ring(&mut self) -> Result<Answer<Certificate>> {
        let is_wanted = self.options.strongest == Claim::Exact && self.options.seeks_field;
        let Some(digits) = self.structure.shown_digits().filter(|_| is_wanted) else {
            return declined("no number field is sought");
        };
        if self.exact_point()?.is_some() {
            return declined("the root needs no number field");
        }
        let (budget, Request { context, control, .. }) = (self.exact_budget(), self.request);
        let prove =
            |budget: &Control| prove_algebraic(Seed::of(&self.structure, context)?, digits, budget);
        let Some((certificate, point)) = control.attempt_within(&budget, prove)?.flatten() else {
            return declined("no number field is found for the root");
        };
        self.structure.ring.center = self.backend.arithmetic.convert(&point)?;
        self.structure.long_point = Some(point);
        Ok(Answer::Found(certificate))
    }

    pub fn by_nearby_ring(&mut self) -> Result<Answer<Certificate>> {
        if self.options.strongest < Claim::Nearby {
            return declined("the claim `nearby` is not asked for");
        }
        let Self { backend, ref structure, request, .. } = *self;
        let prove = |control: &Control| {
            let Some(table) = commuting_table(backend, structure, control)? else {
                return Ok(None);
            };
            let witness = Witness::ring(structure.exact_coordinates()?, &table);
            witness.require_readable(control)?;
            let statement = at_point(witness, structure.reported_point(), structure.shown_digits());
            proved(check_in_enclosures(structure, statement, Request { control, ..request })?)
                .map(Some)
        };
        match request.control.attempt(prove)?.flatten() {
            Some(certificate) => Ok(Answer::Found(certificate)),
            None => declined("no exactly commuting table is found"),
        }
    }

    pub fn by_deflation(&mut self) -> Result<Answer<Certificate>> {
        if self.structure.is_regular() {
            return declined("a simple root of a square system needs no deflation");
        }
        match Deflation::new(self.backend, &self.structure, None, self.request.control)? {
            Some(deflation) => self.rump(Some(&deflation)),
            None => declined("the deflated system has no full rank"),
        }
    }

    fn exact_budget(&mut self) -> Control<'a> {
        *self.exact_budget.get_or_insert_with(|| self.request.control.for_attempt())
    }

    fn exact_point(&mut self) -> Result<Option<Vec<Number>>> {
        if self.exact_point.is_none() {
            let (budget, Request { context, control, .. }) = (self.exact_budget(), self.request);
            let may_refine = self.options.seeks_long_fractions;
            let find =
                |budget: &Control| rational_root(&self.structure, may_refine, context, budget);
            self.exact_point = Some(control.attempt_within(&budget, find)?.flatten());
        }
        Ok(self.exact_point.clone().flatten())
    }

    /// Runs a proof at the root's exact coordinates, if it has any.
    #[inline(never)]
    fn at_exact_point(&mut self, prove: ExactProof) -> Result<Answer<Certificate>> {
        if self.options.strongest < Claim::Exact {
            return declined("the claim `exact` is not asked for");
        }
        let Some(point) = self.exact_point()? else { return declined("the root is not rational") };
        let (budget, Request { context, control, .. }) = (self.exact_budget(), self.request);
        let (digits, structure) = (self.structure.shown_digits(), &mut self.structure);
        let reported = reported_exact_point(&point, digits);
        let statement = at_point(Witness::Root { point: point.clone() }, reported, digits);
        let prove =
            |budget: &Control| prove(structure.system(), &statement, &context.facts, budget);
        let Some(certificate) = control.attempt_within(&budget, prove)?.flatten() else {
            return declined("it gives no proof within its budget");
        };
        if certificate.hilbert() == structure.hilbert() {
            structure.ring.center = self.backend.arithmetic.convert(&point)?;
            structure.exact_point = Some(point);
            Ok(Answer::Found(certificate))
        } else if structure.exact_point.is_none() {
            declined("the fractions are another root, such as one member of a cluster")
        } else {
            let message =
                "exact arithmetic finds another structure at the point; use a higher precision";
            Err(Error::Undecided {
                candidates: vec![certificate.hilbert(), structure.hilbert()],
                message: message.into(),
            })
        }
    }

    /// Rump's test on the deflated system, or on the input if there is no deflation. The boxes grow until one passes.
    #[inline(never)]
    fn rump(&self, deflation: Option<&Deflation>) -> Result<Answer<Certificate>> {
        let Self { ref structure, request, .. } = *self;
        let (system, n) = (structure.system(), structure.point().len());
        let (center, point) = (exact_values(structure.point())?, structure.reported_point());
        let (excess, digits) = (self.backend.arithmetic.excess_bits(), structure.shown_digits());
        let is_complex = imaginary_unit::<T>().is_some();
        let margin = if system.has_intervals() { Margin::Tight } else { Margin::Ample };
        let certificate = inflate(&self.least_radii(deflation), margin, |radii| {
            let around = |(x, &radius): (&Number, &f64)| {
                side(x, exact_radius(radius, excess), is_complex, digits)
            };
            let sides = center.iter().zip(radii).map(around).gather();
            let radii: Vec<f64> =
                radii[n..].iter().map(|&radius| stored_radius(radius, excess)).gather();
            let witness = match deflation {
                Some(deflation) => Witness::rump(system, deflation, &radii)?,
                None => Witness::of_input(center.clone()),
            };
            request.control.check_time()?;
            check_in_enclosures(
                structure,
                Statement { witness, sides, point: point.clone() },
                request,
            )
        })?;
        certificate.map_or_else(
            || declined("Rump's test passes on no box"),
            |found| Ok(Answer::Found(found)),
        )
    }

    /// The radii that ε-inflation starts from: for the coordinates, and then for the ε of a deflation.
    fn least_radii(&self, deflation: Option<&Deflation>) -> Vec<f64> {
        let (arithmetic, units) = (self.backend.arithmetic, &self.structure.units);
        let coordinate = |(x, &unit): (&T, &i32)| {
            let size = x.magnitude().max(times_power_of_two(1f64, unit.into()));
            shortened(least_radius(arithmetic, 8.0 * size))
        };
        let mut least: Vec<f64> =
            self.structure.point().iter().zip(&units.variables).map(coordinate).gather();
        if let Some(deflation) = deflation {
            let (basis, parameters) = (deflation.basis(), deflation.parameters());
            for row in (0..parameters.len()).filter(|&row| parameters[row].is_some()) {
                let unit = i64::from(units.equations[row / basis.len()])
                    - units.of(&basis[row % basis.len()]);
                least.push(times_power_of_two(least_radius(arithmetic, 1.0).powf(0.75), unit));
            }
        }
        least
    }
}

type ExactProof<'a> =
    &'a dyn Fn(&System, &Statement, &Facts, &Control) -> Result<Option<Certificate>>;

/// The statement that the root is at the witness's point, which is reported as `point`.
fn at_point(witness: Witness<Number>, point: Vec<Number>, digits: Option<usize>) -> Statement {
    let sides = witness.point().iter().map(|x| side(x, Rational::zero(), false, digits)).gather();
    Statement { witness, sides, point }
}

/// The box around a coordinate, rounded outward to the digits that are shown.
pub(super) fn side(x: &Number, radius: Rational, is_complex: bool, digits: Option<usize>) -> Side {
    let [re, im] = x.ranges_to(digits.map_or(0, bits_for));
    let widened = |part: Range, radius: &Rational| {
        if radius.is_zero() && part.is_zero() {
            return part;
        }
        let part = Range { lo: &part.lo - radius, hi: &part.hi + radius };
        digits.map(|digits| part.rounded(digits)).unwrap_or(part)
    };
    [widened(re, &radius), widened(im, &if is_complex { radius } else { Rational::zero() })]
}

/// The exact value of a radius that is scaled as in [`Outcome::Needs`](crate::kernel::Outcome::Needs).
fn exact_radius(radius: f64, excess_bits: i64) -> Rational {
    match excess_bits {
        0 => Rational::from_f64(radius),
        excess => Rational::from_f64(radius) * Rational::power_of_two(-excess as isize),
    }
}

/// A radius cut to five bits. The ends of a box then need no more digits than its centre, and are
/// quick to write in decimals.
fn shortened(radius: f64) -> f64 {
    const CUT: u32 = f64::MANTISSA_DIGITS - 5;
    if radius.is_normal() { f64::from_bits(radius.to_bits() >> CUT << CUT) } else { radius }
}

/// The radius of an ε as the float that a witness stores. The equations are linear in ε, so a
/// larger radius does not widen the box.
fn stored_radius(radius: f64, excess_bits: i64) -> f64 {
    match excess_bits {
        0 => radius,
        excess => times_power_of_two(radius, -excess).max(f64::MIN_POSITIVE.sqrt()),
    }
}
