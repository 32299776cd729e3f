//! Algebraic points: exact arithmetic in ℚ[t]/m, embedded in ℂ by a chosen root α of m.

use std::cell::RefCell;
use std::sync::Arc;

use num_traits::Zero;

use super::exact::{CheckedRing, check_local_ring};
use super::rump::{self, Inverses, Outcome, Samples};
use super::witness::FieldWitness;
use super::{as_rejection, rejected, require};
use crate::Result;
use crate::deflate::Evaluator;
use crate::linalg::SparseRow;
use crate::local::standard_basis::local_equations;
use crate::local::{Budgets, Equation, PrimalBasis, Table};
use crate::runtime::{Control, Gather, interrupt};
use crate::scalar::{
    Algebraic, Arithmetic, Ball, Disc, Enclosure, Field, Long, Number, RANK_BITS, Range, Rational,
    Scalar,
};
use crate::system::{Monomial, Polynomial, System, Taylor};

/// A root whose coordinates are polynomials in one algebraic number α, with rational coefficients.
///
/// ```
/// use multizero::{Analyzer, System};
/// let system: System = "(x^3 - 2)^2; y - x^2".parse()?;
/// let root = Analyzer::auto().certify(&system, &[1.26, 1.587])?;
/// let exact = root.certificate().algebraic_point().unwrap();
/// assert_eq!(exact.polynomial().to_text(&["t"]), "-2 + t^3");
/// assert_eq!(exact.coordinates()[1].to_text(&["t"]), "t^2");
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct AlgebraicPoint {
    polynomial: Polynomial,
    generator: Number,
    coordinates: Vec<Polynomial>,
}

impl AlgebraicPoint {
    pub(super) fn of(embedding: &Embedding) -> Result<Self> {
        let witness = embedding.witness();
        Ok(Self {
            polynomial: in_variable(0, &witness.polynomial),
            generator: embedding.values(&[embedding.alpha()], 0)?.remove(0),
            coordinates: witness.coordinates.iter().map(|x| in_variable(0, x)).gather(),
        })
    }

    /// The polynomial in one variable that α is a simple root of. That it is irreducible is not claimed.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// A narrow range of numbers that holds α, and no other root of the polynomial.
    pub fn generator(&self) -> &Number {
        &self.generator
    }

    /// Each coordinate as a polynomial in α.
    pub fn coordinates(&self) -> &[Polynomial] {
        &self.coordinates
    }
}

fn in_variable(variable: usize, coefficients: &[Number]) -> Polynomial {
    let power = |exponent: u32| Monomial::one().with_exponent(variable, exponent);
    (0..).map(power).zip(coefficients.iter().cloned()).collect()
}

fn fractions(numbers: &[Number]) -> Result<Vec<Rational>> {
    let fractions: Option<Vec<Rational>> = numbers.iter().map(Rational::from_number).gather();
    fractions.ok_or_else(|| rejected("a number of the field is not a fraction"))
}

fn stated_box(witness: &FieldWitness<Number>) -> Result<Number> {
    match <[Rational; 4]>::try_from(fractions(&witness.generator)?) {
        Ok([a, b, c, d]) if a <= b && c <= d => {
            Ok(Number::from_ranges([Range { lo: a, hi: b }, Range { lo: c, hi: d }]))
        }
        _ => Err(rejected("the generator has no box")),
    }
}

/// A point over ℚ[t]/m, with a box in which m is proved to have just the root α. A real box holds real numbers only.
#[derive(Clone)]
pub(crate) struct Embedding {
    witness: FieldWitness<Number>,
    field: Arc<Field>,
    /// The equation m = 0.
    equation: System,
    generator: Number,
    point: Vec<Algebraic>,
    square_roots: Vec<(i64, Algebraic)>,
    /// The narrowest enclosure of α so far, with the bits that it was computed in.
    narrowest: RefCell<Option<(Number, usize)>>,
    /// The polynomial system that was last expanded at the point, with all its Taylor coefficients.
    expanded: RefCell<Option<(System, Vec<SparseRow<Algebraic>>)>>,
    /// The system whose primal basis was last found, with that basis.
    primal: RefCell<Option<(System, Arc<PrimalBasis>)>>,
}

impl Embedding {
    pub(crate) fn new(witness: &FieldWitness<Number>, control: &Control) -> Result<Self> {
        let (length, field) =
            (witness.polynomial.len(), Field::new(&fractions(&witness.polynomial)?)?);
        let element = |coefficients: &Vec<Number>| {
            control.check_time()?;
            require(coefficients.len() < length, "an element has the degree of the field")?;
            field.element(&fractions(coefficients)?)
        };
        let roots = witness.square_roots.iter().map(|(r, root)| Ok((*r, element(root)?)));
        let embedding = Self {
            witness: witness.clone(),
            narrowest: RefCell::new(None),
            expanded: RefCell::new(None),
            primal: RefCell::new(None),
            equation: System::new(["t"], [in_variable(0, &witness.polynomial)])?,
            generator: stated_box(witness)?,
            point: witness.coordinates.iter().map(element).gather::<Result<_>>()?,
            square_roots: roots.gather::<Result<_>>()?,
            field,
        };
        embedding.values(&[], 0)?;
        for (radicand, root) in &embedding.square_roots {
            embedding.check_square_root(*radicand, root)?;
        }
        Ok(embedding)
    }

