//! The routes from a point to a structure, and from a structure to a proof.
//!
//! Each route finds the answer, declines with a reason, or fails. The first answer counts. A witness
//! that the kernel rejects leaves the job to the next route, and any other failure ends the list.
//! `--verbose` prints each outcome. What a route learns about the point stays in the request's
//! context for the later ones.

use log::debug;

use super::mode::Mode;
use super::{Need, Pipeline};
use crate::kernel::{Certificate, ProofRoute};
use crate::linalg::Dense;
use crate::local::{Answer, Structure, StructureRoute};
use crate::prove::{ProofOptions, Prover, Root};
use crate::runtime::{Control, Progress};
use crate::scalar::Precision;
use crate::search::Request;
use crate::{Error, Result};

type ToStructure<M> =
    fn(&Pipeline<M>, Request, Need) -> Result<Answer<Structure<<M as Mode>::Scalar>>>;
type ToProof<'a, T> = fn(&mut Prover<'a, T>) -> Result<Answer<Certificate>>;

impl<M: Mode> Pipeline<M> {
    /// From the narrowest case to the general method.
    const ROUTES: [(StructureRoute, ToStructure<M>); 8] = [
        // One polynomial whose degree is far above that of its square-free part.
        (StructureRoute::SquareFreePart, Self::by_square_free_part),
        // A multiple root at an exact point, or a large one at simple fractions beside the point.
        (StructureRoute::StandardBasis, Self::by_standard_basis),
        (StructureRoute::RoundedToFractions, Self::by_rounding_to_fractions),
        // Every root, if the scalar is exact.
        (StructureRoute::ExactIntegration, Self::by_exact_integration),
        // A simple root that is beyond doubt.
        (StructureRoute::Newton, Self::by_newton),
        // Any other point that is exactly a root.
        (StructureRoute::ExactRanks, Self::by_exact_ranks),
        // A large root at simple algebraic numbers beside the point.
        (StructureRoute::RoundedToAlgebraic, Self::by_rounding_to_algebraic),
        // All the rest.
        (StructureRoute::NumericalIntegration, Self::by_numerical_integration),
    ];

    /// The structure by the first route that finds one, beginning with the route `first`.
    pub(super) fn first_structure(
        &self,
        first: StructureRoute,
        request: Request,
        need: Need,
    ) -> Result<Structure<M::Scalar>> {
        for (route, attempt) in Self::ROUTES.into_iter().skip_while(|entry| entry.0 != first) {
            match attempt(self, request, need)? {
                Answer::Found(structure) => {
                    debug!("the route by {route} finds multiplicity {}", structure.multiplicity());
                    return Ok(Structure { route, ..structure });
                }
                Answer::Declined(reason) => debug!("the route by {route} declines: {reason}"),
            }
        }
        Err(Error::undecided("no route applies"))
    }
}

/// From the strongest claim to the weakest.
fn proofs<'a, T: Precision>() -> [(ProofRoute, ToProof<'a, T>); 7] {
    [
        // The claim `exact`.
        (ProofRoute::Rump, Prover::by_rump),
        (ProofRoute::Bounds, Prover::by_bounds),
        (ProofRoute::RationalRing, Prover::by_rational_ring),
        (ProofRoute::AlgebraicRing, Prover::by_algebraic_ring),
        (ProofRoute::Rump, Prover::by_rump_at_exact_point),
        // The claim `nearby`.
        (ProofRoute::NearbyRing, Prover::by_nearby_ring),
        // The claim `deflated`.
        (ProofRoute::Deflation, Prover::by_deflation),
    ]
}

/// Those of the proofs that need only the exact point of a root.
pub(super) fn proofs_at_known_point<'a, T: Precision>() -> [(ProofRoute, ToProof<'a, T>); 2] {
    [(ProofRoute::Bounds, Prover::by_bounds), (ProofRoute::RationalRing, Prover::by_rational_ring)]
}

#[inline(never)]
pub(super) fn first_to_pass<'a, T>(
    prover: &mut Prover<'a, T>,
    proofs: &[(ProofRoute, ToProof<'a, T>)],
    control: &Control,
) -> Result<Option<Certificate>> {
    for (route, attempt) in proofs {
        control.report(Progress::Proving)?;
        match attempt(prover) {
            Ok(Answer::Found(certificate)) => {
                debug!("the proof by {route} passes");
                return Ok(Some(certificate));
            }
            Ok(Answer::Declined(reason)) => debug!("the proof by {route} declines: {reason}"),
            Err(Error::Rejected(reason)) => {
                debug!("the kernel rejects the proof by {route}: {reason}")
            }
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

/// The root with the first proof that passes, and as yet with no count.
#[inline(never)]
pub(super) fn first_proof<T: Precision>(
    backend: Dense<T>,
    structure: Structure<T>,
    options: ProofOptions,
    request: Request,
) -> Result<Root<T>> {
    let mut prover = Prover::new(backend, structure, options, request);
    if let Some(certificate) = first_to_pass(&mut prover, &proofs(), request.control)? {
        return Ok(Root::new(prover.into_structure(), certificate));
    }
    let structure = prover.into_structure();
    let message = format!(
        "multiplicity {} was found, but no proof passes in {}; a higher precision may help",
        structure.multiplicity(),
        T::NAME
    );
    Err(Error::Undecided { candidates: vec![structure.hilbert()], message })
}
