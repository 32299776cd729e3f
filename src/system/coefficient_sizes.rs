//! The sizes of the Taylor coefficients at a point, from which units and precision are chosen.

use super::equations::System;
use super::taylor::Taylor;
use super::units::Units;
use crate::linalg::SparseRow;
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Ball, Complex, Disc, Enclosure, Interval, Long, Number, Scalar};
use crate::{Error, Result};

/// A coefficient counts as known once it is this many bits above its error.
const RESOLVED_BITS: f64 = 4.0;

/// The precisions that `fine` tries in turn until every value is known. A value that is exactly zero
/// never counts as known, so the list must be finite.
const FINE_BITS: [usize; 3] = [256, 1024, 4096];

/// An enclosure is about this many bits wider than the error of plain floats.
const ROUNDING_BITS: f64 = 2.0;
/// The coefficients of a series are measured to `FIRST_ORDER` at first, and to `LAST_ORDER` at most.
const FIRST_ORDER: usize = 4;
const LAST_ORDER: usize = 2048;
/// The order is raised only while the expansion's steps times their bits stay below this: a few milliseconds of work.
const SERIES_WORK: f64 = 4e6;
/// Coefficients that grow by this many bits per degree indicate that the roots near the point outnumber
/// the order of the expansion.
const STEEP_BITS: f64 = 3.0;

/// One Taylor coefficient, in base-2 logarithms and the user's units.
#[derive(Clone, Copy)]
struct Term {
    monomial: usize,
    size: f64,
    /// The sum of the absolute values that were added up in it.
    bound: f64,
}

pub(crate) struct CoefficientSizes {
    system: System,
    /// The order of the expansion that the terms belong to.
    order: usize,
    rows: Vec<Vec<Term>>,
    /// The logarithm of each term's error, relative to its bound.
    error: f64,
}

impl CoefficientSizes {
    /// Measures the sizes in `f64`; `None` if a number leaves its range. Series are measured in these
    /// units of the variables.
    pub fn quick(system: &System, point: &[Number], units: &[i32]) -> Result<Option<Self>> {
        let error = f64::EPSILON.log2();
        if !system.is_polynomial() {
            let slack = Complex::from(Interval::symmetric(f64::EPSILON));
            return Self::of_series(Arithmetic::fixed(), system, point, units, slack, error);
        }
        let is_real = system.is_real() && point.iter().all(Number::is_real);
        let rows = match is_real {
            true => terms::<f64, f64>(Arithmetic::fixed(), system, point, Scalar::magnitude)?,
            false => {
                terms::<Complex<f64>, f64>(Arithmetic::fixed(), system, point, Scalar::magnitude)?
            }
        };
        Ok(rows.map(|rows| Self { system: system.clone(), order: 1, rows, error }))
    }

    /// Measures the sizes with as many bits as are needed to resolve the equations' values.
    pub fn fine(
        system: &System,
        point: &[Number],
        units: &[i32],
        control: &Control,
    ) -> Result<Self> {
        let absolute = |value: &Complex<Long>| match value.log2_magnitude() {
            f64::NEG_INFINITY => Long::from(0.0),
            size => Long::from((size - size.floor()).exp2())
                .shifted(size.floor() as i64)
                .with_carried_bits(f64::significand_bits()),
        };
        // Elementary functions are expensive in the highest precision, and only long input numbers
        // cancel that many bits. So a system with functions skips it unless it has such numbers.
        let is_long =
            system.coefficients().chain(point).any(|x| x.is_exact() && x.bits() > FINE_BITS[0]);
        let (count, mut last) =
            (FINE_BITS.len() - usize::from(!system.is_polynomial() && !is_long), None);
        for bits in FINE_BITS.into_iter().take(count) {
            control.check_time()?;
            let error = -(bits as f64);
            let measured = if system.is_polynomial() {
                let rows = terms(Arithmetic::with_bits(bits), system, point, absolute)?
                    .unwrap_or_default();
                Some(Self { system: system.clone(), order: 1, rows, error })
            } else {
                let last_place = Ball::from_point(&Long::from(1.0).shifted(-(bits as i64)));
                let slack = Disc::from(last_place * Ball::symmetric(1.0));
                Self::of_series(Arithmetic::with_bits(bits), system, point, units, slack, error)?
            };
            let Some(measured) = measured else { continue };
            let is_known = |term: &Term| term.monomial > 0 || term.size > measured.floor(term);
            if measured.rows.iter().flatten().all(is_known) {
                return Ok(measured);
            }
            last = Some(measured);
        }
        last.ok_or_else(|| match system.enclosed_values(point) {
            Err(flaw) => Error::NotARoot(flaw.to_string()),
            Ok(_) => Error::undecided("the Taylor coefficients at the point are out of range"),
        })
    }

