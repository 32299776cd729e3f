//! Upper bounds on the number of complex roots. A list of distinct roots that meets one is complete.
//!
//! | file | job |
//! | --- | --- |
//! | `mixed_cells`, `tropical` | the mixed volume |
//! | `ideal`, `members` | exact members of the ideal, and the monomials that they leave standard |

mod ideal;
mod members;
mod mixed_cells;
mod tropical;

use std::fmt;

use num_traits::Zero;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::runtime::{Control, interrupt};
use crate::scalar::Number;
use crate::system::{Monomial, Polynomial, System};

pub(crate) use ideal::Ideal;
pub(crate) use members::{Members, Source, Standard, Terms};
pub(crate) use mixed_cells::{MixedCells, support_with_origin};
pub(crate) use tropical::Frame;

/// A proved upper bound on the number of isolated complex roots, counted with their multiplicities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CountBound {
    /// The theorem that gives it.
    pub kind: CountBoundKind,
    /// There are at most this many.
    pub value: usize,
}

/// Where a [`CountBound`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CountBoundKind {
    /// The product of the degrees.
    Bezout,
    /// The mixed volume of the Newton polytopes, each with the origin added.
    MixedVolume,
    /// The number of monomials that exact members of the ideal leave standard.
    StandardMonomials,
}

impl fmt::Display for CountBound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.kind {
            CountBoundKind::Bezout => "Bézout's number",
            CountBoundKind::MixedVolume => "the mixed volume",
            CountBoundKind::StandardMonomials => "the number of standard monomials",
        };
        write!(out, "{name}, {}", self.value)
    }
}

/// A system with its polynomial form. Only this makes a [`ProvedBound`].
pub(crate) struct RootCounter {
    system: System,
    form: System,
}

/// If the system has as many isolated roots as the bound says, it has no other root of any kind.
#[derive(Clone)]
pub(crate) struct ProvedBound {
    pub(super) system: System,
    bound: CountBound,
}

impl ProvedBound {
    pub fn get(&self) -> CountBound {
        self.bound
    }
}

impl RootCounter {
    pub fn new(system: &System, control: &Control) -> Result<Self> {
        Ok(Self { system: system.clone(), form: system.polynomial_form(control)? })
    }

    pub fn form(&self) -> &System {
        &self.form
    }

    fn proved(&self, kind: CountBoundKind, value: usize) -> ProvedBound {
        ProvedBound { system: self.system.clone(), bound: CountBound { kind, value } }
    }

    /// `None` unless the system is square. A product of 0 counts only if an equation is a constant that is not zero.
    pub fn bezout(&self) -> Option<ProvedBound> {
        let equations = self.form.equations();
        let has_no_root = |equation: &Polynomial| {
            equation.degree() == 0
                && !equation.coefficient(&Monomial::one()).contains(&Number::zero())
        };
        if equations.iter().any(has_no_root) {
            return Some(self.proved(CountBoundKind::Bezout, 0));
        }
        let product =
            equations.iter().try_fold(1usize, |product, f| product.checked_mul(f.degree()))?;
        (self.form.is_square() && product > 0).then(|| self.proved(CountBoundKind::Bezout, product))
    }

    /// `None` unless the cells are those of the polynomial form. A volume of 0 does not rule out a curve.
    pub fn mixed_volume(&self, cells: &MixedCells) -> Option<ProvedBound> {
        let is_valid = cells.system == self.form && cells.volume() > 0;
        is_valid.then(|| self.proved(CountBoundKind::MixedVolume, cells.volume()))
    }

    /// `None` unless the ideal is that of the polynomial form, and the steps leave finitely many standard monomials.
    pub fn standard_monomials(
        &self,
        ideal: &Ideal,
        steps: &[Source],
        control: &Control,
    ) -> Result<Option<ProvedBound>> {
        let bound = if ideal.system == self.form { ideal.bound(steps, control)? } else { None };
        interrupt::check()?;
        Ok(bound.map(|value| self.proved(CountBoundKind::StandardMonomials, value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_of_zero_needs_more_than_a_product_or_a_volume_of_zero() {
        let limits = Default::default();
        let control = &Control::new(&limits);
        let counter = |text: &str| RootCounter::new(&text.parse().unwrap(), control).unwrap();
        let bezout = |text| counter(text).bezout().map(|bound| bound.get().value);
        assert_eq!(
            ["x*y; x - y^3", "x*y; 3", "x*y; 0", "x*y; [-1, 1]", "x*y"].map(bezout),
            [Some(6), Some(0), None, None, None]
        );
        let curve = counter("x*y - 1; 2*x*y - 2");
        assert!(curve.mixed_volume(&MixedCells::of(curve.form(), 0, control).unwrap()).is_none());
    }
}
