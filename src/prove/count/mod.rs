//! The search for a root count: which variables are solved for, and at which degree series are truncated.

mod multiples;
mod radii;
mod splitting;

use super::inflation::box_around;
use super::options::ProofOptions;
use super::root::Root;
use crate::kernel::{Certificate, Claim, Count, Truncation, check_count};
use crate::linalg::Backends;
use crate::runtime::{Control, Gather, Progress, interrupt};
use crate::scalar::{Arithmetic, BoundedError, DoubleDouble, Long, Rational, Scalar};
use crate::system::count_of_monomials;
use crate::{Error, Result};

/// A higher order gives a larger polydisc, and tolerates a larger perturbation. Each round takes the highest order
/// within this much work. The first round that passes ends the search, except as `SMALL_RADIUS_LOG2` says.
pub(crate) const WORK_OF_ROUNDS: [f64; 4] = [3e6, 1e8, 1.5e9, 8e9];
/// The rounds of a count that was not asked for. Its lowest order may exceed their work, within the overall limit.
const USUAL_ROUNDS: usize = 3;
/// A count that was asked for gets one more round if a radius is below its unit times 2 to this power.
const SMALL_RADIUS_LOG2: f64 = -3.0;
/// When polydiscs are compared, each radius is capped at this many bits above the smallest.
const BITS_ABOVE_THE_LEAST: f64 = 1.0;
/// More orders above the depth gain only a few hundredths of the radius.
const MOST_EXTRA_ORDERS: usize = 24;
/// Long floats are tried only at the lowest order, and only if that takes at most this work in double-doubles.
const WORK_BEFORE_LONG_FLOATS: f64 = 3e7;

/// The pivots (equation, variable) of the regular variables, and the order of truncation.
#[derive(Clone, PartialEq)]
struct Plan<'a> {
    regular: &'a [(usize, usize)],
    order: usize,
}

/// Adds the root count if the options call for it, within the budget of `control`. If it was asked
/// for and fails, records why.
pub(crate) fn with_count<T>(
    mut root: Root<T>,
    options: ProofOptions,
    backends: &Backends,
    control: &Control,
) -> Result<Root<T>> {
    if options.lacks_count(&root.certificate) {
        match counted(
            &root.certificate,
            &root.structure.units.variables,
            options.isolate,
            backends,
            control,
        ) {
            Ok(certificate) => root.certificate = certificate,
            Err(error) => {
                interrupt::check()?;
                root.isolation_failure = options.isolate.then(|| error.to_string());
            }
        }
    }
    Ok(root)
}

pub(crate) fn counted(
    certificate: &Certificate,
    units: &[i32],
    is_asked: bool,
    backends: &Backends,
    control: &Control,
) -> Result<Certificate> {
    if !certificate.system().is_square() {
        return Err(Error::Rejected("roots are counted for square systems only".into()));
    }
    control.report(Progress::Proving)?;
    let regular = multiples::regular_pairs(certificate, units, control)?;
    Search { certificate, units, backends, control }.run(&regular, is_asked)
}

/// The certificate with a larger polydisc than it has, if a plan of about this much work gives one.
pub(crate) fn counted_within(
    certificate: &Certificate,
    units: &[i32],
    work: f64,
    backends: &Backends,
    control: &Control,
) -> Option<Certificate> {
    let regular = multiples::regular_pairs(certificate, units, control).ok()?;
    let search = Search { certificate, units, backends, control };
    let mut plans =
        search.plans(&Plan { regular: &regular, order: certificate.hilbert().len() }, work);
    plans.dedup();
    let mut counts = plans
        .iter()
        .filter_map(|plan| search.attempt::<DoubleDouble>(Arithmetic::fixed(), plan).ok());
    if certificate.isolation().is_none() {
        return counts.next();
    }
    let larger =
        counts.filter(|new| new.counts_roots_of(certificate) && size(new) > size(certificate));
    larger.max_by(|a, b| size(a).total_cmp(&size(b)))
}

