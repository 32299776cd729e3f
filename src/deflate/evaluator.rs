//! Systems and their deflations as functions, with no expanded polynomials (paper, section 4).

use super::newton::SquareSystem;
use super::theorems::Deflation;
use crate::linalg::{Accumulator, SparseRow, convert_rows, dense};
use crate::local::{Staircase, apply_dual, apply_dual_to_gradient};
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Scalar};
use crate::system::{System, Taylor};
use crate::{Error, Result};

/// A square system rounded or enclosed in the scalar `S`, ready for [`newton`](crate::newton) and
/// [`rump_test`](crate::rump_test). [`Deflation`] gives one for each deflation theorem.
///
/// Evaluating at a point of the wrong length panics. Where a function has a pole or a cut, the
/// values are not finite, and enclosures are unbounded.
#[derive(Clone, Debug)]
pub struct Evaluator<S> {
    system: System,
    coefficients: Vec<S>,
    staircase: Staircase,
    forms: Vec<SparseRow<S>>,
    /// Which of the μs values `Λᵢ(f_e)`, numbered `e·μ + i`, are equations.
    equations: Vec<usize>,
    /// Where the perturbing monomials are centred.
    center: Vec<S>,
    /// For each of those values, the number of its ε among the unknowns, if it has one.
    parameters: Vec<Option<usize>>,
    /// Whether values and first derivatives suffice. It is false with interval coefficients, because
    /// their boxes are fitted to the enclosures of the full Taylor shift.
    is_first_order: bool,
}

impl<S: Scalar> Evaluator<S> {
    /// The system itself.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it is not square, or has a coefficient that `S` cannot hold.
    /// An exact `S` takes only polynomials.
    pub fn new(system: &System) -> Result<Self> {
        Self::in_arithmetic(Arithmetic::fixed(), system)
    }

    pub(crate) fn in_arithmetic(arithmetic: Arithmetic<S>, system: &System) -> Result<Self> {
        let (equations, variables) = (system.equation_count(), system.variables().len());
        if equations != variables {
            return Err(Error::Invalid(format!(
                "the system is not square: {equations} equations in {variables} variables"
            )));
        }
        Self::deflated(arithmetic, &Deflation::trivial(system), false)
    }

    #[inline(never)]
    pub(crate) fn deflated(
        arithmetic: Arithmetic<S>,
        deflation: &Deflation,
        is_perturbed: bool,
    ) -> Result<Self> {
        let Deflation { system, staircase, .. } = deflation;
        system.expansion(staircase.depth() + 1)?;
        if S::EPSILON == 0.0 && !system.is_polynomial() {
            let message =
                "exact arithmetic evaluates only polynomials at any point: use floats or intervals";
            return Err(Error::Invalid(message.into()));
        }
        let (mut equations, mut parameters) = (deflation.row_numbers(), Vec::new());
        if is_perturbed {
            parameters = deflation.parameters();
            equations = (0..parameters.len()).gather();
        }
        Ok(Self {
            system: system.clone(),
            coefficients: arithmetic.convert(system.coefficients())?,
            staircase: staircase.clone(),
            forms: convert_rows(arithmetic, &deflation.forms)?,
            equations,
            center: arithmetic.convert(&deflation.center)?,
            parameters,
            is_first_order: staircase.depth() == 0 && !system.has_intervals(),
        })
    }

    /// The same with only first derivatives, also for interval coefficients. It must be of the system itself.
    pub(crate) fn in_first_order(self) -> Self {
        Self { is_first_order: self.staircase.depth() == 0, ..self }
    }

