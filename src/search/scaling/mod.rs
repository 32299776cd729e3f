//! The units that a search looks in, and the system scaled to them.

mod newton_polygon;

use std::cell::{OnceCell, RefCell};

use super::thresholds::{CLOSER_LOOKS, FAR};
use super::{Coefficients, Request};
use crate::runtime::Gather;
use crate::scalar::{Precision, Scalar, epsilon, max_magnitude, times_power_of_two};
use crate::system::{CoefficientSizes, Scaled, Units, candidate_units, units_by_size};
use crate::{Error, Result};

/// Units of the variables: natural ones, halved `halvings` times.
#[derive(Clone, PartialEq)]
pub(super) struct Scaling {
    natural: Vec<i32>,
    halvings: i32,
}

impl Scaling {
    /// With units that are halved this often.
    pub fn closer(&self, halvings: i32) -> Self {
        Self { halvings: self.halvings + halvings, ..self.clone() }
    }

    pub fn units(&self) -> Vec<i32> {
        self.natural.iter().map(|unit| unit - self.halvings).gather()
    }
}

/// What is known of the Taylor coefficients at the rough point, in every precision.
pub(super) struct Scalings<'a> {
    request: Request<'a>,
    /// The likeliest first.
    pub natural: Vec<Vec<i32>>,
    quick: Option<CoefficientSizes>,
    fine: OnceCell<CoefficientSizes>,
    /// What the quick survey last said of some units, which a search asks about several times.
    last_quick: RefCell<Option<(Units, usize)>>,
}

impl<'a> Scalings<'a> {
    pub fn new(request: Request<'a>) -> Result<Self> {
        let Request { system, point, .. } = request;
        let natural = candidate_units(system, point);
        let quick = CoefficientSizes::quick(system, point, &natural[0])?;
        Ok(Self { request, natural, quick, fine: OnceCell::new(), last_quick: RefCell::new(None) })
    }

    pub fn may_be_at_root(&self) -> bool {
        self.quick.as_ref().is_none_or(CoefficientSizes::may_vanish)
    }

    /// These natural units, flattened if they need it, and then as they are.
    #[inline(never)]
    pub fn of<T: Precision>(
        &self,
        natural: &[i32],
        coefficients: Coefficients,
    ) -> Result<Vec<Scaling>> {
        let halvings = newton_polygon::flattening(
            &self.survey(natural)?.profiles(natural, &self.roundings::<T>(coefficients)),
        );
        let mut scalings = Vec::from(
            [halvings, 0].map(|halvings| Scaling { natural: natural.to_vec(), halvings }),
        );
        scalings.dedup();
        Ok(scalings)
    }

    /// One look for each crowd of roots around the point, the widest first.
    pub fn closer_than(&self, scaling: &Scaling) -> Result<Vec<Scaling>> {
        let survey = self.fine_survey()?;
        let closer = |scaling: &Scaling| {
            let halvings = newton_polygon::closer_look(&survey.profiles(&scaling.units(), &[]))?;
            Some(scaling.closer(halvings))
        };
        Ok(std::iter::successors(closer(scaling), closer).take(CLOSER_LOOKS).gather())
    }

    /// The logarithm of a distance, in these units, within which there is no root.
    pub fn least_distance(&self, units: &[i32]) -> Result<f64> {
        Ok(newton_polygon::least_distance(&self.fine_survey()?.profiles(units, &[])))
    }

    /// Units for the equations too, and the bits that a shift loses in them.
    pub fn completed(&self, units: Vec<i32>) -> Result<(Units, usize)> {
        match self.clear_units(&units) {
            Some(completed) => Ok(completed),
            None => Ok(self.fine_survey()?.units(units)),
        }
    }

    #[inline(never)]
    pub fn scaled<T: Precision>(
        &self,
        scaling: &Scaling,
        coefficients: Coefficients,
    ) -> Result<Scaled<'a, T>> {
        let (Request { system, point, .. }, units) =
            (self.request, self.completed(scaling.units())?);
        if coefficients == Coefficients::Exact {
            return Scaled::exact(system, units, point);
        }
        let scaled = Scaled::plain(system, units, point, &self.roundings::<T>(coefficients))?;
        let is_held = max_magnitude(&scaled.noise(&scaled.start, 1)).is_finite()
            && (system.is_polynomial() || scaled.is_in_range());
        if !is_held {
            return Err(Error::undecided("an equation overflows this precision at the point"));
        }
        Ok(scaled)
    }

    /// How far each scaled coordinate may move: this share of its size or its natural unit.
    pub fn reach(&self, scaling: &Scaling, share: f64) -> Vec<f64> {
        let tolerance = self.request.tolerance.unwrap_or(0.0);
        let Request { system, point, .. } = self.request;
        // A function that changes fast shrinks the units, but makes the user's point no better.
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

    fn roundings<T: Precision>(&self, coefficients: Coefficients) -> Vec<f64> {
        let system = self.request.system;
        match coefficients {
            Coefficients::Exact => Vec::new(),
            Coefficients::Rounded => system.roundings(),
            Coefficients::Working => vec![epsilon::<T>(); system.equation_count()],
        }
    }

    /// The survey in `f64`, if cancellation leaves it half its digits in these units.
    pub fn clear_survey(&self, units: &[i32]) -> Option<&CoefficientSizes> {
        self.clear_units(units).and(self.quick.as_ref())
    }

    fn clear_units(&self, units: &[i32]) -> Option<(Units, usize)> {
        let mut last = self.last_quick.borrow_mut();
        if last.as_ref().is_none_or(|last| last.0.variables != units) {
            *last = Some(self.quick.as_ref()?.units(units.to_vec()));
        }
        last.clone().filter(|(_, lost_bits)| 2 * lost_bits <= f64::significand_bits())
    }

    fn survey(&self, units: &[i32]) -> Result<&CoefficientSizes> {
        self.clear_survey(units).map_or_else(|| self.fine_survey(), Ok)
    }

    fn fine_survey(&self) -> Result<&CoefficientSizes> {
        if let Some(fine) = self.fine.get() {
            return Ok(fine);
        }
        let fine = CoefficientSizes::fine(
            self.request.system,
            self.request.point,
            &self.natural[0],
            self.request.control,
        )?;
        Ok(self.fine.get_or_init(|| fine))
    }
}
