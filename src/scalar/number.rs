//! The numbers of the input, kept exactly.

use std::borrow::Cow;

use num_traits::{One, Zero};

use super::range::RANGE_BITS;
use super::surds::{Surds, generate_small_field};
use super::{Range, Rational, Rounding, Scalar};

/// A coefficient or a coordinate as the user gave it, for each precision to round or enclose.
///
/// It is a fraction, an exact sum of square roots (`i` among them), or a range of numbers.
/// A constant with no such form, like a nested root, is held as a range that is accurate to 330 digits.
/// Division by a number that may be zero panics; [`Number::checked_div`] does not.
///
/// ```
/// use multizero::Number;
/// let root = Number::from(2).sqrt().unwrap();
/// assert_eq!(&root * &root, Number::from(2));
/// assert_eq!((Number::from(1) / root).to_string(), "1/2*sqrt(2)");
/// assert_eq!((Number::from(0.25) + 1.into()).to_f64(), Some(1.25));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number(Form);

/// π, truncated.
const PI: &str = "\
    3.14159265358979323846264338327950288419716939937510582097494459230781640628620899862\
    8034825342117067982148086513282306647093844609550582231725359408128481117450284102701\
    9385211055596446229489549303819644288109756659334461284756482337867831652712019091456\
    4856692346034861045432664821339360726024914127372458700660631558817488152092096282925";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Rational(Rational),
    Surds(Surds),
    Rectangle(Box<[Range; 2]>),
    /// An infinity with this sign, or NaN with 0.
    NotFinite(i8),
}

impl Number {
    pub(crate) const NOT_FINITE: Self = Self(Form::NotFinite(0));

    /// A float that is not finite. Only the sides of a box read its sign.
    pub(super) fn not_finite(value: f64) -> Self {
        Self(Form::NotFinite(value.signum() as i8))
    }

    /// The end of a side that this number stands for; `None` for NaN.
    pub(crate) fn into_end(self) -> Option<Self> {
        match self.0 {
            Form::NotFinite(0) => None,
            Form::NotFinite(sign) => {
                Some((Range::infinity() * Rational::from(i64::from(sign))).into())
            }
            _ => Some(self),
        }
    }

    /// The imaginary unit.
    pub fn i() -> Self {
        Self::from_surds(Surds::term(-1, Rational::one()))
    }

    pub(crate) fn pi() -> Self {
        let lo = Rational::parse(PI, PI.len()).expect("these are digits");
        let hi = &lo + &Rational::power_of_two(-(RANGE_BITS as isize));
        Self::from_ranges([Range { lo, hi }, Range::default()])
    }

    /// `re + im·i`.
    pub fn complex(re: Self, im: Self) -> Self {
        match (re.0, im.0) {
            (re, Form::Rational(im)) if im.is_zero() => Self(re),
            (Form::Rational(re), Form::Rational(im)) => {
                let terms = [(-1, im), (1, re)].into_iter().filter(|term| !term.1.is_zero());
                Self(Form::Surds(Surds(terms.collect())))
            }
            (re, im) => Self(re) + Self(im) * Self::i(),
        }
    }

    /// The exact value of a float; `None` for an infinity or NaN.
    pub fn from_float(value: f64) -> Option<Self> {
        Rational::from_float(value).map(Self::from)
    }

    /// The nearest float, for a range to its middle; `None` if the number is not real.
    pub fn to_f64(&self) -> Option<f64> {
        self.real_approximation().map(|value| value.to_f64())
    }

    /// False for what an infinity or NaN converts to, and for all that is computed from that.
    /// No system and no analysis takes such a number; it is neither real nor exact, and its
    /// [`bounds`](Self::bounds) mean nothing.
    pub fn is_finite(&self) -> bool {
        !matches!(self.0, Form::NotFinite(_))
    }