    fn taylor(&self, point: &[S]) -> Taylor<'_, S> {
        assert_eq!(point.len(), self.dimension(), "the point has the wrong number of coordinates");
        let expansion = self
            .system
            .expansion(self.staircase.depth() + 1)
            .expect("checked when the evaluator was built");
        if self.is_first_order {
            return self
                .system
                .linear_part(&self.coefficients, &point[..self.center.len()])
                .unwrap_or_else(|_| expansion.undefined());
        }
        match self.system.lifted(&self.coefficients, &point[..self.center.len()]) {
            Ok(lifted) => expansion.shift(&self.coefficients, &lifted),
            Err(_) => expansion.undefined(),
        }
    }

    /// For each basis monomial b, the values of the dual basis at x on `b(· − center)`. As the basis is
    /// closed under division, these are the coefficients of `b(x − center + ·)`.
    #[inline(never)]
    fn moved_basis(&self, point: &[S]) -> Vec<SparseRow<S>> {
        let multiplicity = self.staircase.basis().len();
        let (mut moved, mut sum) = (vec![vec![(0, S::one())]], Accumulator::new(multiplicity));
        for member in (1..multiplicity).filter(|_| !self.parameters.is_empty()) {
            let (k, parent) = self.staircase.parent(member);
            sum.add(&(point[k].clone() - self.center[k].clone()), &moved[parent]);
            for (divisor, value) in &moved[parent] {
                let product = self
                    .staircase
                    .product_member(k, *divisor)
                    .expect("the basis is closed under division");
                *sum.entry(product) += value.clone();
            }
            moved.push(sum.take());
        }
        moved
    }

    /// The pairs (member, unknown) of the parameters in one equation.
    fn parameters_of(&self, equation: usize) -> impl Iterator<Item = (usize, usize)> {
        let multiplicity = self.staircase.basis().len();
        let own = self.parameters.iter().skip(equation * multiplicity).take(multiplicity);
        own.enumerate().filter_map(|(member, unknown)| Some((member, (*unknown)?)))
    }

    /// The values of the dual basis on the perturbation of one equation.
    fn perturbation(
        &self,
        equation: usize,
        point: &[S],
        moved: &[SparseRow<S>],
        sum: &mut Accumulator<S>,
    ) -> SparseRow<S> {
        let sizes =
            self.parameters_of(equation).map(|(member, unknown)| (member, point[unknown].clone()));
        sum.combine(&sizes.filter(|size| !size.1.is_zero()).gather::<Vec<_>>(), moved)
    }
}

impl<S: Scalar> SquareSystem<S> for Evaluator<S> {
    fn dimension(&self) -> usize {
        self.equations.len()
    }

    #[inline(never)]
    fn values(&self, point: &[S]) -> Vec<S> {
        let (multiplicity, taylor) = (self.staircase.basis().len(), self.taylor(point));
        let (moved, mut sum) = (self.moved_basis(point), Accumulator::new(multiplicity));
        let mut values = Vec::new();
        for (e, unperturbed) in apply_dual(&self.forms, multiplicity, &taylor).iter().enumerate() {
            values.extend(dense(unperturbed, multiplicity));
            for (i, value) in self.perturbation(e, point, &moved, &mut sum) {
                values[e * multiplicity + i] += value;
            }
        }
        self.equations.iter().map(|&row| values[row].clone()).gather()
    }

    #[inline(never)]
    fn jacobian(&self, point: &[S]) -> Vec<SparseRow<S>> {
        let (basis, taylor) = (self.staircase.basis(), self.taylor(point));
        let (moved, mut sum) = (self.moved_basis(point), Accumulator::new(basis.len()));
        let mut rows: Vec<SparseRow<S>> = vec![Vec::new(); basis.len() * taylor.rows.len()];
        for (e, own) in rows.chunks_mut(basis.len()).enumerate() {
            for (k, derivative) in apply_dual_to_gradient(&self.forms, &mut sum, &taylor, e) {
                for (i, value) in derivative.into_iter() {
                    own[i].push((k, value));
                }
            }
            let perturbation = dense(&self.perturbation(e, point, &moved, &mut sum), basis.len());
            for (i, row) in own.iter_mut().enumerate() {
                for &k in self.staircase.free() {
                    let Some(above) = self
                        .staircase
                        .product_member(k, i)
                        .filter(|&above| !perturbation[above].is_zero())
                    else {
                        continue;
                    };
                    let slope = perturbation[above].clone()
                        * S::from_integer(basis[above].exponent(k).into());
                    match row.iter_mut().find(|entry| entry.0 == k) {
                        Some(entry) => entry.1 += slope,
                        None => row.push((k, slope)),
                    }
                }
            }
            for (member, unknown) in self.parameters_of(e) {
                for (i, value) in moved[member].iter() {
                    own[*i].push((unknown, value.clone()));
                }
            }
        }
        self.equations.iter().map(|&row| std::mem::take(&mut rows[row])).gather()
    }
}
