//! Integer relations among numbers that are known to many bits, by lattice reduction.
//!
//! The bits are fed in a few at a time. The basis then stays so well conditioned that each
//! reduction runs in floats, and only its outcome is applied to the long integers.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::thresholds::{FED_BITS, LOVASZ, RELATION_GAP_BITS};
use crate::Result;
use crate::control::Control;
use crate::gather::Gather;
use crate::scalar::{Number, Rational, add_multiple, log2_largest, times_power_of_two, work};

/// Small integers, not all zero, that combine the values to zero; `None` if these bits of the
/// largest value show none.
pub(super) fn relation(
    values: &[Number],
    bits: usize,
    control: &Control,
) -> Result<Option<Vec<IBig>>> {
    let (count, size) = (values.len(), log2_largest(values).max(-(bits as f64)));
    let scale = Rational::power_of_two(bits as isize - size as isize);
    // Each row holds its factors, then the real and the imaginary part of their combination.
    let row = |(i, value): (usize, &Number)| {
        let parts = value.ranges().map(|part| (&part.midpoint() * &scale).0.round());
        (0..count).map(|j| IBig::from(u8::from(i == j))).chain(parts).gather()
    };
    let mut rows: Vec<Vec<IBig>> = values.iter().enumerate().map(row).gather();
    for hidden in (RELATION_GAP_BITS..bits).rev().step_by(FED_BITS) {
        control.check_time()?;
        let Some(change) = reduced(in_floats(&rows, hidden)) else { return Ok(None) };
        rows = change.iter().map(|factors| combination(factors, &rows)).gather();
        work::charge(OPERATIONS_PER_PRODUCT * count.pow(3));
        // By chance a combination is as large as its factors, counted in the bits that are still hidden.
        let is_relation = |row: &&Vec<IBig>| {
            let (factors, sum) = row.split_at(count);
            longest(sum) + RELATION_GAP_BITS <= longest(factors) + hidden
        };
        if let Some(row) = rows.iter().find(is_relation) {
            return Ok(Some(row[..count].to_vec()));
        }
    }
    Ok(None)
}

/// What one product with a long integer costs, with its share of the reduction in floats.
const OPERATIONS_PER_PRODUCT: usize = 100;

pub(super) fn longest(values: &[IBig]) -> usize {
    values.iter().map(|value| value.bit_len()).max().unwrap_or(0)
}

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
        for (sum, value) in sums.iter_mut().zip(row) {
            *sum += value * factor as i64;
        }
    }
    sums
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The integer combinations of the rows that the algorithm of Lenstra, Lenstra and Lovász makes.
/// `None` if floats do not hold them.
fn reduced(mut rows: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
    let count = rows.len();
    let mut change: Vec<Vec<f64>> =
        (0..count).map(|i| (0..count).map(|j| f64::from(i == j)).gather()).gather();
    // For the rows before the current one: the orthogonal part, its square, and the shares of the earlier parts.
    let mut done: Vec<(Vec<f64>, f64, Vec<f64>)> = Vec::new();
    // Each swap gains a fixed share of the bits that were fed, so more steps mean a cycle.
    for _ in 0..100 * FED_BITS * count * count {
        let k = done.len();
        if k == count {
            let is_exact = |value: &f64| value.abs() < 1.0 / f64::EPSILON;
            return change.iter().flatten().all(is_exact).then_some(change);
        }
        let (mut part, mut shares) = (rows[k].clone(), Vec::with_capacity(k));
        for (earlier, square, _) in &done {
            shares.push(dot(&part, earlier) / square);
            add_multiple(&mut part, &-shares[shares.len() - 1], earlier);
        }
        for j in (0..k).rev() {
            let factor = -shares[j].round();
            if factor != 0.0 {
                for matrix in [&mut rows, &mut change] {
                    let (before, rest) = matrix.split_at_mut(k);
                    add_multiple(&mut rest[0], &factor, &before[j]);
                }
                add_multiple(&mut shares, &factor, &done[j].2);
                shares[j] += factor;
            }
        }
        let square = dot(&part, &part);
        if k > 0 && square < (LOVASZ - shares[k - 1].powi(2)) * done[k - 1].1 {
            rows.swap(k - 1, k);
            change.swap(k - 1, k);
            done.pop();
        } else {
            done.push((part, square, shares));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    fn relation_of(texts: &[&str]) -> Option<Vec<i64>> {
        let values: Vec<Number> = texts.iter().map(|text| text.parse().unwrap()).collect();
        let found = relation(&values, 400, &Control::new(&Limits::default())).unwrap()?;
        Some(found.iter().map(|x| i64::try_from(x * found[0].signum()).unwrap()).collect())
    }

    #[test]
    fn a_planted_relation_is_found_and_no_other() {
        let sum = "(123456789012*sqrt(2) - 987654321*i*sqrt(3))/7";
        let found = relation_of(&[sum, "sqrt(2)", "1", "sqrt(-3)"]);
        assert_eq!(found, Some(vec![7, -123456789012, 0, 987654321]));
        assert_eq!(relation_of(&["1", "sqrt(2)", "sqrt(3)", "i"]), None);
    }
}
