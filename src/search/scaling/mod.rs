//! The units in which a search runs, and the system scaled to them.

mod newton_polygon;

use std::cell::RefCell;
use std::rc::Rc;

use super::Coefficients;
use super::request::{Estimates, Request};
use super::thresholds::{FAR, MOST_RESCALINGS};
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Precision, Scalar, max_magnitude, times_power_of_two};
use crate::system::{CoefficientSizes, Scaled, Units, candidate_units, units_by_size};
use crate::{Error, Result};

/// Units of the variables: natural ones, halved `halvings` times.
#[derive(Clone, PartialEq)]
pub(super) struct Scaling {
    natural: Vec<i32>,
    halvings: i32,
}

impl Scaling {
    /// The same scaling, with the units halved this many more times.
    pub fn closer(&self, halvings: i32) -> Self {
        Self { halvings: self.halvings + halvings, ..self.clone() }
    }

    pub fn units(&self) -> Vec<i32> {
        self.natural.iter().map(|unit| unit - self.halvings).gather()
    }
}

/// The scalings that the sizes of the Taylor coefficients at the rough point suggest. All precisions share them.
pub(super) struct Scalings<'a> {
    request: Request<'a>,
    known: Rc<Estimates>,
    /// The last units and lost bits computed from the coefficient sizes in `f64`. A search asks for them several times.
    last_quick: RefCell<Option<(Units, usize)>>,
}

impl<'a> Scalings<'a> {
    pub fn new(request: Request<'a>) -> Result<Self> {
        let Request { system, point, context, .. } = request;
        let scalings = Self {
            request,
            known: context.estimates.at(system, point),
            last_quick: RefCell::new(None),
        };
        if scalings.known.quick_sizes.get().is_none() {
            _ = scalings.known.quick_sizes.set(CoefficientSizes::quick(
                system,
                point,
                &scalings.natural()[0],
            )?);
        }
        Ok(scalings)
    }

    /// The natural units of the variables, the likeliest first.
    pub fn natural(&self) -> &[Vec<i32>] {
        let Request { system, point, tolerance, .. } = self.request;
        self.known.units.get_or_init(|| {
            let significant = tolerance.and_then(|tolerance| system.without_noise(tolerance));
            candidate_units(significant.as_ref().unwrap_or(system), point)
        })
    }

    fn quick(&self) -> Option<&CoefficientSizes> {
        self.known.quick_sizes.get()?.as_ref()
    }

    pub fn may_be_at_root(&self) -> bool {
        self.quick().is_none_or(CoefficientSizes::may_vanish)
    }

    /// The scalings to try for these natural units: first shrunk, if the Newton polygons call for it, then unchanged.
    #[inline(never)]
    pub fn of(
        &self,
        natural: &[i32],
        coefficients: Coefficients,
        epsilon: f64,
    ) -> Result<Vec<Scaling>> {
        let halvings = newton_polygon::halvings_to_widest_gap(
            &self.sizes(natural)?.profiles(natural, &self.roundings(coefficients, epsilon)),
        );
        let mut scalings = Vec::from(
            [halvings, 0].map(|halvings| Scaling { natural: natural.to_vec(), halvings }),
        );
        scalings.dedup();
        Ok(scalings)
    }

    /// One scaling for each of the nested clusters of roots around the point, the widest first.
    pub fn closer_than(&self, scaling: &Scaling) -> Result<Vec<Scaling>> {
        let sizes = self.fine_sizes()?;
        let closer = |scaling: &Scaling| {
            let halvings =
                newton_polygon::halvings_to_next_cluster(&sizes.profiles(&scaling.units(), &[]))?;
            Some(scaling.closer(halvings))
        };
        Ok(std::iter::successors(closer(scaling), closer).take(MOST_RESCALINGS).gather())
    }

    /// The logarithm of a distance, in these units, within which there is no root.
    pub fn least_distance(&self, units: &[i32]) -> Result<f64> {
        Ok(newton_polygon::least_distance(&self.fine_sizes()?.profiles(units, &[])))
    }

