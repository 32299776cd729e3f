//! Witnesses for the claim `exact`: the root in fractions or algebraic numbers, and its local ring.

use num_traits::Zero;

use crate::kernel::{
    Certificate, CheckedRing, Embedding, ExactRing, Side, Statement, Witness, check_algebraic,
    check_algebraic_without_table, check_at_branch_point, check_exact, check_without_table,
    hilbert_of_regular_cone,
};
use crate::linalg::{Dense, Exact};
use crate::local::{ExactRoots, Facts, Ranks, Reach, Table, integrate};
use crate::runtime::Control;
use crate::scalar::{Algebraic, Number, Range, Rational, Scalar, bits_for, in_decimals};
use crate::search::{AlgebraicGuess, Seed, algebraic_root};
use crate::system::{Germ, System, Units};
use crate::{Error, Result};

/// The search for a number field gets one of this many parts of an attempt's work, since most
/// searches that fail use their whole budget.
const SHARE_FOR_A_FIELD: u64 = 2;

fn no_root() -> Error {
    Error::Rejected("the point is not exactly a root".into())
}

/// Proves a saved statement whose witness is an exact or an algebraic point, with a root of this multiplicity. The witness
/// holds no ring, so unless bounds suffice, the ring is computed here by integration and then checked.
pub(crate) fn check_at_exact_root(
    system: &System,
    statement: Statement,
    multiplicity: usize,
    tries_bounds: bool,
    control: &Control,
) -> Result<Certificate> {
    statement.require_shape(system)?;
    if let Witness::Algebraic(witness) = &statement.witness {
        let embedding = Embedding::new(witness, control)?;
        return in_field(system, statement, &embedding, multiplicity, tries_bounds, control);
    }
    if let Some(certificate) = check_at_branch_point(system, &statement, control)? {
        return Ok(certificate);
    }
    let facts = &Facts::default();
    if tries_bounds
        && let Some(certificate) = by_bounds(system, &statement, multiplicity, facts, control)?
    {
        return Ok(certificate);
    }
    by_rational_ring(system, &statement, facts, &ExactRoots::default(), control)
}

/// The proof that needs no table, for a root of this multiplicity.
pub(super) fn by_bounds(
    system: &System,
    statement: &Statement,
    multiplicity: usize,
    facts: &Facts,
    control: &Control,
) -> Result<Option<Certificate>> {
    without_table(control, &|budget| {
        check_without_table(system, statement, multiplicity, facts, budget)
    })
}

/// A proof by bounds gets half of an attempt's work, which leaves the other half for the table.
fn without_table(
    control: &Control,
    check: &dyn Fn(&Control) -> Result<Option<Certificate>>,
) -> Result<Option<Certificate>> {
    Ok(control.attempt_within(&control.for_share_of_attempt(2), check)?.flatten())
}

/// The proof from the local ring at the witness's point: its image modulo a prime where that is
/// enough, and else the ring itself.
pub(super) fn by_rational_ring(
    system: &System,
    statement: &Statement,
    facts: &Facts,
    exact_roots: &ExactRoots,
    control: &Control,
) -> Result<Certificate> {
    let point = statement.witness.point();
    let root = exact_roots.at(system, point, control)?.ok_or_else(no_root)?;
    let check = |ring: ExactRing| check_exact(system, statement.clone(), &ring, facts, control);

    let image = root.image_dual(control)?;
    if let Some(image) = image.as_ref().filter(|image| image.is_complete)
        && hilbert_of_regular_cone(
            &facts.exact_taylor(system, point, image.table.staircase.depth() + 1, control)?,
            control,
        ) == Some(image.hilbert())
    {
        return check(ExactRing::Image(image.table.clone()));
    }
    match root.lifted(image, control)?.map(|dual| check(ExactRing::Whole(dual.table))) {
        // After an unlucky prime, the ring is computed again in exact arithmetic, which costs only time.
        None | Some(Err(Error::Rejected(_))) => {
            check(ExactRing::Whole(root.whole_dual(control)?.table))
        }
        Some(checked) => checked,
    }
}

/// The proof at an algebraic point: by bounds if they are tried and meet, and else from the ring.
fn in_field(
    system: &System,
    statement: Statement,
    point: &Embedding,
    multiplicity: usize,
    tries_bounds: bool,
    control: &Control,
) -> Result<Certificate> {
    let check = |budget: &Control| {
        check_algebraic_without_table(system, &statement, point, multiplicity, budget)
    };
    if tries_bounds && let Some(certificate) = without_table(control, &check)? {
        return Ok(certificate);
    }
    let proposed = proposed_table(system, point, multiplicity, control)?;
    check_algebraic(system, statement, point, &proposed, control)
}

fn proposed_table(
    system: &System,
    point: &Embedding,
    multiplicity: usize,
    control: &Control,
) -> Result<Table<Algebraic>> {
    let germ = Germ::new(1, |order| point.taylor(system, order))?;
    if !germ.first().values().iter().all(Zero::is_zero) {
        return Err(no_root());
    }
    let reach = Reach::multiplicity(multiplicity.min(control.limits.multiplicity));
    let dual = integrate(Dense::of::<Exact>(), &germ, Ranks::Below(0.0), reach, control);
    point.require_inverses()?;
    Ok(dual?.table)
}

