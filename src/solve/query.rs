//! What a search for all roots is asked, and which search answers it.

use super::certifier::Certifier;
use super::doubts::with_doubts;
use super::everywhere::everywhere;
use super::formulation::{Formulation, has_surplus, is_subdivided};
use super::solution::Findings;
use super::subdivision::BranchAndPrune;
use super::tolerance::confirmed_for_family;
use super::unresolved::Cause;
use super::{conditions, overdetermined, unbounded, univariate};
use crate::kernel::Certificate;
use crate::runtime::{Gather, Workers};
use crate::scalar::{Range, Rational};
use crate::system::{Condition, System};
use crate::{Error, Result};

/// A query holds up to three systems, which come from a [`Formulation`].
///
/// | work | is on |
/// | --- | --- |
/// | starts, structures and the certificates that the user reads | `system` |
/// | the kernel's list and its exclusion regions | `family`, or else `system` |
/// | the tests on cells | `guard`, or else the list's system |
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub system: &'a System,
    /// Under a tolerance, all systems within it.
    pub family: Option<&'a System>,
    /// The real box; `None` for all complex roots.
    pub sides: Option<&'a [Range]>,
    /// A larger system that the roots must also solve, as in the search for singular points. Under a tolerance it is a family.
    pub guard: Option<&'a System>,
    /// The inequalities that a listed root must meet.
    pub conditions: &'a [Condition],
    /// Whether the cells around a pole stay open: by the user's choice, or [by need](Formulation::keeps_poles).
    pub keeps_poles: bool,
    /// The roots of a list that is being verified.
    pub given: Option<&'a [&'a Certificate]>,
    /// The relative error that rounding may have left in each coefficient. Unless it is 0, the search notes where that matters.
    pub rounding_error: f64,
    /// The most steps of a subdivision.
    pub most_steps: usize,
    /// Whether a subdivision ends at the first curve or larger set of roots that it meets.
    pub ends_at_set: bool,
    pub certifier: Certifier<'a>,
    pub workers: &'a Workers<'a>,
}

impl<'a> Query<'a> {
    pub fn new(
        system: &'a System,
        sides: Option<&'a [Range]>,
        certifier: Certifier<'a>,
        workers: &'a Workers,
    ) -> Self {
        let (family, guard, given) = (None, None, None);
        Self {
            system,
            family,
            sides,
            guard,
            conditions: &[],
            keeps_poles: false,
            given,
            rounding_error: 0.0,
            most_steps: usize::MAX,
            ends_at_set: false,
            certifier,
            workers,
        }
    }

    /// The roots of the system, without equations that add nothing.
    pub fn roots(self) -> Result<Findings> {
        self.ask(|query| {
            let Query { system, sides, certifier, workers, .. } = query;
            let fewest = if is_subdivided(system, sides) { system.variables().len() } else { 1 };
            let independent = workers.run(|control| system.independent(fewest, control))?;
            let system = independent.with_conditions(system.conditions().to_vec());
            query.run_on(&Formulation::of_roots(&system, certifier.tolerance))
        })
    }

    /// The points at which a hypersurface or a curve is not smooth.
    pub fn singular_points(self) -> Result<Findings> {
        if self.sides.is_some() {
            require_real(self.system)?;
        }
        self.ask(|query| {
            let Query { system, sides, certifier, workers, .. } = query;
            let formulation = workers.run(|control| {
                Formulation::of_singular_points(system, sides, certifier.tolerance, control)
            })?;
            let findings = query.run_on(&formulation)?;
            Ok(Findings { system: system.clone(), is_singular_locus: true, ..findings })
        })
    }

    /// Runs a search with its doubts. An ordering among the inequalities asks for the real roots, even with no box.
    fn ask(self, search: fn(Query) -> Result<Findings>) -> Result<Findings> {
        let is_real = self.system.conditions().iter().any(Condition::is_ordering)
            && self.system.is_quotient_of_polynomials();
        let whole_space =
            vec![Range::whole_line(); if is_real { self.system.variables().len() } else { 0 }];
        with_doubts(Query { sides: self.sides.or(is_real.then_some(&whole_space)), ..self }, search)
    }