    /// Measures the sizes in enclosures whose inputs have the relative error `slack`. The order is
    /// raised until the expansion includes the largest coefficient of each equation.
    #[inline(never)]
    fn of_series<E: Enclosure>(
        arithmetic: Arithmetic<E>,
        system: &System,
        point: &[Number],
        units: &[i32],
        slack: E,
        error: f64,
    ) -> Result<Option<Self>> {
        let widened = |values: Vec<E>| {
            values.into_iter().map(|x| x.clone() + x * slack.clone()).gather::<Vec<E>>()
        };
        // Use midpoints, so that the width of an interval coefficient is not mistaken for rounding error.
        let middles: Vec<Number> = system.coefficients().map(Number::middle).gather();
        let (Ok(coefficients), Ok(center)) =
            (arithmetic.convert(&middles), arithmetic.convert(point))
        else {
            return Ok(None);
        };
        let (coefficients, center) = (widened(coefficients), widened(center));
        let Ok(lifted) = system.lifted(&coefficients, &center) else { return Ok(None) };
        let term = |(monomial, value): &(usize, E)| {
            let middle = E::from_point(&value.midpoint());
            let (size, radius) =
                (middle.log2_magnitude(), (value.clone() - middle).log2_magnitude());
            Term { monomial: *monomial, size, bound: size.max(radius - error - ROUNDING_BITS) }
        };
        let steps = (SERIES_WORK / -error) as usize;
        let mut order = system.affordable_order(FIRST_ORDER, steps / FIRST_ORDER);
        loop {
            let taylor = system.expansion(order)?.shift(&coefficients, &lifted);
            let rows: Vec<Vec<Term>> =
                taylor.rows.iter().map(|row| row.iter().map(term).gather()).gather();
            if !rows.iter().flatten().all(|term| term.bound.is_finite()) {
                return Ok(None);
            }
            let measured = Self { system: system.clone(), order, rows, error };
            // If the series is truncated while its coefficients are still growing, the resulting units
            // make part of a multiple root look like a cluster.
            let is_still_growing = system.is_square() && measured.is_still_growing(units);
            if !is_still_growing && measured.includes_largest(units) {
                return Ok(Some(measured));
            }
            match system
                .affordable_order(2 * order, steps)
                .max(order + usize::from(is_still_growing))
            {
                higher
                    if higher > order
                        && higher <= LAST_ORDER
                        && system.expansion(higher).is_ok() =>
                {
                    order = system.expansion(higher)?.order()
                }
                _ if is_still_growing && order > 1 => {
                    return Err(Error::Limit(format!(
                        "an equation nearly vanishes to order {order} at the point, and its Taylor expansion then passes the limit on terms"
                    )));
                }
                _ => return Ok(Some(measured)),
            }
        }
    }

    fn known_by_degree(&self, units: &[i32]) -> Vec<Vec<f64>> {
        self.by_degree(units, |_, term| {
            if term.size > self.floor(term) { term.size } else { f64::NEG_INFINITY }
        })
    }

    /// Whether some equation's coefficients rise steeply all the way to the last order.
    fn is_still_growing(&self, units: &[i32]) -> bool {
        let is_still_growing = |sizes: &Vec<f64>| {
            let Some(&last) = sizes.get(self.order).filter(|last| last.is_finite()) else {
                return false;
            };
            (0..self.order)
                .all(|degree| last - sizes[degree] > STEEP_BITS * (self.order - degree) as f64)
        };
        self.known_by_degree(units).iter().any(is_still_growing)
    }

    /// Whether each equation has a known coefficient in the lower half of the degrees that is not much
    /// smaller than those in the upper half.
    fn includes_largest(&self, units: &[i32]) -> bool {
        let largest = |sizes: &[f64]| sizes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let includes_largest = |(sizes, formula): (&Vec<f64>, &super::Polynomial)| {
            let (low, high) = sizes[1..].split_at((self.order / 2).min(sizes.len() - 1));
            formula.degree() == 0 || largest(low) + RESOLVED_BITS > largest(high)
        };
        self.known_by_degree(units).iter().zip(self.system.formulas()).all(includes_largest)
    }

    fn floor(&self, term: &Term) -> f64 {
        term.bound + self.error + RESOLVED_BITS
    }

    /// Whether every equation's value may be zero.
    pub fn may_vanish(&self) -> bool {
        // Each of the terms adds its own rounding.
        let terms = (self.system.coefficients().count() as f64).log2();
        let is_lost = |term: &Term| term.monomial > 0 || term.size <= self.floor(term) + terms;
        self.rows.iter().filter_map(|row| row.first()).all(is_lost)
    }

