//! How a search for all roots enters the pipeline.
//!
//! The search is compiled once for all scalars, so it sees only certificates. The structure of each root depends on the
//! scalar, and is stored here under an index until the list is final.

use std::sync::{Mutex, PoisonError};

use super::solution::{Findings, Solution};
use crate::Result;
use crate::kernel::Certificate;
use crate::linalg::Backends;
use crate::pipeline::{Automatic, Mode, Pipeline, PointKind, Settings};
use crate::prove::Root;
use crate::runtime::{Control, Workers};
use crate::scalar::{Number, imaginary_unit};
use crate::search::{Request, first_units};
use crate::system::System;

/// `certify` for a search.
#[derive(Clone, Copy)]
pub(crate) struct Certifier<'a> {
    certify: Certify<'a>,
    conjugate: &'a (dyn Fn(&Certified) -> Option<Certified> + Sync),
    /// The backends for the root counts that the search adds.
    pub backends: &'a Backends,
    pub tolerance: Option<f64>,
}

type Certify<'a> =
    &'a (dyn Fn(&System, &[Number], Option<usize>, &Control) -> Result<Certified> + Sync);

/// What a search knows of a root.
pub(crate) struct Certified {
    pub certificate: Certificate,
    /// Base-2 logarithms of units for the variables, in which roots are counted.
    pub units: Vec<i32>,
    /// The index under which its structure is stored; `None` for a root that was given, or that the scalar cannot hold.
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

    /// The conjugate of a simple root of a real system, which needs no proof of its own.
    pub fn conjugate(&self, root: &Certified) -> Option<Certified> {
        (self.conjugate)(root)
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
    let store = |root: Root<M::Scalar>, units: Vec<i32>| {
        let certificate = root.certificate.clone();
        let mut roots = roots.lock().unwrap_or_else(PoisonError::into_inner);
        roots.push(root);
        Certified { certificate, units, number: Some(roots.len() - 1) }
    };
    let certify = |system: &System, start: &[Number], digits: Option<usize>, control: &Control| {
        let context = &settings.context(backends);
        let request = settings.request(system, start, context, control);
        let request = Request { digits: digits.max(request.digits), ..request };
        if imaginary_unit::<M::Scalar>().is_none() && !request.is_real() {
            return certify_unlisted(request, settings);
        }
        let root = pipeline.certify(request, settings.proof_options())?;
        // The route by a standard basis does not scale the variables, so their units are chosen here.
        let units =
            if root.is_ring_ready() { root.units.variables.clone() } else { first_units(request)? };
        Ok(store(root, units))
    };
    let conjugate = |found: &Certified| {
        let Some(number) = found.number else {
            return Some(Certified {
                certificate: found.certificate.conjugated()?,
                units: Vec::new(),
                number: None,
            });
        };
        let root = roots.lock().unwrap_or_else(PoisonError::into_inner)[number].conjugated()?;
        Some(store(root, found.units.clone()))
    };
    let findings = search(
        Certifier {
            certify: &certify,
            conjugate: &conjugate,
            backends: &backends,
            tolerance: settings.tolerance,
        },
        &workers,
    )?;
    Ok((findings, roots.into_inner().unwrap_or_else(PoisonError::into_inner)))
}

/// A complex root in a search with a real scalar. It is only counted, so it needs no structure in that scalar.
fn certify_unlisted(request: Request, settings: &Settings) -> Result<Certified> {
    let pipeline = Pipeline { mode: Automatic, point_kind: PointKind::Refined };
    let certificate = pipeline.certify(request, settings.proof_options())?.certificate;
    Ok(Certified { certificate, units: Vec::new(), number: None })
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
