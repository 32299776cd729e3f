//! The strongest claim that a root gets.

use super::checker::checker;
use super::exact::{check_at_exact_root, prove_algebraic, without_table};
use super::nearby::commuting_table;
use super::root::Root;
use crate::deflate::Deflation;
use crate::kernel::{
    Certificate, Claim, Margin, Side, Statement, Witness, inflate, least_radius, proved,
};
use crate::linalg::Dense;
use crate::local::Structure;
use crate::runtime::{Control, Gather, Progress};
use crate::scalar::{
    Number, Precision, Range, Rational, bits_for, convert, exact_values, excess_bits,
    imaginary_unit, times_power_of_two,
};
use crate::search::{Seed, rational_root};
use crate::{Error, Result};

/// What a proof should try for.
#[derive(Clone, Copy)]
pub(crate) struct ProofOptions {
    pub strongest: Claim,
    /// Whether the count is asked for. If not, it is tried where the claim is not `exact`.
    pub isolate: bool,
    /// Whether an algebraic root is looked for.
    pub seeks_field: bool,
}

impl ProofOptions {
    /// The budget for a root's count. One that nobody asked for gets half of an attempt's work.
    pub fn for_count<'a>(&self, control: &Control<'a>) -> Control<'a> {
        control.for_share_of_attempt(if self.isolate { 1 } else { 2 })
    }

    pub fn lacks_count(&self, certificate: &Certificate) -> bool {
        let is_due = certificate.claim() != Claim::Exact && certificate.system().is_square();
        (self.isolate || is_due) && certificate.isolation().is_none()
    }
}

/// The strongest claim that is wished for and can be proved within the budget.
#[inline(never)]
pub(crate) fn prove<T: Precision>(
    backend: Dense<T>,
    mut structure: Structure<T>,
    wishes: ProofOptions,
    control: &Control,
) -> Result<Root<T>> {
    let Some(certificate) = strongest_proof(backend, &mut structure, wishes, control)? else {
        let message = format!(
            "multiplicity {} was found, but no proof passes in {}; a higher precision may help",
            structure.multiplicity(),
            T::NAME
        );
        return Err(Error::Undecided { candidates: vec![structure.hilbert()], message });
    };
    Ok(Root { structure, certificate, isolation_failure: None })
}

