//! The topological degree, as the Eisenbud–Levine signature (paper, Proposition 6.1).

use super::jacobian::jacobian_determinant;
use super::{Locator, Site, require_equations, require_real};
use crate::control::Control;
use crate::deflate::Structure;
use crate::linalg::{Dense, Matrix, dense, dot};
use crate::scalar::{Precision, max_magnitude, times_power_of_two};
use crate::search::Request;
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
    require_real(request, "the degree is")?;
    require_equations(
        request,
        request.point.len(),
        "the degree needs as many equations as variables",
    )?;
    signature(locator.backend, &(locator.locate)(request)?, request.control)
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
    let mut determinant = dense(&jacobian_determinant(structure, control)?, size);
    for (i, value) in determinant.iter_mut().enumerate() {
        *value = times_power_of_two(value.clone(), unit(i));
    }
    let (top, others) = (&determinant[size - 1], max_magnitude(&determinant[..size - 1]));
    let is_clear = top.magnitude() > 30.0 * others && top.magnitude().is_finite();
    if !is_clear {
        return in_doubt("the Jacobian determinant");
    }

    control.check_matrix::<T>(size, size)?;
    let mut form = Matrix::zeros(size, size);
    form[(0, size - 1)] = if top.real_f64().is_sign_negative() { -T::one() } else { T::one() };
    for i in 1..size {
        control.check_time()?;
        let (k, parent) = table.staircase.parent(i);
        for j in 0..size {
            form[(i, j)] = dot(table.form(k, j), form.row(parent));
        }
    }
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
        [1.0, -1.0].map(|sign| eigenvalues.iter().filter(|&value| sign * value > doubt).count());
    if positive + negative < size {
        return in_doubt("an eigenvalue");
    }
    Ok(Degree { degree: positive as i64 - negative as i64, positive, negative, site })
}