    /// The roots of a formulation, which takes the place of the query's system.
    pub fn run_on(self, formulation: &Formulation) -> Result<Findings> {
        let &Formulation { ref system, ref family, ref guard, ref conditions, keeps_poles } =
            formulation;
        let query = Query {
            system,
            family: family.as_ref(),
            guard: guard.as_ref(),
            conditions,
            keeps_poles: keeps_poles || self.keeps_poles,
            ..self
        };
        let mut findings = query.run()?;
        conditions::apply(query, &mut findings)?;
        let system = findings.system.clone().with_conditions(conditions.clone());
        Ok(Findings { system, tolerance: self.certifier.tolerance, ..findings })
    }

    pub(super) fn run(self) -> Result<Findings> {
        match (self.sides, self.family) {
            (_, Some(family)) if has_surplus(family) => overdetermined::of_family(self, family),
            (None, _) => self.in_complex_space(),
            (Some(sides), _) if sides.iter().all(Range::is_bounded) => {
                self.past_poles(self.in_bounded_box(sides)?)
            }
            (Some(sides), _) => unbounded::in_box(self, sides),
        }
    }

    /// If subdivision has left only the poles of quotients open, their complex roots may still give a complete list.
    fn past_poles(self, findings: Findings) -> Result<Findings> {
        let has_only_poles = !findings.is_complete
            && !self.keeps_poles
            && findings.unresolved.iter().all(|rest| rest.cause == Cause::NotAnalytic);
        if !has_only_poles
            || !self.system.is_quotient_of_polynomials()
            || self.family.or(self.guard).is_some()
        {
            return Ok(findings);
        }
        let workers = &self.workers.for_share_of_attempt(1);
        let complex = workers.optional(Query { workers, ..self }.in_complex_space())?;
        Ok(complex.filter(|complex| complex.is_complete).unwrap_or(findings))
    }

    /// The system that the kernel's list is about.
    pub(super) fn listed_system(&self) -> &'a System {
        self.family.unwrap_or(self.system)
    }

    /// The system with which real boxes are excluded.
    pub(super) fn tested_system(&self) -> &'a System {
        self.guard.unwrap_or(self.listed_system())
    }

    /// All that is searched, as the bounds of an unresolved box.
    pub(super) fn whole_region(&self) -> Vec<[Rational; 4]> {
        let side = |k: usize| match self.sides {
            Some(sides) => [sides[k].lo.clone(), sides[k].hi.clone(), 0.into(), 0.into()],
            None => [-Range::infinity(), Range::infinity(), -Range::infinity(), Range::infinity()],
        };
        (0..self.system.variables().len()).map(side).gather()
    }

    /// Seeks all complex roots, and lists those that may lie in the sides.
    pub(super) fn in_complex_space(self) -> Result<Findings> {
        if !self.system.is_quotient_of_polynomials() {
            let message = "these equations need a box. They are not quotients of polynomials, so they may have \
                infinitely many roots, and no theorem bounds their number";
            return Err(Error::Invalid(message.into()));
        }
        let findings = match (self.system.equations(), self.system.variables()) {
            ([polynomial], [_]) => univariate::in_plane(self, polynomial),
            _ => everywhere(self),
        }?;
        match self.family {
            Some(family) => confirmed_for_family(self, family, findings),
            None => Ok(findings),
        }
    }

    pub(super) fn in_bounded_box(self, sides: &[Range]) -> Result<Findings> {
        let (equations, variables) = (self.system.equation_count(), sides.len());
        if equations < variables {
            return Err(Error::Invalid(format!(
                "no root of {equations} equation(s) in {variables} variables is isolated: a box needs at least as many equations as variables"
            )));
        }
        assert!(sides.iter().all(Range::is_bounded), "each infinite end has been cut off");
        require_real(self.system)?;
        if equations == variables {
            BranchAndPrune::run(self, sides)
        } else {
            overdetermined::in_box(self, sides)
        }
    }
}

pub(super) fn require_real(system: &System) -> Result<()> {
    let message = "a box is searched for real equations only, but a coefficient is complex";
    system.is_real().then_some(()).ok_or_else(|| Error::Invalid(message.into()))
}
