//! The units that a search looks in, and the system scaled to them.

use std::cell::{OnceCell, RefCell};

use super::thresholds::{CLOSER_LOOKS, FAR};
use super::{Coefficients, Request, zoom};
use crate::gather::Gather;
use crate::poly::{Scaled, Survey, Units, candidate_units, units_by_size};
use crate::scalar::{Precision, Scalar, epsilon, max_magnitude, times_power_of_two};
use crate::{Error, Result};

/// Units of the variables: natural ones, halved `zoom` times.
#[derive(Clone, PartialEq)]
pub(super) struct View {
    natural: Vec<i32>,
    zoom: i32,
}

impl View {
    /// With units that are halved this often.
    pub fn closer(&self, halvings: i32) -> Self {
        Self { zoom: self.zoom + halvings, ..self.clone() }
    }

    pub fn units(&self) -> Vec<i32> {
        self.natural.iter().map(|unit| unit - self.zoom).gather()
    }
}

/// What is known of the Taylor coefficients at the rough point, in every precision.
pub(super) struct Views<'a> {
    request: Request<'a>,
    /// The likeliest first.
    pub natural: Vec<Vec<i32>>,
    quick: Option<Survey>,
    fine: OnceCell<Survey>,
    /// What the quick survey last said of some units, which a search asks about several times.
    last_quick: RefCell<Option<(Units, usize)>>,
}

impl<'a> Views<'a> {
    pub fn new(request: Request<'a>) -> Result<Self> {
        let Request { system, point, .. } = request;
        let natural = candidate_units(system, point);
        let quick = Survey::quick(system, point, &natural[0])?;
        Ok(Self { request, natural, quick, fine: OnceCell::new(), last_quick: RefCell::new(None) })
    }

    pub fn may_be_at_root(&self) -> bool {
        self.quick.as_ref().is_none_or(Survey::may_vanish)
    }

    /// These natural units, flattened if they need it, and then as they are.
    #[inline(never)]
    pub fn of<T: Precision>(
        &self,
        natural: &[i32],
        coefficients: Coefficients,
    ) -> Result<Vec<View>> {
        let zoom = zoom::flattening(
            &self.survey(natural)?.profiles(natural, &self.roundings::<T>(coefficients)),
        );
        let mut views = Vec::from([zoom, 0].map(|zoom| View { natural: natural.to_vec(), zoom }));
        views.dedup();
        Ok(views)
    }

    /// One look for each crowd of roots around the point, the widest first.
    pub fn closer_than(&self, view: &View) -> Result<Vec<View>> {
        let survey = self.fine_survey()?;
        let closer = |view: &View| {
            let halvings = zoom::closer_look(&survey.profiles(&view.units(), &[]))?;
            Some(view.closer(halvings))
        };
        Ok(std::iter::successors(closer(view), closer).take(CLOSER_LOOKS).gather())
    }

    /// The logarithm of a distance, in these units, within which there is no root.
    pub fn least_distance(&self, units: &[i32]) -> Result<f64> {
        Ok(zoom::least_distance(&self.fine_survey()?.profiles(units, &[])))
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
        view: &View,
        coefficients: Coefficients,
    ) -> Result<Scaled<'a, T>> {
        let (Request { system, point, .. }, units) = (self.request, self.completed(view.units())?);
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
    pub fn reach(&self, view: &View, share: f64) -> Vec<f64> {
        let tolerance = self.request.tolerance.unwrap_or(0.0);
        let Request { system, point, .. } = self.request;
        // A function that changes fast shrinks the units, but makes the user's point no better.
        let by_size =
            (!system.is_polynomial()).then(|| units_by_size(system, point).swap_remove(0));
        let reach = |(k, &unit): (usize, &i32)| {
            let widest = by_size.as_ref().map_or(unit, |units| units[k].max(unit));
            let size = point[k].magnitude().max(times_power_of_two(1.0, widest.into()));
            times_power_of_two((share * size).max(FAR * tolerance), (view.zoom - unit).into())
        };
        view.natural.iter().enumerate().map(reach).gather()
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
    pub fn clear_survey(&self, units: &[i32]) -> Option<&Survey> {
        self.clear_units(units).and(self.quick.as_ref())
    }

    fn clear_units(&self, units: &[i32]) -> Option<(Units, usize)> {
        let mut last = self.last_quick.borrow_mut();
        if last.as_ref().is_none_or(|last| last.0.variables != units) {
            *last = Some(self.quick.as_ref()?.units(units.to_vec()));
        }
        last.clone().filter(|(_, lost_bits)| 2 * lost_bits <= f64::significand_bits())
    }

    fn survey(&self, units: &[i32]) -> Result<&Survey> {
        self.clear_survey(units).map_or_else(|| self.fine_survey(), Ok)
    }

    fn fine_survey(&self) -> Result<&Survey> {
        if let Some(fine) = self.fine.get() {
            return Ok(fine);
        }
        let fine = Survey::fine(
            self.request.system,
            self.request.point,
            &self.natural[0],
            self.request.control,
        )?;
        Ok(self.fine.get_or_init(|| fine))
    }
}
