//! The Taylor shift, compiled once for a system and run in any scalar.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::equations::System;
use super::expression::Series;
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use crate::linalg::{Dense, SparseRow};
use crate::runtime::{Gather, is_stopped, work};
use crate::scalar::{Scalar, undefined};
use crate::{Error, Result};

/// This many steps take under a millisecond in all but the longest numbers.
const STEPS_PER_STOP_CHECK: usize = 64;

/// `registers[target] += point[variable] * registers[source]`.
#[derive(Debug)]
struct Step {
    target: u32,
    source: u32,
    variable: u32,
}

/// A monomial of an expansion, divided by one of its variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divisor {
    pub variable: usize,
    pub exponent: u32,
    pub quotient: usize,
}

/// How the registers are filled. The first ones hold the system's coefficients.
#[derive(Debug)]
enum Scheme {
    /// For polynomials, one variable after another.
    Horner {
        registers: usize,
        steps: Vec<Step>,
    },
    Series(Series),
}

/// The steps that give the Taylor coefficients of a system.
#[derive(Debug)]
pub(crate) struct Expansion {
    /// Closed under division and sorted: 1, then all variables, then higher degrees.
    monomials: Vec<Monomial>,
    divisors: Vec<SmallVec<[Divisor; 2]>>,
    /// For each equation the pairs (monomial, register), by monomial.
    rows: Vec<Vec<(usize, usize)>>,
    scheme: Scheme,
    variables: usize,
    /// Terms above this degree are left out.
    order: usize,
}

impl Expansion {
    pub fn new(equations: &[Polynomial], variables: usize) -> Result<Self> {
        let degree = equations.iter().map(Polynomial::degree).max().unwrap_or(0);
        let cuts = [512, 128, 32, 8, 4, 2].into_iter().filter(|&order| order < degree);
        Self::to_order(equations, variables, &mut [usize::MAX].into_iter().chain(cuts))
    }

    /// Only the values and the first derivatives.
    pub fn of_first_order(equations: &[Polynomial], variables: usize) -> Result<Self> {
        Self::to_order(equations, variables, &mut [1].into_iter())
    }

    /// To the first of these orders that is within the limit on terms.
    fn to_order(
        equations: &[Polynomial],
        variables: usize,
        mut orders: &mut dyn Iterator<Item = usize>,
    ) -> Result<Self> {
        let terms: usize = equations.iter().map(|equation| equation.terms().len()).sum();
        let budget = 1_000_000 + 16 * terms;
        (&mut orders)
            .find_map(|order| Self::compile(equations, variables, terms, order, budget))
            .ok_or_else(|| Error::Limit("the Taylor expansion passes the limit on terms".into()))
    }

    /// For a system with atoms, up to this order.
    pub fn of_series(system: &System, order: usize) -> Result<Self> {
        let n = system.variables().len();
        let (series, rows) = Series::new(system.program(), system.formulas(), n, order)?;
        Ok(Self::indexed(&rows, n, Scheme::Series(series), order))
    }

    /// About the operations that [`Expansion::new`] takes, at most.
    pub fn cost(equations: &[Polynomial]) -> usize {
        /// Each divisor of a term is hashed and sorted.
        const OPERATIONS_PER_DIVISOR: f64 = 1000.0;
        let divisors = |(monomial, _): (&Monomial, _)| -> f64 {
            monomial.powers().map(|(_, exponent)| f64::from(exponent) + 1.0).product()
        };
        let count: f64 = equations.iter().flat_map(Polynomial::terms).map(divisors).sum();
        (OPERATIONS_PER_DIVISOR * count) as usize
    }

