//! The two deflation theorems of Mantzaflaris and Mourrain (paper, Theorems 4.3 and 4.5).

use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::evaluator::Evaluator;
use crate::linalg::SparseRow;
use crate::local::Staircase;
use crate::runtime::{Control, Gather, Limits};
use crate::scalar::{Arithmetic, Number, Precision, Rational, Scalar};
use crate::system::{Derivation, Divisor, Monomial, Polynomial, System};
use crate::{Error, Result};

/// A dual basis Λ, and n of the equations `Λᵢ(f_e) = 0` that have the root as a simple one.
///
/// It gives two square systems, each as a [`System`] and as an [`Evaluator`]:
/// those n equations (Theorem 1), and all μs equations for `f` perturbed by `Σ εᵢ·bᵢ(x − ζ)`,
/// with no ε for the n chosen pairs (Theorem 2).
///
/// ```
/// use multizero::{Analyzer, System, linalg::Builtin, newton};
/// let system: System = "x - y + x^2; x - y + y^2".parse()?;
/// let deflation = Analyzer::<f64, Builtin>::new().deflate(&system, &[1e-3, -2e-3])?;
/// let root = newton(&deflation.evaluator::<f64>()?, &[0.01, 0.02]).nth(4).unwrap();
/// assert!(root[0].abs() < 1e-15 && root[1].abs() < 1e-15);
/// assert_eq!(deflation.perturbed_system()?.equations().len(), 6);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Deflation {
    pub(crate) system: System,
    pub(crate) center: Vec<Number>,
    pub(crate) staircase: Staircase,
    /// The values of Λ on the monomials of the system's expansion, up to the depth.
    pub(crate) forms: Vec<SparseRow<Number>>,
    pub(crate) rows: Vec<(usize, usize)>,
    /// The significant digits of Λ; `None` if it is exact.
    pub(crate) digits: Option<usize>,
    pub(crate) precision: &'static str,
    /// Whether Λ ends before the depth of the root.
    pub(crate) is_partial: bool,
    /// The limits of the call that made the deflation. They also apply to building its systems.
    pub(crate) limits: Limits,
}

impl Deflation {
    /// The trivial deflation of a square system: the system itself.
    pub(super) fn trivial(system: &System) -> Self {
        let n = system.variables().len();
        let (forms, rows) = (vec![vec![(0, Number::one())]], (0..n).map(|e| (0, e)).gather());
        Self::stated(system, vec![Number::zero(); n], Staircase::new(n), forms, rows)
    }

    /// A deflation whose Λ is given in exact numbers.
    pub(crate) fn stated(
        system: &System,
        center: Vec<Number>,
        staircase: Staircase,
        forms: Vec<SparseRow<Number>>,
        rows: Vec<(usize, usize)>,
    ) -> Self {
        Self {
            system: system.clone(),
            center,
            staircase,
            forms,
            rows,
            digits: None,
            precision: Rational::NAME,
            is_partial: false,
            limits: Limits::default(),
        }
    }

    /// The root ζ that Λ belongs to.
    pub fn point(&self) -> Vec<Number> {
        self.center.iter().map(|x| self.tidied(x)).gather()
    }

    /// The monomials bᵢ that Λ is diagonal to. After an early stop they are fewer than μ.
    pub fn basis(&self) -> &[Monomial] {
        self.staircase.basis()
    }

    /// The pairs (i, e) of the n chosen equations `Λᵢ(f_e)`, counted from 0.
    pub fn rows(&self) -> &[(usize, usize)] {
        &self.rows
    }

    /// The system of Theorem 1, with coefficients rounded to the precision of Λ.
    ///
    /// # Errors
    /// [`Error::Limit`] if it passes the limits of the call that made the deflation.
    pub fn system(&self) -> Result<System> {
        Control::run(&self.limits, None, |control| {
            let mut equations = BoundedPolynomials::new(control);
            for &(i, e) in &self.rows {
                let sum = self.apply(i, &self.differentials(e, control)?);
                equations.push(sum.map(|c| self.tidied(c)))?;
            }
            self.system.with_formulas(self.system.variables().to_vec(), equations.all)
        })
    }

    /// The system of Theorem 2. Its unknowns are x, then `eps_e_i` for equation e and monomial i,
    /// counted from 1. Its equations are `Λᵢ` of each perturbed equation in turn.
    ///
    /// # Errors
    /// [`Error::Limit`] if it passes the limits of the call that made the deflation.
    pub fn perturbed_system(&self) -> Result<System> {
        Control::run(&self.limits, None, |control| self.perturbed_system_under(control))
    }

    fn perturbed_system_under(&self, control: &Control) -> Result<System> {
        let (basis, parameters) = (self.basis(), self.parameters());
        let mut stem = String::from("eps_");
        while self.system.variables().iter().any(|name| name.starts_with(&stem)) {
            stem.insert(0, '_');
        }
        let open = (0..parameters.len()).filter(|&row| parameters[row].is_some());
        let names =
            open.map(|row| format!("{stem}{}_{}", row / basis.len() + 1, row % basis.len() + 1));
        let offset: Vec<Number> = self.center.iter().map(|x| -self.tidied(x)).gather();
        let (mut moved, mut equations) =
            (BoundedPolynomials::new(control), BoundedPolynomials::new(control));
        for member in basis {
            moved
                .push(Polynomial::from_iter([(member.clone(), Number::one())]).shifted(&offset))?;
        }
        for (e, own) in parameters.chunks(basis.len()).enumerate() {
            let differentials = self.differentials(e, control)?;
            for (i, monomial) in basis.iter().enumerate() {
                let mut sum = self.apply(i, &differentials);
                for (member, unknown) in own
                    .iter()
                    .enumerate()
                    .filter(|(member, _)| basis[*member].divided_by(monomial).is_some())
                {
                    control.check_time()?;
                    sum = unknown.iter().fold(sum, |sum, &unknown| {
                        sum + differential(monomial, &moved.all[member])
                            * Polynomial::variable(unknown)
                    });
                }
                equations.push(sum.map(|c| self.tidied(c)))?;
            }
        }
        self.system.with_formulas(
            self.system.variables().iter().cloned().chain(names).gather(),
            equations.all,
        )
    }

