//! `structure` and `certify` where no table is needed, in front of the jobs that compute one.

use super::supports::{Call, Supports};
use crate::analyzer::Settings;
use crate::kernel::Claim;
use crate::local::Structure;
use crate::prove::{Root, prove_without_table, with_proof_of_non_isolation};
use crate::runtime::Control;
use crate::scalar::Scalar;
use crate::search::{Request, SMALL, by_standard_basis_route, from_best_start};
use crate::{Error, Result};

pub(crate) fn structure<T, B: Supports<T>>(call: Call) -> Result<Structure<B::Scalar>> {
    from_best_start(call.request, &|request| {
        let call = Call { request, ..call };
        shaped::<T, B>(call, 1)?.map_or_else(|| B::structure(call), Ok)
    })
}

pub(crate) fn certify<T, B: Supports<T>>(call: Call) -> Result<Root<B::Scalar>> {
    from_best_start(call.request, &|request| certify_from_point::<T, B>(Call { request, ..call }))
}

fn certify_from_point<T, B: Supports<T>>(call: Call) -> Result<Root<B::Scalar>> {
    let Call { request, settings, .. } = call;
    let Some(structure) = shaped::<T, B>(call, SMALL)? else { return B::certify(call) };
    if settings.strongest == Claim::Exact
        && !settings.isolate
        && let Some(certificate) = prove_without_table(&structure, request.control)?
    {
        return Ok(Root { structure, certificate, isolation_failure: None });
    }
    B::certify(Call {
        request: Request { point: &structure.exact_coordinates()?, ..request },
        ..call
    })
}

/// Exact arithmetic does not take this way, since its ranks must not rest on a prime.
fn shaped<T, B: Supports<T>>(call: Call, too_small: usize) -> Result<Option<Structure<B::Scalar>>> {
    if B::First::EPSILON == 0.0 {
        return Ok(None);
    }
    let Call { request, settings, .. } = call;
    let measured = |request: Request, hilbert: &[usize]| {
        B::with_hilbert(Call::new(request, &Settings::default()), hilbert)
    };
    let found =
        by_standard_basis_route::<_, B::First>(request, too_small, measured, complete::<T, B>);
    let found = found.map_err(|failure| {
        with_proof_of_non_isolation(request.system, request.point, failure, request.control)
    })?;
    Ok(found.map(|structure| Structure { wanted_digits: settings.digits, ..structure }))
}

fn complete<T, B: Supports<T>>(
    structure: &Structure<B::Scalar>,
    hilbert: &[usize],
    control: &Control,
) -> Result<Structure<B::Scalar>> {
    let (system, point, settings) =
        (structure.system(), &structure.exact_coordinates()?, &Settings::default());
    let request =
        Request { system, point, sides: &[], tolerance: None, method: Default::default(), control };
    let call = Call::new(request, settings);
    let whole = match B::with_hilbert(call, hilbert) {
        Ok(Some(whole)) => whole,
        Ok(None) | Err(Error::Undecided { .. }) => B::structure(call)?,
        Err(error) => return Err(error),
    };
    if whole.hilbert() != hilbert {
        let message =
            "the table has another size than its image modulo a prime; use rational arithmetic"
                .into();
        return Err(Error::Undecided {
            candidates: vec![whole.hilbert(), hilbert.to_vec()],
            message,
        });
    }
    Ok(whole)
}
