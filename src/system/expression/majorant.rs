//! Bounds on the power series of a program around a point.
//!
//! The norm of a series at given radii is the sum of the absolute values of its terms. Its *change* is
//! that norm without the constant term. Where every change is finite, each call stays off its poles and
//! cuts on the closed polydisc, so each series converges there to its principal branch.

use num_traits::{One, Zero};

use super::program::{Atom, place_of};
use crate::runtime::{Gather, work};
use crate::scalar::{Bound, Function, Number, Range, Rational};
use crate::system::equations::System;
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;

/// A series: a bound on its constant, and one on its change.
#[derive(Clone, Copy)]
struct Sizes {
    constant: Bound,
    change: Bound,
}

impl Sizes {
    fn times(self, other: Self) -> Self {
        let change = self.constant * other.change + self.change * (other.constant + other.change);
        Self { constant: self.constant * other.constant, change }
    }

    fn power(self, exponent: u32) -> Self {
        match exponent {
            1 => self,
            _ if exponent.is_multiple_of(2) => self.times(self).power(exponent / 2),
            _ => self.times(self.power(exponent - 1)),
        }
    }
}

/// Each term as the size of its coefficient, and its powers by place in the lifted point.
type Terms = Vec<(Bound, Vec<(usize, u32)>)>;

/// How a call changes with its argument u, whose change is δ.
enum Growth {
    /// No derivative at u is larger than this: `size·(exp(δ) − 1)`.
    Entire {
        size: Bound,
    },
    /// `slope·T/(1 − value·T)` for T = tan δ, by the addition theorem.
    Tangent {
        value: Bound,
        slope: Bound,
    },
    /// Half the sum of two logarithms.
    Atan([Branch; 2]),
    Log(Branch),
    /// `value·((1 − δ/|u|)^(−exponent) − 1)`.
    Power {
        value: Bound,
        exponent: Bound,
        branch: Branch,
    },
}

/// The reciprocals of the distances from u to zero, and to where a function of it stops being analytic.
struct Branch {
    to_zero: Bound,
    to_edge: Bound,
}

enum Part {
    Sum(Terms),
    Call(usize, Growth),
    Constant,
}

pub(crate) struct Majorant {
    /// Bounds on the variables and the atoms at the point.
    values: Vec<Bound>,
    atoms: Vec<Part>,
    equations: Vec<Terms>,
}

/// Bounds on the least and the largest absolute value in a set.
fn moduli(value: &Number) -> (Bound, Bound) {
    /// The bits to which a root is taken.
    const BITS: usize = 16;
    let [(a, b), (c, d)] = value.ranges().map(|part| {
        let (lo, hi) = (part.lo.abs(), part.hi.abs());
        let least = if part.contains(&Range::default()) {
            Rational::zero()
        } else {
            lo.clone().min(hi.clone())
        };
        (least, lo.max(hi))
    });
    if d.is_zero() {
        return (Bound::below(&a), Bound::above(&b));
    }
    let root = |x: &Rational, y: &Rational| (x * x + y * y).sqrt_bounds(BITS);
    (Bound::below(&root(&a, &c).0), Bound::above(&root(&b, &d).1))
}

impl Branch {
    fn at_pole(u: &Number) -> Self {
        let to_zero = moduli(u).0.reciprocal();
        Self { to_zero, to_edge: to_zero }
    }

    /// For a cut along the negative real axis.
    fn at_cut(u: &Number) -> Self {
        let is_on_the_right = u.bounds()[0] >= Rational::zero();
        let [_, height] = u.parts();
        let to_edge = moduli(if is_on_the_right { u } else { &height }).0.reciprocal();
        Self { to_edge, ..Self::at_pole(u) }
    }

    /// ρ/(1 − ρ) for ρ = δ/|u|, an upper bound on −log(1 − ρ); infinite if δ reaches a point where the
    /// function is not analytic.
    fn logarithm(&self, change: Bound) -> Bound {
        match (change * self.to_edge).is_below(Bound::ONE) {
            true => (change * self.to_zero).geometric_sum(),
            false => Bound::of(f64::INFINITY),
        }
    }
}