    /// All real numbers from `lo` to `hi`; `None` if an end is complex or `lo > hi`.
    pub fn interval(lo: &Self, hi: &Self) -> Option<Self> {
        let ([lower, _], [upper, _]) = (lo.ranges(), hi.ranges());
        (lo.is_real() && hi.is_real() && lower.lo <= upper.hi)
            .then(|| Self::from_ranges([Range { lo: lower.lo, hi: upper.hi }, Range::default()]))
    }

    /// The value, if it is a fraction.
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.0 {
            Form::Rational(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the imaginary part is zero.
    pub fn is_real(&self) -> bool {
        match &self.0 {
            Form::Rational(_) => true,
            Form::Surds(sum) => sum.0.keys().all(|&radicand| radicand > 0),
            Form::Rectangle(parts) => parts[1].is_zero(),
            Form::NotFinite(_) => false,
        }
    }

    /// Whether this is one known number, and not a range.
    pub fn is_exact(&self) -> bool {
        matches!(self.0, Form::Rational(_) | Form::Surds(_))
    }

    /// The real and the imaginary part.
    pub fn parts(&self) -> [Self; 2] {
        match &self.0 {
            Form::Rational(_) => [self.clone(), Self::zero()],
            Form::Surds(sum) => [1, -1].map(|sign| {
                let mut part = Surds::default();
                for (radicand, factor) in sum.0.iter().filter(|term| term.0.signum() == sign) {
                    part.add_term(radicand.abs(), factor.clone());
                }
                Self::from_surds(part)
            }),
            Form::Rectangle(parts) => {
                parts.clone().map(|part| Self::from_ranges([part, Range::default()]))
            }
            Form::NotFinite(_) => [Self::NOT_FINITE; 2],
        }
    }

    /// Bounds `[re_lo, re_hi, im_lo, im_hi]` on the number.
    pub fn bounds(&self) -> [Rational; 4] {
        let [re, im] = self.ranges();
        [re.lo, re.hi, im.lo, im.hi]
    }

    /// Whether every value of `inner` certainly lies within [`Number::bounds`].
    pub fn contains(&self, inner: &Self) -> bool {
        let holds = |(outer, inner): (&Range, &Range)| outer.contains(inner);
        self.is_finite()
            && inner.is_finite()
            && self.ranges().iter().zip(&inner.ranges()).all(holds)
    }

    /// The middle of the real part, as a fraction; `None` if the number is complex.
    pub fn real_midpoint(&self) -> Option<Cow<'_, Rational>> {
        self.real_midpoint_to(0)
    }

    /// The same, with square roots right to at least this many bits.
    pub(super) fn real_midpoint_to(&self, bits: usize) -> Option<Cow<'_, Rational>> {
        match &self.0 {
            Form::Rational(value) => Some(Cow::Borrowed(value)),
            _ => self.is_real().then(|| Cow::Owned(self.ranges_to(bits)[0].midpoint())),
        }
    }

