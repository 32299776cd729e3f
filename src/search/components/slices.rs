//! A system cut by planes near a point, and the roots of that slice.
//!
//! Near one of its points, a set of dimension k meets any k planes that pass close by. Beside an
//! isolated root the planes meet nothing, though it may take many digits to see that.

use super::GrowingRoot;
use crate::local::Structure;
use crate::precision::{DD_BITS, Widest};
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Ball, Complex, Disc, Enclosure, Long, Number, RANK_BITS, Rational, Scalar,
    log2_largest,
};
use crate::search::Coefficients;
use crate::search::exact::exact_root_at;
use crate::search::numerical::{Goal, Located, SearchState, Seed, search_levels};
use crate::search::request::Request;
use crate::search::thresholds::{CHECKING_SHARE, GAP, GUARD_BITS, MOST_CHECKING_BITS, NEAR};
use crate::system::{Polynomial, System};
use crate::{Error, Result};

/// Some planes through the user's point, which can be moved off it together.
#[derive(Clone, Copy)]
pub(super) struct Planes<'a> {
    pub request: Request<'a>,
    pub growing: &'a GrowingRoot<'a>,
    pub count: usize,
    /// Chooses their tilt and the direction in which they move.
    pub seed: usize,
}

impl Planes<'_> {
    /// The equations with those of the planes, moved by about `offset` in scaled units.
    pub fn system(&self, offset: &Rational) -> Result<System> {
        let (system, planes) =
            (self.request.system, (0..self.count).map(|j| self.plane(j, offset)));
        system.with_equations(system.formulas().iter().cloned().chain(planes).gather())
    }

    /// A root on the planes, about as near to the point as they are.
    pub fn root(
        &self,
        offset: &Rational,
        coefficients: Coefficients,
    ) -> Result<Option<Located<Widest>>> {
        log::debug!("slicing with {} plane(s) at distance {:.0e}", self.count, offset.to_f64());
        // Planes that are oblique to the set meet it farther from the point than their own distance.
        let goal = Goal::Slice((GAP * offset.to_f64()).clamp(NEAR, 1.0));
        let request =
            Request { system: &self.system(offset)?, point: &self.start(offset), ..self.request };
        let mut state = SearchState::new(request, coefficients, goal)?;
        state.outer_units = self.growing.units;
        let root = exact_root_at(request)?;
        match search_levels(&state, root.as_ref(), 0..=DD_BITS) {
            Err(Error::NotARoot(_) | Error::Undecided { .. } | Error::NotIsolated { .. }) => {
                Ok(None)
            }
            found => found.map(Some),
        }
    }

    /// The starting point, as far from the point as the planes are, since all gradients vanish at a singular point.
    fn start(&self, offset: &Rational) -> Vec<Number> {
        let mut start = self.request.point.to_vec();
        for (j, &k) in self.growing.free.iter().enumerate() {
            let unit = Rational::power_of_two(self.growing.units[k] as isize);
            start[k] += generic_complex(self.seed, j, &(offset * &unit));
        }
        start
    }

    /// Whether a root on planes at `2^distance` is a true root, and not only a point where the
    /// equations are tiny. Beside an isolated root of depth N they are at least that distance to
    /// the power N + 1, and N is below Bézout's bound.
    pub fn is_true_root(&self, root: &Structure<Widest>, distance: isize) -> Result<bool> {
        let enough = self.request.system.bezout_bound().saturating_mul(distance.unsigned_abs());
        let budget = self.request.control.for_share_of_attempt(CHECKING_SHARE);
        let mut root = root.clone();
        while root.bits < enough.saturating_add(GUARD_BITS).min(MOST_CHECKING_BITS)
            && (root.bits < RANK_BITS || budget.has_work_left())
        {
            match Seed::of(&root, self.request.context)?
                .refined_to(2 * root.bits, self.request.control)?
            {
                Some(finer) => root = finer,
                None => return Ok(false),
            }
        }
        vanishes_term_by_term(&root)
    }

    /// A plane that fixes one free variable, tilted towards those that no plane fixes. The offset is complex, since the
    /// set may have no other real point.
    fn plane(&self, j: usize, offset: &Rational) -> Polynomial {
        let (point, count) = (self.request.point, self.count);
        let GrowingRoot { units, free, .. } = self.growing;
        let term = |k: usize, weight: Rational| {
            let scale = Number::from(weight * Rational::power_of_two(-units[k] as isize));
            (Polynomial::variable(k) - Polynomial::constant(point[k].clone())).map(|c| c * &scale)
        };
        let tilt =
            (count..free.len()).map(|l| term(free[l], generic(self.seed, j * free.len() + l)));
        tilt.fold(term(free[j], 1.into()), |sum, term| sum + term)
            - Polynomial::constant(generic_complex(self.seed, j, offset))
    }
}