impl Growth {
    /// `numerator` bounds the numerator of the call's slope, which for an entire function is the derivative.
    fn new(function: Function, u: &Number, v: &Number, numerator: Bound) -> Self {
        let (value, one) = (moduli(v).1, Number::one());
        let power = |exponent: Rational, branch| Self::Power {
            value,
            exponent: Bound::above(&exponent),
            branch,
        };
        match function {
            Function::Tan => Self::Tangent { value, slope: moduli(&(one + v * v)).1 },
            Function::Tanh => Self::Tangent { value, slope: moduli(&(one - v * v)).1 },
            Function::Log => Self::Log(Branch::at_cut(u)),
            Function::Atan => {
                let turned = u * &Number::i();
                Self::Atan([&one + &turned, &one - &turned].each_ref().map(Branch::at_cut))
            }
            Function::Reciprocal => power(1.into(), Branch::at_pole(u)),
            Function::Power(p, q) => {
                power(Rational::from(i64::from(p)) / i64::from(q).into(), Branch::at_cut(u))
            }
            Function::Exp | Function::Sin | Function::Cos | Function::Sinh | Function::Cosh => {
                Self::Entire { size: if value.is_below(numerator) { numerator } else { value } }
            }
        }
    }

    fn change(&self, delta: Bound) -> Bound {
        let unbounded = Bound::of(f64::INFINITY);
        // A product with zero is zero, even if the other factor is an infinite bound.
        let scaled =
            |size: Bound, share: Bound| if share.is_finite() { size * share } else { unbounded };
        match self {
            _ if delta.is_zero() => Bound::ZERO,
            Self::Entire { size } => scaled(*size, delta.exp_m1()),
            Self::Tangent { value, slope } => {
                // tan δ ≤ δ/(1 − δ²/2).
                let tangent = delta * (Bound::ONE + (delta * delta).shifted(-1).geometric_sum());
                scaled(*slope, tangent * (Bound::ONE + (*value * tangent).geometric_sum()))
            }
            Self::Atan([a, b]) => (a.logarithm(delta) + b.logarithm(delta)).shifted(-1),
            Self::Log(branch) => branch.logarithm(delta),
            Self::Power { value, exponent, branch } => {
                let linear = *exponent * branch.logarithm(delta);
                scaled(
                    *value,
                    if exponent.is_at_most(Bound::ONE) { linear } else { linear.exp_m1() },
                )
            }
        }
    }

    /// Minus the base-2 logarithm of the δ from which the terms of the series no longer decrease.
    fn steepness(&self) -> f64 {
        let edge = |branch: &Branch| branch.to_edge.log2();
        match self {
            Self::Entire { .. } => -2.0,
            Self::Tangent { value, .. } => (Bound::ONE + *value).log2() - 1.0,
            Self::Atan([a, b]) => edge(a).max(edge(b)),
            Self::Log(branch) => edge(branch),
            Self::Power { exponent, branch, .. } => edge(branch) + (exponent.log2() - 2.0).max(0.0),
        }
    }
}

impl Majorant {
    /// `lifted` encloses the point and the value of each atom there.
    pub fn new(system: &System, lifted: &[Number]) -> Self {
        let (program, n) = (system.program(), system.variables().len());
        let values: Vec<Bound> = lifted.iter().map(|value| moduli(value).1).gather();
        let terms = |polynomial: &Polynomial| -> Terms {
            let powers =
                |monomial: &Monomial| monomial.powers().map(|(k, e)| (place_of(k, n), e)).gather();
            polynomial.terms().map(|(monomial, value)| (moduli(value).1, powers(monomial))).gather()
        };
        let part = |(j, atom): (usize, &Atom)| match (atom, program.slope(j)) {
            (Atom::Sum(sum), _) => Part::Sum(terms(sum)),
            (&Atom::Call(function, argument), Some(slope)) => {
                let companion = slope.numerator[0].0.powers().next();
                let numerator = companion.map_or(Bound::ONE, |(k, _)| values[place_of(k, n)]);
                let argument = place_of(argument, n);
                Part::Call(
                    argument,
                    Growth::new(function, &lifted[argument], &lifted[n + j], numerator),
                )
            }
            _ => Part::Constant,
        };
        let atoms = program.written().iter().enumerate().map(part).gather();
        Self { atoms, equations: system.formulas().iter().map(terms).gather(), values }
    }

