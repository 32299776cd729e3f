//! Whether a polydisc around a large exact root holds no other root, without its multiplication table.
//!
//! The standard basis is made again in floats, along the trace of the run modulo a prime. With N the depth, a random
//! combination of the powers x^(N+1) of the variables is then divided, through one degree or several. At any root it
//! equals what is left. So if that is far smaller than the powers on the polydisc, no root lies off the centre.
//! An analytic function is largest on the torus of a polydisc, and its size there is estimated from a few points.

use crate::Result;
use crate::local::Equation;
use crate::local::standard_basis::local_equations::converted;
use crate::local::standard_basis::{Combination, Division, Key, Packing, Scalars, Source, Trace};
use crate::precision::{Job, LEVELS, run_complex};
use crate::runtime::{Control, Gather, Random, work};
use crate::scalar::{Arithmetic, Number, Precision, Rational, Scalar, log2_largest};

/// Two runs with different rounding errors agree if the base-2 logarithms of all pivots differ by less than this.
/// Pivots that are only rounding errors hardly ever do.
const AGREEING_BITS: f64 = 1e-3;

/// The second run has its equations multiplied by this, which changes the rounding errors and nothing else.
const RESCALING: i64 = 1_000_003;

/// The points of the torus at which the remainder is evaluated.
const SAMPLES: usize = 3;

/// The remainder must be this many bits smaller than the powers there, since the points miss its maximum.
const MARGIN_BITS: f64 = 10.0;

/// The remainder may grow over this many degrees before it shrinks, as the first terms of a series may.
const PATIENCE: usize = 4;

/// A root, and a polydisc around it.
#[derive(Clone, Copy)]
pub(super) struct Polydisc<'a> {
    /// The equations in echelon form, in the offsets from the root.
    pub rows: &'a [Equation<'a, Number>],
    pub trace: &'a Trace,
    pub depth: usize,
    pub log2_radius: isize,
    pub control: &'a Control<'a>,
}

impl Polydisc<'_> {
    /// Whether floats show that it holds no other root. This is no proof.
    pub fn holds_one_root(self) -> Result<bool> {
        for bits in LEVELS {
            if let Some(answer) = run_complex(bits, self)? {
                return Ok(answer);
            }
        }
        Ok(false)
    }

    /// The divisors of the trace, with the base-2 logarithm of each pivot; `None` if a pivot is lost.
    #[inline(never)]
    fn repeated<'a, T: Scalar>(
        &'a self,
        scalars: &'a Scalars<T>,
        rows: &[Equation<T>],
    ) -> Result<Option<(FloatDivision<'a, T>, Vec<f64>)>> {
        let Trace { order, divisors, .. } = self.trace;
        let (mut division, mut pivots) =
            (Division::new(scalars, order.packing, self.control), Vec::new());
        for &(source, lead) in divisors {
            let (mut combination, first) = match source {
                Source::Equation(e) => match rows.get(e).filter(|row| !row.is_empty()) {
                    Some(row) => (division.given(&order.packed(row)), row[0].0.degree()),
                    None => return Ok(None),
                },
                Source::Pair([i, j]) => {
                    let multiple = order.packing.lcm(divisors[i].1, divisors[j].1);
                    (division.s_polynomial(multiple, [i, j]), order.packing.degree(multiple))
                }
            };
            // What is left before the lead is zero modulo the prime, and so a rounding error.
            for degree in first..order.packing.degree(lead) {
                division.start_degree(degree);
                division.divide(&mut combination)?;
            }
            division.start_degree(order.packing.degree(lead));
            let mut remainder = division.divide(&mut combination)?;
            remainder.terms.retain(|term| term.0 >= lead);
            match remainder.terms.first() {
                Some((key, pivot)) if *key == lead => pivots.push(pivot.log2_magnitude()),
                _ => return Ok(None),
            }
            division.push(combination, remainder);
        }
        Ok(Some((division, pivots)))
    }

    /// Divides the powers until what is left of them is small, or stops shrinking. `None` on overflow.
    #[inline(never)]
    fn powers_dominate<T: Scalar>(
        &self,
        arithmetic: Arithmetic<T>,
        mut division: FloatDivision<T>,
    ) -> Result<Option<bool>> {
        let (packing, first, mut random) =
            (self.trace.order.packing, self.depth + 1, Random::new(0));
        let mut on_torus = || arithmetic.convert(&point_of_torus(packing.variables, &mut random));
        let powers = (0..packing.variables).rev().map(|k| packing.variable(k) * first as Key);
        let mut powers = division.given(&powers.zip(on_torus()?).gather::<Vec<_>>());
        let radius = Number::from(Rational::power_of_two(self.log2_radius));
        let Some(radius) = arithmetic.number(&radius) else { return Ok(None) };
        let sample = |_| Ok(Sample::new(packing, on_torus()?, radius.clone()));
        let mut samples: Vec<Sample<T>> = (0..SAMPLES).map(sample).gather::<Result<_>>()?;
        let (mut least, mut last_gain) = (f64::INFINITY, first);
        for degree in (first..).take_while(|&degree| packing.holds(degree)) {
            division.start_degree(degree);
            division.divide(&mut powers)?;
            let left = samples.iter_mut().map(|sample| sample.tail(&division, &powers, degree + 1));
            let size = log2_largest(&left.gather::<Vec<_>>())
                + (degree + 1 - first) as f64 * self.log2_radius as f64;
            log::debug!("beyond degree {degree}, the powers of the variables leave 2^{size:.0}");
            if size == f64::INFINITY {
                return Ok(None);
            } else if size < -MARGIN_BITS {
                return Ok(Some(true));
            } else if size < least {
                (least, last_gain) = (size, degree);
            } else if degree > last_gain + PATIENCE {
                break;
            }
        }
        Ok(Some(false))
    }
}

