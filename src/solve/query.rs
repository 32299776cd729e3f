//! What a search for all roots is asked, and which search answers it.

use super::certifier::Certifier;
use super::everywhere::everywhere;
use super::solution::Findings;
use super::subdivision::BranchAndPrune;
use super::{overdetermined, unbounded, univariate};
use crate::kernel::{Certificate, singular_locus};
use crate::runtime::{Control, Workers};
use crate::scalar::Range;
use crate::system::System;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub system: &'a System,
    /// The real box; `None` for all complex roots.
    pub sides: Option<&'a [Range]>,
    /// A larger system that the roots must also solve, as in the search for singular points.
    pub guard: Option<&'a System>,
    /// The roots of a list that is being verified.
    pub given: Option<&'a [&'a Certificate]>,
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
        Self { system, sides, guard: None, given: None, certifier, workers }
    }

    /// The roots of the system, with its coefficients as they are written and without equations that add nothing.
    pub fn roots(self) -> Result<Findings> {
        let system = self.system.as_written()?;
        let fewest = if is_subdivided(&system, self.sides) { system.variables().len() } else { 1 };
        Query { system: &self.workers.run(|control| system.independent(fewest, control))?, ..self }
            .run()
    }

    /// The points at which a hypersurface or a curve is not smooth.
    pub fn singular_points(self) -> Result<Findings> {
        if self.sides.is_some() {
            require_real(self.system)?;
        }
        let (system, guard) =
            self.workers.run(|control| singular_system(self.system, self.sides, control))?;
        let findings = Query { system: &system, guard: guard.as_ref(), ..self }.run()?;
        Ok(Findings { system: self.system.clone(), is_singular_locus: true, ..findings })
    }

    /// The roots of this very system.
    pub fn run(self) -> Result<Findings> {
        match self.sides {
            None => self.in_complex_space(),
            Some(sides) if sides.iter().all(Range::is_bounded) => self.in_bounded_box(sides),
            Some(sides) => unbounded::in_box(self, sides),
        }
    }

    /// Seeks all complex roots, and lists those that may lie in the sides.
    pub(super) fn in_complex_space(self) -> Result<Findings> {
        if !self.system.is_algebraic() {
            let message = "these equations need a box. They are not quotients of polynomials, so they may have \
                infinitely many roots, and no theorem bounds their number";
            return Err(Error::Invalid(message.into()));
        }
        match (self.system.equations(), self.system.variables()) {
            ([polynomial], [_]) => univariate::in_plane(self, polynomial),
            _ => everywhere(self),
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

/// Whether the roots are sought by subdivision alone.
fn is_subdivided(system: &System, sides: Option<&[Range]>) -> bool {
    sides.is_some_and(|sides| !system.is_algebraic() || sides.iter().all(Range::is_bounded))
}

/// The system whose roots stand for the singular points in a list, and the guard that they must also solve.
///
/// A square system with a guard suits subdivision. Its complex roots may form curves, so other searches take all equations.
/// Saved certificates are about this system, so the choice is a part of the report format.
pub(crate) fn singular_system(
    system: &System,
    sides: Option<&[Range]>,
    control: &Control,
) -> Result<(System, Option<System>)> {
    let (square, all) = singular_locus(system, control)?;
    match is_subdivided(system, sides) {
        true => Ok((square.as_written()?, Some(all))),
        false => Ok((all.as_written()?.independent(1, control)?, None)),
    }
}

fn require_real(system: &System) -> Result<()> {
    let message = "a box is searched for real equations only, but a coefficient is complex";
    system.is_real().then_some(()).ok_or_else(|| Error::Invalid(message.into()))
}