    /// The change of each variable and each written atom at these radii.
    pub fn changes(&self, radii: &[Bound]) -> Vec<Bound> {
        let mut changes = radii.to_vec();
        for atom in &self.atoms {
            changes.push(match atom {
                Part::Sum(terms) => self.change_of(terms, &changes),
                Part::Call(argument, growth) => growth.change(changes[*argument]),
                Part::Constant => Bound::ZERO,
            });
        }
        changes
    }

    /// The change of each equation; `None` unless all series are shown to converge.
    pub fn of_equations(&self, radii: &[Bound]) -> Option<Vec<Bound>> {
        let changes = self.changes(radii);
        changes.iter().all(|change| change.is_finite()).then_some(())?;
        Some(self.equations.iter().map(|terms| self.change_of(terms, &changes)).gather())
    }

    fn change_of(&self, terms: &Terms, changes: &[Bound]) -> Bound {
        const OPERATIONS_PER_TERM: usize = 100;
        work::charge(OPERATIONS_PER_TERM * terms.len());
        let mut sum = Bound::ZERO;
        for (coefficient, powers) in terms {
            let mut product = Sizes { constant: *coefficient, change: Bound::ZERO };
            for &(k, exponent) in powers {
                let base = Sizes { constant: self.values[k], change: changes[k] };
                product = product.times(base.power(exponent));
            }
            sum = sum + product.change;
        }
        sum
    }

    /// A bound on a variable or an atom at the point.
    pub fn value(&self, place: usize) -> Bound {
        self.values[place]
    }

    /// For each call, the place of its argument, and the base-2 logarithm of how steep it is there.
    pub fn steepnesses(&self) -> impl Iterator<Item = (usize, f64)> {
        self.atoms.iter().filter_map(|atom| match atom {
            Part::Call(argument, growth) => Some((*argument, growth.steepness())),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{Arithmetic, Complex, Scalar};

    fn bound(system: &System, at: &Number, radius: f64) -> Option<f64> {
        let lifted = system.enclosed_values(std::slice::from_ref(at)).unwrap();
        Some(Majorant::new(system, &lifted).of_equations(&[Bound::of(radius)])?[0].log2().exp2())
    }

    #[test]
    fn each_bound_is_above_the_sum_of_the_terms() {
        let calls = Function::NAMED.map(|named| format!("{}(x + x^2)", named.0));
        for text in calls.iter().map(String::as_str).chain(["1/x^3", "x^(-7/3)", "x^(1/3)*exp(x)"])
        {
            let system: System = text.parse().unwrap();
            for at in ["1/2", "2/3 + i/5", "1/9 - 3*i/4"].map(|at| at.parse::<Number>().unwrap()) {
                let taylor = system
                    .taylor::<Complex<f64>>(Arithmetic::fixed(), std::slice::from_ref(&at), 48)
                    .unwrap();
                for radius in [1e-9f64, 0.01, 0.05] {
                    let term = |(degree, value): &(usize, Complex<f64>)| {
                        value.magnitude() * radius.powi(*degree as i32)
                    };
                    let sum: f64 = taylor.terms(0, 1..49).iter().map(term).sum();
                    let share = bound(&system, &at, radius).unwrap() / sum;
                    assert!((1.0 - 1e-12..20.0).contains(&share), "{text} at {at}: {share}");
                }
            }
        }
    }

    #[test]
    fn a_disc_that_reaches_a_pole_or_a_cut_has_no_bound() {
        for (text, at, distance) in [
            ("1/x", "-2", 2.0),
            ("log(x)", "-2 + i/10", 0.1),
            ("sqrt(x)", "3", 3.0),
            ("atan(x)", "1/10 + 2*i", 0.1),
            ("tan(x)", "3/2", 0.0708),
            ("tanh(x)", "3/2*i", 0.0708),
        ] {
            let (system, at) = (text.parse().unwrap(), at.parse().unwrap());
            assert!(bound(&system, &at, 0.9 * distance).is_some(), "{text}");
            assert!(bound(&system, &at, 1.0001 * distance).is_none(), "{text}");
        }
    }
}
