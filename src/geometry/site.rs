//! Finds the point of a curve or hypersurface that an approximate point refers to.

use num_traits::Zero;

use super::proved::Given;
use crate::kernel::{CheckedRing, Embedding};
use crate::linalg::{Dense, Elimination};
use crate::local::Structure;
use crate::pipeline::{Automatic, Mode, Need, Pipeline, PointKind};
use crate::precision::DD_BITS;
use crate::prove::{AlgebraicRoot, with_algebraic_root};
use crate::runtime::{Control, Gather};
use crate::scalar::{
    Arithmetic, Complex, Long, Number, Precision, RANK_BITS, Rational, convert, digits, distance,
    in_decimals, max_magnitude,
};
use crate::search::{GAP, Request, Seed};
use crate::system::{Polynomial, before_rounding};
use crate::{Error, Result};

/// An approximation of a singular point is usually about as near to the smooth part. So it is taken for a smooth point
/// only if the ratio of the two distances is below this, which is unlikely to happen by chance.
const SMOOTH_DISTANCE_RATIO: f64 = 1e-6;

/// A relative change of the gradient below this indicates a smooth point. Near a singular point it is far larger.
const STEADY_GRADIENT: f64 = 0.01;

/// Where a geometric number was computed, and in which arithmetic.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub(crate) point: Vec<Number>,
    pub(crate) precision: &'static str,
    pub(crate) digits: Option<usize>,
    /// A box around the point, if the answer is proved. An answer read from a report is not checked, and so has none.
    pub(crate) enclosure: Option<Vec<Number>>,
}

impl Site {
    #[inline(never)]
    pub(super) fn of<T: Precision>(structure: &Structure<T>) -> Result<Self> {
        let (is_long, point) = (
            structure.wanted_digits.is_some() || structure.bits > DD_BITS,
            structure.exact_coordinates()?,
        );
        let digits = structure.digits.and(structure.shown_digits());
        let point = if is_long && structure.exact_point.is_none() {
            in_decimals(&point, digits)
        } else {
            point
        };
        let enclosure = digits.is_none().then(|| point.clone());
        Ok(Self { point, precision: structure.precision, digits, enclosure })
    }

    /// The site of a result that is computed exactly, in the number field of the point.
    pub(super) fn exact(point: Vec<Number>, enclosure: Vec<Number>) -> Self {
        Self { point, precision: Rational::NAME, digits: None, enclosure: Some(enclosure) }
    }

    /// The refined point.
    pub fn point(&self) -> &[Number] {
        &self.point
    }

    /// The name of the arithmetic, such as `f64` or `rational`.
    pub fn precision(&self) -> &'static str {
        self.precision
    }

    /// Whether the number was computed in exact arithmetic, which proves it. If not, it is numerical.
    pub fn is_proved(&self) -> bool {
        self.enclosure.is_some()
    }

    /// Where the number is proved, a narrow box that holds the point: `[re_lo, re_hi, im_lo, im_hi]` for each variable.
    pub fn bounds(&self) -> Option<Vec<[Rational; 4]>> {
        Some(self.enclosure.as_ref()?.iter().map(Number::bounds).gather())
    }
}

pub(super) enum Place<T> {
    /// A singular point, with the structure of the singular locus there.
    Singular(Box<Structure<T>>),
    Smooth(Site),
}

/// How roots are found, and the backend for the work on their rings.
pub(crate) struct Locator<'a, T> {
    pub backend: Dense<T>,
    pub locate: &'a dyn Fn(Request) -> Result<Structure<T>>,
    /// Whether to compute the result exactly, and not in floating point, if the point is algebraic.
    pub seeks_field: bool,
    pub given: Given<'a>,
}

