//! The dual space at a point that is exactly a root.

use dashu_base::Gcd;
use dashu_int::UBig;
use num_traits::Zero;

use super::{Dual, Ranks, Reach, Staircase, Table, integrate, modular};
use crate::control::Control;
use crate::linalg::{Dense, Exact};
use crate::poly::{System, Taylor};
use crate::scalar::{Number, Rational, Residue, primes};
use crate::{Error, Result};

/// A point at which every equation vanishes modulo a 62-bit prime or, where square roots
/// occur, exactly. Only `basis` and `dual` prove it to be a root.
pub(crate) struct ExactRoot<'a> {
    system: &'a System,
    point: &'a [Number],
    image: Option<Taylor<'a, Residue>>,
}

/// The error for a dual space that was still growing when its run was stopped.
pub(crate) fn outgrown(
    system: &System,
    multiplicity: usize,
    proved: bool,
    control: &Control,
) -> Error {
    let bound = system.bezout_bound();
    if multiplicity <= bound {
        let limit = control.limits.multiplicity;
        return Error::Limit(format!(
            "the dual space passes the multiplicity limit of {limit}; the root may not be isolated"
        ));
    }
    let evidence = if proved { "proved in exact arithmetic" } else { "a numerical finding" };
    let message = format!(
        "the root is not isolated: its dual space outgrows Bézout's bound of {bound} ({evidence})"
    );
    Error::NotIsolated { proved, message }
}

impl Reach {
    /// As far as an isolated root can go, or the limit allows.
    pub fn isolated(system: &System, control: &Control) -> Self {
        Self::multiplicity(system.bezout_bound().min(control.limits.multiplicity))
    }
}

impl<'a> ExactRoot<'a> {
    pub fn new(system: &'a System, point: &'a [Number], control: &Control) -> Result<Option<Self>> {
        let prime = primes().next().unwrap_or_default();
        if let Some((coefficients, coordinates)) =
            system.residues().zip(Residue::images(point, prime))
        {
            let image = system.expansion()?.shift(coefficients, &coordinates);
            return Ok(image.values().iter().all(Zero::is_zero).then_some(Self {
                system,
                point,
                image: Some(image),
            }));
        }
        let is_root = Number::span_exact_field(system.coefficients().chain(point))
            && vanishes(system, point, control)?;
        Ok(is_root.then_some(Self { system, point, image: None }))
    }

    /// The Hilbert function and whether it is complete, by the cheapest exact route.
    /// It is wrong only if the prime divides one of a few determinants.
    pub fn hilbert(&self, reach: Reach, control: &Control) -> Result<(Vec<usize>, bool)> {
        match &self.image {
            Some(image) => {
                integrate(Dense::of::<Exact>(), image, Ranks::Below(0.0), reach, control)
                    .map(|dual| (dual.hilbert(), dual.is_complete))
            }
            None => self
                .integrate_directly(reach, control)
                .map(|dual| (dual.hilbert(), dual.is_complete)),
        }
    }

    /// The primal basis, proved; or the proof that the root is not isolated.
    pub fn basis(&self, control: &Control) -> Result<Staircase> {
        let image = self.image_dual(control)?;
        if let Some(image) = image.as_ref().filter(|image| image.is_complete)
            && self.least_hilbert(control)? == Some(image.hilbert())
        {
            return Ok(image.table.staircase.clone());
        }
        Ok(self.dual_from(image, control)?.table.staircase)
    }

    /// For a square system whose equations have orders dᵢ, the coefficients of Π(1 + t + … + t^(dᵢ−1)).
    /// The multiplicity is at least their sum, and if it is no more, they are the Hilbert function.
    /// It is no more when the image has them, since ranks only fall modulo a prime.
    fn least_hilbert(&self, control: &Control) -> Result<Option<Vec<usize>>> {
        let taylor = self.system.exact_taylor(self.point, control)?;
        let orders = taylor
            .rows
            .iter()
            .map(|row| row.first().map(|term| taylor.expansion.monomials()[term.0].degree()));
        let convolve = |series: Vec<usize>, order: Option<usize>| {
            let order = order.filter(|&order| {
                order > 0
                    && series.iter().sum::<usize>().saturating_mul(order)
                        <= control.limits.multiplicity
            })?;
            Some(
                (0..series.len() + order - 1)
                    .map(|t| {
                        series[(t + 1).saturating_sub(order)..series.len().min(t + 1)].iter().sum()
                    })
                    .collect(),
            )
        };
        Ok(orders
            .into_iter()
            .try_fold(vec![1], convolve)
            .filter(|_| taylor.rows.len() == self.point.len()))
    }

    /// The dual space, proved; or the proof that the root is not isolated.
    pub fn dual(&self, control: &Control) -> Result<Dual<Number>> {
        self.dual_from(self.image_dual(control)?, control)
    }

    /// Proves that the point is a root, and integrates its image.
    fn image_dual(&self, control: &Control) -> Result<Option<Dual<Residue>>> {
        let Some(image) = &self.image else { return Ok(None) };
        if !vanishes(self.system, self.point, control)? {
            return Err(Error::NotARoot("the point is not exactly a root".into()));
        }
        integrate(
            Dense::of::<Exact>(),
            image,
            Ranks::Below(0.0),
            Reach::isolated(self.system, control),
            control,
        )
        .map(Some)
    }

    fn dual_from(&self, image: Option<Dual<Residue>>, control: &Control) -> Result<Dual<Number>> {
        let reach = Reach::isolated(self.system, control);
        let dual = match image.filter(|image| image.is_complete && modular::is_faster(&image.table))
        {
            Some(image) => modular::lift(self.system, self.point, image, control)?,
            None => None,
        };
        match dual.map_or_else(|| self.integrate_directly(reach, control), Ok)? {
            dual if dual.is_complete => Ok(dual),
            dual => Err(outgrown(self.system, dual.table.multiplicity(), true, control)),
        }
    }

    fn integrate_directly(&self, reach: Reach, control: &Control) -> Result<Dual<Number>> {
        integrate(
            Dense::of::<Exact>(),
            &self.system.exact_taylor(self.point, control)?,
            Ranks::Below(0.0),
            reach,
            control,
        )
    }
}

fn vanishes(system: &System, point: &[Number], control: &Control) -> Result<bool> {
    system.check_exact_size(point, control)?;
    for equation in system.equations() {
        control.check_time()?;
        if !equation.evaluate(point).is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the table's matrices commute exactly.
pub(crate) fn commutes_exactly(table: &Table<Number>, control: &Control) -> Result<bool> {
    // The conditions are homogeneous, so a common denominator can be cleared: no more gcds.
    let mut common = UBig::ONE;
    for form in &table.forms {
        control.check_time()?;
        for fraction in form.iter().filter_map(|entry| entry.1.as_rational()) {
            let denominator = fraction.0.denominator();
            if !(&common % denominator).is_zero() {
                common = denominator / (&common).gcd(denominator) * &common;
            }
        }
    }
    let factor = Number::from(Rational(common.into()));
    control.check_matrix::<u8>(table.forms.iter().map(Vec::len).sum(), factor.bits() / 8)?;
    let cleared = table.try_map(|_, _, value| Some(value * &factor).filter(Number::is_exact));
    cleared.map_or(Ok(false), |table| table.commutes(control))
}
