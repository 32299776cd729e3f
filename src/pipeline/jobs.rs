//! The jobs that join the search to a proof or a deflation, for one scalar and for the ladder.

use log::debug;

use crate::analyzer::Settings;
use crate::deflate::Deflation;
use crate::kernel::Claim;
use crate::linalg::Dense;
use crate::local::Structure;
use crate::prove::{ProofOptions, Root, prove, with_count, with_proof_of_non_isolation};
use crate::runtime::Control;
use crate::scalar::{Precision, RANK_BITS, bits_for, epsilon, log2_largest};
use crate::search::{
    self, DD_BITS, GUARD_BITS, Job, Ladder, Request, Rung, SMALL, Seed, Widest, lost_in_refinement,
    next_rung, off_singularities, structure_at, unless_missed, widened,
};
use crate::solve::pulled_into_box;
use crate::{Error, Result};

/// Rounding in `f64` explains no larger perturbation, unless the basis is ill conditioned.
const TIGHT_PERTURBATION: f64 = 1e-10;

/// A count that failed is tried again if a finer proof has this share of the perturbation, or less.
const NEARER: f64 = 0.1;
/// If nobody asked for it, that try gets this part of an attempt's work, so that failing does not take twice as long.
const SECOND_COUNT: u64 = 10;

/// What the search found, with the digits that were asked for; or its failure, proved if it can be.
#[inline(never)]
pub(crate) fn finished<T: Precision>(
    found: Result<Structure<T>>,
    request: Request,
    digits: Option<usize>,
) -> Result<Structure<T>> {
    let Request { system, point, control, .. } = request;
    let found = found.map_err(|failure| unless_missed(failure, request));
    let structure = off_singularities(found, request)
        .map_err(|failure| with_proof_of_non_isolation(system, point, failure, control))?;
    let Some(digits) = digits else { return pulled_into_box(structure, request) };
    if structure.exact_point.is_some() {
        return Ok(Structure { wanted_digits: Some(digits), ..structure });
    }
    let finer = Ladder::builtin().polished(
        &Seed::of(&structure)?,
        bits_to_show(&structure, digits),
        control,
    )?;
    let long_point = Some(finer.ok_or_else(lost_in_refinement)?.exact_coordinates()?);
    Ok(Structure { long_point, wanted_digits: Some(digits), ..structure })
}

/// Enough for the digits, after what cancellation and the root's condition take.
#[inline(never)]
fn bits_to_show<T: Precision>(structure: &Structure<T>, digits: usize) -> usize {
    let condition = structure.accuracy.log2() + structure.bits.min(RANK_BITS) as f64;
    let smallest = structure
        .exact_coordinates()
        .unwrap_or_default()
        .into_iter()
        .zip(&structure.units.variables);
    let below_unit = smallest
        .map(|(x, &unit)| f64::from(unit) - crate::scalar::Scalar::log2_magnitude(&x))
        .filter(|bits| bits.is_finite());
    let spare = condition.max(0.0) + below_unit.fold(0.0, f64::max).min(structure.bits as f64);
    (bits_for(digits) + structure.lost_bits + spare as usize + GUARD_BITS).max(DD_BITS + GUARD_BITS)
}

/// The lowest rung on which a plain Taylor shift keeps half its digits, and stays in range.
fn working_bits(structure: &Structure<Widest>) -> usize {
    let exponents = f64::MIN_EXP..f64::MAX_EXP;
    let is_in_range = structure.units.equations.iter().all(|unit| exponents.contains(unit))
        && log2_largest(structure.system().coefficients()) < f64::from(f64::MAX_EXP);
    let mut rungs = std::iter::successors(Some(structure.bits), |&bits| next_rung(bits));
    rungs
        .find(|&bits| 2 * structure.lost_bits <= bits && (is_in_range || bits > DD_BITS))
        .unwrap_or(RANK_BITS + structure.lost_bits)
}

