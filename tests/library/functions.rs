//! Each enclosure of an elementary function against dashu's value at far more bits.

use dashu_float::{Context, FBig, round::mode::HalfEven};
use multizero::Number;
use multizero::scalar::{
    Ball, Complex, DoubleDouble, Enclosure, Float, Function, Function::*, Interval, Precision,
    Scalar,
};

use crate::support::*;

type Big = FBig<HalfEven>;

const FUNCTIONS: [Function; 13] = [
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Reciprocal,
    Power(1, 2),
    Power(-1, 3),
    Power(7, 10),
];
const BITS: usize = 1024;

fn big(x: f64) -> Big {
    Big::try_from(x).unwrap().with_precision(BITS).value()
}

fn number(x: &Big) -> Number {
    format!("{}*2^({})", x.repr().significand(), x.repr().exponent()).parse().unwrap()
}

fn real_reference(function: Function, x: &Big) -> Big {
    match function {
        Exp => x.exp(),
        Log => x.ln(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Atan => x.atan(),
        Power(p, q) => x.powf(&(big(p.into()) / big(q.into()))),
        _ => big(1.0) / x,
    }
}

/// By exponentials and `atan2`, which the library's formulas do not use.
fn complex_reference(function: Function, [x, y]: [Big; 2]) -> [Big; 2] {
    let over = |[a, b]: [Big; 2], [c, d]: [Big; 2]| {
        let size = &c * &c + &d * &d;
        [(&a * &c + &b * &d) / &size, (b * c - a * d) / size]
    };
    let of = |function, x: &Big, y: &Big| complex_reference(function, [x.clone(), y.clone()]);
    let mean = |sign: f64| {
        let ([a, b], [c, d]) = (of(Exp, &x, &y), of(Exp, &-&x, &-&y));
        [(a + c * big(sign)) / big(2.0), (b + d * big(sign)) / big(2.0)]
    };
    match function {
        Exp => [x.exp() * y.cos(), x.exp() * y.sin()],
        Log => {
            let angle = Context::<HalfEven>::new(BITS).atan2(y.repr(), x.repr(), None);
            [(&x * &x + &y * &y).ln() / big(2.0), angle.unwrap().value()]
        }
        Sinh => mean(-1.0),
        Cosh => mean(1.0),
        Tanh => over(mean(-1.0), mean(1.0)),
        Sin => over(of(Sinh, &-y, &x), [big(0.0), big(1.0)]),
        Cos => of(Cosh, &-y, &x),
        Tan => over(of(Sin, &x, &y), of(Cos, &x, &y)),
        Atan => {
            let ([a, b], [c, d]) = (of(Log, &(big(1.0) + &y), &-&x), of(Log, &(big(1.0) - y), &x));
            [(d - b) / big(2.0), (a - c) / big(2.0)]
        }
        Power(p, q) => {
            complex_reference(Exp, of(Log, &x, &y).map(|part| part * big(p.into()) / big(q.into())))
        }
        _ => over([big(1.0), big(0.0)], [x, y]),
    }
}

fn float(random: &mut Random, exponents: [i64; 2]) -> f64 {
    let mantissa = random.between(1 << 52, (1 << 53) - 1) as f64 / (1u64 << 52) as f64;
    mantissa * (random.between(exponents[0], exponents[1]) as f64).exp2()
}

/// The enclosure holds the truth, and loses no more than a few bits of this size.
fn assert_encloses<E: Enclosure>(function: Function, x: &Number, truth: &Number, size: f64) {
    let image = E::from_number(x).unwrap().elementary(function);
    let hull = image.and_then(|image| image.hull());
    let case = format!("{function:?} at {x:.20} in {}", std::any::type_name::<E>());
    let hull = hull.unwrap_or_else(|| panic!("{case} has no value"));
    assert!(hull.contains(truth), "{case}");
    let width = (&hull - truth).log2_magnitude();
    assert!(width <= (size + 13.0 - E::significand_bits() as f64).max(-1000.0), "{case}: {width}");
}

fn assert_rounds<T: Precision>(function: Function, x: &Number, truth: &Number) {
    let value = T::from_number(x).unwrap().elementary(function).unwrap().to_number().unwrap();
    let allowed = truth.log2_magnitude() + 12.0 - T::significand_bits() as f64;
    assert!((&value - truth).log2_magnitude() <= allowed.max(-950.0), "{function:?} at {x:.20}");
}

#[test]
fn real_values_are_enclosed_from_tiny_to_huge() {
    let mut random = Random(14);
    for function in FUNCTIONS {
        let largest = if matches!(function, Exp | Sinh | Cosh | Tanh) { 8 } else { 990 };
        let sizes =
            [[-300, -60], [-60, -5], [-4, 1], [-4, 1], [1, 8], [8, largest.min(60)], [8, largest]];
        let beside_zeros =
            [std::f64::consts::PI, std::f64::consts::FRAC_PI_2, 1.0 + 1e-15, 1.0 - 1e-16];
        for size in sizes.map(|sizes| float(&mut random, sizes)).into_iter().chain(beside_zeros) {
            let x = if matches!(function, Log | Power(..)) || random.index(2) == 0 {
                size
            } else {
                -size
            };
            let (truth, x) = (number(&real_reference(function, &big(x))), Number::from(x));
            let size = truth.log2_magnitude();
            assert_encloses::<Interval>(function, &x, &truth, size);
            assert_encloses::<Ball<DoubleDouble>>(function, &x, &truth, size + 20.0);
            assert_encloses::<Ball<Float<300>>>(function, &x, &truth, size + 20.0);
            assert_rounds::<f64>(function, &x, &truth);
            assert_rounds::<DoubleDouble>(function, &x, &truth);
        }
    }
}

#[test]
fn complex_values_are_enclosed_beside_the_cuts_too() {
    let mut random = Random(15);
    for function in FUNCTIONS {
        let far = if matches!(function, Log | Atan | Reciprocal | Power(..)) {
            [20, 200]
        } else {
            [3, 6]
        };
        for sizes in
            [[[-3, 2]; 2], [[0, 2], [-200, -20]], [[-200, -20], [1, 2]], [[-90, -30]; 2], [far; 2]]
        {
            for signs in [[-1.0, 1.0], [[1.0, -1.0][random.index(2)], -1.0]] {
                let parts = [0, 1].map(|k| signs[k] * float(&mut random, sizes[k]));
                let [re, im] = complex_reference(function, parts.map(big)).each_ref().map(number);
                let (z, truth) =
                    (Number::complex(parts[0].into(), parts[1].into()), Number::complex(re, im));
                // A logarithm is right to so many places, and passes its error on.
                let size = truth.log2_magnitude().max(if function == Atan { 0.0 } else { -1e9 });
                assert_encloses::<Complex<Interval>>(function, &z, &truth, size);
                assert_encloses::<Complex<Ball<DoubleDouble>>>(function, &z, &truth, size);
                assert_encloses::<Complex<Ball<Float<200>>>>(function, &z, &truth, size);
            }
        }
    }
}

#[test]
fn a_wide_interval_holds_the_value_at_each_member() {
    let mut random = Random(16);
    for (function, _) in FUNCTIONS.into_iter().flat_map(|f| (0..40).map(move |k| (f, k))) {
        let lo = float(&mut random, [-3, 3]) * [1.0, -1.0][random.index(2)];
        let x = Interval::new(lo, lo + float(&mut random, [-6, 2]));
        let ball = Ball::<DoubleDouble>::from_number(&x.into()).unwrap();
        let images = [
            x.elementary(function).map(Number::from),
            ball.elementary(function).and_then(|b| b.hull()),
        ];
        for step in 0..=16 {
            let member = (x.lo() + (x.hi() - x.lo()) * f64::from(step) / 16.0).min(x.hi());
            let value = DoubleDouble::from(member).elementary(function).and_then(|v| v.to_number());
            for image in images.iter().flatten() {
                // The member's own value is only a float.
                let value = value.clone().unwrap();
                let near = [-1, 1]
                    .map(|sign| &value * &(fraction(sign, 1) * power_of_ten(-28) + 1.into()));
                assert!(
                    near.iter().any(|near| image.contains(near)),
                    "{function:?} on {x} at {member}"
                );
            }
        }
    }
}

#[test]
fn values_past_the_range_of_floats_are_still_enclosed() {
    let of = |function, x: f64| Interval::from(x).elementary(function);
    assert_eq!(
        of(Exp, -1e300).map(|image| (image.lo() <= 0.0, image.hi() > 0.0)),
        Some((true, true))
    );
    assert_eq!(of(Exp, 800.0).unwrap().hi(), f64::INFINITY);
    assert!(of(Tanh, 1e300).is_some_and(|image| image.lo() < 1.0 && image.hi() >= 1.0));
    assert!(of(Sin, 5e-324).is_some_and(|image| image.lo() < 5e-324 && image.hi() >= 5e-324));
    assert_eq!(of(Exp, 1e300), None);
    let truth = number(&big(5000.0).exp());
    assert_encloses::<Ball<Float<200>>>(Exp, &5000.into(), &truth, truth.log2_magnitude());
}
