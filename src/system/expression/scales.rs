//! The lengths over which a program's functions change, as units for its variables.

use super::majorant::Majorant;
use super::program::{Atom, FIRST_ATOM, atom_of, place_of};
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Bound, Function, Number};
use crate::system::equations::System;
use crate::system::polynomial::Polynomial;
use crate::system::units::STEEP_DEGREE;

/// A unit is halved at most this many times, to stay within the range of `f64`.
const MOST_HALVINGS: usize = 900;

/// Polynomials in the variables and then the atoms, whose terms should be of similar size in good units.
pub(crate) fn balancing_polynomials(system: &System) -> Vec<Polynomial> {
    /// A radical of higher degree would dominate all other terms in the balancing.
    const HIGHEST_ROOT: u32 = 8;
    let mut polynomials = system.formulas().to_vec();
    for (j, atom) in system.program().written().iter().enumerate() {
        let value = Polynomial::variable(FIRST_ATOM + j);
        match *atom {
            Atom::Sum(ref sum) => polynomials.push(sum + value),
            Atom::Call(Function::Reciprocal, k) => {
                polynomials.push(value * Polynomial::variable(k) + 1)
            }
            Atom::Call(Function::Power(p, q), k) if q.max(p.unsigned_abs()) <= HIGHEST_ROOT => {
                let (value, power) = (value.pow(q), Polynomial::variable(k).pow(p.unsigned_abs()));
                polynomials.push(if p < 0 { value * power + 1 } else { value + power });
            }
            Atom::Call(Function::Power(..), _) => {}
            Atom::Call(Function::Log, _) | Atom::Pi => polynomials.push(value + 1),
            Atom::Call(_, k) => polynomials.extend([value + 1, Polynomial::variable(k) + 1]),
        }
    }
    let n = system.variables().len();
    polynomials.iter().map(|polynomial| polynomial.renumbered(&|k| place_of(k, n))).gather()
}

/// Lowers each list of units until the Taylor coefficients at the point fall with the degree.
pub(crate) fn within_scales(system: &System, point: &[Number], candidates: &mut [Vec<i32>]) {
    let Ok(lifted) = system.enclosed_values(point) else { return };
    let (majorant, steep) = (Majorant::new(system, &lifted), steep_powers(system));
    let fits = |radii: &[Bound]| {
        let changes = majorant.changes(radii);
        let is_gentle = |(k, steepness): (usize, f64)| changes[k].log2() + steepness <= -0.999;
        // A high power changes over a length of about |u|/exponent, unless u is about zero.
        let is_flat = |&(k, exponent): &(usize, u32)| {
            let share = changes[k].log2() - majorant.value(k).log2();
            !(2.0 - f64::from(exponent).log2() < share && share < 2.0)
        };
        majorant.steepnesses().all(is_gentle) && steep.iter().all(is_flat)
    };
    let radius = |&unit: &i32| Bound::ONE.shifted(unit.into());
    for units in candidates {
        if fits(&units.iter().map(radius).gather::<Vec<_>>()) {
            continue;
        }
        let mut radii = vec![Bound::ZERO; units.len()];
        for (k, unit) in units.iter_mut().enumerate() {
            for _ in 0..MOST_HALVINGS {
                radii[k] = radius(unit);
                if fits(&radii) || is_stopped(lifted.len()) {
                    break;
                }
                *unit -= 1;
            }
            radii[k] = Bound::ZERO;
        }
    }
}

/// The places of atoms that are raised to a high power, each with that exponent.
fn steep_powers(system: &System) -> Vec<(usize, u32)> {
    let (n, written) = (system.variables().len(), system.program().written().len());
    let powers = system.polynomials().flat_map(Polynomial::terms).flat_map(|term| term.0.powers());
    let is_steep = |&(k, exponent): &(usize, u32)| {
        exponent > STEEP_DEGREE && atom_of(k).is_some_and(|j| j < written)
    };
    powers.filter(is_steep).map(|(k, exponent)| (place_of(k, n), exponent)).gather()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn units(text: &str, point: &str) -> Vec<i32> {
        let point = crate::formats::read_point(point, &Default::default()).unwrap();
        let mut candidates = [vec![0; point.len()]];
        within_scales(&text.parse().unwrap(), &point, &mut candidates);
        candidates[0].clone()
    }

    #[test]
    fn a_unit_stays_below_a_period_and_the_way_to_a_pole() {
        assert_eq!(units("sin(1000*x); cos(y)", "0, 0"), [-9, 0]);
        assert_eq!(units("1/(x - 1) + y", "1.001, 0"), [-11, 0]);
        assert_eq!(units("exp(x)*(x + 1)^1024", "0"), [-8]);
    }
}