#[inline(never)]
pub(crate) fn certify<T: Precision>(
    backend: Dense<T>,
    structure: Structure<T>,
    settings: &Settings,
    control: &Control,
) -> Result<Root<T>> {
    let wishes = settings.wishes();
    let Some(digits) = structure.wanted_digits else {
        let root = prove(backend, structure, wishes, control)?;
        return with_count(root, wishes, &wishes.for_count(control));
    };
    let with_digits = |wanted_digits| {
        let source = Source { seed: Seed::of(&structure)?, widened: None, wanted_digits, control };
        let root =
            source.on(&Ladder::builtin(), bits_to_show(&structure, digits), Prove(wishes))?;
        with_count(root, wishes, &wishes.for_count(control))
    };
    let mut proof = with_digits(Some(digits));
    // A box of few digits may hold other roots too, and then gives way to a narrow one.
    if is_weak(&proof, settings)
        || proof.as_ref().is_ok_and(|root| root.isolation_failure.is_some())
    {
        proof = stronger(proof, with_digits(None), control)?;
    }
    let Root { structure: finer, certificate, isolation_failure } = proof?;
    // The point must be shown as the proof saw it: a polydisc is centred there.
    let wanted_digits = finer.shown_digits();
    let Structure { exact_point, long_point, .. } = finer;
    Ok(Root {
        structure: Structure { exact_point, long_point, wanted_digits, ..structure },
        certificate,
        isolation_failure,
    })
}

/// Proves on the lowest rung that can, and goes higher while the proof is weak.
pub(crate) fn certify_on_ladder(
    ladder: &Ladder,
    structure: Structure<Widest>,
    settings: &Settings,
    control: &Control,
) -> Result<Root<Widest>> {
    if structure.wanted_digits.is_some() {
        return certify(ladder.widest, structure, settings, control);
    }
    let needs_floats = structure.exact_point.is_none() || settings.strongest < Claim::Exact;
    let lowest = if needs_floats { working_bits(&structure) } else { structure.bits };
    let source = Source {
        seed: Seed::of(&structure)?,
        widened: Some(&structure),
        wanted_digits: None,
        control,
    };
    let (mut best, mut bits) = (source.on(ladder, lowest, Prove(settings.wishes())), lowest);
    // The search for a field sets its own precision, so a second one would find no more.
    let wishes = ProofOptions { seeks_field: false, ..settings.wishes() };
    while let Some(next) =
        next_rung(bits).filter(|_| is_worth_more_bits(&best, bits, &structure, settings))
    {
        debug!("the proof in {bits} bits is weak or fails");
        bits = next;
        let finer = source.on(ladder, bits, Prove(wishes));
        // Of two equal claims, the finer one has the smaller perturbation.
        best = if finer.is_ok() {
            stronger(finer, best, control)?
        } else {
            stronger(best, finer, control)?
        };
    }
    let budget = wishes.for_count(control);
    let root = with_count(best?, wishes, &budget)?;
    let may_gain =
        bits < DD_BITS && root.multiplicity() <= SMALL && !root.certificate.is_centered();
    if !may_gain || !wishes.lacks_count(&root.certificate) {
        return Ok(root);
    }
    // The count has its own precision, so a finer proof helps it only by a smaller perturbation.
    let is_nearer = |finer: &Root<Widest>| {
        let [coarse, fine] = [&root, finer].map(|root| root.certificate.perturbation().to_f64());
        finer.certificate.claim() >= root.certificate.claim() && fine <= NEARER * coarse
    };
    let budget = if wishes.isolate { budget } else { budget.for_share_of_attempt(SECOND_COUNT) };
    let finer = match source.on(ladder, DD_BITS, Prove(wishes)) {
        Ok(finer) if is_nearer(&finer) => with_count(finer, wishes, &budget),
        Ok(_) => return Ok(root),
        failure => failure,
    };
    stronger(Ok(root), finer, control)?
}

type Proof = Result<Root<Widest>>;

