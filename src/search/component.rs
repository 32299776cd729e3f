//! Curves and larger sets of roots, found by slicing.
//!
//! Near one of its points, a set of dimension k meets any k planes that pass close by. Beside an
//! isolated root the planes meet nothing, though it may take many digits to see that.

use log::debug;

use super::ladder::{DD_BITS, Ladder, Widest};
use super::polish::Seed;
use super::scout::{Goal, Located, Scout};
use super::thresholds::*;
use super::{Coefficients, Request};
use crate::deflate::Structure;
use crate::poly::Polynomial;
use crate::scalar::{
    Complex, Long, Number, RANK_BITS, Rational, Scalar, convert, digits, in_decimals, log2_largest,
    with_bits,
};
use crate::{Error, Result};

/// A point at which the dual space keeps growing.
pub(super) struct Suspect<'a> {
    pub point: Vec<Number>,
    pub units: &'a [i32],
    /// The variables that span the kernel of the Jacobian there.
    pub free: &'a [usize],
}

pub(super) struct Component {
    point: Vec<Number>,
    dimension: usize,
    /// Whether the set surely runs through the point, and does not just pass by.
    pub is_sure: bool,
}

impl From<Component> for Error {
    fn from(Component { point, dimension, .. }: Component) -> Self {
        let message = format!(
            "the root lies on a set of roots of dimension {dimension} (a numerical finding)"
        );
        Self::NotIsolated { proved: false, point: Some(point), dimension: Some(dimension), message }
    }
}

/// The set of roots through the suspect, if there is one. No root at all lies within
/// `2^least_distance` of the user's point.
pub(super) fn through(
    request: Request,
    suspect: &Suspect,
    least_distance: &dyn Fn() -> Result<f64>,
) -> Result<Option<Component>> {
    let is_exact = !request.is_loose() && !request.system.is_rounded();
    let slicer = Slicer { request, suspect, is_exact, seed: 0 };
    let Some(dimension) = briefly(slicer, |slicer| slicer.dimension())?.flatten() else {
        return Ok(None);
    };
    let foot =
        briefly(slicer, |slicer| slicer.root(request.point, dimension, None, DD_BITS))?.flatten();
    let point = foot.as_ref().map(|foot| foot.structure.reported_point());
    let least_distance = least_distance()?;
    let is_through = |slicer: Slicer| match &point {
        // The set is smooth here, or this is an exact root: nothing else lies as near.
        Some(point) if foot.as_ref().is_some_and(|foot| foot.is_sure) => {
            slicer.meets(point, dimension, CLOSE_SLICE, RANK_BITS)
        }
        _ if least_distance.is_finite() => slicer.meets(
            request.point,
            dimension,
            (least_distance as isize).min(FAR_SLICE),
            RANK_BITS,
        ),
        _ => slicer.meets(request.point, dimension, CLOSE_SLICE, RANK_BITS),
    };
    let is_sure = !is_exact || briefly(slicer, is_through)? == Some(true);
    debug!(
        "slices find a set of roots of dimension {dimension}; no root is much nearer: {is_sure}"
    );
    Ok(Some(Component {
        point: point.unwrap_or_else(|| in_decimals(&suspect.point, digits::<f64>())),
        dimension,
        is_sure,
    }))
}

/// `None` if the work passes its budget.
fn briefly<R>(slicer: Slicer, work: impl FnOnce(Slicer) -> Result<R>) -> Result<Option<R>> {
    slicer.request.control.attempt(|control| {
        let control = &control.for_share_of_attempt(BRIEF);
        work(Slicer { request: Request { control, ..slicer.request }, ..slicer })
    })
}

#[derive(Clone, Copy)]
struct Slicer<'a> {
    request: Request<'a>,
    suspect: &'a Suspect<'a>,
    is_exact: bool,
    /// Chooses the planes.
    seed: usize,
}