    /// The same to 120 bits, which is far quicker for a sum of roots.
    pub(super) fn real_approximation(&self) -> Option<Cow<'_, Rational>> {
        if let (Form::Surds(sum), true) = (&self.0, self.is_real()) {
            let [range, _] = sum.ranges(150);
            if range.radius().magnitude() < 1e-37 * range.lo.magnitude() {
                return Some(Cow::Owned(range.lo));
            }
        }
        self.real_midpoint()
    }

    /// [`to_f64`](Self::to_f64), but a sum of roots may be off by one rounding error.
    pub(super) fn quick_f64(&self) -> Option<f64> {
        match self.as_surds().filter(|_| self.is_real()).and_then(Surds::in_floats) {
            Some([re, _]) => Some(re),
            None => self.to_f64(),
        }
    }

    /// `self / divisor`; `None` if the divisor may be zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if let (Form::Rational(a), Form::Rational(b)) = (&self.0, &divisor.0) {
            return (!b.is_zero()).then(|| (a / b).into());
        }
        if !divisor.is_finite() {
            return Some(Self::NOT_FINITE);
        }
        if let Some(inverse) = divisor.surds().and_then(|sum| sum.reciprocal()) {
            return Some(self * &Self::from_surds(inverse));
        }
        let [re, im] = divisor.ranges();
        let inverse = if im.is_zero() {
            [re.reciprocal()?, im]
        } else {
            let scale = re.squared().plus(&im.squared()).reciprocal()?;
            [re.times(&scale), im.negated().times(&scale)]
        };
        Some(self * &Self::from_ranges(inverse))
    }

    /// The principal square root; `None` for a complex range across the branch cut.
    pub fn sqrt(&self) -> Option<Self> {
        if let Some(root) = self.as_rational().and_then(Surds::sqrt) {
            return Some(Self::from_surds(root));
        }
        if !self.is_finite() {
            return Some(Self::NOT_FINITE);
        }
        let [re, im] = self.ranges();
        if im.is_zero() {
            return Some(Self::from_ranges([re.sqrt(), re.negated().sqrt()]));
        }
        let modulus = re.squared().plus(&im.squared()).sqrt();
        let half = Range::point(Rational::power_of_two(-1));
        let real = modulus.plus(&re).times(&half).sqrt();
        let imaginary = im.times(&half).times(&real.reciprocal()?);
        Some(Self::from_ranges([real, imaginary]))
    }

    /// Whether both parts are fractions.
    pub(crate) fn is_gaussian(&self) -> bool {
        self.is_exact() && self.radicands().all(|radicand| radicand.abs() == 1)
    }

    /// Whether all arithmetic on these numbers stays exact.
    pub(crate) fn span_exact_field<'a>(
        mut numbers: impl Iterator<Item = &'a Self> + Clone,
    ) -> bool {
        generate_small_field(numbers.clone().flat_map(Self::radicands))
            && numbers.all(Self::is_exact)
    }

    /// The total length of the fractions that the number is stored in.
    pub(crate) fn bits(&self) -> usize {
        match &self.0 {
            Form::Rational(value) => value.bits(),
            Form::Surds(sum) => sum.0.values().map(Rational::bits).sum(),
            Form::Rectangle(parts) => parts.iter().map(|p| p.lo.bits().max(p.hi.bits())).sum(),
            Form::NotFinite(_) => 0,
        }
    }

    /// Bounds on the absolute values of the real and the imaginary part.
    pub(crate) fn part_sizes(&self) -> [Rational; 2] {
        self.ranges().map(|part| part.lo.abs().max(part.hi.abs()))
    }

    /// Half the width of a range, roughly; 0 for an exact number.
    pub(crate) fn spread(&self) -> f64 {
        match &self.0 {
            Form::Rectangle(parts) => parts.iter().map(|part| part.radius().to_f64()).sum(),
            _ => 0.0,
        }
    }

    /// Whether this is a range that is wider than any rounding of a constant.
    pub(crate) fn is_wide(&self) -> bool {
        const WIDEST_ROUNDING: f64 = 1e-200;
        !self.is_exact() && self.spread() > WIDEST_ROUNDING * self.magnitude()
    }

    /// For the narrow range that encloses a constant such as π, the digits to trust in a result that depends on it.
    /// `None` for an exact number or a wide range.
    pub(crate) fn digits_of_constant(&self) -> Option<usize> {
        /// About ten digits are given up, since an ill-conditioned result magnifies the constant's error.
        const GUARD_BITS: f64 = 36.0;
        if self.is_exact() || self.is_wide() {
            return None;
        }
        let [re, im] = self.ranges();
        let bits = self.log2_magnitude() - (re.radius() + im.radius()).log2_magnitude();
        // A constant that has cancelled to nearly zero is as accurate as the terms that it came from.
        Some(((bits.max(RANGE_BITS as f64) - GUARD_BITS) * std::f64::consts::LOG10_2) as usize)
    }

    /// A range that extends this far beyond the number, and is real if the number is. `None` unless the
    /// distance is finite.
    pub(crate) fn widened(&self, distance: f64) -> Option<Self> {
        Some(self.widened_by(&Rational::from_float(distance)?))
    }

    pub(crate) fn widened_by(&self, distance: &Rational) -> Self {
        let [re, im] = self.ranges();
        let widened = |Range { lo, hi }| Range { lo: &lo - distance, hi: &hi + distance };
        Self::from_ranges([widened(re), if self.is_real() { im } else { widened(im) }])
    }

    /// The middle of any range, however narrow. An exact number stays as it is.
    pub(crate) fn exact_middle(&self) -> Self {
        if self.is_exact() { self.clone() } else { self.map_parts(|part| part) }
    }

    /// The middle of a wide range. Any other number stays as it is.
    pub(crate) fn middle(&self) -> Self {
        if self.is_wide() { self.map_parts(|part| part) } else { self.clone() }
    }

    pub(crate) fn ranges(&self) -> [Range; 2] {
        self.ranges_to(0)
    }

    /// The real and the imaginary range, with square roots right to at least this many bits.
    pub(crate) fn ranges_to(&self, bits: usize) -> [Range; 2] {
        match &self.0 {
            Form::Rational(value) => [Range::point(value.clone()), Range::default()],
            Form::Surds(sum) => sum.ranges(RANGE_BITS.max(2 * bits)),
            Form::Rectangle(parts) => (**parts).clone(),
            Form::NotFinite(_) => Default::default(),
        }
    }

    /// The same without a copy, where the number is held as ranges.
    pub(crate) fn as_ranges(&self, bits: usize) -> Cow<'_, [Range; 2]> {
        match &self.0 {
            Form::Rectangle(parts) => Cow::Borrowed(parts),
            _ => Cow::Owned(self.ranges_to(bits)),
        }
    }

    pub(crate) fn from_ranges(parts: [Range; 2]) -> Self {
        if parts.iter().all(|part| part.lo == part.hi) {
            let [re, im] = parts;
            return Self::complex(re.lo.into(), im.lo.into());
        }
        Self(Form::Rectangle(Box::new(parts.map(Range::shortened))))
    }

    /// The Gaussian rational whose parts are `change` of the middles of this number's parts.
    pub(crate) fn map_parts(&self, change: impl Fn(Rational) -> Rational) -> Self {
        let [re, im] = self.ranges().map(|part| change(part.midpoint()).into());
        Self::complex(re, im)
    }

    /// Cut to `digits` significant digits, or a short fraction where one is about as near.
    /// A range stays as it is.
    pub fn rounded(&self, digits: usize) -> Self {
        let tidy = |part: Rational| {
            let radius = part.abs()
                * Rational::power_of_two(7 - (digits as f64 * std::f64::consts::LOG2_10) as isize);
            Some(part.simplest_within(&radius))
                .filter(|short| short.bits() + 2 <= digits)
                .unwrap_or_else(|| part.rounded(digits, Rounding::Nearest))
        };
        if self.is_exact() { self.map_parts(tidy) } else { self.clone() }
    }

    pub(super) fn as_surds(&self) -> Option<&Surds> {
        if let Form::Surds(sum) = &self.0 { Some(sum) } else { None }
    }

    /// The pairs `(r, c)` of the sum `Σ c·√r`; `None` unless the number is exact.
    pub(crate) fn terms(&self) -> Option<Vec<(i64, Rational)>> {
        Some(self.surds()?.into_owned().0.into_iter().collect())
    }

    pub(crate) fn radicands(&self) -> impl Iterator<Item = i64> {
        self.as_surds().into_iter().flat_map(|sum| sum.0.keys().copied())
    }

    fn surds(&self) -> Option<Cow<'_, Surds>> {
        match &self.0 {
            Form::Rational(value) => Some(Cow::Owned(Surds::term(1, value.clone()))),
            Form::Surds(sum) => Some(Cow::Borrowed(sum)),
            Form::Rectangle(_) | Form::NotFinite(_) => None,
        }
    }

    fn from_surds(mut sum: Surds) -> Self {
        match sum.0.keys().all(|&radicand| radicand == 1) {
            true => sum.0.remove(&1).unwrap_or_default().into(),
            false => Self(Form::Surds(sum)),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        if let (Form::Rational(a), Form::Rational(b)) = (&self.0, &other.0) {
            return (a + b).into();
        }
        if let Some(sum) = self.surds().zip(other.surds()).and_then(|(a, b)| a.plus(&b)) {
            return Self::from_surds(sum);
        }
        if !self.is_finite() || !other.is_finite() {
            return Self::NOT_FINITE;
        }
        let ([a, b], [c, d]) = (self.ranges(), other.ranges());
        Self::from_ranges([a.plus(&c), b.plus(&d)])
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }

    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Form::Rational(a), Form::Rational(b)) => return (a * b).into(),
            (Form::Rational(factor), Form::Surds(sum))
            | (Form::Surds(sum), Form::Rational(factor)) => {
                return Self::from_surds(sum.scaled(factor));
            }
            _ => {}
        }
        if let Some(product) = self.surds().zip(other.surds()).and_then(|(a, b)| a.times(&b)) {
            return Self::from_surds(product);
        }
        if !self.is_finite() || !other.is_finite() {
            return Self::NOT_FINITE;
        }
        let ([a, b], [c, d]) = (self.ranges(), other.ranges());
        Self::from_ranges([
            a.times(&c).plus(&b.times(&d).negated()),
            a.times(&d).plus(&b.times(&c)),
        ])
    }

    fn over(&self, other: &Self) -> Self {
        self.checked_div(other).expect("division by a number that may be zero")
    }
}

