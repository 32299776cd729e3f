//! The values and the Jacobian of a homotopy.
//!
//! Derivatives are taken with respect to `log xₖ`. A term's derivative is then the term times an exponent, and Newton's
//! corrections are relative, so coordinates of very different sizes need no scaling. No path has a zero coordinate before its end.

use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::start::Homotopy;
use crate::Result;
use crate::linalg::{Dense, Lu};
use crate::precision::LevelScalar;
use crate::runtime::Gather;
use crate::scalar::{Complex, Precision, Real};
use crate::system::Monomial;

/// The real scalar of a precision level.
pub(super) trait Part: Real + Precision {}

impl<R: Real + Precision> Part for R {}

/// A term that has shrunk by e to this power is below the range of floats.
const VANISHING_EXPONENT: f64 = 700.0;

/// The steps that give the terms of a system, whatever their coefficients.
pub(super) struct Scheme {
    /// The monomials are 1, the variables, and then these products of two earlier ones.
    products: Vec<[u32; 2]>,
    /// The monomial of each term.
    monomials: Vec<u32>,
    /// For each equation its terms, and its derivatives.
    rows: Vec<Row>,
}

struct Row {
    terms: std::ops::Range<usize>,
    /// The pairs (term, variable) whose exponent is 1.
    linear: Vec<[u32; 2]>,
    /// The triples (term, variable, exponent) for the others.
    higher: Vec<[u32; 3]>,
}

impl Scheme {
    pub fn new(supports: &[Vec<Monomial>]) -> Self {
        let first =
            [Monomial::one()].into_iter().chain((0..supports.len()).map(Monomial::variable));
        let mut places: FxHashMap<Monomial, u32> = first.zip(0..).collect();
        let mut scheme = Self { products: Vec::new(), monomials: Vec::new(), rows: Vec::new() };
        for support in supports {
            let (start, mut linear, mut higher) = (scheme.monomials.len(), Vec::new(), Vec::new());
            for (monomial, term) in support.iter().zip(start as u32..) {
                let place = scheme.place_of(monomial, &mut places);
                scheme.monomials.push(place);
                for (k, exponent) in monomial.powers() {
                    match exponent {
                        1 => linear.push([term, k as u32]),
                        _ => higher.push([term, k as u32, exponent]),
                    }
                }
            }
            scheme.rows.push(Row { terms: start..scheme.monomials.len(), linear, higher });
        }
        scheme
    }

    fn place_of(&mut self, monomial: &Monomial, places: &mut FxHashMap<Monomial, u32>) -> u32 {
        if let Some(&place) = places.get(monomial) {
            return place;
        }
        let (k, exponent) = monomial.powers().next_back().expect("the monomial 1 has its place");
        let known = monomial.divisors().find(|divisor| places.contains_key(&divisor.1));
        let factor = match known {
            Some((_, divisor)) => divisor,
            None if exponent as usize == monomial.degree() => {
                monomial.with_exponent(k, exponent / 2)
            }
            None => monomial.with_exponent(k, 0),
        };
        let cofactor = monomial.divided_by(&factor).expect("the factor divides it");
        let pair = [self.place_of(&factor, places), self.place_of(&cofactor, places)];
        self.products.push(pair);
        places.insert(monomial.clone(), places.len() as u32);
        places.len() as u32 - 1
    }

    /// About the operations of one Newton step.
    pub fn operations(&self) -> usize {
        self.products.len() + 2 * self.monomials.len() + self.rows.len().pow(3) / 3
    }
}

/// The homotopy on one path, at one value of its parameter and one point. Each equation is divided by the sum of the
/// sizes of its terms there.
pub(super) struct Evaluator<'a, R> {
    homotopy: &'a Homotopy,
    slacks: &'a [f64],
    target: Vec<Complex<R>>,
    coefficients: Vec<Complex<R>>,
    /// Their derivatives by τ.
    rates: Vec<Complex<f64>>,
    monomials: Vec<Complex<R>>,
    terms: Vec<Complex<R>>,
    /// The sums that the equations are divided by.
    sizes: Vec<f64>,
    least_sizes: Vec<f64>,
    jacobian: Lu<Complex<R>>,
    backend: Dense<Complex<R>>,
}