/// The certificate with the first count that passes at a low order. This suits wide coefficients, whose errors grow with each order.
pub(crate) fn counted_at_low_order(
    certificate: &Certificate,
    units: &[i32],
    backends: &Backends,
    control: &Control,
) -> Option<Certificate> {
    /// The orders above the lowest, as they are tried. A few give a polydisc that spares most cells around it.
    const EXTRA_ORDERS: [usize; 3] = [3, 0, 8];
    let pairs = multiples::regular_pairs(certificate, units, control).ok()?;
    let search = Search { certificate, units, backends, control };
    // Beside a cluster, the roots of a family spread along a valley. A count follows that if the weakest pivot stays free.
    let regular = &pairs[..pairs.len().min(units.len() - 1)];
    let lowest = Plan { regular, order: certificate.hilbert().len() };
    let choices = [regular].into_iter().chain((!regular.is_empty()).then_some(&[][..]));
    let plans = choices.flat_map(|regular| {
        EXTRA_ORDERS.map(|extra| Plan { regular, order: lowest.order + extra })
    });
    plans
        .filter(|plan| *plan == lowest || search.work(plan) <= WORK_OF_ROUNDS[1])
        .find_map(|plan| search.attempt::<DoubleDouble>(Arithmetic::fixed(), &plan).ok())
        .or_else(|| search.in_long_floats(&lowest)?.ok())
}

/// The certificate with the count that another has, if the kernel accepts the same witness for it.
pub(crate) fn counted_like(
    certificate: &Certificate,
    other: &Certificate,
    control: &Control,
) -> Option<Certificate> {
    let count = other.isolation()?;
    let (polydiscs, recipe) = (count.polydiscs(), count.recipe());
    let arithmetic = Arithmetic::<DoubleDouble>::fixed();
    check_count(arithmetic, certificate, polydiscs, recipe, box_around, control).ok()
}

struct Search<'a> {
    certificate: &'a Certificate,
    units: &'a [i32],
    backends: &'a Backends,
    control: &'a Control<'a>,
}

