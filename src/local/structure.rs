//! What is known of a root once it is found.

use super::deferred::Deferred;
use super::integration::Plan;
use super::order::Order;
use super::ring::LocalRing;
use super::route::StructureRoute;
use super::table::Table;
use crate::precision::{DD_BITS, LevelScalar, Widest};
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Number, Precision, Scalar, exact_values, in_decimals, times_power_of_two,
};
use crate::system::{Monomial, System, Taylor, Units};

/// A refined root with its multiplicity structure.
///
/// In floating point this is a numerical finding; a [`Certificate`](crate::Certificate) proves it.
/// At an exact root of a polynomial system, the multiplicity and the Hilbert function come from
/// arithmetic modulo a prime, and the [ring](Self::try_ring) is computed when it is first read.
///
/// Two structures are approximately equal, in the sense of the approx crate, if they have the same
/// Hilbert function and approximately equal points.
#[derive(Clone, Debug)]
pub struct Structure<T> {
    pub(crate) system: System,
    pub(crate) ring: LocalRing<T>,
    pub(crate) orders: Vec<Order>,
    pub(crate) steps: Vec<f64>,
    /// An estimate of the error of the point and the ring, in scaled units; 0 if both are exact.
    pub(crate) accuracy: f64,
    /// The point, where it is known to be exactly a root.
    pub(crate) exact_point: Option<Vec<Number>>,
    /// The point, where it is known to more digits than `T` holds.
    pub(crate) long_point: Option<Vec<Number>>,
    /// Whether the structure may be that of a nearby system only.
    pub(crate) is_loose: bool,
    /// Whether a search for exact rational coordinates of the point has failed.
    pub(crate) rational_search_failed: bool,
    pub(crate) precision: &'static str,
    /// The bits of the arithmetic named by `precision`; 0 if it is exact.
    pub(crate) bits: usize,
    /// Significant digits of that precision; `None` if it is exact.
    pub(crate) digits: Option<usize>,
    /// The digits of the point that the user asked for.
    pub(crate) wanted_digits: Option<usize>,
    pub(crate) units: Units,
    /// The bits that a Taylor shift to the point loses to cancellation, in these units.
    pub(crate) lost_bits: usize,
    pub(crate) plan: Plan,
    pub(crate) route: StructureRoute,
    /// Set if the multiplication table is computed on demand; `ring` then holds only the centre. Only
    /// jobs that return their result to the user make such a structure.
    pub(crate) deferred: Option<Box<Deferred<T>>>,
}

impl<T: Scalar> Structure<T> {
    /// The system.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The refined root.
    pub fn point(&self) -> &[T] {
        &self.ring.center
    }

    /// The root in exact numbers, where they are known.
    pub fn exact_point(&self) -> Option<&[Number]> {
        self.exact_point.as_deref()
    }

    /// The multiplicity μ: the dimension of the local ring.
    pub fn multiplicity(&self) -> usize {
        self.basis().len()
    }

    /// How many dual elements are new at each order. The sum is the multiplicity.
    pub fn hilbert(&self) -> Vec<usize> {
        match &self.deferred {
            Some(deferred) => deferred.primal.hilbert(),
            None => self.ring.table.staircase.hilbert(),
        }
    }

    /// The highest order of a dual element.
    pub fn depth(&self) -> usize {
        self.basis().last().map_or(0, Monomial::degree)
    }

    /// The dimension of the Jacobian's kernel.
    pub fn breadth(&self) -> usize {
        self.basis()[1..].partition_point(|member| member.degree() == 1)
    }

    /// Monomials in the offsets from the root that are a basis of the local ring. Reading them does not
    /// compute the multiplication table. A [ring](Self::try_ring) that is computed later may use other
    /// monomials, which suit floating point better.
    pub fn basis(&self) -> &[Monomial] {
        self.deferred.as_ref().map_or(self.ring.basis(), |deferred| &deferred.primal.basis)
    }

    /// Whether [ring](Self::try_ring) and [`orders`](Self::orders) have nothing left to compute.
    pub fn is_ring_ready(&self) -> bool {
        self.ready().is_some()
    }

    /// The local ring, with the primal and the dual basis. [`Analyzer::ring`](crate::Analyzer::ring)
    /// does the same, and can be cancelled.
    ///
    /// # Errors
    /// If this call has to compute the multiplication table, and that overflows or exceeds the limits
    /// of the call that found the root.
    pub fn try_ring(&self) -> crate::Result<&LocalRing<T>> {
        Ok(&self.whole()?.ring)
    }