#[inline]
pub(super) fn from_floats<R: Part>(value: Complex<f64>) -> Complex<R> {
    Complex::new(R::from_f64(value.re), R::from_f64(value.im))
}

#[inline]
pub(super) fn to_floats<R: Part>(value: &Complex<R>) -> Complex<f64> {
    Complex::new(value.re.real_f64(), value.im.real_f64())
}

#[inline]
pub(super) fn times_float<R: Part>(value: &Complex<R>, factor: f64) -> Complex<R> {
    value.scale(R::from_f64(factor))
}

impl<'a, R: Part> Evaluator<'a, R>
where
    Complex<R>: LevelScalar,
{
    #[inline(never)]
    pub fn new(
        homotopy: &'a Homotopy,
        slacks: &'a [f64],
        backend: Dense<Complex<R>>,
    ) -> Result<Self> {
        let Scheme { products, rows, .. } = &homotopy.scheme;
        let target = match homotopy.rounded_target.iter().map(LevelScalar::narrow).gather() {
            Some(target) => target,
            None => backend.arithmetic.convert(&homotopy.target)?,
        };
        let (n, zeros) = (rows.len(), vec![Complex::zero(); slacks.len()]);
        let entries = rows.iter().map(|row| n.min(row.linear.len() + row.higher.len())).sum();
        Ok(Self {
            homotopy,
            slacks,
            target,
            coefficients: zeros.clone(),
            rates: vec![Complex::<f64>::zero(); slacks.len()],
            monomials: vec![Complex::one(); 1 + n + products.len()],
            terms: zeros,
            sizes: vec![1.0; n],
            least_sizes: vec![0.0; n],
            jacobian: Lu::new(backend, n, entries),
            backend,
        })
    }

    pub fn operations(&self) -> usize {
        self.homotopy.scheme.operations()
    }

    /// Sets the parameter u, which may be 0.
    ///
    /// The coefficients need not follow the formula closely, as long as their change from the input's is right to a few
    /// digits. So that change is computed in `f64`.
    #[inline(never)]
    pub fn set_parameter(&mut self, u: f64) {
        self.least_sizes.fill(0.0);
        let (blend, blend_rate) = (-(-u).exp_m1(), u * (-u).exp());
        for (term, &slack) in self.slacks.iter().enumerate() {
            let (own, exponent) = (to_floats(&self.target[term]), slack * u);
            let towards = self.homotopy.generic[term] - own;
            let blended = own + towards * blend;
            let (weight, loss) = decay(exponent);
            self.rates[term] = (towards * blend_rate - blended * exponent) * weight;
            let coefficient = match u < 1.0 && weight > 0.5 {
                true => self.target[term].clone() + from_floats(towards * blend - blended * loss),
                false => from_floats(blended * weight),
            };
            self.coefficients[term] = self.backend.arithmetic.adopt(coefficient);
        }
    }

    #[inline(never)]
    fn set_terms(&mut self, point: &[Complex<R>]) {
        let scheme = &self.homotopy.scheme;
        self.monomials[1..=point.len()].clone_from_slice(point);
        for (&[a, b], place) in scheme.products.iter().zip(1 + point.len()..) {
            self.monomials[place] =
                self.monomials[a as usize].clone() * self.monomials[b as usize].clone();
        }
        for ((term, coefficient), &place) in
            self.terms.iter_mut().zip(&self.coefficients).zip(&scheme.monomials)
        {
            *term = coefficient.clone() * self.monomials[place as usize].clone();
        }
    }

    /// Until the parameter changes, no equation counts as smaller than at a point with coordinates of these sizes.
    #[inline(never)]
    pub fn set_least_sizes(&mut self, coordinates: &[f64]) {
        self.set_terms(
            &coordinates.iter().map(|&size| from_floats(size.into())).gather::<Vec<_>>(),
        );
        for (least, row) in self.least_sizes.iter_mut().zip(&self.homotopy.scheme.rows) {
            *least =
                self.terms[row.terms.clone()].iter().map(|term| to_floats(term).l1_norm()).sum();
        }
    }

    /// Factors the Jacobian at the point, and writes Newton's relative correction, which is to be subtracted.
    #[inline(never)]
    pub fn correction(&mut self, point: &[Complex<R>], correction: &mut [Complex<R>]) {
        self.set_terms(point);
        for (i, row) in self.homotopy.scheme.rows.iter().enumerate() {
            let (mut value, mut size) = (Complex::zero(), 0.0);
            for term in &self.terms[row.terms.clone()] {
                value += term.clone();
                size += to_floats(term).l1_norm();
            }
            let derivatives = self.jacobian.matrix.row_mut(i);
            derivatives.fill(Complex::zero());
            for &[term, k] in &row.linear {
                derivatives[k as usize] += self.terms[term as usize].clone();
            }
            for &[term, k, exponent] in &row.higher {
                derivatives[k as usize] += times_float(&self.terms[term as usize], exponent.into());
            }
            let size = self.least_sizes[i].max(size);
            let scale = 1.0 / size;
            for derivative in derivatives {
                *derivative = times_float(derivative, scale);
            }
            (correction[i], self.sizes[i]) = (times_float(&value, scale), size);
        }
        self.jacobian.factor();
        self.jacobian.solve(correction);
    }

    /// Writes the derivative of `log x` by τ, at the point of the last correction.
    #[inline(never)]
    pub fn velocity(&self, velocity: &mut [Complex<R>]) {
        let scheme = &self.homotopy.scheme;
        for (i, row) in scheme.rows.iter().enumerate() {
            let mut rate = Complex::<f64>::zero();
            for term in row.terms.clone() {
                rate +=
                    self.rates[term] * to_floats(&self.monomials[scheme.monomials[term] as usize]);
            }
            velocity[i] = from_floats(rate * (-1.0 / self.sizes[i]));
        }
        self.jacobian.solve(velocity);
    }

    /// Writes the relative error that rounding may have caused in the last correction.
    #[inline(never)]
    pub fn rounding_error(&self, error: &mut [Complex<R>]) {
        /// The errors of the equations turn by the golden angle from one to the next, so that they do not cancel.
        const TURN: Complex<f64> = Complex::new(-0.7374, 0.6755);
        let mut rounding = Complex::from(self.backend.arithmetic.epsilon());
        for entry in error.iter_mut() {
            rounding *= TURN;
            *entry = from_floats(rounding);
        }
        self.jacobian.solve(error);
    }
}