    pub fn witness(&self) -> &FieldWitness<Number> {
        &self.witness
    }

    fn alpha(&self) -> Algebraic {
        self.field.generator()
    }

    /// Checks that `root` is the principal square root. Only two values have this square, so the sign tells them apart.
    fn check_square_root(&self, radicand: i64, root: &Algebraic) -> Result<()> {
        require(root * root == Algebraic::from_integer(radicand), "a square root is wrong")?;
        let [re, im] = self.values(std::slice::from_ref(root), 0)?[0].ranges();
        let is_principal = if radicand < 0 { im.lo } else { re.lo } > Rational::zero();
        require(is_principal, "a square root has the wrong sign")
    }

    /// Enclosures of elements at α, to about this many bits more than [`RANK_BITS`].
    pub fn values(&self, elements: &[Algebraic], bits: usize) -> Result<Vec<Number>> {
        let stated = self.equation.coefficients().chain([&self.generator]).map(Number::bits);
        let longest = stated.chain(elements.iter().map(Algebraic::bits)).max().unwrap_or(0);
        let bits = RANK_BITS + bits + 2 * longest;
        match self.generator.is_real() {
            true => self.values_in::<Ball<Long>>(Arithmetic::with_bits(bits), elements),
            false => self.values_in::<Disc<Long>>(Arithmetic::with_bits(bits), elements),
        }
    }

    /// An enclosure of α, about as narrow as the arithmetic allows.
    fn enclosed_generator<E: Enclosure>(&self, arithmetic: Arithmetic<E>) -> Result<E> {
        if let Some((known, bits)) = &*self.narrowest.borrow()
            && *bits >= arithmetic.bits()
        {
            return Ok(arithmetic.convert([known])?.remove(0));
        }
        let equation = Evaluator::in_arithmetic(arithmetic, &self.equation)?;
        let narrowed = |side: &E| -> Result<Option<E>> {
            let samples = Samples::of(&equation, &[side.midpoint()], std::slice::from_ref(side))?;
            interrupt::check()?;
            Ok(match rump::test(arithmetic, samples, Inverses::Dense, None)? {
                Outcome::Proved(mut root) => root.pop(),
                _ => None,
            })
        };
        let mut root = narrowed(&arithmetic.convert([&self.generator])?[0])?
            .filter(|root| root.hull().is_some_and(|hull| self.generator.contains(&hull)))
            .ok_or_else(|| rejected("the generator's box is not shown to hold just one root"))?;
        // Convergence is quadratic, and the test fails once rounding errors prevent a narrower enclosure.
        const MOST_TESTS: usize = 64;
        for _ in 0..MOST_TESTS {
            let Some(narrower) = narrowed(&root)? else { break };
            root = narrower;
        }
        if let Some(hull) = root.hull() {
            self.narrowest.replace(Some((hull, arithmetic.bits())));
        }
        Ok(root)
    }

    fn values_in<E: Enclosure>(
        &self,
        arithmetic: Arithmetic<E>,
        elements: &[Algebraic],
    ) -> Result<Vec<Number>> {
        let root = self.enclosed_generator(arithmetic)?;
        let value = |element: &Algebraic| {
            let coefficients: Vec<Number> =
                element.coefficients().into_iter().map(Into::into).gather();
            if coefficients.len() <= 1 {
                return Ok(coefficients.into_iter().next().unwrap_or_else(Number::zero));
            }
            let horner = |sum: E, coefficient: E| sum * root.clone() + coefficient;
            let sum = arithmetic.convert(&coefficients)?.into_iter().rev().fold(E::zero(), horner);
            interrupt::check()?;
            sum.hull().ok_or_else(|| rejected("an algebraic number is unbounded"))
        };
        elements.iter().map(value).gather()
    }

    /// An enclosure of the point, far narrower than this many bits show.
    pub fn enclosure(&self, bits: usize) -> Result<Vec<Number>> {
        self.values(&self.point, bits)
    }

    /// Whether each element is negative at a real α. It fails unless all have a clear sign.
    pub fn are_negative(&self, elements: &[Algebraic]) -> Result<Vec<bool>> {
        self.require_inverses()?;
        require(self.generator.is_real(), "the root is not shown to be real")?;
        for bits in self.bits_for_signs(elements) {
            let sign = |value: &Number| {
                let is_clear = value.is_real() && !value.contains(&Number::zero());
                is_clear.then(|| value.ranges()[0].hi < Rational::zero())
            };
            if let Some(signs) = self.values(elements, bits)?.iter().map(sign).gather() {
                return Ok(signs);
            }
        }
        Err(rejected("the sign of an algebraic number is not shown"))
    }

