//! Integer relations among numbers that are known to many bits, by lattice reduction.
//!
//! The bits are fed in a few at a time. The basis then stays so well conditioned that each
//! reduction runs in floats, and only its outcome is applied to the long integers.

use dashu_base::BitTest;
use dashu_int::IBig;

use crate::Result;
use crate::runtime::{Control, Gather, work};
use crate::scalar::{
    Number, Precision, Rational, add_multiple, inner, log2_largest, longest, max_magnitude,
    times_power_of_two,
};
use crate::search::thresholds::{DOUBTFUL_LAST_BITS, FED_BITS, LOVASZ, RELATION_GAP_BITS};

/// Small integers, not all zero, that combine the values to zero; `None` if none are found with the values rounded to
/// this many bits of the largest.
pub(super) fn relation(
    values: &[Number],
    bits: usize,
    control: &Control,
) -> Result<Option<Vec<IBig>>> {
    let (count, size) = (values.len(), log2_largest(values).max(-(bits as f64)));
    let scale = Rational::power_of_two(bits as isize - size as isize);
    // Each row holds its integer factors, then the real and the imaginary part of their combination.
    let row = |(i, value): (usize, &Number)| {
        let parts = value.ranges().map(|part| (&part.midpoint() * &scale).0.round());
        (0..count).map(|j| IBig::from(u8::from(i == j))).chain(parts).gather()
    };
    let mut rows: Vec<Vec<IBig>> = values.iter().enumerate().map(row).gather();
    for hidden in (DOUBTFUL_LAST_BITS + RELATION_GAP_BITS..bits).rev().step_by(FED_BITS) {
        for pass in 1.. {
            control.check_time()?;
            let Reduction { change, is_finished } = reduced(in_floats(&rows, hidden));
            rows = change.iter().map(|factors| combination(factors, &rows)).gather();
            work::charge(OPERATIONS_PER_PRODUCT * count.pow(3));
            match (is_finished, pass < PASSES_FOR_EACH_ROW * count) {
                (true, _) => break,
                (false, true) => {}
                (false, false) => return Ok(None),
            }
        }
        // A chance combination is as large as its factors, in units of the bits that are not yet fed in. A true
        // relation leaves only the errors of the values. One that leaves more holds for nearby numbers, not for these.
        let is_relation = |row: &&Vec<IBig>| {
            let (factors, sum) = row.split_at(count);
            longest(sum) <= longest(factors) + DOUBTFUL_LAST_BITS
        };
        if let Some(row) = rows.iter().find(is_relation) {
            return Ok(Some(row[..count].to_vec()));
        }
    }
    Ok(None)
}

/// Limits the passes. A relation that nearly holds needs factors too long for floats, and a pass finds 50 bits of them.
const PASSES_FOR_EACH_ROW: usize = 16;

/// What one product with a long integer costs, with its share of the reduction in floats.
const OPERATIONS_PER_PRODUCT: usize = 100;

/// The rows without this many last bits of their combinations, at a scale that floats hold.
fn in_floats(rows: &[Vec<IBig>], hidden: usize) -> Vec<Vec<f64>> {
    let count = rows.len();
    let size = rows.iter().map(|row| longest(&row[..count])).max().unwrap_or(0);
    let entry = |(j, value): (usize, &IBig)| {
        let cut = value.bit_len().saturating_sub(u64::BITS as usize);
        let exponent = cut as i64 - (size + if j < count { 0 } else { hidden }) as i64;
        times_power_of_two((value >> cut).to_f64().value(), exponent)
    };
    rows.iter().map(|row| row.iter().enumerate().map(entry).gather()).gather()
}

fn combination(factors: &[f64], rows: &[Vec<IBig>]) -> Vec<IBig> {
    let mut sums = vec![IBig::ZERO; rows[0].len()];
    for (&factor, row) in factors.iter().zip(rows).filter(|pair| *pair.0 != 0.0) {
        let factor = Rational::from_f64(factor).0.trunc();
        for (sum, value) in sums.iter_mut().zip(row) {
            *sum += value * &factor;
        }
    }
    sums
}

/// Integer combinations of some rows, which span the same lattice.
struct Reduction {
    change: Vec<Vec<f64>>,
    /// Whether the reduction is complete. If not, floats could not hold the next step, and the rows
    /// must be rounded afresh.
    is_finished: bool,
}

/// The part of a row that is orthogonal to the earlier ones.
struct Orthogonal {
    part: Vec<f64>,
    square: f64,
    /// The row's Gram–Schmidt coefficients along the earlier parts.
    shares: Vec<f64>,
}

