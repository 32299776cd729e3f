//! The search for the strongest witness. Nothing here is trusted: each goes through `checks`.

use super::checker::Checker;
use super::checks::{Side, proved};
use super::rump::{Margin, inflate, least_radius};
use super::{Certificate, Claim, Root, Witness};
use crate::control::Control;
use crate::deflate::{Deflation, Structure};
use crate::dual::{Table, commuting_table_near, commuting_table_of_breadth_two, in_monomial_order};
use crate::gather::Gather;
use crate::linalg::Dense;
use crate::scalar::{
    Number, Precision, Range, Rational, Scalar, bits_for, excess_bits, times_power_of_two,
};
use crate::search::rational_root;
use crate::watch::{self, Progress};
use crate::{Error, Result};

/// The strongest claim up to `strongest` that can be proved within the budget, with the isolation if asked.
#[inline(never)]
pub(crate) fn prove<T: Precision>(
    backend: Dense<T>,
    mut structure: Structure<T>,
    strongest: Claim,
    isolate: bool,
    control: &Control,
) -> Result<Root<T>> {
    let Some(mut certificate) = strongest_proof(backend, &structure, strongest, control)? else {
        let message = format!(
            "multiplicity {} was found, but no proof passes in {}; a higher precision may help",
            structure.multiplicity(),
            T::NAME
        );
        return Err(Error::Undecided { candidates: vec![structure.hilbert()], message });
    };
    if let Witness::Root { point } = certificate.witness() {
        structure = structure.at_exact_point(point.clone())?;
    }
    let count = Checker::of::<T>().count;
    let isolation = isolate
        .then(|| count(&mut certificate, structure.reported_point(), &control.for_attempt()));
    let isolation_failure = match isolation {
        Some(Err(Error::Cancelled)) => return Err(Error::Cancelled),
        Some(Err(error)) => control.check_time().map(|()| Some(error.to_string()))?,
        _ => None,
    };
    Ok(Root { structure, certificate, isolation_failure })
}

