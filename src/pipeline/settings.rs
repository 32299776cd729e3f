//! What an analyzer holds, and the start of a call with it.

use std::sync::Arc;

use crate::kernel::Claim;
use crate::linalg::Backends;
use crate::local::Method;
use crate::prove::ProofOptions;
use crate::runtime::{Control, Limits, Observer};
use crate::scalar::Number;
use crate::search::{Context, Request};
use crate::system::System;
use crate::{Error, Result};

#[derive(Clone)]
pub(crate) struct Settings {
    pub tolerance: Option<f64>,
    pub method: Method,
    pub strongest: Claim,
    pub isolate: bool,
    pub digits: Option<usize>,
    pub takes_shortcuts: bool,
    pub threads: Option<usize>,
    pub keeps_partial: bool,
    pub excludes_poles: bool,
    pub limits: Limits,
    pub observer: Option<Arc<Observer>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: None,
            method: Method::default(),
            strongest: Claim::Exact,
            isolate: false,
            digits: None,
            takes_shortcuts: true,
            threads: None,
            keeps_partial: false,
            excludes_poles: false,
            limits: Limits::default(),
            observer: None,
        }
    }
}

impl Settings {
    pub fn proof_options(&self) -> ProofOptions {
        let Self { strongest, isolate, tolerance, takes_shortcuts, .. } = *self;
        ProofOptions {
            strongest,
            isolate,
            adds_count: true,
            seeks_long_fractions: true,
            seeks_field: tolerance.is_none(),
            tries_bounds: takes_shortcuts,
            tries_rational_ring: true,
        }
    }

    pub fn validate(&self) -> Result<()> {
        if let Some(tolerance) =
            self.tolerance.filter(|tolerance| !(tolerance.is_finite() && *tolerance > 0.0))
        {
            return Err(Error::Invalid(format!(
                "the tolerance must be positive and finite, not {tolerance}"
            )));
        }
        // A saved complex number has two parts with guard digits, and must be readable within the limit.
        let most = self.limits.digits / 3;
        match self.digits {
            Some(0) => Err(Error::Invalid("a root needs at least one digit".into())),
            Some(digits) if digits > most => Err(Error::Limit(format!(
                "{digits} digits are more than a third of the limit of {} digits",
                self.limits.digits
            ))),
            _ => Ok(()),
        }
    }

    /// Runs one call at a point or in a box, within the limits and with the observer.
    #[inline(never)]
    pub fn run<R>(
        &self,
        backends: Backends,
        system: &System,
        point: &[Number],
        job: &dyn Fn(Request) -> Result<R>,
    ) -> Result<R> {
        self.validate()?;
        Control::run(&self.limits, self.observer.clone(), |control| {
            if !system.is_polynomial() && !point.iter().any(Number::is_wide) {
                system.enclosed_values(point)?;
            }
            job(self.request(system, point, &self.context(backends), control))
        })
    }

    /// For a call, or one start of a search, about whose point nothing is known yet.
    pub fn context(&self, backends: Backends) -> Context {
        Context::new(backends, self.takes_shortcuts)
    }

    pub fn request<'a>(
        &self,
        system: &'a System,
        point: &'a [Number],
        context: &'a Context,
        control: &'a Control<'a>,
    ) -> Request<'a> {
        let Self { tolerance, method, digits, .. } = *self;
        let digits = digits.map(|digits| digits.min(system.most_digits()));
        Request { tolerance, method, digits, ..Request::new(system, point, context, control) }
    }
}
