//! Polynomial systems.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::{Expansion, Polynomial, Taylor, Units, rounding, units::balancing_exponents};
use crate::control::Control;
use crate::gather::Gather;
use crate::scalar::{Number, Residue, Scalar, convert, prime_for};
use crate::watch::aside;
use crate::{Error, Result};

/// Named variables and equations with exact coefficients.
///
/// ```
/// use multizero::{Polynomial, System};
/// let [x, y] = [0, 1].map(Polynomial::variable);
/// let built = System::new(["x", "y"], [&x - &y + x.pow(2), 2.0 * x - y + 1])?;
/// assert_eq!(built, "x - y + x^2; 2*x - y + 1".parse()?);
/// assert_eq!(built.evaluate(&[2.0, 1.0])?, [5.0, 4.0]);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone)]
pub struct System(Arc<Shared>);

/// The lazy parts do not depend on a point, so all points and all clones share them.
#[derive(Default)]
struct Shared {
    variables: Vec<String>,
    equations: Vec<Polynomial>,
    /// The relative error of rounded coefficients; 0 if all are exact.
    rounding: f64,
    expansion: OnceLock<Result<Expansion>>,
    balance: OnceLock<Vec<f64>>,
    residues: OnceLock<(u64, Option<Vec<Residue>>)>,
}

impl System {
    /// The system `equation = 0` for each equation.
    ///
    /// Coefficients that are floats of 12 or more digits count as rounded for [`Auto`](crate::Auto).
    ///
    /// A name is a letter or `_`, then letters, digits and `_`, then indices such as `[1]`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no variable or no equation, a name is malformed or
    /// repeated, or an equation uses a variable that has no name or a coefficient that is not finite.
    pub fn new(
        variables: impl IntoIterator<Item = impl Into<String>>,
        equations: impl IntoIterator<Item = Polynomial>,
    ) -> Result<Self> {
        Self::checked(
            variables.into_iter().map(Into::into).gather(),
            equations.into_iter().gather(),
        )
    }

