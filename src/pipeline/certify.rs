//! From a point to a root with its proof and its count.

use super::escalation::{Proof, is_weak, stronger};
use super::finish::bits_to_show;
use super::mode::Mode;
use super::routes::{first_proof, first_to_pass, proofs_at_known_point};
use super::{Need, Pipeline};
use crate::kernel::{Certificate, Claim};
use crate::local::{Structure, widened};
use crate::precision::{Job, LevelScalar, run_at};
use crate::prove::{ProofOptions, Prover, Root, with_count};
use crate::scalar::{Arithmetic, Precision};
use crate::search::{QUICK_SEARCH, Request, Seed, lost_in_refinement};
use crate::system::System;
use crate::{Error, Result};

impl<M: Mode> Pipeline<M> {
    /// The root near the request's point, with the strongest claim that is proved.
    pub fn certify(&self, request: Request, options: ProofOptions) -> Result<Root<M::Scalar>> {
        self.locate_then(request, Need::Proof, &|structure| {
            let route = structure.route;
            let root = self.proved(structure, options, request)?;
            // The multiplicity that a root reports is its structure's, so it must be the certified one.
            let candidates = vec![root.hilbert(), root.certificate().hilbert()];
            if candidates[0] != candidates[1] {
                let message = "the proof shows another structure than the search found".into();
                return Err(Error::Undecided { candidates, message });
            }
            // A proof in another precision has made the structure anew.
            Ok(root.map(|structure| Structure { route, ..structure }))
        })
    }

    /// The proof that each system of a family has a root with this structure nearby, as yet with no count.
    pub fn certify_for(
        &self,
        family: &System,
        structure: &Structure<M::Scalar>,
        options: ProofOptions,
        request: Request,
    ) -> Result<Certificate> {
        let structure = Structure { system: family.clone(), is_loose: true, ..structure.clone() };
        let options =
            ProofOptions { strongest: Claim::Nearby, isolate: false, adds_count: false, ..options };
        let request = Request { system: family, digits: None, ..request };
        Ok(self.proved(structure, options, request)?.certificate)
    }

    fn proved(
        &self,
        mut structure: Structure<M::Scalar>,
        mut options: ProofOptions,
        request: Request,
    ) -> Result<Root<M::Scalar>> {
        // The proofs at a known point read no table of floats. So at a large root they run before that table is
        // computed, or refined to more digits.
        let is_known = structure.exact_point.is_some() || !structure.is_ring_ready();
        if is_known && structure.multiplicity() > QUICK_SEARCH && !options.isolate {
            let backend = self.mode.backend(request.context);
            let mut prover = Prover::new(backend, structure, options, request);
            if let Some(certificate) =
                first_to_pass(&mut prover, &proofs_at_known_point(), request.control)?
            {
                return Ok(Root::new(prover.into_structure(), certificate));
            }
            structure = prover.into_structure();
            options.tries_bounds = false;
            options.tries_rational_ring = false;
        }
        if !structure.is_ring_ready() {
            let whole = self.with_table(&structure, request)?;
            structure = Structure { wanted_digits: request.digits, ..whole };
        }
        match request.digits {
            Some(digits) => proved_to_digits(structure, digits, options, request),
            // Each mode calls `first_proof` and then `with_count`. `Automatic` does so in `escalation.rs`.
            None => self.mode.prove(structure, options, request),
        }
    }
}

/// The proof in long floats that hold these digits.
fn proved_to_digits<T: Precision>(
    structure: Structure<T>,
    digits: usize,
    options: ProofOptions,
    request: Request,
) -> Result<Root<T>> {
    let seed = &Seed::of(&structure, request.context)?;
    let job = ProofToDigits { seed, digits, options, request };
    let root = run_at(bits_to_show(seed, digits), seed.is_real(), job)?;
    // The point must be shown as the proof saw it, since a polydisc is centred there.
    Ok(root.map(|finer| {
        let wanted_digits = finer.shown_digits();
        let Structure { exact_point, long_point, .. } = finer;
        Structure { exact_point, long_point, wanted_digits, ..structure }
    }))
}

struct ProofToDigits<'a> {
    seed: &'a Seed<'a>,
    digits: usize,
    options: ProofOptions,
    request: Request<'a>,
}

impl<T: LevelScalar> Job<T> for ProofToDigits<'_> {
    type Output = Proof;

    fn run(self, arithmetic: Arithmetic<T>) -> Proof {
        let Self { seed, digits, options, request } = self;
        let (backend, control) = (request.context.backend(arithmetic), request.control);
        let structure = seed.refined_in(backend, control)?.ok_or_else(lost_in_refinement)?;
        let with_digits = |wanted_digits| {
            let structure = Structure { wanted_digits, ..structure.clone() };
            let root = first_proof(backend, structure, options, request)?.map(widened);
            with_count(root, options, &request.context.backends, &options.for_count(control))
        };
        let proof = with_digits(Some(digits));
        // A box of few digits may hold other roots too, and then gives way to a narrow one.
        if is_weak(&proof, options)
            || proof.as_ref().is_ok_and(|root| root.isolation_failure.is_some())
        {
            return stronger(proof, with_digits(None), control)?;
        }
        proof
    }
}