/// The local ring of a system at an algebraic point, proved. If a Hilbert function is given, it
/// fails unless the ring has it.
pub(crate) fn algebraic_ring<'a>(
    system: &'a System,
    point: &'a Embedding,
    hilbert: Option<&[usize]>,
    control: &Control,
) -> Result<CheckedRing<'a, Algebraic>> {
    let most = hilbert.map_or(system.bezout_bound(), |hilbert| hilbert.iter().sum());
    let proposed = proposed_table(system, point, most, control)?;
    let ring = point.check_ring(system, &proposed, control)?;
    hilbert.is_none_or(|hilbert| ring.hilbert() == hilbert).then_some(ring).ok_or_else(another_root)
}

fn another_root() -> Error {
    Error::Rejected("the root there is not the one that was found".into())
}

/// An algebraic point that is a candidate for a root.
pub(crate) struct AlgebraicRoot {
    pub embedding: Embedding,
    /// A box around it, rounded to the digits that are shown. `point` has more digits.
    sides: Vec<Side>,
    pub point: Vec<Number>,
}

/// Runs a job at each algebraic point that is reconstructed from the root, until one is not rejected.
pub(crate) fn with_algebraic_root<R>(
    seed: Seed,
    digits: usize,
    control: &Control,
    job: &dyn Fn(AlgebraicRoot) -> Result<R>,
) -> Result<Option<R>> {
    let (known, units) = (seed.exact_point, seed.units);
    let run = |guess: &AlgebraicGuess| {
        let embedding = guess.embedded(control)?;
        if known.is_some_and(|point| !embedding.is_at(point)) {
            return Err(another_root());
        }
        let (sides, point) = shown(&embedding.enclosure(bits_for(digits))?, digits, units);
        job(AlgebraicRoot { embedding, sides, point })
    };
    let accept = |guess: AlgebraicGuess| match run(&guess) {
        Err(Error::Rejected(reason)) => {
            log::debug!("a field of degree {} is rejected: {reason}", guess.polynomial.len() - 1);
            Ok(None)
        }
        done => done.map(Some),
    };
    algebraic_root(seed, &control.for_share_of_attempt(SHARE_FOR_A_FIELD), &accept)
}

/// The certificate at the algebraic point that is reconstructed from a root, and that point to more than these digits.
pub(super) fn prove_algebraic(
    seed: Seed,
    digits: usize,
    control: &Control,
) -> Result<Option<(Certificate, Vec<Number>)>> {
    let (system, hilbert, tries_bounds) =
        (seed.system, seed.hilbert.clone(), seed.context.takes_shortcuts);
    with_algebraic_root(seed, digits, control, &|AlgebraicRoot { embedding, sides, point }| {
        let statement = algebraic_statement(&embedding, sides, &point, digits, control)?;
        let certificate =
            in_field(system, statement, &embedding, hilbert.iter().sum(), tries_bounds, control)?;
        (certificate.hilbert() == hilbert).then_some((certificate, point)).ok_or_else(another_root)
    })
}

/// The proof by bounds at a known algebraic point, for a root of this multiplicity.
pub(super) fn by_bounds_in_field(
    system: &System,
    embedding: &Embedding,
    multiplicity: usize,
    digits: usize,
    control: &Control,
) -> Result<Option<Certificate>> {
    let (sides, point) =
        shown(&embedding.enclosure(bits_for(digits))?, digits, &Units::none(system));
    let statement = algebraic_statement(embedding, sides, &point, digits, control)?;
    without_table(control, &|budget| {
        check_algebraic_without_table(system, &statement, embedding, multiplicity, budget)
    })
}

fn algebraic_statement(
    embedding: &Embedding,
    sides: Vec<Side>,
    point: &[Number],
    digits: usize,
    control: &Control,
) -> Result<Statement> {
    let witness = Witness::Algebraic(embedding.witness().clone());
    witness.require_readable(control)?;
    Ok(Statement { witness, sides, point: in_decimals(point, Some(digits)) })
}

/// A box with these digits around an enclosure, and a point in it. A part that may be zero is shown as zero.
fn shown(enclosure: &[Number], digits: usize, units: &Units) -> (Vec<Side>, Vec<Number>) {
    let coordinate = |(x, &unit): (&Number, &i32)| {
        let size = if x.contains(&Number::zero()) { unit.into() } else { x.log2_magnitude() };
        let least = Rational::power_of_two(size as isize - bits_for(digits) as isize);
        let [re, im] = x.ranges().map(|part| match part.contains(&Range::default()) {
            true if !part.is_zero() => (Range::around(&Rational::zero(), &least), Rational::zero()),
            _ => (part.clone(), part.midpoint()),
        });
        ([re.0.rounded(digits), im.0.rounded(digits)], Number::complex(re.1.into(), im.1.into()))
    };
    enclosure.iter().zip(&units.variables).map(coordinate).unzip()
}