impl Search<'_> {
    fn run(&self, regular: &[(usize, usize)], is_asked: bool) -> Result<Certificate> {
        let lowest = Plan { regular, order: self.certificate.hilbert().len() };
        let rounds = if is_asked { WORK_OF_ROUNDS.len() } else { USUAL_ROUNDS };
        let (mut tried, mut failure, mut best) = (Vec::new(), None, None::<Certificate>);
        for (round, &work) in WORK_OF_ROUNDS[..rounds].iter().enumerate() {
            let (had_count, earlier) = (best.is_some(), tried.len());
            for plan in self.plans(&lowest, work) {
                if tried.contains(&plan) {
                    continue;
                }
                match self.attempt::<DoubleDouble>(Arithmetic::fixed(), &plan) {
                    Ok(found) if best.as_ref().is_none_or(|best| size(best) < size(&found)) => {
                        best = Some(found)
                    }
                    Ok(_) => {}
                    Err(error @ (Error::Rejected(_) | Error::Limit(_) | Error::Invalid(_))) => {
                        log::debug!("the count to order {} fails: {error}", plan.order);
                        interrupt::check()?;
                        failure = failure.or(Some(error));
                    }
                    Err(error) => return Err(error),
                }
                tried.push(plan);
            }
            let was_enlarged = had_count && tried.len() > earlier;
            let may_enlarge = is_asked && !was_enlarged && round + 1 < USUAL_ROUNDS;
            if best.as_ref().is_some_and(|best| !may_enlarge || !self.has_small_radius(best)) {
                break;
            }
        }
        if let Some(best) = best {
            return Ok(best);
        }
        // Long floats are slow, and seldom help where the coefficients have fewer digits than double-doubles.
        let may_help = is_asked || !self.certificate.system().is_rounded();
        let last = may_help.then(|| self.in_long_floats(&lowest)).flatten();
        last.unwrap_or_else(|| Err(failure.expect("the first round has a plan")))
    }

    /// `None` if that is not worth trying.
    fn in_long_floats(&self, lowest: &Plan) -> Option<Result<Certificate>> {
        let Self { certificate, units, control, .. } = *self;
        if self.work(lowest) > WORK_BEFORE_LONG_FLOATS || certificate.claim() == Claim::Deflated {
            return None;
        }
        let arithmetic = Arithmetic::<Long>::with_bits(certificate.long_bits());
        // Choose the pairs again, since an entry of the Jacobian may be below the errors of double-doubles.
        let pairs = multiples::pairs_in(arithmetic, certificate, units, control);
        Some(pairs.and_then(|pairs| self.attempt(arithmetic, &Plan { regular: &pairs, ..*lowest })))
    }

    /// The plans of one round. Solving for the regular variables is cheaper, but needs their
    /// equations to have one solution on all the polydisc, so it is tried both ways.
    fn plans<'a>(&self, lowest: &Plan<'a>, work: f64) -> Vec<Plan<'a>> {
        let mut plans = vec![self.highest(lowest.regular, work).unwrap_or(lowest.clone())];
        plans.extend(self.highest(&[], work));
        // In a sparse system the lowest order may leave no remainder at all in some variable.
        let plainest = Plan { regular: &[], order: lowest.order };
        if self.work(&plainest) <= WORK_OF_ROUNDS[0] {
            plans.push(plainest);
        }
        plans
    }

    /// Whether a multiple root's polydisc is small relative to the units.
    fn has_small_radius(&self, counted: &Certificate) -> bool {
        let radii = counted.isolation().map_or(&[][..], |isolation| isolation.radii());
        let is_small = |(radius, &unit): (&Rational, &i32)| {
            radius.log2_magnitude() < f64::from(unit) + SMALL_RADIUS_LOG2
        };
        counted.multiplicity() > 1 && radii.iter().zip(self.units).any(is_small)
    }

    fn highest<'a>(&self, regular: &'a [(usize, usize)], work: f64) -> Option<Plan<'a>> {
        let lowest = self.certificate.hilbert().len();
        let extra = if regular.len() == self.units.len() { 0 } else { MOST_EXTRA_ORDERS };
        let plans = (lowest..=lowest + extra).map(|order| Plan { regular, order });
        plans.take_while(|plan| self.work(plan) <= work).last()
    }

    /// An estimate of a plan's operations in double-doubles, without its search for radii.
    fn work(&self, plan: &Plan) -> f64 {
        /// The cost of a product of complex balls, and also of one entry in the passes over a float matrix.
        const BALLS: f64 = 60.0;
        let (system, hilbert) = (self.certificate.system(), self.certificate.hilbert());
        let (solved, left) = (plan.regular.len() as f64, self.units.len() - plan.regular.len());
        let [columns, products] =
            [left, 2 * left].map(|n| count_of_monomials(n, plan.order) as f64);
        let size = (columns - self.certificate.multiplicity() as f64).max(0.0);
        let expansion = system.expansion(if system.is_polynomial() { 1 } else { plan.order });
        let terms = expansion.as_ref().map_or(0, |expansion| expansion.monomials().len()) as f64;
        let taylor = match expansion {
            _ if system.is_polynomial() => 0.0,
            Ok(expansion) => expansion.steps() as f64,
            Err(_) => f64::INFINITY,
        };
        let is_real = system.is_real() && self.certificate.point().iter().all(|x| x.is_real());
        let floats = size.powi(3) * if is_real { 0.6 } else { 2.0 } + BALLS * size * size;
        let series = match plan.regular.is_empty() {
            true => terms,
            false => (solved + left as f64) * terms * columns / 4.0 + solved.min(terms) * products,
        };
        let refined = match self.certificate.claim() {
            Claim::Deflated => 2.0 * count_of_monomials(left.max(1) - 1, hilbert.len()) as f64,
            _ => 0.0,
        };
        floats + BALLS * (taylor + series + (1.0 + refined) * products.min(size * columns))
    }

    #[inline(never)]
    fn attempt<R: BoundedError>(
        &self,
        arithmetic: Arithmetic<R>,
        plan: &Plan,
    ) -> Result<Certificate> {
        let Self { certificate, units, backends, control } = *self;
        control.spend(self.work(plan) as u64)?;
        let truncation = Truncation::new(
            arithmetic,
            certificate,
            plan.regular,
            plan.order,
            Some(units),
            control,
        )?;
        let choice = multiples::choose(&truncation, backends, control)?;
        let count = Count::new(truncation, &choice.basis, &choice.multiples, backends, control)?;
        let search = radii::Search::new(
            certificate,
            count.truncation().majorants(),
            count.cofactors(),
            control,
        );
        let (polydiscs, estimate) = search.run()?;
        let is_deflated = certificate.claim() == Claim::Deflated;
        let splitting = is_deflated
            .then(|| splitting::find(&count, &estimate, backends, control))
            .transpose()?;
        count.conclude(polydiscs, splitting, box_around, control)
    }
}

/// The logarithm of the volume of the outer polydisc, with radii far above the smallest capped.
fn size(certificate: &Certificate) -> f64 {
    let radii = certificate.isolation().map_or(&[][..], |isolation| isolation.radii());
    let logarithms: Vec<f64> = radii.iter().map(Scalar::log2_magnitude).gather();
    let least = logarithms.iter().copied().fold(f64::INFINITY, f64::min);
    logarithms.iter().map(|logarithm| logarithm.min(least + BITS_ABOVE_THE_LEAST)).sum()
}
