//! The proof that an unbounded box has no real root far out, by interval arithmetic with infinite ends.

use num_traits::{One, Zero};

use crate::Result;
use crate::runtime::Gather;
use crate::scalar::{Enclosure, Function, Interval, Number, Scalar, power};
use crate::system::{Atom, Monomial, Polynomial, System, place_of};

/// A function is evaluated only at arguments up to this size, where `exp` is still a float. Beyond, monotony bounds it.
const LARGEST_ARGUMENT: f64 = 700.0;

/// Whether some equation is proved to have no zero in a box. Its side for the variable `far` must not hold 0.
pub(crate) fn has_no_root_far_out(system: &System, sides: &[Interval], far: usize) -> bool {
    let mut values = sides.iter().copied().map(Some).gather::<Vec<_>>();
    for atom in system.program().written() {
        values.push(match atom {
            Atom::Sum(sum) => range(sum, &values, sides.len(), (far, 0)),
            Atom::Call(function, k) => {
                values[place_of(*k, sides.len())].and_then(|x| image(*function, x))
            }
            Atom::Pi => Interval::from_number(&Number::pi()),
        });
    }
    system.formulas().iter().any(|formula| {
        // The highest power of the far variable is also divided out, since it may outgrow the other terms.
        let highest = formula.terms().map(|term| term.0.exponent(far)).max().unwrap_or(0);
        let mut ranges =
            [0, highest].into_iter().filter_map(|d| range(formula, &values, sides.len(), (far, d)));
        ranges.any(|range| range.lo() > 0.0 || range.hi() < 0.0)
    })
}

/// A polynomial system in the chart at infinity of the variable `far`, where 1/u takes its place and v/u that of each other.
///
/// A root whose largest coordinate is that one, of size R or more, gives a root of the result with |u| ≤ 1/R and each |v| ≤ 1.
pub(crate) fn chart_at_infinity(system: &System, far: usize) -> Result<System> {
    assert!(system.is_polynomial(), "only polynomials have charts at infinity");
    let in_chart = |equation: &Polynomial| {
        let degree = equation.degree();
        let term = |(monomial, value): (&Monomial, &Number)| {
            (monomial.with_exponent(far, (degree - monomial.degree()) as u32), value.clone())
        };
        equation.terms().map(term).collect()
    };
    system.with_equations(system.equations().iter().map(in_chart).gather())
}

/// The range of a polynomial in n variables and the atoms, divided by a power of the far variable.
/// `None` if an atom may have no real value.
fn range(
    formula: &Polynomial,
    values: &[Option<Interval>],
    n: usize,
    (far, divided): (usize, u32),
) -> Option<Interval> {
    let mut sum = Interval::zero();
    for (monomial, coefficient) in formula.terms() {
        let mut term = Interval::from_number(coefficient)?;
        for (k, exponent) in monomial.powers().filter(|power| divided == 0 || power.0 != far) {
            term *= tight_power(values[place_of(k, n)]?, exponent);
        }
        if divided > 0 {
            term *= tight_power(Interval::one() / values[far]?, divided - monomial.exponent(far));
        }
        sum += term;
    }
    Some(sum)
}

/// An even power is that of the absolute value, and so not negative.
fn tight_power(base: Interval, exponent: u32) -> Interval {
    let least = base.lo().max(-base.hi()).max(0.0);
    let base =
        if exponent.is_multiple_of(2) { Interval::new(least, base.upper_bound()) } else { base };
    power(&base, exponent)
}

/// The range of a function on an interval that may be unbounded; `None` if it may have no real value there.
fn image(function: Function, x: Interval) -> Option<Interval> {
    const INFINITY: f64 = f64::INFINITY;
    let at = |end: f64| Interval::from(end).elementary(function);
    // An increasing function, given an interval that holds all its values, and the size up to which it is evaluated.
    let increasing = |least: f64, most: f64, largest: f64| {
        let lo = if x.lo() < -largest { least } else { at(x.lo().min(largest))?.lo() };
        let hi = if x.hi() > largest { most } else { at(x.hi().max(-largest))?.hi() };
        Some(Interval::new(lo.max(least), hi.min(most)))
    };
    match function {
        Function::Reciprocal => Some(Interval::one() / x),
        _ if x.upper_bound() <= LARGEST_ARGUMENT => x.elementary(function),
        Function::Sin | Function::Cos => Some(Interval::symmetric(1.0)),
        Function::Exp => increasing(0.0, INFINITY, LARGEST_ARGUMENT),
        Function::Sinh => increasing(-INFINITY, INFINITY, LARGEST_ARGUMENT),
        Function::Cosh => {
            let least = x.lo().max(-x.hi()).clamp(0.0, LARGEST_ARGUMENT);
            Some(Interval::new(at(least)?.lo(), INFINITY))
        }
        Function::Tanh => increasing(-1.0, 1.0, LARGEST_ARGUMENT),
        Function::Atan => {
            let limit = std::f64::consts::FRAC_PI_2.next_up();
            increasing(-limit, limit, f64::MAX)
        }
        Function::Log if x.lo() > 0.0 => increasing(-INFINITY, INFINITY, f64::MAX),
        Function::Power(1.., _) if x.lo() > 0.0 => increasing(0.0, INFINITY, f64::MAX),
        Function::Power(..=0, _) if x.lo() > 0.0 => Some(Interval::new(0.0, at(x.lo())?.hi())),
        Function::Tan | Function::Log | Function::Power(..) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_has_its_image_in_each_chart() {
        let system: System = "x^2*y - 2*y - 8; x + y^2 - 18".parse().unwrap();
        for (far, image) in [(0, [0.5, 2.0]), (1, [0.5, 0.25])] {
            assert_eq!(
                chart_at_infinity(&system, far).unwrap().evaluate(&image).unwrap(),
                [0.0; 2]
            );
        }
    }

    #[test]
    fn only_tails_without_a_root_are_excluded() {
        let beyond = |text: &str, start: f64| {
            has_no_root_far_out(&text.parse().unwrap(), &[Interval::new(start, f64::INFINITY)], 0)
        };
        for (text, with_root, without) in [
            ("exp(x) - 1000", 6.9, 7.0),
            ("exp(-x) - 1/1000", 6.9, 7.0),
            ("x^2 - 10*x - cos(x)", 9.9, 11.0),
            ("log(x) - 10", 22026.0, 22027.0),
            ("atan(x) - 1.57", 1255.0, 1256.0),
            ("x^(-1/2) - 1/100", 9999.0, 10001.0),
            ("1/(x - 3) - 1", 3.9, 4.1),
        ] {
            assert!(!beyond(text, with_root) && beyond(text, without), "{text}");
        }
        for text in
            ["sin(x)", "tan(x) - x", "exp(-x) - 1e-400", "exp(x) - 1e400", "sqrt(5 - x) - 2*x"]
        {
            assert!(!beyond(text, 800.0), "{text}");
        }
    }
}
