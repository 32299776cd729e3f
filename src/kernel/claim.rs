//! The claims, in words and as values.

use std::fmt;

use super::Certificate;
use crate::local::apply_dual;
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Disc, Enclosure, Long, Number};
use crate::system::{Polynomial, System, Taylor};
use crate::{Error, Result};

/// What a [`Certificate`] proves, from the weakest to the strongest.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Claim {
    /// The perturbed deflated system, for the stated dual basis, has exactly one solution in the
    /// box, with ε within the stated bound. The multiplicity is a numerical finding.
    Deflated,
    /// A system whose Taylor coefficients are within the perturbation of the input's has a root
    /// in the box with exactly this multiplicity and Hilbert function.
    Nearby,
    /// The input system itself has such a root in the box.
    Exact,
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Deflated => "deflated",
            Self::Nearby => "nearby",
            Self::Exact => "exact",
        })
    }
}

/// One sentence on what is proved and what is not.
impl fmt::Display for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (multiplicity, bound) = (self.multiplicity(), self.perturbation());
        match self.claim() {
            Claim::Deflated => write!(
                out,
                "The perturbed deflated system, for the dual basis and the ranges of ε in the witness, has exactly one \
                 solution in the box, with ε within {bound:.2}; the multiplicity is a numerical finding, and is not proved."
            ),
            Claim::Nearby => write!(
                out,
                "A system whose Taylor coefficients are within {bound:.2} of the input's has a root in the box with exactly \
                 multiplicity {multiplicity} and this Hilbert function; that the input itself has one is not proved."
            ),
            Claim::Exact if self.route() == ProofRoute::BranchPoint => write!(
                out,
                "The input system has a root in the box, at a branch point; it has no multiplicity there, and counts once."
            ),
            Claim::Exact => write!(
                out,
                "The input system has a root in the box with exactly multiplicity {multiplicity} and this Hilbert function."
            ),
        }
    }
}

impl Certificate {
    /// The system that the claim is about, and its root: the input under [`Claim::Exact`],
    /// and under [`Claim::Nearby`] the input minus `Σ Λᵢ(f)·bᵢ(x − ζ)`, in exact numbers.
    /// Where an `exact` root has no such numbers, the point is only near it.
    ///
    /// Under [`Claim::Nearby`], each system within interval coefficients has a nearby system of its
    /// own. The result is the one for the midpoints. Where a function's Taylor coefficients are not exact
    /// numbers, the change has narrow intervals as coefficients, which contain the true ones.
    ///
    /// # Errors
    /// [`Error::Invalid`] under [`Claim::Deflated`], which names no such system;
    /// [`Error::Limit`] past the limits of the call that made the certificate.
    pub fn perturbed_system(&self) -> Result<(System, Vec<Number>)> {
        Control::run(&self.limits, None, |control| self.perturbed_system_under(control))
    }

    fn perturbed_system_under(&self, control: &Control) -> Result<(System, Vec<Number>)> {
        let point =
            if self.algebraic_point().is_some() { self.point() } else { self.witness().point() };
        let table = match (self.claim(), self.nearby_table()) {
            (Claim::Exact, _) => return Ok((self.system().clone(), point.to_vec())),
            (_, Some(table)) => table,
            _ => {
                return Err(Error::Invalid(
                    "the claim `deflated` names no system with a multiple root".into(),
                ));
            }
        };
        let (system, depth) = (self.system(), table.staircase.depth());
        let system = &system.with_equations(
            system.formulas().iter().map(|f| f.map(Number::exact_middle)).gather(),
        )?;
        let taylor = match system.exact_taylor(point, depth, control) {
            Err(Error::Rejected(_)) => enclosed_taylor(system, point, depth, self.long_bits()),
            exact => exact,
        }?;
        let defects =
            apply_dual(&table.monomial_forms(taylor.expansion), table.multiplicity(), &taylor);
        let back: Vec<Number> = point.iter().map(|x| -x.clone()).gather();
        let perturbed = |(equation, defect): (&Polynomial, Vec<(usize, Number)>)| {
            let change: Polynomial = defect
                .into_iter()
                .map(|(i, value)| (table.staircase.basis()[i].clone(), value))
                .collect();
            equation - &change.shifted(&back)
        };
        Ok((
            system.with_formulas(
                system.variables().to_vec(),
                system.formulas().iter().zip(defects).map(perturbed).gather(),
            )?,
            point.to_vec(),
        ))
    }
}

fn enclosed_taylor<'a>(
    system: &'a System,
    point: &[Number],
    order: usize,
    bits: usize,
) -> Result<Taylor<'a, Number>> {
    let Taylor { expansion, rows } =
        system.taylor::<Disc<Long>>(Arithmetic::with_bits(bits), point, order)?;
    let term = |(monomial, value): &(usize, Disc<Long>)| Some((*monomial, value.hull()?));
    let rows = rows.iter().map(|row| row.iter().map(term).gather()).gather::<Option<_>>();
    Ok(Taylor {
        expansion,
        rows: rows.ok_or_else(|| Error::Limit("a Taylor coefficient is too large".into()))?,
    })
}

/// The test by which a [`Certificate`] was proved. They are tried in this order until one passes, except that at an exactly
/// known point `Rump` comes after the next three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProofRoute {
    /// Rump's test on the input, for a simple root.
    Rump,
    /// An upper and a lower bound on the multiplicity meet at a rational or algebraic root. This needs no multiplication table.
    Bounds,
    /// The local ring is checked in exact arithmetic, at a point of fractions or square roots.
    RationalRing,
    /// The local ring is checked in a number field.
    AlgebraicRing,
    /// An exactly commuting table is shown to be the local ring of a nearby system.
    NearbyRing,
    /// Rump's test on the perturbed deflated system.
    Deflation,
    /// The equations vanish exactly at a branch point of a radical, as `sqrt(x) - x` does at 0. They are not analytic
    /// there, so the root has no multiplicity and counts as 1. Only a search in a box takes this route.
    BranchPoint,
}

impl ProofRoute {
    /// The name that reports give to it.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Rump => "rump",
            Self::Bounds => "bounds",
            Self::RationalRing => "rational_ring",
            Self::AlgebraicRing => "algebraic_ring",
            Self::NearbyRing => "nearby_ring",
            Self::Deflation => "deflation",
            Self::BranchPoint => "branch_point",
        }
    }

    /// The claim that it proves.
    pub(crate) fn claim(self) -> Claim {
        match self {
            Self::Rump
            | Self::Bounds
            | Self::RationalRing
            | Self::AlgebraicRing
            | Self::BranchPoint => Claim::Exact,
            Self::NearbyRing => Claim::Nearby,
            Self::Deflation => Claim::Deflated,
        }
    }
}

impl fmt::Display for ProofRoute {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Rump => "Rump's test",
            Self::Bounds => "bounds",
            Self::RationalRing => "rational ring",
            Self::AlgebraicRing => "algebraic ring",
            Self::NearbyRing => "nearby ring",
            Self::Deflation => "deflation",
            Self::BranchPoint => "exact values at a branch point",
        })
    }
}
