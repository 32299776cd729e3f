//! Reconstruction of a root's coordinates as algebraic numbers from a refined approximation.
//!
//! A combination α of the coordinates generates their field. Lattice reduction finds its minimal
//! polynomial m, and each coordinate as a polynomial in α divided by m′(α), which keeps the integers short.

use std::collections::BTreeSet;
use std::sync::Arc;

use dashu_int::IBig;
use num_traits::{One, Zero};

use super::lattice::relation;
use crate::kernel::{Embedding, FieldWitness};
use crate::local::Structure;
use crate::precision::{LONG_BITS, Widest};
use crate::runtime::{Control, Gather};
use crate::scalar::{
    Algebraic, Arithmetic, Complex, Field, Long, Number, RANK_BITS, Range, Rational, Scalar,
    bits_for, exact_values, longest,
};
use crate::search::numerical::Seed;
use crate::search::thresholds::{
    FIELD_BITS, GUARD_BITS, LARGEST_FIELD, ROUGH_FIELD, TRIES_FOR_A_GENERATOR,
};
use crate::system::{Atom, System};
use crate::{Error, Result};

type Value = Complex<Long>;

/// A point whose coordinates seem to be polynomials in a root α of an integer polynomial.
/// Coefficients run from degree 0 up.
pub(crate) struct AlgebraicGuess {
    pub polynomial: Vec<Rational>,
    /// α, to many digits.
    pub generator: Number,
    pub coordinates: Vec<Vec<Rational>>,
    /// The square roots in the system's coefficients, by radicand.
    pub square_roots: Vec<(i64, Vec<Rational>)>,
}

/// The digits of a generator's box at first. They double while Rump's test fails on it.
const DIGITS_OF_A_GENERATOR: usize = 20;

impl AlgebraicGuess {
    /// The embedding of its field, given by a box of few digits around its generator.
    pub fn embedded(&self, control: &Control) -> Result<Embedding> {
        let numbers =
            |list: &Vec<Rational>| list.iter().cloned().map(Number::from).gather::<Vec<_>>();
        let (center, mut digits) = (self.generator.ranges(), DIGITS_OF_A_GENERATOR);
        loop {
            let size = self.generator.log2_magnitude().max(-(self.generator.bits() as f64));
            let radius = Rational::power_of_two(size as isize - bits_for(digits) as isize);
            let [re, mut im] =
                center.each_ref().map(|x| Range::around(&x.lo, &radius).rounded(digits));
            if im.contains(&Range::default()) {
                im = Range::default();
            }
            let witness = FieldWitness {
                polynomial: numbers(&self.polynomial),
                generator: numbers(&vec![re.lo, re.hi, im.lo, im.hi]),
                coordinates: self.coordinates.iter().map(numbers).gather(),
                square_roots: self
                    .square_roots
                    .iter()
                    .map(|(r, root)| (*r, numbers(root)))
                    .gather(),
            };
            match Embedding::new(&witness, control) {
                Err(Error::Rejected(_)) if bits_for(2 * digits) < self.generator.bits() => {
                    digits *= 2
                }
                embedding => return embedding,
            }
        }
    }
}

/// The field of a point that is accurate to [`LONG_BITS`] bits and more, if that field is small.
pub(super) fn field_of_point(
    system: &System,
    point: &[Number],
    control: &Control,
) -> Result<Option<Embedding>> {
    let radicands = radicands_of(system.coefficients());
    let (arithmetic, degree) = (Arithmetic::with_bits(LONG_BITS), ROUGH_FIELD * ROUGH_FIELD);
    let search = Search { arithmetic, bits: LONG_BITS, degree, control };
    match search.guess(point, &radicands)?.map(|guess| guess.embedded(control)) {
        Some(Err(Error::Rejected(_))) => Ok(None),
        embedding => embedding.transpose(),
    }
}

fn radicands_of<'a>(numbers: impl Iterator<Item = &'a Number>) -> BTreeSet<i64> {
    numbers.flat_map(Number::radicands).filter(|&radicand| radicand != 1).collect()
}

/// Reconstructs the root from more and more of its bits, until `accept` takes a guess.
pub(crate) fn algebraic_root<R>(
    seed: Seed,
    control: &Control,
    accept: &dyn Fn(AlgebraicGuess) -> Result<Option<R>>,
) -> Result<Option<R>> {
    let system = seed.system;
    let given = || system.coefficients().chain(seed.exact_point.into_iter().flatten());
    if system.is_rounded() || !Number::span_exact_field(given()) {
        return Ok(None);
    }
    let radicands = radicands_of(given());
    // Each conjugate of the root is a root of a conjugate system, with the same multiplicity.
    let conjugates = system.bezout_bound() / seed.hilbert.iter().sum::<usize>();
    let degree = conjugates.saturating_mul(1 << radicands.len().min(8)).min(LARGEST_FIELD);
    // A transcendental function has an algebraic value only by design, and then in a small field.
    let is_rational = system.program().written().iter().all(Atom::is_rational);
    let rounds = if is_rational { FIELD_BITS.len() } else { 1 };
    let mut finer: Option<Structure<Widest>> = None;
    let seed = seed.of_the_input();
    for bits in FIELD_BITS.into_iter().take(rounds) {
        let (point, lost) = if let Some(point) = seed.exact_point {
            (point.clone(), 0.0)
        } else {
            let latest = finer.as_ref().map(|finer| Seed::of(finer, seed.context)).transpose()?;
            finer = latest.as_ref().unwrap_or(&seed).refined_to(bits, control)?;
            let Some(structure) = &finer else { break };
            (structure.exact_coordinates()?, structure.accuracy.log2() + bits.min(RANK_BITS) as f64)
        };
        let arithmetic = Arithmetic::with_bits(bits);
        let search =
            Search { arithmetic, bits: bits.saturating_sub(lost as usize), degree, control };
        if let Some(guess) = search.guess(&point, &radicands)?
            && let Some(accepted) = accept(guess)?
        {
            return Ok(Some(accepted));
        }
        log::debug!("{bits} bits show no field of degree up to {degree} for the root");
    }
    Ok(None)
}