    /// The system of Theorem 1 as a function.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `S` cannot hold a coefficient.
    pub fn evaluator<S: Scalar>(&self) -> Result<Evaluator<S>> {
        Evaluator::deflated(Arithmetic::fixed(), self, false)
    }

    /// The system of Theorem 2 as a function, ordered like [`perturbed_system`](Self::perturbed_system).
    ///
    /// # Errors
    /// [`Error::Invalid`] if `S` cannot hold a coefficient.
    pub fn perturbed_evaluator<S: Scalar>(&self) -> Result<Evaluator<S>> {
        Evaluator::deflated(Arithmetic::fixed(), self, true)
    }

    pub(super) fn row_numbers(&self) -> Vec<usize> {
        self.rows.iter().map(|&(i, e)| e * self.basis().len() + i).gather()
    }

    /// For each pair, numbered `e·μ + i`, the number of its ε among the unknowns, if it has one.
    pub(crate) fn parameters(&self) -> Vec<Option<usize>> {
        let mut parameters = vec![Some(0); self.basis().len() * self.system.equation_count()];
        for row in self.row_numbers().into_iter() {
            parameters[row] = None;
        }
        for (parameter, unknown) in parameters.iter_mut().flatten().zip(self.center.len()..) {
            *parameter = unknown;
        }
        parameters
    }

    fn tidied(&self, value: &Number) -> Number {
        self.digits.map_or_else(|| value.clone(), |digits| value.rounded(digits))
    }

    /// `∂^α f / α!` of an equation, for each monomial α that Λ has values on.
    fn differentials(&self, equation: usize, control: &Control) -> Result<Vec<Polynomial>> {
        let (system, formula) = (&self.system, &self.system.formulas()[equation]);
        let expansion = system.expansion(self.staircase.depth())?;
        let monomials = expansion.monomials().iter().zip(&self.forms);
        if system.is_polynomial() {
            let of = |(alpha, form): (_, &SparseRow<_>)| {
                control.check_time()?;
                Ok(if form.is_empty() { Polynomial::zero() } else { differential(alpha, formula) })
            };
            return monomials.map(of).gather();
        }
        let (mut derivations, mut differentials) = (FxHashMap::default(), vec![formula.clone()]);
        for alpha in 1..monomials.len() {
            control.check_time()?;
            let Divisor { variable, exponent, quotient } = expansion.divisors(alpha)[0];
            let derivation = derivations
                .entry(variable)
                .or_insert_with(|| Derivation::new(system.program(), variable));
            let derivative =
                derivation.as_ref().map_err(Error::clone)?.of(&differentials[quotient])?;
            differentials.push(derivative / i64::from(exponent));
        }
        Ok(differentials)
    }

    /// `Λᵢ` of the equation with these differentials, as a formula in the point.
    fn apply(&self, i: usize, differentials: &[Polynomial]) -> Polynomial {
        let term = |(differential, form): (&Polynomial, &SparseRow<Number>)| {
            let (_, weight) = form.iter().find(|entry| entry.0 == i)?;
            Some(differential.map(|c| c * weight))
        };
        differentials.iter().zip(&self.forms).filter_map(term).sum()
    }
}

/// Polynomials that together stay within the limits on terms and time.
struct BoundedPolynomials<'a> {
    all: Vec<Polynomial>,
    terms: usize,
    control: &'a Control<'a>,
}

impl<'a> BoundedPolynomials<'a> {
    fn new(control: &'a Control<'a>) -> Self {
        Self { all: Vec::new(), terms: 0, control }
    }

    fn push(&mut self, equation: Polynomial) -> Result<()> {
        let limit = self.control.limits.terms;
        self.terms += equation.terms().len();
        if self.terms > limit {
            return Err(Error::Limit(format!(
                "the deflated system passes the limit of {limit} terms; its evaluator has no such limit"
            )));
        }
        self.all.push(equation);
        self.control.check_time()
    }
}

/// `∂^α p / α!`.
fn differential(alpha: &Monomial, polynomial: &Polynomial) -> Polynomial {
    let term = |(monomial, coefficient): (&Monomial, &Number)| {
        let quotient = monomial.divided_by(alpha)?;
        let factors = alpha.powers().flat_map(|(k, order)| (1..=order).map(move |j| (k, j)));
        let binomial = |product: Number, (k, j): (usize, u32)| {
            product * i64::from(quotient.exponent(k) + j).into() / i64::from(j).into()
        };
        let value = factors.fold(coefficient.clone(), binomial);
        Some((quotient, value))
    };
    polynomial.terms().filter_map(term).collect()
}
