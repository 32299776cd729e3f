//! The point of a curve or hypersurface that a rough point stands for.

use crate::deflate::{Request, Structure, locate};
use crate::dual::ExactRoot;
use crate::linalg::{Dense, Elimination};
use crate::poly::{Polynomial, System};
use crate::scalar::{Complex, Number, Precision, Scalar, max_magnitude};
use crate::{Error, Result};

/// Where a geometric number was computed, and in which arithmetic.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub(crate) point: Vec<Number>,
    pub(crate) precision: &'static str,
    pub(crate) digits: Option<usize>,
    pub(crate) accuracy: f64,
}

impl Site {
    pub(super) fn of<T: Precision>(structure: &Structure<T>) -> Result<Self> {
        Ok(Self {
            point: structure.exact_coordinates()?,
            precision: T::NAME,
            digits: structure.digits,
            accuracy: structure.accuracy,
        })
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
        self.digits.is_none()
    }
}

pub(super) enum Place<T> {
    /// With the structure of the singular locus there.
    Singular(Box<Structure<T>>),
    Smooth(Site),
}

impl<'a> Request<'a> {
    /// The same request about other equations, at another point.
    pub(super) fn locate<T: Precision>(
        self,
        backend: Dense<T>,
        equations: Vec<Polynomial>,
        point: &[Number],
    ) -> Result<Structure<T>> {
        locate(
            backend,
            Request { system: &System::new(self.system.variables(), equations)?, point, ..self },
        )
    }
}

/// Finds the singular point near the rough one, where the equations and `conditions` vanish,
/// unless the point lies on the smooth part, or far nearer to it.
pub(super) fn place<T: Precision>(
    backend: Dense<T>,
    request: Request,
    conditions: &[Polynomial],
) -> Result<Place<T>> {
    let Request { system, point, .. } = request;
    let singular =
        || request.locate(backend, [system.equations(), conditions].concat(), point).map(Box::new);
    if request.tolerance.is_none() && ExactRoot::new(system, point, request.control)?.is_some() {
        let is_singular = conditions
            .iter()
            .all(|condition| num_traits::Zero::is_zero(&condition.evaluate(point)));
        return if is_singular {
            singular().map(Place::Singular)
        } else {
            smooth(backend, request).map(Place::Smooth)
        };
    }
    let distance = |site: &Site| {
        site.point.iter().zip(point).map(|(a, b)| (a - b).magnitude()).fold(0.0, f64::max)
    };
    match singular() {
        Ok(structure) if request.tolerance.is_some() => Ok(Place::Singular(structure)),
        Ok(structure) => {
            // The question is numerical even in exact arithmetic, and must get the same answer there.
            let nearest = smooth::<Complex<f64>>(Dense::of::<crate::linalg::Builtin>(), request)
                .map_or(f64::INFINITY, |site| distance(&site));
            let is_smooth = nearest < 1e-6 * distance(&Site::of(&structure)?);
            if is_smooth {
                smooth(backend, request).map(Place::Smooth)
            } else {
                Ok(Place::Singular(structure))
            }
        }
        Err(Error::NotARoot(_)) => smooth(backend, request).map(Place::Smooth),
        Err(error @ Error::Undecided { .. }) => {
            // Near a singular point the conditions would change by a good part of their size.
            let values = |point: &[Number]| {
                conditions.iter().map(|condition| condition.evaluate(point)).collect::<Vec<_>>()
            };
            let is_steady = |site: &Site| {
                let (before, after) = (values(point), values(&site.point));
                before
                    .iter()
                    .zip(&after)
                    .all(|(a, b)| (a - b).magnitude() <= 0.01 * max_magnitude(&after))
            };
            smooth(backend, request).ok().filter(is_steady).map(Place::Smooth).ok_or(error)
        }
        Err(error) => Err(error),
    }
}

/// The smooth point with the same values of the coordinates that the equations depend on least.
fn smooth<T: Precision>(backend: Dense<T>, request: Request) -> Result<Site> {
    let Request { system, point, .. } = request;
    let jacobian = system.taylor::<Complex<f64>>(point)?.jacobian();
    let elimination = Elimination::complete(&jacobian, point.len(), 0.0, jacobian.len());
    let held = (0..point.len()).filter(|&k| !elimination.is_pivot_column(k));
    let slices = held.map(|k| Polynomial::variable(k) - Polynomial::constant(point[k].clone()));
    let structure = request.locate(
        backend,
        system.equations().iter().cloned().chain(slices).collect(),
        point,
    )?;
    if structure.multiplicity() > 1 || elimination.rank() < jacobian.len() {
        return Err(Error::undecided(
            "the point is neither clearly smooth nor clearly singular; give a better point or a tolerance",
        ));
    }
    Site::of(&structure)
}