impl<T: Precision> Locator<'_, T> {
    /// Recognises a numerical root as an algebraic point, and runs an exact job there. That point is the result's site.
    pub(super) fn exactly<R>(
        &self,
        root: &Structure<T>,
        request: Request,
        job: &dyn Fn(&Embedding, &Control) -> Result<R>,
    ) -> Result<Option<(R, Site)>> {
        let Some(digits) = root.shown_digits().filter(|_| self.seeks_field && !root.is_loose)
        else {
            return Ok(None);
        };
        let (seed, site) = (Seed::of(root, request.context)?, Site::of(root)?);
        let attempt = |control: &Control| {
            with_algebraic_root(
                seed,
                digits,
                control,
                &|AlgebraicRoot { embedding, point, .. }| {
                    let point = root
                        .exact_point
                        .clone()
                        .unwrap_or_else(|| in_decimals(&point, Some(digits)));
                    let enclosure = Some(embedding.enclosure(0)?);
                    Ok((job(&embedding, control)?, Site { point, enclosure, ..site }))
                },
            )
        };
        Ok(request.control.attempt(attempt)?.flatten())
    }

    /// The root of auxiliary equations near `point`. Errors refer to those equations, and not to the user's.
    pub(super) fn auxiliary(
        &self,
        request: Request,
        equations: Vec<Polynomial>,
        point: &[Number],
    ) -> Result<Structure<T>> {
        (self.locate)(Request {
            system: &request.system.with_equations(equations)?,
            point,
            ..request
        })
    }
}

/// The ring of a structure in an exact scalar, once the kernel has checked it.
pub(super) fn checked_ring<'a, T: Precision>(
    structure: &'a Structure<T>,
    request: Request,
) -> Result<CheckedRing<'a, Number>> {
    let table = structure
        .ring
        .table
        .try_map(&|_, _, value| value.to_number())
        .expect("an exact scalar is a number");
    let Request { context, control, .. } = request;
    CheckedRing::at_point(
        structure.system(),
        &structure.exact_coordinates()?,
        &table,
        &context.facts,
        control,
    )
}

/// Turns "not isolated" into "undecided": for an auxiliary root, it says nothing about the user's point.
pub(super) fn in_doubt(error: Error) -> Error {
    if matches!(error, Error::NotIsolated { .. }) { neither_smooth_nor_singular() } else { error }
}

fn neither_smooth_nor_singular() -> Error {
    Error::undecided(
        "the point is neither clearly smooth nor clearly singular; give a better point or a tolerance",
    )
}

/// Finds the singular point near the rough one, where the equations and `conditions` vanish,
/// unless the point lies on the smooth part, or far nearer to it.
/// `flaw` says what it means that singular points are not isolated.
#[inline(never)]
pub(super) fn place<T: Precision>(
    locator: &Locator<T>,
    request: Request,
    conditions: &[Polynomial],
    flaw: &str,
) -> Result<Place<T>> {
    let Request { system, point, .. } = request;
    let derivatives = system.with_equations(conditions.to_vec())?;
    let values = |point: &[Number]| derivatives.evaluate(point);
    let locate_singular = || {
        let singular = locator.auxiliary(request, [system.formulas(), conditions].concat(), point);
        singular.map_err(|error| of_singular_points(error, flaw))
    };
    if let Given::Enclosed(sides) = locator.given {
        if derivatives.has_no_root_in(sides) {
            return Ok(Place::Smooth(Site::of(&smooth(locator, request)?)?));
        }
        let singular = within(sides, locate_singular())?;
        return singular.map(Place::Singular).ok_or_else(neither_smooth_nor_singular);
    }
    let is_on_it = request.tolerance.is_none()
        && request.context.exact_roots.at(system, point, request.control)?.is_some();
    if is_on_it && !values(point)?.iter().all(Number::is_zero) {
        // The rounded digits of a singular point may lie exactly on a straight component through it.
        if let (Given::Rough, Some(sides)) = (locator.given, before_rounding(point))
            && !derivatives.has_no_root_in(&sides)
            && let Some(singular) = within(&sides, locate_singular())?
        {
            return Ok(Place::Singular(singular));
        }
        convert::<T>(system.coefficients().chain(point))?;
        return Ok(Place::Smooth(Site {
            point: point.to_vec(),
            precision: T::NAME,
            digits: digits::<T>(),
            enclosure: (T::EPSILON == 0.0).then(|| point.to_vec()),
        }));
    }
    let singular = locate_singular();
    let is_smooth = match &singular {
        Err(Error::NotARoot(_)) => true,
        _ if is_on_it => false,
        Ok(_) if request.tolerance.is_some() => false,
        Ok(structure) => {
            let to_singular = distance(&structure.exact_coordinates()?, point);
            nearest_smooth(request)?.is_some_and(|smooth| {
                distance(&smooth, point) < SMOOTH_DISTANCE_RATIO * to_singular
            })
        }
        Err(Error::Undecided { .. } | Error::NotIsolated { .. }) => {
            match nearest_smooth(request)? {
                Some(smooth) => is_steady(&values(point)?, &values(&smooth)?),
                None => false,
            }
        }
        Err(_) => false,
    };
    match is_smooth {
        true => Ok(Place::Smooth(Site::of(&smooth(locator, request)?)?)),
        false => Ok(Place::Singular(Box::new(singular?))),
    }
}