/// Random numbers of size 1.
fn point_of_torus(variables: usize, random: &mut Random) -> Vec<Number> {
    let coordinate = |_| {
        let (sine, cosine) = (std::f64::consts::TAU * random.fraction()).sin_cos();
        Number::complex(Rational::from_f64(cosine).into(), Rational::from_f64(sine).into())
    };
    (0..variables).map(coordinate).gather()
}

type FloatDivision<'a, T> = Division<'a, Scalars<T>>;

impl<T: Scalar> Job<T> for Polydisc<'_> {
    /// `None` if this precision does not tell.
    type Output = Result<Option<bool>>;

    #[inline(never)]
    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let scalars = &Scalars::default();
        let repeated = |factor: i64| {
            let scaled = |value: &Number| Some(arithmetic.number(value)? * T::from_integer(factor));
            converted(self.rows, &scaled).map_or(Ok(None), |rows| self.repeated(scalars, &rows))
        };
        let Some((_, others)) = repeated(RESCALING)? else { return Ok(None) };
        let Some((division, pivots)) = repeated(1)? else { return Ok(None) };
        match do_agree(self.trace, &pivots, &others) {
            true => self.powers_dominate(arithmetic, division),
            false => Ok(None),
        }
    }
}

/// Whether the pivots are those of the run with rescaled equations. Divisors are monic, so that run's S-polynomials are the same.
fn do_agree(trace: &Trace, pivots: &[f64], rescaled: &[f64]) -> bool {
    trace.divisors.iter().zip(pivots).zip(rescaled).all(|(((source, _), pivot), rescaled)| {
        let scale = if let Source::Equation(_) = source { (RESCALING as f64).log2() } else { 0.0 };
        (pivot + scale - rescaled).abs() < AGREEING_BITS
    })
}

/// The values of a division's members at r·u, for the radius r and a point u of the unit torus. The value of the terms
/// from some degree d on is kept divided by rᵈ, so nothing underflows.
struct Sample<T> {
    packing: Packing,
    radius: T,
    /// The powers of each coordinate of u, from 1 up.
    powers: Vec<Vec<T>>,
    /// The value at u of each multiple's monomial.
    monomials: Vec<T>,
    /// For each member, the value at u of each known part.
    parts: Vec<Vec<T>>,
    /// For each member, the value of all that follows its first 0, 1, … parts.
    tails: Vec<Vec<T>>,
}

impl<T: Scalar> Sample<T> {
    fn new(packing: Packing, point: Vec<T>, radius: T) -> Self {
        let powers = point.into_iter().map(|x| vec![x]).gather();
        Self {
            packing,
            radius,
            powers,
            monomials: Vec::new(),
            parts: Vec::new(),
            tails: Vec::new(),
        }
    }