    /// The same from polynomials with `f64` coefficients, each taken as the exact number that it is.
    ///
    /// ```
    /// use multizero::{Monomial, Polynomial, System};
    /// let terms = [([2, 0], 0.5), ([0, 1], -1.25)];
    /// let f = terms.map(|(exponents, value)| (Monomial::from_exponents(&exponents), value));
    /// let system = System::from_floats(["x", "y"], [Polynomial::from_iter(f)])?;
    /// assert_eq!(system.evaluate(&[3.0, 2.0])?, [2.0]);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_floats(
        variables: impl IntoIterator<Item = impl Into<String>>,
        equations: impl IntoIterator<Item = Polynomial<f64>>,
    ) -> Result<Self> {
        Self::new(variables, equations.into_iter().map(|f| f.map(|&value| value.into())))
    }

    fn checked(variables: Vec<String>, equations: Vec<Polynomial>) -> Result<Self> {
        let invalid = |message: String| Err(Error::Invalid(message));
        if variables.is_empty() || equations.is_empty() {
            return invalid("a system needs at least one variable and one equation".into());
        }
        let mut seen = HashSet::new();
        for name in &variables {
            if !is_name(name) {
                return invalid(format!("{name:?} cannot name a variable"));
            }
            if !seen.insert(name) {
                return invalid(format!("the variable `{name}` is named twice"));
            }
        }
        let unnamed =
            |f: &Polynomial| f.variables().last().is_some_and(|&last| last >= variables.len());
        if let Some(at) = equations.iter().position(unnamed) {
            return invalid(format!("equation {} uses a variable that has no name", at + 1));
        }
        for (equation, number) in equations.iter().zip(1..) {
            if let Some((monomial, _)) = equation.terms().find(|term| !term.1.is_finite()) {
                let monomial = monomial.to_text(&variables);
                return invalid(format!(
                    "in equation {number}, the coefficient of {monomial} is not finite"
                ));
            }
        }
        let rounding = rounding::of_floats(&equations);
        Ok(Self(Arc::new(Shared { variables, equations, rounding, ..Shared::default() })))
    }

    /// The same system, read from text whose longest decimal has this many significant digits.
    pub(crate) fn with_decimals_of(self, digits: usize) -> Self {
        self.with_rounding(rounding::of_decimals(digits))
    }

    /// Other equations in the same variables, whose coefficients are as rounded as these.
    pub(crate) fn with_equations(&self, equations: Vec<Polynomial>) -> Result<Self> {
        Ok(Self::new(self.variables(), equations)?.with_rounding(self.0.rounding))
    }

    fn with_rounding(mut self, rounding: f64) -> Self {
        Arc::get_mut(&mut self.0).expect("a new system has no clone").rounding = rounding;
        self
    }

    /// For each equation, the relative error of its coefficients; 0 if they are exact.
    pub(crate) fn roundings(&self) -> Vec<f64> {
        let of = |equation| if rounding::may_show(equation) { self.0.rounding } else { 0.0 };
        self.equations().iter().map(|f| if self.0.rounding > 0.0 { of(f) } else { 0.0 }).gather()
    }

    pub(crate) fn is_rounded(&self) -> bool {
        self.0.rounding > 0.0 && self.equations().iter().any(rounding::may_show)
    }

    /// Whether there are as many equations as variables.
    pub(crate) fn is_square(&self) -> bool {
        self.equations().len() == self.variables().len()
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.0.variables
    }

    /// The equations.
    pub fn equations(&self) -> &[Polynomial] {
        &self.0.equations
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.coefficients().all(Number::is_real)
    }

    /// The values of the equations at a point, in its scalar. On intervals they are enclosures.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the point has the wrong length, or `S` cannot hold a coefficient.
    pub fn evaluate<S: Scalar>(&self, point: &[S]) -> Result<Vec<S>> {
        self.check_dimension(point.len())?;
        let value = |equation: &Polynomial| {
            let (monomials, coefficients): (Vec<_>, Vec<_>) = equation.terms().unzip();
            let terms = monomials.into_iter().cloned().zip(convert::<S>(coefficients)?);
            Ok(Polynomial::from_iter(terms).evaluate(point))
        };
        self.equations().iter().map(value).gather()
    }

    /// All coefficients, equation by equation.
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Number> + Clone {
        self.equations()
            .iter()
            .flat_map(|equation| equation.terms().map(|(_, coefficient)| coefficient))
    }

    /// Whether a coefficient is a range wider than any rounding.
    pub(crate) fn has_intervals(&self) -> bool {
        self.coefficients().any(Number::is_wide)
    }

    pub(crate) fn expansion(&self) -> Result<&Expansion> {
        if self.0.expansion.get().is_none() {
            let system = self.clone();
            aside(Expansion::cost(self.equations()), move || _ = system.compiled())?;
        }
        self.compiled().as_ref().map_err(Error::clone)
    }

    fn compiled(&self) -> &Result<Expansion> {
        self.0.expansion.get_or_init(|| Expansion::new(self.equations(), self.variables().len()))
    }

    /// The Taylor coefficients at a point, rounded or enclosed in `T`.
    pub(crate) fn taylor<T: Scalar>(&self, point: &[Number]) -> Result<Taylor<'_, T>> {
        Ok(self.expansion()?.shift(&convert(self.coefficients())?, &convert(point)?))
    }

    pub(crate) fn exact_taylor(
        &self,
        point: &[Number],
        control: &Control,
    ) -> Result<Taylor<'_, Number>> {
        self.check_exact_size(point, control)?;
        self.taylor(point)
    }

    /// The Taylor coefficients modulo the system's prime; `None` unless all numbers have images there.
    pub(crate) fn taylor_modulo_prime(
        &self,
        point: &[Number],
    ) -> Result<Option<Taylor<'_, Residue>>> {
        let (prime, coefficients) = self.residues();
        match coefficients.zip(Residue::images(point, prime)) {
            Some((coefficients, point)) => Ok(Some(self.expansion()?.shift(coefficients, &point))),
            None => Ok(None),
        }
    }

    /// The system in the offsets from the point, exactly.
    pub(crate) fn moved_to_origin(&self, point: &[Number], control: &Control) -> Result<Self> {
        self.expansion()?
            .require_order(self.equations().iter().map(Polynomial::degree).max().unwrap_or(0))?;
        Ok(Self::new(self.variables(), self.exact_taylor(point, control)?.polynomials())?
            .with_rounding(0.0))
    }

    /// A bound on the bits that a Taylor shift to the point loses to cancellation, in these units.
    pub(crate) fn cancellation(&self, point: &[Number], units: &Units) -> usize {
        let reach = |(x, &unit): (&Number, &i32)| x.log2_magnitude().max(unit.into()) + 1.0;
        let reach: Vec<f64> = point.iter().zip(&units.variables).map(reach).gather();
        let mut lost: f64 = 0.0;
        for (equation, &unit) in self.equations().iter().zip(&units.equations) {
            for (monomial, value) in equation.terms() {
                let size: f64 =
                    monomial.powers().map(|(k, power)| reach[k] * f64::from(power)).sum();
                lost = lost.max(size + value.log2_magnitude() - f64::from(unit));
            }
        }
        lost.ceil() as usize
    }

    /// Refuses a point whose powers would have too many digits to compute with.
    pub(crate) fn check_exact_size(&self, point: &[Number], control: &Control) -> Result<()> {
        let degree = self.equations().iter().map(Polynomial::degree).max().unwrap_or(0);
        let bits = point
            .iter()
            .map(Number::bits)
            .max()
            .unwrap_or(0)
            .saturating_sub(1)
            .saturating_mul(degree);
        // Each step of the shift costs a gcd, which is quadratic in the length.
        let words = (bits / 64) as f64;
        if words * words * self.expansion()?.steps() as f64
            > 2e9 * control.limits.proof_seconds as f64
        {
            return Err(Error::Limit(
                "the exact powers of the point pass the limit on digits and proof time".into(),
            ));
        }
        Ok(())
    }

    /// Base-2 logarithms of the units that balance the coefficients.
    pub(crate) fn balance(&self) -> &[f64] {
        self.0.balance.get_or_init(|| balancing_exponents(self.equations(), self.variables().len()))
    }

    /// A prime, and the coefficients modulo it if all are fractions.
    ///
    /// The coefficients choose the prime, so that no number is unlucky for every system.
    pub(crate) fn residues(&self) -> (u64, Option<&[Residue]>) {
        let (prime, images) = self.0.residues.get_or_init(|| {
            let mut hasher = rustc_hash::FxHasher::default();
            for value in self.coefficients() {
                value.hash(&mut hasher);
            }
            let prime = prime_for(hasher.finish());
            (prime, Residue::images(self.coefficients(), prime))
        });
        (*prime, images.as_deref())
    }

    /// No isolated root has a multiplicity above the product of the n largest degrees.
    pub(crate) fn bezout_bound(&self) -> usize {
        let mut degrees: Vec<usize> = self.equations().iter().map(Polynomial::degree).gather();
        degrees.sort_unstable();
        degrees
            .iter()
            .rev()
            .take(self.variables().len())
            .fold(1, |bound, &degree| bound.saturating_mul(degree.max(1)))
    }

    /// The coordinates of a point of this system's space.
    pub(crate) fn coordinates(&self, point: &(impl super::Point + ?Sized)) -> Result<Vec<Number>> {
        let coordinates = super::finite(point.coordinates()?)?;
        self.check_dimension(coordinates.len()).map(|()| coordinates)
    }

    fn check_dimension(&self, given: usize) -> Result<()> {
        let variables = self.variables().len();
        if given != variables {
            return Err(Error::Invalid(format!(
                "the point has {given} coordinates, and the system {variables} variables"
            )));
        }
        Ok(())
    }
}

impl std::fmt::Debug for System {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_list()
            .entries(self.equations().iter().map(|f| f.to_text(self.variables())))
            .finish()
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.variables() == other.variables() && self.equations() == other.equations()
    }
}

fn is_name(name: &str) -> bool {
    let mut parts = name.split('[');
    let stem = parts.next().unwrap_or_default();
    let is_index = |part: &str| {
        part.strip_suffix(']')
            .is_some_and(|index| !index.is_empty() && index.bytes().all(|b| b.is_ascii_digit()))
    };
    stem != "sqrt"
        && stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && stem.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
        && parts.all(is_index)
}
