//! The common eigenvalues of commuting complex matrices, by shifted QR steps.

use super::Matrix;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Complex, DoubleDouble, Inexact, Precision, Scalar, max_magnitude};

type Value = Complex<DoubleDouble>;

/// Shifted steps converge quadratically, so an eigenvalue that needs more steps than this is not converging.
const STEPS_PER_EIGENVALUE: usize = 60;
/// After this many steps without convergence, one step uses an exceptional shift to break a cycle.
const STEPS_PER_EXCEPTIONAL_SHIFT: usize = 10;

/// For each eigenvalue of `pencil`, the eigenvalues of `others` on its eigenvector. All must commute, and `pencil` must
/// have no multiple eigenvalue. Where the steps do not converge, the values are inaccurate.
pub(crate) fn common_eigenvalues(
    pencil: Matrix<Value>,
    others: &[Matrix<Value>],
) -> Vec<Vec<Value>> {
    let size = pencil.rows();
    let mut schur = Schur { matrix: pencil, vectors: Matrix::identity(size) };
    schur.make_hessenberg();
    schur.make_triangular();
    // The other matrices are also triangular in the Schur basis of `pencil`.
    let images: Vec<_> = others.iter().map(|other| other.times(&schur.vectors)).gather();
    let diagonal = |image: &Matrix<Value>, j: usize| {
        let term = |i: usize| schur.vectors[(i, j)].conj() * image[(i, j)];
        (0..size).map(term).fold(Value::from_integer(0), |sum, term| sum + term)
    };
    (0..size).map(|j| images.iter().map(|image| diagonal(image, j)).gather()).gather()
}

/// A matrix in the orthonormal basis of some vectors.
struct Schur {
    matrix: Matrix<Value>,
    vectors: Matrix<Value>,
}

impl Schur {
    /// Rotates the vectors `i` and `i + 1` so that the second coordinate of `(a, b)` becomes zero.
    fn rotate(&mut self, i: usize, a: Value, b: Value) {
        let length = Value::from(a.norm_sqr() + b.norm_sqr()).real_sqrt().re;
        if b.magnitude() == 0.0 || !length.real_f64().is_normal() || is_stopped(self.matrix.rows())
        {
            return;
        }
        let (c, s) = (a.unscale(length), b.unscale(length));
        let (upper, lower) = self.matrix.row_pair(i, i + 1);
        for (x, y) in upper.iter_mut().zip(lower) {
            (*x, *y) = (c.conj() * *x + s.conj() * *y, c * *y - s * *x);
        }
        for matrix in [&mut self.matrix, &mut self.vectors] {
            for row in 0..matrix.rows() {
                let (x, y) = (matrix[(row, i)], matrix[(row, i + 1)]);
                (matrix[(row, i)], matrix[(row, i + 1)]) =
                    (x * c + y * s, y * c.conj() - x * s.conj());
            }
        }
    }

    fn make_hessenberg(&mut self) {
        for j in 0..self.matrix.rows() {
            for i in (j + 1..self.matrix.rows() - 1).rev() {
                self.rotate(i, self.matrix[(i, j)], self.matrix[(i + 1, j)]);
            }
        }
    }

    fn make_triangular(&mut self) {
        let roundings = (self.matrix.rows() * self.matrix.rows()) as f64;
        let negligible = roundings * Value::EPSILON * max_magnitude(self.matrix.as_slice());
        for last in (1..self.matrix.rows()).rev() {
            for step in 1..=STEPS_PER_EIGENVALUE {
                let is_split = |&i: &usize| self.matrix[(i, i - 1)].magnitude() <= negligible;
                let first = (1..=last).rev().find(is_split).unwrap_or(0);
                if first == last {
                    break;
                }
                let shift = self.shift(last, step);
                let a = &self.matrix;
                self.rotate(first, a[(first, first)] - shift, a[(first + 1, first)]);
                for i in first + 1..last {
                    self.rotate(i, self.matrix[(i, i - 1)], self.matrix[(i + 1, i - 1)]);
                }
            }
        }
    }

    /// Wilkinson's shift: the eigenvalue of the last 2×2 block that is nearer to its corner.
    fn shift(&self, last: usize, step: usize) -> Value {
        let rough = |z: Value| Complex::new(z.re.real_f64(), z.im.real_f64());
        let a = |i: usize, j: usize| self.matrix[(last - i, last - j)];
        let (half_gap, coupling) = (rough(a(1, 1) - a(0, 0)) / 2.0, rough(a(0, 1) * a(1, 0)));
        let root = (half_gap * half_gap + coupling).sqrt();
        let [plus, minus] = [half_gap + root, half_gap - root];
        let larger = if plus.norm() > minus.norm() { plus } else { minus };
        let change = match step.is_multiple_of(STEPS_PER_EXCEPTIONAL_SHIFT) || larger.norm() == 0.0
        {
            true => rough(a(0, 1)) * Complex::new(0.6, 0.5),
            false => -coupling / larger,
        };
        a(0, 0) + Value::new(change.re.into(), change.im.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cyclic_shift_and_its_square_have_the_roots_of_unity() {
        let shift = Matrix::from_fn(5, 5, |i, j| Value::from_integer(((j + 1) % 5 == i).into()));
        let pairs = common_eigenvalues(shift.clone(), &[shift.clone(), shift.times(&shift)]);
        let mut sum = Value::from_integer(0);
        for pair in pairs {
            assert!((pair[0].powu(5) - Value::from_integer(1)).magnitude() < 1e-28);
            assert!((pair[0] * pair[0] - pair[1]).magnitude() < 1e-28);
            sum += pair[0];
        }
        assert!(sum.magnitude() < 1e-28);
    }
}