/// The first of two proofs, unless the second is stronger. Fails if the call has been stopped.
fn stronger(first: Proof, second: Proof, control: &Control) -> Result<Proof> {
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
fn is_weak(proof: &Proof, settings: &Settings) -> bool {
    let Ok(Root { structure, certificate, .. }) = proof else {
        return matches!(proof, Err(Error::Undecided { .. }));
    };
    let usual =
        if structure.is_regular() { Claim::Exact } else { settings.strongest.min(Claim::Nearby) };
    certificate.claim() < usual
}

fn is_worth_more_bits(
    proof: &Proof,
    bits: usize,
    structure: &Structure<Widest>,
    settings: &Settings,
) -> bool {
    let (is_small, is_weak) = (structure.multiplicity() <= SMALL, is_weak(proof, settings));
    let Ok(Root { certificate, .. }) = proof else {
        return is_weak && (is_small || bits < DD_BITS);
    };
    let is_far =
        settings.tolerance.is_none() && certificate.perturbation().to_f64() > TIGHT_PERTURBATION;
    is_small && ((is_weak && bits < DD_BITS) || (is_far && (bits < DD_BITS || !structure.is_loose)))
}

#[inline(never)]
pub(crate) fn deflate<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Deflation> {
    match structure.wanted_digits.filter(|_| T::EPSILON > 0.0) {
        Some(digits) => {
            let source = Source {
                seed: Seed::of(structure)?,
                widened: None,
                wanted_digits: Some(digits),
                control,
            };
            source.on(&Ladder::builtin(), bits_to_show(structure, digits), Deflate)
        }
        None => Deflate::full_rank(backend, structure, control),
    }
}

pub(crate) fn deflate_on_ladder(
    ladder: &Ladder,
    structure: &Structure<Widest>,
    control: &Control,
) -> Result<Deflation> {
    if structure.wanted_digits.is_some() {
        return deflate(ladder.widest, structure, control);
    }
    let source = Source {
        seed: Seed::of(structure)?,
        widened: Some(structure),
        wanted_digits: None,
        control,
    };
    source.on(ladder, working_bits(structure), Deflate)
}

/// Deflates as soon as a partial dual basis gives full rank.
#[inline(never)]
pub(crate) fn deflate_early<T: Precision>(
    backend: Dense<T>,
    request: Request,
) -> Result<Deflation> {
    let threshold =
        if T::EPSILON == 0.0 { 0.0 } else { request.tolerance.unwrap_or(epsilon::<T>().sqrt()) };
    for depth in 0.. {
        let partial = finished(structure_at(backend, request, threshold, depth), request, None)?;
        match Deflation::new(backend, &partial, Some(threshold), request.control)? {
            Some(deflation) => return Ok(deflation),
            None if partial.depth() < depth => break,
            None => {}
        }
    }
    Err(Error::undecided("the deflated system has no full rank; try another tolerance"))
}

/// [`deflate_early`] on a rung.
pub(crate) struct DeflateEarly<'a>(pub Request<'a>);

impl Job for DeflateEarly<'_> {
    type Output = Deflation;
    fn run<T: Rung>(self, backend: Dense<T>) -> Result<Deflation> {
        deflate_early(backend, self.0)
    }
}

/// A root that can be had on any rung.
struct Source<'a> {
    seed: Seed<'a>,
    /// Saves refining it again on the rung that found it.
    widened: Option<&'a Structure<Widest>>,
    wanted_digits: Option<usize>,
    control: &'a Control<'a>,
}

/// Work on a structure, in any scalar of the ladder.
trait Sequel {
    type Output;
    fn run<T: Rung>(
        self,
        backend: Dense<T>,
        structure: Structure<T>,
        control: &Control,
    ) -> Result<Self::Output>;
}

impl Source<'_> {
    fn on<S: Sequel>(&self, ladder: &Ladder, bits: usize, sequel: S) -> Result<S::Output> {
        ladder.run(bits, self.seed.is_real(), (self, sequel))
    }
}

impl<S: Sequel> Job for (&Source<'_>, S) {
    type Output = S::Output;
    fn run<T: Rung>(self, backend: Dense<T>) -> Result<S::Output> {
        let (Source { seed, widened, wanted_digits, control }, sequel) = self;
        let structure = seed.on_rung(*widened, backend, control)?;
        sequel.run(backend, Structure { wanted_digits: *wanted_digits, ..structure }, control)
    }
}

struct Prove(ProofOptions);

impl Sequel for Prove {
    type Output = Root<Widest>;
    fn run<T: Rung>(
        self,
        backend: Dense<T>,
        structure: Structure<T>,
        control: &Control,
    ) -> Result<Root<Widest>> {
        let Root { structure, certificate, isolation_failure } =
            prove(backend, structure, self.0, control)?;
        Ok(Root { structure: widened(structure), certificate, isolation_failure })
    }
}

struct Deflate;

impl Deflate {
    fn full_rank<T: Precision>(
        backend: Dense<T>,
        structure: &Structure<T>,
        control: &Control,
    ) -> Result<Deflation> {
        Deflation::new(backend, structure, Some(0.0), control)?
            .ok_or_else(|| Error::undecided("the deflated system has no full rank"))
    }
}

impl Sequel for Deflate {
    type Output = Deflation;
    fn run<T: Rung>(
        self,
        backend: Dense<T>,
        structure: Structure<T>,
        control: &Control,
    ) -> Result<Deflation> {
        Self::full_rank(backend, &structure, control)
    }
}
