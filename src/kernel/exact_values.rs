//! Exact values at a point where the equations are not analytic: at a branch point, or at a pole.

use num_traits::Zero;

use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Function, Interval, Number, Scalar, convert};
use crate::system::{Atom, System, lift, place_of, value_of};

/// A longer point is not tried, since its powers may be too long to compute.
const MOST_BITS: usize = 1 << 20;

fn is_radical(function: Function) -> bool {
    matches!(function, Function::Power(1.., 1..))
}

/// The point and the values of these atoms there, or the first atom that has none. A radical is zero at zero.
fn lifted(system: &System, atoms: &[Atom], point: &[Number]) -> Result<Vec<Number>, usize> {
    let call = |x: &Number, function| match is_radical(function) && x.is_zero() {
        true => Some(Number::zero()),
        false => x.elementary(function),
    };
    let coefficients: Vec<Number> = system.coefficients().cloned().gather();
    lift(Arithmetic::fixed(), atoms, system.of_atoms(&coefficients), point, call)
}

impl System {
    fn can_evaluate_at(&self, point: &[Number]) -> bool {
        let bits = point.iter().map(Number::bits).max().unwrap_or(0);
        point.iter().all(|x| x.is_exact() && x.is_real())
            && bits.saturating_mul(self.degree()) <= MOST_BITS
    }

    /// The values of the variables and the atoms, if the real point is exactly a root.
    pub(super) fn values_at_root(&self, point: &[Number]) -> Option<Vec<Number>> {
        self.can_evaluate_at(point).then_some(())?;
        let values = lifted(self, self.program().written(), point).ok()?;
        let coefficients: Vec<Number> = self.coefficients().cloned().gather();
        let mut rest = &coefficients[..];
        let vanishes = |formula| {
            value_of(formula, &mut rest, &values, point.len()).is_some_and(|value| value.is_zero())
        };
        self.formulas().iter().all(vanishes).then_some(values)
    }

    /// Whether the real point is exactly a root, at which the argument of a radical is zero.
    pub(crate) fn has_root_at_branch_point(&self, point: &[Number]) -> bool {
        let radicands = || {
            let written = self.program().written_calls();
            written.filter(|call| is_radical(call.1)).map(|call| place_of(call.2, point.len()))
        };
        radicands().next().is_some()
            && self
                .values_at_root(point)
                .is_some_and(|values| radicands().any(|place| values[place].is_zero()))
    }

    /// Whether a denominator is exactly zero at the real point, which is then no root.
    pub(super) fn divides_by_zero_at(&self, point: &[Number]) -> bool {
        let atoms = self.program().written();
        let is_pole = |j: usize| match atoms[j] {
            Atom::Call(Function::Reciprocal, k) => lifted(self, &atoms[..j], point)
                .is_ok_and(|values| values[place_of(k, point.len())].is_zero()),
            _ => false,
        };
        // Intervals reject most points far more quickly.
        let may_be_pole =
            || convert::<Interval>(point).ok().is_none_or(|point| self.evaluate(&point).is_err());
        atoms.iter().any(|atom| matches!(atom, Atom::Call(Function::Reciprocal, _)))
            && self.can_evaluate_at(point)
            && may_be_pole()
            && lifted(self, atoms, point).is_err_and(is_pole)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str, x: i64) -> (bool, bool) {
        let system: System = text.parse().unwrap();
        (system.has_root_at_branch_point(&[x.into()]), system.divides_by_zero_at(&[x.into()]))
    }

    #[test]
    fn only_an_exact_zero_at_the_end_of_a_radical_counts() {
        assert_eq!(at("sqrt(x - 1)*exp(x) + x - 1", 1), (true, false));
        assert_eq!(at("sqrt(x) + 1e-400", 0), (false, false));
        assert_eq!(at("sqrt(x) - x", 1), (false, false));
        assert_eq!(at("x*log(x) + sqrt(x)", 0), (false, false));
        assert_eq!(at("sqrt(x)*sin(x)/x", 0), (false, true));
    }
}
