//! The structure at or near a point, by the route that fits the point and the scalar.

use super::confirm::{ROUNDINGS, Trial, Verdict, large_threshold};
use super::search::{Found, Search};
use super::{Structure, rational_root};
use crate::control::Control;
use crate::dual::{
    Dual, ExactRoot, LocalRing, Method, Pivoting, Ranks, Reach, closed_under_division,
    integrate_with, outgrown,
};
use crate::linalg::{Builtin, Dense};
use crate::poly::{Scaled, System, Units, candidate_units, times_power_of_two};
use crate::scalar::{Complex, Number, Precision, Scalar, Wide, convert, digits, max_magnitude};
use crate::{Error, Result};

/// At an exact root, ranks up to this multiplicity always come from exact arithmetic.
const ALWAYS_EXACT: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub system: &'a System,
    pub point: &'a [Number],
    pub tolerance: Option<f64>,
    pub method: Method,
    pub control: &'a Control<'a>,
}

pub(crate) fn locate<T: Precision>(backend: Dense<T>, request: Request) -> Result<Structure<T>> {
    let (equations, variables) =
        (request.system.equations().len(), request.system.variables().len());
    if equations < variables {
        let message = format!(
            "no root is isolated: there are fewer equations ({equations}) than variables ({variables}), which proves it"
        );
        return Err(Error::NotIsolated { proved: true, message });
    }
    let structure = if T::EPSILON == 0.0 {
        locate_exactly(request)?
    } else {
        locate_numerically(backend, request)?
    };
    if request.method == Method::Pair {
        return Ok(structure);
    }
    // The other methods cannot refine, so they run at the root that the pair method found.
    let kept = structure.orders.iter().filter_map(|order| order.kept).fold(1.0, f64::min);
    let dropped =
        structure.orders.iter().filter_map(|order| order.dropped).fold(T::EPSILON, f64::max);
    let reach = Reach::multiplicity(structure.multiplicity());
    let again = at_point(
        backend,
        request,
        structure.point(),
        structure.units.variables.clone(),
        (kept * dropped).sqrt(),
        reach,
    )?;
    if again.hilbert() != structure.hilbert() {
        let message =
            "this method and the pair method disagree on a rank; a higher precision may settle it"
                .into();
        return Err(Error::Undecided {
            candidates: vec![again.hilbert(), structure.hilbert()],
            message,
        });
    }
    Ok(Structure {
        ring: LocalRing { negligible: structure.ring.negligible, ..again.ring },
        orders: again.orders,
        ..structure
    })
}

/// The structure at the very point, up to `depth`, with a fixed rank threshold.
pub(crate) fn structure_at<T: Precision>(
    backend: Dense<T>,
    request: Request,
    threshold: f64,
    depth: usize,
) -> Result<Structure<T>> {
    let (point, isolated) =
        (convert::<T>(request.point)?, Reach::isolated(request.system, request.control));
    let units = if T::EPSILON == 0.0 {
        vec![0; point.len()]
    } else {
        units_near(request.system, &point).swap_remove(0)
    };
    let structure =
        at_point(backend, request, &point, units, threshold, Reach { depth, ..isolated })?;
    if structure.multiplicity() > isolated.multiplicity {
        return Err(outgrown(
            request.system,
            structure.multiplicity(),
            T::EPSILON == 0.0,
            request.control,
        ));
    }
    Ok(structure)
}

fn at_point<T: Precision>(
    backend: Dense<T>,
    request: Request,
    point: &[T],
    units: Vec<i32>,
    threshold: f64,
    reach: Reach,
) -> Result<Structure<T>> {
    let scaled = Scaled::new(request.system, units, point)?;
    let (point, threshold) =
        (scaled.units.to_scaled(point), if T::EPSILON == 0.0 { 0.0 } else { threshold });
    let taylor = scaled.taylor(&point);
    if max_magnitude(&taylor.values()) > threshold {
        return Err(Error::NotARoot(format!(
            "the equations do not vanish at the point to within {threshold:.1e}, and this job does not refine it"
        )));
    }
    let dual = request.method.run(backend, &taylor, threshold, reach, request.control)?;
    if !dual.is_complete && !reach.is_passed_by(&dual.table) {
        return Err(overflow());
    }
    let accuracy = dual.largest_dropped().max(T::EPSILON) / dual.smallest_kept().min(1.0);
    unscaled(backend, &scaled, Found { point, dual, steps: Vec::new(), accuracy })
}

