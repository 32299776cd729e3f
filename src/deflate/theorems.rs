//! The two deflation theorems of Mantzaflaris and Mourrain (paper, Theorems 4.3 and 4.5).

use num_traits::{One, Zero};

use super::Evaluator;
use crate::dual::Staircase;
use crate::gather::Gather;
use crate::linalg::SparseRow;
use crate::poly::{Monomial, Polynomial, System};
use crate::scalar::{Number, Precision, Rational, Scalar};
use crate::{Error, Result};

/// A dual basis Λ, and n of the equations `Λᵢ(f_e) = 0` that have the root as a simple one.
///
/// It gives two square systems, each as polynomials and as an [`Evaluator`]:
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
}

impl Deflation {
    /// A square system as its own deflation.
    pub(super) fn trivial(system: &System) -> Self {
        let n = system.variables().len();
        let (forms, rows) = (vec![vec![(0, Number::one())]], (0..n).map(|e| (0, e)).gather());
        Self::stated(system, vec![Number::zero(); n], Staircase::new(n), forms, rows)
    }

    /// With Λ given in exact numbers.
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
    /// [`Error::Limit`] if the system is too large to expand.
    pub fn system(&self) -> Result<System> {
        let equations = self.rows.iter().map(|&(i, e)| self.apply(i, &self.system.equations()[e]));
        let equations: Vec<Polynomial> = equations.gather::<Result<_>>()?;
        System::new(
            self.system.variables(),
            equations.iter().map(|equation| equation.map(|c| self.tidied(c))),
        )
    }

    /// The system of Theorem 2. Its unknowns are x, then `eps_e_i` for equation e and monomial i,
    /// counted from 1. Its equations are `Λᵢ` of each perturbed equation in turn.
    ///
    /// # Errors
    /// [`Error::Limit`] if the system is too large to expand.
    pub fn perturbed_system(&self) -> Result<System> {
        let (basis, parameters) = (self.basis(), self.parameters());
        let mut stem = String::from("eps_");
        while self.system.variables().iter().any(|name| name.starts_with(&stem)) {
            stem.insert(0, '_');
        }
        let open = (0..parameters.len()).filter(|&row| parameters[row].is_some());
        let names =
            open.map(|row| format!("{stem}{}_{}", row / basis.len() + 1, row % basis.len() + 1));
        let offset: Vec<Number> = self.center.iter().map(|x| -self.tidied(x)).gather();
        let moved: Vec<Polynomial> = basis
            .iter()
            .map(|b| Polynomial::from_iter([(b.clone(), Number::one())]).shifted(&offset))
            .gather();
        let (mut equations, mut terms) = (Vec::new(), 0);
        for (equation, own) in self.system.equations().iter().zip(parameters.chunks(basis.len())) {
            for (i, monomial) in basis.iter().enumerate() {
                let mut sum = self.apply(i, equation)?;
                for (member, unknown) in own
                    .iter()
                    .enumerate()
                    .filter(|(member, _)| basis[*member].divided_by(monomial).is_some())
                {
                    sum = unknown.iter().fold(sum, |sum, &unknown| {
                        sum + differential(monomial, &moved[member]) * Polynomial::variable(unknown)
                    });
                }
                terms += sum.terms().len();
                if terms > crate::Limits::default().terms {
                    return Err(Error::Limit("the perturbed system passes the limit on terms; its evaluator has no such limit".into()));
                }
                equations.push(sum.map(|c| self.tidied(c)));
            }
        }
        System::new(self.system.variables().iter().cloned().chain(names), equations)
    }

    /// The system of Theorem 1 as a function.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `S` cannot hold a coefficient.
    pub fn evaluator<S: Scalar>(&self) -> Result<Evaluator<S>> {
        Evaluator::deflated(self, false)
    }

    /// The system of Theorem 2 as a function, ordered like [`perturbed_system`](Self::perturbed_system).
    ///
    /// # Errors
    /// [`Error::Invalid`] if `S` cannot hold a coefficient.
    pub fn perturbed_evaluator<S: Scalar>(&self) -> Result<Evaluator<S>> {
        Evaluator::deflated(self, true)
    }

    pub(super) fn row_numbers(&self) -> Vec<usize> {
        self.rows.iter().map(|&(i, e)| e * self.basis().len() + i).gather()
    }

    /// For each pair, numbered `e·μ + i`, the number of its ε among the unknowns, if it has one.
    pub(crate) fn parameters(&self) -> Vec<Option<usize>> {
        let mut parameters = vec![Some(0); self.basis().len() * self.system.equations().len()];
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

    /// `Λᵢ` of an equation, as a polynomial in the point.
    fn apply(&self, i: usize, equation: &Polynomial) -> Result<Polynomial> {
        let terms = self.system.expansion()?.monomials().iter().zip(&self.forms);
        let weights = terms.filter_map(|(monomial, form)| {
            Some((monomial, &form.iter().find(|entry| entry.0 == i)?.1))
        });
        Ok(weights.fold(Polynomial::zero(), |sum, (monomial, weight)| {
            sum + differential(monomial, equation).map(|c| c * weight)
        }))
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