fn of_singular_points(mut error: Error, flaw: &str) -> Error {
    if let Error::NotIsolated { message, .. } = &mut error {
        *message = format!("{flaw}. Of the singular points, {message}");
    }
    error
}

/// The root that was found, if it lies in the box as far as its accuracy tells.
#[inline(never)]
pub(super) fn within<T: Precision>(
    sides: &[Number],
    found: Result<Structure<T>>,
) -> Result<Option<Box<Structure<T>>>> {
    let root = match found {
        Err(Error::NotARoot(_)) => return Ok(None),
        found => found?,
    };
    let doubt = GAP * root.accuracy();
    let holds =
        |(side, x): (&Number, &Number)| side.widened(doubt).is_some_and(|side| side.contains(x));
    let is_inside = sides.iter().zip(&root.exact_coordinates()?).all(holds);
    Ok(is_inside.then(|| Box::new(root)))
}

fn is_steady(before: &[Number], after: &[Number]) -> bool {
    distance(before, after) <= STEADY_GRADIENT * max_magnitude(after)
}

/// The smooth point near the request's point. It is always found in automatic precision, so that the choice between the
/// smooth and the singular part does not depend on the user's arithmetic.
fn nearest_smooth(request: Request) -> Result<Option<Vec<Number>>> {
    let pipeline = Pipeline { mode: Automatic, point_kind: PointKind::Rough };
    let locate = &|request: Request| pipeline.locate(request, Need::Table);
    let locator = Locator {
        backend: Automatic.backend(request.context),
        locate,
        seeks_field: false,
        given: Given::Rough,
    };
    match smooth(&locator, Request { digits: None, ..request }) {
        Err(Error::Undecided { .. } | Error::NotARoot(_)) => Ok(None),
        found => found?.exact_coordinates().map(Some),
    }
}

/// Finds a smooth point near the request's point, keeping fixed the coordinates that the equations depend on least.
#[inline(never)]
fn smooth<T: Precision>(locator: &Locator<T>, request: Request) -> Result<Structure<T>> {
    let Request { system, point, .. } = request;
    let held = held_coordinates(request)?;
    let slices =
        held.iter().map(|&k| Polynomial::variable(k) - Polynomial::constant(point[k].clone()));
    let structure = locator
        .auxiliary(request, system.formulas().iter().cloned().chain(slices).gather(), point)
        .map_err(in_doubt)?;
    if structure.multiplicity() > 1 || !structure.system().is_square() {
        return Err(neither_smooth_nor_singular());
    }
    if const { T::EPSILON == 0.0 } {
        checked_ring(&structure, request)?;
    }
    Ok(structure)
}

/// The coordinates to keep fixed. This uses long floats, because near a singular point the gradient is lost to
/// cancellation in `f64`.
fn held_coordinates(request: Request) -> Result<Vec<usize>> {
    let jacobian = request
        .system
        .taylor::<Complex<Long>>(Arithmetic::with_bits(RANK_BITS), request.point, 1)?
        .jacobian();
    let elimination = Elimination::complete(&jacobian, request.point.len(), 0.0, jacobian.len());
    Ok((0..request.point.len()).filter(|&k| !elimination.is_pivot_column(k)).gather())
}
