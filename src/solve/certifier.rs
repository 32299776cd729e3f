//! How a search for all roots enters the pipeline.
//!
//! The search is compiled once for all scalars, so it sees only certificates. The structure of each root depends on the
//! scalar, and is stored here under an index until the list is final.

use std::sync::{Mutex, PoisonError};

use super::solution::{Findings, Solution};
use crate::Result;
use crate::kernel::Certificate;
use crate::linalg::Backends;
use crate::pipeline::{Mode, Pipeline, PointKind, Settings};
use crate::prove::Root;
use crate::runtime::{Control, Workers};
use crate::scalar::Number;
use crate::search::{Request, first_units};
use crate::system::System;

/// `certify` for a search.
#[derive(Clone, Copy)]
pub(crate) struct Certifier<'a> {
    certify: Certify<'a>,
    /// The backends for the root counts that the search adds.
    pub backends: &'a Backends,
}

type Certify<'a> =
    &'a (dyn Fn(&System, &[Number], Option<usize>, &Control) -> Result<Certified> + Sync);

/// What a search knows of a root.
pub(crate) struct Certified {
    pub certificate: Certificate,
    /// Base-2 logarithms of units for the variables, in which roots are counted.
    pub units: Vec<i32>,
    /// The index under which its structure is stored; `None` for a root that was given.
    pub number: Option<usize>,
}

impl Certifier<'_> {
    /// The root near a start, to at least these digits.
    pub fn certify(
        &self,
        system: &System,
        start: &[Number],
        digits: Option<usize>,
        control: &Control,
    ) -> Result<Certified> {
        (self.certify)(system, start, digits, control)
    }
}

/// A search for all roots.
pub(crate) type ListSearch<'a> = &'a dyn Fn(Certifier, &Workers) -> Result<Findings>;

/// Runs a search. Returns its findings and all roots that it has certified, in the order of their indices.
pub(crate) fn run_search<M: Mode>(
    mode: M,
    backends: Backends,
    settings: &Settings,
    search: ListSearch,
) -> Result<(Findings, Vec<Root<M::Scalar>>)> {
    settings.validate()?;
    let mut workers = Workers::new(&settings.limits, settings.threads, settings.observer.clone());
    workers.keeps_partial = settings.keeps_partial;
    let (pipeline, roots) =
        (Pipeline { mode, point_kind: PointKind::Refined }, Mutex::new(Vec::new()));
    let certify = |system: &System, start: &[Number], digits: Option<usize>, control: &Control| {
        let context = &settings.context(backends);
        let request = settings.request(system, start, context, control);
        let request = Request { digits: digits.max(request.digits), ..request };
        let root = pipeline.certify(request, settings.proof_options())?;
        // The route by a standard basis does not scale the variables, so their units are chosen here.
        let units =
            if root.is_ring_ready() { root.units.variables.clone() } else { first_units(request)? };
        let certificate = root.certificate.clone();
        let mut roots = roots.lock().unwrap_or_else(PoisonError::into_inner);
        roots.push(root);
        Ok(Certified { certificate, units, number: Some(roots.len() - 1) })
    };
    let findings = search(Certifier { certify: &certify, backends: &backends }, &workers)?;
    Ok((findings, roots.into_inner().unwrap_or_else(PoisonError::into_inner)))
}

/// The result of a search, as the user gets it.
pub(crate) fn solution_of<M: Mode>(
    mode: M,
    backends: Backends,
    settings: &Settings,
    search: ListSearch,
) -> Result<Solution<M::Scalar>> {
    let (findings, roots) = run_search(mode, backends, settings, search)?;
    Ok(Solution::of(findings, roots, &settings.limits))
}