#[inline(never)]
fn strongest_proof<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    strongest: Claim,
    control: &Control,
) -> Result<Option<Certificate>> {
    let mut routes = vec![Claim::Exact, Claim::Nearby, Claim::Deflated];
    routes.retain(|&claim| claim <= strongest);
    if structure.is_regular() {
        // Rump's test alone proves a simple root, and needs no fractions.
        routes.insert(usize::from(structure.exact_point.is_some()), Claim::Deflated);
        routes.dedup();
    }
    for route in routes {
        control.report(Progress::Proving)?;
        let attempt = match route {
            Claim::Exact => {
                control.attempt(|control| prove_exact(structure, control)).map(Option::flatten)
            }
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
/// The radius is counted as in [`Outcome::Needs`](super::rump::Outcome::Needs).
#[inline(never)]
fn side<T: Precision>(structure: &Structure<T>, x: &Number, radius: f64) -> Side {
    let is_complex = radius > 0.0 && T::from_number(&Number::i()).is_some();
    let digits = structure.shown_digits();
    let [re, im] = x.ranges_to(digits.map_or(0, bits_for));
    let widened = |part: Range, radius: f64| {
        let radius =
            Rational::from_f64(radius) * Rational::power_of_two(-excess_bits::<T>() as isize);
        let part = Range { lo: part.lo - radius.clone(), hi: part.hi + radius };
        digits.map_or_else(|| part.clone(), |digits| part.rounded(digits))
    };
    [widened(re, radius), widened(im, if is_complex { radius } else { 0.0 })]
}

fn check_at_point<T: Precision>(
    structure: &Structure<T>,
    witness: Witness<Number>,
    control: &Control,
) -> Result<Certificate> {
    let sides = witness.point().iter().map(|x| side(structure, x, 0.0)).gather();
    proved((Checker::of::<T>().attempt)(structure.system(), witness, sides, control)?)
}

#[inline(never)]
fn prove_exact<T: Precision>(
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Certificate>> {
    let Some(point) = rational_root(structure, control)? else { return Ok(None) };
    let certificate = match check_at_point(structure, Witness::Root { point }, control) {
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
    Ok(Some(certificate).filter(|certificate| certificate.hilbert() == structure.hilbert()))
}

fn prove_nearby<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Certificate>> {
    let Some(table) = commuting_table(backend, structure, control)? else { return Ok(None) };
    let witness = Witness::ring(structure.exact_coordinates()?, &table);
    // A certificate must be readable again within the limit on digits.
    let is_short = witness.numbers().all(|value| value.bits() / 3 <= control.limits.digits);
    is_short.then(|| check_at_point(structure, witness, control)).transpose()
}

/// An exactly commuting table near the numerical one, by the first route that finds one.
#[inline(never)]
fn commuting_table<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Table<Number>>> {
    let table = &structure.ring.table;
    let dropped = structure
        .orders()
        .iter()
        .filter_map(|order| order.dropped)
        .fold(structure.accuracy, f64::max);
    let noise = 10.0 * dropped * table.growth();
    let order_by_order =
        |round: &dyn Fn(Rational) -> Rational| match table.try_map(&|_, _, value| {
            Some(value.to_number().filter(|_| watch::check().is_ok())?.map_parts(round))
        }) {
            Some(near) => commuting_table_near(&near, (1e3 * noise).min(0.1), control),
            None => Ok(None),
        };
    let mut found = order_by_order(&|part| part)?;
    if found.is_none()
        && structure.breadth() == 2
        && let Some(ordered) = in_monomial_order(backend, table)
        && let Some(near) = ordered.try_map(&|_, _, value| value.to_number())
    {
        found = commuting_table_of_breadth_two(
            &near,
            T::significand_bits().max(f64::significand_bits()),
            control,
        )?;
    }
    // Rounding to short fractions keeps the coincidences that a special structure depends on.
    found.map_or_else(
        || order_by_order(&|part| part.simplest_within(&Rational::from_f64(noise))),
        |table| Ok(Some(table)),
    )
}

#[inline(never)]
fn prove_deflated<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Option<Certificate>> {
    let Some(deflation) = Deflation::new(backend, structure, -1.0, control)? else {
        return Ok(None);
    };
    let (system, units, basis, n) =
        (structure.system(), &structure.units, deflation.basis(), structure.point().len());
    let coordinate = |(x, &unit): (&T, &i32)| {
        least_radius::<T>(8.0 * x.magnitude().max(times_power_of_two(1f64, unit.into())))
    };
    let mut least: Vec<f64> =
        structure.point().iter().zip(&units.variables).map(coordinate).gather();
    for (row, _) in
        deflation.parameters().iter().enumerate().filter(|(_, unknown)| unknown.is_some())
    {
        let unit =
            i64::from(units.equations[row / basis.len()]) - units.of(&basis[row % basis.len()]);
        least.push(times_power_of_two(least_radius::<T>(1.0).powf(0.75), unit));
    }
    let margin = if system.has_intervals() { Margin::Tight } else { Margin::Ample };
    inflate(&least, margin, |radii| {
        control.check_time()?;
        let sides = deflation
            .center
            .iter()
            .zip(radii)
            .map(|(x, &radius)| side(structure, x, radius))
            .gather();
        let radii: Vec<f64> = radii[n..].iter().map(|&radius| stored_radius::<T>(radius)).gather();
        (Checker::of::<T>().attempt)(
            system,
            Witness::rump(system, &deflation, &radii)?,
            sides,
            control,
        )
    })
}

/// A witness stores the radii of ε as floats. The equations are linear in ε, so a wide one costs the box nothing.
fn stored_radius<T: Precision>(radius: f64) -> f64 {
    match excess_bits::<T>() {
        0 => radius,
        excess => times_power_of_two(radius, -excess).max(f64::MIN_POSITIVE.sqrt()),
    }
}
