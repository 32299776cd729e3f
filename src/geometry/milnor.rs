//! The Milnor and Tjurina numbers of a hypersurface.

use super::arnold::ArnoldType;
use super::site::{Locator, Place, Site, checked_ring, in_doubt, place};
use super::{Quantity, require_equations};
use crate::kernel::Embedding;
use crate::local::Structure;
use crate::prove::algebraic_ring;
use crate::runtime::Control;
use crate::scalar::Precision;
use crate::search::Request;
use crate::system::gradient;
use crate::{Error, Result};

/// Two measures of an isolated singular point of the hypersurface f = 0. Both are 0 at a smooth point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MilnorNumbers {
    /// The multiplicity of the point as a root of the gradient of f.
    pub milnor: usize,
    /// Its multiplicity as a root of f and its gradient.
    pub tjurina: usize,
    /// The name of the singularity; `None` unless it is a simple one, and in numbers that an earlier release has stored.
    pub arnold_type: Option<ArnoldType>,
    /// The point, and whether the numbers are proved.
    pub site: Site,
}

impl MilnorNumbers {
    /// From the Hilbert functions of the two roots, which are empty at a smooth point.
    fn new([critical, singular]: [Vec<usize>; 2], site: Site) -> Self {
        let (milnor, tjurina) = (critical.iter().sum(), singular.iter().sum());
        Self { milnor, tjurina, arnold_type: ArnoldType::of_gradient(&critical), site }
    }
}

const HYPERSURFACE: &str = "Milnor and Tjurina numbers need one equation";

impl Quantity for MilnorNumbers {
    fn near<T: Precision>(locator: Locator<T>, request: Request) -> Result<Self> {
        milnor(locator, request)
    }

    fn in_field(request: Request, point: &Embedding, site: Site) -> Result<Self> {
        milnor_in_field(request, point, site)
    }
}

#[inline(never)]
pub(crate) fn milnor<T: Precision>(locator: Locator<T>, request: Request) -> Result<MilnorNumbers> {
    require_equations(request.system, 1, HYPERSURFACE)?;
    let gradient = gradient(request.system)?;
    match place(&locator, request, &gradient, "the hypersurface is singular along a curve or more")?
    {
        Place::Smooth(site) => Ok(MilnorNumbers::new(Default::default(), site)),
        Place::Singular(structure) => {
            let (site, center) = (Site::of(&structure)?, &structure.exact_coordinates()?);
            let critical = locator
                .auxiliary(Request { digits: None, ..request }, gradient, center)
                .map_err(in_doubt)?;
            // The Tjurina number never exceeds the Milnor number. If it seems to, the two searches have resolved the
            // rounding of the coefficients differently.
            if structure.multiplicity() > critical.multiplicity() {
                return Err(Error::undecided(
                    "the rounding of the coefficients decides the singularity; give a tolerance",
                ));
            }
            if const { T::EPSILON == 0.0 } {
                let hilbert = |root| checked_ring(root, request).map(|ring| ring.hilbert());
                return Ok(MilnorNumbers::new([hilbert(&critical)?, hilbert(&structure)?], site));
            }
            let in_field = |point: &Embedding, control: &Control| {
                let hilbert = |root: &Structure<T>| {
                    algebraic_ring(root.system(), point, Some(&root.hilbert()), control)
                        .map(|ring| ring.hilbert())
                };
                Ok([hilbert(&critical)?, hilbert(&structure)?])
            };
            let exact = locator.exactly(&structure, request, &in_field)?;
            let (hilberts, site) =
                exact.unwrap_or(([critical.hilbert(), structure.hilbert()], site));
            Ok(MilnorNumbers::new(hilberts, site))
        }
    }
}

/// The numbers at an algebraic point of the hypersurface.
pub(crate) fn milnor_in_field(
    request: Request,
    point: &Embedding,
    site: Site,
) -> Result<MilnorNumbers> {
    require_equations(request.system, 1, HYPERSURFACE)?;
    let Request { system, control, .. } = request;
    let derivatives = gradient(system)?;
    let critical = system.with_equations(derivatives.clone())?;
    if !point.is_root_of(&critical)? {
        return Ok(MilnorNumbers::new(Default::default(), site));
    }
    let singular = system.with_equations([system.formulas(), &derivatives].concat())?;
    let hilbert = |system| algebraic_ring(system, point, None, control).map(|ring| ring.hilbert());
    Ok(MilnorNumbers::new([hilbert(&critical)?, hilbert(&singular)?], site))
}