    fn compile(
        equations: &[Polynomial],
        variables: usize,
        terms: usize,
        order: usize,
        budget: usize,
    ) -> Option<Self> {
        let (mut steps, mut registers, mut next_input, mut words) = (Vec::new(), terms, 0, 0);
        let mut shifted = Vec::with_capacity(equations.len());
        for equation in equations {
            let mut live: Vec<(Monomial, usize)> =
                equation.terms().map(|(m, _)| m.clone()).zip(next_input..).gather();
            next_input += live.len();
            for variable in equation.variables() {
                let mut fibers: FxHashMap<Monomial, SmallVec<[Option<usize>; 4]>> =
                    FxHashMap::default();
                for (monomial, register) in &live {
                    let exponent = monomial.exponent(variable) as usize;
                    if exponent > 0 {
                        let fiber = fibers.entry(monomial.with_exponent(variable, 0)).or_default();
                        if exponent > budget {
                            return None;
                        }
                        fiber.resize(fiber.len().max(exponent + 1), None);
                        fiber[exponent] = Some(*register);
                    }
                }
                live.retain(|(monomial, register)| match fibers.get_mut(monomial) {
                    Some(fiber) => fiber[0].replace(*register).is_some(),
                    None => monomial.exponent(variable) == 0,
                });
                for (rest, fiber) in fibers {
                    let shifted_degree: usize =
                        rest.powers().filter(|p| p.0 < variable).map(|p| p.1 as usize).sum();
                    let fresh = |register: Option<usize>| {
                        register.unwrap_or_else(|| (registers, registers += 1).0)
                    };
                    let fiber: SmallVec<[usize; 8]> = fiber.into_iter().map(fresh).collect();
                    for exponent in 0..fiber.len().min((order - shifted_degree).saturating_add(1)) {
                        let step = |j: usize| Step {
                            target: fiber[j - 1] as u32,
                            source: fiber[j] as u32,
                            variable: variable as u32,
                        };
                        steps.extend((exponent + 1..fiber.len()).rev().map(step));
                        live.push((rest.with_exponent(variable, exponent as u32), fiber[exponent]));
                        words += 1 + rest.powers().count() / 4;
                        if steps.len() > 4 * budget || words > budget {
                            return None;
                        }
                    }
                }
            }
            shifted.push(live);
        }
        Some(Self::indexed(&shifted, variables, Scheme::Horner { registers, steps }, order))
    }

    fn indexed(
        shifted: &[Vec<(Monomial, usize)>],
        variables: usize,
        scheme: Scheme,
        order: usize,
    ) -> Self {
        let linear: Vec<Monomial> =
            (0..variables).map(Monomial::variable).chain([Monomial::one()]).gather();
        let all = shifted.iter().flatten().map(|term| &term.0).chain(&linear);
        let mut index: FxHashMap<&Monomial, usize> = all.map(|monomial| (monomial, 0)).collect();
        let mut sorted: Vec<&Monomial> = index.keys().copied().gather();
        sorted.sort_unstable();
        index.extend(sorted.iter().copied().zip(0..));
        let divisors_of = |monomial: &&Monomial| {
            let divisor = |(variable, quotient)| Divisor {
                variable,
                exponent: monomial.exponent(variable),
                quotient: index[&quotient],
            };
            monomial.divisors().map(divisor).collect()
        };
        let row = |terms: &Vec<(Monomial, usize)>| {
            let mut row: Vec<_> =
                terms.iter().map(|(monomial, register)| (index[monomial], *register)).gather();
            row.sort_unstable();
            row
        };
        let (divisors, rows) =
            (sorted.iter().map(divisors_of).gather(), shifted.iter().map(row).gather());
        Self {
            monomials: sorted.into_iter().cloned().gather(),
            divisors,
            rows,
            scheme,
            variables,
            order,
        }
    }