fn units_near<T: Precision>(system: &System, point: &[T]) -> Vec<Vec<i32>> {
    candidate_units(system, &point.iter().map(Scalar::magnitude).collect::<Vec<_>>())
}

fn locate_numerically<T: Precision>(backend: Dense<T>, request: Request) -> Result<Structure<T>> {
    let Request { system, tolerance, control, .. } = request;
    let point = convert::<T>(request.point)?;
    let (mut failure, mut is_exact_root, mut best) = (None, false, None::<Structure<T>>);
    for units in units_near(system, &point) {
        let attempt = Scaled::flattened(system, units, &point).and_then(|scaled| {
            let start = scaled.units.to_scaled(&point);
            if failure.is_none()
                && tolerance.is_none()
                && let Some(root) = exact_root(request, &scaled, &start)?
            {
                is_exact_root = true;
                return at_exact_root(backend, request, &root, &scaled, start);
            }
            unscaled(
                backend,
                &scaled,
                Search::new(&scaled, start, tolerance, control).run(backend)?,
            )
        });
        match attempt {
            done if is_exact_root => return done,
            // Far out, an isolated root can look like part of a component at infinity in the wrong units.
            Err(error @ Error::NotIsolated { proved: false, .. })
                if max_magnitude(&point) > 16.0 =>
            {
                failure = Some(error)
            }
            Err(Error::Limit(_) | Error::NotIsolated { .. }) if best.is_some() => break,
            Err(error @ (Error::Undecided { .. } | Error::NotARoot(_))) => {
                failure =
                    failure.filter(|first| !matches!(first, Error::NotARoot(_))).or(Some(error));
            }
            // Units that spread a cluster out would hide the multiple root that a tolerance allows.
            Ok(found) if tolerance.is_some() || system.has_intervals() => {
                best =
                    best.filter(|best| best.multiplicity() >= found.multiplicity()).or(Some(found));
            }
            done => return done,
        }
    }
    best.ok_or_else(|| {
        failure.unwrap_or_else(|| Error::undecided("no scaling of the variables fits"))
    })
}

fn exact_root<'a, T: Precision>(
    request: Request<'a>,
    scaled: &Scaled<T>,
    point: &[T],
) -> Result<Option<ExactRoot<'a>>> {
    if max_magnitude(&scaled.taylor(point).values()) > 16.0 * ROUNDINGS * scaled.noise(point)[0] {
        return Ok(None);
    }
    ExactRoot::new(request.system, request.point, request.control)
        .or_else(|error| error.if_limit(None))
}

/// The point does not move. Floats give the dual basis where their gaps are clear; exact
/// arithmetic gives the ranks of small structures, and everything where floats fail.
fn at_exact_root<T: Precision>(
    backend: Dense<T>,
    request: Request,
    root: &ExactRoot,
    scaled: &Scaled<T>,
    point: Vec<T>,
) -> Result<Structure<T>> {
    let Request { system, control, .. } = request;
    let (taylor, isolated) = (scaled.taylor(&point), Reach::isolated(system, control));
    let in_floats = |pivoting: Pivoting, ranks: Ranks| -> Result<Option<Structure<T>>> {
        let attempt = || {
            let dual = integrate_with(backend, pivoting, &taylor, ranks, isolated, control)?;
            let verdict = if dual.is_complete {
                Trial { scaled, point: &point, dual: &dual, error: None, tolerated: 0.0, control }
                    .judge(backend)?
            } else {
                Verdict::NoGap
            };
            let Verdict::Confirmed(accuracy) = verdict else { return Ok(None) };
            let structure = unscaled(
                backend,
                scaled,
                Found { point: point.clone(), dual, steps: Vec::new(), accuracy },
            )?;
            Ok(Some(Structure { exact_point: Some(request.point.to_vec()), ..structure }))
        };
        attempt().or_else(|error| {
            if matches!(error, Error::Undecided { .. }) { Ok(None) } else { Err(error) }
        })
    };
    let (mut hilbert, mut is_complete) =
        root.hilbert(Reach::multiplicity(isolated.multiplicity.min(ALWAYS_EXACT)), control)?;
    if !is_complete && ALWAYS_EXACT < isolated.multiplicity {
        if let Some(structure) = in_floats(Pivoting::SPARSE, Ranks::Below(large_threshold::<T>()))?
        {
            return Ok(structure);
        }
        (hilbert, is_complete) = root.hilbert(isolated, control)?;
    }
    if !is_complete {
        let unproved = outgrown(system, hilbert.iter().sum(), false, control);
        let proved = matches!(unproved, Error::NotIsolated { .. })
            .then(|| root.dual(&control.for_proof()).err())
            .flatten();
        return Err(proved.filter(|error| !matches!(error, Error::Limit(_))).unwrap_or(unproved));
    }
    // A large structure gets here only if sparse pivots have failed.
    let is_large = hilbert.iter().sum::<usize>() > ALWAYS_EXACT;
    match in_floats(
        if is_large { Pivoting::STABLE } else { Pivoting::SPARSE },
        Ranks::Hilbert(&hilbert),
    )? {
        Some(structure) => Ok(structure),
        None => from_exact(system, request.point, root.dual(control)?),
    }
}

