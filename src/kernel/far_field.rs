//! The proof that an unbounded box has no real root far out, by interval arithmetic with infinite ends.

use super::propagation::has_pole;
use crate::Result;
use crate::runtime::Gather;
use crate::scalar::{Function, Image, Interval, Number, QuickInterval, Scalar};
use crate::system::{Atom, Condition, Monomial, Polynomial, System, place_of};

/// Whether some equation is proved to have no zero in a box. Its side for the variable `far` must not hold 0.
/// With `keeps_poles`, an equation that may have a pole in the box proves nothing.
pub(crate) fn has_no_root_far_out(
    system: &System,
    sides: &[Interval],
    far: usize,
    keeps_poles: bool,
) -> bool {
    let values = enclosures(system, sides, keeps_poles);
    system.formulas().iter().any(|formula| {
        // The highest power of the far variable is also divided out, since it may outgrow the other terms.
        let highest = formula.terms().map(|term| term.0.exponent(far)).max().unwrap_or(0);
        let mut ranges =
            [0, highest].into_iter().filter_map(|d| range(formula, &values, sides.len(), (far, d)));
        ranges.any(|range| !range.has_zero())
    })
}

/// Whether an inequality is proved to fail at all points of a box, which may be unbounded.
pub(crate) fn fails_far_out(condition: &Condition, sides: &[Interval]) -> bool {
    let values = enclosures(&condition.formula, sides, true);
    let range = range(&condition.formula.formulas()[0], &values, sides.len(), (0, 0));
    condition.is_ordering() && range.is_some_and(|range| range.hi < 0.0)
}

/// The sides, and then the range of each written atom; `None` for one that may have no real value.
fn enclosures(
    system: &System,
    sides: &[Interval],
    keeps_poles: bool,
) -> Vec<Option<QuickInterval>> {
    let mut values = sides.iter().map(|&side| Some(side.into())).gather::<Vec<_>>();
    for atom in system.program().written() {
        values.push(match atom {
            Atom::Sum(sum) => range(sum, &values, sides.len(), (0, 0)),
            Atom::Call(function, k) => {
                let argument = values[place_of(*k, sides.len())];
                argument
                    .filter(|&x| !(keeps_poles && has_pole(*function, x)))
                    .and_then(|x| image(*function, x))
            }
            Atom::Pi => Interval::from_number(&Number::pi()).map(QuickInterval::from),
        });
    }
    values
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
    values: &[Option<QuickInterval>],
    n: usize,
    (far, divided): (usize, u32),
) -> Option<QuickInterval> {
    let mut sum = QuickInterval::ZERO;
    for (monomial, coefficient) in formula.terms() {
        let mut term = QuickInterval::from(Interval::from_number(coefficient)?);
        for (k, exponent) in monomial.powers().filter(|power| divided == 0 || power.0 != far) {
            term = term * values[place_of(k, n)]?.power(exponent);
        }
        if divided > monomial.exponent(far) {
            term = term * values[far]?.reciprocal().power(divided - monomial.exponent(far));
        }
        sum += term;
    }
    Some(sum)
}

/// The range of a function on an interval that may be unbounded; `None` if it may have no real value there.
fn image(function: Function, x: QuickInterval) -> Option<QuickInterval> {
    let is_on_cut = function.has_cut() && x.lo < 0.0;
    (!is_on_cut).then(|| Image::of(function, x).hull())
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
    fn a_pole_that_is_kept_is_not_multiplied_away_by_zero() {
        let system: System = "sqrt(x)^2/x - 1 + x; 0*y".parse().unwrap();
        let sides = [Interval::new(0.0, 0.0), Interval::new(8.0, f64::INFINITY)];
        assert!(
            has_no_root_far_out(&system, &sides, 1, false)
                && !has_no_root_far_out(&system, &sides, 1, true)
        );
    }

    #[test]
    fn only_tails_without_a_root_are_excluded() {
        let beyond = |text: &str, start: f64| {
            has_no_root_far_out(
                &text.parse().unwrap(),
                &[Interval::new(start, f64::INFINITY)],
                0,
                false,
            )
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