field_operators!([] Number);
identities!([] Number, 0.into(), 1.into(), |value| value.as_rational().is_some_and(Rational::is_zero));

impl std::ops::Neg for Number {
    type Output = Self;
    fn neg(self) -> Self {
        Self(match self.0 {
            Form::Rational(value) => Form::Rational(-value),
            Form::Surds(sum) => Form::Surds(sum.flipped(|_| true)),
            Form::Rectangle(parts) => Form::Rectangle(Box::new(parts.map(|part| part.negated()))),
            Form::NotFinite(sign) => Form::NotFinite(-sign),
        })
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        Self(Form::Rational(value))
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl Scalar for Number {
    const EPSILON: f64 = 0.0;

    fn from_number(value: &Number) -> Option<Self> {
        Some(value.clone())
    }

    #[inline]
    fn from_integer(value: i64) -> Self {
        value.into()
    }

    fn elementary(&self, function: super::Function) -> Option<Self> {
        function.of_number(self, 0)
    }

    fn magnitude(&self) -> f64 {
        let roughly =
            |part: &Self| part.real_approximation().map_or(0.0, |value| value.magnitude());
        match &self.0 {
            Form::Rational(value) => value.magnitude(),
            Form::NotFinite(_) => f64::NAN,
            Form::Rectangle(parts) => parts[0].magnitude().hypot(parts[1].magnitude()).max(1e-300),
            Form::Surds(sum) => {
                let [re, im] =
                    sum.in_floats().unwrap_or_else(|| self.parts().each_ref().map(roughly));
                re.hypot(im).max(1e-300)
            }
        }
    }

    fn log2_magnitude(&self) -> f64 {
        match &self.0 {
            Form::Rational(value) => value.log2_magnitude(),
            Form::NotFinite(_) => f64::NAN,
            _ => match self.magnitude() {
                size @ 1e-299..1e299 => size.log2(),
                _ => super::log2_largest(&self.part_sizes()),
            },
        }
    }

    fn conjugate(&self) -> Self {
        let [re, im] = self.parts();
        Self::complex(re, -im)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            *self = if self.is_zero() { a * b } else { self.plus(&(a * b)) };
        }
    }
}
