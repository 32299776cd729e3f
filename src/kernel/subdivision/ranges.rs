//! The range of each equation on a box, by interval arithmetic on it as it is written.
//!
//! Unlike ordinary evaluation, this continues after an overflow, and a pole affects only the equations that have it.

use std::borrow::Cow;

use num_traits::{One, Zero};

use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Enclosure, Function, Interval, Scalar, power};
use crate::system::{Atom, Polynomial, System, atom_of, lift, place_of};

/// Up to this argument `exp` is a float, and its enclosure is quick.
const LARGEST_EXPONENT: f64 = 700.0;

/// A function call that has no enclosure on the box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct UndefinedCall {
    pub atom: usize,
    /// Whether it has none on any part of the box either.
    pub is_everywhere: bool,
}

type Value = Result<Interval, UndefinedCall>;

/// An exponential that divides an equation is left out of it. `coefficients` enclose the system's, and may be unbounded.
pub(crate) fn of_equations(
    system: &System,
    coefficients: &[Interval],
    sides: &[Interval],
) -> Vec<Value> {
    let (mut of_formulas, mut of_atoms, n) =
        (coefficients, system.of_atoms(coefficients), sides.len());
    let mut values: Vec<Value> = sides.iter().copied().map(Ok).gather();
    for (j, atom) in system.program().written().iter().enumerate() {
        values.push(match *atom {
            Atom::Sum(ref sum) => of_sum(sum, &mut of_atoms, &values, n),
            Atom::Call(function, k) => values[place_of(k, n)].and_then(|x| of_call(j, function, x)),
            Atom::Pi => of_call(j, Function::Atan, Interval::one()).map(|x| x * 4.0.into()),
        });
    }
    let of_equation = |formula: &Polynomial| {
        let mut own = Cow::Borrowed(&values[..]);
        for k in exponential_factors(system, formula) {
            let factor = &mut own.to_mut()[place_of(k, n)];
            *factor = factor.map(|_| Interval::one());
        }
        of_sum(formula, &mut of_formulas, &own, n)
    };
    // A call whose terms have cancelled still restricts the domain. It counts as one more equation, which is zero
    // wherever the call is defined.
    let of_cancelled = |&call: &usize| values[place_of(call, n)].map(|_| Interval::zero());
    let cancelled = system.program().cancelled().iter().map(of_cancelled);
    system.formulas().iter().map(of_equation).chain(cancelled).gather()
}

/// A fractional power that has a range on the box, but is not analytic there.
pub(crate) fn branch_point(
    system: &System,
    coefficients: &[Interval],
    sides: &[Interval],
) -> Option<UndefinedCall> {
    let atoms = system.program().written();
    let atom = lift(
        Arithmetic::fixed(),
        atoms,
        system.of_atoms(coefficients),
        sides,
        Interval::elementary,
    )
    .err()?;
    matches!(atoms[atom], Atom::Call(Function::Power(..), _))
        .then_some(UndefinedCall { atom, is_everywhere: false })
}

/// The exponentials that all terms have to the same power. They never vanish, but underflow can put zero in their
/// ranges.
fn exponential_factors(system: &System, formula: &Polynomial) -> Vec<usize> {
    let Some((first, _)) = formula.terms().next() else { return Vec::new() };
    let is_factor = |&(k, exponent): &(usize, u32)| {
        atom_of(k)
            .is_some_and(|j| matches!(system.program().atoms()[j], Atom::Call(Function::Exp, _)))
            && formula.terms().all(|term| term.0.exponent(k) == exponent)
    };
    first.powers().filter(is_factor).map(|power| power.0).gather()
}

fn of_sum(sum: &Polynomial, coefficients: &mut &[Interval], values: &[Value], n: usize) -> Value {
    let (own, rest) = coefficients.split_at(sum.terms().len());
    *coefficients = rest;
    let mut total = Interval::zero();
    for ((monomial, _), &coefficient) in sum.terms().zip(own) {
        let mut term = coefficient;
        for (k, exponent) in monomial.powers() {
            term *= of_power(values[place_of(k, n)]?, exponent);
        }
        total += term;
    }
    Ok(total)
}

