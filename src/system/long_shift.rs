//! A Taylor shift with enough bits to absorb cancellation, rounded to a shorter scalar afterwards.

use super::equations::System;
use super::taylor::Taylor;
use super::units::Units;
use crate::Result;
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Complex, DoubleDouble, Long, Number, Precision, Scalar, imaginary_unit,
};

type Value = Complex<Long>;

/// A system around a centre. Points are given as offsets from that centre, in scaled units, so that
/// they lose no digits either.
pub(super) struct LongShift {
    arithmetic: Arithmetic<Value>,
    coefficients: Vec<Value>,
    center: Vec<Value>,
}

fn shifted(value: &Value, exponent: i64) -> Value {
    Complex::new(value.re.shifted(exponent), value.im.shifted(exponent))
}

impl LongShift {
    pub fn new(system: &System, center: &[Number], bits: usize) -> Result<Self> {
        let arithmetic = Arithmetic::with_bits(bits);
        let coefficients = arithmetic.convert(system.coefficients())?;
        Ok(Self { arithmetic, coefficients, center: arithmetic.convert(center)? })
    }

    /// The point at these offsets; NaN where an offset is `None`.
    fn point(&self, units: &Units, offsets: &[Option<Number>]) -> Vec<Value> {
        let coordinate = |k: usize| {
            let offset = offsets[k].as_ref().and_then(|offset| self.arithmetic.number(offset));
            let offset = offset.unwrap_or_else(|| Value::from_f64(f64::NAN));
            &self.center[k] + shifted(&offset, units.variables[k].into())
        };
        (0..offsets.len()).map(coordinate).gather()
    }

    pub fn original<T: Precision>(&self, units: &Units, offsets: &[T]) -> Option<Vec<Number>> {
        let offsets: Vec<_> = offsets.iter().map(T::to_number).gather();
        self.point(units, &offsets).iter().map(Value::to_number).gather()
    }

    #[inline(never)]
    pub fn taylor<'a, T: Precision>(
        &self,
        arithmetic: Arithmetic<T>,
        system: &'a System,
        units: &Units,
        offsets: &[T],
        order: usize,
    ) -> Result<Taylor<'a, T>> {
        let point = self.point(units, &offsets.iter().map(T::to_number).gather::<Vec<_>>());
        let taylor = system.shift(&self.coefficients, &point, order)?;
        let expansion = taylor.expansion;
        let i = imaginary_unit::<T>().unwrap_or_else(T::zero);
        let row = |(row, &unit): (&Vec<(usize, Value)>, &i32)| {
            let term = |(monomial, value): &(usize, Value)| {
                let value =
                    shifted(value, units.of(&expansion.monomials()[*monomial]) - i64::from(unit));
                let mut sum: T = rounded(arithmetic, &value.re);
                sum.add_product(&i, &rounded(arithmetic, &value.im));
                (*monomial, sum)
            };
            row.iter().map(term).filter(|term| !term.1.is_zero()).gather()
        };
        Ok(Taylor { expansion, rows: taylor.rows.iter().zip(&units.equations).map(row).gather() })
    }
}

/// Two floats hold all the bits of a short scalar, and are far quicker to get than a fraction.
fn rounded<T: Precision>(arithmetic: Arithmetic<T>, value: &Long) -> T {
    let high = value.real_f64();
    if arithmetic.bits() > DoubleDouble::significand_bits() {
        let exact = value.to_number().and_then(|exact| arithmetic.number(&exact));
        return exact.unwrap_or_else(|| T::from_f64(high));
    }
    arithmetic.adopt(T::from_f64(high)) + T::from_f64((value - &Long::from(high)).real_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_coefficient_is_right_to_the_last_bit() {
        let system: System = "(x - 1000)^12 - 1".parse().unwrap();
        let shift = LongShift::new(&system, &[1000.into()], 300).unwrap();
        let units = Units { variables: vec![-1], equations: vec![0] };
        let taylor = shift.taylor(Arithmetic::fixed(), &system, &units, &[2.0], 1).unwrap();
        assert_eq!(taylor.rows[0][..2], [(1, 6.0), (2, 16.5)]);
        assert_eq!(shift.original(&units, &[2.0]), Some(vec![1001.into()]));
    }
}
