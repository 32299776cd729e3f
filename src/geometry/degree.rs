//! The topological degree, as the Eisenbud–Levine signature (paper, Proposition 6.1).

use super::proved::Given;
use super::site::{Locator, Site, within};
use super::{require_equations, require_real};
use crate::kernel::{Embedding, jacobian_determinant};
use crate::linalg::{Dense, Elimination, Matrix, congruent_diagonal, dense, dot};
use crate::local::{Structure, Table};
use crate::prove::algebraic_ring;
use crate::runtime::Control;
use crate::scalar::{Precision, Scalar, max_magnitude, times_power_of_two};
use crate::search::Request;
use crate::system::System;
use crate::{Error, Result};

/// The topological degree of a real square system at an isolated root: the signature of
/// `(a, b) ↦ Φ(ab)` on the local ring, for a functional Φ that is positive on det J.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Degree {
    /// The degree: `positive − negative`.
    pub degree: i64,
    /// The positive eigenvalues of the form.
    pub positive: usize,
    /// Its negative eigenvalues. With the positive ones they make up the multiplicity.
    pub negative: usize,
    /// The root, and whether the degree is proved.
    pub site: Site,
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
        None => signature(locator.backend, &root, request.control),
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
        request,
        request.point.len(),
        "the degree needs as many equations as variables",
    )
}

impl Degree {
    fn new([positive, negative]: [usize; 2], site: Site) -> Self {
        Self { degree: positive as i64 - negative as i64, positive, negative, site }
    }
}

/// The matrix of `(a, b) ↦ Φ(ab)`, where Φ is the last coordinate.
#[inline(never)]
fn form_of_products<T: Scalar>(table: &Table<T>, control: &Control) -> Result<Matrix<T>> {
    let size = table.multiplicity();
    control.check_matrix::<T>(size, size)?;
    let mut form = Matrix::zeros(size, size);
    form[(0, size - 1)] = T::one();
    for i in 1..size {
        control.check_time()?;
        let (k, parent) = table.staircase.parent(i);
        for j in 0..size {
            form[(i, j)] = dot(table.form(k, j), form.row(parent));
        }
    }
    Ok(form)
}

/// The counts of positive and of negative eigenvalues at a real algebraic root, which must have the Hilbert function if one is given.
pub(super) fn exact_signature(
    system: &System,
    point: &Embedding,
    hilbert: Option<&[usize]>,
    control: &Control,
) -> Result<[usize; 2]> {
    let table = algebraic_ring(system, point, hilbert, control)?;
    let taylor = point.taylor(system, table.staircase.depth() + 1)?;
    let (n, size) = (taylor.rows.len(), table.multiplicity());
    let pivots: Vec<_> = Elimination::complete(&taylor.jacobian(), n, 0.0, n).pivots().collect();
    let (determinant, mut factors) = jacobian_determinant(&taylor, &table, &pivots, control)?;
    factors.extend(dense(&determinant, size).pop());
    let diagonal = congruent_diagonal(&form_of_products(&table, control)?);
    let signs = point.are_negative(&[diagonal, factors].concat())?;
    let is_flipped = signs[size..].iter().filter(|&&is_negative| is_negative).count() % 2 == 1;
    let negative = signs[..size].iter().filter(|&&is_negative| is_negative != is_flipped).count();
    Ok([size - negative, negative])
}

#[inline(never)]
pub(super) fn signature<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    control: &Control,
) -> Result<Degree> {
    let (table, site) = (&structure.ring.table, Site::of(structure)?);
    let (basis, size) = (table.staircase.basis(), table.multiplicity());
    if !site.point.iter().all(|x| x.is_real()) {
        return Err(Error::NotARoot("the root near the point is not real".into()));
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
