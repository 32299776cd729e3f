//! Exact sums of square roots: the fields Q(√a, √b, …), with i = √−1.

use std::collections::BTreeMap;

use dashu_base::Gcd;
use dashu_int::UBig;
use num_traits::{One, Zero};
use twofloat::TwoFloat;

use super::{Range, Rational};

/// The largest field degree that is kept exactly.
const MAX_TERMS: usize = 64;

/// `Σ coefficient · √radicand`. Radicands are square-free, so the form is unique;
/// √−a stands for i√a. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Surds(pub BTreeMap<i64, Rational>);

/// Above this, finding a square-free part by trial division is too slow.
const MAX_RADICAND: u64 = 1 << 48;

/// `√a · √b` as `factor · √radicand`; `None` if the radicand is too large.
fn product_of_roots(a: i64, b: i64) -> Option<(i64, i64)> {
    let common = a.unsigned_abs().gcd(b.unsigned_abs()) as i64;
    let factor = if a < 0 && b < 0 { -common } else { common };
    let radicand = (a / common).checked_mul(b / common)?;
    (radicand.unsigned_abs() < MAX_RADICAND).then_some((factor, radicand))
}

/// Whether sums and products of these roots always stay exact.
pub(super) fn generate_small_field(radicands: impl IntoIterator<Item = i64>) -> bool {
    let mut basis = vec![1];
    for radicand in radicands {
        if !basis.contains(&radicand) {
            let products: Option<Vec<_>> =
                basis.iter().map(|&b| product_of_roots(b, radicand)).collect();
            let Some(products) = products.filter(|_| basis.len() < MAX_TERMS) else { return false };
            basis.extend(products.into_iter().map(|(_, product)| product));
        }
    }
    true
}

impl Surds {
    pub fn term(radicand: i64, coefficient: Rational) -> Self {
        let mut sum = Self::default();
        sum.add_term(radicand, coefficient);
        sum
    }

    /// The principal root; `None` if the square-free part is out of reach.
    pub fn sqrt(value: &Rational) -> Option<Self> {
        let (lo, hi) = value.sqrt_bounds(0);
        let sign = if *value < Rational::zero() { -1 } else { 1 };
        if lo == hi {
            return Some(Self::term(sign, lo));
        }
        let denominator = Rational(value.0.denominator().clone().into());
        let mut rest = UBig::try_from((value.abs() * denominator.clone()).0.trunc()).ok()?
            * value.0.denominator();
        let (mut outside, mut inside) = (Rational::one() / denominator, sign);
        let mut rest = loop {
            match u64::try_from(&rest) {
                Ok(small) if small < MAX_RADICAND => break small as i64,
                _ if &rest % 100u8 == 0 => rest /= 100u8,
                _ => return None,
            }
            outside *= Rational::from(10);
        };
        // What is left after the cube root has at most two prime factors.
        let mut prime = 2;
        while prime * prime * prime <= rest {
            while rest % (prime * prime) == 0 {
                rest /= prime * prime;
                outside *= Rational::from(prime);
            }
            if rest % prime == 0 {
                rest /= prime;
                inside *= prime;
            }
            prime += 1;
        }
        Some(match rest.isqrt() {
            root if root * root == rest => Self::term(inside, outside * Rational::from(root)),
            _ => Self::term(inside * rest, outside),
        })
    }

    pub fn add_term(&mut self, radicand: i64, coefficient: Rational) {
        let sum = self.0.entry(radicand).or_default();
        *sum = if sum.is_zero() { coefficient } else { &*sum + &coefficient };
        if sum.is_zero() {
            self.0.remove(&radicand);
        }
    }

    pub fn plus(&self, other: &Self) -> Option<Self> {
        let mut sum = self.clone();
        for (&radicand, coefficient) in &other.0 {
            sum.add_term(radicand, coefficient.clone());
        }
        (sum.0.len() <= MAX_TERMS).then_some(sum)
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        let mut product = Self::default();
        for (&radicand, coefficient) in &self.0 {
            product.add_term(radicand, coefficient * factor);
        }
        product
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::default();
        for (&a, left) in &self.0 {
            for (&b, right) in &other.0 {
                let (factor, radicand) = product_of_roots(a, b)?;
                let term = left * right;
                product.add_term(
                    radicand,
                    if factor == 1 { term } else { term * Rational::from(factor) },
                );
            }
        }
        (product.0.len() <= MAX_TERMS).then_some(product)
    }