/// An even power is not negative, which a product of equal factors does not show.
fn of_power(x: Interval, exponent: u32) -> Interval {
    match exponent {
        1 => x,
        _ if exponent.is_multiple_of(2) && x.lo() < 0.0 && x.hi() > 0.0 => {
            Interval::new(0.0, power(&Interval::from(x.upper_bound()), exponent).hi())
        }
        _ => power(&x, exponent),
    }
}

fn of_call(atom: usize, function: Function, x: Interval) -> Value {
    let has_cut = matches!(function, Function::Log | Function::Power(..));
    let flaw = UndefinedCall { atom, is_everywhere: has_cut && x.hi() < 0.0 };
    match function {
        // A positive fractional power is continuous at 0, though not analytic.
        Function::Power(p, _) if p > 0 && x.lo() == 0.0 => {
            let top = Interval::from(x.hi().max(f64::MIN_POSITIVE)).elementary(function);
            Some(Interval::new(0.0, top.map_or(f64::INFINITY, |top| top.hi())))
        }
        Function::Exp | Function::Sinh | Function::Cosh if x.upper_bound() > LARGEST_EXPONENT => {
            range_at_large_argument(function, x)
        }
        Function::Tan | Function::Reciprocal => x.elementary(function),
        _ if x.upper_bound() == f64::INFINITY => range_at_large_argument(function, x),
        _ => x.elementary(function),
    }
    .ok_or(flaw)
}

/// The range for a very large argument: the image of its part of moderate size, extended to the function's limits on
/// each side where the argument reaches further.
fn range_at_large_argument(function: Function, x: Interval) -> Option<Interval> {
    const ENDLESS: f64 = f64::INFINITY;
    let moderate = |end: f64| end.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT);
    let image = Interval::new(moderate(x.lo()), moderate(x.hi())).elementary(function)?;
    let (left, right) = match function {
        Function::Sin | Function::Cos => return Some(Interval::symmetric(1.0)),
        Function::Cosh => return Some(Interval::new(image.lo(), ENDLESS)),
        Function::Power(p, _) if p < 0 => return Some(Interval::new(0.0, image.hi())),
        Function::Exp => (0.0, ENDLESS),
        Function::Tanh | Function::Atan => (-2.0, 2.0),
        _ => (-ENDLESS, ENDLESS),
    };
    // The remaining functions are increasing.
    let lo = if x.lo() < -LARGEST_EXPONENT { left } else { image.lo() };
    Some(Interval::new(lo, if x.hi() > LARGEST_EXPONENT { right } else { image.hi() }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::convert;

    fn ranges(text: &str, lo: f64, hi: f64) -> Vec<Value> {
        let system: System = text.parse().unwrap();
        of_equations(&system, &convert(system.coefficients()).unwrap(), &[Interval::new(lo, hi)])
    }

    #[test]
    fn a_pole_spoils_only_its_own_equation() {
        let [pole, square] = ranges("1/x - 1; x^2 + 1", -1.0, 2.0)[..] else { panic!() };
        assert!(pole.is_err_and(|flaw| !flaw.is_everywhere) && square.unwrap().lo() > 0.99);
        assert!(ranges("log(x)", -2.0, -1.0)[0].unwrap_err().is_everywhere);
    }

    #[test]
    fn overflows_and_the_end_of_a_root_have_ranges() {
        for text in [
            "exp(x^2) + x",
            "exp(-x^2)*(x + 1)",
            "cosh(x)",
            "atan(exp(x))",
            "sqrt(x) + 1",
            "log(1 + exp(x)) + 1",
        ] {
            assert!(ranges(text, 0.0, 1e9)[0].unwrap().lo() > 0.5, "{text}");
        }
        let vanishing = ranges("exp(x) + exp(2*x)", -1e9, -1e8)[0].unwrap();
        assert!(vanishing.lo() <= 0.0 && vanishing.hi() < 1e-300);
    }
}
