//! Whether a root whose initial forms have no common zero has another near a rough point.
//!
//! Close to such a root, another can lie only in a direction in which all initial forms nearly vanish. The Gauss–Newton
//! method looks for one, from the direction of the point. That is a local search, so it misses a root far to the side.

use num_traits::Zero;

use crate::linalg::{Dense, Matrix};
use crate::local::Equation;
use crate::local::standard_basis::local_equations::initial_form;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{
    Complex, Number, Scalar, inner, log2_largest, max_magnitude, times_power_of_two,
};
use crate::system::{Monomial, Polynomial};

type Value = Complex<f64>;

/// At a multiple zero of the forms each step divides their values by about e, so this many reach the rounding errors.
const STEPS: usize = 40;

/// The forms must stay this many times above the later terms, for the steps may end short of a minimum.
const MARGIN: f64 = 32.0;

/// A smaller value of a form whose coefficients are about 1 may be a rounding error.
const LEAST_VALUE: f64 = 1e-12;

/// Whether the initial forms outweigh the later terms up to the radius 2^`log2_radius`, in the direction of the `offsets`
/// and wherever a descent from there leads. The equations are in the offsets from the root.
pub(super) fn forms_dominate(
    backend: Dense<Value>,
    rows: &[Equation<Number>],
    offsets: &[Number],
    log2_radius: isize,
) -> bool {
    let scaled = |row| Scaled::new(row, log2_radius as f64);
    let (Some(rows), Some(mut direction)) =
        (rows.iter().map(scaled).gather::<Option<Vec<_>>>(), near_one(offsets))
    else {
        return false;
    };
    let (n, later) = (offsets.len(), rows.iter().map(|row| row.later_terms).fold(0.0, f64::max));
    let gradient = |row: &Scaled| (0..n).map(|k| row.form.derivative(k)).gather();
    let gradients: Vec<Vec<Polynomial<Value>>> = rows.iter().map(gradient).gather();
    let terms: usize = rows.iter().map(|row| row.form.terms().len()).sum();
    (0..STEPS).all(|_| {
        // The largest coordinate is 1, so no monomial is larger.
        let largest = max_magnitude(&direction);
        direction.iter_mut().for_each(|x| *x /= largest);
        let values: Vec<Value> = rows.iter().map(|row| row.form.evaluate(&direction)).gather();
        let size = max_magnitude(&values);
        // The last row keeps the step at right angles to the direction.
        let entry = |e: usize, k: usize| match gradients.get(e) {
            Some(gradient) => gradient[k].evaluate(&direction),
            None => direction[k].conj(),
        };
        let jacobian = Matrix::from_fn(rows.len() + 1, n, entry);
        let across = across(&jacobian, &direction);
        let right =
            Matrix::from_fn(rows.len() + 1, 1, |e, _| values.get(e).copied().unwrap_or_default());
        let step = backend.least_squares(&across, &right);
        direction.iter_mut().zip(step.as_slice()).for_each(|(x, change)| *x -= change);
        size.is_finite() && size > LEAST_VALUE.max(MARGIN * later) && !is_stopped(n * n * terms)
    })
}

/// The matrix with the component along the direction taken out of every row but the last.
fn across(matrix: &Matrix<Value>, direction: &[Value]) -> Matrix<Value> {
    let conjugate: Vec<Value> = direction.iter().map(Value::conj).gather();
    let square = inner(direction, direction);
    Matrix::from_fn(matrix.rows(), matrix.columns(), |e, k| {
        let is_last = e + 1 == matrix.rows();
        let along = if is_last { Value::zero() } else { inner(&conjugate, matrix.row(e)) / square };
        matrix[(e, k)] - along * conjugate[k]
    })
}

/// An equation, divided so that the largest coefficient of its initial form is about 1.
struct Scaled {
    form: Polynomial<Value>,
    /// A bound on the later terms within the radius, relative to a monomial of the form.
    later_terms: f64,
}

impl Scaled {
    fn new(row: &Equation<Number>, log2_radius: f64) -> Option<Self> {
        let (form, order) = (initial_form(row), row[0].0.degree());
        let coefficients: Vec<Number> = form.iter().map(|term| term.1.clone()).gather();
        let unit = log2_largest(&coefficients);
        let size = |(monomial, value): &(&Monomial, Number)| {
            (value.log2_magnitude() - unit + (monomial.degree() - order) as f64 * log2_radius)
                .exp2()
        };
        let later_terms = row[form.len()..].iter().map(size).sum();
        Some(Self {
            form: form.iter().map(|term| term.0.clone()).zip(near_one(&coefficients)?).collect(),
            later_terms,
        })
    }
}

/// The numbers in floats, times a power of two that brings the largest near 1; `None` if they are out of range.
fn near_one(numbers: &[Number]) -> Option<Vec<Value>> {
    let unit = Some(log2_largest(numbers)).filter(|unit| unit.is_finite())?;
    numbers.iter().map(|x| Some(times_power_of_two(Value::from_number(x)?, -unit as i64))).gather()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Builtin;
    use crate::system::System;

    fn dominate(text: &str, offsets: &[f64]) -> bool {
        let system: System = text.parse().unwrap();
        let rows =
            system.equations().iter().map(|f| f.terms().map(|(m, c)| (m, c.clone())).collect());
        let log2_radius = (4.0 * max_magnitude(offsets)).log2() as isize;
        forms_dominate(
            Dense::of::<Builtin>(),
            &Vec::from_iter(rows),
            &system.coordinates(offsets).unwrap(),
            log2_radius,
        )
    }

    #[test]
    fn a_root_beside_the_point_is_noticed() {
        assert!(dominate(
            "x^3 + y^3 - z^4; x*y^2 + z^3; y^3 - 2*x*z^2 + x^4",
            &[1e-9, -2e-9, 1e-9]
        ));
        // The other roots are (10⁻⁹, 0), (10⁻¹³, 10⁻¹²), and one near (10⁻⁹, 10⁻⁹).
        assert!(!dominate("x^8*(x - 1/10^9); y^8", &[8e-10, 2e-10]));
        assert!(!dominate("x^12 - y^13; (y - 10*x)^5", &[2e-13, 8e-13]));
        assert!(!dominate(
            "(x - y)*(x + 2*y); (x - y)*(3*x + y) + x^2/10^9 - y^3",
            &[1.2e-9, 8e-10]
        ));
    }
}
