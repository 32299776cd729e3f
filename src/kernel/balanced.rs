//! An exact change of units, so that pivots are chosen well in badly scaled systems.

use super::{as_rejection, rejected};
use crate::Result;
use crate::local::Table;
use crate::runtime::is_stopped;
use crate::scalar::{Arithmetic, Enclosure, Number, Rational, constant, log2_largest};
use crate::system::{Monomial, System, Taylor, Units, candidate_units};

/// The system at a point, enclosed, with variables and equations divided by powers of two.
/// The powers are chosen heuristically; no rank or multiplicity depends on them.
pub(crate) struct Balanced<'a, E> {
    arithmetic: Arithmetic<E>,
    pub taylor: Taylor<'a, E>,
    pub units: Units,
}

/// A power of two is built as a fraction, which must fit in memory.
const LARGEST_EXPONENT: i64 = 1 << 20;
/// The cost of enclosing a power of two, for each unit of its exponent.
const OPERATIONS_PER_BIT: usize = 16;

pub(crate) fn times_unit<E: Enclosure>(value: &E, exponent: i64) -> E {
    if exponent == 0 {
        return value.clone();
    }
    let operations =
        OPERATIONS_PER_BIT * exponent.unsigned_abs().min(LARGEST_EXPONENT as u64) as usize;
    let factor = (exponent.abs() < LARGEST_EXPONENT && !is_stopped(operations))
        .then(|| constant(&Rational::power_of_two(exponent as isize).into()))
        .flatten();
    value.clone() * factor.unwrap_or_else(|| E::symmetric(f64::INFINITY))
}

/// A bound on the absolute value of every member of the sets.
pub(super) fn largest_bound<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    sets: impl Iterator<Item = E>,
) -> Result<Rational> {
    // Each set is scaled up first, so that the bound of a tiny one does not underflow. If that overflows, the set is
    // large enough to be bounded without scaling.
    let excess = arithmetic.excess_bits();
    let bound = |set: E| match Rational::from_float(times_unit(&set, excess).upper_bound()) {
        Some(magnified) => Some(magnified * Rational::power_of_two(-excess as isize)),
        None => Rational::from_float(set.upper_bound()).or_else(|| {
            let [re, im] = set.hull()?.part_sizes();
            Some(re + im)
        }),
    };
    let largest =
        sets.map(bound).try_fold(Rational::default(), |most, bound| Some(most.max(bound?)));
    largest.ok_or_else(|| rejected("the perturbation is unbounded"))
}

impl<'a, E: Enclosure> Balanced<'a, E> {
    /// Expands the system to at least `order`. The variables get the given `units`, or else units that are estimated
    /// from the coefficients.
    #[inline(never)]
    pub fn new(
        arithmetic: Arithmetic<E>,
        system: &'a System,
        point: &[Number],
        units: Option<&[i32]>,
        order: usize,
    ) -> Result<Self> {
        let variables =
            units.map_or_else(|| candidate_units(system, point).swap_remove(0), <[i32]>::to_vec);
        let (mut units, mut taylor) = (
            Units { variables, ..Units::none(system) },
            system.taylor(arithmetic, point, order).map_err(as_rejection)?,
        );
        let monomials = taylor.expansion.monomials();
        let least =
            times_unit(&E::symmetric(arithmetic.epsilon().powi(2)), -2 * arithmetic.excess_bits());
        for (e, row) in taylor.rows.iter_mut().enumerate() {
            for (monomial, value) in row.iter_mut() {
                *value = times_unit(value, units.of(&monomials[*monomial]));
            }
            let size = log2_largest(row.iter().map(|term| &term.1));
            units.equations[e] = if size.abs() < LARGEST_EXPONENT as f64 { size as i32 } else { 0 };
            let factor = times_unit(&E::one(), (-units.equations[e]).into());
            for term in row.iter_mut() {
                term.1 *= factor.clone();
            }
            // Widen the constant term slightly. Otherwise a bound could be exactly 0 in this enclosure type but just
            // above 0 in the verifier's, which would reject it.
            if row.first().is_none_or(|term| term.0 != 0) {
                row.insert(0, (0, E::zero()));
            }
            row[0].1 += least.clone();
        }
        Ok(Self { arithmetic, taylor, units })
    }

    /// An exact table, enclosed in these units; `None` if `E` cannot hold it.
    pub fn table(&self, table: &Table<Number>) -> Option<Table<E>> {
        let (slots, basis) = (table.staircase.slots(), table.staircase.basis());
        table.try_map(&|slot, i, value| {
            Some(times_unit(
                &self.arithmetic.number(value)?,
                self.units.of(&basis[i]) - self.units.of(&slots[slot].monomial),
            ))
        })
    }

    /// A Taylor coefficient of equation `e`, in the user's units again.
    pub fn original(&self, value: &E, e: usize, monomial: &Monomial) -> E {
        times_unit(value, i64::from(self.units.equations[e]) - self.units.of(monomial))
    }
}
