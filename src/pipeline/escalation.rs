//! The proof under `Auto`: at the lowest level of precision that can give one, and at higher levels while it is weak.

use log::debug;
use num_traits::Zero;

use super::routes::first_proof;
use crate::kernel::Claim;
use crate::local::{Structure, widened};
use crate::precision::{DD_BITS, Job, LevelScalar, Widest, next_level, run_at};
use crate::prove::{ProofOptions, Root, with_count};
use crate::runtime::Control;
use crate::scalar::{Arithmetic, Number, RANK_BITS, log2_largest};
use crate::search::{Request, SMALL, at_level};
use crate::{Error, Result};

/// Rounding in `f64` explains no larger perturbation, unless the basis is ill conditioned.
const TIGHT_PERTURBATION: f64 = 1e-10;

/// A count that failed is tried again if a finer proof has this share of the perturbation, or less.
const NEARER: f64 = 0.1;

/// If nobody asked for it, that try gets this part of an attempt's work, so that failing does not take twice as long.
const SECOND_COUNT: u64 = 10;

/// The strongest proof that is worth its work, with its count.
pub(super) fn prove_on_ladder(
    structure: &Structure<Widest>,
    options: ProofOptions,
    request: Request,
) -> Proof {
    let Request { context, control, .. } = request;
    let prove_at = |bits, options| {
        run_at(bits, is_real(structure), ProofAtLevel { structure, options, request })
    };
    let needs_floats = structure.exact_point.is_none() || options.strongest < Claim::Exact;
    let mut bits = if needs_floats { working_bits(structure) } else { structure.bits };
    let mut best = prove_at(bits, options);

    // The search for a field sets its own precision, so a second one would find no more.
    let options = ProofOptions { seeks_field: false, ..options };
    while let Some(next) =
        next_level(bits).filter(|_| is_worth_more_bits(&best, bits, structure, options, request))
    {
        debug!("the proof in {bits} bits is weak or fails");
        bits = next;
        let finer = prove_at(bits, options);
        // Of two equal claims, the finer one has the smaller perturbation.
        best = if finer.is_ok() {
            stronger(finer, best, control)?
        } else {
            stronger(best, finer, control)?
        };
    }

    let budget = options.for_count(control);
    let root = with_count(best?, options, &context.backends, &budget)?;
    let may_gain =
        bits < DD_BITS && root.multiplicity() <= SMALL && !root.certificate.is_centered();
    if !may_gain || !options.lacks_count(&root.certificate) {
        return Ok(root);
    }

    // The count has its own precision, so a finer proof helps it only by a smaller perturbation.
    let is_nearer = |finer: &Root<Widest>| {
        let [coarse, fine] = [&root, finer].map(|root| root.certificate.perturbation().to_f64());
        finer.certificate.claim() >= root.certificate.claim() && fine <= NEARER * coarse
    };
    let budget = if options.isolate { budget } else { budget.for_share_of_attempt(SECOND_COUNT) };
    let finer = match prove_at(DD_BITS, options) {
        Ok(finer) if is_nearer(&finer) => with_count(finer, options, &context.backends, &budget),
        Ok(_) => return Ok(root),
        failure => failure,
    };
    stronger(Ok(root), finer, control)?
}

struct ProofAtLevel<'a> {
    structure: &'a Structure<Widest>,
    options: ProofOptions,
    request: Request<'a>,
}

impl<T: LevelScalar> Job<T> for ProofAtLevel<'_> {
    type Output = Proof;

    fn run(self, arithmetic: Arithmetic<T>) -> Proof {
        let Self { structure, options, request } = self;
        let structure = at_level(arithmetic, structure, request.context, request.control)?;
        Ok(first_proof(request.context.backend(arithmetic), structure, options, request)?
            .map(widened))
    }
}

/// Whether the system and the root are real.
pub(super) fn is_real(structure: &Structure<Widest>) -> bool {
    structure.system().is_real()
        && match structure.exact_point.as_ref().or(structure.long_point.as_ref()) {
            Some(point) => point.iter().all(Number::is_real),
            None => structure.point().iter().all(|x| x.im.is_zero()),
        }
}

/// The lowest level of precision at which a plain Taylor shift keeps half its digits, and stays in range.
pub(super) fn working_bits(structure: &Structure<Widest>) -> usize {
    let exponents = f64::MIN_EXP..f64::MAX_EXP;
    let is_in_range = structure.units.equations.iter().all(|unit| exponents.contains(unit))
        && log2_largest(structure.system().coefficients()) < f64::from(f64::MAX_EXP);
    let mut levels = std::iter::successors(Some(structure.bits), |&bits| next_level(bits));
    levels
        .find(|&bits| 2 * structure.lost_bits <= bits && (is_in_range || bits > DD_BITS))
        .unwrap_or(RANK_BITS + structure.lost_bits)
}

pub(super) type Proof = Result<Root<Widest>>;

/// The first of two proofs, unless the second is stronger. Fails if the call has been stopped.
pub(super) fn stronger(first: Proof, second: Proof, control: &Control) -> Result<Proof> {
    match &second {
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        Err(_) => control.check_time()?,
        Ok(_) => {}
    }
    let strength = |proof: &Proof| {
        proof
            .as_ref()
            .ok()
            .map(|root| (root.certificate.claim(), root.certificate.isolation().is_some()))
    };
    Ok(if strength(&second) > strength(&first) { second } else { first })
}

/// Whether a proof falls short of what such a root usually gets.
pub(super) fn is_weak(proof: &Proof, options: ProofOptions) -> bool {
    let Ok(Root { structure, certificate, .. }) = proof else {
        return matches!(proof, Err(Error::Undecided { .. }));
    };
    let usual =
        if structure.is_regular() { Claim::Exact } else { options.strongest.min(Claim::Nearby) };
    certificate.claim() < usual
}

fn is_worth_more_bits(
    proof: &Proof,
    bits: usize,
    structure: &Structure<Widest>,
    options: ProofOptions,
    request: Request,
) -> bool {
    let (is_small, is_weak) = (structure.multiplicity() <= SMALL, is_weak(proof, options));
    let Ok(Root { certificate, .. }) = proof else {
        return is_weak && (is_small || bits < DD_BITS);
    };
    let is_far =
        request.tolerance.is_none() && certificate.perturbation().to_f64() > TIGHT_PERTURBATION;
    is_small && ((is_weak && bits < DD_BITS) || (is_far && (bits < DD_BITS || !structure.is_loose)))
}
