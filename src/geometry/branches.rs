//! The real half-branches of a curve at a point (paper, section 6).

use super::degree::{signature, signature_up_to_sign};
use super::site::{Locator, Place, Site, place};
use super::{Quantity, require_equations, require_real};
use crate::kernel::Embedding;
use crate::runtime::{Control, Gather, Limits};
use crate::scalar::point::Point;
use crate::scalar::{Number, Precision};
use crate::search::Request;
use crate::system::{Polynomial, System, tangent};
use crate::{Error, Result};

/// The number of real arcs of a curve that leave a point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branches {
    /// The half-branches: 0 at an isolated point, 2 at a smooth point or a cusp, 4 at a node.
    pub half_branches: usize,
    /// The point, and whether the count is proved.
    pub site: Site,
    /// The limits of the call that counted the branches. They also apply to drawing them.
    pub(crate) limits: Limits,
}

impl Branches {
    fn new(half_branches: usize, site: Site, request: Request) -> Self {
        Self { half_branches, site, limits: request.control.limits.clone() }
    }
}

const CURVE: &str = "a curve needs one equation fewer than variables";
const NO_POLAR_CURVE: &str = "no polar curve meets the curve in an isolated point";

/// The derivative of `Σ weight(k)·(x_k − ζ_k)²` along the tangent.
fn polar(
    tangent: &[Polynomial],
    point: &[Polynomial],
    weight: impl Fn(i64) -> Number,
) -> Polynomial {
    let term = |(k, (cofactor, x)): (usize, (&Polynomial, &Polynomial))| {
        let offset = Polynomial::variable(k) - x.clone();
        cofactor * &offset.map(|c| c * &(weight(k as i64) * 2.into()))
    };
    tangent.iter().zip(point).enumerate().map(term).fold(Polynomial::zero(), |sum, term| sum + term)
}

pub(super) fn constants(point: &[Number]) -> Vec<Polynomial> {
    point.iter().cloned().map(Polynomial::constant).gather()
}

/// The Jacobian determinant g of a curve's equations and the squared distance from `point`.
/// The curve has twice as many half-branches there as the degree of (f, g).
///
/// ```
/// let trefoil = "x^4 + 2*x^2*y^2 + y^4 + 3*x^2*y - y^3".parse()?;
/// let g = multizero::polar_equation(&trefoil, &[0.0, 0.0])?;
/// assert_eq!(g.to_text(&["x", "y"]), "-6*x^3 + 18*x*y^2");
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] unless there is one polynomial fewer than variables and the point fits.
pub fn polar_equation(curve: &System, point: &(impl Point + ?Sized)) -> Result<Polynomial> {
    let (point, limits) = (curve.coordinates(point)?, Limits::default());
    Control::run(&limits, None, |control| {
        require_equations(curve, point.len() - 1, CURVE)?;
        if !curve.is_polynomial() {
            return Err(Error::Invalid(
                "only a polynomial curve has a polynomial as its polar equation".into(),
            ));
        }
        Ok(polar(&tangent(curve, control)?, &constants(&point), |_| 1.into()))
    })
}

/// The weights to try in the squared distance. The count fails if a complex branch lies inside the zero set of that
/// distance, and other weights avoid this.
pub(super) fn weights() -> impl Iterator<Item = impl Fn(i64) -> Number + Copy> {
    (1..=4).map(|step| {
        move |k: i64| Number::from(1) + Number::from(k * (k + step)) / Number::from(2 * (k * k + 2))
    })
}

fn require_real_curve(request: Request) -> Result<()> {
    require_real(request, "branches are")?;
    require_equations(request.system, request.point.len() - 1, CURVE)
}

/// The number of half-branches at an algebraic singular point. If `hilbert` is given, the intersection of the curve and
/// the polar curve must have that Hilbert function.
fn exact_count(
    Request { system, control, .. }: Request,
    tangent: &[Polynomial],
    weight: impl Fn(i64) -> Number,
    point: &Embedding,
    hilbert: Option<&[usize]>,
) -> Result<usize> {
    let equations = |coordinates: &[Polynomial]| {
        [system.formulas(), &[polar(tangent, coordinates, &weight)]].concat()
    };
    let [positive, negative] = signature_up_to_sign(system, point, &equations, hilbert, control)?;
    Ok(2 * positive.abs_diff(negative))
}

impl Quantity for Branches {
    fn near<T: Precision>(locator: Locator<T>, request: Request) -> Result<Self> {
        branches(locator, request)
    }

    fn in_field(request: Request, point: &Embedding, site: Site) -> Result<Self> {
        branches_in_field(request, point, site)
    }
}

/// The half-branches at an algebraic point of the curve.
pub(crate) fn branches_in_field(
    request: Request,
    point: &Embedding,
    site: Site,
) -> Result<Branches> {
    require_real_curve(request)?;
    let tangent = tangent(request.system, request.control)?;
    if !point.is_root_of(&request.system.with_equations(tangent.clone())?)? {
        return Ok(Branches::new(2, site, request));
    }
    for weight in weights() {
        match exact_count(request, &tangent, weight, point, None) {
            Err(Error::Rejected(_)) => {}
            count => return Ok(Branches::new(count?, site, request)),
        }
    }
    Err(Error::Rejected(NO_POLAR_CURVE.into()))
}

#[inline(never)]
pub(crate) fn branches<T: Precision>(locator: Locator<T>, request: Request) -> Result<Branches> {
    require_real_curve(request)?;
    let tangent = tangent(request.system, request.control)?;
    let flaw =
        "the curve is not reduced at the point, or is no curve there; remove repeated factors";
    let singular = match place(&locator, request, &tangent, flaw)? {
        Place::Smooth(site) => return Ok(Branches::new(2, site, request)),
        Place::Singular(structure) => structure,
    };
    // The polar equation inherits the error of a point that is not exact.
    let inherited = singular.exact_point.is_none().then_some(100.0 * singular.accuracy);
    let (site, request) =
        (Site::of(&singular)?, Request { tolerance: request.tolerance.or(inherited), ..request });
    // The site's point is rounded for display, so the unrounded coordinates are used.
    let center = &singular.exact_coordinates()?;
    for weight in weights() {
        let equations =
            [request.system.formulas(), &[polar(&tangent, &constants(center), weight)]].concat();
        let meeting =
            match locator.auxiliary(Request { digits: None, ..request }, equations, center) {
                Err(Error::NotIsolated { .. }) => continue,
                meeting => meeting?,
            };
        let in_field = |point: &Embedding, control: &Control| {
            let request = Request { control, ..request };
            exact_count(request, &tangent, weight, point, Some(&meeting.hilbert()))
        };
        if let Some((half_branches, site)) = locator.exactly(&singular, request, &in_field)? {
            return Ok(Branches::new(half_branches, site, request));
        }
        let degree = signature(locator.backend, &meeting, request)?.degree;
        return Ok(Branches::new(2 * degree.unsigned_abs() as usize, site, request));
    }
    Err(Error::undecided(NO_POLAR_CURVE))
}