/// At a point that is no root, floats find the root and its fractions are reconstructed.
fn locate_exactly<T: Precision>(request: Request) -> Result<Structure<T>> {
    let Request { system, point, control, .. } = request;
    convert::<T>(system.coefficients())?;
    if let Some(root) = ExactRoot::new(system, point, control)? {
        convert::<T>(point)?;
        return from_exact(system, point, root.dual(control)?);
    }
    let request = Request { tolerance: None, ..request };
    let in_wide = || {
        rational_root(
            &locate_numerically::<Complex<Wide>>(Dense::of::<Builtin>(), request)?,
            control,
        )
    };
    let found = match locate_numerically::<Complex<f64>>(Dense::of::<Builtin>(), request) {
        Err(Error::Undecided { .. }) => in_wide()?,
        Ok(structure) => match rational_root(&structure, control)? {
            None if structure.accuracy > 1e-9 => in_wide()?,
            found => found,
        },
        Err(error) => return Err(error),
    };
    let Some(point) = found else {
        return Err(Error::undecided(
            "the root near the point is not rational, as far as reconstruction can tell: use a floating-point precision",
        ));
    };
    locate_exactly(Request { point: &point, ..request })
}

/// An exact dual space, rounded to `T`.
fn from_exact<T: Precision>(
    system: &System,
    point: &[Number],
    dual: Dual<Number>,
) -> Result<Structure<T>> {
    let table = dual.table.try_map(|_, _, value| T::from_number(value)).ok_or_else(overflow)?;
    let structure = assemble(
        system,
        Units::none(system),
        Found {
            point: convert(point)?,
            dual: dual.with_table(table),
            steps: Vec::new(),
            accuracy: T::EPSILON,
        },
    );
    Ok(Structure { exact_point: Some(point.to_vec()), ..structure })
}

fn overflow() -> Error {
    Error::undecided(
        "the dual basis overflows this precision; rational arithmetic has no such bound",
    )
}

fn unscaled<T: Precision>(
    backend: Dense<T>,
    scaled: &Scaled<T>,
    mut found: Found<T>,
) -> Result<Structure<T>> {
    found.dual.table = closed_under_division(backend, found.dual.table)?;
    let (units, table) = (&scaled.units, &mut found.dual.table);
    let (slots, basis) = (table.staircase.slots(), table.staircase.basis());
    let is_scaled = units.variables.iter().any(|&unit| unit != 0);
    for (slot, form) in slots.iter().zip(&mut table.forms) {
        form.retain(|entry| entry.1.magnitude() > T::EPSILON);
        for (i, value) in form.iter_mut().filter(|_| is_scaled) {
            *value =
                times_power_of_two(value.clone(), units.of(&slot.monomial) - units.of(&basis[*i]));
        }
    }
    if T::EPSILON > 0.0 && is_scaled && !table.growth().is_finite() {
        return Err(overflow());
    }
    Ok(assemble(
        scaled.system,
        units.clone(),
        Found { point: units.to_original(&found.point), ..found },
    ))
}

fn assemble<T: Precision>(system: &System, units: Units, found: Found<T>) -> Structure<T> {
    let Found { point: center, dual: Dual { table, orders, plan, .. }, steps, accuracy } = found;
    let ring = LocalRing { table, center, negligible: (1e3 * accuracy).min(accuracy.sqrt()) };
    Structure {
        system: system.clone(),
        ring,
        orders,
        steps,
        accuracy,
        exact_point: None,
        precision: T::NAME,
        digits: digits::<T>(),
        units,
        plan,
    }
}