    /// [`try_ring`](Self::try_ring), with a table of NaN in place of an error.
    #[deprecated(note = "a failure gives NaN entries: use `try_ring`, which returns the error")]
    pub fn ring(&self) -> &LocalRing<T> {
        self.ring_or_undefined()
    }

    /// The matrix size and singular value gap of each order, from 1 to the depth plus 1. They are
    /// computed together with the [ring](Self::try_ring).
    pub fn orders(&self) -> &[Order] {
        self.ring_or_undefined();
        &self.ready().unwrap_or(self).orders
    }

    /// The length of each step of the refinement, in scaled units.
    pub fn steps(&self) -> &[f64] {
        &self.steps
    }

    /// The name of the arithmetic that found it, such as `f64`, `dd`, `float` or `rational`.
    pub fn precision(&self) -> &'static str {
        self.precision
    }

    /// The route that found it.
    pub fn route(&self) -> StructureRoute {
        self.route
    }

    /// The precision of its values.
    pub(crate) fn arithmetic(&self) -> Arithmetic<T> {
        Arithmetic::with_bits(self.bits)
    }

    /// The same with every value converted; `None` if one cannot be. The table must not be deferred.
    #[inline(never)]
    pub(crate) fn try_map<U: Scalar>(
        &self,
        convert: impl Fn(&T) -> Option<U>,
    ) -> Option<Structure<U>> {
        Some(self.without_ring().with_ring(self.ring.try_map(&convert)?))
    }

    /// The same for a conversion that cannot fail, with nothing else copied.
    pub(crate) fn into_mapped<U: Scalar>(self, convert: &dyn Fn(&T) -> U) -> Structure<U> {
        let ring = self.ring.try_map(&|value| Some(convert(value)));
        self.with_ring(ring.expect("every value converts"))
    }

    fn without_ring(&self) -> Self {
        let table = Table { staircase: self.ring.table.staircase.clone(), forms: Vec::new() };
        Self {
            system: self.system.clone(),
            ring: LocalRing { table, center: Vec::new(), negligible: 0.0 },
            orders: self.orders.clone(),
            steps: self.steps.clone(),
            exact_point: self.exact_point.clone(),
            long_point: self.long_point.clone(),
            units: self.units.clone(),
            plan: self.plan.clone(),
            deferred: None,
            ..*self
        }
    }

    #[inline(never)]
    fn with_ring<U>(self, ring: LocalRing<U>) -> Structure<U> {
        Structure {
            system: self.system,
            ring,
            orders: self.orders,
            steps: self.steps,
            accuracy: self.accuracy,
            exact_point: self.exact_point,
            long_point: self.long_point,
            is_loose: self.is_loose,
            rational_search_failed: self.rational_search_failed,
            precision: self.precision,
            bits: self.bits,
            digits: self.digits,
            wanted_digits: self.wanted_digits,
            units: self.units,
            lost_bits: self.lost_bits,
            plan: self.plan,
            route: self.route,
            deferred: None,
        }
    }

    /// The structure with this point recorded as the exact root.
    pub(crate) fn at_exact_point(mut self, point: Vec<Number>) -> crate::Result<Self> {
        (self.ring.center, self.exact_point) = (self.arithmetic().convert(&point)?, Some(point));
        Ok(self)
    }

    /// The structure with this point recorded as a long approximation of a root that has no exact [`Number`]s.
    pub(crate) fn at_irrational_root(self, point: &[Number]) -> Self {
        let long_point = Some(point.to_vec());
        Self { exact_point: None, long_point, rational_search_failed: true, ..self }
    }

    /// The Taylor coefficients at the point that the ring and its Jacobian determinant depend on.
    pub(crate) fn taylor(&self) -> crate::Result<Taylor<'_, T>> {
        self.system.shift(
            &self.arithmetic().convert(self.system.coefficients())?,
            self.point(),
            self.depth() + 1,
        )
    }

    /// Whether it is a simple root of a square system, which Rump's test alone proves.
    pub(crate) fn is_regular(&self) -> bool {
        self.multiplicity() == 1 && self.system.is_square()
    }

    /// The significant digits that the point is given with; `None` in exact arithmetic.
    pub(crate) fn shown_digits(&self) -> Option<usize> {
        self.wanted_digits.or(self.digits)
    }

    fn is_alike(&self, other: &Self, is_near: impl Fn(f64, f64) -> bool) -> bool {
        let mut pairs = self.point().iter().zip(other.point());
        self.hilbert() == other.hilbert()
            && self.point().len() == other.point().len()
            && pairs.all(|(a, b)| {
                is_near((a.clone() - b.clone()).magnitude(), a.magnitude().max(b.magnitude()))
            })
    }
}

