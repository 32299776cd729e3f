//! The roots that are listed twice because an angle's side is a full period. This is a numerical finding.

use std::f64::consts::TAU;

use crate::runtime::Gather;
use crate::scalar::{Function, Number, Range};
use crate::system::{Atom, Polynomial, System, atom_of};

/// A side counts as one period if it is up to this share longer, as [−3.15, 3.15] is.
const LONGER: f64 = 0.01;
/// Two coordinates are taken for equal if they agree to this relative error.
const AGREEMENT: f64 = 1e-9;

/// For each point, an earlier one that differs from it only by full turns of angles.
pub(super) fn same_poses(
    system: &System,
    sides: &[Range],
    points: &[Vec<f64>],
) -> Vec<Option<usize>> {
    let is_period = |side: &Range| {
        (1.0 - AGREEMENT..=1.0 + LONGER).contains(&((&side.hi - &side.lo).to_f64() / TAU))
    };
    let angles: Vec<usize> =
        (0..sides.len()).filter(|&k| is_period(&sides[k]) && is_angle(system, k)).gather();
    let partner = |(i, point): (usize, &Vec<f64>)| {
        let mut turned = point.clone();
        for &k in
            angles.iter().filter(|&&k| point[k] - TAU >= sides[k].lo.to_f64() - AGREEMENT * TAU)
        {
            turned[k] -= TAU;
        }
        let distance = |j: usize| {
            let errors =
                points[j].iter().zip(&turned).map(|(a, b)| (a - b).abs() / a.abs().max(1.0));
            (j, errors.fold(0.0, f64::max))
        };
        (turned != *point).then_some(())?;
        let (nearest, distance) = (0..i).map(distance).min_by(|a, b| a.1.total_cmp(&b.1))?;
        (distance <= AGREEMENT).then_some(nearest)
    };
    points.iter().enumerate().map(partner).gather()
}

/// Whether the equations have the variable only in whole multiples inside sines, cosines and tangents.
fn is_angle(system: &System, k: usize) -> bool {
    // For each atom, whether a full turn of the variable adds full turns to it. Any other atom must stay as it is.
    let mut turns: Vec<bool> = Vec::new();
    let is_turning =
        |operand: usize, turns: &[bool]| atom_of(operand).map_or(operand == k, |j| turns[j]);
    let turning_terms = |sum: &Polynomial, turns: &[bool]| -> Vec<bool> {
        let is_whole = |value: &Number| {
            value.as_rational().is_some_and(|value| value.0.denominator().is_one())
        };
        let terms =
            sum.terms().filter(|term| term.0.powers().any(|power| is_turning(power.0, turns)));
        terms.map(|(monomial, value)| monomial.degree() == 1 && is_whole(value)).gather()
    };
    for atom in system.program().written() {
        turns.push(match *atom {
            Atom::Sum(ref sum) => match turning_terms(sum, &turns) {
                terms if terms.contains(&false) => return false,
                terms => !terms.is_empty(),
            },
            Atom::Call(Function::Sin | Function::Cos | Function::Tan, _) | Atom::Pi => false,
            Atom::Call(_, argument) if is_turning(argument, &turns) => return false,
            Atom::Call(..) => false,
        });
    }
    system.formulas().iter().all(|formula| turning_terms(formula, &turns).is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_angle_is_periodic_in_all_its_places() {
        for (text, expected) in [
            ("y*sin(2*x - y) + exp(cos(x))", true),
            ("tan(3*(x + y))", true),
            ("sin(x/2)", false),
            ("sin(x*y)", false),
            ("sin(x) + x", false),
            ("sin(x + y) + exp(x + y)", false),
        ] {
            assert_eq!(is_angle(&text.parse().unwrap(), 0), expected, "{text}");
        }
    }
}
