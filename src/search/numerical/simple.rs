//! A simple root that is beyond doubt, by Newton's method alone. Most points of a solver's list are such.
//!
//! The tests are those that the search ends with, for the one case in which it has nothing to try first:
//! the variables are in natural units, every pivot is clear, and the point is far nearer than any other root can be.

use super::assemble::assembled;
use super::refine::without_rounding_noise;
use super::solver::distance;
use crate::Result;
use crate::linalg::Elimination;
use crate::local::{CLEAR_PIVOT, Dual, ExactRoot, Method, Order, Plan, Structure, Table};
use crate::pipeline::structure;
use crate::runtime::{Gather, Progress};
use crate::scalar::{
    Precision, Scalar, add_multiple, convert, epsilon, excess_bits, max_magnitude,
    times_power_of_two,
};
use crate::search::Request;
use crate::search::thresholds::{ALONE, FAST_STEPS, ROUGH, ROUNDINGS, SLOW};
use crate::system::{Taylor, Units, has_natural_units};

/// `None` wherever the search might answer otherwise, and at an exact root.
#[inline(never)]
pub(crate) fn clear_simple_root<T: Precision>(request: Request) -> Result<Option<Structure<T>>> {
    let Request { system, point, sides, method, control, .. } = request;
    let is_plain =
        system.is_polynomial() && system.is_square() && sides.is_empty() && method == Method::Pair;
    if !is_plain
        || excess_bits::<T>() > 0
        || request.is_loose()
        || !has_natural_units(system, point)
    {
        return Ok(None);
    }
    let (Ok(coefficients), Ok(start)) = (convert::<T>(system.coefficients()), convert::<T>(point))
    else {
        return Ok(None);
    };
    let (n, expansion) = (start.len(), system.expansion(1)?);
    let first = expansion.shift(&coefficients, &start);
    let Some(units) = units_of(&first) else { return Ok(None) };
    let first = in_units(first, &units);
    let mut jacobian =
        Elimination::complete_within(&first.jacobian(), n, CLEAR_PIVOT, n, &|bytes| {
            control.check_factors(bytes)
        })?;
    let (kept, mut values) = (jacobian.smallest_pivot().min(1.0), first.values());
    if jacobian.rank() < n {
        return Ok(None);
    }
    let absolute = |list: &[T]| list.iter().map(Scalar::magnitude).gather::<Vec<f64>>();
    let bounds = in_units(expansion.shift(&absolute(&coefficients), &absolute(&start)), &units);
    let size = max_magnitude(bounds.rows.iter().flatten().map(|term| &term.1));
    let noise = size * epsilon::<T>().max(system.rounding());
    let is_exact_root = |control: &_| Ok(ExactRoot::new(system, point, control)?.is_some());
    if noise > ROUGH.max(epsilon::<T>() * ROUNDINGS) * kept
        || (max_magnitude(&values) <= ROUNDINGS * noise
            && control.attempt(is_exact_root)? != Some(false))
    {
        return Ok(None);
    }
    let (pivots, mut root, mut steps) =
        (jacobian.pivots().gather::<Vec<_>>(), start.clone(), Vec::new());
    loop {
        let step = jacobian.step(&values);
        add_multiple(&mut root, &T::one(), &step);
        let length = max_magnitude(&step);
        let shrinkage = steps.last().map_or(1.0, |last| length / last);
        control.report(Progress::Refined { step: length })?;
        steps.push(length);
        if distance(&root, &start) > ALONE * kept || steps.len() > FAST_STEPS {
            return Ok(None);
        } else if length * shrinkage.min(1.0) <= epsilon::<T>() * max_magnitude(&root).max(1.0) {
            break;
        } else if steps.len() > 1 && shrinkage > SLOW {
            return Ok(None);
        }
        let taylor = in_units(expansion.shift(&coefficients, &root), &units);
        values = taylor.values();
        // The old Jacobian serves once its error is lost in rounding.
        if length.powi(3) > epsilon::<T>() * kept * kept {
            let Some(next) = Elimination::repeat(&|e| taylor.gradient(e), n, &pivots) else {
                return Ok(None);
            };
            jacobian = next;
        }
    }
    let order = Order { kept: Some(jacobian.smallest_pivot()), ..Order::exact(0, 0, true) };
    let dual =
        Dual { orders: vec![order], plan: Plan::simple(pivots), ..Dual::from_table(Table::new(n)) };
    let root = root.iter().map(|x| without_rounding_noise(x, 1.0)).gather();
    let lost_bits = size.log2().max(0.0).ceil() as usize;
    Ok(Some(Structure {
        steps,
        units,
        lost_bits,
        is_loose: system.is_rounded(),
        ..assembled(system, root, dual, noise / kept)
    }))
}

/// Units in which each equation's largest Taylor coefficient, its value aside, is about 1.
fn units_of<T: Precision>(taylor: &Taylor<T>) -> Option<Units> {
    /// Within this many bits of 1, no product of a few coefficients leaves the range of `f32`.
    const RANGE_BITS: f64 = 30.0;
    let unit = |e: usize| {
        let bits = max_magnitude(taylor.terms(e, 1..usize::MAX).iter().map(|term| &term.1)).log2();
        (bits.abs() < RANGE_BITS).then_some(bits.round() as i32)
    };
    let equations = (0..taylor.rows.len()).map(unit).gather::<Option<_>>()?;
    Some(Units { variables: vec![0; taylor.rows.len()], equations })
}

fn in_units<'a, T: Precision>(mut taylor: Taylor<'a, T>, units: &Units) -> Taylor<'a, T> {
    for (row, &unit) in taylor.rows.iter_mut().zip(&units.equations) {
        for term in row {
            term.1 = times_power_of_two(term.1.clone(), (-unit).into());
        }
    }
    taylor
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::runtime::Control;
    use crate::system::System;

    fn root(text: &str, point: &[f64]) -> Option<Vec<f64>> {
        let (system, limits) = (&text.parse::<System>().unwrap(), Limits::default());
        let (point, control) = (&system.coordinates(point).unwrap(), &Control::new(&limits));
        let request =
            Request { system, point, sides: &[], tolerance: None, method: Method::Pair, control };
        clear_simple_root::<f64>(request).unwrap().map(|root| root.point().to_vec())
    }

    #[test]
    fn a_clear_root_gets_all_its_digits() {
        for start in [1.414, 1.414_215, 2f64.sqrt()] {
            let found = root("x^2 - 2; x*y - 1", &[start, 1.0 / start]).unwrap();
            assert!(distance(&found, &[2f64.sqrt(), 0.5f64.sqrt()]) < 3e-16);
        }
    }

    #[test]
    fn any_doubt_is_left_to_the_search() {
        for (text, start) in [
            ("x^2 - 2", 1.3),
            ("(x^2 - 2)^2", 1.414),
            ("x^2 - 1", 1.0),
            ("(x - 1)*(x - 1.001)", 1.000_001),
            ("x^2 - 2000000", 1414.2135),
        ] {
            assert_eq!(root(text, &[start]), None, "{text}");
        }
    }
}