/// `exp(−x)` and `1 − exp(−x)`, each with a small relative error.
#[inline]
fn decay(x: f64) -> (f64, f64) {
    /// Below this, four terms of the series give all digits.
    const SERIES: f64 = 1e-4;
    if x < SERIES {
        let loss = x * (1.0 - x * (0.5 - x * (1.0 / 6.0 - x / 24.0)));
        (1.0 - loss, loss)
    } else if x < VANISHING_EXPONENT {
        let weight = (-x).exp();
        (weight, 1.0 - weight)
    } else {
        (0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Builtin;

    #[test]
    fn the_correction_at_the_end_is_that_of_newtons_method() {
        let homotopy =
            Homotopy::of_total_degree(&"x^5*y^2 - 1; x - y".parse().unwrap(), 0).unwrap();
        let slacks = homotopy.start(0).1;
        let mut evaluator =
            Evaluator::<f64>::new(&homotopy, &slacks, Dense::of::<Builtin>()).unwrap();
        evaluator.set_parameter(0.0);
        let mut correction = [Complex::zero(); 2];
        evaluator.correction(&[2.0.into(), 2.0.into()], &mut correction);
        assert!(
            correction.iter().all(|relative| (relative - 127.0 / (7.0 * 128.0)).norm() < 1e-15)
        );
    }
}
