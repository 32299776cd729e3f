//! The search for a count: which variables are solved for, and at which degree series are cut.

use super::{multiples, radii, splitting};
use crate::certify::check::{Count, Truncation};
use crate::certify::{Certificate, Claim};
use crate::control::Control;
use crate::gather::Gather;
use crate::poly::count_of_monomials;
use crate::scalar::{BoundedError, DoubleDouble, Long, Scalar, with_bits, work};
use crate::watch::Progress;
use crate::{Error, Result};

/// How much a count may cost.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Nobody asked for it.
    Usual,
    Asked,
}

/// A higher order gives a larger polydisc, and lets it pass a larger perturbation. Each round takes
/// the highest order within this much work, and the first round that passes ends the search.
const WORK_OF_ROUNDS: [f64; 4] = [3e6, 1e8, 1.5e9, 8e9];
/// The rounds of a count that nobody asked for. Its lowest order may cost more, within the limit.
const USUAL_ROUNDS: usize = 3;
/// More orders above the depth gain only a few hundredths of the radius.
const MOST_EXTRA_ORDERS: usize = 24;
/// Long floats are tried at the lowest order only, if double-doubles take no more than this there.
const WORK_BEFORE_LONG_FLOATS: f64 = 3e7;

/// The regular pairs and the order.
#[derive(Clone, PartialEq)]
struct Plan<'a> {
    regular: &'a [(usize, usize)],
    order: usize,
}

/// Gives the certificate a count, or says why none is proved.
pub(super) fn count(
    certificate: &mut Certificate,
    units: &[i32],
    effort: Effort,
    control: &Control,
) -> Result<()> {
    if !certificate.system().is_square() {
        return Err(Error::Rejected("roots are counted for square systems only".into()));
    }
    control.report(Progress::Proving)?;
    let regular = multiples::regular_pairs(certificate, units, control)?;
    *certificate = Search { certificate, units, control }.run(&regular, effort)?;
    Ok(())
}

struct Search<'a> {
    certificate: &'a Certificate,
    units: &'a [i32],
    control: &'a Control<'a>,
}

impl Search<'_> {
    fn run(&self, regular: &[(usize, usize)], effort: Effort) -> Result<Certificate> {
        let lowest = Plan { regular, order: self.certificate.hilbert().len() };
        let rounds = if effort == Effort::Asked { WORK_OF_ROUNDS.len() } else { USUAL_ROUNDS };
        let (mut tried, mut failure) = (Vec::new(), None);
        for &work in &WORK_OF_ROUNDS[..rounds] {
            // Solving first is cheaper, but needs the regular equations to have one solution on all the polydisc.
            let reduced = self.highest(regular, work).unwrap_or(lowest.clone());
            let mut best: Option<Certificate> = None;
            for plan in [reduced].into_iter().chain(self.highest(&[], work)) {
                if tried.contains(&plan) {
                    continue;
                }
                match self.attempt::<DoubleDouble>(&plan) {
                    Ok(found) if best.as_ref().is_none_or(|best| size(best) < size(&found)) => {
                        best = Some(found)
                    }
                    Ok(_) => {}
                    Err(error @ (Error::Rejected(_) | Error::Limit(_))) => {
                        log::debug!("the count to order {} falls: {error}", plan.order);
                        failure = failure.or(Some(error));
                    }
                    Err(error) => return Err(error),
                }
                tried.push(plan);
            }
            if let Some(best) = best {
                return Ok(best);
            }
        }
        if self.work(&lowest) <= WORK_BEFORE_LONG_FLOATS
            && self.certificate.claim() != Claim::Deflated
        {
            return with_bits(self.certificate.long_bits(), || self.attempt::<Long>(&lowest));
        }
        Err(failure.expect("the first round has a plan"))
    }

    fn highest<'a>(&self, regular: &'a [(usize, usize)], work: f64) -> Option<Plan<'a>> {
        let lowest = self.certificate.hilbert().len();
        let extra = if regular.len() == self.units.len() { 0 } else { MOST_EXTRA_ORDERS };
        let plans = (lowest..=lowest + extra).map(|order| Plan { regular, order });
        plans.take_while(|plan| self.work(plan) <= work).last()
    }

    /// About the operations of a plan in double-doubles, without its search for radii.
    fn work(&self, plan: &Plan) -> f64 {
        /// What a product of complex balls costs, and an entry in the passes over a float matrix.
        const BALLS: f64 = 60.0;
        let (system, hilbert) = (self.certificate.system(), self.certificate.hilbert());
        let (solved, left) = (plan.regular.len() as f64, self.units.len() - plan.regular.len());
        let [columns, products] =
            [left, 2 * left].map(|n| count_of_monomials(n, plan.order) as f64);
        let size = (columns - self.certificate.multiplicity() as f64).max(0.0);
        let terms = system.expansion().map_or(0, |expansion| expansion.monomials().len()) as f64;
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
        floats + BALLS * (series + (1.0 + refined) * products.min(size * columns))
    }

    #[inline(never)]
    fn attempt<R: BoundedError>(&self, plan: &Plan) -> Result<Certificate> {
        let Self { certificate, units, control } = *self;
        work::charge(self.work(plan).min(u32::MAX as f64 * 1e3) as usize);
        control.check_time()?;
        let truncation =
            Truncation::<R>::new(certificate, plan.regular, plan.order, Some(units), control)?;
        let choice = multiples::choose(&truncation, control)?;
        let count = Count::new(truncation, &choice.basis, &choice.multiples, control)?;
        let search = radii::Search::new(
            certificate,
            count.truncation().majorants(),
            count.cofactors(),
            control,
        );
        let (polydiscs, estimate) = search.run()?;
        let is_deflated = certificate.claim() == Claim::Deflated;
        let splitting =
            is_deflated.then(|| splitting::find(&count, &estimate, control)).transpose()?;
        count.conclude(polydiscs, splitting, control)
    }
}

/// The logarithm of the volume of the outer polydisc, with its smallest radius counted as often again.
fn size(certificate: &Certificate) -> f64 {
    let radii = certificate.isolation().map_or(&[][..], |isolation| isolation.radii());
    let logarithms: Vec<f64> = radii.iter().map(Scalar::log2_magnitude).gather();
    let least = logarithms.iter().copied().fold(f64::INFINITY, f64::min);
    logarithms.iter().map(|logarithm| logarithm + least).sum()
}
