//! A system's Taylor coefficients, at a point or enclosed on a box, in any scalar.
//!
//! A polynomial system is expanded in full. Any other is expanded to the requested order, or a little further.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::equations::System;
use super::expression::{lift, value_of};
use super::taylor::{Expansion, Taylor};
use crate::linalg::sparse;
use crate::runtime::{Control, Gather, interrupt, run_detachable};
use crate::scalar::{Arithmetic, Number, Residue, Scalar, convert};
use crate::{Error, Result};

/// The orders to which series are compiled. Each is at most 3/2 of the last, from 2 on.
const ORDERS: [usize; 28] = [
    1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048,
    3072, 4096, 6144, 8192, 12288, 16384,
];

/// Speculative work asks for no higher order once an expansion has this many steps, which take milliseconds to compile.
pub(crate) const BRIEF_STEPS: usize = 50_000;

/// From this degree on, Horner's scheme may cost a complex rectangle a third of the digits of a float.
const HIGH_DEGREE: usize = 32;

/// The powers of a number. Each is computed once, as the product of two halves.
struct Powers<T>(Vec<Option<T>>);

impl<T: Scalar> Powers<T> {
    fn of(base: &T) -> Self {
        Self(vec![Some(T::one()), Some(base.clone())])
    }

    fn get(&mut self, exponent: usize) -> T {
        if let Some(Some(known)) = self.0.get(exponent) {
            return known.clone();
        }
        let power = self.get(exponent / 2) * self.get(exponent - exponent / 2);
        self.0.resize(self.0.len().max(exponent + 1), None);
        self.0[exponent].insert(power).clone()
    }
}

/// A system's expansions, each compiled when it is first needed.
#[derive(Default)]
pub(super) struct Expansions {
    whole: OnceLock<Result<Expansion>>,
    first_order: OnceLock<Result<Expansion>>,
    series: OnceLock<Box<[OnceLock<Result<Expansion>>; ORDERS.len()]>>,
}

impl System {
    /// An expansion that has all terms up to this order. Its monomials of lower degree do not depend on the order.
    pub(crate) fn expansion(&self, order: usize) -> Result<&Expansion> {
        let expansion = if self.is_polynomial() { self.whole()? } else { self.series(order)? };
        expansion.require_order(order).map(|()| expansion)
    }

    /// The same, but a polynomial of very high degree is not expanded in full if only its linear part is wanted.
    pub(crate) fn least_expansion(&self, order: usize) -> Result<&Expansion> {
        if order <= 1 && self.has_costly_expansion() {
            self.linear_expansion()
        } else {
            self.expansion(order)
        }
    }

    /// Whether it is a polynomial system whose whole Taylor shift takes over a hundred times as long as its linear part.
    pub(crate) fn has_costly_expansion(&self) -> bool {
        const VERY_HIGH_DEGREE: usize = 512;
        self.is_polynomial() && self.degree() >= VERY_HIGH_DEGREE
    }

    fn whole(&self) -> Result<&Expansion> {
        fn compiled(system: &System) -> &Result<Expansion> {
            let compile = || Expansion::new(system.formulas(), system.variables().len());
            system.expansions().whole.get_or_init(compile)
        }
        if self.expansions().whole.get().is_none() {
            let system = self.clone();
            run_detachable(Expansion::cost(self.formulas()), move || _ = compiled(&system))?;
        }
        compiled(self).as_ref().map_err(Error::clone)
    }

    fn series(&self, order: usize) -> Result<&Expansion> {
        let level = ORDERS.partition_point(|&other| other < order).min(ORDERS.len() - 1);
        let cell = &self.expansions().series.get_or_init(Default::default)[level];
        if cell.get().is_none() {
            let compiled = Expansion::of_series(self, ORDERS[level]);
            // A stopped call may return a meaningless result, which must not be cached.
            interrupt::check()?;
            _ = cell.set(compiled);
        }
        cell.get().expect("it has just been set").as_ref().map_err(Error::clone)
    }

    /// The highest affordable order up to `wanted`: the order is raised until an expansion has more than `steps` steps.
    pub(crate) fn affordable_order(&self, wanted: usize, steps: usize) -> usize {
        let mut reached = 1;
        for order in ORDERS.into_iter().filter(|_| !self.is_polynomial()) {
            let Ok(expansion) = self.expansion(order) else { break };
            reached = order;
            if order >= wanted || expansion.steps() > steps {
                break;
            }
        }
        reached.min(wanted)
    }