    /// The Taylor coefficients of the system with these coefficients. `lifted` is the point, followed
    /// by the values of the atoms.
    #[inline(never)]
    pub fn shift<T: Scalar>(&self, coefficients: &[T], lifted: &[T]) -> Taylor<'_, T> {
        let mut registers = match &self.scheme {
            Scheme::Horner { registers, steps } => {
                by_horner(*registers, steps, coefficients, lifted)
            }
            Scheme::Series(series) => series.run(coefficients, lifted),
        };
        let row = |terms: &Vec<(usize, usize)>| {
            let mut row = Vec::with_capacity(terms.len());
            for &(monomial, register) in terms {
                if !registers[register].is_zero() {
                    row.push((monomial, std::mem::replace(&mut registers[register], T::zero())));
                }
            }
            row
        };
        Taylor { expansion: self, rows: self.rows.iter().map(row).gather() }
    }

    /// What floats and enclosures give where a function has no value: every coefficient is undefined.
    #[inline(never)]
    pub fn undefined<T: Scalar>(&self) -> Taylor<'_, T> {
        let row =
            |terms: &Vec<(usize, usize)>| terms.iter().map(|term| (term.0, undefined())).gather();
        Taylor { expansion: self, rows: self.rows.iter().map(row).gather() }
    }

    /// The degree up to which no term is left out.
    pub fn order(&self) -> usize {
        self.order
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn steps(&self) -> usize {
        match &self.scheme {
            Scheme::Horner { steps, .. } => steps.len(),
            Scheme::Series(series) => series.products(),
        }
    }

    /// The coefficients that a shift gives, in all equations.
    pub fn terms(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    pub fn divisors(&self, monomial: usize) -> &[Divisor] {
        &self.divisors[monomial]
    }

    /// How many monomials have at most this degree.
    pub fn count_up_to(&self, degree: usize) -> usize {
        self.monomials.partition_point(|monomial| monomial.degree() <= degree)
    }

    /// Fails if terms of this degree were left out.
    pub fn require_order(&self, order: usize) -> Result<()> {
        if order > self.order {
            return Err(Error::Limit(format!(
                "the Taylor expansion to order {order} passes the limit on terms"
            )));
        }
        Ok(())
    }
}

fn by_horner<T: Scalar>(count: usize, steps: &[Step], coefficients: &[T], point: &[T]) -> Vec<T> {
    work::charge_operations::<T>(4 * steps.len());
    let mut registers = Vec::with_capacity(count);
    registers.extend_from_slice(coefficients);
    registers.resize(count, T::zero());
    for run in steps.chunks(STEPS_PER_STOP_CHECK).take_while(|run| !is_stopped(run.len())) {
        for step in run {
            let coordinate = &point[step.variable as usize];
            if !coordinate.is_zero() {
                let source = registers[step.source as usize].clone();
                registers[step.target as usize].add_product(coordinate, &source);
            }
        }
    }
    registers
}

/// The Taylor coefficients of a system at one point.
#[derive(Clone, Debug)]
pub(crate) struct Taylor<'a, T> {
    pub expansion: &'a Expansion,
    /// For each equation the non-zero coefficients, by monomial of the expansion.
    pub rows: Vec<SparseRow<T>>,
}

impl<T: Scalar> Taylor<'_, T> {
    pub fn value(&self, equation: usize) -> T {
        self.rows[equation]
            .first()
            .filter(|term| term.0 == 0)
            .map_or_else(T::zero, |term| term.1.clone())
    }

    /// The terms of an equation whose monomials lie in `range`.
    #[inline(never)]
    pub fn terms(&self, equation: usize, range: std::ops::Range<usize>) -> &[(usize, T)] {
        let row = &self.rows[equation];
        &row[row.partition_point(|term| term.0 < range.start)
            ..row.partition_point(|term| term.0 < range.end)]
    }

    #[inline(never)]
    pub fn gradient(&self, equation: usize) -> SparseRow<T> {
        let linear = self.terms(equation, 1..self.expansion.variables + 1);
        linear.iter().map(|(monomial, value)| (monomial - 1, value.clone())).gather()
    }

    /// Whether the Jacobian is square, and one that the backend takes.
    pub fn jacobian_suits(&self, backend: Dense<T>) -> bool {
        let n = self.expansion.variables;
        let entries = || (0..n).map(|equation| self.terms(equation, 1..n + 1).len()).sum();
        self.rows.len() == n && backend.takes(n, &entries)
    }

    /// The equations as polynomials in the offset from the point.
    pub fn polynomials(&self) -> Vec<Polynomial<T>> {
        let term = |(monomial, value): &(usize, T)| {
            (self.expansion.monomials[*monomial].clone(), value.clone())
        };
        self.rows.iter().map(|row| row.iter().map(term).collect()).gather()
    }

    #[inline(never)]
    pub fn values(&self) -> Vec<T> {
        (0..self.rows.len()).map(|equation| self.value(equation)).gather()
    }

    #[inline(never)]
    pub fn jacobian(&self) -> Vec<SparseRow<T>> {
        (0..self.rows.len()).map(|equation| self.gradient(equation)).gather()
    }
}