/// The claim `exact` at an exact root, if its proof needs no table.
pub(crate) fn prove_without_table<T: Precision>(
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Certificate>> {
    control.report(Progress::Proving)?;
    let statement = at_point(structure, Witness::Root { point: structure.exact_coordinates()? });
    let certificate = without_table(structure.system(), &statement, control)?;
    Ok(certificate.filter(|certificate| certificate.hilbert() == structure.hilbert()))
}

/// A proof at an exact root moves the structure to that root.
#[inline(never)]
fn strongest_proof<T: Precision>(
    backend: Dense<T>,
    structure: &mut Structure<T>,
    wishes: ProofOptions,
    control: &Control,
) -> Result<Option<Certificate>> {
    let mut routes = vec![Claim::Exact, Claim::Nearby, Claim::Deflated];
    routes.retain(|&claim| claim <= wishes.strongest);
    if structure.is_regular() {
        // Rump's test alone proves a simple root, and needs no fractions.
        routes.insert(usize::from(structure.exact_point.is_some()), Claim::Deflated);
        routes.dedup();
    }
    for route in routes {
        control.report(Progress::Proving)?;
        let attempt = match route {
            Claim::Exact => control
                .attempt(|control| prove_exact(structure, wishes, control))
                .map(Option::flatten),
            Claim::Nearby => control
                .attempt(|control| prove_nearby(backend, structure, control))
                .map(Option::flatten),
            Claim::Deflated => prove_deflated(backend, structure, control),
        };
        match attempt {
            Ok(None) => log::debug!("no witness is found for the claim `{route}`"),
            Err(Error::Rejected(reason)) => log::debug!("the claim `{route}` falls: {reason}"),
            done => return done,
        }
    }
    Ok(None)
}

/// The box around a coordinate, rounded outward to the digits that are shown.
/// The radius is counted as in [`Outcome::Needs`](crate::certify::check::Outcome::Needs).
#[inline(never)]
fn side<T: Precision>(structure: &Structure<T>, x: &Number, radius: f64) -> Side {
    let is_complex = radius > 0.0 && imaginary_unit::<T>().is_some();
    let digits = structure.shown_digits();
    let [re, im] = x.ranges_to(digits.map_or(0, bits_for));
    let widened = |part: Range, radius: f64| {
        if radius == 0.0 && part.is_zero() {
            return part;
        }
        let radius = match excess_bits::<T>() {
            0 => Rational::from_f64(radius),
            excess => Rational::from_f64(radius) * Rational::power_of_two(-excess as isize),
        };
        let part = Range { lo: &part.lo - &radius, hi: &part.hi + &radius };
        digits.map(|digits| part.rounded(digits)).unwrap_or(part)
    };
    [widened(re, radius), widened(im, if is_complex { radius } else { 0.0 })]
}

/// That the root is at the witness's point.
fn at_point<T: Precision>(structure: &Structure<T>, witness: Witness<Number>) -> Statement {
    let sides = witness.point().iter().map(|x| side(structure, x, 0.0)).gather();
    Statement { witness, sides, point: structure.reported_point() }
}

#[inline(never)]
fn prove_exact<T: Precision>(
    structure: &mut Structure<T>,
    wishes: ProofOptions,
    control: &Control,
) -> Result<Option<Certificate>> {
    if let Some(point) = rational_root(structure, control)? {
        return prove_rational(structure, point, control);
    }
    let Some(digits) = structure.shown_digits().filter(|_| wishes.seeks_field) else {
        return Ok(None);
    };
    let Some((certificate, point)) = prove_algebraic(Seed::of(structure)?, digits, control)? else {
        return Ok(None);
    };
    structure.ring.center = convert(&point)?;
    structure.long_point = Some(point);
    Ok(Some(certificate))
}

#[inline(never)]
fn prove_rational<T: Precision>(
    structure: &mut Structure<T>,
    point: Vec<Number>,
    control: &Control,
) -> Result<Option<Certificate>> {
    let moved = structure.clone().at_exact_point(point.clone())?;
    let statement = at_point(&moved, Witness::Root { point });
    let certificate = match check_at_exact_root(moved.system(), statement, usize::MAX, control) {
        // The fractions are a guess, and a curve through them need not come near the user's root.
        Err(Error::NotIsolated { .. }) => {
            return Err(Error::undecided(
                "exact arithmetic finds no isolated root where floats do; use a higher precision",
            ));
        }
        certificate => certificate?,
    };
    if certificate.hilbert() != structure.hilbert() && structure.exact_point.is_some() {
        let message =
            "exact arithmetic finds another structure at the point; use a higher precision".into();
        return Err(Error::Undecided {
            candidates: vec![certificate.hilbert(), structure.hilbert()],
            message,
        });
    }
    // The centre of a cluster may be one of its members.
    if certificate.hilbert() != structure.hilbert() {
        return Ok(None);
    }
    *structure = moved;
    Ok(Some(certificate))
}

fn prove_nearby<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Certificate>> {
    let Some(table) = commuting_table(backend, structure, control)? else { return Ok(None) };
    let witness = Witness::ring(structure.exact_coordinates()?, &table);
    witness.require_readable(control)?;
    proved(checker::<T>()(structure.system(), at_point(structure, witness), control)?).map(Some)
}

#[inline(never)]
fn prove_deflated<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Certificate>> {
    let (system, units, n) = (structure.system(), &structure.units, structure.point().len());
    let coordinate = |(x, &unit): (&T, &i32)| {
        shortened(least_radius::<T>(8.0 * x.magnitude().max(times_power_of_two(1f64, unit.into()))))
    };
    let mut least: Vec<f64> =
        structure.point().iter().zip(&units.variables).map(coordinate).gather();
    // A simple root of a square system needs no deflation.
    let mut deflation = None;
    if !structure.is_regular() {
        let Some(found) = Deflation::new(backend, structure, None, control)? else {
            return Ok(None);
        };
        let basis = found.basis();
        for (row, _) in
            found.parameters().iter().enumerate().filter(|(_, unknown)| unknown.is_some())
        {
            let unit =
                i64::from(units.equations[row / basis.len()]) - units.of(&basis[row % basis.len()]);
            least.push(times_power_of_two(least_radius::<T>(1.0).powf(0.75), unit));
        }
        deflation = Some(found);
    }
    let (center, point) = (exact_values(structure.point())?, structure.reported_point());
    let margin = if system.has_intervals() { Margin::Tight } else { Margin::Ample };
    inflate(&least, margin, |radii| {
        let sides =
            center.iter().zip(radii).map(|(x, &radius)| side(structure, x, radius)).gather();
        let radii: Vec<f64> = radii[n..].iter().map(|&radius| stored_radius::<T>(radius)).gather();
        let witness = match &deflation {
            Some(deflation) => Witness::rump(system, deflation, &radii)?,
            None => Witness::of_input(center.clone()),
        };
        control.check_time()?;
        checker::<T>()(system, Statement { witness, sides, point: point.clone() }, control)
    })
}

/// A radius cut to five bits. The ends of a box are then no longer than its centre, and quick to write in decimals.
fn shortened(radius: f64) -> f64 {
    const CUT: u32 = f64::MANTISSA_DIGITS - 5;
    if radius.is_normal() { f64::from_bits(radius.to_bits() >> CUT << CUT) } else { radius }
}

/// A witness stores the radii of ε as floats. The equations are linear in ε, so a wide one costs the box nothing.
fn stored_radius<T: Precision>(radius: f64) -> f64 {
    match excess_bits::<T>() {
        0 => radius,
        excess => times_power_of_two(radius, -excess).max(f64::MIN_POSITIVE.sqrt()),
    }
}