    /// The point, followed by the value of each atom. `coefficients` stand for the system's own.
    #[inline(never)]
    pub(crate) fn lifted<'a, T: Scalar>(
        &self,
        coefficients: &[T],
        point: &'a [T],
    ) -> Result<Cow<'a, [T]>> {
        if self.is_polynomial() {
            return Ok(point.into());
        }
        let lifted = lift(
            Arithmetic::of(coefficients),
            self.program().atoms(),
            self.of_atoms(coefficients),
            point,
            T::elementary,
        );
        lifted.map(Cow::Owned).map_err(|atom| Error::undecided(self.has_no_value(atom)))
    }

    /// The coefficients of the sums among the atoms.
    pub(crate) fn of_atoms<'a, T>(&self, coefficients: &'a [T]) -> &'a [T] {
        &coefficients[self.formulas().iter().map(|formula| formula.terms().len()).sum()..]
    }

    /// The point and the values of the atoms in exact numbers; `None` unless all arithmetic on them and
    /// the coefficients stays exact.
    pub(crate) fn lifted_exactly<'a>(&self, point: &'a [Number]) -> Option<Cow<'a, [Number]>> {
        if self.is_polynomial() {
            return Some(point.into());
        }
        let coefficients: Vec<Number> = self.coefficients().cloned().gather();
        let exactly = |x: &Number, function: crate::scalar::Function| function.exact(x);
        let lifted = lift(
            Arithmetic::fixed(),
            self.program().atoms(),
            self.of_atoms(&coefficients),
            point,
            exactly,
        )
        .ok()?;
        Number::span_exact_field(coefficients.iter().chain(&lifted)).then_some(lifted.into())
    }

    /// The values of the equations at a point, in its scalar. On intervals they are enclosures.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the point has the wrong length, `S` cannot hold a coefficient, or a
    /// function has no value there.
    pub fn evaluate<S: Scalar>(&self, point: &[S]) -> Result<Vec<S>> {
        self.check_dimension(point.len())?;
        let arithmetic = Arithmetic::of(point);
        let (coefficients, atoms) =
            (arithmetic.convert(self.coefficients())?, self.program().written());
        let failure = |atom| Error::Invalid(self.has_no_value(atom));
        let lifted = lift(arithmetic, atoms, self.of_atoms(&coefficients), point, S::elementary)
            .map_err(failure)?;
        let mut rest = &coefficients[..];
        let value = |formula| value_of(formula, &mut rest, &lifted, point.len());
        self.formulas().iter().map(value).gather::<Option<_>>().ok_or_else(|| failure(atoms.len()))
    }

    /// The Taylor coefficients up to this order at least, with these values for the system's coefficients.
    #[inline(never)]
    pub(crate) fn shift<T: Scalar>(
        &self,
        coefficients: &[T],
        point: &[T],
        order: usize,
    ) -> Result<Taylor<'_, T>> {
        Ok(self.expansion(order)?.shift(coefficients, &self.lifted(coefficients, point)?))
    }

    /// The expansion that [`linear_part`](Self::linear_part) uses.
    pub(crate) fn linear_expansion(&self) -> Result<&Expansion> {
        // The whole expansion of a quadratic system has few steps more, and other work is likely to need it.
        if !self.is_polynomial() || self.degree() <= 2 {
            return self.expansion(1);
        }
        let compile = || Expansion::of_first_order(self.formulas(), self.variables().len());
        self.expansions().first_order.get_or_init(compile).as_ref().map_err(Error::clone)
    }

    /// The same up to order 1, and perhaps no further.
    ///
    /// A polynomial of high degree is summed term by term, since each product in Horner's long chain would widen a
    /// complex rectangle by up to √2.
    #[inline(never)]
    pub(crate) fn linear_part<T: Scalar>(
        &self,
        coefficients: &[T],
        point: &[T],
    ) -> Result<Taylor<'_, T>> {
        let expansion = self.linear_expansion()?;
        if !self.is_polynomial() || self.degree() < HIGH_DEGREE {
            return Ok(expansion.shift(coefficients, &self.lifted(coefficients, point)?));
        }
        let mut powers: Vec<Powers<T>> = point.iter().map(Powers::of).gather();
        let (mut coefficients, mut rows) = (coefficients.iter(), Vec::new());
        for formula in self.formulas() {
            let mut row = vec![T::zero(); 1 + point.len()];
            for ((monomial, _), coefficient) in formula.terms().zip(&mut coefficients) {
                let mut lowered = |lower: Option<usize>| {
                    let mut term = coefficient.clone();
                    for (k, exponent) in monomial.powers() {
                        term *= powers[k].get(exponent as usize - usize::from(lower == Some(k)));
                    }
                    term
                };
                row[0] += lowered(None);
                for (k, exponent) in monomial.powers() {
                    row[1 + k].add_product(&T::from_integer(exponent.into()), &lowered(Some(k)));
                }
            }
            rows.push(sparse(&row));
        }
        Ok(Taylor { expansion, rows })
    }

    /// The Taylor coefficients with the system's own coefficients, rounded or enclosed in `T`.
    pub(crate) fn taylor<T: Scalar>(
        &self,
        arithmetic: Arithmetic<T>,
        point: &[Number],
        order: usize,
    ) -> Result<Taylor<'_, T>> {
        self.shift(&arithmetic.convert(self.coefficients())?, &arithmetic.convert(point)?, order)
    }

    pub(crate) fn exact_taylor(
        &self,
        point: &[Number],
        order: usize,
        control: &Control,
    ) -> Result<Taylor<'_, Number>> {
        self.check_exact_size(point, control)?;
        let inexact =
            || Error::Rejected("the Taylor coefficients at the point are not exact numbers".into());
        let lifted = self.lifted_exactly(point).ok_or_else(inexact)?;
        Ok(self.least_expansion(order)?.shift(&convert(self.coefficients())?, &lifted))
    }

    /// The Taylor coefficients modulo a prime; `None` unless all numbers have images there.
    /// The point must have passed [`check_exact_size`](Self::check_exact_size), unless the system is polynomial.
    pub(crate) fn taylor_modulo(
        &self,
        prime: u64,
        point: &[Number],
        order: usize,
    ) -> Result<Option<Taylor<'_, Residue>>> {
        let coefficients = match self.residues() {
            (own, images) if own == prime => images.map(Cow::Borrowed),
            _ => Residue::images(self.coefficients(), prime).map(Cow::Owned),
        };
        let lifted = self.lifted_exactly(point).and_then(|lifted| Residue::images(&*lifted, prime));
        match coefficients.zip(lifted) {
            Some((coefficients, lifted)) => {
                Ok(Some(self.least_expansion(order)?.shift(&coefficients, &lifted)))
            }
            None => Ok(None),
        }
    }

    pub(crate) fn germ_modulo<'a>(
        &'a self,
        prime: u64,
        point: &'a [Number],
        order: usize,
    ) -> Result<Option<Germ<'a, Residue>>> {
        let expand = move |order| self.taylor_modulo(prime, point, order);
        let again = move |order| Ok(expand(order)?.expect("the images do not depend on the order"));
        Ok(expand(order)?.map(|first| Germ { first, expand: Box::new(again) }))
    }

    /// Refuses a point whose powers would have too many digits to compute with.
    pub(crate) fn check_exact_size(&self, point: &[Number], control: &Control) -> Result<()> {
        // A sum inside a bracket is longer than the point, even at the origin.
        let least = usize::from(!self.is_polynomial());
        let longest =
            point.iter().map(Number::bits).max().unwrap_or(0).saturating_sub(1).max(least);
        // Each step of the shift costs a gcd, which is quadratic in the length.
        let words = (longest.saturating_mul(self.degree()) / 64) as f64;
        let work = words * words / 2.0 * self.expansion(1)?.steps() as f64;
        if !control.for_attempt().allows(work) {
            return Err(Error::Limit(
                "the exact powers of the point pass the limit on digits and proof time".into(),
            ));
        }
        Ok(())
    }
}

/// The Taylor coefficients at one point, expanded on demand, for work that does not know in advance
/// which order it needs.
pub(crate) struct Germ<'a, T> {
    first: Taylor<'a, T>,
    expand: Box<dyn Fn(usize) -> Result<Taylor<'a, T>> + 'a>,
}

impl<'a, T: Scalar> Germ<'a, T> {
    /// `order` is the one to start with.
    pub fn new(order: usize, expand: impl Fn(usize) -> Result<Taylor<'a, T>> + 'a) -> Result<Self> {
        Ok(Self { first: expand(order)?, expand: Box::new(expand) })
    }

    /// The coefficients to the starting order.
    pub fn first(&self) -> &Taylor<'a, T> {
        &self.first
    }

    pub fn to_order(&self, order: usize) -> Result<Cow<'_, Taylor<'a, T>>> {
        match order <= self.first.expansion.order() {
            true => Ok(Cow::Borrowed(&self.first)),
            false => (self.expand)(order).map(Cow::Owned),
        }
    }
}
