//! A clearly simple root, by Newton's method alone. Most points in a solver's list are near such a root.
//!
//! This applies the final tests of the numerical search to the one case that needs no other
//! candidate: the variables are in natural units, every pivot is clearly non-zero, and the point is
//! far nearer to this root than any other root can be.

use super::assemble::assembled;
use super::refine::without_rounding_noise;
use crate::Result;
use crate::deflate::{End, Step, iterate, step_by_backend};
use crate::linalg::{Dense, Elimination};
use crate::local::{Answer, CLEAR_PIVOT, Dual, Method, Order, Plan, Structure, Table, declined};
use crate::runtime::{Gather, Progress};
use crate::scalar::{Precision, Scalar, add_multiple, distance, max_magnitude, times_power_of_two};
use crate::search::request::Request;
use crate::search::thresholds::{ALONE, FAST_STEPS, ROUGH, ROUNDINGS};
use crate::system::{Taylor, Units, has_natural_units};

/// Declines wherever the numerical search might answer otherwise, and at an exact root.
#[inline(never)]
pub(crate) fn clear_simple_root<T: Precision>(
    backend: Dense<T>,
    request: Request,
) -> Result<Answer<Structure<T>>> {
    let Request { system, point, sides, method, context, control, .. } = request;
    let (arithmetic, epsilon) = (backend.arithmetic, backend.arithmetic.epsilon());
    if !system.is_polynomial() || !system.is_square() || request.is_loose() {
        return declined("the system is not square, polynomial and free of tolerances");
    } else if !sides.is_empty() || method != Method::Pair || arithmetic.excess_bits() > 0 {
        return declined("the box, the method or the precision needs the numerical search");
    } else if !has_natural_units(system, point) {
        return declined("the variables need scaling");
    }
    let (Ok(coefficients), Ok(start)) =
        (arithmetic.convert(system.coefficients()), arithmetic.convert(point))
    else {
        return declined("the precision does not hold the input");
    };
    let (n, expansion) = (start.len(), system.expansion(1)?);
    let first = expansion.shift(&coefficients, &start);
    let Some(units) = units_of(&first) else { return declined("the equations need scaling") };
    let first = in_units(first, &units);
    let jacobian = Elimination::complete_within(&first.jacobian(), n, CLEAR_PIVOT, n, &|bytes| {
        control.check_factors(bytes)
    })?;
    if jacobian.rank() < n {
        return declined("the Jacobian is not clearly regular");
    }

    let kept = jacobian.smallest_pivot().min(1.0);
    let absolute = |list: &[T]| list.iter().map(Scalar::magnitude).gather::<Vec<f64>>();
    let bounds = in_units(expansion.shift(&absolute(&coefficients), &absolute(&start)), &units);
    let size = max_magnitude(bounds.rows.iter().flatten().map(|term| &term.1));
    let noise = size * epsilon.max(system.rounding());
    if noise > ROUGH.max(epsilon * ROUNDINGS) * kept {
        return declined("rounding errors would leave the root too few digits");
    }
    let is_exact_root = |control: &_| Ok(context.exact_roots.at(system, point, control)?.is_some());
    if max_magnitude(&first.values()) <= ROUNDINGS * noise
        && control.attempt(is_exact_root)? != Some(false)
    {
        return declined("the point is exactly a root");
    }

    let pivots: Vec<_> = jacobian.pivots().gather();
    let mut newton =
        Newton { backend, jacobian, pivots: &pivots, kept, root: start.clone(), last_length: None };
    let mut taylor = Some(first);
    let iteration = iterate(FAST_STEPS, 1, &mut || {
        let taylor = taylor
            .take()
            .unwrap_or_else(|| in_units(expansion.shift(&coefficients, &newton.root), &units));
        let Some(length) = newton.step(&taylor) else { return Ok(Step::Failed) };
        control.report(Progress::Refined { step: length })?;
        if distance(&newton.root, &start) > ALONE * kept {
            return Ok(Step::Failed);
        }
        let goal = epsilon * max_magnitude(&newton.root).max(1.0);
        Ok(Step::Taken { log2_length: length.log2(), log2_goal: goal.log2() })
    })?;
    if iteration.end != End::Converged {
        return declined("the iteration is slow, or goes so far that another root may be nearer");
    }

    let order = Order { kept: Some(newton.jacobian.smallest_pivot()), ..Order::exact(0, 0, true) };
    let root = newton.root.iter().map(|x| without_rounding_noise(arithmetic, x)).gather();
    let dual =
        Dual { orders: vec![order], plan: Plan::simple(pivots), ..Dual::from_table(Table::new(n)) };
    Ok(Answer::Found(Structure {
        steps: iteration.lengths,
        units,
        lost_bits: size.log2().max(0.0).ceil() as usize,
        is_loose: system.is_rounded(),
        ..assembled(arithmetic, system, root, dual, noise / kept)
    }))
}

/// An iterate, with the last factors of the Jacobian.
struct Newton<'a, T> {
    backend: Dense<T>,
    jacobian: Elimination<T>,
    pivots: &'a [(usize, usize)],
    /// The smallest pivot at the start, or 1 if that is less.
    kept: f64,
    root: Vec<T>,
    last_length: Option<f64>,
}

impl<T: Precision> Newton<'_, T> {
    /// Takes a Newton step, given the Taylor coefficients at the iterate. Returns its length;
    /// `None` if a pivot has vanished.
    fn step(&mut self, taylor: &Taylor<T>) -> Option<f64> {
        let step = if taylor.jacobian_suits(self.backend) {
            step_by_backend(self.backend, &taylor.values(), &taylor.jacobian())
        } else {
            // The old Jacobian is reused once the error that this causes is below rounding.
            let lost = self.backend.arithmetic.epsilon() * self.kept * self.kept;
            if self.last_length.is_some_and(|length| length.powi(3) > lost) {
                self.jacobian =
                    Elimination::repeat(&|e| taylor.gradient(e), self.root.len(), self.pivots)?;
            }
            self.jacobian.step(&taylor.values())
        };
        add_multiple(&mut self.root, &T::one(), &step);
        self.last_length = Some(max_magnitude(&step));
        self.last_length
    }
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
    use crate::search::request::with_request;

    fn root(text: &str, point: &[f64]) -> Option<Vec<f64>> {
        with_request(text, point, |request| {
            match clear_simple_root(request.context.backends.real, request).unwrap() {
                Answer::Found(root) => Some(root.point().to_vec()),
                Answer::Declined(_) => None,
            }
        })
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
