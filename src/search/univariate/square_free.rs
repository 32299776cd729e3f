//! The square-free part of a polynomial in one variable. Coefficients run from degree 0 up.

use num_traits::Zero;

use crate::Result;
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Residue, Scalar, add_multiple, prime_for};

/// `p / gcd(p, p′)`. The coefficients must be exact, and the last one not zero.
pub(crate) fn square_free(polynomial: &[Number], control: &Control) -> Result<Vec<Number>> {
    // A multiple root at 0 is made simple by dropping coefficients, with no division.
    let zeros = polynomial.iter().take_while(|value| value.is_zero()).count();
    let polynomial = &polynomial[zeros.saturating_sub(1)..];
    // Most polynomials have no multiple root. A gcd modulo one prime shows that without long fractions.
    if let Some(images) = Residue::images(polynomial, prime_for(0))
        && repeated_part(&images, control)?.len() == 1
    {
        return Ok(polynomial.to_vec());
    }
    Ok(divided(polynomial.to_vec(), &repeated_part(polynomial, control)?, control)?.0)
}

/// `gcd(p, p′)`, by Euclid's algorithm.
fn repeated_part<T: Scalar>(polynomial: &[T], control: &Control) -> Result<Vec<T>> {
    let slope = |(value, k): (&T, i64)| value.clone() * T::from_integer(k);
    let (mut a, mut b) =
        (polynomial.to_vec(), monic(polynomial.iter().zip(0..).skip(1).map(slope).gather()));
    while !b.is_empty() {
        let remainder = divided(a, &b, control)?.1;
        (a, b) = (b, monic(remainder));
    }
    Ok(a)
}

fn monic<T: Scalar>(mut polynomial: Vec<T>) -> Vec<T> {
    while polynomial.pop_if(|lead| lead.is_zero()).is_some() {}
    let Some(inverse) = polynomial.last().map(|lead| T::one() / lead.clone()) else {
        return polynomial;
    };
    polynomial.into_iter().map(|value| value * inverse.clone()).gather()
}

/// The quotient and the remainder by a monic divisor.
fn divided<T: Scalar>(
    mut rest: Vec<T>,
    divisor: &[T],
    control: &Control,
) -> Result<(Vec<T>, Vec<T>)> {
    let mut quotient = Vec::new();
    while let Some(shift) = rest.len().checked_sub(divisor.len())
        && let Some(lead) = rest.pop()
    {
        control.check_time()?;
        add_multiple(&mut rest[shift..], &-lead.clone(), divisor);
        quotient.push(lead);
    }
    quotient.reverse();
    Ok((quotient, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_root_is_left_once() {
        let (limits, numbers) = (Default::default(), |list: &[i64]| {
            Vec::from_iter(list.iter().map(|&c| Number::from(c)))
        });
        let reduced = |list| square_free(&numbers(list), &Control::new(&limits)).unwrap();
        // x²·(x − 1)³, and x² − 2.
        assert_eq!(reduced(&[0, 0, -1, 3, -3, 1]), numbers(&[0, -1, 1]));
        assert_eq!(reduced(&[-2, 0, 1]), numbers(&[-2, 0, 1]));
    }
}
