//! Geometry at a root that has been proved. The root is taken from its certificate and never from its printed digits,
//! so the result is about that same root.

use super::Quantity;
use super::site::Site;
use crate::kernel::{Certificate, Embedding, Witness};
use crate::pipeline::{Automatic, Need, Pipeline, PointKind};
use crate::prove::{AlgebraicRoot, with_algebraic_root};
use crate::runtime::Control;
use crate::scalar::{Number, digits, in_decimals};
use crate::search::{Request, Seed, exact_root};
use crate::{Error, Result};

/// What the point of a request is.
#[derive(Clone, Copy)]
pub(crate) enum Given<'a> {
    /// A user's approximation of a nearby root.
    Rough,
    /// The point itself is meant, and it is exactly a root.
    Exact,
    /// An approximation of a root that lies in this box, and has no exact form.
    Enclosed(&'a [Number]),
}

/// Runs a job at the root of a certificate, whose best point is that of the request.
///
/// It runs in the root's number field if there is one, and otherwise from a point.
pub(crate) fn at_root<Q: Quantity>(
    request: Request,
    root: &Certificate,
    from_point: &dyn Fn(Request, Given) -> Result<Q>,
) -> Result<Q> {
    let Request { system, context, control, .. } = request;
    // With a tolerance the question is about a nearby system, whose root differs from the certified one.
    if let Some(tolerance) = request.tolerance {
        return of_nearby_system(tolerance, root, &|tolerance| {
            from_point(Request { tolerance: Some(tolerance), ..request }, Given::Rough)
        });
    }
    let Some(enclosure) = root.root_enclosure() else {
        return from_point(request, Given::Enclosed(&root.place()));
    };
    let algebraic = algebraic_form(request, root)?;
    let enclosure =
        algebraic.as_ref().and_then(|(_, site)| site.enclosure.clone()).unwrap_or(enclosure);
    if system.has_no_root_in(&enclosure) {
        return Err(proved_no_root());
    }
    // At a rational point the jobs have faster methods than arithmetic in a number field.
    if enclosure.iter().all(Number::is_exact) {
        if exact_root(system, &enclosure, &context.exact_roots, control)?.is_some() {
            return from_point(Request { point: &enclosure, ..request }, Given::Exact);
        }
    } else if let Some((embedding, site)) = algebraic {
        let job = |control: &Control| match embedding.is_root_of(system)? {
            true => Q::in_field(Request { control, ..request }, &embedding, site),
            false => Err(proved_no_root()),
        };
        match control.attempt(job) {
            Ok(Some(answer)) => return Ok(answer),
            Ok(None) | Err(Error::Rejected(_)) => log::debug!("the number field gives no answer"),
            Err(error) => return Err(error),
        }
    }
    from_point(request, Given::Enclosed(&enclosure))
}

/// Runs a job under the tolerance. A cluster that is wider than that explains gets a second try, under its own perturbation.
fn of_nearby_system<Q>(
    tolerance: f64,
    root: &Certificate,
    job: &dyn Fn(f64) -> Result<Q>,
) -> Result<Q> {
    let needed = root.perturbation().to_f64();
    let outcome = match job(tolerance) {
        Err(Error::Undecided { .. } | Error::NotARoot(_) | Error::NotIsolated { .. })
            if needed > tolerance && needed.is_finite() =>
        {
            job(needed)
        }
        outcome => outcome,
    };
    match outcome {
        // The centre of a cluster may be off the equations although one of its members is not.
        Err(Error::NotARoot(_)) if root.multiplicity() > 1 => Err(Error::undecided(
            "the tolerance does not tell the points of this cluster apart; give a smaller one",
        )),
        outcome => outcome,
    }
}

fn proved_no_root() -> Error {
    Error::NotARoot("it is proved that the equations do not all vanish at this point".into())
}

/// The root as algebraic numbers: from its witness or, if it is simple, from a search for its field.
fn algebraic_form(request: Request, root: &Certificate) -> Result<Option<(Embedding, Site)>> {
    if let Witness::Algebraic(witness) = root.witness() {
        let embedding = Embedding::new(witness, request.control)?;
        let site = Site::exact(root.point().to_vec(), embedding.enclosure(0)?);
        return Ok(Some((embedding, site)));
    }
    // Only a box with one root can show that the algebraic point is this root.
    if !root.is_unique_in_box() {
        return Ok(None);
    }
    let Some(digits) = request.digits.or(digits::<f64>()) else { return Ok(None) };
    let accept = |AlgebraicRoot { embedding, point, .. }| match root.is_at(&embedding)? {
        true => {
            let site = Site::exact(in_decimals(&point, Some(digits)), embedding.enclosure(0)?);
            Ok((embedding, site))
        }
        false => Err(Error::Rejected("the point is another root".into())),
    };
    let search = |control: &Control| {
        let request = Request { system: root.system(), digits: None, control, ..request };
        let simple = Pipeline { mode: Automatic, point_kind: PointKind::Refined }
            .locate(request, Need::Table)?;
        with_algebraic_root(Seed::of(&simple, request.context)?, digits, control, &accept)
    };
    match request.control.attempt(search) {
        Ok(found) => Ok(found.flatten()),
        Err(stop @ (Error::Cancelled | Error::Limit(_))) => Err(stop),
        // Without a field, the caller goes on from the root's box.
        Err(_) => Ok(None),
    }
}