    #[inline(never)]
    fn monomial(&mut self, key: Key) -> T {
        work::charge_operations::<T>(self.powers.len());
        let mut product = T::one();
        for (k, powers) in self.powers.iter_mut().enumerate() {
            let exponent = self.packing.exponent(key, k) as usize;
            while powers.len() < exponent {
                powers.push(powers[powers.len() - 1].clone() * powers[0].clone());
            }
            if exponent > 0 {
                product *= powers[exponent - 1].clone();
            }
        }
        product
    }

    /// The value of a combination's terms from this degree on. The members must be known below it.
    #[inline(never)]
    fn tail(
        &mut self,
        division: &FloatDivision<T>,
        combination: &Combination<Scalars<T>>,
        from: usize,
    ) -> T {
        for multiple in &division.multiples()[self.monomials.len()..] {
            let value = self.monomial(multiple.monomial);
            self.monomials.push(value);
        }
        self.parts.resize(division.members().len(), Vec::new());
        self.tails.clear();
        for (m, member) in division.members().iter().enumerate() {
            for part in &member.parts[self.parts[m].len()..] {
                let mut sum = T::zero();
                for (key, value) in &part.terms {
                    sum.add_product(value, &self.monomial(*key));
                }
                self.parts[m].push(sum);
            }
            // The parts that are not known have the value of those that they would be computed from.
            let unknown = member.order + member.parts.len();
            let mut tails = vec![self.sum_of_tails(division, &member.combination, unknown)];
            for part in self.parts[m].iter().rev() {
                tails.push(part.clone() + self.radius.clone() * tails[tails.len() - 1].clone());
            }
            tails.reverse();
            self.tails.push(tails);
        }
        self.sum_of_tails(division, combination, from)
    }

    #[inline(never)]
    fn sum_of_tails(
        &self,
        division: &FloatDivision<T>,
        combination: &Combination<Scalars<T>>,
        from: usize,
    ) -> T {
        work::charge_operations::<T>(2 * combination.steps.len());
        let mut sum = T::zero();
        for (number, factor) in &combination.steps {
            let multiple = &division.multiples()[*number as usize];
            if let Some(tail) = self.tails[multiple.member].get(from - multiple.order) {
                sum.add_product(factor, &(self.monomials[*number as usize].clone() * tail.clone()));
            }
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::standard_basis::local_equations::{echelon, exactly};
    use crate::local::{Budgets, Facts};
    use crate::runtime::Limits;
    use crate::system::System;

    fn holds_one_root(text: &str, radius: f64) -> bool {
        let (system, limits, facts) =
            (text.parse::<System>().unwrap(), Limits::default(), Facts::default());
        let (control, origin) = (&Control::new(&limits), vec![0.into(); system.variables().len()]);
        let primal =
            facts.primal_basis(&system, &origin, Budgets::within(control)).unwrap().unwrap();
        let rows = &echelon(exactly(&system, &origin, &facts, control).unwrap(), control).unwrap();
        let (trace, depth) = (primal.trace.as_ref().unwrap(), primal.hilbert().len() - 1);
        Polydisc { rows, trace, depth, log2_radius: radius.log2().ceil() as isize, control }
            .holds_one_root()
            .unwrap()
    }

    #[test]
    fn the_radius_that_passes_is_near_the_distance_to_the_next_root() {
        for (text, distance) in [
            ("x^8*(x - 1/10^9); y^8", 1e-9),
            // No coefficient is small, and yet x = 10⁻¹³, y = 10⁻¹² is a root.
            ("x^12 - y^13; (y - 10*x)^5", 1e-12),
            // The terms that make the other roots come thirty degrees after the lead.
            ("x^8*(x^30 + 1/10^180); (y - x)^3", 1e-6),
            // The pivot is a difference that only long floats resolve.
            ("(x + y/3)^4; (x + y/3)^4*(1 + x) + y^9*(y^8 - 1/10^40)", 1e-5),
        ] {
            assert!(holds_one_root(text, distance / 1000.0), "{text}");
            assert!(!holds_one_root(text, 1.01 * distance), "{text}");
        }
    }
}