/// The factor by which products in a ring may amplify the rounding errors of its table.
const ROUNDINGS_IN_A_RING: f64 = 1000.0;

fn real_part<T: Precision>(value: &T) -> Option<f64> {
    Some(value.real_f64()).filter(|real| real.is_finite() && value.conjugate() == *value)
}

impl<T: Precision> Structure<T> {
    /// The root as reports give it: in fractions where these are known to be exact, and
    /// otherwise in decimals with the digits that were asked for, or all that the precision has.
    pub fn reported_point(&self) -> Vec<Number> {
        match &self.exact_point {
            Some(point) => reported_exact_point(point, self.shown_digits()),
            None => in_decimals(&self.exact_coordinates().unwrap_or_default(), self.shown_digits()),
        }
    }

    /// The root in `f64`; `None` if a coordinate has an imaginary part. A real system and a real
    /// point give a real root.
    pub fn real_point(&self) -> Option<Vec<f64>> {
        self.point().iter().map(real_part).gather()
    }

    /// The same with the point and the ring rounded to `f64`; `None` unless both are real and do not overflow.
    /// This reads the [ring](Self::try_ring).
    pub fn to_f64(&self) -> Option<Structure<f64>> {
        let whole = self.whole().ok()?;
        let mut rounded = whole.try_map(real_part)?;
        rounded.long_point = self.exact_coordinates().ok();
        let growth = rounded.ring.table.growth();
        rounded.ring.negligible =
            whole.ring.negligible.max(ROUNDINGS_IN_A_RING * f64::EPSILON * growth);
        Some(rounded)
    }

    /// An estimate of the largest error in a coordinate of [`point`](Self::point). Where the root is
    /// known exactly, it is the true error. A certificate's box is the bound that is proved.
    ///
    /// With a tolerance or rounded coefficients, this is about the root of one nearby system.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let system: System = "(x^2 - 2)^2".parse()?;
    /// let root = Analyzer::<f64>::new().structure(&system, &[1.414])?;
    /// assert!((root.point()[0] - 2f64.sqrt()).abs() <= root.accuracy() && root.accuracy() < 1e-14);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    #[inline(never)]
    pub fn accuracy(&self) -> f64 {
        let best = self.exact_coordinates().unwrap_or_default();
        let error = |((x, best), &unit): ((&T, &Number), &i32)| {
            let rounding = x.to_number().map_or(f64::INFINITY, |x| (&x - best).magnitude());
            match self.exact_point {
                Some(_) => rounding,
                None => {
                    let last_place = times_power_of_two(x.magnitude(), 1 - self.bits as i64);
                    rounding + last_place + times_power_of_two(self.accuracy, unit.into())
                }
            }
        };
        self.point().iter().zip(&best).zip(&self.units.variables).map(error).fold(0.0, f64::max)
    }

    /// The exact root if it is known, or else the exact value of the refined one.
    pub(crate) fn exact_coordinates(&self) -> crate::Result<Vec<Number>> {
        self.exact_point
            .as_ref()
            .or(self.long_point.as_ref())
            .cloned()
            .map_or_else(|| exact_values(self.point()), Ok)
    }
}

impl<T: Scalar> PartialEq for Structure<T> {
    fn eq(&self, other: &Self) -> bool {
        self.hilbert() == other.hilbert() && self.point() == other.point()
    }
}

impl<T: Scalar> approx::AbsDiffEq for Structure<T> {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        T::EPSILON
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        self.is_alike(other, |distance, _| distance <= epsilon)
    }
}

impl<T: Scalar> approx::RelativeEq for Structure<T> {
    fn default_max_relative() -> f64 {
        T::EPSILON
    }

    fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
        self.is_alike(other, |distance, size| distance <= epsilon.max(max_relative * size))
    }
}

/// An exact root as reports give it: fractions stay, and square roots are rounded to these digits.
pub(crate) fn reported_exact_point(point: &[Number], digits: Option<usize>) -> Vec<Number> {
    in_decimals(point, digits.filter(|_| !point.iter().all(Number::is_gaussian)))
}

/// The structure converted to the scalar in which results are passed on.
#[inline(never)]
pub(crate) fn widened<T: LevelScalar>(structure: Structure<T>) -> Structure<Widest> {
    let is_long = structure.long_point.is_none() && structure.bits > DD_BITS;
    let long_point =
        if is_long { structure.exact_coordinates().ok() } else { structure.long_point.clone() };
    Structure { long_point, ..structure.into_mapped(&T::widen) }
}
