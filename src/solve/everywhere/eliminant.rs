//! All roots of a quotient ring, from those of one polynomial in one variable. Nothing here is a proof.
//!
//! Let m be the minimal polynomial of a random linear form t, and λ a root of m. The element `w = (m / (T − λ))(t)` is zero
//! in all local rings but that of one root ξ. There it is the highest power of t − λ that is not zero, and so
//! `xₖ·w = ξₖ·w`, also if ξ is multiple. For a random functional ℓ this gives `ξₖ = ℓ(xₖ·w) / ℓ(w)`, which is a quotient of
//! two polynomials in λ.

use num_traits::{One, Zero};

use super::approximation::Approximation;
use super::quotient_ring::QuotientRing;
use crate::Result;
use crate::linalg::{Elimination, SparseRow};
use crate::precision::{Job, run_complex};
use crate::runtime::{Control, Gather, Random};
use crate::scalar::{
    Arithmetic, Number, Precision, RANK_BITS, Rational, Scalar, add_multiple, difference,
    exact_values, inner,
};
use crate::search::{guesses_of, horner, square_free};
use crate::system::{System, random_factor};

/// The precisions in which a root is computed, until two in a row agree to the bits that its analysis may use.
const PRECISIONS: [usize; 5] =
    [2 * RANK_BITS, 4 * RANK_BITS, 8 * RANK_BITS, 16 * RANK_BITS, 32 * RANK_BITS];
/// Newton's method doubles the correct bits of λ with each step, and a guess starts with more than 8.
const FIRST_BITS: usize = 8;

/// A point for each root, in the variables of the system; an empty list if one of them cannot be refined.
/// The ring is that of the system's polynomial form.
pub(super) fn roots_of(
    ring: &QuotientRing,
    system: &System,
    control: &Control,
) -> Result<Vec<Approximation>> {
    let unit = |exponent: &f64| Rational::power_of_two(exponent.round() as isize);
    let units: Vec<Rational> = system.balance().iter().map(unit).gather();
    let eliminant = Eliminant::of(ring, &units, control)?;
    let mut roots = Vec::new();
    for guess in guesses_of(&eliminant.square_free, true, control)? {
        control.check_time()?;
        let Some(root) = eliminant.root_near(&guess.point, &units, control)? else {
            return Ok(Vec::new());
        };
        roots.push(root);
    }
    Ok(roots)
}

/// Polynomials in λ, with ascending coefficients.
struct Eliminant {
    /// The square-free part of m.
    square_free: Vec<Number>,
    /// ℓ(w).
    denominator: Vec<Number>,
    /// ℓ(xₖ·w) for each variable of the system.
    numerators: Vec<Vec<Number>>,
}

impl Eliminant {
    fn of(ring: &QuotientRing, units: &[Rational], control: &Control) -> Result<Self> {
        let (mut random, dimension) = (Random::new(0), ring.dimension());
        let functional: Vec<Rational> = (0..dimension).map(|_| random_factor(&mut random)).gather();
        let weight = |k: usize| {
            random_factor(&mut random) / units.get(k).cloned().unwrap_or_else(Rational::one)
        };
        let weights: Vec<Rational> = (0..ring.variables()).map(weight).gather();

        // The powers tʲ, and ℓ(xₖ·tʲ) for each variable.
        let mut powers = vec![vec![Rational::zero(); dimension]];
        powers[0][0] = Rational::one();
        let mut values = vec![Vec::new(); ring.variables()];
        for j in 0..dimension {
            let mut next = vec![Rational::zero(); dimension];
            for (k, weight) in weights.iter().enumerate() {
                control.check_time()?;
                let product = ring.times_variable(&powers[j], k);
                values[k].push(inner(&functional, &product));
                add_multiple(&mut next, weight, &product);
            }
            powers.push(next);
        }
        let minimal = first_relation(&powers, control)?;
        let of_powers: Vec<Rational> =
            powers.iter().map(|power| inner(&functional, power)).gather();
        let coefficients: Vec<Number> = minimal.iter().cloned().map(Number::from).gather();
        Ok(Self {
            square_free: square_free(&coefficients, control)?,
            denominator: of_cofactor(&minimal, &of_powers),
            numerators: values[..units.len()].iter().map(|own| of_cofactor(&minimal, own)).gather(),
        })
    }

