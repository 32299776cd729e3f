//! The laws of scalars and enclosures, tested against exact fractions.

use super::{Samples, require};
use crate::Result;
use crate::scalar::{Enclosure, Number, Precision, Scalar, convert, exact_values};

const NAMES: [&str; 7] =
    ["sum", "difference", "product", "quotient", "negation", "conjugate", "add_product"];

fn operations<T: Scalar>(a: &T, b: &T) -> [T; 7] {
    let (mut fused, copies) = (a.clone(), || (a.clone(), b.clone()));
    fused.add_product(a, b);
    let [sum, difference, product, quotient] =
        [T::add, T::sub, T::mul, T::div].map(|operation| operation(copies().0, copies().1));
    [sum, difference, product, quotient, -a.clone(), a.conjugate(), fused]
}

/// Tests that each operation of `T` is right to a few times its epsilon, and then its enclosure type.
///
/// # Errors
/// [`Error::Invalid`](crate::Error::Invalid) with the first operation that is not.
pub fn check_scalar<T: Precision>() -> Result<()> {
    let mut samples = Samples::new::<T>();
    let is_near = |value: &Number, exact: &Number, size: f64| {
        // In logarithms, since a long scalar's error is below the range of `f64`.
        let allowed = (8.0 * T::EPSILON).log2().min(5.0 - T::significand_bits() as f64);
        (value - exact).log2_magnitude() <= allowed + size.log2()
    };
    require(T::zero().is_zero() && !T::one().is_zero(), || "zero and one".into())?;
    require(
        T::from_f64(-0.375).real_f64() == -0.375 && T::from_integer(-3) == T::from_f64(-3.0),
        || "small constants".into(),
    )?;
    for _ in 0..200 {
        let inputs = [samples.fraction(), samples.fraction()];
        let rounded = convert::<T>(&inputs)?;
        let exact = exact_values(&rounded)?;
        require(is_near(&exact[0], &inputs[0], inputs[0].magnitude()), || {
            format!("rounding {}", inputs[0])
        })?;
        require((rounded[0].magnitude() / inputs[0].magnitude() - 1.0).abs() < 1e-3, || {
            format!("the magnitude of {}", inputs[0])
        })?;
        let results = exact_values(&operations(&rounded[0], &rounded[1]))?;
        for ((name, value), truth) in
            NAMES.iter().zip(&results).zip(operations(&exact[0], &exact[1]))
        {
            let size =
                truth.magnitude() + if *name == "add_product" { exact[0].magnitude() } else { 0.0 };
            require(is_near(value, &truth, size), || {
                format!("the {name} of {} and {}", exact[0], exact[1])
            })?;
        }
    }
    check_enclosure::<T::Enclosure>()
}

/// Tests that each operation of `E` holds the exact results, and is not needlessly wide.
///
/// # Errors
/// [`Error::Invalid`](crate::Error::Invalid) with the first operation that does not.
pub fn check_enclosure<E: Enclosure>() -> Result<()> {
    let mut samples = Samples::new::<E>();
    let holds = |set: &E, value: &Number| set.hull().is_some_and(|hull| hull.contains(value));
    for _ in 0..200 {
        let inputs = [samples.fraction(), samples.fraction()];
        let sets = convert::<E>(&inputs)?;
        // The corner of a wide operand must be held too.
        let radius = inputs[0].magnitude() / 8.0;
        let corner = &inputs[0] + &Number::from_float(radius).unwrap_or_else(|| 0.into());
        let wide = sets[0].clone() + E::symmetric(radius);
        for (a, member) in [(&sets[0], &inputs[0]), (&wide, &corner)] {
            let results = operations(a, &sets[1]).into_iter().chain(operations(&sets[1], a));
            let truths =
                operations(member, &inputs[1]).into_iter().chain(operations(&inputs[1], member));
            for ((name, set), truth) in NAMES.iter().cycle().zip(results).zip(truths) {
                let is_bounded = set.upper_bound() >= truth.magnitude() * (1.0 - 1e-12);
                require(holds(&set, &truth) && is_bounded, || {
                    format!("the enclosure of the {name} of {member} and {}", inputs[1])
                })?;
            }
        }
        let width =
            (sets[0].clone() * sets[1].clone()).hull().map_or(f64::INFINITY, |hull| hull.spread());
        let allowed = 100.0 * E::EPSILON * inputs[0].magnitude() * inputs[1].magnitude() + 1e-250;
        require(width <= allowed, || {
            format!("the width of the product of {} and {}", inputs[0], inputs[1])
        })?;
        require(
            sets[0].is_interior_to(&wide)
                && !wide.is_interior_to(&sets[0])
                && !wide.is_interior_to(&wide),
            || "interiors".into(),
        )?;
    }
    for divisor in [E::zero(), E::symmetric(1.0)] {
        let quotient = E::one() / divisor;
        require(
            quotient.upper_bound() == f64::INFINITY
                && !quotient.is_interior_to(&E::symmetric(1e300)),
            || "division by zero".into(),
        )?;
    }
    Ok(())
}
