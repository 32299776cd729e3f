//! Finds where a system is not analytic, and describes it in error messages.

use super::program::{Atom, lift};
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Complex, Disc, Enclosure, Function, Interval, Long, Number, RANK_BITS, Scalar,
};
use crate::system::equations::System;
use crate::{Error, Result};

impl System {
    /// Enclosures of the point and of each atom's value there.
    ///
    /// # Errors
    /// [`Error::Invalid`], with the call that is not analytic at the point.
    pub(crate) fn enclosed_values(&self, point: &[Number]) -> Result<Vec<Number>> {
        self.enclosed(point).map_err(|atom| Error::Invalid(self.flaw(atom, "at the point")))
    }

    /// A message on a call that may not be analytic within these distances from the point.
    pub(crate) fn singularity_near(&self, point: &[Number], distances: &[f64]) -> Option<String> {
        let around = |(x, &distance): (&Number, &f64)| x.widened(distance);
        (!self.is_polynomial()).then_some(())?;
        let atom =
            self.enclosed(&point.iter().zip(distances).map(around).gather::<Option<Vec<_>>>()?);
        atom.err()
            .filter(|&atom| self.singularity(atom).is_some())
            .map(|atom| self.flaw(atom, "nearby"))
    }

    /// Encloses the values in intervals, and in long floats if intervals are inconclusive.
    fn enclosed(&self, point: &[Number]) -> Result<Vec<Number>, usize> {
        let bits = RANK_BITS + point.iter().map(Number::bits).max().unwrap_or(0);
        self.enclosed_in::<Complex<Interval>>(Arithmetic::fixed(), point)
            .or_else(|_| self.enclosed_in::<Disc<Long>>(Arithmetic::with_bits(bits), point))
    }

    fn enclosed_in<E: Enclosure>(
        &self,
        arithmetic: Arithmetic<E>,
        point: &[Number],
    ) -> Result<Vec<Number>, usize> {
        let (atoms, sums) = (self.program().atoms(), self.program().sums());
        let coefficients = arithmetic.convert(sums.flat_map(|sum| sum.terms().map(|term| term.1)));
        let (Ok(coefficients), Ok(point)) = (coefficients, arithmetic.convert(point)) else {
            return Err(atoms.len());
        };
        let lifted = lift(arithmetic, atoms, &coefficients, &point, Scalar::elementary)?;
        lifted.iter().map(E::hull).gather::<Option<_>>().ok_or(atoms.len())
    }

    fn singularity(&self, atom: usize) -> Option<&'static str> {
        let Atom::Call(function, _) = self.program().written().get(atom)? else { return None };
        match function {
            Function::Reciprocal | Function::Tan | Function::Tanh => Some("a pole"),
            Function::Log | Function::Power(..) => {
                Some("its branch point or its cut, where the argument is zero or negative,")
            }
            Function::Atan => Some("its cut, on the imaginary axis from ±i outward,"),
            _ => None,
        }
    }

    pub(crate) fn flaw(&self, atom: usize, place: &str) -> String {
        match self.singularity(atom) {
            Some(kind) => format!("{} has {kind} {place}", self.atom_text(atom)),
            None => {
                format!("{} is too large or too small to compute {place}", self.atom_text(atom))
            }
        }
    }

    /// Why an arithmetic could not evaluate an atom.
    pub(crate) fn has_no_value(&self, atom: usize) -> String {
        let call = self.atom_text(atom);
        match self.singularity(atom) {
            Some(kind) => format!("{call} has {kind} at the point, or no value in this arithmetic"),
            None => format!("{call} has no value at the point in this arithmetic"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(text: &str, at: &str) -> String {
        let system: System = text.parse().unwrap();
        system.enclosed_values(&[at.parse().unwrap()]).unwrap_err().to_string()
    }

    #[test]
    fn the_call_and_the_cause_are_named() {
        assert_eq!(message("x + 1/(3*x - 1)", "1/3"), "`1/(-1 + 3*x)` has a pole at the point");
        assert_eq!(message("tan(x)", "pi/2"), "`tan(x)` has a pole at the point");
        assert!(message("log(x - 2)", "1").starts_with("`log(-2 + x)` has its branch point or"));
        assert!(message("atan(x)", "2*i").starts_with("`atan(x)` has its cut"));
        assert!(message("exp(exp(x))", "100").starts_with("`exp(exp(x))` is too large"));
    }
}