fn generic_complex(seed: usize, index: usize, size: &Rational) -> Number {
    let [re, im] = [2 * index, 2 * index + 1].map(|index| (size * &generic(seed, index)).into());
    Number::complex(re, im)
}

/// Fixed fractions between ½ and 1 in size, in no relation that a system is likely to share.
fn generic(seed: usize, index: usize) -> Rational {
    const PRIME: i64 = 1009;
    let residue = (index as i64 % PRIME + PRIME / (3 + seed as i64)).pow(3) % PRIME;
    Rational::from((PRIME + residue) * if residue % 2 == 0 { 1 } else { -1 })
        / Rational::from(2 * PRIME)
}

/// Whether each equation vanishes by cancellation, and not because all its terms are tiny, as they
/// are beside a root that is too deep for any precision.
fn vanishes_term_by_term(root: &Structure<Widest>) -> Result<bool> {
    let half = root.bits as f64 / 2.0;
    let is_rounding_noise = |x: &Number, unit: i32| {
        x.log2_magnitude() - f64::from(unit) < GUARD_BITS as f64 - 2.0 * half
    };
    let coordinates = root.exact_coordinates()?.into_iter().zip(&root.units.variables);
    let point: Vec<Number> = coordinates
        .map(|(x, &unit)| if is_rounding_noise(&x, unit) { 0.into() } else { x })
        .gather();
    let arithmetic = Arithmetic::<Complex<Long>>::with_bits(root.bits);
    if !root.system().is_polynomial() {
        return vanishes_within_errors(arithmetic.cast(), root.system(), &point, half);
    }
    let point = arithmetic.convert(&point)?;
    for equation in root.system().formulas() {
        let coefficients = arithmetic.convert(equation.terms().map(|term| term.1))?;
        let term = |((monomial, _), value): ((&crate::Monomial, &Number), Complex<Long>)| {
            value * monomial.value(|k| &point[k])
        };
        let terms: Vec<Complex<Long>> = equation.terms().zip(coefficients).map(term).gather();
        if terms.iter().sum::<Complex<Long>>().log2_magnitude() > log2_largest(&terms) - half {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The same test for a system that is not polynomial, whose terms are inside brackets and calls: whether each value may
/// be zero if only this many bits of each coordinate are correct.
fn vanishes_within_errors(
    arithmetic: Arithmetic<Disc<Long>>,
    system: &System,
    point: &[Number],
    bits: f64,
) -> Result<bool> {
    let slack =
        Disc::symmetric(1.0).scale(Ball::from_point(&Long::from(1.0).shifted(-bits as i64)));
    let point: Vec<Disc<Long>> = arithmetic.convert(point)?.iter().map(|x| x + x * &slack).gather();
    let may_vanish = |value: &Disc<Long>| !value.re.excludes_zero() && !value.im.excludes_zero();
    Ok(system.evaluate(&point).is_ok_and(|values| values.iter().all(may_vanish)))
}