struct Search<'a> {
    arithmetic: Arithmetic<Value>,
    /// The number of correct bits in the point.
    bits: usize,
    /// The highest degree of a field.
    degree: usize,
    control: &'a Control<'a>,
}

/// A number with its minimal polynomial.
struct Generator {
    value: Value,
    polynomial: Vec<Rational>,
    field: Arc<Field>,
}

impl Generator {
    fn new(value: Value, polynomial: &[IBig]) -> Option<Self> {
        let sign = polynomial.last()?.signum();
        let polynomial = fractions(&polynomial.iter().map(|x| x * &sign).gather::<Vec<_>>());
        Some(Self { value, field: Field::new(&polynomial).ok()?, polynomial })
    }
}

fn fractions(integers: &[IBig]) -> Vec<Rational> {
    integers.iter().map(|x| Rational(x.clone().into())).gather()
}

fn powers(value: &Value, count: usize) -> Vec<Value> {
    std::iter::successors(Some(Value::one()), |power| Some(power * value)).take(count).gather()
}

impl Search<'_> {
    fn guess(&self, point: &[Number], radicands: &BTreeSet<i64>) -> Result<Option<AlgebraicGuess>> {
        let roots: Vec<Number> = radicands.iter().filter_map(|&r| Number::from(r).sqrt()).gather();
        let values = self.arithmetic.convert(point.iter().chain(&roots))?;
        let mut generator = Generator::new(Value::zero(), &[IBig::ZERO, IBig::ONE]);
        let mut elements: Vec<Algebraic> = Vec::new();
        while let (Some(current), Some(value)) = (&generator, values.get(elements.len())) {
            match self.element(current, value)? {
                Some(element) => elements.push(element),
                None => (generator, elements) = (self.extended(current, value)?, Vec::new()),
            }
        }
        let Some(Generator { value, polynomial, .. }) = generator else { return Ok(None) };
        let mut coordinates: Vec<_> = elements.iter().map(Algebraic::coefficients).gather();
        let square_roots =
            radicands.iter().copied().zip(coordinates.split_off(point.len())).gather();
        let generator = exact_values([&value])?.remove(0);
        Ok(Some(AlgebraicGuess { polynomial, generator, coordinates, square_roots }))
    }

    /// The value as an element of the generator's field, if it is one.
    fn element(&self, generator: &Generator, value: &Value) -> Result<Option<Algebraic>> {
        let Generator { polynomial, field, .. } = generator;
        let slope: Vec<Rational> =
            (1..polynomial.len()).map(|j| &polynomial[j] * &Rational::from(j as i64)).gather();
        let mut values = powers(&generator.value, field.degree());
        let mut factor = Value::zero();
        for (coefficient, power) in slope.iter().zip(&values) {
            factor.add_product(&self.arithmetic.convert([&coefficient.clone().into()])?[0], power);
        }
        values.push(factor * value);
        let Some(factors) = relation(&exact_values(&values)?, self.bits, self.control)? else {
            return Ok(None);
        };
        let (numerator, divisor) = factors.split_at(field.degree());
        let divisor = field.element(&slope)? * field.element(&fractions(divisor))?;
        let element = -field.element(&fractions(numerator))? / divisor;
        Ok((!field.has_failed()).then_some(element))
    }

    /// A generator of a larger field, from a value that is not in this one.
    fn extended(&self, generator: &Generator, value: &Value) -> Result<Option<Generator>> {
        let degree = generator.field.degree();
        // Try the value alone first: it has the shortest polynomial, and its field often contains the earlier values.
        let mut candidate = value.clone();
        for _ in 0..TRIES_FOR_A_GENERATOR {
            let Some(polynomial) = self.minimal_polynomial(&candidate)? else { break };
            if polynomial.len() > degree + 1 {
                return Ok(Generator::new(candidate, &polynomial));
            }
            candidate = &candidate + &generator.value;
        }
        Ok(None)
    }

    fn minimal_polynomial(&self, value: &Value) -> Result<Option<Vec<IBig>>> {
        let powers = exact_values(&powers(value, self.degree + 1))?;
        let of_degree = |degree: usize, bits: usize| -> Result<_> {
            let mut found = relation(&powers[..=degree], bits.min(self.bits), self.control)?;
            while let Some(factors) = &mut found
                && factors.pop_if(|last| last.is_zero()).is_some()
            {}
            Ok(found)
        };
        let (mut degree, mut found) = (1, None);
        while found.is_none() && degree < self.degree {
            degree = self.degree.min(2 * degree);
            found = of_degree(degree, self.bits)?;
        }
        let Some(mut polynomial) = found else { return Ok(None) };
        // It may be a multiple of the minimal polynomial, whose coefficients Mignotte's bound keeps short.
        while polynomial.len() > 2 {
            let (length, size) = (polynomial.len(), value.log2_magnitude().abs());
            let bits = length * (longest(&polynomial) + length + size.min(1e6) as usize);
            match of_degree(length - 2, bits + 2 * GUARD_BITS)? {
                Some(factor) => polynomial = factor,
                None => break,
            }
        }
        Ok(Some(polynomial))
    }
}