impl Orthogonal {
    fn new(row: &[f64], earlier: &[Self]) -> Self {
        /// An inner product that is this small relative to its terms is a rounding error.
        const NOISE: f64 = 1e-13;
        let (mut part, mut shares) = (row.to_vec(), Vec::with_capacity(earlier.len()));
        for other in earlier {
            let (mut product, mut size) = (0.0, 0.0);
            for (j, along) in other.part.iter().enumerate() {
                product += part[j] * along;
                size += (row[j] * along).abs();
            }
            add_multiple(&mut part, &(-product / other.square), &other.part);
            shares.push(if product.abs() > NOISE * size { product / other.square } else { 0.0 });
        }
        Self { square: inner(&part, &part), part, shares }
    }
}

/// A reduced basis of the lattice of these rows, as far as floats can find one.
pub(super) fn reduced_combinations(rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let combination = |factors: &Vec<f64>| {
        let mut sum = vec![0.0; rows[0].len()];
        factors.iter().zip(&rows).for_each(|(factor, row)| add_multiple(&mut sum, factor, row));
        sum
    };
    reduced(rows.clone()).change.iter().map(combination).gather()
}

/// The algorithm of Lenstra, Lenstra and Lovász.
fn reduced(mut rows: Vec<Vec<f64>>) -> Reduction {
    let count = rows.len();
    let mut change: Vec<Vec<f64>> =
        (0..count).map(|i| (0..count).map(|j| f64::from(i == j)).gather()).gather();
    let (mut done, mut is_changed) = (Vec::<Orthogonal>::new(), false);
    // Each swap uses up a fixed fraction of the bits that were fed in, so more steps than these mean a cycle.
    for _ in 0..100 * FED_BITS * count * count {
        let k = done.len();
        let Some(row) = rows.get(k) else { return Reduction { change, is_finished: true } };
        let mut current = Orthogonal::new(row, &done);
        for j in (0..k).rev() {
            let factor = -current.shares[j].round();
            if factor == 0.0 || !factor.is_finite() {
                continue;
            }
            let size = factor.abs() * max_magnitude(&change[j]) + max_magnitude(&change[k]);
            let is_too_large = size >= 1.0 / f64::EPSILON;
            // The first step is exact however large, since it adds to zeros.
            if !is_too_large || !is_changed {
                for matrix in [&mut rows, &mut change] {
                    let (before, rest) = matrix.split_at_mut(k);
                    add_multiple(&mut rest[0], &factor, &before[j]);
                }
            }
            if is_too_large {
                return Reduction { change, is_finished: false };
            }
            add_multiple(&mut current.shares, &factor, &done[j].shares);
            (current.shares[j], is_changed) = (current.shares[j] + factor, true);
        }
        if k > 0 && current.square < (LOVASZ - current.shares[k - 1].powi(2)) * done[k - 1].square {
            rows.swap(k - 1, k);
            change.swap(k - 1, k);
            done.pop();
        } else {
            done.push(current);
        }
    }
    Reduction { change, is_finished: false }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Limits;

    fn relation_of(texts: &[&str]) -> Option<Vec<i64>> {
        let values: Vec<Number> = texts.iter().map(|text| text.parse().unwrap()).collect();
        let found = relation(&values, 400, &Control::new(&Limits::default())).unwrap()?;
        Some(found.iter().map(|x| i64::try_from(x * found[0].signum()).unwrap()).collect())
    }

    #[test]
    fn a_relation_that_nearly_holds_does_not_hide_the_true_one() {
        let values = ["sqrt(2) + 1e-30", "sqrt(2)", "1"].map(|text| text.parse().unwrap());
        let found = relation(&values, 600, &Control::new(&Limits::default())).unwrap().unwrap();
        assert_eq!(&found[0] / &found[2], -IBig::from(10).pow(30));
    }

    #[test]
    fn a_planted_relation_is_found_and_no_other() {
        let sum = "(123456789012*sqrt(2) - 987654321*i*sqrt(3))/7";
        let found = relation_of(&[sum, "sqrt(2)", "1", "sqrt(-3)"]);
        assert_eq!(found, Some(vec![7, -123456789012, 0, 987654321]));
        assert_eq!(relation_of(&["1", "sqrt(2)", "sqrt(3)", "i"]), None);
        assert_eq!(relation_of(&["sqrt(2)", "2*sqrt(2) + 1e-20"]), None);
    }
}
