//! Systems of equations.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::conditions::Condition;
use super::expand::Expansions;
use super::expression::{Atom, Program, Writer, balancing_polynomials};
use super::polynomial::Polynomial;
use super::rounding;
use super::units::{Units, balancing_exponents};
use crate::runtime::{Control, Gather};
use crate::scalar::point::{Point, finite};
use crate::scalar::{Number, Residue, Scalar, prime_for};
use crate::{Error, Result};

/// Named variables and equations with exact coefficients.
///
/// Equations with quotients or functions such as `sin` come from text or from [`System::from_function`].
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
    /// Polynomials in the variables and the program's atoms.
    formulas: Vec<Polynomial>,
    program: Program,
    conditions: Vec<Condition>,
    /// The same equations with their brackets, if multiplying out has removed some.
    typed: Option<System>,
    /// The relative error of rounded coefficients; 0 if all are exact.
    rounding: f64,
    /// Systems that differ only in their coefficients share these.
    expansions: Arc<Expansions>,
    is_real: OnceLock<bool>,
    has_intervals: OnceLock<bool>,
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
        let variables = variables.into_iter().map(Into::into).gather();
        Self::assembled(variables, equations.into_iter().gather(), &[], &[], None)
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

    /// A system from polynomials in the variables and these atoms. The atoms in `restrictions` are kept
    /// even if unused. Variable k gets the number `renumber(k)`.
    pub(crate) fn assembled(
        variables: Vec<String>,
        formulas: Vec<Polynomial>,
        atoms: &[Atom],
        restrictions: &[usize],
        renumber: Option<&dyn Fn(usize) -> usize>,
    ) -> Result<Self> {
        let (program, formulas) = match renumber {
            None if atoms.is_empty() => (Program::default(), formulas),
            _ => Program::new(atoms, &formulas, restrictions, renumber.unwrap_or(&|k| k)),
        };
        let system = Self(Arc::new(Shared { variables, formulas, program, ..Shared::default() }));
        system.validate()?;
        let rounding = rounding::of_floats(system.polynomials());
        Ok(system.with_rounding(rounding))
    }

    fn validate(&self) -> Result<()> {
        let (variables, equations) = (self.variables(), self.formulas());
        let invalid = |message: String| Err(Error::Invalid(message));
        if variables.is_empty() || equations.is_empty() {
            return invalid("a system needs at least one variable and one equation".into());
        }
        let mut seen = HashSet::new();
        for name in variables {
            if !is_name(name) {
                return invalid(format!(
                    "{name:?} cannot name a variable: a name has letters, digits and `_`, and then indices such as [1]"
                ));
            }
            if !seen.insert(name) {
                return invalid(format!("the variable `{name}` is named twice"));
            }
        }
        if let Some(name) = self.program().names().find(|name| seen.contains(&name.to_string())) {
            return invalid(format!(
                "`{name}` names a variable and a function or a constant: rename the variable"
            ));
        }
        let is_named = |k: usize| k < variables.len() || self.program().has(k);
        let unnamed = |f: &Polynomial| !f.variables().into_iter().all(is_named);
        if !self.program().atoms().iter().flat_map(Atom::operands).all(is_named) {
            return invalid("an equation uses a variable that has no name".into());
        }
        if let Some(at) = equations.iter().position(unnamed) {
            return invalid(format!("equation {} uses a variable that has no name", at + 1));
        }
        for (equation, number) in equations.iter().zip(1..) {
            if let Some((monomial, _)) = equation.terms().find(|term| !term.1.is_finite()) {
                let monomial = monomial.to_text(variables);
                return invalid(format!(
                    "in equation {number}, the coefficient of {monomial} is not finite"
                ));
            }
        }
        Ok(())
    }

    /// The same system, read from text whose longest decimal has this many significant digits.
    pub(crate) fn with_decimals_of(self, digits: usize) -> Self {
        self.with_rounding(rounding::of_decimals(digits))
    }

    /// Other formulas in the same variables and atoms, whose coefficients are as rounded as these.
    pub(crate) fn with_equations(&self, formulas: Vec<Polynomial>) -> Result<Self> {
        Ok(self.with_formulas(self.variables().to_vec(), formulas)?.with_rounding(self.0.rounding))
    }

    /// Other formulas in the same atoms. The variables must start with this system's.
    pub(crate) fn with_formulas(
        &self,
        variables: Vec<String>,
        formulas: Vec<Polynomial>,
    ) -> Result<Self> {
        Self::assembled(
            variables,
            formulas,
            self.program().atoms(),
            self.program().cancelled(),
            None,
        )
    }

    /// The same system in these variables, which include its own in any order.
    pub(crate) fn reordered(&self, names: &[String]) -> Result<Self> {
        let places: HashMap<&String, usize> = names.iter().zip(0..).collect();
        let (program, renumber) = (self.program(), |k: usize| places[&self.variables()[k]]);
        let formulas = self.formulas().to_vec();
        let system = Self::assembled(
            names.to_vec(),
            formulas,
            program.atoms(),
            program.cancelled(),
            Some(&renumber),
        )?;
        let condition = |Condition { formula, relation }: &Condition| {
            Ok(Condition { formula: formula.reordered(names)?, relation: *relation })
        };
        let conditions = self.conditions().iter().map(condition).gather::<Result<_>>()?;
        let typed = self.0.typed.as_ref().map(|typed| typed.reordered(names)).transpose()?;
        Ok(system.changed(|new| {
            (new.conditions, new.typed, new.rounding) = (conditions, typed, self.0.rounding)
        }))
    }

    /// The same with coefficients that count as exact, however many digits they have.
    pub(crate) fn as_written(&self) -> Self {
        if self.0.rounding > 0.0 { self.copied().with_rounding(0.0) } else { self.clone() }
    }

    /// An equal system that has no clone, and so can be changed.
    fn copied(&self) -> Self {
        let Shared { conditions, typed, rounding, .. } = &*self.0;
        self.with_coefficients(&Polynomial::clone).changed(|new| {
            (new.conditions, new.typed, new.rounding) =
                (conditions.clone(), typed.clone(), *rounding);
        })
    }

    fn changed(mut self, change: impl FnOnce(&mut Shared)) -> Self {
        if Arc::get_mut(&mut self.0).is_none() {
            self = self.copied();
        }
        change(Arc::get_mut(&mut self.0).expect("a copy has no clone"));
        self
    }

    /// The inequalities that a listed root must meet. Systems that are derived from this one have none.
    pub(crate) fn conditions(&self) -> &[Condition] {
        &self.0.conditions
    }

    pub(crate) fn with_conditions(self, conditions: Vec<Condition>) -> Self {
        if conditions == self.conditions() {
            self
        } else {
            self.changed(|new| new.conditions = conditions)
        }
    }

    /// The same equations with the brackets that they were typed with, on which interval arithmetic often does better.
    pub(crate) fn as_typed(&self) -> &Self {
        self.0.typed.as_ref().unwrap_or(self)
    }

    /// The other system must be another reading of the same text. It is kept only if all coefficients are exact, since
    /// an interval stands for fewer systems inside a bracket than in each term of the product. Nor may it have a call,
    /// which could have a smaller domain: an exponent that is a number only when multiplied out is read with a logarithm.
    pub(crate) fn with_typed_form(self, typed: Self) -> Self {
        let is_same = typed.variables() == self.variables()
            && typed.equation_count() == self.equation_count()
            && self.coefficients().chain(typed.coefficients()).all(Number::is_exact)
            && typed.program().atoms().iter().all(|atom| matches!(atom, Atom::Sum(_)))
            && typed.is_real();
        if is_same {
            self.changed(|new| new.typed = Some(typed.with_conditions(Vec::new())))
        } else {
            self
        }
    }

    /// The same with each equation and each written bracket changed, and no coefficient counted as rounded.
    /// `change` must keep the monomials.
    pub(super) fn with_coefficients(&self, change: &dyn Fn(&Polynomial) -> Polynomial) -> Self {
        let change = &|old: &Polynomial| {
            let new = change(old);
            assert_eq!(new.terms().len(), old.terms().len(), "the expansions need the same terms");
            new
        };
        Self(Arc::new(Shared {
            variables: self.variables().to_vec(),
            formulas: self.formulas().iter().map(change).gather(),
            program: self.program().with_sums(change),
            expansions: Arc::clone(&self.0.expansions),
            ..Shared::default()
        }))
    }

    pub(super) fn with_rounding(self, rounding: f64) -> Self {
        self.changed(|new| new.rounding = rounding)
    }

    /// For each of the [`polynomials`](Self::polynomials), the relative error of its coefficients; 0 if they are exact.
    pub(crate) fn roundings(&self) -> Vec<f64> {
        // A rounded coefficient in any atom marks all equations as rounded, whichever of them use that atom.
        let is_inherited = self.0.rounding > 0.0 && self.program().sums().any(rounding::may_show);
        let of = |(e, polynomial): (usize, &Polynomial)| {
            let shows =
                || (is_inherited && e < self.equation_count()) || rounding::may_show(polynomial);
            if self.0.rounding > 0.0 && shows() { self.0.rounding } else { 0.0 }
        };
        self.polynomials().enumerate().map(of).gather()
    }

    /// The largest of the [`roundings`](Self::roundings).
    pub(crate) fn rounding(&self) -> f64 {
        if self.is_rounded() { self.0.rounding } else { 0.0 }
    }

    pub(crate) fn is_rounded(&self) -> bool {
        self.0.rounding > 0.0 && self.polynomials().any(rounding::may_show)
    }

    /// Whether there are as many equations as variables.
    pub(crate) fn is_square(&self) -> bool {
        self.equation_count() == self.variables().len()
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.0.variables
    }

    /// The equations of a [polynomial](Self::is_polynomial) system; empty for any other.
    pub fn equations(&self) -> &[Polynomial] {
        if self.is_polynomial() { self.formulas() } else { &[] }
    }

    /// The number of equations, of any kind.
    pub fn equation_count(&self) -> usize {
        self.formulas().len()
    }

    /// The number of its inequalities, such as `x >= y`. A search lists only the roots that meet them, and work at a given
    /// point does not look at them.
    pub fn inequality_count(&self) -> usize {
        self.conditions().len()
    }

    /// Whether the equations are polynomials that are multiplied out. One that is too large for that is
    /// kept as it is written.
    pub fn is_polynomial(&self) -> bool {
        self.program().atoms().is_empty()
    }

    /// The equations, as polynomials in the variables and the atoms.
    pub(crate) fn formulas(&self) -> &[Polynomial] {
        &self.0.formulas
    }

    pub(crate) fn program(&self) -> &Program {
        &self.0.program
    }

    pub(super) fn expansions(&self) -> &Expansions {
        &self.0.expansions
    }

    /// The formulas, and then the sums among the atoms.
    pub(crate) fn polynomials(&self) -> impl Iterator<Item = &Polynomial> + Clone {
        self.formulas().iter().chain(self.program().sums())
    }

    /// The highest degree. With atoms, about how many times longer than the point an exact value can be.
    pub(crate) fn degree(&self) -> usize {
        let outer = self.formulas().iter().map(Polynomial::degree).max().unwrap_or(0);
        outer.saturating_mul(self.program().degree())
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        *self.0.is_real.get_or_init(|| self.coefficients().all(Number::is_real))
    }

    /// All coefficients, in the order of the [`polynomials`](Self::polynomials).
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Number> + Clone {
        self.polynomials().flat_map(|polynomial| polynomial.terms().map(|term| term.1))
    }

    /// Whether a coefficient is an interval. The narrow one that stands for a constant such as π does not count.
    pub(crate) fn has_intervals(&self) -> bool {
        *self.0.has_intervals.get_or_init(|| self.coefficients().any(Number::is_wide))
    }

    /// The most digits of a root that the enclosures of constants such as π determine; `usize::MAX` if there are none.
    pub(crate) fn most_digits(&self) -> usize {
        self.coefficients().filter_map(Number::digits_of_constant).min().unwrap_or(usize::MAX)
    }

    /// A polynomial system in the offsets from the point, exactly.
    pub(crate) fn moved_to_origin(&self, point: &[Number], control: &Control) -> Result<Self> {
        let moved = self.exact_taylor(point, self.degree(), control)?.polynomials();
        Ok(Self::new(self.variables(), moved)?.with_rounding(0.0))
    }

    /// A bound on the bits that a polynomial Taylor shift to the point loses to cancellation, in these units.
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

    /// Base-2 logarithms of the units that balance the coefficients.
    pub(crate) fn balance(&self) -> &[f64] {
        let (n, atoms) = (self.variables().len(), self.program().written().len());
        let exponents = self.0.balance.get_or_init(|| match self.is_polynomial() {
            true => balancing_exponents(self.formulas(), n),
            false => balancing_exponents(&balancing_polynomials(self), n + atoms),
        });
        &exponents[..n]
    }

    /// Whether the two are clones of one system.
    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// A prime, and the coefficients modulo it if all are fractions.
    ///
    /// The prime is derived from the system's terms, so that no fixed prime is unlucky for every system.
    pub(crate) fn residues(&self) -> (u64, Option<&[Residue]>) {
        let (prime, images) = self.0.residues.get_or_init(|| {
            let mut hasher = rustc_hash::FxHasher::default();
            for term in self.polynomials().flat_map(Polynomial::terms) {
                term.hash(&mut hasher);
            }
            let prime = prime_for(hasher.finish());
            (prime, Residue::images(self.coefficients(), prime))
        });
        (*prime, images.as_deref())
    }

    /// No isolated root has a multiplicity above the product of the n largest degrees. Other systems have no bound.
    pub(crate) fn bezout_bound(&self) -> usize {
        if !self.is_polynomial() {
            return usize::MAX;
        }
        let mut degrees: Vec<usize> = self.equations().iter().map(Polynomial::degree).gather();
        degrees.sort_unstable();
        degrees
            .iter()
            .rev()
            .take(self.variables().len())
            .fold(1, |bound, &degree| bound.saturating_mul(degree.max(1)))
    }

    /// The coordinates of a point of this system's space.
    pub(crate) fn coordinates(&self, point: &(impl Point + ?Sized)) -> Result<Vec<Number>> {
        let coordinates = finite(point.coordinates()?)?;
        self.check_dimension(coordinates.len()).map(|()| coordinates)
    }

    pub(crate) fn check_dimension(&self, given: usize) -> Result<()> {
        match given == self.variables().len() {
            true => Ok(()),
            false => Err(Error::Invalid(wrong_dimension(given, self.variables()))),
        }
    }
}

/// The error message for a point with `given` coordinates. It lists the variables, since a misread
/// variable name is usually first noticed as a wrong dimension.
pub(crate) fn wrong_dimension(given: usize, variables: &[String]) -> String {
    const NAMED: usize = 12;
    let (count, plural) = (variables.len(), |count| if count == 1 { "" } else { "s" });
    let names = variables[..count.min(NAMED)].join(", ") + if count > NAMED { ", …" } else { "" };
    format!(
        "the point has {given} coordinate{}, but the system has {count} variable{}: {names}",
        plural(given),
        plural(count),
    )
}

impl std::fmt::Debug for System {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let writer = Writer::new(self);
        out.debug_list()
            .entries(&writer.definitions)
            .entries(writer.equations())
            .entries(self.conditions())
            .finish()
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.variables() == other.variables()
            && self.formulas() == other.formulas()
            && self.program() == other.program()
            && self.conditions() == other.conditions()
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
