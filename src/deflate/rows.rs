//! The choice of the n equations that a deflation keeps.

use super::theorems::Deflation;
use crate::Result;
use crate::linalg::{Dense, Matrix, SparseRow};
use crate::local::{Structure, apply_dual_to_gradient};
use crate::runtime::{Control, Gather};
use crate::scalar::{Precision, exact_values, times_power_of_two};

impl Deflation {
    /// The deflation at a root. If `floor` is given, returns `None` when even the best n rows have a
    /// singular value of at most `floor`.
    #[inline(never)]
    pub(crate) fn new<T: Precision>(
        backend: Dense<T>,
        structure: &Structure<T>,
        floor: Option<f64>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let Structure { system, ring, .. } = structure;
        let (expansion, basis) = (system.expansion(structure.depth() + 1)?, ring.basis());
        let forms = ring.table.monomial_forms(expansion);
        let Some(chosen) = best_rows(backend, structure, &forms, floor, control)? else {
            return Ok(None);
        };
        let form = |form: &SparseRow<T>| {
            Ok(form
                .iter()
                .map(|entry| entry.0)
                .zip(exact_values(form.iter().map(|entry| &entry.1))?)
                .gather())
        };
        Ok(Some(Self {
            system: system.clone(),
            center: exact_values(structure.point())?,
            staircase: ring.table.staircase.clone(),
            forms: forms.iter().map(form).gather::<Result<_>>()?,
            rows: chosen.iter().map(|row| (row % basis.len(), row / basis.len())).gather(),
            digits: structure.digits.and(structure.shown_digits()),
            precision: structure.precision,
            is_partial: structure.orders.len() == structure.depth(),
            limits: control.limits.clone(),
        }))
    }
}

/// The numbers `e·μ + i` of n equations `Λᵢ(f_e)` with independent gradients, which Lemma 4.2
/// promises at an isolated root. `forms` holds the values of Λ on the monomials of the expansion.
#[inline(never)]
fn best_rows<T: Precision>(
    backend: Dense<T>,
    structure: &Structure<T>,
    forms: &[SparseRow<T>],
    floor: Option<f64>,
    control: &Control,
) -> Result<Option<Vec<usize>>> {
    let Structure { system, ring, units, .. } = structure;
    let (n, equations, basis) = (system.variables().len(), system.equation_count(), ring.basis());
    control.check_matrix::<T>(n, basis.len() * equations)?;
    let taylor = structure.taylor()?;
    let (mut gradients, mut sum) =
        (Matrix::zeros(n, basis.len() * equations), ring.table.accumulator());
    for e in 0..equations {
        for (k, derivative) in apply_dual_to_gradient(forms, &mut sum, &taylor, e) {
            for (i, value) in derivative {
                let unit = units.of(&basis[i]) + i64::from(units.variables[k] - units.equations[e]);
                gradients[(k, e * basis.len() + i)] = times_power_of_two(value, unit);
            }
        }
    }
    let mut chosen = backend.pivot_columns(&gradients);
    chosen.truncate(n);
    chosen.sort_unstable();
    let is_deficient = chosen.len() < n
        || floor
            .is_some_and(|floor| backend.svd(&gradients.select_columns(&chosen)).0[n - 1] <= floor);
    Ok((!is_deficient).then_some(chosen))
}
