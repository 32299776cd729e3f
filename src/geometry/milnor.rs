//! The Milnor and Tjurina numbers of a hypersurface.

use super::site::{Locator, Place, Site, checked_ring, in_doubt, place};
use super::{Quantity, require_equations};
use crate::Result;
use crate::kernel::Embedding;
use crate::local::Structure;
use crate::prove::algebraic_ring;
use crate::runtime::Control;
use crate::scalar::Precision;
use crate::search::Request;
use crate::system::gradient;

/// Two measures of an isolated singular point of the hypersurface f = 0. Both are 0 at a smooth point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MilnorNumbers {
    /// The multiplicity of the point as a root of the gradient of f.
    pub milnor: usize,
    /// Its multiplicity as a root of f and its gradient.
    pub tjurina: usize,
    /// The point, and whether the numbers are proved.
    pub site: Site,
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
        Place::Smooth(site) => Ok(MilnorNumbers { milnor: 0, tjurina: 0, site }),
        Place::Singular(structure) => {
            let (site, center) = (Site::of(&structure)?, &structure.exact_coordinates()?);
            let critical = locator
                .auxiliary(Request { digits: None, ..request }, gradient, center)
                .map_err(in_doubt)?;
            if const { T::EPSILON == 0.0 } {
                let size = |root| checked_ring(root, request).map(|ring| ring.multiplicity());
                return Ok(MilnorNumbers {
                    milnor: size(&critical)?,
                    tjurina: size(&structure)?,
                    site,
                });
            }
            let in_field = |point: &Embedding, control: &Control| {
                let size = |root: &Structure<T>| {
                    algebraic_ring(root.system(), point, Some(&root.hilbert()), control)
                        .map(|ring| ring.multiplicity())
                };
                Ok((size(&critical)?, size(&structure)?))
            };
            Ok(match locator.exactly(&structure, request, &in_field)? {
                Some(((milnor, tjurina), site)) => MilnorNumbers { milnor, tjurina, site },
                None => MilnorNumbers {
                    milnor: critical.multiplicity(),
                    tjurina: structure.multiplicity(),
                    site,
                },
            })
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
        return Ok(MilnorNumbers { milnor: 0, tjurina: 0, site });
    }
    let singular = system.with_equations([system.formulas(), &derivatives].concat())?;
    let size =
        |system| algebraic_ring(system, point, None, control).map(|ring| ring.multiplicity());
    Ok(MilnorNumbers { milnor: size(&critical)?, tjurina: size(&singular)?, site })
}
