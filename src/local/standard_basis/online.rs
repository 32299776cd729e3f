//! Products of power series whose coefficients become known one at a time.
//!
//! Each product of two blocks is formed as soon as both are known, and the blocks double in length
//! (van der Hoeven's relaxed multiplication). So N terms cost log N full products.

use std::ops::Range;

use crate::linalg::SparseRow;
use crate::runtime::{Gather, is_stopped, work};
use crate::scalar::Scalar;

/// With at least this many non-zero terms in each block, one product of long integers is faster than
/// schoolbook multiplication.
const LONG_BLOCK: usize = 32;

/// About the work for each term of such a product.
const WORK_OF_A_LONG_TERM: usize = 400;

/// Adds the product of two polynomials to the first list, in near-linear time.
pub(crate) type LongProduct<'a, T> = Option<&'a dyn Fn(&mut [T], &[T], &[T])>;

/// A series, indexed from order 1. The entries after the known coefficients hold partial sums of later ones.
#[derive(Clone)]
pub(crate) struct Series<T> {
    coefficients: Vec<T>,
    /// The known coefficients are zero outside this range.
    support: Range<usize>,
}

impl<T: Scalar> Series<T> {
    pub fn zero() -> Self {
        Self { coefficients: Vec::new(), support: 0..0 }
    }

    pub fn stored(&self) -> usize {
        self.coefficients.len()
    }

    /// The order of the first known term.
    pub fn order(&self) -> Option<usize> {
        self.support.clone().next()
    }

    /// `None` if it is zero.
    pub fn coefficient(&self, order: usize) -> Option<&T> {
        self.coefficients.get(order).filter(|value| !value.is_zero())
    }

    /// The known terms that are not zero, by order.
    pub fn terms(&self) -> SparseRow<T> {
        self.support
            .clone()
            .filter_map(|order| Some((order, self.coefficient(order)?.clone())))
            .gather()
    }

    fn sums(&mut self, orders: Range<usize>) -> &mut [T] {
        if self.coefficients.len() < orders.end {
            self.coefficients.resize(orders.end, T::zero());
        }
        &mut self.coefficients[orders]
    }

    pub fn set(&mut self, order: usize, value: T) {
        if !value.is_zero() {
            self.sums(order..order + 1)[0] = value;
        }
    }

    /// Notes that the coefficient of this order is final.
    pub fn settle(&mut self, order: usize) {
        if self.coefficient(order).is_some() {
            self.support = self.order().unwrap_or(order)..order + 1;
        }
    }

    /// The part of a block that is not known to be zero.
    fn clipped(&self, start: usize, length: usize) -> Range<usize> {
        start.max(self.support.start)..(start + length).min(self.support.end)
    }

    /// Adds to `self = a·b/t` the block products that become available once `a` and `b` are known to
    /// this order. That completes the coefficient of this order in `self`.
    #[inline(never)]
    pub fn add_products(&mut self, a: &Self, b: &Self, order: usize, long: LongProduct<T>) {
        let next = order + 1;
        if a.support.is_empty() || b.support.is_empty() || a.support.end + b.support.end < next {
            return;
        }
        let mut length = 1;
        while next.is_multiple_of(length) && 2 * length <= next {
            self.add_block(a, b, [length, next - length], length, long);
            if 2 * length < next {
                self.add_block(a, b, [next - length, length], length, long);
            }
            length *= 2;
        }
    }

    fn add_block(
        &mut self,
        a: &Self,
        b: &Self,
        starts: [usize; 2],
        length: usize,
        long: LongProduct<T>,
    ) {
        let (of_a, of_b) = (a.clipped(starts[0], length), b.clipped(starts[1], length));
        if of_a.is_empty() || of_b.is_empty() {
            return;
        }
        let sums = self.sums(of_a.start + of_b.start - 1..of_a.end + of_b.end - 2);
        let mut blocks = [&a.coefficients[of_a], &b.coefficients[of_b]]
            .map(|block| (block.iter().filter(|value| !value.is_zero()).count(), block));
        if blocks[1].0 < blocks[0].0 {
            blocks.swap(0, 1);
        }
        let [(terms, sparser), (_, other)] = blocks;
        if let Some(product) = long.filter(|_| terms >= LONG_BLOCK) {
            work::charge(WORK_OF_A_LONG_TERM * sums.len());
            return product(sums, sparser, other);
        }
        work::charge_operations::<T>(4 * terms * other.len());
        for (i, factor) in sparser.iter().enumerate().filter(|term| !term.1.is_zero()) {
            if is_stopped(other.len()) {
                return;
            }
            for (sum, value) in sums[i..].iter_mut().zip(other) {
                sum.add_product(factor, value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Residue;

    #[test]
    fn each_coefficient_of_a_product_is_ready_with_those_of_its_factors() {
        let prime = crate::scalar::prime_for(0);
        let long = |sums: &mut [Residue], a: &[Residue], b: &[Residue]| {
            Residue::add_convolution(sums, a, b, prime)
        };
        let value = |t: usize, step: usize| {
            Residue::new(
                if t > 2 && t.is_multiple_of(step) { prime - (t * t) as u64 } else { 0 },
                prime,
            )
        };
        for steps in [[1, 1], [1, 3], [50, 1], [70, 90]] {
            let [mut a, mut b, mut product] = [(); 3].map(|()| Series::zero());
            for t in 1..400 {
                let sum = (0..t)
                    .fold(value(0, 1), |sum, i| sum + value(i, steps[0]) * value(t - i, steps[1]));
                assert_eq!(product.coefficient(t - 1).copied().unwrap_or(value(0, 1)), sum);
                for (factor, step) in [&mut a, &mut b].into_iter().zip(steps) {
                    factor.set(t, value(t, step));
                    factor.settle(t);
                }
                product.add_products(&a, &b, t, Some(&long));
            }
        }
    }
}
