//! The count of the input's roots in a polydisc. Only this file makes an [`Isolation`].
//!
//! | file | shows |
//! | --- | --- |
//! | `truncation` | the Taylor coefficients of the remaining equations, once the regular variables are eliminated |
//! | `majorants` | that they can be solved for on a polydisc, and how large the rest of each series is |
//! | `tails` | how much of an analytic equation lies above the order |
//! | `cofactors` | that no root lies on its boundary, and that a basis spans |
//! | `splitting` | a lower bound on the number of roots, where the claim gives none |
//! | `isolation` | the result, and the witness that a report stores |

mod cofactors;
mod isolation;
mod majorants;
mod splitting;
mod tails;
mod truncation;

use num_traits::Zero;

use super::claim::Claim;
use super::{Certificate, Findings, rejected, require};
use crate::Result;
use crate::linalg::Backends;
use crate::runtime::{Control, Gather, interrupt};
use crate::scalar::{Arithmetic, Bound, BoundedError, Complex, Disc, Number, RANK_BITS, Rational};
use crate::system::{Monomial, count_of_monomials};

pub(crate) use cofactors::Cofactors;
pub(crate) use isolation::{CountWitness, Polydiscs, Splitting};
pub(crate) use majorants::{Estimate, Majorants};
pub(crate) use splitting::GridSystem;
pub(crate) use truncation::Truncation;

pub use isolation::Isolation;

/// A copy of the certificate, marked as centred if the perturbation e is exactly zero. No enclosure can show that, but
/// the radii that are stated in exact precisions rely on it.
fn without_zero_change(certificate: &Certificate, control: &Control) -> Certificate {
    let (mut sharper, Findings { change, center, .. }) =
        (certificate.clone(), &certificate.findings);
    if let Some(table) = change.as_ref().filter(|_| certificate.claim() != Claim::Deflated)
        && let Ok(taylor) =
            certificate.system().exact_taylor(center, table.staircase.depth(), control)
        && table.annihilates(&taylor)
    {
        sharper.findings.change = None;
    }
    sharper
}

/// Proposes a box around a point, for Rump's test on a model of the equations.
pub(crate) type BoxFinder<R> =
    fn(&GridSystem<Disc<R>>, &[Complex<R>]) -> Result<Option<Vec<Disc<R>>>>;

/// The certificate with a stated count, once that is proved.
pub(crate) fn check_count<R: BoundedError>(
    arithmetic: Arithmetic<R>,
    stated: &Certificate,
    polydiscs: &Polydiscs,
    recipe: &CountWitness<Number>,
    find_box: BoxFinder<R>,
    control: &Control,
) -> Result<Certificate> {
    // Only long floats reach radii so small that an exactly zero perturbation matters.
    let sharper = R::HAS_WIDE_RANGE.then(|| without_zero_change(stated, control));
    let certificate = sharper.as_ref().unwrap_or(stated);
    let order = recipe.order.unwrap_or(certificate.hilbert().len());
    // This comes first, so that the work is bounded by the size of the witness.
    let left = certificate.point().len().saturating_sub(recipe.regular.len());
    let fits =
        count_of_monomials(left, order) == certificate.multiplicity() + recipe.multiples.len();
    require(fits && (left > 0 || order == 1), "the multiples do not fit the order of the count")?;
    let units = recipe.units.as_deref();
    let truncation =
        Truncation::new(arithmetic, certificate, &recipe.regular, order, units, control)?;
    let basis = recipe.basis.as_deref().unwrap_or(certificate.findings.staircase.basis());
    let count = Count::new(truncation, basis, &recipe.multiples, &Backends::fastest(), control)?;
    let isolation =
        count.conclude(polydiscs.clone(), recipe.splitting.clone(), find_box, control)?.isolation;
    Ok(Certificate { isolation, ..stated.clone() })
}

impl Certificate {
    /// Enough bits for the count where double-doubles are too few.
    pub(crate) fn long_bits(&self) -> usize {
        RANK_BITS + self.point().iter().map(Number::bits).max().unwrap_or(0)
    }

    /// For each variable, a bound on the distance from the reported point to the centre of the proof.
    pub(crate) fn offsets(&self) -> Vec<Rational> {
        let distance = |(a, b): (&Number, &Number)| {
            let [re, im] = (a - b).part_sizes();
            re + im
        };
        self.point().iter().zip(&self.findings.center).map(distance).gather()
    }

    /// The point around which the proof expands the equations, or an enclosure of it.
    pub(crate) fn center(&self) -> &[Number] {
        &self.findings.center
    }