    /// With the sign changed of each term whose radicand passes `flip`.
    pub fn flipped(&self, flip: impl Fn(i64) -> bool) -> Self {
        let mut flipped = Self::default();
        for (&radicand, factor) in &self.0 {
            flipped
                .add_term(radicand, if flip(radicand) { -factor.clone() } else { factor.clone() });
        }
        flipped
    }

    /// Multiplies by conjugates until the denominator is rational.
    pub fn reciprocal(&self) -> Option<Self> {
        if !generate_small_field(self.0.keys().copied()) {
            return None;
        }
        let (&first, _) = self.0.first_key_value()?;
        let (&last, coefficient) = self.0.last_key_value()?;
        let conjugate = if first < 0 {
            self.flipped(|radicand| radicand < 0)
        } else if last == 1 {
            return Some(Self::term(1, Rational::one() / coefficient.clone()));
        } else {
            // Find a factor that either divides each radicand or is coprime to it.
            let narrow = |factor: u64, &r: &i64| {
                Some(factor.gcd(r as u64)).filter(|&g| g > 1).unwrap_or(factor)
            };
            let factor = self.0.keys().fold(last as u64, narrow) as i64;
            self.flipped(|radicand| radicand % factor == 0)
        };
        conjugate.times(&self.times(&conjugate)?.reciprocal()?)
    }

    /// The real and the imaginary part to about one rounding error, computed in double-doubles. `None`
    /// where terms cancel, or have long coefficients.
    pub fn in_floats(&self) -> Option<[f64; 2]> {
        /// A sum that is at least this fraction of its terms' size has enough digits left after cancellation.
        const KEPT: f64 = 1e-9;
        let (mut sums, mut sizes) = ([TwoFloat::from(0.0); 2], [0.0; 2]);
        for (&radicand, coefficient) in &self.0 {
            let (numerator, denominator) = coefficient.small_parts()?;
            let root = TwoFloat::from(radicand.unsigned_abs() as f64).sqrt();
            let (term, part) =
                (TwoFloat::new_div(numerator, denominator) * root, usize::from(radicand < 0));
            sums[part] += term;
            sizes[part] += term.hi().abs();
        }
        let parts = sums.map(|sum| sum.hi());
        (0..2).all(|part| parts[part].abs() >= KEPT * sizes[part]).then_some(parts)
    }

    /// Enclosures of the real and the imaginary part.
    pub fn ranges(&self, bits: usize) -> [Range; 2] {
        let mut parts = [Range::default(), Range::default()];
        for (&radicand, coefficient) in &self.0 {
            let part = &mut parts[usize::from(radicand < 0)];
            if radicand.abs() == 1 && part.is_zero() {
                *part = Range::point(coefficient.clone());
                continue;
            }
            let bits = if radicand.abs() == 1 { 0 } else { bits };
            let (lo, hi) = Rational::from(radicand).sqrt_bounds(bits);
            let (a, b) = (&lo * coefficient, &hi * coefficient);
            *part =
                part.plus(&if a <= b { Range { lo: a, hi: b } } else { Range { lo: b, hi: a } });
        }
        parts
    }
}

#[cfg(test)]
mod tests {
    use crate::scalar::number::Number;

    #[test]
    fn floats_are_right_unless_the_terms_cancel() {
        let in_floats = |number: &Number| number.as_surds().unwrap().in_floats();
        for text in ["sqrt(2)", "(2*sqrt(5) - sqrt(7))/5", "1/3 - sqrt(3)*i", "99/70 - sqrt(2) + i"]
        {
            let number: Number = text.parse().unwrap();
            assert_eq!(in_floats(&number), Some(number.parts().map(|x| x.to_f64().unwrap())));
        }
        assert_eq!(in_floats(&"665857/470832 - sqrt(2)".parse().unwrap()), None);
    }
}
