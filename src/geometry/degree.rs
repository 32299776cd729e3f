//! The topological degree, as the Eisenbud–Levine signature (paper, Proposition 6.1).

use super::proved::Given;
use super::site::{Locator, Site, checked_ring, within};
use super::{Quantity, require_equations, require_real};
use crate::kernel::{
    Embedding, algebraic_signature, form_of_products, jacobian_determinant, rational_signature,
};
use crate::linalg::{Dense, Matrix, dense};
use crate::local::Structure;
use crate::prove::algebraic_ring;
use crate::runtime::{Control, Gather};
use crate::scalar::{Precision, max_magnitude, times_power_of_two};
use crate::search::Request;
use crate::system::{Polynomial, System};
use crate::{Error, Result};

/// The topological degree of a real square system at an isolated root: the signature of
/// `(a, b) ↦ Φ(ab)` on the local ring, for a functional Φ that is positive on det J.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Degree {
    /// The degree: `positive − negative`.
    pub degree: i64,
    /// The number of positive eigenvalues of the form.
    pub positive: usize,
    /// The number of negative eigenvalues. The two numbers add up to the multiplicity.
    pub negative: usize,
    /// The root, and whether the degree is proved.
    pub site: Site,
}

impl Quantity for Degree {
    fn near<T: Precision>(locator: Locator<T>, request: Request) -> Result<Self> {
        degree(locator, request)
    }

    fn in_field(request: Request, point: &Embedding, site: Site) -> Result<Self> {
        degree_in_field(request, point, site)
    }
}

#[inline(never)]
pub(crate) fn degree<T: Precision>(locator: Locator<T>, request: Request) -> Result<Degree> {
    require_real_and_square(request)?;
    let root = match locator.given {
        Given::Enclosed(sides) => *within(sides, (locator.locate)(request))?.ok_or_else(|| {
            Error::undecided("refinement does not stay at the root that is given")
        })?,
        _ => (locator.locate)(request)?,
    };
    let in_field = |point: &Embedding, control: &Control| {
        exact_signature(request.system, point, Some(&root.hilbert()), control)
    };
    match locator.exactly(&root, request, &in_field)? {
        Some((signs, site)) => Ok(Degree::new(signs, site)),
        None => signature(locator.backend, &root, request),
    }
}

/// The degree at an algebraic root.
pub(crate) fn degree_in_field(request: Request, point: &Embedding, site: Site) -> Result<Degree> {
    require_real_and_square(request)?;
    Ok(Degree::new(exact_signature(request.system, point, None, request.control)?, site))
}

fn require_real_and_square(request: Request) -> Result<()> {
    require_real(request, "the degree is")?;
    require_equations(
        request.system,
        request.point.len(),
        "the degree needs as many equations as variables",
    )
}

impl Degree {
    fn new([positive, negative]: [usize; 2], site: Site) -> Self {
        Self { degree: positive as i64 - negative as i64, positive, negative, site }
    }
}

/// The degree at a root. In floating point it is a numerical result, and is not proved.
#[inline(never)]
pub(super) fn signature<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    request: Request,
) -> Result<Degree> {
    let control = request.control;
    let (table, site) = (&structure.ring.table, Site::of(structure)?);
    let (basis, size) = (table.staircase.basis(), table.multiplicity());
    if !site.point.iter().all(|x| x.is_real()) {
        return Err(Error::NotARoot("the root near the point is not real".into()));
    }
    if const { T::EPSILON == 0.0 } {
        return Ok(Degree::new(
            rational_signature(&checked_ring(structure, request)?, control)?,
            site,
        ));
    }
    let in_doubt = |what: &str| {
        Err(Error::undecided(format!(
            "the sign of {what} is in doubt in {}; use a higher precision",
            T::NAME
        )))
    };
    let unit = |i: usize| structure.units.of(&basis[i]);

    // The socle of a complete intersection is spanned by the last monomial, and det J lies in it.
    let taylor = structure.taylor()?;
    let (determinant, factors) =
        jacobian_determinant(&taylor, table, &structure.plan.jacobian_pivots, control)?;
    let mut determinant = dense(&determinant, size);
    for (i, value) in determinant.iter_mut().enumerate() {
        *value = times_power_of_two(value.clone(), unit(i));
    }
    let (top, others) = (&determinant[size - 1], max_magnitude(&determinant[..size - 1]));
    let is_clear = top.magnitude() > 30.0 * others && top.magnitude().is_finite();
    if !is_clear {
        return in_doubt("the Jacobian determinant");
    }

    let negatives = factors.iter().chain([top]).filter(|x| x.real_f64().is_sign_negative());
    let (flip, form) =
        (if negatives.count() % 2 == 1 { -1.0 } else { 1.0 }, form_of_products(table, control)?);
    let form = Matrix::tabulate(size, size, |i, j| {
        times_power_of_two(form[(i, j)].clone(), unit(size - 1) - unit(i) - unit(j))
    });
    let asymmetry = max_magnitude(
        Matrix::tabulate(size, size, |i, j| form[(i, j)].clone() - form[(j, i)].clone()).as_slice(),
    );
    let eigenvalues = backend.symmetric_eigenvalues(&form);
    let doubt = 10.0
        * (structure.accuracy * max_magnitude(&eigenvalues) + asymmetry * (size as f64).sqrt());
    let [positive, negative] =
        [flip, -flip].map(|sign| eigenvalues.iter().filter(|&value| sign * value > doubt).count());
    if positive + negative < size {
        return in_doubt("an eigenvalue");
    }
    Ok(Degree::new([positive, negative], site))
}

/// The counts of positive and of negative eigenvalues at a real algebraic root, which must have the Hilbert function if one is given.
pub(super) fn exact_signature(
    system: &System,
    point: &Embedding,
    hilbert: Option<&[usize]>,
    control: &Control,
) -> Result<[usize; 2]> {
    algebraic_signature(&algebraic_ring(system, point, hilbert, control)?, control)
}

/// Equations whose coefficients hold the coordinates of a point, which are given as polynomials.
pub(super) type EquationsAt<'a> = &'a dyn Fn(&[Polynomial]) -> Vec<Polynomial>;

/// Other equations in the atoms of a system, and in so many variables.
pub(super) fn in_atoms_of(
    system: &System,
    variables: usize,
    equations: Vec<Polynomial>,
) -> Result<System> {
    Ok(system
        .with_formulas((0..variables).map(|k| format!("x{k}")).gather(), equations)?
        .as_written())
}

/// [`exact_signature`] for such equations, in the atoms of a system.
///
/// The generator α of the number field becomes one more variable, so that the equations need no coefficients beyond the
/// system's. That may swap the two counts, and does so alike for all equations at this point.
pub(super) fn signature_up_to_sign(
    system: &System,
    point: &Embedding,
    equations: EquationsAt,
    hilbert: Option<&[usize]>,
    control: &Control,
) -> Result<[usize; 2]> {
    let (point, of_generator, coordinates) = point.with_generator();
    let equations = [equations(&coordinates), vec![of_generator]].concat();
    exact_signature(
        &in_atoms_of(system, coordinates.len() + 1, equations)?,
        &point,
        hilbert,
        control,
    )
}