    /// For each equation and degree, the logarithm of the largest coefficient in these units of the
    /// variables. One that is lost in rounding counts with the size that it may have.
    /// `roundings` holds the relative errors of the equations' coefficients, where they have any.
    pub fn profiles(&self, variables: &[i32], roundings: &[f64]) -> Vec<Vec<f64>> {
        let error = |e: usize| {
            roundings.get(e).map_or(self.error, |rounding| self.error.max(rounding.log2()))
        };
        let errors: Vec<f64> = (0..self.rows.len()).map(error).gather();
        self.by_degree(variables, |e, term| term.size.max(term.bound + errors[e] + RESOLVED_BITS))
    }

    /// Units in which each equation has size about 1, and the bits that its shift loses to cancellation.
    pub fn units(&self, variables: Vec<i32>) -> (Units, usize) {
        let largest = |sizes: &[f64]| sizes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let (mut equations, mut lost) = (Vec::new(), 0f64);
        let bounds = self.by_degree(&variables, |_, term| term.bound);
        for (profile, bounds) in self.profiles(&variables, &[]).iter().zip(&bounds) {
            let size = Some(largest(&profile[1..])).filter(|size| size.is_finite());
            equations.push(size.map_or(0, |size| size.round() as i32));
            lost = lost.max(size.map_or(0.0, |size| largest(bounds) - size));
        }
        (Units { variables, equations }, lost.ceil() as usize)
    }

    fn by_degree(&self, variables: &[i32], size: impl Fn(usize, &Term) -> f64) -> Vec<Vec<f64>> {
        let monomials =
            self.system.expansion(self.order).map_or(&[][..], |expansion| expansion.monomials());
        let units = Units { variables: variables.to_vec(), equations: Vec::new() };
        let profile = |(e, row): (usize, &Vec<Term>)| {
            let degree = row.last().map_or(0, |term| monomials[term.monomial].degree());
            let mut sizes = vec![f64::NEG_INFINITY; degree + 1];
            for term in row {
                let monomial = &monomials[term.monomial];
                let largest = &mut sizes[monomial.degree()];
                *largest = largest.max(size(e, term) + units.of(monomial) as f64);
            }
            sizes
        };
        self.rows.iter().enumerate().map(profile).gather()
    }
}

/// The terms, computed in `S` and bounded in `R`; `None` if either overflows or underflows.
#[inline(never)]
fn terms<S: Scalar, R: Scalar>(
    arithmetic: Arithmetic<S>,
    system: &System,
    point: &[Number],
    absolute: impl Fn(&S) -> R,
) -> Result<Option<Vec<Vec<Term>>>> {
    let (Ok(coefficients), Ok(center)) =
        (arithmetic.convert(system.coefficients()), arithmetic.convert(point))
    else {
        return Ok(None);
    };
    let mut pairs = coefficients.iter().zip(system.coefficients()).chain(center.iter().zip(point));
    if pairs.any(|(rounded, exact)| rounded.is_zero() && exact.is_exact() && *exact != 0.into()) {
        return Ok(None);
    }
    let expansion = system.expansion(1)?;
    let sizes = |values: &[S]| values.iter().map(&absolute).gather::<Vec<R>>();
    let Taylor { rows, .. } = expansion.shift(&coefficients, &center);
    let bounds = expansion.shift(&sizes(&coefficients), &sizes(&center));
    let joined = |(row, bounds): (&SparseRow<S>, &SparseRow<R>)| {
        let mut values = row.iter().peekable();
        let term = |(monomial, bound): &(usize, R)| {
            let value = values.next_if(|value| value.0 == *monomial);
            let size = value.map_or(f64::NEG_INFINITY, |value| value.1.log2_magnitude());
            Term { monomial: *monomial, size, bound: bound.log2_magnitude() }
        };
        bounds.iter().map(term).gather::<Vec<Term>>()
    };
    let rows: Vec<Vec<Term>> = rows.iter().zip(&bounds.rows).map(joined).gather();
    Ok(rows.iter().flatten().all(|term| term.bound.is_finite()).then_some(rows))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Limits;

    #[test]
    fn cancellation_is_measured_and_more_bits_resolve_it() {
        let (system, point) = ("(x - 100)^10 - 1".parse().unwrap(), ["100.5".parse().unwrap()]);
        let quick = CoefficientSizes::quick(&system, &point, &[0]).unwrap().unwrap();
        assert!(quick.units(vec![0]).1 > 40 && quick.profiles(&[0], &[])[0][0] > 20.0);
        let fine = CoefficientSizes::fine(&system, &point, &[0], &Control::new(&Limits::default()))
            .unwrap();
        assert!(fine.profiles(&[0], &[])[0][0].abs() < 0.01);
        assert_eq!(fine.units(vec![0]).1, 73);
    }

    #[test]
    fn f64_declines_what_it_cannot_hold() {
        for text in ["x^2 - 1e-400", "x - 1e400", "x^400"] {
            assert!(
                CoefficientSizes::quick(&text.parse().unwrap(), &[10.into()], &[0])
                    .unwrap()
                    .is_none(),
                "{text}"
            );
        }
    }
}
