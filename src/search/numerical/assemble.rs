//! From a dual space in scaled units to a [`Structure`] in the user's.

use std::sync::Arc;

use super::findings::Found;
use super::solver::Solver;
use crate::local::{
    Completion, Deferred, Dual, LocalRing, PrimalBasis, Structure, StructureRoute, Table,
    closed_under_division,
};
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Number, Precision, Rational, Scalar, convert, digits, times_power_of_two,
};
use crate::search::request::Request;
use crate::search::thresholds::{GAP, ROUNDINGS};
use crate::system::{System, Units};
use crate::{Error, Result};

pub(super) fn overflow() -> Error {
    Error::undecided(
        "the dual basis overflows this precision; rational arithmetic has no such bound",
    )
}

#[inline(never)]
pub(crate) fn unscaled<T: Precision>(solver: &Solver<T>, found: Found<T>) -> Result<Structure<T>> {
    let (Found { refined, mut dual, accuracy, .. }, scaled) = (found, solver.scaled);
    dual.table = closed_under_division(solver.backend, dual.table)?;
    // A basis that is closed under division may magnify errors.
    let ring_error = accuracy * dual.table.growth();
    let (units, table) = (&scaled.units, &mut dual.table);
    let (slots, basis) = (table.staircase.slots(), table.staircase.basis());
    let is_scaled = units.variables.iter().any(|&unit| unit != 0);
    for (slot, form) in slots.iter().zip(&mut table.forms) {
        form.retain(|entry| {
            T::EPSILON == 0.0 || !scaled.arithmetic.is_rounding_noise(&entry.1, 1.0)
        });
        for (i, value) in form.iter_mut().filter(|_| is_scaled) {
            *value =
                times_power_of_two(value.clone(), units.of(&slot.monomial) - units.of(&basis[*i]));
        }
    }
    if T::EPSILON > 0.0 && is_scaled && !table.growth().is_finite() {
        return Err(overflow());
    }
    let long_point = scaled.is_long().then(|| scaled.original(&refined.point)).transpose()?;
    let long_point =
        long_point.map(|point| without_shift_error(&point, units, scaled.arithmetic.bits()));
    let center = match &long_point {
        Some(point) => scaled.arithmetic.convert(point)?,
        None => units.to_original(&refined.point),
    };
    let mut structure = assembled(scaled.arithmetic, scaled.system, center, dual, accuracy);
    structure.ring.negligible = negligible(ring_error).min(accuracy.sqrt());
    Ok(Structure {
        steps: refined.steps,
        units: units.clone(),
        lost_bits: scaled.lost_bits,
        long_point,
        ..structure
    })
}

/// Sets to zero the parts that are only rounding error. Adding an offset to a centre leaves such
/// errors where a coordinate is zero.
fn without_shift_error(point: &[Number], units: &Units, bits: usize) -> Vec<Number> {
    let clean = |(x, &unit): (&Number, &i32)| {
        let rounding = f64::from(unit) + ROUNDINGS.log2() - bits as f64;
        x.map_parts(
            |part| if part.log2_magnitude() <= rounding { Rational::default() } else { part },
        )
    };
    point.iter().zip(&units.variables).map(clean).gather()
}

/// An exact dual space, rounded to `T`.
pub(crate) fn from_exact<T: Precision>(
    arithmetic: Arithmetic<T>,
    system: &System,
    point: &[Number],
    dual: Dual<Number>,
) -> Result<Structure<T>> {
    let table = dual.table.try_map(&|_, _, value| arithmetic.number(value)).ok_or_else(overflow)?;
    let structure = assembled(
        arithmetic,
        system,
        arithmetic.convert(point)?,
        dual.with_table(table),
        T::EPSILON,
    );
    Ok(Structure { exact_point: Some(point.to_vec()), ..structure })
}

/// An exact root with this primal basis, in `T`, but reported as found in `P`. `complete` computes its table later.
pub(crate) fn without_table_yet<T: Precision, P: Precision>(
    request: Request,
    primal: Arc<PrimalBasis>,
    complete: Completion<T>,
) -> Result<Structure<T>> {
    let Request { system, point, control, .. } = request;
    let dual = Dual { orders: primal.orders.clone(), ..Dual::from_table(Table::new(point.len())) };
    Ok(Structure {
        exact_point: Some(point.to_vec()),
        precision: P::NAME,
        bits: P::significand_bits(),
        digits: digits::<P>(),
        deferred: Some(Deferred::new(primal, control.limits, complete)),
        ..assembled(Arithmetic::fixed(), system, convert(point)?, dual, P::EPSILON)
    })
}

/// What counts as zero in a ring with this error.
pub(crate) fn negligible(error: f64) -> f64 {
    (GAP * GAP * error).min(error.sqrt())
}

#[inline(never)]
pub(super) fn assembled<T: Precision>(
    arithmetic: Arithmetic<T>,
    system: &System,
    center: Vec<T>,
    dual: Dual<T>,
    accuracy: f64,
) -> Structure<T> {
    let Dual { table, orders, plan, .. } = dual;
    Structure {
        system: system.clone(),
        ring: LocalRing { table, center, negligible: negligible(accuracy) },
        orders,
        steps: Vec::new(),
        accuracy,
        exact_point: None,
        long_point: None,
        is_loose: false,
        rational_search_failed: false,
        precision: T::NAME,
        bits: arithmetic.bits(),
        digits: arithmetic.digits(),
        wanted_digits: None,
        units: Units::none(system),
        lost_bits: 0,
        plan,
        // The pipeline names the route.
        route: StructureRoute::Unknown,
        deferred: None,
    }
}