impl Slicer<'_> {
    /// The most planes at some distance that still meet a root.
    fn dimension(&self) -> Result<Option<usize>> {
        let distance = if self.is_exact { FAR_SLICE } else { ROUNDED_SLICE };
        for count in (1..=self.suspect.free.len()).rev() {
            if self.meets(&self.suspect.point, count, distance, DD_BITS)? {
                return Ok(Some(count));
            }
        }
        Ok(None)
    }

    /// Whether planes that pass the point at `2^distance` meet a root about as near.
    fn meets(
        &self,
        point: &[Number],
        count: usize,
        distance: isize,
        most_bits: usize,
    ) -> Result<bool> {
        let mut tries = (0..SLICE_TRIES)
            .map(|seed| Self { seed, ..*self }.root(point, count, Some(distance), most_bits));
        let Some(Located { structure, .. }) = tries.find_map(Result::transpose).transpose()? else {
            return Ok(false);
        };
        if !self.is_exact {
            return Ok(true);
        }
        // Beside an isolated root of depth N the equations are at least the distance to the power N + 1.
        let flattest = self.request.system.bezout_bound().saturating_mul(distance.unsigned_abs());
        let bits = flattest.saturating_add(structure.bits).min(MOST_CHECKING_BITS);
        let finer =
            Ladder::builtin().polished(&Seed::of(&structure)?, bits, self.request.control)?;
        finer.map_or(Ok(false), |finer| vanishes_term_by_term(&finer))
    }

    /// The root on `count` planes that pass the point at `2^distance`, or run through it.
    fn root(
        &self,
        point: &[Number],
        count: usize,
        distance: Option<isize>,
        most_bits: usize,
    ) -> Result<Option<Located<Widest>>> {
        let offset = distance.map_or_else(Rational::default, Rational::power_of_two);
        let (system, planes) =
            (self.request.system, (0..count).map(|j| self.plane(point, j, count, &offset)));
        let system =
            &system.with_equations(system.equations().iter().cloned().chain(planes).collect())?;
        // Planes that are oblique to the set meet it farther out than they pass.
        let reach = distance.map_or(NEAR, |_| (GAP * offset.to_f64()).min(1.0));
        let coefficients = if self.is_exact { Coefficients::Exact } else { Coefficients::Rounded };
        debug!("slicing with {count} plane(s) at distance {:.0e}", offset.to_f64());
        match Ladder::builtin().climb(
            Scout::new(
                Request { system, point, ..self.request },
                coefficients,
                Goal::Slice(reach),
            )?,
            most_bits,
        ) {
            Err(Error::NotARoot(_) | Error::Undecided { .. } | Error::NotIsolated { .. }) => {
                Ok(None)
            }
            found => found.map(Some),
        }
    }

    /// Fixes one free variable, tilted towards those that no plane fixes. The offset is complex,
    /// since the set may have no other real point.
    fn plane(&self, point: &[Number], j: usize, count: usize, offset: &Rational) -> Polynomial {
        let Suspect { units, free, .. } = self.suspect;
        let term = |k: usize, weight: Rational| {
            let scale = Number::from(weight * Rational::power_of_two(-units[k] as isize));
            (Polynomial::variable(k) - Polynomial::constant(point[k].clone())).map(|c| c * &scale)
        };
        let tilt =
            (count..free.len()).map(|l| term(free[l], generic(self.seed, j * free.len() + l)));
        let [re, im] = [2 * j, 2 * j + 1].map(|index| (offset * &generic(self.seed, index)).into());
        tilt.fold(term(free[j], 1.into()), |sum, term| sum + term)
            - Polynomial::constant(Number::complex(re, im))
    }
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
    let is_dust = |x: &Number, unit: i32| {
        x.log2_magnitude() - f64::from(unit) < GUARD_BITS as f64 - 2.0 * half
    };
    let coordinates = root.exact_coordinates()?.into_iter().zip(&root.units.variables);
    let point: Vec<Number> =
        coordinates.map(|(x, &unit)| if is_dust(&x, unit) { 0.into() } else { x }).collect();
    with_bits(root.bits, || {
        let point = convert::<Complex<Long>>(&point)?;
        for equation in root.system().equations() {
            let coefficients = convert::<Complex<Long>>(equation.terms().map(|term| term.1))?;
            let term = |((monomial, _), value): ((&crate::Monomial, &Number), Complex<Long>)| {
                Polynomial::from_iter([(monomial.clone(), value)]).evaluate(&point)
            };
            let terms: Vec<Complex<Long>> = equation.terms().zip(coefficients).map(term).collect();
            if terms.iter().sum::<Complex<Long>>().log2_magnitude() > log2_largest(&terms) - half {
                return Ok(false);
            }
        }
        Ok(true)
    })
}
