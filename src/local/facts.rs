//! A cache of what one call has computed about a point, so that routes and proofs do not repeat the work.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use super::standard_basis::{Budgets, PrimalBasis};
use crate::Result;
use crate::linalg::SparseRow;
use crate::runtime::Control;
use crate::scalar::Number;
use crate::system::{System, Taylor};

/// A value for each pair of a system and a point seen during a call. There are few such pairs.
pub(crate) struct PerPoint<V>(RefCell<Vec<Entry<V>>>);

struct Entry<V> {
    system: System,
    point: Vec<Number>,
    value: Rc<V>,
}

impl<V> Default for PerPoint<V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<V: Default> PerPoint<V> {
    /// The value for this system at this point, which is empty at first.
    pub fn at(&self, system: &System, point: &[Number]) -> Rc<V> {
        let mut entries = self.0.borrow_mut();
        let is_same = |entry: &&Entry<V>| entry.system.is_clone_of(system) && entry.point == point;
        if let Some(entry) = entries.iter().find(is_same) {
            return Rc::clone(&entry.value);
        }
        let value = Rc::new(V::default());
        entries.push(Entry {
            system: system.clone(),
            point: point.to_vec(),
            value: Rc::clone(&value),
        });
        value
    }
}

/// The exact facts about each point. Proofs rely on them, so only this module can set them.
#[derive(Default)]
pub(crate) struct Facts(PerPoint<PointFacts>);

#[derive(Default)]
struct PointFacts {
    /// Holds `None` once the attempt to compute the basis has been given up.
    primal_basis: OnceCell<Option<Arc<PrimalBasis>>>,
    /// The exact Taylor coefficients of a polynomial system, whose one expansion serves every order.
    taylor_rows: OnceCell<Vec<SparseRow<Number>>>,
}

impl Facts {
    /// As [`System::exact_taylor`].
    pub fn exact_taylor<'a>(
        &self,
        system: &'a System,
        point: &[Number],
        order: usize,
        control: &Control,
    ) -> Result<Taylor<'a, Number>> {
        let known = self.0.at(system, point);
        if let Some(rows) = known.taylor_rows.get() {
            return Ok(Taylor { expansion: system.expansion(order)?, rows: rows.clone() });
        }
        let taylor = system.exact_taylor(point, order, control)?;
        if system.is_polynomial() && (order > 1 || !system.has_costly_expansion()) {
            _ = known.taylor_rows.set(taylor.rows.clone());
        }
        Ok(taylor)
    }

    /// As [`PrimalBasis::of`].
    pub fn primal_basis(
        &self,
        system: &System,
        point: &[Number],
        budgets: Budgets,
    ) -> Result<Option<Arc<PrimalBasis>>> {
        let known = self.0.at(system, point);
        if let Some(primal) = known.primal_basis.get() {
            return Ok(primal.clone());
        }
        let primal = PrimalBasis::of(system, point, self, budgets)?.map(Arc::new);
        // A run that gave up at a stated multiplicity may succeed without that bound.
        if primal.is_some() || budgets.multiplicity == usize::MAX {
            _ = known.primal_basis.set(primal.clone());
        }
        Ok(primal)
    }

    /// Notes that the basis, if it is not known yet, is too expensive to try again.
    pub fn give_up_primal_basis(&self, system: &System, point: &[Number]) {
        _ = self.0.at(system, point).primal_basis.set(None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Limits;

    #[test]
    fn a_standard_basis_is_computed_once_for_each_system_and_point() {
        let [system, other] =
            ["x^5 + y^6; y^4", "x^2; y^2"].map(|text| text.parse::<System>().unwrap());
        let (limits, facts, origin) = (Limits::default(), Facts::default(), [0.into(), 0.into()]);
        let control = &Control::new(&limits);
        let budgets = Budgets::within(control);
        let basis = |system| facts.primal_basis(system, &origin, budgets).unwrap().unwrap();
        assert!(Arc::ptr_eq(&basis(&system), &basis(&system)));
        assert_eq!([&system, &other].map(|system| basis(system).basis.len()), [20, 4]);
    }
}