    /// The extra bits to try when deciding signs. The norm of a nonzero element bounds its size from below, but most
    /// elements are far larger, so the first try adds no bits.
    fn bits_for_signs(&self, elements: &[Algebraic]) -> [usize; 2] {
        [0, self.field.degree() * elements.iter().map(Algebraic::bits).max().unwrap_or(0)]
    }

    /// Whether all equations vanish at the point. Both answers are proved: as m may be
    /// reducible, a value that is not zero in ℚ[t]/m must be enclosed at α too.
    pub fn is_root_of(&self, system: &System) -> Result<bool> {
        let values = self.taylor(system, 1)?.values();
        self.require_inverses()?;
        if values.iter().all(Zero::is_zero) {
            return Ok(true);
        }
        for bits in self.bits_for_signs(&values) {
            if self.values(&values, bits)?.iter().any(|value| !value.contains(&Number::zero())) {
                return Ok(false);
            }
        }
        Err(rejected("an algebraic number is not told from zero"))
    }

    /// The point with α as a last coordinate, the equation of α, and the coordinates as polynomials in it.
    pub fn with_generator(&self) -> (Self, Polynomial, Vec<Polynomial>) {
        let (last, mut extended) = (self.point.len(), self.clone());
        extended.point.push(self.alpha());
        extended.expanded.take();
        extended.primal.take();
        let polynomial = |x: &Algebraic| {
            in_variable(last, &x.coefficients().into_iter().map(Into::into).gather::<Vec<_>>())
        };
        let equation = self.equation.formulas()[0].substitute(&[Polynomial::variable(last)]);
        (extended, equation, self.point.iter().map(polynomial).gather())
    }

    /// A sum of square roots as an element of the field, if the witness has these.
    fn element(&self, value: &Number) -> Option<Algebraic> {
        Algebraic::from_square_roots(value, &self.square_roots)
    }

    /// The Taylor coefficients of a system at the point, exactly, and to this order at least.
    pub fn taylor<'a>(&self, system: &'a System, order: usize) -> Result<Taylor<'a, Algebraic>> {
        if let Some((known, rows)) = &*self.expanded.borrow()
            && known.is_clone_of(system)
        {
            return Ok(Taylor { expansion: system.expansion(order)?, rows: rows.clone() });
        }
        let coefficients: Option<Vec<Algebraic>> =
            system.coefficients().map(|value| self.element(value)).gather();
        let coefficients =
            coefficients.ok_or_else(|| rejected("a coefficient does not lie in the field"))?;
        require(self.point.len() == system.variables().len(), "the point has the wrong dimension")?;
        self.field.check_powers(&self.point, system.degree())?;
        let taylor = system.shift(&coefficients, &self.point, order).map_err(as_rejection)?;
        if system.is_polynomial() {
            self.expanded.replace(Some((system.clone(), taylor.rows.clone())));
        }
        Ok(taylor)
    }

    /// The equations of a polynomial system in the offsets from the point.
    pub fn equations<'a>(&self, system: &'a System) -> Result<Vec<Equation<'a, Algebraic>>> {
        self.taylor(system, system.degree()).map(local_equations::shifted)
    }

    /// As [`PrimalBasis::in_field`], for the system at the point.
    pub fn primal_basis(
        &self,
        system: &System,
        budgets: Budgets,
    ) -> Result<Option<Arc<PrimalBasis>>> {
        if let Some((known, primal)) = &*self.primal.borrow()
            && known.is_clone_of(system)
        {
            return Ok(Some(Arc::clone(primal)));
        } else if !system.is_polynomial() {
            return Ok(None);
        }
        let primal = PrimalBasis::in_field(system, &self.field, &self.equations(system)?, budgets)?;
        let primal = primal.map(Arc::new);
        self.primal.replace(primal.clone().map(|primal| (system.clone(), primal)));
        Ok(primal)
    }

    /// The table, once it is shown to be the system's local ring at the point.
    pub fn check_ring<'a>(
        &'a self,
        system: &'a System,
        proposed: &Table<Algebraic>,
        control: &Control,
    ) -> Result<CheckedRing<'a, Algebraic>> {
        let adopted = proposed.try_map(&|_, _, value| Some(self.field.adopted(value)));
        let taylor = self.taylor(system, proposed.staircase.depth() + 1)?;
        let table = check_local_ring(&adopted.expect("each entry has a value"), &taylor, control);
        self.require_inverses()?;
        Ok(CheckedRing { taylor, table: table?, embedding: Some(self) })
    }

    /// Whether the point is this one, whose square roots must be among those of the witness.
    pub fn is_at(&self, point: &[Number]) -> bool {
        point.iter().zip(&self.point).all(|(x, own)| self.element(x).as_ref() == Some(own))
    }

    /// Fails if any division so far was by an element that has no inverse in ℚ[t]/m.
    pub fn require_inverses(&self) -> Result<()> {
        interrupt::check()?;
        require(!self.field.has_failed(), "a pivot shares a factor with the field's polynomial")
    }
}
