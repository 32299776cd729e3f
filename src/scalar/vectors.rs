//! The loops over vectors in which the algorithms spend their time.
//!
//! They index slices of one length, so that they are vectorised however little the optimiser inlines.

use super::{Scalar, max_magnitude};
use crate::runtime::Gather;

/// `target += factor * source`, entry by entry.
#[inline(never)]
pub(crate) fn add_multiple<T: Scalar>(target: &mut [T], factor: &T, source: &[T]) {
    let length = target.len().min(source.len());
    let (target, source) = (&mut target[..length], &source[..length]);
    for i in 0..length {
        target[i].add_product(factor, &source[i]);
    }
}

/// Adds multiples of vectors to one target. Four of them share a pass, which saves most of the memory traffic.
#[must_use = "the last terms are added by `finish`"]
pub(crate) struct Combination<'a, T> {
    target: &'a mut [T],
    waiting: [(T, &'a [T]); 4],
    count: usize,
}

impl<'a, T: Scalar> Combination<'a, T> {
    #[inline]
    pub fn new(target: &'a mut [T]) -> Self {
        let none = || (T::zero(), &[][..]);
        Self { target, waiting: [none(), none(), none(), none()], count: 0 }
    }

    /// The source must be as long as the target.
    #[inline]
    pub fn add(&mut self, factor: T, source: &'a [T]) {
        self.waiting[self.count] = (factor, source);
        self.count = (self.count + 1) % 4;
        if self.count == 0 {
            add_four_multiples(self.target, &self.waiting);
        }
    }

    #[inline]
    pub fn finish(self) {
        for (factor, source) in &self.waiting[..self.count] {
            add_multiple(self.target, factor, source);
        }
    }
}

#[inline(never)]
fn add_four_multiples<T: Scalar>(
    target: &mut [T],
    [(a, w), (b, x), (c, y), (d, z)]: &[(T, &[T]); 4],
) {
    let length = target.len();
    let (w, x, y, z) = (&w[..length], &x[..length], &y[..length], &z[..length]);
    for i in 0..length {
        let sum = &mut target[i];
        sum.add_product(a, &w[i]);
        sum.add_product(b, &x[i]);
        sum.add_product(c, &y[i]);
        sum.add_product(d, &z[i]);
    }
}

/// `Σ conj(a)·b`, in four sums so that additions overlap.
#[inline(never)]
pub(crate) fn inner<T: Scalar>(a: &[T], b: &[T]) -> T {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [T::zero(), T::zero(), T::zero(), T::zero()];
    for i in 0..a.len() {
        for j in 0..4 {
            sums[j].add_product(&a[i][j].conjugate(), &b[i][j]);
        }
    }
    for j in 0..a_rest.len() {
        sums[j].add_product(&a_rest[j].conjugate(), &b_rest[j]);
    }
    let [first, second, third, fourth] = sums;
    (first + second) + (third + fourth)
}

#[inline(never)]
pub(crate) fn difference<T: Scalar>(a: &[T], b: &[T]) -> Vec<T> {
    (0..a.len().min(b.len())).map(|i| a[i].clone() - b[i].clone()).gather()
}

/// In the maximum norm.
#[inline(never)]
pub(crate) fn distance<T: Scalar>(a: &[T], b: &[T]) -> f64 {
    max_magnitude(&difference(a, b))
}
