//! The elementary functions of a complex argument, from those of a real one.
//!
//! Each formula holds wherever its real calls succeed, so on rectangles it gives an enclosure.

use super::arithmetic::Arithmetic;
use super::{Complex, Function, Real, Scalar};

#[inline(never)]
pub(super) fn of_complex<R: Real>(function: Function, z: &Complex<R>) -> Option<Complex<R>> {
    use Function::*;
    let arithmetic = Arithmetic::of(std::slice::from_ref(z));
    let z = &arithmetic.adopt(z.clone());
    if z.im.is_zero() {
        return Some(Complex::new(z.re.elementary(function)?, R::zero()));
    }
    let (x, y) = (|function| z.re.elementary(function), |function| z.im.elementary(function));
    let turned = |function| of_complex(function, &times_i(z.clone()));
    Some(match function {
        Exp => Complex::new(y(Cos)?, y(Sin)?).scale(x(Exp)?),
        Sin => Complex::new(x(Sin)? * y(Cosh)?, x(Cos)? * y(Sinh)?),
        Cos => Complex::new(x(Cos)? * y(Cosh)?, -x(Sin)? * y(Sinh)?),
        Tan => {
            let (sine, cosine, height) = (x(Sin)?, x(Cos)?, y(Tanh)?);
            let below = Complex::new(cosine.clone(), -sine.clone() * height.clone());
            Complex::new(sine, cosine * height) * of_complex(Reciprocal, &below)?
        }
        Sinh => -times_i(turned(Sin)?),
        Cosh => turned(Cos)?,
        Tanh => -times_i(turned(Tan)?),
        Atan => {
            let of = |w: Complex<R>| of_complex(Log, &(w + R::one()));
            let difference = of(-times_i(z.clone()))? - of(times_i(z.clone()))?;
            times_i(difference).unscale(R::from_integer(2))
        }
        Log => log(z)?,
        Reciprocal if is_imaginary_part_larger(z) => times_i(reciprocal(&times_i(z.clone()))?),
        Reciprocal => reciprocal(z)?,
        Power(p, q) => {
            let exponent = R::from_integer(p.into())
                * arithmetic.cast().adopt(R::from_integer(q.into())).elementary(Reciprocal)?;
            of_complex(Exp, &log(z)?.scale(exponent))?
        }
    })
}

fn times_i<R: Real>(z: Complex<R>) -> Complex<R> {
    Complex::new(-z.im, z.re)
}

/// Whether the imaginary part is the larger. Dividing by the larger part keeps squares in range.
fn is_imaginary_part_larger<R: Real>(z: &Complex<R>) -> bool {
    z.im.log2_magnitude() > z.re.log2_magnitude()
}

fn reciprocal<R: Real>(z: &Complex<R>) -> Option<Complex<R>> {
    let inverse = z.re.elementary(Function::Reciprocal)?;
    let slope = z.im.clone() * inverse.clone();
    let share = (R::one() + slope.clone() * slope.clone()).elementary(Function::Reciprocal)?;
    Some(Complex::new(R::one(), -slope).scale(inverse * share))
}

/// Rotates the argument into the right half plane. The rotation depends on the sign of one part, and
/// the real logarithm exists exactly where that sign is certain.
fn log<R: Real>(z: &Complex<R>) -> Option<Complex<R>> {
    if !is_imaginary_part_larger(z) && z.re.elementary(Function::Log).is_some() {
        return log_on_the_right(z);
    }
    let Some(sign) = [R::one(), -R::one()]
        .into_iter()
        .find(|sign| (z.im.clone() * sign.clone()).elementary(Function::Log).is_some())
    else {
        return log_on_the_right(z);
    };
    let (turned, eighths) =
        match !is_imaginary_part_larger(z) && (-z.re.clone()).elementary(Function::Log).is_some() {
            true => (-z.clone(), 4),
            false => (-times_i(z.scale(sign.clone())), 2),
        };
    let one = R::one().with_carried_bits(z.carried_bits());
    let angle = one.elementary(Function::Atan)? * R::from_integer(eighths) * sign;
    Some(log_on_the_right(&turned)? + Complex::new(R::zero(), angle))
}

fn log_on_the_right<R: Real>(z: &Complex<R>) -> Option<Complex<R>> {
    let z = z.clone().with_carried_bits(z.carried_bits());
    let base = z.re.elementary(Function::Log)?;
    let slope = z.im.clone() / z.re.clone();
    let excess = (R::one() + slope.clone() * slope.clone()).elementary(Function::Log)?;
    Some(Complex::new(base + excess / R::from_integer(2), slope.elementary(Function::Atan)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{Interval, Scalar};

    #[test]
    fn each_function_agrees_with_num_complex_in_every_octant() {
        type Z = Complex<f64>;
        type Reference = fn(Z) -> Z;
        let references: [(Function, Reference); 11] = [
            (Function::Exp, Z::exp),
            (Function::Log, Z::ln),
            (Function::Sin, Z::sin),
            (Function::Cos, Z::cos),
            (Function::Tan, Z::tan),
            (Function::Sinh, Z::sinh),
            (Function::Cosh, Z::cosh),
            (Function::Tanh, Z::tanh),
            (Function::Atan, Z::atan),
            (Function::Reciprocal, |z| z.inv()),
            (Function::Power(-2, 3), |z| z.powf(-2.0 / 3.0)),
        ];
        for (function, reference) in references {
            for (radius, step) in [0.4, 2.5].into_iter().flat_map(|r| (0..8).map(move |k| (r, k))) {
                let z = Z::from_polar(radius, 0.3 + 0.79 * f64::from(step));
                let error = z.elementary(function).unwrap() / reference(z) - 1.0;
                assert!(error.norm() < 1e-13, "{function:?} at {z}");
            }
        }
    }

    #[test]
    fn a_rectangle_that_meets_a_cut_has_no_image() {
        let (across, two) = (Interval::new(-1e-9, 1e-9), Interval::from(2.0));
        assert_eq!(Complex::new(-two, across).elementary(Function::Log), None);
        assert_eq!(Complex::new(across, two).elementary(Function::Atan), None);
        assert_eq!(Complex::new(across, across).elementary(Function::Reciprocal), None);
        assert!(Complex::new(two, across).elementary(Function::Log).is_some());
    }
}