    /// The root at which t is about this guess; `None` if no two precisions agree on it.
    fn root_near(
        &self,
        guess: &Number,
        units: &[Rational],
        control: &Control,
    ) -> Result<Option<Approximation>> {
        let mut coarse: Option<Vec<Number>> = None;
        for bits in PRECISIONS {
            let fine = run_complex(bits, Coordinates { eliminant: self, guess }).ok();
            control.check_time()?;
            if let (Some(coarse), Some(fine)) = (&coarse, &fine) {
                let log2_error = |(x, unit): (&Number, &Rational)| {
                    x.log2_magnitude().max(unit.log2_magnitude()) - RANK_BITS as f64
                };
                let errors: Vec<f64> = fine.iter().zip(units).map(log2_error).gather();
                let changes = difference(coarse, fine);
                if changes.iter().zip(&errors).all(|(a, &error)| a.log2_magnitude() <= error) {
                    let error = |&log2: &f64| Rational::power_of_two(log2.ceil() as isize);
                    return Ok(Some(Approximation::new(
                        coarse.clone(),
                        errors.iter().map(error).gather(),
                    )));
                }
            }
            coarse = fine;
        }
        Ok(None)
    }
}

/// The coefficients of the first linear relation among the vectors, which are more than their dimension.
fn first_relation(vectors: &[Vec<Rational>], control: &Control) -> Result<Vec<Rational>> {
    let mut elimination = Elimination::new(vectors.len());
    for i in 0..vectors[0].len() {
        let entries = vectors.iter().map(|vector| vector[i].clone()).enumerate();
        let row: SparseRow<Rational> = entries.filter(|entry| !entry.1.is_zero()).gather();
        elimination.offer(i, &row, &mut |rest| rest.iter().map(|entry| entry.0).min());
    }
    let mut relation = elimination.kernel().swap_remove(0);
    control.check_time()?;
    while relation.pop_if(|last| last.is_zero()).is_some() {}
    Ok(relation)
}

/// The value of a functional at `(m / (T − λ))(t)` as a polynomial in λ, from its values at the powers of t.
fn of_cofactor(minimal: &[Rational], values: &[Rational]) -> Vec<Number> {
    let coefficient = |d: usize| inner(&minimal[d + 1..], values).into();
    (0..minimal.len() - 1).map(coefficient).gather()
}

/// Refines λ, and evaluates the quotients there.
struct Coordinates<'a> {
    eliminant: &'a Eliminant,
    guess: &'a Number,
}

impl<T: Precision> Job<T> for Coordinates<'_> {
    type Output = Result<Vec<Number>>;

    #[inline(never)]
    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let Eliminant { square_free, denominator, numerators } = self.eliminant;
        let square_free = arithmetic.convert(square_free)?;
        let mut root = arithmetic.convert([self.guess])?.swap_remove(0);
        for _ in 0..=(arithmetic.bits() / FIRST_BITS).ilog2() {
            let (value, slope) = horner(square_free.iter().rev(), &root);
            root -= value / slope;
        }
        let at_root = |polynomial: &Vec<Number>| -> Result<T> {
            Ok(horner(arithmetic.convert(polynomial)?.iter().rev(), &root).0)
        };
        let divisor = at_root(denominator)?;
        let coordinate = |numerator| Ok(at_root(numerator)? / divisor.clone());
        exact_values(&numerators.iter().map(coordinate).gather::<Result<Vec<T>>>()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_root_comes_once_whatever_its_structure_and_size() {
        let system: System = "x^2*(x - 10^30)*(x^2 + 1); y^2*(3*y - 1)".parse().unwrap();
        let limits = Default::default();
        let control = &Control::new(&limits);
        let ring = QuotientRing::of_system(&system, true, control);
        let roots = roots_of(&ring, &system, control).unwrap();
        assert_eq!((ring.dimension(), roots.len()), (15, 8));
        for (x, y) in ["0", "1e30", "i", "-i"].into_iter().flat_map(|x| [(x, "0"), (x, "1/3")]) {
            let point = [x, y].map(|text| text.parse::<Number>().unwrap());
            let is_there = |root: &Approximation| {
                difference(&root.point, &point).iter().all(|error| error.magnitude() < 1e-90)
            };
            assert!(roots.iter().any(is_there), "({x}, {y})");
        }
    }
}
