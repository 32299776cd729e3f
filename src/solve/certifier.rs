//! How a search for all roots enters the pipeline.
//!
//! The search is compiled once for all scalars, so it sees only certificates. The structure of each root depends on the
//! scalar, and is stored here under an index until the list is final.

use std::sync::{Mutex, PoisonError};

use super::solution::{Findings, Solution};
use crate::kernel::{Certificate, Statement, Witness, check_at_branch_point};
use crate::linalg::Backends;
use crate::local::Structure;
use crate::pipeline::{Automatic, Mode, Pipeline, PointKind, Settings};
use crate::prove::{ProofOptions, Root};
use crate::runtime::{Control, Gather, Workers};
use crate::scalar::{Number, imaginary_unit};
use crate::search::{Request, first_units};
use crate::system::{Polynomial, System};
use crate::{Error, Result, unless_undecided};

/// `certify` for a search.
#[derive(Clone, Copy)]
pub(crate) struct Certifier<'a> {
    certify: Certify<'a>,
    conjugate: &'a (dyn Fn(&Certified) -> Option<Certified> + Sync),
    /// The backends for the root counts that the search adds.
    pub backends: &'a Backends,
    pub tolerance: Option<f64>,
}

type Certify<'a> = &'a (dyn Fn(Task, &Control) -> Result<Certified> + Sync);

/// One run of the pipeline.
#[derive(Clone, Copy)]
struct Task<'a> {
    system: &'a System,
    start: &'a [Number],
    digits: Option<usize>,
    tolerance: Option<f64>,
    /// A family around the system, for which the root is proved too.
    family: Option<&'a System>,
}

/// What a search knows of a root.
#[derive(Clone)]
pub(crate) struct Certified {
    pub certificate: Certificate,
    /// Under a tolerance, the certificate that holds for all systems within it, if that is proved.
    pub for_family: Option<Certificate>,
    /// Base-2 logarithms of units for the variables, in which roots are counted.
    pub units: Vec<i32>,
    /// The index under which its structure is stored; `None` for a root that was given, or that the scalar cannot hold.
    pub number: Option<usize>,
}

impl Certified {
    /// With no structure.
    pub fn bare(certificate: Certificate) -> Self {
        Self { certificate, for_family: None, units: Vec::new(), number: None }
    }
}

impl Certifier<'_> {
    pub fn with_tolerance(self, tolerance: Option<f64>) -> Self {
        Self { tolerance, ..self }
    }

    /// The root near a start, to at least these digits.
    pub fn certify(
        &self,
        system: &System,
        start: &[Number],
        digits: Option<usize>,
        control: &Control,
    ) -> Result<Certified> {
        let tolerance = self.tolerance;
        (self.certify)(Task { system, start, digits, tolerance, family: None }, control)
    }

    /// The root near a start, for the system and for a family around it. The counts are left to the caller.
    pub fn certify_with_family(
        &self,
        system: &System,
        family: &System,
        start: &[Number],
        control: &Control,
    ) -> Result<Certified> {
        let (tolerance, family) = (self.tolerance, Some(family));
        (self.certify)(Task { system, start, digits: None, tolerance, family }, control)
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
    let roots = Mutex::new(Vec::new());
    let store = |root: Root<M::Scalar>| {
        let mut roots = roots.lock().unwrap_or_else(PoisonError::into_inner);
        roots.push(root);
        Some(roots.len() - 1)
    };
    let certify = |Task { system, start, digits, tolerance, family }: Task, control: &Control| {
        let context = &settings.context(backends);
        let request = settings.request(system, start, context, control);
        let request = Request { digits: digits.max(request.digits), tolerance, ..request };
        // A complex root in a search with a real scalar is only counted, so it needs no structure in that scalar.
        if imaginary_unit::<M::Scalar>().is_none() && !request.is_real() {
            return Ok(certified(Automatic, request, family, settings)?.1);
        }
        let (root, found) = match family.is_none() && system.has_root_at_branch_point(start) {
            true => at_branch_point(mode, request, settings)?,
            false => certified(mode, request, family, settings)?,
        };
        Ok(Certified { number: store(root), ..found })
    };
    let conjugate = |found: &Certified| {
        let for_family = match &found.for_family {
            Some(certificate) => Some(certificate.conjugated()?),
            None => None,
        };
        let Some(number) = found.number else {
            return Some(Certified {
                for_family,
                ..Certified::bare(found.certificate.conjugated()?)
            });
        };
        let root = roots.lock().unwrap_or_else(PoisonError::into_inner)[number].conjugated()?;
        let (certificate, units) = (root.certificate.clone(), found.units.clone());
        Some(Certified { certificate, for_family, units, number: store(root) })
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

/// The root near the request's point, and what the search is to know of it.
#[inline(never)]
fn certified<M: Mode>(
    mode: M,
    request: Request,
    family: Option<&System>,
    settings: &Settings,
) -> Result<(Root<M::Scalar>, Certified)> {
    let (pipeline, mut options) =
        (Pipeline { mode, point_kind: PointKind::Refined }, settings.proof_options());
    if family.is_some() {
        // The caller adds the counts, and measured data do not repay a long search for exact coordinates.
        options = ProofOptions {
            adds_count: false,
            seeks_long_fractions: false,
            seeks_field: false,
            ..options
        };
    }
    let root = pipeline.certify(request, options)?;
    // The route by a standard basis does not scale the variables, so their units are chosen here.
    let units =
        if root.is_ring_ready() { root.units.variables.clone() } else { first_units(request)? };
    let for_family = match family {
        Some(family) => unless_undecided(pipeline.certify_for(family, &root, options, request))?,
        None => None,
    };
    let certificate = root.certificate.clone();
    Ok((root, Certified { certificate, for_family, units, number: None }))
}

/// The same for a point that is a root at a branch point. It has no local ring, so it gets the structure of a simple root.
fn at_branch_point<M: Mode>(
    mode: M,
    request: Request,
    settings: &Settings,
) -> Result<(Root<M::Scalar>, Certified)> {
    let Request { system, point, control, .. } = request;
    let offset =
        |(k, x): (usize, &Number)| Polynomial::variable(k) - Polynomial::constant(x.clone());
    let offsets =
        System::new(system.variables(), point.iter().enumerate().map(offset))?.as_written();
    let (simple, found) = certified(mode, Request { system: &offsets, ..request }, None, settings)?;
    let statement = Statement {
        witness: Witness::Root { point: point.to_vec() },
        sides: simple.certificate.sides().iter().map(Number::ranges).gather(),
        point: simple.certificate.point().to_vec(),
    };
    let certificate = check_at_branch_point(system, &statement, control)?;
    let certificate =
        certificate.ok_or_else(|| Error::undecided("the point is no root at a branch point"))?;
    let structure = Structure { system: system.clone(), ..simple.structure };
    Ok((Root::new(structure, certificate.clone()), Certified { certificate, ..found }))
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