    /// These units with units for the equations, and the bits that a Taylor shift loses to cancellation in them.
    pub fn completed(&self, units: Vec<i32>) -> Result<(Units, usize)> {
        match self.clear_units(&units) {
            Some(completed) => Ok(completed),
            None => Ok(self.fine_sizes()?.units(units)),
        }
    }

    #[inline(never)]
    pub fn scaled<T: Precision>(
        &self,
        arithmetic: Arithmetic<T>,
        scaling: &Scaling,
        coefficients: Coefficients,
    ) -> Result<Scaled<'a, T>> {
        let (Request { system, point, .. }, units) =
            (self.request, self.completed(scaling.units())?);
        if coefficients == Coefficients::Exact {
            return Scaled::exact(arithmetic, system, units, point);
        }
        let scaled = Scaled::plain(
            arithmetic,
            system,
            units,
            point,
            &self.roundings(coefficients, arithmetic.epsilon()),
        )?;
        let is_held = max_magnitude(&scaled.noise(&scaled.start, 1)).is_finite()
            && (system.is_polynomial() || scaled.is_in_range());
        if !is_held {
            return Err(Error::undecided("an equation overflows this precision at the point"));
        }
        Ok(scaled)
    }

    /// How far each scaled coordinate may move: this fraction of its size, or of its natural unit if that is larger.
    pub fn reach(&self, scaling: &Scaling, share: f64) -> Vec<f64> {
        let tolerance = self.request.tolerance.unwrap_or(0.0);
        let Request { system, point, .. } = self.request;
        // A function that changes fast shrinks the units, but the user's point is no more accurate for that.
        let by_size =
            (!system.is_polynomial()).then(|| units_by_size(system, point).swap_remove(0));
        let reach = |(k, &unit): (usize, &i32)| {
            let widest = by_size.as_ref().map_or(unit, |units| units[k].max(unit));
            let size = point[k].magnitude().max(times_power_of_two(1.0, widest.into()));
            times_power_of_two(
                (share * size).max(FAR * tolerance),
                (scaling.halvings - unit).into(),
            )
        };
        scaling.natural.iter().enumerate().map(reach).gather()
    }

    fn roundings(&self, coefficients: Coefficients, epsilon: f64) -> Vec<f64> {
        let system = self.request.system;
        match coefficients {
            Coefficients::Exact => Vec::new(),
            Coefficients::Rounded => system.roundings(),
            Coefficients::Working => vec![epsilon; system.equation_count()],
        }
    }

    /// The coefficient sizes in `f64`, if cancellation leaves them half their digits in these units.
    pub fn clear_sizes(&self, units: &[i32]) -> Option<&CoefficientSizes> {
        self.clear_units(units).and(self.quick())
    }

    fn clear_units(&self, units: &[i32]) -> Option<(Units, usize)> {
        let mut last = self.last_quick.borrow_mut();
        if last.as_ref().is_none_or(|last| last.0.variables != units) {
            *last = Some(self.quick()?.units(units.to_vec()));
        }
        last.clone().filter(|(_, lost_bits)| 2 * lost_bits <= f64::significand_bits())
    }

    fn sizes(&self, units: &[i32]) -> Result<&CoefficientSizes> {
        self.clear_sizes(units).map_or_else(|| self.fine_sizes(), Ok)
    }

    fn fine_sizes(&self) -> Result<&CoefficientSizes> {
        if let Some(fine) = self.known.fine_sizes.get() {
            return Ok(fine);
        }
        let fine = CoefficientSizes::fine(
            self.request.system,
            self.request.point,
            &self.natural()[0],
            self.request.control,
        )?;
        Ok(self.known.fine_sizes.get_or_init(|| fine))
    }
}

/// The units of the variables in which a search at the point would begin.
pub(crate) fn first_units(request: Request) -> Result<Vec<i32>> {
    let scalings = Scalings::new(request)?;
    Ok(scalings.of(&scalings.natural()[0], Coefficients::Exact, 0.0)?[0].units())
}