    /// Whether the input itself has the root at the centre of the proof.
    pub(crate) fn is_centered(&self) -> bool {
        self.findings.change.is_none()
    }
}

/// All of a count's proof that does not depend on the radii.
pub(crate) struct Count<'a, R> {
    truncation: Truncation<'a, R>,
    cofactors: Cofactors,
}

impl<'a, R: BoundedError> Count<'a, R> {
    pub fn new(
        truncation: Truncation<'a, R>,
        basis: &[Monomial],
        multiples: &[(Monomial, usize)],
        backends: &Backends,
        control: &Control,
    ) -> Result<Self> {
        let cofactors = Cofactors::new(&truncation, basis, multiples, backends, control)?;
        Ok(Self { truncation, cofactors })
    }

    pub fn truncation(&self) -> &Truncation<'a, R> {
        &self.truncation
    }

    pub fn cofactors(&self) -> &Cofactors {
        &self.cofactors
    }

    /// The certificate with the count in these polydiscs, once that is proved.
    #[inline(never)]
    pub fn conclude(
        &self,
        polydiscs: Polydiscs,
        splitting: Option<Splitting<Number>>,
        find_box: BoxFinder<R>,
        control: &Control,
    ) -> Result<Certificate> {
        let (truncation, certificate) = (&self.truncation, self.truncation.certificate());
        let outer =
            check_polydiscs(certificate, &polydiscs, truncation.majorants(), &self.cofactors)?;
        if certificate.claim() == Claim::Deflated {
            require(self.cofactors.span(&outer), "the basis is not shown to span")?;
            let splitting = splitting.as_ref().ok_or_else(|| rejected("the count has no roots"))?;
            splitting::check(truncation, &self.cofactors, &outer, splitting, find_box, control)?;
        }
        let (monomials, square) =
            (truncation.majorants().grid().monomials(), self.cofactors.square());
        let multiple = |&(m, j): &(usize, usize)| (monomials[m].clone(), truncation.others()[j].0);
        let recipe = CountWitness {
            regular: truncation.regular().to_vec(),
            order: Some(truncation.majorants().grid().order()),
            units: Some(truncation.majorants().units().to_vec()),
            basis: Some(square.basis.iter().map(|&m| monomials[m].clone()).gather()),
            multiples: square.multiples.iter().map(multiple).gather(),
            splitting: splitting.filter(|_| certificate.claim() == Claim::Deflated),
        };
        interrupt::check()?;
        let isolation = Isolation::new(certificate, polydiscs, recipe);
        Ok(Certificate { isolation: Some(isolation), ..certificate.clone() })
    }
}

/// Shows that the outer polydisc holds no roots but those in the inner one, and that these are as
/// many as the claim's system has at the centre, if there is one. Gives the bounds on the outer one.
///
/// The proof's polydiscs are around its own centre: one holds the stated outer polydisc, and the
/// other lies in the stated inner one.
fn check_polydiscs(
    certificate: &Certificate,
    polydiscs: &Polydiscs,
    majorants: &Majorants,
    cofactors: &Cofactors,
) -> Result<Estimate> {
    let (Polydiscs { inner, outer }, offsets) = (polydiscs, certificate.offsets());
    let (n, units) = (offsets.len(), majorants.units());
    require(inner.len() == n && outer.len() == n, "the radii do not fit the variables")?;
    let is_nested =
        |k: usize| offsets[k] <= inner[k] && inner[k] <= outer[k] && !outer[k].is_zero();
    require((0..n).all(is_nested), "the radii do not rise from the root outward")?;
    let scaled = |k: usize, radius: Bound| radius.shifted(-i64::from(units[k]));
    let outer: Vec<Bound> =
        (0..n).map(|k| scaled(k, Bound::above(&(&outer[k] + &offsets[k])))).gather();
    let inner: Vec<Bound> =
        (0..n).map(|k| scaled(k, Bound::below(&(&inner[k] - &offsets[k])))).gather();
    let on_boundary = |radii: &[Bound]| {
        let estimate = majorants.estimate(radii).filter(|estimate| {
            majorants.regular().iter().zip(&estimate.reach).all(|(&k, y)| y.is_at_most(radii[k]))
        });
        let estimate = estimate.ok_or_else(|| rejected("a regular variable leaves its disc"))?;
        let too_large = "the remainder is not smaller than the leading power at the stated radius";
        require(cofactors.exclude_boundary(&estimate), too_large).map(|()| estimate)
    };
    require(majorants.has_one_solution(&outer), "the regular equations may have other solutions")?;
    if !certificate.is_centered() {
        on_boundary(&inner)?;
    }
    on_boundary(&outer)
}
